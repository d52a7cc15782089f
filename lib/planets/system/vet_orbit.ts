// Tests of an orbit in velocities. tools/simulate_velocities.ts measures what they let through.
import { counted, formatNumber } from "../../base/format.ts";
import type { Estimate, SignalTest } from "../../fit/report/fit.ts";
import { sum } from "../../numeric/statistics.ts";
import type { Periods } from "../detect/strongest.ts";
import { testOf } from "../vet/verdict.ts";
import { basisOf, type Keplerian, logFalseAlarm } from "./keplerians.ts";
import { bestNightOf, byVisit, gainOf, redGainOf, type Series, withSlopes } from "./series.ts";

/** The false-alarm probabilities below which an orbit is worth a fit, and is detected. */
export const SUGGESTIVE_CHANCE = 0.02, SIGNIFICANT_CHANCE = 0.005;
/** It must stay below this without its best night, and below the next under correlated noise. */
const ROBUST_CHANCE = 0.05, RED_CHANCE = 0.01;
/** Another period is a rival unless the odds against it are above this. */
const RIVAL_ODDS = 100;
/** Rivals within this fraction of the period are the same planet, with its cycles miscounted across a gap. */
const SAME_PLANET = 0.02;
/** An orbit that was searched for needs this many visits beyond the terms that were fitted. A visit is at most a night, and this share of the period. */
const SPARE_VISITS = 6, VISIT_SHARE = 0.25;
/** The periods in days that the Earth imposes: the solar and sidereal days, their halves, and the year. */
const EARTHLY = [1, 0.99727, 0.5, 0.49863, 365.25, 182.625];

/** An orbit with the series that it was found in, and the periods that were searched. */
export interface Signal {
  readonly series: Series;
  readonly orbit: Keplerian;
  readonly periods: Periods;
  /** Whether the user or the transits gave the period. */
  readonly isKnown: boolean;
}

/** A test of an orbit. One that finds periods close to it has their scatter about it, in days. */
interface OrbitTest extends SignalTest {
  readonly spread?: number;
}

/** The estimate of a period, with an error that allows for the close rivals that its tests found. */
export function withRivalPeriods(per: Estimate, tests: readonly OrbitTest[] = []): Estimate {
  const spread = tests.find((test) => test.spread)?.spread;
  if (!spread || per.error === undefined) return per;
  return { ...per, error: Math.hypot(per.error, spread), lower: undefined, upper: undefined };
}

/** The false-alarm probability of a signal, if it gained this much. */
export function chanceOf({ series, orbit, periods }: Signal, gain = orbit.gain): number {
  return Math.min(1, Math.exp(logFalseAlarm(series, { ...orbit, gain }, periods)));
}

const asChance = (chance: number): string =>
  chance < 1e-15 ? "below 1e-15" : `of ${formatNumber(chance, 2)}`;

function significanceTest(signal: Signal): SignalTest {
  const chance = chanceOf(signal), told = `a false-alarm probability ${asChance(chance)}`;
  if (chance > SUGGESTIVE_CHANCE) {
    return {
      code: "significance",
      allows: "none",
      message: `The period may be noise: it has ${told}`,
    };
  }
  return testOf(
    "significance",
    chance > SIGNIFICANT_CHANCE,
    "doubtful",
    `The orbit is barely significant, with ${told}`,
    `The orbit has ${told}`,
  );
}

/** The rows of the night that an orbit rests on, if without them it is no signal. */
export function carryingNight(signal: Signal): number[] | undefined {
  const { series, orbit } = signal, { points } = series;
  const { rows, rest } = bestNightOf(points, withSlopes(points, basisOf(series, orbit)));
  return chanceOf(signal, rest) > ROBUST_CHANCE ? rows : undefined;
}

/** The test that a signal rests on many visits. */
export function supportTest(signal: Signal): SignalTest {
  const { series: { points }, orbit, isKnown } = signal, length = VISIT_SHARE * orbit.elements.per;
  const richer = withSlopes(points, basisOf(signal.series, orbit));
  const [plain, fuller] = [points, richer].map((each) => byVisit(each, length)),
    visits = plain.time.length;
  const terms = points.time.length - signal.series.dof + (orbit.e > 0 ? 5 : 3),
    night = carryingNight(signal);
  const faults = [
    !isKnown && visits < terms + SPARE_VISITS &&
    `${counted(visits, "visit")} for ${terms} parameters`,
    night && `it rests on the night of ${points.time[night[0]].toFixed(1)}`,
    !isKnown && chanceOf(signal, gainOf(plain, fuller)) > ROBUST_CHANCE &&
    "it rests on a few long sequences",
  ].filter(Boolean);
  return testOf(
    "few-points",
    faults.length > 0,
    "doubtful",
    `Too few points support the period: ${faults[0]}`,
    "The orbit rests on many nights",
  );
}

function redNoiseTest(signal: Signal): SignalTest {
  const { series, orbit } = signal, { points } = series;
  const chance = chanceOf(signal, redGainOf(points, withSlopes(points, basisOf(series, orbit))));
  return testOf(
    "red-noise",
    chance > RED_CHANCE,
    "doubtful",
    "Correlated noise, such as the star's activity, fits nearly as well: against that the " +
      `orbit has a false-alarm probability ${asChance(chance)}`,
    "Correlated noise does not explain the orbit",
  );
}

function periodTests({ series: { first, last }, orbit, isKnown }: Signal): SignalTest[] {
  const { per } = orbit.elements, span = last - first;
  const earthly = EARTHLY.find((period) => Math.abs(1 / per - 1 / period) * span < 0.25);
  return [
    testOf(
      "coverage",
      per > span && !isKnown,
      "doubtful",
      `The data cover less than one orbit, so the period of ${
        formatNumber(per, 4)
      } d is poorly known`,
      "The data cover a whole orbit",
    ),
    testOf(
      "sampling",
      earthly !== undefined && !isKnown,
      "doubtful",
      `The period cannot be told from ${earthly} d, which the Earth's motion imposes on the data`,
      "The period is not the day's or the year's",
    ),
  ];
}

/** A rival's period, and the word for an alias if the Earth's cycles make it one. */
function describeRival(rival: Keplerian, { orbit, series }: Signal): string {
  const beats = [rival.frequency - orbit.frequency, rival.frequency + orbit.frequency].map(
    Math.abs,
  );
  const cycle = EARTHLY.find((period) =>
    beats.some((beat) => Math.abs(beat - 1 / period) * (series.last - series.first) < 1)
  );
  const alias = cycle === undefined ? "" : ` (a ${cycle > 1 ? "yearly" : "daily"} alias)`;
  return `${formatNumber(rival.elements.per, 5)} d${alias}`;
}

/** The tests that none of `others`, found in the same series, fits as well. */
function rivalTests(signal: Signal, others: readonly Keplerian[]): SignalTest[] {
  const { series, orbit, periods } = signal, width = 0.5 / (series.last - series.first);
  const isApart = (a: Keplerian, b: Keplerian): boolean =>
    Math.abs(a.frequency - b.frequency) > width;
  const limit = logFalseAlarm(series, orbit, periods) + Math.log(RIVAL_ODDS);
  const rivals = others.filter((other, k) =>
    logFalseAlarm(series, other, periods) < limit &&
    [orbit, ...others.slice(0, k)].every((better) => isApart(better, other))
  );
  const isFar = (rival: Keplerian): boolean =>
    Math.abs(rival.frequency / orbit.frequency - 1) > SAME_PLANET;
  const [far, near] = [rivals.filter(isFar), rivals.filter((rival) => !isFar(rival))];
  const listed = (some: Keplerian[]): string =>
    some.slice(0, 5).map((rival) => describeRival(rival, signal)).join(", ");
  const per = formatNumber(orbit.elements.per, 5);
  const weights = near.map((rival) => Math.exp((rival.gain - orbit.gain) / 2));
  const squares = near.map((rival, k) =>
    weights[k] * (rival.elements.per - orbit.elements.per) ** 2
  );
  const miscounted: OrbitTest = {
    code: "cycle-count",
    allows: "detected",
    message:
      `Gaps in the data also allow a period of ${listed(near)}. The fit's error of the period ` +
      `allows for that, but its other errors and mcmc hold for ${per} d alone`,
    spread: Math.sqrt(sum(squares) / (1 + sum(weights))),
  };
  return [
    testOf(
      "rival-periods",
      far.length > 0,
      "doubtful",
      `The period is ambiguous: ${per} d fits, but so does ${listed(far)}`,
      "No other period fits as well",
    ),
    ...near.length > 0 ? [miscounted] : [],
  ];
}

/** The tests of a signal. `others` are the orbits that a search of the same series finds. */
export function orbitTests(signal: Signal, others: readonly Keplerian[]): SignalTest[] {
  const significance = significanceTest(signal);
  if (significance.allows === "none") return [significance];
  return [
    significance,
    supportTest(signal),
    ...rivalTests(signal, others),
    ...periodTests(signal),
    redNoiseTest(signal),
  ];
}
