// What papers quote of a system. The star's values are parameters, so their errors carry through.
import type { DerivedQuantity, Values } from "../../fit/model/definition.ts";
import {
  ASTRONOMICAL_UNIT,
  DAY,
  DEGREE,
  GRAVITATION,
  SOLAR_MASS,
  SOLAR_RADIUS,
} from "../../numeric/constants.ts";
import { conjunctionLag } from "../orbit/kepler.ts";
import { durationOf } from "../transit/geometry.ts";
import { namesOf, offsetNames, type PlanetLayout, type PlanetNames } from "./layout.ts";
import { densityOf, orbitOf, SOLAR_DENSITY } from "./orbits.ts";

/** The nominal values of IAU 2015 B3: the Earth's equatorial radius in m, its mass in kg, and the Sun's K. */
const EARTH_RADIUS = 6.3781e6, EARTH_MASS = 3.986004e14 / GRAVITATION, SOLAR_TEFF = 5772;

type Quantities = Record<string, DerivedQuantity>;

/** A star in solar units, g/cm³ and K. What is not known is NaN. */
interface Star {
  readonly radius: number;
  readonly mass: number;
  readonly density: number;
  readonly teff: number;
}

/** The star, with any one of its radius, mass and density from the other two. */
function starOf(values: Values): Star {
  const density = densityOf(values), ratio = density / SOLAR_DENSITY;
  const radius = values.radius ?? Math.cbrt(values.mass / ratio);
  return { radius, mass: values.mass ?? ratio * radius ** 3, density, teff: values.teff ?? NaN };
}

/** The planet's mass in kg, from (m sin i)³ / (M + m)² = P K³ (1 − e²)^1.5 / 2πG. */
function massOf(values: Values, names: PlanetNames, starMass: number, sinI: number): number {
  const cycle = values[names.per] * DAY / (2 * Math.PI * GRAVITATION);
  const root = Math.cbrt(cycle) * values[names.K] * Math.sqrt(1 - values[names.e] ** 2) / sinI;
  let mass = root ** 3;
  // Each round divides the error by at least 3/2, and for a planet by a thousand.
  for (let last = NaN, round = 0; mass !== last && round < 80; round++) {
    last = mass;
    mass = root * Math.cbrt((starMass * SOLAR_MASS + mass) ** 2);
  }
  return mass;
}

function planetQuantities(values: Values, names: PlanetNames, star: Star): Quantities {
  const per = values[names.per], e = values[names.e], p = values[names.p];
  const orbit = p > 0 ? orbitOf(values, names) : undefined;
  const sinI = Math.sqrt(1 - (orbit?.cosI ?? 0) ** 2);
  const mass = massOf(values, names, star.mass, sinI);
  const radius = orbit ? p * star.radius * SOLAR_RADIUS : NaN;
  const pull = GRAVITATION * (star.mass * SOLAR_MASS + (mass || 0));
  const axis = Math.cbrt(pull * (per * DAY / (2 * Math.PI)) ** 2);
  const a = orbit?.a ?? axis / (star.radius * SOLAR_RADIUS);
  const atEarth = ASTRONOMICAL_UNIT / SOLAR_RADIUS;
  const tau = values[names.T0] - conjunctionLag(per, e, values[names.omega]);
  return {
    a: { value: a },
    ...orbit && {
      i: { value: Math.acos(orbit.cosI) / DEGREE, unit: "deg" },
      duration: { value: durationOf(orbit, p), unit: "d" },
    },
    ...e > 0 && { tau: { value: tau, unit: "d" } },
    radius: { value: radius / EARTH_RADIUS, unit: "Rearth" },
    [orbit ? "mass" : "msini"]: { value: mass / EARTH_MASS, unit: "Mearth" },
    density: { value: mass / (4 / 3 * Math.PI * radius ** 3) / 1000, unit: "g/cm^3" },
    axis: { value: axis / ASTRONOMICAL_UNIT, unit: "au" },
    // With no albedo, and the heat spread over the whole planet.
    teq: { value: star.teff / Math.sqrt(2 * a), unit: "K" },
    // The mean over the orbit.
    insolation: {
      value: (star.teff / SOLAR_TEFF) ** 4 * (atEarth / a) ** 2 / Math.sqrt(1 - e * e),
      unit: "Searth",
    },
  };
}

/** The function that gives all that follows from a system's values, and nothing that they leave open. */
export function systemDeriver(planets: readonly PlanetLayout[]): (values: Values) => Quantities {
  const named = planets.map((planet) => ({
    ...planet,
    names: namesOf(planet.name),
    offsets: offsetNames(planet),
    times: offsetNames(planet, "transit"),
  }));
  return (values) => {
    const star = starOf(values), all: Quantities = {};
    const add = (name: string, quantity: DerivedQuantity): void => {
      if (!Number.isNaN(quantity.value) && !(name in values)) all[name] = quantity;
    };
    add("density", { value: star.density, unit: "g/cm^3" });
    add("radius", { value: star.radius, unit: "Rsun" });
    add("mass", { value: star.mass, unit: "Msun" });
    for (const { name, names, cycles = [], offsets, times } of named) {
      const own = planetQuantities(values, names, star);
      for (const key in own) add(`${key}_${name}`, own[key]);
      // Without an inclination, the mass is the least that the planet can have.
      if (own.msini) add(`mass_${name}`, own.msini);
      cycles.forEach((cycle, k) => {
        const value = values[names.T0] + cycle * values[names.per] + values[offsets[k]];
        add(times[k], { value, unit: "d" });
      });
    }
    return all;
  };
}
