// The scatter of binned residuals against the size of the bins (Pont, Zucker & Queloz 2006).
import { counted, formatNumber, withUnit } from "../base/format.ts";
import type { Likelihood } from "../fit/likelihood.ts";
import type { DataSet, Values } from "../fit/model/definition.ts";
import { titleOfSet } from "../fit/report/figure.ts";
import { pointsOf } from "../fit/report/points.ts";
import { medianStep } from "../numeric/statistics.ts";
import type { Figure, Layer, Panel } from "../plot/figure.ts";
import { literal } from "../plot/typeset.ts";

/** The fewest bins whose scatter means something. */
const LEAST_BINS = 8;
/** Each size of bin is about this much greater than the last. */
const GROWTH = 1.35;
/** Up to this many sets get a panel each. More are pooled by quantity and cadence. */
const MOST_APART = 3;
const MINUTES = 1440;

/** Residuals in their order, with their errors. */
export interface Series {
  readonly residual: Float64Array;
  readonly error: Float64Array;
  /** For evenly spaced points: the time of each, in steps. A bin does not span a gap longer than itself. */
  readonly place?: Float64Array;
}

/** The scatter of the weighted means of `size` neighbours. */
export interface Scatter {
  readonly size: number;
  readonly bins: number;
  readonly rms: number;
  /** What it would be if the residuals were independent, and as large as they are one by one. */
  readonly white: number;
}

/** The sums over bins of their squared means, of their variances, and of the ratios of the two. */
function binSums(
  all: readonly Series[],
  size: number,
): Record<"bins" | "squares" | "variances" | "chi2", number> {
  const sums = { bins: 0, squares: 0, variances: 0, chi2: 0 };
  for (const { residual, error, place } of all) {
    let count = 0, total = 0, weight = 0;
    for (let k = 0; k < residual.length; k++) {
      if (count === size || (place && place[k] - place[k - 1] > size + 1)) {
        count = total = weight = 0;
      }
      weight += 1 / (error[k] * error[k]);
      total += residual[k] / (error[k] * error[k]);
      if (++count < size) continue;
      sums.bins++;
      sums.squares += (total / weight) ** 2;
      sums.variances += 1 / weight;
      sums.chi2 += total * total / weight;
    }
  }
  return sums;
}

/** The scatter of some series for sizes from 1 up. No bin spans two series. */
export function binnedScatter(all: readonly Series[]): Scatter[] {
  const single = binSums(all, 1), scatters: Scatter[] = [];
  for (let size = 1;; size = Math.ceil(size * GROWTH)) {
    const { bins, squares, variances } = binSums(all, size);
    if (bins < LEAST_BINS) return scatters;
    const white = Math.sqrt(variances / bins * single.chi2 / single.bins);
    scatters.push({ size, bins, rms: Math.sqrt(squares / bins), white });
  }
}

/** The unit in which a set's residuals are quoted, and the factor that brings them to it. */
export function residualUnit({ curve, data }: DataSet): [unit: string, factor: number] {
  return curve.relative ? ["ppm", 1e6] : [data.yQuantity.unit ?? curve.y.unit ?? "", 1];
}

/** A set's residuals without its limits. If `hasProcess`, what a Gaussian process took out is left in. */
export function seriesOf(likelihood: Likelihood, values: Values, hasProcess = false): Series {
  const { x, residual, error, limit } = pointsOf(likelihood, values).fitted;
  const process = hasProcess ? likelihood.process(values) : undefined;
  const level = process && likelihood.set.curve.relative ? likelihood.baseline(values) : undefined;
  const whole = residual.map((each, k) => each + (process?.[k] ?? 0) / (level?.[k] ?? 1));
  const isMeasured = (_: number, k: number): boolean => limit[k] === 0;
  const cadence = cadenceOf(likelihood);
  const place = cadence ? x.filter(isMeasured).map((time) => time * MINUTES / cadence) : undefined;
  return { residual: whole.filter(isMeasured), error: error.filter(isMeasured), place };
}

/** The minutes between the points of a light curve; undefined for other data, which are seldom even. */
function cadenceOf({ set: { curve, data } }: Likelihood): number | undefined {
  return curve.relative && curve.x.unit === "d"
    ? MINUTES * medianStep(data.x) || undefined
    : undefined;
}

function panelOf(group: readonly Likelihood[], values: Values): Panel | undefined {
  const [unit, factor] = residualUnit(group[0].set), cadence = cadenceOf(group[0]);
  const scatterOf = (hasProcess: boolean): Scatter[] =>
    binnedScatter(group.map((likelihood) => seriesOf(likelihood, values, hasProcess)));
  const scatters = scatterOf(false), x = scatters.map(({ size }) => size * (cadence ?? 1));
  if (scatters.length < 2 || !(scatters[0].rms > 0)) return undefined;
  const points = (own: readonly Scatter[], label: string, color: string): Layer => ({
    type: "points",
    x,
    y: own.map(({ rms }) => factor * rms),
    error: own.map(({ rms, bins }) => factor * rms / Math.sqrt(2 * bins)),
    label,
    color,
    size: 5,
  });
  const hasProcess = group.some(({ set }) => set.gp),
    y = scatters.map(({ white }) => factor * white);
  return {
    x: { label: cadence ? "Length of a bin (min)" : "Points in a bin", log: true },
    y: { label: withUnit("Scatter", literal(unit)), log: true },
    layers: [
      { type: "line", x, y, label: "White noise", color: "model", dashed: true },
      ...hasProcess ? [points(scatterOf(true), "With the process left in", "faint")] : [],
      points(scatters, "Residuals", "data"),
    ],
  };
}

/** The noise against the size of a bin; undefined if no set has points enough. */
export function noiseFigure(sets: readonly Likelihood[], values: Values): Figure | undefined {
  const kindOf = (each: Likelihood): string =>
    `${each.set.curve.y.name} ${formatNumber(cadenceOf(each) ?? 0, 1)}`;
  const groups = sets.length > MOST_APART
    ? [...Map.groupBy(sets, kindOf).values()]
    : sets.map((set) => [set]);
  const panels = groups.flatMap((group) => {
    const panel = panelOf(group, values), name = titleOfSet(group[0].set, sets.indexOf(group[0]));
    const title = group.length > 1 ? `${name} and ${counted(group.length - 1, "other")}` : name;
    return panel ? [{ ...panel, title: sets.length > 1 ? literal(title) : undefined }] : [];
  });
  return panels.length > 0 ? { panels, width: 620, height: 60 + 280 * panels.length } : undefined;
}
