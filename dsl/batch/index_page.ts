// The page that lists a batch's targets by verdict, with links to what they wrote.
import { relative, resolve } from "node:path";
import { formatMeasurement, formatNumber } from "../../lib/base/format.ts";
import { exists, writeAtomically } from "../../lib/io/files.ts";
import { overviewPage, type OverviewRow } from "../../lib/report/overview.ts";
import { GENERATOR } from "../../lib/report/page.ts";
import type { BatchFolder, Cell, Plan } from "./folder.ts";

/** The results to show, if the batch has them: a planet's period, size and pull. */
const LEADING = /^(per|p|K)(_b)?$/;
const MOST_COLUMNS = 3;
const VERDICTS: readonly Cell[] = ["detected", "doubtful", "none"];

function columnsAmong(names: readonly string[]): string[] {
  const measured = names.filter((name) => names.includes(`${name}_error`));
  const leading = measured.filter((name) => LEADING.test(name));
  return [leading, measured, names].find(({ length }) => length > 0)?.slice(0, MOST_COLUMNS) ?? [];
}

function shown(value?: Cell, error?: Cell): string {
  if (typeof value !== "number") return value ?? "";
  return typeof error === "number" && error > 0
    ? formatMeasurement(value, error).join(" ± ")
    : formatNumber(value);
}

/** Writes `index.html`, unless the folder has one that is not a batch's. `names` are those of the results. */
export function writeIndex(
  { targets, job }: Plan,
  folder: BatchFolder,
  names: readonly string[],
): void {
  const path = `${folder.path}/index.html`, title = `Batch of ${job.script.name}`;
  const isOurs = (page: string): boolean =>
    page.includes(GENERATOR) && page.includes("<title>Batch of ");
  if (exists(path) && !isOurs(Deno.readTextFileSync(path))) return;
  const columns = columnsAmong(names), home = resolve(job.directory, job.out);
  const rows = targets.map((target): OverviewRow => {
    const record = folder.record(target), results = new Map(record?.results);
    const verdict = results.get("verdict") ?? null;
    const state = !record
      ? "pending"
      : record.reason !== undefined
      ? "failed"
      : VERDICTS.includes(verdict)
      ? verdict
      : "ok";
    // A value that was assumed, among others that were measured, must not pass for one of them.
    const valueOf = (name: string): string => {
      const [value, error] = [results.get(name), results.get(`${name}_error`)];
      const isHeld = typeof value === "number" && !error && names.includes(`${name}_error`);
      return shown(value, error) + (isHeld ? " (not measured)" : "");
    };
    return {
      name: target.name,
      state: String(state),
      values: columns.map((name) => verdict === "none" ? "" : valueOf(name)),
      reason: record?.reason ?? shown(results.get("reason")),
      warnings: record?.warnings.length ?? 0,
      files: (record?.outputs ?? []).map((file) => resolve(job.directory, file))
        .filter((file) => record?.reason === undefined || exists(file)).map((file) =>
          relative(home, file)
        ),
    };
  });
  writeAtomically(path, overviewPage(title, columns, rows), { clobber: true });
}
