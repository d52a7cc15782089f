// A model with its data and its free parameters, as the function that optimisers and samplers see.
import { AstroError } from "../../base/errors.ts";
import { clamp } from "../../numeric/arrays.ts";
import { dot } from "../../numeric/matrix.ts";
import { sum } from "../../numeric/statistics.ts";
import type { DataSet, Parameter, Values } from "../model/definition.ts";
import { Likelihood } from "../likelihood.ts";
import type { Model } from "../model/model.ts";
import { applyTies, userBounds } from "../model/state.ts";

/** The values between which a fit keeps a parameter. */
export function limitsOf(model: Model, parameter: Parameter): [number, number] {
  const { name, min = -Infinity, max = Infinity, bounds = [min, max], transform } = parameter;
  const [low, high] = userBounds(model.state, name) ?? bounds,
    [least, most] = transform?.domain ?? [min, max];
  return [Math.max(low, min, least), Math.min(high, max, most)];
}

/** A model's data sets. Throws if it has none. */
export function setsOf({ definition: { sets } }: Model): readonly DataSet[] {
  if (!sets) throw new AstroError("The model has no data", "Give fit a file, or use against");
  return sets;
}

/** One comparison for each of a model's data sets. */
export function likelihoodsOf(model: Model): Likelihood[] {
  return setsOf(model).map((set) => new Likelihood(set));
}

/**
 * The objective is −2 ln (likelihood × normal priors), less a constant. It is the sum of the squares
 * of the first `squares` terms, and of twice the others: a penalty, and each ln σ that can change.
 */
export class Problem {
  readonly parameters: readonly Parameter[];
  readonly limits: readonly (readonly [number, number])[];
  /** The limits in the optimiser's coordinates. */
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** The number of data points. */
  readonly points: number;
  readonly squares: number;
  readonly length: number;
  readonly #normals: readonly { name: string; mean: number; sigma: number }[];
  readonly #hasFreeNoise: readonly boolean[];
  readonly #needsDerived: boolean;
  #scratch?: Float64Array;

  constructor(
    readonly model: Model,
    readonly free: readonly string[],
    /** The values of the parameters that are not free. */
    readonly base: Values = model.values,
    readonly sets: readonly Likelihood[] = likelihoodsOf(model),
  ) {
    const { priors, ties, constraints } = model.state;
    this.parameters = free.map((name) => model.parameter(name));
    this.limits = this.parameters.map((parameter) => limitsOf(model, parameter));
    const ends = this.limits.map((limits, k) => limits.map((value) => this.#forward(k, value)));
    this.lower = Float64Array.from(ends, (pair) => Math.min(...pair));
    this.upper = Float64Array.from(ends, (pair) => Math.max(...pair));
    this.#normals = Object.entries(priors).flatMap(([name, prior]) =>
      prior.type === "normal" && (free.includes(name) || name in ties || !(name in base))
        ? { name, ...prior }
        : []
    );
    // A profile holds some of the model's free parameters, and its costs must still compare.
    const varied = [...free, ...model.state.free ?? []];
    this.#hasFreeNoise = sets.map((set) =>
      !set.isCustom && set.noise.names.some((name) => varied.includes(name) || name in ties)
    );
    this.#needsDerived = Object.keys(constraints).length > 0 ||
      this.#normals.some(({ name }) => !(name in base));
    this.points = sum(sets.map((set) => set.length));
    this.squares = this.points + this.#normals.length;
    this.length = this.squares + 1 +
      sum(sets.map((set, k) => this.#hasFreeNoise[k] ? set.length : 0));
  }

  /** The optimiser's coordinates of some values, brought within the limits. */
  encode(values: Values): Float64Array {
    return Float64Array.from(
      this.free,
      (name, k) => this.#forward(k, clamp(values[name], ...this.limits[k])),
    );
  }

  /** The value of one free parameter at its coordinate. */
  valueAt(k: number, coordinate: number): number {
    const { transform } = this.parameters[k], [low, high] = this.limits[k];
    if (!transform) return coordinate;
    if (coordinate === transform.forward(high)) return high;
    return coordinate === transform.forward(low)
      ? low
      : clamp(transform.inverse(coordinate), low, high);
  }

  /** All values at the optimiser's coordinates; undefined if they are not physical. */
  decode(x: ArrayLike<number>): Values | undefined {
    const values = { ...this.base };
    for (let k = 0; k < x.length; k++) values[this.free[k]] = this.valueAt(k, x[k]);
    return this.complete(values);
  }

  /** Fills in the tied values; undefined if the whole is not physical. */
  complete(values: Record<string, number>): Values | undefined {
    const { definition, state } = this.model;
    try {
      applyTies(definition, state, values);
      for (const name in state.ties) {
        const [low, high] = userBounds(state, name) ?? [-Infinity, Infinity];
        if (values[name] < low || values[name] > high) return undefined;
      }
      definition.check?.(values);
      return values;
    } catch (error) {
      if (error instanceof AstroError) return undefined;
      throw error;
    }
  }

  /** Writes the terms; false if the model refuses the values. Without room for each ln σ, they are summed. */
  fill(values: Values | undefined, terms: Float64Array): boolean {
    if (!values) return false;
    const hasLogs = terms.length > this.squares + 1;
    let row = 0, logRow = this.squares + 1;
    try {
      const known = this.#needsDerived ? this.#withDerived(values) : values;
      let rest = this.#penalty(known);
      if (rest === Infinity) return false;
      for (const [k, set] of this.sets.entries()) {
        const own = set.whiten(values, terms.subarray(row, row += set.length));
        if (set.isCustom || (this.#hasFreeNoise[k] && !hasLogs)) rest += own;
        if (!hasLogs || !this.#hasFreeNoise[k]) continue;
        rest += set.noise.hiddenTerms?.(values).logDeterminant ?? 0;
        const pivots = set.noise.pivots(values);
        for (let j = 0; j < pivots.length; j++) terms[logRow++] = Math.log(pivots[j]) / 2;
      }
      for (const { name, mean, sigma } of this.#normals) {
        terms[row++] = (known[name] - mean) / sigma;
      }
      terms[row] = rest / 2;
      return true;
    } catch (error) {
      if (error instanceof AstroError) return false;
      throw error;
    }
  }

  /** The objective that some terms add up to; infinite if it is no number. */
  total(terms: Float64Array): number {
    const squared = terms.subarray(0, this.squares);
    const total = dot(squared, squared) + 2 * sum(terms.subarray(this.squares));
    return Number.isFinite(total) ? total : Infinity;
  }

  /** The objective; infinite where the values are not allowed. */
  cost(values: Values | undefined): number {
    const terms = this.#scratch ??= new Float64Array(this.squares + 1);
    return this.fill(values, terms) ? this.total(terms) : Infinity;
  }

  /** The objective with every ln det in it, by the quickest way. A sampler needs no terms. */
  deviance(values: Values): number {
    const scratch = this.#scratch ??= new Float64Array(this.squares + 1);
    try {
      const known = this.#needsDerived ? this.#withDerived(values) : values;
      let total = this.#penalty(known);
      if (total === Infinity) return total;
      for (const set of this.sets) total += set.deviance(values, scratch);
      for (const { name, mean, sigma } of this.#normals) {
        total += ((known[name] - mean) / sigma) ** 2;
      }
      return Number.isFinite(total) ? total : Infinity;
    } catch (error) {
      if (error instanceof AstroError) return Infinity;
      throw error;
    }
  }

  /** The part of −2 ln L that the objective leaves out, as no free parameter changes it. */
  omittedDeviance(values: Values): number {
    return sum(this.sets.map((set, k) => {
      const isCounted = set.isCustom || this.#hasFreeNoise[k];
      return set.constant + (isCounted ? 0 : set.whiten(values, new Float64Array(set.length)));
    }));
  }

  /** The name of a constraint that the values break, if there is one. */
  brokenConstraint(values: Values): string | undefined {
    const known = this.#withDerived(values);
    return Object.entries(this.model.state.constraints).find(([, rule]) =>
      rule.compute(known) === false
    )?.[0];
  }

  #forward(k: number, value: number): number {
    return this.parameters[k].transform?.forward(value) ?? value;
  }

  #withDerived(values: Values): Values {
    const derived = Object.entries(this.model.definition.derive?.(values) ?? {});
    return { ...Object.fromEntries(derived.map(([name, { value }]) => [name, value])), ...values };
  }

  #penalty(known: Values): number {
    const { constraints } = this.model.state;
    let penalty = 0;
    for (const name in constraints) {
      const result = constraints[name].compute(known);
      penalty += result === true ? 0 : result === false ? Infinity : Number(result);
    }
    return penalty;
  }
}
