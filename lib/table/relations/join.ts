// Sets the rows of two tables side by side, where their keys are equal.
import { AstroError } from "../../base/errors.ts";
import { counted, someOf } from "../../base/format.ts";
import { checkLimit, LIMITS } from "../../base/limits.ts";
import { mergeMessages, type Messages } from "../../base/value.ts";
import { concatenate } from "../../numeric/arrays.ts";
import { convertCommonUnit } from "../../numeric/units.ts";
import type { Column, Table } from "../table.ts";
import { cellsAt, groupsOf, membersOf } from "./keys.ts";

/** What every join may be told. */
export interface JoinStyle {
  /**
   * The rows to keep: those with a match (`inner`, the default), every row of the first table
   * (`left`), every row of both (`outer`), or the first table's rows that have no match (`anti`).
   */
  readonly how?: "inner" | "left" | "outer" | "anti";
  /** Ends a name of the second table that the first has too (default `_2`). */
  readonly suffix?: string;
}

/** The keys of a join. */
export interface JoinOptions extends JoinStyle {
  /** The columns that must be equal (default: the one name that the tables share). */
  readonly on?: readonly (string | number)[];
  /** The second table's, if they are named otherwise. */
  readonly otherOn?: readonly (string | number)[];
}

/** The matches between two tables, in the order of the first. */
export interface Pairs extends Partial<Messages> {
  readonly left: readonly number[];
  readonly right: readonly number[];
  /** A further column, with a cell for each pair. */
  readonly measure?: { name: string; unit: string; cells: readonly number[] };
  /** Columns that are one in the result: the first table's name, and its cells then the second's. */
  readonly keys?: readonly { name: string; other: string; cells: Column }[];
}

/** The rows of the result in each table and among the pairs; −1 where there is none. */
function rowsOf(pairs: Pairs, lengths: [number, number], how: JoinStyle["how"]): number[][] {
  const left: number[] = [], right: number[] = [], pair: number[] = [];
  const add = (a: number, b: number, k: number): void => {
    left.push(a), right.push(b), pair.push(k);
  };
  for (let row = 0, k = 0; row < lengths[0]; row++) {
    if (pairs.left[k] !== row && how !== "inner") add(row, -1, -1);
    for (; pairs.left[k] === row; k++) if (how !== "anti") add(row, pairs.right[k], k);
  }
  if (how === "outer") {
    const isMatched = new Uint8Array(lengths[1]);
    for (const row of pairs.right) isMatched[row] = 1;
    isMatched.forEach((flag, row) => flag || add(-1, row, -1));
  }
  return [left, right, pair];
}

/** The joined table. It keeps the roles and the facts of the first. */
export function joinPairs(table: Table, other: Table, pairs: Pairs, style: JoinStyle): Table {
  const { how = "inner", suffix = "_2" } = style, { measure, keys = [] } = pairs;
  if (!["inner", "left", "outer", "anti"].includes(how)) {
    throw new AstroError(`how must be inner, left, outer or anti: got ${how}`);
  }
  if (!suffix) throw new AstroError("The suffix cannot be empty");
  const [left, right, pair] = rowsOf(pairs, [table.length, other.length], how);
  const matched = pairs.left.filter((row, k) => row !== pairs.left[k - 1]).length;
  const notes = [`Matched ${matched} of ${counted(table.length, "row")}`];
  if (how === "anti") return table.take(left, mergeMessages(other, { notes }));
  const columns = new Map(table.entries().map(([name, cells]) => [name, cellsAt(cells, left)]));
  for (const { name, cells } of left.at(-1) === -1 ? keys : []) {
    columns.set(
      name,
      cellsAt(cells, left.map((row, k) => row < 0 ? table.length + right[k] : row)),
    );
  }
  const units: Record<string, string> = {}, renamed: string[] = [];
  const slips = { ...table.meta.slips as Record<string, string> };
  const append = (name: string, cells: Column, unit: string, isOwn = false): string => {
    // A name that the first table answers to, such as its role `error`, must go on meaning its own.
    const isTaken = (free: string): boolean =>
      columns.has(free) || Object.hasOwn(table.aliases, free) ||
      (free !== name && other.names.includes(free));
    let free = name;
    while (isTaken(free)) free += suffix;
    if (free !== name && !isOwn) renamed.push(free);
    columns.set(free, cells);
    units[free] = unit;
    return free;
  };
  for (const [name, cells] of other.entries()) {
    if (keys.some((key) => key.other === name)) continue;
    const shown = append(name, cellsAt(cells, right), other.unit(name));
    const slip = (other.meta.slips as Record<string, string> | undefined)?.[name];
    if (typeof slip === "string") slips[shown] = slip;
  }
  if (measure) {
    append(measure.name, cellsAt(Float64Array.from(measure.cells), pair), measure.unit, true);
  }
  if (renamed.length > 0) notes.push(`The second table gave ${someOf(renamed)}`);
  const warnings = matched === 0 && table.length > 0 ? ["No row has a match"] : [];
  const meta = Object.keys(slips).length > 0 ? { slips } : {};
  return table.rebuilt(columns, {
    units,
    meta,
    ...mergeMessages(other, pairs, { notes, warnings }),
  });
}

function keyNames(table: Table, other: Table, { on, otherOn }: JoinOptions): [string[], string[]] {
  const shared = table.names.filter((name) => other.names.includes(name));
  if (!on?.length && (shared.length !== 1 || otherOn)) {
    throw new AstroError(
      shared.length > 0
        ? `The tables share the columns ${someOf(shared)}`
        : "The tables share no column",
      "Name the key with on=, or match by position with radius=",
    );
  }
  const own = on?.length ? on : shared, theirs = otherOn ?? own;
  if (theirs.length !== own.length) throw new AstroError("on and otherOn must be equally long");
  const inOther = (key: string | number): string => {
    if (otherOn || other.has(String(key)) || /^\d+$/.test(String(key))) return other.resolve(key);
    throw new AstroError(
      `The second table has no column ${key}, but ${someOf(other.names, 12)}`,
      "Name its key with otherOn=",
    );
  };
  return [own.map((key) => table.resolve(key)), theirs.map(inOther)];
}

/** The cells of two key columns end to end, in a form in which equal keys are equal. */
function commonCells(table: Table, name: string, other: Table, otherName: string): Column {
  const both = [table.column(name), other.column(otherName)];
  both.forEach((cells, side) => {
    const isRounded = (cell: number): boolean =>
      Number.isInteger(cell) && !Number.isSafeInteger(cell);
    if (cells instanceof Float64Array && cells.some(isRounded)) {
      throw new AstroError(
        `Column ${
          side ? otherName : name
        } holds numbers of over 15 digits, which have been rounded`,
        "A long identifier must be written out in full, or as text",
      );
    }
  });
  const [unit, otherUnit] = [table.unit(name), other.unit(otherName)];
  if (unit && otherUnit && (convertCommonUnit(1, unit, otherUnit) ?? 1) !== 1) {
    throw new AstroError(
      `The key ${name} is in ${unit} in one table, and in ${otherUnit} in the other`,
    );
  }
  if (both.every((cells) => cells instanceof Float64Array)) return concatenate(both);
  const texts = table.texts(name).concat(other.texts(otherName));
  if (!both.some((cells) => cells instanceof Float64Array)) return texts;
  // Beside a column of numbers, the text 007 is the number 7.
  return texts.map((text) => /^[-+]?\d{1,15}(\.\d*)?$/.test(text) ? String(Number(text)) : text);
}

/**
 * Adds to each row the columns of the rows of `other` that have the same key, keeping the order.
 * A missing key matches nothing.
 */
export function joinTables(table: Table, other: Table, options: JoinOptions = {}): Table {
  const [names, otherNames] = keyNames(table, other, options);
  const keys = names.map((name, k) => (
    { name, other: otherNames[k], cells: commonCells(table, name, other, otherNames[k]) }
  ));
  const { ids, count } = groupsOf(keys.map(({ cells }) => cells));
  const { rows, starts } = membersOf({ ids: ids.subarray(table.length), count });
  const matchesOf = (row: number): number =>
    keys.some(({ cells }) => cells[row] === "" || Number.isNaN(cells[row]))
      ? 0
      : Math.min(starts[ids[row] + 1] - starts[ids[row]], options.how === "anti" ? 1 : Infinity);
  const matches = new Uint32Array(table.length).map((_, row) => matchesOf(row));
  checkLimit(matches.reduce((a, b) => a + b, 0), LIMITS.rangeLength, "rows in the join");
  const left: number[] = [], right: number[] = [];
  matches.forEach((found, row) => {
    for (let k = 0; k < found; k++) left.push(row), right.push(rows[starts[ids[row]] + k]);
  });
  const repeated = matches.filter((found) => found > 1).length;
  const notes = [
    ...options.on?.length ? [] : [`Joined on ${names[0]}`],
    ...repeated > 0
      ? [`Repeated ${counted(repeated, "row")}, once for each of several matches`]
      : [],
  ];
  return joinPairs(table, other, { left, right, keys, notes }, options);
}
