// Sorts the rows of sheets into isochrones or tracks, and gives their quantities BASTA's names.
import { AstroError, nearestName } from "../../../base/errors.ts";
import { someOf } from "../../../base/format.ts";
import { indicesWhere, take } from "../../../numeric/arrays.ts";
import { extent } from "../../../numeric/statistics.ts";
import { gridUnit } from "../constraints.ts";
import type { Named, Settings } from "../settings.ts";
import type { Role } from "./column_names.ts";
import type { Sheet } from "./read_sheets.ts";

/** One isochrone or track, in the order of evolution. */
export interface Curve extends Pick<Sheet, "source" | "names" | "facts" | "extras"> {
  readonly isTrack: boolean;
  /** ln of a track's initial mass, or of an isochrone's age. */
  readonly key: number;
  /** The initial [M/H]; NaN if the file gives none. */
  readonly metals: number;
  readonly length: number;
  /** A column, or a fact repeated for each row. */
  column(role: Role): Float64Array | undefined;
}

/** The IAU's nominal Sun. */
const SUN = { teff: 5772, logg: 4.438, density: 1.4098 };
/** PARSEC marks a remnant by log L = −9.999. */
const FAINTEST = 1e-9;
/** Values closer than this, in dex or in their logarithm, are one node of the grid. */
export const SAME_NODE = 1e-4;

/** [M/H] from Z, with PARSEC's helium law and solar Z/X (Bressan et al. 2012). */
function metalsFromZ(z: number): number {
  return Math.log10(z / (1 - 0.2485 - 2.78 * z) / 0.0207);
}

/** [M/H] − [Fe/H] at some [α/Fe] (Salaris et al. 1993). */
function alphaShare(alpha: number): number {
  return Math.log10(0.638 * 10 ** alpha + 0.362);
}

function columnOf(sheet: Sheet, role: Role): Float64Array | undefined {
  const fact = sheet.facts.get(role), length = sheet.columns.get("Teff")!.length;
  return sheet.columns.get(role) ??
    (fact === undefined ? undefined : new Float64Array(length).fill(fact));
}

/** What keeps a sheet from being one of stellar models, if anything. */
export function lackingFrom({ columns, facts }: Sheet): string | undefined {
  const has = (...roles: Role[]): boolean => roles.some((x) => columns.has(x) || facts.has(x));
  if (!columns.has("Teff")) return "effective temperature (Teff, logTe)";
  if (!has("massini", "massfin")) return "mass (Mini, mass)";
  if (!has("age", "bareAge")) return "age (logAge, age)";
  if (!has("LPhot", "logg", "radPhot", "bareRadius")) return "luminosity, gravity or radius";
}

/** The unit of ages that state none, from the oldest of them. */
export function guessAgeUnit(sheets: readonly Sheet[]): { name: string; myr: number } | undefined {
  const bare = sheets.filter((sheet) => !columnOf(sheet, "age"));
  if (bare.length === 0) return undefined;
  const oldest = extent(bare.map((sheet) => extent(columnOf(sheet, "bareAge")!)[1]))[1];
  if (oldest > 1e6) return { name: "years", myr: 1e-6 };
  return oldest > 100 ? { name: "Myr", myr: 1 } : { name: "Gyr", myr: 1000 };
}

function initialMetals(sheet: Sheet): Float64Array | undefined {
  const alpha = columnOf(sheet, "alphaFe");
  const fromIron = (role: Role) =>
    columnOf(sheet, role)?.map((x, k) => x + alphaShare(alpha?.[k] ?? 0));
  const fromZ = (role: Role) => columnOf(sheet, role)?.map(metalsFromZ);
  return columnOf(sheet, "MeH") ?? fromIron("FeHini") ?? fromZ("Zini") ?? fromIron("FeH") ??
    fromZ("Z");
}

/** Whether a sheet is one track that gives only its current mass. */
function isLoneTrack(mass: Float64Array, age: Float64Array): boolean {
  return age[0] < age.at(-1)! &&
    age.every((x, k) => k === 0 || (x >= age[k - 1] && mass[k] <= mass[k - 1]));
}

/** The isochrones or tracks of a sheet. `ageUnit` is that of ages without one, in Myr. */
export function curvesOf(sheet: Sheet, ageUnit: number): Curve[] {
  const age = columnOf(sheet, "age") ?? columnOf(sheet, "bareAge")!.map((x) => x * ageUnit);
  const current = columnOf(sheet, "massfin") ?? columnOf(sheet, "massini")!;
  const mass = columnOf(sheet, "massini") ??
    (isLoneTrack(current, age) ? current.map(() => current[0]) : current);
  const teff = sheet.columns.get("Teff")!, light = sheet.columns.get("LPhot");
  const metals = initialMetals(sheet), eep = sheet.columns.get("eep");
  const sound = indicesWhere(
    teff.length,
    (k) =>
      age[k] > 0 && mass[k] > 0 && teff[k] > 0 && (!light || light[k] > FAINTEST) &&
      (!metals || Number.isFinite(metals[k])),
  );
  const isTrack = new Set(mass).size < new Set(age).size;
  const [fixed, running] = isTrack ? [mass, age] : [age, mass];
  const node = (x: number): number => Math.round(x / SAME_NODE);
  const groups = Map.groupBy(sound, (k) => 1e7 * node(metals?.[k] ?? 0) + node(Math.log(fixed[k])));
  const known: Partial<Record<Role, Float64Array>> = { age, massini: mass, massfin: current };
  return Array.from(groups.values(), (rows) => {
    const order = eep ?? running;
    // Rounding and thermal pulses make the mass step back a little, and then the file's order holds.
    const isInOrder = rows.every((row, k) => k === 0 || order[row] > 0.999 * order[rows[k - 1]]);
    if (!isInOrder) rows.sort((a, b) => order[a] - order[b]);
    return {
      ...sheet,
      isTrack,
      key: Math.log(fixed[rows[0]]),
      metals: metals?.[rows[0]] ?? NaN,
      length: rows.length,
      extras: new Map(Array.from(sheet.extras, ([name, values]) => [name, take(values, rows)])),
      column(role) {
        const values = known[role] ?? sheet.columns.get(role), fact = sheet.facts.get(role);
        if (values) return take(values, rows);
        return fact === undefined ? undefined : new Float64Array(rows.length).fill(fact);
      },
    };
  });
}

/** The radius in solar units: the file's, or else from its luminosity or its gravity. */
function radiusOf(curve: Curve): Float64Array {
  const teff = curve.column("Teff")!, mass = curve.column("massfin")!;
  return curve.column("radPhot") ??
    curve.column("LPhot")?.map((light, k) => Math.sqrt(light) * (SUN.teff / teff[k]) ** 2) ??
    curve.column("logg")?.map((logg, k) => Math.sqrt(mass[k] * 10 ** (SUN.logg - logg))) ??
    curve.column("bareRadius")!;
}

/** A function of each model's mass, radius and temperature, all in solar units. */
function scaled(formula: (mass: number, radius: number, heat: number) => number) {
  return (curve: Curve): Float64Array => {
    const teff = curve.column("Teff")!, mass = curve.column("massfin")!;
    return radiusOf(curve).map((radius, k) => formula(mass[k], radius, teff[k] / SUN.teff));
  };
}

/** BASTA's phases for PARSEC's labels from 0, MIST's phases from −1, and PARSEC's tracks from 1. */
const PHASE_CODES = {
  label: [1, 2, 2, 3, 5, 5, 5, 6, 6, 6],
  mist: [1, 2, 2, 3, 5, 6, 6, 6],
  track: [1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 5, 5, 5, 6, 6],
};

function phasesOf(curve: Curve): Float64Array | undefined {
  const label = curve.column("label"), phase = curve.column("phase");
  if (label) return label.map((x) => PHASE_CODES.label[x] ?? 0);
  if (curve.column("eep") || curve.facts.has("eepCount")) {
    return phase?.map((x) => PHASE_CODES.mist[x + 1] ?? 0);
  }
  return phase?.every(Number.isInteger)
    ? phase
    : phase?.map((x) => PHASE_CODES.track[Math.floor(x) - 1] ?? 0);
}

const alphaOf = (curve: Curve): number => alphaShare(curve.column("alphaFe")?.[0] ?? 0);
const constant = (curve: Curve, value: number): Float64Array | undefined =>
  Number.isNaN(value) ? undefined : new Float64Array(curve.length).fill(value);
const initialIron = (curve: Curve) => constant(curve, curve.metals - alphaOf(curve));
const surfaceMetals = (curve: Curve) =>
  curve.column("MeH") ?? curve.column("FeH")?.map((x) => x + alphaOf(curve)) ??
    constant(curve, curve.metals);
const luminosity = (curve: Curve) =>
  curve.column("LPhot") ?? scaled((_, radius, heat) => radius ** 2 * heat ** 4)(curve);
const logTemperature = (curve: Curve) => curve.column("Teff")!.map(Math.log10);

const QUANTITIES: Readonly<Record<string, (curve: Curve) => Float64Array | undefined>> = {
  Teff: (curve) => curve.column("Teff"),
  logTe: logTemperature,
  logTeff: logTemperature,
  logg: (curve) =>
    curve.column("logg") ??
      scaled((mass, radius) => SUN.logg + Math.log10(mass / radius ** 2))(curve),
  LPhot: luminosity,
  logL: (curve) => luminosity(curve).map(Math.log10),
  radPhot: radiusOf,
  rho: scaled((mass, radius) => SUN.density * mass / radius ** 3),
  massini: (curve) => curve.column("massini"),
  massfin: (curve) => curve.column("massfin"),
  age: (curve) => curve.column("age"),
  FeH: (curve) => curve.column("FeH") ?? initialIron(curve),
  FeHini: initialIron,
  MH: surfaceMetals,
  MeH: surfaceMetals,
  MeHini: (curve) => constant(curve, curve.metals),
  dnuscal: scaled((mass, radius) => Math.sqrt(mass / radius ** 3)),
  numax: scaled((mass, radius, heat) => mass / radius ** 2 / Math.sqrt(heat)),
  phase: phasesOf,
};

/** A quantity that every curve has. */
export function basicQuantity(curve: Curve, name: "Teff" | "logg" | "logL" | "age"): Float64Array {
  return QUANTITIES[name](curve)!;
}

/** A quantity along a curve, in the units of BASTA's grids. */
export function quantityOf(curve: Curve, { name, place }: Named, settings: Settings): Float64Array {
  const own = curve.extras.get(name), unit = gridUnit(name, settings);
  if (own && unit !== 1) {
    // The table may give it in µHz or in solar units, and its scaling relation tells which.
    const expected = QUANTITIES[name.startsWith("dnu") ? "dnuscal" : "numax"](curve)!;
    return own[0] / expected[0] > Math.sqrt(unit) ? own.map((x) => x / unit) : own;
  }
  const values = Object.hasOwn(QUANTITIES, name) ? QUANTITIES[name](curve) : own;
  if (values) return values;
  const derived = Object.keys(QUANTITIES).filter((known) => QUANTITIES[known](curve));
  const known = [...new Set([...derived, ...curve.names])], nearest = nearestName(name, known);
  throw new AstroError(
    `${place}: the grid ${curve.source} has no ${name}`,
    nearest ? `Did you mean ${nearest}?` : `It has ${someOf(known, 80)}`,
  );
}
