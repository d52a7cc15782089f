// Sharpens a nested run's evidence and posterior. A mixture is fitted to half of its points, and draws
// from that are pooled with the other half, by bridge sampling (Meng & Wong 1996). That removes the
// error of the shrinking volumes, and weighs each mode by its own draws.
import type { Random } from "../../../numeric/random.ts";
import { sum } from "../../../numeric/statistics.ts";
import { fitMixture, type Member } from "../clusters.ts";
import type { Crew } from "./crew.ts";
import { Mixture, type MixtureComponent, withTails } from "../mixture.ts";
import { climb, type Foothold, laplace, SHORT_STEP } from "./peaks.ts";
import type { Shrunk } from "./shrink.ts";
import { effectiveCount, logPrior, type Point, sharesOf, type Weighted } from "./surface.ts";

/** Points whose weights sum to Z, and the standard error of its logarithm. */
export interface Refined {
  readonly points: readonly Weighted[];
  readonly lnZ: number;
  readonly error: number;
}

/** A point with ln of its likelihood times its prior, over the mixture's density. */
interface Compared extends Point {
  readonly lnRatio: number;
}

/** The draws of a lesson, for each live point, and the most lessons. */
const DRAWS = 10, LESSONS = 6;
/** Lessons go on while each makes the draws this much more efficient, and they are less so than this. */
const GAIN = 1.25, EFFICIENT = 0.4;
/** The effective draws that are wanted, for each live point, and the most batches to spend on that. */
const WANTED = 12, BATCHES = 8;
/** A peak is new if the mixture is this far below it in the logarithm, and matters above this share. */
const UNCOVERED = 3, NEGLIGIBLE = 1e-3;
/** Climbs to other peaks go on until they have added this share to the calls without finding one. */
const CLIMBING = 0.15, LEAST_CLIMBS = 4;
/** The most points that are climbed from for being badly covered. */
const STRAYS = 6;
/** The most points that a mixture is fitted to. */
const MOST_MEMBERS = 4000;
/**
 * Where draws are inefficient, the mixture also misses some of the posterior unseen. This error in ln Z
 * for each factor of e in efficiency is about what the EPRV3 sets show.
 */
const UNSEEN = 0.05;
/** Walks and volumes make a nested run's points worth about this many times fewer than their weights say. */
const DEPENDENCE = 4;

/** The points that carry weight, counted in effective points. Light ones are kept by lot. */
function membersOf(points: readonly Weighted[], random: Random): Member[] {
  const shares = sharesOf(points), count = Math.min(effectiveCount(shares), MOST_MEMBERS);
  // Capped, so that one lucky draw cannot be the whole lesson (Ionides 2008).
  const most = Math.max(3, Math.sqrt(points.length) * count / points.length),
    least = Math.min(1, count / 500);
  return points.flatMap(({ z }, k) => {
    const weight = count * shares[k];
    if (weight < least && random.uniform() * least > weight) return [];
    return { z, weight: Math.min(most, Math.max(least, weight)) };
  });
}

/** Components whose weights sum to `total`. */
function scaledTo(components: readonly MixtureComponent[], total: number): MixtureComponent[] {
  const whole = sum(components.map(({ weight }) => weight));
  return components.map((each) => ({ ...each, weight: each.weight * total / whole }));
}

function compared<P extends Point>(points: readonly P[], mixture: Mixture): (P & Compared)[] {
  const shares = mixture.weights.slice();
  return points.map((point) => ({
    ...point,
    lnRatio: point.lnL + logPrior(point.z) - mixture.logDensity(point.z, shares),
  }));
}

/** The run's points that the components cover worst, as a mode does that kept too few for one of its own. */
function strays({ points, lnZ }: Shrunk, components: readonly MixtureComponent[]): Foothold[] {
  const shares = sharesOf(points),
    weighty = points.filter((_, k) => shares[k] > 0.1 / points.length);
  return compared(weighty, new Mixture(components)).filter(({ lnRatio }) =>
    lnRatio > lnZ + UNCOVERED
  )
    .sort((a, b) => b.lnRatio - a.lnRatio).slice(0, STRAYS).map(({ z }) => ({
      z,
      step: SHORT_STEP,
    }));
}

/** The peaks above some footholds that `known` does not cover, weighted by their evidence over e^`lnZ`. */
function lostModes(
  crew: Crew,
  footholds: readonly Foothold[],
  known: readonly MixtureComponent[],
  lnZ: number,
): MixtureComponent[] {
  const lost: MixtureComponent[] = [];
  const allowance = CLIMBING * crew.calls;
  let last = crew.calls + allowance;
  for (const [k, foothold] of footholds.entries()) {
    if (k >= LEAST_CLIMBS && crew.calls > last) break;
    const peak = climb(crew, foothold), all = [...known, ...lost], mixture = new Mixture(all);
    const covered = mixture.logDensity(peak.z, mixture.weights.slice()) +
      Math.log(sum(all.map(({ weight }) => weight)));
    if (!(peak.height - lnZ > covered + UNCOVERED)) continue;
    const mode = laplace(crew, peak, lnZ);
    if (!(mode.weight > NEGLIGIBLE)) continue;
    lost.push(mode);
    last = crew.calls + allowance;
  }
  return lost;
}

/**
 * Pools draws with a run's own points, which stand for the part of the posterior whose evidence is
 * e^`lnFound`. Each gets the weight p/(m p/Z + n q) of a point from either source.
 */
function bridged(
  draws: readonly Compared[],
  own: readonly (Weighted & Compared)[],
  lnFound: number,
): Refined {
  const shares = sharesOf(own), count = effectiveCount(shares) / DEPENDENCE;
  const plain = draws.map(({ lnRatio }) => lnRatio).sort((a, b) => b - a);
  // The start is low, and far from it only if a lost mode outweighs the rest.
  let lnZ = Math.max(lnFound, plain[draws.length >> 4] - Math.log(16)),
    weights: number[] = [];
  const all = [...draws, ...own];
  for (let turn = 0, change = Infinity; turn < 50 && Math.abs(change) > 1e-4; turn++) {
    const m = count * Math.min(1, Math.exp(lnFound - lnZ));
    weights = all.map(({ lnRatio }, k) =>
      (k < draws.length ? 1 : m * shares[k - draws.length]) /
      (m + draws.length * Math.exp(Math.min(lnZ - lnRatio, 700)))
    );
    change = Math.log(sum(weights));
    lnZ += change;
  }
  const total = sum(weights),
    drawn = weights.slice(0, draws.length),
    mean = sum(drawn) / draws.length;
  const beyond = 1 - sum(drawn) / total;
  const scatter = sum(drawn.map((weight) => (weight - mean) ** 2)) / total ** 2;
  // The share that only the run's own points reach is as uncertain as they are few and their modes' weights rough.
  const rest = sum(
    shares.map((share, k) => (weights[draws.length + k] / total - share * beyond) ** 2),
  );
  const error = Math.sqrt(scatter + DEPENDENCE * rest + (beyond / 2) ** 2) / (1 - beyond);
  return {
    lnZ,
    error,
    points: all.map(({ z, lnL }, k) => ({ z, lnL, lnWeight: lnZ + Math.log(weights[k] / total) })),
  };
}

/** A run's result, made sharper where a mixture can describe its posterior, with the modes above `footholds`. */
export async function refine(
  crew: Crew,
  run: Shrunk,
  footholds: readonly Foothold[],
  live: number,
  random: Random,
): Promise<Refined> {
  const [taught, held] = [0, 1].map((half) => run.points.filter((_, k) => k % 2 === half));
  const found = scaledTo(fitMixture(membersOf(taught, random), 5, random), 1);
  if (found.length === 0) return run;
  const lost = lostModes(crew, [...footholds, ...strays(run, found)], found, run.lnZ),
    first = scaledTo([...found, ...lost], 1);
  const drawFrom = async (mixture: Mixture): Promise<Compared[]> =>
    compared(
      await crew.evaluate(Array.from({ length: DRAWS * live }, () => mixture.draw(random))),
      mixture,
    )
      .map((point) => point.lnL > -Infinity ? point : { ...point, lnRatio: -Infinity });
  const worthOf = (draws: readonly Compared[]): number =>
    effectiveCount(sharesOf(draws.map((point) => ({ ...point, lnWeight: point.lnRatio })))) || 0;

  let mixture = withTails(first), draws = await drawFrom(mixture);
  for (let lesson = 0; lesson < LESSONS && worthOf(draws) < EFFICIENT * draws.length; lesson++) {
    crew.control.onProgress?.(0.9 + 0.05 * lesson / LESSONS, "weighing the modes");
    const pooled = bridged(draws, compared(taught, mixture), run.lnZ);
    const learnt = fitMixture(membersOf(pooled.points, random), 5, random), before = worthOf(draws);
    // The first components stay, so that no lesson can lose a mode.
    mixture = withTails([...scaledTo(learnt, 0.7), ...scaledTo(first, 0.3)]);
    draws = await drawFrom(mixture);
    if (lost.length === 0 && worthOf(draws) < GAIN * before) break;
  }
  for (let batch = 1; batch < BATCHES && worthOf(draws) < WANTED * live; batch++) {
    crew.control.onProgress?.(0.95 + 0.05 * batch / BATCHES, "weighing the modes");
    draws = draws.concat(await drawFrom(mixture));
  }
  const result = bridged(draws, compared(held, mixture), run.lnZ);
  if (!(result.error < run.error) && lost.length === 0) return run;
  const waste = Math.log(draws.length / Math.max(1, worthOf(draws)));
  return { ...result, error: Math.hypot(result.error, UNSEEN * waste) };
}
