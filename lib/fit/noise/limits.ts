// Upper and lower limits. The likelihood of one is the chance that a measurement of the curve, with
// its noise, falls on the stated side (Sawicki 2012, PASP 124, 1208).
import { indicesWhere, interpolateLinear, take } from "../../numeric/arrays.ts";
import { logNormalCdf } from "../../numeric/normal.ts";
import type { Observations, Values } from "../model/definition.ts";
import type { Noise } from "./noise.ts";

/** The rows that are measurements. */
export function measuredRows({ x, limits }: Observations): Uint32Array {
  return indicesWhere(x.length, (row) => !limits?.[row]);
}

/**
 * The noise of data that hold limits. Any process or local trend follows the measurements alone, and
 * is interpolated to the limits, so that each of those is independent of the rest.
 */
export class NoiseWithLimits implements Noise {
  readonly names: readonly string[];
  readonly isWhite: boolean;
  readonly hiddenTerms: Noise["hiddenTerms"];
  readonly #measured: Uint32Array;
  readonly #limited: Uint32Array;

  /** `inner` is the noise of the measured rows, and `white` the white noise of all. */
  constructor(
    private readonly data: Observations,
    private readonly inner: Noise,
    private readonly white: Noise,
  ) {
    this.names = inner.names;
    this.isWhite = inner.isWhite;
    this.hiddenTerms = inner.hiddenTerms?.bind(inner);
    this.#measured = measuredRows(data);
    this.#limited = indicesWhere(data.x.length, (row) => data.limits![row] !== 0);
  }

  /** The square of a limit's term is −2 ln of its chance: 0 if it is well kept, and χ² if far broken. */
  whiten(residuals: Float64Array, values: Values): number {
    const correlated = this.correlatedPart(residuals, values), variances = this.variances(values);
    for (const row of this.#limited) {
      const side = this.data.limits![row], residual = residuals[row] - (correlated?.[row] ?? 0);
      const room = -side * residual / Math.sqrt(variances[row]);
      residuals[row] = side * Math.sqrt(-2 * logNormalCdf(room));
    }
    const terms = take(residuals, this.#measured),
      logDeterminant = this.inner.whiten(terms, values);
    this.#measured.forEach((row, k) => residuals[row] = terms[k]);
    return logDeterminant;
  }

  /** A chance has no unit, so a limit adds nothing to the determinant. */
  pivots(values: Values): Float64Array {
    const own = this.inner.pivots(values), all = new Float64Array(this.data.x.length).fill(1);
    this.#measured.forEach((row, k) => all[row] = own[k]);
    return all;
  }

  variances(values: Values): Float64Array {
    return this.white.variances(values);
  }

  correlatedPart(residuals: Float64Array, values: Values): Float64Array | undefined {
    if (this.isWhite) return undefined;
    const own = this.inner.correlatedPart(take(residuals, this.#measured), values)!;
    const { x } = this.data, places = take(x, this.#measured), all = new Float64Array(x.length);
    this.#measured.forEach((row, k) => all[row] = own[k]);
    for (const row of this.#limited) all[row] = interpolateLinear(places, own, x[row]);
    return all;
  }
}
