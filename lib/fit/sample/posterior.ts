import { alignColumns, formatMeasurement, formatNumber } from "../../base/format.ts";
import { finiteOrNull, type JsonObject, type Result, type Value } from "../../base/value.ts";
import { mean, quantile, standardDeviation } from "../../numeric/statistics.ts";
import { Table } from "../../table/table.ts";
import type { Values } from "../model/definition.ts";
import { describeData, type Judgement, memberOf, verdictLines } from "../report/fit.ts";
import { epochClock } from "../report/epochs.ts";
import type { Model } from "../model/model.ts";
import { applyTies } from "../model/state.ts";
import { chainDoubts, lengthsOf, mixingOf, modeDoubts, sampleDoubts } from "./convergence.ts";
import type { Chain } from "./ensemble.ts";

/** The posterior of one quantity. */
export interface Marginal {
  /** The median. */
  readonly value: number;
  /** The standard deviation. */
  readonly error: number;
  /** The 16th percentile. */
  readonly lower: number;
  /** The 84th percentile. */
  readonly upper: number;
  /** The mean. */
  readonly mean: number;
  /** For a free parameter: the effective number of independent samples. */
  readonly ess?: number;
  /** For a free parameter: split R-hat. */
  readonly rhat?: number;
  /** For a free parameter: the autocorrelation time, in steps. */
  readonly tau?: number;
  /** Its unit, if it has one. */
  readonly unit?: string;
  /** For an epoch: its time system and zero, as far as the data state them. */
  readonly clock?: string;
}

/** What nested sampling found of the evidence. */
export interface Evidence {
  /** ln Z: the logarithm of the likelihood averaged over the priors. */
  readonly value: number;
  /** Its standard error. */
  readonly error: number;
  /** The information that the data add to the priors, in nats. */
  readonly information: number;
  /** The number of live points. */
  readonly live: number;
  /** Evaluations of the likelihood. */
  readonly calls: number;
}

/** What a posterior keeps of the fit that it began at. */
export interface PosteriorOrigin extends Judgement {
  /** The derived quantities that the data measure. */
  readonly derived: readonly string[];
  /** Reasons to doubt the data or the model. */
  readonly warnings: readonly string[];
  /** After nested sampling. */
  readonly evidence?: Evidence;
}

/** Samples from which tied and derived quantities are summarised. */
const DRAWS = 10_000;

function marginalOf(model: Model, name: string, samples: Float64Array, unit?: string): Marginal {
  const [lower, value, upper] = [0.16, 0.5, 0.84].map((q) => quantile(samples, q));
  const clock = epochClock(model, name, value, unit), error = standardDeviation(samples);
  return { value, error, lower, upper, mean: mean(samples), unit, ...clock && { clock } };
}

/** The lines of a report that tell how the samples were made. */
function runLines(
  { chain: { seed, steps, walkers, accepted }, converged, lnZ }: Posterior,
): string[] {
  if (lnZ) {
    return [
      `ln Z = ${lnZ.value.toFixed(2)} ± ${Math.max(0.01, lnZ.error).toFixed(2)}`,
      `Nested sampling: ${lnZ.live} live points, ${lnZ.calls} likelihoods, ${steps} samples, seed=${seed}`,
    ];
  }
  const state = converged ? "Converged" : "NOT CONVERGED";
  return [
    `${state}: ${walkers} walkers, ${steps} steps of which the first quarter is burn-in, ` +
    `${Math.round(100 * accepted / (steps * walkers))}% accepted, seed=${seed}`,
  ];
}

/** Samples of a model's parameters, and whether there are enough of them. The first quarter of a chain is burn-in. */
export class Posterior implements Result {
  /** Always `posterior`. */
  readonly kind = "posterior";
  /** The sampled parameters, in the order of the chain. */
  readonly free: readonly string[];
  /** The free and the tied parameters. */
  readonly params: Readonly<Record<string, Marginal>>;
  /** The quantities that follow from them. */
  readonly derived: Readonly<Record<string, Marginal>>;
  /** Whether every parameter has 50 autocorrelation times, 1,000 effective samples and R-hat below 1.01; after nested sampling, only the samples. */
  readonly converged: boolean;
  /** Reasons to doubt the posterior. */
  readonly warnings: readonly string[];

  /** Summarises a chain. */
  constructor(
    /** The model with its data, at the best fit. */
    readonly model: Model,
    /** Every stored step, burn-in included. */
    readonly chain: Chain,
    /** What is kept of the fit. */
    readonly origin: PosteriorOrigin,
  ) {
    const free = this.free = model.state.free!, drawn = this.samples(DRAWS);
    const mixing = chain.ess ? [] : free.map((_, k) => mixingOf(chain, k));
    const summary = (name: string): [string, Marginal] => [
      name,
      marginalOf(model, name, drawn.numbers(name), drawn.unit(name) || undefined),
    ];
    const sampled = free.map((name, k) => [name, {
      ...marginalOf(model, name, this.column(name), model.parameter(name).unit),
      ...mixing[k] ?? { ess: chain.ess },
    }]);
    this.params = Object.fromEntries([...sampled, ...Object.keys(model.state.ties).map(summary)]);
    this.derived = Object.fromEntries(origin.derived.map(summary));
    const doubts = chain.ess ? sampleDoubts(chain.ess) : chainDoubts(chain, free, mixing);
    const modes = chain.ess ? modeDoubts(free, (name) => this.column(name)) : [];
    this.converged = doubts.length === 0;
    this.warnings = [...origin.warnings, ...modes, ...doubts];
  }

  /** The choices made in taking the data. */
  get notes(): readonly string[] {
    return this.model.notes;
  }

  /** The evidence, after nested sampling. */
  get lnZ(): Evidence | undefined {
    return this.origin.evidence;
  }

  /** The seed that repeats the chain. */
  get seed(): number {
    return this.chain.seed;
  }

  /** The number of samples after the burn-in. */
  get length(): number {
    const { stored, burn } = lengthsOf(this.chain);
    return (stored - burn) * this.chain.walkers;
  }

  /** The samples of one free parameter, after the burn-in. */
  column(name: string): Float64Array {
    const { values, dimensions } = this.chain,
      cells = new Float64Array(this.length),
      place = this.free.indexOf(name);
    if (place < 0) return this.samples().numbers(name);
    for (
      let k = 0, at = values.length - cells.length * dimensions + place;
      k < cells.length;
      k++, at += dimensions
    ) cells[k] = values[at];
    return cells;
  }

  /** All values of `count` samples that are spread over the chain and its walkers. */
  *draws(count: number = this.length): Generator<Values> {
    const { chain: { values: all, dimensions, walkers }, model: { definition, state }, length } =
      this;
    const drawn = Math.min(count, length), rows = length / walkers;
    for (let k = 0; k < drawn; k++) {
      const sample = Math.floor(k * rows / drawn) * walkers + k % walkers,
        values = { ...state.values };
      this.free.forEach((name, j) =>
        values[name] = all[all.length - (length - sample) * dimensions + j]
      );
      applyTies(definition, state, values);
      yield values;
    }
  }

  /** The samples after the burn-in, or `count` of them, with the tied and derived quantities. */
  samples(count: number = this.length): Table {
    const { model, origin } = this,
      own = [...this.free, ...Object.keys(model.state.ties)],
      best = model.derived();
    const names = [...own, ...origin.derived],
      columns = names.map(() => new Float64Array(Math.min(count, this.length)));
    let row = 0;
    for (const values of this.draws(count)) {
      const derived = model.definition.derive?.(values);
      names.forEach((name, k) =>
        columns[k][row] = k < own.length ? values[name] : derived?.[name]?.value ?? NaN
      );
      row++;
    }
    return new Table(names.map((name, k) => [name, columns[k]] as const), {
      units: Object.fromEntries(
        names.map((
          name,
          k,
        ) => [name, (k < own.length ? model.parameter(name) : best[name]).unit ?? ""]),
      ),
      meta: { seed: this.seed },
      warnings: this.warnings,
    });
  }

  /** The model with each free parameter at its median. */
  medianModel(): Model {
    return this.model.with(
      Object.fromEntries(this.free.map((name) => [name, this.params[name].value])),
    );
  }

  /** The sort of model, such as `transit`. */
  get subject(): string {
    return this.model.subject;
  }

  /** Shows the posterior in a Jupyter notebook. */
  async [Symbol.for("Jupyter.display")](): Promise<Record<string, string>> {
    const { displayPosterior } = await import("../report/notebook.ts");
    return await displayPosterior(this, verdictLines(this.origin));
  }

  /** A row for each parameter and derived quantity. */
  toTable(): Table {
    const rows = Object.entries({ ...this.params, ...this.derived });
    const numbers = (["value", "error", "lower", "upper", "ess", "rhat"] as const).map((key) =>
      [key, rows.map(([, each]) => each[key] ?? NaN)] as const
    );
    return new Table([["name", rows.map(([name]) => name)], ...numbers, [
      "unit",
      rows.map(([, { unit }]) => unit ?? ""),
    ]], { warnings: this.warnings });
  }

  /** A median (`p`), a part of a marginal (`p.error`, `p.lower`), `lnZ`, `seed`, `steps`, `converged` or `model`. */
  field(name: string): Value {
    if (name === "model") return this.medianModel();
    const { seed, converged, chain: { steps } } = this,
      fixed = Object.entries(this.model.values).map(([key, value]) => [key, { value }]);
    return memberOf(name, {
      ...Object.fromEntries(fixed),
      ...this.params,
      ...this.derived,
      ...this.lnZ && { lnZ: this.lnZ },
    }, {
      seed,
      steps,
      converged,
    });
  }

  /** The report. */
  toString(): string {
    const rowOf = (
      [name, { value, lower, upper, ess, rhat, unit = "", clock }]: [string, Marginal],
    ): string[] => {
      const least = Math.min(value - lower, upper - value);
      const margin = (size: number): string => formatMeasurement(value, least, size)[1];
      const spread = least > 0
        ? [
          formatMeasurement(value, least)[0],
          `+${margin(upper - value)}`,
          `-${margin(value - lower)}`,
        ]
        : [formatNumber(value), "", ""];
      return [
        `  ${name}`,
        ...spread,
        clock ?? unit,
        ess === undefined ? "" : ess.toFixed(0),
        rhat?.toFixed(3) ?? "",
      ];
    };
    const rows = Object.entries({ ...this.params, ...this.derived }).map(rowOf);
    const lines = alignColumns(
      [["", "median", "84%", "16%", "", "ESS", this.lnZ ? "" : "R-hat"], ...rows],
      "lrrrlrr",
    );
    if (this.origin.derived.length > 0) {
      lines.splice(1 + Object.keys(this.params).length, 0, "Derived");
    }
    return [
      ...verdictLines(this.origin),
      `Posterior of ${describeData(this.model)}`,
      ...lines,
      ...runLines(this),
    ].join("\n");
  }

  /** The summary at full precision. */
  toJSON(): JsonObject {
    const {
      kind,
      seed,
      converged,
      warnings,
      notes,
      model,
      chain: { walkers, steps, thin, accepted },
    } = this;
    const plain = (marginals: Posterior["params"]): JsonObject =>
      Object.fromEntries(
        Object.entries(marginals).map(([name, { unit, clock, ...numbers }]) => [
          name,
          {
            ...Object.fromEntries(
              Object.entries(numbers).map(([key, value]) => [key, finiteOrNull(value)]),
            ),
            unit,
            clock,
          },
        ]),
      );
    return {
      kind,
      model: model.definition.type,
      verdict: this.origin.verdict,
      planets: this.origin.planets?.map((planet) => ({ ...planet })),
      params: plain(this.params),
      derived: plain(this.derived),
      fixed: Object.fromEntries(
        Object.entries(model.values).filter(([name]) => !(name in this.params)),
      ),
      ...{
        seed,
        converged,
        ...this.lnZ
          ? { lnZ: { ...this.lnZ }, samples: steps }
          : { walkers, steps, thin, acceptance: accepted / (steps * walkers) },
        warnings,
        notes,
      },
    };
  }
}
