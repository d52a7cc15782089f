import { AstroError, checkPositive } from "../base/errors.ts";
import { formatNumber } from "../base/format.ts";
import { indicesWhere, sortIndices } from "../numeric/arrays.ts";
import type { Table } from "../table/table.ts";
import { tableClock } from "../table/clock.ts";
import { alignEpoch } from "../time/clock.ts";
import { dayIn, type SeriesColumns, seriesOf } from "./series.ts";

/** How to fold a series. */
export interface FoldSeriesOptions extends SeriesColumns {
  /** The period in days. */
  readonly per: number;
  /** The time of phase 0, in days (default: the earliest). */
  readonly T0?: number;
  /** The phase in the middle of the range, which is 1 wide (default 0). */
  readonly center?: number;
}

/** What a folded table keeps as `meta.folding`, in the unit of its time column. */
export type FoldRecord = { readonly period: number; readonly epoch: number };

/** Adds the columns `phase` and `cycle`, and sorts by phase. The times stay as they are. */
export function foldSeries(source: Table, options: FoldSeriesOptions): Table {
  const { per, T0, center = 0 } = options;
  checkPositive("per", per ?? NaN);
  if (!Number.isFinite(center + (T0 ?? 0))) {
    throw new AstroError(`T0 and center must be finite numbers: got ${T0} and ${center}`);
  }
  const { table, names, time } = seriesOf(source, options), day = dayIn(table, names.time);
  const aligned = T0 === undefined
    ? { epoch: time[0] / day, notes: [`Phase 0 is the first time, ${formatNumber(time[0], 13)}`] }
    : alignEpoch("T0", T0, time[time.length >> 1] / day, tableClock(table, names.time));
  const folding: FoldRecord = { period: per * day, epoch: aligned.epoch * day };
  const turns = table.numbers(names.time).map((t) => (t - folding.epoch) / folding.period);
  const cycle = turns.map((turn) => Math.floor(turn - center + 0.5));
  const phase = turns.map((turn, k) => turn - cycle[k]);
  const folded = table.with({ phase, cycle }, { ...aligned, meta: { folding } });
  return folded.take(sortIndices(indicesWhere(phase.length, () => true), phase));
}
