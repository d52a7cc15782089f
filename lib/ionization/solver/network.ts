// Everything that a solver needs, as plain data that can go to a worker or into a saved model.
import { AstroError } from "../../base/errors.ts";
import type { JsonObject, Messages } from "../../base/value.ts";
import { type AbundanceOptions, loadAbundances } from "../abundances.ts";
import { type Reaction, reactionsFrom } from "../atomic/reactions.ts";
import { type AtomicOptions, chosenSet, isSwitchedOn, loadTables } from "../atomic/sets.ts";
import { type Shell, shellsFrom } from "../atomic/shells.ts";
import { type Ion, parseElement, stagesOf, SYMBOLS } from "../ions.ts";
import { bracket, type Field, loadField, type RadiationOptions } from "../radiation/field.ts";
import { shellRates } from "../radiation/photoionization.ts";
import type { Intensity } from "../radiation/spectrum.ts";
import { type Heating, heatingBy, potentialsOf } from "../thermal/heating.ts";

/** The atomic data, the radiation and the composition of a gas. */
export interface GasOptions extends AtomicOptions, RadiationOptions, AbundanceOptions {
  /** The elements present besides H and He, by symbol (default: all up to Zn). */
  readonly elements?: readonly string[];
}

/** The stages of all elements lie in one row. A step has the index of the stage below it. */
export interface Network extends Messages {
  /** Atomic numbers, ascending from H and He. */
  readonly elements: readonly number[];
  /** n/nH of each at a metallicity of 1. */
  readonly abundances: readonly number[];
  readonly stages: readonly Ion[];
  readonly reactions: readonly (Reaction & { readonly step: number })[];
  /**
   * Where each step's entries start in an array of photoionization rates. Entry m is the rate, 1/s,
   * at which photons carry the stage m places further down across the step.
   */
  readonly photoStart: Int32Array;
  /** The rates due to the local sources. */
  readonly localRates: Float64Array;
  /** The background's redshifts, and its rates at those that will be needed (else empty). */
  readonly redshifts: readonly number[];
  readonly backgroundRates: readonly Float64Array[];
  /** The photoheating, if thermal equilibrium may be asked for. */
  readonly heating?: Heating;
  /** What was used, for the record. */
  readonly provenance: JsonObject;
}

const SWITCHES = [
  "photoionization",
  "auger",
  "direct",
  "autoionization",
  "dielectronic",
  "lowDielectronic",
  "highDielectronic",
  "chargeExchange",
] as const;

function addRates(
  rates: Float64Array,
  spectrum: Intensity,
  shells: readonly (readonly Shell[])[],
  start: Int32Array,
): Float64Array {
  const rateOf = shellRates(spectrum);
  shells.forEach((ofStage, stage) => {
    for (const shell of ofStage) {
      const rate = rateOf(shell);
      shell.beyond.forEach((chance, k) => rates[start[stage + k] + k] += chance * rate);
    }
  });
  return rates;
}

async function photoRates(
  { background, sources }: Field,
  shells: readonly (readonly Shell[])[],
  wanted: Iterable<number>,
): Promise<Pick<Network, "photoStart" | "localRates" | "redshifts" | "backgroundRates">> {
  const photoStart = new Int32Array(shells.length + 1), redshifts = background?.redshifts ?? [];
  const entries = shells.map(() => 1);
  shells.forEach((ofStage, stage) => {
    for (const { beyond } of ofStage) {
      beyond.forEach((_, m) => entries[stage + m] = Math.max(entries[stage + m], m + 1));
    }
  });
  entries.forEach((count, step) => photoStart[step + 1] = photoStart[step] + count);
  const size = photoStart[shells.length], localRates = new Float64Array(size);
  for (const { intensity } of sources) addRates(localRates, intensity, shells, photoStart);
  const needed = new Set<number>(),
    backgroundRates = redshifts.map((): Float64Array => new Float64Array(0));
  for (const z of background ? wanted : []) {
    const [lower, upper] = bracket(redshifts, z);
    needed.add(lower).add(upper);
  }
  for (const k of needed) {
    backgroundRates[k] = addRates(
      new Float64Array(size),
      await background!.spectrum(k),
      shells,
      photoStart,
    );
  }
  return { photoStart, localRates, redshifts, backgroundRates };
}

/** The heating at the redshifts that have rates; undefined in the dark. */
async function heatingOf(
  { background, sources }: Field,
  shells: readonly (readonly Shell[])[],
  backgroundRates: readonly Float64Array[],
): Promise<Heating | undefined> {
  if (!background && sources.length === 0) return undefined;
  const atRedshifts = backgroundRates.map(async (rates, k) =>
    rates.length > 0 ? heatingBy([await background!.spectrum(k)], shells) : rates
  );
  return {
    potentials: potentialsOf(shells),
    local: heatingBy(sources.map(({ intensity }) => intensity), shells),
    background: await Promise.all(atRedshifts),
  };
}

/** The error for thermal equilibrium with nothing to heat the gas. */
export function unheated(): AstroError {
  return new AstroError(
    "Thermal equilibrium needs radiation to heat the gas",
    "Add a source, or give a temperature",
  );
}

/** Loads the data and integrates the spectra, ready for clouds at the given redshifts. `isHeated` adds `heating`. */
export async function buildNetwork(
  options: GasOptions,
  redshifts: Iterable<number>,
  isHeated = false,
): Promise<Network> {
  const chosen = (options.elements ?? SYMBOLS).map(parseElement);
  const elements = [...new Set([1, 2, ...chosen])].sort((a, b) => a - b);
  const stages = elements.flatMap(stagesOf), ratios = await loadAbundances(options);
  const tables = await loadTables(options);
  const field = await loadField(options.photoionization === false ? { uvb: "none" } : options);
  const reactionsOf = reactionsFrom(tables), shellsOf = shellsFrom(tables, options.auger !== false);
  const reactions = stages.flatMap(({ element, charge }, step) =>
    (charge < element ? reactionsOf(element, charge) : [])
      .filter((reaction) => isSwitchedOn(reaction, element, options))
      .map((reaction) => ({ ...reaction, step }))
  );
  const shells = stages.map(({ element, charge }) =>
    charge < element ? shellsOf(element, charge) : []
  );
  const rates = await photoRates(field, shells, redshifts);
  return {
    elements,
    abundances: elements.map((element) => ratios[element - 1]),
    stages,
    reactions,
    ...rates,
    heating: isHeated ? await heatingOf(field, shells, rates.backgroundRates) : undefined,
    provenance: {
      ...chosenSet(options),
      uvb: field.uvb,
      radiation: field.description,
      abundances: options.abundances ?? "Grevesse et al. 2010",
      offsets: options.offsets,
      elements: options.elements && elements.map((element) => SYMBOLS[element - 1]).join(" "),
      switchedOff: SWITCHES.filter((name) => options[name] === false).join(" ") || undefined,
    },
    warnings: field.warnings,
    notes: field.notes,
  };
}

/** The stages on either side of a step whose rates are estimates. */
export function estimatedStages({ reactions }: Network): Set<number> {
  return new Set(reactions.flatMap(({ isEstimate, step }) => isEstimate ? [step, step + 1] : []));
}
