// A figure as one Vega-Lite specification, to go on with in Altair or the Vega editor.
import { inTheme, toHex } from "./colors.ts";
import type { Figure } from "./figure.ts";
import { legendEntries } from "./grid.ts";
import { type Box, type Layout, layOut } from "./layout.ts";
import { detailOf } from "./marks.ts";
import { configOf, panelView } from "./specification.ts";
import { flattened } from "./typeset.ts";

const RAMP_STOPS = 11;

/** Layers that draw nothing, and are there for their legends and colour bars. */
function keyLayers({ cell }: Box, { theme }: Layout): object[] {
  const key = (color: object): object => ({
    data: { values: [] },
    mark: { type: "point", filled: true, opacity: 1 },
    encoding: { color: { field: "key", ...color } },
  });
  const entries = legendEntries(cell);
  const scale = {
    domain: entries.map(([label]) => flattened(label)),
    range: entries.map(([, layers]) => inTheme(layers.at(-1)!.color, theme)),
  };
  const bars = cell.bars.map(({ scale, label, color }) =>
    key({
      type: "quantitative",
      title: flattened(label!),
      scale: {
        type: scale.log ? "log" : "linear",
        domain: [scale.value(0), scale.value(1)],
        range: Array.from({ length: RAMP_STOPS }, (_, k) => toHex(color(k / (RAMP_STOPS - 1)))),
      },
    })
  );
  return entries.length > 0 ? [key({ type: "nominal", title: null, scale }), ...bars] : bars;
}

/** A figure as a Vega-Lite specification that holds its data. */
export function vegaLiteOf(figure: Figure): object {
  const layout = layOut(figure), detail = detailOf(layout, false), { theme, fonts } = layout;
  const titleOf = (lines: readonly string[]): string | undefined =>
    flattened(lines.join(" ")) || undefined;
  const columns = Math.max(...layout.boxes.map(({ cell }) => cell.column)) + 1;
  const rows = Math.max(...layout.boxes.map(({ cell }) => cell.row)) + 1;
  const views = Array.from({ length: rows * columns }, (_, k) => {
    const box = layout.boxes.find(({ cell }) => cell.row * columns + cell.column === k);
    if (!box) return { data: { values: [] }, mark: "point", view: { stroke: null } };
    const view = panelView(box, layout, detail, true);
    return {
      ...view,
      title: titleOf(box.title),
      layer: [...view.layer, ...keyLayers(box, layout)],
      resolve: { ...view.resolve, scale: { color: "independent" } },
    };
  });
  const config = configOf(layout), ink = { titleColor: theme.ink, labelColor: theme.ink };
  return {
    $schema: "https://vega.github.io/schema/vega-lite/v6.json",
    title: titleOf(layout.title),
    background: theme.paper,
    columns,
    spacing: 10,
    concat: views,
    resolve: { scale: { color: "independent" } },
    config: {
      ...config,
      axis: { ...config.axis, ...ink, titleFontSize: fonts.label, titleFontWeight: "normal" },
      legend: { ...ink, labelFontSize: fonts.tick },
      title: { color: theme.ink, fontSize: fonts.label, fontWeight: "normal" },
    },
  };
}
