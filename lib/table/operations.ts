// The operations that serve any table.
import { AstroError, unknownName } from "../base/errors.ts";
import { indicesWhere } from "../numeric/arrays.ts";
import { Expression, isQuantity, type Operand, type Scope } from "../numeric/expression.ts";
import type { Summarizer } from "../numeric/expression_functions.ts";
import { extent, finiteValues, mean, median, standardDeviation } from "../numeric/statistics.ts";
import { type Column, Table } from "./table.ts";

/** The value of an expression in each row. Names that are no columns are looked up in `outer`. */
export function evaluateOver(
  table: Table,
  expression: Expression,
  outer?: Scope,
  summarize?: Summarizer,
): Column {
  const names = (): string[] => [...table.names, ...Object.keys(table.aliases)];
  const get = (name: string): Operand | undefined => {
    if (!table.has(name)) return outer?.get(name);
    // A column of numbers with a slip in it must not be compared as text.
    const isSlipped = table.find(name)! in ((table.meta.slips ?? {}) as object);
    return isSlipped ? table.numbers(name) : table.column(name);
  };
  // A mistyped column may be the name of a unit, such as `t` or `mag`.
  const stray = expression.symbols().find((name) =>
    get(name) === undefined && !/^(pi|e|inf|nan)$/.test(name)
  );
  let result: Operand;
  try {
    result = expression.evaluate({ get, names }, summarize);
  } catch (error) {
    throw stray && error instanceof AstroError ? unknownName("column", stray, names()) : error;
  }
  if (isQuantity(result)) throw unknownName("column", stray ?? expression.source, names());
  if (typeof result === "string") return Array<string>(table.length).fill(result);
  if (typeof result !== "object") return new Float64Array(table.length).fill(Number(result));
  if (result.length === table.length) return result;
  throw new AstroError(`${expression.source} has ${result.length} values for ${table.length} rows`);
}

/** The rows in which a column of truth values is true: neither 0 nor missing. */
export function rowsWhere(table: Table, truths: Column): Table {
  if (!(truths instanceof Float64Array)) {
    throw new AstroError(
      "The condition gives text, not true or false",
      'Compare it, as in name == "x"',
    );
  }
  return table.take(indicesWhere(table.length, (row) => Boolean(truths[row])));
}

/** The rows that meet a condition, such as `AIRMASS < 2 and flux > 0`. */
export async function filterRows(table: Table, condition: string): Promise<Table> {
  return rowsWhere(table, evaluateOver(table, await Expression.parse(condition)));
}

/** The table with a column added or replaced. It has only the unit given. */
export function withColumn(table: Table, name: string, cells: Column, unit = ""): Table {
  const { [name]: _, ...slips } = (table.meta.slips ?? {}) as Record<string, string>;
  return table.with([[name, cells]], {
    units: { [name]: unit },
    meta: table.meta.slips ? { slips } : {},
  });
}

/** The table with a column added or replaced by the value of an expression, such as `flux / median(flux)`. */
export async function deriveColumn(
  table: Table,
  name: string,
  expression: string,
  unit = "",
): Promise<Table> {
  return withColumn(table, name, evaluateOver(table, await Expression.parse(expression)), unit);
}

/** The given columns, in that order. A column asked for by its role takes that name. */
export function selectColumns(table: Table, columns: readonly (string | number)[]): Table {
  const pairs = columns.map((key): [string, string] => {
    const name = table.resolve(key);
    return [Object.hasOwn(table.aliases, key) ? String(key) : name, name];
  });
  return table.rebuilt(pairs.map(([shown, name]) => [shown, table.column(name)] as const), {
    units: Object.fromEntries(pairs.map(([shown, name]) => [shown, table.unit(name)])),
    aliases: Object.fromEntries(
      pairs.filter(([a, b]) => a !== b).map(([shown, name]) => [name, shown]),
    ),
  });
}

/** The rows in order of the given columns. Ties keep their order, and missing values come last. */
export function sortRows(
  table: Table,
  columns: readonly (string | number)[],
  descending = false,
): Table {
  const keys = columns.map((key) => table.column(key)), sign = descending ? -1 : 1;
  const isMissing = (cell: number | string): number => Number(cell === "" || cell !== cell);
  return table.take(
    indicesWhere(table.length, () => true).sort((a, b) => {
      for (const cells of keys) {
        const x = cells[a], y = cells[b];
        const order = isMissing(x) - isMissing(y) || (x < y ? -sign : x > y ? sign : 0);
        if (order) return order;
      }
      return a - b;
    }),
  );
}

/** The first `count` rows. */
export function firstRows(table: Table, count: number): Table {
  return table.take(indicesWhere(Math.max(0, Math.min(count, table.length)), () => true));
}

/** A row for each column of numbers: count, mean, sample deviation, least, median and greatest. */
export function columnStatistics(table: Table, columns?: readonly (string | number)[]): Table {
  const names = columns?.map((key) => table.resolve(key)) ??
    table.names.filter((name) => table.column(name) instanceof Float64Array);
  const samples = names.map((name) => finiteValues(table.numbers(name)));
  const each = (measure: (values: Float64Array) => number): number[] =>
    samples.map((values) => values.length > 0 ? measure(values) : NaN);
  return new Table({
    column: names,
    count: samples.map((values) => values.length),
    missing: samples.map((values) => table.length - values.length),
    mean: each(mean),
    sd: each(standardDeviation),
    min: each((values) => extent(values)[0]),
    median: each(median),
    max: each((values) => extent(values)[1]),
    unit: names.map((name) => table.unit(name)),
  }, { warnings: table.warnings });
}
