// The one place that turns the words for a noise model into the thing itself.
import { AstroError, checkWhole, unknownName } from "../../base/errors.ts";
import { lowerBound } from "../../numeric/arrays.ts";
import { onRows, windowEdges } from "../data/rows.ts";
import { measuredRows, NoiseWithLimits } from "./limits.ts";
import { LocalTrends } from "./local.ts";
import { RESCALED } from "./rescaled.ts";
import type { DataComparison, DataSet, Parameter } from "../model/definition.ts";
import type { Formula } from "../model/formula.ts";
import { EXPONENTIAL } from "./exponential.ts";
import { JITTER } from "./jitter.ts";
import { MATERN32 } from "./matern32.ts";
import type { Kernel, Measured, Noise, WhiteRule } from "./noise.ts";
import { ProcessNoise } from "./process.ts";
import { QUASIPERIODIC } from "./quasiperiodic.ts";
import { ROTATION } from "./rotation.ts";
import { SCATTER } from "./scatter.ts";
import { SHO } from "./sho.ts";
import { STATED_ERRORS, WhiteNoise } from "./white.ts";

/** The kernels, by the word that `gp` takes. */
export const KERNELS: Readonly<Record<NonNullable<DataComparison["gp"]>, Kernel>> = {
  exponential: EXPONENTIAL,
  matern32: MATERN32,
  sho: SHO,
  rotation: ROTATION,
  quasiperiodic: QUASIPERIODIC,
};

function whiteRuleOf({ data, objective, jitter, rescale }: Measured & DataComparison): WhiteRule {
  if (objective === "squares" || (!data.error && objective !== "cash")) return SCATTER;
  if (jitter) return JITTER;
  return rescale ? RESCALED : STATED_ERRORS;
}

/** Beyond this degree a trend can follow the event itself, and a process serves better. */
const HIGHEST_DEGREE = 5;

/** The columns that an objective of the user's own is given. */
const OBJECTIVE_NAMES = ["x", "y", "model", "error"];

/** Refuses a formula with a word that it will not be given, which a fit would take for a bad start. */
function checkObjective(formula: Formula): void {
  const stray = formula.needs.find((name) => !OBJECTIVE_NAMES.includes(name));
  if (stray) throw unknownName("column or value", stray, OBJECTIVE_NAMES);
  formula.compute(Object.fromEntries(OBJECTIVE_NAMES.map((name) => [name, Float64Array.of(1)])));
}

/** Refuses settings that do not go together. */
export function checkNoise(set: Measured & DataComparison): void {
  const { data, objective = "chi2", jitter, rescale, gp, local } = set;
  if ((jitter || gp) && objective !== "chi2") {
    throw new AstroError("jitter and gp need the chi2 objective");
  }
  if ((rescale || local !== undefined) && objective !== "chi2") {
    throw new AstroError("rescale and local need the chi2 objective");
  }
  if (typeof objective === "object") checkObjective(objective);
  if (jitter && rescale) throw new AstroError("Give either jitter or rescale, not both");
  checkWhole("local", local, 0, HIGHEST_DEGREE);
  if (objective === "cash" && data.y.some((count) => count < 0)) {
    throw new AstroError("The Cash statistic needs counts, and some of the data are below 0");
  }
}

/** The parameters of the noise that a curve gains by being compared with data in this way. */
export function noiseParameters(set: Measured & DataComparison): Parameter[] {
  return [...whiteRuleOf(set).parameters(set), ...set.gp ? KERNELS[set.gp].parameters(set) : []];
}

/** The noise of a data set. A process starts afresh at the rows in `breaks`, and in each local window. */
export function noiseOf(set: Omit<DataSet, "localize">, breaks?: readonly number[]): Noise {
  const outer = (part: WhiteRule | Kernel): string[] => part.names.map((name) => set.names[name]);
  const rule = whiteRuleOf(set), white = new WhiteNoise(set, rule, outer(rule));
  if (set.data.limits) {
    const rows = measuredRows(set.data), data = { ...onRows(set.data, rows), limits: undefined };
    const starts = breaks?.map((row) => lowerBound(rows, row));
    return new NoiseWithLimits(set.data, noiseOf({ ...set, data }, starts), white);
  }
  const { data: { x }, gp, local } = set, kernel = gp && KERNELS[gp];
  const edges = local === undefined ? undefined : windowEdges(x, set.window);
  const noise = kernel ? new ProcessNoise(x, white, kernel, outer(kernel), edges ?? breaks) : white;
  return edges ? new LocalTrends(x, noise, edges, local!) : noise;
}
