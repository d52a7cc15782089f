// The three-dimensional maps of Green et al. (2015, 2018, 2019): HEALPix pixels of several sizes,
// each with samples of the reddening at every distance modulus.
import { AstroError, describeError } from "../../../base/errors.ts";
import { type Hdf5Records, openHdf5Records } from "../../../deps/h5wasm_records.ts";
import { mean, standardDeviation } from "../../../numeric/statistics.ts";
import type { Sightline } from "../settings.ts";
import { type Galactic, nestedPixel } from "./sky.ts";

/** E(B−V) for one unit of the map, on the scale of Schlafly & Finkbeiner (2011). */
const MAP_UNIT = 0.884;
const RECORDS_PER_READ = 2 ** 18;

/** The row of the map for each position; −1 where it has none. */
function findRows(file: Hdf5Records, count: number, positions: readonly Galactic[]): number[] {
  const rows = positions.map(() => -1), levels = new Map<number, Map<number, number[]>>();
  for (let from = 0; from < count; from += RECORDS_PER_READ) {
    const to = Math.min(count, from + RECORDS_PER_READ);
    const [nsides, pixels] = file.fields("pixel_info", ["nside", "healpix_index"], from, to);
    nsides.forEach((nside, k) => {
      if (!levels.has(nside)) {
        levels.set(nside, Map.groupBy(positions.keys(), (at) => nestedPixel(positions[at], nside)));
      }
      levels.get(nside)!.get(pixels[k])?.forEach((at) => rows[at] = from + k);
    });
  }
  return rows;
}

function readSightlines(file: Hdf5Records, positions: readonly Galactic[]) {
  const [count] = file.shape("pixel_info") ?? [], [, samples, bins] = file.shape("samples") ?? [];
  const moduli = count === undefined ? [] : file.attribute("pixel_info", "DM_bin_edges");
  if (moduli.length !== bins) {
    throw new Error("it lacks the pixel_info, DM_bin_edges and samples of a Bayestar map");
  }
  return findRows(file, count, positions).map((row): Sightline | undefined => {
    if (row < 0) return undefined;
    const all = file.row("samples", row), ends = ["DM_reliable_min", "DM_reliable_max"];
    const byBin = moduli.map((_, bin) =>
      Array.from({ length: samples }, (_, k) => MAP_UNIT * all[k * bins + bin])
    );
    const values = byBin.map(mean), [[near], [far]] = file.fields("pixel_info", ends, row, row + 1);
    if (!values.every(Number.isFinite)) return undefined;
    const errors = byBin.map((bin) => standardDeviation(bin) || 0);
    return { moduli, values, errors, reliable: [near, far] };
  });
}

/** The reddening towards each position; undefined outside the map. */
export async function bayestarSightlines(
  path: string,
  positions: readonly Galactic[],
): Promise<(Sightline | undefined)[]> {
  try {
    using file = await openHdf5Records(path);
    return readSightlines(file, positions);
  } catch (error) {
    const cause = describeError(error).replace(/HDF5-DIAG[^]*/, "it is no sound HDF5 file");
    throw new AstroError(`Cannot read the dust map ${path}: ${cause}`);
  }
}
