// What every operation needs to know of a spectrum.
import { AstroError, unknownName } from "../base/errors.ts";
import { counted, formatNumber } from "../base/format.ts";
import type { JsonObject } from "../base/value.ts";
import { indicesWhere, sortIndices, take } from "../numeric/arrays.ts";
import { extent } from "../numeric/statistics.ts";
import type { Table, TableOptions } from "../table/table.ts";
import { findAxis } from "./read/names.ts";
import { spectrumFromTable } from "./read/table.ts";
import { AXIS_UNIT_NAMES, type AxisUnit, axisUnit, isReciprocal } from "./units.ts";

/** A spectrum's table, with its columns by role. */
export interface Spectrum {
  readonly table: Table;
  /** The name of the axis column, which says what it measures. */
  readonly name: string;
  readonly axis: Float64Array;
  readonly flux: Float64Array;
  readonly error?: Float64Array;
}

/** The pixels of one order, in ascending order of the axis. */
export interface Segment {
  /** Undefined if the spectrum has no orders. */
  readonly order?: number;
  /** Where the pixels are in the table. */
  readonly rows: Uint32Array;
  readonly axis: Float64Array;
  readonly flux: Float64Array;
  readonly error?: Float64Array;
}

/** Spectra that share more than this part of their whole range are not the orders of an echelle. */
const SAME_RANGE = 0.95;
/** The overlap of two orders spans less than this part of its wavelength. */
const NARROW_CUT = 0.02;

/** Whether a table was read as a spectrum, and still has its axis and flux. */
export function isSpectrum({ subject, aliases, names }: Table): boolean {
  return subject === "spectrum" && aliases.x !== undefined && names.includes("flux");
}

/** Sees a table as a spectrum, unless it is a time series. */
export function asSpectrum(given: Table): Spectrum {
  if (
    given.has("time") && !given.meta.isHeaderless && !isSpectrum(given) &&
    !findAxis(given.names, "")
  ) {
    throw new AstroError(
      `Expected a spectrum, but the table is a series in ${given.resolve("time")}`,
      "If it is one, name its columns with spectrum axis= flux=",
    );
  }
  const table = isSpectrum(given) ? given : spectrumFromTable(given), name = table.aliases.x;
  const error = table.names.includes("error") ? table.numbers("error") : undefined;
  return { table, name, axis: table.numbers(name), flux: table.numbers("flux"), error };
}

/** The orders of a spectrum, less any pixel that has no place on the axis. */
export function segmentsOf({ table, axis, flux, error }: Spectrum): Segment[] {
  const placed = indicesWhere(axis.length, (k) => Number.isFinite(axis[k]));
  if (placed.length === 0) throw new AstroError("The spectrum has no pixels");
  const orders = table.names.includes("order") ? table.numbers("order") : undefined;
  const groups: Iterable<[number | undefined, ArrayLike<number>]> = orders
    ? Map.groupBy(placed, (row) => orders[row])
    : [[undefined, placed]];
  return Array.from(groups, ([order, own]) => {
    const rows = sortIndices(Uint32Array.from(own), axis);
    return {
      order,
      rows,
      axis: take(axis, rows),
      flux: take(flux, rows),
      error: error && take(error, rows),
    };
  });
}

/** The pixels of a segment that pass the test. */
export function pixelsWhere(segment: Segment, test: (index: number) => boolean): Segment {
  const { order, rows, axis, flux, error } = segment, kept = indicesWhere(axis.length, test);
  const own = { axis: take(axis, kept), flux: take(flux, kept), error: error && take(error, kept) };
  return { order, rows: kept.map((k) => rows[k]), ...own };
}

/**
 * The pixels that can be weighted. Archives mark a bad pixel by an error of 0 or NaN, but a column
 * of nothing else only means that there are no errors.
 */
export function measuredPixels(segment: Segment): Segment {
  const isSound = (sigma: number): boolean => sigma > 0 && sigma < Infinity;
  const { flux } = segment, error = segment.error?.some(isSound) ? segment.error : undefined;
  return pixelsWhere(
    { ...segment, error },
    (k) => Number.isFinite(flux[k]) && (!error || isSound(error[k])),
  );
}

/** What to carry into the result of an operation. `action` becomes a HISTORY card on saving. */
export function recorded({ meta }: Table, action: string, facts: JsonObject = {}): TableOptions {
  const history = Array.isArray(meta.history) ? meta.history : [];
  return { meta: { ...facts, history: [...history, action] } };
}

/** The unit that some text stands for. Throws if there is none. */
export function namedUnit(text: string): AxisUnit {
  const unit = axisUnit(text);
  if (unit) return unit;
  throw unknownName("unit of an axis", text, AXIS_UNIT_NAMES);
}

/** The unit of the axis. Throws if it is not known; `purpose` completes "Cannot …". */
export function unitOfAxis({ table, name }: Spectrum, purpose: string): AxisUnit {
  const stated = table.unit(name), unit = axisUnit(stated);
  if (unit) return unit;
  throw new AstroError(
    `Cannot ${purpose}: the ${name} has ${stated ? `the unknown unit ${stated}` : "no unit"}`,
    "State it when reading, as in spectrum FILE unit=Angstrom",
  );
}

/** Refuses an axis on which a velocity is not a ratio; `purpose` completes "Cannot …". */
export function checkScalable({ name, axis }: Spectrum, purpose: string): void {
  if (name !== "wavelength" && !isReciprocal(name)) {
    throw new AstroError(`Cannot ${purpose}: the axis is ${name}, not a wavelength or frequency`);
  }
  if (axis.some((x) => x <= 0)) {
    throw new AstroError(`Cannot ${purpose}: the ${name} is not positive throughout`);
  }
}

/** A range with its lower end first. */
export function ascending([from, to]: readonly [number, number]): [number, number] {
  if (!(from < to || to < from)) {
    throw new AstroError(`A range needs two different ends: got ${from}..${to}`);
  }
  return from < to ? [from, to] : [to, from];
}

/** A range as it is typed. */
export function rangeText(range: readonly [number, number]): string {
  return range.map((end) => formatNumber(end, 8)).join("..");
}

/** The hint for a range that misses the spectrum. */
export function coverage({ table, name, axis }: Spectrum): string {
  return `Its ${name} covers ${rangeText(extent(axis))} ${table.unit(name)}`.trimEnd();
}

/** The warning for an error that was computed as if the pixels were independent. */
export function correlationWarnings({ meta }: Table): string[] {
  const warning = "Smoothing or resampling has correlated the pixels, so this error may be too " +
    "small; measure on the original spectrum";
  return meta.isCorrelated ? [warning] : [];
}

/** A message about some pixels, unless there are none. */
export function aboutPixels(count: number, message: (pixels: string) => string): string[] {
  return count > 0 ? [message(counted(count, "pixel"))] : [];
}

/** The warning for pixels that an archive may have marked as bad, and that were averaged in. */
export function zeroErrorWarnings({ flux, error }: Spectrum): string[] {
  const isBad = (sigma: number, k: number): boolean => !(sigma > 0) && Number.isFinite(flux[k]);
  const count = error?.some((sigma) => sigma > 0) ? error.filter(isBad).length : 0;
  return aboutPixels(
    count,
    (pixels) =>
      `Averaged in ${pixels} with an error of 0 or none; if that marks them as bad, use where error > 0 first`,
  );
}

/**
 * Refuses to combine the spectra of different objects; `purpose` completes "Cannot …". Returns a warning
 * for spectra that all cover one range, as fibres and exposures do but orders do not.
 */
export function checkOneObject(
  { table }: Spectrum,
  segments: readonly Segment[],
  purpose: string,
): string[] {
  const { objects } = table.meta, count = segments.length;
  if (count < 2) return [];
  if (
    Array.isArray(objects) && new Set(segments.map(({ order }) => objects[order! - 1])).size > 1
  ) {
    throw new AstroError(
      `Cannot ${purpose}: the ${count} spectra are of different objects, not orders of one`,
      "Choose one with order=N, or where order == N",
    );
  }
  const lows = segments.map(({ axis }) => axis[0]),
    highs = segments.map(({ axis }) => axis.at(-1)!);
  const [[first, lastLow], [firstHigh, last]] = [extent(lows), extent(highs)];
  // A cut can leave overlapping orders with one range too.
  const isCut = table.meta.history !== undefined && last - first < NARROW_CUT * last;
  const isOneRange = !objects && !isCut &&
    firstHigh - lastLow > SAME_RANGE * (last - first);
  return isOneRange
    ? [
      `The ${count} spectra cover one range, so they may be of different objects. They were taken for one`,
    ]
    : [];
}
