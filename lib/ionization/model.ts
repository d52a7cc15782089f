// Column densities as a model, so that a fit can infer a cloud's conditions from them.
import { formatNumber } from "../base/format.ts";
import type { ModelDefinition, Values } from "../fit/model/definition.ts";
import { Model } from "../fit/model/model.ts";
import { CloudSolver, type Solved } from "./solver/clouds.ts";
import { KILOPARSEC } from "./constants.ts";
import { ionName, parseIons } from "./ions.ts";
import {
  buildNetwork,
  estimatedStages,
  type GasOptions,
  type Network,
  unheated,
} from "./solver/network.ts";
import { codeOf, ionOf, observeColumns } from "./absorber/observations.ts";
import { CLOUD_PARAMETERS } from "./absorber/parameters.ts";
import { describeSources, estimatesMessage, rangeWarnings, stageOf } from "./results.ts";
import { searchClouds, THERMAL_PRIOR } from "./absorber/start.ts";
import { isTrusted, UNTRUSTED } from "./thermal/equilibrium.ts";
import { equilibriumAt } from "./thermal/lattice.ts";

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
  const solver = new CloudSolver(network, [{ quantity: "columns", stages: all }], {
      tolerance: 1e-11,
    }),
    places = new Map<number, number>();
  const one = (x: number): Float64Array => Float64Array.of(x);
  let latest: { readonly key: string; readonly solved: Solved } | undefined;
  // A prior on a derived quantity asks for each cloud twice running.
  const solve = (values: Values): Solved => {
    const { lognH, logT, logZ, logNH } = values, key = `${lognH} ${logT} ${logZ} ${logNH}`;
    if (latest?.key === key) return latest.solved;
    const solved = solver.solve({
      nH: one(10 ** lognH),
      T: one(10 ** logT),
      Z: one(10 ** logZ),
      z: one(z),
      size: one(sizeOf(values)),
    });
    latest = { key, solved };
    return solved;
  };
  const stageFor = (code: number): number =>
    places.get(code) ?? places.set(code, stageOf(network, ionOf(code))).get(code)!;
  const evaluate = (x: Float64Array, values: Values): Float64Array => {
    const stages = Array.from(x, stageFor), columns = solve(values).values.subarray(2);
    return x.map((_, k) => Math.log10(columns[stages[k]] + 1e-280));
  };
  const balanced = network.heating && equilibriumAt(network, z);
  const equilibrium = balanced && (({ lognH, logZ }: Values): number => balanced(lognH, logZ));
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
        ...equilibrium &&
          { overheat: { value: values.logT - equilibrium(values), unit: "dex" } },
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
        found = searchClouds(search, {
          predict: (values) => evaluate(x, values),
          equilibrium,
          isLit,
        });
      const { lognH, logT } = found.values;
      const isThermal = found.priors !== undefined || search.restricted.has("overheat");
      const stages = [...new Set(Array.from(x, stageFor))], estimated = estimatedStages(network);
      const warnings = [
        ...found.warnings ?? [],
        ...isThermal && !isTrusted(10 ** lognH, 10 ** logT) ? [UNTRUSTED] : [],
        ...rangeWarnings(network, solve({ ...search.values, ...found.values }).strained, stages),
        ...estimatesMessage(
          stages.filter((k) => estimated.has(k)).map((k) => ionName(network.stages[k])),
        ),
      ];
      return {
        ...found,
        warnings,
        notes: [describeSources(network, z), ...network.notes, ...found.notes ?? []],
      };
    },
  };
}

/**
 * The column densities of a uniform, optically thin cloud. The model gives log10 N (cm⁻²) at each
 * `ionCode`, and has the parameters `lognH`, `logT`, `logZ` and `logNH`. The redshift `z` is fixed.
 * `thermal` says whether a prior holds `logT` to thermal equilibrium (default: if the data hold limits, and allow it).
 */
export async function ionizationModel(
  values: Readonly<Partial<Values>> = {},
  options: GasOptions & { readonly z?: number; readonly thermal?: boolean } = {},
): Promise<Model> {
  const { z = 0, thermal } = options, network = await buildNetwork(options, [z], thermal !== false);
  const model = Model.of(columnDensities({ network, z }), values);
  if (!thermal) return model;
  if (!network.heating) throw unheated();
  const logT = values.logT ?? model.values.logT - model.derived().overheat.value;
  return model.with({ logT }).prior(THERMAL_PRIOR);
}
