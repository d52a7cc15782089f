// What a curve looks like, and whether it is half of an eclipsing binary's.
import { extent, sum } from "../../numeric/statistics.ts";
import { MAGNITUDES_PER_EFOLD } from "../series.ts";
import { type Curve, seriesAt } from "./curve.ts";

/** The kinds of curve. They describe a shape, and do not classify a star. */
export type CurveKind = "sinusoid" | "sawtooth" | "eclipses" | "other";

/** The outline of a curve. Phases are in turns from the origin of the times. */
export interface Shape {
  readonly kind: CurveKind;
  readonly highest: number;
  readonly lowest: number;
  /** From the lowest value of the series to the highest. */
  readonly range: number;
  /** Whether it has one minimum in a cycle, and that is shaped like an eclipse. */
  readonly hasLoneEclipse: boolean;
  /** The share of the cycle that lies below the middle of the range. */
  readonly faintShare: number;
}

const SAMPLES = 1024;
/** Overtones below this share of the fundamental leave a sinusoid. Contact binaries have 0.1 to 0.3. */
const LEAST_OVERTONE = 0.07;
/** A curve that rises or falls in less than this share of a cycle is a sawtooth. */
const STEEP = 0.42;
/** The most that the lopsided part of an eclipse's overtones may be of the part that sharpens it. */
const MOST_LOPSIDED = 0.5;

/** Whether harmonic `base` has minima that its overtones sharpen, evenly on both sides. */
function isEclipsing({ terms, weight, gains, points }: Curve, base: number): boolean {
  const [c1, s1, c2 = 0, s2 = 0] = [base, 2 * base].flatMap((
    h,
  ) => [...terms.slice(2 * h - 2, 2 * h)]);
  const minimum = Math.atan2(-s1, -c1), size = Math.hypot(c1, s1);
  const sharpening = -(c2 * Math.cos(2 * minimum) + s2 * Math.sin(2 * minimum));
  const lopsided = Math.abs(s2 * Math.cos(2 * minimum) - c2 * Math.sin(2 * minimum));
  const error = Math.sqrt(2 / sum(weight.map((w, k) => w * gains[points.band[k]] ** 2)));
  return sharpening > Math.max(LEAST_OVERTONE * size, 2 * error) &&
    lopsided < MOST_LOPSIDED * sharpening + error;
}

/** Describes a curve. */
export function shapeOf(curve: Curve): Shape {
  const { terms, points } = curve;
  const values = new Float64Array(SAMPLES).map((_, k) => seriesAt(terms, k / SAMPLES)[0]);
  const [low, high] = extent(values), range = high - low;
  const [lowest, highest] = [low, high].map((value) => values.indexOf(value) / SAMPLES);
  const faintShare = values.filter((value) => value < low + range / 2).length / SAMPLES;
  const sizes = Array.from(
    { length: curve.harmonics },
    (_, h) => Math.hypot(terms[2 * h], terms[2 * h + 1]),
  );
  const isLight = points.role !== "rv", rise = (highest - lowest + 1) % 1;
  // Two eclipses in a cycle make the second harmonic stronger than the first.
  const isDouble = sizes[1] > 1.2 * sizes[0];
  // Eclipses of an eccentric orbit have no symmetry, but they are brief.
  const hasEclipses = isLight && (isEclipsing(curve, isDouble ? 2 : 1) || faintShare < 0.2);
  const isPlain = Math.hypot(...sizes.slice(1)) < 2 * LEAST_OVERTONE * sizes[0];
  let kind: CurveKind = "other";
  if (hasEclipses) kind = "eclipses";
  else if (isPlain) kind = "sinusoid";
  else if (!isDouble && Math.min(rise, 1 - rise) < STEEP) kind = "sawtooth";
  const hasLoneEclipse = hasEclipses && !hasSecondDip(values, lowest, faintShare);
  return { kind, highest, lowest, range, faintShare, hasLoneEclipse };
}

/** A second minimum is one if it is this share of the first. The series rings by less. */
const LEAST_SECONDARY = 0.12;

/** Whether the values dip again, away from their lowest. */
function hasSecondDip(values: Float64Array, lowest: number, width: number): boolean {
  const start = lowest * SAMPLES, margin = Math.ceil(Math.min(width, 0.2) * SAMPLES);
  const outside = values.map((_, k) => values[(start + k) % SAMPLES]).subarray(margin, -margin);
  const [low, high] = extent(values), before = outside.slice();
  for (let k = 1; k < outside.length; k++) before[k] = Math.max(before[k - 1], outside[k]);
  for (let k = outside.length - 1, after = -Infinity; k >= 0; k--) {
    after = Math.max(after, outside[k]);
    if (Math.min(before[k], after) - outside[k] > LEAST_SECONDARY * (high - low)) return true;
  }
  return false;
}

/** The range of a curve in one band, in magnitudes; NaN for fluxes that have no level. */
export function depthOf(curve: Curve, { range }: Shape, band: number, magnitudes: number): number {
  const { level, scale } = curve.points.bands[band];
  const size = Math.abs(range * curve.gains[band] * scale);
  if (curve.points.role === "magnitude") return size * magnitudes;
  return level > size / 2 ? MAGNITUDES_PER_EFOLD * Math.log1p(size / level) : NaN;
}

/**
 * By how many standard errors the odd minima of a curve differ from the even ones. The error is at
 * least that from the scatter between cycles, so that a star whose cycles all differ is not doubled.
 */
export function oddEvenSigmas(curve: Curve, { highest, lowest }: Shape): number {
  const { time, value, unfenced, band } = curve.points, { weight, shape, gains } = curve;
  const top = seriesAt(curve.terms, highest)[0];
  const cycles = new Map<number, { weight: number; sum: number }>();
  for (let k = 0; k < time.length; k++) {
    const number = Math.round(curve.frequency * time[k] - lowest);
    // The square keeps to the minimum, where eclipses differ.
    const dip = gains[band[k]] * (top - shape[k]) ** 2;
    const cycle = cycles.get(number) ?? { weight: 0, sum: 0 };
    cycle.weight += weight[k] * dip * dip;
    cycle.sum += weight[k] * dip * (curve.residual[k] + unfenced[k] - value[k]);
    cycles.set(number, cycle);
  }
  const [even, odd] = [0, 1].map((parity) => {
    const own = [...cycles].filter(([number]) => (number & 1) === parity).map(([, cycle]) => cycle);
    const total = sum(own.map((cycle) => cycle.weight));
    const mean = sum(own.map((cycle) => cycle.sum)) / total;
    // Each cycle is measured against the others alone, as in a jackknife.
    const pulls = own.map(({ weight, sum }) => (sum - mean * weight) / (total - weight));
    return { mean, variance: Math.max(1 / total, sum(pulls.map((pull) => pull * pull))) };
  });
  return Math.abs(even.mean - odd.mean) / Math.sqrt(even.variance + odd.variance) || 0;
}
