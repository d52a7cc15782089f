// Turns a minimum into a report: errors, derived quantities, and the reasons to doubt them.
import { formatNumber } from "../../base/format.ts";
import { dot } from "../../numeric/matrix.ts";
import { sum } from "../../numeric/statistics.ts";
import type { Estimate, FitSummary } from "./fit.ts";
import type { Likelihood } from "../likelihood.ts";
import { Linearizer } from "../optimize/linearize.ts";
import type { Run } from "../optimize/minimize.ts";
import { Uncertainty } from "../optimize/uncertainty.ts";

/** The uncertainty at the end of a run. */
export function uncertaintyOf(
  { problem, x, fisher }: Pick<Run, "problem" | "x" | "fisher">,
): Uncertainty {
  if (fisher) return new Uncertainty(problem, x, fisher);
  const terms = new Float64Array(problem.length);
  problem.fill(problem.decode(x), terms);
  return new Uncertainty(problem, x, new Linearizer(problem).at(x, terms).fisher);
}

/** What stands in the way of formal errors. */
export function parameterDoubts(
  { problem, values, isConverged }: Pick<Run, "problem" | "values" | "isConverged">,
  { idle, degenerate, onBound }: Uncertainty,
): string[] {
  const doubts = onBound.map((name) =>
    `${name} ended on its bound of ${
      formatNumber(values[name], 13)
    }, so it has no error and the others are rough; mcmc gives both`
  );
  if (!isConverged) {
    doubts.unshift(
      "The optimiser did not converge, so these values are not a minimum. Try other starts, or fewer free parameters",
    );
  }
  if (problem.sets.some((set) => set.isCustom)) return doubts;
  if (idle.length > 0) {
    doubts.push(
      `The curve at the data does not depend on ${
        idle.join(", ")
      }: not measured, and left at the start`,
    );
  }
  if (degenerate.length > 0) {
    doubts.push(
      `The data cannot tell apart changes in ${degenerate.join(", ")}, so these have no errors`,
    );
  }
  return doubts;
}

/** What the whitened residuals of a set say about its errors. */
function residualDoubts(
  { noise }: Likelihood,
  terms: Float64Array,
  share: number,
  where: string,
): string[] {
  const n = terms.length,
    total = dot(terms, terms),
    dof = n * share,
    ratio = total / dof,
    doubts: string[] = [];
  if (
    noise.names.length === 0 && dof >= 1 &&
    Math.abs(Math.log(ratio)) > Math.max(Math.log(1.5), 4 * Math.sqrt(2 / dof))
  ) {
    doubts.push(
      `The residuals${where} are ${
        formatNumber(Math.sqrt(ratio), 3)
      } times the errors given, and the fit's errors are not rescaled` +
        (ratio > 1 ? ". Check the model, or add jitter=true" : ""),
    );
  }
  const neighbors = dot(terms.subarray(1), terms.subarray(0, -1)) / total;
  if (noise.isWhite && ratio > 0.01 && neighbors > Math.max(0.3, 4 / Math.sqrt(n))) {
    doubts.push(
      `Neighbouring residuals${where} are correlated (${
        neighbors.toFixed(2)
      }), so the errors are too small. ` +
        "Check the model, or add detrend or gp",
    );
  }
  return doubts;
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

/** The summary of a run. `unmeasured` derived quantities are left out. */
export function summarize(run: Run, unmeasured: readonly string[] = []): FitSummary {
  const { problem, values } = run, { free, points, sets, model: { definition, state } } = problem;
  const uncertainty = uncertaintyOf(run), isCustom = sets.some((set) => set.isCustom);
  const derived = Object.entries(definition.derive?.(values) ?? {}).filter(([name]) =>
    !unmeasured.includes(name)
  );
  const gradients = uncertainty.gradients((moved) => {
    const others = definition.derive?.(moved);
    return {
      ...Object.fromEntries(derived.map(([name]) => [name, others?.[name]?.value ?? NaN])),
      ...moved,
    };
  });
  // What follows from a parameter on its bound alone, or vanishes there, has no error either.
  const atEdge = (name: string, value: number): boolean => {
    const causes = free.filter((_, k) => gradients[name][k] !== 0),
      held = causes.filter((cause) => uncertainty.onBound.includes(cause));
    return held.length > 0 && (held.length === causes.length || Math.abs(value) < 1e-12);
  };
  const estimate = (name: string, value: number, unit?: string): [string, Estimate] => {
    const error = isCustom || atEdge(name, value)
      ? undefined
      : uncertainty.errorOf(gradients[name]);
    return [name, { value, error, free: free.includes(name), unit }];
  };
  const params = Object.fromEntries(
    definition.parameters.map(({ name, unit }) => estimate(name, values[name], unit)),
  );
  const covariance = Float64Array.from(
    free.flatMap((a) =>
      free.map((b) =>
        params[a].error && params[b].error ? uncertainty.between(gradients[a], gradients[b]) : NaN
      )
    ),
  );

  const warnings = parameterDoubts(run, uncertainty), dof = points - free.length;
  const objective = objectiveOf(run);
  let chi2 = 0;
  for (const [k, set] of sets.entries()) {
    let terms: Float64Array = new Float64Array(set.length);
    if (set.isCustom) {
      const variances = set.variances(values);
      terms = set.residuals(values).map((residual, row) => residual / Math.sqrt(variances[row]));
    } else set.whiten(values, terms);
    chi2 += dot(terms, terms);
    warnings.push(
      ...residualDoubts(
        set,
        terms,
        dof / points,
        sets.length > 1 ? ` of set ${set.set.name ?? k + 1}` : "",
      ),
    );
  }
  const notes = isCustom
    ? ["An objective of your own gives no errors here: use confidence or mcmc"]
    : [];
  if (Object.keys(state.constraints).length > 0) {
    notes.push("The errors take no account of the constraints: mcmc does");
  }
  return {
    params,
    derived: Object.fromEntries(
      derived.map(([name, { value, unit }]) => estimate(name, value, unit)),
    ),
    ...{
      free,
      covariance,
      points,
      chi2,
      dof,
      objective,
      converged: run.isConverged,
      warnings,
      notes,
    },
  };
}
