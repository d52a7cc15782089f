// Where a fit of column densities starts. Photoionized and collisionally ionized gas can give the same
// ratios, so the plane of density and temperature is scanned, and several minima are followed.
import { formatNumber } from "../base/format.ts";
import type { FitAttempt, StartSearch, StartSolution, Values } from "../fit/model/definition.ts";
import { clamp, steppedRange } from "../numeric/arrays.ts";
import { sum } from "../numeric/statistics.ts";

const STARTS = 8;

/** The parameters that these data can measure. */
function measurable({ data, fixed }: StartSearch, isLit: boolean): string[] {
  const hasLight = data.x.some((code) => code < 3), hasMetals = data.x.some((code) => code >= 3);
  // Without hydrogen or helium, only the product of metallicity and column is seen.
  const seesMetallicity = hasMetals && (hasLight || fixed.has("logNH"));
  const wanted = ["logNH", ...seesMetallicity ? ["logZ"] : [], ...isLit ? ["lognH"] : [], "logT"];
  return wanted.filter((name) => !fixed.has(name)).slice(0, new Set(data.x).size);
}

/** Rounds in which a shift and the limits that it breaks are settled in turn. */
const ROUNDS = 4;

/** The values with the column and the metallicity shifted to suit the data, and their χ². A limit counts if it is broken. */
function leveled(
  search: StartSearch,
  free: readonly string[],
  values: Values,
  logN: Float64Array,
): FitAttempt {
  const { x, y, error, limits } = search.data;
  const weightOf = (residual: number, k: number): number =>
    limits && limits[k] * residual < 0 ? 0 : (error?.[k] ?? 1) ** -2;
  let residuals = y.map((measured, k) => measured - logN[k]);
  const shifted = { ...values };
  const shift = (
    name: string,
    isMeasured: (code: number) => boolean,
    isMoved: (code: number) => boolean,
  ): void => {
    const used = residuals.map((r, k) => isMeasured(x[k]) ? weightOf(r, k) : 0), total = sum(used);
    if (!free.includes(name) || total === 0) return;
    const mean = sum(used.map((weight, k) => weight * residuals[k])) / total;
    const [low, high] = search.bounds[name] ?? (name === "logZ" ? [-4, 1] : [10, 24]);
    const step = clamp(shifted[name] + mean, low, high) - shifted[name];
    shifted[name] += step;
    residuals = residuals.map((r, k) => isMoved(x[k]) ? r - step : r);
  };
  for (let round = 0; round < (limits ? ROUNDS : 1); round++) {
    shift("logNH", (code) => code < 3 || !free.includes("logZ"), () => true);
    shift("logZ", (code) => code >= 3, (code) => code >= 3);
  }
  return {
    values: shifted,
    free,
    residuals,
    cost: sum(residuals.map((r, k) => weightOf(r, k) * r * r)),
  };
}

function areApart(a: FitAttempt, b: FitAttempt): boolean {
  return Math.abs(a.values.lognH - b.values.lognH) > 0.6 ||
    Math.abs(a.values.logT - b.values.logT) > 0.25;
}

/** Finds the best start. `predict` gives log N at the data's ions; `isLit` says that density matters. */
export function searchClouds(
  search: StartSearch,
  predict: (values: Values) => Float64Array,
  isLit: boolean,
): StartSolution {
  const { values, bounds } = search, free = search.free ?? measurable(search, isLit);
  const axis = (name: string, low: number, high: number, step: number): number[] =>
    free.includes(name)
      ? [
        ...new Set(
          steppedRange(low, high, step).map((x) => clamp(x, ...bounds[name] ?? [low, high])),
        ),
      ]
      : [values[name]];
  const scan = axis("logT", 3, 7.6, 0.1).flatMap((logT) => {
    search.signal?.throwIfAborted();
    return axis("lognH", -7, 2, 0.25).map((lognH) => {
      const trial = { ...values, lognH, logT };
      return leveled(search, free, trial, predict(trial));
    });
  }).sort((a, b) => a.cost - b.cost);
  const starts: FitAttempt[] = [];
  for (const trial of scan) {
    if (starts.length < STARTS && starts.every((start) => areApart(start, trial))) {
      starts.push(trial);
    }
  }
  const [best, ...others] = [...starts, { values, free }].map((start) => search.attempt(start))
    .sort((a, b) => a.cost - b.cost);
  const rival = others.find((other) => other.cost < best.cost + 4 && areApart(other, best));
  const [density, temperature] = ["lognH", "logT"].map((name) =>
    formatNumber(rival?.values[name] ?? 0, 3)
  );
  return {
    values: best.values,
    free,
    warnings: rival && search.data.error
      ? [
        `lognH = ${density} with logT = ${temperature} fits almost as well (χ² higher by ${
          (rival.cost - best.cost).toFixed(1)
        }): bound logT, or add ions`,
      ]
      : [],
  };
}
