// The one place that turns the words for a noise model into the thing itself.
import type { DataComparison, DataSet, Parameter } from "../model/definition.ts";
import { JITTER } from "./jitter.ts";
import { MATERN32 } from "./matern32.ts";
import type { Kernel, Measured, Noise, WhiteRule } from "./noise.ts";
import { ProcessNoise } from "./process.ts";
import { SCATTER } from "./scatter.ts";
import { SHO } from "./sho.ts";
import { STATED_ERRORS, WhiteNoise } from "./white.ts";

/** The kernels, by the word that `gp` takes. */
export const KERNELS: Readonly<Record<NonNullable<DataComparison["gp"]>, Kernel>> = {
  matern32: MATERN32,
  sho: SHO,
};

function whiteRuleOf({ data, objective, jitter }: Measured & DataComparison): WhiteRule {
  if (objective === "squares" || (!data.error && objective !== "cash")) return SCATTER;
  return jitter ? JITTER : STATED_ERRORS;
}

/** The parameters of the noise that a curve gains by being compared with data in this way. */
export function noiseParameters(set: Measured & DataComparison): Parameter[] {
  return [...whiteRuleOf(set).parameters(set), ...set.gp ? KERNELS[set.gp].parameters(set) : []];
}

/** The noise of a data set. */
export function noiseOf(set: DataSet): Noise {
  const outer = (part: WhiteRule | Kernel): string[] => part.names.map((name) => set.names[name]);
  const rule = whiteRuleOf(set), white = new WhiteNoise(set, rule, outer(rule));
  const kernel = set.gp && KERNELS[set.gp];
  return kernel ? new ProcessNoise(set.data.x, white, kernel, outer(kernel)) : white;
}
