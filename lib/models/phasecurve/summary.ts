// Single numbers from a phase-curve model, and their spectra.
import { AstroError } from "../../base/errors.ts";
import { checkLimit, LIMITS } from "../../base/limits.ts";
import type { Control } from "../../base/value.ts";
import type { Values } from "../../fit/model/definition.ts";
import type { Model } from "../../fit/model/model.ts";
import { linspace } from "../../numeric/arrays.ts";
import { ASTRONOMICAL_UNIT } from "../../numeric/constants.ts";
import { Table } from "../../table/table.ts";
import { clusteredRule } from "./integration/approximation.ts";
import { planetCurve } from "./integration/curve.ts";
import { systemOf } from "./definition.ts";
import { litCap, meanDarkening, sphereNodes } from "./maps/surface.ts";
import { System } from "./system.ts";
import { wrapPhase } from "./integration/track.ts";

/** The bins of a spectrum. */
export interface WavelengthBinOptions extends Control {
  /** How many equal bins to cut `l1`..`l2` into (default 1), or their edges in metres. */
  readonly bins?: number | ArrayLike<number>;
}

/** SPIDERMAN's summaries assume a period of 1 and an axis of 4 if there is none. */
const OPTIONAL = ["per", "a"];

function checkPhases(phases: ArrayLike<number>): void {
  const bad = Array.from(phases).find((phase) => !Number.isFinite(phase));
  if (bad !== undefined) throw new AstroError(`phase must be a finite number: got ${bad}`);
}

function depthOf(system: System, values: Values, phase?: number): number {
  const planet = system.planet(values), at = wrapPhase(phase ?? planet.track.conjunction);
  checkPhases([phase ?? 0]);
  return planetCurve(planet, false)(at) - planetCurve(planet, true)(at);
}

/** The light that the star hides, over the star's, at a phase (default: superior conjunction). */
export function eclipseDepth(model: Model, phase?: number): number {
  const system = systemOf(model);
  system.requireValues(model.state.given, OPTIONAL);
  return depthOf(system, model.values, phase);
}

/** The model's system without its filter, since what the planet emits does not depend on that. */
function unfiltered(model: Model): [System, Values] {
  const system = systemOf(model), { setup, kind } = system;
  if (!setup.hasBand) {
    throw new AstroError(
      `The ${setup.map} map is relative to the star, so physical units need T_s, l1 and l2`,
    );
  }
  const ownLight = kind.isThermal && setup.map !== "combine";
  system.requireValues(model.state.given, ownLight ? [...OPTIONAL, "T_s", "rp"] : OPTIONAL);
  const star = ownLight ? undefined : setup.star;
  const values = ownLight ? { ...model.values, T_s: 1e5 } : model.values;
  return [new System({ ...setup, filter: undefined, star }), values];
}

function checkRadius(radius: number): number {
  if (radius >= 1000 && radius < Infinity) return radius;
  throw new AstroError(
    `planet_radius is in metres, and must be at least 1000: got ${radius}`,
    radius > 0 ? `For Jupiter radii, write planet_radius=${radius}Rjup` : undefined,
  );
}

function brightnessOf(
  system: System,
  values: Values,
  phases: ArrayLike<number>,
  radius?: number,
): Float64Array {
  checkPhases(phases);
  const curve = planetCurve(system.planet(values), false);
  const area = radius === undefined ? 1 : Math.PI * checkRadius(radius) ** 2;
  const unit = area / (Math.PI * system.glow(values)!.scale);
  return Float64Array.from(phases, (phase) => unit * curve(wrapPhase(phase)));
}

/**
 * The disc's mean radiance from `l1` to `l2` at each phase, in W/m²/sr, with no eclipse and no
 * filter. With the planet's radius in metres, its radiant intensity in W/sr.
 */
export function phaseBrightness(
  model: Model,
  phases: ArrayLike<number>,
  radius?: number,
): Float64Array {
  return brightnessOf(...unfiltered(model), phases, radius);
}

/**
 * The power that leaves the planet from `l1` to `l2`, in W. Reflected light is counted at superior
 * conjunction. The radius is in metres (default: rp × a_abs / a).
 */
export function totalLuminosity(model: Model, radius?: number): number {
  const [system, values] = unfiltered(model), { given } = model.state;
  if (radius === undefined && !(values.a_abs > 0 && given.includes("a") && given.includes("rp"))) {
    throw new AstroError("The luminosity needs planet_radius, or a model with rp, a and a_abs");
  }
  radius = checkRadius(radius ?? values.rp * values.a_abs / values.a * ASTRONOMICAL_UNIT);
  const { surface: { field, caps }, law, track } = system.planet(values);
  let total = 0;
  if (field) {
    const { points, areas } = sphereNodes(192);
    field.shade(points);
    areas.forEach((area, k) => total += area * points.value[k]);
  }
  const { nodes, weights } = clusteredRule(48);
  for (const cap of caps) {
    const { radius, profile } = litCap(cap, track.illumination(track.conjunction));
    const half = Math.sin(radius / 2) ** 2;
    nodes.forEach((x, k) => total += 2 * Math.PI * half * weights[k] * profile(1 - half * (1 + x)));
  }
  return Math.PI * radius ** 2 * meanDarkening(law) * total / system.glow(values)!.scale;
}

function edgesOf({ l1, l2 }: Values, { bins = 1 }: WavelengthBinOptions): Float64Array {
  const count = typeof bins === "number" ? bins : bins.length - 1;
  if (!Number.isInteger(count) || count < 1) {
    throw new AstroError("bins must be a whole number from 1, or at least two edges");
  }
  checkLimit(count, LIMITS.planetSpectrumBins, "bins");
  const edges = typeof bins === "number" ? linspace(l1, l2, bins + 1) : Float64Array.from(bins);
  if (edges.every((edge, k) => edge < 0.01 && edge > (edges[k - 1] ?? 0))) return edges;
  throw new AstroError(
    `The edges of bins must be in metres and ascend: got ${edges[0]} to ${edges.at(-1)}`,
    "For microns, write the unit, as in 1.1um..1.7um:0.1um",
  );
}

/** A table with a row for each bin, and the named columns that `measure` gives for its band. */
function spectrum(
  model: Model,
  options: WavelengthBinOptions,
  names: readonly string[],
  unit: string,
  measure: (band: Values) => ArrayLike<number>,
): Table {
  const edges = edgesOf(model.values, options), l1 = edges.slice(0, -1), l2 = edges.slice(1);
  const rows = Array.from(l1, (_, k) => {
    options.signal?.throwIfAborted();
    options.onProgress?.(k / l1.length, "Integrating bins");
    return measure({ l1: l1[k], l2: l2[k] });
  });
  const own = names.map((name, j) => [name, rows.map((row) => row[j])] as const);
  const wavelength = l1.map((start, k) => (start + l2[k]) / 2);
  return new Table([["wavelength", wavelength], ...own, ["l1", l1], ["l2", l2]], {
    units: {
      wavelength: "m",
      l1: "m",
      l2: "m",
      ...Object.fromEntries(names.map((n) => [n, unit])),
    },
    warnings: model.warnings,
  });
}

/** The eclipse depth in each bin: a table of `wavelength`, `depth`, `l1` and `l2`. */
export function eclipseDepthSpectrum(
  model: Model,
  options: WavelengthBinOptions & { readonly phase?: number } = {},
): Table {
  const system = systemOf(model);
  if (!system.setup.hasBand) {
    throw new AstroError(`The ${system.setup.map} map does not depend on wavelength: drop bins`);
  }
  system.requireValues(model.state.given, OPTIONAL);
  const measure = (band: Values): number[] => [
    depthOf(system, { ...model.values, ...band }, options.phase),
  ];
  return spectrum(model, options, ["depth"], "", measure);
}

/** `phaseBrightness` in each bin: a table of `wavelength`, a column for each phase, `l1` and `l2`. */
export function brightnessSpectrum(
  model: Model,
  phases: ArrayLike<number>,
  options: WavelengthBinOptions & { readonly radius?: number } = {},
): Table {
  const [system, values] = unfiltered(model), { radius } = options;
  const names = Array.from(phases, (phase) => `phase_${phase}`);
  const measure = (band: Values): Float64Array =>
    brightnessOf(system, { ...values, ...band }, phases, radius);
  return spectrum(model, options, names, radius === undefined ? "W/m^2/sr" : "W/sr", measure);
}
