// A run as plain data, which can be sent to a worker.
import type { GlitchSmoothing } from "../../seismic/glitch_series.ts";
import type { ModeSet } from "../../seismic/modes.ts";
import type { SurfaceCorrection } from "../../seismic/surface.ts";
import type { Table } from "../../table/table.ts";

/** A name from the input, with the file and line that give it. */
export interface Named {
  readonly name: string;
  readonly place: string;
}

/** A flat prior on one quantity. Absent parts are infinite. */
export interface Limit extends Named {
  readonly min: number;
  readonly max: number;
  /** Full width about the observed value. */
  readonly abstol: number;
  /** Half width about the observed value, in errors. */
  readonly sigmacut: number;
}

/** A measurement. NaN stands for a part that is missing. */
export interface Observation {
  readonly value: number;
  readonly error: number;
}

/** E(B−V) along a line of sight, from a dust map. */
export interface Sightline {
  /** The distance modulus of each value; none if the map has only the whole column. */
  readonly moduli: readonly number[];
  readonly values: readonly number[];
  readonly errors: readonly number[];
  /** The moduli between which the map's makers trust it. */
  readonly reliable?: readonly [number, number];
}

/** One star of the input. */
export interface Star {
  readonly id: string;
  /** The start of its files' names: safe, and distinct within the run. */
  readonly stem: string;
  readonly place: string;
  readonly observed: ReadonlyMap<string, Observation>;
  /** Codes of the evolutionary phases allowed. */
  readonly phases?: readonly number[];
  /** The file of modes to leave out. */
  readonly exclude?: string;
  readonly degrees?: readonly number[];
  /** Its modes, if they do not come from a file. */
  readonly modes?: ModeSet;
  /** Its reddening, if that comes from a map. */
  readonly sightline?: Sightline;
  /** Why its input cannot be used. */
  readonly problem?: string;
}

/** BASTA's `freqparams`. */
export interface FrequencySettings {
  readonly folder?: string;
  readonly correction: SurfaceCorrection;
  readonly exponent: number;
  readonly correlations: boolean;
  readonly dnuFraction: number;
  readonly dnuPrior: boolean;
  readonly dnuBias: number;
  readonly dnuInRatios: boolean;
  readonly weighting: "1/N" | "1/1" | "1/N-dof";
  readonly count?: number;
  readonly dof: number;
  readonly realizations?: number;
  readonly threePoint: boolean;
  readonly storedRatios: boolean;
  readonly storedGlitches: boolean;
  readonly interpolateRatios: boolean;
  readonly byOrder: boolean;
}

/** BASTA's `intpolparams`. */
export interface Interpolation {
  /** Whether each star gets a grid of its own, or all share one. */
  readonly isByStar: boolean;
  readonly limits: readonly Limit[];
  /** New tracks for each one within the limits; undefined for none. */
  readonly scale?: number;
  /** The quantity at equal values of which tracks are joined. */
  readonly base?: Named;
  readonly keepsOriginals: boolean;
  /** The quantity, or `freqs`, whose steps along a track are limited to `resolution`. */
  readonly along?: Named & { readonly resolution: number };
}

/** Where and what a run writes. */
export interface OutputSettings {
  /** Without one, nothing is written. */
  readonly folder?: string;
  readonly file: string;
  readonly perModel: boolean;
  readonly plotFormat: string;
  readonly nameInPlot: boolean;
  readonly corner: readonly Named[];
  /** The constraints marked in the Kiel diagram; none for no diagram. */
  readonly kiel: readonly string[];
  readonly frequencyPlots: readonly string[];
}

/** All that the stars of a run share. */
export interface Settings {
  readonly source: string;
  readonly grid: string;
  /** The group of isochrones chosen by overshoot, diffusion, mass loss and alpha enhancement. */
  readonly scienceCase?: readonly number[];
  readonly solarDnu: number;
  readonly solarNumax: number;
  /** Whether to scale by the grid's solar model, or that model's name. */
  readonly solarModel: boolean | string;
  readonly weights: boolean;
  readonly imf?: string;
  readonly limits: readonly Limit[];
  /** Fitted quantities that the grid holds. */
  readonly fitted: readonly Named[];
  /** Fitted frequencies, ratios, epsilon differences and glitches. */
  readonly seismic: readonly string[];
  readonly fitsParallax: boolean;
  readonly fitsPhase: boolean;
  /** Empty unless the parallax is fitted or the distance is wanted. */
  readonly filters: readonly Named[];
  /** R = A / E(B−V) by filter, in place of the built-in values. */
  readonly extinction: ReadonlyMap<string, number>;
  /** Files or folders of dust maps, in the order in which they are tried. */
  readonly dustMaps: readonly string[];
  readonly dustFrame: "icrs" | "galactic";
  /** The quantities reported, with `distance` first. */
  readonly reported: readonly Named[];
  readonly centroid: "median" | "mean";
  readonly uncertainty: "quantiles" | "std";
  readonly frequencies: FrequencySettings;
  readonly glitches: GlitchSmoothing;
  readonly interpolation?: Interpolation;
  readonly output: OutputSettings;
  readonly seed: number;
}

/** A run ready to start. */
export interface StellarRun {
  readonly settings: Settings;
  readonly stars: readonly Star[];
  readonly warnings: readonly string[];
  /** The models, if they are a table in place of a file. */
  readonly gridTable?: Table;
}

/** The quantities of the grid that a run fits, reports, draws or limits. */
export function namedQuantities(settings: Settings): Named[] {
  const { fitted, reported, output, filters, limits, fitsPhase, source } = settings;
  return [
    ...fitted,
    ...[...reported, ...output.corner].filter(({ name }) => name !== "distance"),
    ...filters,
    ...limits,
    ...fitsPhase ? [{ name: "phase", place: source }] : [],
  ];
}
