import type { Table } from "../../../lib/table/table.ts";
import type { Command } from "../../runtime/command.ts";
import { commands as plotCommands } from "../plot.ts";

/** A subject's `plot`: its chart, unless columns are asked for or those that it needs are gone. */
export function chartOrColumns(chart: Command, canChart: (table: Table) => boolean): Command {
  const [general] = plotCommands;
  const own = Object.keys(general.args!).filter((name) => !(name in chart.args!));
  return {
    ...chart,
    args: general.args,
    run(input, call) {
      const isChart = canChart(input) && own.every((name) => call.args[name] === undefined);
      return (isChart ? chart : general).run(input, call);
    },
  };
}
