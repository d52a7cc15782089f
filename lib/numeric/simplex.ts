// The Nelder-Mead simplex, with Gao & Han's (2012) coefficients for many dimensions.
import { clamp } from "./arrays.ts";

/** A place and the cost there. */
export interface Vertex {
  readonly x: Float64Array;
  readonly cost: number;
}

/** Shrinks after which a simplex has collapsed to rounding level. */
const MOST_SHRINKS = 100;

/** The best vertex of a simplex that has moved downhill until `isDone` with its best and worst. */
export function descendSimplex(
  start: readonly Vertex[],
  vertexAt: (x: Float64Array) => Vertex,
  isDone: (best: Vertex, worst: Vertex) => boolean,
): Vertex {
  const n = start.length - 1, size = Math.max(2, n);
  const along = (from: Float64Array, to: Float64Array, fraction: number): Vertex =>
    vertexAt(from.map((value, k) => value + fraction * (to[k] - value)));
  let simplex = [...start];
  for (let shrinks = 0; shrinks < MOST_SHRINKS;) {
    simplex.sort((a, b) => a.cost - b.cost || 0);
    const best = simplex[0], worst = simplex[n];
    if (isDone(best, worst)) break;
    const center = best.x.map((x, k) =>
      x + simplex.slice(0, n).reduce((total, v) => total + v.x[k] - x, 0) / n
    );
    const reflected = along(center, worst.x, -1);
    if (reflected.cost < simplex[n - 1].cost) {
      const isBest = reflected.cost < best.cost;
      const expanded = isBest ? along(center, worst.x, -1 - 2 / size) : reflected;
      simplex[n] = expanded.cost < reflected.cost ? expanded : reflected;
      continue;
    }
    const side = reflected.cost < worst.cost ? -1 : 1;
    const contracted = along(center, worst.x, side * (0.75 - 0.5 / size));
    if (contracted.cost < Math.min(worst.cost, reflected.cost)) simplex[n] = contracted;
    else {
      simplex = simplex.map((vertex, k) =>
        k === 0 ? vertex : along(best.x, vertex.x, 1 - 1 / size)
      );
      shrinks++;
    }
  }
  return simplex.reduce((a, b) => b.cost < a.cost ? b : a);
}

/** One coordinate of a rough minimisation. */
export interface Coordinate {
  readonly start: number;
  readonly step: number;
  readonly low?: number;
  readonly high?: number;
}

/** Costs for each coordinate that a rough minimisation may spend. */
const ROUGH_BUDGET = 60;

/** A minimum of a few coordinates, to about `tolerance` in the cost. NaN counts as infinite. */
export function minimizeRoughly(
  cost: (x: Float64Array) => number,
  coordinates: readonly Coordinate[],
  tolerance: number,
): Vertex {
  let budget = ROUGH_BUDGET * coordinates.length;
  const vertexAt = (place: Float64Array): Vertex => {
    const x = place.map((value, k) =>
      clamp(value, coordinates[k].low ?? -Infinity, coordinates[k].high ?? Infinity)
    );
    const value = cost(x);
    budget--;
    return { x, cost: Number.isNaN(value) ? Infinity : value };
  };
  const first = vertexAt(Float64Array.from(coordinates, ({ start }) => start));
  const others = coordinates.map(({ step, high = Infinity }, k) =>
    vertexAt(first.x.with(k, first.x[k] + (first.x[k] + step > high ? -step : step)))
  );
  return descendSimplex(
    [first, ...others],
    vertexAt,
    (best, worst) => budget <= 0 || !(worst.cost - best.cost > tolerance),
  );
}
