import { AstroError, checkPositive } from "../base/errors.ts";
import { counted, formatNumber } from "../base/format.ts";
import type { Control } from "../base/value.ts";
import { indicesWhere, take } from "../numeric/arrays.ts";
import { median, medianStep, pointToPointSigma, robustSigma } from "../numeric/statistics.ts";
import type { Table } from "../table/table.ts";
import { findDips } from "./dips.ts";
import { type KnownTransit, transitMask } from "./mask.ts";
import { asFluxes, checkLevel, dividedBy } from "./normalize.ts";
import {
  dayIn,
  inTableOrder,
  type Series,
  type SeriesColumns,
  seriesOf,
  stretchesOf,
} from "./series.ts";
import { type KnownFits, robustTrend } from "./trend.ts";

/** How to remove a trend. */
export interface FlattenSeriesOptions extends SeriesColumns, Control {
  /** Length of the sliding window in days (default: 1.5, or 4 times the longest masked transit). */
  readonly window?: number;
  /** Degree of the polynomial in a window: 0, 1 or 2 (default 2). */
  readonly degree?: number;
  /** The trend starts afresh after a gap of more days than this (default: a third of the window). */
  readonly gap?: number;
  /** Transits to leave out of the trend. Without any, dips that show singly are left out. */
  readonly transits?: readonly KnownTransit[];
}

/** The settings, with lengths in the unit of the time column. */
interface Smoothing extends Control {
  readonly window: number;
  readonly degree: number;
  readonly stretches: readonly [number, number][];
}

/** A stretch with fewer unmasked points than this has no trend. */
const FEWEST = 3;
/** Residuals that scatter by more than this times their white noise still hold variability. */
const MOST_EXCESS = 1.5;

/** The trend through the points that are not masked; NaN in stretches that have too few. */
function trendOf(
  series: Series,
  masked: Uint8Array,
  smoothing: Smoothing,
  fits?: KnownFits,
): Float64Array {
  const { time, value, error } = series, { window, degree } = smoothing;
  const trend = new Float64Array(time.length).fill(NaN);
  for (const [start, end] of smoothing.stretches) {
    const used = indicesWhere(end - start, (k) => !masked[start + k]).map((k) => start + k);
    if (used.length < FEWEST) continue;
    const precision = error
      ? take(error, used).map((sigma) => 1 / sigma)
      : new Float64Array(used.length).fill(1);
    const points = {
      time: take(time, used),
      value: take(value, used),
      precision,
      rows: used,
      fits,
    };
    trend.set(robustTrend(points, time.subarray(start, end), window, degree, smoothing), start);
  }
  return trend;
}

/** The trend with single dips left out, which are looked for twice, and the points in those. */
function trendAroundDips(series: Series, smoothing: Smoothing): [Float64Array, Uint8Array] {
  const { time, value, error } = series;
  const fits: KnownFits = new Map();
  let masked: Uint8Array = new Uint8Array(time.length);
  let trend = trendOf(series, masked, smoothing, fits);
  for (let pass = 0; pass < 2 && series.names.role === "flux"; pass++) {
    const residuals = value.map((cell, k) => (cell - trend[k]) / (error?.[k] ?? trend[k]) || 0);
    const found = findDips(time, residuals, smoothing.window / 4), before = masked;
    if (found.every((flag, k) => flag === before[k])) break;
    masked = found;
    trend = trendOf(series, masked, smoothing, fits);
  }
  return [trend, masked];
}

function smoothingOf({ table, names, time }: Series, options: FlattenSeriesOptions): Smoothing {
  const longest = Math.max(0, ...(options.transits ?? []).map(({ duration }) => duration));
  const { window = Math.max(1.5, 4 * longest), degree = 2, gap = window / 3, signal } = options;
  checkPositive("window", window);
  checkPositive("gap", gap);
  if (![0, 1, 2].includes(degree)) throw new AstroError(`degree must be 0, 1 or 2: got ${degree}`);
  if (window < 2 * longest) {
    throw new AstroError(
      `The window must be twice as long as a masked transit: got ${formatNumber(window)} d ` +
        `and ${formatNumber(longest)} d`,
    );
  }
  const day = dayIn(table, names.time), cadence = medianStep(time) / day;
  if (!(window >= 8 * cadence) || time.length < 8) {
    throw new AstroError(
      `A window of ${formatNumber(window)} d holds fewer than 8 points`,
      time.length < 8 ? undefined : `The usual step is ${formatNumber(cadence, 3)} d`,
    );
  }
  return { window: window * day, degree, stretches: stretchesOf(time, gap * day), signal };
}

/** What may have happened to transits that no mask protected. */
function depthWarning({ table, names, time }: Series, smoothing: Smoothing): string {
  const { window, degree, stretches } = smoothing, day = dayIn(table, names.time);
  const span = stretches.reduce((most, [from, to]) => Math.max(most, time[to - 1] - time[from]), 0);
  // The central weight of a least-squares parabola is 9/4 times that of a mean or a line.
  const weight = (degree === 2 && span >= window / 2 ? 9 / 4 : 1) / Math.min(window, span);
  const percent = formatNumber(Math.min(100, 100 * weight * day / 24), 2);
  return `A transit that is not masked can lose about ${percent}% of its depth for each hour that it ` +
    "lasts. Before measuring one, flatten with its T0, per and duration";
}

/** Reasons to doubt the trend where it bridges the masked points. */
function trendWarnings(
  { value, error }: Series,
  trend: Float64Array,
  masked: Uint8Array,
  { stretches }: Smoothing,
): string[] {
  const warnings: string[] = [];
  const open =
    stretches.filter(([start, end]) =>
      Number.isFinite(trend[start]) && (masked[start] || masked[end - 1])
    ).length;
  if (open > 0) {
    warnings.push(
      `The trend is extrapolated into a transit at the edge of ${open} of the stretches of data`,
    );
  }
  const residuals = value.map((cell, k) => masked[k] ? NaN : (cell - trend[k]) / (error?.[k] ?? 1));
  const excess = robustSigma(residuals) / pointToPointSigma(residuals);
  if (excess > MOST_EXCESS && value.length >= 50) {
    warnings.push(
      `The scatter about the trend is ${formatNumber(excess, 2)} times that between neighbours. ` +
        "Faster changes remain and can bias a transit: try a shorter window, or fit with gp",
    );
  }
  return warnings;
}

/**
 * Divides fluxes and errors by a slow trend, which it adds as the column `trend`. Magnitudes become
 * fluxes first. From velocities the trend is subtracted.
 */
export function flattenSeries(source: Table, options: FlattenSeriesOptions = {}): Table {
  const series = asFluxes(seriesOf(source, options)), { table, names, value } = series;
  const { transits = [] } = options, mask = transitMask(series, transits);
  const smoothing = smoothingOf(series, options), isFlux = names.role === "flux";
  if (isFlux) checkLevel(names.value, median(value), robustSigma(value), value.length);
  const [trend, masked] = transits.length > 0
    ? [trendOf(series, mask.masked, smoothing), mask.masked]
    : trendAroundDips(series, smoothing);
  const notes = [...mask.notes], warnings = [...mask.warnings];
  if (transits.length === 0 && isFlux) {
    const dips = masked.reduce((count, flag, k) => count + (flag && !masked[k - 1] ? 1 : 0), 0);
    if (dips > 0) notes.push(`Kept ${counted(dips, "dip")} out of the trend`);
    warnings.push(depthWarning(series, smoothing));
  }
  warnings.push(...trendWarnings(series, trend, masked, smoothing));
  const inRows = inTableOrder(series, trend);
  const kept = indicesWhere(table.length, (k) => isFlux ? inRows[k] > 0 : inRows[k] === inRows[k]);
  if (kept.length === 0) throw new AstroError("No stretch of data has enough points for a trend");
  if (kept.length < table.length) {
    const lost = counted(table.length - kept.length, "row");
    warnings.push(
      `Dropped ${lost} where there are too few points for a trend, or it is not positive`,
    );
  }
  const days = formatNumber(smoothing.window / dayIn(table, names.time), 3);
  notes.push(`Removed the trend of ${names.value} in a window of ${days} d`);
  const flat = isFlux ? dividedBy(series, trend, {}) : table.with([
    [names.value, inTableOrder(series, value.map((cell, k) => cell - trend[k]))],
  ]);
  const units = { trend: table.unit(names.value) };
  return flat.with({ trend: inRows }, { units }).take(kept, { notes, warnings });
}
