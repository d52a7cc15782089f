// A fit in the making: how each data set is to be compared, the values so far, and what is free.
import type { Control } from "../../base/value.ts";
import { type Choice, chooseBaselineAndNoise, type Menu } from "../../fit/choose/choose.ts";
import { withoutOutliers } from "../../fit/choose/clip.ts";
import { type DataOptions, settingsOf } from "../../fit/data/against.ts";
import { selectRows } from "../../fit/data/rows.ts";
import { levelOf, scatterOf } from "../../fit/data/scales.ts";
import { attachmentOf, withSets } from "../../fit/data/sets.ts";
import type { Observations, Values } from "../../fit/model/definition.ts";
import type { Model } from "../../fit/model/model.ts";
import type { ModelState } from "../../fit/model/state.ts";
import { Fitter } from "../../fit/optimize/fitter.ts";
import type { Run } from "../../fit/optimize/minimize.ts";
import { Problem } from "../../fit/optimize/problem.ts";
import { slopesOf } from "../../fit/optimize/restricted.ts";
import { median } from "../../numeric/statistics.ts";
import type { OpenSet } from "./gather.ts";

/** One data set of a draft. */
export interface Plan {
  readonly set: OpenSet;
  /** What `against` is to be told. */
  readonly options: DataOptions;
  /** The rows that those options select, with every regressor on offer. */
  readonly rows: Observations;
  /** The same without outliers. */
  readonly calm: Observations;
}

/** A model's data, comparisons, values and free parameters. */
export interface Draft {
  /** The user's model, without data. */
  readonly bare: Model;
  readonly plans: readonly Plan[];
  /** By the names of the model with its data. Those that it lacks are passed over. */
  readonly values: Values;
  /** Of the curve. */
  readonly free: readonly string[];
  /** Priors that the fit adds, named as `values` are. */
  readonly priors?: ModelState["priors"];
  /** The objective at `values`, once they are fitted. */
  readonly cost: number;
}

/** Whether a model, with its ties and constraints, allows these values. */
export function isPhysical(model: Model, values: Values): boolean {
  const problem = new Problem(model, [], values, []), complete = problem.complete({ ...values });
  return complete !== undefined && !problem.brokenConstraint(complete);
}

/** The plan that compares a set in this way. */
export function planOf(set: OpenSet, options: DataOptions): Plan {
  const rows = selectRows(set.data, options);
  return { set, options, rows, calm: rows };
}

function withRegressors(data: Observations, { set, options }: Plan): Observations {
  if (set.offers.length === 0) return data;
  const chosen = (options.detrend ?? []).map((name) =>
    [String(name), data.regressors.get(String(name))!] as const
  );
  return { ...data, regressors: new Map(chosen) };
}

function modelOver(
  { bare, plans, values, free, priors = {} }: Draft,
  dataOf: (plan: Plan) => Observations,
): Model {
  const model = withSets(bare, plans.map((plan) => settingsOf(dataOf(plan), plan.options)));
  const { ties, fixed } = model.state;
  const known = Object.entries(values).filter(([name]) =>
    name in model.values && !(name in ties) && !fixed.includes(name)
  );
  const believed = Object.entries(priors).filter(([name]) => name in model.values);
  return model.with(Object.fromEntries(known)).prior(Object.fromEntries(believed))
    .free(...free.filter((name) => name in model.values));
}

/** The draft as a model with its data: all the rows, or those that are no outliers. */
export function modelOf(draft: Draft, which: "rows" | "calm"): Model {
  return modelOver(draft, (plan) => withRegressors(plan[which], plan));
}

/** The draft with its white noise as large as the scatter between neighbours, where it is free to be. */
export function withScatter(draft: Draft): Draft {
  const scales = modelOf(draft, "calm").definition.sets!.flatMap(({ names, data }) =>
    names.error_scale ? [[names.error_scale, scatterOf(data) / median(data.error!)]] : []
  );
  return { ...draft, values: { ...draft.values, ...Object.fromEntries(scales) } };
}

/** A quick fit of the curve and the baseline, with the noise as it is. */
export function roughRun(draft: Draft, control: Control): Run {
  const model = modelOf(draft, "calm");
  return new Fitter(model, { ...control, errors: "marginal", isRough: true }).run({
    values: model.values,
    free: draft.free,
  });
}

/** The draft after such a fit. */
export function refitted(draft: Draft, control: Control): Draft {
  const { values, cost } = roughRun(draft, control);
  return { ...draft, values, cost };
}

/** The draft with the points set aside that lie `threshold` σ from it. */
export function clipped(draft: Draft, threshold: number): Draft {
  const wide = modelOver(draft, ({ rows }) => rows);
  const { sets } = attachmentOf(withoutOutliers(wide, wide.values, threshold));
  return { ...draft, plans: draft.plans.map((plan, k) => ({ ...plan, calm: sets[k].data })) };
}

/** The best baseline and noise of each set, from the menu that `menuOf` gives it. */
export function choicesFor(
  draft: Draft,
  menuOf: (plan: Plan) => Menu,
  { signal }: Control,
): Choice[] {
  const wide = modelOver(draft, ({ calm }) => calm), problem = new Problem(wide, wide.state.free!);
  return problem.sets.map((likelihood, k) => {
    signal?.throwIfAborted();
    const { set } = likelihood, { y } = set.data, shape = likelihood.curve(wide.values);
    const level = set.curve.relative
      ? levelOf({ ...set.data, y: y.map((value, row) => value / shape[row]) })
      : 1;
    const curve = shape.map((value) => level * value),
      residuals = y.map((value, row) => value - curve[row]);
    const slopes = slopesOf(problem, wide.values, likelihood);
    return chooseBaselineAndNoise(set, curve, residuals, slopes, menuOf(draft.plans[k]));
  });
}

/** The draft with those choices made. */
export function withChoices(draft: Draft, choices: readonly Choice[]): Draft {
  const plans = draft.plans.map((plan, k) => {
    const { detrend, gp, local, jitter, rescale } = choices[k];
    const baseline = plan.set.offers.length > 0 ? { detrend, local } : { local };
    return { ...plan, options: { ...plan.options, ...baseline, gp, jitter, rescale } };
  });
  const { sets } = modelOf({ ...draft, plans }, "calm").definition;
  const noises = choices.flatMap(({ values }, k) =>
    Object.entries(values).map(([name, value]) => [sets![k].names[name], value])
  );
  return { ...draft, plans, values: { ...draft.values, ...Object.fromEntries(noises) } };
}
