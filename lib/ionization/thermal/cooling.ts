// What thin gas radiates. tools/ionization/cooling.py builds the metals' lines from published data.
import { clamp } from "../../numeric/arrays.ts";
import { KELVIN_PER_EV } from "../constants.ts";
import type { Ion } from "../ions.ts";
import LINES from "./lines.generated.json" with { type: "json" };

/** The metals' table runs from 10^FIRST K in steps of STEP dex. */
const FIRST = 2, STEP = 0.1;
/** The temperature of the microwave background today, K. */
const MICROWAVE = 2.7255;

/** Cooling for each electron and ion in a cm³, in erg cm³/s, at a temperature in K. */
export type Efficiency = (T: number) => number;

// The fits of Cen 1992, ApJS 78, 341. That of He II includes its dielectronic recombination.
const slowing = (T: number): number => 1 + Math.sqrt(T / 1e5);
const hydrogen: Efficiency = (T) => 7.5e-19 * Math.exp(-118348 / T) / slowing(T);
const ionizedHelium: Efficiency = (T) =>
  5.54e-17 * T ** -0.397 * Math.exp(-473638 / T) / slowing(T) +
  1.24e-13 * T ** -1.5 * Math.exp(-470000 / T) * (1 + 0.3 * Math.exp(-94000 / T));

/** An ion's cooling by the lines that electrons excite; undefined if it has none that matter. */
export function lineCooling({ element, charge }: Ion): Efficiency | undefined {
  if (element === 1 && charge === 0) return hydrogen;
  if (element === 2 && charge === 1) return ionizedHelium;
  const row = LINES.find((ion) => ion.element === element && ion.charge === charge);
  if (!row) return undefined;
  const { lowest, logs } = row;
  return (T) => {
    const place = clamp((Math.log10(T) - FIRST) / STEP, 0, logs.length - 1);
    const below = Math.min(Math.floor(place), logs.length - 2);
    const log = logs[below] + (place - below) * (logs[below + 1] - logs[below]);
    return Math.exp(-Math.LN10 * log / 100 - lowest * KELVIN_PER_EV / T);
  };
}

/** Free-free cooling by an ion of unit charge, with the Gaunt factor of Katz, Weinberg & Hernquist 1996. */
export function freeFreeCooling(T: number): number {
  const gaunt = 1.1 + 0.34 * Math.exp(-((5.5 - Math.log10(T)) ** 2) / 3);
  return 1.42e-27 * gaunt * Math.sqrt(T);
}

/** What an electron loses to the microwave background at redshift `z`, in erg/s. */
export function comptonCooling(T: number, z: number): number {
  return 5.65e-36 * (1 + z) ** 4 * Math.max(0, T - MICROWAVE * (1 + z));
}
