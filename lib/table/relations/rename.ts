import { AstroError } from "../../base/errors.ts";
import { errorColumnOf, findRoles, MEASUREMENTS } from "../roles.ts";
import { type Table, withNames } from "../table.ts";

/**
 * The table with columns under new names, given as `{ old: "new" }`; an old one may be a number
 * from 1. A column keeps its place, its unit and its role, and takes the role that it is named for.
 */
export function renameColumns(table: Table, names: Readonly<Record<string, string>>): Table {
  const changes = new Map<string, string>();
  for (const [key, name] of Object.entries(names)) {
    const old = table.resolve(key);
    if (!name.trim()) throw new AstroError(`The new name of ${old} is empty`);
    if (changes.has(old)) throw new AstroError(`Column ${old} is renamed twice`);
    changes.set(old, name);
  }
  const taken = new Set<string>();
  for (const name of table.names.map((old) => changes.get(old) ?? old)) {
    if (taken.has(name)) {
      throw new AstroError(`Two columns would be named ${name}`, "Rename the other one too");
    }
    taken.add(name);
  }
  const roles = findRoles(table), aliases: Record<string, string> = { ...roles };
  // The former name of the times may be all that states their system and zero.
  if (roles.time && changes.has(roles.time)) aliases[roles.time] = roles.time;
  for (const [old, name] of changes) {
    if (name === "time" || name === "error") aliases[name] = old;
    const role = MEASUREMENTS.find((role) => role === name);
    if (!role || roles[role] === old) continue;
    // The roles that it had, and the errors of the measurement that it replaces, are not its own.
    for (const other of MEASUREMENTS) if (roles[other] === old) aliases[other] = "";
    aliases[role] = old;
    if (!taken.has("error")) aliases.error = errorColumnOf(table, old) ?? "";
  }
  const hasNoErrors = aliases.error === "" || table.meta.hasNoErrors && !taken.has("error");
  return withNames(
    table.with({}, { aliases, meta: { hasNoErrors: hasNoErrors || undefined } }),
    changes,
  );
}
