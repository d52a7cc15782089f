import { AstroError, describeError } from "../base/errors.ts";
import { counted } from "../base/format.ts";
import type { Mathjs, MathUnit } from "../deps/mathjs.ts";
import { extent, finiteValues, mean, median, standardDeviation, sum } from "./statistics.ts";

/** A value inside an expression. */
export type Operand = number | boolean | string | MathUnit | Float64Array | readonly string[];

type Cell = number | string;

const MATH_NAMES = [
  ...["abs", "sqrt", "cbrt", "exp", "log10", "log2", "floor", "ceil", "sign", "hypot", "pow"],
  ...["sin", "cos", "tan", "asin", "acos", "atan", "atan2", "sinh", "cosh", "tanh", "min", "max"],
] as (keyof Math)[];

/** Functions of numbers, under their mathjs names. */
const NUMERIC: Record<string, (...x: number[]) => number> = {
  ...Object.fromEntries(MATH_NAMES.map((name) => [name, Math[name] as () => number])),
  add: (a, b) => a + b,
  subtract: (a, b) => a - b,
  multiply: (a, b) => a * b,
  divide: (a, b) => a / b,
  mod: (a, b) => a - b * Math.floor(a / b),
  unaryMinus: (a) => -a,
  unaryPlus: (a) => a,
  log: (x, base = Math.E) =>
    base === 10 ? Math.log10(x) : base === 2 ? Math.log2(x) : Math.log(x) / Math.log(base),
  round: (x, places = 0) => Math.sign(x) * Math.round(Math.abs(x) * 10 ** places) / 10 ** places,
};

/** Tests of numbers or of text. A missing number fails every comparison. */
const TESTS: Record<string, (...x: Cell[]) => boolean> = {
  equal: (a, b) => a === b,
  unequal: (a, b) => a < b || a > b,
  smaller: (a, b) => a < b,
  larger: (a, b) => a > b,
  smallerEq: (a, b) => a <= b,
  largerEq: (a, b) => a >= b,
  and: (a, b) => !!a && !!b,
  or: (a, b) => !!a || !!b,
  xor: (a, b) => !a !== !b,
  not: (a) => !a,
  isNaN: (a) => a === "" || Number.isNaN(a),
  isFinite: (a) => Number.isFinite(a),
  contains: (a, b) => String(a).includes(String(b)),
  startsWith: (a, b) => String(a).startsWith(String(b)),
  endsWith: (a, b) => String(a).endsWith(String(b)),
};

/** Functions that turn the finite values of a column into one number. */
const SUMMARIES: Record<string, (values: Float64Array) => number> = {
  mean,
  median,
  sum,
  std: standardDeviation,
  count: (values) => values.length,
  first: (values) => values[0] ?? NaN,
  last: (values) => values.at(-1) ?? NaN,
  min: (values) => values.length ? extent(values)[0] : NaN,
  max: (values) => values.length ? extent(values)[1] : NaN,
};

/** Applies a summary to a column: to the whole of it, or to each of its groups. */
export type Summarizer = (
  summary: (finite: Float64Array) => number,
  cells: Float64Array,
) => number | Float64Array;

const OF_WHOLE: Summarizer = (summary, cells) => summary(finiteValues(cells));

/** Every function and operator that an expression may use. */
export const FUNCTION_NAMES: ReadonlySet<string> = new Set(
  [NUMERIC, TESTS, SUMMARIES].flatMap(Object.keys).concat("if", "to"),
);

const OPERATORS =
  /^(add|subtract|multiply|divide|unary.*|(un)?equal|smaller.*|larger.*|and|x?or|not|to)$/;

/** Those that are written as calls, such as `sqrt(x)`. */
export const CALLABLE_NAMES: readonly string[] = [...FUNCTION_NAMES].filter((name) =>
  !OPERATORS.test(name)
).sort();

/** The least and most values, where a function's declared parameters do not tell. */
const ARITIES: Record<string, readonly [number, number]> = {
  if: [3, 3],
  to: [2, 2],
  log: [1, 2],
  round: [1, 2],
  min: [1, Infinity],
  max: [1, Infinity],
  hypot: [2, Infinity],
};

/** Refuses a call of one of `FUNCTION_NAMES` with too few or too many values. */
export function checkArity(name: string, count: number): void {
  const { length } = NUMERIC[name] ?? TESTS[name] ?? SUMMARIES[name] ?? [];
  const [least, most] = ARITIES[name] ?? [length, length];
  if (count >= least && count <= most) return;
  const wanted = most === Infinity
    ? `at least ${counted(least, "value")}`
    : `${least < most ? `${least} or ` : ""}${counted(most, "value")}`;
  throw new AstroError(`${name} takes ${wanted}: got ${count}`);
}

const isColumn = (x: Operand): x is Float64Array | readonly string[] =>
  typeof x === "object" && "length" in x;
/** Whether an operand is text, or a column of it. */
export const isText = (x: Operand): boolean => typeof x === "string" || Array.isArray(x);

function withUnits(name: string, operands: readonly Operand[], math: Mathjs): Operand {
  if (operands.some(isColumn)) {
    const unit = operands.find((x) => typeof x === "object" && !isColumn(x)) as MathUnit;
    throw new AstroError(
      `Cannot combine a column with the unit "${unit.formatUnits()}"`,
      "Columns hold plain numbers. If a column was meant, check its name",
    );
  }
  if (name === "if" && typeof operands[0] !== "object") return operands[operands[0] ? 1 : 2];
  try {
    // A unit's name has become one of that unit, but mathjs converts only to the name.
    const target = name === "to" && typeof operands[1] === "object"
      ? operands[1] as MathUnit
      : undefined;
    const isUnit = target && Math.abs(target.toNumber(target.formatUnits()) - 1) < 1e-14;
    const result = math.lookUp(name)(...isUnit ? [operands[0], target.formatUnits()] : operands);
    if (typeof result !== "object" || "formatUnits" in result!) return result as Operand;
    throw new Error("the result is not a real number");
  } catch (error) {
    // The complaints of mathjs about types list its own classes.
    const cause = error instanceof TypeError ? "the units do not allow it" : describeError(error);
    const verb = /^((un)?equal|smaller|larger)/.test(name)
      ? "compare"
      : ["add", "subtract"].includes(name)
      ? name
      : name === "to"
      ? "convert between"
      : `apply ${name} to`;
    throw new AstroError(`Cannot ${verb} ${operands.join(" and ")}: ${cause}`);
  }
}

function cellFunction(
  name: string,
  operands: readonly Operand[],
): (...x: Cell[]) => Cell | boolean {
  if (name === "if") return (condition, yes, no) => condition ? yes : no;
  const apply = (TESTS[name] ?? NUMERIC[name]) as ((...x: Cell[]) => Cell | boolean) | undefined;
  if (!apply) {
    throw new AstroError(`${name} needs ${name === "to" ? "a unit" : "one numeric column"}`);
  }
  if (operands.some(isText) && !(operands.every(isText) && (name in TESTS || name === "add"))) {
    throw new AstroError(
      `Cannot apply "${name}" to text${name in TESTS ? " and a number" : ""}`,
      name in TESTS
        ? 'To compare with text, put the number in quotes, as in id == "007"'
        : undefined,
    );
  }
  return apply;
}

/** Applies one of `FUNCTION_NAMES`, element by element where an operand is a column. */
export function applyFunction(
  name: string,
  operands: readonly Operand[],
  math: Mathjs,
  summarize = OF_WHOLE,
): Operand {
  if (operands.some((x) => typeof x === "object" && !isColumn(x))) {
    return withUnits(name, operands, math);
  }
  if (operands.length === 1 && operands[0] instanceof Float64Array && name in SUMMARIES) {
    return summarize(SUMMARIES[name], operands[0]);
  }
  if (name === "count" && Array.isArray(operands[0])) {
    return summarize(SUMMARIES.count, Float64Array.from(operands[0], (cell) => cell ? 1 : NaN));
  }
  const apply = cellFunction(name, operands);
  const values = operands.map((x) => typeof x === "boolean" ? Number(x) : x);
  const columns = operands.filter(isColumn);
  if (columns.length === 0) return apply(...values as Cell[]);
  const { length } = columns[0];
  if (columns.some((column) => column.length !== length)) {
    throw new AstroError("Cannot combine columns of different lengths");
  }
  const readers = values.map((x) => isColumn(x) ? (k: number) => x[k] : () => x as Cell);
  const [first, second] = readers;
  const cell = readers.length === 1
    ? (k: number) => apply(first(k))
    : readers.length === 2
    ? (k: number) => apply(first(k), second(k))
    : (k: number) => apply(...readers.map((read) => read(k)));
  if (!(name in TESTS) && operands.some(isText)) {
    return Array.from({ length }, (_, k) => String(cell(k)));
  }
  const result = new Float64Array(length);
  for (let k = 0; k < length; k++) result[k] = cell(k) as number;
  return result;
}
