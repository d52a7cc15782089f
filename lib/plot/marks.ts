// The layers of a panel as data for Vega-Lite: thinned, or painted where shapes would be too many.
import { Bitmap, paint } from "./bitmap.ts";
import { inTheme, opacityOf, type Theme, toHex } from "./colors.ts";
import type { PointLayer, RuleLayer, TextLayer } from "./figure.ts";
import type { Drawn } from "./grid.ts";
import type { Box, Layout } from "./layout.ts";
import {
  barOpacity,
  DASHES,
  lineWidth,
  MARKER_PATHS,
  markerSize,
  plainText,
  textWidth,
} from "./pens.ts";
import type { Scale } from "./scale.ts";
import { areaPaths, linePaths, type Path, thinPoints } from "./thin.ts";
import { flattened } from "./typeset.ts";

/** Shapes of one kind. Each row has a style, and arrays of equal length that hold its geometry. */
export interface Marks {
  readonly kind: "path" | "symbol" | "segment" | "text" | "image";
  readonly rows: Record<string, unknown>[];
}

/** How much of the data a picture keeps as shapes. */
export interface Detail {
  /** Whether the reader can zoom. If so, dense points are thinned; if not, they are painted. */
  readonly isInteractive: boolean;
  /** The most points of one layer that are kept as shapes. */
  readonly points: number;
  /** Columns to which lines are thinned, for each pixel. */
  readonly fineness: number;
}

/** A line with more corners than this, once thinned, is painted. */
const MOST_CORNERS = 40_000;
const MOST_PIECES = 2000;

/** The detail at which all of a figure's points stay within a budget. Small layers are kept whole. */
export function detailOf({ boxes }: Layout, isInteractive: boolean): Detail {
  const layers = boxes.flatMap(({ cell }) => cell.panel.layers);
  const counts = layers.flatMap((layer) => layer.type === "points" ? [layer.x.length] : []).sort((
    a,
    b,
  ) => a - b);
  let left = isInteractive ? 30_000 : 5000, points = Infinity;
  for (const [k, count] of counts.entries()) {
    if (count * (counts.length - k) > left) {
      points = Math.max(isInteractive ? 500 : 20, Math.floor(left / (counts.length - k)));
      break;
    }
    left -= count;
  }
  const longLines = layers.filter((layer) => layer.type === "line" && layer.x.length > 5000).length;
  return {
    isInteractive,
    points,
    fineness: Math.max(longLines > 8 ? 0.5 : 2, isInteractive ? 12 / Math.max(1, longLines) : 0),
  };
}

/** The value at a position, with no more digits than any zoom will show. */
function valueAt(scale: Scale, position: number): number {
  const value = scale.value(position), step = Math.abs(scale.value(position + 1e-7) - value);
  const digits = Math.ceil(Math.log10(Math.abs(value) / step)) + 1;
  return digits < 16 ? Number(value.toPrecision(Math.max(1, digits))) : value;
}

/** Whether positions reach the panel. resvg fails on a clipped group that is wholly off the page. */
function isInReach(positions: readonly number[], { isInteractive }: Detail): boolean {
  return isInteractive ||
    (positions.some((at) => at >= -0.02) && positions.some((at) => at <= 1.02));
}

function pathMarks(paths: readonly Path[], { cell }: Box, style: object): Marks {
  const rows = paths.map(({ u, v }) => ({
    ...style,
    x: u.map((at) => valueAt(cell.x, at)),
    y: v.map((at) => valueAt(cell.y, at)),
  }));
  return { kind: "path", rows };
}

function pointMarks(
  { layer, color, shading }: Drawn<PointLayer>,
  { cell, width, height }: Box,
  theme: Theme,
  detail: Detail,
): Marks[] {
  const thinned = thinPoints(layer, cell, detail.points, height / width);
  const isShown = (side: "x" | "y", k: number, error = 0): boolean =>
    isInReach([-error, error].map((shift) => cell[side].reach(layer[side][k] + shift)), detail);
  const kept = thinned.filter((k) => isShown("x", k) && isShown("y", k));
  const plain = shading ? theme.faint : inTheme(color, theme);
  const bars = (["x", "y"] as const).flatMap((side) => {
    const errors = side === "x" ? layer.xError : layer.error, other = side === "x" ? "y" : "x";
    if (!errors) return [];
    const scale = cell[side];
    const barred = thinned.filter((k) =>
      Number.isFinite(errors[k]) && isShown(side, k, errors[k]) && isShown(other, k)
    );
    const ends = (sign: number): number[] =>
      barred.map((k) => valueAt(scale, scale.reach(layer[side][k] + sign * errors[k])));
    const places = barred.map((k) => valueAt(cell[other], cell[other].at(layer[other][k])));
    const geometry = {
      [side]: ends(-1),
      [`${side}2`]: ends(1),
      [other]: places,
      [`${other}2`]: places,
    };
    return barred.length > 0
      ? [{ ...geometry, color: plain, opacity: barOpacity(layer), dashes: null }]
      : [];
  });
  const pick = (values?: ArrayLike<number>): number[] => values ? kept.map((k) => values[k]) : [];
  // Once points are left out, the last digits of the others are not worth their bytes.
  const placed = (side: "x" | "y"): number[] =>
    layer.x.length > detail.points
      ? pick(layer[side]).map((value) => valueAt(cell[side], cell[side].at(value)))
      : pick(layer[side]);
  const shades = pick(layer.values).map((value) =>
    value === value ? toHex(shading!.color(shading!.scale.reach(value))) : plain
  );
  const symbols = {
    x: placed("x"),
    y: placed("y"),
    error: pick(layer.error).map((error) => Number(error.toPrecision(5))),
    value: pick(layer.values),
    shade: shades,
    label: layer.label && flattened(layer.label),
    color: plain,
    opacity: opacityOf(layer),
    size: Math.max(markerSize(layer), layer.x.length > detail.points ? 2.5 : 0) ** 2,
    shape: layer.shape && layer.shape !== "circle" ? MARKER_PATHS[layer.shape] : "circle",
  };
  return [{ kind: "segment", rows: bars }, { kind: "symbol", rows: [symbols] }];
}

function ruleMarks(
  layer: RuleLayer,
  { cell }: Box,
  style: object,
  { isInteractive }: Detail,
): Marks {
  const reach = isInteractive ? 100 : 0;
  const rows = (["x", "y"] as const).flatMap((side) => {
    const at = layer[side] ?? NaN, other = side === "x" ? "y" : "x";
    if (!(Math.abs(cell[side].at(at) - 0.5) <= 0.501 + reach)) return [];
    const [from, to] = [-reach, 1 + reach].map((position) => [cell[other].value(position)]);
    return [{ ...style, [side]: [at], [`${side}2`]: [at], [other]: from, [`${other}2`]: to }];
  });
  return { kind: "segment", rows };
}

/** Text is nudged so that the frame does not cut it. */
function textMarks(
  layer: TextLayer,
  { cell, width, height }: Box,
  style: object,
  font: number,
): Marks {
  const { x, y, align = "center" } = layer,
    u = cell.x.at(x),
    v = cell.y.at(y),
    text = plainText(layer.text);
  if (!(Math.abs(u - 0.5) <= 0.501 && Math.abs(v - 0.5) <= 0.501)) {
    return { kind: "text", rows: [] };
  }
  const length = textWidth(text, font),
    start = u * width - length * { left: 0, center: 0.5, right: 1 }[align];
  const dx = Math.max(3, Math.min(width - 3 - length, start)) - start;
  const dy = v * height - Math.max(0.8 * font, Math.min(height - 0.8 * font, v * height));
  return { kind: "text", rows: [{ ...style, x: [x], y: [y], text, align, dx, dy }] };
}

/** The shapes of a layer; none if it is to be painted. */
function shapesOf(
  drawn: Drawn,
  box: Box,
  { theme, fonts }: Layout,
  detail: Detail,
): Marks[] | undefined {
  const { layer } = drawn, columns = Math.ceil(box.width * detail.fineness);
  const style = {
    color: inTheme(drawn.color, theme),
    opacity: opacityOf(layer),
    dashes: "dashed" in layer && layer.dashed ? DASHES : null,
  };
  if (layer.type === "raster") return undefined;
  if (layer.type === "rule") return [ruleMarks(layer, box, style, detail)];
  if (layer.type === "text") return [textMarks(layer, box, style, fonts.tick)];
  if (layer.type === "points") {
    const isDense = !detail.isInteractive && layer.x.length > detail.points;
    return isDense ? undefined : pointMarks({ ...drawn, layer }, box, theme, detail);
  }
  const isLine = layer.type === "line";
  const paths = isLine ? linePaths(layer, box.cell, columns) : areaPaths(layer, box.cell, columns);
  if (
    paths.length > MOST_PIECES || paths.reduce((sum, { u }) => sum + u.length, 0) > MOST_CORNERS
  ) return undefined;
  // A thin outline closes the seams between opaque areas that touch.
  const width = isLine ? lineWidth(layer) : style.opacity === 1 ? 0.5 : 0;
  const shown = paths.filter(({ u, v }) => isInReach(u, detail) && isInReach(v, detail));
  return [pathMarks(shown, box, { ...style, width, isFilled: !isLine })];
}

/** What is drawn in a panel, in order. Neighbours of one kind are joined, as each costs time. */
export function marksOf(box: Box, layout: Layout, detail: Detail): Marks[] {
  const { x, y } = box.cell, all: Marks[] = [];
  const count = box.cell.panel.layers.reduce(
    (sum, layer) => sum + (layer.type === "points" ? layer.x.length : 0),
    0,
  );
  // Three pixels to one is 288 to the inch in print. A solid cloud gains nothing from them.
  const zoom = Math.min(count > 100_000 ? 2 : 3, 4000 / Math.max(box.width, box.height));
  const lattice = {
    x,
    y,
    width: Math.round(box.width * zoom),
    height: Math.round(box.height * zoom),
  };
  let bitmap: Bitmap | undefined;
  const add = ({ kind, rows }: Marks): void => {
    if (rows.length === 0) return;
    if (all.at(-1)?.kind === kind) all.at(-1)!.rows.push(...rows);
    else all.push({ kind, rows });
  };
  const flush = (): void => {
    const corners = { x: [x.value(0)], x2: [x.value(1)], y: [y.value(1)], y2: [y.value(0)] };
    if (bitmap) add({ kind: "image", rows: [{ ...corners, url: bitmap.toUrl() }] });
    bitmap = undefined;
  };
  for (const drawn of box.cell.drawn) {
    const shapes = shapesOf(drawn, box, layout, detail);
    if (shapes) flush();
    else {paint(
        bitmap ??= new Bitmap(lattice.width, lattice.height),
        drawn,
        lattice,
        zoom,
        layout.theme,
      );}
    shapes?.forEach(add);
  }
  flush();
  return all;
}
