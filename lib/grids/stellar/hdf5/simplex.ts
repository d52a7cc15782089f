// The Delaunay simplex around a point, without the triangulation: of all ways to write the point as
// a weighted mean of others, it is the one of least mean square distance, a linear programme.

/** A vertex by its position among the points, with its barycentric weight. */
export interface Vertex {
  readonly at: number;
  readonly weight: number;
}

/** The cost of the artificial vertices that start the search. Real ones cost at most 1 for each axis. */
const PENALTY = 1e4;
const TOLERANCE = 1e-9;
const MOST_PIVOTS = 500;

/** The square of the distance between two points. */
export function squareDistance(a: readonly number[], b: readonly number[]): number {
  let total = 0;
  for (let k = 0; k < a.length; k++) total += (a[k] - b[k]) ** 2;
  return total;
}

/** The simplex of `points` that holds `target`; undefined outside their hull. All lie in the unit cube. */
export function enclosingSimplex(
  points: readonly (readonly number[])[],
  target: readonly number[],
): Vertex[] | undefined {
  const size = target.length + 1, costs = points.map((point) => squareDistance(point, target));
  const weights = [...target, 1], basis = weights.map(() => -1);
  const inverse = weights.map((_, i) => weights.map((_, j) => +(i === j)));
  const apply = (row: readonly number[], point: readonly number[]): number => {
    let total = row[size - 1];
    for (let k = 0; k < size - 1; k++) total += row[k] * point[k];
    return total;
  };
  for (let turn = 0; turn < MOST_PIVOTS; turn++) {
    const prices = weights.map((_, j) =>
      basis.reduce((total, at, i) => total + (at < 0 ? PENALTY : costs[at]) * inverse[i][j], 0)
    );
    let entering = -1, gain = TOLERANCE;
    for (let k = 0; k < points.length; k++) {
      const saving = apply(prices, points[k]) - costs[k];
      if (saving > gain) [entering, gain] = [k, saving];
    }
    if (entering < 0) break;
    const rates = inverse.map((row) => apply(row, points[entering]));
    const room = rates.map((rate, i) => rate > TOLERANCE ? weights[i] / rate : Infinity);
    const step = Math.min(...room), leaving = room.indexOf(step);
    const pivot = inverse[leaving].map((x) => x / rates[leaving]);
    rates.forEach((rate, i) => {
      weights[i] = i === leaving ? step : weights[i] - step * rate;
      inverse[i] = i === leaving ? pivot : inverse[i].map((x, j) => x - rate * pivot[j]);
    });
    basis[leaving] = entering;
  }
  const vertices = basis.map((at, i) => ({ at, weight: weights[i] }))
    .filter(({ weight }) => weight > TOLERANCE);
  return vertices.every(({ at }) => at >= 0) ? vertices : undefined;
}
