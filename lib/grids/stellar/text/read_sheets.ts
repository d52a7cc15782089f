// Reads files of isochrones or tracks. The publishers' text is streamed, and only the columns that
// a run needs are parsed. Any other table goes through the usual readers.
import { AstroError } from "../../../base/errors.ts";
import { baseName, fileError } from "../../../io/files.ts";
import { isMissing, parseNumber, parseNumberAt } from "../../../io/text/numbers.ts";
import { loadTable } from "../../../table/read.ts";
import type { Table } from "../../../table/table.ts";
import { findColumn, type Role, rolesOf } from "./column_names.ts";

/** The rows under one header. */
export interface Sheet {
  readonly source: string;
  /** Every column's name, as the file has it. */
  readonly names: readonly string[];
  /** Values that the header or the file's name gives for all rows. */
  readonly facts: ReadonlyMap<Role, number>;
  readonly columns: ReadonlyMap<Role, Float64Array>;
  /** Other columns that were asked for, under the names asked for. */
  readonly extras: ReadonlyMap<string, Float64Array>;
}

/** Header lines that are read before a file is taken for some other kind of table. */
const LONGEST_HEADER = 500;
/** The [α/Fe] of BaSTI's α-enhanced models, which their headers do not give as a number. */
const BASTI_ALPHA = 0.4;
const ASSIGNMENT =
  /([A-Za-z[][\w[\]/()]*(?: \(\w+\))?)\s*=\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)/gi;

/** The words of a header line. Dartmouth's names hold spaces: `Log T`, `Age (yrs)`. */
function wordsOf(line: string): string[] {
  return line.replace(/^[\s#!%]+/, "").replace(/\b(log) (?=\w\b)/gi, "$1").replace(/\b \(/g, "(")
    .trim().split(/\s+/);
}

function addFacts(facts: Map<Role, number>, names: string[], cells: string[]): void {
  for (const [role, { at, convert }] of rolesOf(names)) {
    const value = parseNumber(cells[at]);
    // What holds for a whole track is its initial value.
    const initial = role === "FeH" ? "FeHini" : role === "massfin" ? "massini" : role;
    if (Number.isFinite(value)) facts.set(initial, convert(value!));
  }
}

/** Takes `name = value` pairs, and lines of values under lines of names. */
function readFacts(facts: Map<Role, number>, header: readonly string[]): void {
  header.forEach((line, k) => {
    const pairs = [...line.replace(/AGE(?==.*EEPS=)/, "Age(Gyr)").matchAll(ASSIGNMENT)];
    addFacts(facts, pairs.map((pair) => pair[1]), pairs.map((pair) => pair[2]));
    const names = wordsOf(line), cells = wordsOf(header[k + 1] ?? "");
    if (names.length > 1 && names.length === cells.length) addFacts(facts, names, cells);
    if (/alpha.enhanced models/i.test(line)) facts.set("alphaFe", BASTI_ALPHA);
  });
}

/** The tracks of PARSEC and Dartmouth have their mass and composition in their names. */
function factsInName(path: string): Map<Role, number> {
  const name = baseName(path), facts = new Map<Role, number>();
  const parsec = /Z(0?\.\d+)Y.*_M(\d*\.\d+)/.exec(name);
  if (parsec) facts.set("Zini", Number(parsec[1])).set("massini", Number(parsec[2]));
  const dartmouth = /^m(\d{3})feh([pm]\d\d)afe([pm]\d)/.exec(name);
  if (dartmouth) {
    const tenths = (code: string): number => (code[0] === "m" ? -1 : 1) * +code.slice(1) / 10;
    facts.set("massini", Number(dartmouth[1]) / 100).set("alphaFe", tenths(dartmouth[3]));
    facts.set("FeHini", dartmouth[2] === "p02" ? 0.15 : tenths(dartmouth[2]));
  }
  if (/p04o\dd\de\d/i.test(name)) facts.set("alphaFe", BASTI_ALPHA);
  return facts;
}

function sheetOf(
  about: Pick<Sheet, "source" | "names" | "facts">,
  wanted: readonly string[],
  column: (at: number) => Float64Array,
): Sheet {
  const columns = new Map<Role, Float64Array>(), extras = new Map<string, Float64Array>();
  for (const [role, { at, convert }] of rolesOf(about.names)) {
    columns.set(role, column(at).map(convert));
  }
  for (const name of wanted) {
    const at = findColumn(about.names, name);
    if (at >= 0) extras.set(name, column(at));
  }
  return { ...about, columns, extras };
}

/** A table as a sheet. The unit of a column called `age` is taken from the table. */
export function tableSheet(table: Table, source: string, wanted: readonly string[]): Sheet {
  // A column of numbers with a slip in it is kept, so that reading it names the slip.
  const numeric = table.names.filter((name) => {
    const cells = table.column(name);
    return cells instanceof Float64Array ||
      cells.filter((cell) => parseNumber(cell) !== undefined).length > cells.length / 2;
  });
  const names = numeric.map((name) =>
    /^age$/i.test(name) && /^[MG]?yr$/i.test(table.unit(name)) ? `age_${table.unit(name)}` : name
  );
  const facts = factsInName(source);
  return sheetOf({ source, names, facts }, wanted, (at) => table.numbers(numeric[at]));
}

/** A file's lines, a batch at a time. */
async function* linesOf(path: string): AsyncGenerator<string[]> {
  let rest = "";
  try {
    const { readable } = await Deno.open(path);
    const bytes = /\.gz$/i.test(path)
      ? readable.pipeThrough(new DecompressionStream("gzip"))
      : readable;
    const decoder = new TextDecoder();
    for await (const chunk of bytes) {
      const lines = (rest + decoder.decode(chunk, { stream: true })).split(/\r\n?|\n/);
      rest = lines.pop()!;
      yield lines;
    }
  } catch (error) {
    throw fileError("read", path, error);
  }
  yield [rest];
}

/** Adds a row's cells to the columns that are kept. Returns what is wrong with it, if anything. */
function readRow(line: string, kept: readonly (number[] | undefined)[]): string | undefined {
  let count = 0;
  for (let k = 0; k < line.length; k++) {
    if (line.charCodeAt(k) <= 32) continue;
    const start = k;
    while (k < line.length && line.charCodeAt(k) > 32) k++;
    const column = kept[count++];
    if (!column) continue;
    const value = parseNumberAt(line, start, k, ".");
    if (value === undefined && !isMissing(line.slice(start, k))) {
      return `"${line.slice(start, k).slice(0, 30)}" is not a number`;
    }
    column.push(value ?? NaN);
  }
  if (count !== kept.length) return `it has ${count} values, but the header names ${kept.length}`;
}

/** The last header line that names a row's columns, a temperature among them. */
function namesOf(header: readonly string[], row: string): string[] | undefined {
  const width = row.trim().split(/\s+/).length;
  return header.map(wordsOf).findLast((words) =>
    words.length === width && rolesOf(words).has("Teff")
  );
}

/** The sheets of a file of numbers between spaces; undefined if it is laid out in another way. */
async function streamSheets(
  source: string,
  wanted: readonly string[],
): Promise<Sheet[] | undefined> {
  const sheets: Sheet[] = [], facts = factsInName(source);
  let header: string[] = [], names: string[] = [], kept: (number[] | undefined)[] = [];
  const close = (): void => {
    if (kept.length === 0) return;
    const about = { source, names, facts: new Map(facts) };
    sheets.push(sheetOf(about, wanted, (at) => Float64Array.from(kept[at]!)));
  };
  let number = 0;
  for await (const lines of linesOf(source)) {
    for (const line of lines) {
      number++;
      if (!/^\s*[-+]?\.?\d/.test(line)) {
        if (line.trim()) header.push(line);
        const isForeign = header.length > LONGEST_HEADER || /^(# *%ECSV|SIMPLE *=)/.test(line);
        if (isForeign && names.length === 0) return undefined;
        continue;
      }
      if (header.length > 0 || names.length === 0) {
        close();
        const isFirst = names.length === 0;
        // A new list for each sheet would keep alive the whole piece of text that it was cut from.
        const named = namesOf(header, line);
        if (named && `${named}` !== `${names}`) names = named;
        if (isFirst && (names.length === 0 || /[,;|]/.test(line))) return undefined;
        readFacts(facts, header);
        const used = [...rolesOf(names).values()].map(({ at }) => at)
          .concat(wanted.map((name) => findColumn(names, name)));
        kept = names.map((_, at) => used.includes(at) ? [] : undefined);
        header = [];
      }
      const fault = readRow(line, kept);
      if (fault) throw new AstroError(`${source}, line ${number}: ${fault}`);
    }
  }
  close();
  return sheets.length > 0 ? sheets : undefined;
}

/** The sheets of a file, with the columns that have a role and those that are `wanted`. */
export async function readSheets(path: string, wanted: readonly string[]): Promise<Sheet[]> {
  return await streamSheets(path, wanted) ?? [tableSheet(await loadTable(path), path, wanted)];
}
