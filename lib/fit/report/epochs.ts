// What a report says of its epochs: their time system, how far that may be off, and their O−C.
import { AstroError } from "../../base/errors.ts";
import { formatMeasurement } from "../../base/format.ts";
import { areAlike, CENTURY, type Clock, isFullDate } from "../../time/clock.ts";
import { clockOf } from "../data/clocks.ts";
import type { Model } from "../model/model.ts";

/** A fitted epoch against the ephemeris that the fit was given. */
export interface Lateness {
  /** Whole orbits since the given epoch. */
  readonly cycle: number;
  /** Observed minus calculated, in days. */
  readonly value: number;
  /** The fitted epoch's error in days, without the ephemeris's own. */
  readonly error?: number;
}

/** The models' names for a time of conjunction or periastron, with any suffix of a planet or a set. */
const EPOCH = /^(T0|t0|tau|transit\d+)(_|$)/;

/** For an epoch, its time system and zero as far as the data state them; else undefined. */
export function epochClock(
  { definition: { sets = [] } }: Model,
  name: string,
  value: number,
  unit?: string,
): string | undefined {
  if (unit !== "d" || !EPOCH.test(name)) return undefined;
  const timed = sets.filter(({ curve }) => curve.x.unit === "d").map(({ data }) => ({
    ...clockOf(data),
    time: data.x[0],
  }));
  const zero = isFullDate(value)
    ? 0
    : timed.find(({ time }) => Math.abs(time - value) < CENTURY)?.zero;
  const [system] = timed.flatMap(({ system }) => system ?? []).sort((a, b) => b.length - a.length);
  if (zero === undefined) return system && `${system}, from the data's zero`;
  if (zero === 0) return system;
  return `${system ?? "JD"} - ${zero}`;
}

/** How far times in a system can be from BJD_TDB; undefined if they are that, or do not say. */
function offsetOf({ system = "BJD" }: Clock): string | undefined {
  // The Earth's orbit is 499 light seconds in radius, the Sun's 5, and TDB has led UTC by 69 s since 2017.
  if (system.startsWith("JD")) return /_T/.test(system) ? "8.5 min" : "9.6 min";
  if (system.startsWith("HJD")) return /_T/.test(system) ? "5 s" : "74 s";
  if (system === "BJD_TCB") return "25 s";
  return system === "BJD_UTC" ? "69 s" : undefined;
}

/** The warning for an orbit whose times are not barycentric. */
export function clockWarnings({ definition: { sets = [], parameters } }: Model): string[] {
  const epoch = parameters.find(({ name, unit }) => unit === "d" && EPOCH.test(name));
  const clock = sets.map(({ data }) => clockOf(data)).find(offsetOf);
  if (!epoch || !clock) return [];
  return [
    `The times are ${clock.system}, so ${epoch.name} may be up to ${
      offsetOf(clock)
    } from BJD_TDB. Convert them with bjd`,
  ];
}

/** Refuses light curves in different time systems. Velocities alone are too slow to mind, and get a warning. */
export function checkClocks({ definition: { sets = [] } }: Model): void {
  if (!sets.some(({ curve }) => curve.relative)) return;
  for (const { data } of sets) {
    const other = sets.find((set) => !areAlike(clockOf(data), clockOf(set.data)))?.data;
    if (!other) continue;
    const [first, second] = [data, other].map((each) =>
      `${each.source ?? "a table"} are ${clockOf(each).system}`
    );
    throw new AstroError(
      `The times of ${first} and those of ${second}, which can differ by minutes`,
      "Bring them to BJD_TDB first, as in: let night = read FILE | bjd ra=… dec=…",
    );
  }
}

/** The O−C of a fitted model, if `stated`, which is on the data's clock, was given an ephemeris. */
export function latenessOf(stated: Model, fitted: Model, error?: number): Lateness | undefined {
  const { orbit } = stated.definition,
    { given } = stated.state,
    { T0: epoch, per: period } = orbit?.names ?? {};
  if (
    !epoch || !period || !given.includes(epoch) || !given.includes(period) ||
    !fitted.state.free?.includes(epoch)
  ) return undefined;
  const { T0 = NaN, per = NaN } = orbit!.read(stated.values),
    elapsed = orbit!.read(fitted.values).T0! - T0;
  const cycle = Math.round(elapsed / per) + 0, value = elapsed - cycle * per;
  // A fit that starts from an earlier one finds its own epoch again.
  return Math.abs(elapsed) < CENTURY && !(Math.abs(value) < 0.01 * error!)
    ? { cycle, value, error }
    : undefined;
}

/** The line of a report that gives an O−C. */
export function latenessLine({ cycle, value, error = NaN }: Lateness): string {
  const [shown, margin] = formatMeasurement(1440 * value, 1440 * error);
  return `O−C = ${shown}${
    margin ? ` ± ${margin}` : ""
  } min, at cycle ${cycle} of the ephemeris given`;
}
