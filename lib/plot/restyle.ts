// Changes to a finished figure: its labels, ranges, colours and size, and other figures over it.
import { AstroError, unknownName } from "../base/errors.ts";
import { layerColors, NAMED_COLORS, ROLES, SERIES_COLORS } from "./colors.ts";
import type { Axis, Figure, Layer, Panel } from "./figure.ts";
import { displayable } from "./notebook.ts";

/** How a figure is to look. What is left out stays as it is. */
export interface FigureStyle
  extends Pick<Figure, "title" | "width" | "height" | "theme" | "fontSize" | "dpi"> {
  /** For the first horizontal axis, and all that have its label. */
  readonly xLabel?: string;
  /** For the first vertical axis, and all that have its label. */
  readonly yLabel?: string;
  /** The part of those horizontal axes to show. */
  readonly xRange?: readonly [number, number];
  /** The part of those vertical axes to show. */
  readonly yRange?: readonly [number, number];
  /** Names or `#rrggbb`, which replace the figure's colours in turn: the data's, the model's, others. */
  readonly colors?: readonly string[];
  /** The width in a journal's columns: 1 is 88 mm, and 2 is 180 mm. It sets type of 8 points. */
  readonly columns?: number;
}

/** The widths of A&A's column and page in millimetres. Other journals' are within 5%. */
const COLUMN = 88, PAGE = 180;
const PIXELS_IN_MM = 96 / 25.4;
/** Type in print, in points: the usual size, and the least, for a figure of many panels. */
const PRINT_FONT = 8, LEAST_FONT = 5;
/** The type of a figure that states none, and the least width of a panel in that type. */
const SCREEN_FONT = 10, LEAST_PANEL = 150;
const PRINT_DPI = 400;

function colorOf(name: string): string {
  if (ROLES.includes(name)) return name;
  if (/^#?[\da-f]{6}$/i.test(name)) return name.replace(/^#?/, "#");
  if (Object.hasOwn(NAMED_COLORS, name)) return NAMED_COLORS[name];
  throw unknownName("colour", name, Object.keys(NAMED_COLORS));
}

/** A panel whose layers all state their colours. */
function withColors(panel: Panel, change = (color: string): string => color): Panel {
  const colors = layerColors(panel);
  return {
    ...panel,
    layers: panel.layers.map((layer, k) => ({ ...layer, color: change(colors[k]) })),
  };
}

function recolored(panels: readonly Panel[], names: readonly string[]): Panel[] {
  const used = new Set(panels.flatMap(layerColors)), wanted = names.map(colorOf);
  const others = [...used].filter((color) => !ROLES.includes(color));
  const order = [...["data", "model"].filter((role) => used.has(role)), ...others];
  // A figure all in ink has nothing else to change.
  if (order.length === 0) order.push("ink");
  return panels.map((panel) => withColors(panel, (color) => wanted[order.indexOf(color)] ?? color));
}

function withAxis(panels: readonly Panel[], side: "x" | "y", { label, range }: Axis): Panel[] {
  const first = panels.find((panel) => !panel[side].hidden)?.[side];
  return panels.map((panel) => {
    const axis = panel[side];
    if (axis.hidden || axis.label !== first?.label) return panel;
    return {
      ...panel,
      [side]: { ...axis, label: label ?? axis.label, range: range ?? axis.range },
    };
  });
}

/** The size and type of a figure that is to fill a journal's columns. */
function inColumns(figure: Figure, columns: number): FigureStyle {
  if (!(columns >= 1 && columns <= 2)) {
    throw new AstroError(`A figure is from 1 to 2 columns wide: got ${columns}`);
  }
  const width = Math.round((COLUMN + (columns - 1) * (PAGE - COLUMN)) * PIXELS_IN_MM);
  const abreast = Math.max(0, ...figure.panels.map(({ column = 0 }) => column)) + 1;
  const fitting = SCREEN_FONT * width / (abreast * LEAST_PANEL);
  return {
    width,
    height: figure.height && Math.round(figure.height * width / (figure.width ?? 600)),
    fontSize: Math.max(LEAST_FONT, Math.min(PRINT_FONT, fitting)),
    dpi: PRINT_DPI,
  };
}

/** A figure with other labels, ranges, colours or sizes. */
export function restyleFigure(figure: Figure, style: FigureStyle): Figure {
  const { xLabel, yLabel, xRange, yRange, colors, columns } = style;
  if (columns !== undefined && style.width !== undefined) {
    throw new AstroError("Give the width in pixels or in columns, not both");
  }
  let panels = withAxis(figure.panels, "x", { label: xLabel, range: xRange });
  panels = withAxis(panels, "y", { label: yLabel, range: yRange });
  if (colors) panels = recolored(panels, colors);
  const given = (["title", "width", "height", "theme", "fontSize", "dpi"] as const)
    .flatMap((key) => style[key] === undefined ? [] : [[key, style[key]]]);
  const size = columns === undefined ? {} : inColumns(figure, columns);
  return displayable({ ...figure, ...size, ...Object.fromEntries(given), panels });
}

/** A time that states no zero goes with any other in days. */
function checkUnits(first: Axis, other: Axis, name: string): void {
  const units = [first, other].map(({ label = "" }) =>
    label.startsWith("Phase") ? "phase" : / \(([^()]+)\)$/.exec(label)?.[1]
  );
  const zeros = units.map((unit) =>
    /JD/.test(unit ?? "") ? / - [\d.]+/.exec(unit!)?.[0] ?? "0" : undefined
  );
  const [a, b] = units.map((unit, k) => zeros[k] ? "d" : unit);
  if ((!a || !b || a === b) && (!zeros[0] || !zeros[1] || zeros[0] === zeros[1])) return;
  throw new AstroError(
    `Cannot draw ${name} over the first: its axis is ${other.label}, and that is ${first.label}`,
    "Bring them to one unit, or give fold=false",
  );
}

/** A figure's layers under one name, and in one colour unless they tell several things apart. */
function asSeries(panel: Panel, name: string, color?: string): Layer[] {
  const { layers } = withColors(panel);
  const isOne = layers.every(({ label }) => !label);
  return layers.map((layer) => {
    if (layer.type === "rule" || layer.type === "text") return layer;
    const label = isOne ? name : layer.label && `${name}: ${layer.label}`;
    return { ...layer, label, color: layer.color === "faint" ? "faint" : color ?? layer.color };
  });
}

/**
 * The first figure, with the first panel of each of the others drawn over its own. `labels` name
 * them all in the legend. Axes in different units are refused.
 */
export function overlayFigures(figures: readonly Figure[], labels: readonly string[] = []): Figure {
  const [first, ...others] = figures, [top, ...rest] = first.panels;
  const nameOf = (k: number): string => labels[k] ?? `${k + 1}`;
  const isNamed = top.layers.some(({ label }) => label);
  const layers = isNamed ? [...withColors(top).layers] : asSeries(top, nameOf(0));
  const free = ["data", "model", ...SERIES_COLORS.slice(1)]
    .filter((color) => !layers.some((layer) => layer.color === color));
  others.forEach(({ panels: [panel] }, k) => {
    for (const side of ["x", "y"] as const) checkUnits(top[side], panel[side], nameOf(k + 1));
    layers.push(...asSeries(panel, nameOf(k + 1), free[k % free.length] ?? "ink"));
  });
  // A range that suited the first alone would cut the others.
  const y = { ...top.y, range: undefined };
  return displayable({ ...first, panels: [{ ...top, y, layers }, ...rest] });
}
