import type { Table } from "../../lib/table/table.ts";
import { arg } from "../runtime/argument.ts";
import { type Command, command } from "../runtime/command.ts";
import { plotCommand } from "./declare.ts";
import { SEARCH_ARGUMENTS } from "./timeseries.ts";

const STAR = "read examples/variable-star.csv";

/** The period of a variable star. */
export const commands: Command[] = [
  command({
    name: "period",
    input: "table",
    output: "table/period",
    summary: "Find the period of a variable star, with its error and a verdict",
    details: "One curve of several harmonics is fitted to all bands at once. Daily and yearly " +
      "aliases are weighed, and so is twice the period, for an eclipsing binary. There is a row " +
      "for each candidate, best first, and a member such as $found.per is the first row's.",
    examples: [
      `${STAR} | period`,
      `let found = ${STAR} | period 0.2..2; ${STAR} | fold $found.per $found.T0`,
    ],
    args: SEARCH_ARGUMENTS,
    run: async (table: Table, { args, control }) =>
      (await import("../../lib/timeseries/period/period.ts"))
        .findPeriod(table, { ...args, ...control }),
  }),
  plotCommand({
    input: "table/period",
    summary: "Draw the light curve folded on a period that was found",
    examples: [`${STAR} | period | plot`, `${STAR} | period | plot alias.svg row=2`],
    args: { row: arg.integer("Which candidate", { min: 1 }).default(1) },
    figure: async (table: Table, { args }) =>
      (await import("../../lib/timeseries/period/figure.ts")).periodFigure(table, args.row),
  }),
];
