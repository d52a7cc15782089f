// The picture of a fit: data, binned points and model, above the residuals.
import { AstroError, unknownName } from "../../base/errors.ts";
import { counted, withUnit } from "../../base/format.ts";
import { clamp, indicesWhere, linspace, take } from "../../numeric/arrays.ts";
import { extent, quantile } from "../../numeric/statistics.ts";
import type { Figure, Layer, Panel } from "../../plot/figure.ts";
import { displayable } from "../../plot/notebook.ts";
import type { DataSet, Quantity, Values } from "../model/definition.ts";
import type { Likelihood } from "../likelihood.ts";
import type { Model } from "../model/model.ts";
import { likelihoodsOf } from "../optimize/problem.ts";
import { hasOneCurve } from "../data/sets.ts";
import { placed, type Points, pointsOf } from "./points.ts";

/** Up to this many sets get a panel each. */
const MOST_APART = 3;
const ASIDE_COLOR = "#009e73";

/** How to draw a fit. */
export interface FitFigureOptions {
  /** Whether to fold a periodic curve (default: if the data hold more than one event). */
  readonly fold?: boolean;
  /** The number of binned points (default: 60 if there are many points); 0 for none. */
  readonly bins?: number;
  /** The one set of a joint fit to draw, by name or by number from 1. */
  readonly set?: string | number;
}

/** The horizontal axis: where each point goes, and the model's x at each place. */
interface View {
  readonly label: string;
  readonly isFolded: boolean;
  readonly range: readonly [number, number];
  placeOf(x: number): number;
  abscissa(place: number): number;
}

/** A quantity as an axis label. */
export function labelOf({ name, unit }: Quantity): string {
  const words = name === "rv" ? "Radial velocity" : name[0].toUpperCase() + name.slice(1);
  return withUnit(name.length === 1 ? name : words, unit);
}

function viewOf({ data, curve, localize }: DataSet, values: Values, fold?: boolean): View {
  const folding = curve.folding?.(localize(values));
  // A fit that found nothing has a level curve, whose period means nothing.
  const isFlat = folding &&
    curve.evaluate(Float64Array.of(folding.epoch), localize(values))[0] === curve.flatLevel;
  const { x, xQuantity } = data;
  if (fold && !folding) throw new AstroError("This model has no period to fold on");
  if (folding && (fold || !isFlat)) {
    const { period, epoch, duration } = folding,
      reach = duration ? Math.min(period / 2, 1.25 * duration) : period / 2;
    const cycleOf = (time: number): number => Math.round((time - epoch) / period);
    const offsetOf = (time: number): number => time - epoch - period * cycleOf(time);
    const near = indicesWhere(x.length, (k) => Math.abs(offsetOf(x[k])) <= reach);
    const isRepeated = near.length > 0 &&
      (duration
        ? cycleOf(x[near[0]]) !== cycleOf(x[near.at(-1)!])
        : x.at(-1)! - x[0] > 1.2 * period);
    if (fold ?? isRepeated) {
      // Without an event to centre on, phases run from 0 to 1, which keeps an eclipse in one piece.
      const scale = duration ? 24 : 1 / period;
      return {
        label: duration ? "Time from mid-transit (h)" : "Phase",
        isFolded: true,
        placeOf: (time) => offsetOf(time) * scale + (!duration && offsetOf(time) < 0 ? 1 : 0),
        range: duration ? [-reach * scale, reach * scale] : [0, 1],
        abscissa: (place) => epoch + place / scale,
      };
    }
  }
  const system = xQuantity.unit ??
    (/jd|j\.d/i.test(xQuantity.name) ? xQuantity.name : curve.x.unit);
  const label = labelOf({ name: curve.x.name === "time" ? "time" : xQuantity.name, unit: system });
  return {
    label,
    isFolded: false,
    range: extent(x),
    placeOf: (at) => at,
    abscissa: (place) => place,
  };
}

/** Weighted means of each column in equal bins, and their errors. */
function binned(
  x: Float64Array,
  columns: readonly Float64Array[],
  error: Float64Array,
  count: number,
): Float64Array[] {
  const [low, high] = extent(x), all = [x, ...columns];
  const weights = new Float64Array(count), sums = all.map(() => new Float64Array(count));
  x.forEach((place, k) => {
    const bin = Math.min(count - 1, Math.floor((place - low) / (high - low || 1) * count)),
      weight = error[k] ** -2;
    weights[bin] += weight;
    for (let j = 0; j < all.length; j++) sums[j][bin] += weight * all[j][k];
  });
  const filled = indicesWhere(count, (bin) => weights[bin] > 0);
  return [
    ...sums.map((totals) => totals.map((total, bin) => total / weights[bin])),
    weights.map((w) => w ** -0.5),
  ]
    .map((cells) => take(cells, filled));
}

/** The model's line, and the band in which 95% of the `draws` lie. */
function modelLayers(
  { curve, localize }: DataSet,
  view: View,
  values: Values,
  draws: readonly Values[],
  places: Float64Array,
): Layer[] {
  const at = (x: Float64Array, all: Values): Float64Array =>
    curve.evaluate(x.map(view.abscissa), localize(all));

  let x = linspace(...view.range, draws.length > 0 ? 600 : 4000), y: Float64Array;
  if (curve.x.isLog) x = linspace(Math.log(x[0]), Math.log(x.at(-1)!), x.length).map(Math.exp);
  else if (curve.x.name !== "time" && places.length > 200) x = places.toSorted();
  try {
    y = at(x, values);
  } catch (error) {
    if (!(error instanceof AstroError)) throw error;
    y = at(x = places.toSorted(), values);
  }
  const line: Layer = {
    type: "line",
    x,
    y,
    color: "model",
    width: draws.length > 0 ? 1.2 : 2,
    label: "Model",
  };
  if (draws.length === 0) return [line];
  const curves = draws.map((draw) => at(x, draw));
  const [low, high] = [0.025, 0.975].map((q) =>
    x.map((_, k) => quantile(curves.map((each) => each[k]), q))
  );
  return [{ type: "band", x, low, high, color: "model", label: "95% of the posterior" }, line];
}

/** The points that were set aside. Those far off the scale are drawn at its edge. */
function asideLayers(aside: Points, { y }: Points): Layer[] {
  if (aside.x.length === 0) return [];
  const [low, high] = extent(y), margin = (high - low) / 4;
  const shown = aside.y.map((value) => clamp(value, low - margin, high + margin));
  return [{
    type: "points",
    x: aside.x,
    y: shown,
    color: ASIDE_COLOR,
    size: 4,
    label: "Set aside",
  }];
}

/** The two panels of some sets that have one curve. */
function panelsOf(
  group: readonly Likelihood[],
  values: Values,
  draws: readonly Values[],
  options: FitFigureOptions,
): [Panel, Panel] {
  const [{ set }] = group, { curve, data } = set;
  const view = viewOf(set, values, group.length > 1 || options.fold);
  const parts = group.map((likelihood) => pointsOf(likelihood, values));
  const fitted = placed(parts.map((part) => part.fitted), view.placeOf, view.range);
  const aside = placed(parts.map((part) => part.aside), view.placeOf, view.range);
  const { x, y, residual, error, limit } = fitted;
  const hasLimits = limit.some(Boolean);

  const bins = curve.y.isLog || hasLimits ? 0 : options.bins ??
    (x.length >= 150 && curve.x.name === "time" ? Math.min(60, Math.floor(x.length / 6)) : 0);
  const [binX, binY, binResidual, binError] = bins > 0 ? binned(x, [y, residual], error, bins) : [];
  const points = (
    all: Float64Array,
    means: Float64Array,
    scale: (point: number) => number,
    isLabeled: boolean,
  ): Layer[] => {
    const scaled = (cells: Float64Array): Float64Array => cells.map((cell, k) => cell * scale(k));
    const each: Layer = {
      type: "points",
      x,
      y: scaled(all),
      limit: hasLimits ? limit : undefined,
      label: isLabeled ? "Data" : undefined,
    };
    if (bins === 0) {
      return [{ ...each, color: "data", error: x.length <= 400 ? scaled(error) : undefined }];
    }
    return [
      { ...each, color: "faint" },
      {
        type: "points",
        x: binX,
        y: scaled(means),
        error: scaled(binError),
        color: "data",
        size: 5,
        label: isLabeled ? "Binned" : undefined,
      },
    ];
  };
  const isSmall = curve.relative && quantile(residual.map(Math.abs), 0.9) < 1e-3;
  const measured = { name: data.yQuantity.name, unit: data.yQuantity.unit ?? curve.y.unit };
  const hasTrends = group.some(({ set }) =>
    set.data.regressors.size > 0 || set.local !== undefined
  );
  const hasProcess = group.some(({ set }) => set.gp);
  const removed = [hasTrends && "trends", hasProcess && "process"].filter(Boolean).join(" and ");
  const axis = {
    label: view.label,
    range: view.isFolded ? view.range : undefined,
    log: curve.x.isLog,
  };
  const [residualUnit, magnify] = curve.y.isLog
    ? ["%", (k: number) => 100 / (y[k] - residual[k])]
    : curve.relative
    ? [isSmall ? "ppm" : "ppt", () => isSmall ? 1e6 : 1e3]
    : [measured.unit, () => 1];
  const label = curve.relative
    ? "Relative flux"
    : labelOf(curve.y.name === "y" ? measured : { ...measured, name: curve.y.name });
  return [
    {
      x: axis,
      y: { label: removed ? `${label}, less ${removed}` : label, log: curve.y.isLog },
      layers: [
        ...points(y, binY, () => 1, true),
        ...asideLayers(aside, fitted),
        ...modelLayers(set, view, values, draws, x),
      ],
      height: 3,
    },
    {
      x: axis,
      y: { label: withUnit("Residual", residualUnit) },
      layers: [
        ...points(residual, binResidual, magnify, false),
        { type: "rule", y: 0, color: "model" },
      ],
    },
  ];
}

/** Many sets share a panel for each band and exposure, if the curve has an event to fold on. */
function groupsOf(sets: readonly Likelihood[], model: Model, fold?: boolean): Likelihood[][] {
  const canFold = hasOneCurve(model) && fold !== false &&
    model.definition.folding?.(model.values)?.duration;
  if (!canFold || sets.length <= MOST_APART) return sets.map((set) => [set]);
  return [...Map.groupBy(sets, ({ set }) => `${set.band} ${set.exposure}`).values()];
}

/** A model over its data, each set with its residuals. `draws` are values for a band about the model. */
export function dataFigure(
  model: Model,
  options: FitFigureOptions = {},
  draws: readonly Values[] = [],
): Figure {
  const all = likelihoodsOf(model),
    nameOf = (each: Likelihood): string => each.set.name ?? `${all.indexOf(each) + 1}`;
  let sets = groupsOf(all, model, options.fold);
  if (options.set !== undefined) {
    const asked = String(options.set),
      chosen = all.find((each, k) => [nameOf(each), `${k + 1}`].includes(asked));
    if (!chosen) throw unknownName("data set", asked, all.map(nameOf));
    sets = [[chosen]];
  }
  const titleOf = ([first, ...rest]: readonly Likelihood[]): string =>
    rest.length > 0
      ? [counted(rest.length + 1, "set"), first.set.band].filter(Boolean).join(" in ")
      : first.set.name ?? `Set ${nameOf(first)}`;
  const panels = sets.flatMap((group, column) =>
    panelsOf(group, model.values, draws, options).map((panel, row) => ({
      ...panel,
      row,
      column,
      title: row === 0 && (sets.length > 1 || group.length > 1) ? titleOf(group) : undefined,
    }))
  );
  return displayable({
    panels,
    shareX: true,
    width: sets.length > 1 ? Math.min(4000, 540 * sets.length) : undefined,
  });
}

/** A model's curve at `x`, or by default over the part that shows it best. */
export function modelFigure(model: Model, x?: Float64Array): Figure {
  const { definition } = model, places = x ?? definition.domain?.(model.values);
  if (!places) {
    throw new AstroError(
      "This model has no range of its own to draw",
      `Give one, as in t=0..1:0.01`,
    );
  }
  const label = definition.relative ? "Relative flux" : labelOf(definition.y);
  const layers: Layer[] = [{
    type: "line",
    x: places,
    y: model.evaluate(places),
    color: "model",
    width: 2,
  }];
  return displayable({
    panels: [{
      x: { label: labelOf(definition.x), log: definition.x.isLog },
      y: { label, log: definition.y.isLog },
      layers,
    }],
  });
}
