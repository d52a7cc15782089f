import { AstroError, nearestName } from "../base/errors.ts";
import { loadMathjs } from "../deps/mathjs.ts";
import * as si from "./constants.ts";

const YEAR = 365.25 * si.DAY;

/** Astronomers' units by SI base unit. Conversions within a row need not wait for mathjs to load. */
const FAMILIES: Record<string, Record<string, number>> = {
  rad: {
    rad: 1,
    deg: si.DEGREE,
    arcmin: si.DEGREE / 60,
    arcsec: si.DEGREE / 3600,
    mas: si.DEGREE / 3.6e6,
  },
  s: {
    ns: 1e-9,
    us: 1e-6,
    ms: 1e-3,
    s: 1,
    ks: 1e3,
    Ms: 1e6,
    min: 60,
    h: 3600,
    hr: 3600,
    d: si.DAY,
    day: si.DAY,
    week: 7 * si.DAY,
    yr: YEAR,
    Myr: 1e6 * YEAR,
    Gyr: 1e9 * YEAR,
  },
  m: {
    m: 1,
    km: 1e3,
    cm: 1e-2,
    mm: 1e-3,
    um: 1e-6,
    micron: 1e-6,
    nm: 1e-9,
    Angstrom: 1e-10,
    AA: 1e-10,
    au: si.ASTRONOMICAL_UNIT,
    AU: si.ASTRONOMICAL_UNIT,
    pc: si.PARSEC,
    kpc: 1e3 * si.PARSEC,
    Mpc: 1e6 * si.PARSEC,
    Rsun: si.SOLAR_RADIUS,
    Rjup: 7.1492e7,
    Rearth: 6.3781e6,
  },
  "m/s": { "m/s": 1, "km/s": 1e3, "cm/s": 1e-2 },
  kg: {
    kg: 1,
    Msun: si.SOLAR_MASS,
    Mjup: 1.2668653e17 / si.GRAVITATION,
    Mearth: 3.986004e14 / si.GRAVITATION,
  },
  W: { W: 1, Lsun: si.SOLAR_LUMINOSITY },
  "W/m^2/Hz": { Jy: 1e-26, mJy: 1e-29, uJy: 1e-32 },
  Hz: { Hz: 1, mHz: 1e-3, uHz: 1e-6 },
  mag: { mag: 1, mmag: 1e-3 },
  "": { "": 1, "%": 1e-2, ppt: 1e-3, ppm: 1e-6 },
};

/** The names of the common units, a list for each dimension. */
export const COMMON_UNITS: readonly (readonly string[])[] = Object.values(FAMILIES).map((units) =>
  Object.keys(units).filter(Boolean)
);

const KNOWN = new Map(
  Object.entries(FAMILIES).flatMap(([base, units]) =>
    Object.entries(units).map(([name, factor]) => [name, { base, factor }] as const)
  ),
);

type Mathjs = Awaited<ReturnType<typeof loadMathjs>>;
let prepared: Promise<Mathjs> | undefined;

/** mathjs, knowing the astronomers' units too. */
export function mathjsWithUnits(): Promise<Mathjs> {
  return prepared ??= loadMathjs((define) => {
    for (const [name, { base, factor }] of KNOWN) {
      // A magnitude is no multiple of an SI unit.
      if (base && base !== "mag" && /^\w+$/.test(name)) define(name, `${factor} ${base}`);
    }
  });
}

function spelled(unit: string): string {
  const time = /^(?:(d)ays?|(h)(?:ou)?rs?|(min)(?:ute)?s?|(s)ec(?:ond)?s?)$/i.exec(unit);
  if (time) return time.slice(1).join("").toLowerCase();
  return unit.replace(/[µμ]/g, "u").replace(/[ÅÅ]/g, "Angstrom").replace("°", "deg");
}

/** What the headers of files write for some of the common units. */
const IN_FILES: readonly (readonly [RegExp, string])[] = [
  [/^(years?|yrs?)$/i, "yr"],
  [/^(weeks?|wks?)$/i, "week"],
  [/^(ksecs?|kiloseconds?)$/i, "ks"],
  [/^(msecs?|milliseconds?)$/i, "ms"],
  [/^(usecs?|microseconds?)$/i, "us"],
  [/^(nsecs?|nanoseconds?)$/i, "ns"],
  [/^(aa|angstroms?)$/i, "Angstrom"],
  [/^microns?$/i, "um"],
  [/^mags?$/i, "mag"],
];

function commonUnit(unit: string): { base: string; factor: number } | undefined {
  if (KNOWN.has(unit)) return KNOWN.get(unit);
  const speed = /^([kc]?m)(?:[ .]s(?:ec)?(?:\^|\*\*)?-1|\/s(?:ec)?)$/i.exec(unit)?.[1];
  const written = speed
    ? `${speed.toLowerCase()}/s`
    : IN_FILES.find(([form]) => form.test(unit))?.[1];
  return KNOWN.get(written ?? spelled(unit));
}

/** Converts between two of the common units at once; undefined if either is another or they clash. */
export function convertCommonUnit(value: number, from: string, to: string): number | undefined {
  if (from === to) return value;
  const [source, target] = [commonUnit(from), commonUnit(to)];
  if (!source || source.base !== target?.base) return undefined;
  // A ratio that is a power of ten shifts the decimal point, so 1.1um is exactly 1.1e-6 m.
  const decades = Math.log10(source.factor / target.factor);
  if (Math.abs(decades - Math.round(decades)) > 1e-12 || !Number.isFinite(value)) {
    return value * source.factor / target.factor;
  }
  const [digits, exponent] = value.toExponential().split("e");
  return Number(`${digits}e${Number(exponent) + Math.round(decades)}`);
}

/** Converts a value between any two units that mathjs or astronomers know; "" is a pure number. */
export async function convertUnit(value: number, from: string, to: string): Promise<number> {
  const common = convertCommonUnit(value, from, to);
  if (common !== undefined) return common;
  const clash = new AstroError(
    `Cannot convert ${from || "a pure number"} to ${to || "a pure number"}`,
  );
  if (KNOWN.has(spelled(from)) && KNOWN.has(spelled(to))) throw clash;
  const math = await mathjsWithUnits();
  if (KNOWN.get(from)?.base === "") throw clash;
  let quantity;
  try {
    quantity = math.unit(value, spelled(from));
  } catch {
    const nearest = nearestName(from, KNOWN.keys());
    throw new AstroError(`There is no unit named "${from}"`, nearest && `Did you mean ${nearest}?`);
  }
  try {
    return quantity.toNumber(spelled(to) || "m/m");
  } catch {
    throw clash;
  }
}
