// Numbers the different combinations of cells in some columns, in time and memory linear in the rows.
import type { Column } from "../table.ts";

/** Each row's group, numbered from 0 in the order of first appearance. */
export interface Groups {
  readonly ids: Uint32Array;
  readonly count: number;
}

function numbered(cells: ArrayLike<number | string>): Groups {
  const known = new Map<number | string, number>(), ids = new Uint32Array(cells.length);
  for (let row = 0; row < cells.length; row++) {
    let id = known.get(cells[row]);
    if (id === undefined) known.set(cells[row], id = known.size);
    ids[row] = id;
  }
  return { ids, count: known.size };
}

/** The groups of rows that are equal in every column. Missing cells equal each other. */
export function groupsOf(columns: readonly Column[]): Groups {
  return columns.map(numbered).reduce((earlier, next) => {
    const pairs = new Float64Array(next.ids.length);
    for (let row = 0; row < pairs.length; row++) {
      pairs[row] = earlier.ids[row] * next.count + next.ids[row];
    }
    return numbered(pairs);
  });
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
