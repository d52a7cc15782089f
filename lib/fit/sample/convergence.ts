// How well a chain has mixed.
import { formatNumber } from "../../base/format.ts";
import { dot } from "../../numeric/matrix.ts";
import { standardDeviation } from "../../numeric/statistics.ts";
import type { Chain } from "./ensemble.ts";

/** The mixing of one parameter after the burn-in. */
export interface Mixing {
  /** The integrated autocorrelation time, in steps. */
  readonly tau: number;
  /** The effective number of independent samples. */
  readonly ess: number;
  /** Split R-hat over the halves of every walker's path. */
  readonly rhat: number;
}

/** A chain has converged when every parameter meets all three. */
export const CRITERIA = { autocorrelationTimes: 50, ess: 1000, rhat: 1.01 };

/** The stored steps, and how many of them (the first quarter of a walk) are burn-in. */
export function lengthsOf({ steps, thin, ess }: Chain): { stored: number; burn: number } {
  const stored = Math.floor(steps / thin);
  return { stored, burn: ess ? 0 : Math.floor(stored / 4) };
}

/** The autocovariance summed over lags, by Geyer's (1992) initial monotone sequence. */
function summedCovariance(paths: readonly Float64Array[]): number {
  const { length } = paths[0];
  const at = (lag: number): number =>
    paths.reduce(
      (total, path) => total + dot(path.subarray(lag), path.subarray(0, length - lag)),
      0,
    ) / (length * paths.length);
  let total = -at(0);
  for (let lag = 0, last = Infinity; lag + 1 < length; lag += 2) {
    last = Math.min(last, at(lag) + at(lag + 1));
    if (!(last > 0)) break;
    total += 2 * last;
  }
  return total;
}

/** The mixing of one parameter. Means of blocks stand in for a long path, as they have the same sum. */
export function mixingOf(chain: Chain, parameter: number): Mixing {
  const { values, walkers, dimensions, thin } = chain, { stored, burn } = lengthsOf(chain);
  const size = Math.ceil((stored - burn) / 512),
    blocks = 2 * Math.floor((stored - burn) / size / 2),
    used = blocks * size;
  if (!(blocks >= 4)) return { tau: NaN, ess: NaN, rhat: NaN };
  const start = (stored - used) * walkers * dimensions + parameter, origin = values[start];
  const paths = Array.from({ length: walkers }, () => new Float64Array(blocks));
  let total = 0, squares = 0;
  for (let step = 0, at = start; step < used; step++) {
    for (
      let walker = 0, block = Math.floor(step / size);
      walker < walkers;
      walker++, at += dimensions
    ) {
      const value = values[at] - origin;
      paths[walker][block] += value;
      total += value;
      squares += value * value;
    }
  }
  const mean = total / (used * walkers), variance = squares / (used * walkers) - mean * mean;
  let between = 0;
  for (const path of paths) {
    const halves = [0, 0];
    for (let k = 0; k < blocks; k++) {
      halves[2 * k < blocks ? 0 : 1] += (path[k] = path[k] / size - mean) * 2 / blocks;
    }
    between += (halves[0] ** 2 + halves[1] ** 2) / (2 * walkers);
  }
  const tau = Math.max(1, size * summedCovariance(paths) / variance), within = variance - between;
  // Gelman et al. 2013, Bayesian Data Analysis, equation 11.4, with `within` the plain mean square.
  const rhat = Math.sqrt((1 - 2 / used) * (1 + between * 2 * walkers / (2 * walkers - 1) / within));
  return { tau: tau * thin, ess: used * walkers / tau, rhat };
}

/** By what factor the chain is too short for a parameter; at most 1 once it has converged. */
export function shortfall(chain: Chain, { tau, ess, rhat }: Mixing): number {
  const { stored, burn } = lengthsOf(chain), kept = (stored - burn) * chain.thin;
  const factor = Math.max(
    CRITERIA.autocorrelationTimes * tau / kept,
    CRITERIA.ess / ess,
    (rhat - 1) / (CRITERIA.rhat - 1),
  );
  return Number.isNaN(factor) ? Infinity : factor;
}

/** The warning for a chain that is too short, which names its slowest parameter. */
export function chainDoubts(
  chain: Chain,
  free: readonly string[],
  mixing: readonly Mixing[],
): string[] {
  const factors = mixing.map((each) => shortfall(chain, each));
  const worst = factors.indexOf(Math.max(...factors)), { tau, ess, rhat } = mixing[worst];
  if (factors[worst] <= 1) return [];
  const found = `: ${free[worst]} has an autocorrelation time of ${Math.round(tau)} steps, ` +
    `${Math.round(ess)} effective samples and R-hat ${rhat.toFixed(3)} (wanted: ` +
    `${CRITERIA.autocorrelationTimes} such times, ${CRITERIA.ess} and ${CRITERIA.rhat})`;
  return [
    `The chain has not converged after ${chain.steps} steps${Number.isNaN(tau) ? "" : found}. ` +
    "Pipe it into mcmc again to go on",
  ];
}

/** The warning for too few samples from nested sampling. */
export function sampleDoubts(ess: number): string[] {
  return ess >= CRITERIA.ess ? [] : [
    `There are only ${Math.round(ess)} effective samples (wanted: ${CRITERIA.ess}). Raise live`,
  ];
}

/** Modes are parted by a gap of this many standard deviations of the narrower, and each holds this share. */
const GAP = 1, LEAST_MODE = 0.02;

/** The warning for the first parameter whose samples fall into separate modes. */
export function modeDoubts(
  free: readonly string[],
  column: (name: string) => Float64Array,
): string[] {
  for (const name of free) {
    const sorted = column(name).sort(), n = sorted.length, margin = Math.ceil(LEAST_MODE * n);
    let cut = margin;
    for (let k = margin; k < n - margin; k++) {
      if (sorted[k] - sorted[k - 1] > sorted[cut] - sorted[cut - 1]) cut = k;
    }
    const sides = [sorted.subarray(0, cut), sorted.subarray(cut)];
    if (!(sorted[cut] - sorted[cut - 1] > GAP * Math.min(...sides.map(standardDeviation)))) {
      continue;
    }
    const [low, high] = sides.map((side) =>
      `${Math.round(100 * side.length / n)}% about ${formatNumber(side[side.length >> 1], 6)}`
    );
    return [
      `The posterior has several modes, which a median and an error do not describe: ${name} lies ${low} and ${high}. See plot`,
    ];
  }
  return [];
}
