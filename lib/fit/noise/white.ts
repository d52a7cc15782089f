// Independent errors.
import { sumOfLogs } from "../../numeric/statistics.ts";
import type { Values } from "../model/definition.ts";
import { type Measured, type Noise, Watched, type WhiteRule } from "./noise.ts";

/** The errors as the data state them. Counts without errors have Poisson's. */
export const STATED_ERRORS: WhiteRule = {
  names: [],
  parameters: () => [],
  variances({ data: { error, y } }, _, into) {
    for (let k = 0; k < into.length; k++) into[k] = error ? error[k] * error[k] : Math.max(1, y[k]);
  },
};

/** Noise whose covariance is diagonal. */
export class WhiteNoise implements Noise {
  readonly isWhite = true;
  readonly #watched: Watched;
  readonly #variances: Float64Array;
  #weights?: Float64Array;
  /** Undefined until the weights are made for the present variances. */
  #logDeterminant?: number;

  constructor(
    private readonly measured: Measured,
    private readonly rule: WhiteRule,
    readonly names: readonly string[],
  ) {
    this.#watched = new Watched(names);
    this.#variances = new Float64Array(measured.data.x.length);
  }

  variances(values: Values): Float64Array {
    if (this.#watched.changes(values)) {
      this.rule.variances(this.measured, this.#watched.own, this.#variances);
      this.#logDeterminant = undefined;
    }
    return this.#variances;
  }

  pivots(values: Values): Float64Array {
    return this.variances(values);
  }

  whiten(residuals: Float64Array, values: Values): number {
    const variances = this.variances(values);
    const weights = this.#weights ??= new Float64Array(variances.length);
    if (this.#logDeterminant === undefined) {
      for (let k = 0; k < weights.length; k++) weights[k] = 1 / Math.sqrt(variances[k]);
      this.#logDeterminant = sumOfLogs(variances);
    }
    for (let k = 0; k < weights.length; k++) residuals[k] *= weights[k];
    return this.#logDeterminant;
  }

  /** One pass, with no roots. The product of the variances is emptied before it leaves a double's range. */
  deviance(y: Float64Array, factor: number, curve: Float64Array, values: Values): number {
    const variances = this.variances(values);
    let total = 0, product = 1;
    for (let k = 0; k < y.length; k++) {
      const residual = y[k] - factor * curve[k], variance = variances[k];
      total += residual * residual / variance;
      product *= variance;
      if (product > 1e-150 && product < 1e150) continue;
      total += Math.log(product);
      product = 1;
    }
    return total + Math.log(product);
  }

  correlatedPart(): undefined {
    return undefined;
  }
}
