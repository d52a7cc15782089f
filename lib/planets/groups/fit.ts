// Fits one model to each group of a table's rows.
import { withoutData } from "../../fit/data/sets.ts";
import type { Model } from "../../fit/model/model.ts";
import { convertCommonUnit } from "../../numeric/units.ts";
import { readTable } from "../../table/read.ts";
import type { Table } from "../../table/table.ts";
import { fitData, type FitDataOptions } from "../fit_data.ts";
import { fitEach, groupsOf, resultsTable } from "./rows.ts";
import { transmissionSpectrum } from "./spectrum.ts";

/** Options of `fitGroups`. */
export interface GroupFitOptions extends FitDataOptions {
  /** The column that parts the rows, by name or by number from 1. */
  readonly by: string | number;
  /** The number of equal bins of that column, or their edges in its unit (default: each value is a group). */
  readonly bins?: number | ArrayLike<number>;
}

const WAVELENGTH = /^(wave|wl\b|wvl|lambda)/i;

function holdsWavelengths(table: Table, column: string): boolean {
  const isLength = table.unit(column) !== "" &&
    convertCommonUnit(1, table.unit(column), "um") !== undefined;
  return table.column(column) instanceof Float64Array && (WAVELENGTH.test(column) || isLength);
}

/**
 * Fits each group of rows as `fitData` would, and gives a row for each, with `NAME` and `NAME_error`. A
 * transit by wavelength gives a transmission spectrum, with the orbit held at the white light's values.
 */
export async function fitGroups(
  start: Model,
  data: string | Table,
  { by, bins, ...options }: GroupFitOptions,
): Promise<Table> {
  const table = typeof data === "string"
    ? await readTable(data, {
      quality: options.quality,
      channels: (start.definition.relative && WAVELENGTH.test(String(by))) || undefined,
    })
    : data;
  const model = withoutData(start), column = table.resolve(by);
  if (model.subject === "transit" && holdsWavelengths(table, column)) {
    return transmissionSpectrum(model, table, column, bins, options);
  }
  const groups = groupsOf(table, column, bins);
  const results = await fitEach(
    groups,
    ({ rows }) => fitData(model, table.take(rows), { ...options, onProgress: undefined }),
    options,
  );
  return resultsTable(column, table.unit(column), groups, results);
}
