// Bicubic interpolation of a map on a grid, with central-difference slopes.
import { AstroError } from "../../../base/errors.ts";
import { clamp } from "../../../numeric/arrays.ts";
import { DEGREE } from "../../../numeric/constants.ts";
import { centralSlope, hermite } from "../integration/approximation.ts";
import { type MapGrid, SAME_PLACE } from "./grid_map.ts";
import type { Points } from "./surface.ts";

/** The slope at node `k` of an axis, from the values there and either side. */
function slopeAt(axis: Float64Array, k: number, v0: number, v1: number, v2: number): number {
  const back = axis[k] - axis[k - 1], ahead = axis[k + 1] - axis[k];
  return centralSlope((v1 - v0) / back, back, (v2 - v1) / ahead, ahead);
}

/** The first node of the cell that holds `at`. Axes are nearly even, so a guess is close. */
function cellOf(axis: Float64Array, at: number): number {
  const last = axis.length - 3;
  let k = clamp(1 + (last * (at - axis[1]) / (axis[last + 1] - axis[1]) | 0), 1, last);
  while (k > 1 && at < axis[k]) k--;
  while (k < last && at > axis[k + 1]) k++;
  return k;
}

/** Interpolates along a parallel, in the cell from node `k`. */
function along(axis: Float64Array, { values, slopes }: Row, k: number, at: number): number {
  const step = axis[k + 1] - axis[k], t = (at - axis[k]) / step;
  return hermite(values[k], slopes[k] * step, values[k + 1], slopes[k + 1] * step, t);
}

/** A quantity along a parallel, with its slope in longitude. */
interface Row {
  readonly values: Float64Array;
  readonly slopes: Float64Array;
}

function rowOf(axis: Float64Array, values: Float64Array): Row {
  return {
    values,
    slopes: values.map((v, k) => slopeAt(axis, k, values[k - 1], v, values[k + 1])),
  };
}

/** A grid continued round in longitude and over the poles, where a meridian becomes its opposite. */
export class GridSurface {
  readonly #longitudes: Float64Array;
  readonly #latitudes: Float64Array;
  readonly #parallels: Row[];
  /** The slope in latitude along each parallel but the outermost two, which only lend theirs. */
  readonly #rises: Row[] = [];

  constructor({ longitudes, latitudes, values }: MapGrid) {
    const count = longitudes.length, source = (k: number): number => (k + count - 1) % count;
    const axis = this.#longitudes = Float64Array.from(
      { length: count + 3 },
      (_, k) => longitudes[source(k)] + 360 * Math.floor((k - 1) / count),
    );
    const given = Array.from(latitudes, (latitude, j) => ({
      latitude,
      row: rowOf(axis, axis.map((_, k) => values[source(k) * latitudes.length + j])),
    }));
    const offPole = given.filter(({ latitude }) => Math.abs(latitude) < 90 - SAME_PLACE);
    if (offPole.length === 0) throw new AstroError("grid needs a latitude between the poles");
    const opposite = axis.map((longitude) => this.#wrapped(longitude + 180));
    const beyond = (pole: number, nearest: typeof given): typeof given =>
      nearest.toReversed().map(({ latitude, row }) => ({
        latitude: 2 * pole - latitude,
        row: rowOf(axis, opposite.map((at) => along(axis, row, cellOf(axis, at), at))),
      }));
    const all = [...beyond(-90, offPole.slice(0, 2)), ...given, ...beyond(90, offPole.slice(-2))];
    const heights = this.#latitudes = Float64Array.from(all, ({ latitude }) => latitude);
    const rows = this.#parallels = all.map(({ row }) => row);
    for (let j = 1; j < rows.length - 1; j++) {
      const [south, here, north] = rows.slice(j - 1, j + 2).map((row) => row.values);
      this.#rises[j] = rowOf(axis, here.map((v, k) => slopeAt(heights, j, south[k], v, north[k])));
    }
  }

  /** Writes the interpolated value at each place. */
  sample({ x, y, z, value, count }: Points): void {
    const axis = this.#longitudes, heights = this.#latitudes;
    const rows = this.#parallels, rises = this.#rises;
    for (let n = 0; n < count; n++) {
      const east = this.#wrapped(Math.atan2(y[n], x[n]) / DEGREE), k = cellOf(axis, east);
      const north = Math.asin(clamp(z[n], -1, 1)) / DEGREE, j = cellOf(heights, north);
      const step = heights[j + 1] - heights[j];
      value[n] = hermite(
        along(axis, rows[j], k, east),
        along(axis, rises[j], k, east) * step,
        along(axis, rows[j + 1], k, east),
        along(axis, rises[j + 1], k, east) * step,
        (north - heights[j]) / step,
      );
    }
  }

  /**
   * The wavenumber, per radian, of the finest structure that matters in `brightness` of the values:
   * from the greatest curvature over the mean brightness.
   */
  wavenumber(brightness: (value: number) => number): number {
    const longitudes = this.#longitudes, latitudes = this.#latitudes;
    const rows = this.#parallels.map((row) => row.values.map((value) => brightness(value)));
    const bend = (axis: Float64Array, k: number, v0: number, v1: number, v2: number): number =>
      Math.abs((v2 - v1) / (axis[k + 1] - axis[k]) - (v1 - v0) / (axis[k] - axis[k - 1])) /
      ((axis[k + 1] - axis[k - 1]) / 2 * DEGREE ** 2);
    let curvature = 0, light = 0, area = 0;
    for (let j = 1; j < latitudes.length - 1; j++) {
      const row = rows[j], across = Math.max(0, Math.cos(latitudes[j] * DEGREE));
      for (let k = 1; k < longitudes.length - 2; k++) {
        const round = bend(longitudes, k, row[k - 1], row[k], row[k + 1]);
        const up = bend(latitudes, j, rows[j - 1][k], row[k], rows[j + 1][k]);
        curvature = Math.max(curvature, across * Math.max(round, up));
        light += across * Math.abs(row[k]);
        area += across;
      }
    }
    return Math.sqrt(curvature * area / light) || 0;
  }

  #wrapped(longitude: number): number {
    return longitude - 360 * Math.floor((longitude - this.#longitudes[1]) / 360);
  }
}
