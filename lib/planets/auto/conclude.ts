// The last steps of the automatic fit: the explicit fit of a draft, and what it says of its assumptions.
import { mergeMessages, type Messages } from "../../base/value.ts";
import { settingsOf } from "../../fit/data/against.ts";
import { withSets } from "../../fit/data/sets.ts";
import type { Values } from "../../fit/model/definition.ts";
import { Model } from "../../fit/model/model.ts";
import { without } from "../../fit/model/state.ts";
import { fitModel, type FitOptions } from "../../fit/optimize/fitter.ts";
import { type Estimate, Fit, type SignalTest } from "../../fit/report/fit.ts";
import { limitsOf } from "../../fit/optimize/problem.ts";
import { assumedPeriodWarning } from "../../models/transit/solve.ts";
import { clamp } from "../../numeric/arrays.ts";
import type { Table } from "../../table/table.ts";
import { verdictOf } from "../vet/verdict.ts";
import { describeChoices } from "./describe.ts";
import { type Draft, isPhysical, modelOf } from "./draft.ts";
import type { OpenSet } from "./gather.ts";
import { type Origin, pipelineOf } from "./pipeline.ts";

/** A start needs no more digits than these, though a period or an epoch needs the second. */
const DIGITS = 5, TIME_DECIMALS = 7;

/** The fitted values as a pipeline would state them. The baseline's are found at once, and need no start. */
function startsOf(draft: Draft): Values {
  const model = modelOf(draft, "rows"), { ties, fixed } = model.state;
  const noises = model.definition.sets!.flatMap(({ names }) =>
    Object.entries(names).flatMap(([own, name]) => /^(scale|slope_)/.test(own) ? [] : name)
  );
  const isMoved = (name: string): boolean =>
    name in draft.bare.values && model.values[name] !== draft.bare.values[name];
  const starts = model.definition.parameters
    .filter(({ name }) => [...draft.free, ...noises].includes(name) || isMoved(name))
    .filter(({ name }) => !(name in ties) && !fixed.includes(name))
    .map((parameter) => {
      const { name, unit, isNuisance } = parameter, value = model.values[name];
      const rounded = Number(
        unit === "d" && !isNuisance ? value.toFixed(TIME_DECIMALS) : value.toPrecision(DIGITS),
      );
      return [name, clamp(rounded, ...limitsOf(model, parameter))];
    });
  const rounded: Values = Object.fromEntries(starts);
  if (isPhysical(model, { ...model.values, ...rounded })) return rounded;
  return Object.fromEntries(Object.keys(rounded).map((name) => [name, model.values[name]]));
}

/** The fit of a draft, made exactly as the pipeline that it carries would make it. */
export function explicitFit(
  draft: Draft,
  origins: ReadonlyMap<Table, Origin>,
  options: FitOptions,
): Fit {
  const starts = startsOf(draft), { clip, errors, method, signal, onProgress } = options;
  const isShared = ([name]: [string, number]): boolean =>
    name in draft.bare.values && !draft.bare.parameter(name).isLocal;
  const shared = Object.fromEntries(Object.entries(starts).filter(isShared)),
    own = without(starts, Object.keys(shared));
  const bare = draft.bare.with(shared), settings = { clip, errors, method, search: false };
  const fit = fitModel(modelOf({ ...draft, bare, values: own }, "rows"), undefined, {
    ...settings,
    signal,
    onProgress,
  });
  const sets = draft.plans.map(({ set, options }) => [origins.get(set.table)!, options] as const);
  const pipeline = pipelineOf(bare, sets, own, draft.free, settings);
  const choices = [
    ...describeChoices(fit.model.definition.sets!),
    `The same fit, stated: ${pipeline}`,
  ].join("\n");
  return new Fit(fit.model, { ...fit, choices, pipeline });
}

/** A fit whose period is only a stand-in: no later fit takes it as given, and it has no density. */
export function withAssumedPeriod(fit: Fit): Fit {
  const { definition, state } = fit.model, given = state.given.filter((name) => name !== "per");
  return new Fit(new Model(definition, { ...state, given }), {
    ...fit,
    derived: without(fit.derived, ["density"]),
    ...mergeMessages(fit, { warnings: [assumedPeriodWarning(state.values.per)] }),
  });
}

/** The result for data with no transit: a flat model, in which nothing of a planet has a value. */
export function noPlanet(
  stated: Model,
  sets: readonly OpenSet[],
  tests: readonly SignalTest[],
  told: Partial<Messages>,
): Fit {
  const unruled = { fixed: [], bounds: {}, priors: {}, ties: {}, constraints: {} };
  const flat = new Model(stated.definition, { ...stated.state, ...unruled }).with({ p: 0 });
  const plain = sets.map(({ data, options: { name, band } }) =>
    settingsOf({ ...data, regressors: new Map() }, { name, band })
  );
  const fit = fitModel(withSets(flat, plain).free(), undefined, { search: false }),
    judged = verdictOf(tests);
  const blanked = (
    estimates: Fit["params"],
    isKept: (name: string) => boolean,
  ): Record<string, Estimate> =>
    Object.fromEntries(
      Object.entries(estimates).map((
        [name, each],
      ) => [name, isKept(name) ? each : { value: NaN, unit: each.unit, free: false }]),
    );
  return new Fit(fit.model, {
    ...fit,
    params: blanked(fit.params, (name) => Boolean(fit.model.parameter(name).isNuisance)),
    derived: blanked(fit.derived, () => false),
    ...judged,
    settled: [],
    choices:
      "No planet was fitted. With auto=false, fit gives the best transit whatever its significance.",
    ...mergeMessages(judged, ...sets.map(({ data }) => data), told),
  });
}
