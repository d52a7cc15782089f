// Tables whose heading says at which characters each column stands. Their cells may be blank or
// hold spaces, so they are cut by position and rewritten with tabs, each row on its own line number.
// LaTeX tables are rewritten in the same way.
import { AstroError } from "../../base/errors.ts";
import { COMMENT_MARK, FILLER } from "./layout.ts";

interface Field {
  readonly name: string;
  readonly unit?: string;
  /** What the heading declares to stand for no value. */
  readonly blank?: string;
  /** The first character, from 0, and the one after the last. */
  readonly from: number;
  readonly to: number;
}

interface Heading {
  readonly fields: readonly Field[];
  /** How many lines precede the rows. */
  readonly length: number;
}

/** A heading must show itself within so many characters. */
const OPENING = 200_000;
const IPAC_TYPE = /^(c(har?)?|i(nt(eger)?)?|l(ong)?|d(ouble|ate)?|f(loat)?|r(eal)?)$/i;
const CDS_FIELD = /^\s*(\d+)(?:\s*-\s*(\d+))?\s+[AIFE]\d+(?:\.\d+)?\s+(\S+)\s+(\S+)/;

const isContent = (line: string): boolean => !FILLER.test(line) && !COMMENT_MARK.test(line);

/** IPAC: lines of names, types, units and null values between bars, over rows that have no bars. */
function ipacHeading(lines: readonly string[]): Heading | undefined {
  const first = lines.findIndex(isContent);
  if (!lines[first]?.startsWith("|")) return undefined;
  const length = lines.findIndex((line, k) => k > first && !line.startsWith("|"));
  if (length < 0 || length - first > 4 || lines[length].includes("|")) return undefined;
  const [names, types, units] = lines.slice(first, length).map((line) =>
    line.trimEnd().split("|").slice(1, -1).map((cell) => cell.replace(/^[-\s]+|[-\s]+$/g, ""))
  );
  const blanks = length - first === 4 ? lines[first + 3].split("|").slice(1) : [];
  if (names.length === 0 || types?.some((type) => !IPAC_TYPE.test(type))) return undefined;
  const bars = Array.from(lines[first].matchAll(/\|/g), ({ index }) => index);
  const fields = names.map((name, k) => ({
    name,
    unit: units?.[k],
    blank: blanks[k]?.trim(),
    from: bars[k] + 1,
    to: bars[k + 1],
  }));
  return { fields, length };
}

/** The journals' machine-readable tables, which open with the CDS byte-by-byte description. */
function cdsHeading(lines: readonly string[], source: string): Heading | undefined {
  const first = lines.findIndex((line) => /^Byte-by-byte Description/i.test(line));
  if (first < 0) return undefined;
  const rules = lines.flatMap((line, k) => k > first && /^(-{20,}|={20,})\s*$/.test(line) ? k : []);
  const fields = lines.slice(rules[1], rules[2]).flatMap((line) => {
    const [, from, to = from, unit, name] = CDS_FIELD.exec(line) ?? [];
    const blank = /\?=(\S+)/.exec(line)?.[1];
    return name ? { name, unit: unit.replace(/^-+$/, ""), blank, from: +from - 1, to: +to } : [];
  });
  if (rules.length < 3 || fields.length === 0) return undefined;
  const length = rules.at(-1)! + 1;
  if (lines.slice(length).every((line) => !line.trim() || line.startsWith("(End)"))) {
    throw new AstroError(`Cannot read ${source}: it describes a table's columns, but has no rows`);
  }
  return { fields, length };
}

/** Names over a rule that is broken between the columns, as Astropy and SQL shells print them. */
function ruledHeading(lines: readonly string[]): Heading | undefined {
  const first = lines.findIndex(isContent);
  const rule = [first + 1, first + 2].find((k) => /^ *[-=]+( +[-=]+)+ *$/.test(lines[k] ?? ""));
  if (first < 0 || rule === undefined || !/-{3}|={3}/.test(lines[rule])) return undefined;
  const [names, units] = lines.slice(first, rule);
  const fields = Array.from(lines[rule].matchAll(/\S+/g), ({ index: from, 0: { length } }) => ({
    name: names.slice(from, from + length).trim(),
    unit: units?.slice(from, from + length).trim(),
    from,
    to: from + length,
  }));
  const isAligned = [names, units ?? ""].every((line) => cellsAt(line, fields));
  return isAligned && fields.every(({ name }) => /\p{L}/u.test(name))
    ? { fields, length: rule + 1 }
    : undefined;
}

/** The cells of a row, unless something stands between or beyond the fields. */
function cellsAt(line: string, fields: readonly Field[]): string[] | undefined {
  const isAligned = !line.includes("\t") && !line.slice(fields.at(-1)!.to).trim() &&
    fields.every(({ from }, k) => !line.slice(fields[k - 1]?.to ?? 0, from).trim());
  return isAligned ? fields.map(({ from, to }) => line.slice(from, to).trim()) : undefined;
}

function withoutBlanks(cells: readonly string[], fields: readonly Field[]): string[] {
  const kept = cells.map((cell, k) => {
    const { blank } = fields[k];
    return blank && cell && (cell === blank || Number(cell) === Number(blank)) ? "" : cell;
  });
  // A row of empty cells would pass for a blank line.
  return kept.some(Boolean) ? kept : kept.map(() => "nan");
}

function tabbed(cells: readonly string[]): string {
  return cells.map((cell) => cell.includes('"') ? `"${cell.replaceAll('"', '""')}"` : cell)
    .join("\t");
}

/** The rows of a LaTeX table, without their markup. Its other lines become comments. */
function latexAsTabbed(text: string): string {
  const markup = /\\(?:colhead|tablehead|mathrm|rm|text\w*|nodata|phn|phs)\b|\\\\.*|[${}]/g;
  return text.split("\n").map((line) => {
    if (!line.includes("&") || /^\s*%/.test(line)) return `# ${line}`;
    const plain = line.replace(markup, "").replace(/\\[, ]|~/g, " ").replaceAll("\\_", "_");
    return tabbed(plain.split("&").map((cell) => cell.trim()));
  }).join("\n");
}

/** An IPAC, CDS, LaTeX or ruled table as a header and rows separated by tabs; undefined for any other. */
export function fixedAsTabbed(text: string, source: string): string | undefined {
  const opening = text.slice(0, OPENING);
  if (/^[^#%\n&]*&.*\\\\ *$/m.test(opening)) return latexAsTabbed(text);
  if (!/^(\||Byte-by-byte| *[-=]+ +[-=])/im.test(opening)) return undefined;
  const top = opening.split("\n");
  const stated = cdsHeading(top, source) ?? ipacHeading(top), heading = stated ?? ruledHeading(top);
  if (!heading) return undefined;
  const { fields, length } = heading, lines = text.split("\n");
  for (let k = length; k < lines.length; k++) {
    if (!isContent(lines[k])) continue;
    // An editor may have shifted a row, which is harmless if each of its cells is one word.
    const cells = cellsAt(lines[k], fields) ?? lines[k].trim().split(/\s+/);
    if (cells.length === fields.length) lines[k] = tabbed(withoutBlanks(cells, fields));
    else if (!stated) return undefined;
    else {
      throw new AstroError(
        `Cannot read ${source}: line ${k + 1} does not keep to the columns of the heading`,
      );
    }
  }
  for (let k = 0; k < length; k++) if (isContent(lines[k])) lines[k] = `# ${lines[k]}`;
  lines[length - 1] = tabbed(fields.map(({ name, unit }) => unit ? `${name} [${unit}]` : name));
  return lines.join("\n");
}
