// One periodic curve for all bands: a Fourier series, to which each band gives its own level,
// amplitude and noise. The evidence chooses the number of harmonics, and ranks periods.
import { clamp } from "../../numeric/arrays.ts";
import { dot } from "../../numeric/matrix.ts";
import { median } from "../../numeric/statistics.ts";
import { type Points, weightsOf } from "./points.ts";
import { eliminate, harmonicProducts } from "./scan.ts";

const TURN = 2 * Math.PI;
/** Enough for an eclipse that lasts a fiftieth of the period. */
const MOST_HARMONICS = 64;
/** A curve that the data span fewer times than this could trace anything, so it gets few harmonics. */
export const LEAST_REPEATS = 2;
const UNREPEATED_HARMONICS = 3;
const VISITS_PER_HARMONIC = 5;
/** Points closer than this share of a cycle, such as bands taken in turn, are one visit. */
export const VISIT = 0.01;
/** No curve follows a real star more closely than this share of its scatter. */
const MISFIT = 0.05;
/** A band's amplitude, in units of its scatter, is 1 within this before the fit. */
const GAIN_SPREAD = 0.5;
/** A band's noise is drawn to that of all bands as if by this many points. */
const NOISE_PULL = 4;
const MOST_ROUNDS = 12;

/** The prior variance of a term of harmonic `h`, which falls as that of a sawtooth does. */
const priorVariance = (h: number): number => 1 / (h * h);

/** The series Σ terms[2h − 2] cos hφ + terms[2h − 1] sin hφ at a phase in turns, and its slope. */
export function seriesAt(
  terms: Float64Array,
  phase: number,
  out = new Float64Array(2),
): Float64Array {
  const angle = TURN * (phase - Math.round(phase)), c1 = Math.cos(angle), s1 = Math.sin(angle);
  let value = 0, slope = 0;
  for (let i = 0, c = c1, s = s1; i < terms.length; i += 2) {
    value += terms[i] * c + terms[i + 1] * s;
    slope += (i / 2 + 1) * (terms[i + 1] * c - terms[i] * s);
    const next = c * c1 - s * s1;
    s = s * c1 + c * s1;
    c = next;
  }
  out[0] = value;
  out[1] = TURN * slope;
  return out;
}

/** The number of stretches of this length that it takes to cover ascending times. */
export function visitsIn(time: Float64Array, length: number): number {
  let visits = 0, end = -Infinity;
  for (const t of time) if (t > end) [visits, end] = [visits + 1, t + length];
  return visits;
}

/** Parts of a cycle, and the share of all points that must pass between two visits to a typical one. */
const PARTS = 16, LEAST_ABSENCE = 0.25;

/**
 * Whether the times come back to most phases. At a period near a multiple of the cadence, or of a
 * day, they creep through the cycle only once, however many cycles pass.
 */
export function isRevisited(time: Float64Array, frequency: number): boolean {
  const firsts = new Float64Array(PARTS).fill(NaN), lasts = firsts.slice();
  time.forEach((t, k) => {
    const part = Math.floor(PARTS * frequency * (t - time[0])) % PARTS;
    if (Number.isNaN(firsts[part])) firsts[part] = k;
    else lasts[part] = k;
  });
  return median(lasts.map((last, part) => last - firsts[part])) > LEAST_ABSENCE * time.length;
}

/** How a curve is fitted. */
export interface CurveStart {
  /** In cycles a day. */
  readonly frequency: number;
  /** The harmonics to try at first; 0 for no curve at all. More are added while they help. */
  readonly harmonics: number;
  /** Points that count as one, as their residuals are correlated. */
  readonly redundancy: number;
  /** Whether the frequency is to stay as it is. */
  readonly isHeld?: boolean;
}

/** A curve fitted to points: each is `levels[band] + gains[band] × seriesAt(terms, frequency × time)`. */
export class Curve {
  frequency: number;
  terms: Float64Array = new Float64Array();
  readonly levels: Float64Array;
  readonly gains: Float64Array;
  /** At each point: the series, its slope in a turn, the residual, and the inverse of its variance. */
  readonly shape: Float64Array;
  readonly slope: Float64Array;
  readonly residual: Float64Array;
  readonly weight: Float64Array;
  /** The logarithm of the likelihood averaged over the prior, but for a constant. */
  readonly evidence: number;
  readonly #stated: Float64Array;
  readonly #redundancy: number;
  /** The logarithm of the share of the prior that the fit keeps. */
  #occam = 0;

  constructor(readonly points: Points, start: CurveStart) {
    const { time, bands, span } = points;
    this.frequency = start.frequency;
    this.#redundancy = start.redundancy;
    this.levels = new Float64Array(bands.length);
    this.gains = new Float64Array(bands.length).fill(1);
    [this.shape, this.slope, this.residual] = [0, 1, 2].map(() => new Float64Array(time.length));
    this.#stated = weightsOf(points, MISFIT);
    this.weight = this.#stated.slice();
    this.#fitBands();
    const visits = visitsIn(time, VISIT / this.frequency);
    const allowed = this.frequency * span < LEAST_REPEATS || !isRevisited(time, this.frequency)
      ? UNREPEATED_HARMONICS
      : MOST_HARMONICS;
    const most = clamp(Math.floor(visits / VISITS_PER_HARMONIC), 1, allowed);
    let tried = Math.min(start.harmonics, most), evidence = this.#fitNoise();
    for (let round = 0; tried > 0 && round < MOST_ROUNDS; round++) {
      // The first noise is that about no curve, so the first fit cannot yet judge the harmonics.
      this.#fitTerms(tried, round === 0);
      this.#fitBands();
      const before = evidence;
      evidence = this.#fitNoise();
      const isCramped = round > 0 && tried < most && this.harmonics > 0.6 * tried;
      if (isCramped) tried = Math.min(2 * tried, most);
      const isSettled = round > 1 && !isCramped && Math.abs(evidence - before) < 0.1;
      if (isSettled || round === MOST_ROUNDS - 1) break;
      // A step stays well within the peak that it started on.
      const reach = Math.min(0.2 / span, this.frequency / 4);
      if (!start.isHeld) this.frequency += clamp(this.frequencyStep().step, -reach, reach);
    }
    this.evidence = evidence;
  }

  get harmonics(): number {
    return this.terms.length / 2;
  }

  /**
   * The Gauss-Newton step in frequency, its formal error, and each point's pull on it. The phase
   * is free: in each band, if `hasLags`.
   */
  frequencyStep(hasLags = false): { step: number; error: number; pulls: Float64Array } {
    const { time, band, bands } = this.points, { weight, residual } = this;
    const totals = new Float64Array(bands.length), moments = totals.slice();
    const pulls = new Float64Array(time.length);
    for (let k = 0; k < time.length; k++) {
      const group = hasLags ? band[k] : 0;
      const information = weight[k] * (this.gains[band[k]] * this.slope[k]) ** 2;
      totals[group] += information;
      moments[group] += information * time[k];
    }
    let curvature = 0, gradient = 0;
    for (let k = 0; k < time.length; k++) {
      const group = hasLags ? band[k] : 0, pivot = moments[group] / totals[group] || 0;
      const change = this.gains[band[k]] * this.slope[k] * (time[k] - pivot);
      curvature += weight[k] * change * change;
      gradient += pulls[k] = weight[k] * change * residual[k];
    }
    return { step: gradient / curvature || 0, error: curvature ** -0.5, pulls };
  }

  /** The normal equations of `harmonics` harmonics, with each band's level taken out. */
  #equations(harmonics: number): { matrix: Float64Array; right: Float64Array } {
    const { time, value, band, bands } = this.points, size = 2 * harmonics;
    const sums = new Float64Array(2 * size + 2), right = new Float64Array(size);
    const own = bands.map(() => ({ weight: 0, value: 0, sums: new Float64Array(size) }));
    for (let k = 0; k < time.length; k++) {
      const turns = this.frequency * time[k], angle = TURN * (turns - Math.round(turns));
      const c1 = Math.cos(angle), s1 = Math.sin(angle), gain = this.gains[band[k]];
      const w = this.weight[k] / this.#redundancy, mine = own[band[k]], ownSums = mine.sums;
      const once = w * gain, twice = once * gain, signal = once * value[k];
      mine.weight += w, mine.value += w * value[k], sums[0] += twice;
      for (let i = 0, c = c1, s = s1; i < 2 * size; i += 2) {
        sums[i + 2] += twice * c, sums[i + 3] += twice * s;
        if (i < size) {
          ownSums[i] += once * c, ownSums[i + 1] += once * s;
          right[i] += signal * c, right[i + 1] += signal * s;
        }
        const next = c * c1 - s * s1;
        s = s * c1 + c * s1;
        c = next;
      }
    }
    const matrix = new Float64Array(size * size);
    harmonicProducts(sums, harmonics, matrix);
    for (const { weight, value, sums } of own) {
      for (let i = 0; i < size; i++) {
        right[i] -= sums[i] * value / weight;
        for (let j = 0; j <= i; j++) matrix[i * size + j] -= sums[i] * sums[j] / weight;
      }
    }
    for (let i = 0; i < size; i++) matrix[i * size + i] += 1 / priorVariance((i >> 1) + 1);
    return { matrix, right };
  }

  /** Fits as many of the harmonics as have the highest evidence, or all. */
  #fitTerms(harmonics: number, keepsAll: boolean): void {
    const { matrix, right } = this.#equations(harmonics), size = right.length;
    eliminate(matrix, right);
    let kept = 0, best = -Infinity, gain = 0, volume = 0;
    for (let i = 0; i < size; i++) {
      gain += right[i] ** 2 / 2;
      volume -= Math.log(matrix[i * size + i] * Math.sqrt(priorVariance((i >> 1) + 1)));
      if (i % 2 === 0 || (gain + volume <= best && !keepsAll)) continue;
      [kept, best, this.#occam] = [i + 1, gain + volume, volume];
    }
    const terms = this.terms = right.slice(0, kept);
    for (let i = kept - 1; i >= 0; i--) {
      for (let k = i + 1; k < kept; k++) terms[i] -= matrix[k * size + i] * terms[k];
      terms[i] /= matrix[i * size + i];
      this.#occam -= terms[i] ** 2 / priorVariance((i >> 1) + 1) / 2;
    }
    const { time } = this.points, at = new Float64Array(2);
    for (let k = 0; k < time.length; k++) {
      seriesAt(terms, this.frequency * time[k], at);
      this.shape[k] = at[0];
      this.slope[k] = at[1];
    }
  }

  /** Fits each band's level and amplitude to the shape. */
  #fitBands(): void {
    const { value, band, bands, role } = this.points, { shape, gains, levels } = this;
    const own = bands.map(() => ({ w: 0, x: 0, y: 0, xx: 0, xy: 0 }));
    for (let k = 0; k < value.length; k++) {
      const sums = own[band[k]], w = this.weight[k] / this.#redundancy, wx = w * shape[k];
      sums.w += w, sums.x += wx, sums.y += w * value[k];
      sums.xx += wx * shape[k], sums.xy += wx * value[k];
    }
    own.forEach(({ w, x, y, xx, xy }, b) => {
      if (bands.length > 1 && role !== "rv") {
        const prior = GAIN_SPREAD ** -2, information = xx - x * x / w + prior;
        gains[b] = (xy - x * y / w + prior) / information;
        this.#occam -= (prior * (gains[b] - 1) ** 2 + Math.log(information / prior)) / 2;
      }
      levels[b] = (y - gains[b] * x) / w;
    });
    for (let k = 0; k < value.length; k++) {
      this.residual[k] = value[k] - levels[band[k]] - gains[band[k]] * shape[k];
    }
  }

  /** Scales each band's errors to its residuals, and returns the evidence. */
  #fitNoise(): number {
    const { band, bands } = this.points, { residual, weight } = this, stated = this.#stated;
    const squares = new Float64Array(bands.length), count = band.length;
    for (let k = 0; k < count; k++) squares[band[k]] += stated[k] * residual[k] ** 2;
    const freedom = Math.max(
      0.1,
      1 - (this.terms.length * this.#redundancy + bands.length) / count,
    );
    // Without a floor, values that have no noise would have no finite weight.
    const pooled = Math.max(squares.reduce((a, b) => a + b) / count, 1e-8);
    const variances = squares.map((own, b) =>
      (own + NOISE_PULL * pooled) / (bands[b].count + NOISE_PULL) / freedom
    );
    for (let k = 0; k < count; k++) weight[k] = stated[k] / variances[band[k]];
    const deviance = bands.reduce(
      (total, { count }, b) => total + count * Math.log(variances[b]) + squares[b] / variances[b],
      0,
    );
    return this.#occam - deviance / 2 / this.#redundancy;
  }
}

/** The most neighbours over which a correlation is summed one by one. */
const MOST_LAGS = 32;

/**
 * How many neighbouring terms of a sum count as one: their integrated autocorrelation, up to where
 * it is lost in its own noise. Long correlations are measured on sums of four.
 */
export function redundancyOf(terms: Float64Array): number {
  const count = terms.length, variance = dot(terms, terms);
  let total = 1;
  for (let lag = 1; lag <= MOST_LAGS; lag++) {
    const correlation = dot(terms.subarray(lag), terms.subarray(0, count - lag)) / variance;
    if (lag > count / 4 || !(correlation > count ** -0.5)) return total;
    total += 2 * correlation;
  }
  const merged = new Float64Array(Math.ceil(count / 4));
  terms.forEach((term, k) => merged[k >> 2] += term);
  return Math.max(total, redundancyOf(merged) * dot(merged, merged) / variance);
}
