// The usual ways of writing upper and lower limits in a table.
import { AstroError } from "../../base/errors.ts";
import { counted, formatNumber } from "../../base/format.ts";
import { parseNumber } from "../../io/text/numbers.ts";
import { median } from "../../numeric/statistics.ts";
import { slipWarning } from "../../table/table.ts";
import { Table } from "../../table/table.ts";
import type { Observations } from "../model/definition.ts";
import { measuredRows } from "../noise/limits.ts";
import { onRows } from "./rows.ts";

/** The values of `Observations.limits`. */
const UPPER = -1, LOWER = 1;

const SIGNED = /^([<≤≲>≥≳])=? ?(.+)$/;
const UPPER_WORD = /^([<≤≲]=?|u|ul|up|upper([ _-]?lim(it)?)?|uplim|non-?det(ection)?)$/i;
const LOWER_WORD = /^([>≥≳]=?|l|ll|lo|lower([ _-]?lim(it)?)?|lo(w)?lim|sat(urated)?)$/i;
const YES = /^(\+?1(\.0*)?|t|true|y|yes)$/i, MINUS_ONE = /^-1(\.0*)?$/;
const NO = /^(|0(\.0*)?|f|false|n|no|none|nan|null|=|-+|det(ect(ed|ion))?|measured)$/i;
/** Names of flag columns: of either side, of lower limits, and of upper limits or flags of any sort. */
const LIMIT_COLUMN =
  /^(is_?)?(lim(it)?s?(_?(flag|type))?|ul|up(per)?_?lim(it)?s?|non_?det(ection)?)$/i;
const LOWER_COLUMN = /^(is_?)?(ll|lo(w|wer)?_?lim(it)?s?)$/i;
const FLAG_COLUMN = /^(flags?|sign|type)$/i;
/** What surveys write for the error of a non-detection. */
const NO_ERROR = /^(9+\.9+|99+)$/;

/** The side and the value of a cell such as `<13.2`. */
function signedCell(cell: string): [side: number, value: number] | undefined {
  const [, sign, rest] = SIGNED.exec(cell.trim()) ?? [], value = rest && parseNumber(rest);
  return typeof value === "number" ? [UPPER_WORD.test(sign) ? UPPER : LOWER, value] : undefined;
}

/** The table with each column of numbers and limits as numbers, and the limits in `NAME_limit`. */
export function withLimitsApart(table: Table): Table {
  for (const [name, cells] of table.entries()) {
    if (cells instanceof Float64Array || table.has(`${name}_limit`)) continue;
    if (name.endsWith("_limit") || !cells.some((cell) => SIGNED.test(cell))) continue;
    const values = cells.map((cell) => signedCell(cell) ? NaN : parseNumber(cell));
    if (values.includes(undefined)) continue;
    const { [name]: slip, ...slips } = table.meta.slips as Record<string, string> ?? {};
    const { units, aliases, meta, subject, notes, warnings } = table;
    table = new Table([
      ...table.entries(),
      [name, Float64Array.from(values as number[])],
      [`${name}_limit`, cells.map((cell) => signedCell(cell) ? cell : "")],
    ], {
      ...{ units, aliases, subject, notes },
      meta: { ...meta, slips },
      warnings: warnings.filter((warning) => warning !== slipWarning(meta.source, name, slip)),
    });
  }
  return table;
}

/** The side that a flag states, where `yes` is that of 1 or `true`; undefined if it is no such flag. */
function sideOfFlag(cell: string, yes?: number): number | undefined {
  if (NO.test(cell)) return 0;
  // In a column of flags of any sort, a letter may mean anything.
  if (yes === undefined && /^[a-z]{1,2}$/i.test(cell)) return undefined;
  if (UPPER_WORD.test(cell)) return UPPER;
  if (LOWER_WORD.test(cell)) return LOWER;
  if (yes === undefined) return undefined;
  return YES.test(cell) ? yes : MINUS_ONE.test(cell) ? -yes : undefined;
}

/** A column's values with its limits among them, and the side of each row as `Observations.limits` has it. */
export interface Limited {
  readonly values: Float64Array;
  /** Undefined if no row is a limit. */
  readonly limits?: Float64Array;
}

/**
 * Reads a column with its limits: `<13.2` in the column itself or in `NAME_limit`, or a column of flags.
 * In one named `limit`, 1 is an upper limit and −1 a lower one, as in the NASA Exoplanet Archive.
 */
export function readLimits(whole: Table, name: string): Limited {
  const table = withLimitsApart(whole), plain = table.numbers(name);
  const titles = [name, ...Object.keys(table.aliases).filter((old) => table.aliases[old] === name)]
    .flatMap((own) => [`${own}_limit`, `${own}_lim`, `${own}lim`, `l_${own}`]);
  let values = plain, limits: Float64Array | undefined;
  for (const column of table.names) {
    const isOwn = titles.some((title) => title.toLowerCase() === column.toLowerCase());
    const isNamed = isOwn || LIMIT_COLUMN.test(column);
    const yes = LOWER_COLUMN.test(column) ? LOWER : isNamed ? UPPER : undefined;
    const isText = !(table.column(column) instanceof Float64Array);
    if (yes === undefined && !(isText && FLAG_COLUMN.test(column))) continue;
    const cells = table.texts(column).map((cell) => cell.trim());
    const signed = cells.map((cell) => isOwn ? signedCell(cell) : undefined);
    const sides = cells.map((cell, row) => signed[row]?.[0] ?? sideOfFlag(cell, yes));
    // A column of other numbers holds depths, such as limiting magnitudes, and no flags.
    if (!isText && sides.includes(undefined)) continue;
    const strange = cells.find((cell, row) => sides[row] === undefined && !/\d/.test(cell));
    if (isNamed && strange !== undefined) {
      throw new AstroError(
        `Cannot tell what limit "${strange}" stands for in column ${column}`,
        "Write upper or <, lower or >, and nothing for a measurement",
      );
    }
    sides.forEach((side, row) => {
      if (!side) return;
      (limits ??= new Float64Array(table.length))[row] = side;
      if (signed[row]) (values = values === plain ? plain.slice() : values)[row] = signed[row][1];
    });
  }
  return { values, limits };
}

/**
 * The sides of limits on magnitudes. Observers write a non-detection as `<13.2`, `>13.2` or `upper`,
 * so limits that are all of one side are taken to mean fainter.
 */
export function magnitudeSides(limits: Float64Array, notes: string[]): Float64Array {
  if (limits.includes(UPPER) && limits.includes(LOWER)) {
    notes.push(
      "The limits are of both sides, so an upper one was taken to mean a smaller magnitude",
    );
    return limits;
  }
  notes.push("Each limit was taken to mean that the star was fainter");
  return limits.map(Math.abs);
}

/** The errors, where a limit that has none takes the usual one of the measurements. */
export function withLimitErrors(
  { values, limits }: Required<Limited>,
  error: Float64Array,
  isRelative: boolean,
  notes: string[],
): Float64Array {
  const size = (row: number): number => isRelative ? Math.abs(values[row]) : 1;
  const isStated = (sigma: number): boolean => sigma > 0 && sigma < Infinity;
  const lacks = (row: number): boolean =>
    limits[row] !== 0 && (!isStated(error[row]) || NO_ERROR.test(`${error[row]}`));
  const stated = error.map((sigma, row) => limits[row] ? NaN : sigma / size(row)).filter(isStated);
  const usual = median(stated), count = error.filter((_, row) => lacks(row)).length;
  if (count === 0 || stated.length === 0) return error;
  const shown = isRelative ? `${formatNumber(100 * usual, 2)}%` : formatNumber(usual, 2);
  notes.push(`${counted(count, "limit")} with no error took the measurements' median, ${shown}`);
  return error.map((sigma, row) => lacks(row) ? usual * size(row) : sigma);
}

/** The error for data that hold no measurement. */
export function onlyLimits(source = "the table"): AstroError {
  return new AstroError(
    `Every usable row of ${source} is a limit, and limits alone have no best fit`,
    "A fit needs at least one measurement",
  );
}

/** The data with a note that counts their limits; or without those, and a warning, if `isFitted` is false. */
export function withLimitsTold(data: Observations, isFitted: boolean): Observations {
  const { limits, source, notes, warnings } = data;
  if (!limits?.some(Boolean)) return limits ? { ...data, limits: undefined } : data;
  const measured = measuredRows(data);
  if (measured.length === 0) throw onlyLimits(source);
  const counts = ([[UPPER, "upper limit"], [LOWER, "lower limit"]] as const)
    .map(([side, word]) => [limits.filter((each) => each === side).length, word] as const)
    .flatMap(([count, word]) => count > 0 ? counted(count, word) : []).join(" and ");
  if (isFitted) return { ...data, notes: [...notes, `The fit includes ${counts}`] };
  const warning = `Left out ${counts} of ${source ?? "the table"}`;
  return { ...onRows(data, measured), limits: undefined, warnings: [...warnings, warning] };
}
