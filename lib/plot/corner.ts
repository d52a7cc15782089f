// Corner plots: samples alone and in pairs.
import { linspace, sortIndices } from "../numeric/arrays.ts";
import { sum } from "../numeric/statistics.ts";
import { contourLayer, contourLines } from "./contour.ts";
import type { Figure, Layer, Panel } from "./figure.ts";

/** One quantity of a corner plot. */
export interface CornerVariable {
  /** Its symbol, as a label. */
  readonly symbol: string;
  /** The label of its axis. */
  readonly label: string;
  /** Its value with its errors, as TeX. */
  readonly caption: string;
  /** Its central value, and then the ends of its interval. */
  readonly marks: readonly number[];
  readonly range: readonly [number, number];
  /** One for each weight. */
  readonly samples: Float64Array;
}

/** Cells along each side of a panel, for its density. */
const CELLS = 64;
/** The shares of the samples inside the contours, outer first. */
const SHARES = [0.95, 0.68];
/** The kernel is this much of Scott's (1992), which suits a Gaussian but blurs a curved ridge. */
const NARROWING = 0.8;
/** The least variance of the kernel, in cells squared, which hides the cells. */
const LEAST_VARIANCE = 1;
/** Pixels for each panel, which its caption needs, and for the labels around them all. */
const PANEL_SIDE = 130, LABEL_ROOM = 110;
/** The size of the type in points, which stays the same however many panels there are. */
const FONT_SIZE = 10;

/** The cell of each sample among `count`; NaN outside the axis. */
function cellsOf({ samples, range: [low, high] }: CornerVariable, count: number): Float64Array {
  return samples.map((value) =>
    value >= low && value <= high
      ? Math.min(count - 1, Math.floor(count * (value - low) / (high - low)))
      : NaN
  );
}

function tally(cells: Float64Array, weights: Float64Array, count: number): Float64Array {
  const totals = new Float64Array(count);
  cells.forEach((cell, k) => cell >= 0 && (totals[cell] += weights[k]));
  return totals;
}

function centersOf(
  { range: [low, high] }: CornerVariable,
  count: number,
  beyond = 0,
): Float64Array {
  const inset = (0.5 - beyond) * (high - low) / count;
  return linspace(low + inset, high - inset, count + 2 * beyond);
}

/** A Gaussian kernel with the shape of the samples, so that it does not widen a tight correlation. */
function kernelOf(
  counts: Float64Array,
  effective: number,
): [i: number, j: number, weight: number][] {
  const total = sum(counts);
  const meanOf = (term: (i: number, j: number) => number): number =>
    sum(counts.map((count, at) => count * term(at % CELLS, Math.floor(at / CELLS)))) / total;
  const [x, y] = [meanOf((i) => i), meanOf((_, j) => j)];
  const share = (NARROWING * Math.max(1, effective) ** (-1 / 6)) ** 2;
  const xx = share * meanOf((i) => (i - x) ** 2) + LEAST_VARIANCE;
  const yy = share * meanOf((_, j) => (j - y) ** 2) + LEAST_VARIANCE;
  const xy = share * meanOf((i, j) => (i - x) * (j - y));
  const kernel: [number, number, number][] = [], reach = Math.ceil(3 * Math.sqrt(Math.max(xx, yy)));
  for (let j = -reach; j <= reach; j++) {
    for (let i = -reach; i <= reach; i++) {
      const distance = (yy * i * i - 2 * xy * i * j + xx * j * j) / (xx * yy - xy * xy);
      if (distance < 9) kernel.push([i, j, Math.exp(-distance / 2)]);
    }
  }
  return kernel;
}

/** The mean under the part of the kernel that is in the panel, so that a pile-up on a bound stays there. */
function smoothed(counts: Float64Array, effective: number): Float64Array {
  const totals = new Float64Array(counts.length), masses = new Float64Array(counts.length);
  for (const [i, j, weight] of kernelOf(counts, effective)) {
    for (let row = Math.max(0, -j); row < Math.min(CELLS, CELLS - j); row++) {
      for (let column = Math.max(0, -i); column < Math.min(CELLS, CELLS - i); column++) {
        totals[row * CELLS + column] += weight * counts[(row + j) * CELLS + column + i];
        masses[row * CELLS + column] += weight;
      }
    }
  }
  return totals.map((total, at) => total / masses[at]);
}

/** A grid with two more cells all round: its own edge again, and then zeros, where contours close. */
function padded(density: Float64Array): Float64Array {
  const side = CELLS + 4, inner = (k: number): number => Math.max(0, Math.min(CELLS - 1, k - 2));
  return new Float64Array(side * side).map((_, at) => {
    const [i, j] = [at % side, Math.floor(at / side)];
    return i % (side - 1) && j % (side - 1) ? density[inner(j) * CELLS + inner(i)] : 0;
  });
}

function pairLayers(
  x: CornerVariable,
  y: CornerVariable,
  weights: Float64Array,
  effective: number,
): Layer[] {
  const rows = cellsOf(y, CELLS), cells = cellsOf(x, CELLS).map((i, k) => rows[k] * CELLS + i);
  const counts = tally(cells, weights, CELLS * CELLS), total = sum(counts);
  if (!(total > 0)) return [];
  const density = smoothed(counts, effective);
  const densest = sortIndices(Uint32Array.from(density.keys()), density).reverse();
  return SHARES.flatMap((share): Layer[] => {
    // The samples themselves are counted, so that smoothing does not change what a contour holds.
    let held = 0;
    const level = density[densest.find((at) => (held += counts[at]) >= share * total)!];
    const grid = [centersOf(x, CELLS, 2), centersOf(y, CELLS, 2), padded(density), level] as const;
    // One outline, which goes back to its start after each loop, leaves the holes open.
    const loops = contourLines(...grid), corners = loops.flatMap((loop) => [...loop, loops[0][0]]);
    const outline = { x: corners.map(([at]) => at), y: corners.map(([, at]) => at) };
    return [
      { type: "polygon", ...outline, color: "data", opacity: 0.25 },
      { ...contourLayer(...grid), color: "data", width: 1 },
    ];
  });
}

function aloneLayers(variable: CornerVariable, weights: Float64Array, effective: number): Layer[] {
  const bins = Math.round(Math.min(40, Math.max(12, 2.5 * Math.cbrt(effective))));
  const y = tally(cellsOf(variable, bins), weights, bins);
  const rules = variable.marks.filter(Number.isFinite)
    .map((x, k): Layer => ({ type: "rule", x, dashed: k > 0, color: "faint" }));
  return [...rules, { type: "line", x: centersOf(variable, bins), y, steps: true, color: "data" }];
}

/**
 * Histograms on the diagonal, and below it the contours that hold 68% and 95% of the weight.
 * `effective` is the number of independent samples, which sets how much they are smoothed.
 */
export function cornerOf(
  variables: readonly CornerVariable[],
  weights: Float64Array,
  effective: number,
): Figure {
  const axisOf = ({ label, range }: CornerVariable): Panel["x"] => ({ label, range });
  const panels = variables.flatMap((y, row) =>
    variables.slice(0, row + 1).map((x, column): Panel => {
      const place = { row, column, x: axisOf(x) };
      if (column < row) {
        return { ...place, y: axisOf(y), layers: pairLayers(x, y, weights, effective) };
      }
      return {
        ...place,
        y: { hidden: true, range: [0, NaN] },
        layers: aloneLayers(x, weights, effective),
        title: `${x.symbol} = $${x.caption}$`,
      };
    })
  );
  const side = Math.max(480, LABEL_ROOM + PANEL_SIDE * variables.length);
  return { panels, shareX: true, outerY: true, width: side, height: side, fontSize: FONT_SIZE };
}
