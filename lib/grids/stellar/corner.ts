// The corner plot of weighted models.
import { measurementTex } from "../../fit/report/labels.ts";
import { cornerOf, type CornerVariable } from "../../plot/corner.ts";
import type { Figure } from "../../plot/figure.ts";
import { quantityLabel, symbolOf } from "../../plot/symbols.ts";
import { type Estimate, finitePart } from "./estimates.ts";
import { weightedQuantiles } from "./quantiles.ts";

/** One quantity of a corner plot. */
export interface Marginal {
  readonly name: string;
  readonly unit: string;
  /** One for each weight. */
  readonly values: Float64Array;
  /** What is reported of it. */
  readonly estimate: Estimate;
}

/** The probability left outside each end of an axis. */
const TAIL = 5e-4;

function axisRange(all: Float64Array, shares: Float64Array): [number, number] {
  const { values, weights } = finitePart(all, shares);
  if (values.length === 0) return [0, 1];
  const [low, high] = [TAIL, 1 - TAIL].map(weightedQuantiles(values, weights));
  const margin = (high - low) / 10 || Math.abs(low) / 100 || 1;
  return [low - margin, high + margin];
}

/** The corner plot of some quantities. `effective` models set how much it is smoothed. */
export function weightedCorner(
  marginals: readonly Marginal[],
  weights: Float64Array,
  effective: number,
): Figure {
  const variables = marginals.map(({ name, unit, values, estimate }): CornerVariable => {
    const [value, up, down = up] = estimate, [lower, upper] = [value - down, value + up];
    const measured = up > 0 || down > 0
      ? { value, lower, upper }
      : { value: +value.toPrecision(4) };
    return {
      symbol: symbolOf(name),
      label: quantityLabel(name, unit),
      caption: measurementTex(measured, true),
      marks: [value, lower, upper],
      range: axisRange(values, weights),
      samples: values,
    };
  });
  return cornerOf(variables, weights, effective);
}
