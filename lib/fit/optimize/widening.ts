// Two things that the curvature at a minimum leaves out of the errors: that the correlated noise is
// itself uncertain, and that the likelihood of a faint sharp event is no parabola in its time.
import { clamp } from "../../numeric/arrays.ts";
import { cholesky } from "../../numeric/matrix.ts";
import type { Values } from "../model/definition.ts";
import { KERNELS } from "../noise/models.ts";
import { minimize, type MinimizeOptions, type Run } from "./minimize.ts";
import type { Problem } from "./problem.ts";
import { type Uncertainty, uncertaintyOf } from "./uncertainty.ts";

/** A process whose parameters are known to this, in their logarithms, widens no error by 2%. */
const WELL_KNOWN = 0.2;
/** No step in those logarithms is longer than this, where the data leave one open. */
const LONGEST_STEP = 1;
/** Beyond this factor the expansion has failed, as it does where a refit changes its minimum. */
const MOST_WIDENING = 1.5;
/** The distances, in formal errors, at which the likelihood is probed, until χ² has risen by `FAR`. */
const PROBES = [1, 2, 3, 4, 6, 8, 12, 16], FAR = 14;
/** A parabola's probes give back its error to within this factor. */
const PARABOLIC = 1.1;

type Measure = (values: Values) => Values;

/** The value and the variance of each quantity. */
function momentsOf(run: Run, measure: Measure): Record<string, readonly [number, number]> {
  const uncertainty = uncertaintyOf(run), values = measure(run.values);
  const gradients = Object.entries(uncertainty.gradients(measure));
  return Object.fromEntries(
    gradients.map((
      [name, gradient],
    ) => [name, [values[name], (uncertainty.errorOf(gradient) ?? NaN) ** 2]]),
  );
}

/** One standard deviation of each process's parameters along each independent direction. */
function processSteps(problem: Problem, { covariance }: Uncertainty): Map<number, number>[] {
  const n = problem.free.length;
  return problem.sets.flatMap(({ set: { gp, names } }) => {
    const places = (gp ? KERNELS[gp].names : []).map((name) => problem.free.indexOf(names[name]))
      .filter((k) => k >= 0);
    const factor = cholesky(
      places.flatMap((i) => places.map((j) => covariance[i * n + j])),
      places.length,
    );
    return places.flatMap((_, column) => {
      const step = places.map((_, row) => factor?.[row * places.length + column] ?? 0),
        length = Math.max(...step.map(Math.abs));
      const shrink = Math.min(1, LONGEST_STEP / length);
      return length > WELL_KNOWN ? [new Map(places.map((k, row) => [k, shrink * step[row]]))] : [];
    });
  });
}

/**
 * The factors on the errors that allow for the uncertain process (Kenward & Roger 1997): the mean of
 * the variance over its parameters, plus twice the variance of the estimate. `wide` has those free, `narrow` not.
 */
export function processWidening(
  narrow: Run,
  wide: Run,
  uncertainty: Uncertainty,
  measure: Measure,
  options: MinimizeOptions,
): Values {
  const { problem, x } = wide, steps = processSteps(problem, uncertainty);
  if (steps.length === 0) return {};
  const center = momentsOf(narrow, measure), { model, free, sets } = narrow.problem;
  const ends = steps.map((step) =>
    [-1, 1].map((side) => {
      const moved = x.map((at, k) =>
        clamp(at + side * (step.get(k) ?? 0), problem.lower[k], problem.upper[k])
      );
      const values = problem.decode(moved) ?? wide.values;
      return momentsOf(
        minimize(model, { values, free }, sets, { ...options, isRough: true }),
        measure,
      );
    })
  );
  return Object.fromEntries(
    Object.entries(center).map(([name, [, variance]]) => {
      let total = variance;
      for (const [{ [name]: below }, { [name]: above }] of ends) {
        total += (below[1] + above[1]) / 2 - variance + 2 * ((above[0] - below[0]) / 2) ** 2;
      }
      return [name, Math.sqrt(clamp(total / variance, 1, MOST_WIDENING ** 2)) || 1];
    }),
  );
}

/** The factors on the errors of the times of events: the spread of the likelihood along each, over its formal one. */
export function timingWidening({ problem, x, cost }: Run, { covariance }: Uncertainty): Values {
  const n = x.length;
  const factors = problem.parameters.flatMap(({ name, isTiming }, k) => {
    const sigma = Math.sqrt(covariance[k * n + k]);
    if (!isTiming || !(sigma > 0)) return [];
    // Other timings and the baseline follow as their covariance has it. The shape may be on a bound, and stays.
    const direction = x.map((_, j) => {
      const { isTiming, isNuisance, transform } = problem.parameters[j];
      return isTiming || (isNuisance && !transform) ? covariance[j * n + k] / sigma : 0;
    });
    let weights = 1, squares = 0;
    for (const side of [-1, 1]) {
      for (const [step, distance] of PROBES.entries()) {
        const rise = problem.cost(problem.decode(x.map((at, j) =>
          at + side * distance * direction[j]
        ))) - cost;
        const width = ((PROBES[step + 1] ?? distance) - (PROBES[step - 1] ?? 0)) / 2,
          weight = width * Math.exp(-rise / 2);
        weights += weight;
        squares += weight * distance ** 2;
        if (rise > FAR) break;
      }
    }
    const factor = Math.sqrt(squares / weights);
    return factor > PARABOLIC ? [[name, factor]] : [];
  });
  return Object.fromEntries(factors);
}
