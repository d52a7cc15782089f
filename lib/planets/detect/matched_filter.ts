// Measures a dip anywhere in one light curve, under that curve's own noise. With K the covariance of
// the star's changes and the white noise, the dip h has the weight hᵀK⁻¹h and the loss −hᵀK⁻¹y, as in
// Kepler's transit search (Jenkins 2002). Here K is a Gaussian process, so gaps need no filling.
import { isWithin } from "../../fit/data/rows.ts";
import type { Stretch } from "../../fit/model/definition.ts";
import { type Oscillator, ProcessFactor } from "../../fit/noise/oscillator.ts";
import { orthonormalize, removeParts } from "../../fit/optimize/restricted.ts";
import { lowerBound } from "../../numeric/arrays.ts";
import { dot } from "../../numeric/matrix.ts";
import { robustSigma } from "../../numeric/statistics.ts";
import type { LightCurve } from "./light_curve.ts";

/** What a light curve does without transits. */
export interface Background {
  /** The star's changes; undefined if there are none to speak of. */
  readonly process?: Oscillator;
  /** The factor on the white noise. */
  readonly whiteScale: number;
  /** Rows at which the process starts afresh, after a gap. */
  readonly breaks: readonly number[];
  /** The regressors of its baseline, besides a constant. */
  readonly trends: readonly string[];
  /** The dips that it was learnt without. */
  readonly dips: readonly Stretch[];
}

/** A trapezoid. */
export interface Shape {
  /** From first to last contact, in days. */
  readonly duration: number;
  /** The share of that which is ingress or egress: 1 for a V. */
  readonly slant: number;
  /** Makes it a jump: a sawtooth whose sharp edge is its start (1) or its end (−1). */
  readonly lean?: 1 | -1;
}

/** The slant that best follows a limb-darkened transit. */
export const USUAL_SLANT = 0.35;
/** Events on a grid lie this many to a duration, which loses under 3% of a signal. */
export const STEPS_PER_DURATION = 4;
/** A masked point's variance grows by this factor. */
const MASKED = 1e12;
/** A dip that the baseline absorbs but for this share is not measured. */
const ABSORBED = 1e-3;
/** The fewest independent dips, and the most, whose scatter is a measure of the noise. */
const LEAST_SAMPLES = 30, MOST_SAMPLES = 1500;
/** Lengths within this step in their logarithm share one measure of the scatter. */
const RUNG = 0.35;
/** For each background, its own curve without its dips, and the scatter found at each rung. */
const SCATTERS = new WeakMap<Background, [MatchedFilter, Map<number, number>]>();
const STILL: Oscillator = { sigma: 0, omega: 1, quality: 0.5 };

/** The variances of some points, with those in any mask made too large to count. */
export function maskedVariances(
  { time, variance }: Pick<LightCurve, "time" | "variance">,
  masks: readonly Stretch[],
  factor = 1,
): Float64Array {
  const masked = variance.map((each) => each * factor);
  for (const mask of masks) {
    for (let k = 0; k < time.length; k++) {
      if (isWithin(mask, time[k])) masked[k] = MASKED * variance[k];
    }
  }
  return masked;
}

/** For each point, the matrix N such that a filter state f there adds fᵀN f to χ² from then on. */
function tailCosts({ steps, pivots }: ProcessFactor): Float64Array {
  const tails = new Float64Array(3 * pivots.length + 3);
  for (let k = pivots.length - 1; k >= 0; k--) {
    const at = 6 * k, a = steps[at], b = steps[at + 1], w0 = steps[at + 4], w1 = steps[at + 5];
    const m00 = a - w0 * a,
      m01 = b - w0 * b,
      m10 = steps[at + 2] - w1 * a,
      m11 = steps[at + 3] - w1 * b;
    const n00 = tails[3 * k + 3], n01 = tails[3 * k + 4], n11 = tails[3 * k + 5];
    const t00 = n00 * m00 + n01 * m10, t01 = n00 * m01 + n01 * m11;
    const t10 = n01 * m00 + n11 * m10, t11 = n01 * m01 + n11 * m11;
    tails[3 * k] = a * a / pivots[k] + m00 * t00 + m10 * t10;
    tails[3 * k + 1] = a * b / pivots[k] + m00 * t01 + m10 * t11;
    tails[3 * k + 2] = b * b / pivots[k] + m01 * t01 + m11 * t11;
  }
  return tails;
}

/** One light curve under its background, with some stretches masked. */
export class MatchedFilter {
  /** χ² of the background alone. */
  readonly chi2: number;
  /** The last dip's depth over its variance, and its inverse variance. */
  loss = 0;
  weight = 0;
  readonly #factor: ProcessFactor;
  readonly #tails: Float64Array;
  /** K⁻¹ times the flux less its baseline, and times each orthonormal function of that. */
  readonly #solved: Float64Array;
  readonly #basis: readonly Float64Array[];
  readonly #template: Float64Array;
  readonly #isMasked: (row: number) => boolean;

  constructor(
    readonly curve: LightCurve,
    readonly background: Background,
    masks: readonly Stretch[],
  ) {
    const { time, flux, regressors } = curve, { process, whiteScale, breaks, trends } = background;
    const variances = maskedVariances(curve, masks, whiteScale ** 2);
    this.#isMasked = (row) => variances[row] >= MASKED * curve.variance[row];
    const factor = this.#factor = new ProcessFactor(time, breaks).update(
      process ?? STILL,
      variances,
    );
    this.#tails = tailCosts(factor);
    const columns = [
      new Float64Array(time.length).fill(1),
      ...trends.map((name) => regressors.get(name)!.map((cell, _, all) => cell - all[0])),
    ];
    const left = this.#solved = flux.slice();
    for (const vector of [left, ...columns]) factor.whiten(vector);
    const units = this.#basis = orthonormalize(columns).units;
    removeParts(left, units);
    this.chi2 = dot(left, left);
    for (const vector of [left, ...units]) factor.whitenTransposed(vector);
    this.#template = new Float64Array(time.length);
  }

  /** Sets `loss` and `weight` for a dip of unit depth. `first` is the first row that it can reach. */
  measure(center: number, { duration, slant, lean }: Shape, first?: number): void {
    const { time } = this.curve, { steps, pivots } = this.#factor, half = duration / 2;
    const from = first ?? lowerBound(time, center - half),
      template = this.#template,
      solved = this.#solved;
    let loss = 0, whole = 0, f0 = 0, f1 = 0, to = from, isSeen = false;
    for (; to < time.length && time[to] < center + half; to++) {
      const place = (time[to] - center) / half;
      const dip = template[to] = lean
        ? (1 - lean * place) / 2
        : Math.min(1, (1 - Math.abs(place)) / slant);
      const at = 6 * to,
        predicted = steps[at] * f0 + steps[at + 1] * f1,
        innovation = dip - predicted;
      f1 = steps[at + 2] * f0 + steps[at + 3] * f1 + steps[at + 5] * innovation;
      f0 = predicted + steps[at + 4] * innovation;
      whole += innovation * innovation / pivots[to];
      loss -= dip * solved[to];
      isSeen ||= !this.#isMasked(to);
    }
    const tails = this.#tails;
    whole += tails[3 * to] * f0 * f0 + 2 * tails[3 * to + 1] * f0 * f1 +
      tails[3 * to + 2] * f1 * f1;
    let weight = whole;
    for (const unit of this.#basis) {
      let share = 0;
      for (let k = from; k < to; k++) share += template[k] * unit[k];
      weight -= share * share;
    }
    const isMeasured = isSeen && weight > ABSORBED * whole;
    this.loss = isMeasured ? loss : 0;
    this.weight = isMeasured ? weight : 0;
  }

  /** The factor, at least 1, by which dips of this length vary more than the background foretells. */
  excessVariance({ duration }: Pick<Shape, "duration">): number {
    const { curve, background } = this;
    if (curve.isBrief) return 1;
    // Strong dips would echo through the process, so the scatter is taken without them, once for each length.
    if (!SCATTERS.has(background)) {
      SCATTERS.set(background, [new MatchedFilter(curve, background, background.dips), new Map()]);
    }
    const [calm, known] = SCATTERS.get(background)!, rung = Math.round(Math.log(duration) / RUNG);
    if (!known.has(rung)) known.set(rung, calm.#scatter(Math.exp(rung * RUNG)));
    return known.get(rung)!;
  }

  #scatter(duration: number): number {
    const { time } = this.curve, scores: number[] = [];
    const stride = Math.max(duration / 2, (time.at(-1)! - time[0]) / MOST_SAMPLES);
    for (
      let row = 0;
      row < time.length;
      row = Math.max(row + 1, lowerBound(time, time[row] + stride))
    ) {
      this.measure(time[row], { duration, slant: USUAL_SLANT });
      if (this.weight > 0) scores.push(this.loss / Math.sqrt(this.weight));
    }
    if (scores.length < LEAST_SAMPLES) {
      return duration / 4 > (time.at(-1)! - time[0]) / MOST_SAMPLES
        ? this.excessVariance({ duration: duration / 2 })
        : 1;
    }
    // The scatter is itself uncertain, and noise as foretold must not lose signal by chance.
    const variance = robustSigma(Float64Array.from(scores)) ** 2;
    return Math.max(1, variance / (1 + 2 / Math.sqrt(scores.length)));
  }

  /** Adds its dips on a grid of times to `cells`, as losses and weights in turn. */
  addEvents(start: number, step: number, shape: Shape, cells: Float64Array): void {
    const { time } = this.curve, half = shape.duration / 2, trust = 1 / this.excessVariance(shape);
    let row = 0;
    for (let k = 0; 2 * k < cells.length; k++) {
      while (row < time.length && time[row] <= start + k * step - half) row++;
      if (row === time.length) return;
      const reached = Math.ceil((time[row] - half - start) / step);
      if (reached > k) {
        k = reached - 1;
        continue;
      }
      this.measure(start + k * step, shape, row);
      cells[2 * k] += trust * this.loss;
      cells[2 * k + 1] += trust * this.weight;
    }
  }
}
