// The rates of a network at one temperature and redshift.
import { lowerBound } from "../../numeric/arrays.ts";
import { evaluateFit, FORM, Temperature } from "../atomic/fits.ts";
import { CHANNEL, CHANNELS } from "../atomic/reactions.ts";
import type { Network } from "./network.ts";
import { bracket } from "../radiation/field.ts";
import { between } from "../radiation/spectrum.ts";

type Reactions = Network["reactions"];

/** A grid returns to the same temperatures, so this many are remembered. */
export const REMEMBERED = 512;

/**
 * Recombination is most of the work and is smooth, so it is evaluated at nodes this far apart in ln T
 * and interpolated through six of them, to 1e-7.
 */
const SPACING = 0.01;
const SMOOTH: readonly number[] = [FORM.verner, FORM.power, FORM.hydrogenic, FORM.exponentials];
const LAGRANGE = [-120, 24, -12, 12, -24, 120];

function placeOf({ step, channel }: Reactions[number]): number {
  return CHANNELS * step + channel;
}

/** Adds the value of each fit to the entry that `where` gives. */
function adder(
  reactions: Reactions,
  where: (reaction: Reactions[number]) => number,
): (values: Float64Array, T: number) => void {
  const fits = reactions.map((reaction) => reaction.coefficients);
  const codes = new Int32Array(reactions.flatMap((reaction) => [reaction.form, where(reaction)]));
  return (values, T) => {
    const at = new Temperature(T);
    for (let k = 0; k < fits.length; k++) {
      const value = evaluateFit(codes[2 * k], fits[k], at);
      if (value > 0) values[codes[2 * k + 1]] += value;
    }
  };
}

/** The rate coefficients at one temperature. */
export interface Coefficients {
  /** cm³/s, at `CHANNELS × step + channel`. */
  readonly values: Float64Array;
  /** Each channel, indexed as in `values`, that has a fit used outside its range. */
  readonly strained: readonly number[];
}

/** What stays the same between two neighbouring ends of the fits' ranges. */
interface Regime {
  readonly add: (values: Float64Array, T: number) => void;
  readonly strained: readonly number[];
}

/** Evaluates a network's fits. What it returns may be overwritten by the next call. */
export class RateSource {
  readonly #network: Network;
  readonly #constants: Float64Array;
  readonly #addSmooth: Regime["add"];
  readonly #nodes: Float64Array[] = [];
  readonly #ends: Float64Array;
  readonly #regimes: Regime[] = [];
  readonly #known = new Map<number, Coefficients>();
  readonly #scratch: Float64Array;
  readonly #photo: Float64Array;
  #redshift = NaN;

  /** `isDirect` evaluates every fit at each temperature, which is quicker if there are few. */
  constructor(network: Network, readonly isDirect = false) {
    const { reactions, stages } = this.#network = network;
    this.#constants = new Float64Array(CHANNELS * stages.length);
    adder(reactions.filter(({ form }) => form === FORM.constant), placeOf)(this.#constants, 1);
    this.#addSmooth = adder(reactions.filter(({ form }) => SMOOTH.includes(form)), (r) => r.step);
    this.#ends = Float64Array.from(new Set(reactions.flatMap((r) => [...r.applies, ...r.valid])))
      .sort();
    this.#scratch = this.#constants.slice();
    this.#photo = network.localRates.slice();
  }

  /** The coefficients at `T`, K, which is at least 1. */
  atTemperature(T: number): Coefficients {
    const known = this.#known.get(T);
    if (known) return known;
    const isKept = this.#known.size < REMEMBERED;
    const values = isKept ? new Float64Array(this.#scratch.length) : this.#scratch;
    const { add, strained } = this.#regimeAt(T);
    values.set(this.#constants);
    if (this.isDirect) this.#evaluate(values, T);
    else this.#interpolate(values, T);
    add(values, T);
    if (isKept) this.#known.set(T, { values, strained });
    return { values, strained };
  }

  /** The photoionization rates at redshift `z`. They are geometric between the background's nodes. */
  atRedshift(z: number): Float64Array {
    const { redshifts, backgroundRates, localRates } = this.#network, rates = this.#photo;
    if (z === this.#redshift || redshifts.length === 0) return rates;
    const [lower, upper, share] = bracket(redshifts, z);
    const before = backgroundRates[lower], after = backgroundRates[upper];
    for (let k = 0; k < rates.length; k++) {
      rates[k] = localRates[k] + (share === 0 ? before[k] : between(before[k], after[k], share));
    }
    this.#redshift = z;
    return rates;
  }

  #regimeAt(T: number): Regime {
    const upper = lowerBound(this.#ends, T), index = 2 * upper + (this.#ends[upper] === T ? 1 : 0);
    if (this.#regimes[index]) return this.#regimes[index];
    const active = this.#network.reactions.filter(({ applies }) =>
      T >= applies[0] && T < applies[1]
    );
    return this.#regimes[index] = {
      add: adder(
        active.filter(({ form }) => form !== FORM.constant && !SMOOTH.includes(form)),
        placeOf,
      ),
      strained: active.filter(({ valid }) => T < valid[0] || T > valid[1]).map(placeOf),
    };
  }

  /** Each step's recombination at ln T = `SPACING` × (index − 2). */
  #node(index: number): Float64Array {
    if (this.#nodes[index]) return this.#nodes[index];
    const values = this.#nodes[index] = new Float64Array(this.#network.stages.length);
    this.#addSmooth(values, Math.exp(SPACING * (index - 2)));
    return values;
  }

  #evaluate(values: Float64Array, T: number): void {
    const steps = new Float64Array(this.#network.stages.length);
    this.#addSmooth(steps, T);
    for (let k = 0; k < steps.length; k++) values[CHANNELS * k + CHANNEL.recombination] = steps[k];
  }

  #interpolate(values: Float64Array, T: number): void {
    const place = Math.log(T) / SPACING, index = Math.floor(place), x = place - index + 2;
    const [w0, w1, w2, w3, w4, w5] = LAGRANGE.map((divisor, i) =>
      LAGRANGE.reduce((product, _, k) => k === i ? product : product * (x - k), 1 / divisor)
    );
    const [a, b, c, d, e, f] = LAGRANGE.map((_, i) => this.#node(index + i));
    for (let k = 0; k < a.length; k++) {
      values[CHANNELS * k + CHANNEL.recombination] = w0 * a[k] + w1 * b[k] + w2 * c[k] + w3 * d[k] +
        w4 * e[k] + w5 * f[k];
    }
  }
}
