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
  /** χ² + ln det K of y − factor × curve, if there is a quicker way to that than to whiten. */
  deviance?(y: Float64Array, factor: number, curve: Float64Array, values: Values): number;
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
  /** The oscillator that it is, or else the one that is most like it. */
  oscillator(own: readonly number[]): Oscillator;
  /** If it is no single oscillator: its factor at ascending places, afresh at each row in `breaks`. */
  factor?(x: Float64Array, breaks: readonly number[]): Factor;
}

/** K = L D Lᵀ, where K is a kernel at some places, plus a diagonal. */
export interface Factor {
  /** D. */
  readonly pivots: Float64Array;
  readonly logDeterminant: number;
  /** Factors the matrix for the kernel's values `own`. */
  update(own: readonly number[], variances: Float64Array): void;
  /** Turns r into D^−½ L⁻¹ r, in place. */
  whiten(residuals: Float64Array): void;
  /** Turns whitened terms z into L⁻ᵀ D^−½ z, in place. */
  whitenTransposed(terms: Float64Array): void;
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
