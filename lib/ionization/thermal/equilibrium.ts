// The temperature at which photoheating balances cooling, with the ions in equilibrium at each trial.
import { ELECTRONVOLT } from "../../numeric/constants.ts";
import { findRoot } from "../../numeric/roots.ts";
import { CHANNEL, CHANNELS } from "../atomic/reactions.ts";
import { Balance } from "../solver/balance.ts";
import { RateSource } from "../solver/coefficients.ts";
import { KELVIN_PER_EV } from "../constants.ts";
import type { Network } from "../solver/network.ts";
import { bracket } from "../radiation/field.ts";
import { between } from "../radiation/spectrum.ts";
import { comptonCooling, type Efficiency, freeFreeCooling, lineCooling } from "./cooling.ts";

const ERG_PER_EV = 1e7 * ELECTRONVOLT;
/** Slow electrons recombine most readily, so each takes this share of kT, and not 1.5. */
const CAPTURED = 0.78;
/** The search keeps within these log T, and starts from the third, in steps of the fourth. */
const COLDEST = 2, HOTTEST = 7, USUAL = 4.1, STRIDE = 0.3;
/** Beyond these the cooling lacks what matters: impacts of atoms, de-excitation, and lines of high ions. */
const TRUSTED = { coldest: 3000, hottest: 1e5, densest: 1 };

/** Heating and cooling of a cm³, in erg/s. */
export interface Budget {
  readonly heating: number;
  readonly cooling: number;
}

/** Whether the cooling that is modelled suffices for a cloud. */
export function isTrusted(nH: number, T: number): boolean {
  return T >= TRUSTED.coldest && T <= TRUSTED.hottest && nH <= TRUSTED.densest;
}

/** What to say of clouds for which it does not. */
export const UNTRUSTED = `Thermal equilibrium is rough outside ${TRUSTED.coldest} to ` +
  `${TRUSTED.hottest} K and above nH = ${TRUSTED.densest} cm^-3, where other coolants matter`;

/** Balances heat in the clouds of a network that has `heating`. */
export class Thermostat {
  readonly #network: Network;
  readonly #rates: RateSource;
  readonly #balance: Balance;
  readonly #lines: readonly (Efficiency | undefined)[];
  /** n/nH of each stage's element at a metallicity of 1. */
  readonly #abundance: readonly number[];
  #latest?: { readonly z: number; readonly heating: Float64Array };

  /** `tolerance` is the relative error left in the ions and the temperature. */
  constructor(network: Network, readonly tolerance = 1e-8) {
    const { stages, elements, abundances } = this.#network = network;
    this.#rates = new RateSource(network);
    this.#balance = new Balance(network, tolerance);
    this.#lines = stages.map(lineCooling);
    this.#abundance = stages.map(({ element }) => abundances[elements.indexOf(element)]);
  }

  /** Each stage's heating at redshift `z`, in eV/s for each ion. */
  heatingAt(z: number): Float64Array {
    const { redshifts } = this.#network, { local, background } = this.#network.heating!;
    if (redshifts.length === 0) return local;
    if (this.#latest?.z === z) return this.#latest.heating;
    const [lower, upper, share] = bracket(redshifts, z);
    const heating = local.map((own, k) =>
      own + between(background[lower][k], background[upper][k], share)
    );
    this.#latest = { z, heating };
    return heating;
  }

  /** The budget of a cloud of density `nH` (cm⁻³) and metallicity `Z`, at `T` (K) and redshift `z`. */
  budget(nH: number, Z: number, z: number, T: number): Budget {
    const { stages } = this.#network, { potentials } = this.#network.heating!;
    const { values } = this.#rates.atTemperature(T), perIon = this.heatingAt(z);
    const ne = this.#balance.solve(nH, Z, values, this.#rates.atRedshift(z));
    const freeFree = freeFreeCooling(T), captured = CAPTURED * T / KELVIN_PER_EV;
    let heating = 0, perElectron = comptonCooling(T, z);
    stages.forEach(({ element, charge }, k) => {
      const density = nH * (element > 2 ? Z : 1) * this.#abundance[k] * this.#balance.fractions[k];
      const ionizing = values[CHANNELS * k + CHANNEL.collision] * potentials[k];
      const recombining = charge > 0
        ? values[CHANNELS * (k - 1) + CHANNEL.recombination] * captured
        : 0;
      const radiated = (this.#lines[k]?.(T) ?? 0) + charge * charge * freeFree;
      heating += density * perIon[k] * ERG_PER_EV;
      perElectron += density * (radiated + (ionizing + recombining) * ERG_PER_EV);
    });
    return { heating, cooling: ne * perElectron };
  }

  /** The stable temperature in K that is met first from that of photoionized gas, or an end of the search. */
  temperature(nH: number, Z: number, z: number): number {
    const surplus = (logT: number): number => {
      const { heating, cooling } = this.budget(nH, Z, z, 10 ** logT);
      return Math.log((heating + Number.MIN_VALUE) / (cooling + Number.MIN_VALUE));
    };
    const direction = surplus(USUAL) > 0 ? 1 : -1, end = direction > 0 ? HOTTEST : COLDEST;
    for (let from = USUAL; direction * (end - from) > 1e-9; from += direction * STRIDE) {
      const to = from + direction * STRIDE;
      if (direction * surplus(to) <= 0) return 10 ** findRoot(surplus, from, to, this.tolerance);
    }
    return 10 ** end;
  }
}
