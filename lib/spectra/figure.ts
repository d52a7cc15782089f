import { AstroError } from "../base/errors.ts";
import { withUnit } from "../base/format.ts";
import { concatenate } from "../numeric/arrays.ts";
import { extent, finiteValues, median, quantile } from "../numeric/statistics.ts";
import type { Figure, Layer } from "../plot/figure.ts";
import { displayable } from "../plot/notebook.ts";
import type { Table } from "../table/table.ts";
import { pixelCells } from "./cells.ts";
import { ascending, asSpectrum, coverage, pixelsWhere, rangeText } from "./spectrum.ts";
import { type Segment, segmentsOf } from "./spectrum.ts";

/** What to show of a spectrum. */
export interface SpectrumFigureOptions {
  /** The part of the axis to show, in its own unit. */
  readonly xRange?: readonly [number, number];
  /** The fluxes to show (default: all in that part). */
  readonly yRange?: readonly [number, number];
  /** A logarithmic horizontal axis. */
  readonly logX?: boolean;
  /** A logarithmic vertical axis. */
  readonly logY?: boolean;
  /** Whether to draw a band of one standard error (default: if there are errors). */
  readonly band?: boolean;
}

/** Neighbouring orders overlap, so they take turns through these (Okabe and Ito's palette). */
const ORDER_COLORS = ["#0072b2", "#d55e00", "#009e73"];
/** Up to this many pixels are drawn as steps. */
const MOST_STEPS = 400;

function layersOf(segment: Segment, color: string, steps: boolean, hasBand: boolean): Layer[] {
  const { gaps } = pixelCells(segment.axis, { mayRepeat: true });
  // A NaN after each gap breaks the line there.
  const broken = (values: Float64Array): Float64Array => {
    const result = new Float64Array(values.length + gaps.length).fill(NaN);
    [-1, ...gaps].forEach((before, k) =>
      result.set(values.subarray(before + 1, (gaps[k] ?? values.length) + 1), before + 1 + k)
    );
    return result;
  };
  const x = broken(segment.axis).map((at, k, all) => at === at ? at : all[k - 1]),
    y = broken(segment.flux);
  const line: Layer = { type: "line", x, y, color, steps, width: 1 };
  if (!hasBand || !segment.error) return [line];
  const error = broken(segment.error);
  const [low, high] = [-1, 1].map((sign) => y.map((flux, k) => flux + sign * error[k]));
  return [{ type: "band", x, low, high, color, opacity: 0.25 }, line];
}

/**
 * The fluxes and a typical error beyond them, as bad pixels have errors that would dwarf the rest.
 * A spike upwards may be a line, but one far below zero is left off the scale.
 */
function fluxRange(segments: readonly Segment[]): [number, number] | undefined {
  const flux = finiteValues(concatenate(segments.map(({ flux }) => flux)));
  const [least, high] = extent(flux), usual = quantile(flux, 0.005);
  const low = Math.max(least, Math.min(0, usual) - (high - usual) / 2);
  const typical = median(segments.map(({ error }) => error ? median(error) : 0)) || 0;
  const margin = typical + 0.04 * (high - low);
  return margin > 0 ? [low - margin, high + margin] : undefined;
}

/** A figure of a spectrum with its error band. Echelle orders alternate in colour. */
export function spectrumFigure(table: Table, options: SpectrumFigureOptions = {}): Figure {
  const spectrum = asSpectrum(table), { name, table: { meta, units } } = spectrum;
  const { xRange, logX, logY, band = true } = options;
  const [from, to] = xRange ? ascending(xRange) : [-Infinity, Infinity];
  const segments = segmentsOf(spectrum)
    .map((all) => pixelsWhere(all, (k) => all.axis[k] >= from && all.axis[k] <= to))
    .filter(({ axis }) => axis.length > 0);
  if (segments.length === 0) {
    throw new AstroError(`No pixel lies in ${rangeText([from, to])}`, coverage(spectrum));
  }
  const steps = segments.reduce((count, { axis }) => count + axis.length, 0) <= MOST_STEPS;
  const layers = segments.flatMap((segment, k) =>
    layersOf(segment, segments.length > 1 ? ORDER_COLORS[k % 3] : "data", steps, band)
  );
  const quantity = name === "wavelength" && meta.medium ? `${meta.medium} ${name}` : name;
  const label = quantity[0].toUpperCase() + quantity.slice(1);
  const yRange = options.yRange ?? (logY ? undefined : fluxRange(segments));
  return displayable({
    width: 900,
    height: 420,
    panels: [{
      x: {
        label: withUnit(label, units[name]),
        log: logX,
        range: xRange,
      },
      y: {
        label: withUnit(meta.isNormalized ? "Normalised flux" : "Flux", units.flux),
        log: logY,
        range: yRange,
      },
      layers,
    }],
  });
}
