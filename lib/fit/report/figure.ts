// The picture of a fit: which data sets share a panel, and where the panels go.
import { AstroError, unknownName } from "../../base/errors.ts";
import { counted } from "../../base/format.ts";
import { baseName } from "../../io/files.ts";
import { linspace } from "../../numeric/arrays.ts";
import { extent } from "../../numeric/statistics.ts";
import type { Figure, Layer, Panel } from "../../plot/figure.ts";
import { gridOf } from "../../plot/grid.ts";
import { displayable } from "../../plot/notebook.ts";
import { literal } from "../../plot/typeset.ts";
import { hasOneCurve } from "../data/sets.ts";
import type { DataSet, Values } from "../model/definition.ts";
import type { Model } from "../model/model.ts";
import { likelihoodsOf } from "../optimize/problem.ts";
import { panelsOf, type Part, type Scene } from "./panels.ts";
import { type Points, pointsOf } from "./points.ts";
import { foldedViews, isVelocity, labelOf, plainView, type View, viewOf } from "./view.ts";

export { labelOf };

/** Up to this many sets get a panel each, and this many panels stand abreast. */
const MOST_APART = 3;
/** Over more orbits than this, a model's line would fill the panel. */
const MOST_ORBITS = 120;
/** Points of a model's line in each orbit, and across a figure that it is drawn over. */
const ORBIT_POINTS = 400, CURVE_POINTS = 4000;

/** How to draw a fit. */
export interface FitFigureOptions {
  /** Whether to fold a periodic curve (default: if the data hold more than one event). */
  readonly fold?: boolean;
  /** The number of binned points (default: 60 if there are many points); 0 for none. */
  readonly bins?: number;
  /** The one set of a joint fit to draw, by name or by number from 1. */
  readonly set?: string | number;
}

/** What a data set is called: its name, or else its file's. `k` counts from 0. */
export function titleOfSet({ name, data: { source } }: DataSet, k: number): string {
  return name ?? (source ? baseName(source) : `Set ${k + 1}`);
}

/** The sets that share each panel. */
function groupsOf(parts: readonly Part[], model: Model, fold?: boolean): Part[][] {
  const folding = hasOneCurve(model) && model.definition.folding?.(model.values);
  if (folding && isVelocity(parts[0].set)) return [[...parts]];
  // Many light curves share a panel for each band and exposure, if they have an event to fold on.
  const canFold = folding && folding.duration && fold !== false;
  if (!canFold || parts.length <= MOST_APART) return parts.map((part) => [part]);
  return [...Map.groupBy(parts, ({ set }) => `${set.band} ${set.exposure}`).values()];
}

/** Each instrument's velocities on the zero of the first. */
function onOneZero(group: readonly Part[], values: Values): Part[] {
  const { curve, localize } = group[0].set;
  const moved = (points: Points): Points =>
    points.x.length === 0 ? points : {
      ...points,
      y: curve.evaluate(points.x, localize(values)).map((model, k) => model + points.residual[k]),
    };
  return group.map((part) => ({ ...part, fitted: moved(part.fitted), aside: moved(part.aside) }));
}

/** The velocities of an orbit against time, and their residuals. */
function timePanels(group: readonly Part[], period: number, scene: Scene): Panel[] {
  const view = plainView(group.map(({ set }) => set));
  const orbits = (view.range[1] - view.range[0]) / period;
  const plain = {
    ...scene,
    bins: 0,
    draws: [],
    curvePoints: ORBIT_POINTS * Math.min(orbits + 1, MOST_ORBITS),
  };
  return panelsOf(group, view, plain, group.length > 1).map((panel, k) => {
    const layers = panel.layers.filter(({ type }) => type !== "line" || orbits <= MOST_ORBITS)
      .map((layer): Layer => (
        { ...layer, label: undefined, ...layer.type === "line" && { width: 0.6, opacity: 0.7 } }
      ));
    return { ...panel, layers, stack: "time", height: k === 0 ? 2 : 1 };
  });
}

/** The panels of a group, from the top down. */
function columnOf(group: readonly Part[], view: View, scene: Scene): Panel[] {
  if (!isVelocity(group[0].set)) return panelsOf(group, view, scene);
  const parts = onOneZero(group, scene.values), { folding } = view;
  const panels = panelsOf(parts, view, scene, group.length > 1);
  return folding && !folding.duration
    ? [...panels, ...timePanels(parts, folding.period, scene)]
    : panels;
}

function titleOf([first, ...rest]: readonly Part[]): string {
  const name = rest.length > 0 ? counted(rest.length + 1, "set") : first.title,
    { band } = first.set;
  return band && band !== name ? `${name} in ${literal(band)}` : name;
}

/** Whether the groups see one event in different quantities, as a transit's light and velocities do. */
function isOneEvent(groups: readonly Part[][], values: Values): boolean {
  const sets = groups.map(([{ set }]) => set);
  const foldings = sets.map(({ curve, localize }) => curve.folding?.(localize(values)));
  return sets.length <= MOST_APART && new Set(sets.map(({ curve }) => curve.y.name)).size > 1 &&
    foldings.every((folding) => folding?.duration && folding.period === foldings[0]!.period);
}

/** Columns of panels side by side, in as many tiers as they need. */
function abreast(columns: readonly Panel[][]): Figure {
  const count = Math.ceil(columns.length / Math.ceil(columns.length / MOST_APART));
  const depth = Math.max(...columns.map(({ length }) => length));
  const panels = columns.flatMap((own, k) =>
    own.map((panel, row): Panel => {
      const tier = Math.floor(k / count), stack = `${tier} ${panel.stack ?? ""}`;
      return { ...panel, row: tier * depth + row, column: k % count, stack };
    })
  );
  const size = count > 1 ? { width: 120 + 400 * count } : depth > 2 ? { height: 780 } : {};
  return { panels, shareX: true, shareY: true, ...size };
}

/** A model over its data, each set with its residuals. `draws` are values for a band about the model. */
export function dataFigure(
  model: Model,
  { fold, bins, set: asked }: FitFigureOptions = {},
  draws: readonly Values[] = [],
): Figure {
  const { values } = model;
  let parts = likelihoodsOf(model).map((likelihood, k): Part => ({
    set: likelihood.set,
    title: literal(titleOfSet(likelihood.set, k)),
    ...pointsOf(likelihood, values),
  }));
  if (asked !== undefined) {
    const names = parts.map(({ set }, k) => set.name ?? `${k + 1}`);
    parts = parts.filter(({ title }, k) => [names[k], `${k + 1}`, title].includes(`${asked}`));
    if (parts.length === 0) throw unknownName("data set", `${asked}`, names);
    parts.length = 1;
  }
  const scene = { parts, values, draws, bins }, groups = groupsOf(parts, model, fold);
  const isStacked = fold !== false && isOneEvent(groups, values);
  const views = groups.map((group) => {
    const sets = group.map(({ set }) => set), isPooled = sets.length > 1 && !isVelocity(sets[0]);
    return viewOf(sets, values, isStacked || isPooled || fold);
  });
  const range = extent(views.flatMap((view) => view.range));
  const columns = groups.map((group, k) => {
    const [top, ...rest] = columnOf(group, isStacked ? { ...views[k], range } : views[k], scene);
    const hasTitle = groups.length > 1 || (group.length > 1 && !isVelocity(group[0].set));
    return [{ ...top, title: hasTitle ? titleOf(group) : undefined }, ...rest];
  });
  if (!isStacked) return displayable(abreast(columns));
  return displayable({ panels: columns.flat(), shareX: true, height: 90 + 360 * columns.length });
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

/** A model's curve across the first panel of a figure, and folded if that is. */
export function curveOver(model: Model, figure: Figure): Figure {
  const { x: scale, panel } = gridOf(figure).cells[0], { definition, values } = model;
  const places = linspace(0, 1, CURVE_POINTS).map((position) => scale.value(position));
  const folding = definition.folding?.(values);
  const view = folding && foldedViews(folding).find(({ label }) => label === panel.x.label);
  if (!view) return modelFigure(model, places);
  const [own] = modelFigure(model, places.map(view.abscissa)).panels;
  const layers = own.layers.map((layer) => ({ ...layer, x: places }) as Layer);
  return { panels: [{ ...own, x: { label: view.label }, layers }] };
}
