// Puts tables one under another, matching their columns by role and bringing their times to one zero.
import { AstroError } from "../base/errors.ts";
import { someOf } from "../base/format.ts";
import { checkLimit, LIMITS } from "../base/limits.ts";
import { type JsonObject, mergeMessages } from "../base/value.ts";
import { concatenate } from "../numeric/arrays.ts";
import { convertCommonUnit } from "../numeric/units.ts";
import { areAlike, CENTURY, type Clock, shiftBetween } from "../time/clock.ts";
import { tableClock } from "./clock.ts";
import { findRoles, MEASUREMENTS } from "./roles.ts";
import { type Column, Table, withNames } from "./table.ts";

/** Options of `stackTables`. */
export interface StackOptions {
  /** The name of a new column that tells the tables apart, by their files or numbers (default: none). */
  readonly label?: string;
}

/** A table, and what messages call it. */
interface Part {
  readonly table: Table;
  readonly name: string;
  /** The clock of its times, as their own name told it. */
  readonly clock: Clock;
}

/** The notes of later tables are left out, since they mostly repeat those of the first. */
const NOTED_TABLES = 3;

/** A table's columns by what they hold. An error is known by its measurement, as `flux error`. */
function meaningsOf(table: Table, usual?: string): Map<string, string> {
  const { error, ...roles } = findRoles(table);
  // A column without a name is whatever the other tables measure.
  const meaning = (role: string): string =>
    role === "flux" && table.meta.isFluxGuessed ? usual ?? role : role;
  const meanings = new Map(Object.entries(roles).map(([role, name]) => [meaning(role), name]));
  const measured = MEASUREMENTS.find((role) => meanings.has(role));
  if (error && measured) meanings.set(`${measured} error`, error);
  return roles.time ? meanings : new Map();
}

/** The tables, each with the names that the first to have a column of that role, or that spelling, gave it. */
function withCommonNames(parts: readonly Part[]): Part[] {
  const stated = parts.filter(({ table }) => !table.meta.isFluxGuessed);
  const usual = MEASUREMENTS.find((role) => stated.some(({ table }) => findRoles(table)[role]));
  const byMeaning = new Map<string, string>(), byLetters = new Map<string, string>();
  for (const { table } of [...stated, ...parts]) {
    for (const [meaning, name] of meaningsOf(table, usual)) {
      const isTaken = [...byMeaning.values()].includes(name);
      if (!byMeaning.has(meaning)) {
        byMeaning.set(meaning, isTaken ? meaning.replace(" ", "_") : name);
      }
    }
  }
  return parts.map(({ table, name, clock }) => {
    const names = new Map(
      [...meaningsOf(table, usual)].map(([role, own]) => [own, byMeaning.get(role)!]),
    );
    const taken = new Set(names.values());
    for (const own of table.names.filter((own) => !names.has(own))) {
      // Only long names are matched in any case, since R and r are different bands.
      const namesakes = table.names.filter((other) => other.toLowerCase() === own.toLowerCase());
      const key = own.length > 4 && namesakes.length === 1 ? own.toLowerCase() : own;
      if (!byLetters.has(key)) byLetters.set(key, own);
      names.set(own, taken.has(byLetters.get(key)!) ? `${own}_original` : byLetters.get(key)!);
    }
    const former = [...names].filter(([own, common]) => own !== common && taken.has(common));
    // A former name may tell the zero of the times, and a guessed role may have proved wrong.
    const aliases = { ...Object.fromEntries(former), time: byMeaning.get("time") ?? "" };
    const isMisnamed = table.meta.isFluxGuessed && usual && usual !== "flux";
    const renamed = withNames(table, names);
    return {
      name,
      clock,
      table: renamed.with([], { aliases: { ...aliases, ...isMisnamed && { flux: "" } } }),
    };
  });
}

function clockOf(table: Table): Clock {
  const { time } = findRoles(table);
  return time && table.column(time) instanceof Float64Array ? tableClock(table, time) : {};
}

/** A table whose times count as those of the first do. Refuses times that cannot be brought to them. */
function onClockOf(first: Part, { table, name, clock: from }: Part): Table {
  const time = table.resolve("time"), to = first.clock;
  const [days, firstDays] = [table, first.table]
    .map((each) => convertCommonUnit(1, each.unit("time"), "d") ?? 1);
  const shift = shiftBetween(from, to);
  const times = table.numbers(time).map((t) => (t * days + shift) / firstDays);
  const [own, other] = [times, first.table.numbers("time")].map((t) =>
    t.find(Number.isFinite) ?? NaN
  );
  const isZeroKnown = from.zero !== undefined && to.zero !== undefined;
  if (!isZeroKnown && Math.abs(own - other) * firstDays >= CENTURY) {
    throw new AstroError(
      `The times of ${name} are near ${Math.round(own)} and those of ${first.name} near ` +
        `${Math.round(other)}, and the offset between them is not stated`,
      "Bring the times to one zero, as in: derive time = time - 2457000",
    );
  }
  const warnings = areAlike(from, to) ? [] : [
    `The times of ${name} are ${from.system} and those of ${first.name} ${to.system}, which can differ by minutes`,
  ];
  if (!isZeroKnown && (from.zero ?? to.zero) !== undefined) {
    warnings.push(
      `Only one of ${first.name} and ${name} states the zero of its times, which was taken for both`,
    );
  }
  return table.with([[time, times]], {
    units: { [time]: first.table.unit("time") },
    warnings,
    notes: shift
      ? [`Added ${shift} to the times of ${name}, to count them as ${first.name} does`]
      : [],
  });
}

/** The unit of a column. Errors that state none have that of their measurement. */
function unitOf(table: Table, name: string): string {
  if (table.unit(name)) return table.unit(name);
  const roles = findRoles(table), measured = MEASUREMENTS.map((role) => roles[role]).find(Boolean);
  return measured && name === roles.error ? table.unit(measured) : "";
}

/** One column of all the tables, in the first unit that any states. */
function stackedColumn(parts: readonly Part[], name: string, warnings: string[]): [Column, string] {
  const holders = parts.filter(({ table }) => table.names.includes(name));
  if (holders.some(({ table }) => !(table.column(name) instanceof Float64Array))) {
    const texts = parts.flatMap((part) =>
      holders.includes(part) ? part.table.texts(name) : Array<string>(part.table.length).fill("")
    );
    return [texts, ""];
  }
  const units = new Map(holders.map((part) => [part, unitOf(part.table, name)]));
  const unit = [...units.values()].find(Boolean) ?? "", strays: string[] = [];
  const cells = parts.map((part) => {
    const own = units.get(part);
    if (own === undefined) return new Float64Array(part.table.length).fill(NaN);
    const factor = own || !unit ? convertCommonUnit(1, own, unit) : undefined;
    if (factor === undefined && (own || unit !== "mag")) {
      strays.push(`${part.name} (${own || "no unit"})`);
    }
    return part.table.numbers(name).map((value) => value * (factor ?? 1));
  });
  if (strays.length > 0) {
    warnings.push(`Column ${name} is in ${unit}, but was not converted from ${someOf(strays, 3)}`);
  }
  return [concatenate(cells), unit];
}

/** What all the objects state alike. */
function sharedFacts([first, ...rest]: readonly JsonObject[]): JsonObject {
  return Object.fromEntries(
    Object.entries(first).flatMap(([key, value]) => {
      const others = rest.map((facts) => facts[key]), text = JSON.stringify(value);
      if (others.every((other) => JSON.stringify(other) === text)) return [[key, value]];
      const areHeaders = /header$/i.test(key) &&
        others.every((other) => other && typeof other === "object");
      return areHeaders && value ? [[key, sharedFacts([value, ...others] as JsonObject[])]] : [];
    }),
  );
}

/** The tables with a column for the band or the exposure that their headers state, if these differ. */
function withOwnFacts(tables: readonly Table[]): Table[] {
  const differing = ["band", "exposure"].filter((key) =>
    new Set(tables.map(({ meta }) => meta[key])).size > 1
  );
  return tables.map((table) => {
    const stated = differing.filter((key) => table.meta[key] !== undefined && !table.has(key));
    const columns = stated.map((key) => [key, Array(table.length).fill(table.meta[key])] as const);
    return table.with(columns, { units: stated.includes("exposure") ? { exposure: "d" } : {} });
  });
}

/**
 * The rows of several tables in one. Columns are matched by role and then by name, units are converted,
 * and times are counted from the first table's zero. A column that a table lacks is missing in its rows.
 */
export function stackTables(tables: readonly Table[], { label }: StackOptions = {}): Table {
  if (tables.length === 0) throw new AstroError("There is no table to stack");
  const sources = tables.map(({ meta }) => meta.source);
  const areNamed = new Set(sources.filter(Boolean)).size === tables.length;
  const named = withCommonNames(
    withOwnFacts(tables).map((table, k) => ({
      table,
      name: areNamed ? String(sources[k]) : `table ${k + 1}`,
      clock: clockOf(table),
    })),
  );
  const [first, ...later] = named.filter(({ table }) =>
    table.has("time") && table.column("time") instanceof Float64Array
  );
  const parts = named.map((part) =>
    later.includes(part) ? { ...part, table: onClockOf(first, part) } : part
  );
  const names = [...new Set(parts.flatMap(({ table }) => table.names))];
  const rows = tables.reduce((sum, { length }) => sum + length, 0);
  checkLimit(rows * names.length, LIMITS.tableCells, "cells in the stacked table");
  if (label && names.includes(label)) {
    throw new AstroError(`The tables have a column ${label} already`);
  }

  const warnings: string[] = [],
    stacked = names.map((name) => stackedColumn(parts, name, warnings));
  const columns = new Map(names.map((name, k) => [name, stacked[k][0]]));
  if (label) {
    columns.set(
      label,
      parts.flatMap(({ table, name }) => Array<string>(table.length).fill(name)),
    );
  }
  const roles = findRoles(new Table(columns, { aliases: (first ?? parts[0]).table.aliases }));
  const lackers = (name: string): string[] =>
    parts.filter(({ table }) => !table.names.includes(name)).map((part) => part.name);
  for (const name of roles.time ? Object.values(roles) : []) {
    if (lackers(name).length > 0) {
      warnings.push(`Column ${name} is missing from ${someOf(lackers(name), 3)}`);
    }
  }
  const partial = names.filter((name) => lackers(name).length > 0);
  const notes = parts.flatMap(({ table }, k) =>
    table.notes.filter((note) => k < NOTED_TABLES || !tables[k].notes.includes(note))
  );
  if (partial.length > 0) notes.push(`Only some of the tables have ${someOf(partial)}`);
  const source = areNamed ? someOf(sources as string[], 2) : undefined;
  return new Table(columns, {
    units: Object.fromEntries(names.map((name, k) => [name, stacked[k][1]])),
    aliases: (first ?? parts[0]).table.aliases,
    meta: { ...sharedFacts(tables.map(({ meta }) => meta)), ...source && { source } },
    warnings: mergeMessages(...parts.map(({ table }) => table), { warnings }).warnings,
    notes,
  });
}
