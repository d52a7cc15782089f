// Numbers that stand for no value, though the file does not declare them: −999, and errors below 0.
import { counted, someOf } from "../base/format.ts";
import { extent } from "../numeric/statistics.ts";
import { errorColumnByName, findRoles, MEASUREMENTS } from "./roles.ts";
import type { Table } from "./table.ts";

/** The numbers that stand for a missing value, or `none` to take every number as it is. */
export type Placeholders = readonly number[] | "none";

/** A run of nines, as in −99, −999.9 and 99.99, or ASAS-3's mark. A whole 99 or 999 may be a count. */
const NINES = /^(-99+(\.9+)?|99+\.9+|9\.999+|9999+|29\.999)$/;
/** Fill values from 1e30 up are written to a few digits, or are the largest of a 32-bit float. */
const HUGE_FILL = /^-?(1|9\.9+|9\.96921|3\.40282\d?)e\+3[0-8]$/;

function hasPlaceholderForm(value: number): boolean {
  const size = Math.abs(value);
  // Most cells fail this first test, which spares them being printed.
  if (size < 9.99 || !Number.isFinite(value)) return false;
  const mantissa = size / 10 ** Math.floor(Math.log10(size));
  if (mantissa < 9.89 && size < 1e30 && Math.abs(size - 29.999) > 1e-5) return false;
  // Seven digits undo the rounding of a 32-bit float, but would make nines of a measured 99.990001.
  const text = String(Math.fround(value) === value ? Number(value.toPrecision(7)) : value);
  return NINES.test(text) || HUGE_FILL.test(text);
}

/** The values of a column that have the form of a placeholder, and lie further from the rest than those spread. */
export function placeholdersIn(cells: Float64Array): number[] {
  if (!extent(cells).some(hasPlaceholderForm)) return [];
  const suspects = new Set<number>();
  let low = Infinity, high = -Infinity, others = 0;
  for (const value of cells) {
    if (hasPlaceholderForm(value)) suspects.add(value);
    else if (Number.isFinite(value)) {
      low = Math.min(low, value);
      high = Math.max(high, value);
      others++;
    }
  }
  // One or two values have no range to judge by, so their size serves too.
  const reach = Math.max(high - low, others < 5 ? Math.max(-low, high) : 0);
  return [...suspects].filter((value) => {
    if (others === 0) return value <= -999;
    const isImpossible = value <= -99 && low >= 0 && others >= 5;
    return isImpossible || value < low - reach || value > high + Math.max(reach, high / 2);
  });
}

/** Errors with those below 0, which mark bad points, as missing; undefined if there are none. */
export function withoutNegativeErrors(errors: Float64Array): Float64Array | undefined {
  // Errors that are all below 0 are lower bounds.
  if (!errors.some((error) => error < 0) || !errors.some((error) => error > 0)) return undefined;
  return errors.map((error) => error < 0 ? NaN : error);
}

/** How many cells of `before` are missing in `after`. */
export function lostCount(before: Float64Array, after: Float64Array): number {
  return before.reduce((count, x, k) => count + Number(x === x && after[k] !== after[k]), 0);
}

/** The table with its placeholders as missing values: those stated, or else those that it shows. */
export function withoutPlaceholders(table: Table, stated?: Placeholders): Table {
  if (stated === "none") return table;
  const roles = findRoles(table),
    cleaned = new Map<string, Float64Array>(),
    found = new Set<number>();
  let count = 0;
  const clear = (name: string, isMissing: (value: number, row: number) => boolean): void => {
    const before = cleaned.get(name) ?? table.numbers(name);
    const after = before.map((value, row) => isMissing(value, row) ? NaN : value);
    const lost = lostCount(before, after);
    if (lost > 0) cleaned.set(name, after);
    count += lost;
  };
  for (const [name, cells] of table.entries()) {
    if (!(cells instanceof Float64Array)) continue;
    const values = stated ??
      placeholdersIn(cells).filter((value) => value < 0 || name !== roles.time);
    if (values.length === 0) continue;
    clear(name, (value) => values.some((v) => v === value || Math.fround(v) === value));
    for (const value of values) found.add(Number(value.toPrecision(7)));
  }
  // ASAS-SN writes 99.99 for both a flux and its error, and its fluxes may well be near 100.
  for (const name of MEASUREMENTS.flatMap((role) => roles[role] ?? [])) {
    const errorName = errorColumnByName(table, name);
    if (!errorName || !cleaned.has(errorName) || !(table.column(name) instanceof Float64Array)) {
      continue;
    }
    const errors = table.numbers(errorName), kept = cleaned.get(errorName)!;
    clear(name, (value, row) => value === errors[row] && Number.isNaN(kept[row]));
  }
  if (cleaned.size === 0) return table;
  const message = `${table.meta.source}: took ${someOf([...found].map(String), 4)} for a missing ` +
    `value, in ${counted(count, "cell")} of ${someOf([...cleaned.keys()])}`;
  return table.with(
    cleaned,
    stated
      ? { notes: [message] }
      : { warnings: [`${message}. To keep such numbers, say missing=none`] },
  );
}

/** A light curve whose errors below 0 are missing. */
export function withSoundErrors(table: Table): Table {
  const { time, error } = findRoles(table), cells = time && error && table.column(error);
  const errors = cells instanceof Float64Array && withoutNegativeErrors(cells);
  if (!errors) return table;
  const lost = counted(lostCount(cells, errors), "error");
  return table.with([[error!, errors]], {
    warnings: [`${table.meta.source}: took ${lost} below 0 in ${error} for missing`],
  });
}
