// Pictures of a posterior.
import { AstroError } from "../../base/errors.ts";
import { formatMeasurement, withUnit } from "../../base/format.ts";
import { linspace } from "../../numeric/arrays.ts";
import { quantile, sum } from "../../numeric/statistics.ts";
import { contourLayer } from "../../plot/contour.ts";
import type { Axis, Figure, Layer, Panel } from "../../plot/figure.ts";
import { displayable } from "../../plot/notebook.ts";
import { dataFigure, type FitFigureOptions } from "../report/figure.ts";
import { lengthsOf } from "./convergence.ts";
import type { Posterior } from "./posterior.ts";

const BINS = 32;
const MOST_SHOWN = 16;

interface Variable {
  readonly axis: Axis & { readonly range: readonly [number, number] };
  readonly samples: Float64Array;
  readonly centers: Float64Array;
  /** The bin of each sample, which may be outside the axis. */
  readonly bins: Float64Array;
}

/** The names asked for, or else the free parameters; if they are many, without baselines and noise. */
function shownNames({ free, model }: Posterior, names?: readonly string[]): readonly string[] {
  const physical = free.filter((name) => !model.parameter(name).isNuisance);
  const shown = names ?? (free.length <= 8 || physical.length === 0 ? free : physical).slice(0, 12);
  if (shown.length > MOST_SHOWN) {
    throw new AstroError(
      `At most ${MOST_SHOWN} parameters fit in one picture: got ${shown.length}`,
    );
  }
  return shown;
}

function variableOf(samples: Float64Array, label: string): Variable {
  const [least, most] = [0.001, 0.999].map((q) => quantile(samples, q)),
    margin = most > least ? 0 : Math.abs(most) / 100 || 1;
  const low = least - margin, high = most + margin, width = (high - low) / BINS;
  const bins = samples.map((value) => Math.floor((value - low) / width));
  return {
    axis: { label, range: [low, high] },
    samples,
    centers: linspace(low + width / 2, high - width / 2, BINS),
    bins,
  };
}

function marginalLayers({ samples, centers, bins }: Variable): Layer[] {
  const counts = new Float64Array(BINS);
  for (const bin of bins) if (bin >= 0 && bin < BINS) counts[bin]++;
  const rules = [0.16, 0.5, 0.84].map((q): Layer => ({
    type: "rule",
    x: quantile(samples, q),
    dashed: q !== 0.5,
    color: "faint",
  }));
  return [...rules, { type: "line", x: centers, y: counts, steps: true, color: "data" }];
}

/** Some samples, and the contours that hold 68% and 95% of all. */
function jointLayers(x: Variable, y: Variable): Layer[] {
  let counts = new Float64Array(BINS * BINS);
  x.bins.forEach((column, k) => {
    if (column >= 0 && column < BINS && y.bins[k] >= 0 && y.bins[k] < BINS) {
      counts[y.bins[k] * BINS + column]++;
    }
  });
  for (const stride of [1, BINS]) {
    counts = counts.map((count, k, all) => {
      const place = Math.floor(k / stride) % BINS;
      return (4 * count + (place > 0 ? all[k - stride] : count) +
        (place < BINS - 1 ? all[k + stride] : count)) / 6;
    });
  }
  const sorted = counts.toSorted().reverse(),
    total = sum(sorted),
    step = Math.ceil(x.samples.length / 400) | 1;
  const levelHolding = (share: number): number => {
    let held = 0;
    return sorted.find((count) => (held += count) >= share * total) ?? 0;
  };
  const few = ({ samples }: Variable): Float64Array => samples.filter((_, k) => k % step === 0);
  return [
    { type: "points", x: few(x), y: few(y), color: "faint", size: 1.5 },
    ...[0.68, 0.95].map((share) => ({
      ...contourLayer(x.centers, y.centers, counts, levelHolding(share)),
      color: "data",
      width: share < 0.9 ? 1.8 : 1,
    })),
  ];
}

/** The corner plot of some parameters or derived quantities, with contours that hold 68% and 95%. */
export function cornerFigure(posterior: Posterior, parameters?: readonly string[]): Figure {
  const table = posterior.samples(40_000),
    names = shownNames(posterior, parameters).map((name) => table.resolve(name));
  const variables = names.map((name) =>
    variableOf(table.numbers(name), withUnit(name, table.unit(name)))
  );
  const panels = variables.flatMap((y, row) =>
    variables.slice(0, row + 1).map((x, column): Panel => {
      if (column < row) return { row, column, x: x.axis, y: y.axis, layers: jointLayers(x, y) };
      const { value, error } = posterior.params[names[row]] ?? posterior.derived[names[row]];
      const title = formatMeasurement(value, error).filter(Boolean).join(" ± ");
      return {
        row,
        column,
        x: x.axis,
        y: { hidden: true, range: [0, NaN] },
        layers: marginalLayers(x),
        title,
      };
    })
  );
  const side = Math.max(480, 100 + 170 * names.length);
  return displayable({ panels, shareX: true, outerY: true, width: side, height: side });
}

/** The paths of the first walkers for some free parameters, with a line where the burn-in ends. */
export function traceFigure(posterior: Posterior, parameters?: readonly string[]): Figure {
  const { chain, free, model } = posterior,
    { values, walkers, dimensions, thin } = chain,
    { stored, burn } = lengthsOf(chain);
  const stride = Math.ceil(stored / 500),
    x = Float64Array.from(
      { length: Math.ceil(stored / stride) },
      (_, k) => (k * stride + 1) * thin,
    );
  const panels = shownNames(posterior, parameters).map((key): Panel => {
    const { name, unit } = model.parameter(key), place = free.indexOf(name);
    if (place < 0) throw new AstroError(`${name} was not sampled, so it has no trace`);
    const paths = Array.from({ length: Math.min(walkers, 8) }, (_, walker): Layer => ({
      type: "line",
      x,
      y: x.map((_, k) => values[(k * stride * walkers + walker) * dimensions + place]),
      color: "data",
      width: 0.7,
      opacity: 0.4,
    }));
    return {
      x: { label: "Step" },
      y: { label: withUnit(name, unit) },
      layers: [...paths, { type: "rule", x: burn * thin, color: "model" }],
    };
  });
  return displayable({ panels, shareX: true, height: 140 + 110 * panels.length });
}

/** The data with the best fit, and the band in which 95% of the posterior's curves lie. */
export function posteriorBandFigure(posterior: Posterior, options: FitFigureOptions = {}): Figure {
  return dataFigure(posterior.model, options, [...posterior.draws(400)]);
}
