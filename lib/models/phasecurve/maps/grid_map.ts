// A map given on a longitude-latitude grid: sorting and checking its nodes.
import { AstroError } from "../../../base/errors.ts";
import { formatNumber } from "../../../base/format.ts";
import { checkLimit, LIMITS } from "../../../base/limits.ts";
import { sortIndices } from "../../../numeric/arrays.ts";
import { extent } from "../../../numeric/statistics.ts";

/** A checked map on a grid. */
export interface MapGrid {
  /** Degrees east, ascending, from −180 to below 180. */
  readonly longitudes: Float64Array;
  /** Degrees north, ascending. */
  readonly latitudes: Float64Array;
  /** Brightness or temperature at each node, with latitude varying fastest. */
  readonly values: Float64Array;
}

/** Degrees within which two coordinates are one, as after rounding to single precision. */
export const SAME_PLACE = 1e-4;

/** The distinct coordinates, and which of them each row has. */
function axisOf(coordinates: Float64Array): [axis: Float64Array, index: Uint32Array] {
  const axis: number[] = [], index = new Uint32Array(coordinates.length);
  for (const row of sortIndices(index.map((_, k) => k), coordinates)) {
    if (!(coordinates[row] - axis.at(-1)! < SAME_PLACE)) axis.push(coordinates[row]);
    index[row] = axis.length - 1;
  }
  return [Float64Array.from(axis), index];
}

function checkCoverage(longitudes: Float64Array, latitudes: Float64Array): void {
  const gaps = (axis: number[]): number[] => axis.slice(1).map((x, k) => x - axis[k]);
  const round = gaps([...longitudes, longitudes[0] + 360]).sort((a, b) => b - a);
  const south = latitudes[0], north = latitudes.at(-1)!;
  const step = extent(gaps([...latitudes]))[1];
  const isGlobal = round.length >= 3 && latitudes.length >= 2 &&
    round[0] <= Math.max(30, 3 * round[1]) && round[0] < 180 &&
    Math.max(south + 90, 90 - north) <= Math.max(30, 1.5 * step);
  if (isGlobal) return;
  const span = (axis: Float64Array): string =>
    `${axis.length} from ${formatNumber(axis[0])} to ${formatNumber(axis.at(-1)!)}`;
  throw new AstroError(
    `grid must cover the whole planet: its longitudes are ${span(longitudes)}, ` +
      `and its latitudes ${span(latitudes)}`,
    north < 3.2 && south > -1.6 ? "They look like radians; give degrees" : undefined,
  );
}

/** Rows of values as one list, with latitude varying fastest if the shape shows which that is. */
function flattened(
  rows: readonly ArrayLike<number>[],
  longitudes: number,
  latitudes: number,
): number[] {
  const lists = rows.map((row) => Array.from(row)), width = lists[0].length;
  if (lists.some((list) => list.length !== width)) {
    throw new AstroError("The rows of values in grid must all have one length");
  }
  const isByLatitude = lists.length === latitudes && width === longitudes && width !== latitudes;
  return isByLatitude ? lists[0].flatMap((_, k) => lists.map((list) => list[k])) : lists.flat();
}

/**
 * Makes a grid from degrees and values. Either all three have an entry for each node, in any order,
 * or the first two are the axes and the values run through the latitudes of each longitude in turn.
 * Values in rows may instead have a row for each latitude, unless the grid is square.
 * A meridian that is given twice, as 0° and 360°, is averaged.
 */
export function makeMapGrid(
  longitude: ArrayLike<number>,
  latitude: ArrayLike<number>,
  values: ArrayLike<number> | readonly ArrayLike<number>[],
): MapGrid {
  const value = typeof values[0] === "object"
    ? flattened(values as ArrayLike<number>[], longitude.length, latitude.length)
    : values as ArrayLike<number>;
  const count = value.length, isByAxes = longitude.length * latitude.length === count;
  checkLimit(count, LIMITS.mapNodes, "nodes in grid");
  if (count === 0 || !isByAxes && (longitude.length !== count || latitude.length !== count)) {
    throw new AstroError(
      `grid has ${longitude.length} longitudes and ${latitude.length} latitudes ` +
        `for ${count} values`,
    );
  }
  const rows = Float64Array.from(value);
  const lo = rows.map((_, k) => longitude[isByAxes ? Math.floor(k / latitude.length) : k]);
  const la = rows.map((_, k) => latitude[isByAxes ? k % latitude.length : k]);
  const bad = rows.findIndex((x, k) => !Number.isFinite(x + lo[k] + la[k]));
  if (bad >= 0) throw new AstroError(`grid has a missing or infinite number in row ${bad + 1}`);
  const beyond = la.find((x) => Math.abs(x) > 90 + SAME_PLACE);
  if (beyond !== undefined) {
    throw new AstroError(
      `The latitudes of grid must lie from -90 to 90: got ${beyond}`,
      "The order is longitude, latitude, value",
    );
  }
  const turns = lo.map((x) => Math.floor((x + 180 + SAME_PLACE) / 360));
  const [longitudes, column] = axisOf(lo.map((x, k) => x - 360 * turns[k]));
  const [latitudes, row] = axisOf(la);
  const size = longitudes.length * latitudes.length;
  if (size > 2 * count) {
    throw new AstroError(
      `grid is not rectangular: it has ${count} rows for ${longitudes.length} longitudes ` +
        `and ${latitudes.length} latitudes`,
    );
  }
  checkCoverage(longitudes, latitudes);
  const sums = new Float64Array(size), given = new Uint32Array(size);
  const firstRow = new Uint32Array(size);
  rows.forEach((x, k) => {
    const node = column[k] * latitudes.length + row[k], first = firstRow[node];
    if (given[node]++ === 0) firstRow[node] = k;
    else if (turns[first] === turns[k] && rows[first] !== x) {
      throw new AstroError(`grid has two values at longitude ${lo[k]}, latitude ${la[k]}`);
    }
    sums[node] += x;
  });
  const hole = given.indexOf(0);
  if (hole >= 0) {
    const east = formatNumber(longitudes[Math.floor(hole / latitudes.length)]);
    throw new AstroError(
      `grid has no value at longitude ${east}, latitude ${latitudes[hole % latitudes.length]}`,
    );
  }
  return { longitudes, latitudes, values: sums.map((sum, node) => sum / given[node]) };
}
