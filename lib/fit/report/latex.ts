// Fits and posteriors as tables for a paper.
import { labelAsLatex } from "../../plot/typeset.ts";
import type { Posterior } from "../sample/posterior.ts";
import type { Fit } from "./fit.ts";
import { type Row, rowsOf } from "./labels.ts";

function lineOf({ symbol, value, unit, isFixed }: Row): string {
  const cells = [symbol, isFixed ? `${value} (fixed)` : value, unit];
  return `${cells.map(labelAsLatex).join(" & ")} \\\\`;
}

/** A LaTeX `tabular` of the measured and derived quantities. It needs no package. */
export function latexTable(result: Fit | Posterior): string {
  const rows = rowsOf(result), derived = rows.filter((row) => row.isDerived);
  return [
    result.kind === "fit"
      ? "% Best values with formal errors"
      : `% Medians with 16th and 84th percentiles; seed ${result.seed}`,
    ...result.warnings.map((warning) => `% Warning: ${warning.replace(/\s+/g, " ")}`),
    "\\begin{tabular}{lcl}",
    "\\hline",
    "Parameter & Value & Unit \\\\",
    "\\hline",
    ...rows.filter((row) => !row.isDerived).map(lineOf),
    ...derived.length > 0 ? ["\\hline", ...derived.map(lineOf)] : [],
    "\\hline",
    "\\end{tabular}",
    "",
  ].join("\n");
}
