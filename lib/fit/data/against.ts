// Sets a model against data, which gives it a baseline and a noise model.
import { AstroError } from "../../base/errors.ts";
import type { Table } from "../../table/table.ts";
import type {
  ColumnChoice,
  DataComparison,
  ModelDefinition,
  Observations,
} from "../model/definition.ts";
import { Model } from "../model/model.ts";
import { noiseParameters } from "../noise/models.ts";
import { baselineParameters } from "./baseline.ts";
import { observe } from "./observations.ts";
import { without } from "../model/state.ts";

/** Which columns to take, and how to compare the model with them. */
export interface DataOptions extends ColumnChoice, DataComparison {
  /** Ends the names of this set's own parameters in a joint fit (default: its number). */
  readonly name?: string;
}

type Settings = DataComparison & { readonly name?: string; readonly data: Observations };

/** A curve with the parameters of a data set's baseline and noise. Saved files name this function. */
export function againstData(
  settings: Settings,
  [curve]: readonly ModelDefinition[],
): ModelDefinition {
  const { data, objective = "chi2", jitter, gp } = settings;
  if ((jitter || gp) && objective !== "chi2") {
    throw new AstroError("jitter and gp need the chi2 objective");
  }
  if (curve.exposure && curve.exposure > data.x.at(-1)! - data.x[0] && data.x.length > 1) {
    throw new AstroError(
      `exposure is ${curve.exposure} days, longer than the data`,
      `For seconds, write ${curve.exposure}s`,
    );
  }
  if (objective === "cash" && data.y.some((count) => count < 0)) {
    throw new AstroError("The Cash statistic needs counts, and some of the data are below 0");
  }
  const own = [...baselineParameters(curve, data), ...noiseParameters({ ...settings, curve })]
    .map((parameter) => ({ ...parameter, isNuisance: true, isLocal: true }));
  const clash = own.find(({ name }) => curve.parameters.some((p) => p.name === name));
  if (clash) {
    throw new AstroError(
      `The data need a parameter named ${clash.name}, but the model has one`,
      "Rename it",
    );
  }
  const names = Object.fromEntries(own.map(({ name }) => [name, name]));
  return {
    ...curve,
    parameters: [...curve.parameters, ...own],
    sets: [{ ...settings, curve, names, localize: (values) => values }],
    recipe: curve.recipe &&
      { module: import.meta.url, factory: "againstData", options: settings, parts: [curve] },
  };
}

/** The model alone, without its data and their parameters. */
export function withoutData(model: Model): Model {
  const { sets, parameters } = model.definition, { state } = model;
  if (!sets) return model;
  if (sets.length > 1) throw new AstroError("A joint model has its data already");
  const gone = parameters.filter((p) => p.isNuisance).map((p) => p.name);
  const kept = (names: readonly string[]): string[] => names.filter((name) => !gone.includes(name));
  return new Model(sets[0].curve, {
    ...state,
    values: without(state.values, gone),
    given: kept(state.given),
    free: state.free && kept(state.free),
    fixed: kept(state.fixed),
    bounds: without(state.bounds, gone),
    priors: without(state.priors, gone),
    ties: without(state.ties, gone),
  });
}

/**
 * The model set against the data in a table, ready for `fitModel`, `samplePosterior` or `joint`. It gains the
 * parameters of the baseline (`scale`, `slope_NAME`) and the noise (`jitter`, `noise`, `gp_…`).
 */
export function against(model: Model, table: Table, options: DataOptions = {}): Model {
  const { definition: curve, state } = withoutData(model),
    { name, objective, jitter, gp } = options;
  const data = curve.observe?.(table, options) ?? observe(table, curve, options);
  const definition = againstData({ data, name, objective, jitter, gp }, [curve]);
  const defaults = Object.fromEntries(definition.parameters.map((p) => [p.name, p.default]));
  return new Model(definition, { ...state, values: { ...defaults, ...state.values } });
}
