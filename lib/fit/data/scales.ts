// Rough sizes of a data set, from which its baseline and noise take their starts and bounds.
import { median, pointToPointSigma, standardDeviation } from "../../numeric/statistics.ts";
import type { Observations } from "../model/definition.ts";

/** Enough points for a start, however long the data are. */
const SAMPLE = 2000, NEIGHBORS = 20_000;

/** At most some thousands of the values, evenly spread. */
export function sampleOf(values: Float64Array): Float64Array {
  const stride = Math.ceil(values.length / SAMPLE);
  if (stride === 1) return values;
  return Float64Array.from({ length: values.length / stride }, (_, k) => values[k * stride]);
}

/** The first points of a column, enough to judge what lies between neighbours. */
export function openingOf(values: Float64Array): Float64Array {
  return values.subarray(0, NEIGHBORS);
}

/** The usual measurement. */
export function levelOf({ y }: Observations): number {
  return median(sampleOf(y));
}

/** The standard deviation of the measurements. It is never 0. */
export function spreadOf(data: Observations): number {
  return standardDeviation(sampleOf(data.y)) || Math.abs(levelOf(data)) || 1;
}

/** The white noise, from the differences between neighbours. It is never 0. */
export function scatterOf(data: Observations): number {
  return pointToPointSigma(openingOf(data.y)) || 1e-3 * spreadOf(data);
}
