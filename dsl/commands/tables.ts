import type { Table } from "../../lib/table/table.ts";
import { arg } from "../runtime/argument.ts";
import { type Command, command } from "../runtime/command.ts";
import { QUALITY, saveCommand } from "./declare.ts";
import { TABLE_FORMATS } from "../../lib/table/formats.ts";

const operations = () => import("../../lib/table/operations.ts");

const MARKS = { space: " ", tab: "\t", comma: ",", semicolon: ";", bar: "|", point: "." } as const;

const NIGHT = "read examples/night.csv";

/** The commands that serve any table. */
export const commands: Command[] = [
  command({
    name: "read",
    output: "table",
    summary: "Read a table from a text, ECSV, JSON, VOTable or FITS file",
    details:
      "The separator, header, encoding and decimal mark are found from the file. The usual " +
      "time, flux, magnitude, rv and error columns answer to those names too, and a column that " +
      "you choose takes the name. With no header, the columns are time, flux and error.",
    examples: [NIGHT, `${NIGHT} time=1 flux=rel_flux error=3`],
    args: {
      file: arg.path("The file, gzipped or not").positional().required(),
      time: arg.column("Column of times"),
      flux: arg.column("Column of fluxes"),
      magnitude: arg.column("Column of magnitudes").aliases("mag"),
      rv: arg.column("Column of radial velocities"),
      error: arg.column("Column of standard errors"),
      hdu: arg.text("Extension of a FITS file, by number from 0 or by name"),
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
    run: async (_: undefined, { args }) =>
      (await import("../../lib/table/read.ts")).readTable(args.file, {
        ...args,
        delimiter: args.delimiter && MARKS[args.delimiter],
        decimal: args.decimal && MARKS[args.decimal],
      }),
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
