// A figure as one web page that needs no network.
import { escapeMarkup } from "../base/format.ts";
import { loadVega } from "../deps/vega.ts";
import { withCaptions } from "./captions.ts";
import type { Figure } from "./figure.ts";
import { layOut } from "./layout.ts";
import { detailOf } from "./marks.ts";
import { FONTS, plainText } from "./pens.ts";
import { paddingOf, panelSpecification } from "./specification.ts";
import { flattened, typeset } from "./typeset.ts";

/** Draws each panel, keeps the x axes of a stack together, and shows what is under the pointer. */
const SCRIPT = `
const panels = JSON.parse(document.getElementById("panels").textContent);
const figure = document.getElementById("figure"), tip = document.getElementById("tip");
const views = panels.map((panel) => {
  const holder = figure.insertBefore(document.createElement("div"), figure.lastElementChild);
  Object.assign(holder.style, { left: panel.left + "px", top: panel.top + "px" });
  const view = new vega.View(vega.parse(panel.specification), { renderer: panel.renderer, container: holder });
  view.addEventListener("pointermove", (event) => {
    const corner = holder.getBoundingClientRect(), { left, top } = view.padding();
    const x = (event.clientX - corner.left) / panel.scale - left, y = (event.clientY - corner.top) / panel.scale - top;
    tip.hidden = x < 0 || y < 0 || x > view.width() || y > view.height();
    const under = (name, at) => {
      const value = view.scale(name).invert(at), pixel = Math.abs(view.scale(name).invert(at + 1) - value);
      return Number(value.toPrecision(Math.min(16, Math.max(1, Math.ceil(Math.log10(Math.abs(value) / pixel)) + 1))));
    };
    let point = { x: under("x", x), y: under("y", y) }, least = 8;
    for (const mark of view.scenegraph().root.items[0].items) {
      for (const item of mark.marktype === "symbol" ? mark.items : []) {
        const distance = Math.hypot(item.x - x, item.y - y);
        if (distance <= least) [point, least] = [item.datum, distance];
      }
    }
    tip.textContent = [
      point.label,
      panel.x + ": " + point.x,
      panel.y + ": " + point.y + (point.error == null ? "" : " ± " + point.error),
      point.value == null ? "" : panel.value + ": " + point.value,
    ].filter(Boolean).join("\\n");
    Object.assign(tip.style, { left: event.pageX + 14 + "px", top: event.pageY + 14 + "px" });
  });
  holder.addEventListener("pointerleave", () => tip.hidden = true);
  view.addSignalListener("zoom_x", (_, range) => panels.forEach((other, k) => {
    if (other === panel || other.stack !== panel.stack) return;
    if (String(views[k].signal("zoom_x")) === String(range)) return;
    views[k].signal("zoom_x", range).signal("zoom_y", range && views[k].scale("y").domain()).runAsync();
  }));
  return view;
});
Promise.all(views.map((view) => view.runAsync())).then(() => figure.dataset.state = "ready");
`;

const POLICY =
  "default-src 'none'; script-src 'unsafe-inline' 'unsafe-eval'; style-src 'unsafe-inline'; img-src data:";

/** A figure as an HTML document. */
export async function drawHtml(figure: Figure): Promise<string> {
  const layout = layOut(figure), vega = await loadVega(), detail = detailOf(layout, true);
  const counts = (layers: Figure["panels"][number]["layers"]): number[] =>
    layers.map((layer) => layer.type === "points" ? layer.x.length : 0);
  const panels = layout.boxes.map((box) => {
    const { panel, stack, bars } = box.cell, { left, top } = paddingOf(box);
    const lowest = layout.boxes.findLast(({ cell }) => cell.stack === stack && cell.labelsX);
    return {
      left: box.left - left,
      top: box.top - top,
      scale: layout.scale,
      stack,
      x: flattened(panel.x.label ?? lowest?.cell.panel.x.label ?? "x"),
      y: flattened(panel.y.label ?? "y"),
      value: flattened(bars[0]?.label ?? "value"),
      renderer: counts(panel.layers).reduce((a, b) => a + b, 0) > 2000 ? "canvas" : "svg",
      specification: vega.compile(panelSpecification(box, layout, detail)),
    };
  });
  const isThinned = figure.panels.some(({ layers }) =>
    counts(layers).some((count) => count > detail.points)
  );
  const { width, height, scale, theme: { paper, ink, faint } } = layout;
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escapeMarkup(plainText(flattened(typeset(figure.title ?? "Figure"))))}</title>
<style>
body { background: ${paper}; color: ${ink}; font: 12px ${FONTS}; }
#figure { position: relative; width: ${width}px; height: ${height}px; margin: auto; zoom: ${scale}; user-select: none; }
#figure > * { position: absolute; }
#figure > svg, #tip { pointer-events: none; }
#tip { position: absolute; white-space: pre; padding: 4px 6px; background: ${paper}; border: 1px solid ${faint}; }
p { max-width: ${width}px; margin: 1em auto; text-align: center; opacity: 0.7; }
</style>
</head>
<body>
<div id="figure">${withCaptions({ ...layout, scale: 1 })}</div>
<p>Scroll to zoom, drag to pan, double-click to reset.${
    isThinned ? " Crowded points are thinned; plot a shorter range to see them all." : ""
  }</p>
<div id="tip" hidden></div>
<script type="application/json" id="panels">${
    JSON.stringify(panels).replaceAll("<", "\\u003c")
  }</script>
<script>${vega.script.replace(/\/\/# sourceMappingURL=.*/, "")}</script>
<script>${SCRIPT}</script>
</body>
</html>
`;
}
