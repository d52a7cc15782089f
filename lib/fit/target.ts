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
  /** The share of the prior below a value. */
  share(x: number): number;
}

/** A posterior over a model's free values, in their order. */
export interface Target {
  readonly dimensions: number;
  /** ln L with all its constants, and any priors on derived or tied quantities. */
  logLikelihood(x: Float64Array): number;
  logPrior(x: Float64Array): number;
  /** The part of `logLikelihood` that needs no data: physics, constraints and those priors. */
  logRestriction(x: Float64Array): number;
  /** The values at a point of the unit cube, which the priors fill evenly. */
  fromUnitCube(u: Float64Array): Float64Array;
  toUnitCube(x: Float64Array): Float64Array;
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

/** Refuses the parameters whose priors have no finite range. The end of a logarithm's domain is none. */
function checkRanges(model: Model, parameters: readonly Parameter[]): void {
  const open = parameters.filter((parameter) =>
    model.state.priors[parameter.name]?.type !== "normal" &&
    !limitsOf(model, parameter).every((end) => Math.abs(end) < LOGARITHM.domain[1])
  ).map(({ name }) => name);
  if (open.length === 0) return;
  const [subject, remedy] = open.length > 1 ? ["priors of", "each"] : ["prior of", "it"];
  throw new AstroError(
    `The ${subject} ${open.join(", ")} ${open.length > 1 ? "have" : "has"} no finite range`,
    `Give ${remedy} one, as in: prior ${open.map((name) => `${name}=LOW..HIGH`).join(" ")}`,
  );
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
  checkRanges(model, [parameter]);
  // A flat prior needs no table. One from 0 could not have it in the logarithm.
  const isFlat = stated?.type !== "normal" && !priorShape(model, parameter),
    cells = isFlat ? 1 : CELLS;
  const isLog = !isFlat && isLogarithmic(model, parameter) && stated?.type !== "normal";
  const edges = isLog
    ? linspace(Math.log(low), Math.log(high), cells + 1).map(Math.exp)
    : linspace(low, high, cells + 1);
  const below = new Float64Array(cells + 1);
  for (let k = 0; k < cells; k++) {
    const weight = Math.exp(shape((edges[k] + edges[k + 1]) / 2));
    below[k + 1] = below[k] + weight * (edges[k + 1] - edges[k]);
  }
  const total = below[cells];
  return {
    logDensity: (x) => x >= low && x <= high ? shape(x) - Math.log(total) : -Infinity,
    quantile: (u) => clamp(interpolateLinear(below, edges, u * total), low, high),
    share: (x) => interpolateLinear(edges, below, x) / total,
  };
}

/** The target of a model that has data, over its free parameters. */
export function targetOf(model: Model): Target {
  const { free = [], priors } = model.state, problem = new Problem(model, free);
  checkRanges(model, problem.parameters);
  const densities = problem.parameters.map((parameter) => priorOf(model, parameter));
  const normals = free.flatMap((name, k) => {
    const prior = priors[name];
    return prior?.type === "normal" ? { k, ...prior } : [];
  });
  const logOf = (own: Problem, constant: number) => (x: Float64Array): number => {
    const values = { ...own.base };
    for (let k = 0; k < x.length; k++) values[free[k]] = x[k];
    if (model.definition.admit?.(values, free) || !own.complete(values)) return -Infinity;
    let cost = own.deviance(values) + constant;
    // The objective holds the normal priors, which for a free parameter belong in `logPrior`.
    for (const { k, mean, sigma } of normals) cost -= ((x[k] - mean) / sigma) ** 2;
    return -cost / 2;
  };
  return {
    dimensions: free.length,
    logLikelihood: logOf(problem, sum(problem.sets.map(({ constant }) => constant))),
    logRestriction: logOf(new Problem(model, free, model.values, []), 0),
    logPrior: (x) => sum(densities.map((density, k) => density.logDensity(x[k]))),
    fromUnitCube(u) {
      const x = new Float64Array(u.length);
      for (let k = 0; k < x.length; k++) x[k] = densities[k].quantile(u[k]);
      return x;
    },
    toUnitCube: (x) => x.map((value, k) => densities[k].share(value)),
  };
}
