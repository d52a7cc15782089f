// Finds the column names and units among the lines above the data.
import { splitLine } from "./cells.ts";
import { COMMENT_MARK, isNumberCell, type Layout, type Line } from "./layout.ts";

/** Names and units of the columns, and the lines that gave them. */
export interface Header {
  readonly names: readonly string[];
  readonly units: readonly string[];
  readonly lines: readonly Line[];
  /** The column left without a name by a header that is one short, if that was a guess. */
  readonly unnamed?: "first" | "last";
}

/** A line that has a cell for each column. */
interface Candidate extends Pick<Header, "unnamed"> {
  readonly line: Line;
  readonly cells: readonly string[];
}

const BRACKETED = /^(?:\((.*)\)|\[(.*)\])$/;
const NAME_WITH_UNIT = /^(.*\S)(?:\s+\(([^()]*)\)|\s*\[([^[\]]*)\])$/;
const UNIT = new RegExp(
  `^(${
    [
      "-*|d|days?|s|sec(ond)?s?|min(ute)?s?|h|hrs?|hours?|yr|[bhm]?[kt]?jd([-_ ].*)?|utc|tdb",
      "m?mag|ppm|ppt|%|adu|counts|(e-?|electrons?|counts?|ct) ?/ ?s|[muµ]?jy|erg.*",
      "norm(ali[sz]ed)?|rel(ative)?|none|unitless|dimensionless",
      "deg|rad|mas|arcsec|k|[kc]?m ?/ ?s|[kc]?m[ .]s\\^?-1|[nuµ]m|microns?|aa?|å|angstroms?|[uµm]?hz",
    ].join("|")
  })$`,
  "i",
);
/** The second line of an RDB table, or a row of data types. */
const TYPE = /^(\d*[NS]|(u?int|float|str|bytes)\d*|double|real|long|char|string|bool|object)$/;
/** Words that set a header apart from a comment that happens to have as many words. */
const HEADER_WORD =
  /^([txy](?![a-z])|[bhm]?[kt]?jd|time|phase|(rel|norm).?flux|flux|mag|rv|vrad|vel|err|sigma|wave|lambda|freq|name)/i;
const PROSE_WORD = /^(and|are|by|et|for|in|is|of|the|using|versus|vs\.?|was|with)$/;
/** What a title has and a name has not: a year, a date, a catalogue number, the end of a sentence. */
const TITLE_WORD = /^(\(?(19|20)\d\d[-/\d]*\)?[.,]?|\d+,|from|[a-z]{3,}[.!])$/;
const NUMBERED = /^\W*(?:col(?:umn)?\.?\s*)?(\d+)\s*[:.)=-]?\s+(?:1[- ]?sigma )?([A-Za-z]\S*)(.*)/i;
const CATALOGUE = /^(HD|HIP|HR|GJ|TIC|TOI|KIC|KOI|EPIC|NGC)$/;
/** The gaps inside names such as `Rel Flux`, `flux err` and `BJD TDB`. */
const INNER_GAP =
  /(?<=(?:^|\n)(?:rel|relative|norm|normali[sz]ed|raw|diff)\.?)\n|\n(?=(?:tdb|utc)\b)/gi;
const GAP_BEFORE_ERROR = /\n(?=(?:err|error|unc|uncertainty)\b)/gi;

/** Whether the first column only numbers the rows, as R and pandas write it under no name. */
function hasRowLabels({ sample }: Layout, names: readonly string[]): boolean {
  const rises = (k: number): boolean =>
    sample.every((row, n) => n === 0 || Number(row[k]) > Number(sample[n - 1][k]));
  const isCounter = sample.length > 1 && sample.every(([cell]) => /^\d+$/.test(cell)) && rises(0);
  return isCounter && (rises(1) || (Number(sample[0][0]) <= 1 && !HEADER_WORD.test(names[0])));
}

function candidateOf(line: Line, layout: Layout): Candidate | undefined {
  const { delimiter, numeric, sample } = layout, width = numeric.length;
  const quote = /^\s*"#/.test(line.text) ? '"' : "";
  const bare = line.isComment ? quote + line.text.replace(COMMENT_MARK, "") : line.text;
  const text = bare.replace(/^\s*(columns?|fields)\s*:/i, "").replaceAll("（", " (")
    .replaceAll("）", ")").replaceAll("\n", " ");
  const words = splitLine(text, " ");
  const joined = words.join("\n").replace(/\n(?=[([])|\n(?=[^\n([]*[)\]](\n|$))/g, " ");
  const own = splitLine(text, delimiter);
  const readings = delimiter === " "
    ? [text.includes(", ") && !text.includes('"') ? splitLine(text, ",") : []]
    : [own, splitLine(line.text, delimiter), own.at(-1) ? [] : own.slice(0, -1)];
  if (delimiter !== " " && sample.every((row) => !row.at(-1))) readings.push([...own, ""]);
  if (delimiter === " " || line.isComment || (own.length === 1 && HEADER_WORD.test(text))) {
    readings.push(words, joined.split("\n"), text.trim().split(/\s{2,}|\t/), splitLine(text, ","));
    readings.push(text.split("|").map((cell) => cell.trim()).filter(Boolean));
    const phrases = joined.replace(INNER_GAP, " ");
    readings.push(phrases.split("\n"), phrases.replace(GAP_BEFORE_ERROR, " ").split("\n"));
  }
  let cells = readings.find((reading) => reading.length === width), unnamed: Header["unnamed"];
  if (!cells && own.length === width - 1) {
    if (!line.isComment && width > 2 && hasRowLabels(layout, own)) {
      [cells, unnamed] = [["", ...own], "first"];
    } else if (delimiter !== " ") [cells, unnamed] = [[...own, ""], "last"];
  }
  if (!cells?.some(Boolean) || /^"?sep=/i.test(line.text)) return undefined;
  const isData = cells.some(isNumberCell) && cells.every((c, k) => !numeric[k] || isNumberCell(c));
  const isProse = words.length === width && cells.some((cell) => PROSE_WORD.test(cell));
  return line.isComment && (isData || isProse) ? undefined : { line, cells, unnamed };
}

function knownWords({ cells }: Candidate): number {
  return cells.filter((cell) => HEADER_WORD.test(cell)).length;
}

/** `BJD mag mag` holds units under `time V error`, but names under a title. */
function isUnitRow(row: Candidate, above: Candidate): boolean {
  const share = (test: (cell: string) => boolean): number =>
    row.cells.filter(test).length / row.cells.length;
  const isTimeSystem = (cell: string): boolean => /jd/i.test(cell) && !BRACKETED.test(cell);
  const hasNamesAbove = knownWords(above) >= 2 && above.line.number === row.line.number - 1;
  return share((cell) =>
        BRACKETED.test(cell) || (UNIT.test(cell) && (hasNamesAbove || !isTimeSystem(cell)))
      ) > (hasNamesAbove && knownWords(row) === 0 ? 0.3 : 0.6) &&
    row.cells.every((cell) => BRACKETED.test(cell) || !/^(flux|err|sigma|rv)/i.test(cell));
}

/** The unit in a column's description: `unit: nm`, `[nm]`, `(nm)` or `in nm`. */
function describedUnit(description: string): string {
  const stated = /\bunits? *[:=] *([^,;]+)|\[([^\]]+)\]\s*$/i.exec(description);
  if (stated) return (stated[1] ?? stated[2]).trim();
  const loose = /\(([^()]+)\)|\bin (\S+?)[.,]?$/.exec(description);
  const unit = loose?.[1] ?? loose?.[2] ?? "";
  return UNIT.test(unit) ? unit : "";
}

/** Names listed one to a comment line: `# 1 TIME`, `# Column 2: flux`, `# 3: flux error, in Jy`. */
function numberedNames({ preamble, numeric }: Layout): Header | undefined {
  const names: string[] = [], units: string[] = [], lines: Line[] = [];
  for (const line of preamble) {
    const [, number, word, description] = NUMBERED.exec(line.text) ?? [];
    if (!line.isComment || Number(number) !== names.length + 1) continue;
    const name = word.replace(/[,;:.]$/, "");
    const isError = /^ (err(or)?|uncertaint(y|ies)|sigma)s?\b/i.test(description) ||
      (names.includes(name) && /\b(err|uncertaint|sigma)/i.test(description));
    names.push(isError && !/err|sigma/i.test(name) ? `${name} error` : name);
    units.push(describedUnit(description.trim()));
    lines.push(line);
  }
  return names.length === numeric.length && names.length > 1 ? { names, units, lines } : undefined;
}

/** Whether a comment with a word for each column reads as a title, such as `# HD 189733 2019`. */
function isTitleLike(comment: Candidate): boolean {
  const { cells } = comment, numbers = cells.filter(isNumberCell).length;
  const isStar = cells.some((cell, k) => CATALOGUE.test(cell) && /^\d/.test(cells[k + 1] ?? ""));
  // Several numbers may name the columns by their wavelengths or years.
  return knownWords(comment) === 0 &&
    (isStar || (numbers < 2 && cells.some((cell, k) => k > 0 && TITLE_WORD.test(cell))));
}

/** The line of names: a plain line, else the comment with the most usual names, else the nearest. */
function chooseNames(candidates: readonly Candidate[], nearest?: Line): Candidate | undefined {
  const plain = candidates.findLast(({ line }) => !line.isComment);
  const comments = candidates.filter(({ line, cells }) =>
    line.isComment && !cells.some((cell) => /^=|[:=]$/.test(cell))
  );
  const most = comments.reduce((count, comment) => Math.max(count, knownWords(comment)), 2);
  const best = comments.findLast((comment) => knownWords(comment) === most);
  const isTitle = plain && best && plain.line.number < best.line.number && knownWords(plain) === 0;
  const hasSymbols = ({ cells }: Candidate): boolean =>
    cells.filter((cell) => HEADER_WORD.test(cell) || /^[txy]/i.test(cell)).length >= 2;
  return (isTitle ? best : plain) ?? best ?? comments.findLast(hasSymbols) ??
    comments.find((comment) => comment.line === nearest && !isTitleLike(comment));
}

/** VizieR wraps a heading that is too wide for its column onto a second line. */
function unwrapped(upper: Candidate, lower: Candidate): Candidate | undefined {
  const isWrapped = upper.line.number === lower.line.number - 1 && !upper.line.isComment &&
    upper.cells.some((cell) => !cell) && lower.cells.some((cell) => BRACKETED.test(cell));
  const cells = lower.cells.map((cell, k) => `${upper.cells[k]} ${cell}`.trim());
  return isWrapped ? { line: upper.line, cells } : undefined;
}

/** The unit in a name such as `time(min)`, which stays whole as `log(g)` does. */
function attachedUnit(name: string): string | undefined {
  const unit = /\w\((.+)\)$/.exec(name)?.[1];
  if (/^time\(\w{1,12}\)$/i.test(name)) return unit;
  return unit && HEADER_WORD.test(name) && UNIT.test(unit) && !/^[ak]$/i.test(unit)
    ? unit
    : undefined;
}

/** The header, if any line above the data has a name for each column. */
export function findHeader(layout: Layout): Header | undefined {
  const candidates = layout.preamble.flatMap((line) => candidateOf(line, layout) ?? []);
  const below: Line[] = [];
  let unitRow: Candidate | undefined;
  while (candidates.length > 1) {
    const [above, last] = candidates.slice(-2);
    const whole = layout.delimiter === "|" && unwrapped(above, last);
    if (whole) candidates[candidates.length - 2] = whole;
    else if (!last.cells.every((cell) => TYPE.test(cell))) {
      if (unitRow || !isUnitRow(last, above)) break;
      unitRow = last;
    }
    below.push(candidates.pop()!.line);
  }
  const numbered = candidates.every(({ line }) => line.isComment) && numberedNames(layout);
  if (numbered) return numbered;
  // A comment such as `# 1 2 3` only numbers the columns.
  const nearest = layout.preamble.findLast((line) =>
    !below.includes(line) && !/^\W*1\W+2[\W\d]*$/.test(line.text)
  );
  const chosen = chooseNames(candidates, nearest);
  if (!chosen) return undefined;

  const parts = chosen.cells.map((cell) => NAME_WITH_UNIT.exec(cell));
  const short = chosen.cells.map((cell, k) => parts[k]?.[1] ?? cell);
  const isUnique = (k: number): boolean => short.indexOf(short[k]) === short.lastIndexOf(short[k]);
  return {
    names: chosen.cells.map((cell, k) => parts[k] && !isUnique(k) ? cell : short[k]),
    units: parts.map((part, k) =>
      part?.[2] ?? part?.[3] ?? unitRow?.cells[k].replace(BRACKETED, "$1$2").replace(/^-+$/, "") ??
        attachedUnit(short[k]) ?? ""
    ),
    lines: [chosen.line, ...below],
    unnamed: chosen.unnamed,
  };
}
