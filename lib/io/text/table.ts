import { AstroError } from "../../base/errors.ts";
import { counted } from "../../base/format.ts";
import { checkLimit, LIMITS } from "../../base/limits.ts";
import { CellScanner, splitLine } from "./cells.ts";
import { fixedAsTabbed } from "./fixed.ts";
import { findHeader, type Header } from "./header.ts";
import { COMMENT_MARK, detectLayout, FILLER, isNumberCell, type Layout } from "./layout.ts";
import {
  doubtfulGrouping,
  isCommentLine,
  type Line,
  type TextOptions,
  withoutLineQuotes,
} from "./layout.ts";
import { parseNumberAt } from "./numbers.ts";

/** The columns of a text table. */
export interface TextTable {
  /** Distinct names; `col1`, `col2` … where the file gives none. */
  readonly names: readonly string[];
  readonly units: readonly string[];
  readonly columns: readonly (Float64Array | string[])[];
  readonly hasHeader: boolean;
  /** The line of the file, from 1, on which each row stands. */
  readonly lineNumbers: Uint32Array;
  /** Titles and comments above the data. */
  readonly comments: readonly string[];
  /** For a column of numbers that had to be kept as text, the cell to blame. */
  readonly slips: ReadonlyMap<string, string>;
  readonly warnings: readonly string[];
}

/** The rows of a text table. */
export interface Rows {
  readonly columns: (Float64Array | string[])[];
  readonly lineNumbers: Uint32Array;
  /** By column index, the first cell that should have been a number. */
  readonly slips: Map<number, string>;
  /** The columns of numbers that have a cell with leading zeros, such as `010040`. */
  readonly padded: ReadonlySet<number>;
  readonly warnings: string[];
}

/** A row of empty texts, as we write it. */
const EMPTY_TEXTS = /^""([,\t ]"")*$/;

function countLines(text: string, from: number): number {
  let count = 1;
  for (let k = text.indexOf("\n", from); k >= 0; k = text.indexOf("\n", k + 1)) count++;
  return count;
}

/** Undoes the apostrophe by which CSV writers keep a spreadsheet from running a cell. */
export function unguard(cell: string): string {
  return /^'+[-+=@#\t\r]/.test(cell) ? cell.slice(1) : cell;
}

/** Reads the rows. A column that turns out to hold text is read again as text. */
export function parseRows(text: string, source: string, layout: Layout): Rows {
  const { firstRow, numeric, decimal, delimiter } = layout, width = numeric.length;
  const start = firstRow?.position ?? text.length;
  // A row takes at least a character a cell, which bounds the memory that blank lines can claim.
  const capacity = Math.min(countLines(text, start), Math.ceil((text.length - start + 1) / width));
  checkLimit(capacity * width, LIMITS.tableCells, `cells in ${source}`);
  const texts = capacity * numeric.filter((isNumber) => !isNumber).length;
  checkLimit(texts, LIMITS.tableTexts, `cells of text in ${source}`);
  const columns = numeric.map((isNumber) => isNumber ? new Float64Array(capacity) : [] as string[]);
  const lineNumbers = new Uint32Array(capacity);
  const slips = new Map<number, string>(), identifiers = new Set<number>();
  const padded = new Set<number>();
  const repeated = new Set(layout.preamble.map((line) => line.text));
  const scanner = new CellScanner(text, delimiter), { starts, ends } = scanner;
  const hasNumbers = numeric.includes(true);
  let rows = 0, footer: number | undefined;

  for (let position = start, line = firstRow?.number ?? 0; position < text.length; line++) {
    const first = text.charCodeAt(position), begin = position;
    if (first < 48 || first > 57) {
      const found = text.indexOf("\n", position), end = found < 0 ? text.length : found;
      const whole = text.slice(position, end);
      const isFiller = FILLER.test(whole) && (hasNumbers || !EMPTY_TEXTS.test(whole));
      // Where the header declares the columns, or none has numbers, what stands in quotes is a cell.
      const isCell = first === 34 && (layout.isVerbatim || !hasNumbers);
      if (isFiller || (!isCell && isCommentLine(whole)) || (hasNumbers && repeated.has(whole))) {
        position = end + 1;
        continue;
      }
    }
    position = scanner.scanRow(position, width);
    let count = scanner.count;
    while (count > width && starts[count - 1] === ends[count - 1]) count--;
    if (count !== width || footer !== undefined) {
      const cells = scanner.cells().filter(Boolean);
      const isProse = hasNumbers && cells.filter(isNumberCell).length * 2 < cells.length &&
        !cells.some((cell, k) => k === 0 && isNumberCell(cell));
      if (isProse && count !== width) {
        footer ??= line;
        continue;
      }
      const cause = footer === undefined
        ? `line ${line} has ${counted(count, "cell")} where the other rows have ${width}: ` +
          `"${text.slice(begin, Math.min(position - 1, begin + 80))}"`
        : `line ${footer} is not a row of the table`;
      throw new AstroError(`Cannot read ${source}: ${cause}`, "Mend the line, or start it with #");
    }
    for (let k = 0; k < width; k++) {
      const column = columns[k];
      if (Array.isArray(column)) {
        column.push(layout.isVerbatim ? scanner.cell(k) : unguard(scanner.cell(k)));
        continue;
      }
      const value = parseNumberAt(text, starts[k], ends[k], decimal) ??
        (k === width - 1 ? beforeComment(scanner.cell(k), decimal) : undefined);
      if (value === undefined) {
        if (!slips.has(k)) slips.set(k, `line ${line} has "${scanner.cell(k).slice(0, 40)}"`);
      } else if (value >= 2 ** 53 && /^\d+$/.test(scanner.cell(k))) identifiers.add(k);
      else if (value >= 1 && text.charCodeAt(starts[k]) === 48 && ends[k] - starts[k] > 2) {
        if (/^\d+$/.test(scanner.cell(k))) padded.add(k);
      }
      column[rows] = value ?? NaN;
    }
    lineNumbers[rows++] = line;
    line += scanner.innerLines;
  }

  if (slips.size + identifiers.size > 0) {
    const sound = numeric.map((isNumber, k) => isNumber && !slips.has(k) && !identifiers.has(k));
    return { ...parseRows(text, source, { ...layout, numeric: sound }), slips };
  }
  return {
    columns: columns.map((column) => Array.isArray(column) ? column : column.subarray(0, rows)),
    lineNumbers: lineNumbers.subarray(0, rows),
    slips,
    padded,
    warnings: footer ? [`${source}: the text from line ${footer} on is not part of the table`] : [],
  };
}

function beforeComment(cell: string, decimal: Layout["decimal"]): number | undefined {
  const end = cell.search(/\s#/);
  return end < 0 ? undefined : parseNumberAt(cell, 0, end, decimal);
}

/** Makes names distinct, and numbers the columns that have none. */
export function distinctNames(names: readonly string[]): string[] {
  const taken = new Set<string>();
  return names.map((given, k) => {
    const stem = given || `col${k + 1}`;
    let name = stem;
    for (let copy = 2; taken.has(name); copy++) name = `${stem}_${copy}`;
    taken.add(name);
    return name;
  });
}

/** Names of what is measured or counted, whose leading zeros are only padding. */
const QUANTITY =
  /^(t|x|y|n|[bhm]?[kt]?jd.*|time.*|flux.*|counts?|mag|rv|err.*|wave.*|freq.*|t?eff|ra[hms]|de[dms])$/i;
/** A number with a mark on it: `<13.5`, `(48.9)`, `48.9-`, `12.1:`. */
const MARKED_NUMBER = /^[<>(~]? ?[-+]?\d*\.\d+[-):*]?$/;

/** The rows, with whole numbers such as `010040` kept as they are written if a header names them. */
function rowsWithLabels(text: string, source: string, layout: Layout, header?: Header): Rows {
  const rows = parseRows(text, source, layout), { columns, padded, slips } = rows;
  const isLabel = (k: number): boolean =>
    padded.has(k) && Boolean(header?.names[k]) && !header!.units[k] &&
    !QUANTITY.test(header!.names[k]) &&
    (columns[k] as Float64Array).every((x) => Number.isNaN(x) || (Number.isInteger(x) && x >= 0));
  if (![...padded].some(isLabel)) return rows;
  const numeric = columns.map((column, k) => !Array.isArray(column) && !isLabel(k));
  return { ...parseRows(text, source, { ...layout, numeric }), slips };
}

/** Adds the columns of text that are numbers all the same, but mostly with marks on them. */
function addMarkedColumns({ columns, slips, lineNumbers }: Rows): void {
  columns.forEach((cells, k) => {
    if (!Array.isArray(cells) || slips.has(k)) return;
    if (!cells.every((cell) => !cell || MARKED_NUMBER.test(cell) || isNumberCell(cell))) return;
    const row = cells.findIndex((cell) => cell && !isNumberCell(cell));
    if (row >= 0) slips.set(k, `line ${lineNumbers[row]} has "${cells[row]}"`);
  });
}

/** Moves the cells under a later comment that lists the columns in another order, as in ASAS's files. */
function followReorderedHeaders(text: string, layout: Layout, { names }: Header, rows: Rows): void {
  const { firstRow, delimiter } = layout, { columns, lineNumbers } = rows;
  if (!firstRow || !text.includes("\n#", firstRow.position)) return;
  if (new Set(names).size < names.length) return;
  const sorted = names.toSorted().join();
  let order: number[] | undefined, row = 0;
  for (const [k, line] of text.slice(firstRow.position).split("\n").entries()) {
    if (line[0] === "#") {
      const listed = splitLine(line.replace(COMMENT_MARK, ""), delimiter);
      if (listed.toSorted().join() === sorted) order = names.map((name) => listed.indexOf(name));
    } else if (lineNumbers[row] === firstRow.number + k) {
      order?.map((from) => columns[from][row]).forEach((cell, to) => columns[to][row] = cell);
      row++;
    }
  }
}

/**
 * The layout without a first row of `0,1,2`, which is how pandas heads columns that have no names.
 * That could be a row, so it must also be unlike the rows that follow.
 */
function withoutColumnNumbers(text: string, source: string, layout: Layout): Layout | undefined {
  const { firstRow, delimiter, decimal, sample: [top, ...rows] } = layout;
  if (!firstRow || rows.length < 2 || splitLine(firstRow.text, delimiter).join() !== top.join()) {
    return undefined;
  }
  const numbers = top[0] === "" ? top.slice(1) : top;
  if (numbers.length < 2 || numbers.some((cell, k) => cell !== String(k))) return undefined;
  const [first, second] = rows.map(([cell]) => Number(cell));
  const isUnlike = top[0] === "" || Math.abs(first) > 100 * Math.abs(second - first) ||
    (top.length > 2 && rows.every((row) => row.every((cell) => /[.e]/.test(cell))));
  if (!isUnlike) return undefined;
  return detectLayout(text, source, { delimiter, decimal, skip: firstRow.number, header: false });
}

function headingWarnings(
  layout: Layout,
  header: Header | undefined,
  comments: readonly Line[],
  isGuessed: boolean,
): string[] {
  const warnings: string[] = [], width = layout.numeric.length, top = header?.lines[0];
  const passedOver = comments.findLast((line) => !line.isComment);
  if (passedOver && passedOver.number > (top?.number ?? 0)) {
    const cells = splitLine(passedOver.text, layout.delimiter).filter(Boolean).length;
    warnings.push(
      `line ${passedOver.number} was taken for a title, as it is no row and has ` +
        `${counted(cells, "cell")} for ${counted(width, "column")}: "${
          passedOver.text.slice(0, 60)
        }"`,
    );
  }
  const rival = comments.find((line) =>
    !line.isComment && line.number === (top?.number ?? 0) - 1 && width > 1 &&
    layout.delimiter !== " " &&
    splitLine(line.text, layout.delimiter).filter(Boolean).length === width
  );
  if (rival && isGuessed) {
    warnings.push(
      `line ${rival.number} was taken for a title and the next for the header; if it is the header, add header=true`,
    );
  }
  const stray = header?.names.find((name, k) =>
    layout.numeric[k] && /^[-+]?\d*[.,]\d+$/.test(name)
  );
  if (stray && isGuessed && !top!.isComment) {
    warnings.push(
      `line ${top!.number} was taken for the header, though it has the number ${stray}`,
    );
  }
  if (header?.unnamed) {
    warnings.push(
      `line ${top!.number} has ${counted(width - 1, "name")} for ${width} columns, so the ` +
        `${header.unnamed} column was left without one`,
    );
  }
  return warnings;
}

/**
 * Parses a table separated by spaces, tabs, commas, semicolons or bars, with or without titles,
 * comments and a header, or an IPAC, CDS or LaTeX table. `text` comes from `decodeText`; `source` names
 * the file in messages.
 */
export function parseTextTable(text: string, source: string, options: TextOptions = {}): TextTable {
  const isGuessed = options.header === undefined;
  const isOpen = options.header !== false && !options.delimiter && !options.skip;
  const unquoted = withoutLineQuotes(text);
  if (unquoted) {
    const table = parseTextTable(unquoted, source, options);
    const warning = `${source}: each line stood whole in quotes, and was split all the same`;
    return { ...table, warnings: [warning, ...table.warnings] };
  }
  const tabbed = isOpen ? fixedAsTabbed(text, source) : undefined;
  if (tabbed) return parseTextTable(tabbed, source, { ...options, delimiter: "\t" });

  const detected = detectLayout(text, source, options);
  const header = options.header === false ? undefined : findHeader(detected);
  const unnumbered = isGuessed && !header && withoutColumnNumbers(text, source, detected);
  const layout = unnumbered || detected, rows = rowsWithLabels(text, source, layout, header);
  addMarkedColumns(rows);
  if (header) followReorderedHeaders(text, layout, header, rows);
  const { columns, lineNumbers, slips } = rows;
  const comments = detected.preamble.filter((line) => !header?.lines.includes(line));
  const warnings = headingWarnings(layout, header, comments, isGuessed);
  const grouped = options.decimal ? undefined : doubtfulGrouping(layout);
  if (grouped) {
    const [mark, other] = layout.decimal === "." ? ["point", "comma"] : ["comma", "point"];
    warnings.push(
      `the ${mark} in "${grouped}" was taken for a decimal mark. If it groups thousands, say decimal=${other}`,
    );
  }
  if (unnumbered) {
    warnings.push(
      `line ${detected.firstRow!.number} was taken to number the columns, not for a row`,
    );
  }
  const names = distinctNames(columns.map((_, k) => unguard(header?.names[k] ?? "")));
  // Separators at the edges of every row leave columns with no name and nothing in them.
  const isUsed = columns.map((cells, k) =>
    Boolean(header?.names[k]) || lineNumbers.length === 0 ||
    (cells as Float64Array).some((cell: number | string) => cell !== "" && !Number.isNaN(cell))
  );
  const hasIndex = unnumbered && detected.sample[0][0] === "";
  const first = hasIndex || !isUsed[0] ? 1 : 0, last = isUsed.lastIndexOf(true);
  const kept = names.map((_, k) => k).slice(first, last + 1);
  return {
    names: kept.map((k) => names[k]),
    units: kept.map((k) => header?.units[k] ?? ""),
    columns: kept.map((k) => columns[k]),
    hasHeader: header !== undefined,
    lineNumbers,
    comments: comments.map((line) => line.text),
    slips: new Map([...slips].map(([k, slip]) => [names[k], slip])),
    warnings: [...rows.warnings, ...warnings.map((warning) => `${source}: ${warning}`)],
  };
}
