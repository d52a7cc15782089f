// Errors from the Fisher matrix, and the parameters for which it gives none.
import { clamp } from "../../numeric/arrays.ts";
import { dot, symmetricEigen } from "../../numeric/matrix.ts";
import type { Values } from "../model/definition.ts";
import { FEW_POINTS, Linearizer, scaleOf } from "./linearize.ts";
import type { Problem } from "./problem.ts";

/** What the curvature at a minimum tells. */
export class Uncertainty {
  /** The covariance of the optimiser's coordinates, without the directions that the data leave open. */
  readonly covariance: Float64Array;
  /** The parameters that do not change the curve. */
  readonly idle: readonly string[];
  /** The parameters whose changes can cancel each other. */
  readonly degenerate: readonly string[];
  /** The parameters that ended on a bound. */
  readonly onBound: readonly string[];
  readonly #norms: Float64Array;
  readonly #open: Float64Array[] = [];

  constructor(
    private readonly problem: Problem,
    private readonly x: Float64Array,
    fisher: Float64Array,
  ) {
    const n = x.length, { free } = problem, row = (k: number): number => Math.floor(k / n);
    const norms = this.#norms = x.map((_, k) => Math.sqrt(fisher[k * n + k]) || 1);
    const { values, vectors } = symmetricEigen(
      fisher.map((f, k) => f / (norms[row(k)] * norms[k % n])),
      n,
    );
    // Smaller eigenvalues are the noise of the finite differences.
    const least = problem.points <= FEW_POINTS ? 1e-13 : 1e-10;
    this.covariance = new Float64Array(n * n);
    values.forEach((value, j) => {
      const vector = x.map((_, k) => vectors[k * n + j]);
      if (!(value > least)) return this.#open.push(vector);
      this.covariance.forEach((_, k, all) =>
        all[k] += vector[row(k)] * vector[k % n] / (value * norms[row(k)] * norms[k % n])
      );
    });
    this.idle = free.filter((_, k) => !(fisher[k * n + k] > 0));
    this.degenerate = free.filter((name, k) =>
      !this.idle.includes(name) && this.#open.some((v) => Math.abs(v[k]) > 1e-3)
    );
    this.onBound = free.filter((name, k) =>
      !this.idle.includes(name) && (x[k] <= problem.lower[k] || x[k] >= problem.upper[k])
    );
  }

  /** The gradients, in the optimiser's coordinates, of some functions of the values. */
  gradients(measure: (values: Values) => Values): Record<string, Float64Array> {
    const { problem, x } = this, values = problem.decode(x)!, center = measure(values);
    const gradients = Object.fromEntries(
      Object.keys(center).map((name) => [name, new Float64Array(x.length)]),
    );
    x.forEach((from, k) => {
      const size = Math.max(1e-5 * scaleOf(problem, k, values), 4e-16 * Math.abs(from));
      const [[low, below], [high, above]] = [-size, size].map((step): [number, Values] => {
        const to = clamp(from + step, problem.lower[k], problem.upper[k]),
          moved = problem.decode(x.with(k, to));
        return moved ? [to, measure(moved)] : [from, center];
      });
      for (const name in center) {
        gradients[name][k] = high > low ? (above[name] - below[name]) / (high - low) : 0;
      }
    });
    return gradients;
  }

  /** The covariance of two functions, from their gradients. */
  between(first: Float64Array, second: Float64Array): number {
    const n = first.length;
    return first.reduce(
      (total, g, k) => total + g * dot(this.covariance.subarray(k * n, k * n + n), second),
      0,
    );
  }

  /** The standard error of a function; undefined if it is constant, or the data leave it open. */
  errorOf(gradient: Float64Array): number | undefined {
    const scaled = gradient.map((g, k) => g / this.#norms[k]),
      size = Math.sqrt(dot(scaled, scaled));
    if (this.#open.some((vector) => Math.abs(dot(vector, scaled)) > 1e-3 * size)) return undefined;
    const error = Math.sqrt(this.between(gradient, gradient));
    return error > 0 && error < Infinity ? error : undefined;
  }
}

/** The uncertainty at the end of a run. */
export function uncertaintyOf(
  { problem, x, fisher }: { problem: Problem; x: Float64Array; fisher?: Float64Array },
): Uncertainty {
  if (fisher) return new Uncertainty(problem, x, fisher);
  const terms = new Float64Array(problem.length);
  problem.fill(problem.decode(x), terms);
  return new Uncertainty(problem, x, new Linearizer(problem).at(x, terms).fisher);
}
