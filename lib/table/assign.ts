// Gives the columns of a freshly read table their roles, and says which were taken.
import { AstroError } from "../base/errors.ts";
import { convertCommonUnit } from "../numeric/units.ts";
import { julianDateOf } from "../time/dates.ts";
import {
  candidatesFor,
  columnsByPosition,
  errorColumnByName,
  errorColumnOf,
  findRoles,
  impliedUnit,
  MEASUREMENTS,
  type Role,
} from "./roles.ts";
import { bandNotes, magnitudeWarnings, withoutLimits } from "./photometry.ts";
import { type Table, withNames } from "./table.ts";

/** Columns chosen by name, or by number from 1. Each takes the name of its role. */
export interface RoleChoice {
  /** The times. */
  readonly time?: string | number;
  /** The fluxes. */
  readonly flux?: string | number;
  /** The magnitudes. */
  readonly magnitude?: string | number;
  /** The radial velocities. */
  readonly rv?: string | number;
  /** The standard errors, or `none` to take no column for them. */
  readonly error?: string | number;
}

type Roles = Partial<Record<Role, string>>;

const ROLES = ["time", ...MEASUREMENTS, "error"] as const;

const ONE_SIDED = /[_ ](lo|low|lower|hi|high|up|upper|plus|minus)$/i;

/** Adds Julian dates as `time` to a light curve whose only times are calendar dates. */
function withJulianDates(table: Table, key: string | number | undefined): Table {
  const roles = findRoles(table);
  if (key === undefined && (roles.time || !MEASUREMENTS.some((role) => roles[role]))) return table;
  const name = (key === undefined ? table.names : [table.resolve(key)]).find((name) => {
    const first = table.column(name)[0];
    return typeof first === "string" && julianDateOf(first) > 0;
  });
  if (name === undefined) return table;
  const texts = table.texts(name), dates = Float64Array.from(texts, julianDateOf);
  const bad = texts.find((text, k) => text !== "" && Number.isNaN(dates[k]));
  if (bad !== undefined) throw new AstroError(`Column ${name} has "${bad}" among its dates`);
  return table.with({ ...name === "time" && { date: texts }, time: dates }, {
    units: { time: "JD" },
    notes: [`Turned the dates of ${name} into Julian dates, with no barycentric correction`],
  });
}

/** Whether `error` is the word `none`, and not a column of that name. */
export function declinesErrors(table: Table, { error }: Pick<RoleChoice, "error">): boolean {
  return error === "none" && !table.has("none");
}

function chosenRoles(table: Table, choice: RoleChoice): Roles {
  const chosen: Roles = {};
  for (const role of ROLES) {
    if (choice[role] === undefined || (role === "error" && declinesErrors(table, choice))) continue;
    const name = table.resolve(choice[role]), rival = ROLES.find((other) => chosen[other] === name);
    if (rival) throw new AstroError(`Column ${name} cannot be both ${rival} and ${role}`);
    table.numbers(name);
    chosen[role] = name;
  }
  return chosen;
}

/** The roles that the user left open. A chosen measurement brings its own errors, and no rival. */
function guessedRoles(table: Table, chosen: Roles): Roles {
  const measured = MEASUREMENTS.map((role) => chosen[role]).find(Boolean);
  let guessed = findRoles(table);
  if (table.meta.isHeaderless) {
    const [time, flux, error] = columnsByPosition(table);
    guessed = flux === undefined ? {} : { time, flux, error };
    if (measured) guessed = { time, error: measured === flux ? error : undefined };
  } else if (measured) guessed = { time: guessed.time, error: errorColumnOf(table, measured) };
  const taken = Object.values(chosen);
  return Object.fromEntries(
    Object.entries(guessed).filter(([role, name]) =>
      name && !(role in chosen) && !taken.includes(name)
    ),
  );
}

/** The table with the given columns named for their roles. They still answer to their old names. */
function renamed(table: Table, roles: Roles, isLeading: boolean): Table {
  const names = new Map(Object.entries(roles).map(([role, name]) => [name, role]));
  const displaced = Object.keys(roles).filter((role) =>
    table.names.includes(role) && !names.has(role)
  );
  const aliases = Object.fromEntries([...names].filter(([name, role]) => name !== role));
  for (const name of displaced) names.set(name, `${name}_original`);
  const named = withNames(table, names);
  const leading = isLeading ? ROLES.filter((role) => roles[role]) : [];
  return named.rebuilt(
    [...new Set([...leading, ...named.names])].map((name) => [name, named.column(name)] as const),
    { aliases: { ...table.aliases, ...aliases } },
  );
}

/** A note if a column of errors was passed over, as most rows have none. */
function sparseErrorNotes(table: Table, roles: Roles): string[] {
  const measured = MEASUREMENTS.map((role) => roles[role]).find(Boolean)!;
  const name = roles.error ? undefined : errorColumnByName(table, measured);
  return name && !errorColumnOf(table, measured)
    ? [`Most rows have no ${name}, so none is taken for an error. To use it, say error=${name}`]
    : [];
}

/** A warning if the times state a unit that is neither a length of time nor a kind of date. */
function timeUnitWarnings(table: Table, name: string): string[] {
  const unit = table.unit(name);
  const isKnown = /^$|j\.?d|day|julian|^d\b|^(utc|tdb|tt)$/i.test(unit) ||
    convertCommonUnit(1, unit, "d") !== undefined;
  return isKnown ? [] : [`The unit of ${name}, "${unit}", is not known, so it was taken for days`];
}

/** The table with its roles settled. `isStandard` names and orders the columns by role. */
export function assignRoles(original: Table, choice: RoleChoice, isStandard = false): Table {
  const dated = withJulianDates(original, choice.time), table = withoutLimits(dated);
  const chosen = chosenRoles(table, dated === original ? choice : { ...choice, time: "time" });
  const guessed = guessedRoles(table, chosen), hasNoErrors = declinesErrors(table, choice);
  if (hasNoErrors) delete guessed.error;
  const roles = { ...guessed, ...chosen };
  const isSeries = roles.time !== undefined && MEASUREMENTS.some((role) => roles[role]);
  const taken = ROLES.filter((role) => roles[role]).map((role) => {
    const name = roles[role]!, place = table.names.indexOf(name) + 1;
    return `${role} from ${table.meta.isHeaderless ? `column ${place}` : name}`;
  });
  const warnings = (["time", MEASUREMENTS.find((role) => roles[role])] as const).flatMap((role) => {
    if (!isSeries || !role || !guessed[role] || guessed[role] === role || table.aliases[role]) {
      return [];
    }
    const [first, ...rivals] = candidatesFor(table, role);
    if (rivals.length === 0) return [];
    return `Took ${first} as the ${role}, but ${
      rivals.slice(0, 5).join(" or ")
    } would do as well. Choose with ${role}=`;
  });
  if (table.meta.isHeaderless && guessed.flux && roles.time) {
    warnings.push(...magnitudeWarnings(table, roles.time, guessed.flux));
  }
  if (isSeries && guessed.error && ONE_SIDED.test(guessed.error)) {
    warnings.push(`Took ${guessed.error} as the error, though it is one-sided. Choose with error=`);
  }
  if (isSeries) warnings.push(...timeUnitWarnings(table, roles.time!));
  const told = table.rebuilt(table.entries(), {
    aliases: { ...guessed, ...hasNoErrors && { error: "" } },
    meta: {
      ...hasNoErrors && { hasNoErrors },
      ...table.meta.isHeaderless && guessed.flux && { isFluxGuessed: true },
    },
    units: Object.fromEntries(
      Object.values(roles).map((name) => [name, table.unit(name) || impliedUnit(name)]),
    ),
    notes: isSeries
      ? [
        `${table.meta.source}: took ${taken.join(", ")}`,
        ...bandNotes(table),
        ...sparseErrorNotes(table, roles),
      ]
      : [],
    warnings,
  });
  return renamed(told, isStandard || table.meta.isHeaderless ? roles : chosen, isStandard);
}
