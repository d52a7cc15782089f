// Pictures of SEDs and grids.
import { withUnit } from "../../base/format.ts";
import { dataFigure } from "../../fit/report/figure.ts";
import type { Model } from "../../fit/model/model.ts";
import { indicesWhere, sortIndices, take } from "../../numeric/arrays.ts";
import type { Axis, Figure, Layer } from "../../plot/figure.ts";
import { displayable } from "../../plot/notebook.ts";
import type { Table } from "../../table/table.ts";
import { describePoint } from "./interpolate.ts";
import { gridOfModel, gridSpectrum } from "./model.ts";

const WAVELENGTH: Axis = { label: "Wavelength (µm)", log: true };
const MOST_CURVES = 40;

/** Logarithmic, unless that would hide much of the data, as it would of a polarisation. */
function fluxAxis(flux: ArrayLike<number>, unit?: string): Axis {
  const hidden = indicesWhere(flux.length, (k) => flux[k] <= 0).length;
  return {
    label: withUnit(unit === "" ? "Value" : "Flux", unit),
    log: hidden <= 0.2 * flux.length,
  };
}

function curve(x: Float64Array, y: Float64Array): Extract<Layer, { type: "line" }> {
  const order = sortIndices(indicesWhere(x.length, () => true), x);
  return { type: "line", x: take(x, order), y: take(y, order), color: "model" };
}

/** An SED on logarithmic axes: a model's as a line, and an observed one as points. */
export function sedFigure(sed: Table): Figure {
  const [x, y] = [sed.numbers("wavelength"), sed.numbers("flux")];
  const limit = sed.has("limit")
    ? sed.numbers("limit").map((flag) => flag === 1 ? -1 : 0)
    : undefined;
  const error = sed.has("error") ? sed.numbers("error") : undefined;
  const layers: Layer[] = sed.meta.isModel && !error
    ? [curve(x, y)]
    : [{ type: "points", x, y, error, limit, color: "data" }];
  return displayable({ panels: [{ x: WAVELENGTH, y: fluxAxis(y, sed.unit("flux")), layers }] });
}

/** The spectrum of a grid's model over any data that it has, or a sample of the grid's spectra if no value was given. */
export function gridFigure(model: Model): Figure {
  if (model.definition.sets) return dataFigure(model);
  const grid = gridOfModel(model);
  if (model.state.given.length > 0) {
    const point = grid.axes.map(({ name }) => model.values[name]);
    return displayable({ ...sedFigure(gridSpectrum(model)), title: describePoint(grid, point) });
  }
  // Steps of the golden ratio do not fall into step with any axis.
  const rows = Array.from(
    { length: Math.min(grid.length, MOST_CURVES) },
    (_, k) => grid.length > MOST_CURVES ? Math.floor(grid.length * (k * 0.618034 % 1)) : k,
  );
  const spectra = rows.map((row) => grid.spectrum(row));
  return displayable({
    title: `${rows.length} of ${grid.length} models`,
    panels: [{
      x: WAVELENGTH,
      y: fluxAxis(spectra.flatMap((flux) => [...flux]), grid.unit),
      layers: spectra.map((flux) => ({ ...curve(grid.wavelength, flux), opacity: 0.5, width: 1 })),
    }],
  });
}
