// Dips and trains of dips, measured in all the light curves together.
import type { Stretch } from "../../fit/model/definition.ts";
import { lowerBound } from "../../numeric/arrays.ts";
import { minimizeRoughly } from "../../numeric/simplex.ts";
import { sum } from "../../numeric/statistics.ts";
import type { EventSeries } from "./fold.ts";
import {
  type MatchedFilter,
  type Shape,
  STEPS_PER_DURATION,
  USUAL_SLANT,
} from "./matched_filter.ts";

/** Where dips are. Times are in days. */
export interface Ephemeris extends Shape {
  readonly epoch: number;
  /** 0 for a lone dip. */
  readonly period: number;
}

/** One dip. Its depth is `loss` over `weight`, and the variance of that the inverse of `weight`. */
export interface Dip {
  readonly cycle: number;
  readonly loss: number;
  readonly weight: number;
}

/** Dips, measured. */
export interface Train extends Ephemeris {
  /** In units of the star's flux. */
  readonly depth: number;
  readonly snr: number;
  /** Those that the data cover well. */
  readonly dips: readonly Dip[];
}

/** A dip with less than this share of the usual weight is all but missed. */
const COVERED = 0.1;
/** A mask is this many durations long, for an ephemeris that is a little off or a transit that is late. */
const MASK_LENGTH = 1.6;
/** No transit lasts longer than this share of its period. */
export const LONGEST_SHARE = 0.3;

/** The depth of some dips together, and its signal-to-noise ratio. */
export function pooled(dips: readonly Dip[]): { depth: number; snr: number; weight: number } {
  const loss = sum(dips.map((dip) => dip.loss)), weight = sum(dips.map((dip) => dip.weight));
  return { depth: loss / weight || 0, snr: loss / Math.sqrt(weight) || 0, weight };
}

/** The middle of the dip that the data cover nearest a time. */
export function dipNearest({ epoch, period, dips }: Train, time: number): number {
  const seen = dips.map(({ cycle }) => epoch + cycle * period);
  return seen.reduce((a, b) => Math.abs(b - time) < Math.abs(a - time) ? b : a, seen[0] ?? epoch);
}

/** The days between the points of half depth, which is the length of the box that fits best. */
export function boxDuration({ duration, slant }: Shape): number {
  return duration * (1 - slant / 2);
}

/** The stretch that hides some dips. */
export function maskOf({ epoch, period, duration }: Ephemeris): Stretch {
  return [epoch, period, MASK_LENGTH * duration];
}

/** The ladder of durations between two, in days. A step loses under 3% of a signal. */
export function durationsBetween(shortest: number, longest: number): number[] {
  const count = Math.max(1, Math.ceil(Math.log(longest / shortest) / Math.log(1.45)));
  return Array.from(
    { length: count + 1 },
    (_, k) => shortest * (longest / shortest) ** (k / count),
  );
}

/** The filters of all the data sets. */
export class Evidence {
  readonly first: number;
  readonly last: number;

  constructor(readonly filters: readonly MatchedFilter[]) {
    this.first = Math.min(...filters.map(({ curve }) => curve.time[0]));
    this.last = Math.max(...filters.map(({ curve }) => curve.time.at(-1)!));
  }

  /** Dips of one duration at every time. */
  events(duration: number, perDuration: number = STEPS_PER_DURATION): EventSeries {
    const step = duration / perDuration, start = this.first - duration / 2;
    const cells = new Float64Array(2 * Math.ceil((this.last + duration / 2 - start) / step));
    for (const filter of this.filters) {
      filter.addEvents(start, step, { duration, slant: USUAL_SLANT }, cells);
    }
    return { start, step, cells };
  }

  /** Each filter's excess variance for a shape. */
  excesses(shape: Shape): number[] {
    return this.filters.map((filter) => filter.excessVariance(shape));
  }

  /** The dips of an ephemeris that meet any data. */
  dips(at: Ephemeris, excesses: readonly number[]): Dip[] {
    const { epoch, period } = at, half = at.duration / 2, dips = new Map<number, Dip>();
    this.filters.forEach((filter, k) => {
      const { time } = filter.curve;
      for (let row = 0; row < time.length;) {
        const cycle = period > 0 ? Math.ceil((time[row] - half - epoch) / period) + 0 : 0;
        const center = epoch + cycle * period, { loss = 0, weight = 0 } = dips.get(cycle) ?? {};
        filter.measure(center, at);
        if (filter.weight > 0) {
          dips.set(cycle, {
            cycle,
            loss: loss + filter.loss / excesses[k],
            weight: weight + filter.weight / excesses[k],
          });
        }
        row = period > 0 ? Math.max(row + 1, lowerBound(time, center + 1.001 * half)) : Infinity;
      }
    });
    return [...dips.values()].sort((a, b) => a.cycle - b.cycle);
  }

  /** The train at an ephemeris. */
  train(at: Ephemeris, excesses: readonly number[] = this.excesses(at)): Train {
    const dips = this.dips(at, excesses), { depth, snr } = pooled(dips);
    const weights = dips.map(({ weight }) => weight).sort((a, b) => a - b);
    const least = COVERED * weights[weights.length >> 1];
    const { epoch, period, duration, slant } = at;
    return {
      epoch,
      period,
      duration,
      slant,
      depth,
      snr,
      dips: dips.filter(({ weight }) => weight > least),
    };
  }

  /** The best train near a start. `held` names what is to stay as it is. */
  refined(start: Ephemeris, held: readonly ("epoch" | "period")[] = []): Train {
    const excesses = this.excesses(start), { dips } = this.train(start, excesses);
    const cycles = dips.map(({ cycle }) => cycle), reach = (cycles.at(-1)! - cycles[0]) / 2;
    // About the middle cycle, the epoch and the period do not trade against each other.
    const middle = held.includes("epoch") ? 0 : Math.round((cycles[0] + cycles.at(-1)!) / 2) || 0;
    const moves = held.includes("epoch") ? 0 : start.duration;
    const drifts = reach > 0 && !held.includes("period") ? start.duration / reach : 0;
    const longest = Math.log(
      Math.max(1, Math.min(2.5, start.period * LONGEST_SHARE / start.duration || 2.5)),
    );
    const at = ([length, slant, shift, drift]: Float64Array): Ephemeris => ({
      epoch: start.epoch + middle * start.period + shift * moves,
      period: start.period + drift * drifts,
      duration: start.duration * Math.exp(length),
      slant,
    });
    const { x } = minimizeRoughly((place) => {
      const { snr } = pooled(this.dips(at(place), excesses));
      return -snr * Math.abs(snr);
    }, [
      { start: 0, step: 0.15, low: -0.9, high: longest },
      { start: start.slant, step: 0.15, low: 0.1, high: 1 },
      { start: 0, step: 0.08, low: -1, high: 1 },
      { start: 0, step: 0.08, low: -1, high: 1 },
    ], Math.max(0.3, 1e-3 * pooled(dips).snr ** 2));
    return this.train(at(x));
  }
}

/** The strongest single dip of a series, or with a `sign` of −1 the strongest rise. */
export function strongestCell(
  { start, step, cells }: EventSeries,
  sign = 1,
): { epoch: number; power: number } {
  let best = 0, power = 0;
  for (let k = 0; k < cells.length; k += 2) {
    const loss = sign * cells[k];
    if (!(loss > 0 && loss * loss > power * cells[k + 1])) continue;
    power = loss * loss / cells[k + 1];
    best = k / 2;
  }
  return { epoch: start + best * step, power };
}

/** The dips of a series that are above a signal-to-noise ratio and the strongest within their duration. */
export function cellsAbove(
  { start, step, cells }: EventSeries,
  least: number,
): { epoch: number; snr: number }[] {
  const snrAt = (k: number): number => cells[2 * k] / Math.sqrt(cells[2 * k + 1]) || 0;
  const found: { epoch: number; snr: number }[] = [];
  for (let k = 0; 2 * k < cells.length; k++) {
    const snr = snrAt(k);
    if (!(snr > least)) continue;
    let isPeak = true;
    for (let j = k - STEPS_PER_DURATION; j <= k + STEPS_PER_DURATION; j++) {
      isPeak &&= snrAt(j) <= snr;
    }
    if (isPeak) found.push({ epoch: start + k * step, snr });
  }
  return found;
}
