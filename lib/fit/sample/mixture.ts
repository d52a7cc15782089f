// A mixture of normal distributions, from which moves are proposed.
import type { Random } from "../../numeric/random.ts";

/** One normal distribution of a mixture, as plain data. */
export interface MixtureComponent {
  /** Its weight beside the others. */
  readonly weight: number;
  /** Its mean. */
  readonly center: Float64Array;
  /** The lower Cholesky factor of its covariance. */
  readonly factor: Float64Array;
}

/** ln of the volume √det(2π C) of a component. */
export function logVolume({ center: { length: n }, factor }: MixtureComponent): number {
  let total = n / 2 * Math.log(2 * Math.PI);
  for (let i = 0; i < n; i++) total += Math.log(factor[i * n + i]);
  return total;
}

/** The squared distance from `from` to `z` in the component's standard deviations. */
export function squaredDistance(
  { center, factor }: MixtureComponent,
  z: Float64Array,
  scratch: Float64Array,
  from = center,
): number {
  const n = z.length;
  let total = 0;
  for (let i = 0, row = 0; i < n; i++, row += n) {
    let rest = z[i] - from[i];
    for (let j = 0; j < i; j++) rest -= factor[row + j] * scratch[j];
    rest /= factor[row + i];
    scratch[i] = rest;
    total += rest * rest;
  }
  return total;
}

/** The density of some components, whose weights need not sum to 1. */
export class Mixture {
  /** Each component's share of the whole. */
  readonly weights: Float64Array;
  readonly #heights: Float64Array;
  readonly #scratch: Float64Array;

  constructor(readonly components: readonly MixtureComponent[]) {
    const total = components.reduce((sum, { weight }) => sum + weight, 0);
    this.weights = Float64Array.from(components, ({ weight }) => weight / total);
    this.#heights = this.weights.map((weight, k) => Math.log(weight) - logVolume(components[k]));
    this.#scratch = components[0].center.slice();
  }

  /** ln of the density at a position. Each component's share of it is written to `shares`. */
  logDensity(z: Float64Array, shares: Float64Array): number {
    const { components } = this;
    let most = -Infinity, total = 0;
    for (let k = 0; k < shares.length; k++) {
      shares[k] = this.#heights[k] - squaredDistance(components[k], z, this.#scratch) / 2;
      if (shares[k] > most) most = shares[k];
    }
    for (let k = 0; k < shares.length; k++) total += shares[k] = Math.exp(shares[k] - most);
    for (let k = 0; k < shares.length; k++) shares[k] /= total;
    return most + Math.log(total);
  }

  /** A component, drawn by these shares. */
  pick(shares: Float64Array, random: Random): MixtureComponent {
    let k = 0;
    for (let left = random.uniform(); k < shares.length - 1 && (left -= shares[k]) > 0;) k++;
    return this.components[k];
  }

  /**
   * Writes a step from `z` that leaves a component's distribution as it is (Cotter et al. 2013).
   * At a `length` of 1 it is an independent draw.
   */
  step(
    { center, factor }: MixtureComponent,
    z: Float64Array,
    length: number,
    random: Random,
    into: Float64Array,
  ): void {
    const n = z.length, noise = this.#scratch, kept = Math.sqrt(1 - length * length);
    for (let i = 0; i < n; i++) {
      noise[i] = length * random.normal();
      let offset = kept * (z[i] - center[i]);
      for (let j = 0; j <= i; j++) offset += factor[i * n + j] * noise[j];
      into[i] = center[i] + offset;
    }
  }

  /** An independent draw. */
  draw(random: Random): Float64Array {
    const component = this.pick(this.weights, random), z = component.center.slice();
    this.step(component, component.center, 1, random, z);
    return z;
  }
}

/** This share of each component is drawn this much wider, in standard deviations of its radius. */
const WIDE_SHARE = 0.2, WIDENING = 2.5;

/** The mixture of some components, with heavier tails than theirs. */
export function withTails(components: readonly MixtureComponent[]): Mixture {
  const wider = 1 + WIDENING / Math.sqrt(2 * components[0].center.length);
  return new Mixture(components.flatMap(({ weight, center, factor }) => [
    { weight: weight * (1 - WIDE_SHARE), center, factor },
    { weight: weight * WIDE_SHARE, center, factor: factor.map((each) => each * wider) },
  ]));
}
