// From tables to a system's data sets: light curves and velocities, named apart and on one clock.
import { AstroError } from "../../base/errors.ts";
import { counted } from "../../base/format.ts";
import type { DataOptions } from "../../fit/data/against.ts";
import { clockOf, onClockOf } from "../../fit/data/clocks.ts";
import { onRows } from "../../fit/data/rows.ts";
import type { SetSettings } from "../../fit/data/sets.ts";
import { fileLabels, oneSet, splitTable } from "../../fit/data/split.ts";
import type { Observations } from "../../fit/model/definition.ts";
import { instrumentColumn } from "../../models/rm/velocities.ts";
import { fluxCurve } from "../../models/system/curves.ts";
import { holdsVelocities, unitOfVelocities, velocitiesOf } from "../../models/system/observe.ts";
import { indicesWhere } from "../../numeric/arrays.ts";
import { Table } from "../../table/table.ts";
import { gatherSets, type OpenSet } from "../auto/gather.ts";

/** A set that offers its baseline nothing more. */
function plainSet(table: Table, data: Observations, options: DataOptions): OpenSet {
  return {
    table,
    part: table,
    data,
    options,
    offers: [],
    baselines: [[...data.regressors.keys()]],
  };
}

/** The data with each measurement once, unless an earlier set in `seen` has it. */
function withoutRepeats(data: Observations, seen: Set<string>, instrument?: string): Observations {
  const { x, y, error } = data,
    source = [data.source ?? "The table", instrument].filter(Boolean).join(": ");
  const rows = indicesWhere(x.length, (k) => {
    const key = `${x[k]} ${y[k]} ${error?.[k]}`;
    return !seen.has(key) && Boolean(seen.add(key));
  });
  if (rows.length === x.length) return data;
  if (rows.length === 0) {
    throw new AstroError(`${source} holds the same rows as another data set`, "Leave one out");
  }
  const repeats = counted(x.length - rows.length, "repeated row");
  const warnings = [...data.warnings, `${source} has ${repeats}. Each is taken once`];
  return { ...onRows(data, rows), warnings };
}

/** The rows of each instrument in a table, by its name. One instrument alone has none. */
function instrumentsOf(table: Table, { sets, only }: DataOptions): [string | undefined, Table][] {
  const column = sets ?? instrumentColumn(table);
  if (only !== undefined) return [[undefined, oneSet(table, column, only)]];
  if (column === undefined || column === "none") return [[undefined, table]];
  return [...splitTable(table, column)];
}

const startOf = ({ data }: OpenSet): number => data.x[0] + (clockOf(data).zero ?? 0);

function onOneClock(sets: readonly OpenSet[]): OpenSet[] {
  return sets.map((set) => ({ ...set, data: onClockOf(sets[0].data, set.data) }));
}

/** The velocities of each instrument in some tables, in order of time. */
export function gatherVelocities(
  tables: readonly Table[],
  options: DataOptions,
  dataUnit?: string,
): OpenSet[] {
  const paths = tables.map(({ meta }) => String(meta.source ?? "")), seen = new Set<string>();
  const labels = tables.length > 1 ? fileLabels(paths) : [];
  const sets = tables.flatMap((table, k) => {
    // A file has one unit, whatever each of its instruments' errors suggest.
    const { unit, warnings } = unitOfVelocities(table, options, dataUnit);
    return instrumentsOf(table, options).map(([instrument, part]) => {
      const own = velocitiesOf(part, options, unit);
      const told = { ...own, warnings: [...own.warnings, ...warnings] };
      const data = options.tidy === false ? told : withoutRepeats(told, seen, instrument);
      return plainSet(table, data, { ...options, band: undefined, name: instrument ?? labels[k] });
    });
  });
  return withDistinctNames(onOneClock(sets.sort((a, b) => startOf(a) - startOf(b))));
}

/** The sets with a name each, if there are several: their own, their band's or their file's. */
function withDistinctNames(sets: readonly OpenSet[]): OpenSet[] {
  if (sets.length === 1) return [...sets];
  const taken = new Set<string>();
  return sets.map((set) => {
    const { data: { source, yQuantity }, options } = set;
    const file = source?.split("/").at(-1)?.replace(/(\.\w{1,4})?(\.gz)?$/, "");
    const stem = (options.name ?? options.band ?? file ?? yQuantity.name).replace(/\W+/g, "_");
    let name = stem;
    for (let number = 2; taken.has(name); number++) name = `${stem}_${number}`;
    taken.add(name);
    return { ...set, options: { ...options, name } };
  });
}

/** The light curves and then the velocities of some tables. */
export function gatherSystem(
  tables: readonly Table[],
  options: DataOptions,
  isChoosing: boolean,
  dataUnit?: string,
): OpenSet[] {
  if (tables.length === 0) throw new AstroError("There is no table to fit");
  const spectra = tables.filter((table) => holdsVelocities(table, options));
  const curves = tables.filter((table) => !spectra.includes(table));
  if (curves.length === 0) return gatherVelocities(spectra, options, dataUnit);
  const light = gatherSets(fluxCurve([], []), curves, options, isChoosing);
  // Beside light curves, what was said of the rows and the baseline is meant for those.
  const { time, error, jitter, rescale, tidy } = options;
  const velocities = gatherVelocities(spectra, { time, error, jitter, rescale, tidy }, dataUnit);
  return withDistinctNames(onOneClock([...light, ...velocities]));
}

/** The sets that a model was given with `against`, each under the name that its parameters end in. */
export function attachedSets(sets: readonly SetSettings[]): OpenSet[] {
  const plain = sets.findIndex(({ name }) => name === undefined);
  return sets.map(({ data, name, ...options }, k) =>
    plainSet(new Table({}), data, { ...options, name: k === plain ? name : name ?? `${k + 1}` })
  );
}
