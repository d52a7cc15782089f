// Lines and parabolas through mid-times.
import { indicesWhere, take } from "../../numeric/arrays.ts";
import { dot } from "../../numeric/matrix.ts";
import { sum } from "../../numeric/statistics.ts";

/** Mid-times in days from a nearby epoch, with their cycles and their weights, 1/σ². */
export interface Timings {
  readonly cycles: Float64Array;
  readonly times: Float64Array;
  readonly weights: Float64Array;
}

/** The weighted line, stated at the mean cycle, where its two values are uncorrelated. */
export interface Line {
  readonly center: number;
  readonly epoch: number;
  readonly period: number;
  /** Variances, for the weights as they are. */
  readonly epochVariance: number;
  readonly periodVariance: number;
  readonly residuals: Float64Array;
  readonly chi2: number;
}

function weighted(weights: Float64Array, a: Float64Array, b: Float64Array): number {
  return dot(weights.map((weight, k) => weight * a[k]), b);
}

/** The least-squares line. */
export function fitLine({ cycles, times, weights }: Timings): Line {
  const total = sum(weights), center = dot(weights, cycles) / total;
  const epoch = dot(weights, times) / total;
  const offsets = cycles.map((cycle) => cycle - center),
    spread = weighted(weights, offsets, offsets);
  const period = weighted(weights, offsets, times.map((time) => time - epoch)) / spread;
  const residuals = times.map((time, k) => time - epoch - period * offsets[k]);
  const chi2 = weighted(weights, residuals, residuals);
  return {
    center,
    epoch,
    period,
    epochVariance: 1 / total,
    periodVariance: 1 / spread,
    residuals,
    chi2,
  };
}

/** The term ½ (dP/dn) n² beside a line. */
export interface Curvature {
  /** dP/dn, in days a cycle. */
  readonly rate: number;
  /** Its error, widened if the times scatter about the parabola by more than their own. */
  readonly error: number;
  readonly chi2: number;
  /** The BIC of the line less that of the parabola, with the widened errors. */
  readonly deltaBic: number;
  /** What the parabola adds to the line at a cycle. */
  at(cycle: number): number;
}

/** The factor on the errors that brings χ² to its degrees of freedom. Stated errors are never shrunk. */
export function errorScale(chi2: number, dof: number, hasErrors: boolean): number {
  const scale = dof > 0 ? Math.sqrt(chi2 / dof) : NaN;
  return hasErrors ? Math.max(1, scale || 1) : scale;
}

/** The least-squares parabola; undefined if too few cycles were timed to test one. */
export function fitCurvature(timings: Timings, hasErrors: boolean): Curvature | undefined {
  const { cycles, weights } = timings, count = cycles.length;
  if (new Set(cycles).size < 3 || count < 4) return undefined;
  const line = fitLine(timings), half = (cycle: number): number => (cycle - line.center) ** 2 / 2;
  // Only the part of n²/2 that no line can follow measures the curvature.
  const bend = fitLine({ ...timings, times: cycles.map(half) });
  const rate = weighted(weights, bend.residuals, line.residuals) / bend.chi2;
  const chi2 = Math.max(0, line.chi2 - rate ** 2 * bend.chi2);
  const error = errorScale(chi2, count - 3, hasErrors) / Math.sqrt(bend.chi2);
  return {
    rate,
    error,
    chi2,
    deltaBic: (rate / error) ** 2 - Math.log(count),
    at: (cycle) => rate * (half(cycle) - bend.epoch - bend.period * (cycle - line.center)),
  };
}

/** The timings less one. */
export function withoutRow({ cycles, times, weights }: Timings, row: number): Timings {
  const rows = indicesWhere(cycles.length, (k) => k !== row);
  return { cycles: take(cycles, rows), times: take(times, rows), weights: take(weights, rows) };
}

/**
 * The cycles of ascending times, from 0 at the first. A period that is a little off miscounts a long
 * span, so they are also counted gap by gap, and the count with the better line is taken.
 */
export function countCycles(
  times: Float64Array,
  weights: Float64Array,
  period: number,
): Float64Array {
  const direct = times.map((time) => Math.round((time - times[0]) / period));
  const stepped = new Float64Array(times.length);
  for (let k = 1; k < times.length; k++) {
    stepped[k] = stepped[k - 1] + Math.round((times[k] - times[k - 1]) / period);
  }
  const [first, second] = [direct, stepped].map((cycles) =>
    fitLine({ cycles, times, weights }).chi2
  );
  return second < first ? stepped : direct;
}
