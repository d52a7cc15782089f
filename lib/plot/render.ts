// Figures as files. The renderers and their packages are loaded on first use.
import { AstroError } from "../base/errors.ts";
import { checkWritable, extensionOf, writeAtomically, type WriteOptions } from "../io/files.ts";
import type { Figure } from "./figure.ts";

async function draw(figure: Figure): Promise<{ svg: string; width: number; height: number }> {
  const layout = (await import("./layout.ts")).layOut(figure);
  const svg = await (await import("./svg.ts")).drawSvg(layout);
  return { svg, width: layout.width * layout.scale, height: layout.height * layout.scale };
}

/** A figure as an SVG document. Its text stays text. */
export async function renderSvg(figure: Figure): Promise<string> {
  return (await draw(figure)).svg;
}

/** A figure as a PNG image, at its `dpi` (less past 8,000 pixels a side). */
export async function renderPng(figure: Figure): Promise<Uint8Array> {
  const { svg, width, height } = await draw(figure);
  const { svgToPng } = await import("../deps/resvg.ts");
  return await svgToPng(svg, Math.min((figure.dpi ?? 192) / 96, 8000 / Math.max(width, height)));
}

/** A figure as a one-page vector PDF with its font embedded, at 96 pixels to the inch. */
export async function renderPdf(figure: Figure): Promise<Uint8Array> {
  const { svg, width, height } = await draw(figure);
  return await (await import("../deps/pdfkit.ts")).svgToPdf(svg, width, height);
}

/** A figure as a web page with zoom, pan and tooltips. It needs no network. */
export async function renderHtml(figure: Figure): Promise<string> {
  return await (await import("./html.ts")).drawHtml(figure);
}

/** A figure as the JSON text of a Vega-Lite specification, which holds its data. */
export async function renderVegaLite(figure: Figure): Promise<string> {
  return `${JSON.stringify((await import("./vega_lite.ts")).vegaLiteOf(figure))}\n`;
}

const RENDERERS = new Map<string, (figure: Figure) => Promise<string | Uint8Array>>([
  ["svg", renderSvg],
  ["png", renderPng],
  ["pdf", renderPdf],
  ["html", renderHtml],
  ["json", renderVegaLite],
]);

/** Writes a figure, whole or not at all, as `.svg`, `.png`, `.pdf`, `.html` or Vega-Lite's `.json`. */
export async function saveFigure(
  figure: Figure,
  path: string,
  options: WriteOptions = {},
): Promise<void> {
  const render = RENDERERS.get(extensionOf(path));
  if (!render) {
    throw new AstroError(
      `Cannot tell the format of ${path}: its name must end in one of .svg, .png, .pdf, .html, .json`,
    );
  }
  checkWritable(path, options);
  writeAtomically(path, await render(figure), options);
}
