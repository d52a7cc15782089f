// What a sampler should know of a system.
import type { Straightening, Values } from "../../fit/model/definition.ts";
import { DEGREE } from "../../numeric/constants.ts";
import { admitLimbDarkening } from "../transit/sampling.ts";
import type { OwnNames } from "./curves.ts";
import type { PlanetNames } from "./layout.ts";
import { densityOf } from "./orbits.ts";

/** A duration is a poor coordinate near an impact of 0, so it serves only this much further out than the most central planet. */
const OFF_CENTER = 0.15;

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

/** The speed of a planet across its star, over that on a circle. */
function paceOf(values: Values, { e, omega }: PlanetNames): number {
  return (1 + values[e] * Math.sin(values[omega] * DEGREE)) / Math.sqrt(1 - values[e] ** 2);
}

/** A transit's duration goes as this over the cube root of the star's density. */
function chordOf(values: Values, names: PlanetNames): number {
  return Math.sqrt((1 + values[names.p]) ** 2 - values[names.impact] ** 2) / paceOf(values, names);
}

/** The square of a transit's duration, but for a constant, in place of its impact parameter. */
function byDuration(names: PlanetNames): Straightening {
  const { p, impact } = names;
  const speedOf = (values: Values): number =>
    (paceOf(values, names) * Math.cbrt(densityOf(values))) ** 2;
  return {
    encode(values) {
      values[impact] = ((1 + values[p]) ** 2 - values[impact] ** 2) / speedOf(values);
    },
    decode(values) {
      const speed = speedOf(values);
      values[impact] = Math.sqrt((1 + values[p]) ** 2 - values[impact] * speed);
      return Math.log(speed / (2 * values[impact]));
    },
  };
}

/** Transits measure their durations far better than what makes those up. The most central one stands for the density. */
function durationSteps(
  planets: readonly PlanetNames[],
  free: readonly string[],
  center: Values,
): Straightening[] {
  const [lead, ...others] = planets.filter(({ impact }) => free.includes(impact))
    .sort((a, b) => center[a.impact] - center[b.impact]);
  if (!lead) return [];
  const star = free.includes("density")
    ? over("density", (values) => chordOf(values, lead) ** 3)
    : free.includes("radius") && center.density === undefined &&
      over("radius", (values) => Math.cbrt(values.mass) / chordOf(values, lead));
  if (!star) return [];
  const isOffCenter = ({ impact }: PlanetNames): boolean =>
    center[impact] > center[lead.impact] + OFF_CENTER;
  return [star, ...others.filter(isOffCenter).map(byDuration)];
}

/** Coordinates in which a system's posterior is nearly Gaussian. The first values that it encodes are its centre. */
export function straightenSystem(
  planets: readonly PlanetNames[],
  free: readonly string[],
  limits?: Limits,
): Straightening {
  const discs = planets.flatMap((names) => {
    const [low, high] = limits?.[free.indexOf(names.omega)] ?? [NaN, NaN];
    // A prior over more than one turn has no one place for each angle.
    return free.includes(names.e) && high - low < 360.001 ? onDisc(names, low) : [];
  });
  let steps: Straightening[] | undefined;
  return {
    encode(values) {
      steps ??= [...discs, ...durationSteps(planets, free, values)];
      for (const step of steps.toReversed()) step.encode(values);
    },
    decode(values) {
      let stretch = 0;
      for (const step of steps ?? discs) stretch += step.decode(values);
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
