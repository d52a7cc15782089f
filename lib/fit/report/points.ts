// A data set's points as a figure shows them: with the baseline and the correlated noise taken out.
import { concatenate, indicesWhere, interpolateLinear, take } from "../../numeric/arrays.ts";
import type { Likelihood } from "../likelihood.ts";
import type { Values } from "../model/definition.ts";

/** Points, in the units of the curve. */
export interface Points {
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly residual: Float64Array;
  readonly error: Float64Array;
  /** −1 for an upper limit, 1 for a lower one, and 0 for a measurement. */
  readonly limit: Float64Array;
}

const COLUMNS = ["x", "y", "residual", "error", "limit"] as const;

/** The points of a set that were fitted and those that were set aside. */
export function pointsOf(
  likelihood: Likelihood,
  values: Values,
): { fitted: Points; aside: Points } {
  const { curve, data, localize } = likelihood.set, shape = likelihood.curve(values);
  const baseline = likelihood.baseline(values), process = likelihood.process(values);
  const level = curve.relative ? baseline : baseline.map(() => 1);
  // All that the fit predicts besides the curve, as a term.
  const offset = baseline.map((each, k) => (curve.relative ? 0 : each) + (process?.[k] ?? 0));
  const y = data.y.map((value, k) => (value - offset[k]) / level[k]);
  const error = likelihood.variances(values).map((variance, k) =>
    Math.sqrt(variance) / Math.abs(level[k])
  );
  const { x, y: measured } = data.aside ?? { x: new Float64Array(), y: new Float64Array() };
  const at = (cells: Float64Array, place: number): number =>
    interpolateLinear(data.x, cells, place);
  const left = measured.map((value, k) => (value - at(offset, x[k])) / at(level, x[k]));
  const expected = x.length > 0 ? curve.evaluate(x, localize(values)) : x;
  return {
    fitted: {
      x: data.x,
      y,
      residual: y.map((value, k) => value - shape[k]),
      error,
      limit: data.limits ?? new Float64Array(y.length),
    },
    aside: {
      x,
      y: left,
      residual: left.map((value, k) => value - expected[k]),
      error: x.map(() => NaN),
      limit: new Float64Array(x.length),
    },
  };
}

/** The points of several sets at their places in a view, without those outside its range. */
export function placed(
  parts: readonly Points[],
  placeOf: (x: number) => number,
  [low, high]: readonly [number, number],
): Points {
  const [x, y, residual, error, limit] = COLUMNS.map((name) =>
    concatenate(parts.map((part) => part[name]))
  );
  const places = x.map(placeOf),
    rows = indicesWhere(x.length, (k) => places[k] >= low && places[k] <= high);
  return {
    x: take(places, rows),
    y: take(y, rows),
    residual: take(residual, rows),
    error: take(error, rows),
    limit: take(limit, rows),
  };
}
