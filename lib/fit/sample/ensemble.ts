// An ensemble sampler. Each half of the walkers moves by the other half's positions (Foreman-Mackey
// et al. 2013), by differential evolution (ter Braak 2006) or a stretch (Goodman & Weare 2010),
// or else to a place that the guide or the mixture proposes.
import { Random } from "../../numeric/random.ts";
import { differentialMove, differentialShare } from "./moves/differential.ts";
import { stretchMove } from "./moves/stretch.ts";
import { type LearntMixture, MixedMoves } from "./moves/mixed.ts";
import { Guide } from "./moves/independent.ts";

/** A run so far, as plain data: all that is needed to summarise it or to go on. */
export interface Chain {
  /** The seed that it began with. */
  readonly seed: number;
  /** The number of walkers. */
  readonly walkers: number;
  /** The number of free parameters. */
  readonly dimensions: number;
  /** Every `thin`th step is stored. */
  readonly thin: number;
  /** Steps taken. */
  readonly steps: number;
  /** Proposals accepted. */
  readonly accepted: number;
  /** The free values, by stored step, then walker, then parameter. */
  readonly values: Float64Array;
  /** Where the walkers stand, in the sampler's coordinates. */
  readonly positions: Float64Array;
  /** The state of the random numbers. */
  readonly random: Int32Array;
  /** What the sampler has learnt of the posterior's shape. */
  readonly guide: Float64Array;
  /** And of its ridges and modes. A chain that began without it goes on so. */
  readonly learnt?: LearntMixture;
  /** Only if the values are no walk, but samples in random order: the independent ones that they are worth. */
  readonly ess?: number;
}

/**
 * Cumulative shares of the moves that the guide leaves. A whole difference now and then hops between
 * modes, and a short one follows a curved ridge.
 */
const STRETCHES = 0.15, WHOLE_DIFFERENCES = 0.18, SHORT_DIFFERENCES = 0.3;
const SHORT_LENGTH = 0.3;

/** What the walkers explore. */
export interface Landscape {
  /** Writes the logarithm of the density at each of the positions, which lie end to end. */
  evaluate(positions: Float64Array, into: Float64Array): void;
  /** Writes the free values at a position. */
  record(position: Float64Array, into: Float64Array): void;
}

/** A chain in motion. All random numbers are drawn here, so the target may use any number of threads. */
export class Ensemble {
  readonly #random = new Random(0);
  readonly #positions: Float64Array;
  readonly #current: Float64Array;
  readonly #densities: Float64Array;
  readonly #proposals: Float64Array;
  /** Each proposal's part of that array. */
  readonly #slots: readonly Float64Array[];
  readonly #proposed: Float64Array;
  readonly #thresholds: Float64Array;
  readonly #guide: Guide;
  readonly #mixed?: MixedMoves;
  readonly #isGuided: boolean[] = [];
  #values: Float64Array;
  #accepted: number;
  steps: number;

  constructor(private readonly start: Chain, private readonly target: Landscape) {
    const { walkers, dimensions: n } = start, half = walkers / 2;
    this.#random.state.set(start.random);
    this.#positions = start.positions.slice();
    this.#guide = new Guide(start.guide.slice(), n);
    this.#mixed = start.learnt && new MixedMoves(start.learnt, n);
    this.#current = new Float64Array(walkers * n);
    this.#densities = new Float64Array(walkers);
    this.#proposals = new Float64Array(half * n);
    this.#slots = Array.from(
      { length: half },
      (_, k) => this.#proposals.subarray(k * n, k * n + n),
    );
    this.#proposed = new Float64Array(half);
    this.#thresholds = new Float64Array(half);
    [this.#values, this.#accepted, this.steps] = [start.values, start.accepted, start.steps];
    for (const first of [0, half]) {
      target.evaluate(
        this.#positions.subarray(first * n, (first + half) * n),
        this.#densities.subarray(first, first + half),
      );
    }
    for (let k = 0; k < walkers; k++) this.#record(k);
  }

  /** Makes room for the chain to reach so many steps. */
  reserve(steps: number): void {
    const grown = new Float64Array(Math.floor(steps / this.start.thin) * this.#current.length);
    grown.set(this.#stored());
    this.#values = grown;
  }

  /** Offers every walker one move. */
  step(): void {
    const { walkers, dimensions: n, thin } = this.start, half = walkers / 2;
    for (const first of [0, half]) {
      for (let k = 0; k < half; k++) {
        this.#thresholds[k] = Math.log(1 - this.#random.uniform()) -
          this.#propose(first + k, half - first, k);
      }
      this.target.evaluate(this.#proposals, this.#proposed);
      for (let k = 0; k < half; k++) {
        if (!(this.#proposed[k] - this.#densities[first + k] > this.#thresholds[k])) continue;
        this.#positions.set(this.#proposals.subarray(k * n, k * n + n), (first + k) * n);
        this.#densities[first + k] = this.#proposed[k];
        this.#record(first + k);
        this.#accepted++;
        if (this.#isGuided[k]) this.#guide.credit();
      }
    }
    this.#guide.observe(this.#positions, this.steps + 1);
    this.#mixed?.observe(this.#positions, this.steps + 1);
    if (++this.steps % thin === 0) {
      this.#values.set(this.#current, (this.steps / thin - 1) * this.#current.length);
    }
  }

  /** The run so far. */
  chain(): Chain {
    const [positions, random] = [this.#positions.slice(), this.#random.state.slice()];
    return {
      ...this.start,
      steps: this.steps,
      accepted: this.#accepted,
      values: this.#stored(),
      positions,
      random,
      guide: this.#guide.state.slice(),
      ...this.#mixed && { learnt: this.#mixed.learnt() },
    };
  }

  #stored(): Float64Array {
    return this.#values.subarray(
      0,
      Math.floor(this.steps / this.start.thin) * this.#current.length,
    );
  }

  #record(walker: number): void {
    const from = walker * this.start.dimensions, to = from + this.start.dimensions;
    this.target.record(this.#positions.subarray(from, to), this.#current.subarray(from, to));
  }

  /** Writes a proposal for a walker from the half that starts at `others`, and returns ln of its Hastings ratio. */
  #propose(walker: number, others: number, slot: number): number {
    const { walkers, dimensions: n } = this.start, half = walkers / 2, random = this.#random;
    const positions = this.#positions, own = walker * n, into = this.#slots[slot];
    this.#isGuided[slot] = false;
    if (this.#mixed?.share && random.uniform() < this.#mixed.share) {
      return this.#mixed.propose(positions.subarray(own, own + n), into, random);
    }
    this.#isGuided[slot] = random.uniform() < this.#guide.share;
    if (this.#isGuided[slot]) {
      return this.#guide.propose(positions.subarray(own, own + n), into, random);
    }
    const pick = random.integer(half), first = (others + pick) * n, choice = random.uniform();
    if (choice < STRETCHES) return stretchMove(positions, own, first, into, random);
    const second = (others + (pick + 1 + random.integer(half - 1)) % half) * n;
    const length = choice < SHORT_DIFFERENCES ? SHORT_LENGTH : 1;
    const share = choice < WHOLE_DIFFERENCES ? 1 : differentialShare(n, length, random);
    differentialMove(positions, own, first, second, share, into);
    return 0;
  }
}
