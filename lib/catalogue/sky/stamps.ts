// What the times of a table are: their column, system and zero, and the middle of each exposure.
import { AstroError } from "../../base/errors.ts";
import { formatNumber } from "../../base/format.ts";
import type { Messages } from "../../base/value.ts";
import { DAY } from "../../numeric/constants.ts";
import { extent, finiteValues, median, medianStep } from "../../numeric/statistics.ts";
import { convertCommonUnit } from "../../numeric/units.ts";
import { tableClock } from "../../table/clock.ts";
import { findRoles } from "../../table/roles.ts";
import type { Table } from "../../table/table.ts";
import { type Clock, clockOfLabel, isFullDate } from "../../time/clock.ts";
import { julianDateOf } from "../../time/dates.ts";
import { LEAPS_KNOWN_UNTIL, UTC_BEGAN } from "../../time/scales.ts";
import { findTimeSystem, type TimeSystem, timeSystemOf } from "../../time/systems.ts";

/** Says what a table's times are, where the table does not. */
export interface StampOptions {
  /** The column of times, by name or by number from 1. */
  readonly time?: string | number;
  /** Their system, such as `JD_UTC`, `MJD_UTC` or `HJD_TT` (default: what the table says). */
  readonly from?: string;
  /** The Julian date of their 0, such as 2450000. */
  readonly zero?: number;
  /** The moment of an exposure that they mark (default `middle`). */
  readonly stamp?: "start" | "middle" | "end";
  /** The length of an exposure in days, or a column of lengths: seconds unless it has a unit. */
  readonly exposure?: number | string;
}

/** The middles of a table's exposures. */
export interface Stamps extends Messages {
  readonly column: string;
  /** Days from `zero`. */
  readonly times: Float64Array;
  readonly system: TimeSystem;
  readonly zero: number;
  /** Whether `times` are the column's own, with no shift to the middle. */
  readonly isAsWritten: boolean;
}

interface Log {
  readonly warnings: string[];
  readonly notes: string[];
}

/** An exposure may exceed the usual step between times by this factor, for their rounding. */
const OVERLAP = 1.5;

function timeColumn(table: Table, { time, from }: StampOptions): string {
  if (time !== undefined) return table.resolve(time);
  // A table may have its times in several systems, as AstroImageJ's do.
  const wanted = from === undefined ? undefined : timeSystemOf(from).column;
  const named = wanted && table.names.find((name) => findTimeSystem(name)?.column === wanted);
  const isDates = (name: string): boolean => julianDateOf(String(table.column(name)[0])) > 0;
  const isAlone = table.names.length === 1;
  const name = named ?? findRoles(table).time ?? table.names.find((n) => isAlone || isDates(n));
  if (name !== undefined) return name;
  throw new AstroError("The table has no column of times", "Name it with time=");
}

/** A column's times in days, and what the table says of them. */
function daysOf(table: Table, column: string): [Float64Array, Clock] {
  const cells = table.column(column);
  if (!(cells instanceof Float64Array) && cells.some((cell) => julianDateOf(cell) > 0)) {
    const dates = Float64Array.from(cells, julianDateOf);
    const bad = cells.find((cell, k) => cell !== "" && Number.isNaN(dates[k]));
    if (bad !== undefined) throw new AstroError(`Column ${column} has "${bad}" among its dates`);
    return [dates, clockOfLabel(`${column} JD`, Infinity)];
  }
  const unit = table.unit(column), days = (unit && convertCommonUnit(1, unit, "d")) || 1;
  const times = table.numbers(column);
  return [days === 1 ? times : times.map((time) => time * days), tableClock(table, column)];
}

function systemOf(column: string, clock: Clock, from: string | undefined, log: Log): TimeSystem {
  const system = timeSystemOf(from ?? clock.system ?? "JD_UTC");
  const isAgreed = system.name.startsWith(clock.system ?? "");
  if (from !== undefined && !system.isScaleStated && clock.system?.startsWith(`${system.place}_`)) {
    return { ...timeSystemOf(clock.system), zero: system.zero };
  }
  if (from === undefined && clock.system === undefined) {
    log.warnings.push(
      `Column ${column} states no time system, so it was taken as JD_UTC. Say from=`,
    );
  } else if (!isAgreed) {
    log.warnings.push(`The table has ${column} as ${clock.system}, but from=${from} was followed`);
  } else if (!system.isScaleStated && system.place === "BJD") {
    log.warnings.push(
      `Column ${column} is BJD on no stated scale, and was taken as BJD_TDB. If it is BJD_UTC, which is about a minute less, say from=BJD_UTC`,
    );
  }
  return system;
}

function zeroOf(system: TimeSystem, clock: Clock, first: number, stated?: number): number {
  if (stated !== undefined && system.zero !== undefined && stated !== system.zero) {
    throw new AstroError(`${system.column} counts from ${system.zero}, not from zero=${stated}`);
  }
  const zero = stated ?? system.zero ?? clock.zero;
  if (zero !== undefined || Number.isNaN(first) || isFullDate(first)) return zero ?? 0;
  throw new AstroError(
    `The times are near ${Math.round(first)}, and nothing tells what they count from`,
    "Say so, as in from=MJD_UTC, from=BTJD or zero=2450000",
  );
}

/** The length in days of each row's exposure. */
function exposuresOf(table: Table, { exposure, stamp }: StampOptions): Float64Array {
  const own = table.names.find((name) => /^(exp(osure)?_?(time)?|t_?exp)$/i.test(name));
  const chosen = exposure ?? own ?? table.meta.exposure;
  if (typeof chosen === "number") return new Float64Array(table.length).fill(chosen);
  if (typeof chosen !== "string") {
    throw new AstroError(
      `stamp=${stamp} needs the length of an exposure`,
      "Give it as in exposure=60s, or name its column",
    );
  }
  const unit = table.unit(chosen) || "s", days = convertCommonUnit(1, unit, "d");
  if (days === undefined) throw new AstroError(`Column ${chosen} is in ${unit}, which is no time`);
  return table.numbers(chosen).map((length) => length * days);
}

function atMiddles(
  table: Table,
  times: Float64Array,
  options: StampOptions,
  log: Log,
): Float64Array {
  const lengths = exposuresOf(table, options), [least, most] = extent(lengths);
  if (least < 0 || most >= 1) {
    throw new AstroError(
      `An exposure of ${least < 0 ? least : most} days cannot be right`,
      "Give its unit, as in exposure=60s",
    );
  }
  const usual = median(lengths), step = medianStep(finiteValues(times).slice().sort());
  const seconds = (days: number): string => `${formatNumber(days * DAY, 4)} s`;
  if (step > 0 && usual > OVERLAP * step) {
    log.warnings.push(`The exposures of ${seconds(usual)} are only ${seconds(step)} apart`);
  }
  const half = options.stamp === "start" ? 0.5 : -0.5;
  log.notes.push(
    `Moved the times from the ${options.stamp} to the middle of each exposure, by ${
      least === most ? "" : "about "
    }${seconds(half * usual)}`,
  );
  return times.map((time, k) => time + half * lengths[k]);
}

/** The times of a table at the middles of their exposures, with their system and zero. */
export function stampsOf(table: Table, options: StampOptions): Stamps {
  const log: Log = { warnings: [], notes: [] };
  const column = timeColumn(table, options), [written, clock] = daysOf(table, column);
  const system = systemOf(column, clock, options.from, log), [first, last] = extent(written);
  const zero = zeroOf(system, clock, Number.isFinite(first) ? first : NaN, options.zero);
  const isCentered = table.meta.centeredTime === column;
  const isAsWritten = isCentered || (options.stamp ?? "middle") === "middle";
  if (isCentered && options.stamp) log.notes.push(`${column} is at mid-exposure already`);
  if (!isCentered && options.exposure !== undefined && options.stamp === undefined) {
    log.warnings.push("The times were taken as mid-exposure. If they are not, say stamp=start");
  }
  if (system.scale === "UTC" && first + zero < UTC_BEGAN) {
    log.warnings.push("Times before 1960, when UTC began, were taken as UT, and are good to 2 s");
  }
  if (system.scale === "UTC" && last + zero > LEAPS_KNOWN_UNTIL) {
    log.notes.push("No leap second after 2027-06-28 is known, so none was counted");
  }
  const times = isAsWritten ? written : atMiddles(table, written, options, log);
  return { column, times, system, zero, isAsWritten, ...log };
}
