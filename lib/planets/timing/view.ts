// How a site sees a transit: the star, the Sun and the Moon from ingress to egress.
import type { Control } from "../../base/value.ts";
import { directionsOf, separations } from "../../catalogue/sky/directions.ts";
import { SIDEREAL_DAY } from "../../catalogue/sky/events.ts";
import { everyStep, skyByHour, turned } from "../../catalogue/sky/hours.ts";
import type { Observer } from "../../catalogue/sky/observer.ts";
import type { TransitEphemeris } from "./ephemeris.ts";

/** One transit. */
export interface TransitEvent {
  readonly planet: TransitEphemeris;
  readonly cycle: number;
  /** Its middle as the Earth sees it, in UTC. */
  readonly jd: number;
  readonly bjd: number;
}

/** The altitudes in degrees that the star must be above, and the Sun below. */
export interface ViewLimits {
  readonly horizon: number;
  readonly sun: number;
}

/** The units of the columns that a site adds. */
export const SKY_UNITS = Object.fromEntries(
  ["alt_in", "alt_mid", "alt_out", "sun_in", "sun_mid", "sun_out", "moon_alt", "moon_distance"]
    .map((name) => [name, "deg"]),
);

/** Steps from ingress to egress, between which altitudes are taken as linear. */
const STEPS = 20;
/** The Moon returns to the meridian in this many days. */
const LUNAR_DAY = 1.035;

/** The altitudes in degrees of a star and of the Sun at moments within a day or so of each other. */
export type Tracker = (
  star: { readonly ra?: number; readonly dec?: number },
  times: Float64Array,
) => { star: Float64Array; sun: Float64Array; local: Float64Array };

/** Follows stars across an observer's sky. */
export function trackerOf(observer: Observer, control?: Control): Tracker {
  const skyAt = skyByHour(observer, control);
  return ({ ra, dec }, times) => {
    const { frame, sun } = skyAt(times[times.length >> 1]);
    const local = frame.stars(directionsOf([ra!], [dec!]));
    const altitudes = (direction: Float64Array, day: number, density: number): Float64Array => {
      const path = new Float64Array(3 * times.length);
      times.forEach((jd, k) => path.set(turned(direction, (jd - frame.jd) / day), 3 * k));
      return frame.horizontal(path, density).alt;
    };
    return {
      star: altitudes(local, SIDEREAL_DAY, observer.density),
      sun: altitudes(sun, 1, 0),
      local,
    };
  };
}

/** The fraction of a line through evenly spaced values that is above 0. */
function fractionAbove(values: Float64Array): number {
  let above = 0;
  for (let k = 1; k < values.length; k++) {
    const low = Math.min(values[k - 1], values[k]), high = Math.max(values[k - 1], values[k]);
    above += low >= 0 ? 1 : high <= 0 ? 0 : high / (high - low);
  }
  return above / (values.length - 1);
}

/** Columns that tell how an observer sees each transit. Angles are to 0.1°, and fractions to 0.01. */
export function viewsOf(
  events: readonly TransitEvent[],
  observer: Observer,
  limits: ViewLimits,
  control: Control,
): Record<string, Float64Array> {
  const track = trackerOf(observer, control), skyAt = skyByHour(observer, control);
  const moonAt = everyStep(24, (jd) => {
    const { frame } = skyAt(jd);
    return { frame, moon: frame.body("Moon"), phase: frame.ephemeris.moonPhase(jd) };
  });
  const names = [
    "seen",
    "alt_in",
    "alt_mid",
    "alt_out",
    "dark",
    "sun_in",
    "sun_mid",
    "sun_out",
    "moon_phase",
    "moon_alt",
    "moon_distance",
  ];
  const columns = Object.fromEntries(names.map((name) => [name, new Float64Array(events.length)]));
  events.forEach(({ planet, jd }, row) => {
    const duration = planet.duration ?? 0;
    const times = Float64Array.from(
      { length: STEPS + 1 },
      (_, k) => jd + (k / STEPS - 0.5) * duration,
    );
    const { star, sun, local } = track(planet, times), { frame, moon, phase } = moonAt(jd);
    const darkness = sun.map((altitude) => limits.sun - altitude);
    const margins = darkness.map((margin, k) => Math.min(margin, star[k] - limits.horizon));
    const contact = (altitudes: Float64Array, k: number): number => duration ? altitudes[k] : NaN;
    const angles = {
      alt_in: contact(star, 0),
      alt_mid: star[STEPS / 2],
      alt_out: contact(star, STEPS),
      sun_in: contact(sun, 0),
      sun_mid: sun[STEPS / 2],
      sun_out: contact(sun, STEPS),
      moon_alt:
        frame.horizontal(turned(moon, (jd - frame.jd) / LUNAR_DAY), observer.density).alt[0],
      moon_distance: separations(local, moon)[0],
    };
    const fractions = {
      seen: fractionAbove(margins),
      dark: fractionAbove(darkness),
      moon_phase: phase,
    };
    for (const [name, angle] of Object.entries(angles)) {
      columns[name][row] = Math.round(10 * angle) / 10;
    }
    // Rounded down, so that 1 means the whole.
    for (const [name, part] of Object.entries(fractions)) {
      columns[name][row] = Math.floor(100 * part) / 100;
    }
  });
  return columns;
}
