// The likelihood of a noise model with the curve and baseline integrated out (restricted maximum
// likelihood; Patterson & Thompson 1971). The plain maximum takes the noise that a fit has absorbed
// for absent, and so gives errors that are too small, above all where the noise is correlated.
import { dot } from "../../numeric/matrix.ts";
import { minimizeRoughly } from "../../numeric/simplex.ts";
import type { Likelihood } from "../likelihood.ts";
import type { Values } from "../model/definition.ts";
import type { Noise } from "../noise/noise.ts";
import { scaleOf } from "./linearize.ts";
import { Problem } from "./problem.ts";

/** A column that keeps less of its squared length than this, beside the others, adds nothing. */
const DEPENDENT = 1e-9;
/** Derivatives step by this fraction of a parameter's scale. */
const STEP = 1e-5;
/** A change in −2 ln L that moves no error by more than about 1%. */
const TOLERANCE = 0.02;

/** Takes from a vector its parts along some orthonormal ones, in place. */
export function removeParts(vector: Float64Array, units: readonly Float64Array[]): void {
  for (const unit of units) {
    const share = dot(vector, unit);
    for (let k = 0; k < vector.length; k++) vector[k] -= share * unit[k];
  }
}

/** Gram-Schmidt, in place. Gives the independent vectors, and ln det of their former Gram matrix. */
export function orthonormalize(
  vectors: readonly Float64Array[],
): { units: Float64Array[]; logDeterminant: number } {
  const units: Float64Array[] = [];
  let logDeterminant = 0;
  for (const vector of vectors) {
    const whole = dot(vector, vector);
    removeParts(vector, units);
    const left = dot(vector, vector), factor = 1 / Math.sqrt(left);
    if (!(left > DEPENDENT * whole)) continue;
    for (let k = 0; k < vector.length; k++) vector[k] *= factor;
    units.push(vector);
    logDeterminant += Math.log(left);
  }
  return { units, logDeterminant };
}

/** The best linear fit under one noise. */
export interface LinearFit {
  readonly chi2: number;
  /** ln det of the noise alone. */
  readonly logNoise: number;
  /** ln det of the Fisher matrix of the linear terms. */
  readonly logFisher: number;
  /** The number of those, with the noise's hidden ones. */
  readonly terms: number;
  /** The whitened residuals and orthonormal columns, until the next fit. */
  readonly left: Float64Array;
  readonly units: readonly Float64Array[];
}

/** Residuals, and the columns whose sum may take from them. */
export class LinearModel {
  readonly #columns: readonly Float64Array[];
  readonly #work: readonly Float64Array[];
  readonly #left: Float64Array;

  constructor(readonly residuals: Float64Array, columns: readonly Float64Array[]) {
    this.#columns = orthonormalize(columns.map((column) => column.slice())).units;
    this.#work = this.#columns.map((column) => column.slice());
    this.#left = residuals.slice();
  }

  /** Generalised least squares. */
  fit(noise: Noise, values: Values): LinearFit {
    const left = this.#left;
    left.set(this.residuals);
    const whole = noise.whiten(left, values), hidden = noise.hiddenTerms?.(values);
    this.#work.forEach((column, j) => {
      column.set(this.#columns[j]);
      noise.whiten(column, values);
    });
    // A column that the noise's own terms absorb is left with rounding errors alone.
    const least = DEPENDENT * Math.max(0, ...this.#work.map((column) => dot(column, column)));
    const { units, logDeterminant } = orthonormalize(this.#work.filter((c) => dot(c, c) > least));
    removeParts(left, units);
    return {
      chi2: dot(left, left),
      logNoise: whole - (hidden?.logDeterminant ?? 0),
      logFisher: logDeterminant + (hidden?.logDeterminant ?? 0),
      terms: units.length + (hidden?.count ?? 0),
      left,
      units,
    };
  }
}

/** The change in one set's prediction with each of the problem's free parameters. */
export function slopesOf(problem: Problem, values: Values, set: Likelihood): Float64Array[] {
  const x = problem.encode(values), here = set.prediction(values);
  const others = problem.sets.filter((other) => other !== set);
  const foreign = new Set(others.flatMap((other) => Object.values(other.set.names)));
  set.pin();
  return problem.free.flatMap((name, k) => {
    if (foreign.has(name)) return [];
    const size = Math.max(STEP * scaleOf(problem, k, values), 4e-15 * Math.abs(x[k]));
    const moved = problem.decode(x.with(k, x[k] + (x[k] + size > problem.upper[k] ? -size : size)));
    return moved ? [set.prediction(moved).map((value, row) => value - here[row])] : [];
  });
}

/** The values of one set's noise parameters `names` that its residuals about a fit make likeliest. */
export function restrictedNoise(
  fitted: Problem,
  values: Values,
  set: Likelihood,
  names: readonly string[],
): Values {
  const linear = new LinearModel(set.residuals(values), slopesOf(fitted, values, set));
  const problem = new Problem(fitted.model, names, values, [set]), { priors } = fitted.model.state;
  const cost = (x: Float64Array): number => {
    const trial = problem.decode(x);
    if (!trial) return Infinity;
    const { chi2, logNoise, logFisher } = linear.fit(set.noise, trial);
    return names.reduce((total, name) => {
      const prior = priors[name];
      return total +
        (prior?.type === "normal" ? ((trial[name] - prior.mean) / prior.sigma) ** 2 : 0);
    }, chi2 + logNoise + logFisher);
  };
  const coordinates = Array.from(problem.encode(values), (start, k) => ({
    start,
    step: scaleOf(problem, k, values) * (k < names.length - 1 ? 0.3 : 1 / Math.sqrt(set.length)),
    low: problem.lower[k],
    high: problem.upper[k],
  }));
  const best = problem.decode(minimizeRoughly(cost, coordinates, TOLERANCE).x) ?? values;
  return Object.fromEntries(names.map((name) => [name, best[name]]));
}
