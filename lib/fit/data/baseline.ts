// A data set's baseline: a flux scale, and a slope for each regressor.
import { take } from "../../numeric/arrays.ts";
import { extent, mean } from "../../numeric/statistics.ts";
import type {
  DataSet,
  ModelDefinition,
  Observations,
  Parameter,
  Values,
} from "../model/definition.ts";
import { levelOf, spreadOf } from "./scales.ts";

/** A regressor less its mean, under the whole model's name for its slope. */
export interface Trend {
  readonly name: string;
  readonly centered: Float64Array;
}

/** The name of the parameter by which the baseline follows a regressor. */
export function slopeName(regressor: string): string {
  return `slope_${regressor.replace(/\W+/g, "_")}`;
}

/** The parameters of the baseline that a curve gains by being set against these data. */
export function baselineParameters(curve: ModelDefinition, data: Observations): Parameter[] {
  const level = levelOf(data), size = curve.relative ? level : spreadOf(data);
  const slopes = [...data.regressors].map(([name, cells]): Parameter => {
    const [low, high] = extent(cells);
    return {
      name: slopeName(name),
      summary: `Change of the baseline per unit of ${name}`,
      default: 0,
      scale: size / (high - low || 1),
    };
  });
  if (!curve.relative) return slopes;
  const summary = "Flux that the model's 1 stands for";
  return [
    { name: "scale", summary, unit: data.yQuantity.unit, default: level, scale: level },
    ...slopes,
  ];
}

/** The trends of a data set. */
export function trendsOf({ data, names }: DataSet): Trend[] {
  return [...data.regressors].map(([name, cells]) => {
    const center = mean(cells);
    return { name: names[slopeName(name)], centered: cells.map((cell) => cell - center) };
  });
}

/** The trends at some of the points. They keep the centres of all. */
export function trendsOnRows(trends: readonly Trend[], rows: Uint32Array): Trend[] {
  return trends.map(({ name, centered }) => ({ name, centered: take(centered, rows) }));
}

/** Adds the trends to a baseline, in place. */
export function addTrends(baseline: Float64Array, trends: readonly Trend[], values: Values): void {
  for (const { name, centered } of trends) {
    const slope = values[name];
    for (let k = 0; k < baseline.length; k++) baseline[k] += slope * centered[k];
  }
}
