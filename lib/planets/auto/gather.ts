// The first step of the automatic fit: from tables to light curves, each with the regressors it offers.
import { AstroError } from "../../base/errors.ts";
import { type DataOptions, observeSet } from "../../fit/data/against.ts";
import { gatherSources, type Source } from "../../fit/data/gather.ts";
import { isFirstInLine } from "../../fit/data/observations.ts";
import type { ModelDefinition } from "../../fit/model/definition.ts";
import type { Table } from "../../table/table.ts";
import { type Offers, offersOf } from "./regressors.ts";

/** A data set whose `data` hold every regressor on offer. */
export interface OpenSet extends Source, Offers {}

/** The data sets of some tables. With `isChoosing`, and no `detrend`, each offers its regressors. */
export function gatherSets(
  curve: ModelDefinition,
  tables: readonly Table[],
  options: DataOptions,
  isChoosing: boolean,
): OpenSet[] {
  const unnamed = tables.find((table) => isFirstInLine(table, options, curve.y));
  if (unnamed) {
    throw new AstroError(
      `No column of ${unnamed.meta.source ?? "the table"} is named as a flux or a magnitude`,
      `Choose one with flux= or magnitude=, of ${unnamed.names.slice(0, 12).join(", ")}`,
    );
  }
  const sources = gatherSources(curve, tables, { ...options, tidy: options.tidy ?? true });
  return sources.map((source, k) => {
    const stated = [[...source.data.regressors.keys()]];
    if (!isChoosing || options.detrend) return { ...source, offers: [], baselines: stated };
    const whole = { ...source.options, window: undefined, mask: undefined };
    const own = k === 0 ? source.data : observeSet(curve, source.table, whole);
    const offered = offersOf(source, own.x), detrend = offered.offers.flatMap(({ names }) => names);
    if (detrend.length === 0) return { ...source, ...offered };
    const data = observeSet(
      curve,
      source.table,
      { ...whole, detrend },
      k > 0 ? sources[0].data : undefined,
    );
    return { ...source, ...offered, data };
  });
}
