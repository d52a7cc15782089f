// Gathers the records of a batch into one table, holding only one in memory at a time.
import { writeAtomically } from "../../lib/io/files.ts";
import { csvLine } from "../../lib/table/formats.ts";
import type { BatchFolder, Plan } from "./folder.ts";
import { writeIndex } from "./index_page.ts";

/** How far a batch has come. */
export interface BatchSummary {
  /** The number of targets. */
  readonly total: number;
  /** Those that ran to the end. */
  readonly succeeded: number;
  /** Those that stopped with an error or at the time limit. */
  readonly failed: number;
  /** Those that have yet to finish. */
  readonly pending: number;
  /** The path of `results.csv`. */
  readonly results: string;
}

/** Counts the targets in each state, and lists the names of their results as they first appear. */
export function survey({ targets }: Plan, folder: BatchFolder): [BatchSummary, string[]] {
  const names = new Set<string>();
  let succeeded = 0, failed = 0;
  for (const target of targets) {
    const record = folder.record(target);
    if (record?.reason !== undefined) failed++;
    else if (record) succeeded++;
    for (const [name] of record?.results ?? []) names.add(name);
  }
  const total = targets.length, pending = total - succeeded - failed;
  return [{ total, succeeded, failed, pending, results: folder.results }, [...names]];
}

/** The names, with a trailing `_` on any that was used before. */
function distinct(names: readonly string[], taken: Set<string>): string[] {
  return names.map((name) => {
    while (taken.has(name)) name += "_";
    taken.add(name);
    return name;
  });
}

function* lines(plan: Plan, folder: BatchFolder, names: readonly string[]): Generator<string> {
  const taken = new Set(["status", "reason", "warnings"]);
  // A fitted `per` keeps its name, and the `per` of the targets that it started from gives way.
  const fitted = distinct(names, taken), given = distinct(plan.job.columns, taken);
  let piece = csvLine([...given, "status", ...fitted, "warnings", "reason"]);
  for (const target of plan.targets) {
    const record = folder.record(target), results = new Map(record?.results);
    // While a cluster is at work, a record may have come since the names were listed.
    const isKnown = record && names.filter((name) => results.has(name)).length === results.size;
    piece += csvLine([
      ...plan.job.columns.map((name) => target.cells[name] ?? ""),
      !isKnown ? "pending" : record.reason === undefined ? "ok" : "failed",
      ...names.map((name) => isKnown ? numberOrText(results.get(name)) : ""),
      record?.warnings.join(" | ") ?? "",
      record?.reason ?? "",
    ]);
    if (piece.length < 2 ** 16) continue;
    yield piece;
    piece = "";
  }
  yield piece;
}

function numberOrText(cell: string | number | null | undefined): string | number {
  return cell === "inf" ? Infinity : cell === "-inf" ? -Infinity : cell ?? "";
}

/** Writes `results.csv`, with a row for every target in order whatever its state, and `index.html`. */
export function collect(plan: Plan, folder: BatchFolder): BatchSummary {
  const [summary, names] = survey(plan, folder);
  writeAtomically(folder.results, lines(plan, folder, names), { clobber: true });
  writeIndex(plan, folder, names);
  return summary;
}
