// A Gaussian process in linear time, by the celerite recursion (Foreman-Mackey et al. 2017, AJ 154,
// 220). The oscillator's two states are carried by their exact propagator in place of a pair of
// exponentials, so critical damping, which is the Matérn-3/2 kernel, needs no approximation.
import { sumOfLogs } from "../../numeric/statistics.ts";

/** A damped oscillator driven by white noise. */
export interface Oscillator {
  /** Standard deviation of the process. */
  readonly sigma: number;
  /** Undamped angular frequency. */
  readonly omega: number;
  /** Quality factor. At 0 it has no inertia, and decays at the rate `omega`. */
  readonly quality: number;
}

/** Writes the 2 × 2 matrix that carries position and velocity across `step`. */
export function propagator({ omega, quality }: Oscillator, step: number, into: Float64Array): void {
  if (quality === 0) {
    into[0] = Math.exp(-omega * step);
    into[2] = -omega * into[0];
    return;
  }
  const damping = omega / (2 * quality), excess = (omega - damping) * (omega + damping);
  const rate = Math.sqrt(Math.abs(excess));
  let even: number, odd: number;
  if (excess > 0) {
    const decay = Math.exp(-damping * step);
    even = decay * Math.cos(rate * step);
    odd = decay * Math.sin(rate * step) / rate;
  } else {
    const slow = Math.exp((rate - damping) * step),
      fall = rate > 0 ? -Math.expm1(-2 * rate * step) : 0;
    even = slow * (1 - fall / 2);
    odd = slow * (rate > 0 ? fall / (2 * rate) : step);
  }
  into[0] = even + damping * odd;
  into[1] = odd;
  into[2] = -omega * omega * odd;
  into[3] = even - damping * odd;
}

/** A step within this many time scales of the last takes that propagator, to first order: 1e-12. */
const NEAR_STEP = 1e-6;

/** K = L D Lᵀ, where K is an oscillator's kernel at ascending places, plus a diagonal. */
export class ProcessFactor {
  /** D. */
  readonly pivots: Float64Array;
  /** D to the power −½. */
  readonly weights: Float64Array;
  /** For each point, the propagator from the one before, and then L's two generators. */
  readonly steps: Float64Array;
  logDeterminant = 0;

  /** The process starts afresh at each of the ascending rows in `breaks`. */
  constructor(private readonly x: Float64Array, private readonly breaks: readonly number[] = []) {
    this.pivots = new Float64Array(x.length);
    this.weights = new Float64Array(x.length);
    this.steps = new Float64Array(6 * x.length);
  }

  /** Factors another matrix. */
  update(kernel: Oscillator, variances: Float64Array): this {
    const { x, breaks, pivots, weights, steps } = this, carry = new Float64Array(4);
    const power = kernel.sigma ** 2, stiffness = kernel.omega ** 2;
    const friction = kernel.omega / (kernel.quality || 1),
      near = NEAR_STEP / (kernel.omega + friction);
    let s00 = 0, s01 = 0, s11 = 0, known = NaN, nextBreak = 0;
    for (let k = 0; k < x.length; k++) {
      const step = k > 0 ? x[k] - x[k - 1] : 0;
      if (!(Math.abs(step - known) <= near)) propagator(kernel, known = step, carry);
      let kept = 1;
      if (nextBreak < breaks.length && breaks[nextBreak] === k) {
        kept = 0;
        nextBreak++;
      }
      const extra = step - known;
      const a = kept * (carry[0] + extra * carry[2]), b = kept * (carry[1] + extra * carry[3]);
      const c = kept * (carry[2] - extra * (stiffness * carry[0] + friction * carry[2]));
      const d = kept * (carry[3] - extra * (stiffness * carry[1] + friction * carry[3]));
      const t00 = a * s00 + b * s01, t01 = a * s01 + b * s11;
      const t10 = c * s00 + d * s01, t11 = c * s01 + d * s11;
      s00 = t00 * a + t01 * b;
      s01 = t00 * c + t01 * d;
      s11 = t10 * c + t11 * d;
      const open = power - s00, pivot = variances[k] + open, inverse = 1 / pivot;
      const w0 = open * inverse, w1 = -s01 * inverse;
      s11 -= s01 * w1;
      s01 += open * w1;
      s00 += open * w0;
      pivots[k] = pivot;
      weights[k] = Math.sqrt(inverse);
      steps[6 * k] = a;
      steps[6 * k + 1] = b;
      steps[6 * k + 2] = c;
      steps[6 * k + 3] = d;
      steps[6 * k + 4] = w0;
      steps[6 * k + 5] = w1;
    }
    this.logDeterminant = sumOfLogs(pivots);
    return this;
  }

  /** Turns r into D^−½ L⁻¹ r, in place. */
  whiten(residuals: Float64Array): void {
    const { steps, weights } = this;
    for (let k = 0, at = 0, f0 = 0, f1 = 0; k < residuals.length; k++, at += 6) {
      const predicted = steps[at] * f0 + steps[at + 1] * f1, innovation = residuals[k] - predicted;
      f1 = steps[at + 2] * f0 + steps[at + 3] * f1 + steps[at + 5] * innovation;
      f0 = predicted + steps[at + 4] * innovation;
      residuals[k] = innovation * weights[k];
    }
  }

  /** Turns whitened terms z into L⁻ᵀ D^−½ z, in place. */
  whitenTransposed(terms: Float64Array): void {
    const { steps, weights } = this;
    for (let k = terms.length - 1, at = 6 * k, g0 = 0, g1 = 0; k >= 0; k--, at -= 6) {
      const solved = terms[k] * weights[k] - steps[at + 4] * g0 - steps[at + 5] * g1;
      const pulled = g0 + solved;
      g0 = steps[at] * pulled + steps[at + 2] * g1;
      g1 = steps[at + 1] * pulled + steps[at + 3] * g1;
      terms[k] = solved;
    }
  }

  /** K⁻¹ r. */
  solve(residuals: Float64Array): Float64Array {
    const solved = residuals.slice();
    this.whiten(solved);
    this.whitenTransposed(solved);
    return solved;
  }
}
