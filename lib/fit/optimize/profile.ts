// The objective with some parameters held and the rest refitted: funcFit's steppar and errorConfInterval.
import { AstroError, checkPositive } from "../../base/errors.ts";
import { formatNumber, withUnit } from "../../base/format.ts";
import { checkLimit, LIMITS } from "../../base/limits.ts";
import type { Control } from "../../base/value.ts";
import { clamp } from "../../numeric/arrays.ts";
import { findRoot } from "../../numeric/roots.ts";
import { contourLayer } from "../../plot/contour.ts";
import type { Figure } from "../../plot/figure.ts";
import { displayable } from "../../plot/notebook.ts";
import { Table } from "../../table/table.ts";
import type { Values } from "../model/definition.ts";
import type { Fit } from "../report/fit.ts";
import type { Likelihood } from "../likelihood.ts";
import { minimize, objectiveOf, type Run } from "./minimize.ts";
import type { Model } from "../model/model.ts";
import { likelihoodsOf, limitsOf, Problem } from "./problem.ts";
import { checkValue } from "../model/state.ts";

/** Refits with some values held, each time from where the last refit ended. */
class Profile {
  readonly #sets: readonly Likelihood[];
  readonly #model: Model;
  readonly #free: readonly string[];
  readonly #least: number;
  #last: Values;
  #lowest = 0;

  constructor(
    private readonly fit: Fit,
    stepped: readonly string[],
    private readonly control: Control,
  ) {
    // Noise that was settled beside the fit is not at this objective's minimum, so it is held.
    this.#free = fit.free.filter((name) => !fit.settled?.includes(name));
    this.#model = fit.model.free(...this.#free, ...stepped);
    this.#sets = likelihoodsOf(fit.model);
    this.#last = fit.model.values;
    this.#least = new Problem(this.#model, this.#free, this.#last, this.#sets).cost(this.#last);
  }

  /** The refit, and how far its objective is above the fit's. */
  at(held: Values): Run & { readonly delta: number } {
    const model = this.#model, free = this.#free.filter((name) => !(name in held));
    // The prior of a held parameter still counts.
    const priors = Object.entries(held).reduce((total, [name, value]) => {
      const prior = model.state.priors[name];
      return total +
        (prior?.type === "normal" && this.fit.free.includes(name)
          ? ((value - prior.mean) / prior.sigma) ** 2
          : 0);
    }, 0);
    const from = (start: Values): Run =>
      minimize(model, { values: { ...start, ...held }, free }, this.#sets, this.control);
    const onward = from(this.#last),
      afresh = this.#last === model.values ? onward : from(model.values);
    const run = afresh.cost < onward.cost ? afresh : onward,
      delta = run.cost + priors - this.#least;
    if (run.cost < Infinity) this.#last = run.values;
    this.#lowest = Math.min(this.#lowest, delta);
    return { ...run, cost: run.cost + priors, delta };
  }

  get warnings(): string[] {
    const fall = formatNumber(-this.#lowest, 3);
    return this.#lowest < -0.01
      ? [`The objective falls ${fall} below the fit's, which is therefore not the minimum`]
      : [];
  }
}

function heldName({ model }: Fit, key: string): string {
  const { name } = model.parameter(key);
  if (name in model.state.ties) throw new AstroError(`${name} is tied, so it cannot be stepped`);
  return name;
}

/**
 * The objective on a grid of one or two parameters, with the other free ones refitted. A row has
 * the stepped values, `objective`, its rise `delta` in units of χ², and the refitted values.
 */
export function stepParameters(
  fit: Fit,
  grid: Readonly<Record<string, ArrayLike<number>>>,
  control: Control = {},
): Table {
  const names = Object.keys(grid).map((key) => heldName(fit, key)),
    axes = Object.values(grid).map((axis) => Array.from(axis));
  if (names.length < 1 || names.length > 2) {
    throw new AstroError(`Step one or two parameters: got ${names.length}`);
  }
  names.forEach((name, k) =>
    axes[k].forEach((value) => checkValue(fit.model.parameter(name), value))
  );
  const [outer, inner = [0]] = axes,
    profile = new Profile(fit, names, control),
    count = outer.length * inner.length;
  checkLimit(count, LIMITS.profilePoints, "points in the grid");
  const runs = Array.from({ length: count }, (_, k) => {
    control.onProgress?.(k / count, "refitting");
    const place = [outer[Math.floor(k / inner.length)], inner[k % inner.length]];
    const run = profile.at(Object.fromEntries(names.map((name, j) => [name, place[j]])));
    return run.cost < Infinity
      ? { ...run.values, objective: objectiveOf(run), delta: run.delta }
      : Object.fromEntries(names.map((name, j) => [name, place[j]]));
  }) as Values[];
  const columns = [
    ...names,
    "objective",
    "delta",
    ...fit.free.filter((name) => !names.includes(name)),
  ];
  const refused = runs.filter((run) => !("delta" in run)).length;
  return new Table(columns.map((name) => [name, runs.map((run) => run[name] ?? NaN)] as const), {
    subject: "steppar",
    units: Object.fromEntries(columns.map((name) => [name, fit.params[name]?.unit ?? ""])),
    meta: { stepped: names },
    warnings: [
      ...profile.warnings,
      ...refused > 0 ? [`The model is not physical at ${refused} of the ${count} points`] : [],
    ],
  });
}

/** The picture of `stepParameters`' table: a curve, or the contours that hold 68.3, 95.4 and 99.7%. */
export function stepFigure(table: Table): Figure {
  const [first, second] = table.meta.stepped as string[], delta = table.numbers("delta");
  const axisOf = (name: string): { label: string } => ({ label: withUnit(name, table.unit(name)) });
  const [x, y] = [first, second ?? first].map((name) => table.numbers(name));
  if (second === undefined) {
    const rules = [1, 4].map((
      level,
    ) => ({ type: "rule", y: level, dashed: true, color: "faint" } as const));
    return displayable({
      panels: [{
        x: axisOf(first),
        y: { label: "Δχ²" },
        layers: [...rules, { type: "line", x, y: delta }, { type: "points", x, y: delta }],
      }],
    });
  }
  const [xs, ys] = [x, y].map((cells) => [...new Set(cells)].sort((a, b) => a - b));
  const heights = new Float64Array(xs.length * ys.length).fill(NaN);
  // The root is linear about a minimum, so coarse grids still give true contours.
  delta.forEach((rise, k) =>
    heights[ys.indexOf(y[k]) * xs.length + xs.indexOf(x[k])] = Math.sqrt(Math.max(0, rise))
  );
  const contours = ([[2.296, "68.3%"], [6.18, "95.4%"], [11.829, "99.7%"]] as const)
    .map(([level, label]) => ({ ...contourLayer(xs, ys, heights, Math.sqrt(level)), label }));
  return displayable({
    panels: [{
      x: axisOf(first),
      y: axisOf(second),
      layers: [{ type: "points", x, y, color: "faint", size: 2 }, ...contours],
    }],
  });
}

/** Options of `confidenceIntervals`. */
export interface ConfidenceOptions extends Control {
  /** The rise of the objective at the ends: 1 for 68.3%, and by default 2.706 for 90%. */
  readonly dstat?: number;
}

/** For each free parameter, or those named, the values at which the refitted objective has risen by `dstat`. */
export function confidenceIntervals(
  fit: Fit,
  parameters?: readonly string[],
  options: ConfidenceOptions = {},
): Table {
  const { dstat = 2.706 } = options,
    profile = new Profile(fit, [], options),
    warnings: string[] = [];
  checkPositive("dstat", dstat);
  const names = parameters?.map((key) => heldName(fit, key)) ??
      fit.free.filter((name) => !fit.settled?.includes(name)),
    loose = names.find((name) => !fit.free.includes(name));
  if (loose) throw new AstroError(`${loose} was not free in the fit, so it has no interval`);
  const endOf = (name: string, side: -1 | 1): number => {
    const { value, error } = fit.params[name],
      limits = limitsOf(fit.model, fit.model.parameter(name));
    const excess = (at: number): number =>
      Math.sqrt(clamp(profile.at({ [name]: at }).delta, 0, 1e6)) - Math.sqrt(dstat);
    let inside = value, step = error ? error * Math.sqrt(dstat) : 1e-3 * (Math.abs(value) || 1);
    for (let trial = 0; trial < 30 && inside !== limits[(side + 1) / 2]; trial++, step *= 2) {
      const next = clamp(value + side * step, ...limits);
      if (excess(next) > 0) return findRoot(excess, inside, next, 1e-4 * step);
      inside = next;
    }
    const isBound = inside === limits[(side + 1) / 2], word = side < 0 ? "lower" : "upper";
    warnings.push(
      isBound
        ? `The ${word} end for ${name} is its bound`
        : `The data set no ${word} limit on ${name}`,
    );
    return isBound ? inside : NaN;
  };
  const ends = names.map((name, k) => {
    options.onProgress?.(k / names.length, `profiling ${name}`);
    return [endOf(name, -1), endOf(name, 1)];
  });
  return new Table({
    name: names,
    value: names.map((name) => fit.params[name].value),
    lower: ends.map(([low]) => low),
    upper: ends.map(([, high]) => high),
    unit: names.map((name) => fit.params[name].unit ?? ""),
  }, {
    meta: { dstat },
    warnings: [...warnings, ...profile.warnings],
    notes: [`The ends are where the objective has risen by ${dstat}`],
  });
}
