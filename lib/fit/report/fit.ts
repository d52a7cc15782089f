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

/** A fitted or derived quantity. */
export interface Estimate {
  /** The best value. */
  readonly value: number;
  /** Its standard error; undefined if it is fixed, on a bound or not measured. */
  readonly error?: number;
  /** Its unit, if it has one. */
  readonly unit?: string;
  /** Whether the fit varied it. */
  readonly free: boolean;
}

/** What a fit found, as plain data. */
export interface FitSummary extends Messages {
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
    Object.assign(this, summary);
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

  /** A value (`p`), its error (`p.error`), `chi2`, `dof`, `points`, `objective`, `converged` or `model`. */
  field(name: string): Value {
    const { chi2, dof, points, objective, converged, model } = this;
    const quantities = Object.entries({ ...this.params, ...this.derived }).map((
      [key, { value, error }],
    ) => [key, { value, error }]);
    return memberOf(name, Object.fromEntries(quantities), {
      chi2,
      dof,
      points,
      objective,
      converged,
      model,
    });
  }

  /** The report. */
  toString(): string {
    const { ties } = this.model.state;
    const rowOf = (
      [name, { value, error = NaN, unit = "", free }]: [string, Estimate],
    ): string[] => {
      const [shown, margin] = formatMeasurement(value, error), isDerived = name in this.derived;
      const role = ties[name]
        ? `= ${describeFormula(ties[name])}`
        : free
        ? "no error"
        : name.startsWith("noise")
        ? "estimated"
        : "fixed";
      const plain = formatNumber(value, Math.abs(value) < 1000 && role !== "fixed" ? 6 : 13);
      return [
        `  ${name}`,
        margin ? shown : plain,
        margin ? `± ${margin}` : "",
        unit,
        ties[name] || !(margin || isDerived) ? role : "",
      ];
    };
    const lines = alignColumns(
      [...Object.entries(this.params), ...Object.entries(this.derived)].map(rowOf),
      "lr",
    );
    if (Object.keys(this.derived).length > 0) {
      lines.splice(Object.keys(this.params).length, 0, "Derived");
    }
    const strong = this.correlations().slice(0, 6).map(([a, b, r]) =>
      `${a} and ${b} ${r.toFixed(3)}`
    );
    const reduced = this.dof > 0 ? ` (${formatNumber(this.chi2 / this.dof, 4)} each)` : "";
    const isOther = Math.abs(this.objective - this.chi2) > 1e-9 * this.chi2;
    return [
      `Fit of ${describeData(this.model)}`,
      ...lines,
      `χ² = ${formatNumber(this.chi2, 8)} for ${counted(this.dof, "degree")} of freedom${reduced}` +
      (isOther ? `; objective = ${formatNumber(this.objective, 8)}` : ""),
      ...strong.length > 0 ? [`Strong correlations: ${strong.join(", ")}`] : [],
    ].join("\n");
  }

  /** The fit at full precision, with `null` for an error that is not known. */
  toJSON(): JsonObject {
    const { kind, chi2, dof, points, objective, converged, free, warnings, notes } = this;
    const plain = (estimates: FitSummary["params"]): JsonObject =>
      Object.fromEntries(
        Object.entries(estimates).map((
          [name, { value, error, free, unit }],
        ) => [name, { value: finiteOrNull(value), error: finiteOrNull(error), free, unit }]),
      );
    const covariance = free.map((_, i) =>
      free.map((_, j) => finiteOrNull(this.covariance[i * free.length + j]))
    );
    return {
      kind,
      model: this.model.definition.type,
      params: plain(this.params),
      derived: plain(this.derived),
      ...{ chi2, dof, points, objective, converged, free, covariance, warnings, notes },
    };
  }
}
