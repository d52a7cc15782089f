// What stays put while a panel is zoomed, as SVG: titles, legends and colour bars.
import { escapeMarkup } from "../base/format.ts";
import { Bitmap } from "./bitmap.ts";
import { inTheme, opacityOf, type Theme, toHex } from "./colors.ts";
import type { Drawn } from "./grid.ts";
import {
  type Bar,
  BAR_WIDTH,
  BORDER,
  type Box,
  type Layout,
  LEADING,
  TICK_ROOM,
  TITLE_LEADING,
} from "./layout.ts";
import { SAMPLE_WIDTH } from "./legend.ts";
import { isArrow } from "./limits.ts";
import {
  DASHES,
  FONTS,
  lineWidth,
  MARKER_PATHS,
  markerSize,
  SCRIPT_SIZE,
  textWidth,
} from "./pens.ts";
import { LOWERED, stretchesOf } from "./typeset.ts";

/** An element with escaped attributes. `content` is markup. */
export function element(
  name: string,
  attributes: Record<string, string | number | undefined>,
  content = "",
): string {
  const written = Object.entries(attributes).filter(([, value]) => value !== undefined)
    .map(([key, value]) =>
      ` ${key}="${typeof value === "number" ? +value.toFixed(2) : escapeMarkup(value!)}"`
    );
  return `<${name}${written.join("")}${content ? `>${content}</${name}>` : "/>"}`;
}

/** Typeset text as the content of an SVG text element. */
export function spans(text: string, size: number): string {
  const stretches = stretchesOf(text);
  const dropOf = (level = ""): number => !level ? 0 : (level === LOWERED ? 0.25 : -0.45) * size;
  return stretches.map(({ text, level }, k) => {
    const last = stretches[k - 1];
    if (!level && !last) return escapeMarkup(text);
    const style = {
      dx: level && last?.level ? -textWidth(last.text, SCRIPT_SIZE * size) : undefined,
      dy: dropOf(level) - dropOf(last?.level),
      "font-size": level ? SCRIPT_SIZE * size : undefined,
    };
    return element("tspan", style, escapeMarkup(text));
  }).join("");
}

/** Centred lines that start at a point and run down from it, or to its right if turned. */
function block(
  lines: readonly string[],
  x: number,
  y: number,
  size: number,
  isTurned = false,
): string {
  return lines.map((line, k) => {
    const shift = (k * LEADING + 0.95) * size;
    const transform = isTurned
      ? `translate(${(x + shift).toFixed(1)},${y.toFixed(1)}) rotate(-90)`
      : `translate(${x.toFixed(1)},${(y + shift).toFixed(1)})`;
    return element(
      "text",
      { transform, "font-size": size, "text-anchor": "middle" },
      spans(line, size),
    );
  }).join("");
}

/** A label that starts at `x`, with its middle at `y`. */
function label(text: string, x: number, y: number, size: number): string {
  return element("text", { x, y: y + 0.35 * size, "font-size": size }, spans(text, size));
}

function sample({ layer, color, shading }: Drawn, x: number, y: number, theme: Theme): string {
  const fill = shading ? toHex(shading.color(0.5)) : inTheme(color, theme),
    length = SAMPLE_WIDTH - 6;
  const opacity = Math.max(
    opacityOf(layer),
    layer.type === "band" || layer.type === "polygon" ? 0.15 : 0.6,
  );
  if (layer.type === "points") {
    const radius = isArrow(layer) ? 2.8 : Math.min(10, Math.max(5, markerSize(layer))) / 2;
    const start = y + (layer.shape === "down" ? -2 : layer.shape === "up" ? 2 : 0) * radius;
    const transform = `translate(${(x + length / 2).toFixed(1)},${
      start.toFixed(1)
    }) scale(${radius})`;
    return element("path", {
      d: MARKER_PATHS[layer.shape ?? "circle"],
      transform,
      fill,
      "fill-opacity": opacity,
    });
  }
  if (layer.type !== "line" && layer.type !== "rule") {
    return element("rect", {
      x,
      y: y - 5,
      width: length,
      height: 10,
      fill,
      "fill-opacity": opacity,
    });
  }
  return element("line", {
    x1: x,
    x2: x + length,
    y1: y,
    y2: y,
    stroke: fill,
    "stroke-opacity": opacity,
    "stroke-width": layer.type === "line" ? Math.min(6, Math.max(1.5, lineWidth(layer))) : 1,
    "stroke-dasharray": layer.dashed ? DASHES.join() : undefined,
  });
}

function colorBar(
  { shading, ticks, title, left, reach }: Bar,
  box: Box,
  { fonts, theme }: Layout,
): string {
  const ramp = new Bitmap(1, 256), x = box.left + box.width + left, { top, height } = box;
  for (let row = 0; row < 256; row++) ramp.blend(0, row, shading.color(1 - row / 255), 1);
  const place = { x, y: top, width: BAR_WIDTH, height };
  const level = (value: number): number => top + (1 - shading.scale.at(value)) * height;
  const dash = (value: number, length: number): string =>
    `M${x + BAR_WIDTH},${level(value).toFixed(2)}h${length}`;
  const d = [
    ...ticks.major.map(({ value }) => dash(value, 5)),
    ...ticks.minor.map((value) => dash(value, 2.5)),
  ].join("");
  return element("image", { ...place, preserveAspectRatio: "none", "xlink:href": ramp.toUrl() }) +
    element("rect", { ...place, fill: "none", stroke: theme.ink }) +
    element("path", { d, fill: "none", stroke: theme.ink }) +
    ticks.major.map((tick) =>
      label(tick.label, x + BAR_WIDTH + TICK_ROOM, level(tick.value), fonts.tick)
    ).join("") +
    block(title, x + reach + 6, top + height / 2, fonts.label, true);
}

function panelCaptions(box: Box, layout: Layout): string {
  const { left, top, width, height, legend } = box, { fonts, theme, boxes } = layout;
  // Titles of axes line up along a row or a column.
  const xReach = Math.max(
    ...boxes.map(({ cell, xReach }) => cell.row === box.cell.row ? xReach : 0),
  );
  const yReach = Math.max(
    ...boxes.map((other) => other.left === left && other.yTitle.length > 0 ? other.yReach : 0),
  );
  const yStart = Math.max(2, left - yReach - 6 - box.yTitle.length * fonts.label * LEADING);
  const entries = legend?.entries.map((entry) => {
    const x = left + legend.left + entry.x, y = top + legend.top + entry.y;
    const samples = new Set(entry.layers.map((drawn) => sample(drawn, x, y, theme)));
    return [...samples].join("") + label(entry.label, x + SAMPLE_WIDTH, y, fonts.tick);
  });
  return [
    ...box.title.map((line, k) => {
      // It is centred here, as not all renderers allow for stacked errors. One that is wider than
      // its frame sticks out to the right, where a corner plot has room.
      const x = left + Math.max(0, width - textWidth(line, fonts.label)) / 2;
      const y = top - box.margins.top + (k * TITLE_LEADING + 0.6) * fonts.label;
      return label(line, x, y, fonts.label);
    }),
    block(box.xTitle, left + width / 2, top + height + xReach + 6, fonts.label),
    block(box.yTitle, yStart, top + height / 2, fonts.label, true),
    block(box.rightTitle, left + width + box.rightReach + 6, top + height / 2, fonts.label, true),
    ...entries ?? [],
    ...box.bars.map((bar) => colorBar(bar, box, layout)),
  ].join("");
}

/** An SVG document of the figure's size: `content`, and over it the titles, legends and colour bars. */
export function withCaptions(layout: Layout, content = ""): string {
  const { width, height, scale, title, fonts, theme, boxes } = layout;
  const captions = block(title, width / 2, BORDER, fonts.heading) +
    boxes.map((box) => panelCaptions(box, layout)).join("");
  return element("svg", {
    xmlns: "http://www.w3.org/2000/svg",
    "xmlns:xlink": "http://www.w3.org/1999/xlink",
    width: width * scale,
    height: height * scale,
    viewBox: `0 0 ${width} ${height}`,
  }, content + element("g", { "font-family": FONTS, fill: theme.ink }, captions));
}
