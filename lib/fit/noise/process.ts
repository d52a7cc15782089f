// White noise plus a Gaussian process.
import { differences, median } from "../../numeric/statistics.ts";
import { openingOf, scatterOf, spreadOf } from "../data/scales.ts";
import type { Parameter, Values } from "../model/definition.ts";
import { logUniform } from "../model/transforms.ts";
import { type Factor, type Kernel, type Measured, type Noise, Watched } from "./noise.ts";
import { ProcessFactor } from "./oscillator.ts";

/** A process's size, and its time scale, which lies between half a step and ten spans of the data. */
export function processParameters({ curve, data }: Measured, timeScale: string): Parameter[] {
  const span = data.x.at(-1)! - data.x[0] || 1, scatter = scatterOf(data);
  const cadence = median(differences(openingOf(data.x))) || span / 1000;
  return [{
    name: "gp_sigma",
    summary: "Standard deviation of the process",
    unit: data.yQuantity.unit,
    ...logUniform(scatter, 1e-3 * scatter, 1e3 * spreadOf(data)),
  }, {
    name: "gp_rho",
    summary: timeScale,
    unit: curve.x.unit,
    ...logUniform(Math.sqrt(cadence * span), cadence / 2, 10 * span),
  }];
}

/** The factor of a kernel that is one oscillator. */
function oscillatorFactor(kernel: Kernel, factor: ProcessFactor): Factor {
  return {
    pivots: factor.pivots,
    get logDeterminant(): number {
      return factor.logDeterminant;
    },
    update: (own, variances) => void factor.update(kernel.oscillator(own), variances),
    whiten: (residuals) => factor.whiten(residuals),
    whitenTransposed: (terms) => factor.whitenTransposed(terms),
  };
}

/** Noise with a correlated part. It keeps its factor while its parameters stay. */
export class ProcessNoise implements Noise {
  readonly isWhite = false;
  readonly names: readonly string[];
  readonly #watched: Watched;
  readonly #factor: Factor;

  /** The process starts afresh at each of the rows in `breaks`. */
  constructor(
    x: Float64Array,
    private readonly white: Noise,
    kernel: Kernel,
    kernelNames: readonly string[],
    breaks: readonly number[] = [],
  ) {
    this.names = [...kernelNames, ...white.names];
    this.#watched = new Watched(this.names);
    this.#factor = kernel.factor?.(x, breaks) ??
      oscillatorFactor(kernel, new ProcessFactor(x, breaks));
  }

  whiten(residuals: Float64Array, values: Values): number {
    const factor = this.#factorAt(values);
    factor.whiten(residuals);
    return factor.logDeterminant;
  }

  pivots(values: Values): Float64Array {
    return this.#factorAt(values).pivots;
  }

  variances(values: Values): Float64Array {
    return this.white.variances(values);
  }

  correlatedPart(residuals: Float64Array, values: Values): Float64Array {
    const variances = this.variances(values),
      factor = this.#factorAt(values),
      solved = residuals.slice();
    factor.whiten(solved);
    factor.whitenTransposed(solved);
    return solved.map((z, k) => residuals[k] - variances[k] * z);
  }

  #factorAt(values: Values): Factor {
    if (this.#watched.changes(values)) {
      this.#factor.update(this.#watched.own, this.variances(values));
    }
    return this.#factor;
  }
}
