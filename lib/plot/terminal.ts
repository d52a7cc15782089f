// A figure as text: frames, ticks, labels and legends around the panels of braille.ts.
import {
  colorCode,
  drawPanel,
  type Glyph,
  pensOf,
  sampleOf,
  screenCells,
  shadeGlyph,
} from "./braille.ts";
import { clamp } from "../numeric/arrays.ts";
import type { Figure } from "./figure.ts";
import { type Cell, type Grid, gridOf, legendEntries } from "./grid.ts";
import { type Ticks, ticksOf } from "./ticks.ts";
import { cellAt } from "./trace.ts";
import { typeset } from "./typeset.ts";

/** The screen that a figure is drawn for. */
export interface TerminalOptions {
  /** Characters in a line (default 80). No line is longer, down to 24. */
  readonly columns?: number;
  /** Lines on the screen (default 24). A figure of many panels may need more. */
  readonly rows?: number;
  /** Whether to use ANSI colours (default: no). */
  readonly color?: boolean;
}

type Line = Glyph[];

/** The least width in which a panel with its labels can be read. */
const LEAST_WIDTH = 24;
const LEAST_ROWS = 4;

function glyphsOf(text: string, color?: number): Line {
  return screenCells(text).map((text) => ({ text, color }));
}

function blank(length: number): Line {
  return Array(Math.max(0, length)).fill({ text: " " });
}

function cut(line: Line, width: number): Line {
  if (line.length <= width) return line;
  const end = line[width - 1].text === "" ? width - 2 : width - 1;
  return [...line.slice(0, end), { text: "…" }];
}

/** Text broken at spaces into at most three lines. */
function wrapped(text: string, width: number): Line[] {
  const lines: Line[] = [];
  for (const word of text.slice(0, 1000).split(" ").filter(Boolean).map((word) => glyphsOf(word))) {
    const last = lines.at(-1);
    if (last && (lines.length === 3 || last.length + word.length < width)) {
      last.push(...blank(1), ...word);
    } else lines.push(word);
  }
  return lines.map((line) => cut(line, width));
}

/** Text centred over `span` characters from `start`, moved or broken to stay within `width`. */
function centered(text: string, start: number, span: number, width: number): Line[] {
  return wrapped(text, width - 1).map((line) => {
    const lead = Math.min(width - 1 - line.length, start + ((span - line.length) >> 1));
    return [...blank(lead), ...line];
  });
}

/** The legend and colour bars, in lines of at most `width`. */
function keyLines(cell: Cell, width: number, hasColor: boolean): Line[] {
  const pens = pensOf(cell, hasColor);
  const items = legendEntries(cell).map(([label, layers]) => {
    const last = layers.at(-1)!;
    return [
      ...glyphsOf(sampleOf(last, pens.get(last)!), colorCode(last.color)),
      ...glyphsOf(` ${label}`),
    ];
  });
  for (const bar of cell.bars) {
    const { scale } = bar, cancelled = Math.log10(Math.abs(scale.high) / (scale.high - scale.low));
    const digits = 3 + Math.max(0, cancelled);
    const end = (position: number): number =>
      Number(scale.value(position).toPrecision(Math.min(16, Math.round(digits))));
    const ramp = Array.from({ length: 10 }, (_, k) => shadeGlyph(bar, (k + 0.5) / 10, hasColor));
    items.push([
      ...glyphsOf(`${bar.label}: ${end(0)} `),
      ...ramp,
      ...glyphsOf(` ${end(1)}${scale.log ? " (log)" : ""}`),
    ]);
  }
  const lines: Line[] = [];
  for (const item of items) {
    const last = lines.at(-1);
    if (last && last.length + 3 + item.length <= width) last.push(...blank(3), ...item);
    else lines.push(cut(item, width));
  }
  return lines;
}

function yTicks({ panel, y }: Cell, rows: number): Ticks {
  return ticksOf(panel.y, y, { length: rows, spacing: 3, size: () => 1.01, isPlain: true });
}

/** The lower edge of a frame, with the labels and title of the x axis. */
function footLines(cell: Cell, gutter: number, columns: number, width: number): Line[] {
  const size = (label: string): number => screenCells(label).length + 2;
  const ticks = ticksOf(cell.panel.x, cell.x, {
    length: columns,
    spacing: 12,
    size,
    isPlain: true,
  });
  const edge = Array<string>(columns).fill("─"), labels: Line = [];
  for (const { value, label } of ticks.major) {
    const column = cellAt(cell.x.at(value), columns);
    edge[column] = "┬";
    const text = cut(glyphsOf(label), width);
    const start = clamp(gutter + 1 + column - (text.length >> 1), 0, width - text.length);
    labels.push(...blank(start + text.length - labels.length));
    const under = labels.slice(Math.max(0, start - 1), start + text.length + 1);
    if (under.some(({ text }) => text !== " ")) continue;
    labels.splice(start, text.length, ...text);
  }
  const frame = [...blank(gutter), ...glyphsOf(`└${edge.join("")}┘`)];
  return cell.labelsX
    ? [frame, labels, ...centered(ticks.title, gutter + 1, columns, width)]
    : [frame];
}

/** The space of one panel: `gutter` characters for the labels of y, in a block `width` wide. */
interface Block {
  readonly width: number;
  readonly gutter: number;
  readonly rows: number;
}

function panelLines(
  cell: Cell,
  { width, gutter, rows }: Block,
  hasColor: boolean,
): { head: Line[]; body: Line[] } {
  let columns = width - gutter - 2;
  if (cell.panel.equalAspect && rows > 0) {
    // A character is about twice as high as it is wide.
    const ratio = cell.y.span / cell.x.span / 2;
    columns = Math.max(4, Math.min(columns, Math.round(rows / ratio)));
    rows = Math.max(1, Math.min(rows, Math.round(columns * ratio)));
  }
  const ticks = yTicks(cell, rows), isBare = cell.panel.x.hidden && cell.panel.y.hidden;
  const labels = new Map(
    ticks.major.map(({ value, label }) => [cellAt(1 - cell.y.at(value), rows), label]),
  );
  const inside = (rows > 0 ? drawPanel(cell, columns, rows, hasColor) : []).map((glyphs, row) => {
    const label = cell.labelsY && gutter > 0 ? cut(glyphsOf(labels.get(row) ?? ""), gutter) : [];
    const [left, right] = isBare ? "  " : labels.has(row) ? "┤│" : "││";
    return [...blank(gutter - label.length), ...label, { text: left }, ...glyphs, { text: right }];
  });
  // The title of y is set into the upper edge of the frame, as it cannot be turned on its side.
  const title = cell.labelsY && ticks.title ? glyphsOf(` ${ticks.title} `) : [];
  const isInset = title.length < columns;
  const edge = [...isInset ? title : [], ...glyphsOf("─".repeat(columns))].slice(0, columns);
  const top = [...blank(gutter), { text: "┌" }, ...edge, { text: "┐" }];
  return {
    head: [
      ...centered(cell.panel.title ?? "", gutter + 1, columns, width),
      ...isInset ? [] : wrapped(ticks.title, width),
    ],
    body: isBare ? inside : [top, ...inside, ...footLines(cell, gutter, columns, width)],
  };
}

/** The lines of the given columns of the grid, side by side. `rowsOf` gives the height inside a frame. */
function gridLines(
  grid: Grid,
  shown: readonly number[],
  total: number,
  rowsOf: (row: number) => number,
  hasColor: boolean,
): Line[] {
  const gutters = shown.map((column, k) => {
    const lengths = grid.cells.filter((cell) => cell.column === column && cell.labelsY)
      .flatMap((cell) => yTicks(cell, rowsOf(cell.row) || LEAST_ROWS).major)
      .map(({ label }) => screenCells(label).length + Math.min(k, 1));
    return Math.min(12, Math.max(0, ...lengths));
  });
  const frame = Math.floor((total - gutters.reduce((a, b) => a + b)) / shown.length);
  return grid.heights.flatMap((_, row) => {
    const blocks = shown.map((column, k) => {
      const cell = grid.cells.find((cell) => cell.row === row && cell.column === column);
      const gutter = gutters[k], width = frame + gutter;
      if (!cell) return { width, head: [], body: [] };
      const { head, body } = panelLines(cell, { width, gutter, rows: rowsOf(row) }, hasColor);
      for (const line of keyLines(cell, frame, hasColor)) head.push([...blank(gutter), ...line]);
      return { width, head, body };
    });
    const heads = Math.max(...blocks.map(({ head }) => head.length));
    const length = heads + Math.max(...blocks.map(({ body }) => body.length));
    return Array.from({ length }, (_, k) =>
      blocks.flatMap(({ width, head, body }) => {
        const line = (k < heads ? head[k - heads + head.length] : body[k - heads]) ?? [];
        return [...line, ...blank(width - line.length)];
      }));
  });
}

function lineText(line: Line, hasColor: boolean): string {
  const end = line.findLastIndex(({ text, background }) =>
    text !== " " || background !== undefined
  );
  let text = "", style = "";
  for (const { text: character, color, background } of line.slice(0, end + 1)) {
    const wanted = (color === undefined ? "" : `;38;5;${color}`) +
      (background === undefined ? "" : `;48;5;${background}`);
    if (hasColor && wanted !== style) text += `\x1b[0${style = wanted}m`;
    text += character;
  }
  return style ? `${text}\x1b[0m` : text;
}

/** A figure drawn in braille characters, as lines of text without a final line end. */
export function renderTerminal(figure: Figure, options: TerminalOptions = {}): string {
  const grid = gridOf(figure), { color = false } = options;
  const width = clamp(Math.floor(options.columns || 80), LEAST_WIDTH, 70 + 50 * grid.columns);
  const height = Math.min((options.rows || 24) - 2, 22 + 10 * grid.heights.length);
  // Columns that do not fit side by side follow below.
  const abreast = Math.max(1, Math.floor(width / (figure.outerY ? LEAST_WIDTH - 6 : LEAST_WIDTH)));
  const lines = centered(typeset(figure.title ?? ""), 0, width, width);
  const heading = lines.length, weight = grid.heights.reduce((a, b) => a + b);
  for (let first = 0; first < grid.columns; first += abreast) {
    const length = Math.min(abreast, grid.columns - first);
    const shown = Array.from({ length }, (_, k) => first + k);
    const cells = grid.cells.map((cell) =>
      cell.column === first ? { ...cell, labelsY: !cell.panel.y.hidden } : cell
    );
    const draw = (rowsOf: (row: number) => number): Line[] =>
      gridLines({ ...grid, cells }, shown, width, rowsOf, color);
    // Panels with nothing inside show how many lines the frames and labels take.
    const inner = height - heading - draw(() => 0).length;
    lines.push(
      ...draw((row) => Math.max(LEAST_ROWS, Math.floor(inner * grid.heights[row] / weight))),
    );
  }
  return lines.map((line) => lineText(line, color)).join("\n");
}
