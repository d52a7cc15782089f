// The work that threads share: ln L at some positions, or walks through the prior above a level of L.
import { Random } from "../../../numeric/random.ts";
import { Mixture, type MixtureComponent, squaredDistance } from "../mixture.ts";
import { likelihoodAt, logPrior, type NestedProblem } from "./surface.ts";

/** What all the walks of a round have in common. */
export interface Rules {
  /** The least ln L. */
  readonly level: number;
  /** The share that is left of any plateau at just that level. */
  readonly plateau: number;
  readonly components: readonly MixtureComponent[];
  /** Positions above the level, end to end, whose differences make moves. */
  readonly others: Float64Array;
  readonly steps: number;
  /** The share of moves that are independent draws. */
  readonly independence: number;
  /** The usual length of a local move, from 0 to 1. */
  readonly length: number;
}

/** Rows of numbers to work on. Each gives a row of results, whichever thread takes it. */
export interface Job {
  /** Without rules a row is a position, and gives ln L. With them it adds ln L and a seed. */
  readonly rows: Float64Array;
  readonly rules?: Rules;
}

/** The row of a walk's result: where it ended, and then these. */
export const RESULT = {
  lnL: 0,
  calls: 1,
  /** The squared distance from its start, over that between two independent points. */
  travel: 2,
  independentTried: 3,
  independentTaken: 4,
  localTried: 5,
  localTaken: 6,
  size: 7,
} as const;

/** The numbers in a row of a job, and in a row of its results. */
export function rowSizes(dimensions: number, rules?: Rules): [given: number, returned: number] {
  return rules ? [dimensions + 2, dimensions + RESULT.size] : [dimensions, 1];
}

/** The share of moves along the difference of two other points. They serve where the mixture fails. */
const DIFFERENCES = 0.15;
/** Such a move spans the whole difference this often, to hop between modes; else down to this share of it. */
const WHOLE = 0.15, SHORTEST = 0.02;

class Walker {
  readonly #mixture: Mixture;
  readonly #random = new Random(0);
  readonly #stream = this.#random.state.slice();

  constructor(private readonly problem: NestedProblem, private readonly rules: Rules) {
    this.#mixture = new Mixture(rules.components);
  }

  /** Metropolis steps from the start in `row`. The prior's part of the test comes first, and saves most calls. */
  walk(row: Float64Array, into: Float64Array): void {
    const { level, plateau, steps, independence, length } = this.rules, n = this.problem.dimensions;
    const mixture = this.#mixture, random = this.#seeded(row[n + 1]), start = row.subarray(0, n);
    const z = into.subarray(0, n), tally = into.subarray(n), next = start.slice();
    const shares = mixture.weights.slice(), nextShares = shares.slice();
    z.set(start);
    let lnL = row[n], prior = logPrior(z), density = mixture.logDensity(z, shares);
    const home = mixture.pick(shares, random);
    for (let step = 0; step < steps; step++) {
      const choice = random.uniform(), isDifference = choice > 1 - DIFFERENCES;
      const isIndependent = choice < independence;
      if (isDifference) this.#difference(z, next);
      else {
        const reach = isIndependent ? 1 : Math.min(1, length * (0.5 + random.uniform()));
        const component = mixture.pick(isIndependent ? mixture.weights : shares, random);
        mixture.step(component, z, reach, random, next);
        tally[isIndependent ? RESULT.independentTried : RESULT.localTried]++;
      }
      const nextPrior = logPrior(next), nextDensity = mixture.logDensity(next, nextShares);
      const odds = Math.exp(nextPrior - prior + (isDifference ? 0 : density - nextDensity));
      const chance = random.uniform() * (lnL === level ? plateau : 1);
      if (!(chance < odds)) continue;
      const found = likelihoodAt(this.problem, next);
      tally[RESULT.calls]++;
      if (found < level || (found === level && !(chance < odds * plateau))) continue;
      z.set(next);
      shares.set(nextShares);
      lnL = found;
      prior = nextPrior;
      density = nextDensity;
      if (!isDifference) tally[isIndependent ? RESULT.independentTaken : RESULT.localTaken]++;
    }
    tally[RESULT.lnL] = lnL;
    tally[RESULT.travel] = squaredDistance(home, z, next, start) / (2 * n);
  }

  /** A stream of this walk's own. Making a new generator would cost as much as a step. */
  #seeded(seed: number): Random {
    const random = this.#random, low = seed % 2 ** 32, high = seed / 2 ** 32;
    this.#stream.forEach((word, k) =>
      random.state[k] = word ^ Math.imul(k % 2 ? high : low, word | 1)
    );
    random.uniform();
    random.uniform();
    return random;
  }

  #difference(z: Float64Array, into: Float64Array): void {
    const { others } = this.rules, n = z.length, random = this.#random;
    const first = n * random.integer(others.length / n),
      second = n * random.integer(others.length / n);
    const share = random.uniform() < WHOLE ? 1 : SHORTEST ** random.uniform() / Math.sqrt(n);
    for (let k = 0; k < n; k++) into[k] = z[k] + share * (others[first + k] - others[second + k]);
  }
}

/** The results of a job, row after row. */
export function perform(problem: NestedProblem, { rows, rules }: Job): Float64Array {
  const [given, returned] = rowSizes(problem.dimensions, rules), count = rows.length / given;
  const results = new Float64Array(count * returned), walker = rules && new Walker(problem, rules);
  for (let k = 0; k < count; k++) {
    const row = rows.subarray(k * given, (k + 1) * given);
    if (walker) walker.walk(row, results.subarray(k * returned, (k + 1) * returned));
    else results[k] = logPrior(row) > -Infinity ? likelihoodAt(problem, row) : -Infinity;
  }
  return results;
}
