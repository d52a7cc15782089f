// What a star's temperature, gravity and composition say of its limb darkening in a band.
import { AstroError, unknownName } from "../../base/errors.ts";
import { formatNumber } from "../../base/format.ts";
import { type JsonObject, mergeMessages } from "../../base/value.ts";
import { interpolateLinear } from "../../numeric/arrays.ts";
import { Table } from "../../table/table.ts";
import {
  type Atmosphere,
  type Axis,
  LIMB_BANDS,
  tabulated,
  type TabulatedLaw,
} from "./limb_tables.ts";

/** A star, as far as its limb darkening goes. */
export interface LimbStar {
  /** Effective temperature, in K. */
  readonly teff: number;
  /** log₁₀ of the surface gravity in cm/s² (default: a dwarf's of that temperature). */
  readonly logg?: number;
  /** [Fe/H] (default 0). */
  readonly feh?: number;
}

/** A normal prior on a coefficient. */
export interface LimbPrior {
  /** The table's value. */
  readonly mean: number;
  /** How far real stars may lie from it. */
  readonly sigma: number;
}

/** The limb darkening that model atmospheres predict. */
export interface LimbPrediction {
  /** The band, as the tables name it. */
  readonly band: string;
  /** By parameter: `linLimb` and `quadLimb`, or `c1` and `c2`. */
  readonly priors: Readonly<Record<string, LimbPrior>>;
  /** The paper and the model atmospheres. */
  readonly source: string;
  /** The table and the star that were taken. */
  readonly notes: readonly string[];
  /** Where the star is beyond the table. */
  readonly warnings: readonly string[];
}

/** The usual width: the Sun's u₁ in one band differs by 0.05 from table to table. */
const WIDTH = 0.1;
/** ATLAS and PHOENIX differ by 0.23 in Kepler's u₁ at 4000 K, and by 0.01 at 5000 K. */
const COOL = 4500, DOUBTFUL_WIDTH = 0.2;

/** Round figures of log g along the main sequence. */
const DWARFS = { teff: [2600, 3200, 4000, 5800, 6500], logg: [5.25, 5, 4.65, 4.45, 4.25] };

/** Outside these, a value is a slip: a logarithm, another unit, or a header's stand-in for none. */
const PLAUSIBLE = { teff: [1000, 200_000], logg: [-1, 9], feh: [-6, 2], radius: [0.005, 2000] };

const SPELLINGS: readonly (readonly [RegExp, (part: string) => string])[] = [
  [/^(k2|kp)$/i, () => "Kepler"],
  [/^(?:johnson|cousins|bessell?|2mass)([ubvrijhk])s?$/i, (letter) => letter.toUpperCase()],
  [/^([RI])[cC]$/, (letter) => letter],
  [/^([jhk])s?$/i, (letter) => letter.toUpperCase()],
  [/^(?:sloan|sdss|ztf|s)([ugriz])['′p]?$/i, (letter) => `sloan-${letter.toLowerCase()}`],
  [/^z?([ugriz])['′*ps]?$/, (letter) => `sloan-${letter}`],
];

/**
 * The tables' name for a band, as observers write it: `Ic`, `r'`, `SR`, `Ks`, `K2`. A lone capital
 * is Johnson-Cousins's, and a lone `ugriz` Sloan's. Undefined if the tables lack it.
 */
export function limbBand(name: string): string | undefined {
  const bare = name.replace(/[\s_-]/g, "");
  const isNamed = (band: string): boolean =>
    band.length === 1 ? band === bare : band.replace("-", "").toLowerCase() === bare.toLowerCase();
  const named = LIMB_BANDS.find(isNamed);
  if (named) return named;
  for (const [pattern, bandOf] of SPELLINGS) {
    const match = pattern.exec(bare);
    if (match) return bandOf(match[1]);
  }
  return undefined;
}

function isPlausible(name: keyof typeof PLAUSIBLE, value: unknown): value is number {
  const [low, high] = PLAUSIBLE[name];
  return typeof value === "number" && value >= low && value <= high;
}

/** Refuses values that no star has. */
export function checkLimbStar(star: LimbStar): void {
  const units = { teff: "in K", logg: "log10 of cm/s^2", feh: "in dex from the Sun's" };
  for (const name of ["teff", "logg", "feh"] as const) {
    if (isPlausible(name, star[name]) || (name !== "teff" && star[name] === undefined)) continue;
    throw new AstroError(
      `${name} must lie in ${PLAUSIBLE[name].join("..")}: got ${star[name]}`,
      `It is ${units[name]}`,
    );
  }
}

const LAWS = "The quadratic law has every band, and power-2 has TESS, Kepler and CHEOPS";

/** The law, if the tables hold it. */
export function tabulatedLaw(law = "quadratic"): TabulatedLaw {
  if (law === "quadratic" || law === "power-2") return law;
  throw new AstroError(`No table of the ${law} law is built in`, LAWS);
}

function atmosphereOf({ teff, logg, feh = 0 }: LimbStar): Atmosphere {
  return { teff, logg: logg ?? interpolateLinear(DWARFS.teff, DWARFS.logg, teff), feh };
}

function describeStar(star: LimbStar): string {
  return Object.entries(atmosphereOf(star)).map(([name, value]) =>
    `${name} = ${formatNumber(value, 5)}${star[name as Axis] === undefined ? " (assumed)" : ""}`
  ).join(", ");
}

/** The priors that published tables give a law's coefficients. Throws if they lack the band or the law. */
export function predictLimbDarkening(
  star: LimbStar,
  bandName: string,
  law = "quadratic",
): LimbPrediction {
  checkLimbStar(star);
  const band = limbBand(bandName), atmosphere = atmosphereOf(star);
  if (!band) throw unknownName("band", bandName, LIMB_BANDS);
  const found = tabulated(atmosphere, band, tabulatedLaw(law));
  if (!found) throw new AstroError(`No table of the ${law} law is built in for ${band}`, LAWS);
  const { coefficients, source, edges } = found;
  const sigma = star.teff < COOL || edges.teff ? DOUBTFUL_WIDTH : WIDTH;
  const names = law === "quadratic" ? ["linLimb", "quadLimb"] : ["c1", "c2"];
  return {
    band,
    priors: Object.fromEntries(names.map((name, k) => [name, { mean: coefficients[k], sigma }])),
    source,
    notes: [`Limb darkening in band ${band} is from ${source}, for ${describeStar(star)}`],
    warnings: Object.entries(edges).map(([name, edge]) =>
      `${name} = ${formatNumber(atmosphere[name as Axis], 4)} is beyond the table of limb ` +
      `darkening (${source}), so its edge at ${edge} was taken`
    ),
  };
}

/** Normal priors on the quadratic law's coefficients; undefined for a band that the tables lack. */
export function limbDarkeningPriors(
  star: LimbStar,
  band: string | undefined,
): { linLimb: LimbPrior; quadLimb: LimbPrior } | undefined {
  if (band === undefined || !limbBand(band)) return undefined;
  const { linLimb, quadLimb } = predictLimbDarkening(star, band).priors;
  return { linLimb, quadLimb };
}

/** A row for each band (default: all that the law has), with the coefficients, `sigma` and `source`. */
export function limbDarkeningTable(
  star: LimbStar,
  bands?: readonly string[],
  law = "quadratic",
): Table {
  checkLimbStar(star);
  const has = (band: string): boolean =>
    Boolean(tabulated(atmosphereOf(star), band, tabulatedLaw(law)));
  const rows = (bands ?? LIMB_BANDS.filter(has)).map((band) =>
    predictLimbDarkening(star, band, law)
  );
  if (rows.length === 0) throw new AstroError("Name at least one band");
  const names = Object.keys(rows[0].priors);
  return new Table([
    ["band", rows.map(({ band }) => band)],
    ...names.map((name) =>
      [name, Float64Array.from(rows, ({ priors }) => priors[name].mean)] as const
    ),
    ["sigma", Float64Array.from(rows, ({ priors }) => priors[names[0]].sigma)],
    ["source", rows.map(({ source }) => source)],
  ], { warnings: mergeMessages(...rows).warnings, notes: [`The star has ${describeStar(star)}`] });
}

/** What a mission's header says of the star. */
export interface HeaderStar extends Partial<LimbStar> {
  /** In solar radii. */
  readonly radius?: number;
}

/** The keywords of Kepler and SPOC, of CHEOPS, and of the pipelines that copy the TESS Input Catalog. */
const KEYWORDS = {
  teff: ["TEFF", "T_EFF", "TICTEFF"],
  logg: ["LOGG", "TICLOGG"],
  feh: ["FEH", "MH"],
  radius: ["RADIUS"],
};

/** The star in a light curve's FITS header. It has only the values that the header states. */
export function starOfHeader({ meta }: Table): HeaderStar {
  const header = { ...meta.primaryHeader as JsonObject, ...meta.header as JsonObject };
  const star: Record<string, number> = {};
  for (const name of ["teff", "logg", "feh", "radius"] as const) {
    const value = KEYWORDS[name].map((key) => header[key]).find((x) => isPlausible(name, x));
    if (value !== undefined) star[name] = value;
  }
  return star;
}
