// The affine-invariant stretch of Goodman & Weare (2010), with their scale of 2.
import type { Random } from "../../../numeric/random.ts";

/**
 * Writes a place on the line through the walkers that start at `own` and `partner` in `positions`,
 * and returns ln of the Hastings ratio.
 */
export function stretchMove(
  positions: Float64Array,
  own: number,
  partner: number,
  into: Float64Array,
  random: Random,
): number {
  const stretch = (random.uniform() + 1) ** 2 / 2;
  for (let j = 0; j < into.length; j++) {
    into[j] = positions[partner + j] + stretch * (positions[own + j] - positions[partner + j]);
  }
  return (into.length - 1) * Math.log(stretch);
}
