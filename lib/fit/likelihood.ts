// Compares one data set with its curve.
import { cholesky, choleskySolve, dot, gramMatrix } from "../numeric/matrix.ts";
import { sum } from "../numeric/statistics.ts";
import { addTrends, type Trend, trendsOf, trendsOnRows } from "./data/baseline.ts";
import type { DataSet, Values } from "./model/definition.ts";
import { onRows, windowEdges } from "./data/rows.ts";
import { noiseOf } from "./noise/models.ts";
import type { Noise } from "./noise/noise.ts";
import { deviance, huber, HUBER_NORM, saturatedDeviance } from "./noise/objectives.ts";

interface Remembered {
  readonly values: Values;
  readonly curve: Float64Array;
}

/** The residuals of one data set. It remembers curves, so that its own parameters cost no model. */
export class Likelihood {
  readonly length: number;
  readonly noise: Noise;
  readonly #trends: readonly Trend[];
  /** The edges of the windows, if each has a trend of its own. */
  readonly #windows?: readonly number[];
  #pinned?: Remembered;
  #last?: Remembered;

  constructor(readonly set: DataSet, trends?: readonly Trend[]) {
    this.length = set.data.x.length;
    this.noise = noiseOf(set);
    if (set.local !== undefined) this.#windows = windowEdges(set.data.x, set.window);
    this.#trends = trends ?? trendsOf(set);
  }

  /** The same comparison at some of the points. The trends keep the centres of all. */
  onRows(rows: Uint32Array): Likelihood {
    const data = onRows({ ...this.set.data, regressors: new Map() }, rows);
    return new Likelihood({ ...this.set, data }, trendsOnRows(this.#trends, rows));
  }

  /** Whether the objective is the caller's own, and so no sum of squares. */
  get isCustom(): boolean {
    return typeof (this.set.objective ?? "") !== "string";
  }

  /** The model's curve at the data, without the baseline. */
  curve(all: Values): Float64Array {
    const { curve: definition, data } = this.set, values = this.set.localize(all);
    const isSame = (known?: Remembered): boolean =>
      known !== undefined &&
      definition.parameters.every(({ name }) => known.values[name] === values[name]);
    if (isSame(this.#pinned)) return (this.#last = this.#pinned!).curve;
    if (!isSame(this.#last)) this.#last = { values, curve: definition.evaluate(data.x, values) };
    return this.#last!.curve;
  }

  /** Keeps the latest curve while others are tried. */
  pin(): void {
    this.#pinned = this.#last;
  }

  /** The baseline at the data: a factor of a relative curve, and else a term. */
  baseline(values: Values, into: Float64Array = new Float64Array(this.length)): Float64Array {
    into.fill(this.set.curve.relative ? values[this.set.names.scale] : 0);
    if (this.#windows && this.set.curve.relative) this.#levelWindows(values, into);
    addTrends(into, this.#trends, values);
    return into;
  }

  /** The curve with its baseline. */
  prediction(values: Values, into: Float64Array = new Float64Array(this.length)): Float64Array {
    const curve = this.curve(values);
    this.baseline(values, into);
    if (this.set.curve.relative) { for (let k = 0; k < into.length; k++) into[k] *= curve[k]; }
    else for (let k = 0; k < into.length; k++) into[k] += curve[k];
    return into;
  }

  /** Measurement minus prediction. */
  residuals(values: Values, into: Float64Array = new Float64Array(this.length)): Float64Array {
    const { data: { y }, curve: { relative }, names } = this.set;
    if (this.#trends.length === 0 && !this.#windows) {
      return subtractScaled(y, relative ? values[names.scale] : 1, this.curve(values), into);
    }
    return subtractScaled(y, 1, this.prediction(values, into), into);
  }

  /** The variance of each point's white noise. */
  variances(values: Values): Float64Array {
    return this.noise.variances(values).slice();
  }

  /** The correlated part of the residuals, if the noise has one. */
  process(values: Values): Float64Array | undefined {
    return this.noise.correlatedPart(this.residuals(values), values);
  }

  /**
   * Writes terms whose squares sum to χ² or its like, and returns the part of −2 ln L that the values
   * can change besides: ln det of the noise, or the caller's own objective.
   */
  whiten(values: Values, terms: Float64Array): number {
    const { objective, data: { y } } = this.set;
    if (this.isCustom) return this.#custom(values, terms);
    if (objective === "cash") {
      this.prediction(values, terms);
      for (let k = 0; k < y.length; k++) terms[k] = deviance(y[k], terms[k]);
      return 0;
    }
    const logDeterminant = this.noise.whiten(this.residuals(values, terms), values);
    if (objective === "robust") { for (let k = 0; k < y.length; k++) terms[k] = huber(terms[k]); }
    return logDeterminant;
  }

  /** The sum of the squares of `whiten`'s terms and of what it returns. `scratch` has room for the terms. */
  deviance(values: Values, scratch: Float64Array): number {
    const { noise, set: { objective = "chi2", data: { y }, curve: { relative }, names } } = this;
    if (objective !== "chi2" || !noise.deviance) {
      const terms = scratch.subarray(0, this.length), rest = this.whiten(values, terms);
      return rest + dot(terms, terms);
    }
    return this.#trends.length > 0
      ? noise.deviance(y, 1, this.prediction(values, scratch.subarray(0, this.length)), values)
      : noise.deviance(y, relative ? values[names.scale] : 1, this.curve(values), values);
  }

  /** The part of −2 ln L that no value changes. An objective of the caller's own is taken as whole. */
  get constant(): number {
    const { objective, data: { y, limits } } = this.set;
    if (this.isCustom) return 0;
    if (objective === "cash") return sum(y.map(saturatedDeviance));
    const measured = this.length - (limits?.filter(Boolean).length ?? 0);
    return measured * Math.log(2 * Math.PI * (objective === "robust" ? HUBER_NORM ** 2 : 1));
  }

  /** The normalised ln L, with any local trends at their best. */
  logLikelihood(values: Values): number {
    const terms = new Float64Array(this.length), rest = this.whiten(values, terms);
    const hidden = this.noise.hiddenTerms?.(values).logDeterminant ?? 0;
    return -(dot(terms, terms) + rest - hidden + this.constant) / 2;
  }

  /** The best values of the free baseline parameters, which are linear, for the curve at `values`. */
  bestBaseline(values: Values, free: readonly string[]): Values {
    const { curve: { relative }, names, data: { limits } } = this.set;
    const terms = [...relative ? [{ name: names.scale, centered: undefined }] : [], ...this.#trends]
      .filter(({ name }) => free.includes(name));
    if (terms.length === 0) return {};
    const curve = this.curve(values),
      residuals = this.residuals(values),
      weights = this.variances(values);
    for (let k = 0; k < weights.length; k++) {
      weights[k] = limits?.[k] ? 0 : 1 / Math.sqrt(weights[k]);
      residuals[k] *= weights[k];
    }
    const basis = terms.map(({ centered }) => {
      const column = weights.slice();
      for (let k = 0; k < column.length; k++) {
        column[k] *= (centered ? centered[k] : 1) * (relative ? curve[k] : 1);
      }
      return column;
    });
    const factor = cholesky(
      gramMatrix(basis).map((g, k) => k % (terms.length + 1) ? g : g * (1 + 1e-9)),
      terms.length,
    );
    const steps = factor && choleskySolve(factor, basis.map((column) => dot(column, residuals)));
    if (!steps?.every(Number.isFinite)) return {};
    return Object.fromEntries(terms.map(({ name }, j) => [name, values[name] + steps[j]]));
  }

  /** Writes each window's own flux level, so that a depth is relative to the light around it. */
  #levelWindows(values: Values, into: Float64Array): void {
    const edges = this.#windows!, curve = this.curve(values), { y } = this.set.data;
    for (let w = 1; w < edges.length; w++) {
      const from = edges[w - 1], to = edges[w];
      into.fill(sum(y.subarray(from, to)) / sum(curve.subarray(from, to)), from, to);
    }
  }

  #custom(values: Values, terms: Float64Array): number {
    const { objective, data: { x, y } } = this.set, model = this.prediction(values);
    const error = this.variances(values).map(Math.sqrt);
    terms.fill(0);
    if (typeof objective === "function") return objective(y, model, error);
    const result = (objective as Exclude<typeof objective, string | undefined>).compute({
      x,
      y,
      model,
      error,
    });
    return result instanceof Float64Array ? sum(result) : Number(result);
  }
}

function subtractScaled(
  y: Float64Array,
  factor: number,
  curve: Float64Array,
  into: Float64Array,
): Float64Array {
  for (let k = 0; k < into.length; k++) into[k] = y[k] - factor * curve[k];
  return into;
}
