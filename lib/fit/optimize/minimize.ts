// One run of an optimiser, with the baseline and any unknown noise settled around it.
import type { Control } from "../../base/value.ts";
import { dot } from "../../numeric/matrix.ts";
import { robustSigma, sum } from "../../numeric/statistics.ts";
import type { FitStart, Values } from "../model/definition.ts";
import { levenbergMarquardt, type Minimum } from "./levenberg.ts";
import type { Likelihood } from "../likelihood.ts";
import type { Model } from "../model/model.ts";
import { Problem } from "./problem.ts";
import { nelderMead } from "./simplex.ts";

/** How to minimise. */
export interface MinimizeOptions extends Control {
  /** Levenberg-Marquardt (the default, unless the objective is the caller's own) or Nelder-Mead. */
  readonly method?: "lm" | "simplex";
  /**
   * `formal`, the default, or `marginal`. That settles the noise with the curve integrated out, and
   * takes the error from an interval where the minimum is no parabola. At an impact of 0 it gives the median.
   */
  readonly errors?: "formal" | "marginal";
}

/** How to make one run. */
export interface AttemptOptions extends MinimizeOptions {
  /** Stops within a few hundredths of a standard error. */
  readonly isRough?: boolean;
}

/** A problem and its minimum. */
export interface Run extends Minimum {
  readonly problem: Problem;
  readonly values: Values;
  /** How far the cost is above the least, if these values were preferred to the minimum. */
  readonly excess?: number;
}

/** Minimises from a start. The cost is infinite if the start is not allowed. */
export function minimize(
  model: Model,
  start: FitStart,
  sets: readonly Likelihood[],
  options: AttemptOptions,
): Run {
  const problem = new Problem(model, start.free, { ...model.values, ...start.values }, sets);
  let x = problem.encode(problem.base);
  const first = problem.decode(x);
  if (problem.cost(first) === Infinity) {
    return { x, cost: Infinity, isConverged: false, problem, values: problem.base };
  }
  const leveled = problem.encode(
    Object.assign({}, first, ...sets.map((set) => set.bestBaseline(first!, start.free))),
  );
  if (problem.cost(problem.decode(leveled)) < problem.cost(first)) x = leveled;

  const isSimplex = options.method === "simplex" || sets.some((set) => set.isCustom);
  let minimum = (isSimplex ? nelderMead : levenbergMarquardt)(problem, x, options);
  // Derivatives do not see a constraint coming, so the simplex goes on along it.
  if (!isSimplex && Object.keys(model.state.constraints).length > 0) {
    minimum = nelderMead(problem, minimum.x, options);
  }
  return { ...minimum, problem, values: problem.decode(minimum.x)! };
}

/** The sets whose `noise` follows from their scatter, as nothing else about their noise is free. */
export function setsToRescale(model: Model, sets: readonly Likelihood[]): Likelihood[] {
  const { fixed, ties, priors } = model.state;
  return sets.filter(({ set: { names: { noise }, jitter, data }, noise: { isWhite } }) =>
    noise && isWhite && !jitter && !data.limits && !fixed.includes(noise) && !(noise in ties) &&
    !(noise in priors)
  );
}

/** The `noise` of each such set that makes χ² equal its share of the degrees of freedom. */
export function estimateNoise({ problem, values }: Run, sets: readonly Likelihood[]): Values {
  const share = Math.max(1, problem.points - problem.free.length) / problem.points;
  return Object.fromEntries(sets.map((likelihood) => {
    const residuals = likelihood.residuals(values),
      { names, objective, data: { y } } = likelihood.set;
    const scatter = (objective === "robust" && robustSigma(residuals)) ||
      Math.sqrt(dot(residuals, residuals) / y.length);
    // Exact data still have the error of their last digit.
    return [
      names.noise,
      Math.max(scatter / Math.sqrt(share), 1e-16 * Math.sqrt(dot(y, y) / y.length), 1e-150),
    ];
  }));
}

/** The objective as the user knows it: the cost, with what was left out of plain squares and Cash's statistic. */
export function objectiveOf({ problem, values, cost }: Run): number {
  return cost + sum(problem.sets.map((likelihood) => {
    const { objective, names, data: { y } } = likelihood.set;
    if (objective === "cash") {
      return 2 * sum(y.map((count) => count > 0 ? count * (1 - Math.log(count)) : 0));
    }
    if (objective !== "squares") return 0;
    const residuals = likelihood.residuals(values);
    return dot(residuals, residuals) * (1 - values[names.noise] ** -2);
  }));
}
