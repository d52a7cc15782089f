// A likelihood over the logits of the unit cube. There the prior has no edges for a move to fall off.
import { AstroError } from "../../../base/errors.ts";

/** What nested sampling needs to know. */
export interface NestedProblem {
  /** The number of parameters. */
  readonly dimensions: number;
  /** The parameters at a point of the unit cube, which the prior fills evenly. */
  fromUnitCube(u: Float64Array): ArrayLike<number>;
  /** ln L with all its constants; −Infinity where L is 0. */
  logLikelihood(x: Float64Array): number;
}

/** A position in logits, and ln L there. */
export interface Point {
  readonly z: Float64Array;
  readonly lnL: number;
}

/** A point and the logarithm of its weight. */
export interface Weighted extends Point {
  readonly lnWeight: number;
}

/** Beyond this logit a share rounds to 1. */
const FARTHEST = 36;

/** The logit of a share. */
export function logit(share: number): number {
  return Math.max(-FARTHEST, Math.min(FARTHEST, Math.log(share / (1 - share))));
}

/** ln of the prior's density over the logits. */
export function logPrior(z: Float64Array): number {
  let total = 0, product = 1;
  for (let k = 0; k < z.length; k++) {
    const size = Math.abs(z[k]);
    if (!(size <= FARTHEST)) return -Infinity;
    total -= size;
    product *= 1 + Math.exp(-size);
  }
  return total - 2 * Math.log(product);
}

/** The parameters at a position. */
export function valuesAt(problem: NestedProblem, z: Float64Array): Float64Array {
  const u = new Float64Array(z.length);
  for (let k = 0; k < z.length; k++) u[k] = 1 / (1 + Math.exp(-z[k]));
  const values = problem.fromUnitCube(u);
  return values instanceof Float64Array ? values : Float64Array.from(values);
}

/** ln L at a position. */
export function likelihoodAt(problem: NestedProblem, z: Float64Array): number {
  const lnL = problem.logLikelihood(valuesAt(problem, z));
  if (lnL < Infinity) return lnL;
  throw new AstroError(
    `The log-likelihood is ${lnL} at [${valuesAt(problem, z).join(", ")}]`,
    "Return -Infinity where the likelihood is 0",
  );
}

/** ln of the sum of the numbers that have these logarithms. */
export function logSum(logs: readonly number[]): number {
  const most = logs.reduce((a, b) => Math.max(a, b), -Infinity);
  if (most === -Infinity) return most;
  return most + Math.log(logs.reduce((total, each) => total + Math.exp(each - most), 0));
}

/** The points' weights, which sum to 1. */
export function sharesOf(points: readonly Weighted[]): number[] {
  const total = logSum(points.map(({ lnWeight }) => lnWeight));
  return points.map(({ lnWeight }) => Math.exp(lnWeight - total));
}

/** The number of equal weights that these are worth (Kish 1965). */
export function effectiveCount(weights: readonly number[]): number {
  let total = 0, squares = 0;
  for (const weight of weights) {
    total += weight;
    squares += weight * weight;
  }
  return total * total / squares;
}
