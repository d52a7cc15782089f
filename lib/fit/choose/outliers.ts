// Finds lone outliers and flares in residuals. A run of low points is never one: it may be the signal.
import { interpolateLinear } from "../../numeric/arrays.ts";
import { extent, median, pointToPointSigma, robustSigma } from "../../numeric/statistics.ts";
import type { Likelihood } from "../likelihood.ts";
import type { Values } from "../model/definition.ts";

/** Neighbours on each side whose median a lone outlier must leave. Up to this many may be in a row. */
const NEIGHBORS = 3;
/** Points in the running median that a flare must rise above: two hours of two-minute data. */
const WIDE = 61;
/** Three points in a row above this many σ are a flare (Chang, Byun & Hartman 2015), down to the next. */
const FLARE_LEVEL = 3, FLARE_TAIL = 1;

/** A residual below this share of the curve's change between its neighbours may be a shift in time. */
const SHIFT_SHARE = 0.1;

/** The threshold in σ that Gaussian noise passes in about one data set in a hundred of this size. */
export function outlierThreshold(points: number): number {
  return Math.round(10 * Math.sqrt(2 * Math.log(points) + 6.5)) / 10;
}

/** The median of the values within `reach` rows of one. */
export function medianAround(values: Float64Array, row: number, reach: number): number {
  return median(values.subarray(Math.max(0, row - reach), row + reach + 1));
}

/** The values less their running median over `width` rows, which is taken at knots. */
export function lessRunningMedian(values: Float64Array, width: number): Float64Array {
  const reach = width >> 1, stride = Math.max(1, reach >> 1);
  const knots = Float64Array.from({ length: values.length / stride + 2 }, (_, k) => k * stride);
  const levels = knots.map((row) => medianAround(values, Math.min(row, values.length - 1), reach));
  return values.map((value, row) => value - interpolateLinear(knots, levels, row));
}

/** Each value's distance from its neighbours' median, where that exceeds `least`; 0 elsewhere. */
export function spikesOf(values: Float64Array, least: (row: number) => number): Float64Array {
  return values.map((value, row) => {
    // Only a point far from one of those about it can be far from their median.
    let farthest = 0;
    for (let k = Math.max(0, row - NEIGHBORS); k <= row + NEIGHBORS && k < values.length; k++) {
      farthest = Math.max(farthest, Math.abs(value - values[k]));
    }
    if (farthest < least(row)) return 0;
    const spike = value - medianAround(values, row, NEIGHBORS);
    return Math.abs(spike) > least(row) ? spike : 0;
  });
}

/** Marks the flares in `scores`, which are in σ, whose peak passes `isHigh`. */
export function markFlares(
  scores: Float64Array,
  marks: Uint8Array,
  isHigh: (row: number) => boolean = () => true,
): void {
  for (let k = 1; k + 1 < scores.length; k++) {
    if (!(Math.min(scores[k - 1], scores[k], scores[k + 1]) > FLARE_LEVEL && isHigh(k))) continue;
    let start = k - 1;
    while (scores[start - 1] > FLARE_TAIL) start--;
    while (scores[k + 1] > FLARE_TAIL || scores[k + 2] > FLARE_TAIL) k++;
    marks.fill(1, start, k + 1);
  }
}

/** Marks the points of a set that lie more than `threshold` σ from its fit, alone or in a flare. */
export function findOutliers(set: Likelihood, values: Values, threshold: number): Uint8Array {
  const residuals = set.residuals(values), marks = new Uint8Array(set.length);
  const errors = set.variances(values).map(Math.sqrt);
  const curve = set.curve(values), { relative, flatLevel } = set.set.curve;
  const level = relative ? set.baseline(values) : errors.map(() => 1);
  const white = pointToPointSigma(residuals.map((r, k) => r / errors[k]));
  if (!(white > 0)) return marks;
  const spikes = spikesOf(residuals, (k) => (threshold - 1.5) * white * errors[k]);
  const calm = residuals.map((r, k) => r - spikes[k]);
  const correlated = set.noise.correlatedPart(calm, values);
  const left = lessRunningMedian(calm.map((r, k) => r - (correlated?.[k] ?? 0)), WIDE);
  const scores = left.map((r, k) => (r + spikes[k]) / errors[k]);
  const sigma = Math.max(robustSigma(scores), white);
  for (let k = 0; k < scores.length; k++) {
    scores[k] /= sigma;
    if (!spikes[k] || Math.abs(scores[k]) < threshold) continue;
    // Where the curve is steep, a small shift in time leaves a lone residual that is no outlier.
    const [low, high] = extent(curve.subarray(Math.max(0, k - 1), k + 2));
    marks[k] = Number(Math.abs(spikes[k]) > SHIFT_SHARE * (high - low) * level[k]);
  }
  // In an eclipse, a rise that stays below the level outside it may be a misfit or a spot.
  const isHigh = (k: number): boolean =>
    scores[k] * sigma * errors[k] > ((flatLevel ?? curve[k]) - curve[k]) * level[k];
  markFlares(scores, marks, isHigh);
  return marks;
}
