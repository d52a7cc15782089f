// Finds the signals in some light curves, one after another, and picks the one to fit.
import type { Control } from "../../base/value.ts";
import { isWithin } from "../../fit/data/rows.ts";
import type { Stretch } from "../../fit/model/definition.ts";
import type { SignalTest } from "../../fit/report/fit.ts";
import { crowdTest, signalTests, WAVE_SHARE } from "../vet/signal.ts";
import { SIGNIFICANT, verdictOf } from "../vet/verdict.ts";
import { backgroundOf, learnBackground, type Learnt } from "./background.ts";
import {
  cellsAbove,
  type Ephemeris,
  Evidence,
  LONGEST_SHARE,
  maskOf,
  type Train,
} from "./evidence.ts";
import { BRIEF, type LightCurve } from "./light_curve.ts";
import { MatchedFilter, USUAL_SLANT } from "./matched_filter.ts";
import {
  durationsOf,
  finest,
  type Periods,
  SHORTEST_PERIOD,
  strongestSignal,
  strongestTrain,
  withRivals,
} from "./strongest.ts";

/** What the user knows of the planet. Times are in days, on the clock of the data. */
export interface Hint {
  readonly period?: number;
  readonly isPeriodFixed?: boolean;
  /** The periods that are allowed. */
  readonly periods?: Periods;
  readonly epoch?: number;
  readonly isEpochFixed?: boolean;
}

/** The signal to fit, and what else the data hold. */
export interface Survey {
  readonly target: Train;
  /** Other periods that fit the target as well. */
  readonly rivals: readonly number[];
  /** The other significant dips and trains, and those of them that pass the tests of a planet. */
  readonly others: readonly Train[];
  readonly planets: readonly Train[];
  readonly backgrounds: readonly Learnt[];
  /** The filters with the others masked, and with the target masked too. */
  readonly evidence: Evidence;
  readonly rest: Evidence;
}

/** The most signals that are taken out in turn. */
const MOST_SIGNALS = 7;
/** Below this signal-to-noise ratio a candidate cannot become significant by being kept from the learning. */
const HOPELESS = 4.5;
/** A signal whose significance moves by this much, in its logarithm, was sought against another background. */
const CHANGED = 0.25;
/** Two dips with this share of a lone one's signal would have beaten it as a pair, so they are lone too. */
const ALSO_LONE = 0.75;
/** A given period may be off by this fraction, or by up to the larger if it is a round number. */
const PERIOD_SLACK = 0.02, ROUND_SLACK = 0.2;
/** A period away from the given one must gain this factor and this much in χ². */
const DEPARTURE_FACTOR = 1.3, DEPARTURE_GAIN = 25;
/** One dip is weaker evidence of a planet than a train, and one that may not be an eclipse at all weaker still. */
const LONE_WEIGHT = 0.5, SUSPECT_WEIGHT = 0.15;
/** The tests that a real eclipse can fail. */
const OF_ECLIPSES = ["odd-even", "secondary", "timing"];
/** Periods within this fraction are one. */
const SAME_PERIOD = 0.002;

/** Light curves with their backgrounds, which are learnt again as transits are found. */
class Field {
  backgrounds: Learnt[];

  constructor(readonly curves: readonly LightCurve[], backgrounds: Learnt[]) {
    this.backgrounds = backgrounds;
  }

  evidence(masks: readonly Stretch[]): Evidence {
    return new Evidence(
      this.curves.map((curve, k) => new MatchedFilter(curve, this.backgrounds[k], masks)),
    );
  }

  /** Learns again without a train's dips, wherever they may have been taken for the star's changes. */
  forget(train: Ephemeris): void {
    this.backgrounds = this.backgrounds.map((old, k) =>
      old.process ? learnBackground(this.curves[k], [...old.dips, maskOf(train)], old.fit) : old
    );
  }
}

/** Whether a train's dips fall on those of an ephemeris. */
export function coincides(train: Train, other: Ephemeris): boolean {
  const near: Stretch = [other.epoch, other.period, 2 * (other.duration + train.duration)];
  const met = train.dips.filter(({ cycle }) => isWithin(near, train.epoch + cycle * train.period));
  return met.length > 0.75 * train.dips.length;
}

/** Whether a train is more likely the star's own wave, which its background should keep. */
const isWave = ({ duration, period }: Ephemeris): boolean =>
  period > 0 && duration > WAVE_SHARE * period;

/** The strongest signals, strongest first. Only the first may be insignificant. */
function blindSignals(field: Field, periods: Periods | undefined, control: Control): Train[] {
  const signals: Train[] = [];
  for (let round = 0; round < MOST_SIGNALS; round++) {
    const masks = signals.map(maskOf);
    let evidence = field.evidence(masks), found = strongestSignal(evidence, periods, control);
    if (
      found.snr > HOPELESS && !isWave(found) && field.backgrounds.some(({ process }) => process)
    ) {
      const before = field.backgrounds;
      field.forget(found);
      const { snr } = found;
      found = (evidence = field.evidence(masks)).refined(found);
      // A background that changed this much may have hidden a better period.
      const hasChanged = found.snr > SIGNIFICANT && Math.abs(Math.log(found.snr / snr)) > CHANGED;
      if (hasChanged) found = strongestSignal(evidence, periods, control);
      if (periods) found = finest(evidence, found, periods);
      if (found.snr < SIGNIFICANT) field.backgrounds = before;
    }
    if (found.snr < SIGNIFICANT) return round === 0 ? [found] : signals;
    signals.push(periods ? withRivals(evidence, found, periods)[0] : found);
    if (evidence.last - evidence.first < BRIEF) break;
    if (found.period > 0) continue;
    const lone = cellsAbove(
      evidence.events(found.duration),
      Math.max(SIGNIFICANT, ALSO_LONE * found.snr),
    );
    const like = lone.map(({ epoch }) => evidence.train({ ...found, epoch }));
    signals.push(...like.filter((dip) => !coincides(dip, found)));
  }
  return signals;
}

/** The periods that a given one stands for: itself, those nearby, and those that round to it. */
function periodRanges({ period = 0, isPeriodFixed, periods = [0, Infinity] }: Hint): Periods[] {
  const decimals = String(period).split(".")[1]?.length ?? 0;
  const rounding = Math.min(ROUND_SLACK, 0.5 * 10 ** -decimals / period);
  const slacks = isPeriodFixed
    ? [0]
    : [0, PERIOD_SLACK, ...rounding > PERIOD_SLACK ? [rounding] : []];
  return slacks.map((
    slack,
  ) => [Math.max(periods[0], period * (1 - slack)), Math.min(periods[1], period * (1 + slack))]);
}

/** Whether a signal that was found blindly is the planet of the given period, or a multiple of its dips. */
function isHinted(train: Train, hint: Hint, span: number): boolean {
  const { period = 0, epoch } = hint;
  if (train.period === 0) return true;
  const ratio = Math.max(period / train.period, train.period / period), whole = Math.round(ratio);
  const drift = Math.abs(ratio / whole - 1) * span;
  // Near a whole multiple may lie a second planet in resonance, so the dips must stay in step.
  if (whole > 1) return drift < train.duration;
  const [shortest, longest] = periodRanges(hint).at(-1)!;
  const isNear = drift < train.duration || (train.period >= shortest && train.period <= longest);
  return isNear && (epoch === undefined || drift < train.duration || !hint.isEpochFixed);
}

/** The best train at the user's epoch. */
function anchoredTrain(evidence: Evidence, { epoch = 0, period = 0, isEpochFixed }: Hint): Train {
  const trains = durationsOf(evidence).filter((duration) =>
    !period || duration < LONGEST_SHARE * period
  )
    .map((duration) => evidence.train({ epoch, period, duration, slant: USUAL_SLANT }));
  const best = trains.reduce(
    (a, b) => b.snr > a.snr ? b : a,
    evidence.train({ epoch, period, duration: period / 20 || 0.1, slant: USUAL_SLANT }),
  );
  return evidence.refined(best, isEpochFixed ? ["epoch", "period"] : ["period"]);
}

/** The best train that agrees with a given period and any epoch. It is never another planet's. */
function hintedTrain(field: Field, masks: readonly Stretch[], hint: Hint, control: Control): Train {
  const evidence = field.evidence(masks), ranges = periodRanges(hint);
  const isBrief = evidence.last - evidence.first < Math.min(BRIEF, hint.period!);
  let best = strongestTrain(evidence, ranges[0], control);
  for (const range of isBrief ? [] : ranges.slice(1)) {
    const other = strongestTrain(evidence, range, control);
    const isBetter = other.snr ** 2 > DEPARTURE_FACTOR * best.snr ** 2 + DEPARTURE_GAIN;
    if (isBetter && other.snr > SIGNIFICANT && other.dips.length > 1) best = other;
  }
  if (!hint.isPeriodFixed) best = evidence.refined(best);
  if (hint.epoch === undefined) return best;
  const anchored = anchoredTrain(evidence, hint);
  if (hint.isEpochFixed) return anchored;
  if (coincides(anchored, best)) return best;
  // The ephemeris may be stale, but a transit that is where it says is the user's.
  const alone = anchoredTrain(field.evidence([...masks, maskOf(best)]), hint);
  return best.snr < SIGNIFICANT || alone.snr > SIGNIFICANT ? anchored : best;
}

/** Whether two trains have one period, as an eclipse and its secondary do. */
export function isKin(first: Ephemeris, second: Ephemeris): boolean {
  return Math.abs(first.period / second.period - 1) < SAME_PERIOD;
}

/** Masks for the signals that have nothing to do with a train. Its secondary eclipse stays, to be tested. */
function strangersOf(train: Train, signals: readonly Train[]): Stretch[] {
  return signals.filter((other) => other !== train && !isKin(other, train)).map(maskOf);
}

/** The tests of one of some signals, with the others masked. */
function testsAmong(field: Field, signals: readonly Train[], train: Train): SignalTest[] {
  const masks = strangersOf(train, signals.filter((other) => !isWave(other)));
  return [
    ...signalTests(train, field.evidence(masks), field.evidence([...masks, maskOf(train)])),
    ...crowdTest(train, signals),
  ];
}

/** Of signals found blindly, the strongest, unless it is a glitch or the star's own and another is sound. */
function likeliest(field: Field, signals: readonly Train[]): Train {
  const rank = (train: Train): number => {
    const tests = testsAmong(field, signals, train);
    if (verdictOf(tests).verdict === "none") return 0;
    const isSuspect = tests.some(({ code, allows }) =>
      allows !== "detected" && !OF_ECLIPSES.includes(code)
    );
    return train.snr * (isSuspect ? SUSPECT_WEIGHT : 1) * (train.period === 0 ? LONE_WEIGHT : 1);
  };
  const ranks = signals.length > 1 ? signals.map(rank) : [0];
  return signals[ranks.indexOf(Math.max(...ranks))];
}

/** The survey of light curves whose transit is known already. */
export function surveyAt(curves: readonly LightCurve[], at: Ephemeris): Survey {
  const field = new Field(curves, curves.map((curve) => learnBackground(curve, [maskOf(at)])));
  const evidence = field.evidence([]), { backgrounds } = field;
  const target = evidence.refined(at, ["epoch", "period"]);
  return {
    target,
    rivals: [],
    others: [],
    planets: [],
    backgrounds,
    evidence,
    rest: field.evidence([maskOf(at)]),
  };
}

/** The survey of some light curves. `baselines` holds the lists of regressors that each may have. */
export function surveyOf(
  curves: readonly LightCurve[],
  baselines: readonly (readonly (readonly string[])[])[],
  hint: Hint,
  control: Control = {},
): Survey {
  const field = new Field(
    curves,
    curves.map((curve, k) => {
      control.signal?.throwIfAborted();
      control.onProgress?.(k / curves.length, "learning the noise");
      return backgroundOf(curve, baselines[k]);
    }),
  );
  const { first, last } = field.evidence([]), span = last - first;
  const periods = hint.periods ?? [SHORTEST_PERIOD, span];
  const isSearched = hint.periods !== undefined || span > 3 * SHORTEST_PERIOD;
  const hasLongCurve = curves.some(({ isBrief }) => !isBrief);
  const blindPeriods: Periods = hint.period ? [SHORTEST_PERIOD, span] : periods;
  const signals = hint.period && !hasLongCurve
    ? []
    : blindSignals(field, isSearched ? blindPeriods : undefined, control);
  const significant = signals.filter(({ snr }) => snr >= SIGNIFICANT);
  let target: Train, rivals: number[] = [];
  if (hint.period) {
    const strangers = significant.filter((train) => !isHinted(train, hint, span));
    target = hintedTrain(field, strangers.map(maskOf), hint, control);
    if (!significant.some((train) => coincides(target, train))) field.forget(target);
  } else {
    const { epoch } = hint;
    const isAtEpoch = (train: Train): boolean =>
      epoch !== undefined && isWithin(maskOf(train), epoch);
    target = significant.find(isAtEpoch) ?? likeliest(field, signals);
    if (hint.isEpochFixed && !isAtEpoch(target)) target = anchoredTrain(field.evidence([]), hint);
  }
  const others = significant.filter((train) =>
    train !== target && !isWave(train) && !coincides(train, target) && !coincides(target, train)
  );
  const masks = strangersOf(target, others), evidence = field.evidence(masks);
  target = evidence.train(target);
  if (!hint.period) [target, rivals] = withRivals(evidence, target, periods);
  const rest = field.evidence([...masks, maskOf(target)]);
  const planets = others.filter((train) =>
    train.period > 0 &&
    testsAmong(field, [target, ...others], train).every(({ code, allows }) =>
      allows === "detected" || code === "timing"
    )
  );
  return { target, rivals, others, planets, backgrounds: field.backgrounds, evidence, rest };
}
