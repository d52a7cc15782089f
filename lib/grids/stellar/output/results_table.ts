// The table that a run returns.
import { AstroError } from "../../../base/errors.ts";
import { counted } from "../../../base/format.ts";
import { mergeMessages, type Messages } from "../../../base/value.ts";
import { Table } from "../../../table/table.ts";
import type { StarResult } from "../run/batch.ts";
import { columnSuffixes, type ResultsLayout } from "./write_results.ts";
import { reportedUnit } from "../parameters.ts";
import type { StellarRun } from "../settings.ts";

/** Keyed by the object at `meta.stellar`, which tables made from the results inherit. */
const RUNS = new WeakMap<object, StellarRun>();
const MOST_MESSAGES = 8;

/** Each message once, after the stars that it is about. */
function byStar(
  results: readonly StarResult[],
  of: (result: StarResult) => readonly string[],
): string[] {
  const pairs = results.flatMap((result) => of(result).map((text) => ({ id: result.id, text })));
  const lines = Array.from(Map.groupBy(pairs, ({ text }) => text), ([text, stars]) => {
    const more = stars.length > 3 ? ` and ${stars.length - 3} more` : "";
    return `${stars.slice(0, 3).map(({ id }) => id).join(", ")}${more}: ${text}`;
  });
  const rest = lines.length - MOST_MESSAGES;
  return rest > 0 ? [...lines.slice(0, MOST_MESSAGES), `… and ${rest} more of this sort`] : lines;
}

/** BASTA's columns, then how far each row can be trusted. */
export function resultsTable(
  run: StellarRun,
  results: readonly StarResult[],
  layout: ResultsLayout,
  ...messages: readonly Partial<Messages>[]
): Table {
  const quantities = layout.outparams.flatMap((name, k) =>
    columnSuffixes(layout).map((suffix, i) => ({
      name: name + suffix,
      unit: reportedUnit(name),
      values: Float64Array.from(results, ({ estimates }) => estimates[k]?.[i] ?? NaN),
    }))
  );
  const failed = results.filter(({ error }) => error).length;
  const { grid, fitted, seismic } = run.settings;
  const stellar = { grid, fitted: [...fitted.map(({ name }) => name), ...seismic] };
  RUNS.set(stellar, run);
  return new Table([
    ["starid", results.map(({ id }) => id)],
    ...quantities.map(({ name, values }) => [name, values] as const),
    ["chi2", results.map(({ chi2 }) => chi2)],
    ["models", results.map(({ models }) => models)],
    ["effective", results.map(({ effective }) => effective)],
    ["problem", results.map(({ error, warnings }) => error ?? warnings.join("; "))],
  ], {
    subject: "stellar",
    units: Object.fromEntries(quantities.map(({ name, unit }) => [name, unit])),
    meta: { stellar },
    ...mergeMessages(run, ...messages, {
      warnings: [
        ...failed > 0
          ? [`${failed} of ${counted(results.length, "star")} could not be fitted`]
          : [],
        ...byStar(results, ({ error }) => error ? [error] : []),
        ...byStar(results, ({ warnings }) => warnings),
      ],
      notes: byStar(results, ({ notes }) => notes),
    }),
  });
}

/** The run from which a table of results, or a table made from it, came in this process. */
export function runIfAny(results: Table): StellarRun | undefined {
  return RUNS.get(results.meta.stellar as object);
}

/** As `runIfAny`, but a table without a run is refused. */
export function runOf(results: Table): StellarRun {
  const run = runIfAny(results);
  if (run) return run;
  throw new AstroError("The table did not come from a stellar fit in this script");
}
