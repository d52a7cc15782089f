// The sum of two oscillators in linear time: the recursion of oscillator.ts, with four states.
import { sumOfLogs } from "../../numeric/statistics.ts";
import type { Factor } from "./noise.ts";
import { type Oscillator, propagator } from "./oscillator.ts";

/** For each point: the two propagators from the one before, and then the four gains. */
const STRIDE = 12, GAINS = 8;
/** A step within this share of the last takes its propagator. Times near 2457000 round by more. */
const SAME_STEP = 1e-9;

/** Writes A S Bᵀ over the 2 × 2 block of S at `at`, where A and B are the propagators at `i` and `j`. */
function carryBlock(
  blocks: Float64Array,
  at: number,
  steps: Float64Array,
  i: number,
  j: number,
): void {
  const t0 = steps[i] * blocks[at] + steps[i + 1] * blocks[at + 2];
  const t1 = steps[i] * blocks[at + 1] + steps[i + 1] * blocks[at + 3];
  const t2 = steps[i + 2] * blocks[at] + steps[i + 3] * blocks[at + 2];
  const t3 = steps[i + 2] * blocks[at + 1] + steps[i + 3] * blocks[at + 3];
  blocks[at] = t0 * steps[j] + t1 * steps[j + 1];
  blocks[at + 1] = t0 * steps[j + 2] + t1 * steps[j + 3];
  blocks[at + 2] = t2 * steps[j] + t3 * steps[j + 1];
  blocks[at + 3] = t2 * steps[j + 2] + t3 * steps[j + 3];
}

/** Adds the outer product of (a, b) and (c, d) to the block at `at`. */
function addOuter(
  blocks: Float64Array,
  at: number,
  a: number,
  b: number,
  c: number,
  d: number,
): void {
  blocks[at] += a * c;
  blocks[at + 1] += a * d;
  blocks[at + 2] += b * c;
  blocks[at + 3] += b * d;
}

/** K = L D Lᵀ, where K is the kernel of two oscillators at ascending places, plus a diagonal. */
export class PairFactor implements Factor {
  readonly pivots: Float64Array;
  readonly #steps: Float64Array;
  logDeterminant = 0;

  /** The process starts afresh at each of the ascending rows in `breaks`. */
  constructor(
    private readonly x: Float64Array,
    private readonly breaks: readonly number[],
    private readonly oscillators: (own: readonly number[]) => readonly [Oscillator, Oscillator],
  ) {
    this.pivots = new Float64Array(x.length);
    this.#steps = new Float64Array(STRIDE * x.length);
  }

  update(own: readonly number[], variances: Float64Array): void {
    const { x, breaks, pivots } = this,
      steps = this.#steps,
      [first, second] = this.oscillators(own);
    // The covariance that earlier points explain: of the first's states, between the two, and of the second's.
    const blocks = new Float64Array(12), carry = new Float64Array(GAINS), later = carry.subarray(4);
    for (let k = 0, at = 0, known = NaN, nextBreak = 0; k < x.length; k++, at += STRIDE) {
      const step = k > 0 ? x[k] - x[k - 1] : 0;
      if (!(Math.abs(step - known) <= SAME_STEP * step)) {
        propagator(first, known = step, carry);
        propagator(second, step, later);
      }
      const isFresh = nextBreak < breaks.length && breaks[nextBreak] === k;
      if (isFresh) nextBreak++;
      for (let j = 0; j < GAINS; j++) steps[at + j] = isFresh ? 0 : carry[j];
      carryBlock(blocks, 0, steps, at, at);
      carryBlock(blocks, 4, steps, at, at + 4);
      carryBlock(blocks, 8, steps, at + 4, at + 4);
      // Each state's covariance with this point, given those before.
      const c0 = first.sigma ** 2 - blocks[0] - blocks[4], c1 = -blocks[2] - blocks[6];
      const c2 = second.sigma ** 2 - blocks[4] - blocks[8], c3 = -blocks[5] - blocks[10];
      const inverse = 1 / (pivots[k] = variances[k] + c0 + c2);
      const w0 = c0 * inverse, w1 = c1 * inverse, w2 = c2 * inverse, w3 = c3 * inverse;
      addOuter(blocks, 0, c0, c1, w0, w1);
      addOuter(blocks, 4, c0, c1, w2, w3);
      addOuter(blocks, 8, c2, c3, w2, w3);
      steps[at + GAINS] = w0;
      steps[at + GAINS + 1] = w1;
      steps[at + GAINS + 2] = w2;
      steps[at + GAINS + 3] = w3;
    }
    this.logDeterminant = sumOfLogs(pivots);
  }

  whiten(residuals: Float64Array): void {
    const s = this.#steps, { pivots } = this;
    for (
      let k = 0, at = 0, f0 = 0, f1 = 0, f2 = 0, f3 = 0;
      k < residuals.length;
      k++, at += STRIDE
    ) {
      const first = s[at] * f0 + s[at + 1] * f1, second = s[at + 4] * f2 + s[at + 5] * f3;
      const innovation = residuals[k] - first - second;
      f1 = s[at + 2] * f0 + s[at + 3] * f1 + s[at + GAINS + 1] * innovation;
      f3 = s[at + 6] * f2 + s[at + 7] * f3 + s[at + GAINS + 3] * innovation;
      f0 = first + s[at + GAINS] * innovation;
      f2 = second + s[at + GAINS + 2] * innovation;
      residuals[k] = innovation / Math.sqrt(pivots[k]);
    }
  }

  whitenTransposed(terms: Float64Array): void {
    const s = this.#steps, { pivots } = this;
    for (let k = terms.length - 1, g0 = 0, g1 = 0, g2 = 0, g3 = 0; k >= 0; k--) {
      const at = STRIDE * k, gains = at + GAINS;
      const later = s[gains] * g0 + s[gains + 1] * g1 + s[gains + 2] * g2 + s[gains + 3] * g3;
      const solved = terms[k] / Math.sqrt(pivots[k]) - later,
        first = g0 + solved,
        second = g2 + solved;
      g0 = s[at] * first + s[at + 2] * g1;
      g1 = s[at + 1] * first + s[at + 3] * g1;
      g2 = s[at + 4] * second + s[at + 6] * g3;
      g3 = s[at + 5] * second + s[at + 7] * g3;
      terms[k] = solved;
    }
  }
}
