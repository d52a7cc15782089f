// The evidence and the posterior of any problem.
import { checkWhole } from "../../../base/errors.ts";
import { LIMITS } from "../../../base/limits.ts";
import type { Control } from "../../../base/value.ts";
import { clamp } from "../../../numeric/arrays.ts";
import { Random, randomSeed } from "../../../numeric/random.ts";
import { sum } from "../../../numeric/statistics.ts";
import { Crew } from "./crew.ts";
import { footholdsOf, SHORT_STEP } from "./peaks.ts";
import { refine } from "./refine.ts";
import { drawFromPrior, shrink, shuffle } from "./shrink.ts";
import { effectiveCount, logit, type NestedProblem, sharesOf, valuesAt } from "./surface.ts";

/** Options of `nestedSample`. An aborted `signal` ends the run with its reason. */
export interface NestedOptions extends Control {
  /** The same seed gives the same result on any number of cores (default: a fresh one). */
  readonly seed?: number;
  /** Live points. More find smaller modes (default: 50 for each parameter, and at least 500). */
  readonly live?: number;
}

/** What nested sampling found. */
export interface NestedResult {
  /** The natural logarithm of the evidence: the likelihood averaged over the prior. */
  readonly lnZ: number;
  /** Its standard error. No error can allow for a mode that was not found. */
  readonly lnZError: number;
  /** Samples of the posterior, of equal weight and in random order. */
  readonly samples: readonly Float64Array[];
  /** The number of independent samples that they are worth. */
  readonly ess: number;
  /** The parameters at the greatest likelihood that was met. */
  readonly best: Float64Array;
  /** The information that the data add to the prior, in nats. */
  readonly information: number;
  /** Evaluations of the likelihood. */
  readonly calls: number;
  /** The number of live points. */
  readonly live: number;
  /** The seed that repeats the run. */
  readonly seed: number;
}

/** Limits on the number of samples that are returned. */
const FEWEST_SAMPLES = 2000, MOST_SAMPLES = 20_000;
/** Further draws from the prior, for each live point, among which to look for small modes. */
const SCOUTS = 16;

/** Nested sampling by a crew. `peaks` are points of the unit cube at which modes are known to lie. */
export async function sampleWith(
  crew: Crew,
  options: NestedOptions,
  peaks: readonly Float64Array[] = [],
): Promise<NestedResult> {
  const { problem } = crew, { dimensions } = problem;
  checkWhole("dimensions", dimensions ?? NaN, 1, 200);
  const { seed = randomSeed(), live = Math.max(500, 50 * dimensions) } = options;
  // A mixture is fitted to half of the live points, and needs more than the dimensions.
  checkWhole("live", live, 4 * dimensions + 16, LIMITS.walkers * 10);
  const random = new Random(seed), run = await shrink(crew, live, random);
  const known = peaks.map((u) => ({ z: u.map(logit), step: SHORT_STEP }));
  const scouts = await drawFromPrior(crew, SCOUTS * live, random);
  const footholds = [...known, ...footholdsOf(crew, [...run.points, ...scouts])];
  const { points, lnZ, error } = await refine(crew, run, footholds, live, random);

  const shares = sharesOf(points), ess = effectiveCount(shares), samples: Float64Array[] = [];
  const count = clamp(Math.round(2 * ess), FEWEST_SAMPLES, MOST_SAMPLES);
  // Systematic resampling adds the least noise.
  let owed = random.uniform();
  points.forEach(({ z }, k) => {
    for (owed += count * shares[k]; owed >= 1; owed--) samples.push(valuesAt(problem, z).slice());
  });
  const best = points.reduce((a, b) => b.lnL > a.lnL ? b : a);
  return {
    lnZ,
    lnZError: error,
    samples: shuffle(samples, random),
    ess: Math.min(ess, count),
    best: valuesAt(problem, best.z).slice(),
    information: sum(points.map(({ lnL }, k) => shares[k] > 0 ? shares[k] * (lnL - lnZ) : 0)),
    calls: crew.calls,
    live,
    seed,
  };
}

/**
 * The evidence of a problem, and samples of its posterior, by nested sampling. Functions cannot go to
 * other threads, so it uses one; `sampleEvidence` uses all for a model.
 */
export function nestedSample(
  problem: NestedProblem,
  options: NestedOptions = {},
): Promise<NestedResult> {
  return sampleWith(new Crew(problem, options), options);
}
