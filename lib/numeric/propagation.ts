// Errors to first order, with their correlations (JCGM 100:2008, section 5.2).
import { formatMeasurement } from "../base/format.ts";
import { unknownName } from "../base/errors.ts";
import { finiteOrNull, type JsonObject, type Result, type Value } from "../base/value.ts";
import { dot } from "./matrix.ts";

/**
 * What a number's error is made of: for each origin, such as a fit, how far the number moves with
 * each of that origin's independent causes of unit variance.
 */
export type Spread = ReadonlyMap<object, Float64Array>;

/** The standard error. */
export function errorOf(spread: Spread): number {
  return Math.sqrt([...spread.values()].reduce((total, moves) => total + dot(moves, moves), 0));
}

/** Derivatives are taken over this share of an input's error, where rounding allows. */
const STEP = 1e-4, LEAST_RELATIVE_STEP = 1e-9;
/** A function that bends by more than this share of the error, within the error, is far from linear. */
const MOST_BEND = 0.3;

/** The spread of `compute` at the inputs' values, and whether first order describes it. */
export function propagate(
  compute: (values: readonly number[]) => number,
  inputs: readonly { value: number; spread: Spread }[],
): { spread: Spread; isLinear: boolean } {
  const values = inputs.map(({ value }) => value), center = compute(values);
  const total = new Map<object, Float64Array>();
  let bend = 0;
  inputs.forEach(({ value, spread }, k) => {
    const error = errorOf(spread), at = (x: number): number => compute(values.with(k, x));
    if (error === 0) return;
    const step = Math.max(STEP * error, Math.min(error, LEAST_RELATIVE_STEP * Math.abs(value)));
    const low = value - step, high = value + step, slope = (at(high) - at(low)) / (high - low);
    bend = Math.max(bend, Math.abs((at(value + error) + at(value - error)) / 2 - center));
    for (const [origin, moves] of spread) {
      const before = total.get(origin);
      total.set(origin, moves.map((move, j) => slope * move + (before?.[j] ?? 0)));
    }
  });
  const rounding = 1e-14 * Math.abs(center);
  return { spread: total, isLinear: bend <= MOST_BEND * errorOf(total) + rounding };
}

/** A number with its standard error, as an expression gives it. */
export class Measurement implements Result {
  /** Always `measurement`. */
  readonly kind = "measurement";
  /** It has none. */
  readonly notes: readonly string[] = [];

  /** Makes a measurement. */
  constructor(
    /** The value. */
    readonly value: number,
    /** Its standard error; NaN if an input has none. */
    readonly error: number,
    /** The unit of both, or "". */
    readonly unit: string = "",
    /** Reasons to doubt the error. */
    readonly warnings: readonly string[] = [],
  ) {}

  /** `value` or `error`. */
  field(name: string): Value {
    if (name === "value" || name === "error") return this[name];
    throw unknownName("member", name, ["value", "error"]);
  }

  /** Both numbers, to the error's second figure. */
  toString(): string {
    const [value, error] = formatMeasurement(this.value, this.error);
    return `${value} ± ${error || this.error} ${this.unit}`.trim();
  }

  /** Both numbers in full. */
  toJSON(): JsonObject {
    const { kind, value, error, unit, warnings } = this;
    return {
      kind,
      value: finiteOrNull(value),
      error: finiteOrNull(error),
      unit: unit || undefined,
      warnings,
    };
  }
}
