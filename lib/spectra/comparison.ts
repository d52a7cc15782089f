// Lays each order of a spectrum against a template, on an axis of ln(wavelength).
import { AstroError } from "../base/errors.ts";
import { mergeMessages, type Messages } from "../base/value.ts";
import { lowerBound } from "../numeric/arrays.ts";
import { dot } from "../numeric/matrix.ts";
import { naturalSplineBends } from "../numeric/spline.ts";
import { differences, median } from "../numeric/statistics.ts";
import type { Table } from "../table/table.ts";
import { pixelCells } from "./cells.ts";
import { convertSpectrum } from "./convert.ts";
import { spectrumInMedium } from "./shift.ts";
import { asSpectrum, checkScalable, coverage, measuredPixels, pixelsWhere } from "./spectrum.ts";
import { checkOneObject, type Segment, segmentsOf, type Spectrum } from "./spectrum.ts";
import { axisUnit, isReciprocal } from "./units.ts";

/** One order beside the template. */
export interface Comparison {
  /** The pixels that the template covers at every shift. */
  readonly count: number;
  /** Their usual width in ln(wavelength). */
  readonly pixel: number;
  /** Their χ² about a parabola, which is in the square of the flux if there are no errors. */
  readonly variance: number;
  readonly hasErrors: boolean;
  /** The correlation coefficient with the template moved by this much in ln(wavelength). */
  correlation(shift: number): number;
}

const FEWEST_PIXELS = 10;

/** The template in the unit and medium of the spectrum, as far as both state them. */
function matched(spectrum: Spectrum, given: Table): Spectrum {
  let { table, name } = asSpectrum(given);
  const unit = axisUnit(spectrum.table.unit(spectrum.name)), medium = spectrum.table.meta.medium;
  const notes: string[] = [], warnings: string[] = [], own = table.meta.medium;
  if (unit && !table.unit(name) && name === spectrum.name) {
    table = table.with({}, { units: { [name]: unit.name } });
  } else if (unit && table.unit(name) !== unit.name) {
    table = convertSpectrum(table, { axis: unit.name });
  } else if (name !== spectrum.name) {
    throw new AstroError(
      `The spectrum's axis is a ${spectrum.name} with no unit, and the template's a ${name}`,
    );
  }
  if (spectrum.name === "wavelength") {
    const now = name === "wavelength" ? own : "vacuum";
    if (medium && now && medium !== now) {
      table = spectrumInMedium(table, medium as "air" | "vacuum", { force: true });
      notes.push(`Converted the template to ${medium}`);
    } else if (medium !== now) {
      warnings.push(
        `The ${medium ? "spectrum" : "template"} is in ${
          medium ?? now
        }, and the other was taken to be too; ` +
          "air and vacuum differ by about 83 km/s",
      );
    }
  }
  return asSpectrum(table.with({}, { notes, warnings }));
}

/** The usable pixels of each order, without the zeros that pad its ends. */
function logarithmic(spectrum: Spectrum, usable: (segment: Segment) => Segment): Segment[] {
  checkScalable(spectrum, "correlate the spectra");
  const sign = isReciprocal(spectrum.name) ? -1 : 1;
  const segments = segmentsOf({ ...spectrum, axis: spectrum.axis.map((x) => sign * Math.log(x)) });
  checkOneObject(spectrum, segments, "correlate the spectra");
  return segments.map(usable)
    .map((all) => {
      const [first, last] = [all.flux.findIndex(Boolean), all.flux.findLastIndex(Boolean)];
      // A template of emission lines is truly zero between them.
      const isPadded = !all.flux.subarray(first, last).includes(0) &&
        last - first > all.flux.length / 2;
      return pixelsWhere(all, (k) => !isPadded || (k >= first && k <= last));
    }).filter(({ axis }) => axis.length >= FEWEST_PIXELS);
}

/** One order of the template. */
interface Pattern {
  /** Whether it has data throughout a stretch of the axis. */
  covers(from: number, to: number): boolean;
  /** Puts its values at ascending places, less a shift, into `values`. */
  sample(places: Float64Array, shift: number, values: Float64Array): void;
}

function patternOf({ axis: x, flux: y }: Segment): Pattern {
  const { gaps } = pixelCells(x), bends = naturalSplineBends(x, y);
  const starts = [x[0], ...gaps.map((k) => x[k + 1])], ends = [...gaps.map((k) => x[k]), x.at(-1)!];
  return {
    covers: (from, to) => starts[lowerBound(ends, to)] <= from,
    sample(places, shift, values) {
      for (let j = 0, k = Math.max(1, lowerBound(x, places[0] - shift)); j < places.length; j++) {
        const place = places[j] - shift;
        while (x[k] < place && k < x.length - 1) k++;
        const width = x[k] - x[k - 1], b = (place - x[k - 1]) / width, a = 1 - b;
        values[j] = a * y[k - 1] + b * y[k] -
          a * b * width * width / 6 * ((1 + a) * bends[k - 1] + (1 + b) * bends[k]);
      }
    },
  };
}

/** Takes from a vector, in place, its parts along some orthonormal ones. */
function removeParts(vector: Float64Array, basis: readonly Float64Array[]): Float64Array {
  for (const direction of basis) {
    const part = dot(vector, direction);
    for (let k = 0; k < vector.length; k++) vector[k] -= part * direction[k];
  }
  return vector;
}

function compare({ axis, flux, error }: Segment, pattern: Pattern): Comparison {
  const weights = axis.map((_, k) => error ? 1 / error[k] : 1), trends: Float64Array[] = [];
  const middle = (axis[0] + axis.at(-1)!) / 2;
  for (const power of [0, 1, 2]) {
    const trend = removeParts(axis.map((x, k) => weights[k] * (x - middle) ** power), trends);
    const length = Math.sqrt(dot(trend, trend));
    trends.push(trend.map((value) => value / length));
  }
  const lines = removeParts(flux.map((value, k) => value * weights[k]), trends);
  const variance = dot(lines, lines), values = new Float64Array(axis.length);
  return {
    count: axis.length,
    pixel: median(differences(axis)),
    variance,
    hasErrors: error !== undefined,
    correlation(shift) {
      pattern.sample(axis, shift, values);
      for (let k = 0; k < values.length; k++) values[k] *= weights[k];
      const whole = dot(values, values), own = dot(removeParts(values, trends), values);
      // What is left of a featureless template is rounding.
      return own > 1e-24 * whole
        ? dot(lines, values) / Math.sqrt(variance) / Math.sqrt(own) || 0
        : 0;
    },
  };
}

/** Pairs each order with the order of the template that covers most of it at all the shifts. */
export function comparisonsOf(
  observed: Table,
  given: Table,
  shiftsFor: (pixel: number) => readonly number[],
): Messages & { readonly comparisons: Comparison[]; readonly pixel: number } {
  const spectrum = asSpectrum(observed), segments = logarithmic(spectrum, measuredPixels);
  const template = matched(spectrum, given);
  const patterns = logarithmic(template, (all) => measuredPixels({ ...all, error: undefined })).map(
    patternOf,
  );
  const pixel = median(segments.map(({ axis }) => median(differences(axis)))) || 0;
  const [least, most] = shiftsFor(pixel);
  const comparisons = segments.flatMap((segment) => {
    const isCovered = (pattern: Pattern, x: number): boolean => pattern.covers(x - most, x - least);
    const counts = patterns.map((pattern) =>
      segment.axis.reduce((n, x) => n + Number(isCovered(pattern, x)), 0)
    );
    const count = Math.max(...counts), pattern = patterns[counts.indexOf(count)];
    if (count < FEWEST_PIXELS) return [];
    return [compare(pixelsWhere(segment, (k) => isCovered(pattern, segment.axis[k])), pattern)];
  });
  if (comparisons.length === 0) {
    throw new AstroError(
      `The template covers fewer than ${FEWEST_PIXELS} usable pixels of the spectrum at all the velocities`,
      `${coverage(template)}; a narrower range= needs less of it`,
    );
  }
  return { comparisons, pixel, ...mergeMessages(spectrum.table, template.table) };
}
