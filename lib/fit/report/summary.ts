// Turns a minimum into a report: errors, derived quantities, and the reasons to doubt them.
import { formatNumber } from "../../base/format.ts";
import { clamp } from "../../numeric/arrays.ts";
import { dot } from "../../numeric/matrix.ts";
import { sum } from "../../numeric/statistics.ts";
import type { Likelihood } from "../likelihood.ts";
import type { Values } from "../model/definition.ts";
import { describeFormula } from "../model/formula.ts";
import { type Interval, profileIntervals, tailErrors } from "../optimize/intervals.ts";
import { minimize, type MinimizeOptions, objectiveOf, type Run } from "../optimize/minimize.ts";
import { Problem } from "../optimize/problem.ts";
import { type Uncertainty, uncertaintyOf } from "../optimize/uncertainty.ts";
import { processWidening, timingWidening } from "../optimize/widening.ts";
import { clockWarnings, epochClock } from "./epochs.ts";
import { type Estimate, type FitSummary, intervalOf } from "./fit.ts";
import { residualDoubts } from "./residuals.ts";

/** A formal error stands while both ends of the interval are within this factor of it. */
const AGREEMENT = 1.25;

/** What stands in the way of formal errors. */
export function parameterDoubts(
  { problem, values, isConverged }: Pick<Run, "problem" | "values" | "isConverged">,
  { idle, degenerate, onBound }: Uncertainty,
  mended: readonly string[] = [],
): string[] {
  const doubts = onBound.filter((name) => !mended.includes(name)).map((name) =>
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
  if (degenerate.some((name) => !mended.includes(name))) {
    doubts.push(
      `The data cannot tell apart changes in ${degenerate.join(", ")}, so these have no errors`,
    );
  }
  return doubts;
}

/** A warning for the condition that keeps a fit from the minimum that it would else reach. */
function constraintDoubts({ problem, values }: Run, options: MinimizeOptions): string[] {
  const { model, free, sets } = problem, names = Object.keys(model.state.constraints);
  if (names.length === 0) return [];
  const loose = minimize(model.release(...names), { values, free }, sets, {
    ...options,
    isRough: true,
  });
  const broken = loose.cost < Infinity && problem.brokenConstraint(loose.values);
  if (!broken) return [];
  const rule = describeFormula(model.state.constraints[broken]);
  return [
    `The fit ended against the constraint ${rule}, which the data would break, so its errors are rough`,
  ];
}

/** An estimate with its interval, if that belies the formal error. With `replaces` its longer side is the error. */
function withInterval(
  estimate: Estimate,
  interval: Interval | undefined,
  replaces: boolean,
): Estimate {
  if (!interval || !(interval[1] > interval[0])) return estimate;
  const { value, error = NaN } = estimate;
  const lower = Math.min(value, interval[0]), upper = Math.max(value, interval[1]);
  const agrees = (reach: number): boolean =>
    Math.abs(Math.log(reach / error)) < Math.log(AGREEMENT);
  if (agrees(value - lower) && agrees(upper - value)) return estimate;
  return {
    ...estimate,
    lower,
    upper,
    ...replaces && { error: Math.max(upper - value, value - lower) },
  };
}

/** An estimate whose error allows for a long tail, if it has one. Its interval stays as it is. */
function withTail(estimate: Estimate, tail = 0): Estimate {
  if (!(tail > AGREEMENT * estimate.error!)) return estimate;
  const [lower, upper] = intervalOf(estimate);
  return { ...estimate, lower, upper, error: tail };
}

/** An estimate with its error and its interval wider by a factor. */
function stretched(estimate: Estimate, factor: number, [least, most]: Interval): Estimate {
  const { value, error, lower, upper } = estimate;
  if (factor === 1 || error === undefined) return estimate;
  const moved = (end: number): number => clamp(value + factor * (end - value), least, most);
  return {
    ...estimate,
    error: factor * error,
    ...lower !== undefined && { lower: moved(lower), upper: moved(upper!) },
  };
}

function whitenedResiduals(set: Likelihood, values: Values): Float64Array {
  const terms = new Float64Array(set.length);
  if (!set.isCustom) {
    set.whiten(values, terms);
    return terms;
  }
  const variances = set.variances(values);
  return set.residuals(values).map((residual, row) => residual / Math.sqrt(variances[row]));
}

/** What a summary needs besides the run. */
export interface SummaryOptions extends MinimizeOptions {
  /** Derived quantities to leave out. */
  readonly unmeasured?: readonly string[];
  /** The noise's parameters that were settled beside the run, and are to be reported as free. */
  readonly settled: readonly string[];
  /** The number of those that are not. */
  readonly estimated: number;
}

/** A run with more parameters free, at the same values. */
function widened(run: Run, more: readonly string[]): Run {
  if (more.length === 0) return run;
  const { problem: { model, free, sets }, values, isConverged } = run;
  const names = Object.keys(model.values).filter((name) => [...free, ...more].includes(name));
  const problem = new Problem(model, names, values, sets);
  return { problem, values, isConverged, x: problem.encode(values), cost: problem.cost(values) };
}

/** The summary of a run. */
export function summarize(narrow: Run, options: SummaryOptions): FitSummary {
  const run = widened(narrow, options.settled), isMarginal = options.errors === "marginal";
  const { problem, values } = run, { free, points, sets, model: { definition, state } } = problem;
  const uncertainty = uncertaintyOf(run), isCustom = sets.some((set) => set.isCustom);
  const derived = Object.entries(definition.derive?.(values) ?? {}).filter(([name]) =>
    !options.unmeasured?.includes(name)
  );
  const measure = (moved: Values): Values => {
    const others = definition.derive?.(moved);
    return {
      ...Object.fromEntries(derived.map(([name]) => [name, others?.[name]?.value ?? NaN])),
      ...moved,
    };
  };
  const gradients = uncertainty.gradients(measure);
  const isConstrained = Object.keys(state.constraints).length > 0;
  const intervals = isCustom || isConstrained ? {} : profileIntervals(narrow, measure, options);
  const byProcess = isMarginal ? processWidening(narrow, run, uncertainty, measure, options) : {};
  const tails = isMarginal && !isConstrained ? tailErrors(narrow, measure, options) : {};
  const byTiming = isMarginal ? timingWidening(run, uncertainty) : {};
  // What follows from a parameter on its bound alone, or vanishes there, has no error either.
  const atEdge = (name: string, value: number): boolean => {
    const causes = free.filter((_, k) => gradients[name][k] !== 0);
    const held = causes.filter((cause) => uncertainty.onBound.includes(cause));
    return held.length > 0 && (held.length === causes.length || Math.abs(value) < 1e-12);
  };
  const estimate = (name: string, value: number, unit?: string): [string, Estimate] => {
    const error = isCustom || atEdge(name, value)
      ? undefined
      : uncertainty.errorOf(gradients[name]);
    const clock = epochClock(problem.model, name, value, unit);
    const formal = {
      value,
      error,
      free: free.includes(name),
      unit,
      ...clock && { clock },
    };
    // A derived quantity that is positive, as a duration is, stays so.
    const limits = problem.limits[free.indexOf(name)] ?? [value < 0 ? -Infinity : 0, Infinity];
    const factor = Math.max(byProcess[name] ?? 1, byTiming[name] ?? 1);
    return [
      name,
      stretched(
        withTail(withInterval(formal, intervals[name], isMarginal), tails[name]),
        factor,
        limits,
      ),
    ];
  };
  const params = Object.fromEntries(
    definition.parameters.map(({ name, unit }) => estimate(name, values[name], unit)),
  );
  // An error that an interval replaced keeps its correlations.
  const stretch = (name: string): number =>
    (params[name].error ?? NaN) /
    (atEdge(name, values[name]) ? NaN : uncertainty.errorOf(gradients[name]) ?? NaN);
  const stretches = free.map(stretch);
  const covariance = Float64Array.from(
    free.flatMap((a, i) =>
      free.map((b, j) =>
        stretches[i] * stretches[j] * uncertainty.between(gradients[a], gradients[b])
      )
    ),
  );

  const mended = isMarginal ? free.filter((name) => params[name].lower !== undefined) : [];
  const warnings = [
    ...parameterDoubts(run, uncertainty, mended),
    ...constraintDoubts(narrow, options),
    ...clockWarnings(problem.model),
  ];
  const hidden = sum(sets.map(({ noise }) => noise.hiddenTerms?.(values).count ?? 0));
  const dof = points - free.length - hidden;
  let chi2 = 0;
  for (const [k, set] of sets.entries()) {
    const terms = whitenedResiduals(set, values);
    const where = sets.length > 1 ? ` of set ${set.set.name ?? k + 1}` : "";
    chi2 += dot(terms, terms);
    const { limits } = set.set.data,
      measured = limits ? terms.filter((_, row) => !limits[row]) : terms;
    warnings.push(...residualDoubts(set, measured, dof / points, where));
  }
  const notes = isCustom
    ? ["An objective of your own gives no errors here: use confidence or mcmc"]
    : [];
  if (isConstrained) notes.push("The errors take no account of the constraints: mcmc does");
  const lnL = sum(sets.map((set) => set.logLikelihood(values)));
  return {
    params,
    derived: Object.fromEntries(
      derived.map(([name, { value, unit }]) => estimate(name, value, unit)),
    ),
    free,
    covariance,
    points,
    chi2,
    dof,
    lnL,
    bic: (points - dof + options.estimated) * Math.log(points) - 2 * lnL,
    objective: objectiveOf(run),
    converged: run.isConverged,
    ...isMarginal && { settled: options.settled },
    warnings,
    notes,
  };
}
