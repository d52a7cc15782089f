// From tables to the list of data sets that a fit compares, in an order of their own.
import { AstroError } from "../../base/errors.ts";
import { sum } from "../../numeric/statistics.ts";
import { findRoles } from "../../table/roles.ts";
import type { Table } from "../../table/table.ts";
import type { ModelDefinition, Observations } from "../model/definition.ts";
import { type DataOptions, observeSet } from "./against.ts";
import { LONG_EXPOSURE, steadyCadence } from "./cadence.ts";
import { clockOf, onClockOf } from "./clocks.ts";
import { fileBands, fileLabels, findSetColumn, labelBand, splitTable } from "./split.ts";

/** One data set, as `against` or `also` would be told of it. */
export interface Source {
  /** The whole table that it comes from. */
  readonly table: Table;
  /** Its rows of that table. */
  readonly part: Table;
  readonly options: DataOptions;
  /** Those rows as data, on the clock of the first set. */
  readonly data: Observations;
  /** Whether its own times count from another zero. */
  readonly isShifted?: boolean;
  /** The length of an exposure in days, if the header or the cadence tells it. */
  readonly exposure?: number;
}

/** The exposure that the header states, or else a long one that the cadence shows. */
function exposureOf(part: Table, { x }: Observations): number | undefined {
  if (typeof part.meta.exposure === "number") return part.meta.exposure;
  const cadence = steadyCadence(x.subarray(0, 5000));
  return cadence && cadence >= LONG_EXPOSURE ? cadence : undefined;
}

function partsOf(table: Table, options: DataOptions): Pick<Source, "table" | "part" | "options">[] {
  const sets = options.sets ?? findSetColumn(table);
  if (sets === undefined || sets === "none" || options.only !== undefined) {
    return [{ table, part: table, options }];
  }
  return [...splitTable(table, sets)].map(([only, part]) => {
    const name = [options.name, only].filter(Boolean).join("_");
    const band = labelBand(part, only, sets) ?? options.band;
    return { table, part, options: { ...options, sets, only, name, band } };
  });
}

/** Refuses two sets that are the same measurements, which would halve every variance. */
function checkDistinct(sources: readonly Source[]): void {
  sources.slice(1).forEach(({ data }, k) => {
    const other = sources[k].data;
    if (data.x.length !== other.x.length || data.x[0] !== other.x[0]) return;
    if (data.y.some((value, row) => value !== other.y[row])) return;
    throw new AstroError(
      `${other.source ?? "One table"} and ${data.source ?? "another"} hold the same rows`,
      "Leave one of them out",
    );
  });
}

/**
 * The data sets in some tables: one for each table, or for each instrument, band or cadence in it.
 * They are in order of time. The largest set of a lone table has no name, so its parameters have none.
 */
export function gatherSources(
  curve: ModelDefinition,
  tables: readonly Table[],
  options: DataOptions,
): Source[] {
  if (tables.length === 0) throw new AstroError("There is no table to fit");
  const paths = tables.map(({ meta }) => String(meta.source ?? "")), bands = fileBands(tables);
  const labels = tables.length > 1 ? fileLabels(paths) : [];
  // The search for a sharp event would take a shallow limit for one.
  const limits = curve.flatLevel === undefined ? options.limits : false;
  const found = tables.flatMap((table, k) =>
    partsOf(table, {
      ...options,
      limits,
      name: labels[k] ?? options.name,
      band: options.band ?? bands[k],
    })
  ).map((source): Source => {
    const data = observeSet(curve, source.table, {
      ...source.options,
      window: undefined,
      mask: undefined,
    });
    const isTimed = curve.x.name === "time" && findRoles(source.part).time !== undefined;
    return { ...source, data, exposure: isTimed ? exposureOf(source.part, data) : undefined };
  });
  const start = ({ data }: Source): number => data.x[0] + (clockOf(data).zero ?? 0);
  found.sort((a, b) => start(a) - start(b) || sum(a.data.y) - sum(b.data.y));
  const sources = found.map((each) => {
    const data = onClockOf(found[0].data, each.data);
    return { ...each, data, isShifted: data.x !== each.data.x };
  });
  checkDistinct(sources);
  if (tables.length > 1 || sources.length === 1) return sources;
  const largest = sources.reduce((a, b) => b.data.x.length > a.data.x.length ? b : a);
  return sources.map((each) =>
    each === largest ? { ...each, options: { ...each.options, name: undefined } } : each
  );
}
