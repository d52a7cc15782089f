// The inside of a panel as characters.
import { printable } from "../base/format.ts";
import { opacityOf, type Rgb, toRgb } from "./colors.ts";
import type { PointLayer } from "./figure.ts";
import type { Cell, Drawn, Shading } from "./grid.ts";
import { isArrow } from "./limits.ts";
import { traceBars, traceLayer, tracePoints, traceRaster } from "./trace.ts";
import { flattened } from "./typeset.ts";

/** One character on the screen, with colours of the 256-colour palette. */
export interface Glyph {
  readonly text: string;
  readonly color?: number;
  readonly background?: number;
}

/** The bit of each dot of a braille character, by row and column. */
const DOTS = [[1, 8], [2, 16], [4, 32], [64, 128]];
const QUADRANTS = " ▘▝▀▖▌▞▛▗▚▐▜▄▙▟█";
const SHADES = "·░▒▓█";
const MARKERS = "ox+*#@%&=~";
const LETTERS = "abcdefghijklmnopqrstuvwxyz";
const ROLE_CODES: Record<string, number | undefined> = { faint: 245, data: 32, model: 202 };

function codeOf(rgb: Rgb): number {
  const [least, most] = [Math.min(...rgb), Math.max(...rgb)];
  if (most - least < 12) return 232 + Math.min(23, Math.max(0, Math.round((least - 8) / 10)));
  const [r, g, b] = rgb.map((c) => c < 48 ? 0 : Math.max(1, Math.round((c - 55) / 40)));
  return 16 + 36 * r + 6 * g + b;
}

/** The palette's code for a colour or role. Ink is the terminal's own. */
export function colorCode(color: string): number | undefined {
  return color.startsWith("#") ? codeOf(toRgb(color)) : ROLE_CODES[color];
}

/** The character for a position along a colour map. */
export function shadeGlyph(shading: Shading, position: number, hasColor: boolean): Glyph {
  if (hasColor) return { text: " ", background: codeOf(shading.color(position)) };
  return { text: SHADES[Math.max(0, Math.min(4, Math.floor(position * 5)))] };
}

const WIDE =
  /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\uff00-\uff60\p{Emoji_Presentation}]/u;

/** Text as the contents of screen cells: no control characters, and two cells for a wide one. */
export function screenCells(text: string): string[] {
  const safe = printable(flattened(text.slice(0, 1000))).replace(/[\p{Cf}\p{Zl}\p{Zp}]/gu, "");
  return (safe.match(/\P{M}\p{M}{0,2}/gu) ?? []).flatMap((c) => WIDE.test(c) ? [c, ""] : [c]);
}

/** How a layer is told from the others. */
interface Pen {
  /** A character in place of each point's dot. */
  readonly marker?: string;
  /** Blocks in place of dots, so that a line shows over points. */
  readonly isBold?: boolean;
  /** A letter written along a line when there is no colour. */
  readonly letter?: string;
}

/** The pen of each layer of a panel. */
export function pensOf({ drawn }: Cell, hasColor: boolean): Map<Drawn, Pen> {
  const clouds = drawn.filter(({ layer }) => layer.type === "points");
  const lines = drawn.filter(({ layer }) => layer.type === "line" && layer.label);
  const hasCloud = clouds.some(({ layer }) => (layer as PointLayer).x.length > 60);
  let markers = 0;
  return new Map(drawn.map((item): [Drawn, Pen] => {
    const { layer } = item;
    if (layer.type === "points") {
      if (isArrow(layer)) return [item, { marker: layer.shape === "down" ? "↓" : "↑" }];
      const isMarked = layer.x.length <= 60 ||
        (item !== clouds[0] && (!hasColor || layer.x.length <= 200));
      return [item, { marker: isMarked ? MARKERS[markers++ % MARKERS.length] : undefined }];
    }
    if (layer.type !== "line") return [item, {}];
    const letter = !hasColor && lines.length > 1 ? LETTERS[lines.indexOf(item) % 26] : undefined;
    return [item, { isBold: hasCloud && opacityOf(layer) >= 0.5, letter }];
  }));
}

/** A few characters that look like a layer, for the legend. */
export function sampleOf({ layer }: Drawn, { marker, isBold, letter }: Pen): string {
  if (layer.type === "points") return marker ?? "⠢⠂";
  if (layer.type === "band" || layer.type === "polygon") return "⢕⢕";
  if (layer.type === "raster" || layer.type === "text") return "▒";
  const stroke = isBold ? "▄" : layer.dashed ? "⠂" : "⠒";
  return stroke + (letter ?? "") + stroke;
}

/** Draws the layers of a panel in `rows` rows of `columns` characters. */
export function drawPanel(cell: Cell, columns: number, rows: number, hasColor: boolean): Glyph[][] {
  const glyphs = Array.from({ length: rows }, () => Array<Glyph>(columns).fill({ text: " " }));
  const lattice = { x: cell.x, y: cell.y, width: 2 * columns, height: 4 * rows };
  const write = (column: number, row: number, text: string, color?: number): void => {
    glyphs[row][column] = { text, color, background: glyphs[row][column].background };
  };
  const dots = new Uint8Array(columns * rows);
  for (const [{ layer, color, shading }, pen] of pensOf(cell, hasColor)) {
    const code = colorCode(color), own = new Uint8Array(dots.length), codes: number[] = [];
    const dot = (i: number, j: number): void => {
      own[(j >> 2) * columns + (i >> 1)] |= pen.isBold
        ? 1 << ((j & 2) + (i & 1))
        : DOTS[j & 3][i & 1];
    };
    const marked = new Set<number>();
    if (layer.type === "raster") {
      traceRaster(layer, { ...lattice, width: columns, height: rows }, (i, j, value) => {
        const position = shading!.scale.reach(value);
        glyphs[j][i] = shadeGlyph(shading!, position, hasColor);
        dots[j * columns + i] = 0;
      });
    } else if (layer.type === "text") {
      const cells = screenCells(layer.text).slice(0, columns);
      const lead =
        { left: 0, center: cells.length >> 1, right: cells.length - 1 }[layer.align ?? "center"];
      traceLayer(layer, lattice, (i, j) => {
        const start = Math.max(0, Math.min(columns - cells.length, (i >> 1) - lead));
        cells.forEach((text, k) => write(start + k, j >> 2, text, code));
      });
    } else if (layer.type === "points") {
      // Among many points, bars would fill the gaps and hide the scatter.
      if (layer.x.length <= columns / 2) traceBars(layer, lattice, dot);
      const values: number[] = [];
      tracePoints(layer, lattice, (i, j, k) => {
        const at = (j >> 2) * columns + (i >> 1);
        dot(i, j);
        if (pen.marker) marked.add(at);
        if (layer.values) values[at] = layer.values[k];
      });
      values.forEach((value, at) => {
        codes[at] = value === value
          ? codeOf(shading!.color(shading!.scale.reach(value)))
          : ROLE_CODES.faint!;
      });
    } else if (layer.type === "band" || layer.type === "polygon") {
      const opacity = opacityOf(layer);
      traceLayer(layer, lattice, (i, j) => {
        if (opacity > 0.7 || (opacity > 0.4 ? (i + j) % 2 === 0 : (2 * i + j) % 4 === 0)) dot(i, j);
      });
    } else {
      const isUpright = layer.type === "rule" && layer.x !== undefined;
      traceLayer(layer, lattice, (i, j) => {
        if (!layer.dashed || (isUpright ? j : i) % 4 < 2) dot(i, j);
      });
    }
    const lettered = new Set<number>(),
      turn = pen.letter ? 3 + 5 * LETTERS.indexOf(pen.letter) : NaN;
    own.forEach((bits, at) => {
      if (bits === 0) return;
      const column = at % columns, row = Math.floor(at / columns), ink = codes[at] ?? code;
      const letter = column % 16 === turn % 16 && !lettered.has(column) ? pen.letter : undefined;
      if (letter) lettered.add(column);
      const solid = letter ??
        (marked.has(at) ? pen.marker : pen.isBold ? QUADRANTS[bits] : undefined);
      if (solid) return write(column, row, solid, ink);
      // Dots join those already in the character, and give way to markers, letters and blocks.
      if (/[^ \u2800-\u28ff·░▒▓█]/.test(glyphs[row][column].text)) return;
      write(column, row, String.fromCharCode(0x2800 + (dots[at] |= bits)), ink);
    });
  }
  return glyphs;
}
