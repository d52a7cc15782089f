// The generalised Lomb-Scargle periodogram (Zechmeister & Kürster 2009, A&A 496, 577): the share
// of χ² about the mean that a sinusoid removes, with a free offset for each set of points.
import { AstroError } from "../base/errors.ts";
import type { Control } from "../base/value.ts";
import { clamp, indicesWhere, take } from "../numeric/arrays.ts";
import { dot } from "../numeric/matrix.ts";
import { findMinimum, findRoot } from "../numeric/roots.ts";
import { extent, sum } from "../numeric/statistics.ts";
import { blockSize, halfAngles, spectralSums } from "./spectral_sums.ts";

const TURN = 2 * Math.PI;
/** Below this determinant the fast sums lose digits, and the sinusoid is fitted point by point. */
const DEGENERATE = 1e-5;

/** Evenly spaced frequencies, in cycles per unit of time. */
export interface FrequencyGrid {
  readonly first: number;
  readonly step: number;
  readonly count: number;
}

/** The best sinusoid at one frequency. */
export interface Sinusoid {
  readonly frequency: number;
  readonly power: number;
  readonly amplitude: number;
  /** The time of the maximum nearest the middle of the data. */
  readonly maximum: number;
}

/** A series made ready for periodograms. */
export class LombScargle {
  readonly #origin: number;
  readonly #time: Float64Array;
  /** Weights that sum to 1. */
  readonly #weight: Float64Array;
  /** Weight times the value, whose mean is 0 and variance 1. */
  readonly #signal: Float64Array;
  readonly #deviation: number;
  /** The set of each point, and the summed weight of each set. */
  readonly #sets: Uint32Array;
  readonly #shares: Float64Array;
  #halves?: [Float64Array, Float64Array];

  /** `sets` numbers from 0 the groups of points that have their own mean. */
  constructor(
    time: Float64Array,
    value: Float64Array,
    error?: Float64Array,
    sets: Uint32Array = new Uint32Array(time.length),
  ) {
    const [first, last] = extent(time);
    if (time.length < 4 || first === last) {
      throw new AstroError(
        `A periodogram needs at least 4 points at more than one time: got ${time.length}`,
      );
    }
    const count = time.length, weight = this.#weight = new Float64Array(count).fill(1);
    for (let k = 0; error && k < count; k++) weight[k] = 1 / (error[k] * error[k]);
    for (let k = 0, total = sum(weight); k < count; k++) weight[k] /= total;
    this.#sets = sets;
    const shares = this.#shares = new Float64Array(extent(sets)[1] + 1), means = shares.slice();
    if (time.length < shares.length + 3) {
      throw new AstroError(
        `${time.length} points are too few for ${shares.length} means`,
        "Add sets=none",
      );
    }
    for (let k = 0; k < time.length; k++) {
      shares[sets[k]] += weight[k];
      means[sets[k]] += (value[k] - means[sets[k]]) * (weight[k] / shares[sets[k]]);
    }
    const signal = this.#signal = new Float64Array(count);
    let variance = 0;
    for (let k = 0; k < count; k++) {
      const centered = value[k] - means[sets[k]];
      signal[k] = weight[k] * centered;
      variance += signal[k] * centered;
    }
    this.#deviation = Math.sqrt(variance);
    if (!(this.#deviation > 0)) throw new AstroError("A constant series has no periodogram");
    this.#origin = (first + last) / 2;
    this.#time = new Float64Array(count);
    for (let k = 0; k < count; k++) {
      signal[k] /= this.#deviation;
      this.#time[k] = time[k] - this.#origin;
    }
  }

  /** The fit at one frequency, point by point. A term that the sampling hides is left out. */
  at(frequency: number): Sinusoid {
    const time = this.#time, weight = this.#weight, signal = this.#signal;
    // Sums are taken about the first point, so that they keep their digits where the terms are level.
    const [cosines, sines] = this.#halves ??= [time.slice(), time.slice()];
    halfAngles(time, frequency, time[0], cosines, sines);
    let cc = 0, ss = 0, cs = 0, yc = 0, ys = 0;
    const sets = this.#sets, c = new Float64Array(this.#shares.length), s = c.slice();
    for (let k = 0; k < time.length; k++) {
      const root = sines[k], w = weight[k], cosine = -2 * root * root, sine = 2 * root * cosines[k];
      c[sets[k]] += w * cosine, s[sets[k]] += w * sine;
      yc += signal[k] * cosine, ys += signal[k] * sine;
      cc += w * cosine * cosine, ss += w * sine * sine, cs += w * cosine * sine;
    }
    for (const [set, share] of this.#shares.entries()) {
      cc -= c[set] ** 2 / share, ss -= s[set] ** 2 / share, cs -= c[set] * s[set] / share;
    }
    const trace = cc + ss, determinant = cc * ss - cs * cs;
    const [a, b] = trace < 1e-14
      ? [0, 0]
      : determinant < 1e-12 * trace * trace
      ? [yc / trace, ys / trace]
      : [(yc * ss - ys * cs) / determinant, (ys * cc - yc * cs) / determinant];
    const crest = time[0] + Math.atan2(b, a) / TURN / frequency;
    return {
      frequency,
      power: clamp(a * yc + b * ys, 0, 1),
      amplitude: this.#deviation * Math.hypot(a, b),
      maximum: this.#origin + crest - Math.round(crest * frequency) / frequency,
    };
  }

  /** The power at each frequency of a grid. */
  powers({ first, step, count }: FrequencyGrid, control: Control = {}): Float64Array {
    const time = this.#time, power = new Float64Array(count);
    const size = blockSize(time.length, count);
    const signal = new Float64Array(2 * size);
    // What the means take from Σ w cos², Σ w sin² and Σ w cos sin, in turn.
    const taken = new Float64Array(3 * size);
    const parts = Array.from(this.#shares, (share, set) => {
      if (this.#shares.length === 1) return { share, time, weight: this.#weight };
      const rows = indicesWhere(time.length, (k) => this.#sets[k] === set);
      return { share, time: take(time, rows), weight: take(this.#weight, rows) };
    });
    for (let start = 0; start < count; start += size) {
      control.signal?.throwIfAborted();
      control.onProgress?.(start / count, "Periodogram");
      const lowest = first + start * step;
      signal.set(spectralSums(time, this.#signal, lowest, step, size));
      taken.fill(0);
      for (const { share, time, weight } of parts) {
        const single = spectralSums(time, weight, lowest, step, size), inverse = 1 / share;
        for (let k = 0; k < size; k++) {
          const c = single[2 * k], s = single[2 * k + 1];
          taken[3 * k] += c * c * inverse;
          taken[3 * k + 1] += s * s * inverse;
          taken[3 * k + 2] += c * s * inverse;
        }
      }
      const double = spectralSums(time, this.#weight, 2 * lowest, 2 * step, size);
      for (let k = 0; k < size && start + k < count; k++) {
        const yc = signal[2 * k], ys = signal[2 * k + 1];
        const cc = (1 + double[2 * k]) / 2 - taken[3 * k];
        const ss = (1 - double[2 * k]) / 2 - taken[3 * k + 1];
        const cs = double[2 * k + 1] / 2 - taken[3 * k + 2], determinant = cc * ss - cs * cs;
        power[start + k] = determinant > DEGENERATE
          ? clamp((ss * yc * yc + cc * ys * ys - 2 * cs * yc * ys) / determinant, 0, 1)
          : this.at(lowest + k * step).power;
      }
    }
    return power;
  }

  /** The highest local maxima of `powers`, best first, each refined between its neighbours. */
  peaks({ first, step, count }: FrequencyGrid, powers: Float64Array, most: number): Sinusoid[] {
    return highestCrests(powers, most).map((k) => {
      const [low, high] = [-1, 1].map((side) => first + clamp(k + side, 0, count - 1) * step);
      const near = first + (k + (vertexOf(powers[k - 1], powers[k], powers[k + 1]) || 0)) * step;
      return this.crest(near, low, high);
    }).sort((a, b) => b.power - a.power);
  }

  /** The best sinusoid between two frequencies, which hold one peak that is probably `near` a third. */
  crest(near: number, low: number, high: number): Sinusoid {
    const width = (high - low) / 200, power = (f: number): number => this.at(f).power;
    // Newton's method takes a few fits where a golden section takes twenty.
    for (let round = 0; round < 3 && near - width > low && near + width < high; round++) {
      const shift = vertexOf(power(near - width), power(near), power(near + width));
      near += shift * width;
      if (Math.abs(shift) <= 1) return this.at(near);
    }
    return this.at(findMinimum((f) => -power(f), low, high, width / 100));
  }

  /**
   * The chance that white noise gives a peak of this power at any frequency up to `highest`. It is
   * the upper bound of Baluev 2008 (MNRAS 385, 1279), which is close when it is small.
   */
  falseAlarm(highest: number): (power: number) => number {
    const n = this.#time.length - (this.#shares.length - 1);
    const time = this.#time, weight = this.#weight, mean = dot(weight, time);
    let variance = 0;
    for (let k = 0; k < time.length; k++) variance += weight[k] * (time[k] - mean) ** 2;
    // Γ(m/2) / Γ((m − 1)/2), from m = 2 up to n − 1.
    let ratio = 1 / Math.sqrt(Math.PI);
    for (let m = 2; m < n - 1; m++) ratio = (m - 1) / 2 / ratio;
    const bandwidth = ratio * highest * Math.sqrt(4 * Math.PI * variance);
    return (power) => {
      const single = (1 - power) ** ((n - 3) / 2);
      const crossings = bandwidth * (1 - power) ** ((n - 4) / 2) * Math.sqrt(power);
      return -Math.expm1(-crossings) + single * Math.exp(-crossings);
    };
  }
}

/** The power whose false-alarm probability is `chance`; 1 if none is that rare. */
export function alarmLevel(falseAlarm: (power: number) => number, chance: number): number {
  return falseAlarm(1) >= chance ? 1 : findRoot((power) => falseAlarm(power) - chance, 0, 1);
}

/** Where a parabola through values at −1, 0 and 1 is highest; NaN if it has no maximum. */
function vertexOf(before: number, middle: number, after: number): number {
  const bend = 2 * middle - before - after;
  return bend > 0 ? (after - before) / (2 * bend) : NaN;
}

/** The places of the highest local maxima, best first. */
export function highestCrests(powers: Float64Array, most: number): number[] {
  const best: { place: number; height: number }[] = [], last = powers.length - 1;
  for (let k = 0; k <= last; k++) {
    if ((k > 0 && powers[k - 1] >= powers[k]) || (k < last && powers[k + 1] > powers[k])) continue;
    // A parabola through three powers ranks aliases more fairly than the grid does.
    const bend = k > 0 && k < last ? 2 * powers[k] - powers[k - 1] - powers[k + 1] : 0;
    const height = powers[k] + (bend > 0 ? (powers[k + 1] - powers[k - 1]) ** 2 / (8 * bend) : 0);
    if (best.length === most && height <= best[most - 1].height) continue;
    best[Math.min(best.length, most - 1)] = { place: k, height };
    best.sort((a, b) => b.height - a.height);
  }
  return best.map(({ place }) => place);
}
