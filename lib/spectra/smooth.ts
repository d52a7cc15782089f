import { AstroError, checkPositive } from "../base/errors.ts";
import type { Control } from "../base/value.ts";
import { lowerBound } from "../numeric/arrays.ts";
import { SPEED_OF_LIGHT } from "../numeric/constants.ts";
import { median } from "../numeric/statistics.ts";
import { lostCount } from "../table/placeholders.ts";
import type { Table } from "../table/table.ts";
import { pixelCells } from "./cells.ts";
import { FWHM_PER_SIGMA } from "./profiles.ts";
import {
  aboutPixels,
  asSpectrum,
  checkScalable,
  recorded,
  type Segment,
  segmentsOf,
  type Spectrum,
  zeroErrorWarnings,
} from "./spectrum.ts";

/** The kernel: one of `sigma`, `fwhm`, `resolution`, `box` and `median`. */
export interface SmoothOptions extends Control {
  /** The standard deviation of a Gaussian. */
  readonly sigma?: number;
  /** Its full width at half maximum. */
  readonly fwhm?: number;
  /** What those are measured in (default: the unit of the axis). */
  readonly widthIn?: "axis" | "pixels" | "km/s";
  /** A Gaussian whose FWHM is the wavelength over this number. */
  readonly resolution?: number;
  /** The width in pixels of a running mean. */
  readonly box?: number;
  /** The odd width in pixels of a running median. */
  readonly median?: number;
}

/** Beyond this many standard deviations lie 2e-9 of a Gaussian. */
const REACH = 6;

/** The flux and error of one smoothed pixel. */
type Filter = (pixel: number) => [flux: number, error: number];

/** Where the pixels of an order lie for a kernel, and how much each counts. */
interface Positions {
  readonly places: Float64Array;
  readonly widths?: Float64Array;
}

function positionsOf({ axis }: Segment, widthIn: SmoothOptions["widthIn"]): Positions {
  if (widthIn === "pixels") {
    // A gap in the data is too wide for any kernel to cross.
    const gaps = new Set(pixelCells(axis, { mayRepeat: true }).gaps);
    let place = 0;
    return { places: axis.map((_, k) => place += gaps.has(k - 1) ? 1e9 : 1) };
  }
  const places = widthIn === "km/s" ? axis.map((x) => Math.log(x) * SPEED_OF_LIGHT / 1e3) : axis;
  if (axis.length === 1) return { places };
  const { low, high } = pixelCells(places);
  return { places, widths: high.map((edge, k) => edge - low[k]) };
}

function weightedMean(
  { flux, error }: Segment,
  { places, widths }: Positions,
  reach: number,
  kernel: (offset: number) => number,
): Filter {
  return (pixel) => {
    const center = places[pixel];
    let weights = 0, total = 0, variance = 0;
    for (let k = lowerBound(places, center - reach); places[k] <= center + reach; k++) {
      const weight = kernel(places[k] - center) * (widths?.[k] ?? 1);
      if (!Number.isFinite(flux[k]) || weight === 0) continue;
      weights += weight;
      total += weight * flux[k];
      if (error) variance += (weight * error[k]) ** 2;
    }
    return [total / weights, Math.sqrt(variance) / weights];
  };
}

/** The median of n normal values scatters √(π/2) times as much as their mean, for large n. */
function runningMedian(segment: Segment, positions: Positions, reach: number): Filter {
  const mean = weightedMean(segment, positions, reach, () => 1), { places } = positions;
  return (pixel) => {
    const [from, to] = [-1, 1].map((side) => lowerBound(places, places[pixel] + side * reach));
    const penalty = Math.sqrt(1 + (Math.PI / 2 - 1) * (1 - 1 / (to - from)));
    return [median(segment.flux.subarray(from, to)), penalty * mean(pixel)[1]];
  };
}

/** The spectrum with no flux where the error is missing, which marks a bad pixel, and a note of that. */
function withoutUnweighted(spectrum: Spectrum): [Spectrum, string[]] {
  const { error } = spectrum;
  if (!error?.some((sigma) => sigma > 0)) return [spectrum, []];
  const flux = spectrum.flux.map((value, k) => error[k] >= 0 ? value : NaN);
  const notes = aboutPixels(
    lostCount(spectrum.flux, flux),
    (pixels) => `Left out ${pixels} with no error`,
  );
  return [{ ...spectrum, flux }, notes];
}

/**
 * The spectrum convolved with a kernel, order by order. The kernel is normalised over the pixels
 * that exist, so the ends do not droop and a missing flux stays missing without spreading.
 */
export function smoothSpectrum(table: Table, options: SmoothOptions): Table {
  const [spectrum, notes] = withoutUnweighted(asSpectrum(table)),
    kinds = ["sigma", "fwhm", "resolution", "box", "median"] as const;
  const [kind, another] = kinds.filter((name) => options[name] !== undefined),
    size = options[kind]!;
  if (!kind || another) throw new AstroError(`Smoothing needs one of ${kinds.join(", ")}`);
  checkPositive(kind, size);
  if (kind === "median" && size % 2 !== 1) {
    throw new AstroError(`median must be an odd number of pixels: got ${size}`);
  }
  const isGaussian = kind !== "box" && kind !== "median";
  const widthIn = kind === "resolution"
    ? "km/s"
    : isGaussian
    ? options.widthIn ?? "axis"
    : "pixels";
  if (widthIn === "km/s") checkScalable(spectrum, "smooth by a velocity or a resolution");
  const width = kind === "resolution" ? SPEED_OF_LIGHT / 1e3 / size : size;
  const sigma = kind === "sigma" ? width : width / FWHM_PER_SIGMA;
  const filterOf = (segment: Segment): Filter => {
    const positions = positionsOf(segment, widthIn);
    if (kind === "median") return runningMedian(segment, positions, size / 2);
    return isGaussian
      ? weightedMean(segment, positions, REACH * sigma, (x) => Math.exp(-0.5 * (x / sigma) ** 2))
      : weightedMean(
        segment,
        positions,
        (size + 1) / 2,
        (x) => Math.min(1, (size + 1) / 2 - Math.abs(x)),
      );
  };
  const [flux, error] = [0, 0].map(() => new Float64Array(spectrum.flux.length).fill(NaN));
  let done = 0;
  for (const segment of segmentsOf(spectrum)) {
    const filter = filterOf(segment);
    segment.rows.forEach((row, pixel) => {
      if (++done % 1024 === 0) {
        options.signal?.throwIfAborted();
        options.onProgress?.(done / flux.length, "Smoothing");
      }
      if (Number.isFinite(segment.flux[pixel])) [flux[row], error[row]] = filter(pixel);
    });
  }
  const unit = kind === "resolution" || widthIn === "axis" ? "" : ` ${widthIn}`;
  return spectrum.table.with(
    { flux, ...spectrum.error && { error } },
    {
      ...recorded(table, `smooth ${kind}=${size}${unit}`, { isCorrelated: true }),
      notes,
      warnings: zeroErrorWarnings(spectrum),
    },
  );
}
