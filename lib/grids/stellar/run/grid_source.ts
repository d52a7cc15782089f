// Where a star's models come from: an HDF5 grid as it is or interpolated, or a lattice of text.
import { AstroError } from "../../../base/errors.ts";
import { type Control, mergeMessages } from "../../../base/value.ts";
import { widestWindows, type Window, windowsOf } from "../constraints.ts";
import { GridFile } from "../grid_file.ts";
import { Blender } from "../hdf5/blend.ts";
import { interpolateGrid } from "../hdf5/interpolate_grid.ts";
import { loadGrid, solarScales } from "../hdf5/load_grid.ts";
import { observation } from "../input/stars.ts";
import type { Job } from "../job.ts";
import type { StarModels } from "../models.ts";
import type { Posterior } from "../posterior.ts";
import type { Settings, Star, StellarRun } from "../settings.ts";
import { coverageWarnings } from "../text/coverage.ts";
import { latticeModels } from "../text/star_models.ts";

/** A star's models, and the doubts that their making casts on its posterior. */
export interface Supply extends StarModels {
  doubts(posterior: Posterior): readonly string[];
}

function isHdf5(path: string): boolean {
  if (/\.(h5|hdf5?)(\.gz)?$/i.test(path)) return true;
  try {
    using file = Deno.openSync(path);
    const start = new Uint8Array(4);
    file.readSync(start);
    return String.fromCharCode(...start) === "\x89HDF";
  } catch {
    // A folder, a pattern, or a fault that the reader of text will name.
    return false;
  }
}

/** The run's HDF5 file; undefined if its grid is text or a table. */
export async function openGridFile(run: StellarRun): Promise<GridFile | undefined> {
  const { gridTable, settings: { grid } } = run;
  return !gridTable && isHdf5(grid) ? await GridFile.open(grid) : undefined;
}

function interpolationWindows(star: Star, settings: Settings): Map<string, Window> {
  if (star.problem) throw new AstroError(star.problem);
  return windowsOf(
    settings.interpolation!.limits,
    settings,
    ({ name, abstol, sigmacut }) =>
      Math.min(abstol, sigmacut) < Infinity
        ? observation(star, name, sigmacut < Infinity)
        : undefined,
  );
}

/** The windows that hold those of all stars. A star that has none will say why in its own fit. */
function encompassingWindows({ stars, settings }: StellarRun): Map<string, Window> | undefined {
  const all = stars.flatMap((star) => {
    try {
      return [{ windows: interpolationWindows(star, settings) }];
    } catch (error) {
      if (error instanceof AstroError) return [];
      throw error;
    }
  });
  return all.length > 0 ? widestWindows(all) : undefined;
}

/** Reads what the stars share of the grid. `stars` are those that will be fitted. */
export async function prepareJob(
  run: StellarRun,
  file: GridFile | undefined,
  control: Control,
  stars = run.stars,
): Promise<Job> {
  const { settings } = run;
  if (!file) {
    const { loadLattice } = await import("../text/load_lattice.ts");
    const { lattice, ...messages } = await loadLattice(run, control);
    return { settings, lattice, grid: { groups: [], scales: new Map(), ...messages } };
  }
  if (!settings.interpolation) {
    return { settings, grid: loadGrid(file, { ...run, stars }, control) };
  }
  const index = file.index(settings), solar = solarScales(file, index, settings);
  const windows = settings.interpolation.isByStar ? undefined : encompassingWindows(run);
  if (!windows) return { settings, index, grid: { groups: [], ...solar } };
  const source = { file, index, blender: new Blender(file) };
  const { groups, blends, warnings } = interpolateGrid(source, settings, windows, control);
  return { settings, blends, grid: { groups, ...solar, ...mergeMessages(solar, { warnings }) } };
}

/** Whether each star gets models of its own. */
export function isByStar({ lattice, index }: Job): boolean {
  return lattice !== undefined || index !== undefined;
}

/** The function that gives a star its models. Only a plain fit of global quantities needs no file. */
export function supplierOf(
  job: Job,
  file: GridFile | undefined,
  control: Control,
): (star: Star) => Supply {
  const { settings, grid, lattice, index, blends } = job;
  if (lattice) {
    return (star) => {
      const { metals, reader } = latticeModels(star, lattice, settings);
      const doubts = (posterior: Posterior) => coverageWarnings(lattice, metals, posterior);
      return { grid: { ...grid, groups: [...metals.keys()] }, reader, doubts };
    };
  }
  const blender = new Blender(file!);
  if (!index) {
    const shared = { grid, reader: blends ? blender.reader(blends) : file!, doubts: () => [] };
    return () => shared;
  }
  return (star) => {
    const windows = interpolationWindows(star, settings);
    const made = interpolateGrid({ file: file!, index, blender }, settings, windows, control);
    const reader = blender.reader(made.blends);
    return { grid: { ...grid, groups: made.groups }, reader, doubts: () => made.warnings };
  };
}
