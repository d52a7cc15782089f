// Solves a batch of clouds and collects the columns that were asked for.
import { CHANNEL, CHANNELS } from "../atomic/reactions.ts";
import { Balance } from "./balance.ts";
import { type Coefficients, RateSource } from "./coefficients.ts";
import { KILOPARSEC } from "../constants.ts";
import type { Network } from "./network.ts";
import { Thermostat } from "../thermal/equilibrium.ts";

/**
 * What can be reported of each ion: its fraction of the element; its density (cm⁻³); its column
 * density (cm⁻²); its rate of photoionization, and the part of that which frees several electrons
 * (1/s); and its coefficients of recombination and of collisional ionization (cm³/s).
 */
export type IonQuantity =
  | "fractions"
  | "densities"
  | "columns"
  | "photoionization"
  | "auger"
  | "recombination"
  | "collisional";

/** The conditions of each cloud. One whose `nH` is NaN is skipped, and a `T` of NaN is solved for. */
export interface Clouds {
  readonly nH: Float64Array;
  readonly T: Float64Array;
  readonly Z: Float64Array;
  readonly z: Float64Array;
  /** kpc, or NaN if there is none. */
  readonly size: Float64Array;
}

/** Each quantity is reported for its stages. */
export type Request = readonly {
  readonly quantity: IonQuantity;
  readonly stages: readonly number[];
}[];

/** The answers for a batch. */
export interface Solved {
  /** ne, the optical depth to the centre, then the requested columns, each a run of the batch's length. */
  readonly values: Float64Array;
  /** The temperatures, given or solved for. */
  readonly T: Float64Array;
  /** 1 for each channel of each step that mattered while outside its fit's range. */
  readonly strained: Uint8Array;
}

/** How a solver works. */
export interface SolverOptions {
  /** The relative error that is left. */
  readonly tolerance?: number;
  /** The clouds share a few temperatures, as on a grid. */
  readonly hasFewTemperatures?: boolean;
}

/** The stages H I, He I and He II, and their cross sections at their edges, cm². */
const EDGES = [[0, 6.35e-18], [2, 7.43e-18], [3, 1.59e-18]] as const;

/** A step matters if the stages on both sides hold this much of the element. */
const POPULATED = 1e-4;

/** Solves batches of clouds on one network. */
export class CloudSolver {
  readonly #network: Network;
  readonly #request: Request;
  readonly #rates: RateSource;
  readonly #balance: Balance;
  readonly #thermostat?: Thermostat;
  /** n/nH of each stage's element at a metallicity of 1. */
  readonly #abundance: Float64Array;

  constructor(
    network: Network,
    request: Request,
    { tolerance, hasFewTemperatures }: SolverOptions = {},
  ) {
    this.#network = network;
    this.#request = request;
    this.#rates = new RateSource(network, hasFewTemperatures);
    this.#balance = new Balance(network, tolerance);
    this.#thermostat = network.heating && new Thermostat(network, tolerance);
    this.#abundance = Float64Array.from(
      network.stages,
      ({ element }) => network.abundances[network.elements.indexOf(element)],
    );
  }

  /** Solves the clouds. The answers go into `spare` if it has their length. */
  solve({ nH, T: given, Z, z, size }: Clouds, spare?: Float64Array): Solved {
    const T = given.map((T, row) =>
      Number.isNaN(T) && nH[row] > 0 ? this.#thermostat!.temperature(nH[row], Z[row], z[row]) : T
    );
    const count = nH.length, { fractions } = this.#balance;
    const width = this.#request.reduce((sum, { stages }) => sum + stages.length, 2);
    const values = spare?.length === width * count ? spare : new Float64Array(width * count);
    const strained = new Uint8Array(CHANNELS * fractions.length);
    for (let row = 0; row < count; row++) {
      if (Number.isNaN(nH[row])) {
        for (let k = row; k < values.length; k += count) values[k] = NaN;
        continue;
      }
      const coefficients = this.#rates.atTemperature(T[row]),
        photo = this.#rates.atRedshift(z[row]);
      values[row] = this.#balance.solve(nH[row], Z[row], coefficients.values, photo);
      const column = nH[row] * size[row] * KILOPARSEC;
      values[count + row] = column > 0 ? column * this.#opacity() / 2 : column;
      this.#review(coefficients, photo, strained);
      let at = 2 * count + row;
      for (const { quantity, stages } of this.#request) {
        if (quantity === "fractions") {
          for (let k = 0; k < stages.length; k++, at += count) values[at] = fractions[stages[k]];
          continue;
        }
        const hydrogen = quantity === "columns" ? column : nH[row];
        for (let k = 0; k < stages.length; k++, at += count) {
          values[at] = this.#value(
            quantity,
            stages[k],
            hydrogen,
            Z[row],
            coefficients.values,
            photo,
          );
        }
      }
    }
    return { values, T, strained };
  }

  /** The cross section for each hydrogen nucleus at the most opaque edge, cm². */
  #opacity(): number {
    const { fractions } = this.#balance;
    return Math.max(
      ...EDGES.map(([stage, sigma]) => this.#abundance[stage] * fractions[stage] * sigma),
    );
  }

  #value(
    quantity: IonQuantity,
    stage: number,
    hydrogen: number,
    metallicity: number,
    coefficients: Float64Array,
    photo: Float64Array,
  ): number {
    const { photoStart, stages } = this.#network;
    if (quantity === "photoionization") return photo[photoStart[stage]];
    if (quantity === "auger") {
      const entry = photoStart[stage + 1] + 1;
      return entry < photoStart[stage + 2] ? photo[entry] : 0;
    }
    if (quantity === "collisional") return coefficients[CHANNELS * stage + CHANNEL.collision];
    if (quantity === "recombination") {
      return stage > 0 ? coefficients[CHANNELS * (stage - 1) + CHANNEL.recombination] : 0;
    }
    const scale = stages[stage].element > 2 ? metallicity : 1;
    return hydrogen * scale * this.#abundance[stage] * this.#balance.fractions[stage];
  }

  /** Marks the fits outside their range that drive a tenth of the flow across a step that matters. */
  #review({ values, strained }: Coefficients, photo: Float64Array, marks: Uint8Array): void {
    const { fractions, partners } = this.#balance, { photoStart } = this.#network;
    for (let k = 0; k < strained.length; k++) {
      const place = strained[k], step = (place / CHANNELS) | 0;
      if (
        marks[place] || (step > 0 && Math.min(fractions[step], fractions[step + 1]) < POPULATED)
      ) continue;
      const first = CHANNELS * step;
      let total = place % 2 === 0 ? photo[photoStart[step]] : 0;
      for (let channel = place % 2; channel < CHANNELS; channel += 2) {
        total += partners[channel] * values[first + channel];
      }
      if (partners[place - first] * values[place] >= total / 10) marks[place] = 1;
    }
  }
}
