import type { Placeholders } from "../../lib/table/placeholders.ts";
import type { Table } from "../../lib/table/table.ts";
import { arg } from "../runtime/argument.ts";
import { type Command, command } from "../runtime/command.ts";
import { toNumbers } from "../runtime/datum.ts";
import { QUALITY, saveCommand } from "./declare.ts";
import { TABLE_FORMATS } from "../../lib/table/formats.ts";

const operations = () => import("../../lib/table/operations.ts");

const MARKS = { space: " ", tab: "\t", comma: ",", semicolon: ";", bar: "|", point: "." } as const;

const FILE = arg.path("A file").required();
const FILES = arg.custom<string | string[]>(
  {
    expects: "files",
    summary: "A file, gzipped or not, a pattern, a folder, or a list of them",
    completes: "file",
  },
  (datum) =>
    datum.type === "list" ? Promise.all(datum.items.map(FILE.convert)) : FILE.convert(datum),
)
  .positional().required();

const SOURCE = arg.source<Table>("A table or a file", "table").required();
const SOURCES = arg.custom<(string | Table)[]>({
  expects: "files or tables",
  summary: "The tables, or files as read takes them",
  completes: "file",
}, (datum) => {
  const items = datum.type === "list" ? datum.items : [datum];
  return Promise.all(
    items.flatMap((item) => item.type === "list" ? item.items : item).map(SOURCE.convert),
  );
}).rest().required();

const MISSING = arg.custom<Placeholders>({
  expects: "numbers or none",
  summary:
    "The numbers that stand for a missing value (default: -999 and the like, far from the rest)",
}, async (datum) => datum.raw === "none" ? "none" : Array.from(await toNumbers(datum)));

const NIGHT = "read examples/night.csv";

/** The commands that serve any table. */
export const commands: Command[] = [
  command({
    name: "read",
    output: "table",
    summary: "Read a table from text, ECSV, JSON, VOTable, FITS, HDF5, Parquet or Excel files",
    details:
      "The separator, header, encoding and decimal mark are found from the file. The usual " +
      "time, flux, magnitude, rv and error columns answer to those names too, and a column that " +
      "you choose takes the name. With no header, the columns are time, flux and error. Several " +
      "files are stacked, with a column file.",
    examples: [
      NIGHT,
      `${NIGHT} time=1 flux=rel_flux error=3`,
      'read "examples/night*.csv" | count',
    ],
    args: {
      file: FILES,
      time: arg.column("Column of times"),
      flux: arg.column("Column of fluxes"),
      magnitude: arg.column("Column of magnitudes").aliases("mag"),
      rv: arg.column("Column of radial velocities"),
      error: arg.column("Column of standard errors"),
      hdu: arg.text("Extension of a FITS file, by number from 0 or by name"),
      sheet: arg.text("Sheet of a workbook, by name or by number from 1"),
      group: arg.text("Group or dataset of an HDF5 file"),
      channels: arg.boolean(
        "Of a JWST time series, a row for each wavelength in place of the white light",
      ),
      missing: MISSING,
      header: arg.boolean(
        "Whether the first line names the columns (default: found from the file)",
      ),
      delimiter: arg.choice("What separates the cells (default: found from the file)", [
        "space",
        "tab",
        "comma",
        "semicolon",
        "bar",
      ]),
      decimal: arg.choice("The decimal mark (default: found from the file)", ["point", "comma"]),
      skip: arg.integer("Lines to pass over at the top", { min: 0 }),
      quality: QUALITY,
      keepFlagged: arg.boolean("The same as quality=none")
        .default(false),
    },
    run: async (_: undefined, { args, control }) =>
      (await import("../../lib/table/read.ts")).readTables(args.file, {
        ...args,
        ...control,
        delimiter: args.delimiter && MARKS[args.delimiter],
        decimal: args.decimal && MARKS[args.decimal],
      }),
  }),
  command({
    name: "stack",
    input: ["none", "table"],
    output: "table",
    summary: "Put tables one under another",
    details: "Columns are matched by role and then by name. Units are converted, and times are " +
      "counted from the first table's zero.",
    examples: [
      `let early = ${NIGHT} | head 5; $early | stack examples/night.csv label=part | count`,
    ],
    args: {
      tables: SOURCES,
      label: arg.text("Name of a new column that tells the tables apart"),
    },
    async run(first: Table | undefined, { args }) {
      const { readTables } = await import("../../lib/table/read.ts");
      const tables = first ? [first] : [];
      for (const each of args.tables) {
        tables.push(typeof each === "string" ? await readTables(each) : each);
      }
      return (await import("../../lib/table/stack.ts")).stackTables(tables, args);
    },
  }),
  command({
    name: "where",
    input: "table",
    output: "same",
    summary: "Keep the rows that meet a condition",
    examples: [`${NIGHT} | where airmass < 1.5 and error < 0.01`],
    args: { condition: arg.expression("An expression over the columns").positional().required() },
    async run(table: Table, { args, scope }) {
      const { evaluateOver, rowsWhere } = await operations();
      return rowsWhere(table, evaluateOver(table, args.condition, scope));
    },
  }),
  command({
    name: "select",
    input: "table",
    output: "same",
    summary: "Keep the given columns, in that order",
    examples: [`${NIGHT} | select time flux airmass`],
    args: { columns: arg.columns("Names, or numbers from 1").rest().required() },
    run: async (table: Table, { args }) => (await operations()).selectColumns(table, args.columns),
  }),
  command({
    name: "derive",
    input: "table",
    output: "same",
    summary: "Add or replace columns, each written NAME = EXPRESSION",
    examples: [`${NIGHT} | derive hours = 24 * (time - min(time)) unit=h`],
    args: { unit: arg.text("Unit of the new columns") },
    others: arg.expression("The value of the column of that name"),
    async run(table: Table, { args, others, scope, host }) {
      const { evaluateOver, withColumn } = await operations();
      if (others.size === 0) host.warn("derive has no NAME = EXPRESSION, so it changes nothing");
      for (const [name, expression] of others) {
        table = withColumn(table, name, evaluateOver(table, expression, scope), args.unit);
      }
      return table;
    },
  }),
  command({
    name: "sort",
    input: "table",
    output: "same",
    summary: "Order the rows by columns, with missing values last",
    examples: [`${NIGHT} | sort airmass descending=true`],
    args: {
      columns: arg.columns("Names, or numbers from 1").rest().default(["1"]),
      descending: arg.boolean("Whether the greatest comes first").aliases("reverse").default(false),
    },
    run: async (table: Table, { args }) =>
      (await operations()).sortRows(table, args.columns, args.descending),
  }),
  command({
    name: "head",
    input: "table",
    output: "same",
    summary: "Keep the first rows",
    examples: [`${NIGHT} | head 5`],
    args: {
      count: arg.integer("How many", { min: 0 }).positional().aliases("n", "rows").default(10),
    },
    run: async (table: Table, { args }) => (await operations()).firstRows(table, args.count),
  }),
  command({
    name: "count",
    input: "table",
    output: "number",
    summary: "Count the rows",
    examples: [`${NIGHT} | count`],
    run: (table: Table) => table.length,
  }),
  command({
    name: "stats",
    input: "table",
    output: "table",
    summary: "Summarise columns: count, mean, standard deviation, least, median and greatest",
    examples: [`${NIGHT} | stats`, `${NIGHT} | stats flux`],
    args: { columns: arg.columns("Columns (default: all that hold numbers)").rest() },
    run: async (table: Table, { args }) =>
      (await operations()).columnStatistics(table, args.columns),
  }),
  saveCommand({
    input: "table",
    summary: "Write a table with every digit; ECSV, JSON and FITS keep its units too",
    examples: [`${NIGHT} | save night.ecsv`],
    formats: Object.fromEntries(
      Object.entries(TABLE_FORMATS).map((
        [extension, encode],
      ) => [extension, (table: Table) => encode(table)]),
    ),
  }),
];
