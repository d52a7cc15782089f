// Turns the answers for some clouds into named columns, with all that limits their trust.
import { AstroError, unknownName } from "../base/errors.ts";
import { counted, formatNumber, someOf } from "../base/format.ts";
import { checkLimit, LIMITS } from "../base/limits.ts";
import type { Control } from "../base/value.ts";
import { Table } from "../table/table.ts";
import { CHANNEL, CHANNELS } from "./atomic/reactions.ts";
import { type Conditions, solveClouds } from "./solver/batches.ts";
import type { IonQuantity, Request } from "./solver/clouds.ts";
import { type Ion, ionName, parseIons, SYMBOLS } from "./ions.ts";
import {
  buildNetwork,
  estimatedStages,
  type GasOptions,
  type Network,
  unheated,
} from "./solver/network.ts";
import { isTrusted, UNTRUSTED } from "./thermal/equilibrium.ts";

/** What to compute, and what to report of it. */
export interface IonizationOptions extends GasOptions, Control {
  /** The ions to report, such as `C_IV`; an element stands for all its stages (default: all). */
  readonly ions?: readonly string[];
  /** What to report of each (default: `fractions`, and `columns` if there is a size). */
  readonly quantities?: readonly IonQuantity[];
  /** Whether to solve for the temperature at which photoheating balances cooling, in place of `T`. */
  readonly thermal?: boolean;
  /** The number of cores to use (default: all, if there are enough clouds). */
  readonly cores?: number;
}

/** The start of a column's name and its unit, for each quantity. */
export const QUANTITIES: Readonly<Record<IonQuantity, readonly [prefix: string, unit: string]>> = {
  fractions: ["", ""],
  densities: ["n_", "cm^-3"],
  columns: ["N_", "cm^-2"],
  photoionization: ["Rphot_", "1/s"],
  auger: ["Rauger_", "1/s"],
  recombination: ["arec_", "cm^3/s"],
  collisional: ["acoll_", "cm^3/s"],
};

const EXCHANGE = "charge exchange";

/** The place of an ion among the network's stages. */
export function stageOf({ stages }: Network, ion: Ion): number {
  const stage = stages.findIndex((s) => s.element === ion.element && s.charge === ion.charge);
  if (stage >= 0) return stage;
  throw new AstroError(`${ionName(ion)} needs ${SYMBOLS[ion.element - 1]} among the elements`);
}

/** The rate set and the radiation, in a sentence. `z` is the redshift, if all clouds share one. */
export function describeSources({ provenance, redshifts }: Network, z?: number): string {
  const { rates, collisional, radiation } = provenance;
  const epoch = z === undefined || redshifts.length === 0 ? "" : `, z = ${z}`;
  return `Rates: ${rates} (collisional: ${collisional}). Radiation: ${radiation}${epoch}`;
}

/** Says which of the stages have estimated rates, if any do. */
export function estimatesMessage(names: readonly string[]): string[] {
  return names.length === 0 ? [] : [
    `Some rates of ${
      someOf(names)
    } are estimates, as this set has no published fit: their fractions may be off by 1 dex or more`,
  ];
}

/** Names the fits that were used outside their range on a step beside one of `stages`. */
export function rangeWarnings(
  network: Network,
  strained: Uint8Array,
  stages: readonly number[],
): string[] {
  const reported = new Set(stages), byProcess = new Map<string, Set<string>>();
  strained.forEach((isMarked, place) => {
    const step = Math.floor(place / CHANNELS), channel = place % CHANNELS;
    if (!isMarked || !(step === 0 || reported.has(step) || reported.has(step + 1))) return;
    const process = channel === CHANNEL.collision
      ? "collisional ionization"
      : channel === CHANNEL.recombination
      ? "recombination"
      : EXCHANGE;
    const names = byProcess.get(process) ?? new Set();
    byProcess.set(process, names.add(ionName(network.stages[step + channel % 2])));
  });
  return Array.from(
    byProcess,
    ([process, names]) =>
      `Some temperatures are outside the valid range of the ${process} fits of ${
        someOf([...names])
      }`,
  );
}

function countWhere(
  cells: number | Float64Array,
  count: number,
  test: (x: number) => boolean,
): number {
  if (typeof cells === "number") return test(cells) ? count : 0;
  return cells.reduce((sum, x) => sum + (test(x) ? 1 : 0), 0);
}

function conditionWarnings({ nH, T }: Conditions, depth: Float64Array): string[] {
  const count = depth.length, thick = countWhere(depth, count, (tau) => tau >= 1);
  const deepest = formatNumber(depth.reduce((most, tau) => tau > most ? tau : most, 0), 3);
  return [
    thick > 0 &&
    `Not optically thin at this size: ${thick} of ${
      counted(count, "cloud")
    }, with a depth to the centre of up to ${deepest} (column tau). Self-shielding is not modelled`,
    countWhere(T, count, (x) => x < 10) > 0 && "T is in kelvin, and some are below 10: is it logT?",
    countWhere(nH, count, (x) => x > 1e8) > 0 &&
    "The rates are those of thin gas, and some densities exceed 1e8 cm^-3",
  ].filter((warning) => warning !== false);
}

function thermalWarnings({ nH }: Conditions, T: Float64Array): string[] {
  const densityOf = (row: number): number => typeof nH === "number" ? nH : nH[row];
  const rough = T.filter((x, row) => x > 0 && !isTrusted(densityOf(row), x)).length;
  return rough > 0 ? [`${UNTRUSTED}: ${rough} of ${counted(T.length, "cloud")}`] : [];
}

function requestFor(
  options: IonizationOptions,
  stages: readonly number[],
  hasSize: boolean,
): Request {
  const { quantities = hasSize ? ["fractions", "columns"] as const : ["fractions"] as const } =
    options;
  return [...new Set(quantities)].map((quantity) => {
    if (!Object.hasOwn(QUANTITIES, quantity)) {
      throw unknownName("quantity", quantity, Object.keys(QUANTITIES));
    }
    if (quantity === "columns" && !hasSize) throw new AstroError("Column densities need a size");
    return { quantity, stages };
  });
}

/** A table of `ne` and the ions' columns, of `tau` if the clouds have a size, and of `T` if it is solved for. */
export async function solveConditions(
  conditions: Conditions,
  count: number,
  options: IonizationOptions,
): Promise<Table> {
  const { z, size } = conditions, hasSize = !Number.isNaN(size);
  const ions = options.ions && parseIons(options.ions);
  const network = await buildNetwork(
    options,
    typeof z === "number" ? [z] : z.values().filter((x) => x >= 0),
    options.thermal,
  );
  if (options.thermal && !network.heating) throw unheated();
  const stages = ions?.map((ion) => stageOf(network, ion)) ?? network.stages.map((_, k) => k);
  const request = requestFor(options, stages, hasSize);
  checkLimit(
    count * stages.length * request.length,
    LIMITS.ionCells,
    "values to report (choose some with ions=)",
  );
  const { columns: [ne, tau, ...values], T, strained } = await solveClouds(
    network,
    request,
    conditions,
    count,
    options,
  );
  const nameOf = (stage: number): string => ionName(network.stages[stage]);
  const heads = request.flatMap(({ quantity }) => {
    const [prefix, unit] = QUANTITIES[quantity];
    return stages.map((stage) => [prefix + nameOf(stage), unit]);
  });
  const estimated = estimatedStages(network),
    estimates = stages.filter((k) => estimated.has(k)).map(nameOf);
  const columns = new Map([["ne", ne], ...heads.map(([name], k) => [name, values[k]] as const)]);
  if (hasSize) columns.set("tau", tau);
  if (T) columns.set("T", T);
  const redshift = network.redshifts.length > 0 && typeof z === "number" ? z : undefined;
  const single = (cells: number | Float64Array): number | undefined =>
    typeof cells === "number" && cells >= 0 ? cells : undefined;
  // Among all 495 stages a few always rest on an estimate or on charge exchange held at the end of its
  // range. That is no reason to doubt the others, so it is a warning only for ions asked for by name.
  const ranges = rangeWarnings(network, strained, stages);
  const minor = [
    ...estimatesMessage(estimates),
    ...ranges.filter((text) => text.includes(EXCHANGE)),
  ];
  return new Table(columns, {
    subject: "ionization",
    units: { ne: "cm^-3", ...Object.fromEntries(heads) },
    meta: {
      ...network.provenance,
      z: redshift,
      Z: single(conditions.Z),
      size: single(size),
      thermal: options.thermal || undefined,
      estimates,
    },
    warnings: [
      ...network.warnings,
      ...conditionWarnings(conditions, tau),
      ...T ? thermalWarnings(conditions, T) : [],
      ...ranges.filter((text) => !minor.includes(text)),
      ...ions ? minor : [],
    ],
    notes: [
      describeSources(network, redshift),
      ...network.notes,
      ...ions ? [] : minor,
    ],
  });
}
