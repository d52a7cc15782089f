// The range of each axis, and positions along it.
import { median } from "../numeric/statistics.ts";
import type { Axis, ColorScale, Layer, PointLayer, RasterLayer } from "./figure.ts";

/** Ranges stop here, so that their differences and ticks stay finite. */
const HUGE = 1e300;
/** Room beyond the data, as a share of their range, and beyond the start of an arrow. */
const MARGIN = 0.04, ARROW_MARGIN = 0.12;

/** Maps values to positions: 0 at the left or bottom of a panel, 1 at its right or top. */
export class Scale {
  readonly #start: number;
  /** The length of the range, in decades on a logarithmic scale. Negative if inverted. */
  readonly #length: number;

  constructor(
    readonly low: number,
    readonly high: number,
    readonly log = false,
    readonly invert = false,
  ) {
    const [a, b] = log ? [Math.log10(low), Math.log10(high)] : [low, high];
    [this.#start, this.#length] = invert ? [b, a - b] : [a, b - a];
  }

  /** The length of the range, in decades on a logarithmic scale. */
  get span(): number {
    return Math.abs(this.#length);
  }

  /** The position of a value; NaN if it is not finite, or not positive on a logarithmic scale. */
  at(value: number): number {
    const along = this.log ? Math.log10(value) : value;
    if (!Number.isFinite(along)) return NaN;
    return Math.max(-1e15, Math.min(1e15, (along - this.#start) / this.#length));
  }

  /** The position of the end of a bar or band, which runs off the panel where `at` has none. */
  reach(value: number): number {
    const position = this.at(value);
    if (position === position || value !== value) return Math.max(-100, Math.min(101, position));
    return value > 0 !== this.invert ? 101 : -100;
  }

  /** The value at a position. */
  value(position: number): number {
    const along = this.#start + position * this.#length;
    return this.log ? 10 ** Math.max(-307, Math.min(308, along)) : along;
  }

  /** This scale, `factor` times as long about its middle. */
  widened(factor: number): Scale {
    const [a, b] = [this.value(0.5 - factor / 2), this.value(0.5 + factor / 2)];
    return new Scale(Math.min(a, b), Math.max(a, b), this.log, this.invert);
  }
}

/** The two scales of a panel. */
export interface Frame {
  readonly x: Scale;
  readonly y: Scale;
}

/** Least and greatest of the values that a scale can show. */
class Extent {
  low = Infinity;
  high = -Infinity;

  constructor(readonly log = false) {}

  add(value: number): void {
    if (!(Math.abs(value) < Infinity) || (this.log && value <= 0)) return;
    if (value < this.low) this.low = value;
    if (value > this.high) this.high = value;
  }

  /** A scale over the extent, with room at each end. Empty and constant data get a range too. */
  scale(invert = false, below = 0, above = 0): Scale {
    const { log } = this, least = log ? 1 / HUGE : -HUGE;
    if (this.low > this.high) return new Scale(log ? 1 : 0, log ? 10 : 1, log, invert);
    const [low, high] = [this.low, this.high].map((x) => Math.max(least, Math.min(HUGE, x)));
    const size = Math.max(Math.abs(low), Math.abs(high));
    if (high - low <= Math.max(size * (log ? 1e-12 : 1e-14), 1 / HUGE)) {
      const half = size > 1 / HUGE ? size * 0.05 : 1;
      return log
        ? new Scale(low / 2, high * 2, log, invert)
        : new Scale(low - half, high + half, log, invert);
    }
    const tight = new Scale(low, high, log);
    return new Scale(
      below ? tight.value(-below) : low,
      above ? tight.value(1 + above) : high,
      log,
      invert,
    );
  }
}

/** Adds error bars, but not so far that a few huge ones flatten the data. */
function addBars(
  extent: Extent,
  values: ArrayLike<number>,
  errors: ArrayLike<number>,
  isShown: (k: number) => boolean,
): void {
  const stride = Math.ceil(errors.length / 1000), sample: number[] = [];
  for (let k = 0; k < errors.length; k += stride) if (errors[k] < Infinity) sample.push(errors[k]);
  const room = Math.max((extent.high - extent.low) / 2, 3 * (median(sample) || 0));
  const [least, most] = [extent.log ? extent.low / 3 : extent.low - room, extent.high + room];
  for (let k = 0; k < values.length; k++) {
    if (!(errors[k] < Infinity) || !isShown(k)) continue;
    extent.add(Math.max(least, values[k] - Math.abs(errors[k])));
    extent.add(Math.min(most, values[k] + Math.abs(errors[k])));
  }
}

/** The positions of a line's corners when it is drawn as level steps. */
export function stepEdges(x: ArrayLike<number>, log = false): Float64Array {
  const edges = new Float64Array(2 * x.length);
  const toward = (k: number, side: number): number => {
    const hasNext = Number.isFinite(x[k + side]), other = x[hasNext ? k + side : k - side];
    if (!Number.isFinite(other)) return x[k];
    const part = hasNext ? 0.5 : -0.5;
    return log && other > 0 ? x[k] * (other / x[k]) ** part : x[k] + (other - x[k]) * part;
  };
  for (let k = 0; k < x.length; k++) {
    edges[2 * k] = toward(k, -1);
    edges[2 * k + 1] = toward(k, 1);
  }
  return edges;
}

/** A layer with the other axis of its panel, which decides what part of it is in view. */
export interface AxisUse {
  readonly layer: Layer;
  readonly across: Axis;
}

function addLayer(extent: Extent, side: "x" | "y", { layer, across }: AxisUse): void {
  if (layer.type === "raster") return layer[`${side}Range`].forEach((edge) => extent.add(edge));
  if (layer.type === "rule" || layer.type === "text") return extent.add(layer[side] ?? NaN);
  const ends = across.range?.every(Number.isFinite) ? across.range : [-HUGE, HUGE];
  const least = Math.max(Math.min(...ends), across.log ? Number.MIN_VALUE : -HUGE);
  const most = Math.max(...ends);
  if (layer.type === "band") {
    for (let k = 0; k < layer.x.length; k++) {
      if (side === "x") extent.add(Number.isNaN(layer.low[k] - layer.high[k]) ? NaN : layer.x[k]);
      else if (!(layer.x[k + 1] < least || layer.x[k - 1] > most)) {
        extent.add(layer.low[k]);
        extent.add(layer.high[k]);
      }
    }
    return;
  }
  const own = layer[side], other = layer[side === "x" ? "y" : "x"];
  // A y range chosen by the caller does not shorten the x axis.
  const isShown = side === "x"
    ? (k: number): boolean => Number.isFinite(other[k]) && !(across.log && other[k] <= 0)
    : (k: number): boolean => other[k] >= least && other[k] <= most;
  const found = new Extent(extent.log);
  for (let k = 0; k < own.length; k++) if (isShown(k)) found.add(own[k]);
  if (layer.type === "points") {
    const errors = side === "x" ? layer.xError : layer.error;
    if (errors && found.low <= found.high) addBars(found, own, errors, isShown);
  } else if (side === "y" && found.low > found.high && across.range) {
    for (let k = 0; k < own.length; k++) found.add(own[k]);
  } else if (layer.type === "line" && layer.steps && side === "x") {
    stepEdges(own, extent.log).forEach((edge, k) => isShown(k >> 1) && found.add(edge));
  }
  extent.add(found.low);
  extent.add(found.high);
}

/** Replaces the ends of an extent with those of `range` that can be shown, and says which. */
function impose(extent: Extent, range?: readonly [number, number]): [boolean, boolean] {
  if (!range) return [false, false];
  const [low, high] = range[0] > range[1] ? [range[1], range[0]] : range;
  const [hasLow, hasHigh] = [low, high].map((x) => Number.isFinite(x) && (!extent.log || x > 0));
  if (hasLow) [extent.low, extent.high] = [low, Math.max(low, extent.high)];
  if (hasHigh) [extent.low, extent.high] = [Math.min(high, extent.low), high];
  return [hasLow, hasHigh];
}

/** The scale of an axis that holds the given layers. */
export function axisScale(axis: Axis, side: "x" | "y", uses: readonly AxisUse[]): Scale {
  const all = new Extent(axis.log), flush = new Extent(axis.log);
  for (const use of uses) {
    const own = new Extent(axis.log), { layer } = use;
    addLayer(own, side, use);
    const isCurve = layer.type === "line" || layer.type === "band";
    // Images and the ends of curves meet the frame, and histograms stand on it.
    if (layer.type === "raster" || (side === "x" && isCurve)) {
      flush.add(own.low);
      flush.add(own.high);
    } else if (own.low === 0 && isCurve && (layer.type === "band" || layer.steps)) flush.low = 0;
    all.add(own.low);
    all.add(own.high);
  }
  const marks = new Extent(axis.log);
  for (const use of uses) {
    if (use.layer.type === "points" && flush.low < Infinity) addLayer(marks, side, use);
  }
  const isImage = uses.some(({ layer }) => layer.type === "raster");
  const inner = isImage ? 0 : (all.high - all.low) * 0.005;
  const meetsLow = flush.low <= all.low && !(marks.low < all.low + inner);
  const meetsHigh = flush.high >= all.high && !(marks.high > all.high - inner);
  const [hasLow, hasHigh] = impose(all, axis.range);
  const marginFor = (shape: string): number =>
    side === "y" && uses.some(({ layer }) => layer.type === "points" && layer.shape === shape)
      ? ARROW_MARGIN
      : MARGIN;
  const [below, above] = (axis.invert ? ["up", "down"] : ["down", "up"]).map(marginFor);
  return all.scale(axis.invert, hasLow || meetsLow ? 0 : below, hasHigh || meetsHigh ? 0 : above);
}

/** A layer whose numbers are shown as colours. */
export type ColoredLayer = RasterLayer | (PointLayer & { readonly values: ArrayLike<number> });

/** Whether a layer's numbers are shown as colours. */
export function isColored(layer: Layer): layer is ColoredLayer {
  return "values" in layer && layer.values !== undefined;
}

/** The scale along a colour map that holds the values of the given layers. */
export function valueScale({ log, range }: ColorScale, layers: readonly ColoredLayer[]): Scale {
  const extent = new Extent(log);
  for (const { values } of layers) for (let k = 0; k < values.length; k++) extent.add(values[k]);
  impose(extent, range);
  return extent.scale(range !== undefined && range[0] > range[1]);
}
