// BASTA's output files.
import { exists, fileError, writeAtomically, type WriteOptions } from "../../../io/files.ts";
import { pythonFloat } from "../../../io/text/python.ts";
import { formatXml, xmlElement } from "../../../io/xml.ts";
import type { StarFit } from "../evaluate.ts";
import { describeParameter } from "../parameters.ts";

/** The columns of the results files. */
export interface ResultsLayout {
  /** The quantities reported. `distance` is written first. */
  readonly outparams: readonly string[];
  /** The error reported (default `quantiles`). */
  readonly uncert?: "quantiles" | "std";
  /** The filters, which with `distance` give the columns of the distance file. */
  readonly filters?: readonly string[];
}

/** A star's line in the results. Each quantity is a centre, then one or two errors. */
export interface ResultRow {
  readonly id: string;
  /** Empty if the star failed. */
  readonly estimates: readonly (readonly number[])[];
  readonly distances: readonly (readonly number[])[];
  /** Its line in the error file. */
  readonly error?: string;
}

/** The endings of the names of a quantity's columns. */
export function columnSuffixes({ uncert }: ResultsLayout): string[] {
  return uncert === "std" ? ["", "_err"] : ["", "_errp", "_errm"];
}

/** The files that go with a results file. */
function companions(path: string): { xml: string; errors: string; distance: string } {
  const stem = path.replace(/\.(?!(xml|err)$)[^./\\]*$/, "");
  return { xml: `${stem}.xml`, errors: `${stem}.err`, distance: `${stem}_distance.ascii` };
}

/** The last quantities of the distance file. BASTA's `no_models` spells them in its own way. */
const JOINT_NAMES = { fitted: ["distance_joint", "EBV"], failed: ["distance", "EBV_"] };

/** The text tables of a run: their paths, quantities and where a row keeps their numbers. */
function textTables(
  path: string,
  { outparams, filters = [] }: ResultsLayout,
  joint = JOINT_NAMES.fitted,
) {
  const others = outparams.filter((name) => name !== "distance");
  if (others.length === outparams.length) {
    return [{ path, names: others, part: "estimates" as const }];
  }
  const byFilter = filters.flatMap((filter) => ["distance", "A", "M"].map((x) => `${x}_${filter}`));
  return [
    { path, names: ["distance", ...others], part: "estimates" as const },
    {
      path: companions(path).distance,
      names: [...byFilter, ...joint],
      part: "distances" as const,
    },
  ];
}

function headerLine(names: readonly string[], layout: ResultsLayout): string {
  const suffixes = columnSuffixes(layout);
  return `# starid ${names.flatMap((name) => suffixes.map((end) => `${name}${end} `)).join("")}\n`;
}

/** A space or a # in a name would shift the columns or hide the row, so each becomes `_`. */
function rowLine(
  id: string,
  numbers: ResultRow["estimates"],
  count: number,
  layout: ResultsLayout,
): string {
  const length = count * columnSuffixes(layout).length, flat = numbers.flat();
  const cells = Array.from({ length }, (_, k) => pythonFloat(flat[k] ?? NaN));
  return `${[id.replace(/[\s#]/g, "_"), ...cells].join(" ")}\n`;
}

function errorLine(id: string, message: string): string {
  return `${id.replace(/\t/g, " ")}\t${message}`.replace(/[\r\n]+/g, " ") + "\n";
}

function resultsXml(
  rows: readonly ResultRow[],
  names: readonly string[],
  layout: ResultsLayout,
): string {
  const keys = layout.uncert === "std"
    ? ["value", "error"]
    : ["value", "error_plus", "error_minus"];
  const stars = rows.map(({ id, estimates }) => {
    const quantities = names.map((name, k) => {
      const [unit, remark] = describeParameter(name);
      const numbers = keys.map((key, i) => [key, pythonFloat(estimates[k]?.[i] ?? NaN)]);
      const attributes = { ...Object.fromEntries(numbers), unit: unit || undefined };
      return xmlElement(name, attributes, [xmlElement("remarks", {}, remark)]);
    });
    return xmlElement("star", { starid: id.replace(/\p{Cc}/gu, " ") }, quantities);
  });
  return `${formatXml(xmlElement("stars", {}, stars))}\n`;
}

/** Every file that `writeResults` may write. */
export function resultPaths(path: string, layout: ResultsLayout): string[] {
  const { xml, errors } = companions(path);
  return [...textTables(path, layout).map((table) => table.path), xml, errors];
}

/** Writes the results as text and XML, the distances if wanted, and the error file if any star failed. */
export function writeResults(
  path: string,
  rows: readonly ResultRow[],
  layout: ResultsLayout,
  options: WriteOptions,
): void {
  const tables = textTables(path, layout), { xml, errors } = companions(path);
  for (const { path, names, part } of tables) {
    const lines = rows.map((row) => rowLine(row.id, row[part], names.length, layout));
    writeAtomically(path, headerLine(names, layout) + lines.join(""), options);
  }
  writeAtomically(xml, resultsXml(rows, tables[0].names, layout), options);
  const failures = rows.map(({ id, error }) => error ? errorLine(id, error) : "").join("");
  // An error file left by an earlier run would blame stars that are now sound.
  if (failures || exists(errors)) writeAtomically(errors, failures, options);
}

function append(path: string, header: string, line: string): void {
  try {
    const isNew = !exists(path) || Deno.statSync(path).size === 0;
    Deno.writeTextFileSync(path, isNew ? header + line : line, { append: true });
  } catch (error) {
    throw fileError("write", path, error);
  }
}

/** Appends a star and its fault to an error file: BASTA's `write_star_to_errfile`. */
export function recordStarError(errorFile: string, star: string, message: string): void {
  append(errorFile, "", errorLine(star, message));
}

/** Appends a row of NaN to a results file, and the fault to its error file: BASTA's `no_models`. */
export function recordFailedStar(
  resultsFile: string,
  star: string,
  message: string,
  layout: ResultsLayout,
): void {
  for (const { path, names } of textTables(resultsFile, layout, JOINT_NAMES.failed)) {
    append(path, headerLine(names, layout), rowLine(star, [], names.length, layout));
  }
  recordStarError(companions(resultsFile).errors, star, message);
}

/** JSON has no infinity, but Python and JavaScript both read 1e999 as one. */
function jsonNumbers(values: Float64Array): string {
  const list = Array.from(values), text = JSON.stringify(list);
  if (!text.includes("null")) return text;
  return `[${list.map((x) => Number.isFinite(x) ? x : x > 0 ? "1e999" : "-1e999")}]`;
}

/** The pieces of a star's JSON file: χ² and logPDF of each model evaluated, by group. */
export function* modelsJson({ groups }: StarFit): Generator<string> {
  let text = "{", separator = "";
  for (const { group, rows, chi2, logPdf } of groups.values()) {
    const index = rows.map((row) => row + group.first);
    text += `${separator}${JSON.stringify(group.path)}: {"chi2": ${jsonNumbers(chi2)}, ` +
      `"index": [${index}], "n": ${group.size}, "logPDF": ${jsonNumbers(logPdf)}}`;
    separator = ", ";
    if (text.length < 2 ** 18) continue;
    yield text;
    text = "";
  }
  yield `${text}}`;
}
