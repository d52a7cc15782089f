// The period of a kernel for a spotted star.
import { dot } from "../../numeric/matrix.ts";
import { mean, median, medianStep } from "../../numeric/statistics.ts";
import { openingOf, sampleOf, spreadOf } from "../data/scales.ts";
import type { Observations, Parameter } from "../model/definition.ts";
import { logUniform } from "../model/transforms.ts";
import type { Factor, Measured } from "./noise.ts";

/** Trial frequencies across one peak, and the most in all. */
const OVERSAMPLING = 5, MOST_FREQUENCIES = 5000;

/** The peaks that are tried, and the white noise that they are tried with at least, over the data's spread. */
const PEAKS = 4, LEAST_WHITE = 0.1;

/** The periods of the highest peaks of Schuster's periodogram, between two steps and half the span. */
function strongestPeriods(data: Observations): number[] {
  const x = sampleOf(data.x), y = sampleOf(data.y), level = mean(y), span = x.at(-1)! - x[0] || 1;
  const step = 1 / (OVERSAMPLING * span), least = 2 * OVERSAMPLING;
  const count = Math.min(MOST_FREQUENCIES, Math.floor(1 / (2 * step * medianStep(x))) || 0);
  const real = new Float64Array(count), imaginary = real.slice();
  x.forEach((place, row) => {
    const angle = 2 * Math.PI * step * (place - x[0]), cos = Math.cos(angle), sin = Math.sin(angle);
    for (let k = 0, a = y[row] - level, b = 0; k < count; k++) {
      real[k] += a;
      imaginary[k] += b;
      const turned = a * cos - b * sin;
      b = a * sin + b * cos;
      a = turned;
    }
  });
  const power = real.map((a, k) => a * a + imaginary[k] ** 2);
  const peaks = [...power.keys()].filter((k) =>
    k >= least && power[k] > Math.max(power[k - 1], power[k + 1])
  );
  // Slow changes of the spots can outweigh the rotation, so the peaks are also ranked against red noise.
  const best = [0, 1].flatMap((slope) =>
    peaks.toSorted((a, b) => power[b] * b ** slope - power[a] * a ** slope).slice(0, PEAKS)
  );
  return [...new Set([least, ...best])].map((k) => 1 / (k * step));
}

/** A kernel at its usual values for a period, and the most points on which to try it. */
export interface Trial {
  readonly points: number;
  /** The periods found so far, by their measurements. A fit builds its model many times. */
  readonly starts: WeakMap<Float64Array, number>;
  factor(x: Float64Array, breaks: readonly number[]): Factor;
  own(sigma: number, period: number): number[];
}

/** The likeliest of the strongest periods and their doubles, as spots on both sides halve the period. */
function likeliestPeriod(data: Observations, { points, factor, own }: Trial): number {
  const [x, y] = [data.x, data.y].map((cells) => sampleOf(cells).subarray(0, points)),
    level = mean(y);
  const sigma = spreadOf(data), matrix = factor(x, []);
  const white = Math.max(data.error ? median(sampleOf(data.error)) : 0, LEAST_WHITE * sigma);
  const periods = strongestPeriods(data).flatMap((period) => [period, 2 * period]);
  const costs = periods.map((period) => {
    const terms = y.map((value) => value - level);
    matrix.update(own(sigma, period), x.map(() => white ** 2));
    matrix.whiten(terms);
    return matrix.logDeterminant + x.length * Math.log(dot(terms, terms)) || Infinity;
  });
  return periods[costs.indexOf(Math.min(...costs))];
}

/** The period of rotation. Its likelihood has many peaks, so it starts at the best of several. */
export function periodParameter({ curve, data }: Measured, trial: Trial): Parameter {
  const span = data.x.at(-1)! - data.x[0] || 1;
  const start = trial.starts.get(data.y) ?? likeliestPeriod(data, trial);
  trial.starts.set(data.y, start);
  const shortest = Math.min(start / 4, medianStep(openingOf(data.x)) || Infinity);
  return {
    name: "gp_period",
    summary: "Period of the rotation",
    unit: curve.x.unit,
    ...logUniform(start, shortest, 10 * span),
    scale: start / 20,
  };
}
