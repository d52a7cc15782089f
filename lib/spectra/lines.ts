// Models of one spectral line on a straight continuum.
import { AstroError } from "../base/errors.ts";
import type {
  DerivedQuantity,
  ModelDefinition,
  Parameter,
  Values,
} from "../fit/model/definition.ts";
import type { ColumnChoice, Observations } from "../fit/model/definition.ts";
import { Model } from "../fit/model/model.ts";
import { indicesWhere, linspace, sortIndices, take } from "../numeric/arrays.ts";
import type { Table } from "../table/table.ts";
import { solveLine } from "./line_start.ts";
import { type Profile, voigtProfile } from "./profiles.ts";
import { spectrumFromTable } from "./read/table.ts";
import {
  aboutPixels,
  asSpectrum,
  checkOneObject,
  correlationWarnings,
  measuredPixels,
  segmentsOf,
} from "./spectrum.ts";
import { GAUSSIAN_PARAMETERS, VOIGT_PARAMETERS } from "./line_parameters.ts";

/** A line's parameters. Positions and widths are in the unit of the axis. */
export interface LineValues {
  /** The centre of the line. */
  readonly center?: number;
  /** Its height over the continuum, negative for absorption. */
  readonly amplitude?: number;
  /** The standard deviation of its Gaussian. */
  readonly sigma?: number;
  /** The half width at half maximum of its Lorentzian, for a Voigt profile. */
  readonly gamma?: number;
  /** The continuum at the centre (default 1). */
  readonly continuum?: number;
  /** The change of the continuum in a unit of the axis (default 0). */
  readonly slope?: number;
}

function profileOf({ sigma, gamma = 0 }: Values): Profile {
  return voigtProfile(sigma, gamma);
}

function evaluate(x: Float64Array, values: Values): Float64Array {
  const { center, amplitude, continuum, slope } = values, { at } = profileOf(values);
  return x.map((place) => continuum + slope * (place - center) + amplitude * at(place - center));
}

function derive(values: Values): Record<string, DerivedQuantity> {
  const { area, fwhm } = profileOf(values), flux = values.amplitude * area;
  return {
    fwhm: { value: fwhm() },
    line_flux: { value: flux },
    ...values.continuum > 0 && { ew: { value: -flux / values.continuum } },
  };
}

function observe(given: Table, { time, flux, error, detrend }: ColumnChoice): Observations {
  if (detrend?.length) throw new AstroError("A line has its own continuum, so it takes no detrend");
  const isChosen = (time ?? flux ?? error) !== undefined;
  const spectrum = asSpectrum(
    isChosen ? spectrumFromTable(given, { axis: time, flux, error }) : given,
  );
  const { table, name, axis } = spectrum;
  if (table.meta.objects) checkOneObject(spectrum, segmentsOf(spectrum), "fit a line");
  const rows = sortIndices(indicesWhere(axis.length, (k) => Number.isFinite(axis[k])), axis);
  const pixels = measuredPixels({
    rows,
    axis: take(axis, rows),
    flux: take(spectrum.flux, rows),
    error: spectrum.error && take(spectrum.error, rows),
  });
  const dropped = axis.length - pixels.axis.length;
  return {
    x: pixels.axis,
    y: pixels.flux,
    error: pixels.error,
    regressors: new Map(),
    xQuantity: { name, unit: table.unit(name) || undefined },
    yQuantity: { name: "flux", unit: table.unit("flux") || undefined },
    source: typeof table.meta.source === "string" ? table.meta.source : undefined,
    warnings: [...table.warnings, ...correlationWarnings(table)],
    notes: [
      ...table.notes,
      ...aboutPixels(dropped, (count) => `Left out ${count} with no flux or no error`),
    ],
  };
}

/** The definition of `model line gaussian` or `model line voigt`. */
export function lineDefinition(
  { shape }: { readonly shape: "gaussian" | "voigt" },
): ModelDefinition {
  const parameters: readonly Parameter[] = shape === "voigt"
    ? VOIGT_PARAMETERS
    : GAUSSIAN_PARAMETERS;
  return {
    type: `line ${shape}`,
    parameters,
    x: { name: "wavelength" },
    y: { name: "flux" },
    recipe: { module: import.meta.url, factory: "lineDefinition", options: { shape } },
    evaluate,
    derive,
    observe,
    solve: solveLine,
    check({ sigma, gamma = 0 }) {
      if (sigma + gamma > 0) return;
      throw new AstroError(
        `A line needs a width: ${shape === "voigt" ? "sigma and gamma are" : "sigma is"} 0`,
      );
    },
    domain(values) {
      const reach = 4 * profileOf(values).fwhm();
      return linspace(values.center - reach, values.center + reach, 801);
    },
  };
}

/** A Gaussian line on a straight continuum. A fit finds its own start for what is not given. */
export function gaussianLineModel(values: Omit<LineValues, "gamma"> = {}): Model {
  return Model.of(lineDefinition({ shape: "gaussian" }), { ...values });
}

/** A Voigt line on a straight continuum. A fit finds its own start for what is not given. */
export function voigtLineModel(values: LineValues = {}): Model {
  return Model.of(lineDefinition({ shape: "voigt" }), { ...values });
}
