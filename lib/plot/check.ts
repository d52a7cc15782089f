import { AstroError, unknownName } from "../base/errors.ts";
import { checkLimit, LIMITS } from "../base/limits.ts";
import { ROLES } from "./colors.ts";
import type { Figure, Layer } from "./figure.ts";

const LEAST_PIXELS = 100;

const ARRAYS = ["y", "low", "high", "error", "xError", "values", "limit"];

function checkLayer(layer: Layer): void {
  const { type, color } = layer;
  if (color !== undefined && !ROLES.includes(color) && !/^#[\da-f]{6}$/i.test(color)) {
    throw new AstroError(
      `Cannot draw in the colour "${color}"`,
      `Use #rrggbb or one of ${ROLES.join(", ")}`,
    );
  }
  if (type === "rule" || type === "text") return;
  if (type === "raster") {
    const { values: { length }, columns } = layer;
    if (length === 0 || (Number.isInteger(columns) && columns > 0 && length % columns === 0)) {
      return;
    }
    throw new AstroError(
      `Cannot draw a raster: its ${length} values do not fill rows of ${columns}`,
    );
  }
  for (const [name, cells] of Object.entries(layer)) {
    if (!ARRAYS.includes(name) || cells === undefined || cells.length === layer.x.length) continue;
    throw new AstroError(
      `Cannot draw a layer of type ${type}: ${name} has ${cells.length} values, but x has ${layer.x.length}`,
    );
  }
}

/** Refuses a figure that cannot be drawn as it is meant. */
export function checkFigure(figure: Figure): void {
  const { figurePixels: pixels, figurePanels: panels, figureGridLines: gridLines } = LIMITS;
  checkLimit(figure.panels.length, panels, "panels in a figure");
  if (figure.theme !== undefined && figure.theme !== "white" && figure.theme !== "black") {
    throw unknownName("theme", figure.theme, ["white", "black"]);
  }
  for (const side of ["width", "height"] as const) {
    const size = figure[side];
    if (size === undefined || (size >= LEAST_PIXELS && size <= pixels)) continue;
    throw new AstroError(
      `The ${side} of a figure must be from ${LEAST_PIXELS} to ${pixels} pixels: got ${size}`,
    );
  }
  for (const [name, least, most] of [["fontSize", 4, 72], ["dpi", 24, 2400]] as const) {
    const value = figure[name];
    if (value === undefined || (value >= least && value <= most)) continue;
    throw new AstroError(`The ${name} of a figure must be from ${least} to ${most}: got ${value}`);
  }
  const taken = new Set<string>();
  figure.panels.forEach(({ row, column = 0, height = 1, layers }, k) => {
    const place = `row ${row ??= k}, column ${column}`;
    if (![row, column].every((n) => Number.isInteger(n) && n >= 0 && n < gridLines)) {
      throw new AstroError(
        `Cannot put a panel at ${place}: both are whole numbers from 0 to ${gridLines - 1}`,
      );
    }
    if (taken.has(place)) throw new AstroError(`Two panels are at ${place}`);
    taken.add(place);
    if (!(height > 0 && height < Infinity)) {
      throw new AstroError(`The height of a panel must be positive: got ${height}`);
    }
    layers.forEach(checkLayer);
  });
}
