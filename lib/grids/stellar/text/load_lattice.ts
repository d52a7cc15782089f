// From a file, a pattern, a folder or a table to the lattice of a run.
import { AstroError } from "../../../base/errors.ts";
import { counted, formatNumber, someOf } from "../../../base/format.ts";
import type { Control, Messages } from "../../../base/value.ts";
import { baseName, isFolder } from "../../../io/files.ts";
import { expandPaths, namesIn } from "../../../io/folders.ts";
import { type Named, namedQuantities, type Settings, type StellarRun } from "../settings.ts";
import { findColumn } from "./column_names.ts";
import { type Curve, curvesOf, guessAgeUnit, lackingFrom } from "./curves.ts";
import { type Lattice, latticeOf } from "./lattice.ts";
import { readSheets, type Sheet, tableSheet } from "./read_sheets.ts";

const ARCHIVE = /\.(zip|tar|tgz|txz|xz|bz2|tar\.gz)$/i;
const NO_TABLE = /^(\.|readme)|\.(md|pdf|png|html?|py|f|f90|json|h5|hdf5)$/i;
/** PARSEC's horizontal branches restart their clocks, and its ADD files repeat other tracks. */
const PARSEC_SUPPLEMENT = /_M[\d.]+(ADD|(\.TAB)?\.HB)/i;
/** The Kiel diagram and the prior need these. */
const ALWAYS_HELD = ["massini", "age", "Teff", "logg"];
/** A table whose curves have fewer rows than this on average is a list of stars. */
const FEWEST_ROWS = 3;

function filesUnder(path: string): string[] {
  if (!isFolder(path)) return [path];
  return namesIn(path).filter((name) => !NO_TABLE.test(name) && !ARCHIVE.test(name))
    .flatMap((name) => filesUnder(`${path.replace(/\/$/, "")}/${name}`));
}

function checkSheet(sheet: Sheet): void {
  const lacking = lackingFrom(sheet);
  if (!lacking) return;
  throw new AstroError(
    `${sheet.source} holds no isochrones or tracks: it gives no ${lacking}`,
    `Its columns are ${someOf(sheet.names, 12)}`,
  );
}

function rowsWithGaps({ columns }: Sheet): number {
  const rows = new Set<number>();
  for (const values of columns.values()) {
    for (let k = 0; k < values.length; k++) if (!Number.isFinite(values[k])) rows.add(k);
  }
  return rows.size;
}

async function readAll(
  grid: string,
  wanted: readonly string[],
  warnings: string[],
  { signal, onProgress }: Control,
): Promise<Sheet[]> {
  if (ARCHIVE.test(grid)) {
    throw new AstroError(`${grid} is an archive`, "Unpack it, and give the folder as the grid");
  }
  const all = (isFolder(grid) ? [grid] : await expandPaths([grid], ["", "", ""])).flatMap(
    filesUnder,
  );
  const paths = all.filter((path) => !PARSEC_SUPPLEMENT.test(baseName(path)));
  if (paths.length < all.length) {
    warnings.push(
      `Left out ${counted(all.length - paths.length, "HB or ADD file")} of PARSEC, so the grid ` +
        "has no light stars that burn helium. Its isochrones have them",
    );
  }
  const sheets: Sheet[] = [], strangers: string[] = [];
  for (const [k, path] of paths.entries()) {
    signal?.throwIfAborted();
    onProgress?.(k / paths.length, "Reading the grid");
    const read = await readSheets(path, wanted);
    if (paths.length > 1 && !read[0].columns.has("Teff")) strangers.push(baseName(path));
    else sheets.push(...read);
  }
  if (sheets.length === 0) throw new AstroError(`There are no isochrones or tracks in ${grid}`);
  if (strangers.length > 0) warnings.push(`Left out ${someOf(strangers)}: no models are there`);
  return sheets;
}

/** The curves that can be interpolated along. Refuses a table that has none, or both kinds. */
function soundCurves(all: readonly Curve[], grid: string): Curve[] {
  const rows = all.reduce((total, { length }) => total + length, 0);
  if (rows === 0) throw new AstroError(`${grid} has no row with a positive mass, age and Teff`);
  if (rows < FEWEST_ROWS * all.length) {
    throw new AstroError(
      `${grid} holds no isochrones or tracks: its rows share neither ages nor initial masses ` +
        "at one metallicity",
      "If the mass or metallicity changes along a track, add the columns massini and FeHini",
    );
  }
  const curves = all.filter(({ length }) => length > 1), [first] = curves;
  const other = curves.find(({ isTrack }) => isTrack !== first.isTrack);
  if (other) {
    throw new AstroError(`${grid} mixes tracks and isochrones: ${first.source}, ${other.source}`);
  }
  const unknown = curves.find(({ metals }) => Number.isNaN(metals));
  if (unknown && curves.some(({ metals }) => !Number.isNaN(metals))) {
    throw new AstroError(`${unknown.source} gives no metallicity, though other files do`);
  }
  return curves;
}

function describe(lattice: Lattice, curves: readonly Curve[]): string {
  const span = (ends: readonly number[]): string =>
    [...new Set(ends.map((x) => formatNumber(x, 3)))].join(" to ");
  const keys = span(lattice.keys.map(Math.exp));
  const metals = Number.isNaN(curves[0].metals) ? "" : `, with [M/H] of ${span(lattice.metals)}`;
  return lattice.isTracks
    ? `The grid has ${counted(curves.length, "track")} of ${keys} Msun${metals}`
    : `The grid has ${counted(curves.length, "isochrone")} of ${keys} Myr${metals}`;
}

function idleOptions({ solarModel, scienceCase, interpolation, grid }: Settings): string[] {
  const idle = Object.entries({ solarmodel: solarModel, odea: scienceCase, interpolation });
  return idle.filter(([, value]) => value)
    .map(([name]) => `${name} has no effect, as ${grid} is not an HDF5 grid`);
}

/** Reads the run's grid once, keeping only the quantities that the run names. */
export async function loadLattice(
  { settings, gridTable }: StellarRun,
  control: Control,
): Promise<Messages & { lattice: Lattice }> {
  const { grid, filters, source } = settings, warnings = idleOptions(settings);
  const always = ALWAYS_HELD.map((name): Named => ({ name, place: source }));
  const held = [
    ...new Map([...always, ...namedQuantities(settings)].map((x) => [x.name, x])).values(),
  ];
  const wanted = held.map(({ name }) => name);
  const sheets = gridTable
    ? [tableSheet(gridTable, grid, wanted)]
    : await readAll(grid, wanted, warnings, control);
  sheets.forEach(checkSheet);
  if (settings.seismic.length > 0) {
    throw new AstroError(
      `Cannot fit ${settings.seismic[0]}: the grid ${grid} has no mode frequencies`,
      "Fit dnuscal and numax, or use an HDF5 grid",
    );
  }
  const gaps = sheets.reduce((total, sheet) => total + rowsWithGaps(sheet), 0);
  if (gaps > 0) warnings.push(`${grid} has ${counted(gaps, "row")} with a missing value`);
  const unit = guessAgeUnit(sheets);
  if (unit && unit.name !== "years") {
    warnings.push(
      `The ages in ${grid} have no unit, and are taken to be in ${unit.name}. To say which, ` +
        "name the column age_Myr, age_Gyr or logAge",
    );
  }
  if (filters.length > 0 && sheets.some(({ facts }) => facts.get("Av"))) {
    warnings.push(`The magnitudes in ${grid} are reddened already, and EBV adds to that`);
  }
  const curves = soundCurves(sheets.flatMap((sheet) => curvesOf(sheet, unit?.myr ?? 1)), grid);
  const lattice = latticeOf(curves, held, settings), { names } = sheets[0];
  if (lattice.isScattered) {
    warnings.push(
      `The metallicities of ${grid} share no range of ${lattice.isTracks ? "masses" : "ages"}, ` +
        "so nothing is interpolated between its curves, and each has the same weight",
    );
  }
  const renamed = filters.filter(({ name }) => !names.includes(name))
    .map(({ name }) => `Took ${name} from the column ${names[findColumn(names, name)]}`);
  return { lattice, warnings, notes: [describe(lattice, curves), ...renamed] };
}
