// Apparent magnitudes: the likelihood that they give with a parallax, and the distance without one.
import { AstroError } from "../../base/errors.ts";
import { findMinimum } from "../../numeric/roots.ts";
import { HOW_TO_GET_DUST, reddeningAt } from "./dust/reddening.ts";
import { extinctionRatio } from "./extinction.ts";
import type { Observation, Settings, Star } from "./settings.ts";
import { observation, observedValue } from "./input/stars.ts";
import { nearestFilter } from "./text/column_names.ts";

/** A star's light in one filter. */
export interface Band {
  readonly filter: string;
  /** The apparent magnitude less the extinction. */
  readonly magnitude: number;
  /** The error of the apparent magnitude. */
  readonly error: number;
  readonly extinction: Observation;
}

/** A star's magnitudes and reddening. */
export interface Photometry {
  readonly bands: readonly Band[];
  readonly reddening: Observation;
}

/** The scale length of the distance prior d² exp(−d/L), in pc (Astraatmadja & Bailer-Jones 2016). */
const PRIOR_LENGTH = 1350;
/** Where a star without a parallax is put in a dust map until its distance is known. */
const NEARBY = { value: 0, error: 0 };
const LN_DISTANCE_PER_MAGNITUDE = Math.LN10 / 5;

/** The distance in pc at a distance modulus. */
export function distanceAt(modulus: number): number {
  return 10 * Math.exp(LN_DISTANCE_PER_MAGNITUDE * modulus);
}

/** The star's own reddening, or the map's at a distance modulus: by default, that of its parallax. */
function reddeningOf(star: Star, settings: Settings, modulus?: Observation): Observation {
  const value = observedValue(star, "EBV");
  if (value !== undefined) return { value, error: Math.abs(star.observed.get("EBV")!.error) || 0 };
  if (!star.sightline) throw new AstroError(`${star.place}: EBV is missing`, HOW_TO_GET_DUST);
  return reddeningAt(star.sightline, modulus ?? parallaxModulus(star, settings) ?? NEARBY);
}

/** The distance modulus from the parallax, if that is fitted. */
export function parallaxModulus(star: Star, { fitsParallax }: Settings): Observation | undefined {
  if (!fitsParallax) return undefined;
  const { mode, width } = modulusPosterior(observation(star, "parallax"));
  return { value: mode, error: width };
}

/** The magnitudes of a star, corrected for its reddening. `modulus` places it in a dust map. */
export function photometryOf(star: Star, settings: Settings, modulus?: Observation): Photometry {
  const { filters, extinction } = settings, reddening = reddeningOf(star, settings, modulus);
  const metals = observedValue(star, "MeH") ?? observedValue(star, "FeH");
  const bands = filters.map(({ name }) => {
    const known = extinction.get(name) ??
      extinctionRatio(nearestFilter(name) ?? name, observedValue(star, "Teff"), metals);
    if (known === undefined && (reddening.value !== 0 || reddening.error > 0)) {
      throw new AstroError(
        `There is no extinction coefficient for ${name}`,
        `Give it as extinction=[[${name},R]]`,
      );
    }
    const apparent = observation(star, name), ratio = known ?? 0;
    const dimming = { value: ratio * reddening.value, error: ratio * reddening.error };
    return {
      filter: name,
      magnitude: apparent.value - dimming.value,
      error: apparent.error,
      extinction: dimming,
    };
  });
  return { bands, reddening };
}

/** ln ∫ exp f, for an f with one peak between `low` and `high` that is at most `width` wide. */
function logIntegral(f: (x: number) => number, low: number, high: number, width: number): number {
  const peak = findMinimum((x) => -f(x), low - 2 * width, high + 2 * width, width / 50);
  const top = f(peak), probe = width / 10;
  const bend = (2 * top - f(peak - probe) - f(peak + probe)) / probe ** 2;
  // The trapezoidal rule converges exponentially on such a bell.
  const step = Math.min(width, bend > 0 ? bend ** -0.5 : width) / 2;
  let total = 1;
  for (const stride of [-step, step]) {
    for (let k = 1, term = 1; term > 1e-12 && k < 20_000; k++) {
      total += term = Math.exp(f(peak + k * stride) - top);
    }
  }
  return top + Math.log(total * step);
}

/** The posterior of the distance modulus from a parallax in mas: ln density, mode and width. */
function modulusPosterior({ value, error }: Observation) {
  const shape = (modulus: number): number => {
    const distance = distanceAt(modulus);
    return 3 * Math.log(distance) - distance / PRIOR_LENGTH -
      ((1000 / distance - value) / error) ** 2 / 2;
  };
  const relative = error / Math.abs(value) / LN_DISTANCE_PER_MAGNITUDE;
  const width = Math.min(0.5, relative), guess = value > 0 ? 5 * Math.log10(100 / value) : 15;
  // A poor parallax can leave two peaks, so look along the whole line of sight.
  let mode = guess;
  for (let modulus = -5; modulus < 25; modulus += 0.05) {
    if (shape(modulus) > shape(mode)) mode = modulus;
  }
  const norm = logIntegral(shape, mode, mode, width);
  return { logDensity: (modulus: number) => shape(modulus) - norm, mode, width };
}

/** For each band, ln of the density of absolute magnitude that its light and the parallax imply. */
export function magnitudeDensities(
  { bands }: Photometry,
  parallax: Observation,
): ((absolute: number) => number)[] {
  const { logDensity, mode, width } = modulusPosterior(parallax);
  return bands.map(({ magnitude, error, extinction }) => {
    const sigma = Math.hypot(error, extinction.error),
      norm = Math.log(sigma * Math.sqrt(2 * Math.PI));
    const spacing = Math.min(0.025, Math.hypot(sigma, width) / 2),
      nodes = new Map<number, number>();
    const node = (k: number): number => {
      let value = nodes.get(k);
      if (value === undefined) {
        const center = k * spacing;
        const joint = (modulus: number) =>
          logDensity(modulus) - ((modulus - center) / sigma) ** 2 / 2;
        const [low, high] = [Math.min(mode, center), Math.max(mode, center)];
        nodes.set(k, value = logIntegral(joint, low, high, Math.min(sigma, width)) - norm);
      }
      return value;
    };
    // Cubic interpolation in the logarithm, which is exact for a Gaussian.
    return (absolute) => {
      const at = (magnitude - absolute) / spacing, k = Math.floor(at), t = at - k;
      if (!(Math.abs(magnitude - absolute) < 60)) return -Infinity;
      return (t + 1) * (t - 2) * ((t - 1) * node(k) - t * node(k + 1)) / 2 +
        t * (t - 1) * ((t + 1) * node(k + 2) - (t - 2) * node(k - 1)) / 6;
    };
  });
}
