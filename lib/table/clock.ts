import { type Clock, clockOfLabel } from "../time/clock.ts";
import type { Table } from "./table.ts";

/**
 * The time system and zero of a table's times, or of another column. They come from the column's
 * present and former names and its unit, and from the `timeSystem` that a file's header stated.
 */
export function tableClock(table: Table, column: string | number = "time"): Clock {
  const name = table.resolve(column), { aliases, meta: { timeSystem } } = table;
  const former = Object.keys(aliases).filter((alias) => aliases[alias] === name);
  const label = [name, ...former, table.unit(name)].join(" ");
  const clock = clockOfLabel(label, table.numbers(name).find(Number.isFinite) ?? NaN);
  const isStated = typeof timeSystem === "string" && name === table.find("time") &&
    timeSystem.startsWith(clock.system ?? "");
  return isStated ? { ...clock, system: timeSystem } : clock;
}
