// The bands and instruments of a series, each of which has a level of its own.
import { findSetColumn } from "../fit/data/split.ts";
import type { Series } from "./series.ts";

/** How a series is parted into bands or instruments. */
export interface SetChoice {
  /** The column that names each row's band or instrument, or `none` (default: found by its name). */
  readonly sets?: string | number;
}

/** The sets of a series. One that is not parted has a single set, labelled "". */
export interface Sets {
  /** The columns that part it. */
  readonly columns: readonly string[];
  readonly labels: readonly string[];
  /** For each element of the series' arrays, its place in `labels`. */
  readonly index: Uint32Array;
}

const BAND_COLUMN = /^((pass|phot_?)?band|fid|flt|filt(er)?[ _]?(code|name|id)?)$/i;

/** Whether a column's name says that it holds passbands. */
export function isBandColumn(name: string): boolean {
  return BAND_COLUMN.test(name);
}

function setColumns({ table, names }: Series, sets?: string | number): string[] {
  if (sets === "none" && !table.has(sets)) return [];
  if (sets !== undefined) return [table.resolve(sets)];
  if (table.names.every((name) => Object.values(names).includes(name))) return [];
  const varies = (name: string): boolean => new Set(table.texts(name)).size > 1;
  // Nights are not parted, as a level for each would take away every longer period.
  const found = [table.names.find(isBandColumn), findSetColumn(table)];
  return table.names.filter((name) => found.includes(name) && varies(name));
}

/** Parts a series by the column that was chosen, or by its columns of bands and of instruments. */
export function setsOf(series: Series, { sets }: SetChoice): Sets {
  const { table, rows } = series, columns = setColumns(series, sets);
  const cells = columns.map((name) => table.texts(name));
  if (columns.length === 0) return { columns, labels: [""], index: new Uint32Array(rows.length) };
  const places = new Map<string, number>();
  const index = rows.map((row) => {
    const label = cells.map((texts) => texts[row] || "unnamed").join(" ");
    if (!places.has(label)) places.set(label, places.size);
    return places.get(label)!;
  });
  return { columns, labels: [...places.keys()], index };
}
