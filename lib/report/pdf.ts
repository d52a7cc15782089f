// A report as A4 pages. Each is laid out here as an SVG, in pixels of 1/96 inch.
import { svgToPdf } from "../deps/pdfkit.ts";
import { element, spans } from "../plot/captions.ts";
import { layOut } from "../plot/layout.ts";
import { FONTS, plainText, textWidth } from "../plot/pens.ts";
import { drawSvg } from "../plot/svg.ts";
import { literal, typeset } from "../plot/typeset.ts";
import { type Block, type Document, type TableBlock, VERDICT_COLORS } from "./document.ts";

const PAGE_WIDTH = 794, PAGE_HEIGHT = 1123, MARGIN = 64;
const WIDTH = PAGE_WIDTH - 2 * MARGIN, HEIGHT = PAGE_HEIGHT - 2 * MARGIN;
const TITLE = 20, HEADING = 15, TEXT = 11.5, SMALL = 10.5, LEADING = 1.5;
const GAP = 8, INDENT = 16, GUTTER = 14;
const INK = "#1a1a1a", GRAY = "#555c64", RULE = "#ccd0d6";
/** Widths are estimates, so lines stop this much short. */
const SLACK = 1.04;
/** The tallest figure, which leaves room for a heading and a caption. */
const TALLEST = 0.8 * HEIGHT;

/** A strip across the page that is never split. Its markup starts at 0, 0. */
interface Strip {
  readonly height: number;
  readonly markup: string;
  /** It must be on one page with the strip after it. */
  readonly isLeading?: boolean;
}

const SPACE: Strip = { height: GAP, markup: "" };

/** Typeset text in lines of a width, broken at spaces, and within a word that is too long. */
function broken(text: string, size: number, width: number): string[] {
  const fits = (line: string): boolean => SLACK * textWidth(line.trimEnd(), size) <= width;
  const lines = [""];
  for (const word of plainText(text).split(/(?<=(?<![\ue000\ue001]) )/)) {
    for (const piece of fits(word) ? [word] : word.match(/[\ue000\ue001]?./gsu)!) {
      if (fits(lines.at(-1) + piece)) lines[lines.length - 1] += piece;
      else lines.push(piece);
    }
  }
  return lines;
}

function textAt(line: string, x: number, row: number, size: number, fill = INK): string {
  const y = (row * LEADING + 1.1) * size;
  return line && element("text", { x, y, "font-size": size, fill }, spans(line, size));
}

function ruleAt(y: number, width: number): string {
  return element("line", { x1: 0, x2: width, y1: y, y2: y, stroke: RULE, "stroke-width": 0.6 });
}

function linesOf(text: string, size: number, indent = 0, fill = INK): Strip[] {
  return broken(typeset(literal(text)), size, WIDTH - indent)
    .map((line) => ({ height: size * LEADING, markup: textAt(line, indent, 0, size, fill) }));
}

/** The widths of columns: what they need, with the widest narrowed alike until all fit. */
function widthsOf(cells: readonly string[][]): number[] {
  const needs = cells[0].map((_, k) =>
    1 + SLACK * Math.max(...cells.map((row) => textWidth(row[k], SMALL)))
  );
  let room = WIDTH - GUTTER * needs.length, most = Infinity;
  for (const [k, need] of needs.toSorted((a, b) => a - b).entries()) {
    most = Math.min(need, room / (needs.length - k));
    room -= most;
  }
  return needs.map((need) => Math.min(need, most));
}

function tableStrips({ head, rows }: TableBlock): Strip[] {
  const cells = [head, ...rows].map((row) => row.map(typeset)), widths = widthsOf(cells);
  const startOf = (k: number): number =>
    widths.slice(0, k).reduce((x, width) => x + width + GUTTER, 0);
  return cells.map((row, j) => {
    const lines = row.map((cell, k) => broken(cell, SMALL, widths[k]));
    const height = Math.max(...lines.map(({ length }) => length)) * SMALL * LEADING + 5;
    const words = lines.flatMap((own, k) =>
      own.map((line, i) => textAt(line, startOf(k), i, SMALL, j === 0 ? GRAY : INK))
    );
    const markup = words.join("") + ruleAt(height - 2, startOf(widths.length) - GUTTER);
    return { height, markup, isLeading: j === 0 };
  });
}

async function stripsOf(block: Block): Promise<Strip[]> {
  switch (block.type) {
    case "heading": {
      const markup = textAt(block.text, 0, 0.4, HEADING) + ruleAt(2 * HEADING, WIDTH);
      return [{ height: 2 * HEADING + GAP, markup, isLeading: true }];
    }
    case "paragraph":
      return [...linesOf(block.text, TEXT), SPACE];
    case "code": {
      const lines = block.text.split("\n");
      return [
        ...lines.flatMap((line) => linesOf(line, SMALL, INDENT * (line[0] === " " ? 2 : 1))),
        SPACE,
      ];
    }
    case "verdict": {
      const lead = linesOf(`Verdict: ${block.verdict}.`, HEADING, 0, VERDICT_COLORS[block.verdict]);
      return [...lead, ...linesOf(block.text, TEXT), SPACE];
    }
    case "list": {
      const bullet = textAt("•", 3, 0, TEXT);
      const items = block.items.flatMap((item) =>
        linesOf(item, TEXT, INDENT).map((line, k) =>
          k ? line : { ...line, markup: bullet + line.markup }
        )
      );
      return [...items, SPACE];
    }
    case "table":
      return [...tableStrips(block), SPACE];
    case "figure": {
      const layout = layOut(block.figure), svg = await drawSvg(layout);
      const zoom = Math.min(0.8, WIDTH / layout.width, TALLEST / layout.height);
      const transform = `translate(${(WIDTH - zoom * layout.width) / 2},0) scale(${zoom})`;
      const markup = element(
        "g",
        { transform },
        svg.slice(svg.indexOf(">") + 1, svg.lastIndexOf("<")),
      );
      const picture = { height: zoom * layout.height, markup, isLeading: true };
      return [picture, ...linesOf(block.caption, SMALL, 0, GRAY), SPACE];
    }
  }
}

/** The markup of each page. */
function paginate(strips: readonly Strip[]): string[] {
  const pages = [""];
  let y = 0;
  strips.forEach(({ height, markup }, k) => {
    let needed = height;
    for (let j = k; strips[j].isLeading; j++) needed += strips[j + 1].height;
    if (markup && y > 0 && y + needed > HEIGHT) {
      pages.push("");
      y = 0;
    }
    pages[pages.length - 1] += element(
      "g",
      { transform: `translate(${MARGIN},${MARGIN + y})` },
      markup,
    );
    y += height;
  });
  return pages;
}

/** A report as a vector PDF, with its font embedded. */
export async function documentAsPdf({ title, blocks }: Document): Promise<Uint8Array> {
  const strips = [...linesOf(title, TITLE), SPACE];
  for (const block of blocks) strips.push(...await stripsOf(block));
  const pages = paginate(strips).map((markup, k, { length }) => {
    const place = { x: PAGE_WIDTH / 2, y: PAGE_HEIGHT - MARGIN / 2, "text-anchor": "middle" };
    const number = element(
      "text",
      { ...place, "font-size": SMALL, fill: GRAY },
      `${k + 1} of ${length}`,
    );
    const frame = {
      width: PAGE_WIDTH,
      height: PAGE_HEIGHT,
      viewBox: `0 0 ${PAGE_WIDTH} ${PAGE_HEIGHT}`,
    };
    return element("svg", { ...frame, "font-family": FONTS }, markup + number);
  });
  return await svgToPdf(pages, PAGE_WIDTH, PAGE_HEIGHT);
}
