// The columns and usable rows of a table, as every light-curve tool takes them.
import { AstroError } from "../base/errors.ts";
import { counted } from "../base/format.ts";
import { mergeMessages } from "../base/value.ts";
import { indicesWhere, sortIndices, take } from "../numeric/arrays.ts";
import { matchErrors } from "../numeric/error_units.ts";
import { convertCommonUnit } from "../numeric/units.ts";
import {
  candidatesFor,
  columnsByPosition,
  errorColumnOf,
  findRoles,
  MEASUREMENTS,
} from "../table/roles.ts";
import { declinesErrors } from "../table/assign.ts";
import type { Table } from "../table/table.ts";

/** The columns of a time series, by name or by number from 1. Those left out are recognised. */
export interface SeriesColumns {
  /** The time. */
  readonly time?: string | number;
  /** The measurement: a flux, a magnitude or a velocity. */
  readonly flux?: string | number;
  /** Its standard error, or `none`. */
  readonly error?: string | number;
}

/** The true names of a series' columns, and what sort of measurement it has. */
export interface SeriesNames {
  readonly time: string;
  readonly value: string;
  readonly error?: string;
  readonly role: typeof MEASUREMENTS[number];
}

/** The usable rows of a table. The arrays are in ascending time; `table` keeps the rows' order. */
export interface Series {
  readonly table: Table;
  readonly names: SeriesNames;
  /** The row of `table` that each element of the arrays comes from. */
  readonly rows: Uint32Array;
  readonly time: Float64Array;
  readonly value: Float64Array;
  readonly error?: Float64Array;
}

/** Magnitudes in one e-fold of flux. */
export const MAGNITUDES_PER_EFOLD = 2.5 / Math.LN10;

/** Finds the columns: as chosen, by their names, or else by position. */
function seriesNames(table: Table, columns: SeriesColumns): SeriesNames {
  const roles = findRoles(table), usual = MEASUREMENTS.map((role) => roles[role]).find(Boolean);
  const chosen = (key?: string | number): string | undefined =>
    key === undefined ? undefined : table.resolve(key);
  let time = chosen(columns.time) ?? roles.time, value = chosen(columns.flux) ?? usual;
  const placed = time && value ? [] : columnsByPosition(table);
  time ??= placed.find((name) => name !== value);
  value ??= placed.find((name) => name !== time);
  if (time === undefined || value === undefined) {
    throw new AstroError(
      `Cannot find a time and a measurement among the columns ${table.names.join(", ")}`,
      "Name them with time= and flux=",
    );
  }
  const found = (value === usual ? roles.error : errorColumnOf(table, value)) ??
    (value === placed[1] && usual === undefined ? placed[2] : undefined);
  const error = declinesErrors(table, columns) ? undefined : chosen(columns.error) ?? found;
  const alone = table.rebuilt([[value, table.column(value)]]);
  const role = /^m?mag/.test(table.unit(value))
    ? "magnitude"
    : MEASUREMENTS.find((role) => roles[role] === value) ??
      MEASUREMENTS.find((role) => candidatesFor(alone, role).length > 0) ?? "flux";
  return { time, value, error, role };
}

/** The aliases that make later stages take the same measurement. An empty name removes an alias. */
export function aliasesOf({ value, error = "", role }: SeriesNames): Record<string, string> {
  const before = MEASUREMENTS.slice(0, MEASUREMENTS.indexOf(role)).map((other) => [other, ""]);
  return { ...Object.fromEntries(before), [role]: value, error };
}

/** The rows that have a time, a measurement and a positive error. The others are counted. */
export function seriesOf(source: Table, columns: SeriesColumns): Series {
  let names = seriesNames(source, columns);
  const time = source.numbers(names.time), value = source.numbers(names.value);
  let error = names.error === undefined ? undefined : source.numbers(names.error);
  const notes: string[] = [], warnings: string[] = [];
  const isSound = (sigma: number): boolean => sigma > 0 && sigma < Infinity;
  if (error?.length && !error.some(isSound)) {
    warnings.push(`Column ${names.error} has no positive error, so all rows weigh the same`);
    [error, names] = [undefined, { ...names, error: undefined }];
  }
  const kept = indicesWhere(
    source.length,
    (k) => Number.isFinite(time[k] + value[k]) && (!error || isSound(error[k])),
  );
  const needed = `${names.time} and ${names.value}` +
    (error ? `, and a positive ${names.error}` : "");
  if (kept.length === 0) throw new AstroError(`No row has a finite ${needed}`);
  const dropped = source.length - kept.length;
  if (dropped > 0) {
    notes.push(`Dropped ${dropped} of ${counted(source.length, "row")} without a finite ${needed}`);
  }
  const roles = findRoles(source), aliases: Record<string, string> = {};
  if (columns.time !== undefined) aliases.time = names.time;
  if (columns.flux !== undefined || roles[names.role]) Object.assign(aliases, aliasesOf(names));
  else notes.push(`Took ${names.value} against ${names.time}`);
  const matched = error &&
    matchErrors(error, source.unit(names.error!), value, source.unit(names.value));
  const options = { ...mergeMessages({ notes, warnings }, matched), aliases };
  const table = dropped > 0 ? source.take(kept, options) : source.with({}, options);
  const rows = sortIndices(indicesWhere(table.length, () => true), table.numbers(names.time));
  const sorted = (name: string): Float64Array => take(table.numbers(name), rows);
  return {
    table,
    names,
    rows,
    time: sorted(names.time),
    value: sorted(names.value),
    error: matched && take(matched.errors, rows.map((row) => kept[row])),
  };
}

/** Magnitudes in one unit of a column of magnitudes. */
export function magnitudesPerUnit(table: Table, name: string): number {
  return table.unit(name) === "mmag" ? 1e-3 : 1;
}

/** Values in the order of a series' arrays, put back in the order of its table. */
export function inTableOrder({ rows }: Series, sorted: Float64Array): Float64Array {
  const cells = new Float64Array(rows.length);
  for (let k = 0; k < rows.length; k++) cells[rows[k]] = sorted[k];
  return cells;
}

/** What files write as the unit of times that count days: a kind of Julian date, a scale, or nothing. */
const COUNTS_DAYS =
  /^(|-+|none|unknown|d|utc?|t[dc]b|tt|tai)$|j\.?d|julian(?![ _]?(year|cent))|(?<![a-z/])days?\b|^d\b/i;

/** One day in the unit of a time column, if that is known. An axis that is no time counts in its own. */
export function knownDayIn(table: Table, name: string): number | undefined {
  const unit = table.unit(name).trim();
  // The unit may be followed by the zero, as in "seconds since 2020-01-01".
  const day = convertCommonUnit(1, "d", unit.split(/\s+(?:since|from|after)\b|\s*[(,]/)[0]);
  if (day !== undefined) return day;
  return COUNTS_DAYS.test(unit) || name !== findRoles(table).time ? 1 : undefined;
}

/** One day in the unit of a time column. A unit that is not known is refused. */
export function dayIn(table: Table, name: string): number {
  const day = knownDayIn(table, name), unit = table.unit(name);
  if (day !== undefined) return day;
  throw new AstroError(
    `The times in ${name} are in "${unit}", which is no unit of time that is known here`,
    `Convert them to days, as in derive ${
      /^\w+$/.test(name) ? name : "time"
    } = FACTOR * time unit=d`,
  );
}

/** The index ranges [start, end) of ascending times that hold no step longer than `gap`. */
export function stretchesOf(time: Float64Array, gap: number): [number, number][] {
  const stretches: [number, number][] = [];
  for (let start = 0, k = 1; k <= time.length; k++) {
    if (k < time.length && !(time[k] - time[k - 1] > gap)) continue;
    stretches.push([start, k]);
    start = k;
  }
  return stretches;
}
