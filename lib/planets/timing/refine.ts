// From mid-times to O−C, a refined ephemeris and a test for a changing period.
import { AstroError, checkPositive } from "../../base/errors.ts";
import { counted, formatMeasurement, formatNumber } from "../../base/format.ts";
import { type JsonObject, mergeMessages } from "../../base/value.ts";
import { DAY } from "../../numeric/constants.ts";
import { extent, median } from "../../numeric/statistics.ts";
import { Table } from "../../table/table.ts";
import { CENTURY, isFullDate } from "../../time/clock.ts";
import {
  countCycles,
  type Curvature,
  errorScale,
  fitCurvature,
  fitLine,
  type Line,
  type Timings,
  withoutRow,
} from "./line.ts";
import { type MidTimeOptions, type MidTimes, midTimesOf } from "./midtimes.ts";

/** Options of `refineEphemeris`. */
export interface TimingOptions extends MidTimeOptions {
  /** The period in days, to count the cycles by. A table that numbers them needs none. */
  readonly per?: number;
  /** With `per`, the epoch of the ephemeris that O−C is counted against (default: the refined one). */
  readonly T0?: number;
}

/** Minutes in a day. */
export const MINUTES = 1440;
/** Milliseconds a year, in a change of period of one day a day. */
const MS_A_YEAR = 1000 * DAY * 365.25;
/** Kass & Raftery's (1995) very strong evidence. */
const STRONG_BIC = 10;
/** A time this far from the line, in periods, is more likely miscounted or an eclipse than late. */
const MISCOUNT = 0.1;
/** A scatter of under this many errors suggests errors in hours or minutes. */
const TOO_CLOSE = 1 / 20;
/** Beyond this many times, no single one is left out in turn: the work grows as their square. */
const MOST_LEFT_OUT = 2000;

/** The verdict on a changing period, and the row that it rests on if it is doubtful. */
function judged(timings: Timings, curvature: Curvature, hasErrors: boolean): [string, number?] {
  if (!(curvature.deltaBic > STRONG_BIC)) return ["none"];
  if (timings.cycles.length > MOST_LEFT_OUT) return ["detected"];
  const needed = timings.cycles.findIndex((_, row) =>
    !((fitCurvature(withoutRow(timings, row), hasErrors)?.deltaBic ?? 0) > STRONG_BIC)
  );
  return needed < 0 ? ["detected"] : ["doubtful", needed];
}

function summaryLines(meta: JsonObject): string[] {
  const shown = (name: string): string =>
    formatMeasurement(Number(meta[name]), Number(meta[`${name}_error`] ?? NaN)).filter(Boolean)
      .join(" ± ");
  const change = {
    none: "No change of period is seen",
    doubtful: "The period may be changing",
    detected: "The period is changing",
  }[String(meta.change)];
  return [
    `O−C is against ${meta.against}`,
    `Refined ephemeris, at cycle ${meta.T0_cycle}, where its two values are least correlated:`,
    `  T0  = ${shown("T0")}  ${meta.clock}`,
    `  per = ${shown("per")}  d`,
    ...meta.chi2 === undefined ? [] : [
      `  χ² = ${formatNumber(Number(meta.chi2), 4)} for ${
        counted(Number(meta.dof), "degree")
      } of freedom`,
    ],
    change
      ? `${change}: dP/dt = ${shown("dPdt")} ms/yr, and ΔBIC = ${
        Number(meta.deltaBIC).toFixed(1)
      } for a parabola`
      : "A test for a changing period needs four mid-times, of three cycles",
  ];
}

/** A table that prints its ephemeris below its rows. */
class TimingTable extends Table {
  override toString(): string {
    return [super.toString(), ...summaryLines(this.meta)].join("\n");
  }
}

/** The epoch that the user gave, on the clock of the times. */
function statedEpoch({ T0, per }: TimingOptions, { times, zero }: MidTimes): number | undefined {
  if (T0 === undefined) return undefined;
  if (per === undefined) throw new AstroError("An ephemeris needs per= beside T0=");
  const epoch = isFullDate(T0) ? T0 : T0 + zero;
  if (Math.abs(epoch - times[0]) < 2 * CENTURY) return epoch;
  throw new AstroError(
    `T0 is ${T0}, but the mid-times are near ${Math.round(times[0])}`,
    "Say what they count from with zero=, or count T0 as they do",
  );
}

function timingsOf(measured: MidTimes, per?: number, T0?: number): Timings {
  const first = measured.times[0], times = measured.times.map((time) => time - first);
  const weights = measured.errors?.map((error) => error ** -2) ?? times.map(() => 1);
  if (!measured.cycles && per === undefined) {
    throw new AstroError(
      "The cycles cannot be counted without a period",
      "Give per=, or name the column that numbers them with cycle=",
    );
  }
  const cycles = measured.cycles ?? countCycles(times, weights, per!);
  if (new Set(cycles).size < 2) {
    throw new AstroError("An ephemeris needs the mid-times of at least two different transits");
  }
  if (T0 === undefined) return { cycles, times, weights };
  // The count starts from the time nearest to T0, where an error in the period matters least.
  const distances = measured.times.map((time) => Math.abs(time - T0));
  const nearest = distances.indexOf(extent(distances)[0]);
  const shift = Math.round((measured.times[nearest] - T0) / per!) - cycles[nearest];
  return { cycles: cycles.map((cycle) => cycle + shift), times, weights };
}

function lineWarnings(
  { residuals, period, chi2 }: Line,
  { rows, errors }: MidTimes,
  scale: number,
): string[] {
  const sizes = residuals.map(Math.abs),
    worst = sizes.indexOf(extent(sizes)[1]),
    dof = rows.length - 2;
  if (sizes[worst] > MISCOUNT * period) {
    return [
      `Row ${rows[worst] + 1} is ${
        (sizes[worst] / period).toFixed(2)
      } of a period from the line: the cycles may be miscounted, or it may be no transit`,
    ];
  }
  if (!errors) {
    return ["The mid-times have no errors, so those of the ephemeris come from their scatter"];
  }
  if (dof >= 2 && chi2 / dof < TOO_CLOSE ** 2) {
    return [
      "The mid-times scatter far less than their errors, which were taken as days unless their column has a unit",
    ];
  }
  // Wilson & Hilferty's normal deviate of χ², at odds of 100 to 1.
  const isPoor = (scale ** (2 / 3) - 1 + 2 / (9 * dof)) / Math.sqrt(2 / (9 * dof)) > 2.33;
  if (!isPoor) return [];
  const pulls = sizes.map((size, k) => size / errors[k]), most = extent(pulls)[1];
  return [
    `The mid-times scatter about the line ${
      formatNumber(scale, 3)
    } times as much as their errors allow; row ${rows[pulls.indexOf(most)] + 1} is ${
      most.toFixed(1)
    }σ off`,
  ];
}

/**
 * A row for each mid-time, with its `cycle`, and `o_c` and `residual` in minutes. `meta` has the refined
 * `T0` and `per` at the cycle where they are least correlated, `dPdt` in ms/yr, each with its `_error`,
 * and `change`, the verdict on a changing period. Errors are widened if χ² exceeds its degrees of freedom.
 */
export function refineEphemeris(table: Table, options: TimingOptions = {}): Table {
  checkPositive("per", options.per);
  const measured = midTimesOf(table, options), { times, errors, rows, system, sight } = measured;
  if (times.length < 2) {
    throw new AstroError(`An ephemeris needs at least two mid-times: got ${times.length}`);
  }
  const T0 = statedEpoch(options, measured), timings = timingsOf(measured, options.per, T0);
  const line = fitLine(timings),
    dof = times.length - 2,
    scale = errorScale(line.chi2, dof, Boolean(errors));
  if (!(line.period > 0)) {
    throw new AstroError(
      "The cycles do not rise with the times",
      "Name the right column with cycle=",
    );
  }
  const home = Math.round(line.center), lead = home - line.center;
  // Cycles that nobody numbered count from the refined epoch.
  const origin = T0 === undefined && !measured.cycles ? home : 0;
  const curvature = fitCurvature(timings, Boolean(errors));
  const [change, needed] = curvature ? judged(timings, curvature, Boolean(errors)) : [];
  const clock = isFullDate(times[0])
    ? system ?? "JD, system not stated"
    : `${system ?? "days"}, from the table's zero`;
  const meta: JsonObject = {
    T0: times[0] + line.epoch + lead * line.period,
    T0_error: scale * Math.sqrt(line.epochVariance + lead ** 2 * line.periodVariance),
    T0_cycle: home - origin,
    per: line.period,
    per_error: scale * Math.sqrt(line.periodVariance),
    covariance: scale ** 2 * lead * line.periodVariance,
    chi2: errors && line.chi2,
    dof,
    ...curvature && {
      dPdt: MS_A_YEAR * curvature.rate / line.period,
      dPdt_error: MS_A_YEAR * curvature.error / line.period,
      deltaBIC: curvature.deltaBic,
      change,
    },
    clock,
    against: T0 === undefined ? "the refined ephemeris" : `${T0} + ${options.per} n`,
    timeSystem: system,
    source: table.meta.source,
    ...sight && { sight: { ra: sight.ra, dec: sight.dec } },
  };
  const inMinutes = (days: Float64Array): Float64Array =>
    days.map((each) => Math.round(1e4 * MINUTES * each) / 1e4 + 0);
  const lateness = T0 === undefined
    ? line.residuals
    : times.map((time, k) => time - T0 - timings.cycles[k] * options.per!);
  const timeName = isFullDate(times[0]) ? system ?? "time" : "time";
  const columns = {
    cycle: timings.cycles.map((cycle) => cycle - origin),
    [timeName]: times,
    o_c: inMinutes(lateness),
    error: inMinutes(errors ?? times.map(() => scale)),
    residual: inMinutes(line.residuals),
  };
  const others = table.take(rows).entries().filter(([name]) =>
    !measured.used.includes(name) && !(name in columns) && name !== "time"
  );
  const warnings = [
    ...lineWarnings(line, measured, scale),
    ...needed === undefined
      ? []
      : [`The change of period rests on one mid-time, in row ${rows[needed] + 1}`],
    ...median(lateness.map(Math.abs)) > MISCOUNT * line.period && T0 !== undefined
      ? ["The mid-times are far from the ephemeris given, so their cycles may be miscounted"]
      : [],
  ];
  const notes = errors && scale > 1
    ? [
      `Widened the ephemeris's errors by ${formatNumber(scale, 3)}, for the scatter about the line`,
    ]
    : [];
  return new TimingTable([...Object.entries(columns), ...others], {
    subject: "timing",
    units: {
      ...table.units,
      cycle: "",
      [timeName]: "d",
      o_c: "min",
      error: "min",
      residual: "min",
    },
    aliases: { time: timeName },
    meta,
    ...mergeMessages({ warnings: table.warnings }, measured, { warnings, notes }),
  });
}
