// The panels of a fit's picture: data, binned points and model, above the residuals.
import { AstroError } from "../../base/errors.ts";
import { withUnit } from "../../base/format.ts";
import { clamp, indicesWhere, linspace, take } from "../../numeric/arrays.ts";
import { extent, quantile } from "../../numeric/statistics.ts";
import { SERIES_COLORS } from "../../plot/colors.ts";
import type { Layer, Panel, PointLayer } from "../../plot/figure.ts";
import type { DataSet, Values } from "../model/definition.ts";
import { placed, type Points } from "./points.ts";
import { labelOf, type View } from "./view.ts";

const ASIDE_COLOR = "#009e73";
/** With more points than this, error bars would hide them. */
const MOST_BARS = 400;
/** A series of this many points is binned, into bins of at least this many, and at most this many bins. */
const LEAST_TO_BIN = 150, LEAST_IN_BIN = 6, MOST_BINS = 60;
const SHAPES = ["circle", "square", "triangle", "diamond"] as const;

/** A data set with its points. */
export interface Part {
  readonly set: DataSet;
  /** Its name as a label. */
  readonly title: string;
  readonly fitted: Points;
  readonly aside: Points;
}

/** What all panels of one picture have in common. */
export interface Scene {
  readonly parts: readonly Part[];
  readonly values: Values;
  /** Values for a band about the model. */
  readonly draws: readonly Values[];
  /** The number of binned points that was asked for. */
  readonly bins?: number;
  /** The number of points in the model's line, if the usual will not do. */
  readonly curvePoints?: number;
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
  { values, draws, curvePoints = draws.length > 0 ? 600 : 4000 }: Scene,
  places: Float64Array,
): Layer[] {
  const at = (x: Float64Array, all: Values): Float64Array =>
    curve.evaluate(x.map(view.abscissa), localize(all));

  let x = linspace(...view.range, Math.ceil(curvePoints)), y: Float64Array;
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
    width: draws.length > 0 ? 1.2 : 1.6,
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

/** The labels of a set's two y axes, alike for all of its kind, and the factor on its residuals. */
function axesOf({ curve, data }: DataSet, scene: Scene): [string, string, number] {
  const kin = scene.parts.filter(({ set }) => set.curve.y.name === curve.y.name);
  const hasTrends = kin.some(({ set }) => set.data.regressors.size > 0 || set.local !== undefined);
  const isDetrended = hasTrends || kin.some(({ set }) => set.gp);
  const { name, unit = curve.y.unit } = data.yQuantity;
  const words = curve.relative
    ? "Relative flux"
    : labelOf({ name: curve.y.name === "y" ? name : curve.y.name });
  const label = withUnit(isDetrended ? `${words}, detrended` : words, curve.relative ? "" : unit);
  if (curve.y.isLog) return [label, "Residual (%)", 100];
  if (!curve.relative) return [label, withUnit("Residual", unit), 1];
  const isSmall = kin.every(({ fitted }) => quantile(fitted.residual.map(Math.abs), 0.9) < 1e-3);
  return isSmall ? [label, "Residual (ppm)", 1e6] : [label, "Residual (ppt)", 1e3];
}

/** The points in two panels: as they are, and as residuals times `factor`. */
function bothWays(
  { x, y, residual, error, limit }: Points,
  style: Partial<PointLayer>,
  factor: number,
  isLog?: boolean,
): [PointLayer, PointLayer] {
  const scaled = (cells: Float64Array): Float64Array =>
    cells.map((cell, k) => factor * cell / (isLog ? y[k] - residual[k] : 1));
  const hasBars = style.color !== "faint" && x.length <= MOST_BARS;
  const common = {
    ...style,
    type: "points",
    x,
    limit: limit.some(Boolean) ? limit : undefined,
  } as const;
  return [
    { ...common, y, error: hasBars ? error : undefined },
    {
      ...common,
      y: scaled(residual),
      error: hasBars ? scaled(error) : undefined,
      label: undefined,
    },
  ];
}

function binCount({ curve }: DataSet, { x, limit }: Points, asked?: number): number {
  if (curve.y.isLog || limit.some(Boolean)) return 0;
  const isLong = x.length >= LEAST_TO_BIN && curve.x.name === "time";
  return asked ?? (isLong ? Math.min(MOST_BINS, Math.floor(x.length / LEAST_IN_BIN)) : 0);
}

/** The two panels of some sets that have one curve. If `isColored`, each set has its own colour. */
export function panelsOf(
  group: readonly Part[],
  view: View,
  scene: Scene,
  isColored = false,
): [Panel, Panel] {
  const [{ set }] = group, { curve } = set, [label, residualLabel, factor] = axesOf(set, scene);
  const inView = (parts: readonly Points[]): Points => placed(parts, view.placeOf, view.range);
  const all = inView(group.map((part) => part.fitted));
  const bins = binCount(set, all, isColored ? scene.bins ?? 0 : scene.bins);
  const clouds = isColored
    ? group.map(({ title, fitted }, k) => {
      const color = SERIES_COLORS[k % SERIES_COLORS.length], shape = SHAPES[k % SHAPES.length];
      return bothWays(inView([fitted]), { label: title, color, shape, size: 5 }, factor);
    })
    : [bothWays(all, { label: "Data", color: bins ? "faint" : "data" }, factor, curve.y.isLog)];
  const means: [PointLayer, PointLayer][] = [];
  if (bins > 0) {
    const [x, y, residual, error] = binned(all.x, [all.y, all.residual], all.error, bins);
    const style = { label: "Binned", color: isColored ? "ink" : "data", size: 5 };
    means.push(bothWays({ x, y, residual, error, limit: x.map(() => 0) }, style, factor));
  }
  // The binned points come last, so that the model does not hide them.
  const around = (
    model: Layer[],
    side: 0 | 1,
  ): Layer[] => [...clouds.map((pair) => pair[side]), ...model, ...means.map((pair) => pair[side])];
  const x = { label: view.label, range: view.folding && view.range, log: curve.x.isLog };
  return [
    {
      x,
      y: { label, log: curve.y.isLog },
      layers: [
        ...around(modelLayers(set, view, scene, all.x), 0),
        ...asideLayers(inView(group.map((part) => part.aside)), all),
      ],
      height: 3,
    },
    { x, y: { label: residualLabel }, layers: around([{ type: "rule", y: 0, color: "model" }], 1) },
  ];
}
