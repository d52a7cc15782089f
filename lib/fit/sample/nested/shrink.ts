// Nested sampling (Skilling 2006), with a quarter of the live points replaced in each round.
import { AstroError } from "../../../base/errors.ts";
import { checkLimit, LIMITS } from "../../../base/limits.ts";
import { clamp, concatenate } from "../../../numeric/arrays.ts";
import type { Random } from "../../../numeric/random.ts";
import { blended, fitMixture } from "../clusters.ts";
import type { Crew } from "./crew.ts";
import type { MixtureComponent } from "../mixture.ts";
import { logit, logSum, type Point, sharesOf, type Weighted } from "./surface.ts";
import { RESULT, type Rules } from "./walk.ts";

/** A point with a random label, which ranks those of equal likelihood. */
interface Live extends Point {
  readonly label: number;
}

/** What the shrinking found. */
export interface Shrunk {
  /** In order of likelihood. The weights sum to Z. */
  readonly points: readonly Weighted[];
  readonly lnZ: number;
  readonly error: number;
  /** The information that the data add to the prior, in nats. */
  readonly information: number;
}

const REPLACED = 0.25;
/** It ends once the live points can add at most this share to the evidence. */
const REMAINDER = 0.05;
/** Draws from the prior, for each live point, in which to find likelihoods above 0. */
const MOST_DRAWS = 2000;
/** Walks are made long enough to travel this share of the squared distance between independent points. */
const TRAVEL = 0.7;
/** The mixture is fitted afresh in one round of this many. In the others it only follows the points. */
const FRESH_EVERY = 3;
/** The share of local moves that should be taken. */
const ACCEPTANCE = 0.3;
/** The fewest steps of a walk, and the most that each dimension adds. Among modes that share a
 * component no walk travels far enough, and the draws at the end mend what short ones leave. */
const LEAST_STEPS = 5, MORE_STEPS = 4;

/** The label of a fresh point: exponential, so that the share e^−label of a plateau ranks above it. */
const freshLabel = (random: Random): number => -Math.log(1 - random.uniform());

/** Puts items in a random order, in place. */
export function shuffle<T>(items: T[], random: Random): T[] {
  for (let k = items.length - 1; k > 0; k--) {
    const other = random.integer(k + 1);
    [items[k], items[other]] = [items[other], items[k]];
  }
  return items;
}

/** Independent draws from the prior. */
export function drawFromPrior(crew: Crew, count: number, random: Random): Promise<Point[]> {
  const origin = new Float64Array(crew.problem.dimensions);
  return crew.evaluate(
    Array.from({ length: count }, () => origin.map(() => logit(random.uniform()))),
  );
}

/** The first live points, and the share of the prior in which the likelihood is above 0. */
async function drawLive(crew: Crew, count: number, random: Random): Promise<[Live[], number]> {
  const live: Live[] = [];
  let draws = 0;
  while (live.length < count) {
    if (draws >= MOST_DRAWS * count || (draws >= MOST_DRAWS * count / 10 && live.length === 0)) {
      throw new AstroError(
        `The likelihood is above 0 at only ${live.length} of ${draws} draws from the prior`,
        "Narrow the priors to the values that are possible",
      );
    }
    for (const point of await drawFromPrior(crew, count, random)) {
      if (live.length === count) break;
      draws++;
      if (point.lnL > -Infinity) live.push({ ...point, label: freshLabel(random) });
    }
  }
  return [live, count / draws];
}

type Pace = Pick<Rules, "steps" | "independence" | "length">;

/** The pace for the next round, from the tallies of this one's walks. */
function nextPace({ steps, length }: Pace, tallies: readonly Float64Array[], n: number): Pace {
  const total = (place: number): number => tallies.reduce((sum, tally) => sum + tally[place], 0);
  // A hop to another mode counts as no more than a fresh start.
  const travels = tallies.map((tally) => Math.min(tally[RESULT.travel], 1 + 2 / Math.sqrt(n)));
  const travel = travels.reduce((sum, each) => sum + each) / travels.length;
  const needed = Math.log(1 - TRAVEL) / Math.log(1 - clamp(travel, 0.01, 0.95));
  const local = total(RESULT.localTaken) / (total(RESULT.localTried) || 1);
  const independent = total(RESULT.independentTaken) / (total(RESULT.independentTried) || 1);
  return {
    steps: clamp(
      Math.round(steps * Math.min(2, Math.sqrt(needed))),
      LEAST_STEPS,
      LEAST_STEPS + MORE_STEPS * n,
    ),
    independence: clamp(4 * independent, 0.15, 0.7),
    length: clamp(length * Math.exp(2 * (local - ACCEPTANCE)), 1e-3, 1),
  };
}

/** Shrinks the prior about the likeliest points, with `count` of them live. */
export async function shrink(crew: Crew, count: number, random: Random): Promise<Shrunk> {
  const n = crew.problem.dimensions, batch = Math.ceil(REPLACED * count), dead: Weighted[] = [];
  const [first, possible] = await drawLive(crew, count, random);
  let live = first, lnX = Math.log(possible), lnZ = -Infinity, done = 0;
  let pace: Pace = { steps: LEAST_STEPS + n, independence: 0.5, length: 0.5 };

  /** Each point that goes takes a shell of the prior with it, which is wider as fewer are left. */
  const retire = (points: readonly Point[]): void => {
    const shells = points.map(({ z, lnL }, k): Weighted => {
      const fall = 1 / (count - k), lnWeight = lnL + lnX + Math.log(-Math.expm1(-fall));
      lnX -= fall;
      dead.push({ z, lnL, lnWeight });
      return dead.at(-1)!;
    });
    lnZ = logSum([lnZ, ...shells.map(({ lnWeight }) => lnWeight)]);
  };
  for (let round = 0, components: MixtureComponent[] = [];; round++) {
    live.sort((a, b) => a.lnL - b.lnL || a.label - b.label);
    const gap = live[count - 1].lnL + lnX - lnZ - Math.log(REMAINDER);
    if (gap < 0) break;
    checkLimit(dead.length * n, LIMITS.chainValues, "values in the chain");
    // About a normal peak, a gap g in ln L closes in some (n/2) ln g nats.
    done = Math.max(done, -lnX / (-lnX + Math.min(gap, n / 2 * Math.log(gap + 2) + 4)) || 0);
    crew.control.onProgress?.(0.9 * done, `nested sampling, ${dead.length} points`);

    const worst = live[batch - 1], survivors = shuffle(live.slice(batch), random);
    retire(live.slice(0, batch));
    // Moves are shaped by other points than those that start the walks, or they would be biased.
    const starts = survivors.slice(0, batch), others = survivors.slice(batch);
    const guides = [...others, ...dead.slice(-Math.ceil(batch * clamp(n / 6, 0.5, 4)))];
    const members = guides.map(({ z }) => ({ z, weight: 1 }));
    components = round % FRESH_EVERY
      ? blended(components, members)
      : fitMixture(members, 1, random);
    if (components.length === 0) {
      throw new AstroError(
        "The live points have collapsed: the likelihood is far narrower than the prior, or has no peak",
        "Narrow the priors, or raise live",
      );
    }
    const results = await crew.run({
      rows: concatenate(
        starts.map(({ z, lnL }) => Float64Array.of(...z, lnL, random.integer(2 ** 53))),
      ),
      rules: {
        ...pace,
        components,
        level: worst.lnL,
        plateau: Math.exp(-worst.label),
        others: concatenate(others.map(({ z }) => z)),
      },
    });
    const rows = starts.map((_, k) =>
      results.subarray(k * (n + RESULT.size), (k + 1) * (n + RESULT.size))
    );
    const tallies = rows.map((row) => row.subarray(n));
    live = survivors.concat(rows.map((row, k) => {
      const lnL = tallies[k][RESULT.lnL];
      crew.calls += tallies[k][RESULT.calls];
      return {
        z: row.slice(0, n),
        lnL,
        label: freshLabel(random) + (lnL === worst.lnL ? worst.label : 0),
      };
    }));
    pace = nextPace(pace, tallies, n);
  }
  retire(live);
  const shares = sharesOf(dead);
  const information = dead.reduce((total, { lnL }, k) => total + shares[k] * (lnL - lnZ), 0);
  // The live points number 1 − REPLACED/2 of `count` on average.
  const error = Math.sqrt(Math.max(information, 1 / count) / (count * (1 - REPLACED / 2)));
  return { points: dead, lnZ, error, information };
}
