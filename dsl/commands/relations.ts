import { AstroError } from "../../lib/base/errors.ts";
import type { Table } from "../../lib/table/table.ts";
import { arg } from "../runtime/argument.ts";
import { type Command, command } from "../runtime/command.ts";

const library = () => import("../../lib/table/relations/mod.ts");

const STAR = "read examples/variable-star.csv";
const CATALOGUE = "gcvs examples/simulated-gcvs.dat";

/** The commands that combine tables, or the rows of one. */
export const commands: Command[] = [
  command({
    name: "join",
    input: "table",
    output: "table",
    summary: "Add the columns of another table, matching rows by key or by position on the sky",
    details: "With radius, rows are matched by position, and separation is added in arcsec. " +
      "how=inner keeps the rows that have a match, left every row, outer those of the second " +
      "table too, and anti only the rows that have none.",
    examples: [
      `let means = ${STAR} | group band level=mean(mag); ${STAR} | join $means on=band`,
      `let known = ${CATALOGUE}; $known | head 3 | select ra dec | join $known radius=2arcsec`,
    ],
    args: {
      other: arg.source<Table>("The second table", "table").positional().required(),
      on: arg.columns("Columns that must be equal (default: the one name that both have)")
        .aliases("by", "key", "keys").positional(),
      otherOn: arg.columns("The second table's, if they are named otherwise"),
      radius: arg.number("Greatest separation of a match", { unit: "arcsec", min: 0 })
        .aliases("within"),
      how: arg.choice("Which rows to keep", ["inner", "left", "outer", "anti"]).default("inner"),
      match: arg.choice("Which matches within the radius (default nearest)", ["nearest", "all"]),
      suffix: arg.text("Ends a name of the second table that the first has too").default("_2"),
      raColumn: arg.column("Column of right ascensions, if its name is unusual"),
      decColumn: arg.column("Column of declinations, if its name is unusual"),
      otherRaColumn: arg.column("The second table's right ascensions"),
      otherDecColumn: arg.column("The second table's declinations"),
    },
    check({ on, otherOn, radius, match, raColumn, decColumn, otherRaColumn, otherDecColumn }) {
      if (radius !== undefined && (on ?? otherOn)) {
        throw new AstroError("Join on keys or within a radius, not both");
      }
      if (
        radius === undefined && (match ?? raColumn ?? decColumn ?? otherRaColumn ?? otherDecColumn)
      ) {
        throw new AstroError("A join by position needs a radius", "For example: radius=2arcsec");
      }
    },
    async run(table: Table, { args, control }) {
      const other = typeof args.other === "string"
        ? await (await import("../../lib/table/read.ts")).readTable(args.other)
        : args.other;
      const { radius } = args;
      if (radius === undefined) return (await library()).joinTables(table, other, args);
      const { joinOnSky } = await import("../../lib/catalogue/crossmatch.ts");
      return joinOnSky(table, other, { ...args, ...control, radius });
    },
  }),
  command({
    name: "group",
    input: "table",
    output: "table",
    summary:
      "A row for each value of some columns, with count and summaries written NAME = EXPRESSION",
    details: "mean, median, sum, std, min, max, first, last and count each take the finite " +
      "numbers of one group. Groups come in the order of their first rows.",
    examples: [
      `${STAR} | group band`,
      `${STAR} | group band level = median(mag) range = max(mag) - min(mag)`,
    ],
    args: { by: arg.columns("Names, or numbers from 1").rest().required() },
    others: arg.expression("A summary of each group, as the column of that name"),
    run: async (table: Table, { args, others, scope }) =>
      (await import("../../lib/table/relations/group.ts")).aggregate(table, args.by, others, scope),
  }),
  command({
    name: "unique",
    input: "table",
    output: "same",
    summary: "Keep the first of each set of equal rows",
    examples: [`${STAR} | unique`, `${STAR} | sort mag | unique band`],
    args: { columns: arg.columns("The columns that are compared (default: all)").rest() },
    run: async (table: Table, { args }) => (await library()).uniqueRows(table, args.columns),
  }),
  command({
    name: "rename",
    input: "table",
    output: "same",
    summary: "Rename columns, each written OLD=NEW",
    details:
      "A column keeps its unit and its role. Where the old name has odd characters or is a " +
      "number, write OLD NEW.",
    examples: [`${STAR} | rename mag=m band=filter`, `${STAR} | rename 1 HJD`],
    args: { pairs: arg.columns("Old and new names in turn").rest() },
    others: arg.text("The new name").completes("column"),
    async run(table: Table, { args: { pairs = [] }, others }) {
      if (pairs.length % 2 === 1 || pairs.length + others.size === 0) {
        throw new AstroError(
          "rename needs a new name for each column",
          "Write OLD=NEW, or OLD NEW",
        );
      }
      const names = Object.fromEntries(others);
      for (let k = 0; k < pairs.length; k += 2) names[pairs[k]] = pairs[k + 1];
      return (await library()).renameColumns(table, names);
    },
  }),
];
