// Reports as files. What makes them is loaded on first use.
import { AstroError } from "../base/errors.ts";
import type { Fit } from "../fit/report/fit.ts";
import type { Posterior } from "../fit/sample/posterior.ts";
import { checkWritable, extensionOf, writeAtomically, type WriteOptions } from "../io/files.ts";
import type { ReportOptions } from "./contents.ts";

/** Writes the report of a fit or a posterior, whole or not at all, as `.html` or `.pdf`. */
export async function saveReport(
  result: Fit | Posterior,
  path: string,
  options: ReportOptions & WriteOptions = {},
): Promise<void> {
  const format = extensionOf(path);
  if (format !== "html" && format !== "pdf") {
    throw new AstroError(`Cannot tell the format of ${path}: its name must end in .html or .pdf`);
  }
  checkWritable(path, options);
  const report = await (await import("./contents.ts")).reportOf(result, options);
  const content = format === "html"
    ? await (await import("./page.ts")).documentAsHtml(report)
    : await (await import("./pdf.ts")).documentAsPdf(report);
  writeAtomically(path, content, options);
}
