// What every renderer needs to know of a figure before it has a size.
import { checkFigure } from "./check.ts";
import { colorMap, layerColors, type Rgb } from "./colors.ts";
import type { Axis, Figure, Layer, Panel } from "./figure.ts";
import { withArrows } from "./limits.ts";
import {
  axisScale,
  type AxisUse,
  type ColoredLayer,
  type Frame,
  isColored,
  type Scale,
  valueScale,
} from "./scale.ts";
import { withTypesetUnit } from "./symbols.ts";
import { typeset } from "./typeset.ts";

/** How the values of a layer become colours. */
export interface Shading {
  readonly scale: Scale;
  readonly label?: string;
  /** The colour at a position along `scale`. */
  color(position: number): Rgb;
}

/** A layer with its colour or role, and its shading if it has values. */
export interface Drawn<L extends Layer = Layer> {
  readonly layer: L;
  readonly color: string;
  readonly shading?: Shading;
}

/** A panel in its place. */
export interface Cell extends Frame {
  readonly panel: Panel;
  readonly row: number;
  readonly column: number;
  /** The same for all panels that share their x axis. */
  readonly stack: string;
  readonly drawn: readonly Drawn[];
  /** The shadings that get a colour bar. */
  readonly bars: readonly Shading[];
  /** Whether its ticks have labels, and its axis a title. */
  readonly labelsX: boolean;
  readonly labelsY: boolean;
}

/** The panels of a figure in their places. */
export interface Grid {
  readonly cells: readonly Cell[];
  /** The relative height of each row. */
  readonly heights: readonly number[];
  readonly columns: number;
}

/** Layers of a panel whose colour scales are alike, and labelled, share a shading. */
function drawnLayers(panel: Panel): Drawn[] {
  const colors = layerColors(panel), shadings = new Map<unknown, Shading>();
  const keyOf = (layer: ColoredLayer): unknown =>
    layer.scale?.label ? JSON.stringify(layer.scale) : layer;
  return panel.layers.map((layer, k) => {
    if (!isColored(layer)) return { layer, color: colors[k] };
    const key = keyOf(layer), { scale = {} } = layer;
    if (!shadings.has(key)) {
      const alike = panel.layers.filter(isColored).filter((other) => keyOf(other) === key);
      shadings.set(key, {
        scale: valueScale(scale, alike),
        label: scale.label,
        color: colorMap(scale.map),
      });
    }
    return { layer, color: colors[k], shading: shadings.get(key) };
  });
}

function xScale(panels: readonly Panel[]): Scale {
  const axis: Axis = {
    log: panels.some(({ x }) => x.log),
    invert: panels.some(({ x }) => x.invert),
    range: panels.findLast(({ x }) => x.range)?.x.range,
  };
  return axisScale(
    axis,
    "x",
    panels.flatMap(({ layers, y }) => layers.map((layer) => ({ layer, across: y }))),
  );
}

/** Widens the shorter range of a panel of equal aspect, if it would otherwise be a sliver. */
function withoutSliver({ x, y }: Frame, panel: Panel, sharesX: boolean): Frame {
  const ratio = y.span / x.span;
  if (ratio < 0.25 && !panel.y.range) return { x, y: y.widened(0.25 / ratio) };
  if (ratio > 2 && !panel.x.range && !sharesX) return { x: x.widened(ratio / 2), y };
  return { x, y };
}

/** A panel with its title and labels typeset. */
function typesetPanel(panel: Panel): Panel {
  const named = <T extends { readonly label?: string }>(part: T): T =>
    part.label ? { ...part, label: typeset(withTypesetUnit(part.label)) } : part;
  return {
    ...panel,
    title: panel.title && typeset(panel.title),
    x: named(panel.x),
    y: named(panel.y),
    right: panel.right && named(panel.right),
    layers: panel.layers.map((layer) =>
      named(isColored(layer) && layer.scale ? { ...layer, scale: named(layer.scale) } : layer)
    ),
  };
}

type Place = Pick<Cell, "panel" | "row" | "column">;

/** The panels that share their y axis with one: its neighbours in the row, while the label lasts. */
function peersOf(place: Place, all: readonly Place[]): Place[] {
  const peers = [place], { y } = place.panel;
  for (const step of [-1, 1]) {
    for (let column = place.column + step;; column += step) {
      const other = all.find((each) => each.row === place.row && each.column === column);
      if (!other || other.panel.y.label !== y.label || other.panel.y.log !== y.log) break;
      peers.push(other);
    }
  }
  return peers;
}

/** Checks a figure, and works out the place, ranges and colours of each panel. */
export function gridOf(figure: Figure): Grid {
  checkFigure(figure);
  const panels = figure.panels.length > 0 ? figure.panels : [{ x: {}, y: {}, layers: [] }];
  const placed = panels.map((panel: Panel, k): Place => ({
    panel: typesetPanel(withArrows(panel)),
    row: panel.row ?? k,
    column: panel.column ?? 0,
  }));
  const { shareX, shareY, outerY } = figure;
  const stackOf = ({ panel, row, column }: Place): string =>
    `${column} ${shareX ? panel.stack : row}`;
  const stacks = Map.groupBy(placed, stackOf), xScales = new Map<string, Scale>();
  for (const [key, stack] of stacks) xScales.set(key, xScale(stack.map(({ panel }) => panel)));
  const usesOf = (place: Place): AxisUse[] => {
    const range = stacks.get(stackOf(place))!.findLast(({ panel }) => panel.x.range)?.panel.x.range;
    const across = { log: xScales.get(stackOf(place))!.log, range };
    return place.panel.layers.map((layer) => ({ layer, across }));
  };
  const cells = placed.map((place): Cell => {
    const { panel, row, column } = place, stack = stacks.get(stackOf(place))!;
    const peers = shareY ? peersOf(place, placed) : [place];
    const frame = {
      x: xScales.get(stackOf(place))!,
      y: axisScale(panel.y, "y", peers.flatMap(usesOf)),
    };
    const drawn = drawnLayers(panel);
    const isLeft = (other: Place): boolean => other.row === row && other.column < column;
    return {
      ...panel.equalAspect ? withoutSliver(frame, panel, stack.length > 1) : frame,
      ...place,
      stack: stackOf(place),
      drawn,
      bars: [...new Set(drawn.flatMap(({ shading }) => shading?.label ? [shading] : []))],
      labelsX: !panel.x.hidden && !stack.some((other) => other.row > row && !other.panel.x.hidden),
      labelsY: !panel.y.hidden && !(outerY ? placed : peers).some(isLeft),
    };
  });
  const heights = Array.from(
    { length: Math.max(...cells.map(({ row }) => row)) + 1 },
    (_, row) => Math.max(0, ...cells.map((cell) => cell.row === row ? cell.panel.height ?? 1 : 0)),
  );
  return { cells, heights, columns: Math.max(...cells.map(({ column }) => column)) + 1 };
}

/** The layers of each entry of a panel's legend, by label. */
export function legendEntries({ drawn }: Cell): [label: string, layers: Drawn[]][] {
  return [...Map.groupBy(drawn.filter(({ layer }) => layer.label), ({ layer }) => layer.label!)];
}
