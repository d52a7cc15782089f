// The trains of transits in a system's light curves, each with its tests.
import { formatNumber } from "../../base/format.ts";
import { selectRows } from "../../fit/data/rows.ts";
import type { SignalTest } from "../../fit/report/fit.ts";
import { namesOf } from "../../models/system/layout.ts";
import type { OpenSet } from "../auto/gather.ts";
import { Evidence, maskOf, type Train } from "../detect/evidence.ts";
import { type LightCurve, lightCurveOf } from "../detect/light_curve.ts";
import { MatchedFilter } from "../detect/matched_filter.ts";
import { coincides, type Hint, isKin, type Survey, surveyOf } from "../detect/survey.ts";
import { rivalTest } from "../vet/signal.ts";
import { significanceTest, SIGNIFICANT, verdictOf } from "../vet/verdict.ts";
import { surveyTests } from "../vet/vet.ts";
import type { Inquiry } from "./inquiry.ts";

/** A train that is taken for a planet's. */
export interface Transits {
  readonly train: Train;
  readonly tests: SignalTest[];
}

/** Other dips that are listed by their times. */
const MOST_LISTED = 5;

/** The survey of a system's light curves, from which each planet takes its train. */
export class Signals {
  readonly survey: Survey;
  /** The significant trains that no planet has taken, the strongest first. */
  #open: Train[];
  readonly #taken: Train[] = [];
  readonly #curves: LightCurve[];

  constructor(private readonly inquiry: Inquiry, readonly sets: readonly OpenSet[]) {
    this.#curves = sets.map(({ data, options, exposure }) =>
      lightCurveOf(selectRows(data, options), options.exposure ?? exposure)
    );
    this.survey = this.#surveyed({});
    const { target, others } = this.survey;
    this.#open = [target, ...others].filter(({ snr }) => snr >= SIGNIFICANT);
  }

  #surveyed(hint: Hint): Survey {
    return surveyOf(
      this.#curves,
      this.sets.map(({ baselines }) => baselines),
      hint,
      this.inquiry.options,
    );
  }

  /** The filters with every signal masked but a train and its secondary eclipse, and with `more` masked too. */
  evidenceFor(train: Train, ...more: Train[]): Evidence {
    const strangers = [...this.#taken, ...this.#open].filter((other) =>
      other !== train && !isKin(other, train)
    );
    const masks = [...strangers, ...more].map(maskOf), { backgrounds } = this.survey;
    return new Evidence(
      this.#curves.map((curve, k) => new MatchedFilter(curve, backgrounds[k], masks)),
    );
  }

  #testsOf(train: Train, isNarrow: boolean): SignalTest[] {
    const others = this.#open.filter((other) => other !== train);
    const filters = { evidence: this.evidenceFor(train), rest: this.evidenceFor(train, train) };
    const tests = surveyTests({ ...this.survey, ...filters, target: train, others }, isNarrow) ??
      [significanceTest(train.snr, true)];
    const hasRivals = !isNarrow && train === this.survey.target && train.period > 0;
    return [...tests, ...hasRivals ? [rivalTest(train.period, this.survey.rivals)] : []];
  }

  #take(train: Train, tests: SignalTest[]): Transits {
    this.#open = this.#open.filter((other) => !coincides(other, train));
    this.#taken.push(train);
    return { train, tests };
  }

  /** The train at the period that the user gave a planet, however weak it is. */
  given(planet: string): Transits {
    const { inquiry } = this, { per, T0 } = namesOf(planet), { values } = inquiry.stated;
    const periods = inquiry.periodsOf(planet), hasEpoch = inquiry.isGiven(T0);
    const isEpochFixed = hasEpoch && (!inquiry.mayVary(T0) || inquiry.isRestricted(T0));
    const isNear = ({ period }: Train): boolean => period > periods[0] && period < periods[1];
    const hint = { period: values[per], isPeriodFixed: !inquiry.mayVary(per), periods };
    const seen = isEpochFixed ? undefined : this.#open.find(isNear);
    const train = seen ??
      this.#surveyed({ ...hint, ...hasEpoch && { epoch: values[T0], isEpochFixed } }).target;
    this.#open = this.#open.filter((other) => other === train || !coincides(other, train));
    return this.#take(train, this.#testsOf(train, true));
  }

  /** The strongest train within some periods that passes for a planet's. The first may be doubtful. */
  next([shortest, longest]: readonly [number, number], mayDoubt: boolean): Transits | undefined {
    for (const train of this.#open) {
      const isSecondary = this.#taken.some((other) => isKin(other, train));
      if (!(train.period > shortest && train.period <= longest) || isSecondary) continue;
      const tests = this.#testsOf(train, false), { verdict } = verdictOf(tests);
      const isAllowed = verdict === "doubtful" && (mayDoubt || train === this.survey.target);
      if (verdict === "detected" || isAllowed) return this.#take(train, tests);
    }
  }

  /** A lone dip that `isWanted` and is no glitch. */
  lone(isWanted: (dip: Train) => boolean): Transits | undefined {
    for (const dip of this.#open.filter((train) => train.period === 0 && isWanted(train))) {
      const tests = this.#testsOf(dip, false);
      if (verdictOf(tests).verdict !== "none") return this.#take(dip, tests);
    }
  }

  /** The signals that no planet has taken, which a fit must mask. */
  get strangers(): readonly Train[] {
    return this.#open;
  }

  /** Why no planet was found. */
  get absence(): string {
    return verdictOf(this.#testsOf(this.survey.target, false)).reason;
  }

  /** A warning that names the signals that no planet has taken. */
  get warnings(): string[] {
    const strangers = this.#open.filter((train) =>
      !this.#taken.some((other) => isKin(other, train))
    );
    const listed = strangers.slice(0, MOST_LISTED).map(({ epoch, period, depth }) =>
      `${epoch.toFixed(3)} (depth ${formatNumber(depth, 3)}${
        period > 0 ? `, every ${formatNumber(period, 5)} d` : ""
      })`
    );
    if (listed.length === 0) return [];
    const more = strangers.length > listed.length ? ", …" : "";
    return [
      `Other dips were not fitted, and may be transits or glitches: at ${listed.join(", ")}${more}`,
    ];
  }
}
