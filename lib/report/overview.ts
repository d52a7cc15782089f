// One page for many results, sorted by verdict.
import { counted, escapeMarkup } from "../base/format.ts";
import { pageOf, tableOf } from "./page.ts";

/** One result in an overview. */
export interface OverviewRow {
  readonly name: string;
  /** Its verdict; or `ok` if it has none, `failed` or `pending`. */
  readonly state: string;
  /** Its leading values, one for each of the overview's columns. */
  readonly values: readonly string[];
  readonly reason: string;
  readonly warnings: number;
  /** The files that it wrote, relative to the page. */
  readonly files: readonly string[];
}

const ORDER = ["detected", "doubtful", "none", "ok", "failed", "pending"];

function linkTo(path: string): string {
  const address = path.toWellFormed().split("/").map(encodeURIComponent).join("/");
  return `<a href="./${address}">${escapeMarkup(path.split("/").at(-1)!)}</a>`;
}

function rowOf({ name, state, values, reason, warnings, files }: OverviewRow): string {
  return [
    `<td class="long">${escapeMarkup(name)}</td>`,
    `<td><strong class="${state}">${state}</strong></td>`,
    `<td class="long">${files.map(linkTo).join("<br>")}</td>`,
    ...values.map((value) => `<td class="formula">${escapeMarkup(value)}</td>`),
    `<td>${warnings || ""}</td>`,
    `<td class="prose">${escapeMarkup(reason)}</td>`,
  ].join("");
}

/** The page of a batch's results. Those of one verdict keep their order. */
export function overviewPage(
  title: string,
  columns: readonly string[],
  rows: readonly OverviewRow[],
): string {
  const groups = ORDER.map((state) => rows.filter((row) => row.state === state)).filter((
    { length },
  ) => length);
  const counts = groups.map((group) => `${group.length} ${group[0].state}`).join(", ");
  const summary = `<p>${counted(rows.length, "target")}: ${counts}. All values are in ${
    linkTo("results.csv")
  }.</p>`;
  const head = ["Target", "Verdict", "Files", ...columns, "Warnings", "Reason"];
  return pageOf(title, summary + tableOf(head, groups.flat().map(rowOf)));
}
