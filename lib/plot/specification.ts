// A panel as a Vega-Lite specification. Text from the figure is only ever data or a quoted literal in it.
import { type Box, type Layout, TICK_ROOM } from "./layout.ts";
import { type Detail, type Marks, marksOf } from "./marks.ts";
import { FONTS } from "./pens.ts";
import type { Tick } from "./ticks.ts";
import { flattened } from "./typeset.ts";

/** Mark properties that each row sets, as Vega expressions. */
function fromRows(properties: Record<string, string>): object {
  return Object.fromEntries(Object.entries(properties).map(([name, expr]) => [name, { expr }]));
}

const STROKE = {
  stroke: "datum.color",
  strokeOpacity: "datum.opacity",
  strokeDash: "datum.dashes",
};
const ENDS = { x2: { field: "x2" }, y2: { field: "y2" } };

/** For each kind of marks: the arrays in its rows, its Vega-Lite mark, and further encodings. */
const KINDS: Record<Marks["kind"], { arrays: string[]; mark: object; encoding?: object }> = {
  path: {
    arrays: ["x", "y"],
    mark: {
      type: "line",
      order: false,
      strokeJoin: "round",
      ...fromRows({
        ...STROKE,
        strokeWidth: "datum.width",
        stroke: "datum.width > 0 ? datum.color : null",
        strokeCap: "datum.dashes ? 'butt' : 'round'",
        fill: "datum.isFilled ? datum.color : null",
        fillOpacity: "datum.opacity",
      }),
    },
    encoding: { detail: { field: "row", type: "nominal" } },
  },
  segment: {
    arrays: ["x", "y", "x2", "y2"],
    mark: { type: "rule", ...fromRows(STROKE) },
    encoding: ENDS,
  },
  symbol: {
    arrays: ["x", "y", "error", "value", "shade"],
    mark: {
      type: "point",
      filled: true,
      opacity: 1,
      strokeWidth: 0,
      ...fromRows({
        fill: "datum.shade || datum.color",
        fillOpacity: "datum.opacity",
        size: "datum.size",
        shape: "datum.shape",
      }),
    },
  },
  text: {
    arrays: ["x", "y"],
    mark: {
      type: "text",
      baseline: "middle",
      ...fromRows({
        fill: "datum.color",
        fillOpacity: "datum.opacity",
        text: "datum.text",
        align: "datum.align",
        dx: "datum.dx",
        dy: "datum.dy",
      }),
    },
  },
  image: {
    arrays: ["x", "y", "x2", "y2"],
    mark: { type: "image", aspect: false, smooth: false },
    encoding: { ...ENDS, url: { field: "url", type: "nominal" } },
  },
};

/** Our own ticks, or in a view that zooms those that Vega finds for the range of the moment. */
function tickProperties(side: "x" | "y", box: Box, isInteractive: boolean): object {
  const { major, minor, offset } = box[`${side}Ticks`];
  if (isInteractive && !box.cell.panel[side].ticks) {
    // Rounding hides the error that taking a large offset away brings to light.
    const unit = offset && 10 ** (Math.floor(Math.log10(Math.abs(offset))) - 14);
    const value = offset ? `round((datum.value - (${offset})) / ${unit}) * ${unit}` : "datum.value";
    const text =
      `format(${value}, abs(${value}) < 1e-4 && ${value} != 0 || abs(${value}) >= 1e8 ? '.9~e' : '.12~g')`;
    return {
      tickCount: Math.max(2, major.length),
      labelExpr: `datum.label ? ${text} : ''`,
      labelOverlap: "greedy",
      labelSeparation: 4,
    };
  }
  return ownTicks(major, minor);
}

/** A text as a literal in a Vega expression, with all but letters and digits escaped. */
function quoted(text: string): string {
  const escape = (c: string): string => `\\u${c.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return `'${text.replace(/[^a-zA-Z0-9.]/g, escape)}'`;
}

function ownTicks(major: readonly Tick[], minor: readonly number[] = []): object {
  const values = major.map(({ value }) => value), labels = major.map(({ label }) => quoted(label));
  const index = `indexof([${values}], datum.value)`;
  return {
    values: [...new Set([...values, ...minor])],
    labelExpr: `${index} < 0 ? '' : [${labels}][${index}]`,
    tickSize: { expr: `${index} < 0 ? 2.5 : 5` },
    labelOverlap: false,
  };
}

function channel(side: "x" | "y", { cell }: Box, axis: object | null): object {
  const { low, high, log, invert } = cell[side];
  const type = log ? "log" : "linear";
  const scale = { type, domain: [low, high], reverse: invert, nice: false, zero: false };
  return { field: side, type: "quantitative", scale, axis };
}

function axisOf(
  side: "x" | "y",
  box: Box,
  isInteractive: boolean,
  title: string | null,
): object | null {
  const { cell } = box, labels = side === "x" ? cell.labelsX : cell.labelsY;
  const slant = side === "x" && box.isSlanted
    ? { labelAngle: -45, labelAlign: "right", labelBaseline: "middle", labelPadding: 5 }
    : {};
  return cell.panel[side].hidden
    ? null
    : { title, labels, ...slant, ...tickProperties(side, box, isInteractive) };
}

/** How far a panel's view extends beyond its frame, to hold the ticks and their labels. */
export function paddingOf(
  { cell, margins, xReach, rightReach }: Box,
): Record<"left" | "right" | "top" | "bottom", number> {
  return {
    left: Math.ceil(Math.max(6, margins.left)),
    right: Math.ceil(Math.max(rightReach, cell.labelsX ? 30 : 1)),
    top: cell.labelsY ? 7 : 1,
    bottom: Math.ceil(Math.max(7, xReach + 4)),
  };
}

/** The frame, axes and layers of a panel. Vega draws the titles of its axes only if `hasTitles`. */
export function panelView(
  box: Box,
  layout: Layout,
  detail: Detail,
  hasTitles = false,
): { readonly layer: object[]; readonly resolve?: object; readonly [key: string]: unknown } {
  const { isInteractive } = detail, { panel } = box.cell;
  const titleOf = (lines: readonly string[]): string | null =>
    hasTitles && lines.length > 0 ? flattened(lines.join(" ")) : null;
  const layers = marksOf(box, layout, detail).map(({ kind, rows }) => ({
    data: { values: rows.map((row, k) => ({ ...row, row: k })), format: { parse: null } },
    transform: [{ flatten: KINDS[kind].arrays }],
    mark: { ...KINDS[kind].mark, clip: true, invalid: null },
    encoding: KINDS[kind].encoding,
  }));
  const [x, y] = (["x", "y"] as const).map((side) =>
    channel(side, box, axisOf(side, box, isInteractive, titleOf(box[`${side}Title`])))
  );
  // An empty first layer gives a panel with no data its axes, and holds the zoom.
  const zoom = { name: "zoom", select: "interval", bind: "scales" };
  const empty = { data: { values: [] }, mark: "point" };
  const base = { ...empty, ...isInteractive && { params: [zoom] } };
  const frame = {
    width: box.width,
    height: box.height,
    view: { stroke: panel.x.hidden && panel.y.hidden ? null : layout.theme.ink },
  };
  if (!panel.right) return { ...frame, encoding: { x, y }, layer: [base, ...layers] };
  const right = { orient: "right", title: titleOf(box.rightTitle), ...ownTicks(panel.right.ticks) };
  return {
    ...frame,
    encoding: { x, y: channel("y", box, null) },
    layer: [
      { ...base, encoding: { y } },
      { ...empty, encoding: { y: channel("y", box, right) } },
      ...layers,
    ],
    resolve: { axis: { y: "independent" } },
  };
}

/** The style of every panel. */
export function configOf(
  { theme: { ink }, fonts }: Layout,
): { readonly axis: object; readonly [key: string]: unknown } {
  return {
    aria: false,
    font: FONTS,
    text: { fontSize: fonts.tick },
    view: { strokeForeground: true, strokeOffset: 0 },
    axis: {
      grid: false,
      domain: false,
      tickColor: ink,
      tickRound: false,
      labelColor: ink,
      labelFontSize: fonts.tick,
      labelFlush: false,
      labelLimit: 0,
      labelPadding: TICK_ROOM - 5,
      translate: 0,
      zindex: 1,
    },
  };
}

/** A panel by itself, of exactly the size that the layout gave it. */
export function panelSpecification(box: Box, layout: Layout, detail: Detail): object {
  return {
    ...panelView(box, layout, detail),
    padding: paddingOf(box),
    autosize: "none",
    background: null,
    config: configOf(layout),
  };
}
