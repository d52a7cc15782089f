// A grid in a saved model: a small one whole, and a large one as the name of its XDR file.
import { AstroError } from "../../base/errors.ts";
import type { ModelRecipe } from "../../fit/model/definition.ts";
import { extensionOf } from "../../io/files.ts";
import type { GridContents, SpectralGrid } from "./grid.ts";

/** The most fluxes that are written into a saved model, or copied to each worker. */
const MOST_COPIED = 250_000;

/** Where a large grid is, and how to read it. */
export interface GridReference {
  readonly path: string;
  readonly names: readonly string[];
  readonly unit?: string;
  readonly distance: number;
  readonly checksum: number;
}

/** A hash (FNV-1a, by words) of all the numbers of a grid as 32-bit floats. */
export function checksumOf(grid: SpectralGrid): number {
  let hash = 0x811c9dc5;
  const add = (values: Float64Array): void => {
    for (const word of new Int32Array(new Float32Array(values).buffer)) {
      hash = Math.imul(hash ^ word, 0x01000193);
    }
  };
  [...Object.values(grid.parameters), grid.wavelength].forEach(add);
  for (let row = 0; row < grid.length; row++) add(grid.spectrum(row));
  return hash >>> 0;
}

function contentsOf(grid: SpectralGrid): GridContents {
  const { parameters, wavelength, unit, distance, source, warnings } = grid;
  const flux = new Float64Array(grid.length * wavelength.length);
  for (let row = 0; row < grid.length; row++) flux.set(grid.spectrum(row), row * wavelength.length);
  return { parameters, wavelength, flux, unit, distance, source, warnings };
}

function referenceTo(grid: SpectralGrid): GridReference {
  const { source: path = "", unit, distance } = grid;
  if (extensionOf(path.replace(/\.gz$/, "")) !== "xdr") {
    throw new AstroError(
      "The grid is too large to be saved inside a model, and is in no .xdr file",
      "Save it as .xdr and read that, or save the result as .csv or .tex",
    );
  }
  return { path, names: Object.keys(grid.parameters), unit, distance, checksum: checksumOf(grid) };
}

/** How to make a grid's definition again. The grid is gathered only when the recipe is used. */
export function gridRecipe(module: string, grid: SpectralGrid, settings: object): ModelRecipe {
  const isHeavy = grid.length * grid.wavelength.length > MOST_COPIED;
  return {
    module,
    isHeavy,
    factory: isHeavy ? "fileGridDefinition" : "gridDefinition",
    options: {
      ...settings,
      get grid(): GridContents | GridReference {
        return isHeavy ? referenceTo(grid) : contentsOf(grid);
      },
    },
  };
}
