// Sizes of markers, lines and text in pictures, in pixels.
import { FONT_FAMILY } from "../deps/font.ts";
import { opacityOf } from "./colors.ts";
import type { LineLayer, PointLayer } from "./figure.ts";
import { stretchesOf } from "./typeset.ts";

/** The packaged font, then others of about its width for viewers that lack it. */
export const FONTS = `${FONT_FAMILY}, Verdana, sans-serif`;

/** The dashes of a dashed line. */
export const DASHES = [5, 4];

/** The diameter of a layer's markers. By default they shrink as they grow in number. */
export function markerSize({ size, x: { length } }: PointLayer): number {
  if (size !== undefined && size >= 0) return Math.min(size, 200);
  return length <= 100 ? 6 : length <= 500 ? 4 : length <= 3000 ? 3 : length <= 30_000 ? 2 : 1.5;
}

/** Error bars fade as they grow in number, so that the points stay in view. */
export function barOpacity(layer: PointLayer): number {
  return opacityOf(layer) * (layer.x.length <= 100 ? 0.9 : layer.x.length <= 1000 ? 0.45 : 0.25);
}

/** The width of a line. By default a long run of data, which is likely to be jagged, is thinner. */
export function lineWidth({ width, x, color }: LineLayer): number {
  return width ?? (x.length > 1000 && color !== "model" ? 1 : 1.6);
}

/** Outlines of markers in a box from −1 to 1, of about equal area, and arrows that leave it. */
export const MARKER_PATHS = {
  circle: "M1,0A1,1,0,1,1,-1,0A1,1,0,1,1,1,0Z",
  square: "M-.9,-.9H.9V.9H-.9Z",
  triangle: "M0,-1.35L1.17,.68H-1.17Z",
  diamond: "M0,-1.25L1.25,0L0,1.25L-1.25,0Z",
  down: "M-1,-.2H1V.2H.2V2.4H.9L0,4.2L-.9,2.4H-.2V.2H-1Z",
  up: "M-1,.2H1V-.2H.2V-2.4H.9L0,-4.2L-.9,-2.4H-.2V-.2H-1Z",
};

/** Text on one line, without characters that XML forbids. */
export function plainText(text: string): string {
  return text.toWellFormed().replace(/[\p{Cc}\ufffe\uffff]/gu, " ");
}

/** The size of subscripts and superscripts, relative to their text. */
export const SCRIPT_SIZE = 0.72;

function emsOf(c: string): number {
  if (/[ .,:;'|!ijlIJ/]/.test(c)) return 0.32;
  if (/[-()[\]frt⁰¹²³⁴-⁹₀-₉]/.test(c)) return 0.41;
  if (/[mMW%@\u2e80-\uffff]/.test(c)) return 0.98;
  if (/[w+−×±=<>#&~⊙⊕★]/.test(c)) return 0.84;
  return /\p{Lu}/u.test(c) ? 0.72 : /\d/.test(c) ? 0.637 : 0.61;
}

/** About the width of text, which may be typeset, in the packaged font. */
export function textWidth(text: string, size: number): number {
  let ems = 0, last = { level: "", width: 0 };
  for (const { text: stretch, level } of stretchesOf(text)) {
    const width = [...stretch].reduce((sum, c) => sum + emsOf(c), 0) * (level ? SCRIPT_SIZE : 1);
    // A subscript and a superscript that follow each other are stacked.
    ems += level && last.level ? Math.max(0, width - last.width) : width;
    last = { level, width };
  }
  return ems * size;
}

/** Text cut to a width, with an ellipsis if any is lost. */
export function cutText(text: string, size: number, width: number): string {
  const characters = text.slice(0, 2000).match(/[\ue000\ue001]?./gsu) ?? [];
  if (textWidth(characters.join(""), size) <= width) return characters.join("");
  let used = size;
  return `${characters.filter((c) => (used += textWidth(c, size)) <= width).join("")}…`;
}

/** Text broken at spaces into at most `most` lines of a width. */
export function wrapText(text: string, size: number, width: number, most = 3): string[] {
  const lines: string[] = [];
  for (const word of plainText(text.slice(0, 2000)).split(/(?<![\ue000\ue001]) /).filter(Boolean)) {
    const joined = `${lines.at(-1)} ${word}`;
    if (lines.length === most || (lines.length > 0 && textWidth(joined, size) <= width)) {
      lines[lines.length - 1] = joined;
    } else lines.push(word);
  }
  return lines.map((line) => cutText(line, size, Math.max(150, width * 1.15)));
}
