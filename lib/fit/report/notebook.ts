// Fits and posteriors in a Jupyter notebook.
import { escapeMarkup } from "../../base/format.ts";
import type { Figure } from "../../plot/figure.ts";
import { renderSvg } from "../../plot/render.ts";
import { labelAsHtml } from "../../plot/typeset.ts";
import { type Sampled, sampledCorner } from "../sample/corner.ts";
import { dataFigure } from "./figure.ts";
import { type Measurements, rowsOf } from "./labels.ts";

type Shown = Measurements & { readonly warnings: readonly string[] };

/** What Jupyter shows: text for each media type. */
type Bundle = Record<string, string>;

async function bundleOf(result: Shown, lines: readonly string[], figure: Figure): Promise<Bundle> {
  const rows = rowsOf(result).map(({ name, symbol, value, unit, isFixed }) => {
    const cells = [symbol, isFixed ? `${value} (fixed)` : value, unit].map(labelAsHtml);
    return `<tr><td>${[escapeMarkup(name), ...cells].join("</td><td>")}</td></tr>`;
  });
  const paragraphs = [...lines, ...result.warnings.map((warning) => `Warning: ${warning}`)];
  // JupyterLab strips inline SVG from a notebook that it does not trust, but keeps an image.
  const image = `data:image/svg+xml,${encodeURIComponent(await renderSvg(figure))}`;
  const html = [
    ...paragraphs.map((line) => `<p>${escapeMarkup(line)}</p>`),
    "<table><thead><tr><th>Name</th><th>Symbol</th><th>Value</th><th>Unit</th></tr></thead>",
    `<tbody>${rows.join("\n")}</tbody></table>`,
    `<img alt="The result's figure" src="${image}">`,
  ];
  return { "text/plain": String(result), "text/html": html.join("\n") };
}

/** A fit's leading lines, its table, and its model over its data. */
export function displayFit(fit: Shown, lines: readonly string[]): Promise<Bundle> {
  return bundleOf(fit, lines, dataFigure(fit.model));
}

/** A posterior's leading lines, its table and its corner plot. */
export function displayPosterior(
  posterior: Shown & Sampled,
  lines: readonly string[],
): Promise<Bundle> {
  return bundleOf(posterior, lines, sampledCorner(posterior));
}
