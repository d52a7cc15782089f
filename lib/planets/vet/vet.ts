// Gives a fitted transit its verdict.
import { formatNumber } from "../../base/format.ts";
import { mergeMessages } from "../../base/value.ts";
import { likelihoodsOf } from "../../fit/optimize/problem.ts";
import { Fit, type SignalTest } from "../../fit/report/fit.ts";
import { conjunctionOf, durationOf, orbitOf } from "../../models/transit/geometry.ts";
import { sum } from "../../numeric/statistics.ts";
import { type Ephemeris, Evidence, LONGEST_SHARE } from "../detect/evidence.ts";
import { BRIEF, lightCurveOf } from "../detect/light_curve.ts";
import { USUAL_SLANT } from "../detect/matched_filter.ts";
import { isKin, type Survey, surveyAt } from "../detect/survey.ts";
import type { Values } from "../../fit/model/definition.ts";
import { fittedPower, shapeTests } from "./shape.ts";
import { crowdTest, rivalTest, signalTests } from "./signal.ts";
import { nightTest, verdictOf } from "./verdict.ts";

/** Where the transits of a model are. One that misses the star, or touches it, gets a nominal length. */
export function ephemerisOf(values: Values, isPeriodic: boolean): Ephemeris {
  const { per, a, p } = values, duration = durationOf(orbitOf(values), p) || per / (Math.PI * a);
  return {
    epoch: conjunctionOf(values),
    period: isPeriodic ? per : 0,
    duration: Math.min(duration, LONGEST_SHARE * per),
    slant: USUAL_SLANT,
  };
}

/** The tests of a survey's target in its long light curves; undefined if it has no dip in those. */
export function surveyTests(
  { target, others, evidence, rest }: Survey,
  isNarrow: boolean,
): SignalTest[] | undefined {
  const [long, longRest] = [evidence, rest].map(({ filters }) =>
    new Evidence(filters.filter(({ curve }) => !curve.isBrief))
  );
  const train = long.train(target);
  // Nights differ in band and baseline, so they add to the significance alone.
  return train.dips.length > 0
    ? [
      ...signalTests({ ...train, snr: target.snr }, long, longRest, isNarrow),
      ...crowdTest(target, others),
    ]
    : undefined;
}

/** Other dips that are listed by their times. */
const MOST_LISTED = 5;

/** Warnings that name the other signals in the data. */
export function otherSignalWarnings({ target, others, planets }: Survey): string[] {
  // A dip at the target's own period is its secondary eclipse, which has a test of its own.
  const strangers = others.filter((train) => !isKin(train, target));
  const named = strangers.filter((train) => planets.includes(train)).map((
    { period, epoch, depth, snr },
  ) =>
    `There may be another planet, with per=${formatNumber(period, 6)} T0=${epoch.toFixed(3)}: ` +
    `its transits have a depth of ${formatNumber(depth, 3)} and a signal-to-noise ratio of ${
      snr.toFixed(1)
    }`
  );
  const unsure = strangers.filter((train) => !planets.includes(train));
  if (unsure.length === 0) return named;
  const listed = unsure.slice(0, MOST_LISTED).map(({ epoch, period, depth }) =>
    `${epoch.toFixed(3)} (depth ${formatNumber(depth, 3)}${
      period > 0 ? `, every ${formatNumber(period, 5)} d` : ""
    })`
  );
  const more = unsure.length > listed.length ? ` and ${unsure.length - listed.length} more` : "";
  return [
    ...named,
    `Other dips may be another planet's transits, or glitches: at ${listed.join(", ")}${more}`,
  ];
}

/** What is known of a fit besides itself. */
export interface Findings {
  /** The survey that found the transit. Without one, the fit's own data are surveyed. */
  readonly survey?: Survey;
  /** Whether the user gave the period. */
  readonly hasPeriod: boolean;
  readonly tests?: readonly SignalTest[];
}

/** A fit of a transit with its verdict, and a warning for each test that it fails. */
export function vetted(fit: Fit, { survey, hasPeriod, tests: extra = [] }: Findings): Fit {
  const sets = likelihoodsOf(fit.model), { values } = fit.model;
  const long = sets.filter(({ set: { data: { x } } }) =>
    x.at(-1)! - x[0] >= BRIEF && x.length >= 30
  );
  const surveyed = survey ?? (long.length > 0
    ? surveyAt(
      long.map(({ set }) =>
        lightCurveOf({ ...set.data, regressors: new Map() }, set.curve.exposure)
      ),
      ephemerisOf(values, hasPeriod || fit.free.includes("per") || "density" in fit.derived),
    )
    : undefined);
  const snr = Math.sqrt(sum(sets.map((set) => fittedPower(set, values))));
  const signal = (surveyed && surveyTests(surveyed, hasPeriod)) ??
    [nightTest(snr, survey?.target.snr ?? snr)];
  const rivals = survey && !hasPeriod && survey.target.period > 0
    ? [rivalTest(values.per, survey.rivals)]
    : [];
  const judged = verdictOf([...signal, ...extra, ...rivals, ...shapeTests(fit, sets, snr)]);
  return new Fit(fit.model, { ...fit, ...judged, ...mergeMessages(judged, fit) });
}
