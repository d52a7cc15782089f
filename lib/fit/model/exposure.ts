import { AstroError } from "../../base/errors.ts";
import { formatNumber } from "../../base/format.ts";
import { checkLimit, LIMITS } from "../../base/limits.ts";
import { gaussLegendre } from "../../numeric/quadrature.ts";
import type { ModelDefinition, Values } from "./definition.ts";

/** How a model is averaged over exposures. */
export interface ExposureOptions {
  /** Length of one exposure, centred on each time, in days. None or 0 turns averaging off. */
  readonly exposure?: number;
  /** Gauss-Legendre samples in an exposure (default: 6, and 3 more for every 2 minutes, up to 201). */
  readonly samples?: number;
}

/** Samples evaluated at once, which bounds the memory. */
const BLOCK = 1 << 18;

/** A model whose value at each time is another's mean over the exposure. */
export function withExposure(inner: ModelDefinition, options: ExposureOptions): ModelDefinition {
  const { exposure = 0 } = options;
  if (!(exposure >= 0 && exposure < Infinity)) {
    throw new AstroError(`exposure must be at least 0: got ${exposure}`);
  }
  if (exposure === 0) {
    if (options.samples === undefined || options.exposure === 0) return inner;
    throw new AstroError(
      "samples needs an exposure to spread over",
      "Add one, such as exposure=30min",
    );
  }
  const samples = options.samples ?? Math.min(201, 6 + Math.round(1.5 * 1440 * exposure));
  if (!Number.isInteger(samples) || samples < 1) {
    throw new AstroError(`samples must be at least 1: got ${samples}`);
  }
  checkLimit(samples, LIMITS.exposureSamples, "samples in an exposure");
  const { nodes, weights } = gaussLegendre(samples), rows = Math.floor(BLOCK / samples);

  function evaluate(x: Float64Array, values: Values): Float64Array {
    const means = new Float64Array(x.length),
      times = new Float64Array(Math.min(rows, x.length) * samples);
    for (let start = 0; start < x.length; start += rows) {
      const count = Math.min(rows, x.length - start);
      for (let row = 0, k = 0; row < count; row++) {
        for (let j = 0; j < samples; j++) times[k++] = x[start + row] + nodes[j] * exposure / 2;
      }
      const curve = inner.evaluate(times.subarray(0, count * samples), values);
      for (let row = 0, k = 0; row < count; row++) {
        // Summed about the first sample, so that a level stretch keeps its exact value.
        const level = curve[k];
        let sum = 0;
        for (let j = 0; j < samples; j++) sum += weights[j] * (curve[k++] - level);
        means[start + row] = level + sum / 2;
      }
    }
    return means;
  }

  const doubts = exposure < 0.25 ? [] : [
    `exposure is ${
      formatNumber(exposure)
    } days. For minutes or seconds, write the unit, as in 30min`,
  ];
  return {
    ...inner,
    evaluate,
    exposure,
    review: (values) => [...inner.review?.(values) ?? [], ...doubts],
    recipe: inner.recipe &&
      {
        module: import.meta.url,
        factory: "exposureAveraged",
        options: { exposure, samples },
        parts: [inner],
      },
  };
}

/** `withExposure`, as a recipe calls it. */
export function exposureAveraged(
  options: ExposureOptions,
  [inner]: readonly ModelDefinition[],
): ModelDefinition {
  return withExposure(inner, options);
}
