// The posterior density of a model, in the coordinates in which walkers move.
import type { Straightening, Values } from "../model/definition.ts";
import type { Model } from "../model/model.ts";
import { isLogarithmic, priorShape } from "../target.ts";
import { Problem } from "../optimize/problem.ts";

/** The density over the model's free parameters. It is a pure function, equal on every thread. */
export class Density {
  readonly problem: Problem;
  readonly #straightening?: Straightening;
  readonly #isLogarithmic: readonly boolean[];
  readonly #priors: readonly (((value: number) => number) | undefined)[];

  constructor(model: Model) {
    const { free = [] } = model.state;
    this.problem = new Problem(model, free);
    const { parameters } = this.problem;
    this.#isLogarithmic = parameters.map((parameter) => isLogarithmic(model, parameter));
    this.#priors = parameters.map((parameter) => priorShape(model, parameter));
    const straightening = model.definition.straighten?.(free, this.problem.limits),
      trial = { ...model.values };
    straightening?.encode(trial);
    if (free.every((name) => Number.isFinite(trial[name]))) this.#straightening = straightening;
  }

  /** The coordinates of the free values. */
  encode(values: Values): Float64Array {
    const { free, base } = this.problem, moved = { ...base };
    for (const name of free) moved[name] = values[name];
    this.#straightening?.encode(moved);
    return Float64Array.from(
      free,
      (name, k) => this.#isLogarithmic[k] ? Math.log(moved[name]) : moved[name],
    );
  }

  /** Writes the free values at a position into `values`, and returns ln |∂values/∂coordinates|. */
  decode(position: Float64Array, values: Record<string, number>): number {
    const { free } = this.problem;
    let stretch = 0;
    for (let k = 0; k < free.length; k++) {
      values[free[k]] = this.#isLogarithmic[k] ? Math.exp(position[k]) : position[k];
      if (this.#isLogarithmic[k]) stretch += position[k];
    }
    return stretch + (this.#straightening?.decode(values) ?? 0);
  }

  /** The logarithm of the density at a position, less a constant. */
  at(position: Float64Array): number {
    const { problem } = this, { free, limits, model } = problem, values = { ...problem.base };
    let total = this.decode(position, values);
    for (let k = 0; k < free.length; k++) {
      const value = values[free[k]];
      if (!(value >= limits[k][0] && value <= limits[k][1])) return -Infinity;
      total += this.#priors[k]?.(value) ?? 0;
    }
    if (!problem.complete(values) || model.definition.admit?.(values, free)) return -Infinity;
    total -= problem.deviance(values) / 2;
    return Number.isFinite(total) ? total : -Infinity;
  }
}
