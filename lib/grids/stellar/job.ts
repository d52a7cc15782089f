import type { WriteOptions } from "../../io/files.ts";
import type { GridIndex } from "./grid_file.ts";
import type { Blend } from "./hdf5/blend.ts";
import type { Grid } from "./models.ts";
import type { Settings } from "./settings.ts";
import type { Lattice } from "./text/lattice.ts";

/** What every batch of a run is given. */
export interface Job extends WriteOptions {
  readonly settings: Settings;
  /** The models that all stars share: none if each gets its own. */
  readonly grid: Grid;
  /** The recipes of the grid's groups, if they are interpolated. */
  readonly blends?: ReadonlyMap<string, Blend>;
  /** The index of an HDF5 grid that is interpolated for each star. */
  readonly index?: GridIndex;
  /** A text grid, which is interpolated for each star. */
  readonly lattice?: Lattice;
}
