// The strongest dip or train of dips in the data, and the other periods that would do as well.
import type { Control } from "../../base/value.ts";
import { commonDivisor } from "../../numeric/arrays.ts";
import { medianStep } from "../../numeric/statistics.ts";
import { briefDurations } from "./background.ts";
import {
  type Dip,
  durationsBetween,
  type Ephemeris,
  type Evidence,
  LONGEST_SHARE,
  pooled,
  strongestCell,
  type Train,
} from "./evidence.ts";
import { strongestFold } from "./fold.ts";
import { BRIEF } from "./light_curve.ts";
import { USUAL_SLANT } from "./matched_filter.ts";

/** A range of periods, in days. */
export type Periods = readonly [shortest: number, longest: number];

/** The shortest period that is searched, in days. A half or a third of one that is found is tried too. */
export const SHORTEST_PERIOD = 0.2;
/** The durations searched, in days: from a close planet of a red dwarf to a far one of a subgiant. */
const SHORTEST_DURATION = 0.014, LONGEST_DURATION = 1;
/** A central transit of the Sun lasts this many days times the cube root of the period in days. */
const SOLAR_DURATION = 0.0757;
/** A transit is sought down to this share of that, which is a star of 35 times the Sun's density. */
const BRIEFEST_SHARE = 0.3;
/** The most events in a series. Data that span centuries get longer durations. */
const MOST_EVENTS = 4e6;
/** The best folds of so many durations are refined, if they have this share of the best one's power. */
const REFINED = 3, REFINED_SHARE = 0.75;
/** The other dips of a train must reach this signal-to-noise ratio, for so many periods were tried. */
const SUPPORT = 4;
/** A dip is of another kind than the rest if it is deeper by this many σ and by these factors. */
const UNLIKE_SIGMAS = 4, UNLIKE_OF_TWO = 1.3, UNLIKE_OF_MORE = 2;
/** A period is a rival if its χ² is within this of the best. */
const RIVAL = 9;

/** The durations to search some data for, in days. */
export function durationsOf({ filters, first, last }: Evidence): number[] {
  if (last - first < BRIEF) {
    const all = filters.flatMap(({ curve }) => briefDurations(curve));
    return durationsBetween(Math.min(...all), Math.max(...all));
  }
  // Points that are hours apart cannot show the briefest transits.
  const resolved = filters.map(({ curve }) => Math.min(0.04, 1.5 * medianStep(curve.time)));
  const shortest = Math.max(
    SHORTEST_DURATION,
    Math.min(...resolved),
    4 * (last - first) / MOST_EVENTS,
  );
  return durationsBetween(
    shortest,
    Math.max(4 * shortest, Math.min(LONGEST_DURATION, (last - first) / 5)),
  );
}

/** The best start for a lone dip, and for a train at each duration. */
function coarseSearch(
  evidence: Evidence,
  periods: Periods | undefined,
  control: Control,
): { lone: Ephemeris; folds: (Ephemeris & { power: number })[] } {
  const durations = durationsOf(evidence), isBrief = evidence.last - evidence.first < BRIEF;
  const found = durations.map((duration, k) => {
    control.signal?.throwIfAborted();
    control.onProgress?.(k / durations.length, "searching for transits");
    const series = evidence.events(duration, isBrief ? 16 : undefined),
      shape = { duration, slant: USUAL_SLANT };
    const lone = { ...shape, ...strongestCell(series), period: 0 };
    if (!periods) return { lone, fold: lone };
    // The longest duration stands in for all longer ones.
    const longest = k === durations.length - 1
      ? Infinity
      : (duration / (BRIEFEST_SHARE * SOLAR_DURATION)) ** 3;
    const range = [
      Math.max(periods[0], duration / LONGEST_SHARE),
      Math.min(periods[1], longest),
    ] as const;
    return { lone, fold: { ...shape, ...strongestFold(series, range, control) } };
  });
  const byPower = (a: { power: number }, b: { power: number }): number => b.power - a.power;
  const folds = periods ? found.map(({ fold }) => fold).sort(byPower) : [];
  return {
    lone: found.map(({ lone }) => lone).sort(byPower)[0],
    folds: folds.filter(({ power }, k) => k < REFINED && power > REFINED_SHARE * folds[0].power),
  };
}

/** The dip that a train rests on, if the others are too faint or too unlike it to be its repeats. */
export function loneDipOf({ dips }: Train): Dip | undefined {
  const top = dips.reduce((a, b) => pooled([b]).snr > pooled([a]).snr ? b : a, dips[0]);
  if (dips.length < 2) return top;
  const one = pooled([top]), rest = pooled(dips.filter((dip) => dip !== top));
  if (rest.snr < SUPPORT && one.snr > 1.5 * rest.snr) return top;
  const sigmas = (one.depth - rest.depth) / Math.sqrt(1 / one.weight + 1 / rest.weight);
  const factor = dips.length === 2 ? UNLIKE_OF_TWO : UNLIKE_OF_MORE;
  return sigmas > UNLIKE_SIGMAS && one.depth > factor * rest.depth ? top : undefined;
}

function strongestOf(trains: readonly Train[]): Train {
  return trains.reduce((a, b) => b.snr > a.snr ? b : a);
}

/** The strongest train with a period in the range, however few of its dips the data show. */
export function strongestTrain(evidence: Evidence, periods: Periods, control: Control): Train {
  const { lone, folds } = coarseSearch(evidence, periods, control);
  const period = Math.sqrt(periods[0] * periods[1]),
    held = periods[0] === periods[1] ? ["period" as const] : [];
  const starts = [...folds.map((fold) => held.length > 0 ? { ...fold, period } : fold), {
    ...lone,
    period,
  }];
  return strongestOf(starts.map((start) => evidence.refined(start, held)));
}

/** A train at the whole fraction of its period that is strongest, as a fold may have caught every other dip. */
export function finest(evidence: Evidence, train: Train, [shortest]: Periods): Train {
  const least = Math.max(
    shortest === SHORTEST_PERIOD ? 0 : shortest,
    train.duration / LONGEST_SHARE,
  );
  const periods = [2, 3, 5].map((parts) => train.period / parts).filter((period) =>
    period >= least
  );
  if (periods.length === 0) return train;
  const excesses = evidence.excesses(train);
  const best = strongestOf(periods.map((period) => evidence.train({ ...train, period }, excesses)));
  return best.snr ** 2 > train.snr ** 2 + 1
    ? finest(evidence, evidence.refined(best), [shortest, Infinity])
    : train;
}

/** The strongest signal of any kind: a train with a period in the range, or a lone dip. */
export function strongestSignal(
  evidence: Evidence,
  periods: Periods | undefined,
  control: Control,
): Train {
  const { lone, folds } = coarseSearch(evidence, periods, control), single = evidence.refined(lone);
  if (folds.length === 0) return single;
  const train = finest(
    evidence,
    strongestOf(folds.map((fold) => evidence.refined(fold))),
    periods!,
  );
  const dip = loneDipOf(train);
  if (!dip) return train.snr > single.snr ? train : single;
  return strongestOf([
    single,
    evidence.refined({ ...train, epoch: train.epoch + dip.cycle * train.period, period: 0 }),
  ]);
}

/** The train with one cycle more or fewer in its longest gap. */
function recounted(evidence: Evidence, train: Train): Train[] {
  const cycles = train.dips.map(({ cycle }) => cycle),
    gaps = cycles.slice(1).map((cycle, k) => cycle - cycles[k]);
  const gap = Math.max(...gaps), before = cycles[gaps.indexOf(gap)];
  if (gap < 4) return [];
  const epoch = train.epoch + before * train.period;
  return [gap - 1, gap + 1].map((count) =>
    evidence.refined({ ...train, epoch, period: train.period * gap / count })
  );
}

/** A train at the longest period that its dips allow, and the other periods that fit as well. */
export function withRivals(evidence: Evidence, found: Train, periods: Periods): [Train, number[]] {
  if (found.period === 0 || found.dips.length < 2) return [found, []];
  const [{ cycle: first }] = found.dips;
  const stride = found.dips.reduce((common, { cycle }) => commonDivisor(common, cycle - first), 0);
  const parts = Math.ceil(stride * found.period / periods[1] - 1e-3);
  let train = evidence.train({
    ...found,
    epoch: found.epoch + first * found.period,
    period: stride * found.period / parts,
  });
  let neighbors = recounted(evidence, train);
  while (neighbors.some(({ snr }) => snr ** 2 > train.snr ** 2 + 1)) {
    train = strongestOf(neighbors);
    neighbors = recounted(evidence, train);
  }
  const excesses = evidence.excesses(train),
    shortest = Math.max(periods[0], train.duration / LONGEST_SHARE);
  const count = train.dips.length > 8
    ? 0
    : Math.min(2000, Math.floor(parts * train.period / shortest) - parts);
  const shorter = Array.from(
    { length: count },
    (_, k) =>
      evidence.train({ ...train, period: parts * train.period / (parts + k + 1) }, excesses),
  );
  const rivals = [...neighbors, ...shorter].filter(({ snr, period }) =>
    snr ** 2 > train.snr ** 2 - RIVAL && period >= periods[0] && period <= periods[1]
  );
  return [train, rivals.map(({ period }) => period)];
}
