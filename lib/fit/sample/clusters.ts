// Fits a mixture to points: halves them again and again, and keeps the cuts that pay for their
// parameters. Separate modes and the stretches of a curved ridge each get a component.
import { cholesky } from "../../numeric/matrix.ts";
import type { Random } from "../../numeric/random.ts";
import { logVolume, Mixture, type MixtureComponent, squaredDistance } from "./mixture.ts";
import { effectiveCount } from "./nested/surface.ts";

/** A position, and the number of independent points that it counts as. */
export interface Member {
  readonly z: Float64Array;
  readonly weight: number;
}

/** Members, their distribution, and the −ln L that it should give as many fresh points. */
interface Cluster extends MixtureComponent {
  readonly members: readonly Member[];
  readonly cost: number;
}

/** Cuts that are tried across a cluster, and the turns in which the best one is then bent. */
const TRIALS = 3, TURNS = 2;
/** Akaike's charge for each parameter is 1. Cuts are chosen to fit, so they pay more. */
const CHARGE = 1.3;
/** A cut that costs this much for each point is vain. One through a normal distribution costs 0.19. */
const VAIN = 0.13;
/** At most 2 to this power components. */
const DEEPEST = 6;
/** A point with less than this share in a component does not shape it. */
const LEAST_SHARE = 1e-3;

/** The normal distribution of some members; undefined if they are too few or lie in a plane. */
function clusterOf(members: readonly Member[], n: number): Cluster | undefined {
  const count = effectiveCount(members.map(({ weight }) => weight));
  if (!(count > 1.5 * n + 4)) return undefined;
  const center = new Float64Array(n), moments = new Float64Array(n * n), offset = center.slice();
  let weight = 0;
  for (const { z, weight: own } of members) {
    weight += own;
    for (let i = 0; i < n; i++) center[i] += own * z[i];
  }
  for (let i = 0; i < n; i++) center[i] /= weight;
  for (const { z, weight: own } of members) {
    for (let i = 0; i < n; i++) {
      const pull = own * (offset[i] = z[i] - center[i]);
      for (let j = 0; j <= i; j++) moments[i * n + j] += pull * offset[j];
    }
  }
  // Fresh points lie farther from a fitted distribution than its own do.
  const doubt = count / (count - n - 2), widening = Math.sqrt(doubt);
  for (let k = 0; k < moments.length; k++) moments[k] *= widening / weight;
  const factor = cholesky(moments, n);
  if (!factor) return undefined;
  const each = logVolume({ weight, center, factor }) - n / 2 * Math.log(widening) -
    Math.log(weight);
  const cost = weight * each + CHARGE * doubt * (n * (n + 3) / 2 + 1);
  return { weight, center, factor, members, cost };
}

type Halves = readonly [Cluster, Cluster];

function halvesBy(whole: Cluster, isFirst: (z: Float64Array) => boolean): Halves | undefined {
  const first: Member[] = [], second: Member[] = [], n = whole.center.length;
  for (const member of whole.members) (isFirst(member.z) ? first : second).push(member);
  const a = clusterOf(first, n), b = a && clusterOf(second, n);
  return b && [a, b];
}

const costOf = (parts?: readonly Cluster[]): number =>
  parts?.reduce((total, { cost }) => total + cost, 0) ?? Infinity;

/** The axis along which a cut at the mean leaves the halves farthest apart for their spread. */
function mostDivided({ members, center }: Cluster): number {
  const scores = center.map((middle, axis) => {
    let reach = 0, squares = 0, above = 0, all = 0;
    for (const { z, weight } of members) {
      const offset = z[axis] - middle;
      all += weight;
      squares += weight * offset * offset;
      if (offset <= 0) continue;
      above += weight;
      reach += weight * offset;
    }
    return reach * reach / (squares * above * (all - above)) || 0;
  });
  return scores.indexOf(Math.max(...scores));
}

function bestHalves(whole: Cluster, random: Random): Halves | undefined {
  const { center } = whole, n = center.length, scratch = center.slice(), first = mostDivided(whole);
  let best: Halves | undefined;
  for (let trial = 0; trial < Math.min(TRIALS, n); trial++) {
    const axis = trial === 0 ? first : (first + 1 + random.integer(n - 1)) % n;
    const halves = halvesBy(whole, (z) => z[axis] < center[axis]);
    if (costOf(halves) < costOf(best)) best = halves;
  }
  for (let turn = 0; best && turn < TURNS; turn++) {
    const [a, b]: Halves = best;
    const lead = 2 * (Math.log(a.weight / b.weight) - logVolume(a) + logVolume(b));
    const bent = halvesBy(
      whole,
      (z) => squaredDistance(a, z, scratch) - squaredDistance(b, z, scratch) < lead,
    );
    if (!(costOf(bent) < costOf(best))) break;
    best = bent;
  }
  return best;
}

/** A cut through a lattice of modes gains nothing until later ones follow, so it takes two vain ones to stop. */
function leavesOf(whole: Cluster, random: Random, depth = 0, wasVain = false): Cluster[] {
  const halves = depth < DEEPEST ? bestHalves(whole, random) : undefined;
  const isVain = costOf(halves) > whole.cost + VAIN * whole.weight;
  if (isVain && wasVain) return [whole];
  const leaves = halves?.flatMap((half) => leavesOf(half, random, depth + 1, isVain));
  return costOf(leaves) < whole.cost ? leaves! : [whole];
}

/** One turn of expectation and maximisation, which lets neighbouring components overlap. */
export function blended(
  components: readonly MixtureComponent[],
  members: readonly Member[],
): MixtureComponent[] {
  const mixture = new Mixture(components), shares = mixture.weights.slice();
  const groups = components.map((): Member[] => []);
  for (const { z, weight } of members) {
    mixture.logDensity(z, shares);
    for (let k = 0; k < shares.length; k++) {
      if (shares[k] > LEAST_SHARE) groups[k].push({ z, weight: weight * shares[k] });
    }
  }
  return groups.map((group, k) => clusterOf(group, members[0].z.length) ?? components[k]);
}

/** The components that describe some members, after `turns` of blending; none if they are too few. */
export function fitMixture(
  members: readonly Member[],
  turns: number,
  random: Random,
): MixtureComponent[] {
  const whole = members.length > 0 ? clusterOf(members, members[0].z.length) : undefined;
  let components: MixtureComponent[] = whole ? leavesOf(whole, random) : [];
  for (let turn = 0; turn < turns && components.length > 1; turn++) {
    components = blended(components, members);
  }
  return components.map(({ weight, center, factor }) => ({ weight, center, factor }));
}
