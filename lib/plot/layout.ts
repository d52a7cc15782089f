// The size of a picture, and where its panels and their labels go, in pixels.
import { type Theme, themeOf } from "./colors.ts";
import type { Figure } from "./figure.ts";
import { type Cell, type Grid, gridOf, type Shading } from "./grid.ts";
import { type Legend, occupancy, placeLegend } from "./legend.ts";
import { cutText, plainText, textWidth, wrapText } from "./pens.ts";
import { type Ticks, ticksOf } from "./ticks.ts";
import { typeset } from "./typeset.ts";

/** Sizes of text. */
export interface Fonts {
  readonly tick: number;
  readonly label: number;
  readonly heading: number;
}

/** Room around a frame. */
export type Margins = Readonly<Record<"left" | "right" | "top" | "bottom", number>>;

interface Size {
  readonly width: number;
  readonly height: number;
}

/** A colour bar, `left` pixels to the right of the frame. Its title starts `reach` beyond that. */
export interface Bar {
  readonly shading: Shading;
  readonly ticks: Ticks;
  readonly title: readonly string[];
  readonly left: number;
  readonly reach: number;
}

/** What surrounds a frame of a given size. */
interface Dressing extends Size {
  readonly cell: Cell;
  readonly xTicks: Ticks;
  readonly yTicks: Ticks;
  /** Whether the labels of x are turned, as they are under narrow panels. */
  readonly isSlanted: boolean;
  /** How far tick labels reach from the frame. */
  readonly xReach: number;
  readonly yReach: number;
  readonly xTitle: readonly string[];
  readonly yTitle: readonly string[];
  readonly rightReach: number;
  readonly rightTitle: readonly string[];
  readonly title: readonly string[];
  readonly legend?: Legend;
  readonly bars: readonly Bar[];
  readonly margins: Margins;
}

/** A panel's frame, by its top left corner, with what surrounds it. */
export interface Box extends Dressing {
  readonly left: number;
  readonly top: number;
}

/** A figure laid out. */
export interface Layout extends Size {
  readonly boxes: readonly Box[];
  readonly title: readonly string[];
  /** The figure's pixels for each of the layout's. */
  readonly scale: number;
  readonly fonts: Fonts;
  readonly theme: Theme;
}

/** The distance between lines of text, in units of its size. */
export const LEADING = 1.25;
/** That between the lines of a panel's title, which may have errors above each other. */
export const TITLE_LEADING = 1.5;
/** From the frame to tick labels. */
export const TICK_ROOM = 8;
/** The width of a colour bar. */
export const BAR_WIDTH = 13;
/** Around the whole figure. */
export const BORDER = 8;
/** A printer's point, in pixels. */
const POINT = 96 / 72;

const USUAL_FONTS: Fonts = { tick: 12, label: 13.5, heading: 15 };
const SMALL_FONTS: Fonts = { tick: 10, label: 11, heading: 14 };

function widest({ major }: Pick<Ticks, "major">, font: number): number {
  return Math.max(0, ...major.map(({ label }) => textWidth(label, font)));
}

function dress(
  cell: Cell,
  { width, height }: Size,
  fonts: Fonts,
  isSlanted: boolean,
  legend?: Legend,
): Dressing {
  const { panel, labelsX, labelsY } = cell, { tick, label } = fonts;
  const tidy = (ticks: Ticks): Ticks => ({
    ...ticks,
    major: ticks.major.map((mark) => ({
      ...mark,
      label: cutText(plainText(mark.label), tick, 150),
    })),
  });
  const upright = { length: height, spacing: isSlanted ? 36 : 52, size: (): number => tick + 3 };
  const yTicks = tidy(ticksOf(panel.y, cell.y, upright));
  const xTicks = tidy(ticksOf(panel.x, cell.x, {
    length: width,
    spacing: isSlanted ? 36 : 85,
    size: (text) => isSlanted ? 1.7 * tick : Math.min(150, textWidth(text, tick)) + tick,
  }));
  const xTitle = labelsX ? wrapText(xTicks.title, label, width + 6) : [];
  const yTitle = labelsY ? wrapText(yTicks.title, label, height + 6) : [];
  const title = wrapText(panel.title ?? "", label, width + 6);
  const xReach = labelsX
    ? TICK_ROOM + (isSlanted ? (widest(xTicks, tick) + tick) * 0.71 : tick)
    : 0;
  const yReach = labelsY ? TICK_ROOM + widest(yTicks, tick) : 0;
  const lines = (text: readonly string[]): number =>
    text.length && text.length * label * LEADING + 6;
  const rightTitle = wrapText(panel.right?.label ?? "", label, height + 6);
  const rightReach = panel.right ? TICK_ROOM + widest({ major: panel.right.ticks }, tick) : 0;
  let right = rightReach + lines(rightTitle);
  if (legend?.side === "right") {
    legend = { ...legend, left: legend.left + right };
    right += legend.width + 10;
  }
  const bars = cell.bars.map((shading): Bar => {
    const ticks = ticksOf({ label: shading.label }, shading.scale, upright), left = right + 12;
    const title = wrapText(ticks.title, label, height + 6),
      reach = BAR_WIDTH + TICK_ROOM + widest(ticks, tick);
    right = left + reach + lines(title);
    return { shading, ticks, title, left, reach };
  });
  // Labels of x near the ends of the axis stick out past the frame.
  const overhang = (end: number): number =>
    Math.max(
      0,
      ...(labelsX ? xTicks.major : []).map(({ value, label }) =>
        textWidth(label, tick) * (isSlanted ? 0.71 * (1 - end) : 0.5) -
        Math.abs(end - cell.x.at(value)) * width
      ),
    );
  const margins = {
    left: Math.max(yReach + lines(yTitle), isSlanted && cell.column > 0 ? 0 : overhang(0)),
    right: Math.max(right, overhang(1), ...title.map((line) => textWidth(line, label) - width)),
    top: lines(title) + Math.max(0, title.length - 1) * (TITLE_LEADING - LEADING) * label +
      (legend?.side === "above" ? legend.height + 4 : 0),
    bottom: xReach + lines(xTitle),
  };
  return {
    cell,
    width,
    height,
    xTicks,
    yTicks,
    isSlanted,
    xReach,
    yReach,
    xTitle,
    yTitle,
    rightReach,
    rightTitle,
    title,
    legend,
    bars,
    margins,
  };
}

/** The largest frame within a space that has the panel's aspect. */
function frameIn({ panel, x, y }: Cell, { width, height }: Size): Size {
  if (!panel.equalAspect) return { width, height };
  const across = Math.min(width, height * x.span / y.span);
  return { width: Math.max(4, across), height: Math.max(4, across * y.span / x.span) };
}

/** The heights of the rows when the figure states none. */
function naturalHeights({ cells, heights, columns }: Grid, width: number): number[] {
  const weight = heights.reduce((a, b) => a + b), most = Math.max(...heights);
  const unit = columns > 1
    ? width * (columns > 2 ? 1 : 0.8) / most
    : Math.max(width * (heights.length > 1 ? 0.72 : 0.6) / weight, width * 0.25 / most);
  return heights.map((share, row) => {
    const own = cells.filter((cell) => cell.row === row);
    if (own.length === 0 || !own.every(({ panel }) => panel.equalAspect)) return share * unit;
    return width *
      Math.min(columns > 1 ? 1.5 : 0.85, Math.max(...own.map(({ x, y }) => y.span / x.span)));
  });
}

/** Where each of a row of spans starts, given the room before each. */
function starts(first: number, gaps: readonly number[], spans: readonly number[]): number[] {
  let end = first;
  return spans.map((span, k) => (end += gaps[k] + span) - span);
}

/** Lays a figure out. Labels decide the margins and margins the labels, so it takes a few passes. */
export function layOut(figure: Figure): Layout {
  const grid = gridOf(figure), { cells, columns } = grid, rows = grid.heights.length;
  // A figure with type of another size is laid out with the usual type, and then scaled as a whole.
  const scale = figure.fontSize ? figure.fontSize * POINT / USUAL_FONTS.label : 1;
  const width = Math.round(figure.width ?? Math.min(4000, Math.max(720, 110 * columns))) / scale;
  const stated = figure.height && Math.round(figure.height) / scale;
  const isSmall = width / columns < 260;
  const fonts = isSmall && !figure.fontSize ? SMALL_FONTS : USUAL_FONTS;
  const isSlanted = columns > 1 && width / columns < 200;
  const title = wrapText(typeset(figure.title ?? ""), fonts.heading, (width - 2 * BORDER) / 1.15);
  const head = BORDER + 4 + (title.length && title.length * fonts.heading * LEADING + 6);
  const taken = cells.map((cell) =>
    cell.drawn.some(({ layer }) => layer.label) ? occupancy(cell) : undefined
  );
  const sum = (values: readonly number[]): number => values.reduce((a, b) => a + b, 0);
  let span = Math.max(20, (width - 80) / columns), spans = naturalHeights(grid, span);
  if (stated) {
    spans = grid.heights.map((share) => stated * 0.8 * share / sum(grid.heights));
  }
  let dressed: Dressing[] = [], xGaps: number[] = [], yGaps: number[] = [];
  for (let pass = 0;; pass++) {
    dressed = cells.map((cell, k) => {
      const size = frameIn(cell, { width: span, height: spans[cell.row] });
      const legend = placeLegend(cell, size, fonts.tick, taken[k]);
      // A legend that has left its panel stays out, or the passes might not settle.
      if (pass > 0 && legend?.side !== "inside") taken[k] = undefined;
      return dress(cell, size, fonts, isSlanted, legend);
    });
    if (pass === 4) break;
    const gapsAlong = (
      key: "row" | "column",
      count: number,
      before: keyof Margins,
      after: keyof Margins,
      isClose?: boolean,
    ): number[] => {
      const most = (line: number, side: keyof Margins): number =>
        Math.max(0, ...dressed.map(({ cell, margins }) => cell[key] === line ? margins[side] : 0));
      // Only panels that are neighbours need room between them: a corner plot's titles do not.
      const across = key === "row" ? "column" : "row";
      const between = (line: number): number =>
        Math.max(
          0,
          ...dressed.filter(({ cell }) => cell[key] === line).map((box) => {
            const other = dressed.find(({ cell }) =>
              cell[key] === line - 1 && cell[across] === box.cell[across]
            );
            return other ? other.margins[after] + box.margins[before] : 0;
          }),
        );
      return Array.from(
        { length: count + 1 },
        (_, k) =>
          Math.ceil(
            k === 0
              ? most(0, before)
              : k === count
              ? most(k - 1, after)
              : between(k) + (isClose ? (isSmall ? 6 : 10) : 16),
          ),
      );
    };
    const grown = (now: number[], before: number[]): number[] =>
      now.map((gap, k) => pass > 1 ? Math.max(gap, before[k]) : gap);
    xGaps = grown(
      gapsAlong("column", columns, "left", "right", figure.outerY || figure.shareY),
      xGaps,
    );
    yGaps = grown(gapsAlong("row", rows, "top", "bottom", figure.shareX), yGaps);
    span = Math.max(10, Math.floor((width - 2 * BORDER - 4 - sum(xGaps)) / columns));
    const natural = naturalHeights(grid, span),
      room = (stated ?? 8000) - head - BORDER - sum(yGaps);
    const shares = stated ? grid.heights : natural;
    spans = (stated || sum(natural) > room
      ? shares.map((share) => room * share / sum(shares))
      : natural)
      .map((size) => Math.max(10, Math.floor(size)));
  }
  const lefts = starts(BORDER, xGaps, Array(columns).fill(span)), tops = starts(head, yGaps, spans);
  const boxes = dressed.map((box) => ({
    ...box,
    left: lefts[box.cell.column] + Math.floor((span - box.width) / 2),
    top: tops[box.cell.row] + Math.floor((spans[box.cell.row] - box.height) / 2),
  }));
  const height = stated ?? Math.round(head + sum(yGaps) + sum(spans) + BORDER);
  return { width, height, scale, boxes, title, fonts, theme: themeOf(figure) };
}
