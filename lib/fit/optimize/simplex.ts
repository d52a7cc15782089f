// The Nelder-Mead simplex on a problem, within its bounds.
import type { Control } from "../../base/value.ts";
import { clamp } from "../../numeric/arrays.ts";
import { descendSimplex, type Vertex } from "../../numeric/simplex.ts";
import type { Minimum } from "./levenberg.ts";
import { scaleOf } from "./linearize.ts";
import type { Problem } from "./problem.ts";

/** Minimises a problem from `start` without derivatives. It restarts until a fresh simplex gains nothing. */
export function nelderMead(
  problem: Problem,
  start: Float64Array,
  { signal }: Control = {},
): Minimum {
  const n = start.length;
  let budget = 20_000 + 10_000 * n;
  const vertexAt = (point: Float64Array): Vertex => {
    const x = point.map((value, k) => clamp(value, problem.lower[k], problem.upper[k]));
    if (budget-- % 64 === 0) signal?.throwIfAborted();
    return { x, cost: problem.cost(problem.decode(x)) };
  };

  function descend(first: Vertex, reach: number): Vertex {
    const values = problem.decode(first.x)!;
    const simplex = [
      first,
      ...Array.from(first.x, (value, k) => {
        const step = reach * scaleOf(problem, k, values),
          isHigh = problem.upper[k] - value < Math.min(step, value - problem.lower[k]);
        return vertexAt(first.x.with(k, value + (isHigh ? -step : step)));
      }),
    ];
    const isDone = (best: Vertex, worst: Vertex): boolean =>
      budget <= 0 || worst.cost - best.cost <= 1e-13 * Math.abs(best.cost);
    return descendSimplex(simplex, vertexAt, isDone);
  }

  let best = vertexAt(start);
  if (best.cost === Infinity || n === 0) return { ...best, isConverged: n === 0 };
  for (let reach = 0.05; budget > 0; reach = reach === 0.05 ? 0.001 : 0.05) {
    const next = descend(best, reach), gain = best.cost - next.cost;
    best = next;
    if (reach < 0.05 && gain <= 1e-10 * Math.abs(best.cost) + 1e-20) {
      return { ...best, isConverged: true };
    }
  }
  return { ...best, isConverged: false };
}
