import { AstroError } from "../../base/errors.ts";
import { counted } from "../../base/format.ts";
import { Expression, type Scope } from "../../numeric/expression.ts";
import type { Summarizer } from "../../numeric/expression_functions.ts";
import { evaluateOver } from "../operations.ts";
import type { Column, Table } from "../table.ts";
import { cellsAt, firstsOf, groupsOf, type Members, membersOf } from "./keys.ts";

/** A summary of one column that has that column's unit. */
const KEEPS_UNIT = /^\s*(?:mean|median|sum|std|min|max|first|last)\(\s*`?([^()`]+?)`?\s*\)\s*$/;

/** Gives every row the summary of its own group, so that an expression is evaluated only once. */
function withinGroups({ rows, starts }: Members): Summarizer {
  return (summary, cells) => {
    const summaries = new Float64Array(cells.length), finite = new Float64Array(cells.length);
    for (let group = 0; group + 1 < starts.length; group++) {
      const start = starts[group], end = starts[group + 1];
      let count = 0;
      for (let k = start; k < end; k++) {
        if (Number.isFinite(cells[rows[k]])) finite[count++] = cells[rows[k]];
      }
      const value = summary(finite.subarray(0, count));
      for (let k = start; k < end; k++) summaries[rows[k]] = value;
    }
    return summaries;
  };
}

/** `groupRows` for expressions that are parsed. Names that are no columns are looked up in `outer`. */
export function aggregate(
  table: Table,
  by: readonly (string | number)[],
  aggregates: ReadonlyMap<string, Expression>,
  outer?: Scope,
): Table {
  if (by.length === 0) throw new AstroError("Grouping needs at least one column");
  const keys = by.map((key) => table.resolve(key));
  const groups = groupsOf(keys.map((name) => table.column(name))), members = membersOf(groups);
  const firsts = firstsOf(members), { starts } = members;
  const columns = new Map(keys.map((name) => [name, cellsAt(table.column(name), firsts)]));
  const units: Record<string, string> = {};
  if (!columns.has("count")) {
    columns.set("count", new Float64Array(groups.count).map((_, g) => starts[g + 1] - starts[g]));
    units.count = "";
  }
  for (const [name, expression] of aggregates) {
    if (keys.includes(name)) {
      throw new AstroError(`${name} is a key, so it cannot be a summary too`);
    }
    const cells: Column = evaluateOver(table, expression, outer, withinGroups(members));
    const differs = (id: number, row: number): boolean =>
      cells[row] !== cells[firsts[id]] && !Object.is(cells[row], cells[firsts[id]]);
    if (groups.ids.some(differs)) {
      throw new AstroError(
        `${expression.source} has several values in one group`,
        "Summarise each column, as in mean(flux)",
      );
    }
    const source = KEEPS_UNIT.exec(expression.source)?.[1] ?? expression.source.trim();
    columns.set(name, cellsAt(cells, firsts));
    units[name] = table.has(source) ? table.unit(source) : "";
  }
  const meta = { folding: undefined, exposure: undefined };
  return table.rebuilt(columns, { units, meta, subject: undefined });
}

/**
 * A row for each combination of the columns `by`, in the order of first appearance: those columns,
 * `count`, and a column for each aggregate, such as `{ range: "max(mag) - min(mag)" }`.
 */
export async function groupRows(
  table: Table,
  by: readonly (string | number)[],
  aggregates: Readonly<Record<string, string>> = {},
): Promise<Table> {
  const parsed = new Map<string, Expression>();
  for (const [name, source] of Object.entries(aggregates)) {
    parsed.set(name, await Expression.parse(source));
  }
  return aggregate(table, by, parsed);
}

/** The first of each set of rows that are equal in the given columns (default: in all). */
export function uniqueRows(table: Table, columns: readonly (string | number)[] = []): Table {
  const keys = (columns.length > 0 ? columns : table.names).map((key) => table.column(key));
  if (keys.length === 0) return table;
  const firsts = firstsOf(membersOf(groupsOf(keys))), repeats = table.length - firsts.length;
  return table.take(firsts, {
    notes: repeats > 0 ? [`Dropped ${counted(repeats, "repeated row")} of ${table.length}`] : [],
  });
}
