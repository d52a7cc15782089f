// What the whitened residuals of a data set say about its errors.
import { formatNumber } from "../../base/format.ts";
import { dot } from "../../numeric/matrix.ts";
import { medianStep } from "../../numeric/statistics.ts";
import { openingOf } from "../data/scales.ts";
import type { Likelihood } from "../likelihood.ts";

/** Residuals this many times the errors, or the inverse, and this many σ off, belie them. */
const WRONG_SIZE = 1.5, SIZE_SIGMAS = 4;
/** The fewest bins whose scatter means something. */
const LEAST_BINS = 8;
/** Binned residuals are too large if by this factor and this many σ. White noise fails once in 300. */
const EXCESS = 1.2, EXCESS_SIGMAS = 3.2;

/** How much more than white noise would the means of some neighbours scatter. */
export interface Excess {
  /** The factor β of Pont, Zucker & Queloz (2006). */
  readonly beta: number;
  /** The number of neighbours. */
  readonly points: number;
}

/** The greatest significant β of whitened residuals, over bins of 2, 4, 8 and more points. */
export function binnedExcess(terms: Float64Array): Excess | undefined {
  const variance = dot(terms, terms) / terms.length;
  let worst: Excess | undefined, sums = terms;
  for (let points = 2; sums.length >= 2 * LEAST_BINS; points *= 2) {
    const pairs = sums;
    sums = pairs.subarray(0, pairs.length >> 1).map((_, k) => pairs[2 * k] + pairs[2 * k + 1]);
    const ratio = dot(sums, sums) / (sums.length * points * variance),
      spread = 2 / (9 * sums.length);
    // The cube root of a reduced χ² is nearly normal (Wilson & Hilferty 1931).
    const sigmas = (Math.cbrt(ratio) - 1 + spread) / Math.sqrt(spread), beta = Math.sqrt(ratio);
    if (sigmas > EXCESS_SIGMAS && beta > (worst?.beta ?? EXCESS)) worst = { beta, points };
  }
  return worst;
}

/** Warnings about the size and correlation of a set's residuals. `share` of its points are left free. */
export function residualDoubts(
  { noise, set: { data, curve } }: Likelihood,
  terms: Float64Array,
  share: number,
  where: string,
): string[] {
  const dof = terms.length * share, ratio = dot(terms, terms) / dof, doubts: string[] = [];
  const allowed = Math.max(Math.log(WRONG_SIZE), SIZE_SIGMAS * Math.sqrt(2 / dof));
  if (noise.names.length === 0 && dof >= 1 && Math.abs(Math.log(ratio)) > allowed) {
    const remedy = ratio > 1 ? ". Check the model, or add jitter=true" : "";
    doubts.push(
      `The residuals${where} are ${
        formatNumber(Math.sqrt(ratio), 3)
      } times the errors given, and the fit's errors are not rescaled${remedy}`,
    );
  }
  // Residuals far below the errors are those of rounding.
  const excess = ratio > 0.01 ? binnedExcess(terms) : undefined;
  if (excess) {
    const length = formatNumber(excess.points * medianStep(openingOf(data.x)), 2);
    const over = curve.x.unit ? `${length} ${curve.x.unit}` : `${excess.points} points`;
    doubts.push(
      `Neighbouring residuals${where} are correlated: over ${over} they scatter ${
        excess.beta.toFixed(1)
      } times as much as white noise, ` +
        "so the errors are too small. Check the model, or add detrend or gp",
    );
  }
  return doubts;
}
