// Which frequencies a search for periods covers, and where the sampling ends them.
import { AstroError, checkPositive } from "../base/errors.ts";
import { formatNumber } from "../base/format.ts";
import { checkLimit, LIMITS } from "../base/limits.ts";
import { extent, median } from "../numeric/statistics.ts";
import type { FrequencyGrid } from "./lomb_scargle.ts";

/** Which frequencies to search. Give at most one of `periods` and `frequencies`. */
export interface FrequencyRange {
  /** The shortest and longest period, in days. */
  readonly periods?: readonly [number, number];
  /** The lowest and highest frequency, in cycles a day. */
  readonly frequencies?: readonly [number, number];
  /** Frequencies across the width of a peak, 1 / (time span) (default 10). */
  readonly oversample?: number;
}

/** The frequencies of a search, in cycles a day. */
export interface SearchGrid extends FrequencyGrid {
  readonly last: number;
  /** Where the sampling is even: the frequency about which all others are mirrored. */
  readonly nyquist?: number;
  readonly notes: readonly string[];
}

/** The most frequencies searched when no range is given. */
const USUAL_MOST = 2_000_000;
/**
 * Cycles a day that a search of uneven times reaches at least: δ Scuti stars of an hour in
 * photometry, and the closest planets, of five hours, in velocities.
 */
const REACH = { photometry: 24, velocities: 5 };
/** Steps that differ by less than this share of the cadence are the same. */
const EVENNESS = 0.01;

/** The steps between ascending times, within each set: bands taken in turn are no faster cadence. */
function stepsOf(days: Float64Array, sets?: Uint32Array): Float64Array {
  const steps = new Float64Array(days.length);
  const latest = new Float64Array(sets ? extent(sets)[1] + 1 : 1).fill(NaN);
  let count = 0;
  for (let k = 0; k < days.length; k++) {
    const set = sets ? sets[k] : 0, step = days[k] - latest[set];
    if (step > 0) steps[count++] = step;
    latest[set] = days[k];
  }
  return steps.subarray(0, count);
}

/** Half the usual sampling rate. It is `nyquist` if most steps are equal, or all multiples of the least. */
function samplingOf(steps: Float64Array): { usual: number; nyquist?: number } {
  const cadence = median(steps), usual = 0.5 / cadence || 0, [least] = extent(steps);
  let even = 0;
  for (const step of steps) if (Math.abs(step - cadence) < EVENNESS * cadence) even++;
  if (even > steps.length / 2) return { usual, nyquist: usual };
  const isMultiple = (step: number): boolean =>
    Math.abs(step / least - Math.round(step / least)) < EVENNESS;
  return { usual, nyquist: steps.length > 0 && steps.every(isMultiple) ? 0.5 / least : undefined };
}

function highestOf(
  { usual, nyquist = Infinity }: ReturnType<typeof samplingOf>,
  reach: number,
): number {
  return Math.min(nyquist, Math.max(usual, reach));
}

/**
 * The highest frequency worth searching for an orbit, in cycles a day: half the usual sampling
 * rate. Uneven sampling has no such limit, so there the search goes on to at least 2.
 */
export function usualHighest(days: Float64Array): number {
  return highestOf(samplingOf(stepsOf(days)), 2);
}

/** The grid for ascending times: over the range that was asked for, or else the usual one. */
export function searchGrid(
  { days, sets, isVelocity }: { days: Float64Array; sets?: Uint32Array; isVelocity: boolean },
  { periods, frequencies, oversample = 10 }: FrequencyRange,
): SearchGrid {
  if (periods && frequencies) throw new AstroError("Give periods or frequencies, not both");
  checkPositive("oversample", oversample);
  for (const period of periods ?? []) checkPositive("A period", period);
  const span = days.at(-1)! - days[0], step = 1 / (oversample * span);
  const sampling = samplingOf(stepsOf(days, sets)), { nyquist } = sampling, notes: string[] = [];
  let [low, high] = periods ? [1 / periods[1], 1 / periods[0]] : frequencies ?? [0.5 / span, NaN];
  if (!periods && !frequencies) {
    const usual = highestOf(sampling, isVelocity ? REACH.velocities : REACH.photometry);
    high = Math.min(usual, USUAL_MOST * step);
    const shortest = formatNumber(1 / high, 3);
    notes.push(
      high === nyquist
        ? `Searched up to the Nyquist frequency, ${formatNumber(high, 4)} a day. A period below ` +
          `${shortest} d would show as a longer one`
        : `Periods below ${shortest} d are searched only if periods= asks`,
    );
  }
  if (!periods && !frequencies && !(low < high)) {
    throw new AstroError("There are too few different times to hold a period");
  }
  if (!(low >= 0 && low < high && high < Infinity)) {
    const got = (periods ?? [low, high]).join("..");
    throw new AstroError(`The range must go upwards from 0 or more: got ${got}`);
  }
  const first = low || Math.min(step, high / 2);
  const count = Math.max(2, Math.ceil((high - first) / step - 1e-9) + 1);
  checkLimit(count, LIMITS.frequencies, "frequencies in a periodogram");
  return { first, step: (high - first) / (count - 1), count, last: high, nyquist, notes };
}

/** The frequency below the Nyquist frequency that even sampling cannot tell from this one. */
export function mirrored(frequency: number, nyquist: number): number {
  return Math.abs(frequency - 2 * nyquist * Math.round(frequency / (2 * nyquist)));
}

/** The warning for a range that passes the Nyquist frequency, if it does. */
export function nyquistWarnings({ last, nyquist = Infinity, step }: SearchGrid): string[] {
  if (last <= nyquist + step) return [];
  return [
    `The range passes the Nyquist frequency, ${formatNumber(nyquist, 4)} a day, beyond which ` +
    "every peak repeats. Of equal peaks, the longest period is reported",
  ];
}
