// Parts a table's rows by a column, and makes one row of each part's fit.
import { AstroError, checkWhole } from "../../base/errors.ts";
import type { Control } from "../../base/value.ts";
import type { Fit } from "../../fit/report/fit.ts";
import { linspace, lowerBound } from "../../numeric/arrays.ts";
import { extent, finiteValues } from "../../numeric/statistics.ts";
import { Table } from "../../table/table.ts";

/** Some rows, and the value that they share or the middle of their bin. */
export interface Group {
  readonly key: string | number;
  /** The width of the bin, if it is one. */
  readonly width?: number;
  readonly rows: readonly number[];
}

/** More groups than this are a column of measurements, and not of labels. */
const MOST_GROUPS = 10_000;

function edgesOf(cells: Float64Array, bins: ArrayLike<number>): Float64Array {
  if (bins.length === 1) {
    checkWhole("bins", bins[0], 1, MOST_GROUPS);
    return linspace(...extent(finiteValues(cells)), bins[0] + 1);
  }
  const edges = Float64Array.from(bins);
  if (edges.length > 1 && edges.every((edge, k) => k === 0 || edge > edges[k - 1])) return edges;
  throw new AstroError("The edges of the bins must ascend");
}

/** The rows for each value of a column, in ascending order, or for each of some bins that has any. */
export function groupsOf(table: Table, column: string, bins?: number | ArrayLike<number>): Group[] {
  if (bins === undefined) {
    const cells = table.column(column),
      known = [...cells.keys()].filter((row) => !Number.isNaN(cells[row]));
    const groups = [...Map.groupBy(known, (row) => cells[row])].map(([key, rows]) => ({
      key,
      rows,
    }));
    if (groups.length > MOST_GROUPS) {
      throw new AstroError(
        `${column} has ${groups.length} values, which is too many to fit one by one`,
        "Give bins=",
      );
    }
    return groups.sort((a, b) => a.key < b.key ? -1 : 1);
  }
  const cells = table.numbers(column),
    edges = edgesOf(cells, typeof bins === "number" ? [bins] : bins);
  const inside = [...cells.keys()].filter((row) =>
    cells[row] >= edges[0] && cells[row] <= edges.at(-1)!
  );
  if (inside.length === 0) {
    throw new AstroError(
      `No row is in the bins: ${column} runs over ${extent(finiteValues(cells)).join("..")}`,
    );
  }
  const binned = Map.groupBy(inside, (row) => Math.max(1, lowerBound(edges, cells[row])));
  return [...binned].sort(([a], [b]) => a - b)
    .map(([k, rows]) => ({
      key: (edges[k - 1] + edges[k]) / 2,
      width: edges[k] - edges[k - 1],
      rows,
    }));
}

/** Each group's fit, or the reason that it has none. If none has one, the first reason is thrown. */
export async function fitEach(
  groups: readonly Group[],
  fitOne: (group: Group) => Fit | Promise<Fit>,
  { signal, onProgress }: Control,
): Promise<(Fit | AstroError)[]> {
  const results: (Fit | AstroError)[] = [];
  for (const [k, group] of groups.entries()) {
    signal?.throwIfAborted();
    onProgress?.(k / groups.length, `fitting group ${k + 1} of ${groups.length}`);
    try {
      results.push(await fitOne(group));
    } catch (error) {
      if (!(error instanceof AstroError)) throw error;
      results.push(error);
    }
  }
  if (results.every((result) => result instanceof AstroError)) {
    throw results[0] ?? new AstroError("There is no row to fit");
  }
  return results;
}

/** A row for each group: its key, each quantity that was measured with its error, and the quality of the fit. */
export function resultsTable(
  column: string,
  unit: string,
  groups: readonly Group[],
  results: readonly (Fit | AstroError)[],
): Table {
  const fits = results.map((result) => result instanceof AstroError ? undefined : result);
  const estimates = fits.map((fit) => ({ ...fit?.params, ...fit?.derived }));
  const measured = fits.flatMap((fit) => [...fit?.free ?? [], ...Object.keys(fit?.derived ?? {})]);
  const names = [...new Set(measured)].filter((name) => name !== column),
    units: Record<string, string> = { [column]: unit, width: unit };
  const columns = names.flatMap((name) => {
    const known = estimates.find((each) => name in each)![name];
    units[name] = known.clock ?? known.unit ?? "";
    units[`${name}_error`] = known.unit ?? "";
    return [
      [name, estimates.map((each) => each[name]?.value ?? NaN)],
      [`${name}_error`, estimates.map((each) => each[name]?.error ?? NaN)],
    ];
  });
  const remarks = results.map((result) =>
    result instanceof AstroError ? [`Not fitted: ${result.message}`] : result.warnings
  );
  // What every group earns is said once, and the rest for each group that earns it.
  const common = remarks[0].filter((text) => remarks.every((own) => own.includes(text)));
  const own = remarks.map((texts) => texts.filter((text) => !common.includes(text)).join("; "));
  const flagged = groups.filter((_, k) => own[k]).length;
  return new Table({
    [column]: groups.map(({ key }) => key) as string[] | number[],
    ...Object.fromEntries(columns),
    ...groups[0].width !== undefined && { width: groups.map(({ width }) => width!) },
    chi2: fits.map((fit) => fit?.chi2 ?? NaN),
    dof: fits.map((fit) => fit?.dof ?? NaN),
    ...fits.some((fit) => fit?.verdict) && { verdict: fits.map((fit) => fit?.verdict ?? "") },
    ...flagged > 0 && { warnings: own },
  }, {
    units,
    warnings: [
      ...common,
      ...flagged > 0
        ? [
          `${flagged} of ${groups.length} groups have warnings of their own, in the column warnings`,
        ]
        : [],
    ],
  });
}
