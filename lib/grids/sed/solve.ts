// Finds where to start an SED fit. χ² has kinks at the nodes and walls at the holes, so the grid is
// scanned first, with the distance and the reddening solved at each place.
import { AstroError } from "../../base/errors.ts";
import { formatNumber } from "../../base/format.ts";
import type {
  FitAttempt,
  ModelDefinition,
  StartSearch,
  StartSolution,
  Values,
} from "../../fit/model/definition.ts";
import { clamp, interpolateLinear } from "../../numeric/arrays.ts";
import { Random } from "../../numeric/random.ts";
import { asWritten } from "./axes.ts";
import { extinctionCurve, type ExtinctionLaw } from "./extinction.ts";
import { type SpectralGrid, workingsOf } from "./grid.ts";
import { LN_PER_MAGNITUDE } from "./sampler.ts";

const PLACES = 3000, ATTEMPTS = 10;

/** The values with the `free` ones of `dist` and `ebv` at their best, by least squares in ln F. */
function profile(
  search: StartSearch,
  free: readonly string[],
  curve: Float64Array,
  values: Values,
  model: Float64Array,
): { values: Values; cost: number } {
  const { y, error } = search.data;
  // With r = ln(y/model) and the extinction k of each point, fit r = a − k Δebv.
  let w = 0, wk = 0, wkk = 0, wr = 0, wkr = 0, wrr = 0;
  for (let point = 0; point < y.length; point++) {
    if (!(y[point] > 0)) continue;
    const weight = (y[point] / error![point]) ** 2,
      k = curve[point],
      r = Math.log(y[point] / model[point]);
    w += weight;
    wk += weight * k;
    wkk += weight * k * k;
    wr += weight * r;
    wkr += weight * k * r;
    wrr += weight * r * r;
  }
  const within = (name: string, value: number, low: number, high: number): number =>
    free.includes(name) && Number.isFinite(value)
      ? clamp(clamp(value, low, high), ...search.bounds[name] ?? [low, high])
      : values[name];
  const slope = free.includes("dist") ? (wk * wr - w * wkr) / (w * wkk - wk * wk) : -wkr / wkk;
  const ebv = within("ebv", values.ebv + slope, 0, 10), step = ebv - values.ebv;
  const dist = within("dist", values.dist * Math.exp(-(wr + step * wk) / w / 2), 0, Infinity);
  const a = 2 * Math.log(values.dist / dist);
  const cost = wrr + a * a * w + step * step * wkk + 2 * (step * wkr - a * wr - a * step * wk);
  return { values: { ...values, dist, ebv }, cost };
}

/**
 * Places in the grid, each cell as likely as another, that are the same in every run. Half of them
 * have some values on nodes, since a density may exist at one mass alone.
 */
function* places(
  grid: SpectralGrid,
  { values, bounds }: StartSearch,
  free: readonly string[],
): Generator<Values> {
  const random = new Random(1), { lattice } = workingsOf(grid);
  const axes = grid.axes.filter(({ name }) => free.includes(name)).map(({ name, nodes }) => {
    const ranks = nodes.map((_, k) => k);
    const [low, high] = (bounds[name] ?? [-Infinity, Infinity]).map((x) =>
      interpolateLinear(nodes, ranks, x)
    );
    return {
      name,
      draw(mayRound: boolean): number {
        const rank = low + (high - low) * random.uniform(), whole = Math.round(rank);
        const isRounded = mayRound && random.uniform() < 0.5 && whole > low - 1e-9 &&
          whole < high + 1e-9;
        return isRounded ? asWritten(nodes[whole]) : interpolateLinear(ranks, nodes, rank);
      },
    };
  });
  for (let k = 0; k < PLACES && axes.length > 0; k++) {
    const place = {
      ...values,
      ...Object.fromEntries(axes.map(({ name, draw }) => [name, draw(k % 2 === 1)])),
    };
    if (lattice.covers(grid.axes.map(({ name, nodes }) => place[name] ?? nodes[0]))) yield place;
  }
}

/**
 * The solution, with a warning for each free axis along which a hole lies just beside it. An axis
 * that has no room on either side is held, as neither errors nor walkers can be had along it.
 */
function reviewWalls(grid: SpectralGrid, { values, free }: FitAttempt): StartSolution {
  const { lattice } = workingsOf(grid),
    point = grid.axes.map(({ name, nodes }) => values[name] ?? nodes[0]);
  const warnings: string[] = [], held: string[] = [];
  grid.axes.forEach(({ name, nodes }, k) => {
    if (!free.includes(name) || !lattice.covers(point)) return;
    const [low, high] = [nodes[0], nodes.at(-1)!], step = 1e-4 * (high - low);
    const sides = [point[k] - step, point[k] + step].filter((x) => x > low && x < high);
    const walls = sides.filter((x) => !lattice.covers(point.with(k, x))).length;
    const place = `${name}=${formatNumber(point[k])}`,
      doubt = "the best fit may lie where there are no models";
    if (walls === 0) return;
    if (walls === sides.length) held.push(name);
    warnings.push(
      walls === sides.length
        ? `${place} was held, as the grid has a hole beside it at the other fitted values: ${doubt}`
        : `${place} is at the edge of a hole in the grid: ${doubt}`,
    );
  });
  return { values, free: free.filter((name) => !held.includes(name)), warnings };
}

/** The best of several runs of the optimiser, from the given values and the best places of a scan. */
export function solveSed(
  grid: SpectralGrid,
  definition: ModelDefinition,
  law: ExtinctionLaw,
  search: StartSearch,
): StartSolution {
  const free = search.free ?? definition.usuallyFree!.filter((name) => !search.fixed.has(name));
  const unset = definition.parameters.find(({ name, required }) =>
    required && !free.includes(name) && !search.given.has(name) && !search.fixed.has(name)
  );
  if (unset) {
    throw new AstroError(
      `${unset.name} is not free, so it needs a value`,
      `Give the grid ${unset.name}=`,
    );
  }
  const { x } = search.data,
    curve = extinctionCurve(x, search.values.rv, law).map((k) => k * LN_PER_MAGNITUDE);
  const profiled = (values: Values): { values: Values; cost: number } => {
    search.signal?.throwIfAborted();
    return profile(search, free, curve, values, definition.evaluate(x, values));
  };
  const scanned = places(grid, search, free).map(profiled).toArray().sort((a, b) =>
    a.cost - b.cost
  );
  const isFar = (a: Values, b: Values): boolean =>
    grid.axes.some(({ name, nodes }) =>
      Math.abs(a[name] - b[name]) > (nodes.at(-1)! - nodes[0]) / 4
    );
  const starts = [profiled(search.values), ...scanned.slice(0, ATTEMPTS)].map(({ values }) =>
    values
  );
  // The best places crowd about one solution, and the scan knows nothing of priors.
  for (const { values } of scanned) {
    if (starts.length <= 4 * ATTEMPTS && starts.every((start) => isFar(start, values))) {
      starts.push(values);
    }
  }
  const [best, ...others] = starts.map((values, k) => {
    search.onProgress?.(k / starts.length, "Searching the grid");
    return search.attempt({ values, free });
  }).sort((a, b) => a.cost - b.cost || 0);
  const solution = reviewWalls(grid, best),
    rival = others.find(({ values, cost }) => cost < best.cost + 4 && isFar(values, best.values));
  if (!rival) return solution;
  const place = free.map((name) => `${name}=${formatNumber(rival.values[name], 3)}`).join(" ");
  const doubt = `A distant solution is nearly as good (Δχ² = ${
    (rival.cost - best.cost).toFixed(1)
  }), and mcmc may not reach it: ${place}`;
  return { ...solution, warnings: [...solution.warnings!, doubt] };
}
