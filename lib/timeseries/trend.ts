// A slow trend: polynomials fitted in a sliding window with Tukey's biweight, and blended.
import type { Control } from "../base/value.ts";
import { clamp, lowerBound } from "../numeric/arrays.ts";
import { cholesky, choleskySolve } from "../numeric/matrix.ts";
import { median } from "../numeric/statistics.ts";

/** Points in ascending time, with the inverses of their errors in any common unit. */
export interface Points {
  readonly time: Float64Array;
  readonly value: Float64Array;
  readonly precision: Float64Array;
  /** Each point's place in a series of which other selections are fitted too, and the fits so far. */
  readonly rows: Uint32Array;
  readonly fits?: KnownFits;
}

/** Local fits with the rows that they had, by the first of those. A mask changes few windows. */
export type KnownFits = Map<number, { readonly rows: Uint32Array; readonly local: Local }>;

/** Fits in one window's length. */
const KNOTS = 8;
/** Residuals beyond this many median absolute deviations (4.685 σ) have no weight. */
const CUTOFF = 4.685 * 1.4826;
/** Points that a polynomial needs for each of its coefficients. */
const POINTS_PER_TERM = 4;

/** Room for the points of a window from which its level and its scatter are judged. */
const SAMPLE = new Float64Array(201);

/** A polynomial in (time − origin) / unit. */
interface Local {
  readonly origin: number;
  readonly unit: number;
  readonly terms: Float64Array;
}

function valueAt({ origin, unit, terms }: Local, time: number): number {
  const x = (time - origin) / unit;
  return terms[0] + x * (terms[1] + x * terms[2]);
}

/** One step of reweighted least squares about `local`, in place. Tells whether to go on. */
function reweigh(points: Points, from: number, to: number, local: Local, size: number): boolean {
  const { time, value, precision } = points, { origin, unit, terms } = local;
  const sample = SAMPLE.subarray(0, to - from);
  for (let j = 0; j < sample.length; j++) {
    const k = from + Math.floor((j + 0.5) * (to - from) / sample.length);
    sample[j] = Math.abs(value[k] - valueAt(local, time[k])) * precision[k];
  }
  const limit = CUTOFF * median(sample), a = terms[0], b = terms[1], c = terms[2];
  const perUnit = 1 / unit, perLimit = 1 / limit;
  if (!(limit > 0)) return false;
  let s0 = 0, s1 = 0, s2 = 0, s3 = 0, s4 = 0, r0 = 0, r1 = 0, r2 = 0;
  for (let k = from; k < to; k++) {
    const x = (time[k] - origin) * perUnit, residual = value[k] - (a + x * (b + x * c));
    const u = residual * precision[k] * perLimit, root = (1 - u * u) * precision[k];
    if (root <= 0) continue;
    const w = root * root, wx = w * x, wxx = wx * x, wxxx = wxx * x;
    s0 += w, s1 += wx, s2 += wxx, s3 += wxxx, s4 += wxxx * x;
    r0 += w * residual, r1 += wx * residual, r2 += wxx * residual;
  }
  const moments = [s0, s1, s2, s3, s4];
  for (let n = size; n > 0; n--) {
    const normal = [];
    for (let i = 0; i < n; i++) for (let j = 0; j < n; j++) normal.push(moments[i + j]);
    const factor = cholesky(normal, n);
    if (!factor || factor[n * n - 1] ** 2 < 1e-9 * s0) continue;
    const change = choleskySolve(factor, [r0, r1, r2].slice(0, n));
    let largest = 0;
    for (let k = 0; k < n; k++) {
      terms[k] += change[k];
      largest = Math.max(largest, Math.abs(change[k]));
    }
    return largest * Math.sqrt(s0) > 0.02 * limit;
  }
  return false;
}

function areEqual(a: Uint32Array, b: Uint32Array): boolean {
  let k = 0;
  while (k < a.length && a[k] === b[k]) k++;
  return k === a.length && k === b.length;
}

/** The robust polynomial through the points of a window, of a degree that they can support. */
function localFit(points: Points, center: number, window: number, degree: number): Local {
  const { time, value } = points, first = time[0], last = time.at(-1)!;
  // At either end the window keeps its length and stops being centred.
  const start = Math.max(first, Math.min(center - window / 2, last - window));
  let from = lowerBound(time, start), to = lowerBound(time, start + window * (1 + 1e-9));
  while (to - from < Math.min(time.length, POINTS_PER_TERM)) {
    [from, to] = [Math.max(0, from - 1), Math.min(time.length, to + 1)];
  }
  const rows = points.rows.subarray(from, to), known = points.fits?.get(rows[0]);
  if (known && areEqual(known.rows, rows)) return known.local;
  const span = time[to - 1] - time[from];
  const local = { origin: time[from] + span / 2, unit: span / 2 || 1, terms: new Float64Array(3) };
  const sample = SAMPLE.subarray(0, to - from);
  for (let j = 0; j < sample.length; j++) {
    sample[j] = value[from + Math.floor((j + 0.5) * (to - from) / sample.length)];
  }
  local.terms[0] = median(sample);
  const most = 1 + Math.min(degree, span < window / 2 ? 1 : 2);
  const size = clamp(Math.floor((to - from) / POINTS_PER_TERM), 1, most);
  for (let step = 0; step < 20 && reweigh(points, from, to, local, size); step++);
  points.fits?.set(rows[0], { rows, local });
  return local;
}

/** The trend of `points` at the ascending times `at`. */
export function robustTrend(
  points: Points,
  at: Float64Array,
  window: number,
  degree: number,
  { signal }: Control,
): Float64Array {
  const spacing = window / KNOTS, trend = new Float64Array(at.length);
  const fitAt = (knot: number): Local => localFit(points, at[0] + knot * spacing, window, degree);
  let knot = 0, left = fitAt(0), right = fitAt(1);
  for (let k = 0; k < at.length; k++) {
    const place = (at[k] - at[0]) / spacing, below = Math.floor(place);
    if (below !== knot) {
      signal?.throwIfAborted();
      [left, right, knot] = [below === knot + 1 ? right : fitAt(below), fitAt(below + 1), below];
    }
    const low = valueAt(left, at[k]);
    trend[k] = low + (place - knot) * (valueAt(right, at[k]) - low);
  }
  return trend;
}
