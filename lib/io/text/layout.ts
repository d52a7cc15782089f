// Works out how a text table is laid out from its opening lines.
import { AstroError } from "../../base/errors.ts";
import { checkLimit, LIMITS } from "../../base/limits.ts";
import { CellScanner, type Delimiter, splitLine } from "./cells.ts";
import { type DecimalMark, isMissing, parseNumber } from "./numbers.ts";

/** A line that is not blank. */
export interface Line {
  readonly text: string;
  /** Counted from 1. */
  readonly number: number;
  readonly position: number;
  readonly isComment: boolean;
}

/** Choices that override what the reader would detect. */
export interface TextOptions {
  /** What separates the cells. */
  readonly delimiter?: Delimiter;
  /** The decimal mark. */
  readonly decimal?: DecimalMark;
  /** Whether the first line that is no comment holds the column names. */
  readonly header?: boolean;
  /** Lines to pass over at the top. */
  readonly skip?: number;
}

/** How a text table is laid out. */
export interface Layout {
  readonly delimiter: Delimiter;
  readonly decimal: DecimalMark;
  /** For each column, whether most of its opening cells are numbers. */
  readonly numeric: readonly boolean[];
  /** The cells of the opening rows that have numbers. */
  readonly sample: readonly (readonly string[])[];
  /** Titles, comments and headers above the data. */
  readonly preamble: readonly Line[];
  /** Whether text is taken as it stands, with any apostrophe that would guard it from a spreadsheet. */
  readonly isVerbatim?: boolean;
  /** Undefined if the table has no rows. */
  readonly firstRow?: Line;
}

/** The start of a comment line. A spreadsheet's error, such as #REF!, is a cell. */
export const COMMENT_MARK =
  /^[ \t]*(?:"?#+(?!N\/A|(?:REF|VALUE|NUM|NULL|DIV\/0)!|NAME\?)|%+|!|\/\/|\\)/;
const SEXAGESIMAL = /^[-+]?\d{1,3}[:hd° ]\d\d/;
/** What people and spreadsheets put where a number belongs: `?`, `#DIV/0!`, `<3`, `about 3.2`. */
const STAND_IN =
  /^(\?+|#[A-Z/0]+[!?]?|n\/a|[<>~≈] ?[-+]?[\d.]+|(about|ca\.?|approx\.?) [-+]?[\d.]+)$/i;
/** A line with nothing but separators, or a rule drawn under a header. */
export const FILLER = /^(?:[\s,;|]*(?:"[\s,;|]*"[\s,;|]*)*|[\s,;|+:]*[-=_]{3}[-=_\s,;|+:]*)$/;
/** The line by which Excel declares a separator. */
const SEPARATOR_HINT = /^"?sep=([,;|\t])"?$/i;

/** A cell in quotes. */
const QUOTED = /(?<=^|[\s,;|])"(?:[^"]|"")*"(?=$|[\s,;|])/g;
/** A number with a letter typed for one of its digits, as in `l.95` or `2.O2`. */
const MISTYPED = /^[-+]?(?=.*\d)(?=[^a-z]*[a-z][^a-z]*$)[\dlio]*[.,][\dlio]+$/i;

const SAMPLE_ROWS = 120;

/** Whether a line is a comment. One that opens as `"#3 of 5",1.5` does is a row with a label. */
export function isCommentLine(line: string): boolean {
  if (!COMMENT_MARK.test(line)) return false;
  const [, label, rest] = /^"#((?:[^"]|"")*)"(.*)/s.exec(line) ?? [];
  return label === undefined || isNumberCell(label) || !rest.split(/[\s,;|]/).some(isNumberCell);
}

/** The line at a position, with those that follow if a spreadsheet's cell has line breaks in it. */
function lineAt(text: string, position: number): string {
  const found = text.indexOf("\n", position);
  const line = text.slice(position, found < 0 ? text.length : found);
  if (!line.includes('"') || (line[0] !== '"' && COMMENT_MARK.test(line))) return line;
  const isOpen = (part: string): boolean => part.split('"').length % 2 === 0;
  if (!isOpen(line) || !/(^|[,;\t ])"([^"]|"")*$/.test(line)) return line;
  const lines = text.slice(position, position + line.length + 10_000).split("\n", 30);
  const count = lines.findIndex((_, k) => !isOpen(lines.slice(0, k + 1).join(""))) + 1;
  return /^([^"]|"")*"([,;\t ]|$)/.test(lines[count - 1] ?? "")
    ? lines.slice(0, count).join("\n")
    : line;
}

function openingLines(text: string, skip: number): Line[] {
  const lines: Line[] = [];
  for (let position = 0, number = 1, rows = 0; position < text.length; number++) {
    const line = lineAt(text, position);
    if (number > skip && !FILLER.test(line)) {
      const isComment = isCommentLine(line) || SEPARATOR_HINT.test(line);
      lines.push({ text: line, number, position, isComment });
      // Prose counts for little, so that a long title does not fill the sample.
      if (!isComment) rows += /^\s*[-+"]?[\d.]/.test(line) ? 1 : 0.2;
      if (rows >= SAMPLE_ROWS) break;
    }
    position += line.length + 1;
    number += line.split("\n").length - 1;
  }
  return lines;
}

/** Whether a cell holds a number, with either decimal mark. */
export function isNumberCell(cell: string): boolean {
  return /[\d０-９]/.test(cell) && (parseNumber(cell) ?? parseNumber(cell, ",")) !== undefined;
}

interface Split {
  readonly delimiter: Delimiter;
  /** The commonest number of cells in a row. */
  readonly width: number;
  /** The rows that have that many. */
  readonly rows: readonly string[][];
  /** The share of their filled cells that are numbers. */
  readonly numberShare: number;
}

/** The cells of each line. Quotes are plain characters if only that makes the rows equally long. */
function cellsOf(lines: readonly Line[], delimiter: Delimiter): string[][] {
  const isEven = (rows: string[][]): boolean => rows.every((row) => row.length === rows[0].length);
  const quoted = lines.map((line) => splitLine(line.text, delimiter));
  if (delimiter === " " || isEven(quoted)) return quoted;
  const plain = lines.flatMap((line) => line.text.split("\n")).map((line) =>
    splitLine(line, delimiter, false)
  );
  return plain[0].length > 1 && isEven(plain) ? plain : quoted;
}

function splitWith(lines: readonly Line[], delimiter: Delimiter): Split {
  const byWidth = Map.groupBy(cellsOf(lines, delimiter), (row) => row.length);
  const weight = (rows: string[][]): number =>
    rows.reduce((total, row) => total + (row.some(isNumberCell) ? 1 : 0.01), 0);
  const rows = [...byWidth.values()].reduce((a, b) => weight(b) > weight(a) ? b : a);
  const cells = rows.slice(-20).filter((row) => row.some(isNumberCell)).flat().filter((cell) =>
    !isMissing(cell)
  );
  const numberShare = cells.filter(isNumberCell).length / Math.max(1, cells.length);
  return { delimiter, width: rows[0].length, rows, numberShare };
}

/** Whether a bar or semicolon only stands in some cells, of a table that commas or tabs separate. */
function isInsideCells(lines: readonly Line[], { rows, numberShare }: Split): boolean {
  return rows.length < lines.length && ([",", "\t"] as const).some((delimiter) => {
    const other = splitWith(lines, delimiter);
    return other.width > 1 && other.rows.length === lines.length &&
      other.numberShare >= numberShare;
  });
}

function detectSplit(lines: readonly Line[]): Split {
  let spaced: Split | undefined;
  for (const delimiter of [";", "|", "\t", ","] as const) {
    const marked = lines.filter((line) => line.text.replace(QUOTED, "").includes(delimiter));
    if (!lines.slice(-3).some((line) => marked.includes(line))) continue;
    const split = splitWith(lines, delimiter);
    if (split.width < 2) continue;
    if (delimiter === ";" || delimiter === "|") {
      if (isInsideCells(lines, split)) continue;
      return split;
    }
    // Tabs may only be padding, and commas may be decimal marks.
    spaced ??= splitWith(lines, " ");
    const isRegular = spaced.width > 1 && spaced.rows.length >= split.rows.length;
    const hasHeader = !split.rows[0].some(isNumberCell) && split.rows[0].every(Boolean);
    const readsBetter = spaced.numberShare > split.numberShare &&
      (delimiter === "," || spaced.numberShare === 1);
    const isPadded = delimiter === "\t" && spaced.numberShare === 1 &&
      (spaced.rows.length > split.rows.length || spaced.width < split.width);
    if (hasHeader && split.rows.length > 1 && split.numberShare > 0) return split;
    if (!isRegular || !(readsBetter || isPadded)) return split;
  }
  return spaced ?? splitWith(lines, " ");
}

function detectDecimal({ rows, delimiter }: Split, source: string): DecimalMark {
  if (!rows.some((row) => row.some((cell) => cell.includes(",")))) return ".";
  const cells = rows.flat().filter(isNumberCell);
  const only = (mark: DecimalMark): number =>
    cells.filter((cell) => parseNumber(cell, mark === "." ? "," : ".") === undefined).length;
  const [points, commas] = [only("."), only(",")];
  if (points + commas > 0) return commas > points ? "," : ".";
  const doubtful = cells.find((cell) => cell.includes(","));
  if (!doubtful) return ".";
  if (delimiter === ";") return ",";
  throw new AstroError(
    `Cannot read ${source}: the comma in "${doubtful}" may be a decimal mark or group thousands`,
    "Say which with decimal=comma or decimal=point",
  );
}

/**
 * A cell such as `1.003` or `1,003` that may group thousands: no cell proves its mark to be decimal,
 * and it stands among whole numbers of three digits, or has a point where semicolons separate.
 */
export function doubtfulGrouping({ sample, decimal, delimiter }: Layout): string | undefined {
  const marked = sample.flat().filter((cell) => cell.includes(decimal) && isNumberCell(cell));
  if (marked.length === 0 || !marked.every((cell) => /^-?[1-9]\d{0,2}[.,]\d{3}$/.test(cell))) {
    return;
  }
  if (delimiter === ";" && decimal === ".") return marked[0];
  const hasHundreds = (k: number): boolean => sample.some((row) => /^-?\d{3}$/.test(row[k]));
  const isSmall = (cell: string): boolean => /^-?\d[.,]\d{3}$/.test(cell);
  return sample.flatMap((row) => row.filter((cell, k) => isSmall(cell) && hasHundreds(k)))[0];
}

/** The text without the quotes that a spreadsheet put round each whole line; undefined if it has none. */
export function withoutLineQuotes(text: string): string | undefined {
  if (!/^"/m.test(text.slice(0, 10_000))) return undefined;
  const whole = /^"((?:[^"\n]|"")*)"[;,\t ]*$/;
  const lines = openingLines(text, 0).filter((line) => !line.isComment);
  const isWrapped = lines.every((line) => whole.test(line.text));
  if (lines.length < 2 || !isWrapped) return undefined;
  const unwrapped = (line: string): string => whole.exec(line)?.[1].replaceAll('""', '"') ?? line;
  const inner = lines.map((line) => ({ ...line, text: unwrapped(line.text) }));
  const { width, numberShare } = detectSplit(inner);
  const isOneNumber = inner.slice(1).every((line) => isNumberCell(line.text));
  if (width < 2 || numberShare === 0 || isOneNumber) return undefined;
  return text.split("\n").map(unwrapped).join("\n");
}

/** Detects the separator, the decimal mark and where the data begin. */
export function detectLayout(text: string, source: string, options: TextOptions): Layout {
  const lines = openingLines(text, options.skip ?? 0);
  const content = lines.filter((line) => !line.isComment);
  if (content.length === 0) throw new AstroError(`Cannot read ${source}: it has no rows`);
  for (const { text, number } of content) {
    const what = `characters in line ${number} of ${source}`;
    checkLimit(text.length, LIMITS.tableLineLength, what);
  }
  const declared = options.delimiter ?? SEPARATOR_HINT.exec(lines[0].text)?.[1] as Delimiter;
  const split = declared ? splitWith(content, declared) : detectSplit(content);
  const { delimiter, rows, width } = split;
  checkLimit(width, LIMITS.columns, `columns in ${source}`);
  const withNumbers = rows.filter((row) => row.some(isNumberCell));
  const numeric = Array.from({ length: width }, (_, k) => {
    const filled = withNumbers.map((row) => row[k]).filter((cell) => !isMissing(cell));
    if (withNumbers.length === 0) {
      return rows.length > 1 && rows.slice(1).every((row) => /^(nan|-?inf)?$/.test(row[k]));
    }
    return filled.filter(isNumberCell).length >= filled.length / 2;
  });

  // A column that is empty wherever there are numbers, as one of remarks may be, tells nothing.
  const isMeasured = numeric.map((is, k) => is && withNumbers.some((row) => isNumberCell(row[k])));
  const isNames = (cells: string[]): boolean =>
    cells.length === width && cells.every((cell, k) => !isMeasured[k] || /\p{L}/u.test(cell));

  const isRow = ({ text }: Line, index: number): boolean => {
    const scanner = new CellScanner(text, delimiter);
    scanner.scanRow(0, width);
    const cells = scanner.cells().map((cell) => cell.replace(/^"|"$/g, ""));
    const expected = cells.filter((_, k) => isMeasured[k]);
    // Under a header, a line with text and no numbers is a row whose numbers are missing.
    if (cells.length === width && expected.length > 0 && expected.every((cell) => cell === "")) {
      return index > 0 && isNames(splitLine(content[index - 1].text, delimiter));
    }
    const words = expected.filter((cell) => parseNumber(cell) === undefined && !isNumberCell(cell));
    if (words.length === 0) {
      return expected.some(isNumberCell)
        ? cells.length > 1 || width === 1
        : cells.length === width && expected.some((cell) => /\w/.test(cell));
    }
    // A row with one slip in it is still a row, and is reported as one.
    const slips = words.filter((word) => !MISTYPED.test(word) && !STAND_IN.test(word));
    return cells.length === width && slips.length < expected.filter(isNumberCell).length;
  };
  // A row may have no plain number: only angles, or under a header only marks that stand for numbers.
  const isNumberlessRow = ({ text }: Line, k: number): boolean => {
    const cells = splitLine(text, delimiter), expected = cells.filter((_, j) => isMeasured[j]);
    if (cells.length !== width) return false;
    const isAngle = (cell: string, j: number): boolean =>
      SEXAGESIMAL.test(cell) && SEXAGESIMAL.test(rows.at(-1)![j]);
    if (cells.filter(isAngle).length > 1) return true;
    return k > 0 && splitLine(content[k - 1].text, delimiter).length === width &&
      expected.length > 0 &&
      expected.every((cell) => STAND_IN.test(cell) || SEXAGESIMAL.test(cell));
  };
  const afterHeader = (): Line | undefined =>
    content[content.findIndex((line) => splitLine(line.text, delimiter).length === width) + 1];
  const firstRow = options.header === false
    ? content[0]
    : options.header
    ? content[1]
    : withNumbers.length === 0
    ? content.find(isNumberlessRow) ?? afterHeader()
    : content.find((line, k) => isRow(line, k) || isNumberlessRow(line, k)) ?? afterHeader();
  const preamble = lines.filter((line) => !firstRow || line.number < firstRow.number);
  const decimal = options.decimal ?? detectDecimal(split, source);
  const sample = withNumbers.filter((row) => !isNames(row));
  return { delimiter, decimal, numeric, sample, preamble, firstRow };
}
