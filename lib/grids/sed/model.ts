// A grid as a model: its spectrum at a distance, behind interstellar dust.
import { AstroError } from "../../base/errors.ts";
import type { JsonObject, Value } from "../../base/value.ts";
import { withoutData } from "../../fit/data/sets.ts";
import type {
  DerivedQuantity,
  ModelDefinition,
  Parameter,
  Values,
} from "../../fit/model/definition.ts";
import { Model } from "../../fit/model/model.ts";
import { clamp, distinct } from "../../numeric/arrays.ts";
import { DEGREE } from "../../numeric/constants.ts";
import type { Table } from "../../table/table.ts";
import { asWritten } from "./axes.ts";
import type { Bandpass } from "./bandpass.ts";
import { extinctionCurve, type ExtinctionLaw } from "./extinction.ts";
import { type GridContents, SpectralGrid, workingsOf } from "./grid.ts";
import { blendAt, interpolateGrid, type InterpolateGridOptions } from "./interpolate.ts";
import { observeSed } from "./observe.ts";
import { gridRecipe } from "./recipe.ts";
import { LN_PER_MAGNITUDE, Sampler } from "./sampler.ts";
import { solveSed } from "./solve.ts";
import type { Blend } from "./store.ts";
import { describeGrid, gridAsJson } from "./summary.ts";
import { FLUX_UNIT, fluxConverter } from "./units.ts";

/** Settings of a grid's model that are not parameters. */
export interface GridModelOptions {
  /** The extinction curve (default `f99`). */
  readonly law?: ExtinctionLaw;
  /** Filters. A point of an SED measured through one is compared with the model's mean in it. */
  readonly bands?: readonly Bandpass[];
  /** Where models do not surround the point: refuse (the default), hold the `edge`, or `extrapolate`. */
  readonly outside?: "error" | "edge" | "extrapolate";
}

interface GridDefinition extends ModelDefinition {
  readonly grid: SpectralGrid;
  readonly options: GridModelOptions;
}

/** What a saved model holds beside its grid. */
export interface GridSettings {
  readonly start: readonly number[];
  readonly options: GridModelOptions;
}

const SIGHT_NAMES = ["dist", "distance", "ebv", "rv"];

const MEANINGS = new Map<string, readonly [summary: string, unit?: string]>([
  ["M", ["Mass", "Msun"]],
  ["ob", ["Equatorial over polar radius"]],
  ["Z", ["Metallicity"]],
  ["H", ["Hydrogen fraction of the core"]],
  ["sig", ["Density at the base of the disk"]],
  ["Rd", ["Radius of the disk"]],
  ["h", ["Scale height of the disk"]],
  ["n", ["Slope of the disk's density"]],
  ["cosi", ["Cosine of the inclination"]],
]);

function sightParameters({ distance }: SpectralGrid): Parameter[] {
  return [
    {
      name: "dist",
      aliases: ["distance"],
      summary: "Distance",
      unit: "pc",
      default: distance,
      min: 0,
      transform: {
        forward: Math.log,
        inverse: Math.exp,
        domain: [distance * 1e-12, distance * 1e18],
      },
    },
    {
      name: "ebv",
      summary: "Reddening E(B-V)",
      unit: "mag",
      default: 0,
      min: 0,
      max: 30,
      scale: 0.1,
    },
    { name: "rv", summary: "Total over selective extinction", default: 3.1, min: 2, max: 6 },
  ];
}

/**
 * Values for the axes that were not given, such that the point is among the models: those of the
 * model nearest to the given values and to the middle of the grid.
 */
function completion(grid: SpectralGrid, given: readonly (number | undefined)[]): number[] {
  const { lattice } = workingsOf(grid), remoteness = new Float64Array(grid.length);
  lattice.axes.forEach(({ values, ranks }, k) => {
    const span = values[values.length - 1] - values[0] || 1, target = given[k];
    ranks.forEach((rank, row) => {
      remoteness[row] += target === undefined
        ? ((rank + 0.4) / values.length - 0.5) ** 2
        : 100 * ((values[rank] - target) / span) ** 2;
    });
  });
  // An axis that follows another starts where it has models at every node of that one, if it can.
  const ranges = lattice.axes.map(({ nodes }, k) => {
    const branches = lattice.branches(k).map((branch) => branch.nodes);
    const low = Math.max(...branches.map((x) => x[0])),
      high = Math.min(...branches.map((x) => x.at(-1)!));
    return low <= high ? [low, high] : [nodes[0], nodes.at(-1)!];
  });
  const pointAt = (row: number): number[] =>
    lattice.axes.map(({ name }, k) =>
      given[k] ?? asWritten(clamp(grid.parameters[name][row], ranges[k][0], ranges[k][1]))
    );
  const nearest = remoteness.reduce((best, x, row) => x < remoteness[best] ? row : best, 0);
  if (lattice.covers(pointAt(nearest))) return pointAt(nearest);
  const rows = Uint32Array.from(remoteness.keys()).sort((a, b) => remoteness[a] - remoteness[b]);
  return pointAt(rows.subarray(0, 2000).find((row) => lattice.covers(pointAt(row))) ?? nearest);
}

function axisParameters(grid: SpectralGrid, start: readonly number[]): Parameter[] {
  return grid.axes.flatMap(({ name, nodes }, k): Parameter[] => {
    if (SIGHT_NAMES.includes(name)) {
      throw new AstroError(
        `An axis cannot be called ${name}, which is a parameter of every grid's model`,
      );
    }
    if (nodes.length === 1) return [];
    const [low, high] = [nodes[0], nodes.at(-1)!].map(asWritten);
    const [summary, unit] = MEANINGS.get(name === "sig0" ? "sig" : name) ?? ["Axis of the grid"];
    const aliases = name === "sig" ? ["sig0"] : name === "sig0" ? ["sig"] : undefined;
    const scale = (high - low) / (nodes.length - 1);
    return [{
      name,
      aliases,
      summary,
      unit,
      default: start[k],
      required: true,
      bounds: [low, high],
      scale,
    }];
  });
}

/** The parameters and the curve of a grid, with `start` as the default point. */
export function defineGrid(
  grid: SpectralGrid,
  start: readonly number[],
  options: GridModelOptions,
): GridDefinition {
  const { law = "f99", bands = [], outside = "error" } = options,
    axes = axisParameters(grid, start);
  const pointOf = (values: Values): number[] =>
    grid.axes.map(({ name, nodes }) => values[name] ?? nodes[0]);
  const { lattice, store } = workingsOf(grid);
  let sampler: Sampler | undefined, last: { point: number[]; blend: Blend } | undefined;
  // A fit checks each point and then evaluates it, so the last blend is kept.
  const blendOf = (values: Values): Blend => {
    const point = pointOf(values);
    if (!last?.point.every((x, k) => x === point[k])) {
      last = { point, blend: lattice.blend(point, outside) };
    }
    return last.blend;
  };
  const definition: GridDefinition = {
    grid,
    options,
    type: "grid",
    recipe: gridRecipe(import.meta.url, grid, { start, options }),
    parameters: [...axes, ...sightParameters(grid)],
    x: { name: "wavelength", unit: "um", isLog: true },
    y: {
      name: "flux",
      unit: fluxConverter(grid.unit ?? "") ? FLUX_UNIT : grid.unit,
      isLog: grid.unit !== "",
    },
    usuallyFree: [...axes.map((axis) => axis.name), "dist", "ebv"],
    evaluate(x, values): Float64Array {
      if (sampler?.x.length !== x.length || sampler.x.some((at, k) => at !== x[k])) {
        sampler = new Sampler(grid, x, bands, law);
      }
      return sampler.flux(
        blendOf(values),
        (grid.distance / values.dist) ** 2,
        values.ebv,
        values.rv,
      );
    },
    check(values): void {
      if (!(values.dist > 0)) throw new AstroError(`dist must be positive: got ${values.dist}`);
      blendOf(values);
    },
    review(values): string[] {
      const warnings = [...grid.warnings];
      const { rows } = blendAt(grid, pointOf(values), outside, (message) => warnings.push(message));
      if (grid.unit !== "" && store.countUnusable(rows) > 0) {
        warnings.push(
          "Some fluxes of the grid are zero, negative or missing; eval and fit bridge them from their neighbours",
        );
      }
      return [...new Set(warnings)];
    },
    derive: ({ dist, ebv, rv, cosi }): Record<string, DerivedQuantity> => ({
      ...cosi === undefined
        ? {}
        : { inclination: { value: Math.acos(clamp(cosi, -1, 1)) / DEGREE, unit: "deg" } },
      parallax: { value: 1000 / dist, unit: "mas" },
      Av: { value: rv * ebv, unit: "mag" },
    }),
    observe: (table, columns) => observeSed(grid, bands, table, columns),
    solve: (search) => solveSed(grid, definition, law, search),
    domain: () => distinct(grid.wavelength),
  };
  return definition;
}

/** The definition of a grid that a saved model holds. Saved files name this function. */
export function gridDefinition(
  { grid, start, options }: GridSettings & { grid: GridContents },
): ModelDefinition {
  return defineGrid(new SpectralGrid(grid), start, options);
}

/** A model that is a whole grid, and prints as one. Its `with`, `free` and so on give plain models. */
export class GridModel extends Model {
  /** The model of a grid. Its parameters are the axes that vary, `dist` (pc), `ebv` and `rv`. */
  constructor(
    /** The spectra. */
    readonly grid: SpectralGrid,
    values: Values = {},
    options: GridModelOptions = {},
  ) {
    const given: (number | undefined)[] = [], rest: Record<string, number> = {};
    for (const [name, value] of Object.entries(values)) {
      const k = SIGHT_NAMES.includes(name) ? -1 : grid.axisIndex(name);
      if (k >= 0) given[k] = value;
      if (k < 0 || grid.axes[k].nodes.length > 1) rest[name] = value;
    }
    const start = completion(grid, given);
    workingsOf(grid).lattice.blend(start, options.outside);
    const { definition, state } = Model.of(defineGrid(grid, start, options), rest);
    super(definition, state);
  }

  /** Choices made while the grid was read. */
  override get notes(): readonly string[] {
    return this.grid.notes;
  }

  /** The nodes of an axis that was given no value, the grid's `wavelength`, or a parameter. */
  override field(name: string): Value {
    const axis = this.grid.axes.find((known) => known.name === name);
    if (axis && !this.state.given.includes(name)) return axis.nodes.map(asWritten);
    return name === "wavelength" ? this.grid.wavelength : super.field(name);
  }

  /** The axes, ranges and holes, and then the parameters if any was given. */
  override toString(): string {
    return describeGrid(this.grid) + (this.state.given.length > 0 ? `\n${super.toString()}` : "");
  }

  /** The axes, ranges, holes and parameters as JSON. */
  override toJSON(): JsonObject {
    return { ...super.toJSON(), ...gridAsJson(this.grid), warnings: this.warnings };
  }
}

function definitionOf({ definition }: Model): GridDefinition {
  if ("grid" in definition) return definition as GridDefinition;
  throw new AstroError(`The model ${definition.type} is not a grid`);
}

/** The grid behind a model. Throws if it has none. */
export function gridOfModel(model: Model): SpectralGrid {
  return definitionOf(model).grid;
}

function givenValues({ state }: Model): Values {
  return Object.fromEntries(state.given.map((name) => [name, state.values[name]]));
}

/** A grid's model with other values and settings. What a fit may do with it stays. */
export function withGridOptions(model: Model, values: Values, changes: GridModelOptions): Model {
  const { grid, options } = definitionOf(model), bare = withoutData(model);
  const { law = options.law, bands = options.bands, outside = options.outside } = changes;
  const made = new GridModel(grid, { ...givenValues(bare), ...values }, { law, bands, outside });
  const { values: all, given } = made.state;
  return model instanceof GridModel
    ? made
    : new Model(made.definition, { ...bare.state, values: all, given });
}

/**
 * The spectrum of a grid's model on the grid's own wavelengths and in its own unit, as
 * `interpolateGrid` gives it, at the model's distance and reddening. `changes` go before its values.
 */
export function gridSpectrum(
  model: Model,
  changes: Values = {},
  options: InterpolateGridOptions = {},
): Table {
  const { grid, options: { law, outside } } = definitionOf(model);
  const entries = [...Object.entries(givenValues(withoutData(model))), ...Object.entries(changes)];
  const [point, sight] = [false, true].map((isSight) =>
    Object.fromEntries(entries.filter(([name]) => SIGHT_NAMES.includes(name) === isSight))
  );
  const spectrum = interpolateGrid(grid, point, {
    ...options,
    outside: options.outside ?? outside,
  });
  const { dist, ebv, rv } = Model.of({ ...model.definition, check: undefined }, sight).values;
  if (!(dist > 0)) throw new AstroError(`dist must be positive: got ${dist}`);
  if (dist === grid.distance && ebv === 0) return spectrum;
  if (!fluxConverter(grid.unit ?? FLUX_UNIT) && !(grid.unit && dist === grid.distance)) {
    throw new AstroError("The grid holds no flux densities, so dist and ebv cannot be applied");
  }
  const curve = extinctionCurve(grid.wavelength, rv, law), scale = (grid.distance / dist) ** 2;
  return spectrum.with({
    flux: spectrum.numbers("flux").map((flux, k) =>
      flux * scale * Math.exp(-LN_PER_MAGNITUDE * ebv * curve[k])
    ),
  });
}
