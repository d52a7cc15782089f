// What the commands about models and fits share.
import type { Fit } from "../../../lib/fit/report/fit.ts";
import type { Model } from "../../../lib/fit/model/model.ts";
import type { Posterior } from "../../../lib/fit/sample/posterior.ts";
import type { Table } from "../../../lib/table/table.ts";
import type { RoleChoice } from "../../../lib/table/assign.ts";

/** The kinds that stand for a model: a fit at its best values, and a posterior at its medians. */
export const MODEL_OR_FIT = ["model", "fit", "posterior"];

/** The model that a value stands for. */
export function modelOf(input: Model | Fit | Posterior): Model {
  return input.kind === "model" ? input : input.kind === "fit" ? input.model : input.medianModel();
}

/** The table that an argument names or holds. */
export async function tableOf(source: string | Table, choice: RoleChoice = {}): Promise<Table> {
  return typeof source === "string"
    ? (await import("../../../lib/table/read.ts")).readTable(source, choice)
    : source;
}

/** A model for the examples. */
export const PLANET = "model transit pal p=0.1 a=8";
/** A fit for the examples. */
export const NIGHT = `${PLANET} per=3.2 | fit examples/night.csv detrend=[airmass]`;
/** A posterior for the examples. */
export const CHAIN = `${NIGHT} | mcmc seed=1 steps=100`;
