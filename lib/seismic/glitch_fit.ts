// The fit of acoustic glitches to frequencies (Verma et al. 2014, 2019). The polynomials are
// projected out once, which leaves Levenberg-Marquardt seven parameters, four of them linear.
import { linspace } from "../numeric/arrays.ts";
import { cholesky, choleskySolve, dot } from "../numeric/matrix.ts";
import { type GlitchSeries, glitchSeries, type GlitchSmoothing } from "./glitch_series.ts";
import type { Mode } from "./modes.ts";

/** A minimum of the cost. */
export interface GlitchSolution {
  /** Sine and cosine amplitudes of the two glitches, then both depths and the width in s. */
  readonly parameters: Float64Array;
  /** χ² plus the penalty on the polynomials. */
  readonly cost: number;
}

/** Positions in `parameters`. */
export const [TAU_CZ, TAU_HE, WIDTH] = [4, 5, 6];

/**
 * Whether depths, in acoustic radii, put the helium zone above the base of the convection zone.
 * Near the surface either term turns into a smooth curve, which can swallow the other's signal.
 */
function isPhysical(helium: number, base: number): boolean {
  return helium > 0.05 && base > Math.max(0.24, helium) && base < 1;
}

/** Fits one set of modes, sorted by degree and order, again and again with other frequencies. */
export class GlitchFitter {
  readonly #series: GlitchSeries;
  /** The seven derivatives of the model, then the residuals; and each times the projector. */
  readonly #vectors: Float64Array[];
  readonly #projected: Float64Array[];
  /** The series being fitted, and the frequency of each of its values. */
  #values: ArrayLike<number> = [];
  #frequencies: ArrayLike<number> = [];

  /** `radius` is the acoustic radius in s. */
  constructor(modes: readonly Mode[], readonly radius: number, smoothing: GlitchSmoothing) {
    this.#series = glitchSeries(modes, 5e5 / radius, smoothing);
    const buffers = () => Array.from({ length: 8 }, () => new Float64Array(this.#series.length));
    [this.#vectors, this.#projected] = [buffers(), buffers()];
  }

  /** The number of values fitted, less that of the parameters. */
  get freedom(): number {
    return this.#series.freedom - 7;
  }

  #project(which: number): void {
    const from = this.#vectors[which], to = this.#projected[which];
    let start = 0;
    for (const { size, matrix } of this.#series.blocks) {
      for (let i = 0, at = 0; i < size; i++) {
        let total = 0;
        for (let j = 0; j < size; j++) total += matrix[at++] * from[start + j];
        to[start + i] = total;
      }
      start += size;
    }
  }

  /** Fills the vectors at parameters `p`, and returns the cost. */
  #evaluate(p: Float64Array): number {
    const v = this.#vectors, frequencies = this.#frequencies;
    for (let k = 0; k < frequencies.length; k++) {
      const nu = frequencies[k], rate = 4e-6 * Math.PI * nu;
      const base = 1 / (nu * nu), helium = nu * Math.exp(-((rate * p[WIDTH]) ** 2) / 2);
      const s0 = v[0][k] = base * Math.sin(rate * p[TAU_CZ]);
      const c0 = v[1][k] = base * Math.cos(rate * p[TAU_CZ]);
      const s1 = v[2][k] = helium * Math.sin(rate * p[TAU_HE]);
      const c1 = v[3][k] = helium * Math.cos(rate * p[TAU_HE]);
      const signal = p[2] * s1 + p[3] * c1;
      v[TAU_CZ][k] = rate * (p[0] * c0 - p[1] * s0);
      v[TAU_HE][k] = rate * (p[2] * c1 - p[3] * s1);
      v[WIDTH][k] = -rate * rate * p[WIDTH] * signal;
      v[7][k] = this.#values[k] - p[0] * s0 - p[1] * c0 - signal;
    }
    this.#project(7);
    return dot(v[7], this.#projected[7]);
  }

  /** The Gauss-Newton step in the first `count` parameters, from the vectors as they stand. */
  #step(count: number, damping: number): Float64Array | undefined {
    const normal = new Float64Array(count * count), right = new Float64Array(count);
    for (let i = 0; i < count; i++) {
      this.#project(i);
      right[i] = dot(this.#vectors[7], this.#projected[i]);
      for (let j = 0; j <= i; j++) {
        normal[i * count + j] = dot(this.#vectors[j], this.#projected[i]);
      }
      normal[i * count + i] *= 1 + damping;
    }
    const lower = cholesky(normal, count);
    return lower && choleskySolve(lower, right);
  }

  /** The best amplitudes for the depths and width in `parameters`, which are changed in place. */
  #solveAmplitudes(parameters: Float64Array): GlitchSolution {
    this.#evaluate(parameters.fill(0, 0, 4));
    parameters.set(this.#step(4, 0) ?? []);
    return { parameters, cost: this.#evaluate(parameters) };
  }

  #descend(start: readonly number[]): GlitchSolution {
    let best = this.#solveAmplitudes(Float64Array.of(0, 0, 0, 0, ...start));
    for (let turn = 0, damping = 1e-4; turn < 60 && damping < 1e3; turn++) {
      const step = this.#step(7, damping);
      if (!step) break;
      const moved = best.parameters.map((x, k) => x + step[k]);
      const inside = isPhysical(moved[TAU_HE] / this.radius, moved[TAU_CZ] / this.radius);
      const trial = this.#solveAmplitudes(moved), gain = best.cost - trial.cost;
      if (inside && gain >= 0) {
        [best, damping] = [trial, damping / 10];
        if (gain < 1e-5) break;
      } else {
        damping = Math.max(1e-4, damping * 10);
        this.#evaluate(best.parameters);
      }
    }
    return best;
  }

  /** The least of the minima reached from a lattice of starts, or from near a known solution. */
  fit(frequencies: ArrayLike<number>, near?: GlitchSolution): GlitchSolution {
    const T = this.radius;
    [this.#frequencies, this.#values] = this.#series.of(frequencies);
    const around = (center: number, half: number, count: number): number[] =>
      Array.from(linspace(center - half, center + half, count));
    const heliums = near
      ? [[near.parameters[TAU_HE], near.parameters[WIDTH]]]
      : around(0.17 * T + 18, 0.05 * T, 5).flatMap((tau) => [[tau, 0.01 * T], [tau, 0.025 * T]]);
    let best: GlitchSolution | undefined;
    for (const tau of around(0.34 * T + 929, 0.1 * T, near ? 4 : 9)) {
      for (const helium of heliums) {
        const found = this.#descend([Math.min(tau, 0.95 * T), ...helium]);
        if (!best || found.cost < best.cost) best = found;
      }
    }
    const gain = this.#series.gain(best!.parameters[TAU_HE]);
    return {
      ...best!,
      parameters: best!.parameters.map((x, k) => k === 2 || k === 3 ? x / gain : x),
    };
  }
}

/** The helium signal's envelope in µHz, averaged from `low` to `high`; its width and depth in s. */
export function heliumParameters(
  { parameters: p }: GlitchSolution,
  low: number,
  high: number,
): number[] {
  const decay = 8e-12 * (Math.PI * p[WIDTH]) ** 2, squares = high * high - low * low;
  const integral = Math.exp(-decay * low * low) * -Math.expm1(-decay * squares) / (2 * decay);
  return [Math.hypot(p[2], p[3]) * integral / (high - low), Math.abs(p[WIDTH]), p[TAU_HE]];
}
