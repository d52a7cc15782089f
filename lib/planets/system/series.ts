// What a fit leaves of some velocities, and how much of that a further signal would explain.
import type { Model } from "../../fit/model/model.ts";
import { noiseOf } from "../../fit/noise/models.ts";
import { scaleOf } from "../../fit/optimize/linearize.ts";
import { Problem } from "../../fit/optimize/problem.ts";
import { orthonormalize, removeParts } from "../../fit/optimize/restricted.ts";
import { concatenate } from "../../numeric/arrays.ts";
import { dot } from "../../numeric/matrix.ts";
import { extent, mean, median, sum, sumOfLogs } from "../../numeric/statistics.ts";

/** Derivatives step by this fraction of a parameter's scale. */
const STEP = 1e-5;
/** Stars and instruments wander over a night, a run and a rotation: these days, by these times the white noise. */
const RED_TIMES = [0.2, 1.5, 6, 25], RED_SIZES = [0.5, 1, 2, 4];
/** The gain in −2 ln L that admits such noise. */
const RED_PRICE = 4;
/** Points closer than this, in days, are of one night. */
const NIGHT = 0.4;

/** Turns a column into independent terms of variance 1, in place, and returns ln det of the noise. */
type Whitener = (column: Float64Array) => number;

/** The points of all the instruments, one set after another. */
export interface Velocities {
  readonly time: Float64Array;
  readonly residuals: Float64Array;
  /** The variance of each point's white noise. */
  readonly variances: Float64Array;
  /** The first row of each set, and last the number of rows. */
  readonly edges: readonly number[];
  /** How the fit changes with each of its parameters. */
  readonly slopes: ReadonlyMap<string, Float64Array>;
  readonly whiten: Whitener;
}

function bySet(edges: readonly number[], whiteners: readonly Whitener[]): Whitener {
  return (column) =>
    whiteners.reduce((total, own, k) => total + own(column.subarray(edges[k], edges[k + 1])), 0);
}

/** The residuals of a model whose data are velocities, with the slopes of its free curve and baseline. */
export function velocitiesAbout(model: Model): Velocities {
  const { values, definition, state } = model, probe = new Problem(model, []), { sets } = probe;
  const noises = sets.flatMap(({ noise }) => noise.names);
  const free = definition.parameters
    .filter(({ name, isNuisance }) => isNuisance || state.free?.includes(name))
    .map(({ name }) => name).filter((name) =>
      !noises.includes(name) && !state.fixed.includes(name)
    );
  const problem = new Problem(model, free, values, sets);
  const residuals = concatenate(sets.map((set) => set.residuals(values)));
  const slopes = free.map((name, k): [string, Float64Array] => {
    const step = Math.max(STEP * scaleOf(problem, k, values), 1e-13 * Math.abs(values[name]));
    const moved = { ...values, [name]: values[name] + step };
    const after = concatenate(sets.map((set) => set.residuals(moved)));
    return [name, after.map((residual, row) => residuals[row] - residual)];
  });
  const edges = [0];
  for (const { length } of sets) edges.push(edges.at(-1)! + length);
  return {
    time: concatenate(sets.map(({ set }) => set.data.x)),
    residuals,
    variances: concatenate(sets.map((set) => set.variances(values))),
    edges,
    slopes: new Map(slopes),
    whiten: bySet(edges, sets.map(({ noise }) => (column) => noise.whiten(column, values))),
  };
}

/** The velocities with a curve put back into the residuals, and without the slopes of its parameters. */
export function restored(
  all: Velocities,
  curve: Float64Array,
  names: readonly string[],
): Velocities {
  const slopes = new Map([...all.slopes].filter(([name]) => !names.includes(name)));
  return { ...all, slopes, residuals: all.residuals.map((residual, k) => residual + curve[k]) };
}

/** The velocities with further linear terms. */
export function withSlopes(all: Velocities, columns: readonly Float64Array[]): Velocities {
  const more = columns.map((column, k) => [`${all.slopes.size + k}`, column] as const);
  return { ...all, slopes: new Map([...all.slopes, ...more]) };
}

/** The rows of each night. */
export function nightsOf({ time }: Velocities): number[][] {
  const nights: number[][] = [];
  for (const row of [...time.keys()].sort((a, b) => time[a] - time[b])) {
    const last = nights.at(-1);
    if (last && time[row] - time[last[0]] < NIGHT) last.push(row);
    else nights.push([row]);
  }
  return nights;
}

/** Velocities with all that the fit could still absorb taken out. */
export class Series {
  readonly first: number;
  readonly last: number;
  readonly middle: number;
  /** The whitened residuals, and the sum of their squares. */
  readonly left: Float64Array;
  readonly chi2: number;
  /** Points less linear terms. */
  readonly dof: number;
  readonly logNoise: number;
  readonly #units: readonly Float64Array[];

  constructor(readonly points: Velocities) {
    [this.first, this.last] = extent(points.time);
    this.middle = mean(points.time);
    const columns = [...points.slopes.values()].map((slope) => slope.slice());
    columns.forEach((column) => points.whiten(column));
    this.#units = orthonormalize(columns).units;
    this.left = points.residuals.slice();
    this.logNoise = points.whiten(this.left);
    removeParts(this.left, this.#units);
    this.chi2 = dot(this.left, this.left);
    this.dof = points.time.length - this.#units.length;
  }

  /** The share of χ² that the best sum of two columns leaves, and their factors. It spoils them. */
  fit(a: Float64Array, b: Float64Array): { share: number; factors: [number, number] } {
    const whole = [a, b].map((column) => {
      this.points.whiten(column);
      const length = dot(column, column);
      removeParts(column, this.#units);
      return length;
    });
    // The ridge keeps a column that the fit has all but absorbed from taking an absurd factor.
    const ridge = 1e-6 * (whole[0] + whole[1]), aa = dot(a, a) + ridge, bb = dot(b, b) + ridge;
    const ab = dot(a, b), ay = dot(a, this.left), by = dot(b, this.left), det = aa * bb - ab * ab;
    const factors: [number, number] = [(ay * bb - by * ab) / det, (by * aa - ay * ab) / det];
    const share = 1 - (factors[0] * ay + factors[1] * by) / this.chi2;
    return share <= 1 ? { share: Math.max(share, 1e-30), factors } : { share: 1, factors: [0, 0] };
  }
}

const PROCESS_NAMES = { gp_sigma: "gp_sigma", gp_rho: "gp_rho" };

/** The velocities under their white noise and an exponential process of each instrument. */
function reddened(points: Velocities, size: number, timeScale: number): Velocities {
  const { time, variances, edges } = points;
  const values = { gp_sigma: size * Math.sqrt(median(variances)), gp_rho: timeScale };
  const whiteners = edges.slice(1).map((end, k): Whitener => {
    const x = time.subarray(edges[k], end),
      error = variances.subarray(edges[k], end).map(Math.sqrt);
    const set = { data: { x, y: x, error }, gp: "exponential", names: PROCESS_NAMES };
    const noise = noiseOf(set as unknown as Parameters<typeof noiseOf>[0]);
    return (column) => noise.whiten(column, values);
  });
  return { ...points, whiten: bySet(edges, whiteners) };
}

/** What some further terms gain in −2 ln L, with the size of the noise fitted on both sides. */
export function gainOf(plain: Velocities, richer: Velocities): number {
  const [before, after] = [plain, richer].map((points) => new Series(points));
  return after.dof * Math.log(before.chi2 / after.chi2) || 0;
}

/** The same, where either side may have correlated noise in their place. It is never more. */
export function redGainOf(plain: Velocities, richer: Velocities): number {
  const { dof } = new Series(richer), { length } = plain.time;
  const deviance = (points: Velocities): number => {
    const { logNoise, chi2 } = new Series(points);
    return logNoise + length * Math.log(chi2);
  };
  const least = (points: Velocities): number =>
    Math.min(
      deviance(points),
      ...RED_TIMES.flatMap((timeScale) =>
        RED_SIZES.map((size) => deviance(reddened(points, size, timeScale)) + RED_PRICE)
      ),
    );
  return Math.min(gainOf(plain, richer), (least(plain) - least(richer)) * dof / length || 0);
}

/** The night that gains most from some further terms, and what they gain without it. */
export function bestNightOf(
  plain: Velocities,
  richer: Velocities,
): { rows: number[]; rest: number } {
  const [before, after] = [plain, richer].map((points) => new Series(points).left);
  const nights = nightsOf(plain);
  const gains = nights.map((rows) => sum(rows.map((k) => before[k] ** 2 - after[k] ** 2)));
  const rows = nights[gains.indexOf(Math.max(...gains))];
  // A term for each of its points takes the night out of the fit.
  const own = rows.map((row) => plain.time.map((_, k) => Number(k === row)));
  return { rows, rest: gainOf(withSlopes(plain, own), withSlopes(richer, own)) };
}

/** Each instrument's means over visits of at most `length` days, for a test that no one long sequence can sway. */
export function byVisit(points: Velocities, length: number): Velocities {
  const { time, edges } = points, starts: number[] = [], sets = [0];
  for (let k = 0; k < time.length; k++) {
    if (k > 0 && edges.includes(k)) sets.push(starts.length);
    if (edges.includes(k) || time[k] - time[starts.at(-1)!] > Math.min(length, NIGHT)) {
      starts.push(k);
    }
  }
  const visitOf = (cells: Float64Array, n: number): Float64Array =>
    cells.subarray(starts[n], starts[n + 1]);
  const means = (cells: Float64Array): Float64Array =>
    Float64Array.from(starts, (_, n) => mean(visitOf(cells, n)));
  // Half of a point's variance is taken to be common to its visit.
  const variances = means(points.variances).map((variance, n) =>
    variance * (1 + 1 / visitOf(time, n).length) / 2
  );
  return {
    time: means(time),
    residuals: means(points.residuals),
    variances,
    edges: [...sets, starts.length],
    slopes: new Map([...points.slopes].map(([name, slope]) => [name, means(slope)])),
    whiten(column) {
      for (let k = 0; k < column.length; k++) column[k] /= Math.sqrt(variances[k]);
      return sumOfLogs(variances);
    },
  };
}
