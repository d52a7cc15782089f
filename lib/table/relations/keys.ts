// Numbers the different combinations of cells in some columns, in time and memory linear in the rows.
import { mix } from "../../numeric/random.ts";
import type { Column } from "../table.ts";

/** Each row's group, numbered from 0 in the order of first appearance. */
export interface Groups {
  readonly ids: Uint32Array;
  readonly count: number;
}

function groupsOfTexts(cells: readonly string[]): Groups {
  const known = new Map<string, number>(), ids = new Uint32Array(cells.length);
  for (let row = 0; row < cells.length; row++) {
    let id = known.get(cells[row]);
    if (id === undefined) known.set(cells[row], id = known.size);
    ids[row] = id;
  }
  return { ids, count: known.size };
}

/** A `Map` would box every fraction, which takes several times as long as this open hash table. */
function groupsOfNumbers(cells: Float64Array): Groups {
  const bits = Math.ceil(Math.log2(2 * cells.length + 2)), last = 2 ** bits - 1;
  const firsts = new Int32Array(last + 1).fill(-1), ids = new Uint32Array(cells.length);
  const number = new Float64Array(1), words = new Int32Array(number.buffer);
  let count = 0;
  for (let row = 0; row < cells.length; row++) {
    // Adding 0 makes 0 of −0, and missing values may differ in their bits.
    const cell = cells[row] + 0;
    number[0] = Number.isNaN(cell) ? 0 : cell;
    let slot = mix(words[0] ^ mix(words[1])) & last;
    while (firsts[slot] >= 0 && !Object.is(cells[firsts[slot]] + 0, cell)) slot = (slot + 1) & last;
    if (firsts[slot] < 0) firsts[slot] = row;
    ids[row] = firsts[slot] === row ? count++ : ids[firsts[slot]];
  }
  return { ids, count };
}

const groupsOfColumn = (cells: Column): Groups =>
  cells instanceof Float64Array ? groupsOfNumbers(cells) : groupsOfTexts(cells);

/** The groups of rows that are equal in every column. Missing cells equal each other. */
export function groupsOf([first, ...others]: readonly Column[]): Groups {
  let groups = groupsOfColumn(first);
  for (const cells of others) {
    if (groups.count === cells.length) break;
    const next = groupsOfColumn(cells), pairs = new Float64Array(cells.length);
    for (let row = 0; row < pairs.length; row++) {
      pairs[row] = groups.ids[row] * next.count + next.ids[row];
    }
    groups = groupsOfNumbers(pairs);
  }
  return groups;
}

/** The rows of group `g` are `rows[starts[g]]` up to `rows[starts[g + 1]]`, in their first order. */
export interface Members {
  readonly rows: Uint32Array;
  readonly starts: Uint32Array;
}

/** Sorts rows into their groups by counting. */
export function membersOf({ ids, count }: Groups): Members {
  const starts = new Uint32Array(count + 1), rows = new Uint32Array(ids.length);
  for (const id of ids) starts[id + 1]++;
  for (let id = 0; id < count; id++) starts[id + 1] += starts[id];
  const next = starts.slice();
  for (let row = 0; row < ids.length; row++) rows[next[ids[row]]++] = row;
  return { rows, starts };
}

/** The first row of each group. */
export function firstsOf({ rows, starts }: Members): Uint32Array {
  return starts.subarray(0, -1).map((start) => rows[start]);
}

/** The cells at some rows; missing where a row is −1. */
export function cellsAt(cells: Column, rows: ArrayLike<number>): Column {
  if (!(cells instanceof Float64Array)) {
    return Array.from(rows, (row) => row < 0 ? "" : cells[row]);
  }
  const taken = new Float64Array(rows.length);
  for (let k = 0; k < rows.length; k++) taken[k] = rows[k] < 0 ? NaN : cells[rows[k]];
  return taken;
}
