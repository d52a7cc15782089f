// Gradient and Fisher matrix of a problem, by finite differences.
import { clamp } from "../../numeric/arrays.ts";
import { dot } from "../../numeric/matrix.ts";
import { sum } from "../../numeric/statistics.ts";
import type { Values } from "../model/definition.ts";
import { narrow, type Narrowed, onNarrowRows } from "./active_rows.ts";
import type { Problem } from "./problem.ts";

/** Half the objective's gradient, and the Fisher matrix, which stands in for half its Hessian. */
export interface Linearization {
  readonly gradient: Float64Array;
  readonly fisher: Float64Array;
  /** The gradient that the same derivatives give with other terms, until the next linearisation. */
  gradientWith(terms: Float64Array): Float64Array;
}

/** Up to this many points, derivatives are central and the optimiser goes on to rounding level. */
export const FEW_POINTS = 1000;

/** A change of coordinate `k` that alters the curve noticeably. */
export function scaleOf(problem: Problem, k: number, values: Values): number {
  const { name, scale, transform } = problem.parameters[k], value = values[name];
  const size = (typeof scale === "function" ? scale(values) : scale) ||
    Math.max(Math.abs(value), transform ? 0 : 1e-3 * Math.abs(problem.base[name])) || 1;
  if (!transform) return size;
  const reach = (other: number): number =>
    Math.abs(transform.forward(clamp(other, ...transform.domain)) - transform.forward(value));
  return reach(value + size) || reach(value - size);
}

/** Takes derivatives at one point after another, in buffers that it keeps. */
export class Linearizer {
  readonly #columns: Float64Array[];
  /** For parameters that state no scale, the steps learnt from their effect; else 0. */
  readonly #learnt: Float64Array;
  /** The last step of each that had a fair effect; else 0. */
  readonly #proven: Float64Array;
  readonly #behind?: Float64Array;
  readonly #rows?: Uint32Array;
  #signal?: number;

  constructor(private readonly problem: Problem) {
    this.#columns = problem.free.map(() => new Float64Array(problem.length));
    this.#learnt = new Float64Array(problem.free.length);
    this.#proven = this.#learnt.slice();
    if (problem.points <= FEW_POINTS) this.#behind = new Float64Array(problem.length);
    else this.#rows = new Uint32Array(problem.length);
  }

  /** The linearisation at `x`, where the problem has these terms. */
  at(x: Float64Array, terms: Float64Array): Linearization {
    const { problem } = this, values = problem.decode(x)!;
    for (const set of problem.sets) {
      set.curve(values);
      set.pin();
    }
    const narrowed = this.#rows && narrow(problem, values, this.#rows);
    const columns = this.#columns.map((column, k) =>
      narrowed?.covers[k] ? column.subarray(0, narrowed.rows.length) : column
    );
    const steps = columns.map((column, k) => {
      const usual = scaleOf(problem, k, values) * (this.#behind ? 1e-5 : 1e-6);
      const { scale, transform } = problem.parameters[k];
      for (let trial = 0;; trial++) {
        const size = Math.max(this.#learnt[k] || usual, 4e-16 * Math.abs(x[k]));
        const step = this.#difference(
          narrowed?.covers[k] ? narrowed : { problem, terms },
          x,
          k,
          size,
          column,
        );
        const better = scale || transform ? size : this.#betterStep(k, size, column, values);
        if (better === size) return step;
        // A parameter without effect may gain one later, so its step starts afresh.
        this.#learnt[k] = trial === 4 ? 0 : better;
        if (trial === 4) return step;
      }
    });
    const n = steps.length, rest = problem.length - problem.squares;
    const short = narrowed ? columns.map((column) => onNarrowRows(column, narrowed)) : columns;
    const gradientWith = (whole: Float64Array): Float64Array => {
      const shortTerms = narrowed ? onNarrowRows(whole, narrowed) : whole;
      return Float64Array.from(columns, (column, k) => {
        const own = narrowed?.covers[k] ? shortTerms : whole;
        return (dot(column.subarray(0, -rest), own) + sum(column.subarray(-rest))) / steps[k];
      });
    };
    const gradient = gradientWith(terms);
    // The penalty has a slope, but tells nothing of the curvature.
    for (const column of new Set([...columns, ...short])) column[column.length - rest] = 0;
    const fisher = new Float64Array(n * n);
    for (let i = 0; i < n; i++) {
      for (let j = 0; j <= i; j++) {
        const both = narrowed?.covers[i] || narrowed?.covers[j] ? short : columns;
        fisher[i * n + j] = fisher[j * n + i] = dot(both[i], both[j]) / (steps[i] * steps[j]);
      }
    }
    return { gradient, fisher, gradientWith };
  }

  /** Writes the change in the terms across a step, and returns the step that was taken. */
  #difference(
    { problem, terms }: Pick<Narrowed, "problem" | "terms">,
    x: Float64Array,
    k: number,
    size: number,
    column: Float64Array,
  ): number {
    const moveTo = (step: number, into: Float64Array): number => {
      const moved = x.slice();
      moved[k] = clamp(x[k] + step, problem.lower[k], problem.upper[k]);
      const taken = moved[k] - x[k],
        hasRoom = Math.abs(taken) >= Math.min(size, problem.upper[k] - problem.lower[k]) / 3;
      return hasRoom && problem.fill(problem.decode(moved), into) ? taken : 0;
    };
    const ahead = moveTo(size, column);
    const behind = !ahead ? moveTo(-size, column) : this.#behind ? moveTo(-size, this.#behind) : 0;
    const from = ahead && behind ? this.#behind! : terms;
    if ((ahead || behind) && subtract(column, from)) return ahead ? ahead - behind : behind;
    column.fill(0);
    return size;
  }

  /** The step to take in place of one whose effect is lost in rounding, or too large to be linear. */
  #betterStep(k: number, size: number, column: Float64Array, values: Values): number {
    this.#signal ??= Math.sqrt(sum(this.problem.sets.map((set) => {
      const { y } = set.set.data;
      return sum(set.variances(values).map((variance, k) => y[k] * y[k] / variance));
    })));
    const change = Math.sqrt(dot(column, column)), ideal = Math.max(0.01, 1e-6 * this.#signal);
    if (change > 100 * ideal) return size * ideal / change;
    if (change >= 1e-10 * (1 + this.#signal)) return this.#proven[k] = size;
    // If a step that once served now does nothing, the parameter has faded, and a longer one would hide that.
    return this.#proven[k] ? Math.max(size, this.#proven[k]) : Math.max(1000 * size, 1e-6);
  }
}

/** Subtracts in place, and tells whether every difference is finite. */
function subtract(from: Float64Array, other: Float64Array): boolean {
  let isFinite = true;
  for (let k = 0; k < from.length; k++) {
    const difference = from[k] - other[k];
    from[k] = difference;
    if (difference - difference !== 0) isFinite = false;
  }
  return isFinite;
}
