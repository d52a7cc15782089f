// The Nelder-Mead simplex within bounds, with Gao & Han's (2012) coefficients for many dimensions.
import type { Control } from "../../base/value.ts";
import { clamp } from "../../numeric/arrays.ts";
import type { Minimum } from "./levenberg.ts";
import { scaleOf } from "./linearize.ts";
import type { Problem } from "./problem.ts";

interface Vertex {
  readonly x: Float64Array;
  readonly cost: number;
}

/** Minimises a problem from `start` without derivatives. It restarts until a fresh simplex gains nothing. */
export function nelderMead(
  problem: Problem,
  start: Float64Array,
  { signal }: Control = {},
): Minimum {
  const n = start.length, size = Math.max(2, n);
  let budget = 20_000 + 10_000 * n;
  const vertexAt = (point: Float64Array): Vertex => {
    const x = point.map((value, k) => clamp(value, problem.lower[k], problem.upper[k]));
    if (budget-- % 64 === 0) signal?.throwIfAborted();
    return { x, cost: problem.cost(problem.decode(x)) };
  };
  const along = (from: Float64Array, to: Float64Array, fraction: number): Vertex =>
    vertexAt(from.map((value, k) => value + fraction * (to[k] - value)));

  function descend(first: Vertex, reach: number): Vertex {
    const values = problem.decode(first.x)!;
    let simplex = [
      first,
      ...Array.from(first.x, (value, k) => {
        const step = reach * scaleOf(problem, k, values),
          isHigh = problem.upper[k] - value < Math.min(step, value - problem.lower[k]);
        return vertexAt(first.x.with(k, value + (isHigh ? -step : step)));
      }),
    ];
    for (let stalled = 0; budget > 0 && stalled < 100;) {
      simplex.sort((a, b) => a.cost - b.cost || 0);
      const best = simplex[0], worst = simplex[n];
      if (worst.cost - best.cost <= 1e-13 * Math.abs(best.cost)) break;
      const center = best.x.map((x, k) =>
        x + simplex.slice(0, n).reduce((total, v) => total + v.x[k] - x, 0) / n
      );
      const reflected = along(center, worst.x, -1);
      if (reflected.cost < simplex[n - 1].cost) {
        const expanded = reflected.cost < best.cost
          ? along(center, worst.x, -1 - 2 / size)
          : reflected;
        simplex[n] = expanded.cost < reflected.cost ? expanded : reflected;
        continue;
      }
      const contracted = along(
        center,
        worst.x,
        (reflected.cost < worst.cost ? -1 : 1) * (0.75 - 0.5 / size),
      );
      if (contracted.cost < Math.min(worst.cost, reflected.cost)) simplex[n] = contracted;
      else {
        simplex = simplex.map((vertex, k) =>
          k === 0 ? vertex : along(best.x, vertex.x, 1 - 1 / size)
        );
        stalled++;
      }
    }
    return simplex.reduce((a, b) => b.cost < a.cost ? b : a);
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
