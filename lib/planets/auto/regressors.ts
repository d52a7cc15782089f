// What a data set offers its baseline: time, and the columns that tell of the sky and the instrument.
import type { Offer } from "../../fit/choose/choose.ts";
import type { Source } from "../../fit/data/gather.ts";
import type { Observations } from "../../fit/model/definition.ts";
import { indicesWhere, take } from "../../numeric/arrays.ts";
import { dot } from "../../numeric/matrix.ts";
import { differences, extent, mean, medianStep, robustSigma } from "../../numeric/statistics.ts";
import { findRoles, isErrorName, MEASUREMENTS } from "../../table/roles.ts";
import type { Table } from "../../table/table.ts";
import { BRIEF } from "../detect/light_curve.ts";

/** The usual names of each kind of regressor, in lower case. AstroImageJ ends the target's in T1. */
const NAMES = {
  airmass: /^(air ?mass|am|sec ?z)$/,
  seeing: /^((mean |avg )?fwhm|seeing|width|hwhm)( (mean|t1|px|pix|arcsec|x))?$/,
  x: /^(d|delta |centroid |pos |shift )?x( ?(c|cen|centroid|pos|shift|pix|ij t1|fits t1))?$/,
  y: /^(d|delta |centroid |pos |shift )?y( ?(c|cen|centroid|pos|shift|pix|ij t1|fits t1))?$/,
  sky: /^(sky|bkg|bg|background)( (level|pixel t1|flux))?$/,
  flip: /^(meridian flip|flip|pier ?side)$/,
  roll: /^roll( angle)?$/,
  contamination: /^conta lc$/,
  smearing: /^smearing lc$/,
};
/** CHEOPS's field turns once an orbit, and pycheops follows that with three harmonics. */
const ROLL_HARMONICS = ["", "2", "3"];
/** A column without a name whose steps follow the flux's this closely is another form of the flux. */
const SAME_NOISE = 0.5;
/** One that follows the time or its square this closely is on offer already. */
const SAME_CURVE = 0.9995;
/** One that stays the same in this share of steps is a model of it, or a flag. */
const LEVEL_SHARE = 0.2;
/** A pause of this many exposures, or a jump in position of this many σ, may be a meridian flip. */
const PAUSE = 4, JUMP = 50;
/** The fewest points on either side of a flip. */
const LEAST_SIDE = 10;

const plainName = (name: string): string => name.toLowerCase().replace(/[^a-z\d]+/g, " ").trim();

/** The columns of numbers that vary and are known wherever there is a measurement, at those rows. */
function completeColumns(table: Table, taken: readonly string[]): Map<string, Float64Array> {
  const measured = taken.map((name) => table.numbers(name));
  const rows = indicesWhere(
    table.length,
    (k) => measured.every((cells) => Number.isFinite(cells[k])),
  );
  const found = new Map<string, Float64Array>();
  for (const [name, cells] of table.entries()) {
    const isWanted = table.meta.isHeaderless || Object.values(NAMES).some((usual) =>
      usual.test(plainName(name))
    ) ||
      statedRegressors(table).includes(name);
    if (
      !isWanted || !(cells instanceof Float64Array) || taken.includes(name) || isErrorName(name)
    ) continue;
    const known = take(cells, rows), [low, high] = extent(known);
    if (known.every(Number.isFinite) && low < high) found.set(name, known);
  }
  return found;
}

function statedRegressors({ meta }: Table): readonly string[] {
  return meta.regressors as string[] | undefined ?? [];
}

function correlation(first: Float64Array, second: Float64Array): number {
  const [a, b] = [first, second].map((cells) => {
    const center = mean(cells);
    return cells.map((cell) => cell - center);
  });
  return Math.abs(dot(a, b)) / Math.sqrt(dot(a, a) * dot(b, b));
}

/** Whether a column without a name may describe the observing conditions, and not the flux or the time. */
function isIndependent(cells: Float64Array, { x, y }: Observations): boolean {
  if (cells.length !== y.length) return false;
  const steps = differences(cells), level = steps.filter((step) => step === 0).length;
  const middle = mean(x), powers = [x, x.map((time) => (time - middle) ** 2)];
  return correlation(steps, differences(y)) < SAME_NOISE && level < LEVEL_SHARE * steps.length &&
    powers.every((power) => correlation(cells, power) < SAME_CURVE);
}

/** A step in the baseline where the star jumped on the detector, or else at a night's longest pause. */
function flipOffers(time: Float64Array, position?: Float64Array): Offer[] {
  const hasPosition = position?.length === time.length;
  const steps = differences(hasPosition ? position! : time).map(Math.abs);
  const least = hasPosition ? JUMP * robustSigma(differences(position!)) : PAUSE * medianStep(time);
  const inner = steps.subarray(LEAST_SIDE, -LEAST_SIDE), [, largest] = extent(inner);
  if (!(largest > least)) return [];
  const row = LEAST_SIDE + inner.indexOf(largest);
  return [{ names: [`step:${((time[row] + time[row + 1]) / 2).toFixed(5)}`] }];
}

/** The regressors on offer for one set, and the few baselines of them under which a transit is sought. */
export interface Offers {
  readonly offers: readonly Offer[];
  readonly baselines: readonly (readonly string[])[];
}

/** What a data set offers. `time` is on the clock of its own file. */
export function offersOf({ part, options, data }: Source, time: Float64Array): Offers {
  const roles = findRoles(part), isBrief = time.at(-1)! - time[0] < BRIEF;
  const measured = options.flux ?? options.magnitude ??
    MEASUREMENTS.map((role) => roles[role]).find(Boolean);
  const taken = [options.time ?? roles.time, measured, data.error && (options.error ?? roles.error)]
    .flatMap((key) => key === undefined ? [] : part.resolve(key));
  const columns = completeColumns(part, measured === undefined ? part.names.slice(0, 2) : taken);
  const named = (kind: keyof typeof NAMES): string | undefined =>
    [...columns.keys()].find((name) => NAMES[kind].test(plainName(name))) ??
      (kind === "airmass" && columns.has(part.aliases.AIRMASS) ? part.aliases.AIRMASS : undefined);
  const airmass = named("airmass"), roll = named("roll");
  const kinds = [
    "airmass",
    "seeing",
    "x",
    "y",
    "flip",
    "contamination",
    "smearing",
    ...isBrief ? ["sky"] as const : [],
  ] as const;
  const unnamed = [...columns].filter(([, cells]) =>
    part.meta.isHeaderless && isBrief && isIndependent(cells, data)
  );
  const linear = new Set([
    ...kinds.flatMap((kind) => named(kind) ?? []),
    ...statedRegressors(part).filter((name) => columns.has(name)),
    ...unnamed.map(([name]) => name),
  ]);
  const harmonics = roll === undefined
    ? []
    : ROLL_HARMONICS.map((order) => ({ names: [`sin${order}:${roll}`, `cos${order}:${roll}`] }));
  const offers: Offer[] = [...[...linear].map((name) => ({ names: [name] })), ...harmonics].map((
    offer,
  ) => ({ ...offer, isMeasured: true }));
  if (!isBrief) return { offers, baselines: [[]] };
  const flips = roll || named("flip") ? [] : flipOffers(time, columns.get(named("x") ?? ""));
  return {
    offers: [{ names: ["time"] }, { names: ["time^2"], after: "time" }, ...offers, ...flips],
    baselines: [[], ["time"], ["time", "time^2"], ...airmass ? [[airmass], [airmass, "time"]] : []],
  };
}
