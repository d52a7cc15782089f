// From the peaks of the scan to fitted curves, with their multiples and aliases, best first.
import type { Control } from "../../base/value.ts";
import { clamp } from "../../numeric/arrays.ts";
import { sum } from "../../numeric/statistics.ts";
import { mirrored, type SearchGrid } from "../frequencies.ts";
import { highestCrests } from "../lomb_scargle.ts";
import { Curve, LEAST_REPEATS, redundancyOf, visitsIn } from "./curve.ts";
import type { Points } from "./points.ts";
import { SCAN_HARMONICS, scanHarmonics } from "./scan.ts";

/** Cycles a day at which observations from the ground repeat. */
export const YEARLY = 1 / 365.25, DAILY = 1, SIDEREAL = 1 + YEARLY;
/** ln odds at which one period is clearly better than another: 1000 to 1. */
export const CLEAR = Math.log(1000);
/** A sharp curve shows in the scan at up to this multiple of its frequency. */
const MOST_MULTIPLE = 7;
/** Noise that wanders looks periodic for a few cycles, and so do cycles that differ by chance. */
export const LEAST_CYCLES = 3;
/** An overtone that holds this share of a curve's variance is the star's main rhythm. An eclipse's hold less. */
const MAIN_SHARE = 0.4;
/** However smooth the residuals are, a cycle that is well covered gives this many separate looks. */
const LEAST_LOOKS = 8;
const START_HARMONICS = 2 * SCAN_HARMONICS;

/** The curves that were fitted, best first, and the curve of no period on the same footing. */
export interface Ranking {
  readonly curves: readonly Curve[];
  readonly constant: Curve;
  readonly redundancy: number;
}

/** ln of a period's posterior probability, but for a constant. The prior is even in ln(period). */
export function scoreOf({ evidence, frequency }: Curve): number {
  return evidence - Math.log(frequency);
}

/** The small whole number of times that one curve's period holds another's; 0 if it is none. */
export function multipleOf(longer: Curve, shorter: Curve): number {
  const times = Math.round(shorter.frequency / longer.frequency);
  const drift = Math.abs(times * longer.frequency - shorter.frequency) * longer.points.span;
  return drift < 0.25 && times <= MOST_MULTIPLE ? times : 0;
}

/** The number of a curve's strongest harmonic, and the share of the variance in it and its own overtones. */
export function mainHarmonic({ terms, harmonics }: Curve): { main: number; share: number } {
  const powers = Array.from(
    { length: harmonics },
    (_, h) => terms[2 * h] ** 2 + terms[2 * h + 1] ** 2,
  );
  const main = powers.indexOf(Math.max(...powers)) + 1;
  return { main, share: sum(powers.filter((_, h) => (h + 1) % main === 0)) / sum(powers) };
}

/**
 * Whether a curve only strings together cycles of a shorter one that differ, by chance or because a
 * second period beats with it. A pair of cycles that the data repeat is a binary's orbit instead.
 */
function isStringOf(longer: Curve, shorter: Curve): boolean {
  const { frequency, points: { span } } = longer;
  if (shorter.frequency < 1.5 * frequency) return false;
  const { main, share } = mainHarmonic(longer);
  if (main === 1 || (main === 2 && frequency * span >= LEAST_CYCLES)) return false;
  return share > MAIN_SHARE && Math.abs(main * frequency - shorter.frequency) * span < 1;
}

/**
 * Whether a curve's main harmonic is an overtone beyond the Nyquist frequency. Even sampling then
 * shows it as a slower one, as a stroboscope does, and that is the simpler account.
 */
function isStrobed(curve: Curve, { nyquist = Infinity, last }: SearchGrid): boolean {
  const { main, share } = mainHarmonic(curve);
  return main > 1 && share > MAIN_SHARE && main * curve.frequency > Math.max(nyquist, last);
}

/** The redundancy of the points as evidence for a curve. */
function redundancyFor({ residual, weight, shape, frequency, points: { time } }: Curve): number {
  const most = time.length / visitsIn(time, 1 / LEAST_LOOKS / frequency);
  return Math.min(most, redundancyOf(residual.map((r, k) => r * weight[k] * shape[k])));
}

/** Fits curves at one redundancy, each peak once. */
class Contest {
  readonly #curves: Curve[] = [];
  readonly #tried: number[] = [];

  constructor(
    readonly points: Points,
    readonly grid: SearchGrid,
    readonly redundancy: number,
    readonly control: Control,
  ) {}

  enter(frequency: number, harmonics = START_HARMONICS): void {
    const { points, grid, redundancy } = this;
    const isNear = (a: number, b: number): boolean => Math.abs(a - b) < grid.step / harmonics;
    const isInRange = frequency > grid.first - grid.step && frequency < grid.last + grid.step;
    if (!isInRange || frequency <= 0 || this.#tried.some((f) => isNear(f, frequency))) return;
    this.control.signal?.throwIfAborted();
    const curve = new Curve(points, { frequency, harmonics, redundancy });
    this.#tried.push(frequency, curve.frequency);
    if (Number.isFinite(curve.evidence)) this.#curves.push(curve);
  }

  /** Enters the multiples, fractions and aliases of the leader, until it keeps the lead. */
  challenge(): void {
    let leader: Curve | undefined;
    while (leader !== this.ranked()[0]) {
      leader = this.ranked()[0];
      const { frequency, harmonics } = leader;
      for (let times = 2; times <= MOST_MULTIPLE; times++) {
        if (frequency / times * this.points.span < LEAST_REPEATS) break;
        this.enter(frequency / times, times * Math.max(2, harmonics));
      }
      for (const times of [2, 3, 3 / 2, 2 / 3, mainHarmonic(leader).main]) {
        this.enter(times * frequency);
      }
      for (const beat of [YEARLY, DAILY, SIDEREAL]) {
        if (beat * this.points.span < 1) continue;
        this.enter(frequency + beat);
        this.enter(Math.abs(frequency - beat));
      }
      if (this.grid.nyquist) this.enter(mirrored(frequency, this.grid.nyquist));
    }
  }

  /** The best curve of each peak. A multiple of a period leads only if it is clearly better. */
  ranked(): Curve[] {
    const plain = this.#curves.filter((curve) => !isStrobed(curve, this.grid));
    const sorted = (plain.length > 0 ? plain : this.#curves).toSorted((a, b) =>
      scoreOf(b) - scoreOf(a)
    );
    const peaks = sorted.filter((curve, k) =>
      sorted.findIndex((other) => multipleOf(other, curve) === 1) === k
    );
    const own = peaks.filter((curve) => !peaks.some((shorter) => isStringOf(curve, shorter)));
    const leader = own.find((curve) =>
      !own.some((shorter) =>
        multipleOf(curve, shorter) > 1 && scoreOf(curve) - scoreOf(shorter) < CLEAR
      )
    )!;
    return [leader, ...own.filter((curve) => curve !== leader)];
  }
}

/** Scans the grid, and fits the highest peaks and their relatives in full. */
export function rankPeriods(points: Points, grid: SearchGrid, control: Control): Ranking {
  // Few points leave many peaks in doubt, and are quick to fit.
  const most = clamp(Math.round(20_000 / points.time.length), 6, 60);
  let frequencies = highestCrests(scanHarmonics(points, grid, control), most)
    .map((place) => grid.first + place * grid.step);
  const start = { frequency: frequencies[0], harmonics: START_HARMONICS, redundancy: 1 };
  let redundancy = redundancyFor(new Curve(points, start));
  for (let isLast = false;; isLast = true) {
    const contest = new Contest(points, grid, redundancy, control);
    for (const frequency of frequencies) contest.enter(frequency);
    contest.challenge();
    const curves = contest.ranked(), measured = redundancyFor(curves[0]);
    // The highest peak may have been a poor curve, whose residuals misjudged the noise.
    if (isLast || Math.abs(Math.log(measured / redundancy)) < Math.log(1.5)) {
      const constant = new Curve(points, { ...start, harmonics: 0, redundancy });
      return { curves, constant, redundancy };
    }
    redundancy = measured;
    frequencies = curves.slice(0, most).map((curve) => curve.frequency);
  }
}
