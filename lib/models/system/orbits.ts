// The one statement of a planet's orbit about the system's star.
import { AstroError } from "../../base/errors.ts";
import { formatNumber } from "../../base/format.ts";
import type { Values } from "../../fit/model/definition.ts";
import { DAY, DEGREE, GRAVITATION, SOLAR_MASS, SOLAR_RADIUS } from "../../numeric/constants.ts";
import { checkEccentricity, conjunctionAnomaly } from "../orbit/kepler.ts";
import type { Orbit } from "../orbit/sky.ts";
import type { PlanetNames } from "./layout.ts";

/** The Sun's mean density, in g/cm³. */
export const SOLAR_DENSITY = SOLAR_MASS / (4 / 3 * Math.PI * SOLAR_RADIUS ** 3) / 1000;

/** The star's mean density, in g/cm³. */
export function densityOf({ density, mass, radius }: Values): number {
  return density ?? SOLAR_DENSITY * mass / radius ** 3;
}

/** The semi-major axis in stellar radii, by Kepler's third law for a planet of negligible mass. */
export function scaledAxis(density: number, per: number): number {
  return Math.cbrt(GRAVITATION * 1000 * density * (per * DAY) ** 2 / (3 * Math.PI));
}

/** The distance at conjunction over the semi-major axis. `omega` is in degrees. */
function nearness(e: number, omega: number): number {
  return (1 - e * e) / (1 + e * Math.sin(omega * DEGREE));
}

/** The orbit of a planet that may transit. */
export function orbitOf(values: Values, names: PlanetNames): Orbit {
  const per = values[names.per], e = values[names.e], omega = values[names.omega];
  const a = scaledAxis(densityOf(values), per);
  const cosI = values[names.impact] / (a * nearness(e, omega));
  return { epoch: values[names.T0], lag: 0, per, a, e, anomaly: conjunctionAnomaly(omega), cosI };
}

/** The orbit as velocities see it, which have no use for its size or tilt. */
export function reflexOrbitOf(values: Values, names: PlanetNames): Orbit {
  const anomaly = conjunctionAnomaly(values[names.omega]), e = values[names.e];
  return { epoch: values[names.T0], lag: 0, per: values[names.per], a: 1, e, anomaly, cosI: 0 };
}

/** Refuses elements that describe no orbit. */
export function checkOrbit(values: Values, names: PlanetNames): void {
  const per = values[names.per], e = values[names.e];
  if (!(per > 0)) throw new AstroError(`${names.per} must be above 0: got ${per}`);
  checkEccentricity(e, names.e);
  if (!(values[names.p] > 0)) return;
  const density = densityOf(values), a = scaledAxis(density, per);
  if (!(a * (1 - e) > 1)) {
    throw new AstroError(
      `With ${names.per} = ${per}${
        e > 0 ? ` and ${names.e} = ${e}` : ""
      } the orbit enters a star ` +
        `of density ${formatNumber(density, 3)} g/cm³`,
    );
  }
  if (values[names.impact] > a * nearness(e, values[names.omega])) {
    throw new AstroError(`${names.impact} is beyond the planet's distance from the star`);
  }
}

/** For each pair of planets whose distances from the star overlap, a sentence that says so. */
export function crossings(values: Values, planets: ReadonlyMap<string, PlanetNames>): string[] {
  const ordered = [...planets].sort(([, a], [, b]) => values[a.per] - values[b.per]);
  const told = (names: PlanetNames): string =>
    `${formatNumber(values[names.per], 5)} d with e = ${formatNumber(values[names.e], 2)}`;
  return ordered.flatMap(([inner, a], k) =>
    ordered.slice(k + 1).flatMap(([outer, b]) => {
      const ratio = (values[b.per] / values[a.per]) ** (2 / 3);
      if (1 + values[a.e] < ratio * (1 - values[b.e])) return [];
      return `The orbits of ${inner} (${told(a)}) and ${outer} (${told(b)}) cross, ` +
        "so the system is unlikely to be stable";
    })
  );
}
