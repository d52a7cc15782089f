// What an argument stands for once its variables and expressions have been worked out.
import { AstroError } from "../../lib/base/errors.ts";
import { isResult, type Result, type Value } from "../../lib/base/value.ts";
import { steppedRange } from "../../lib/numeric/arrays.ts";
import { errorOf, Measurement, type Spread } from "../../lib/numeric/propagation.ts";
import { convertUnit } from "../../lib/numeric/units.ts";

/** What is known of the error of a number that came from a fit or from an expression. */
interface Carried {
  /** The fit or posterior, and the quantity's name in it. */
  readonly member?: readonly [Result, string];
  readonly spread?: Spread;
  /** Whether first order describes the error. */
  readonly isLinear?: boolean;
}

/** An argument's value. `raw` is the text as typed: a file may be called `2024`. */
export type Datum =
  & { readonly raw: string }
  & (
    | { readonly type: "number"; readonly value: number; readonly unit: string } & Carried
    | { readonly type: "boolean"; readonly value: boolean }
    | { readonly type: "text"; readonly value: string }
    | { readonly type: "range"; readonly from: Datum; readonly to: Datum; readonly step?: Datum }
    | { readonly type: "uncertain"; readonly value: Datum; readonly error: Datum } & Carried
    | { readonly type: "list"; readonly items: readonly Datum[] }
    | { readonly type: "array"; readonly value: Float64Array }
    | { readonly type: "result"; readonly value: Result }
  );

/** The error for a datum of the wrong sort; `expected` completes "Expected …". */
export function mismatch(expected: string, datum: Datum): AstroError {
  const got = datum.type === "result" ? `a ${datum.value.kind}` : `"${datum.raw.slice(0, 60)}"`;
  const hasComma = /^-?\d+,\d+$/.test(datum.raw);
  return new AstroError(
    `Expected ${expected}, got ${got}`,
    hasComma ? "The decimal mark is a point" : undefined,
  );
}

/** A datum for a value that a pipeline produced. */
export function datumOf(value: Value): Datum {
  if (value instanceof Measurement) return measuredDatum(value.value, value.error, value.unit);
  if (isResult(value)) return { type: "result", value, raw: value.kind };
  if (value instanceof Float64Array) {
    return { type: "array", value, raw: `${value.length} numbers` };
  }
  if (typeof value === "number") return { type: "number", value, unit: "", raw: String(value) };
  if (typeof value === "boolean") return { type: "boolean", value, raw: String(value) };
  if (typeof value === "string") return { type: "text", value, raw: value };
  return { type: "list", items: value.map(datumOf), raw: `${value.length} values` };
}

/** A datum for a value with its error. */
export function measuredDatum(
  value: number,
  error: number,
  unit: string,
): Datum & { type: "uncertain" } {
  const part = (x: number): Datum => ({
    type: "number",
    value: x,
    unit,
    raw: `${x} ${unit}`.trim(),
  });
  // Derivatives by differences are good to about this many figures.
  const rounded = Number(error.toPrecision(7));
  return {
    type: "uncertain",
    value: part(value),
    error: part(rounded),
    raw: `${value}+-${rounded}${unit}`,
  };
}

/** The value and error of a number that an expression gave, if it has an error. */
export function measurementOf(datum: Datum): Measurement | undefined {
  if ((datum.type !== "number" && datum.type !== "uncertain") || !datum.spread) return undefined;
  const { value } = datum.type === "number" ? datum : datum.value as Datum & { type: "number" };
  const error = Number(errorOf(datum.spread).toPrecision(7)), warnings: string[] = [];
  if (Number.isNaN(error)) {
    warnings.push(
      "The error is not known: an input has none, or lies at the edge of a function's range",
    );
  } else if (!datum.isLinear) {
    warnings.push(
      "The expression is far from linear within the errors, so its error is only a rough guide",
    );
  }
  return new Measurement(value, error, unitOf(datum), warnings);
}

/** The value that a datum is in the pipe. A number with a unit, or an open range, is its text. */
export async function valueOf(datum: Datum): Promise<Value> {
  if (datum.type === "list") return await Promise.all(datum.items.map(valueOf));
  if (datum.type === "range") return datum.step ? await toNumbers(datum, unitOf(datum)) : datum.raw;
  if (datum.type === "uncertain" && datum.spread) return measurementOf(datum)!;
  if (datum.type === "uncertain" || (datum.type === "number" && datum.unit)) return datum.raw;
  return datum.value;
}

/** The unit written on a number, or the last one written in a range or a measurement. */
export function unitOf(datum: Datum): string {
  if (datum.type === "range") return unitOf(datum.to) || unitOf(datum.from);
  if (datum.type === "uncertain") return unitOf(datum.error) || unitOf(datum.value);
  return datum.type === "number" ? datum.unit : "";
}

/** A number in `unit`. A bare one is taken to be in `bareUnit`, or else in `unit` already. */
export async function toNumber(datum: Datum, unit = "", bareUnit = ""): Promise<number> {
  if (datum.type === "array" && datum.value.length === 1) return datum.value[0];
  if (datum.type !== "number") throw mismatch("a number", datum);
  const written = datum.unit || bareUnit;
  return written ? await convertUnit(datum.value, written, unit) : datum.value;
}

/** The ends of `low..high` or `[low,high]` in `unit`. One unit serves both: `1.1..1.7um`. */
export async function toInterval(datum: Datum, unit = ""): Promise<[number, number]> {
  const ends = datum.type === "range" && !datum.step
    ? [datum.from, datum.to]
    : datum.type === "list" && datum.items.length === 2
    ? datum.items
    : undefined;
  if (!ends) throw mismatch("a range such as 80..90", datum);
  return [
    await toNumber(ends[0], unit, unitOf(datum)),
    await toNumber(ends[1], unit, unitOf(datum)),
  ];
}

/** The two parts of `0.4+-0.1` in `unit`. */
export async function toMeasurement(
  datum: Datum,
  unit = "",
): Promise<{ value: number; error: number }> {
  if (datum.type !== "uncertain") throw mismatch("a value with its error, such as 0.4+-0.1", datum);
  return {
    value: await toNumber(datum.value, unit, unitOf(datum)),
    error: await toNumber(datum.error, unit, unitOf(datum)),
  };
}

/** The numbers of a list, a stepped range, a column or a lone number, in `unit`. */
export async function toNumbers(datum: Datum, unit = ""): Promise<Float64Array> {
  if (datum.type === "array") return datum.value;
  if (datum.type === "number") return Float64Array.of(await toNumber(datum, unit));
  if (datum.type === "range") {
    if (!datum.step) {
      throw new AstroError(`The range ${datum.raw} needs a step`, `Write ${datum.raw}:STEP`);
    }
    const [from, to] = await toInterval({ ...datum, step: undefined }, unit);
    return steppedRange(from, to, await toNumber(datum.step, unit, unitOf(datum)));
  }
  if (datum.type !== "list") throw mismatch("numbers, such as [1,2,3] or 0..1:0.1", datum);
  const parts: Iterable<number>[] = [];
  for (const item of datum.items) {
    parts.push(item.type === "number" && !item.unit ? [item.value] : await toNumbers(item, unit));
  }
  return Float64Array.from(parts.flatMap((part) => [...part]));
}

/** A word, a path or a quoted string. */
export function toText(datum: Datum, expected = "text"): string {
  if (datum.type === "text") return datum.value;
  if (["list", "array", "result"].includes(datum.type)) throw mismatch(expected, datum);
  return datum.raw;
}

/** The words of a list, or of `a,b,c`, or one word. */
export function toTexts(datum: Datum): string[] {
  if (datum.type === "list") return datum.items.flatMap(toTexts);
  const isBare = datum.type === "text" && datum.raw === datum.value;
  return isBare ? datum.value.split(",").filter(Boolean) : [toText(datum)];
}
