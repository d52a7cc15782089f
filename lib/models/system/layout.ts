// What a system consists of, as plain data, and the names that its parameters take.
import type { Observations } from "../../fit/model/definition.ts";
import { VELOCITY } from "../rm/velocities.ts";

/** A value, with its standard error if it has one. */
export type Measurement = number | { readonly value: number; readonly error: number };

/** One planet of a system. */
export interface PlanetLayout {
  readonly name: string;
  /** False if it is known not to transit, which leaves it no radius and no impact parameter. */
  readonly transits?: boolean;
  /** Whether each transit has its own time; undefined to let a fit decide. */
  readonly ttv?: boolean;
  /** The transits that have their own times, counted from `T0`. */
  readonly cycles?: readonly number[];
}

/** A star and its planets. Saved files hold it. */
export interface SystemLayout {
  readonly planets: readonly PlanetLayout[];
  /** The number of planets that a fit is to end with. */
  readonly count?: number;
  /** Which of the star's `radius`, `mass` and `teff` are known. */
  readonly known: readonly string[];
  /** With `teff`, these choose the limb darkening. */
  readonly logg?: number;
  readonly feh?: number;
  /** What the model gives when it is evaluated. */
  readonly observable: "flux" | "rv";
  /** The optional parameters that were asked for, such as `dilution`. */
  readonly asked?: readonly string[];
  /** The exposure of light curves that state none, in days. */
  readonly exposure?: number;
  /** The unit of velocities whose file states none. */
  readonly dataUnit?: "m/s" | "km/s";
}

/** The elements that every planet has. */
export const ELEMENT_NAMES = ["per", "T0", "p", "impact", "K", "e", "omega", "lambda"] as const;

/** The whole model's name for each element of a planet. */
export type PlanetNames = Readonly<Record<(typeof ELEMENT_NAMES)[number], string>>;

/** The names of a planet's elements, such as `per_b`. */
export function namesOf(planet: string): PlanetNames {
  return Object.fromEntries(ELEMENT_NAMES.map((own) => [own, `${own}_${planet}`])) as PlanetNames;
}

/** The names of a planet's timing offsets, in the order of its `cycles`. The first transit is number 0. */
export function offsetNames({ name, cycles = [] }: PlanetLayout, stem = "ttv"): string[] {
  return cycles.map((cycle) => `${stem}${cycle - cycles[0]}_${name}`);
}

/** Whether some data are velocities, and not fluxes. */
export function areVelocities({ yQuantity }: Observations): boolean {
  return yQuantity.unit === VELOCITY.unit;
}

/** Whether the star's density follows from its mass and radius, and so is no parameter. */
export function isDensityDerived({ known }: SystemLayout): boolean {
  return known.includes("mass") && known.includes("radius");
}
