// Tables as CSV, ECSV and JSON. Numbers are written with every digit, so they read back equal.
import { AstroError } from "../base/errors.ts";
import { type Content, extensionOf, writeAtomically, type WriteOptions } from "../io/files.ts";
import { findRoles } from "./roles.ts";
import { type Column, Table, type TableOptions } from "./table.ts";

/** The version of our JSON tables, and of the `astropipe` entry in an ECSV header. */
const VERSION = 1;
const ROWS_A_PIECE = 4096;

/** A leading apostrophe keeps a spreadsheet from running a cell, and a row from passing for a comment. Our reader undoes it. */
function guarded(text: string): string {
  return /^'*[-+=@#\t\r]/.test(text) ? `'${text}` : text;
}

/** A cell of text, in quotes if it holds a separator or could pass for a comment or a number. */
export function quoted(text: string, separator = ",", isAlone = false): string {
  // With no separator in the file, a space or a comma would pass for one.
  if (isAlone && /[ ,]/.test(text)) return `"${text.replaceAll('"', '""')}"`;
  const isPlain = !/["\n\r;|\t]|^[\s#%!\\/]|\s$/.test(text) && !text.includes(separator) &&
    !(separator === " " && text.includes(",")) &&
    (text === "" ? separator !== " " : Number.isNaN(Number(text)));
  return isPlain ? text : `"${text.replaceAll('"', '""')}"`;
}

function cellText(
  cell: number | string,
  separator: string,
  missing: string,
  guard: boolean,
  isAlone = false,
): string {
  if (typeof cell === "string") return quoted(guard ? guarded(cell) : cell, separator, isAlone);
  // So many digits with no exponent would pass for an identifier.
  if (Number.isFinite(cell)) return Math.abs(cell) < 2 ** 53 ? String(cell) : cell.toExponential();
  return Number.isNaN(cell) ? missing : cell > 0 ? "inf" : "-inf";
}

/** One line of a CSV file, for a table that is never whole in memory. */
export function csvLine(cells: readonly (number | string)[]): string {
  return `${cells.map((cell) => cellText(cell, ",", "", true)).join(",")}\n`;
}

function* rowsOf(
  table: Table,
  separator: string,
  missing: string,
  guard: boolean,
): Generator<string> {
  const columns = table.entries().map(([, cells]) => cells);
  const blankRow = columns.map((cells) => cells instanceof Float64Array ? "nan" : '""').join(
    separator,
  );
  for (let start = 0; start < table.length; start += ROWS_A_PIECE) {
    let piece = "";
    for (let row = start; row < Math.min(table.length, start + ROWS_A_PIECE); row++) {
      const line = columns.map((cells) =>
        cellText(cells[row], separator, missing, guard, columns.length === 1)
      ).join(
        separator,
      );
      // A row of empty cells would pass for a blank one.
      piece += `${/^[,\t]*$/.test(line) ? blankRow : line}\n`;
    }
    yield piece;
  }
}

/** Units other than those in which a model takes a bare time, flux, magnitude or velocity. */
const TELLING_UNIT =
  /^(s|sec(ond)?s?|min(ute)?s?|h|hrs?|hours?|yr|[kc]m[ ./]*s(ec)?\W*1?|m?mag|ppm|ppt|%)$/i;

/** A column's name, with its unit if a light curve or velocities would be misread without that. */
function headings(table: Table): string[] {
  const { time, ...measured } = findRoles(table), others = Object.values(measured);
  const isMagnitude = (name: string): boolean =>
    measured.magnitude !== undefined && table.unit(name) === "mag" &&
    (name === measured.magnitude ? /mag/i.test(name) : name === measured.error);
  return table.names.map((name) =>
    time && others.length > 0 && [time, ...others].includes(name) &&
      TELLING_UNIT.test(table.unit(name)) && !isMagnitude(name)
      ? `${name}[${table.unit(name).replace(/ ?\/ ?/, "/").replace(" ", ".")}]`
      : name
  );
}

function* delimited(
  table: Table,
  separator: string,
  missing: string,
  lead = "",
): Generator<string> {
  const header = headings(table).map((name) =>
    quoted(guarded(name), separator, table.names.length === 1)
  ).join(separator);
  // Quotes mean nothing in a comment, and without numbers the first row would pass for the header.
  const opensWithNumber = table.entries().some(([, cells]) => Number.isFinite(cells[0]));
  yield `${header.includes('"') || !opensWithNumber ? "" : lead}${header}\n`;
  yield* rowsOf(table, separator, missing, true);
}

function* ecsv(table: Table): Generator<string> {
  const { subject, aliases, meta: { source: _, slips: __, ...meta } } = table;
  // JSON is YAML too, and needs no care about which words need quotes.
  const header = [
    "%ECSV 1.0",
    "---",
    "datatype:",
    ...table.entries().map(([name, cells]) => {
      const datatype = cells instanceof Float64Array ? "float64" : "string";
      return `- ${JSON.stringify({ name, unit: table.unit(name) || undefined, datatype })}`;
    }),
    `meta: ${JSON.stringify({ ...meta, astropipe: { version: VERSION, subject, aliases } })}`,
  ];
  yield header.map((line) => `# ${line}\n`).join("");
  yield `${table.names.map((name) => quoted(name, " ")).join(" ")}\n`;
  yield* rowsOf(table, " ", "nan", false);
}

function* json(table: Table): Generator<string> {
  const { columns: _, ...rest } = table.take([]).toJSON();
  yield `${
    JSON.stringify({ format: "astropipe", version: VERSION, ...rest, names: table.names }).slice(
      0,
      -1,
    )
  },"columns":{`;
  // JSON has no infinity, but a number too large to hold is read as one.
  const write = (cell: number | string): string =>
    cell === Infinity ? "1e999" : cell === -Infinity ? "-1e999" : JSON.stringify(cell);
  for (const [k, [name, cells]] of table.entries().entries()) {
    yield `${k ? "," : ""}\n${JSON.stringify(name)}:[${
      Array.from<number | string, string>(cells, write)
    }]`;
  }
  yield "}}\n";
}

/** The encoders of a table, by extension. */
export const TABLE_FORMATS: Readonly<Record<string, (table: Table) => Content | Promise<Content>>> =
  {
    csv: (table) => delimited(table, ",", ""),
    tsv: (table) => delimited(table, "\t", ""),
    txt: (table) => delimited(table, " ", "nan", "# "),
    dat: (table) => delimited(table, " ", "nan", "# "),
    ecsv,
    json,
    fits: async (table) => (await import("./fits.ts")).tableAsFits(table),
  };

/** Writes a table, whole or not at all, in the format of the file's extension. */
export async function saveTable(
  table: Table,
  path: string,
  options: WriteOptions = {},
): Promise<void> {
  const extension = extensionOf(path);
  if (!Object.hasOwn(TABLE_FORMATS, extension)) {
    throw new AstroError(
      `Cannot tell the format of ${path}`,
      `Choose from: ${Object.keys(TABLE_FORMATS).join(", ")}`,
    );
  }
  writeAtomically(path, await TABLE_FORMATS[extension](table), options);
}

/** The table in a JSON text that `save` or `--json` wrote. */
export function parseJsonTable(text: string, source: string): Table {
  const refuse = (cause: string, hint?: string): AstroError =>
    new AstroError(`Cannot read ${source}: ${cause}`, hint);
  let saved: TableOptions & {
    kind?: string;
    version?: number;
    names?: string[];
    columns?: Record<string, unknown>;
  };
  try {
    saved = JSON.parse(text);
  } catch (error) {
    throw refuse(`it is not whole JSON (${(error as Error).message})`);
  }
  const { kind, version = VERSION, columns, names = Object.keys(columns ?? {}) } = saved;
  if (kind !== undefined && kind !== "table") {
    throw refuse(`it holds a ${kind}, not a table`, `Use restore ${source}`);
  }
  if (version > VERSION) throw refuse(`it is of format version ${version}`, "Upgrade astropipe");
  if (!columns) throw refuse('it has no "columns"');
  const columnOf = (name: string): Column => {
    const cells = columns[name];
    if (!Array.isArray(cells)) throw refuse(`its column ${name} is not a list`);
    const isNumeric = cells.every((cell) => cell === null || typeof cell === "number");
    return isNumeric
      ? Float64Array.from(cells, (cell) => cell ?? NaN)
      : cells.map((cell) => String(cell ?? ""));
  };
  return new Table(names.map((name) => [name, columnOf(name)] as const), {
    ...saved,
    meta: { ...saved.meta, source },
  });
}
