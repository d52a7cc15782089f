// Finds an orbit in velocities: periods from the periodogram, then a grid of shapes for each.
import { AstroError } from "../../base/errors.ts";
import { formatNumber } from "../../base/format.ts";
import { checkLimit, LIMITS } from "../../base/limits.ts";
import type {
  FitAttempt,
  Observations,
  StartSearch,
  StartSolution,
  Values,
} from "../../fit/model/definition.ts";
import { DEGREE } from "../../numeric/constants.ts";
import { cholesky, choleskySolve, dot, gramMatrix } from "../../numeric/matrix.ts";
import { mean, standardDeviation } from "../../numeric/statistics.ts";
import { LombScargle } from "../../timeseries/lomb_scargle.ts";
import { usualHighest } from "../../timeseries/periodogram.ts";
import { conjunctionLag, eccentricAnomaly } from "../orbit/kepler.ts";
import { bestAttempt, freeAmong, wrapped } from "./starts.ts";

const TURN = 2 * Math.PI;
const ECCENTRICITIES = [0.1, 0.3, 0.5, 0.7, 0.85];
/** A period that is given is looked for within this factor. */
const LATITUDE = 1.05;
/** An eccentricity is fitted unasked if noise would mimic it less often than this. */
const SIGNIFICANCE = 0.01;

interface Shape {
  readonly cost: number;
  readonly values: Values;
}

/** The best orbit with this period, eccentricity and periastron time. It is linear in the rest. */
function shapeAt({ x, y, error }: Observations, per: number, e: number, tau: number): Shape {
  const level = y.map((_, k) => 1 / (error?.[k] ?? 1));
  const cosine = level.slice(), sine = level.slice(), minor = Math.sqrt(1 - e * e);
  for (let k = 0; k < x.length; k++) {
    const anomaly = eccentricAnomaly(TURN * (x[k] - tau) / per, e), c = Math.cos(anomaly);
    cosine[k] *= minor * minor * c / (1 - e * c);
    sine[k] *= -minor * Math.sin(anomaly) / (1 - e * c);
  }
  const columns = [cosine, sine, level], factor = cholesky(gramMatrix(columns), 3);
  if (!factor) return { cost: Infinity, values: { per } };
  const target = y.map((v, k) => (v - y[0]) * level[k]), sums = columns.map((c) => dot(c, target));
  const [even, odd, offset] = choleskySolve(factor, sums), w = Math.atan2(odd, even) / DEGREE;
  const T0 = tau + conjunctionLag(per, e, w);
  return {
    cost: dot(target, target) - even * sums[0] - odd * sums[1] - offset * sums[2],
    values: { per, T0, K: Math.hypot(even, odd), e, w, v0: y[0] + offset },
  };
}

/** The best of a grid of eccentricities and periastron times, which is finer for sharper curves. */
function bestShape(data: Observations, per: number, eccentricities: readonly number[]): Shape {
  return eccentricities.flatMap((e) => {
    const count = e === 0 ? 1 : Math.min(200, Math.ceil(8 / (1 - e)));
    const middle = mean(data.x);
    return Array.from({ length: count }, (_, k) => shapeAt(data, per, e, middle + per * k / count));
  }).reduce((best, next) => next.cost < best.cost ? next : best);
}

/** The periods worth trying, and for a blind search the chance that the best is noise. */
function candidatePeriods(search: StartSearch): { periods: number[]; falseAlarm: number } {
  const { data: { x, y, error }, values: { per }, given, bounds } = search;
  const series = new LombScargle(x, y, error), span = x.at(-1)! - x[0], step = 0.1 / span;
  const [shortest, longest] = bounds.per ?? [0, Infinity], isGiven = given.has("per");
  const usual = isGiven ? [1 / per / LATITUDE, LATITUDE / per] : [
    Math.min(0.25 / span, 0.5 / shortest),
    shortest ? 1 / shortest : Math.min(usualHighest(x), 6),
  ];
  const first = Math.max(usual[0], 1 / longest);
  const last = Math.max(first + step, Math.min(usual[1], 1 / shortest));
  const grid = { first, step, count: Math.ceil((last - first) / step) + 1 };
  checkLimit(grid.count, LIMITS.frequencies, "frequencies in the search for a period");
  const peaks = series.peaks(grid, series.powers(grid, search), isGiven ? 3 : 10);
  const periods = peaks.map(({ frequency }) => 1 / frequency);
  if (isGiven) return { periods: [per, ...periods], falseAlarm: 0 };
  // On an eccentric orbit a harmonic can stand higher than the period itself.
  const multiples = periods.slice(0, 4).flatMap((period) => [2 * period, 3 * period]);
  return {
    periods: [...periods, ...multiples.filter((period) => period < longest)],
    falseAlarm: series.falseAlarm(last)(peaks[0].power),
  };
}

/** The best fit with these free parameters, from the most promising shapes and the user's values. */
function bestOrbit(
  search: StartSearch,
  base: Values,
  free: readonly string[],
  periods: number[],
): FitAttempt {
  const { data, given } = search, { x, y } = data;
  const eccentricities = free.includes("e") ? ECCENTRICITIES : [base.e];
  const shapes = periods.map((per) => {
    search.signal?.throwIfAborted();
    return bestShape(data, per, eccentricities);
  }).sort((a, b) => a.cost - b.cost).slice(0, 5).map(({ values }) => values);
  const plain = { per: shapes[0].per, K: Math.SQRT2 * standardDeviation(y), v0: mean(y), e: 0.1 };
  const own = { ...plain, ...Object.fromEntries([...given].map((name) => [name, base[name]])) };
  // The shapes assume that the phase and w are free. Where one is held, the other is stepped.
  const stepped = free.includes("T0") && (free.includes("w") || base.e === 0)
    ? []
    : [0, 1, 2, 3, 4, 5].map((k) => ({ ...own, T0: x[0] + k * own.per / 6, w: 60 * k }));
  const isInside = given.has("T0") && base.T0 >= x[0] && base.T0 <= x.at(-1)!;
  const centered = (guess: Values): Values => {
    const { T0, per, w } = { ...base, ...guess };
    return {
      ...guess,
      T0: wrapped(
        search,
        "T0",
        T0,
        free.includes("per") ? per : base.per,
        isInside ? base.T0 : mean(x),
      ),
      w: wrapped(search, "w", w, 360, 180),
    };
  };
  const best = bestAttempt(search, base, free, [own, ...shapes, ...stepped].map(centered));
  const moved = Object.entries(centered(best.values)).filter(([name]) => free.includes(name));
  return search.attempt({ values: { ...best.values, ...Object.fromEntries(moved) }, free });
}

/** χ² with the errors as given. An attempt's own cost has other terms if the noise is fitted. */
function misfit({ error }: Observations, { residuals }: FitAttempt): number {
  const terms = residuals.map((residual, k) => residual / (error?.[k] ?? 1));
  return dot(terms, terms);
}

/** Finds the period and phase if they are free, and fits an eccentricity if the data show one. */
export function solveKeplerian(search: StartSearch): StartSolution {
  const { data: { x }, values, given } = search;
  const notes: string[] = [], warnings: string[] = [];
  const circle = ["per", "T0", "K", "v0"], ellipse = freeAmong(search, [...circle, "e", "w"]);
  const isEccentric = values.e > 0 || (!search.fixed.has("e") && search.restricted.has("e"));
  const free = isEccentric ? ellipse : freeAmong(search, circle);
  const missing = ["per", "K"].filter((name) => !given.has(name) && !free.includes(name));
  if (missing.length > 0) {
    throw new AstroError(`Give ${missing.join(" and ")}, or let the fit vary`);
  }
  const { periods, falseAlarm } = free.includes("per")
    ? candidatePeriods(search)
    : { periods: [values.per], falseAlarm: 0 };
  let best = bestOrbit(search, values, free, periods);
  const spare = x.length - ellipse.length;
  if (!free.includes("e") && ellipse.includes("e") && !given.has("e")) {
    const eccentric = spare > 1 ? bestOrbit(search, values, ellipse, periods) : best;
    // The F test for two more parameters (Lucy & Sweeney 1971, AJ 76, 544).
    const [before, after] = [best, eccentric].map((fit) => misfit(search.data, fit));
    const isShown = before > 1e-12 && (after / before) ** (spare / 2) < SIGNIFICANCE;
    if (isShown) best = eccentric;
    notes.push(
      isShown
        ? "The eccentricity is significant, so e and w are free"
        : "The orbit is taken as circular, since the data show no eccentricity; free e and w to fit one",
    );
  }
  const { per, T0 } = best.values, cycle = Math.round((T0 - values.T0) / per);
  if (given.has("T0") && cycle !== 0) notes.push(`T0 is for cycle ${cycle} of the ephemeris given`);
  if (!given.has("T0") && !free.includes("T0")) warnings.push("T0 was not given, and is held at 0");
  if (falseAlarm > 0.01) {
    warnings.push(
      `The period may be noise: its false-alarm probability is ${formatNumber(falseAlarm, 2)}`,
    );
  }
  if (free.includes("per") && per > x.at(-1)! - x[0]) {
    warnings.push("The data cover less than one orbit, so per is poorly known");
  }
  return { values: best.values, free: best.free, notes, warnings };
}
