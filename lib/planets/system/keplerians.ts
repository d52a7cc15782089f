// The Keplerian orbits that best explain a series of velocities, and the chance that each is noise.
import type { Control } from "../../base/value.ts";
import { conjunctionLag } from "../../models/orbit/kepler.ts";
import { clamp } from "../../numeric/arrays.ts";
import { DEGREE } from "../../numeric/constants.ts";
import { minimizeRoughly } from "../../numeric/simplex.ts";
import { standardDeviation } from "../../numeric/statistics.ts";
import { usualHighest } from "../../timeseries/periodogram.ts";
import type { Periods } from "../detect/strongest.ts";
import { Scanner, type Shape, writeBasis } from "./scan.ts";
import type { Series } from "./series.ts";

/** Unless bounds say otherwise, periods run from this many days to this many spans of the data. */
const SHORTEST = 0.25, LONGEST_SPANS = 2;
/** The eccentric shapes that are fitted closely. */
const POLISHED = 10;
/** The greatest eccentricity that is sought. */
const MOST_ECCENTRIC = 0.97;
/** An ellipse needs this many points beyond its own five terms. */
const SPARE_POINTS = 4;
/** The change in −2 ln L within which a shape is good enough to start a fit. */
const TOLERANCE = 0.05;

/** An orbit that fits a series. */
export interface Keplerian extends Shape {
  readonly elements: { per: number; T0: number; K: number; e: number; omega: number };
  /** What it gains in −2 ln L, with the size of the noise fitted. */
  readonly gain: number;
}

/** The two curves of a shape, whose sum with the right factors is the velocity. */
export function basisOf({ points, middle }: Series, shape: Shape): [Float64Array, Float64Array] {
  const { time } = points, a = time.slice(), b = time.slice();
  for (let k = 0; k < time.length; k++) {
    writeBasis(
      2 * Math.PI * (shape.frequency * (time[k] - middle) - shape.phase),
      shape.e,
      a,
      b,
      k,
    );
  }
  return [a, b];
}

/** The best orbit of a shape. */
export function orbitAt(series: Series, shape: Shape): Keplerian {
  const { share, factors: [even, odd] } = series.fit(...basisOf(series, shape));
  const { frequency, e, phase } = shape, per = 1 / frequency;
  const omega = (Math.atan2(odd, even) / DEGREE + 360) % 360;
  const T0 = series.middle + phase * per + conjunctionLag(per, e, omega);
  const elements = { per, T0, K: Math.hypot(even, odd), e, omega: e > 0 ? omega : 90 };
  const gain = -Math.max(0, series.dof - (e > 0 ? 5 : 3)) * Math.log(share);
  return { frequency, e, phase, elements, gain };
}

/** The best orbit near a shape, within some periods. A circle stays one. */
function polished(series: Series, start: Shape, [shortest, longest]: Periods): Keplerian {
  const width = 1 / (series.last - series.first), sharpness = (1 - start.e) ** 1.5;
  const coordinates = [
    { start: start.frequency, step: 0.1 * width * sharpness, low: 1 / longest, high: 1 / shortest },
    { start: start.e, step: 0.2 * (1 - start.e), low: 0.01, high: MOST_ECCENTRIC },
    { start: start.phase, step: 0.1 * sharpness },
  ].slice(0, start.e > 0 ? 3 : 1);
  const at = ([frequency, e = 0, phase = 0]: Float64Array): Keplerian =>
    orbitAt(series, { frequency, e, phase });
  return at(minimizeRoughly((place) => -at(place).gain, coordinates, TOLERANCE).x);
}

/** The periods to search: those allowed, with an open end as far as the data reach. */
export function searchedPeriods({ points, first, last }: Series, [low, high]: Periods): Periods {
  const usual = Math.max(SHORTEST, 1 / usualHighest(points.time.toSorted()));
  const shortest = low > 0 ? low : Math.min(usual, high / 2);
  return [
    shortest,
    high < Infinity ? high : Math.max(LONGEST_SPANS * (last - first), 2 * shortest),
  ];
}

/**
 * ln of the chance that noise gains as much as an orbit, anywhere in some periods. It follows Baluev 2008
 * (MNRAS 385, 1279), with half of the chance spread evenly in frequency and half in its logarithm, as
 * planets are. The price of an ellipse was set with tools/simulate_velocities.ts.
 */
export function logFalseAlarm(
  series: Series,
  { frequency, e, gain }: Pick<Keplerian, "frequency" | "e" | "gain">,
  [shortest, longest]: Periods,
): number {
  const half = Math.max(gain / 2, 1),
    span = Math.sqrt(4 * Math.PI) * standardDeviation(series.points.time);
  const bands = [1 / shortest - 1 / longest, frequency * Math.log(longest / shortest)];
  const band = 2 / (1 / bands[0] + 1 / bands[1]);
  const shapes = e > 0 ? 4 * half / (1 - e) ** 2 : 1;
  return Math.log(shapes * (1 + band * span * Math.sqrt(half))) - gain / 2;
}

/** Whether a series has enough points to tell an ellipse. */
export function allowsEllipse({ dof }: Series): boolean {
  return dof >= 5 + SPARE_POINTS;
}

/** The best ellipse near a frequency, within some periods. */
export function bestEllipse(series: Series, frequency: number, periods: Periods): Keplerian {
  const shapes = new Scanner(series).shapesAt(frequency, periods[0] === periods[1]);
  return shapes.map((shape) => polished(series, shape, periods))
    .reduce((a, b) => b.gain > a.gain ? b : a);
}

/** The orbits that stand out within some periods, the least likely to be noise first. */
export function findOrbits(
  series: Series,
  periods: Periods,
  mayBeEccentric: boolean,
  control: Control,
): Keplerian[] {
  const scanner = new Scanner(series), [lowest, highest] = [1 / periods[1], 1 / periods[0]];
  const isEccentric = mayBeEccentric && allowsEllipse(series);
  const { circular, eccentric } = scanner.nominees(lowest, highest, isEccentric, control);
  const circles = circular.map((frequency) => ({ frequency, e: 0, phase: 0 }));
  const ellipses = eccentric.map((frequency) =>
    scanner.shapesAt(frequency).map((shape) =>
      orbitAt(series, { ...shape, frequency: clamp(shape.frequency, lowest, highest) })
    ).reduce((a, b) => b.gain > a.gain ? b : a)
  ).sort((a, b) => b.gain - a.gain).slice(0, POLISHED);
  const chance = (orbit: Keplerian): number => logFalseAlarm(series, orbit, periods);
  return [...circles, ...ellipses].map((shape) => polished(series, shape, periods))
    .map((orbit) => [chance(orbit), orbit] as const).sort(([a], [b]) => a - b)
    .map(([, orbit]) => orbit);
}
