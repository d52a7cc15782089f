// A mode that fills little of the prior holds few live points, and loses them by chance. Its points
// show afterwards by lying far from any better one (Preuss 2010), and the simplex climbs from them.
import { cholesky, choleskySolve } from "../../../numeric/matrix.ts";
import { descendSimplex, type Vertex } from "../../../numeric/simplex.ts";
import { median } from "../../../numeric/statistics.ts";
import type { Crew } from "./crew.ts";
import { logVolume, type MixtureComponent } from "../mixture.ts";
import { logPrior, type Point } from "./surface.ts";

/** A place to climb from, and the size of a first step. */
export interface Foothold {
  readonly z: Float64Array;
  readonly step: number;
}

/** A maximum of the likelihood times the prior, and ln of that product. */
export interface Peak {
  readonly z: Float64Array;
  readonly height: number;
}

/** A first step for a point that is near its peak, in logits. The simplex lengthens it as it needs. */
export const SHORT_STEP = 1e-4;

/** The better points that each is compared with, and the loneliest that are looked at. */
const WINDOW = 200, LOOKED_AT = 60;
/** A climb ends when its simplex is this level in ln L, within these calls for each dimension. */
const LEVEL = 0.02, LEAST_CALLS = 25, CALLS = 250;

/** The nearest of some points to the one at `own`, and its squared distance. */
function nearest(cube: Float64Array, n: number, own: number, end: number): [number, number] {
  let least = Infinity, found = own;
  for (let other = own + 1; other < end; other++) {
    let total = 0;
    for (let k = 0; k < n && total < least; k++) {
      const gap = cube[own * n + k] - cube[other * n + k];
      total += gap * gap;
    }
    if (total < least) {
      least = total;
      found = other;
    }
  }
  return [found, least];
}

/** Points that a valley parts from the nearest better one, the loneliest first. */
export function footholdsOf(crew: Crew, met: readonly Point[]): Foothold[] {
  const points = met.filter(({ lnL }) => lnL > -Infinity).sort((a, b) => a.lnL - b.lnL);
  const n = crew.problem.dimensions, cube = new Float64Array(points.length * n);
  points.forEach(({ z }, row) =>
    z.forEach((own, k) => cube[row * n + k] = 1 / (1 + Math.exp(-own)))
  );
  const gaps = Float64Array.from(
    { length: Math.max(0, points.length - WINDOW) },
    (_, row) => nearest(cube, n, row, row + WINDOW)[1],
  );
  const usual = Array.from(
    { length: Math.ceil(gaps.length / WINDOW) },
    (_, k) => median(gaps.subarray(k * WINDOW, (k + 1) * WINDOW)),
  );
  const loneliness = (row: number, gap = gaps[row]): number =>
    gap / usual[Math.floor(row / WINDOW)] || 0;
  const lonely = [...gaps.keys()].sort((a, b) => loneliness(b) - loneliness(a)).slice(
    0,
    4 * LOOKED_AT,
  )
    .map((row) => {
      const [better, gap] = nearest(cube, n, row, points.length);
      return { own: points[row], better: points[better].z, score: loneliness(row, gap) };
    }).sort((a, b) => b.score - a.score).slice(0, LOOKED_AT);
  const parted = lonely.filter(({ own: { z, lnL }, better }) =>
    [0.25, 0.5].some((share) => crew.at(z.map((own, k) => own + share * (better[k] - own))) < lnL)
  );
  return parted.map(({ own: { z }, better }) => ({
    z,
    step: 0.02 * Math.hypot(...z.map((own, k) => own - better[k])),
  }));
}

/** ln of the likelihood times the prior. */
export function heightAt(crew: Crew, z: Float64Array): number {
  const prior = logPrior(z);
  return prior > -Infinity ? prior + crew.at(z) : prior;
}

function moved(z: Float64Array, axis: number, step: number): Float64Array {
  return z.with(axis, z[axis] + step);
}

/** The peak above a foothold. */
export function climb(crew: Crew, { z, step }: Foothold): Peak {
  const vertexAt = (x: Float64Array): Vertex => ({ x, cost: -heightAt(crew, x) });
  // A small simplex is level anywhere, until it has had time to grow.
  const first = crew.calls + LEAST_CALLS * z.length, last = crew.calls + CALLS * z.length;
  const top = descendSimplex(
    [z, ...Array.from(z, (_, axis) => moved(z, axis, step))].map(vertexAt),
    vertexAt,
    (best, worst) => crew.calls > last || (crew.calls > first && worst.cost - best.cost < LEVEL),
  );
  return { z: top.x, height: -top.cost };
}

/** The standard deviation along one axis, from a step across which ln L falls by about a half. */
function widthAlong(crew: Crew, { z, height }: Peak, axis: number): number {
  let step = 1e-3;
  for (let trial = 0; trial < 30 && step < 1; trial++) {
    const sides = [step, -step].map((each) => heightAt(crew, moved(z, axis, each)));
    // At the edge of what is possible, the other side tells the width.
    const fall = height -
      (sides.includes(-Infinity) ? Math.max(...sides) : (sides[0] + sides[1]) / 2);
    if (fall > 0.1 && fall < 2) return step / Math.sqrt(2 * fall);
    step *= fall >= 2 ? 0.4 : 2;
  }
  return step;
}

/** The normal distribution that has a peak's curvature. Its weight is its evidence over e^`lnZ`. */
export function laplace(crew: Crew, peak: Peak, lnZ: number): MixtureComponent {
  const { z, height } = peak,
    n = z.length,
    widths = z.map((_, axis) => widthAlong(crew, peak, axis));
  const unit = Float64Array.from({ length: n * n }, (_, k) => k % (n + 1) ? 0 : 1),
    curvature = unit.slice();
  for (let i = 0; i < n; i++) {
    for (let j = 0; j <= i; j++) {
      const at = (a: number, b: number): number =>
        heightAt(crew, moved(moved(z, i, a * widths[i] / 2), j, b * widths[j] / 2));
      curvature[i * n + j] = at(1, -1) + at(-1, 1) - at(1, 1) - at(-1, -1);
    }
  }
  const precision = cholesky(curvature, n) ?? unit, covariance = new Float64Array(n * n);
  for (let i = 0; i < n; i++) {
    covariance.set(choleskySolve(precision, unit.subarray(i * n, i * n + n)), i * n);
  }
  // The prior's own width in logits is below 2, so no posterior is wider.
  const factor = (cholesky(covariance, n) ?? unit).map((each, k) => {
    const i = Math.floor(k / n);
    return each * Math.min(widths[i], 2 / Math.sqrt(covariance[i * n + i]) || widths[i]);
  });
  const shape = { weight: 1, center: z, factor };
  return { ...shape, weight: Math.exp(Math.min(300, height + logVolume(shape) - lnZ)) };
}
