// A report as one web page, with no scripts and nothing to fetch.
import { escapeMarkup } from "../base/format.ts";
import type { Figure } from "../plot/figure.ts";
import { renderSvg } from "../plot/render.ts";
import { labelAsHtml } from "../plot/typeset.ts";
import { type Block, type Document, VERDICT_COLORS } from "./document.ts";

/** Says who wrote a page, so that a batch replaces no index but its own. */
export const GENERATOR = '<meta name="generator" content="astropipe">';

/** On a screen up to this wide, in pixels, a figure of one column is drawn again at `NARROW`. */
const PHONE = 560, NARROW = 420;
/** A wider figure shrinks to this share of its size, and then scrolls. */
const LEAST_ZOOM = 0.6;

const STYLE = `
body { margin: 0 auto; max-width: 56rem; padding: 1rem; font: 1rem/1.45 system-ui, sans-serif;
  color: #1a1a1a; background: #fff; overflow-wrap: anywhere; }
h1 { font-size: 1.5rem; }
h2 { font-size: 1.15rem; margin-top: 2rem; border-bottom: 1px solid #ccd; break-after: avoid; }
.verdict { padding: .6rem .9rem; border-left: .35rem solid; background: #f5f6f8; }
.verdict span, td { color: #1a1a1a; }
.scroll, pre { overflow-x: auto; }
table { border-collapse: collapse; font-size: .92rem; font-variant-numeric: tabular-nums; }
th, td { padding: .3rem .9rem .3rem 0; text-align: left; vertical-align: baseline;
  border-bottom: 1px solid #e4e6ea; overflow-wrap: normal; }
td.long { overflow-wrap: anywhere; min-width: 8rem; }
body:has(.prose) { max-width: 80rem; }
td.prose { min-width: 16rem; }
td.formula { white-space: nowrap; }
sub, sup { line-height: 0; }
.errors { display: inline-flex; flex-direction: column; vertical-align: middle; margin-left: .15em; }
.errors > * { line-height: 1.05; font-size: .75em; }
pre { padding: .7rem; background: #f5f6f8; font-size: .85rem; white-space: pre-wrap; }
figure { margin: 1.2rem 0; break-inside: avoid; }
figure svg { display: block; max-width: 100%; height: auto; margin: auto; }
figcaption { font-size: .9rem; color: #555c64; }
.narrow { display: none; }
@media screen and (max-width: ${PHONE}px) {
  .wide { display: none; }
  .narrow { display: block; }
  table { font-size: .82rem; }
  th, td { padding-right: .5rem; }
}
${Object.entries(VERDICT_COLORS).map(([name, color]) => `.${name} { color: ${color}; }`).join("\n")}
`;

/** A cell of more characters than this may be broken anywhere, as a path or a checksum must be. */
const LONG_CELL = 24;

/** A page around some markup. */
export function pageOf(title: string, body: string): string {
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
${GENERATOR}
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escapeMarkup(title)}</title>
<style>${STYLE}</style>
</head>
<body>
<h1>${escapeMarkup(title)}</h1>
${body}
</body>
</html>
`;
}

/** A table of headings and of rows, which are markup, in a box that scrolls if it must. */
export function tableOf(head: readonly string[], rows: readonly string[]): string {
  const headings = head.map((text) => `<th>${escapeMarkup(text)}</th>`).join("");
  const body = rows.map((row) => `<tr>${row}</tr>`).join("\n");
  return `<div class="scroll"><table><thead><tr>${headings}</tr></thead><tbody>\n${body}\n</tbody></table></div>`;
}

function cellOf(label: string): string {
  const kind = label.startsWith("$") ? "formula" : label.length > LONG_CELL ? "long" : "";
  const content = labelAsHtml(label)
    .replace(/<sup>[^<]*<\/sup><sub>[^<]*<\/sub>/g, '<span class="errors">$&</span>');
  return `<td${kind && ` class="${kind}"`}>${content}</td>`;
}

async function pictureOf(figure: Figure): Promise<string> {
  const svg = await renderSvg(figure);
  if (figure.panels.some(({ column }) => column)) {
    const least = Math.round(LEAST_ZOOM * (figure.width ?? 720));
    return `<div class="scroll"><div style="min-width: min(${least}px, 54rem)">${svg}</div></div>`;
  }
  const small = await renderSvg({
    ...figure,
    width: NARROW,
    height: figure.height && 0.8 * figure.height,
  });
  return `<div class="wide">${svg}</div><div class="narrow">${small}</div>`;
}

async function markupOf(block: Block): Promise<string> {
  switch (block.type) {
    case "heading":
      return `<h2>${escapeMarkup(block.text)}</h2>`;
    case "paragraph":
      return `<p>${escapeMarkup(block.text)}</p>`;
    case "code":
      return `<pre>${escapeMarkup(block.text)}</pre>`;
    case "verdict": {
      const [verdict, text] = [block.verdict, block.text].map(escapeMarkup);
      return `<p class="verdict ${verdict}"><strong>Verdict: ${verdict}.</strong> <span>${text}</span></p>`;
    }
    case "list":
      return `<ul>${block.items.map((item) => `<li>${escapeMarkup(item)}</li>`).join("\n")}</ul>`;
    case "table":
      return tableOf(block.head, block.rows.map((row) => row.map(cellOf).join("")));
    case "figure": {
      const caption = `<figcaption>${escapeMarkup(block.caption)}</figcaption>`;
      return `<figure>${await pictureOf(block.figure)}${caption}</figure>`;
    }
  }
}

/** A report as an HTML document. */
export async function documentAsHtml({ title, blocks }: Document): Promise<string> {
  const parts: string[] = [];
  for (const block of blocks) parts.push(await markupOf(block));
  return pageOf(title, parts.join("\n"));
}
