import { AstroError } from "../../base/errors.ts";
import type { ModelDefinition } from "../../fit/model/definition.ts";
import { defineGrid, type GridSettings } from "../sed/model.ts";
import { checksumOf, type GridReference } from "../sed/recipe.ts";
import { readGrid } from "./read.ts";

/** The definition of a grid that a saved model refers to. Saved files name this function. */
export async function fileGridDefinition(
  { grid: { path, checksum, ...labels }, start, options }: GridSettings & { grid: GridReference },
): Promise<ModelDefinition> {
  const grid = await readGrid(path, labels);
  if (checksumOf(grid) === checksum) return defineGrid(grid, start, options);
  throw new AstroError(`${path} is no longer the grid with which this result was saved`);
}
