// Radiance summed over a band of wavelengths. All wavelengths are in metres.
import { interpolateLinear, lowerBound } from "../../../numeric/arrays.ts";
import { BOLTZMANN, PLANCK, SPEED_OF_LIGHT } from "../../../numeric/constants.ts";
import { gaussLegendre } from "../../../numeric/quadrature.ts";
import { findRoot } from "../../../numeric/roots.ts";
import { sum } from "../../../numeric/statistics.ts";
import { hermite } from "../integration/approximation.ts";

/** A quantity against wavelength, linear between its samples. */
export interface WavelengthSamples {
  /** In metres, ascending. */
  readonly wavelength: Float64Array;
  /** A filter's response per photon, or a star's radiance in W/m³/sr. */
  readonly value: Float64Array;
}

const FIRST_RADIATION = 2 * PLANCK * SPEED_OF_LIGHT ** 2;
const SECOND_RADIATION = PLANCK * SPEED_OF_LIGHT / BOLTZMANN;
/** ln B is tabulated against ln T from 1 K up. The error is 3e-9 hc/λkT. */
const NODES_PER_FOLD = 32, FOLDS = 20;

/** A planet whose `steepness` is greater is too cold to show beside its star in 16 digits. */
export const STEEPEST = 50;

/**
 * A band with its weighting: flat in energy, or a photon counter's R(λ) λ. The weight is scaled to a
 * mean of 1 over the band, so a radiance is in W/m²/sr whatever the unit of the response.
 */
export class Band {
  /** The weighted mean wavelength; NaN if the filter lets nothing through. */
  readonly center: number;
  /** The shortest and longest wavelength that count. */
  readonly reach: [from: number, to: number] = [Infinity, 0];
  readonly #gain: number;
  readonly #wavelengths: number[] = [];
  readonly #weights: number[] = [];
  readonly #logs = new Float64Array(NODES_PER_FOLD * FOLDS + 1).fill(NaN);
  readonly #slopes = new Float64Array(this.#logs.length);

  constructor(readonly from: number, readonly to: number, readonly filter?: WavelengthSamples) {
    this.#visit([], 4, (wavelength, weight, start, end) => {
      this.reach[0] = Math.min(this.reach[0], start);
      this.reach[1] = end;
      this.#wavelengths.push(wavelength);
      this.#weights.push(weight);
    });
    const total = sum(this.#weights);
    this.#gain = (to - from) / total;
    this.center = sum(this.#weights.map((weight, k) => weight * this.#wavelengths[k])) / total;
  }

  /** A blackbody's radiance in the band. */
  planck(temperature: number): number {
    return temperature > 1 ? Math.exp(this.#logPlanck(Math.log(temperature))) : 0;
  }

  /** d ln B / d ln T. */
  steepness(temperature: number): number {
    const log = Math.log(Math.max(temperature, 2)), step = 1e-4;
    return (this.#logPlanck(log + step) - this.#logPlanck(log - step)) / (2 * step);
  }

  /** The temperature of the blackbody with this radiance: 0 for none, NaN for a negative one. */
  temperature(radiance: number): number {
    if (!(radiance > 0)) return radiance === 0 ? 0 : NaN;
    const wanted = Math.log(radiance),
      excess = (log: number): number => this.#logPlanck(log) - wanted;
    if (excess(0) >= 0) return 0;
    let above = 1;
    while (above < 4 * FOLDS && excess(above) < 0) above++;
    return Math.exp(findRoot(excess, above - 1, above, 1e-13));
  }

  /** The weighted integral of a spectrum that covers the band. */
  integrate({ wavelength, value }: WavelengthSamples): number {
    let total = 0;
    this.#visit(wavelength, 2, (at, weight) => {
      total += weight * interpolateLinear(wavelength, value, at);
    });
    return this.#gain * total;
  }

  /** Gauss-Legendre nodes on panels at most 2% wide that end at every corner. */
  #visit(
    corners: ArrayLike<number>,
    order: number,
    take: (wavelength: number, weight: number, start: number, end: number) => void,
  ): void {
    const { filter } = this, { nodes, weights } = gaussLegendre(order);
    const after = (sorted: ArrayLike<number>, at: number): number => {
      let k = lowerBound(sorted, at);
      while (sorted[k] === at) k++;
      return sorted[k] ?? Infinity;
    };
    const to = Math.min(this.to, filter?.wavelength.at(-1) ?? Infinity);
    for (let start = Math.max(this.from, filter?.wavelength[0] ?? 0); start < to;) {
      const corner = Math.min(after(corners, start), after(filter?.wavelength ?? [], start));
      const end = Math.min(to, corner, 1.02 * start), half = (end - start) / 2;
      for (let k = 0; k < order; k++) {
        const at = start + half * (1 + nodes[k]);
        const response = filter ? at * interpolateLinear(filter.wavelength, filter.value, at) : 1;
        if (response > 0) take(at, half * weights[k] * response, start, end);
      }
      start = end;
    }
  }

  #logPlanck(logTemperature: number): number {
    const logs = this.#logs, slopes = this.#slopes, place = logTemperature * NODES_PER_FOLD;
    const k = Math.min(Math.floor(place), logs.length - 2);
    if (Number.isNaN(logs[k])) this.#tabulate(k);
    if (Number.isNaN(logs[k + 1])) this.#tabulate(k + 1);
    // Past the table, B is proportional to T.
    if (place > k + 1) return logs[k + 1] + logTemperature - FOLDS;
    return hermite(logs[k], slopes[k], logs[k + 1], slopes[k + 1], place - k);
  }

  #tabulate(node: number): void {
    const scale = SECOND_RADIATION / Math.exp(node / NODES_PER_FOLD);
    // The factor exp(−least) is kept apart, as it underflows for a cold body.
    const least = scale / this.#wavelengths.at(-1)!;
    let total = 0, slope = 0;
    this.#wavelengths.forEach((wavelength, k) => {
      const x = scale / wavelength, stimulated = -1 / Math.expm1(-x);
      const term = this.#weights[k] * Math.exp(least - x) * stimulated / wavelength ** 5;
      total += term;
      slope += term * x * stimulated;
    });
    this.#logs[node] = Math.log(FIRST_RADIATION * this.#gain * total) - least;
    this.#slopes[node] = slope / total / NODES_PER_FOLD;
  }
}
