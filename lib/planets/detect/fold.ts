// Sums a series of single events at every period and phase, in time n log n for each cell of period.
import type { Control } from "../../base/value.ts";
import * as kernel from "./fold.generated.wasm";

/** Single events on an even grid of times. */
export interface EventSeries {
  /** The time of the first, and the step, in days. */
  readonly start: number;
  readonly step: number;
  /** For each, the depth over its variance and then the inverse variance. */
  readonly cells: Float64Array;
}

/** The best sum of events. */
export interface Fold {
  readonly period: number;
  readonly epoch: number;
  /** The square of its signal-to-noise ratio. */
  readonly power: number;
}

const PAGE = 65536, CELL = 8;

/** Copies the series to the kernel, and returns the addresses of two work arrays. */
function load({ cells }: EventSeries, widest: number): [number, number] {
  const count = cells.length / 2, room = (count + widest + 8) * CELL;
  // Each row of a work array has two spare cells, and a row is at least four cells wide.
  const series = Number(kernel.FREE), filled = series + room, first = filled + room;
  const second = first + 2 * room, lack = second + 2 * room - kernel.memory.buffer.byteLength;
  if (lack > 0) kernel.memory.grow(Math.ceil(lack / PAGE));
  new Float32Array(kernel.memory.buffer, series, room / 4).fill(0).set(cells);
  const counts = new Int32Array(kernel.memory.buffer, filled, count + 1);
  counts[0] = 0;
  for (let k = 0; k < count; k++) counts[k + 1] = counts[k] + Number(cells[2 * k + 1] > 0);
  kernel.setSeries(series, filled, count);
  return [first, second];
}

/** The strongest train of events with a period in the range, which is in days. */
export function strongestFold(
  series: EventSeries,
  [shortest, longest]: readonly [number, number],
  { signal }: Control = {},
): Fold {
  const { start, step, cells } = series, count = cells.length / 2;
  const narrowest = Math.max(4, Math.floor(shortest / step));
  const widest = Math.min(count - 1, Math.floor(longest / step));
  let best: Fold = { period: shortest, epoch: start, power: 0 };
  if (widest < narrowest) return best;
  const [first, second] = load(series, widest);
  const found = new Float64Array(kernel.memory.buffer, Number(kernel.BEST), 3);
  for (let width = narrowest; width <= widest; width++) {
    if (width % 16 === 0) signal?.throwIfAborted();
    const rows = Math.ceil(count / width), drifts = rows - 1;
    // A period P drifts by width − width² / P cells in each row, as a row is shorter than a cycle.
    const driftOf = (period: number): number => drifts * (width - width * width * step / period);
    const low = Math.max(0, Math.floor(driftOf(shortest))),
      high = Math.min(drifts, Math.ceil(driftOf(longest)));
    kernel.foldAt(width, rows, low, high, first, second);
    if (!(found[0] > best.power)) continue;
    const period = step * width * width / (width - found[1] / drifts);
    best = { power: found[0], period, epoch: start + found[2] * step };
  }
  return best;
}
