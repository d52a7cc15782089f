// The pictures of a system: its whole series, a folded panel for each planet, and its transits' delays.
import { AstroError } from "../../base/errors.ts";
import { formatNumber } from "../../base/format.ts";
import type { Likelihood } from "../../fit/likelihood.ts";
import type { DataSet, Values } from "../../fit/model/definition.ts";
import { likelihoodsOf } from "../../fit/optimize/problem.ts";
import type { Fit } from "../../fit/report/fit.ts";
import { pointsOf } from "../../fit/report/points.ts";
import type { Posterior } from "../../fit/sample/posterior.ts";
import { punctualTimes } from "../../models/system/curves.ts";
import {
  areVelocities,
  namesOf,
  offsetNames,
  type PlanetLayout,
} from "../../models/system/layout.ts";
import { orbitOf } from "../../models/system/orbits.ts";
import { layoutOf } from "../../models/system/system.ts";
import { durationOf } from "../../models/transit/geometry.ts";
import { concatenate, indicesWhere, linspace, take } from "../../numeric/arrays.ts";
import { extent, mean, sum } from "../../numeric/statistics.ts";
import type { Figure, Layer, Panel } from "../../plot/figure.ts";
import { displayable } from "../../plot/notebook.ts";

/** A folded transit is shown to this many durations from its middle, in so many bins if it has enough points for them. */
const REACH = 1.5, BINS = 40, POINTS_PER_BIN = 4;
/** Points of a folded model's line, and of the whole velocity curve for each of its shortest orbits. */
const LINE_POINTS = 1000, POINTS_PER_ORBIT = 60;
/** With more orbits than this in the data, the line would be a solid band, and is left out. */
const MOST_ORBITS = 300;
const FLUX = { label: "Relative flux" }, VELOCITY = { label: "Radial velocity (m/s)" };

/** A set's points about its curve, without baseline, zero or correlated noise. */
interface Shown {
  readonly set: DataSet;
  readonly x: Float64Array;
  readonly residual: Float64Array;
  readonly error: Float64Array;
}

function shownOf(likelihood: Likelihood, values: Values): Shown {
  const { x, residual, error } = pointsOf(likelihood, values).fitted;
  return { set: likelihood.set, x, residual, error };
}

/** The values with every name that matches at 0. */
function zeroed(values: Values, isZeroed: (name: string) => boolean): Values {
  return Object.fromEntries(
    Object.entries(values).map(([name, x]) => [name, isZeroed(name) ? 0 : x]),
  );
}

/** The values with nothing in the curves but one planet. */
function alone(values: Values, planet: string): Values {
  const { p, K } = namesOf(planet);
  return zeroed(
    values,
    (name) => /^(p_|K_|v0|trend$|curvature$)/.test(name) && name !== p && name !== K,
  );
}

function measured({ set, x, residual }: Shown, values: Values): Float64Array {
  return set.curve.evaluate(x, values).map((value, k) => value + residual[k]);
}

const lineOf = (x: Float64Array, y: Float64Array, width = 2): Layer => ({
  type: "line",
  x,
  y,
  color: "model",
  width,
});

/** The points of each spectrograph, in its own colour if there are several. */
function velocityLayers(
  sets: readonly Shown[],
  values: Values,
  placeOf: (time: number) => number,
): Layer[] {
  return sets.map((each) => ({
    type: "points",
    x: each.x.map(placeOf),
    y: measured(each, values),
    error: each.error,
    ...sets.length > 1 ? { label: each.set.name ?? "Velocities" } : { color: "data" },
  }));
}

function timeAxis([{ set }]: readonly Shown[]): Panel["x"] {
  return { label: `Time (${set.data.xQuantity.unit ?? "d"})` };
}

function wholeFluxPanel(sets: readonly Shown[], values: Values): Panel {
  const x = concatenate(sets.map((each) => each.x)),
    y = concatenate(sets.map((each) => measured(each, values)));
  const lines = sets.map((each) => lineOf(each.x, each.set.curve.evaluate(each.x, values), 1));
  return {
    title: "Light curves",
    x: timeAxis(sets),
    y: FLUX,
    layers: [{ type: "points", x, y, color: "faint" }, ...lines],
  };
}

function wholeVelocityPanel(
  sets: readonly Shown[],
  all: Values,
  planets: readonly PlanetLayout[],
): Panel {
  const values = zeroed(all, (name) => name.startsWith("v0"));
  const [first, last] = extent(concatenate(sets.map(({ x }) => x)));
  const orbits = (last - first) / Math.min(...planets.map(({ name }) => values[namesOf(name).per]));
  const x = linspace(
    first,
    last,
    LINE_POINTS + Math.ceil(POINTS_PER_ORBIT * Math.min(orbits, MOST_ORBITS)),
  );
  const line = orbits < MOST_ORBITS
    ? [{ ...lineOf(x, sets[0].set.curve.evaluate(x, values), 0.8), opacity: 0.6 }]
    : [];
  return {
    title: "Velocities",
    x: timeAxis(sets),
    y: VELOCITY,
    layers: [...line, ...velocityLayers(sets, values, (time) => time)],
  };
}

function binnedLayer(x: Float64Array, y: Float64Array, error: Float64Array, reach: number): Layer {
  const bins = [...Map.groupBy(x.keys(), (k) => Math.floor(x[k] / reach * BINS / 2)).values()];
  const weights = bins.map((rows) => sum(rows.map((k) => error[k] ** -2)));
  return {
    type: "points",
    x: bins.map((rows) => mean(take(x, rows))),
    y: bins.map((rows, n) => sum(rows.map((k) => y[k] / error[k] ** 2)) / weights[n]),
    error: weights.map((weight) => weight ** -0.5),
    color: "data",
    size: 5,
  };
}

const titleOf = (planet: string, values: Values): string =>
  `Planet ${planet}, ${formatNumber(values[namesOf(planet).per], 5)} d`;

function transitPanel(sets: readonly Shown[], all: Values, planet: PlanetLayout): Panel {
  const names = namesOf(planet.name),
    values = alone(all, planet.name),
    per = values[names.per],
    T0 = values[names.T0];
  const reach = 24 * REACH * (durationOf(orbitOf(values, names), values[names.p]) || per / 50);
  const times = punctualTimes(planet)(concatenate(sets.map(({ x }) => x)), values);
  const hours = times.map((time) => 24 * (time - T0 - per * Math.round((time - T0) / per)));
  const near = indicesWhere(hours.length, (k) => Math.abs(hours[k]) < reach), x = take(hours, near);
  const y = take(concatenate(sets.map((each) => measured(each, values))), near);
  const error = take(concatenate(sets.map((each) => each.error)), near);
  const isBinned = x.length > BINS * POINTS_PER_BIN, grid = linspace(-reach, reach, LINE_POINTS);
  const punctual = zeroed(values, (name) => name.startsWith("ttv"));
  const curves = Map.groupBy(sets, ({ set }) => `${set.band} ${set.exposure}`).values();
  return {
    title: titleOf(planet.name, values),
    x: { label: "Time from mid-transit (h)", range: [-reach, reach] },
    y: FLUX,
    layers: [
      { type: "points", x, y, color: isBinned ? "faint" : "data" },
      ...isBinned ? [binnedLayer(x, y, error, reach)] : [],
      ...curves.map(([{ set }]) =>
        lineOf(grid, set.curve.evaluate(grid.map((hour) => T0 + hour / 24), punctual))
      ),
    ],
  };
}

function orbitPanel(sets: readonly Shown[], all: Values, planet: string): Panel {
  const names = namesOf(planet),
    values = alone(all, planet),
    per = values[names.per],
    T0 = values[names.T0];
  const phaseOf = (time: number): number => (time - T0) / per - Math.round((time - T0) / per);
  const grid = linspace(-0.5, 0.5, LINE_POINTS),
    curve = sets[0].set.curve.evaluate(grid.map((phase) => T0 + per * phase), values);
  return {
    title: titleOf(planet, values),
    x: { label: "Phase from conjunction", range: [-0.5, 0.5] },
    y: VELOCITY,
    layers: [...velocityLayers(sets, values, phaseOf), lineOf(grid, curve)],
  };
}

function timingPanel(
  { derived }: Fit | Posterior,
  values: Values,
  planet: PlanetLayout,
  axis: Panel["x"],
): Panel {
  const times = offsetNames(planet, "transit").map((name) => derived[name]), minutes = 24 * 60;
  const points: Layer = {
    type: "points",
    x: times.map(({ value }) => value),
    y: offsetNames(planet).map((name) => minutes * values[name]),
    error: times.map(({ error = 0 }) => minutes * error),
    color: "data",
    size: 6,
  };
  const layers: Layer[] = [{ type: "rule", y: 0, color: "model", dashed: true }, points];
  return { title: `Transit times of ${planet.name}`, x: axis, y: { label: "O−C (min)" }, layers };
}

/** How to draw a system. */
export interface SystemFigureOptions {
  /** `system`, the default, draws everything; `ttv` only the O−C of each planet whose transits have their own times. */
  readonly kind?: "system" | "ttv";
}

/** A system's light curves and velocities, and under them each planet folded with the others taken out. */
export function systemFigure(
  result: Fit | Posterior,
  { kind = "system" }: SystemFigureOptions = {},
): Figure {
  const model = result.kind === "fit" ? result.model : result.medianModel(), { values } = model;
  const { planets } = layoutOf(model),
    all = likelihoodsOf(model).map((set) => shownOf(set, values));
  const velocities = all.filter(({ set }) => areVelocities(set.data)),
    fluxes = all.filter((each) => !velocities.includes(each));
  const timings = planets.map((planet) =>
    planet.cycles && timingPanel(result, values, planet, timeAxis(all))
  );
  if (kind === "ttv" && !timings.some(Boolean)) {
    throw new AstroError("No planet's transits have their own times", "Give a planet ttv=true");
  }
  const transits = (planet: PlanetLayout): boolean => values[namesOf(planet.name).p] > 0;
  const columns = kind === "ttv" ? [timings.filter(Boolean)] : [
    fluxes.length > 0
      ? [
        wholeFluxPanel(fluxes, values),
        ...planets.map((planet) =>
          transits(planet) ? transitPanel(fluxes, values, planet) : undefined
        ),
      ]
      : [],
    velocities.length > 0
      ? [
        wholeVelocityPanel(velocities, values, planets),
        ...planets.map(({ name }) => orbitPanel(velocities, values, name)),
      ]
      : [],
    [undefined, ...timings],
  ].filter((column) => column.some(Boolean));
  const panels = columns.flatMap((own, column) =>
    own.flatMap((panel, row) => panel ? { ...panel, row, column } : [])
  );
  const rows = Math.max(...columns.map(({ length }) => length));
  return displayable({
    panels,
    width: 240 + 440 * columns.length,
    height: Math.min(4000, 100 + 240 * rows),
  });
}
