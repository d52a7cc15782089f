// Measured mid-times, from any table: their errors, and one time system for all.
import { AstroError } from "../../base/errors.ts";
import { counted } from "../../base/format.ts";
import type { Messages } from "../../base/value.ts";
import { type SightOptions, statedPosition } from "../../catalogue/sky/barycentric.ts";
import { columnLike } from "../../catalogue/sky/positions.ts";
import { indicesWhere, sortIndices, take } from "../../numeric/arrays.ts";
import { tableClock, tableSight } from "../../table/clock.ts";
import { columnsByPosition, errorColumnOf, findRoles, isErrorName } from "../../table/roles.ts";
import type { Table } from "../../table/table.ts";
import { isFullDate, type Sight } from "../../time/clock.ts";
import { convertTimes } from "../../time/convert.ts";
import { timeSystemOf } from "../../time/systems.ts";
import { columnInDays } from "./ephemeris.ts";

/** Where a table keeps its mid-times, and what they are. A position serves to convert them. */
export interface MidTimeOptions extends Pick<SightOptions, "ra" | "dec"> {
  /** The column of mid-times, by name or by number from 1. */
  readonly time?: string | number;
  /** The column of their errors, in days unless it has a unit; or `none`. */
  readonly error?: string | number;
  /** The column that numbers the transits (default: one named `cycle` or `epoch`, or else counted). */
  readonly cycle?: string | number;
  /** Their time system (default: each row's `system`, or what the table says). */
  readonly from?: string;
  /** The Julian date from which they count. */
  readonly zero?: number;
}

/** The usable rows of a table of mid-times, in order of time. */
export interface MidTimes extends Messages {
  readonly rows: Uint32Array;
  /** Full Julian dates, if their zero is known. */
  readonly times: Float64Array;
  readonly errors?: Float64Array;
  readonly cycles?: Float64Array;
  /** The columns that these came from. */
  readonly used: readonly string[];
  /** The system of `times`, if it is known. */
  readonly system?: string;
  /** What was added to the times as written. */
  readonly zero: number;
  readonly sight?: Sight;
}

const MID_TIME =
  /^(t0|tc|tmid|tcent(er|re)|mid(time|point|transit)|transit(mid)?time|tt)([bhm]?[tk]?jd(tdb|tt|utc)?)?(d|days)?$/;
const CYCLE = /^(cycle|epoch|e|n|orbit|transit|transitnumber)$/;
const SYSTEM = /^(system|timesystem)$/;

function isWhole(table: Table, name: string): boolean {
  const cells = table.column(name);
  return cells instanceof Float64Array && cells.every((cell) => !(Math.abs(cell % 1) > 0));
}

/** The columns of the time, its error and the cycle. */
function columnsOf(table: Table, options: MidTimeOptions): [string, string?, string?] {
  const given = (key?: string | number): string | undefined =>
    key === undefined ? undefined : table.resolve(key);
  const { isHeaderless } = table.meta;
  const numeric = table.names.filter((name) => table.column(name) instanceof Float64Array);
  const counter = isHeaderless ? numeric[0] : columnLike(table, CYCLE);
  const isCounter = counter !== undefined && counter !== given(options.time) &&
    numeric.length > 1 && isWhole(table, counter);
  const cycle = given(options.cycle) ?? (isCounter ? counter : undefined);
  const others = table.rebuilt(table.entries().filter(([name]) => name !== cycle));
  const time = given(options.time) ?? columnLike(others, MID_TIME) ?? findRoles(others).time ??
    columnsByPosition(others)[0];
  if (time === undefined) {
    throw new AstroError("The table has no column of mid-times", "Name it with time=");
  }
  if (options.error === "none") return [time, undefined, cycle];
  const next = numeric[numeric.indexOf(time) + 1];
  const error = given(options.error) ??
    (isHeaderless
      ? next
      : errorColumnOf(others, time) ?? (next && isErrorName(next) ? next : undefined));
  return [time, error, cycle];
}

/** Full Julian dates in one system: BJD_TDB if all can be brought to it, or else the one that they share. */
function inOneSystem(
  times: Float64Array,
  systems: readonly string[],
  sight?: Sight,
): [Float64Array, string] {
  const names = systems.map((system) => timeSystemOf(system).name), distinct = [...new Set(names)];
  if (!sight && distinct.some((name) => !name.startsWith("BJD"))) {
    if (distinct.length === 1) return [times, distinct[0]];
    throw new AstroError(
      `The mid-times are in ${distinct.join(" and ")}, which can differ by minutes`,
      "Give ra= and dec=, or target=NAME, to bring them to BJD_TDB",
    );
  }
  const converted = new Map(
    distinct.map((from) => [from, convertTimes(times, { ...sight, from, to: "BJD_TDB" })]),
  );
  return [times.map((_, k) => converted.get(names[k])![k]), "BJD_TDB"];
}

/** The mid-times of a table. */
export function midTimesOf(table: Table, options: MidTimeOptions): MidTimes {
  const [timeName, errorName, cycleName] = columnsOf(table, options), warnings: string[] = [];
  const written = columnInDays(table, timeName), clock = tableClock(table, timeName);
  const listed = errorName ? columnInDays(table, errorName) : undefined;
  const errors = listed?.some((error) => error > 0) ? listed : undefined;
  const cycles = cycleName ? table.numbers(cycleName) : undefined;
  const rows = sortIndices(
    indicesWhere(
      table.length,
      (k) =>
        Number.isFinite(written[k] + (cycles?.[k] ?? 0)) &&
        (!errors || (errors[k] > 0 && errors[k] < Infinity)),
    ),
    written,
  );
  if (rows.length < table.length) {
    warnings.push(
      `Dropped ${
        counted(table.length - rows.length, "row")
      } with no time, no cycle or no error above 0`,
    );
  }

  const systemName = options.from === undefined ? columnLike(table, SYSTEM) : undefined;
  const common = options.from ?? clock.system, own = systemName ? table.texts(systemName) : [];
  const systems = Array.from(rows, (row) => own[row] || common);
  const unstated = systems.filter((system) => !system).length;
  if (unstated > 0 && unstated < rows.length) {
    throw new AstroError(
      `Column ${systemName} gives no time system for ${counted(unstated, "row")}`,
    );
  }
  const zeros = Array.from(
    rows,
    (row, k) =>
      isFullDate(written[row])
        ? 0
        : options.zero ?? (systems[k] && timeSystemOf(systems[k]).zero || clock.zero || undefined),
  );
  const times = take(written, rows).map((time, k) => time + (zeros[k] ?? 0)),
    isDated = times.every(isFullDate);
  if (!isDated && (times.some(isFullDate) || new Set(systems).size > 1)) {
    throw new AstroError(
      "Some mid-times are not full Julian dates, and nothing tells what they count from",
      "Say so, as in zero=2450000",
    );
  }
  const sight = statedPosition(options) ?? tableSight(table);
  const [unified, system] = unstated === 0 && isDated
    ? inOneSystem(times, systems as string[], sight)
    : [times, common];
  const distinct = [...new Set(systems)];
  if (system === undefined) {
    warnings.push("The table states no time system, so the epoch has none. Say from=");
  } else if (system.startsWith("JD")) {
    warnings.push(
      `The mid-times are ${system}, which swings by up to 8 min in a year. Give ra= and dec=, or target=NAME`,
    );
  }
  if (distinct.length > 1 && distinct.includes("BJD")) {
    warnings.push("BJD on no stated scale was taken as BJD_TDB; BJD_UTC is about a minute less");
  }
  const order = sortIndices(Uint32Array.from(rows.keys()), unified),
    ordered = order.map((k) => rows[k]);
  return {
    rows: ordered,
    times: take(unified, order),
    errors: errors && take(errors, ordered),
    cycles: cycles && take(cycles, ordered),
    used: [timeName, errorName, cycleName, systemName].flatMap((name) => name ?? []),
    system,
    zero: zeros[0] ?? 0,
    sight,
    warnings,
    notes: [
      `Took the mid-times from ${timeName}${errorName ? `, their errors from ${errorName}` : ""}${
        cycleName ? `, their cycles from ${cycleName}` : ""
      }`,
      ...distinct.some((name) => name !== system)
        ? [`Converted ${distinct.join(" and ")} to ${system}`]
        : [],
    ],
  };
}
