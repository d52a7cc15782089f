// What a sampler should know of a system.
import type { Straightening, Values } from "../../fit/model/definition.ts";
import { DEGREE } from "../../numeric/constants.ts";
import { admitLimbDarkening } from "../transit/sampling.ts";
import type { OwnNames } from "./curves.ts";
import type { PlanetNames } from "./layout.ts";

type Limits = readonly (readonly [number, number])[];

/** √e cos ω and √e sin ω, which fill a disc evenly and are smooth through e = 0. ω starts at `low`. */
function onDisc({ e, omega }: PlanetNames, low: number): Straightening {
  return {
    encode(values) {
      const root = Math.sqrt(values[e]), angle = values[omega] * DEGREE;
      values[e] = root * Math.cos(angle);
      values[omega] = root * Math.sin(angle);
    },
    decode(values) {
      const x = values[e], y = values[omega], angle = Math.atan2(y, x) / DEGREE;
      values[e] = x * x + y * y;
      values[omega] = angle - 360 * Math.floor((angle - low) / 360);
      return 0;
    },
  };
}

/** A parameter over a factor that only the others set. */
function over(name: string, factorOf: (values: Values) => number): Straightening {
  return {
    encode: (values) => void (values[name] /= factorOf(values)),
    decode(values) {
      const factor = factorOf(values);
      values[name] *= factor;
      return Math.log(factor);
    },
  };
}

/** The star's density goes as this, at a given duration of a planet's transit. */
function chordCubed(values: Values, { p, impact, e, omega }: PlanetNames): number {
  const pace = (1 + values[e] * Math.sin(values[omega] * DEGREE)) / Math.sqrt(1 - values[e] ** 2);
  return (Math.sqrt((1 + values[p]) ** 2 - values[impact] ** 2) / pace) ** 3;
}

/** Coordinates in which a system's posterior is nearly Gaussian. */
export function straightenSystem(
  planets: readonly PlanetNames[],
  free: readonly string[],
  limits?: Limits,
): Straightening {
  const areFree = (...names: string[]): boolean => names.every((name) => free.includes(name));
  const lead = planets.find(({ impact }) => areFree(impact));
  const steps = planets.flatMap((names) => {
    const [low, high] = limits?.[free.indexOf(names.omega)] ?? [NaN, NaN];
    // A prior over more than one turn has no one place for each angle.
    return areFree(names.e, names.omega) && high - low < 360.001 ? onDisc(names, low) : [];
  });
  // Transits measure their duration, and through it the density, far better than what makes those up.
  if (lead && areFree("density")) steps.push(over("density", (values) => chordCubed(values, lead)));
  if (lead && areFree("mass", "radius")) steps.push(over("radius", ({ mass }) => Math.cbrt(mass)));
  return {
    encode: (values) => steps.toReversed().forEach((step) => step.encode(values)),
    decode(values) {
      let stretch = 0;
      for (const step of steps) stretch += step.decode(values);
      return stretch;
    },
  };
}

/** Changes that make each band's limb darkening physical; undefined if all of it is. */
export function admitBands(
  bands: readonly OwnNames[],
  values: Values,
  free: readonly string[],
): Values | undefined {
  let changes: Record<string, number> | undefined;
  for (const band of bands) {
    const own = { linLimb: values[band.linLimb], quadLimb: values[band.quadLimb] };
    const moved = admitLimbDarkening(own, Object.keys(own).filter((n) => free.includes(band[n])));
    for (const name in moved) (changes ??= {})[band[name]] = moved[name];
  }
  return changes;
}
