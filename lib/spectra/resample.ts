// Cutting, and resampling that conserves flux (Carnall 2017, arXiv:1705.05165).
import { AstroError } from "../base/errors.ts";
import { checkLimit, LIMITS } from "../base/limits.ts";
import { concatenate, indicesWhere, lowerBound } from "../numeric/arrays.ts";
import { SPEED_OF_LIGHT } from "../numeric/constants.ts";
import { extent } from "../numeric/statistics.ts";
import type { Table } from "../table/table.ts";
import { type Cells, pixelCells } from "./cells.ts";
import { aboutPixels, ascending, asSpectrum, coverage, rangeText, recorded } from "./spectrum.ts";
import {
  checkOneObject,
  checkScalable,
  type Segment,
  segmentsOf,
  type Spectrum,
  zeroErrorWarnings,
} from "./spectrum.ts";

/** The pixels whose centres lie in any of the ranges, which are in the unit of the axis. */
export function cutSpectrum(
  table: Table,
  ...ranges: readonly (readonly [number, number])[]
): Table {
  const spectrum = asSpectrum(table), { axis } = spectrum, sorted = ranges.map(ascending);
  const rows = indicesWhere(
    axis.length,
    (k) => sorted.some(([from, to]) => axis[k] >= from && axis[k] <= to),
  );
  const told = sorted.map(rangeText).join(", ");
  if (rows.length === 0) throw new AstroError(`No pixel lies in ${told}`, coverage(spectrum));
  return spectrum.table.take(rows, recorded(table, `cut ${told}`));
}

/** The new pixels: one of `grid`, `step` and `velocityStep`. */
export interface ResampleOptions {
  /** Their centres, in the unit of the axis. */
  readonly grid?: ArrayLike<number>;
  /** Their even width, in the unit of the axis. */
  readonly step?: number;
  /** Their width in km/s, which makes a logarithmic axis. */
  readonly velocityStep?: number;
  /** Whether orders are joined into one spectrum, weighted by their errors where they overlap. */
  readonly merge?: boolean;
  /** Whether the flux is a count in each pixel, whose sum is kept, and not a density. */
  readonly counts?: boolean;
}

/** Rounding may leave this part of a pixel uncovered. */
const SLIVER = 1e-6;

/** The new pixels. */
interface Grid extends Cells {
  readonly centers: Float64Array;
}

/** Whole pixels from the lower edge of the data, even in a coordinate that `toAxis` undoes. */
function evenGrid(from: number, to: number, step: number, toAxis = (x: number): number => x): Grid {
  const count = Math.floor((to - from) / step + SLIVER);
  if (!(step > 0)) throw new AstroError("The step must be positive");
  if (count < 2) throw new AstroError("The step is too large: it leaves fewer than two pixels");
  checkLimit(count, LIMITS.rangeLength, "pixels to resample onto");
  const [low, centers, high] = [0, 0.5, 1].map((part) =>
    new Float64Array(count).map((_, k) => toAxis(from + (k + part) * step))
  );
  return { low, centers, high, gaps: [] };
}

function gridFor(
  spectrum: Spectrum,
  cells: readonly Cells[],
  options: ResampleOptions,
): Grid {
  const { grid, step, velocityStep } = options;
  if ([grid, step, velocityStep].filter((given) => given !== undefined).length !== 1) {
    throw new AstroError("Resampling needs either a grid or a step");
  }
  if (grid) {
    const centers = Float64Array.from(grid).sort();
    if (centers.length > 1 && centers.every(Number.isFinite)) {
      return { centers, ...pixelCells(centers) };
    }
    throw new AstroError("The grid needs at least two values, all finite");
  }
  const [from, to] = extent(cells.flatMap(({ low, high }) => [low[0], high.at(-1)!]));
  if (step !== undefined) return evenGrid(from, to, step);
  checkScalable(spectrum, "take a step in velocity");
  const growth = velocityStep! * 1e3 / SPEED_OF_LIGHT;
  return evenGrid(Math.log(from), Math.log(to), growth, Math.exp);
}

/** The part of the new grid, from its pixel `first`, that one order covers. */
interface Piece {
  readonly first: number;
  readonly flux: Float64Array;
  readonly variance: Float64Array;
  /** The largest part of a new pixel that comes from an old one which a neighbour shares. */
  readonly shared: number;
}

function rebinned({ flux, error }: Segment, old: Cells, grid: Grid, counts = false): Piece {
  const [start, end] = [old.low[0], old.high.at(-1)!];
  const first = lowerBound(grid.centers, start), count = lowerBound(grid.centers, end) - first;
  const totals = new Float64Array(count), variance = new Float64Array(count);
  let shared = 0;
  for (let j = 0; j < count; j++) {
    const from = grid.low[first + j], to = grid.high[first + j];
    let covered = 0;
    for (let k = lowerBound(old.high, from); k < flux.length && old.low[k] < to; k++) {
      const overlap = Math.min(to, old.high[k]) - Math.max(from, old.low[k]);
      const width = old.high[k] - old.low[k], weight = overlap / (counts ? width : to - from);
      if (overlap <= 1e-3 * SLIVER * Math.min(width, to - from)) continue;
      if (overlap < SLIVER * width && !Number.isFinite(flux[k] + (error?.[k] ?? 0))) continue;
      covered += overlap;
      totals[j] += weight * flux[k];
      if (error) variance[j] += (weight * error[k]) ** 2;
      shared = Math.max(shared, Math.min(overlap, width - overlap) / (to - from));
    }
    if (covered < (1 - 3 * SLIVER) * (to - from)) totals[j] = variance[j] = NaN;
  }
  return { first, flux: totals, variance: error ? variance : variance.fill(1), shared };
}

/** The weighted mean. A flux without a usable error counts only where there is no other. */
function merged(pieces: readonly Piece[], count: number): Piece {
  const [flux, variance] = [0, 0].map(() => new Float64Array(count).fill(NaN));
  const isUsable = (value: number): boolean => value > 0 && value < Infinity;
  for (const piece of pieces) {
    piece.flux.forEach((value, j) => {
      const at = piece.first + j, own = piece.variance[j];
      if (!Number.isFinite(value)) return;
      if (!isUsable(variance[at])) [flux[at], variance[at]] = [value, own];
      else if (isUsable(own)) {
        const share = variance[at] / (variance[at] + own);
        [flux[at], variance[at]] = [flux[at] + share * (value - flux[at]), share * own];
      }
    });
  }
  return { first: 0, flux, variance, shared: 0 };
}

/**
 * The spectrum on new pixels, each the mean of the old ones over its width, so that the integral
 * of the flux is kept. A pixel that is not wholly covered by data is NaN. The result ascends.
 */
export function resampleSpectrum(table: Table, options: ResampleOptions): Table {
  const spectrum = asSpectrum(table), { name } = spectrum, all = segmentsOf(spectrum);
  const doubts = options.merge ? checkOneObject(spectrum, all, "merge") : [];
  // A cut may leave an order a single pixel, which has no width.
  const segments = all.length > 1 ? all.filter(({ axis }) => axis.length > 1) : all;
  const cells = segments.map(({ axis }) => pixelCells(axis));
  const grid = gridFor(spectrum, cells, options), { centers } = grid;
  const own = segments.map((segment, k) => rebinned(segment, cells[k], grid, options.counts));
  const isSingle = options.merge || all.length === 1;
  const pieces = isSingle ? [merged(own, centers.length)] : own;
  const flux = concatenate(pieces.map((piece) => piece.flux));
  if (!flux.some(Number.isFinite)) {
    throw new AstroError("The data cover no pixel of the new grid", coverage(spectrum));
  }
  const columns = new Map([
    [
      name,
      concatenate(pieces.map(({ first, flux }) => centers.subarray(first, first + flux.length))),
    ],
    ["flux", flux],
  ]);
  if (spectrum.error) {
    columns.set(
      "error",
      concatenate(pieces.map((p) => p.variance.map(Math.sqrt))),
    );
  }
  if (!isSingle) {
    columns.set("order", concatenate(pieces.map((p, k) => p.flux.map(() => segments[k].order!))));
  }
  const lost = spectrum.table.names.filter((column) => !columns.has(column) && column !== "order");
  const isCorrelated = own.some(({ shared }) => shared > 0.1) || table.meta.isCorrelated;
  return spectrum.table.rebuilt(columns, {
    ...recorded(table, `resample onto ${centers.length} pixels`, { isCorrelated }),
    warnings: [...doubts, ...zeroErrorWarnings(spectrum)],
    notes: [
      ...lost.length > 0 ? [`Resampling left out the columns ${lost.join(", ")}`] : [],
      ...aboutPixels(
        flux.reduce((count, value) => count + Number(value !== value), 0),
        (pixels) => `Resampling left ${pixels} empty, which the data do not wholly cover`,
      ),
    ],
  });
}
