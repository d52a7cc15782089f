// Compares one data set with its curve.
import { take } from "../numeric/arrays.ts";
import { cholesky, choleskySolve, dot, gramMatrix } from "../numeric/matrix.ts";
import { mean, sum } from "../numeric/statistics.ts";
import type { DataSet, Values } from "./model/definition.ts";
import { slopeName } from "./data/nuisance.ts";
import { factorProcess, matern32, type Oscillator, processMean } from "./noise/oscillator.ts";

/** Huber's threshold in standard deviations, which keeps 95% of the efficiency on Gaussian noise. */
const HUBER = 1.345;

const NOISE_PARAMETERS = ["noise", "jitter", "gp_sigma", "gp_rho", "gp_Q"];

interface Trend {
  readonly name: string;
  readonly centered: Float64Array;
}

interface Remembered {
  readonly values: Values;
  readonly curve: Float64Array;
}

/** The residuals of one data set. It remembers curves, so that its own parameters cost no model. */
export class Likelihood {
  readonly length: number;
  /** The whole model's names of the parameters that change the errors. */
  readonly noiseNames: readonly string[];
  readonly #trends: readonly Trend[];
  #weights?: Float64Array;
  #variances?: Float64Array;
  #pinned?: Remembered;
  #last?: Remembered;

  constructor(readonly set: DataSet, trends?: readonly Trend[]) {
    this.length = set.data.x.length;
    this.noiseNames = NOISE_PARAMETERS.flatMap((name) => set.names[name] ?? []);
    this.#trends = trends ?? [...set.data.regressors].map(([name, cells]) => {
      const center = mean(cells);
      return { name: set.names[slopeName(name)], centered: cells.map((cell) => cell - center) };
    });
  }

  /** The same comparison at some of the points. The trends keep the centres of all. */
  onRows(rows: Uint32Array): Likelihood {
    const { data } = this.set, { x, y, error } = data;
    const some = { x: take(x, rows), y: take(y, rows), error: error && take(error, rows) };
    return new Likelihood(
      { ...this.set, data: { ...data, ...some, regressors: new Map() } },
      this.#trends.map(({ name, centered }) => ({ name, centered: take(centered, rows) })),
    );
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
    for (const { name, centered } of this.#trends) {
      const slope = values[name];
      for (let k = 0; k < into.length; k++) into[k] += slope * centered[k];
    }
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
  residuals(values: Values, into?: Float64Array): Float64Array {
    const residuals = this.prediction(values, into), { y } = this.set.data;
    for (let k = 0; k < y.length; k++) residuals[k] = y[k] - residuals[k];
    return residuals;
  }

  /** The variance of each point's white noise. */
  variances(values: Values, into: Float64Array = new Float64Array(this.length)): Float64Array {
    const { names, data: { error, y } } = this.set;
    if (names.noise) return into.fill(values[names.noise] ** 2);
    const extra = names.jitter ? values[names.jitter] ** 2 : 0;
    const { isLog } = this.set.curve.y;
    for (let k = 0; k < into.length; k++) {
      into[k] = (error ? error[k] * error[k] : Math.max(1, y[k])) +
        (isLog ? extra * y[k] * y[k] : extra);
    }
    return into;
  }

  /** The Gaussian process at the data, if there is one. */
  process(values: Values): Float64Array | undefined {
    const kernel = this.#kernel(values);
    return kernel &&
      processMean(kernel, this.set.data.x, this.variances(values), this.residuals(values));
  }

  /**
   * Writes terms whose squares sum to χ² or its like, and returns the rest of −2 ln L: the caller's
   * own objective, or with `isNormalized` Σ ln σ², which goes instead into `logs` as ln σ if given.
   */
  whiten(values: Values, terms: Float64Array, isNormalized: boolean, logs?: Float64Array): number {
    const { objective, data: { x, y }, names, curve } = this.set;
    if (this.isCustom) return this.#custom(values, terms);
    if (objective === "cash") {
      this.prediction(values, terms);
      for (let k = 0; k < y.length; k++) terms[k] = deviance(y[k], terms[k]);
      return 0;
    }
    let rest = 0;
    if (this.noiseNames.length > 0) {
      const variances = this.variances(values, this.#variances ??= new Float64Array(this.length));
      const kernel = this.#kernel(values);
      this.residuals(values, terms);
      if (kernel) factorProcess(kernel, x, variances, terms);
      for (let k = 0; k < y.length; k++) terms[k] /= Math.sqrt(variances[k]);
      if (logs) { for (let k = 0; k < y.length; k++) logs[k] = Math.log(variances[k]) / 2; }
      else if (isNormalized) rest = sumOfLogs(variances);
    } else {
      const weights = this.#weights ??= inverses(this.set.data.error!);
      const isPlain = this.#trends.length === 0,
        factor = isPlain && curve.relative ? values[names.scale] : 1;
      weigh(
        terms,
        y,
        isPlain ? this.curve(values) : this.prediction(values, terms),
        factor,
        weights,
      );
    }
    if (objective === "robust") { for (let k = 0; k < y.length; k++) terms[k] = huber(terms[k]); }
    return rest;
  }

  /** The best values of the free baseline parameters, which are linear, for the curve at `values`. */
  bestBaseline(values: Values, free: readonly string[]): Values {
    const { curve: { relative }, names } = this.set;
    const terms = [...relative ? [{ name: names.scale, centered: undefined }] : [], ...this.#trends]
      .filter(({ name }) => free.includes(name));
    if (terms.length === 0) return {};
    const curve = this.curve(values),
      residuals = this.residuals(values),
      weights = this.variances(values);
    for (let k = 0; k < weights.length; k++) residuals[k] *= weights[k] = 1 / Math.sqrt(weights[k]);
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

  #kernel(values: Values): Oscillator | undefined {
    const { gp, names } = this.set;
    if (!gp) return undefined;
    const sigma = values[names.gp_sigma], rho = values[names.gp_rho];
    return gp === "matern32"
      ? matern32(sigma, rho)
      : { sigma, omega: 2 * Math.PI / rho, quality: values[names.gp_Q] };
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

function inverses(values: Float64Array): Float64Array {
  const inverted = new Float64Array(values.length);
  for (let k = 0; k < values.length; k++) inverted[k] = 1 / values[k];
  return inverted;
}

function weigh(
  into: Float64Array,
  y: Float64Array,
  curve: Float64Array,
  factor: number,
  weights: Float64Array,
): void {
  for (let k = 0; k < into.length; k++) into[k] = (y[k] - factor * curve[k]) * weights[k];
}

/** The signed root of a count's Poisson deviance. Their squares sum to Cash's statistic and a constant. */
function deviance(count: number, expected: number): number {
  if (count === 0) return -Math.sqrt(2 * expected);
  const excess = expected / count - 1;
  return -Math.sign(excess) * Math.sqrt(2 * count * (excess - Math.log1p(excess)));
}

/** The signed root of twice Huber's loss. */
function huber(z: number): number {
  return Math.abs(z) <= HUBER ? z : Math.sign(z) * Math.sqrt(HUBER * (2 * Math.abs(z) - HUBER));
}

/** Σ ln v, with a logarithm only whenever the running product nears the ends of the range. */
function sumOfLogs(values: Float64Array): number {
  let total = 0, product = 1;
  for (let k = 0; k < values.length; k++) {
    product *= values[k];
    if (product > 1e-150 && product < 1e150) continue;
    total += Math.log(product);
    product = 1;
  }
  return total + Math.log(product);
}
