// Differential evolution (ter Braak 2006). The move is symmetric, so its Hastings ratio is 1.
import type { Random } from "../../../numeric/random.ts";

/** A share of the difference about `length` times the best one for a Gaussian, 2.38/√(2n). */
export function differentialShare(dimensions: number, length: number, random: Random): number {
  return 2.38 / Math.sqrt(2 * dimensions) * length * (0.7 + 0.6 * random.uniform());
}

/** Writes the walker at `own` in `positions`, moved by a share of the difference of two others. */
export function differentialMove(
  positions: Float64Array,
  own: number,
  first: number,
  second: number,
  share: number,
  into: Float64Array,
): void {
  for (let j = 0; j < into.length; j++) {
    into[j] = positions[own + j] + share * (positions[first + j] - positions[second + j]);
  }
}
