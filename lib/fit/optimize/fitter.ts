// Fits a model: checks the request, lets the model find its start, minimises, and reports.
import { AstroError, checkPositive } from "../../base/errors.ts";
import { counted, formatNumber } from "../../base/format.ts";
import { mergeMessages } from "../../base/value.ts";
import type { Table } from "../../table/table.ts";
import { against, type DataOptions } from "../data/against.ts";
import { inDataClock } from "../data/clocks.ts";
import type { FitStart, StartSearch, StartSolution, Values } from "../model/definition.ts";
import { checkClocks, latenessOf } from "../report/epochs.ts";
import { Fit } from "../report/fit.ts";
import { describeFormula } from "../model/formula.ts";
import type { Likelihood } from "../likelihood.ts";
import {
  type AttemptOptions,
  estimateNoise,
  minimize,
  type MinimizeOptions,
  type Run,
  setsToRescale,
} from "./minimize.ts";
import { Model } from "../model/model.ts";
import { likelihoodsOf, limitsOf, setsOf } from "./problem.ts";
import { withoutOutliers } from "../choose/clip.ts";
import { atMedianIfOnEdge } from "./intervals.ts";
import { restrictedNoise } from "./restricted.ts";
import { summarize } from "../report/summary.ts";
import { userBounds } from "../model/state.ts";

/** Options of `fitModel`. */
export interface FitOptions extends DataOptions, MinimizeOptions {
  /** Sets aside lone points more than this many standard deviations from the fit, and flares. */
  readonly clip?: number;
  /** Whether the model may search the data for a better start (default: true). */
  readonly search?: boolean;
}

/** Turns in which the noise and the curve are settled, and the relative change that ends them. */
const NOISE_ROUNDS = { formal: 8, marginal: 3 }, NOISE_CHANGE = { formal: 1e-6, marginal: 0.05 };

/** Refuses a given value that lies outside the bounds or the prior set for it. */
export function checkStart(model: Model): void {
  for (const parameter of model.definition.parameters) {
    const { name } = parameter, value = model.values[name], bounds = userBounds(model.state, name);
    if (!bounds) continue;
    const [low, high] = limitsOf(model, parameter),
      what = name in model.state.bounds ? "bounds" : "prior";
    if (!(low < high)) {
      const range = parameter.transform?.domain.join("..");
      throw new AstroError(
        `The ${what} of ${name}, ${bounds.join("..")}, leave${
          what === "prior" ? "s" : ""
        } it no room`,
        range && `A fit keeps it in ${range}`,
      );
    }
    if (model.state.given.includes(name) && (value < bounds[0] || value > bounds[1])) {
      throw new AstroError(
        `The start ${name} = ${value} is outside its ${what} ${bounds.join("..")}`,
      );
    }
  }
}

/** The model with each value that was left open moved to where its prior or bounds put it. */
export function withPriorStarts(model: Model): Model {
  const { priors, given, ties } = model.state, starts: Record<string, number> = {};
  for (const parameter of model.definition.parameters) {
    const { name } = parameter, prior = priors[name], [low, high] = limitsOf(model, parameter);
    if (given.includes(name) || name in ties) continue;
    const isOutside = model.values[name] < low || model.values[name] > high;
    if (prior?.type === "normal") starts[name] = Math.min(high, Math.max(low, prior.mean));
    else if (isOutside && userBounds(model.state, name) && Number.isFinite(high - low)) {
      starts[name] = prior?.type === "logUniform" ? Math.sqrt(low * high) : (low + high) / 2;
    }
  }
  return model.with(starts);
}

/** The error for a start at which the objective is no number. It names the cause. */
function badStart({ problem, x }: Run): AstroError {
  const values = {
    ...problem.base,
    ...Object.fromEntries(problem.free.map((name, k) => [name, problem.valueAt(k, x[k])])),
  };
  problem.model.definition.check?.(values);
  const broken = problem.brokenConstraint(values);
  if (broken) {
    return new AstroError(
      `The start breaks the constraint ${describeFormula(problem.model.state.constraints[broken])}`,
    );
  }
  for (const likelihood of problem.sets) {
    const { data, curve, objective } = likelihood.set, predicted = likelihood.prediction(values);
    const row = predicted.findIndex((y) => !Number.isFinite(y) || (objective === "cash" && y <= 0));
    if (row >= 0) {
      return new AstroError(
        `At the start, the model is ${predicted[row]} at ${curve.x.name} = ${data.x[row]}`,
        "Give other starting values",
      );
    }
    likelihood.whiten(values, new Float64Array(likelihood.length));
  }
  return new AstroError(
    "At the start, the likelihood is NaN or zero",
    "Give other starting values",
  );
}

/** Runs of the optimiser on one model, with the baseline and noise parameters added to those freed. */
export class Fitter {
  readonly sets: readonly Likelihood[];
  readonly rescaled: readonly Likelihood[];
  readonly held: ReadonlySet<string>;
  /** The noise's parameters that are settled between runs by their restricted likelihood. */
  readonly settled: readonly string[];
  readonly #runs = new WeakMap<Values, Run>();

  constructor(
    readonly model: Model,
    readonly options: AttemptOptions & FitOptions,
    readonly isEpochAstray = false,
  ) {
    this.sets = likelihoodsOf(model);
    this.rescaled = setsToRescale(model, this.sets);
    this.held = new Set([...model.state.fixed, ...Object.keys(model.state.ties)]);
    const isGaussian = ({ set }: Likelihood): boolean => (set.objective ?? "chi2") === "chi2";
    this.settled = this.sets
      .filter((set) =>
        options.errors === "marginal" && isGaussian(set) && !this.rescaled.includes(set)
      )
      .flatMap(({ noise }) => noise.names).filter((name) => !this.held.has(name));
  }

  run({ values, free: asked }: FitStart): Run {
    const estimated = [...this.rescaled.map(({ set }) => set.names.noise), ...this.settled];
    const free = this.model.definition.parameters
      .filter(({ name, isNuisance }) =>
        (isNuisance || asked.includes(name)) && !this.held.has(name) && !estimated.includes(name)
      )
      .map(({ name }) => name);
    const known = this.#runs.get(values);
    if (known?.problem.free.join() === free.join()) return known;
    const points = this.sets.reduce((total, set) => total + set.length, 0);
    if (free.length + estimated.length > points) {
      throw new AstroError(
        `There are more free parameters than points: ${[...free, ...estimated].join(", ")} for ${
          counted(points, "point")
        }`,
      );
    }
    const run = minimize(this.model, { values, free }, this.sets, this.options);
    this.#runs.set(run.values, run);
    return run;
  }

  /** The noise that the residuals of a run call for. */
  #noiseAfter(run: Run): Values {
    const restricted = this.sets.map((set) => {
      const names = set.noise.names.filter((name) => this.settled.includes(name));
      return names.length > 0 ? restrictedNoise(run.problem, run.values, set, names) : {};
    });
    return Object.assign(estimateNoise(run, this.rescaled), ...restricted);
  }

  /** A run from a start. The noise weighs the data against priors and other sets, so the two are settled in turn. */
  finish(start: FitStart): Run {
    const mode = this.settled.length > 0 ? "marginal" : "formal";
    let run = this.run(start);
    if (run.cost === Infinity) throw badStart(run);
    for (let round = 0; round < NOISE_ROUNDS[mode]; round++) {
      const noise = this.#noiseAfter(run), before = run.values;
      const change = Math.max(
        0,
        ...Object.keys(noise).map((name) => Math.abs(noise[name] / before[name] - 1) || 0),
      );
      if (change < NOISE_CHANGE.formal) break;
      run = this.run({ values: { ...before, ...noise }, free: start.free });
      if (change < NOISE_CHANGE[mode]) break;
    }
    return run;
  }

  /** The start that the model finds for itself, or else its values as they are. */
  solve(): StartSolution {
    const { definition, state, values } = this.model,
      { signal, onProgress } = this.options,
      [first] = this.sets;
    const own = (names: readonly string[]): string[] =>
      names.filter((name) => !this.model.parameter(name).isNuisance);
    if (!definition.solve || this.options.search === false) {
      const usual = definition.usuallyFree ?? definition.parameters.map(({ name }) => name);
      return {
        values,
        free: state.free ??
          [...usual, ...Object.keys(state.priors).filter((name) => name in values)],
      };
    }
    const restricted = [...Object.keys(state.bounds), ...Object.keys(state.priors)].filter((name) =>
      name in values
    );
    // Whatever has a prior is meant to vary.
    const added = state.free ? [] : restricted.filter((name) => name in state.priors);
    const search: StartSearch = {
      data: first.set.data,
      values,
      given: new Set(state.given),
      free: state.free && own(state.free),
      fixed: this.held,
      exposure: definition.exposure,
      isEpochAstray: this.isEpochAstray,
      restricted: new Set([...restricted, ...Object.keys(state.priors)]),
      bounds: Object.fromEntries(
        restricted.map((name) => [name, userBounds(state, name)]).filter(([, ends]) => ends),
      ),
      signal,
      onProgress,
      attempt: (start) => {
        const fitter = start.priors
          ? new Fitter(this.model.prior(start.priors), this.options)
          : this;
        const { values, cost } = fitter.run({ ...start, free: [...start.free, ...added] });
        let residuals: Float64Array | undefined;
        return {
          values,
          cost,
          free: start.free,
          get residuals(): Float64Array {
            return residuals ??= cost < Infinity ? first.residuals(values) : first.set.data.y;
          },
        };
      },
    };
    const solution = definition.solve(search);
    return { ...solution, free: [...solution.free, ...added] };
  }
}

/** The model with what it presumes of parameters that nobody stated, and a warning for those that it holds. */
export function withPresumedValues(model: Model): [Model, string[]] {
  const { given, fixed, free = [] } = model.state;
  const values =
    model.definition.presume?.((name) => given.includes(name) || fixed.includes(name)) ?? {};
  const held = Object.entries(values).filter(([name]) => !free.includes(name));
  const listed = held.map(([name, value]) => `${name} = ${value}`).join(", ");
  return [
    model.with(values),
    listed ? [`Some values were not given, and the fit assumes ${listed}`] : [],
  ];
}

/** The values of a start, with the baseline at its best. */
function levelled(fitter: Fitter, { values }: FitStart): Values {
  const run = fitter.run({ values: { ...values }, free: [] });
  if (run.cost === Infinity) throw badStart(run);
  return run.values;
}

/**
 * Fits a model to the data in a table, or to those that it was set `against`. The model's values are
 * starts. Errors are formal ones, from the Fisher matrix, and are not rescaled by χ².
 */
export function fitModel(start: Model, table?: Table, options: FitOptions = {}): Fit {
  const observed = table ? against(start, table, options) : start;
  checkStart(observed);
  checkClocks(observed);
  checkPositive("clip", options.clip);
  const clock = inDataClock(withPriorStarts(observed), setsOf(observed)[0].data);
  const isSolved = observed.definition.solve && setsOf(observed).length === 1 &&
    options.search !== false;
  const [stated, presumed] = isSolved ? [clock.model, []] : withPresumedValues(clock.model);
  let fitter = new Fitter(stated, options, clock.isAstray);
  const solution = fitter.solve(), whole = stated.prior(solution.priors ?? {});
  if (solution.priors) fitter = new Fitter(whole, options);
  let from: FitStart = solution;
  // Outliers are sought about the start, and again among all the points about the fit without them.
  for (let pass = 0; options.clip && pass < 2; pass++) {
    const values = pass === 0 ? levelled(fitter, from) : fitter.finish(from).values;
    fitter = new Fitter(withoutOutliers(whole, values, options.clip), options);
    from = { values: { ...values }, free: solution.free };
  }
  const least = fitter.finish(from);
  const run = options.errors === "marginal" ? atMedianIfOnEdge(least, options) : least,
    { model, settled, rescaled } = fitter,
    { definition, state } = model;
  const { unmeasured } = solution;
  const summary = summarize(run, { ...options, unmeasured, settled, estimated: rescaled.length });
  const { free } = summary;
  const changed = Object.keys(run.values).filter((name) => run.values[name] !== model.values[name]);
  const required = definition.parameters.filter((p) => p.required && !state.given.includes(p.name))
    .map((p) => p.name);
  const given = [...new Set([...state.given, ...free, ...changed, ...required])].filter((name) =>
    !solution.assumed?.includes(name)
  );
  const best = new Model(definition, { ...state, values: run.values, free, given });
  const doubtful = definition.parameters.filter((p) =>
    p.isDoubtful && !isSolved && !given.includes(p.name) && !state.fixed.includes(p.name)
  );
  const unsought = required.filter((name) =>
    !isSolved || !(state.free ?? definition.usuallyFree)?.includes(name)
  );
  const assumed = [...unsought, ...doubtful.map((p) => p.name)].filter((name) =>
    !free.includes(name) && !changed.includes(name)
  )
    .map((name) =>
      `${name} was neither given nor fitted, and is assumed to be ${run.values[name]}`
    );
  const estimates = fitter.sets.filter(({ set }) =>
    set.names.noise && !set.data.error && !state.fixed.includes(set.names.noise)
  ).map(({ set }) =>
    `${set.data.source ?? "The table"} has no errors, so they were estimated from the scatter as ` +
    `${formatNumber(run.values[set.names.noise], 3)}, and χ² is no test of the fit`
  );
  return new Fit(best, {
    ...summary,
    oc: options.search === false
      ? undefined
      : latenessOf(clock.model, best, summary.params[definition.orbit?.names.T0 ?? ""]?.error),
    ...mergeMessages(
      best,
      clock,
      solution,
      { warnings: [...presumed, ...assumed, ...estimates] },
      summary,
    ),
  });
}
