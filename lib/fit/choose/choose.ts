// Picks one data set's baseline and noise by comparing candidates, with the curve linearised about a
// fit. Each term has a price in −2 ln L. The prices were set with tools/simulate_transits.ts.
import { dot } from "../../numeric/matrix.ts";
import { mean, median } from "../../numeric/statistics.ts";
import { scatterOf } from "../data/scales.ts";
import type { DataComparison, DataSet, Values } from "../model/definition.ts";
import { LinearModel, orthonormalize, removeParts } from "../optimize/restricted.ts";
import { fitNoise, type NoiseFit, type NoiseForm } from "./noise.ts";

/** Clean data must stay plain, so the first term costs what noise pays once in 150 trials. */
const FIRST_TERM = 7.3;
/** Once the baseline is known not to be flat, a term left out does more harm than one too many. */
const FURTHER_TERM = 4;
/** With more regressors on offer than this, the best of them must also beat the others' luck. */
const FEW_OFFERS = 3;
/** The gain in the restricted likelihood that admits a process to flat data, and to any other. */
const FIRST_PROCESS = 4.5, FURTHER_PROCESS = 2.5;
/** Under a process a smooth term takes some of its variance, and so shrinks the errors. Noise pays this once in 500. */
const TERM_UNDER_PROCESS = 9.5;
/** A smooth kernel gives smaller errors, so it must be shown. An oscillator also has a parameter more. */
const KERNEL_PRICES: Readonly<Record<string, number>> = { exponential: 0, matern32: 5, sho: 15 };
/** Stated errors stand if the scatter is within this many of its own errors of them, or this fraction. */
const ERROR_SIGMAS = 3, ERROR_FRACTION = 0.05;
/** A process can take up white noise too, so beside one the errors must be too large by this many times that. */
const SHARED_WITH_PROCESS = 2.5;
/** Points that each linear term needs. */
const POINTS_PER_TERM = 8;

/** Regressors that enter together, as a sine and a cosine do. */
export interface Offer {
  readonly names: readonly string[];
  /** A regressor that must be in first, as time is before its square. */
  readonly after?: string;
  /** They record the observing conditions, and so are not any smooth curve that happens to fit. */
  readonly isMeasured?: boolean;
}

/** What may be chosen for a data set. */
export interface Menu {
  /** Regressors that are in, whatever is chosen. */
  readonly required: readonly string[];
  readonly offers: readonly Offer[];
  /** Degrees of a trend in each window; undefined for none. */
  readonly degrees: readonly (number | undefined)[];
  /** What the user stated of the noise. */
  readonly stated: Pick<DataComparison, "gp" | "jitter" | "rescale">;
}

/** A baseline and a noise model. */
export interface Choice extends NoiseForm, Pick<DataComparison, "jitter" | "rescale"> {
  readonly detrend: readonly string[];
  /** Starts for the noise's parameters, by their own names. */
  readonly values: Values;
  /** −2 ln L with the price of the baseline and noise. */
  readonly score: number;
}

interface Candidate {
  readonly detrend: readonly string[];
  readonly linear: LinearModel;
  readonly fit: NoiseFit;
}

/** The candidates of one set. Its data hold every regressor on the menu. */
class Comparison {
  readonly #set: DataSet;
  readonly #columns = new Map<string, Float64Array>();

  constructor(
    set: DataSet,
    private readonly curve: Float64Array,
    private readonly residuals: Float64Array,
    private readonly slopes: readonly Float64Array[],
    private readonly menu: Menu,
  ) {
    const { data } = set,
      error = data.error ?? new Float64Array(data.x.length).fill(scatterOf(data));
    this.#set = { ...set, data: { ...data, error } };
    for (const [name, cells] of data.regressors) {
      const center = mean(cells);
      this.#columns.set(name, cells.map((cell, k) => (cell - center) * curve[k]));
    }
  }

  candidate(detrend: readonly string[], form: NoiseForm, start?: NoiseFit): Candidate {
    const level = form.local === undefined ? [this.curve] : [];
    const columns = [...level, ...detrend.map((name) => this.#columns.get(name)!), ...this.slopes];
    const linear = new LinearModel(this.residuals, columns);
    const { gp, local } = form;
    return { detrend, linear, fit: fitNoise(this.#set, linear, { gp, local }, { start }) };
  }

  /** The price of a candidate's regressors, and of the terms of its local trends beyond one level. */
  #price({ detrend, fit }: Candidate): number {
    const { offers, required } = this.menu, hidden = fit.noise.hiddenTerms?.(fit.values).count ?? 1;
    const terms = detrend.length - required.length + hidden - 1;
    const luck = 2 * Math.log(Math.max(1, offers.length / FEW_OFFERS));
    const usual = terms * (FURTHER_TERM + luck);
    if (!fit.gp) return terms > 0 ? usual + FIRST_TERM - FURTHER_TERM : 0;
    const smooth = offers.filter(({ names, isMeasured }) =>
      !isMeasured && detrend.includes(names[0])
    );
    return usual + smooth.length * (TERM_UNDER_PROCESS - FURTHER_TERM) + KERNEL_PRICES[fit.gp];
  }

  score(candidate: Candidate): number {
    return candidate.fit.deviance + this.#price(candidate);
  }

  best(candidates: readonly Candidate[]): Candidate {
    return candidates.reduce((a, b) => this.score(b) < this.score(a) ? b : a);
  }

  /** The fall in χ² that some regressors would bring, with the noise as it is. */
  #gains({ linear, fit }: Candidate, offers: readonly Offer[]): number[] {
    const { left, units } = linear.fit(fit.noise, fit.values);
    return offers.map(({ names }) => {
      const columns = names.map((name) => this.#columns.get(name)!.slice());
      for (const column of columns) {
        fit.noise.whiten(column, fit.values);
        removeParts(column, units);
      }
      return orthonormalize(columns).units.reduce((gain, unit) => gain + dot(unit, left) ** 2, 0);
    });
  }

  /** Adds the best regressors while they pay, then drops any that later ones made idle. */
  withRegressors(from: Candidate): Candidate {
    let best = from;
    while (best.fit.terms * POINTS_PER_TERM < this.curve.length) {
      const { detrend } = best;
      const open = this.menu.offers.filter(({ names }) => !detrend.includes(names[0]))
        .map(({ names, after }) => ({
          names: after && !detrend.includes(after) ? [after, ...names] : names,
        }));
      const worth = this.#gains(best, open).map((gain, k) =>
        gain - FURTHER_TERM * open[k].names.length
      );
      const top = worth.indexOf(Math.max(...worth));
      if (!(worth[top] > 0)) break;
      const next = this.candidate([...detrend, ...open[top].names], best.fit, best.fit);
      if (this.score(next) >= this.score(best)) break;
      best = next;
    }
    for (const { names } of this.menu.offers) {
      const isNeeded = this.menu.offers.some((other) =>
        names.includes(other.after!) && best.detrend.includes(other.names[0])
      );
      if (isNeeded || !best.detrend.slice(0, -names.length).includes(names[0])) continue;
      const fewer = best.detrend.filter((name) => !names.includes(name));
      best = this.best([best, this.candidate(fewer, best.fit, best.fit)]);
    }
    return best;
  }

  /** The same baseline with a process if the residuals call for one, and else with white noise. */
  withFittingNoise(candidate: Candidate, start: NoiseFit): Candidate {
    const { detrend, fit: { local, gp } } = candidate;
    const white = gp ? this.candidate(detrend, { local }) : candidate;
    // What a process was without the regressors says nothing of what they leave.
    const red = gp ? candidate : this.candidate(
      detrend,
      { local, gp: start.gp },
      detrend.length > this.menu.required.length ? undefined : start,
    );
    const isFlat = local === undefined && detrend.length === 0;
    const gain = white.fit.restricted - red.fit.restricted;
    return gain > (isFlat ? FIRST_PROCESS : FURTHER_PROCESS) ? red : white;
  }

  /** The white noise of a typical point. */
  whiteLevel({ fit }: Candidate): number {
    return fit.values.error_scale * median(this.#set.data.error!);
  }

  /** How the stated errors are to be treated, given the factor that the scatter puts on them. */
  whiteNoise(
    { fit }: Candidate,
    hasErrors: boolean,
  ): Pick<Choice, "jitter" | "rescale" | "values"> {
    const { error_scale: factor, ...process } = fit.values, { stated } = this.menu;
    const errors = this.#set.data.error!, typical = median(errors);
    if (!hasErrors) return { values: { ...process, noise: factor * typical } };
    const allowed = Math.max(
      ERROR_FRACTION,
      ERROR_SIGMAS / Math.sqrt(2 * (errors.length - fit.terms)),
    );
    const isOff =
      Math.abs(Math.log(factor)) > allowed * (fit.gp && factor < 1 ? SHARED_WITH_PROCESS : 1);
    const jitter = stated.jitter ?? (!stated.rescale && isOff && factor > 1);
    const rescale = stated.rescale ?? (stated.jitter === undefined && isOff && factor < 1);
    if (rescale) return { rescale, values: { ...process, error_scale: factor } };
    if (!jitter) return { values: process };
    return {
      jitter,
      values: { ...process, jitter: typical * Math.sqrt(Math.max(0, factor ** 2 - 1)) },
    };
  }
}

/**
 * The best baseline and noise for a set. `curve` is its prediction on a flat baseline, `residuals` are
 * the data less that, and `slopes` the changes of the curve with its free parameters.
 */
export function chooseBaselineAndNoise(
  set: DataSet,
  curve: Float64Array,
  residuals: Float64Array,
  slopes: readonly Float64Array[],
  menu: Menu,
): Choice {
  const comparison = new Comparison(set, curve, residuals, slopes, menu);
  const { required, degrees, stated } = menu;
  const whites = degrees.map((local) => comparison.candidate(required, { local }));
  const white = comparison.withRegressors(comparison.best(whites));
  // A process does much of a trend's work, so it is tried under the simpler ones too.
  const rough = comparison.candidate(required, {
    local: degrees[0],
    gp: stated.gp ?? "exponential",
  });
  const isQuiet = whites[0].fit.restricted - rough.fit.restricted < KERNEL_PRICES.matern32;
  const simple = stated.gp || isQuiet ? rough : comparison.best([
    rough,
    comparison.candidate(required, { ...rough.fit, gp: "matern32" }, rough.fit),
  ]);
  const { gp } = simple.fit;
  const others = [...new Set([white.fit.local, degrees[Math.min(2, degrees.length - 1)]])]
    .filter((local) => local !== degrees[0] && white.fit.local !== undefined)
    .map((local) => comparison.candidate(required, { local, gp }));
  const red = comparison.withRegressors(comparison.best([simple, ...others]));
  const gated = (candidate: Candidate): Candidate =>
    comparison.withFittingNoise(candidate, red.fit);
  let best = stated.gp ? red : comparison.best([gated(white), gated(red)]);
  if (
    best.fit.gp === "matern32" && !stated.gp &&
    best.fit.values.gp_sigma > comparison.whiteLevel(best)
  ) {
    const ringing = comparison.candidate(best.detrend, { ...best.fit, gp: "sho" }, best.fit);
    best = comparison.best([best, ringing]);
  }
  const { detrend, fit } = best, score = comparison.score(best);
  return {
    detrend,
    gp: fit.gp,
    local: fit.local,
    score,
    ...comparison.whiteNoise(best, Boolean(set.data.error)),
  };
}
