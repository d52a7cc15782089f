// The parameters that all maps share, with SPIDERMAN's names and units.
import { AstroError } from "../../base/errors.ts";
import { formatNumber } from "../../base/format.ts";
import type { Parameter, Values } from "../../fit/model/definition.ts";
import { darkeningLaw, meanDarkening } from "./maps/surface.ts";
import { periastronSpeed } from "./integration/track.ts";

/** A parameter that has no natural value: `start` only starts a fit. */
export function needed(
  name: string,
  summary: string,
  start: number,
  traits: Partial<Parameter> = {},
): Parameter {
  return { name, summary, default: start, required: true, ...traits };
}

/** A temperature in kelvin. */
export function temperature(name: string, summary: string, start: number): Parameter {
  return needed(name, summary, start, { unit: "K", min: 0, max: 1e7, scale: 300 });
}

/** An angle in degrees. */
export function angle(name: string, summary: string, traits: Partial<Parameter> = {}): Parameter {
  return { name, summary, unit: "deg", default: 0, scale: 10, ...traits };
}

function darkening(name: string, summary: string): Parameter {
  return { name, summary, default: 0, bounds: [-1, 2], scale: 1, isLocal: true };
}

export const ORBIT_PARAMETERS: readonly Parameter[] = [
  { name: "t0", summary: "Time of mid-transit", unit: "d", default: 0, scale: (v) => v.per / 100 },
  needed("per", "Orbital period", 1, { unit: "d", min: 0, scale: (v) => v.per * 1e-4 }),
  {
    name: "a_abs",
    summary: "Semi-major axis, for the light-travel time; 0 for none",
    unit: "au",
    default: 0,
    min: 0,
    scale: 0.1,
  },
  angle("inc", "Inclination", { default: 90, min: 0, max: 180, scale: 1 }),
  { name: "ecc", summary: "Eccentricity", default: 0, min: 0, max: 1, scale: 0.05 },
  angle("w", "Argument of periastron; 90 puts it at transit", { default: 90 }),
  needed("rp", "Planet's radius over the star's", 0.1, { min: 0, max: 100 }),
  needed("a", "Semi-major axis over the star's radius", 4, { min: 0 }),
  darkening("p_u1", "Planet's linear limb darkening"),
  darkening("p_u2", "Planet's quadratic limb darkening"),
];

export const TRANSIT_PARAMETERS: readonly Parameter[] = [
  darkening("u1", "Star's linear limb darkening, for transit=true"),
  darkening("u2", "Star's quadratic limb darkening, for transit=true"),
];

export const BAND_PARAMETERS: readonly Parameter[] = [
  needed("l1", "Short end of the band; a filter gives its own", 1.1e-6, {
    unit: "m",
    isLocal: true,
  }),
  needed("l2", "Long end of the band; a filter gives its own", 1.7e-6, {
    unit: "m",
    isLocal: true,
  }),
];

export const STAR_TEMPERATURE = temperature("T_s", "Star's temperature", 5000);

export const STAR_GRAVITY: Parameter = {
  name: "logg",
  summary: "Star's log g in cgs, for model atmospheres",
  default: 4.5,
  scale: 0.5,
};

/** Wavelengths in metres that a band may have. */
export const WAVELENGTHS = [1e-9, 0.01] as const;

/** Refuses a band that is empty or not in metres. */
export function checkBand({ l1, l2 }: Values): void {
  for (const [name, value] of [["l1", l1], ["l2", l2]] as const) {
    if (value >= WAVELENGTHS[0] && value <= WAVELENGTHS[1]) continue;
    const [unit, spelled] = value < 100 ? ["um", "microns"] : ["nm", "nanometres"];
    throw new AstroError(
      `${name} is a wavelength in metres, from ${WAVELENGTHS.join(" to ")}: got ${value}`,
      value > WAVELENGTHS[1]
        ? `If that is in ${spelled}, write ${name}=${value}${unit}`
        : undefined,
    );
  }
  if (l1 >= l2) throw new AstroError(`l1 must be below l2: got ${l1} and ${l2}`);
}

function checkDarkening(values: Values, u1: string, u2: string): void {
  if (!(u1 in values) || meanDarkening(darkeningLaw(values[u1], values[u2])) > 0) return;
  throw new AstroError(
    `${u1} and ${u2} leave the disc no light: got ${values[u1]} and ${values[u2]}`,
  );
}

/** Refuses an orbit that is not physical. */
export function checkOrbit(values: Values): void {
  const { a, a_abs, ecc, per, rp } = values;
  for (const name of ["per", "rp"]) {
    if (values[name] <= 0) throw new AstroError(`${name} must be above 0: got ${values[name]}`);
  }
  if (ecc >= 1) throw new AstroError(`ecc must be below 1: got ${ecc}`);
  if (a * (1 - ecc) <= 1 + rp) {
    throw new AstroError(
      "The planet is inside the star, as a (1 - ecc) must be above 1 + rp: " +
        `got a=${a}, ecc=${ecc} and rp=${rp}`,
      a < 1 ? "a is in stellar radii; the axis in au is a_abs" : undefined,
    );
  }
  if (periastronSpeed(values) > 0.5) {
    throw new AstroError(
      `a_abs=${a_abs} and per=${per} move the planet at over half the speed of light`,
      "a_abs is in au and per in days",
    );
  }
  checkDarkening(values, "p_u1", "p_u2");
  checkDarkening(values, "u1", "u2");
}

function goesNegative(u1: number, u2: number): boolean {
  const vertex = -u1 / (2 * u2);
  return [1, vertex > 0 && vertex < 1 ? vertex : 1].some((x) => 1 - x * (u1 + x * u2) < -1e-12);
}

/** Warnings about an orbit that is allowed but doubtful. */
export function reviewOrbit(values: Values): string[] {
  const { inc, a_abs } = values, speed = periastronSpeed(values), warnings: string[] = [];
  if (inc > 0 && inc <= Math.PI) {
    warnings.push(`inc=${inc} is in degrees, so nearly face-on; for radians write inc=${inc}rad`);
  }
  if (speed > 0.01) {
    const share = formatNumber(100 * speed, 2);
    warnings.push(`a_abs=${a_abs} is in au, and moves the planet at ${share}% of light's speed`);
  }
  for (const [u1, u2] of [["p_u1", "p_u2"], ["u1", "u2"]]) {
    if (goesNegative(values[u1], values[u2])) {
      warnings.push(`${u1} and ${u2} make part of the disc negative`);
    }
  }
  return warnings;
}
