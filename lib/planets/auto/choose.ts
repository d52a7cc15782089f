// Which rows of each set the fit takes, and then its baseline and noise.
import type { Control } from "../../base/value.ts";
import type { Choice, Menu } from "../../fit/choose/choose.ts";
import { LONG_EXPOSURE } from "../../fit/data/cadence.ts";
import { isWithin } from "../../fit/data/rows.ts";
import { openingOf } from "../../fit/data/scales.ts";
import type { Stretch } from "../../fit/model/definition.ts";
import type { SignalTest } from "../../fit/report/fit.ts";
import { medianStep, sum } from "../../numeric/statistics.ts";
import { type Ephemeris, maskOf } from "../detect/evidence.ts";
import { BRIEF } from "../detect/light_curve.ts";
import type { Survey } from "../detect/survey.ts";
import { testOf } from "../vet/verdict.ts";
import {
  choicesFor,
  clipped,
  type Draft,
  type Plan,
  planOf,
  refitted,
  withChoices,
} from "./draft.ts";
import type { OpenSet } from "./gather.ts";

/** A window is this many durations long, and at least so many days and exposures. */
const WINDOW_DURATIONS = 5, LEAST_WINDOW = 0.3, WINDOW_POINTS = 24;
/** It leaves this many durations of each period out, so that an occultation is not in it. */
const LEFT_OUT = 1.5;
/** A visit of this many windows may hold occultations and a phase curve, so it gets a window too. */
const LONG_VISIT = 2.5;
/** The trends that a window may have: none, or a polynomial of one of these degrees. */
const DEGREES = [undefined, 0, 1, 2, 3];
/** An exposure shorter than this share of the transit changes p by less than a part in a thousand. */
const BRIEF_EXPOSURE = 1 / 30;
/** Choosing and fitting take turns until the choice stands, which is rarely more than twice. */
const MOST_ROUNDS = 4;
/** Red noise gains this much in −2 ln L from a transit in 1 night of 100. */
const OVER_NOISE = 24;

/** Whether a set is one night or visit. */
export const isBrief = ({ data: { x } }: OpenSet): boolean => x.at(-1)! - x[0] < BRIEF;

/** A stretch in as many digits as it needs, since the explicit pipeline states it. */
export function roundedStretch([middle, period, length]: Stretch): Stretch {
  return [Number(middle.toFixed(4)), Number(period.toPrecision(8)), Number(length.toPrecision(3))];
}

/** The stretch about each transit that a fit takes of a set. */
export function windowOf({ data }: OpenSet, { epoch, period, duration }: Ephemeris): Stretch {
  const cadence = Math.min(medianStep(openingOf(data.x)), LEAST_WINDOW / 10);
  const length = Math.max(WINDOW_DURATIONS * duration, LEAST_WINDOW, WINDOW_POINTS * cadence);
  return roundedStretch([
    epoch,
    period,
    Math.min(length, period - LEFT_OUT * duration > 0 ? period - LEFT_OUT * duration : Infinity),
  ]);
}

/** The exposure to average over, unless the user stated one or it is too short to matter. */
export function exposureFor(set: OpenSet, duration: number): number | undefined {
  const { exposure = 0 } = set,
    matters = exposure >= Math.min(LONG_EXPOSURE, BRIEF_EXPOSURE * duration);
  return set.options.exposure ??
    (matters ? Number((exposure * 86400).toPrecision(4)) / 86400 : undefined);
}

/** The sets that meet the transit. The first sets the clock, so it stays if the others count otherwise. */
function setsInTransit(sets: readonly OpenSet[], target: Ephemeris): OpenSet[] {
  const near = maskOf(target),
    met = sets.filter(({ data }) => data.x.some((time) => isWithin(near, time)));
  if (met.length === 0) return [...sets];
  return met[0] === sets[0] || !met[0].isShifted ? met : [sets[0], ...met];
}

/** The plans to start from: windows about the transits, others' masked, and the survey's baselines. */
export function firstPlans(sets: readonly OpenSet[], survey: Survey, hasExposure: boolean): Plan[] {
  const { target, others, backgrounds } = survey;
  return setsInTransit(sets, target).map((set) => {
    const { options, data, offers } = set, { process, trends } = backgrounds[sets.indexOf(set)];
    const around = windowOf(set, target),
      isLong = !isBrief(set) || data.x.at(-1)! - data.x[0] > LONG_VISIT * around[2],
      isWindowed = isLong && data.x.some((time) => isWithin(around, time));
    const window = options.window ?? (isWindowed ? around : undefined);
    const masks = others.map((train) => roundedStretch(maskOf(train)))
      .filter((mask) => data.x.some((time) => isWithin(mask, time)));
    const mask = [...options.mask ?? [], ...masks];
    return planOf(set, {
      ...options,
      exposure: hasExposure ? undefined : exposureFor(set, target.duration),
      window,
      mask: mask.length > 0 ? mask : undefined,
      detrend: offers.length > 0 ? trends : options.detrend,
      local: options.local ?? (window && process && !options.detrend ? 2 : undefined),
      rescale: options.rescale ?? (data.error && !options.jitter ? true : undefined),
    });
  });
}

/** What may be chosen for a set: whatever the user left unstated. */
export function menuOf({ set: { options, offers, data }, options: { window } }: Plan): Menu {
  const { gp, jitter, rescale, local, detrend } = options;
  const isOpen = window !== undefined && local === undefined && !detrend;
  return {
    required: offers.length > 0 ? [] : [...data.regressors.keys()],
    offers,
    degrees: isOpen ? DEGREES : [local],
    stated: { gp, jitter, rescale },
  };
}

const formOf = ({ detrend, gp, local }: Choice): string =>
  JSON.stringify([detrend.toSorted(), gp, local]);

/** The draft with its outliers set aside and its baseline and noise chosen, and those choices. */
export function settled(start: Draft, clip: number, control: Control): [Draft, Choice[]] {
  let draft = start, choices: Choice[] = [];
  for (let round = 0; round < MOST_ROUNDS; round++) {
    control.onProgress?.(round / MOST_ROUNDS, "choosing the baseline and noise");
    draft = clipped(draft, clip);
    const before = choices.map(formOf).join();
    choices = choicesFor(draft, menuOf, control);
    const last = draft;
    draft = refitted(withChoices(draft, choices), control);
    const hasStayed = Math.abs(draft.values.p / last.values.p - 1) < 0.01;
    if (hasStayed || choices.map(formOf).join() === before) break;
  }
  return [draft, choices];
}

/** The draft with all the rows of each set that has a flat baseline, in its windows and outside them. */
export function withoutIdleWindows(draft: Draft, isSteady: (set: OpenSet) => boolean): Draft {
  const plans = draft.plans.map((plan) => {
    const { set, options } = plan;
    const isPlain = options.local === undefined && !options.gp && !set.options.window &&
      !isBrief(set) &&
      isSteady(set);
    return isPlain ? planOf(set, { ...options, window: undefined }) : plan;
  });
  return { ...draft, plans };
}

/** The test that a night's transit explains it better than any baseline and noise could without one. */
export function noiseTests(
  draft: Draft,
  choices: readonly Choice[],
  control: Control,
): SignalTest[] {
  if ("p" in draft.bare.state.ties || draft.bare.state.fixed.includes("p")) return [];
  const flat = choicesFor(
    { ...draft, values: { ...draft.values, p: 0 }, free: [] },
    menuOf,
    control,
  );
  const gain = sum(flat.map(({ score }) => score)) - sum(choices.map(({ score }) => score));
  return [testOf(
    "red-noise",
    gain < OVER_NOISE,
    "doubtful",
    `Trends and correlated noise alone fit nearly as well: the transit gains only ${
      Math.max(0, gain).toFixed(1)
    } in −2 ln L`,
    `The transit gains ${gain.toFixed(0)} in −2 ln L over trends and correlated noise alone`,
  )];
}
