// Ionization equilibrium of one optically thin cloud.
//
// Recombination moves one stage at a time, so the flows across each step must cancel, and the stages
// of an element follow one from another with no matrix and no subtraction. The elements are coupled
// through three unknowns: the electron density, H⁺/H⁰ and He⁺/He⁰.
import { CHANNELS, FITTED_STEPS } from "../atomic/reactions.ts";
import { findFixedPoint, FixedPointState, type Mapping } from "./fixed_point.ts";
import type { Network } from "./network.ts";

/** Limits of the logarithms of the three unknowns. ne/nH stays above 1e-100, where rates are finite. */
const LOW = Float64Array.of(-230, -600, -600), HIGH = Float64Array.of(25, 600, 600);
/** Hydrogen's stages come first, then helium's. */
const HELIUM = 2;

/** Metals that have not settled in this many turns are solved together with H and He. */
const TURNS = 4;

/** A stage this large is rescaled, before the next few overflow. */
const HUGE = 1e100;

/** Scales the stages from `first` to `last` so that the last is 1, and returns the factor. */
function rescale(f: Float64Array, first: number, last: number): number {
  const shrink = 1 / f[last];
  for (let i = first; i < last; i++) f[i] *= shrink;
  f[last] = 1;
  return shrink;
}

function boundedLog(value: number, unknown: number): number {
  return Math.min(HIGH[unknown], Math.max(LOW[unknown], Math.log(value)));
}

/** Solves one cloud after another. Each answer is independent of those before it. */
export class Balance {
  /** Each stage's fraction of its element, after `solve`. */
  readonly fractions: Float64Array;
  /** The densities of the partners, cm⁻³, in the order of the channels. */
  readonly partners = new Float64Array(CHANNELS);
  readonly #network: Network;
  readonly #abundances: Float64Array;
  /** The sum of each element's fractions before they are normalized, at its first stage. */
  readonly #sums: Float64Array;
  /** The rates, 1/s, at which the ions' exchange acts on H and He, by the ions' channel. */
  readonly #mirror = new Float64Array(CHANNELS);
  /** The sum and the charge of the stages that `#climbHigh` found. */
  readonly #high = new Float64Array(2);
  readonly #state = new FixedPointState(LOW, HIGH);
  #coefficients: Float64Array = new Float64Array(0);
  #photo: Float64Array = new Float64Array(0);
  /** nH, the metallicity, and the electron density that the latest pass gave. */
  readonly #cloud = new Float64Array(3);
  /** The metals' part of `#mirror`, and then the density of their electrons. */
  readonly #metals = new Float64Array(CHANNELS + 1);
  readonly #withMetals: Mapping = (x, image) => this.#pass(x, image, true);
  readonly #withHeldMetals: Mapping = (x, image) => this.#pass(x, image, false);

  /** `tolerance` is the relative error left in the three unknowns. */
  constructor(network: Network, readonly tolerance = 1e-8) {
    this.#network = network;
    this.#abundances = Float64Array.from(network.abundances);
    this.fractions = new Float64Array(network.stages.length);
    this.#sums = new Float64Array(network.stages.length);
  }

  /** Finds the fractions for the given rates, and returns the electron density in cm⁻³. */
  solve(nH: number, metallicity: number, coefficients: Float64Array, photo: Float64Array): number {
    this.#cloud[0] = nH;
    this.#cloud[1] = metallicity;
    this.#coefficients = coefficients;
    this.#photo = photo;
    // Hydrogen and helium alone are cheap, and give the start.
    this.#state.reset();
    this.#metals.fill(0);
    findFixedPoint(this.#withHeldMetals, this.#state, 1e-3);
    if (!this.#settleInTurns()) findFixedPoint(this.#withMetals, this.#state, this.tolerance);
    const f = this.fractions;
    let first = 0;
    for (const element of this.#network.elements) {
      const scale = 1 / this.#sums[first], end = first + element;
      while (first <= end) f[first++] *= scale;
    }
    return this.#cloud[2];
  }

  /** The metals cost most and act little on the rest, so they are held while H and He settle. */
  #settleInTurns(): boolean {
    const state = this.#state, { x, image } = state;
    for (let turn = 0; turn < TURNS; turn++) {
      this.#pass(x, image, true);
      const miss = Math.abs(image[0] - x[0]) + Math.abs(image[1] - x[1]) +
        Math.abs(image[2] - x[2]);
      if (miss < this.tolerance) return true;
      findFixedPoint(this.#withHeldMetals, state, this.tolerance / 4, true);
    }
    return false;
  }

  /** The unknowns that follow from a guess at them. Without `isWhole`, the metals act as they last did. */
  #pass(x: Float64Array, image: Float64Array, isWhole: boolean): void {
    const nH = this.#cloud[0], n = this.partners, k = this.#coefficients, f = this.fractions;
    const { photoStart } = this.#network, mirror = this.#mirror;
    const nHe = nH * this.#abundances[1], hydrogen = Math.exp(x[1]), helium = Math.exp(x[2]);
    n[0] = n[1] = nH * Math.exp(x[0]);
    n[3] = nH / (1 + hydrogen);
    n[2] = n[3] * hydrogen;
    const last = CHANNELS * (HELIUM + 1);
    const bare = (this.#photo[photoStart[HELIUM + 1]] + n[0] * k[last]) /
      (n[1] * k[last + 1] + n[3] * k[last + 3]);
    n[4] = nHe / (1 / helium + 1 + bare);
    n[5] = n[4] / helium;
    if (isWhole) this.#climbMetals();
    for (let channel = 0; channel < CHANNELS; channel++) mirror[channel] = this.#metals[channel];
    let electrons = this.#metals[CHANNELS];
    electrons += this.#climb(HELIUM, 2, nHe, mirror[5], mirror[4]);
    electrons += this.#climb(0, 1, nH, mirror[3], mirror[2]);
    this.#cloud[2] = electrons;
    image[0] = boundedLog(electrons / nH, 0);
    image[1] = boundedLog(f[1] / f[0], 1);
    image[2] = f[HELIUM] > 0 ? boundedLog(f[HELIUM + 1] / f[HELIUM], 2) : HIGH[2];
  }

  #climbMetals(): void {
    const { elements } = this.#network, mirror = this.#mirror, metals = this.#metals;
    const scale = this.#cloud[0] * this.#cloud[1];
    for (let channel = 0; channel < CHANNELS; channel++) mirror[channel] = 0;
    let electrons = 0;
    for (let e = 2, first = HELIUM + 3; e < elements.length; first += elements[e++] + 1) {
      electrons += this.#climb(first, elements[e], scale * this.#abundances[e], 0, 0);
    }
    for (let channel = 0; channel < CHANNELS; channel++) metals[channel] = mirror[channel];
    metals[CHANNELS] = electrons;
  }

  /**
   * Finds the ratios of the `steps + 1` stages that start at `first`, adds their exchange to H and
   * He, and returns the density of the electrons that they free. `extraUp` and `extraDown` (1/s) act
   * on the first step.
   */
  #climb(
    first: number,
    steps: number,
    density: number,
    extraUp: number,
    extraDown: number,
  ): number {
    const f = this.fractions, k = this.#coefficients, photo = this.#photo;
    const start = this.#network.photoStart, n = this.partners;
    const ne = n[0], protons = n[2], atoms = n[3], heliumIons = n[4], heliumAtoms = n[5];
    let here = f[first] = 1, toH = 0, fromH = 0, toHe = 0, fromHe = 0;
    const fitted = first + Math.min(steps, FITTED_STEPS);
    for (let i = first; i < fitted; i++) {
      const c = CHANNELS * i, from = start[i];
      let up = here * (photo[from] + ne * k[c] + extraUp);
      for (let entry = start[i + 1] - 1; entry > from; entry--) {
        up += f[i + from - entry] * photo[entry];
      }
      const upH = here * protons * k[c + 2], upHe = here * heliumIons * k[c + 4];
      const down = ne * k[c + 1] + extraDown,
        downH = atoms * k[c + 3],
        downHe = heliumAtoms * k[c + 5];
      const perDown = 1 / (down + downH + downHe);
      // A charge that goes and comes straight back changes nothing, so only the rest is mirrored.
      // Otherwise the resonance of O with H would swamp hydrogen's own rates and stall the iteration.
      toH += here * k[c + 2] * ((down + downHe) * perDown);
      toHe += here * k[c + 4] * ((down + downH) * perDown);
      fromH += (up + upHe) * perDown * k[c + 3];
      fromHe += (up + upH) * perDown * k[c + 5];
      here = f[i + 1] = (up + upH + upHe) * perDown;
      if (here > HUGE) {
        const shrink = rescale(f, first, i + 1);
        here = 1;
        toH *= shrink;
        fromH *= shrink;
        toHe *= shrink;
        fromHe *= shrink;
      }
      extraUp = extraDown = 0;
    }
    let lowScale = 1, highCharge = 0;
    if (steps > FITTED_STEPS) {
      const perChargeH = k[CHANNELS * fitted + 3] / (FITTED_STEPS + 1);
      const perChargeHe = k[CHANNELS * fitted + 5] / (FITTED_STEPS + 1);
      lowScale = this.#climbHigh(first, steps, atoms * perChargeH + heliumAtoms * perChargeHe);
      highCharge = this.#high[1];
      fromH = fromH * lowScale + highCharge * perChargeH;
      fromHe = fromHe * lowScale + highCharge * perChargeHe;
    }
    let sum = steps > FITTED_STEPS ? this.#high[0] : 0, charge = highCharge;
    for (let i = first; i <= fitted; i++) {
      sum += f[i];
      charge += (i - first) * f[i];
    }
    const mirror = this.#mirror, scale = density / (this.#sums[first] = sum);
    mirror[2] += scale * lowScale * toH;
    mirror[3] += scale * fromH;
    mirror[4] += scale * lowScale * toHe;
    mirror[5] += scale * fromHe;
    return scale * charge;
  }

  /**
   * Goes on through the steps where the only exchange is `capture` (1/s) times the charge. Most of
   * the time is spent here. Returns the factor by which the lower stages were rescaled.
   */
  #climbHigh(first: number, steps: number, capture: number): number {
    const f = this.fractions, k = this.#coefficients, photo = this.#photo;
    const start = this.#network.photoStart, ne = this.partners[0], end = first + steps;
    let i = first + FITTED_STEPS, c = CHANNELS * i, from = start[i], here = f[i];
    let sum = 0, charge = 0, scale = 1;
    for (let q = FITTED_STEPS + 1; i < end; q++, c += CHANNELS) {
      const next = start[i + 1];
      let auger = 0;
      for (let entry = from + 1, j = i - 1; entry < next; entry++, j--) {
        auger += f[j] * photo[entry];
      }
      here = (here * (photo[from] + ne * k[c]) + auger) * (1 / (ne * k[c + 1] + q * capture));
      // Subnormal numbers are slow.
      if (here < 1e-280) here = 0;
      sum += f[++i] = here;
      charge += q * here;
      from = next;
      if (here > HUGE) {
        const shrink = rescale(f, first, i);
        here = 1;
        sum *= shrink;
        charge *= shrink;
        scale *= shrink;
      }
    }
    this.#high[0] = sum;
    this.#high[1] = charge;
    return scale;
  }
}
