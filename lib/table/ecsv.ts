// Reads Astropy's Enhanced Character Separated Values (APE 6): a YAML header in comments, then rows.
import { AstroError, describeError } from "../base/errors.ts";
import { checkLimit, LIMITS } from "../base/limits.ts";
import type { JsonObject } from "../base/value.ts";
import { parseYaml } from "../deps/yaml.ts";
import { splitLine } from "../io/text/cells.ts";
import { parseNumber } from "../io/text/numbers.ts";
import { parseRows } from "../io/text/table.ts";
import { Table } from "./table.ts";

interface Header {
  readonly delimiter?: string;
  readonly datatype?: readonly {
    name: unknown;
    unit?: unknown;
    datatype?: string;
    subtype?: string;
  }[];
  readonly meta?: JsonObject;
}

/** The header in some YAML. The Gaia archive puts the `|` that opens a block on a line of its own. */
async function parseHeader(yaml: string): Promise<Header | null> {
  return await parseYaml(yaml.replace(/: *\n *([|>][-+]?) *$/gm, ": $1").replace(/^ +$/gm, "")) as
    | Header
    | null;
}

/** The units in the header that Astropy adds to Parquet and HDF5 files; none if it cannot be read. */
export async function declaredUnits(yaml: string): Promise<Record<string, string>> {
  const declared = yaml && (await parseHeader(yaml).catch(() => null))?.datatype;
  const columns = Array.isArray(declared) ? declared : [];
  return Object.fromEntries(columns.map((column) => [column?.name, String(column?.unit ?? "")]));
}

/** The table in an ECSV text. */
export async function parseEcsv(text: string, source: string): Promise<Table> {
  const { 0: nameLine = "", index = text.length } = /^[ \t]*[^#\s].*/m.exec(text) ?? {};
  const comments = text.slice(0, index), top = text.slice(0, index + nameLine.length + 1);
  const yaml = comments.split("\n").filter((line) => /^\s*#(?!#| *%ECSV)/.test(line));
  let header: Header | null;
  try {
    header = await parseHeader(yaml.map((line) => line.replace(/^\s*# ?/, "")).join("\n"));
  } catch (error) {
    throw new AstroError(
      `Cannot read the ECSV header of ${source}: ${describeError(error).split("\n")[0]}`,
    );
  }
  const declared = header?.datatype;
  if (!Array.isArray(declared) || declared.some((column) => column?.name === undefined)) {
    throw new AstroError(`Cannot read ${source}: its ECSV header lists no columns`);
  }
  checkLimit(declared.length, LIMITS.columns, `columns in ${source}`);
  const names = declared.map(({ name }) => String(name)), number = top.split("\n").length;
  const delimiter = header?.delimiter === "," ? "," : " ";
  if (splitLine(nameLine, delimiter).length !== names.length) {
    throw new AstroError(
      `Cannot read ${source}: line ${
        number - 1
      } does not name the ${names.length} columns of the header`,
    );
  }
  const { columns, slips, warnings } = parseRows(text, source, {
    delimiter,
    decimal: ".",
    isVerbatim: true,
    numeric: declared.map(({ datatype, subtype }) =>
      /^(u?int|float)/.test(datatype ?? "") && !subtype
    ),
    sample: [],
    preamble: [],
    firstRow: { text: "", number, position: top.length, isComment: false },
  });
  for (const [k, slip] of slips) {
    throw new AstroError(`Cannot read ${source}: ${slip} in the number column ${names[k]}`);
  }
  const { astropipe, ...meta } = header?.meta ?? {};
  const { subject, aliases } = (astropipe ?? {}) as Pick<Table, "subject" | "aliases">;
  const truths = (cells: readonly string[]): Float64Array =>
    Float64Array.from(cells, (cell) => cell ? Number(/^(true|1)$/i.test(cell)) : NaN);
  const typed = (cells: Float64Array | string[], type = ""): Float64Array | string[] => {
    if (cells instanceof Float64Array) return cells;
    if (type === "bool") return truths(cells);
    // A large float that is written in full is no identifier.
    return /^float/.test(type)
      ? Float64Array.from(cells, (cell) => parseNumber(cell) ?? NaN)
      : cells;
  };
  return new Table(
    names.map((name, k) =>
      [name, typed(columns[k], declared[k].subtype ? "" : declared[k].datatype)] as const
    ),
    {
      units: Object.fromEntries(names.map((name, k) => [name, String(declared[k].unit ?? "")])),
      meta: { ...meta, source },
      subject,
      aliases,
      warnings,
    },
  );
}
