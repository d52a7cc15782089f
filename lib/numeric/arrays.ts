import { AstroError } from "../base/errors.ts";
import { checkLimit, LIMITS } from "../base/limits.ts";

/** `count` evenly spaced values, both ends included. */
export function linspace(from: number, to: number, count: number): Float64Array {
  const values = new Float64Array(count);
  for (let k = 0; k < count; k++) values[k] = from + (to - from) * k / Math.max(1, count - 1);
  if (count > 1) values[count - 1] = to;
  return values;
}

/** The least power of ten that makes whole numbers of all the values, if a small one does. */
function decimalScale(values: readonly number[]): number | undefined {
  for (let scale = 1; scale <= 1e15; scale *= 10) {
    const isExact = (value: number): boolean =>
      Math.abs(value * scale) < 2 ** 52 && Math.round(value * scale) / scale === value;
    if (values.every(isExact)) return scale;
  }
}

/** Values from `from` to `to` inclusive. Decimal steps give the decimals as typed: 0.3, not 0.1 × 3. */
export function steppedRange(from: number, to: number, step: number): Float64Array {
  const scale = decimalScale([from, to, step]);
  const [first, last, stride] = [from, to, step].map((x) => scale ? Math.round(x * scale) : x);
  const rounding = scale ? 0 : 1e-9 + 2 * Number.EPSILON * Math.abs(to / step);
  const steps = (last - first) / stride;
  if (!(steps >= 0) || step === 0 || !Number.isFinite(step)) {
    throw new AstroError(`Cannot go from ${from} to ${to} in steps of ${step}`);
  }
  const count = Math.floor(steps + rounding) + 1;
  checkLimit(count, LIMITS.rangeLength, "values in the range");
  const values = new Float64Array(count);
  for (let k = 0; k < count; k++) values[k] = (first + k * stride) / (scale ?? 1);
  return values;
}

/** The indices below `count` that pass the test. */
export function indicesWhere(count: number, test: (index: number) => boolean): Uint32Array {
  const indices = new Uint32Array(count);
  let kept = 0;
  for (let k = 0; k < count; k++) if (test(k)) indices[kept++] = k;
  return indices.subarray(0, kept);
}

/** The values at the given indices. */
export function take(values: ArrayLike<number>, indices: ArrayLike<number>): Float64Array {
  const taken = new Float64Array(indices.length);
  for (let k = 0; k < taken.length; k++) taken[k] = values[indices[k]];
  return taken;
}

/** Sorts `indices` in place by `keys`, ascending and stably, and returns them. */
export function sortIndices(indices: Uint32Array, keys: ArrayLike<number>): Uint32Array {
  for (let k = 1; k < indices.length; k++) {
    if (keys[indices[k]] < keys[indices[k - 1]]) {
      return indices.sort((a, b) => keys[a] - keys[b] || a - b);
    }
  }
  return indices;
}

/** The first index of an ascending array whose value is not below `value`. */
export function lowerBound(sorted: ArrayLike<number>, value: number): number {
  let low = 0, high = sorted.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Linear interpolation in an ascending table, constant beyond its ends. */
export function interpolateLinear(xs: ArrayLike<number>, ys: ArrayLike<number>, x: number): number {
  const k = lowerBound(xs, x);
  if (k === 0) return ys[0];
  if (k === xs.length) return ys[k - 1];
  return ys[k - 1] + (ys[k] - ys[k - 1]) * (x - xs[k - 1]) / (xs[k] - xs[k - 1]);
}

/** The value held between two limits. */
export function clamp(value: number, low: number, high: number): number {
  return value < low ? low : value > high ? high : value;
}

/** The value of c₀ + c₁x + c₂x² + …. */
export function polynomial(coefficients: readonly number[], x: number): number {
  return coefficients.reduceRight((sum, coefficient) => sum * x + coefficient, 0);
}

/** The different finite values, ascending. */
export function distinct(values: Iterable<number>): Float64Array {
  const found = new Set<number>(),
    all = values instanceof Float64Array ? values : Float64Array.from(values);
  // Columns of a grid are mostly runs of one value, and a comparison costs less than a look-up.
  for (let k = 0; k < all.length; k++) if (k === 0 || all[k] !== all[k - 1]) found.add(all[k]);
  return Float64Array.from(found).filter(Number.isFinite).sort();
}

/** Arrays end to end. A single one is handed back, not copied. */
export function concatenate(parts: readonly Float64Array[]): Float64Array {
  if (parts.length === 1) return parts[0];
  const all = new Float64Array(parts.reduce((length, part) => length + part.length, 0));
  parts.reduce((at, part) => (all.set(part, at), at + part.length), 0);
  return all;
}

/** The greatest common divisor of whole numbers; 0 if all are 0. */
export function commonDivisor(first: number, second: number): number {
  return second === 0 ? Math.abs(first) : commonDivisor(second, first % second);
}
