// Intervals for a fit whose minimum is no parabola, as a transit's is not where the impact parameter
// is poorly known. One skewed parameter is stepped and the rest are refitted. With it held they are
// nearly Gaussian, so one scan gives the range of every quantity within Δχ² = 1.
import { clamp } from "../../numeric/arrays.ts";
import type { Values } from "../model/definition.ts";
import { scaleOf } from "./linearize.ts";
import { minimize, type MinimizeOptions, type Run } from "./minimize.ts";
import { type Uncertainty, uncertaintyOf } from "./uncertainty.ts";

/** The ends of a 68% interval. */
export type Interval = readonly [lower: number, upper: number];

/** A limit within this many formal errors cuts the parabola. */
const NEAR_LIMIT = 2.5;
/** A positive quantity is far from linear once its error is this fraction of it. */
const LARGE_ERROR = 0.1;
/** Steps in each direction, and the factor by which they grow while χ² stays level. */
const MOST_STEPS = 14, GROWTH = 1.4;
/** χ² is this far above its least at the median of half a Gaussian, which is sought to this fraction. */
const MEDIAN_RISE = 0.455, MEDIAN_SLACK = 0.1;
/** The rises in χ², from 1.5σ to 3.5σ, that are in the tail which an interval does not show. */
const TAIL = [2.25, 12];

interface Node {
  readonly rise: number;
  readonly values: Values;
  /** The errors with the skewed parameter held. */
  readonly errors: Values;
}

function nodeOf(run: Run, least: number, measure: (values: Values) => Values): Node {
  const uncertainty = uncertaintyOf(run),
    gradients = Object.entries(uncertainty.gradients(measure));
  const errors = gradients.map(([name, gradient]) => [name, uncertainty.errorOf(gradient) ?? 0]);
  const rise = Math.max(0, run.cost - least);
  return { rise, values: measure(run.values), errors: Object.fromEntries(errors) };
}

/** The place between two nodes at which √Δχ², taken as linear, reaches 1. */
function crossing(inside: Node, outside: Node): Node {
  const [from, to] = [inside, outside].map(({ rise }) => Math.sqrt(rise));
  const share = (1 - from) / (to - from);
  const values = Object.entries(inside.values)
    .map(([name, value]) => [name, value + share * (outside.values[name] - value)]);
  return { rise: 1, values: Object.fromEntries(values), errors: inside.errors };
}

/** The place of the free parameter to step, if formal errors will not do. */
function skewedPlace({ problem, x, values }: Run, uncertainty: Uncertainty): number | undefined {
  const k = problem.parameters.findIndex(({ isSkewed }) => isSkewed);
  if (k < 0 || uncertainty.idle.includes(problem.free[k])) return undefined;
  const sigmaOf = (j: number): number => Math.sqrt(uncertainty.covariance[j * (x.length + 1)]);
  const room = Math.min(x[k] - problem.lower[k], problem.upper[k] - x[k]);
  const isLoose = problem.parameters.some(({ name, min, isNuisance, transform }, j) =>
    min === 0 && !isNuisance && !transform && sigmaOf(j) > LARGE_ERROR * values[name]
  );
  const isDegenerate = uncertainty.degenerate.includes(problem.free[k]);
  return room < NEAR_LIMIT * sigmaOf(k) || isLoose || isDegenerate ? k : undefined;
}

/** The fit with one free parameter held at a coordinate. */
function refitAt(
  { problem }: Run,
  k: number,
  coordinate: number,
  from: Values,
  options: MinimizeOptions,
): Run {
  const name = problem.free[k], free = problem.free.filter((other) => other !== name);
  const values = { ...from, [name]: problem.valueAt(k, coordinate) };
  return minimize(problem.model.free(...problem.free), { values, free }, problem.sets, {
    ...options,
    isRough: true,
  });
}

/**
 * A minimum at the very end of the skewed parameter's range, as at an impact of 0, has all its likelihood
 * on one side, and in simulations lies 0.7σ from the truth. This gives the fit at the median in its place.
 */
export function atMedianIfOnEdge(run: Run, options: MinimizeOptions): Run {
  const { problem, x, values, cost } = run,
    k = problem.parameters.findIndex(({ isSkewed }) => isSkewed);
  if (k < 0 || !problem.parameters[k].transform?.domain.includes(values[problem.free[k]])) {
    return run;
  }
  const side = x[k] === problem.lower[k] ? 1 : -1;
  let distance = scaleOf(problem, k, values) / 10, near = 0, far = Infinity;
  for (let count = 0; count < MOST_STEPS; count++) {
    const place = clamp(x[k] + side * distance, problem.lower[k], problem.upper[k]);
    const trial = refitAt(run, k, place, values, options),
      ratio = (trial.cost - cost) / MEDIAN_RISE;
    if (Math.abs(ratio - 1) < MEDIAN_SLACK) {
      const { isConverged } = run, moved = trial.values;
      return {
        problem,
        isConverged,
        values: moved,
        x: problem.encode(moved),
        cost: problem.cost(moved),
        excess: trial.cost - cost,
      };
    }
    if (ratio > 1) far = distance;
    else near = distance;
    // Beside the edge χ² rises in proportion to the distance, and further out as its square.
    const guess = distance * clamp(ratio > 0 ? ratio ** -0.75 : 3, 0.1, 3);
    distance = guess > near && guess < far ? guess : (near + far) / 2;
  }
  return run;
}

/**
 * Towards an impact of 0, χ² levels off, so the truth can lie many formal errors away at little cost.
 * If the fit there is within reach, this gives each quantity's distance to it for each σ that it costs.
 */
export function tailErrors(
  run: Run,
  measure: (values: Values) => Values,
  options: MinimizeOptions,
): Values {
  const { problem, values, cost } = run,
    k = problem.parameters.findIndex(({ isSkewed }) => isSkewed);
  if (k < 0) return {};
  const edge = refitAt(run, k, problem.lower[k], values, options), rise = edge.cost - cost;
  if (!(rise > TAIL[0] && rise < TAIL[1])) return {};
  const here = measure(values), there = Object.entries(measure(edge.values));
  return Object.fromEntries(
    there.map(([name, value]) => [name, Math.abs(value - here[name]) / Math.sqrt(rise)]),
  );
}

/** The intervals of the quantities that `measure` gives; none if formal errors will do. */
export function profileIntervals(
  run: Run,
  measure: (values: Values) => Values,
  options: MinimizeOptions,
): Record<string, Interval> {
  const { problem, x } = run, uncertainty = uncertaintyOf(run), k = skewedPlace(run, uncertainty);
  if (k === undefined) return {};
  const refit = (from: Values, coordinate: number): Run =>
    refitAt(run, k, coordinate, from, options);
  const sigma = Math.sqrt(uncertainty.covariance[k * (x.length + 1)]) || Infinity;
  const center = refit(run.values, x[k]),
    least = center.cost - (run.excess ?? 0),
    nodes = [nodeOf(center, least, measure)];
  for (const side of [-1, 1]) {
    let step = Math.min(sigma / 2, scaleOf(problem, k, run.values) / 5);
    let place = x[k], last = center, inside = nodes[0];
    for (let count = 0; count < MOST_STEPS; count++, step *= GROWTH) {
      const next = clamp(place + side * step, problem.lower[k], problem.upper[k]);
      if (next === place) break;
      const trial = refit(last.values, next);
      // A step so long that the refit loses the curve is taken again, shorter.
      if (!(trial.cost - least < 9)) {
        step /= 3 * GROWTH;
        continue;
      }
      const node = nodeOf(trial, least, measure);
      nodes.push(node.rise > 1 ? crossing(inside, node) : node);
      if (node.rise > 1) break;
      [place, last, inside] = [next, trial, node];
    }
  }
  const endOf = (quantity: string, side: number): number =>
    side * Math.max(
      ...nodes.map(({ rise, values, errors }) =>
        side * values[quantity] + errors[quantity] * Math.sqrt(1 - rise)
      ).filter(Number.isFinite),
    );
  return Object.fromEntries(
    Object.keys(nodes[0].values).map((
      quantity,
    ) => [quantity, [endOf(quantity, -1), endOf(quantity, 1)] as const]),
  );
}
