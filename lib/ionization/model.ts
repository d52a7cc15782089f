// Column densities as a model, so that a fit can infer a cloud's conditions from them.
import { formatNumber } from "../base/format.ts";
import type { ModelDefinition, Values } from "../fit/model/definition.ts";
import { Model } from "../fit/model/model.ts";
import { CloudSolver, type Solved } from "./clouds.ts";
import { KILOPARSEC } from "./constants.ts";
import { ionName, parseIons } from "./ions.ts";
import { buildNetwork, estimatedStages, type GasOptions, type Network } from "./network.ts";
import { codeOf, ionOf, observeColumns } from "./observations.ts";
import { CLOUD_PARAMETERS } from "./parameters.ts";
import { describeSources, estimatesMessage, rangeWarnings, stageOf } from "./results.ts";
import { searchClouds } from "./search.ts";

const OFTEN_SEEN = "H_I C_II C_III C_IV N_V O_I O_VI Ne_VIII Mg_II Si_II Si_III Si_IV Fe_II".split(
  " ",
);

function sizeOf({ lognH, logNH }: Values): number {
  return 10 ** (logNH - lognH) / KILOPARSEC;
}

/** The definition of the model on a prepared network. Saved models name this function. */
export function columnDensities(
  options: { readonly network: Network; readonly z: number },
): ModelDefinition {
  const { network, z } = options, all = network.stages.map((_, k) => k);
  // A fit takes differences of the answers, so they must be smoother than usual.
  const solver = new CloudSolver(network, [{ quantity: "columns", stages: all }], 1e-11),
    places = new Map<number, number>();
  const one = (x: number): Float64Array => Float64Array.of(x);
  const solve = (values: Values): Solved =>
    solver.solve({
      nH: one(10 ** values.lognH),
      T: one(10 ** values.logT),
      Z: one(10 ** values.logZ),
      z: one(z),
      size: one(sizeOf(values)),
    });
  const stageFor = (code: number): number =>
    places.get(code) ?? places.set(code, stageOf(network, ionOf(code))).get(code)!;
  const evaluate = (x: Float64Array, values: Values): Float64Array => {
    const stages = Array.from(x, stageFor), columns = solve(values).values.subarray(2);
    return x.map((_, k) => Math.log10(columns[stages[k]] + 1e-280));
  };
  const isLit = network.redshifts.length > 0 || network.localRates.some((rate) => rate > 0);
  return {
    type: "ionization",
    parameters: CLOUD_PARAMETERS,
    x: { name: "ion" },
    y: { name: "logN" },
    recipe: { module: import.meta.url, factory: "columnDensities", options },
    evaluate,
    observe: observeColumns,
    domain: () =>
      Float64Array.from(
        parseIons(OFTEN_SEEN).filter((ion) => network.elements.includes(ion.element)),
        codeOf,
      ),
    derive(values) {
      const [ne, tau] = solve(values).values;
      return {
        size: { value: sizeOf(values), unit: "kpc" },
        ne: { value: ne, unit: "cm^-3" },
        tau: { value: tau },
      };
    },
    review(values) {
      const tau = solve(values).values[1];
      return [
        ...network.warnings,
        ...tau >= 1
          ? [
            `The cloud is not optically thin: the depth to its centre is ${
              formatNumber(tau, 3)
            }. Self-shielding is not modelled`,
          ]
          : [],
      ];
    },
    solve(search) {
      const { x } = search.data,
        found = searchClouds(search, (values) => evaluate(x, values), isLit);
      const stages = [...new Set(Array.from(x, stageFor))], estimated = estimatedStages(network);
      const warnings = [
        ...found.warnings ?? [],
        ...rangeWarnings(network, solve({ ...search.values, ...found.values }).strained, stages),
        ...estimatesMessage(
          stages.filter((k) => estimated.has(k)).map((k) => ionName(network.stages[k])),
        ),
      ];
      return { ...found, warnings, notes: [describeSources(network, z), ...network.notes] };
    },
  };
}

/**
 * The column densities of a uniform, optically thin cloud. The model gives log10 N (cm⁻²) at each
 * `ionCode`, and has the parameters `lognH`, `logT`, `logZ` and `logNH`. The redshift `z` is fixed.
 */
export async function ionizationModel(
  values: Readonly<Partial<Values>> = {},
  options: GasOptions & { readonly z?: number } = {},
): Promise<Model> {
  const { z = 0 } = options;
  return Model.of(columnDensities({ network: await buildNetwork(options, [z]), z }), values);
}
