import { unknownName } from "../../base/errors.ts";
import { alignColumns, counted, formatMeasurement, formatNumber } from "../../base/format.ts";
import {
  finiteOrNull,
  type JsonObject,
  type Messages,
  type Result,
  type Value,
} from "../../base/value.ts";
import { Table } from "../../table/table.ts";
import { describeFormula } from "../model/formula.ts";
import type { Model } from "../model/model.ts";
import { type Lateness, latenessLine } from "./epochs.ts";

/** A fitted or derived quantity. */
export interface Estimate {
  /** The best value. */
  readonly value: number;
  /** Its standard error; undefined if it is fixed, on a bound or not measured. */
  readonly error?: number;
  /** Where the minimum is no parabola: the least value within a rise of 1 in χ². */
  readonly lower?: number;
  /** And the greatest. */
  readonly upper?: number;
  /** Its unit, if it has one. */
  readonly unit?: string;
  /** For an epoch: its time system and zero, such as `BJD_TDB - 2457000`, if the data state them. */
  readonly clock?: string;
  /** Whether the fit varied it. */
  readonly free: boolean;
}

/** The ends of an estimate's 68% interval. Both are its value if it has no error. */
export function intervalOf(
  { value, error = 0, lower = value - error, upper = value + error }: Estimate,
): [number, number] {
  return [lower, upper];
}

/** Whether the data show the signal: plainly, with a reason for doubt, or not at all. */
export type Verdict = "detected" | "doubtful" | "none";

/** One test of a signal. */
export interface SignalTest {
  /** Names the test for programs, as `odd-even` does. */
  readonly code: string;
  /** The best verdict that it allows. */
  readonly allows: Verdict;
  /** What it found. */
  readonly message: string;
}

/** One planet of a system, and whether the data show it. */
export interface PlanetVerdict {
  /** The suffix of its parameters. */
  readonly name: string;
  /** Whether the data show it. */
  readonly verdict: Verdict;
  /** Why. */
  readonly reason?: string;
}

/** What was made of a fit's signal, and what was chosen on the user's behalf. */
export interface Judgement {
  /** For a transit or an orbit. */
  readonly verdict?: Verdict;
  /** Why. */
  readonly reason?: string;
  /** For a system: each planet's own verdict. */
  readonly planets?: readonly PlanetVerdict[];
  /** The tests behind the verdict. */
  readonly tests?: readonly SignalTest[];
  /** The baseline and noise that were chosen, in a few lines. */
  readonly choices?: string;
  /** The pipeline that gives the same fit with nothing left to choose. */
  readonly pipeline?: string;
}

/** The lines that lead a report, if there is a verdict. */
export function verdictLines({ verdict, reason, planets = [] }: Judgement): string[] {
  return [
    ...verdict ? [`Verdict: ${verdict}. ${reason}.`] : [],
    ...planets.map(({ name, verdict, reason }) =>
      `Planet ${name}: ${verdict}.${reason ? ` ${reason}.` : ""}`
    ),
  ];
}

/** What a fit found, as plain data. */
export interface FitSummary extends Messages, Judgement {
  /** The normalised ln L, without the priors. A fit that an earlier release saved has none. */
  readonly lnL?: number;
  /** k ln n − 2 ln L, where k counts all that was fitted. */
  readonly bic?: number;
  /** The free parameters of the noise that were settled with the curve integrated out. */
  readonly settled?: readonly string[];
  /** The epoch against the ephemeris that was given, if one was. */
  readonly oc?: Lateness;
  /** Every parameter. */
  readonly params: Readonly<Record<string, Estimate>>;
  /** The quantities that follow from them. */
  readonly derived: Readonly<Record<string, Estimate>>;
  /** The free parameters, in the order of `covariance`. */
  readonly free: readonly string[];
  /** Their covariance, row after row; NaN for a parameter that has no error. */
  readonly covariance: Float64Array;
  /** The number of data points. */
  readonly points: number;
  /** χ² of the data, without the priors. For counts, it is the Poisson deviance. */
  readonly chi2: number;
  /** Points less free parameters. */
  readonly dof: number;
  /** The value of the objective that was asked for, with priors and penalties. */
  readonly objective: number;
  /** Whether the optimiser reached a minimum. */
  readonly converged: boolean;
}

/** The line that says which model met which data. */
export function describeData({ definition: { type, sets = [] } }: Model): string {
  const sources = sets.map(({ data }) =>
    `${data.source ?? "a table"} (${counted(data.x.length, "point")})`
  );
  return `${type} on ${sources.join(", ")}`;
}

/** The member of a report that `name` or `name.error` stands for. */
export function memberOf(
  path: string,
  quantities: Readonly<Record<string, object>>,
  others: Readonly<Record<string, Value>>,
): Value {
  const [name, part = "value"] = path.split(".");
  const known = Object.hasOwn(quantities, name)
    ? quantities[name] as Record<string, Value>
    : undefined;
  if (known && Object.hasOwn(known, part)) return known[part] ?? NaN;
  if (known) throw unknownName(`member of ${name}`, part, Object.keys(known));
  if (Object.hasOwn(others, path)) return others[path];
  throw unknownName("member", name, [...Object.keys(quantities), ...Object.keys(others)]);
}

/** A quantity's row in the report. */
function rowOf(fit: Fit, name: string, estimate: Estimate): string[] {
  const { value, error = NaN, lower, upper, free } = estimate;
  const unit = estimate.clock ?? estimate.unit ?? "";
  const tie = fit.model.state.ties[name], label = `  ${name}`;
  const tied = tie ? `= ${describeFormula(tie)}` : "";
  if (lower !== undefined && upper !== undefined) {
    const [shown, low, high] = [value, lower, upper].map((end) =>
      formatMeasurement(end, (upper - lower) / 2)[0]
    );
    return [label, shown, `(${low} to ${high})`, unit, tied];
  }
  const [shown, margin] = formatMeasurement(value, error);
  if (margin) return [label, shown, `± ${margin}`, unit, tied];
  const held = name.startsWith("noise") ? "estimated" : "fixed";
  const role = tied || (free ? "no error" : held);
  const digits = Math.abs(value) < 1000 && role !== "fixed" ? 6 : 13;
  return [
    label,
    formatNumber(value, name in fit.derived ? 6 : digits),
    "",
    unit,
    name in fit.derived ? "" : role,
  ];
}

/** The estimates, the quality of the fit and its strong correlations. */
function estimateLines(fit: Fit): string[] {
  const { params, derived, chi2, dof, objective, lnL, bic } = fit;
  const rows = Object.entries({ ...params, ...derived }).map(([name, each]) =>
    rowOf(fit, name, each)
  );
  const lines = alignColumns(rows, "lr");
  if (Object.keys(derived).length > 0) lines.splice(Object.keys(params).length, 0, "Derived");
  const strong = fit.correlations().slice(0, 6).map(([a, b, r]) => `${a} and ${b} ${r.toFixed(3)}`);
  const reduced = dof > 0 ? ` (${formatNumber(chi2 / dof, 4)} each)` : "";
  const isOther = Math.abs(objective - chi2) > 1e-9 * chi2 && !fit.settled;
  const quality = [
    `χ² = ${formatNumber(chi2, 8)} for ${counted(dof, "degree")} of freedom${reduced}`,
    isOther && `objective = ${formatNumber(objective, 8)}`,
    lnL !== undefined && `ln L = ${lnL.toFixed(2)}; BIC = ${bic!.toFixed(2)}`,
  ];
  return [
    ...lines,
    ...fit.oc ? [latenessLine(fit.oc)] : [],
    quality.filter(Boolean).join("; "),
    ...strong.length > 0 ? [`Strong correlations: ${strong.join(", ")}`] : [],
  ];
}

/** The best values of a model's parameters, with their errors and the reasons to doubt them. */
export class Fit implements Result, FitSummary {
  /** Always `fit`. */
  readonly kind = "fit";
  /** Every parameter. */
  declare readonly params: FitSummary["params"];
  /** The quantities that follow from them. */
  declare readonly derived: FitSummary["derived"];
  /** The free parameters, in the order of `covariance`. */
  declare readonly free: readonly string[];
  /** Their covariance, row after row; NaN for a parameter that has no error. */
  declare readonly covariance: Float64Array;
  /** The number of data points. */
  declare readonly points: number;
  /** χ² of the data, without the priors. For counts, it is the Poisson deviance. */
  declare readonly chi2: number;
  /** Points less free parameters. */
  declare readonly dof: number;
  /** The value of the objective that was asked for, with priors and penalties. */
  declare readonly objective: number;
  /** Whether the optimiser reached a minimum. */
  declare readonly converged: boolean;
  /** The normalised ln L, without the priors. A fit that an earlier release saved has none. */
  declare readonly lnL?: number;
  /** k ln n − 2 ln L, where k counts all that was fitted. */
  declare readonly bic?: number;
  /** The free parameters of the noise that were settled with the curve integrated out. */
  declare readonly settled?: readonly string[];
  /** For a transit or an orbit: whether the data show it. */
  declare readonly verdict?: Verdict;
  /** The reason for the verdict. */
  declare readonly reason?: string;
  /** For a system: each planet's own verdict. */
  declare readonly planets?: readonly PlanetVerdict[];
  /** The epoch against the ephemeris that was given, if one was. */
  declare readonly oc?: Lateness;
  /** The tests behind it. */
  declare readonly tests?: readonly SignalTest[];
  /** The baseline and noise that were chosen, in a few lines. */
  declare readonly choices?: string;
  /** The pipeline that gives the same fit with nothing left to choose. */
  declare readonly pipeline?: string;
  /** Reasons to doubt the fit. */
  declare readonly warnings: readonly string[];
  /** Choices made. */
  declare readonly notes: readonly string[];

  /** Joins a model at its best values, with its data, and what the fit found. */
  constructor(
    /** The model at the best values, with its data. */
    readonly model: Model,
    summary: FitSummary,
  ) {
    Object.assign(this, summary, { model });
  }

  /** The sort of model, such as `transit`. */
  get subject(): string {
    return this.model.subject;
  }

  /** Pairs of parameters whose correlation is at least `least` in size, the strongest first. */
  correlations(least = 0.9): [string, string, number][] {
    const { free, covariance } = this, n = free.length;
    return free.flatMap((a, i) =>
      free.slice(0, i).map((b, j): [string, string, number] => [
        b,
        a,
        covariance[i * n + j] / Math.sqrt(covariance[i * n + i] * covariance[j * n + j]),
      ])
    ).filter(([, , r]) => Math.abs(r) >= least).sort((a, b) => Math.abs(b[2]) - Math.abs(a[2]));
  }

  /** A row for each parameter and derived quantity. */
  toTable(): Table {
    const rows = Object.entries({ ...this.params, ...this.derived });
    return new Table({
      name: rows.map(([name]) => name),
      value: rows.map(([, { value }]) => value),
      error: rows.map(([, { error }]) => error ?? NaN),
      unit: rows.map(([, { unit }]) => unit ?? ""),
      role: rows.map(([name, { free }]) =>
        free
          ? "free"
          : name in this.derived
          ? "derived"
          : name in this.model.state.ties
          ? "tied"
          : "fixed"
      ),
    }, { warnings: this.warnings });
  }

  /** A value (`p`), its error (`p.error`), `chi2`, `dof`, `points`, `objective`, `lnL`, `bic`, `verdict`, `oc`, `converged` or `model`. */
  field(name: string): Value {
    const { chi2, dof, points, objective, converged, model, lnL = NaN, bic = NaN, verdict } = this;
    const quantities = Object.entries<Omit<Estimate, "free">>({
      ...this.oc && { oc: this.oc },
      ...this.params,
      ...this.derived,
    }).map((
      [key, { value, error = NaN, lower = value - error, upper = value + error }],
    ) => [key, { value, error, lower, upper }]);
    return memberOf(name, Object.fromEntries(quantities), {
      chi2,
      dof,
      points,
      objective,
      converged,
      model,
      lnL,
      bic,
      ...verdict && { verdict },
    });
  }

  /** The report. */
  toString(): string {
    return [
      ...verdictLines(this),
      `Fit of ${describeData(this.model)}`,
      ...this.verdict === "none" && !this.settled
        ? ["These values are the best that noise allows, and measure no planet:"]
        : [],
      ...this.verdict === "none" && this.settled ? [] : estimateLines(this),
      ...this.choices ? [this.choices] : [],
    ].join("\n");
  }

  /** Shows the fit in a Jupyter notebook. */
  async [Symbol.for("Jupyter.display")](): Promise<Record<string, string>> {
    const lines = [...verdictLines(this), ...this.oc ? [latenessLine(this.oc)] : []];
    return await (await import("./notebook.ts")).displayFit(this, lines);
  }

  /** The fit at full precision, with `null` for an error that is not known. */
  toJSON(): JsonObject {
    const { kind, chi2, dof, points, objective, converged, free, warnings, notes } = this;
    const {
      verdict,
      reason,
      tests,
      choices = "Nothing was chosen: this is the fit as stated.",
      pipeline,
    } = this;
    const plain = (estimates: FitSummary["params"]): JsonObject =>
      Object.fromEntries(
        Object.entries(estimates).map((
          [name, { value, error, ...rest }],
        ) => [name, { value: finiteOrNull(value), error: finiteOrNull(error), ...rest }]),
      );
    const covariance = free.map((_, i) =>
      free.map((_, j) => finiteOrNull(this.covariance[i * free.length + j]))
    );
    return {
      kind,
      model: this.model.definition.type,
      params: plain(this.params),
      derived: plain(this.derived),
      ...{ chi2, dof, points, objective, converged, free, covariance },
      lnL: finiteOrNull(this.lnL),
      bic: finiteOrNull(this.bic),
      ...{
        verdict,
        reason,
        planets: this.planets?.map((planet) => ({ ...planet })),
        oc: this.oc && { ...this.oc },
        tests: tests?.map((test) => ({ ...test })),
        choices,
        pipeline,
        warnings,
        notes,
      },
    };
  }
}
