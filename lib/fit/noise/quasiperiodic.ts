// The quasi-periodic kernel has no recursion, so its matrix is factored whole.
import { AstroError } from "../../base/errors.ts";
import { sumOfLogs } from "../../numeric/statistics.ts";
import { spreadOf } from "../data/scales.ts";
import { logUniform } from "../model/transforms.ts";
import type { Factor, Kernel } from "./noise.ts";
import { processParameters } from "./process.ts";
import { periodParameter, type Trial } from "./spin.ts";

/** More points than this take over a second for each factoring. */
const MOST_POINTS = 2000;
/** Beyond this many decay times the kernel is below 1e-17 of its peak. */
const REACH = 8.9;
/** Spots usually last some rotations, and give a curve with two or three harmonics. */
const USUAL_LIFE = 2, USUAL_GAMMA = 2;

/** Σ a[i + k] a[j + k] for k from `from` to `to`. Two sums keep the additions from waiting on each other. */
function overlap(a: Float64Array, i: number, j: number, from: number, to: number): number {
  let even = 0, odd = 0, k = from;
  for (; k + 1 < to; k += 2) {
    even += a[i + k] * a[j + k];
    odd += a[i + k + 1] * a[j + k + 1];
  }
  return even + odd + (k < to ? a[i + k] * a[j + k] : 0);
}

/** Cholesky's factor. Each row starts at the first point within the kernel's reach. */
class DenseFactor implements Factor {
  readonly pivots: Float64Array;
  readonly #lower: Float64Array;
  readonly #firsts: Uint32Array;
  logDeterminant = 0;

  constructor(private readonly x: Float64Array, private readonly breaks: readonly number[]) {
    this.pivots = new Float64Array(x.length);
    this.#lower = new Float64Array(x.length ** 2);
    this.#firsts = new Uint32Array(x.length);
  }

  update([sigma, period, decay, gamma]: readonly number[], variances: Float64Array): void {
    const { x, pivots } = this, lower = this.#lower, n = x.length, power = sigma ** 2;
    const angles = x.map((place) => Math.PI * (place - x[0]) / period);
    const sin = angles.map(Math.sin), cos = angles.map(Math.cos), breaks = new Set(this.breaks);
    for (let i = 0, first = 0; i < n; i++) {
      if (breaks.has(i)) first = i;
      while (x[i] - x[first] > REACH * decay) first++;
      this.#firsts[i] = first;
      for (let j = first; j < i; j++) {
        const wave = sin[i] * cos[j] - cos[i] * sin[j], lag = (x[i] - x[j]) / decay;
        const entry = power * Math.exp(-gamma * wave * wave - lag * lag / 2);
        lower[i * n + j] = (entry - overlap(lower, i * n, j * n, first, j)) / lower[j * n + j];
      }
      pivots[i] = power + variances[i] - overlap(lower, i * n, i * n, first, i);
      lower[i * n + i] = Math.sqrt(pivots[i]);
    }
    this.logDeterminant = sumOfLogs(pivots);
  }

  whiten(residuals: Float64Array): void {
    const lower = this.#lower, n = residuals.length;
    for (let i = 0; i < n; i++) {
      let rest = residuals[i];
      for (let j = this.#firsts[i]; j < i; j++) rest -= lower[i * n + j] * residuals[j];
      residuals[i] = rest / lower[i * n + i];
    }
  }

  whitenTransposed(terms: Float64Array): void {
    const lower = this.#lower, n = terms.length;
    for (let i = n - 1; i >= 0; i--) {
      const solved = terms[i] /= lower[i * n + i];
      for (let j = this.#firsts[i]; j < i; j++) terms[j] -= lower[i * n + j] * solved;
    }
  }
}

const TRIAL: Trial = {
  points: 400,
  starts: new WeakMap(),
  factor: (x, breaks) => new DenseFactor(x, breaks),
  own: (sigma, period) => [sigma, period, USUAL_LIFE * period, USUAL_GAMMA],
};

/** The kernel σ² exp(−τ²/2ρ² − Γ sin²(πτ/P)), of spots that come and go (Haywood et al. 2014). */
export const QUASIPERIODIC: Kernel = {
  names: ["gp_sigma", "gp_period", "gp_rho", "gp_gamma"],
  parameters(measured) {
    const { data } = measured;
    if (data.x.length > MOST_POINTS) {
      throw new AstroError(
        `gp=quasiperiodic takes at most ${MOST_POINTS} points: got ${data.x.length}`,
        "Use gp=rotation, whose time is in proportion to the points, or bin them",
      );
    }
    const period = periodParameter(measured, TRIAL);
    const [size, decay] = processParameters(measured, "Time over which the pattern changes");
    return [
      { ...size, default: spreadOf(data) },
      period,
      { ...decay, default: USUAL_LIFE * period.default },
      {
        name: "gp_gamma",
        summary: "Strength of the harmonics",
        ...logUniform(USUAL_GAMMA, 0.01, 100),
      },
    ];
  },
  oscillator: ([sigma, period, decay]) => ({
    sigma,
    omega: 2 * Math.PI / period,
    quality: Math.PI * decay / period,
  }),
  factor: TRIAL.factor,
};
