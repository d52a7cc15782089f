// Fits one form of noise to a linear model's residuals, for comparison with others.
import { minimizeRoughly } from "../../numeric/simplex.ts";
import { medianStep } from "../../numeric/statistics.ts";
import { openingOf } from "../data/scales.ts";
import type { DataComparison, DataSet, Values } from "../model/definition.ts";
import { KERNELS, noiseOf } from "../noise/models.ts";
import type { Noise } from "../noise/noise.ts";
import type { LinearModel } from "../optimize/restricted.ts";

/** The parts of a noise model that are open to choice, besides the size of its white noise. */
export type NoiseForm = Pick<DataComparison, "gp" | "local">;

/** A form of noise at its best. */
export interface NoiseFit extends NoiseForm {
  readonly noise: Noise;
  /** `error_scale` and the process's parameters, by their own names. */
  readonly values: Values;
  /** −2 ln of the restricted likelihood, which compares noises under one baseline. */
  readonly restricted: number;
  /** −2 ln L, which with a price on each linear term compares baselines. */
  readonly deviance: number;
  readonly terms: number;
}

/** Enough to choose by: the prices of terms are several units. */
const TOLERANCE = 0.1;
/** Time scales tried for a start, between the shortest and the longest. */
const SCANNED = 5;
/** A process shorter than this many steps is white noise by another name. */
const LEAST_STEPS = 1.5;
/** The process's size over the white noise, and an oscillator's quality, stay within these. */
const SIZES = [0.02, 3e4], QUALITIES = [0.3, 300];

const OWN_NAMES = Object.fromEntries(
  ["error_scale", ...KERNELS.sho.names].map((name) => [name, name]),
);

/** Where to look for a process. */
export interface ProcessSearch {
  /** A fit of some process to similar residuals, to start from. */
  readonly start?: NoiseFit;
  /** The least time scale. */
  readonly shortest?: number;
  /** Rows at which the process starts afresh. */
  readonly breaks?: readonly number[];
}

/** The best noise of a form. The set must have errors; their common factor is found in closed form. */
export function fitNoise(
  set: Pick<DataSet, "data" | "curve" | "window">,
  linear: LinearModel,
  form: NoiseForm,
  { start, shortest, breaks }: ProcessSearch = {},
): NoiseFit {
  const { x, error } = set.data, n = x.length, names = form.gp ? KERNELS[form.gp].names : [];
  const noise = noiseOf({
    ...set,
    ...form,
    objective: "chi2",
    jitter: false,
    rescale: true,
    names: OWN_NAMES,
  }, breaks);
  const at = (logs: ArrayLike<number>): NoiseFit => {
    const own = Object.fromEntries(names.map((name, k) => [name, Math.exp(logs[k])]));
    const { chi2, logNoise, logFisher, terms } = linear.fit(noise, { ...own, error_scale: 1 });
    const dof = Math.max(1, n - terms), variance = Math.max(chi2 / dof, 1e-12);
    if (form.gp) own.gp_sigma *= Math.sqrt(variance);
    return {
      ...form,
      noise,
      values: { ...own, error_scale: Math.sqrt(variance) },
      restricted: logNoise + logFisher + dof * (1 + Math.log(variance)),
      deviance: logNoise + n * Math.log(variance) + dof,
      terms,
    };
  };
  if (!form.gp) return at([]);

  const white = Math.log(error![n >> 1]), [least, most] = QUALITIES.map(Math.log);
  const longest = Math.log(x[n - 1] - x[0]);
  const lowest = Math.min(longest, Math.log(shortest ?? LEAST_STEPS * medianStep(openingOf(x))));
  const starts = start?.gp ? startsFrom(start, form) : Array.from({ length: SCANNED }, (_, k) => {
    const timeScale = lowest + (longest - lowest) * (k + 0.5) / (SCANNED + 1);
    return [white - 0.7 + 0.3 * k, timeScale, 0];
  });
  const costs = starts.map((logs) => starts.length > 1 ? at(logs).restricted : 0);
  const [size, timeScale, quality] = starts[Math.max(0, costs.indexOf(Math.min(...costs)))];
  const coordinates = [
    { start: size, step: 0.5, low: white + Math.log(SIZES[0]), high: white + Math.log(SIZES[1]) },
    { start: timeScale, step: form.gp === "sho" ? 0.2 : 0.6, low: lowest, high: longest },
    { start: quality, step: 0.8, low: least, high: most },
  ];
  return at(
    minimizeRoughly((logs) => at(logs).restricted, coordinates.slice(0, names.length), TOLERANCE).x,
  );
}

/** The logarithms of a process's parameters that are most like another's. */
function startsFrom(known: NoiseFit, { gp }: NoiseForm): number[][] {
  const { gp_sigma, gp_rho, gp_Q = 1, error_scale } = known.values;
  const size = Math.log(gp_sigma / error_scale);
  if (gp === known.gp || (gp !== "sho" && known.gp !== "sho")) {
    return [[size, Math.log(gp_rho), Math.log(gp_Q)]];
  }
  // A Matérn kernel of length ρ is an oscillator of period 2πρ/√3. A ringing one may be shorter.
  const period = 2 * Math.PI / Math.sqrt(3);
  if (gp !== "sho") return [[size, Math.log(gp_rho / period), 0]];
  return [1, 0.6, 0.35, 0.2].map((share) => [size, Math.log(share * period * gp_rho), 0.7]);
}
