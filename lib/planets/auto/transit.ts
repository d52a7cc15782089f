// The automatic fit of a transit: gather, detect, choose, fit, vet.
import { formatNumber } from "../../base/format.ts";
import { type Control, mergeMessages, type Messages } from "../../base/value.ts";
import { outlierThreshold } from "../../fit/choose/outliers.ts";
import { inDataClock } from "../../fit/data/clocks.ts";
import { selectRows } from "../../fit/data/rows.ts";
import type { Model } from "../../fit/model/model.ts";
import {
  checkStart,
  fitModel,
  type FitOptions,
  withPresumedValues,
  withPriorStarts,
} from "../../fit/optimize/fitter.ts";
import { latenessOf } from "../../fit/report/epochs.ts";
import { Fit } from "../../fit/report/fit.ts";
import { darkeningOf } from "../../models/transit/darkening.ts";
import { conjunctionOf, epochName } from "../../models/transit/geometry.ts";
import type { LimbLaw } from "../../models/transit/laws.ts";
import { cycleWarning, darkeningMessages } from "../../models/transit/solve.ts";
import { starMessages } from "../../models/transit/star.ts";
import { extent, sum } from "../../numeric/statistics.ts";
import type { Table } from "../../table/table.ts";
import { lightCurveOf } from "../detect/light_curve.ts";
import { type Hint, type Survey, surveyOf } from "../detect/survey.ts";
import { verdictOf } from "../vet/verdict.ts";
import { otherSignalWarnings, surveyTests, vetted } from "../vet/vet.ts";
import { exposureFor, firstPlans, noiseTests, settled, withoutIdleWindows } from "./choose.ts";
import { explicitFit, noPlanet, withAssumedPeriod } from "./conclude.ts";
import { type Draft, modelOf, planOf } from "./draft.ts";
import { gatherSets, type OpenSet } from "./gather.ts";
import { type Origin, settingsOf } from "./pipeline.ts";
import { withMeasuredDarkening, withoutNeedlessGrazing } from "./shape.ts";
import { withInfraredDarkening } from "./star.ts";
import { firstDraft, hintOf } from "./start.ts";

/** Light curves, with the signal that was found in them. */
export interface Detection extends Partial<Messages> {
  /** The user's model, on the clock of the data. */
  readonly stated: Model;
  readonly sets: readonly OpenSet[];
  readonly hint: Hint;
  readonly survey: Survey;
}

/** Gathers the data sets of some tables, and finds the transit that the model stands for. */
export function detect(
  start: Model,
  tables: readonly Table[],
  options: FitOptions,
  isChoosing: boolean,
): Detection {
  checkStart(start);
  const sets = gatherSets(start.definition, tables, options, isChoosing);
  const { model: stated, isAstray, warnings } = inDataClock(withPriorStarts(start), sets[0].data);
  const [first, last] = extent(sets.flatMap(({ data: { x } }) => [x[0], x.at(-1)!]));
  const hint = hintOf(stated, last - first, isAstray);
  const curves = sets.map(({ data, exposure }) =>
    lightCurveOf(selectRows(data, options), exposure)
  );
  const survey = surveyOf(curves, sets.map(({ baselines }) => baselines), hint, options);
  return { stated, sets, hint, survey, warnings };
}

/** What the user should know of the values that were taken, and of the other signals. */
function assumptions({ stated, sets, hint, survey }: Detection, fit: Fit): Messages {
  const { values } = fit.model, { given, fixed } = stated.state, warnings: string[] = [];
  const cycle = Math.round((conjunctionOf(values) - (hint.epoch ?? NaN)) / values.per);
  if (hint.period && cycle) warnings.push(cycleWarning(epochName(values), cycle));
  if (hint.period && Math.abs(values.per / hint.period - 1) > FAR_PERIOD) {
    warnings.push(
      `The data show a period of ${formatNumber(values.per)} d, far from the ${hint.period} given`,
    );
  }
  const isOpen = (name: string): boolean => ![...given, ...fixed].includes(name.split("_")[0]);
  const held = Object.keys(values).filter((name) =>
    /^(lin|quad)Limb/.test(name) && isOpen(name) && !fit.free.includes(name) &&
    !(name in fit.model.state.priors)
  );
  const isOneTransit = hint.period && !fit.free.includes("per") && !fixed.includes("per") &&
    !stated.state.free;
  return mergeMessages(
    { warnings: [...warnings, ...otherSignalWarnings(survey)] },
    starMessages(settingsOf(stated.definition), sets.map(({ options }) => options.band)),
    darkeningMessages(held, values),
    { notes: isOneTransit ? ["per is fixed, as the data hold one transit"] : [] },
  );
}

/** A period that differs from the given one by this fraction deserves a word. */
const FAR_PERIOD = 0.05;

function concluded(found: Detection, fit: Fit, tests: Fit["tests"] = []): Fit {
  const { hint, survey } = found, hasPeriod = hint.period !== undefined;
  const isAssumed = !hasPeriod && survey.target.period === 0 && !fit.free.includes("per");
  const judged = vetted(isAssumed ? withAssumedPeriod(fit) : fit, { survey, hasPeriod, tests });
  return new Fit(judged.model, {
    ...judged,
    oc: latenessOf(found.stated, fit.model, fit.params[epochName(fit.model.values)].error),
    ...mergeMessages(judged, found, assumptions(found, fit)),
  });
}

function withDarkening({ stated }: Detection, draft: Draft, control: Control): Draft {
  return withMeasuredDarkening(
    draft,
    stated,
    darkeningOf(settingsOf(stated.definition).law as LimbLaw),
    control,
  );
}

/** Fits the transit that was found, with the baseline and noise that the data call for. */
export function chosenFit(
  found: Detection,
  origins: ReadonlyMap<Table, Origin>,
  options: FitOptions,
): Fit {
  const { stated, sets, hint, survey } = found,
    told = {
      warnings: [...found.warnings ?? [], ...otherSignalWarnings(survey)],
    };
  const early = surveyTests(survey, hint.period !== undefined);
  if (early && verdictOf(early).verdict === "none") return noPlanet(stated, sets, early, told);

  const plans = firstPlans(sets, survey, Boolean(stated.definition.exposure));
  const clip = options.clip ?? outlierThreshold(sum(sets.map(({ data }) => data.x.length)));
  const tables = sets.map(({ table }) => table);
  const presumed = withInfraredDarkening(withPresumedValues(stated)[0], stated, tables);
  const first = firstDraft(presumed, plans, survey.target, hint, options);
  const [chosen, choices] = settled(first, clip, options);
  const tests = early ? [] : noiseTests(chosen, choices, options);
  const isSteady = (set: OpenSet): boolean => !survey.backgrounds[sets.indexOf(set)].process;
  const settings = { ...options, errors: options.errors ?? "marginal", clip };
  const final = (draft: Draft): Fit =>
    explicitFit(withoutIdleWindows(draft, isSteady), origins, settings);
  const shaped = (draft: Draft): Fit => {
    const open = final(draft), whole = withoutNeedlessGrazing(draft, open, options);
    return whole ? final(whole) : open;
  };
  const darkened = withDarkening(found, chosen, options), best = shaped(darkened);
  // Where the limb darkening trades against the size, the last steps can still carry it out of bounds.
  const hasStrayed = darkened !== chosen &&
    best.model.definition.admit?.(best.model.values, best.free);
  const fit = concluded(found, hasStrayed ? shaped(chosen) : best, tests);
  return fit.verdict === "none" ? noPlanet(stated, sets, fit.tests!, told) : fit;
}

/** Fits the transit that was found in several data sets, with the baseline and noise that the user stated. */
export function statedFit(found: Detection, options: FitOptions): Fit {
  const { stated, sets, hint, survey: { target } } = found,
    hasExposure = Boolean(stated.definition.exposure);
  const plans = sets.map((set) =>
    planOf(set, {
      ...set.options,
      exposure: hasExposure ? undefined : exposureFor(set, target.duration),
    })
  );
  const draft = withDarkening(
    found,
    firstDraft(withPresumedValues(stated)[0], plans, target, hint, options),
    options,
  );
  return concluded(
    found,
    fitModel(modelOf(draft, "rows"), undefined, { ...options, search: false }),
  );
}
