// Finds a transit in a light curve: one event, or a train of them with its period.
import { formatNumber } from "../../base/format.ts";
import type { Control } from "../../base/value.ts";
import { commonDivisor } from "../../numeric/arrays.ts";
import { type Box, strongestEvent } from "./event.ts";
import { coverage, type PeriodicBox, polish, searchPeriods } from "./periodic.ts";
import type { Signal } from "./signal.ts";

/** The power, at a signal-to-noise ratio of 7, below which noise alone can make a box. */
export const SIGNIFICANT = 49;
const SHORTEST_PERIOD = 0.2;

/** The strongest transit in a signal. */
export interface Detection extends Box {
  /** Undefined if there is one transit only. */
  readonly period?: number;
  /** The number of transits in the data. */
  readonly transits: number;
  /** Shorter periods whose further transits would all fall in gaps. */
  readonly aliases: readonly number[];
}

/** How widely to search. */
export interface BoxSearchOptions extends Control {
  /** The least and greatest period, in days (default: 0.2 to the span of the data). */
  readonly periods?: readonly [number, number];
  /** Searches every period on all the data, however long that takes. */
  readonly thorough?: boolean;
}

/** The observed transit nearest the middle of the data, and the periods that gaps leave open. */
function describe(
  signal: Signal,
  box: PeriodicBox,
  [low, high]: readonly [number, number],
): Detection {
  const { cycles, power } = coverage(signal, box), most = Math.max(0, ...new Set(cycles.values()));
  const seen = [...cycles].filter(([, weight]) => weight > 0.1 * most).map(([cycle]) => cycle);
  const middle = ((signal.time[0] + signal.time.at(-1)!) / 2 - box.epoch) / box.period;
  const central = seen.reduce(
    (a, b) => Math.abs(b - middle) < Math.abs(a - middle) ? b : a,
    seen[0] ?? 0,
  );
  const epoch = box.epoch + box.period * central;
  const longest = box.period *
    (seen.reduce((common, cycle) => commonDivisor(common, cycle - central), 0) || 1);
  const periods = Array.from(
    { length: seen.length > 8 ? 0 : Math.min(2000, longest / low + 1e-9) },
    (_, k) => longest / (k + 1),
  )
    .filter((period) =>
      period <= high * (1 + 1e-9) && period > 2 * box.duration &&
      coverage(signal, { ...box, epoch, period }).power > 0.95 * power
    );
  return {
    ...box,
    epoch,
    period: periods[0] ?? box.period,
    transits: seen.length,
    aliases: periods.slice(1),
  };
}

/** The strongest transit. Given `periods`, it always has one of them. */
export function detectTransit(signal: Signal, options: BoxSearchOptions = {}): Detection {
  const single = strongestEvent(signal), span = signal.time.at(-1)! - signal.time[0];
  const lone: Detection = { ...single, transits: 1, aliases: [] },
    periods = options.periods ?? [SHORTEST_PERIOD, span];
  if (!options.periods && span < 3 * SHORTEST_PERIOD) return lone;
  const repeats = (box: Box): boolean => box.power > 1.15 * single.power + 10;
  // Plain transits in unbroken data show in a quick pass.
  let box = signal.isDense && !options.thorough
    ? searchPeriods(signal, periods, 4e6, options)
    : undefined;
  if (!box || box.power < 4 * SIGNIFICANT || box.power < 2.5 * single.power) {
    box = searchPeriods(signal, periods, options.thorough ? Infinity : 1.5e8, options);
  }
  // A planet below the shortest period shows at a multiple of its own.
  for (const parts of options.periods || box.period > 2 * SHORTEST_PERIOD ? [] : [2, 3]) {
    const shorter = polish(signal, { ...box, period: box.period / parts }, [0, Infinity]);
    if (shorter.power > 1.2 * box.power) box = shorter;
  }
  const train = describe(signal, box, [Math.min(periods[0], box.period), periods[1]]);
  if (train.transits > 1 && repeats(box)) return train;
  if (!options.periods) return lone;
  return train.transits > 1 || box.power < 0.7 * single.power
    ? train
    : { ...lone, period: Math.sqrt(periods[0] * periods[1]) };
}

/** The warning for a period that gaps leave in doubt. */
export function aliasWarnings({ period, aliases }: Detection): string[] {
  if (aliases.length === 0) return [];
  const listed = aliases.slice(0, 4).map((alias) => formatNumber(alias)).join(", ") +
    (aliases.length > 4 ? ", …" : "");
  return [
    `The period is ambiguous: ${
      formatNumber(period!)
    } d is the longest that fits, but gaps in the data also allow ${listed}`,
  ];
}
