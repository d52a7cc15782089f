import { AstroError, checkPositive, checkWhole } from "../base/errors.ts";
import { counted, formatNumber } from "../base/format.ts";
import { medianStep } from "../numeric/statistics.ts";
import { convertCommonUnit } from "../numeric/units.ts";
import { placeholdersIn } from "../table/placeholders.ts";
import { cellsAt } from "../table/relations/keys.ts";
import { findRoles, isErrorName } from "../table/roles.ts";
import type { Column, Table } from "../table/table.ts";
import type { FoldRecord } from "./fold.ts";
import {
  dayIn,
  knownDayIn,
  MAGNITUDES_PER_EFOLD,
  magnitudesPerUnit,
  type Series,
  type SeriesColumns,
  seriesOf,
  stretchesOf,
} from "./series.ts";
import { isBandColumn } from "./sets.ts";

/** How to bin a series. Give one of `width`, `bins` and `points`. */
export interface BinSeriesOptions extends SeriesColumns {
  /** The width of a bin. Bins start half a step before the first point. */
  readonly width?: number;
  /** The unit of `width`, such as `min` (default: that of the axis; for a folded table, cycles). */
  readonly unit?: string;
  /** The number of equal bins from the first point to the last. */
  readonly bins?: number;
  /** The number of neighbouring rows in a bin. No bin spans a gap of ten bins' length. */
  readonly points?: number;
}

/** The sorted rows of each bin run from `starts[k]` to `starts[k + 1]`. */
interface Partition {
  readonly starts: readonly number[];
  readonly width: number;
}

function widthOnAxis({ table, names }: Series, width: number, unit = "", cycle?: number): number {
  if (!unit) return width;
  const own = table.unit(names.time), days = convertCommonUnit(width, unit, "d");
  const converted = convertCommonUnit(width, unit, own);
  if (converted !== undefined) return converted;
  const isTime = cycle !== undefined || !own || /jd|day|sec|min|hour|year/i.test(own);
  if (days !== undefined && isTime) return cycle ? days / cycle : days * dayIn(table, names.time);
  throw new AstroError(`Cannot bin ${names.time}${own && `, in ${own},`} by a width in ${unit}`);
}

function partition(series: Series, options: BinSeriesOptions, cycle?: number): Partition {
  const { time } = series, { bins, points } = options, starts: number[] = [];
  if (points !== undefined) {
    const width = points * medianStep(time);
    for (const [start, end] of stretchesOf(time, 10 * width)) {
      for (let k = start; k < end; k += points) starts.push(k);
    }
    return { starts: [...starts, time.length], width };
  }
  const width = bins === undefined
    ? widthOnAxis(series, options.width!, options.unit, cycle)
    : (time.at(-1)! - time[0]) / bins || 1;
  // Edges fall between evenly spaced points, so that rounded times still fill the bins evenly.
  const slack = bins === undefined ? Math.min(0.5, medianStep(time) / width / 2) || 0 : 0;
  for (let k = 0, last = -1; k < time.length; k++) {
    const index = Math.min(
      Math.floor((time[k] - time[0]) / width + slack + 1e-9),
      (bins ?? Infinity) - 1,
    );
    if (index !== last) starts.push(k);
    last = index;
  }
  return { starts: [...starts, time.length], width };
}

/** Combines the cells of each bin with fixed weights, passing over those that are missing. */
class Averager {
  constructor(
    readonly rows: Uint32Array,
    readonly starts: readonly number[],
    readonly weights?: Float64Array,
  ) {}

  each(combine: (start: number, end: number, bin: number) => number): Float64Array {
    const { starts } = this;
    return new Float64Array(starts.length - 1).map((_, k) => combine(starts[k], starts[k + 1], k));
  }

  mean(cells: Float64Array): Float64Array {
    return this.each((start, end) => {
      let sum = 0, total = 0, origin = NaN;
      for (let k = start; k < end; k++) {
        const cell = cells[this.rows[k]], weight = this.weights?.[k] ?? 1;
        if (!Number.isFinite(cell)) continue;
        if (total === 0) origin = cell;
        sum += weight * (cell - origin);
        total += weight;
      }
      return origin + sum / total;
    });
  }

  errorOfMean(errors: Float64Array): Float64Array {
    return this.each((start, end) => {
      let sum = 0, total = 0;
      for (let k = start; k < end; k++) {
        const error = errors[this.rows[k]], weight = this.weights?.[k] ?? 1;
        if (!Number.isFinite(error)) continue;
        sum += (weight * error) ** 2;
        total += weight;
      }
      return Math.sqrt(sum) / total;
    });
  }

  /** The one cell of each bin, unless some bin holds different ones. */
  label(cells: Column): Column | undefined {
    const { rows, starts } = this, firsts = starts.slice(0, -1).map((k) => rows[k]);
    const isEven = firsts.every((first, k) =>
      rows.subarray(starts[k], starts[k + 1]).every((row) => Object.is(cells[row], cells[first]))
    );
    return isEven ? cellsAt(cells, firsts) : undefined;
  }

  /** Every bit that a row of each bin has set. Flags that are no bits are treated as labels. */
  flags(cells: Float64Array): Column | undefined {
    if (!cells.every((cell) => cell === cell >>> 0 || Number.isNaN(cell))) return this.label(cells);
    return this.each((start, end) =>
      this.rows.subarray(start, end).reduce((bits, row) => (bits | cells[row]) >>> 0, 0)
    );
  }
}

/** The magnitude of each bin's mean flux, which is what one long exposure would measure. */
function meanMagnitude(averager: Averager, { table, names }: Series): Float64Array {
  const cells = table.numbers(names.value), origin = cells[0];
  const efold = MAGNITUDES_PER_EFOLD / magnitudesPerUnit(table, names.value);
  return averager.mean(cells.map((magnitude) => Math.exp((origin - magnitude) / efold)))
    .map((flux) => origin - efold * Math.log(flux));
}

/** The standard deviation of points about the means of their bins, pooled over all bins. */
function pooledScatter({ value }: Series, starts: readonly number[], means: Float64Array): number {
  let squares = 0;
  means.forEach((mean, bin) => {
    for (let k = starts[bin]; k < starts[bin + 1]; k++) squares += (value[k] - mean) ** 2;
  });
  return Math.sqrt(squares / (value.length - means.length));
}

/** Names of columns whose numbers are sets of bits, and of those whose numbers are names. */
const FLAGS = /qual|flag|(?<![a-z])(bit)?mask$|(?<![a-z])(dq|flg|bits)(?![a-z])/i;
const CODES =
  /^(sector|quarter|campaign|season|channel|module|camera|ccd|chip|field|order|inst(rument)?|tel(escope)?|grade|status|tic|kic|epic|oid)$|(^|[ _]|obj|source|field|ccd)id$/i;

const isWhole = (cell: number): boolean => Number.isInteger(cell) || Number.isNaN(cell);

/** A column in bins; undefined if it has no one value for each. */
function binColumn(
  averager: Averager,
  series: Series,
  name: string,
  cells: Column,
): Column | undefined {
  const { names } = series;
  if (!(cells instanceof Float64Array)) return averager.label(cells);
  if (name === names.value && names.role === "magnitude") return meanMagnitude(averager, series);
  if (name === names.value || name === names.time) return averager.mean(cells);
  if (name === names.error) return averager.errorOfMean(cells);
  if (FLAGS.test(name) && cells.every(isWhole)) return averager.flags(cells);
  if ((CODES.test(name) || isBandColumn(name)) && cells.every(isWhole)) {
    return averager.label(cells);
  }
  return isErrorName(name) ? averager.errorOfMean(cells) : averager.mean(cells);
}

/** Reasons to doubt the means. `lost` are the labels that vary within bins. */
function mixtureWarnings({ names, value }: Series, lost: readonly string[]): string[] {
  return [
    ...lost.filter(isBandColumn).map((name) =>
      `The bins mix the bands of column ${name}. Choose one with where, or use normalize by=${name}`
    ),
    ...placeholdersIn(value).map((cell) =>
      `${names.value} holds ${cell}, which looks like a missing value, but went into the means`
    ),
  ];
}

function checkBinning({ width, bins, points }: BinSeriesOptions): void {
  if ([width, bins, points].filter((x) => x !== undefined).length !== 1) {
    throw new AstroError(
      "Binning needs exactly one of width, bins and points",
      "For example: bin 10min",
    );
  }
  checkPositive("width", width);
  checkWhole("bins", bins, 1);
  checkWhole("points", points, 1);
}

/**
 * Averages rows in bins of time, or of phase if the table is folded, weighted by 1/error². Errors
 * are propagated, or come from the scatter if there are none. `points` counts each bin's rows.
 */
export function binSeries(source: Table, options: BinSeriesOptions): Table {
  checkBinning(options);
  const folding = source.meta.folding as FoldRecord | undefined;
  const axis = options.time ?? (folding && source.has("phase") ? "phase" : undefined);
  const series = seriesOf(source, { ...options, time: axis }), { table, names, error } = series;
  const clock = findRoles(source).time;
  const isFolded = folding !== undefined && names.time === "phase";
  // Bins in the axis's own unit need no day, and leave the exposure unknown.
  const day = knownDayIn(table, clock ?? names.time) ?? NaN;
  const cycle = isFolded ? folding.period / day : undefined;
  const { starts, width } = partition(series, options, cycle);
  const averager = new Averager(series.rows, starts, error?.map((sigma) => sigma ** -2));
  const columns = new Map<string, Column>(), lost: string[] = [], notes: string[] = [];
  const counts = averager.each((start, end) => end - start), units: Record<string, string> = {};
  const aliases: Record<string, string> = { time: clock ?? "" };
  for (const [name, cells] of table.entries()) {
    // A mean over cycles, or over phases that wrap, stands for nothing.
    if (folding && (name === "cycle" || (name === "phase" && !isFolded))) continue;
    const binned = binColumn(averager, series, name, cells);
    if (binned) columns.set(name, binned);
    else lost.push(name);
  }
  if (isFolded && clock !== undefined) {
    const phase = columns.get("phase") as Float64Array;
    columns.set(clock, phase.map((turn) => folding.epoch + turn * folding.period));
    notes.push(`Binned by phase: ${clock} now gives each bin's place in the cycle at T0`);
  }
  const scatter = error
    ? 0
    : pooledScatter(series, starts, columns.get(names.value) as Float64Array);
  if (scatter > 0) {
    columns.set("error", counts.map((count) => scatter / Math.sqrt(count)));
    [units.error, aliases.error] = [table.unit(names.value), "error"];
    notes.push(`Errors come from the scatter within bins, ${formatNumber(scatter, 3)} a point`);
  }
  columns.set("points", counts);
  if (lost.length > 0) {
    notes.push(`Left out what is no measurement and varies within bins: ${lost.join(", ")}`);
  }
  const flags = table.names.filter((name) => {
    const cells = columns.get(name);
    return FLAGS.test(name) && cells instanceof Float64Array && cells.some(Boolean) &&
      cells.every(isWhole);
  });
  if (flags.length > 0) {
    notes.push(`Each bin has every bit that its rows have in ${flags.join(", ")}`);
  }
  const warnings = mixtureWarnings(series, lost);
  if (counts.length === 1 && table.length > 1 && options.width !== undefined && !options.unit) {
    warnings.push("All rows fall in one bin. For minutes or seconds, write the unit, as in 10min");
  }
  notes.push(`Binned ${counted(table.length, "row")} into ${counts.length}`);
  const isTimed = (isFolded || names.time === clock) && counts.length < table.length;
  const exposure = Math.max(Number(table.meta.exposure ?? 0), width * (cycle ?? 1 / day));
  return table.rebuilt(columns, {
    notes,
    units,
    aliases,
    warnings,
    meta: {
      folding: isFolded ? folding : undefined,
      ...(isTimed && exposure > 0 ? { exposure } : {}),
    },
  });
}
