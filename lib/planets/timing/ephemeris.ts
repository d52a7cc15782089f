// When a planet transits, from a fit, a model or a table of planets.
import { AstroError } from "../../base/errors.ts";
import { counted } from "../../base/format.ts";
import type { Messages } from "../../base/value.ts";
import {
  columnLike,
  hasPositions,
  nameColumn,
  type PositionColumns,
  positionsOf,
} from "../../catalogue/sky/positions.ts";
import { clockOf } from "../../fit/data/clocks.ts";
import type { Model } from "../../fit/model/model.ts";
import type { Fit } from "../../fit/report/fit.ts";
import type { Posterior } from "../../fit/sample/posterior.ts";
import { clamp } from "../../numeric/arrays.ts";
import { mean } from "../../numeric/statistics.ts";
import { convertCommonUnit } from "../../numeric/units.ts";
import { tableClock, tableSight } from "../../table/clock.ts";
import { errorColumnOf } from "../../table/roles.ts";
import type { Table } from "../../table/table.ts";
import { CENTURY, isFullDate } from "../../time/clock.ts";

/** A planet's transits come at T0 + n × per. All is in days and degrees. */
export interface TransitEphemeris {
  /** What to call the planet. */
  readonly name?: string;
  /** The middle of one transit. */
  readonly T0: number;
  /** The period. */
  readonly per: number;
  /** From first to last contact. */
  readonly duration?: number;
  /** The standard error of `T0`. */
  readonly T0Error?: number;
  /** The standard error of `per`. */
  readonly perError?: number;
  /** The covariance of the two (default 0). */
  readonly covariance?: number;
  /** The time system of `T0`, such as `HJD_UTC` or `BTJD` (default `BJD_TDB`). */
  readonly system?: string;
  /** The Julian date from which `T0` counts, if that is not 0. */
  readonly zero?: number;
  /** The star's ICRS right ascension. */
  readonly ra?: number;
  /** The star's ICRS declination. */
  readonly dec?: number;
}

/** Ephemerides, with what there is to say of them. */
export interface Ephemerides extends Partial<Messages> {
  readonly planets: readonly TransitEphemeris[];
}

/** The standard error in days of the mid-time at a cycle; NaN if neither error is known. */
export function timingError(ephemeris: TransitEphemeris, cycle: number): number {
  const { T0Error, perError, covariance = 0 } = ephemeris;
  if (!T0Error && !perError) return NaN;
  const [epoch, period] = [T0Error || 0, perError || 0];
  const shared = clamp(covariance || 0, -epoch * period, epoch * period);
  return Math.sqrt(Math.max(0, epoch ** 2 + 2 * cycle * shared + (cycle * period) ** 2));
}

function covarianceOf(result: Fit | Posterior, first: string, second: string): number {
  const { free } = result, [i, j] = [free.indexOf(first), free.indexOf(second)];
  if (i < 0 || j < 0) return 0;
  if (result.kind === "fit") return result.covariance[i * free.length + j];
  const [a, b] = [result.column(first), result.column(second)], [aMean, bMean] = [mean(a), mean(b)];
  return mean(a.map((value, k) => (value - aMean) * (b[k] - bMean)));
}

type Quantities = Readonly<Record<string, { readonly value: number; readonly error?: number }>>;

function quantitiesOf(source: Model | Fit | Posterior, model: Model): Quantities {
  const values = Object.entries(model.values).map(([name, value]) => [name, { value }]);
  const stated = { ...model.derived(), ...Object.fromEntries(values) };
  return source.kind === "model" ? stated : { ...stated, ...source.params, ...source.derived };
}

/** The ephemeris of each planet of a fit, a posterior or a model. */
export function fittedEphemerides(source: Model | Fit | Posterior): Ephemerides {
  const model = source.kind === "model" ? source : source.model;
  const { verdict, reason, planets: judged = [] } = {
    ...source.kind === "posterior" && source.origin,
    ...source.kind === "fit" && source,
  } as Partial<Fit>;
  if (verdict === "none") throw new AstroError(`The fit found no planet to predict. ${reason}`);
  const quantities = quantitiesOf(source, model), { given, free = [], fixed, ties } = model.state;
  const isKnown = (name: string): boolean =>
    [...given, ...free, ...fixed].includes(name) || name in ties;
  const isAbsent = (suffix: string): boolean =>
    judged.some(({ name, verdict }) => `_${name}` === suffix && verdict === "none");
  const suffixes = Object.keys(quantities).flatMap((name) => /^per(_.+|)$/.exec(name)?.[1] ?? [])
    .filter((suffix) => `T0${suffix}` in quantities && !isAbsent(suffix));
  if (suffixes.length === 0) {
    throw new AstroError(`A model ${model.definition.type} has no per and T0 to predict from`);
  }
  const sets = (model.definition.sets ?? []).map(({ data }) => ({
    ...clockOf(data),
    x: data.x[0],
  }));
  const [system] = sets.flatMap(({ system }) => system ?? []).sort((a, b) => b.length - a.length);
  const sight = sets.find(({ sight }) => sight)?.sight;
  const planets = suffixes.map((suffix): TransitEphemeris => {
    const [epoch, period] = [`T0${suffix}`, `per${suffix}`];
    const varied = epoch in model.values ? epoch : `tau${suffix}`;
    const unknown = [period, varied].find((name) => name in model.values && !isKnown(name));
    if (unknown) {
      throw new AstroError(
        `${unknown} was neither given nor fitted, so no transit can be predicted`,
        `Give the model ${unknown}=`,
      );
    }
    const { value: T0, error: T0Error } = quantities[epoch];
    return {
      name: suffix.slice(1) || undefined,
      T0,
      T0Error,
      per: quantities[period].value,
      perError: quantities[period].error,
      covariance: source.kind === "model" ? 0 : covarianceOf(source, varied, period),
      duration: quantities[`duration${suffix}`]?.value,
      system,
      zero: isFullDate(T0) ? 0 : sets.find(({ x }) => Math.abs(x - T0) < CENTURY)?.zero,
      ra: sight?.ra,
      dec: sight?.dec,
    };
  });
  const warnings = verdict === "doubtful" ? [`The fit is doubtful. ${reason}`] : [];
  return { planets, warnings };
}

/** Names of columns, without case or punctuation. Those in `pl` are the NASA Exoplanet Archive's. */
const COLUMNS = {
  T0: /^(t0|tc|tmid|midtime|epoch|transitepoch|pltranmid)([bhm]?[tk]?jd(tdb|tt|utc)?)?(d|days)?$/,
  per: /^(per|period|orbitalperiod|plorbper)(d|days)?$/,
  duration: /^(duration|dur|t14|pltrandurh?)(d|days|h|hrs?|hours|min|minutes)?$/,
  system: /^(system|timesystem|pltranmidsystemref|pltsystemref)$/,
  name: /^(planet|planetname|plname)$/,
};

/** A column in days. Its unit is its own, or else the one that its name tells, or else `usual`. */
export function columnInDays(table: Table, name: string, usual = "d"): Float64Array {
  const named = /(?:(trandurh?|[^a-z]h|hrs?|hours)|(min|minutes))\W*$/i.exec(name);
  const unit = table.unit(name) || (named ? named[1] ? "h" : "min" : usual);
  const days = /j\.?d/i.test(unit) ? 1 : convertCommonUnit(1, unit, "d");
  if (days === undefined) throw new AstroError(`Column ${name} is in ${unit}, which is no time`);
  return table.numbers(name).map((value) => value * days);
}

/** The errors in days of a column; of two, for either side, the greater. */
function errorsOf(table: Table, name: string): Float64Array | undefined {
  const sides = [`${name}err1`, `${name}err2`].filter((side) => table.has(side));
  const stem = name.replace(/\W*\(.*/, "").toLowerCase();
  const own = table.names.filter((other) => other.toLowerCase().includes(stem));
  const ownTable = table.rebuilt(own.map((other) => [other, table.column(other)] as const));
  const found = sides.length > 0 ? sides : [errorColumnOf(ownTable, name) ?? []].flat();
  const [first, second = first] = found.map((side) => columnInDays(table, side));
  return first?.map((error, k) => Math.max(Math.abs(error) || 0, Math.abs(second[k]) || 0));
}

/** The ephemerides in a table of planets, or the one that `timing` refined. */
export function tableEphemerides(table: Table, columns: PositionColumns = {}): Ephemerides {
  const { T0, per, T0_error, per_error, covariance, timeSystem } = table.meta;
  if (table.subject === "timing") {
    const { ra, dec } = tableSight(table) ?? {};
    const refined = { T0, per, T0Error: T0_error, perError: per_error, covariance, ra, dec };
    return { planets: [{ ...refined, system: timeSystem } as TransitEphemeris] };
  }
  const [epochName, periodName, durationName, systemName, planetName] = Object.values(COLUMNS)
    .map((pattern) => columnLike(table, pattern));
  if (!epochName || !periodName) {
    throw new AstroError(
      `The table has no column of ${epochName ? "periods" : "epochs"}`,
      "A table of planets has T0, per, duration, ra and dec, and may have name, T0_error, per_error and system",
    );
  }
  const [epochs, periods] = [epochName, periodName].map((name) => columnInDays(table, name));
  const [epochErrors, periodErrors] = [epochName, periodName].map((name) => errorsOf(table, name));
  const durations = durationName ? columnInDays(table, durationName) : [];
  const label = planetName ?? nameColumn(table), names = label ? table.texts(label) : [];
  const systems = systemName ? table.texts(systemName) : [], clock = tableClock(table, epochName);
  const positions = hasPositions(table, columns) ? positionsOf(table, columns) : undefined;
  const transiting = table.has("tran_flag") ? table.numbers("tran_flag") : [];
  const planets = Array.from(epochs, (T0, k): TransitEphemeris => ({
    name: names[k] || (table.length > 1 ? `row ${k + 1}` : undefined),
    T0,
    per: periods[k],
    duration: durations[k] || undefined,
    T0Error: epochErrors?.[k],
    perError: periodErrors?.[k],
    system: systems[k] || clock.system,
    zero: isFullDate(T0) ? 0 : clock.zero || undefined,
    ra: positions?.ra[k],
    dec: positions?.dec[k],
  })).filter(({ T0, per }, k) => Number.isFinite(T0 + per) && transiting[k] !== 0);
  const left = table.length - planets.length;
  const reason = `${counted(left, "planet")} with no epoch, no period or no transit`;
  if (planets.length === 0) throw new AstroError(`There is nothing to predict from ${reason}`);
  return {
    planets,
    warnings: [...positions?.warnings ?? [], ...left ? [`Left out ${reason}`] : []],
  };
}
