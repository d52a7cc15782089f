import type { JsonObject } from "../base/value.ts";
import { type Clock, clockOfLabel, type Sight } from "../time/clock.ts";
import type { Table } from "./table.ts";

/** The star and site that `bjd` was given, or the star in a mission's header. */
export function tableSight({ meta }: Table): Sight | undefined {
  const { exposure } = meta;
  if (meta.sight) {
    return { ...meta.sight as unknown as Sight, ...typeof exposure === "number" && { exposure } };
  }
  const header = { ...meta.primaryHeader as JsonObject, ...meta.header as JsonObject };
  const { RA_OBJ: ra, DEC_OBJ: dec } = header;
  return typeof ra === "number" && typeof dec === "number" ? { ra, dec } : undefined;
}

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
  const sight = tableSight(table);
  return { ...clock, ...isStated && { system: timeSystem }, ...sight && { sight } };
}
