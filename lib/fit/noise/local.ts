// A polynomial in each window of the data, integrated out. That is the same as noise with an unlimited
// variance along each of its terms, so hundreds of windows add no parameter to a fit.
import { dot } from "../../numeric/matrix.ts";
import type { Values } from "../model/definition.ts";
import { type Noise, Watched } from "./noise.ts";

/** A term that keeps less of its squared length than this, beside the others, adds nothing. */
const DEPENDENT = 1e-10;

/** Powers of x, which runs from −1 to 1 in each window. */
function powersOf(x: Float64Array, edges: readonly number[], degree: number): Float64Array[] {
  const scaled = new Float64Array(x.length);
  for (let w = 1; w < edges.length; w++) {
    const first = x[edges[w - 1]], half = (x[edges[w] - 1] - first) / 2 || 1;
    for (let k = edges[w - 1]; k < edges[w]; k++) scaled[k] = (x[k] - first) / half - 1;
  }
  const powers = [new Float64Array(x.length).fill(1)];
  while (powers.length <= degree) powers.push(powers.at(-1)!.map((cell, k) => cell * scaled[k]));
  return powers;
}

/** Takes from the rows `from` to `to` of a vector their part along a unit vector, and returns its size. */
function projectOut(vector: Float64Array, unit: Float64Array, from: number, to: number): number {
  let share = 0;
  for (let k = from; k < to; k++) share += vector[k] * unit[k];
  for (let k = from; k < to; k++) vector[k] -= share * unit[k];
  return share;
}

/** Another noise, whose windows are independent, with a free polynomial in each. */
export class LocalTrends implements Noise {
  readonly isWhite = false;
  readonly names: readonly string[];
  readonly #powers: readonly Float64Array[];
  /** The powers whitened, and orthonormal in each window. */
  readonly #units: readonly Float64Array[];
  readonly #watched: Watched;
  #terms = 0;
  #logDeterminant = 0;

  /** `edges` holds the first row of each window, and then the number of rows. */
  constructor(
    x: Float64Array,
    private readonly inner: Noise,
    private readonly edges: readonly number[],
    degree: number,
  ) {
    this.names = inner.names;
    this.#watched = new Watched(inner.names);
    this.#powers = powersOf(x, edges, degree);
    this.#units = this.#powers.map((power) => power.slice());
  }

  whiten(residuals: Float64Array, values: Values): number {
    this.#prepare(values);
    const logDeterminant = this.inner.whiten(residuals, values), { edges } = this;
    for (const unit of this.#units) {
      for (let w = 1; w < edges.length; w++) projectOut(residuals, unit, edges[w - 1], edges[w]);
    }
    return logDeterminant + this.#logDeterminant;
  }

  hiddenTerms(values: Values): { count: number; logDeterminant: number } {
    this.#prepare(values);
    return { count: this.#terms, logDeterminant: this.#logDeterminant };
  }

  pivots(values: Values): Float64Array {
    return this.inner.pivots(values);
  }

  variances(values: Values): Float64Array {
    return this.inner.variances(values);
  }

  correlatedPart(residuals: Float64Array, values: Values): Float64Array {
    const shapes = this.#powers.map((power) => power.slice()), { edges } = this;
    this.#orthonormalize(values, shapes);
    const whitened = residuals.slice(), trend = new Float64Array(residuals.length);
    this.inner.whiten(whitened, values);
    this.#units.forEach((unit, j) => {
      for (let w = 1; w < edges.length; w++) {
        const size = projectOut(whitened, unit, edges[w - 1], edges[w]);
        for (let k = edges[w - 1]; k < edges[w]; k++) trend[k] += size * shapes[j][k];
      }
    });
    const rest = this.inner.correlatedPart(residuals.map((r, k) => r - trend[k]), values);
    return rest ? trend.map((level, k) => level + rest[k]) : trend;
  }

  #prepare(values: Values): void {
    if (this.#watched.changes(values)) this.#orthonormalize(values);
  }

  /** Gram-Schmidt in each window. Any `shapes` go through the same combinations, unwhitened. */
  #orthonormalize(values: Values, shapes?: Float64Array[]): void {
    const { edges } = this, units = this.#units;
    this.#watched.changes(values);
    this.#terms = this.#logDeterminant = 0;
    units.forEach((unit, j) => {
      unit.set(this.#powers[j]);
      this.inner.whiten(unit, values);
      for (let w = 1; w < edges.length; w++) {
        const from = edges[w - 1], to = edges[w], own = unit.subarray(from, to);
        const whole = dot(own, own);
        for (let i = 0; i < j; i++) {
          const share = projectOut(unit, units[i], from, to);
          if (shapes) { for (let k = from; k < to; k++) shapes[j][k] -= share * shapes[i][k]; }
        }
        const left = dot(own, own), factor = left > DEPENDENT * whole ? 1 / Math.sqrt(left) : 0;
        for (let k = from; k < to; k++) unit[k] *= factor;
        if (shapes) { for (let k = from; k < to; k++) shapes[j][k] *= factor; }
        if (factor === 0) continue;
        this.#terms++;
        this.#logDeterminant += Math.log(left);
      }
    });
  }
}
