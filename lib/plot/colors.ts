// Themes, the palette and colour maps.
import type { ColorScale, Figure, Layer, Panel } from "./figure.ts";

/** Red, green and blue, from 0 to 255. */
export type Rgb = readonly [number, number, number];

/** The colours of the background and of each role. */
export interface Theme {
  readonly paper: string;
  readonly ink: string;
  readonly faint: string;
  readonly data: string;
  readonly model: string;
}

const THEMES: Record<NonNullable<Figure["theme"]>, Theme> = {
  white: { paper: "#ffffff", ink: "#1a1a1a", faint: "#a6adb5", data: "#0072b2", model: "#d55e00" },
  black: { paper: "#000000", ink: "#ececec", faint: "#6f7780", data: "#56b4e9", model: "#ff8c42" },
};

/** The names of the roles that a layer's colour may have. */
export const ROLES: readonly string[] = ["ink", "faint", "data", "model"];

/** The colours of labelled layers. The first five are Okabe and Ito's, for colour-blind readers. */
// deno-fmt-ignore
const PALETTE: readonly string[] = [
  "data", "model", "#009e73", "#cc79a7", "#e69f00", "#8866cc", "#44bbcc", "#999933", "#aa3355", "#888888",
  "#88ccee", "#ee8866", "#117733", "#ffaabb", "#ddcc77", "#aa4499", "#44bb99", "#bbcc33", "#cc3311", "#4455bb",
];

/** Colours for sets of data that share a panel with a model. */
export const SERIES_COLORS: readonly string[] = PALETTE.filter((color) => color !== "model");

/** Colours by name. Most are the nearest in Okabe and Ito's palette. */
export const NAMED_COLORS: Readonly<Record<string, string>> = {
  black: "#000000",
  white: "#ffffff",
  gray: "#888888",
  grey: "#888888",
  blue: "#0072b2",
  navy: "#1b2a6b",
  cyan: "#56b4e9",
  teal: "#008080",
  green: "#009e73",
  yellow: "#f0e442",
  orange: "#e69f00",
  red: "#cc3311",
  brown: "#8c564b",
  pink: "#cc79a7",
  magenta: "#aa4499",
  purple: "#8866cc",
};

/** The theme of a figure. */
export function themeOf(figure: Figure): Theme {
  return THEMES[figure.theme ?? "white"];
}

/** `#rrggbb` for a role, or for itself. */
export function inTheme(color: string, theme: Theme): string {
  return ROLES.includes(color) ? theme[color as keyof Theme] : color;
}

/** The colour or role of each layer of a panel. Layers with one label share a colour. */
export function layerColors({ layers }: Panel): string[] {
  const hasPoints = layers.some((layer) => layer.type === "points");
  const plain = ({ type }: Layer): string =>
    type === "text"
      ? "ink"
      : type === "rule"
      ? "faint"
      : type === "line" && hasPoints
      ? "model"
      : "data";
  const fixed = layers.map((layer) => layer.color ?? (layer.label ? undefined : plain(layer)));
  const unused = PALETTE.filter((color) => !fixed.includes(color));
  const turns = unused.length > 0 ? unused : PALETTE;
  const byLabel = new Map<string | undefined, string>();
  return layers.map(({ label }, k) => {
    if (fixed[k] !== undefined) return fixed[k];
    if (!byLabel.has(label)) byLabel.set(label, turns[byLabel.size % turns.length]);
    return byLabel.get(label)!;
  });
}

/** The opacity of a layer: its own, or the usual one of its type. */
export function opacityOf(layer: Layer): number {
  return layer.opacity ?? (layer.type === "band" ? 0.3 : 1);
}

/** The channels of `#rrggbb`. */
export function toRgb(color: string): Rgb {
  const packed = parseInt(color.slice(1), 16);
  return [packed >> 16, (packed >> 8) & 255, packed & 255];
}

/** `#rrggbb` for channels. */
export function toHex(color: Rgb): string {
  return `#${color.map((channel) => channel.toString(16).padStart(2, "0")).join("")}`;
}

// Even samples of van der Walt and Smith's maps (CC0) and of ColorBrewer's red-blue.
const STOPS = {
  viridis: "440154 482475 414487 355f8d 2a788e 21918c 22a884 44bf70 7ad151 bddf26 fde725",
  inferno: "000004 160b39 420a68 6a176e 932667 bc3754 dd513a f37819 fca50a f6d746 fcffa4",
  gray: "000000 ffffff",
  diverging: "053061 2166ac 4393c3 92c5de d1e5f0 f7f7f7 fddbc7 f4a582 d6604d b2182b 67001f",
};

/** A colour map, as a function of the position along it from 0 to 1. Beyond, it keeps its ends. */
export function colorMap(name: ColorScale["map"] = "viridis"): (position: number) => Rgb {
  const stops = STOPS[name].split(" ").map((hex) => toRgb(`#${hex}`));
  const table = Array.from({ length: 256 }, (_, k): Rgb => {
    const along = k / 255 * (stops.length - 1), at = Math.min(Math.floor(along), stops.length - 2);
    const mix = (c: number): number =>
      Math.round(stops[at][c] + (stops[at + 1][c] - stops[at][c]) * (along - at));
    return [mix(0), mix(1), mix(2)];
  });
  return (position) => table[Math.round(255 * Math.min(1, Math.max(0, position)))];
}
