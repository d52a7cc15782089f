// Finds single transits in residuals, so that a trend can be kept from following them.
import { indicesWhere } from "../numeric/arrays.ts";
import { medianStep, robustSigma } from "../numeric/statistics.ts";

/** A dip counts when it is this many times the scatter of all running means of its length. */
const SIGNIFICANCE = 4.5;
/** So many running means give their scatter to a few per cent. */
const SAMPLES = 2000;

/** The mean of the residuals within `reach` of each time, times the root of their number. */
function runningScores(time: Float64Array, sums: Float64Array, reach: number): Float64Array {
  const scores = new Float64Array(time.length);
  for (let k = 0, from = 0, to = 0; k < time.length; k++) {
    while (time[from] < time[k] - reach) from++;
    while (to < time.length && time[to] <= time[k] + reach) to++;
    scores[k] = (sums[to] - sums[from]) / Math.sqrt(to - from);
  }
  return scores;
}

/**
 * Marks the points in and next to dips no longer than `longest`. Each length is judged against the
 * scatter at that length, so the troughs of a star's own variability do not count.
 */
export function findDips(time: Float64Array, residuals: Float64Array, longest: number): Uint8Array {
  const sums = new Float64Array(time.length + 1), marked = new Uint8Array(time.length);
  for (let k = 0; k < time.length; k++) sums[k + 1] = sums[k] + residuals[k];
  const shortest = Math.max(2.5 * medianStep(time), longest / 32);
  const best = new Float64Array(time.length), lengths = new Float64Array(time.length);
  const stride = Math.max(1, Math.floor(time.length / SAMPLES));
  const sample = new Float64Array(Math.floor(time.length / stride));
  for (let length = longest; length >= shortest; length /= Math.SQRT2) {
    const scores = runningScores(time, sums, length / 2);
    for (let j = 0; j < sample.length; j++) sample[j] = scores[j * stride];
    const scatter = robustSigma(sample);
    for (let k = 0; k < time.length; k++) {
      const significance = -scores[k] / Math.max(scatter, 1e-9);
      if (significance > best[k]) best[k] = significance, lengths[k] = length;
    }
  }
  // The strongest candidate explains the weaker ones whose running means overlap it.
  const candidates = indicesWhere(best.length, (k) => best[k] > SIGNIFICANCE);
  const explained = new Uint8Array(time.length);
  for (const k of candidates.sort((a, b) => best[b] - best[a])) {
    if (explained[k]) continue;
    for (const step of [-1, 1]) {
      for (let j = k; Math.abs(time[j] - time[k]) <= (lengths[k] + longest) / 2; j += step) {
        const distance = Math.abs(time[j] - time[k]);
        if (distance <= 0.85 * lengths[k]) marked[j] = explained[j] = 1;
        else if (distance <= (lengths[k] + lengths[j]) / 2) explained[j] = 1;
      }
    }
  }
  return marked;
}
