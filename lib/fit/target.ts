// Priors and the normalised likelihood: all that a sampler needs to know of a model.
import { AstroError } from "../base/errors.ts";
import { clamp, interpolateLinear, linspace } from "../numeric/arrays.ts";
import { sum } from "../numeric/statistics.ts";
import type { Parameter } from "./model/definition.ts";
import type { Model } from "./model/model.ts";
import { LOGARITHM } from "./model/transforms.ts";
import { limitsOf, Problem } from "./optimize/problem.ts";

/** The prior of one parameter, normalised within its limits. */
export interface PriorDensity {
  logDensity(x: number): number;
  /** The value below which the share `u` of the prior lies. */
  quantile(u: number): number;
}

/** A posterior over a model's free values, in their order. */
export interface Target {
  /** ln L with all its constants, and any priors on derived or tied quantities. */
  logLikelihood(x: Float64Array): number;
  logPrior(x: Float64Array): number;
  /** The values at a point of the unit cube, which the priors fill evenly. */
  fromUnitCube(u: Float64Array): Float64Array;
}

/** Cells in which a prior's shape is tabulated. They hold a normal one's quantiles to 1e-4 σ. */
const CELLS = 8192;
/** Standard deviations beyond which a normal prior has no weight that a double can show. */
const NORMAL_REACH = 8.5;

/** ln of the prior density of a parameter, less a constant; undefined if it is flat or normal. */
export function priorShape(model: Model, parameter: Parameter): Parameter["logPrior"] {
  const stated = model.state.priors[parameter.name];
  if (stated?.type === "logUniform") return (value) => -Math.log(value);
  return stated ? undefined : parameter.logPrior;
}

/** Whether a parameter's prior is flat in its logarithm, or it is otherwise best sampled in that. */
export function isLogarithmic(model: Model, { name, transform }: Parameter): boolean {
  return model.state.priors[name]?.type === "logUniform" || transform === LOGARITHM;
}

/** The normalised prior of a parameter. One with no finite range is refused. */
export function priorOf(model: Model, parameter: Parameter): PriorDensity {
  const stated = model.state.priors[parameter.name];
  let [low, high] = limitsOf(model, parameter), shape = priorShape(model, parameter) ?? (() => 0);
  if (stated?.type === "normal") {
    const { mean, sigma } = stated, peak = clamp(mean, low, high);
    low = Math.max(low, peak - NORMAL_REACH * sigma);
    high = Math.min(high, peak + NORMAL_REACH * sigma);
    shape = (value) => (((peak - mean) / sigma) ** 2 - ((value - mean) / sigma) ** 2) / 2;
  }
  if (!Number.isFinite(high - low)) {
    throw new AstroError(
      `The prior of ${parameter.name} has no finite range`,
      `Give it one, as in: prior ${parameter.name}=LOW..HIGH`,
    );
  }
  const isLog = isLogarithmic(model, parameter) && stated?.type !== "normal";
  const edges = isLog
    ? linspace(Math.log(low), Math.log(high), CELLS + 1).map(Math.exp)
    : linspace(low, high, CELLS + 1);
  const below = new Float64Array(CELLS + 1);
  for (let k = 0; k < CELLS; k++) {
    const weight = Math.exp(shape((edges[k] + edges[k + 1]) / 2));
    below[k + 1] = below[k] + weight * (edges[k + 1] - edges[k]);
  }
  const total = below[CELLS];
  return {
    logDensity: (x) => x >= low && x <= high ? shape(x) - Math.log(total) : -Infinity,
    quantile: (u) => clamp(interpolateLinear(below, edges, u * total), low, high),
  };
}

/** The target of a model that has data, over its free parameters. */
export function targetOf(model: Model): Target {
  const { free = [], priors } = model.state, problem = new Problem(model, free);
  const densities = problem.parameters.map((parameter) => priorOf(model, parameter));
  // The objective holds the normal priors, which for a free parameter belong in `logPrior`.
  const counted = (x: Float64Array): number =>
    sum(free.map((name, k) => {
      const prior = priors[name];
      return prior?.type === "normal" ? ((x[k] - prior.mean) / prior.sigma) ** 2 : 0;
    }));
  const constant = problem.omittedDeviance(model.values);
  return {
    logLikelihood(x) {
      const values = { ...problem.base };
      free.forEach((name, k) => values[name] = x[k]);
      if (!problem.complete(values) || model.definition.admit?.(values, free)) return -Infinity;
      return -(problem.cost(values) - counted(x) + constant) / 2;
    },
    logPrior: (x) => sum(densities.map((density, k) => density.logDensity(x[k]))),
    fromUnitCube: (u) => u.map((share, k) => densities[k].quantile(share)),
  };
}
