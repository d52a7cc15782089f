// Where a fit of column densities starts. Photoionized and collisionally ionized gas can give the same
// ratios, so the plane of density and temperature is scanned, and several minima are followed.
import { formatNumber } from "../../base/format.ts";
import type {
  FitAttempt,
  FitStart,
  StartSearch,
  StartSolution,
  Values,
} from "../../fit/model/definition.ts";
import { clamp, steppedRange } from "../../numeric/arrays.ts";
import { sum } from "../../numeric/statistics.ts";

/** The minima that are followed in the plane, and along the line of thermal equilibrium. */
const STARTS = 8, THERMAL_STARTS = 4;
/** The range and step of the scan. */
const SCANNED = { logT: [3, 7.6, 0.1], lognH: [-7, 2, 0.25] } as const;
/** Within this χ² of the best (2σ) a solution is a rival, and beyond the second (3σ) it is rejected. */
const RIVAL = 4, REJECTED = 9;

/** The prior on log T less that of thermal equilibrium. Its width allows for the radiation and the abundances. */
export const THERMAL_PRIOR = { overheat: { type: "normal", mean: 0, sigma: 0.1 } } as const;

const byCost = (a: FitAttempt, b: FitAttempt): number => a.cost - b.cost;

/** The parameters that these data can measure. */
function measurable({ data, fixed, restricted }: StartSearch, isLit: boolean): string[] {
  const hasLight = data.x.some((code) => code < 3), hasMetals = data.x.some((code) => code >= 3);
  // Without hydrogen or helium, only the product of metallicity and column is seen.
  const seesMetallicity = hasMetals && (hasLight || fixed.has("logNH"));
  const wanted = ["logNH", ...seesMetallicity ? ["logZ"] : [], ...isLit ? ["lognH"] : [], "logT"];
  // Thermal equilibrium counts as a measurement.
  const count = new Set(data.x).size + (restricted.has("overheat") ? 1 : 0);
  return wanted.filter((name) => !fixed.has(name)).slice(0, count);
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

/** What the search needs of the model. */
export interface Gas {
  /** log N at the data's ions. */
  predict(values: Values): Float64Array;
  /** log T of thermal equilibrium, if that may be assumed. */
  equilibrium?(values: Values): number;
  /** Whether there is radiation, without which density does not matter. */
  readonly isLit: boolean;
}

/** The best few of some trials that lie apart, refined and in order of cost. */
function refined(
  trials: readonly FitAttempt[],
  attempt: (start: FitStart) => FitAttempt,
  most = STARTS,
): FitAttempt[] {
  const starts: FitAttempt[] = [];
  for (const trial of trials.toSorted(byCost)) {
    if (starts.length < most && starts.every((start) => areApart(start, trial))) {
      starts.push(trial);
    }
  }
  return starts.map(attempt).sort(byCost);
}

/** The values of a parameter that a scan tries. */
function axisOf(
  search: StartSearch,
  free: readonly string[],
  name: keyof typeof SCANNED,
): number[] {
  if (!free.includes(name)) return [search.values[name]];
  const [low, high, step] = SCANNED[name], bounds = search.bounds[name] ?? [low, high];
  return [...new Set(steppedRange(low, high, step).map((x) => clamp(x, ...bounds)))];
}

function planeTrials(search: StartSearch, free: readonly string[], { predict }: Gas): FitAttempt[] {
  return axisOf(search, free, "logT").flatMap((logT) => {
    search.signal?.throwIfAborted();
    return axisOf(search, free, "lognH").map((lognH) => {
      const trial = { ...search.values, lognH, logT };
      return leveled(search, free, trial, predict(trial));
    });
  });
}

/** A trial at each density, in which the metallicity and its temperature of equilibrium suit each other. */
function thermalTrials(search: StartSearch, free: readonly string[], gas: Gas): FitAttempt[] {
  const step = (values: Values): FitAttempt => {
    const trial = { ...values, logT: gas.equilibrium!(values) };
    return leveled(search, free, trial, gas.predict(trial));
  };
  return axisOf(search, free, "lognH").map((lognH) =>
    step(step({ ...search.values, lognH }).values)
  );
}

function rivalWarnings(best: FitAttempt, others: readonly FitAttempt[]): string[] {
  const rival = others.toSorted(byCost).find((other) =>
    other.cost < best.cost + RIVAL && areApart(other, best)
  );
  if (!rival) return [];
  const [density, temperature] = [rival.values.lognH, rival.values.logT].map((x) =>
    formatNumber(x, 3)
  );
  const gap = rival.cost - best.cost;
  const how = gap < 0
    ? `fits no worse (χ² lower by ${(-gap).toFixed(1)})`
    : `fits almost as well (χ² higher by ${gap.toFixed(1)})`;
  return [`lognH = ${density} with logT = ${temperature} ${how}: bound logT, or add ions`];
}

/** Finds the best start. Limits seldom measure a temperature, so with them it is thermal equilibrium's if the data allow. */
export function searchClouds(search: StartSearch, gas: Gas): StartSolution {
  const { values, data, given, restricted } = search,
    free = search.free ?? measurable(search, gas.isLit);
  const canBalance = gas.equilibrium !== undefined && free.includes("logT");
  const isAsked = canBalance && restricted.has("overheat");
  const open = [
    ...refined(planeTrials(search, free, gas), search.attempt),
    ...isAsked ? refined(thermalTrials(search, free, gas), search.attempt, THERMAL_STARTS) : [],
    search.attempt({ values, free }),
  ].sort(byCost);
  const unassuming = {
    values: open[0].values,
    free,
    warnings: data.error ? rivalWarnings(open[0], open) : [],
  };
  const isStated = search.free || isAsked || given.has("logT") || restricted.has("logT");
  if (!canBalance || isStated || !data.limits || !data.error) return unassuming;

  const priors = THERMAL_PRIOR;
  const balanced = refined(
    thermalTrials(search, free, gas),
    (start) => search.attempt({ ...start, priors }),
    THERMAL_STARTS,
  );
  const [best] = balanced, loss = best.cost - open[0].cost;
  if (!(loss < REJECTED)) {
    const note = `The data reject thermal equilibrium (χ² higher by ${
      formatNumber(loss, 3)
    }), so logT is free`;
    return { ...unassuming, notes: [note] };
  }
  // Shocks can keep gas hotter than radiation does, but nothing keeps it colder for long.
  const hotter = open.filter((other) => other.values.logT > gas.equilibrium!(other.values));
  return {
    values: best.values,
    free,
    priors,
    warnings: rivalWarnings(best, [...balanced, ...hotter]),
    notes: [
      `logT is held to thermal equilibrium by the prior overheat = 0 ± ${priors.overheat.sigma} dex. thermal=false frees it`,
    ],
  };
}
