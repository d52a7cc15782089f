// Levenberg-Marquardt within bounds, with Moré's (1978) scaling and Nielsen's (1999) damping.
import type { Control } from "../../base/value.ts";
import { clamp } from "../../numeric/arrays.ts";
import { cholesky, choleskySolve, dot } from "../../numeric/matrix.ts";
import { sum } from "../../numeric/statistics.ts";
import { FEW_POINTS, type Linearization, Linearizer } from "./linearize.ts";
import type { Problem } from "./problem.ts";

/** The gain in χ² that is left at the end: of a rough run, of one on many points, and of one on few. */
const ROUGH_GAIN = 2e-3, NOISY_GAIN = 1e-5, ROUNDING_GAIN = 1e-13;

/** Where an optimiser ended. */
export interface Minimum {
  /** The optimiser's coordinates. */
  readonly x: Float64Array;
  readonly cost: number;
  readonly isConverged: boolean;
  /** The Fisher matrix there, if the optimiser has it. */
  readonly fisher?: Float64Array;
}

/** The damped step from `x`. A coordinate that would leave its bounds stops there, and the rest adapt. */
function boundedStep(
  problem: Problem,
  x: Float64Array,
  { gradient, fisher }: Pick<Linearization, "gradient" | "fisher">,
  damping: Float64Array,
): Float64Array | undefined {
  const { lower, upper } = problem, n = x.length, step = new Float64Array(n);
  let moving = [...x.keys()].filter((k) =>
    fisher[k * n + k] > 0 && !(x[k] <= lower[k] && gradient[k] > 0) &&
    !(x[k] >= upper[k] && gradient[k] < 0)
  );
  while (moving.length > 0) {
    const matrix = moving.flatMap((i) =>
      moving.map((j) => fisher[i * n + j] + (i === j ? damping[i] : 0))
    );
    const factor = cholesky(matrix, moving.length);
    if (!factor) return undefined;
    for (const k of moving) step[k] = 0;
    const solved = choleskySolve(
      factor,
      moving.map((i) => -gradient[i] - dot(fisher.subarray(i * n, i * n + n), step)),
    );
    // Only the first bound that the step meets is certain to bind.
    let first = -1, reach = 1;
    moving.forEach((k, j) => {
      step[k] = solved[j];
      const room = (clamp(x[k] + step[k], lower[k], upper[k]) - x[k]) / step[k];
      const isOutside = x[k] + step[k] < lower[k] || x[k] + step[k] > upper[k];
      if (isOutside && room <= reach) [first, reach] = [k, room];
    });
    if (first < 0) break;
    step[first] = (step[first] < 0 ? lower[first] : upper[first]) - x[first];
    moving = moving.filter((k) => k !== first);
  }
  return step;
}

/** The fall in the objective that the quadratic model expects of a step. */
function expectedGain({ gradient, fisher }: Linearization, step: Float64Array): number {
  const n = step.length;
  return step.reduce(
    (gain, s, i) => gain - s * (2 * gradient[i] + dot(fisher.subarray(i * n, i * n + n), step)),
    0,
  );
}

/** `x + step`, exactly on a bound if it is there but for rounding. */
function advance({ lower, upper }: Problem, x: Float64Array, step: Float64Array): Float64Array {
  return x.map((from, k) => {
    if (step[k] === lower[k] - from) return lower[k];
    return step[k] === upper[k] - from ? upper[k] : clamp(from + step[k], lower[k], upper[k]);
  });
}

/**
 * From the end of a step, the way back to the floor of a curved valley: the step that undoes what the
 * linear model missed in the `trial` terms (geodesic acceleration; Transtrum & Sethna 2012).
 */
function bend(
  problem: Problem,
  end: Float64Array,
  step: Float64Array,
  trial: Float64Array,
  local: Linearization,
  damping: Float64Array,
): Float64Array | undefined {
  const { fisher } = local, n = step.length;
  const gradient = local.gradientWith(trial).map((g, i) =>
    g - local.gradient[i] - dot(fisher.subarray(i * n, i * n + n), step)
  );
  const turn = boundedStep(problem, end, { gradient, fisher }, damping);
  const length = (move: Float64Array): number =>
    move.reduce((total, s, k) => total + damping[k] * s * s, 0);
  return turn && length(turn) < 0.5 * length(step) ? advance(problem, end, turn) : undefined;
}

/** Minimises a problem from `start`. The cost is infinite if the start is not allowed. */
export function levenbergMarquardt(
  problem: Problem,
  start: Float64Array,
  { signal, isRough }: Control & { readonly isRough?: boolean } = {},
): Minimum {
  let x = start, terms = new Float64Array(problem.length), trial = new Float64Array(problem.length);
  const costAt = (place: Float64Array, into: Float64Array): number =>
    problem.fill(problem.decode(place), into) ? problem.total(into) : Infinity;
  let cost = costAt(x, terms), spare: typeof terms | undefined;
  if (cost === Infinity) return { x, cost, isConverged: false };
  const linearizer = new Linearizer(problem), n = x.length, scales = new Float64Array(n);
  const isSmall = problem.points <= FEW_POINTS && !isRough, history: number[] = [];
  const tolerance = isRough ? ROUGH_GAIN : isSmall ? ROUNDING_GAIN : NOISY_GAIN;
  let before: { x: Float64Array; cost: number; local: Linearization } | undefined;
  for (let iteration = 0, lambda = 0.03, retreats = 0;; iteration++) {
    signal?.throwIfAborted();
    let local = linearizer.at(x, terms);
    // A long step can land where a parameter no longer matters, and from there is no way back.
    const hasFaded = (k: number): boolean =>
      local.fisher[k * n + k] < 1e-8 * before!.local.fisher[k * n + k];
    if (before && retreats < 8 && x.some((_, k) => hasFaded(k))) {
      ({ x, cost, local } = before);
      [terms, trial] = [trial, terms];
      lambda = Math.max(1e-2, 100 * lambda);
      retreats++;
      history.length = 0;
    }
    before = { x, cost, local };
    const { fisher } = local;
    const diagonal = x.map((_, k) => fisher[k * n + k]);
    diagonal.forEach((value, k) => scales[k] = Math.max(scales[k] / 4, value));
    // The mean square of a term is what one unit of χ² is worth if the errors are misjudged.
    const unit = Math.abs(cost - 2 * sum(terms.subarray(problem.squares))) / problem.squares;
    const newton = boundedStep(problem, x, local, diagonal.map((value) => 1e-12 * value));
    const remaining = newton ? Math.abs(expectedGain(local, newton)) : Infinity;
    if (remaining <= tolerance * unit) return { x, cost, isConverged: true, fisher };
    // Over noisy data the quadratic model can keep promising a gain that no step brings.
    history.push(cost);
    if (!isSmall && history.at(-9)! - cost < 1e-3 * unit) {
      return { x, cost, isConverged: true, fisher };
    }
    if (iteration === (isSmall ? 1500 : 200)) {
      return { x, cost, isConverged: remaining < 0.01 * unit, fisher };
    }
    for (let growth = 2;; lambda *= growth, growth *= 2) {
      // No step, however short, goes down: this is a minimum to within rounding.
      if (lambda > 1e12) return { x, cost, isConverged: true, fisher };
      const damping = scales.map((value) => lambda * value),
        step = boundedStep(problem, x, local, damping);
      const expected = step ? expectedGain(local, step) : 0;
      if (!(expected > 0)) continue;
      let next = advance(problem, x, step!), nextCost = costAt(next, trial);
      const isBent = nextCost < Infinity && cost - nextCost < 0.75 * expected &&
        problem.length === problem.squares + 1;
      const turned = isBent && bend(problem, next, step!, trial, local, damping);
      if (turned) {
        const turnedCost = costAt(turned, spare ??= new Float64Array(problem.length));
        if (turnedCost < nextCost) {
          [next, nextCost, trial, spare] = [turned, turnedCost, spare, trial];
        }
      }
      if (!(nextCost < cost)) continue;
      lambda = Math.max(
        1e-15,
        lambda * Math.max(0.1, 1 - (2 * (cost - nextCost) / expected - 1) ** 3),
      );
      [x, cost, terms, trial] = [next, nextCost, trial, terms];
      break;
    }
  }
}
