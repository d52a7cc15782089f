// What a likelihood needs of a noise model, and the two kinds of part that one is made of.
import type { ModelDefinition, Observations, Parameter, Values } from "../model/definition.ts";
import type { Oscillator } from "./oscillator.ts";

/** The covariance K of one data set's errors. `values` are those of the whole model. */
export interface Noise {
  /** The whole model's names of its parameters. */
  readonly names: readonly string[];
  /** Whether each point's error is independent of the others'. */
  readonly isWhite: boolean;
  /** Turns residuals into terms whose squares sum to χ², in place, and returns ln det K. */
  whiten(residuals: Float64Array, values: Values): number;
  /** Each point's variance, given the points before it. Their product is det K. Read only. */
  pivots(values: Values): Float64Array;
  /** The variance of each point's white noise. Read only. */
  variances(values: Values): Float64Array;
  /** The linear terms that it integrates out, if any, and their part of ln det K. */
  hiddenTerms?(values: Values): { count: number; logDeterminant: number };
  /** The likeliest correlated part of the residuals; undefined if the noise is white. */
  correlatedPart(residuals: Float64Array, values: Values): Float64Array | undefined;
}

/** The curve and the data that a noise model serves. */
export interface Measured {
  readonly curve: ModelDefinition;
  readonly data: Observations;
}

/** A rule for the variance of each point. `own` holds its parameters' values, in their order. */
export interface WhiteRule {
  readonly names: readonly string[];
  parameters(measured: Measured): Parameter[];
  variances(measured: Measured, own: readonly number[], into: Float64Array): void;
}

/** The kernel of a Gaussian process. `own` holds its parameters' values, in their order. */
export interface Kernel {
  readonly names: readonly string[];
  parameters(measured: Measured): Parameter[];
  oscillator(own: readonly number[]): Oscillator;
}

/** Remembers the values that some work was done for, so that it is redone only when they change. */
export class Watched {
  readonly own: number[];

  constructor(private readonly names: readonly string[]) {
    this.own = names.map(() => NaN);
  }

  #isFresh = true;

  /** Takes in new values, and tells whether they differ from the last. */
  changes(values: Values): boolean {
    let hasChanged = this.#isFresh;
    this.#isFresh = false;
    for (let k = 0; k < this.own.length; k++) {
      const value = values[this.names[k]];
      if (value !== this.own[k]) hasChanged = true;
      this.own[k] = value;
    }
    return hasChanged;
  }
}
