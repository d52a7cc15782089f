// Moves that follow a mixture fitted to the chain's own past, which serves where the posterior is a
// curved ridge or a funnel. It learns only at steps that double, so the adaptation dies away.
import { Random } from "../../../numeric/random.ts";
import { fitMixture } from "../clusters.ts";
import { type Mixture, type MixtureComponent, withTails } from "../mixture.ts";

/** What the moves have learnt, as plain data. */
export interface LearntMixture {
  /** The mixture; empty before the first lesson. */
  readonly components: readonly MixtureComponent[];
  /** The walkers' positions at some steps since the last lesson. */
  readonly snapshots: readonly Float64Array[];
}

const FIRST_LESSON = 64;
/** The positions that a lesson takes at most, and the fewest steps between them. */
const POSITIONS = 3200, LEAST_STRIDE = 4;
/** A walker's positions count as independent if they are this many steps apart. */
const USUAL_TAU = 8;
/** The share of all moves that these make, and of those that are independent draws. */
const SHARE = 0.75, INDEPENDENT = 0.75;
/** The others are at least this long, where 1 is a fresh draw from the walker's own component. */
const SHORTEST = 0.2;

/** The proposal, and the positions that it will next learn from. */
export class MixedMoves {
  #components: readonly MixtureComponent[] = [];
  #snapshots: Float64Array[];
  #mixture?: Mixture;
  #shares = new Float64Array();

  constructor({ components, snapshots }: LearntMixture, private readonly n: number) {
    this.#snapshots = [...snapshots];
    this.#adopt(components);
  }

  /** The share of moves that it should make. */
  get share(): number {
    return this.#mixture ? SHARE : 0;
  }

  /** All that is needed to go on. */
  learnt(): LearntMixture {
    return { components: this.#components, snapshots: [...this.#snapshots] };
  }

  /** Writes a proposal, and returns ln of the Hastings ratio for a walker at `from`. */
  propose(from: Float64Array, into: Float64Array, random: Random): number {
    const mixture = this.#mixture!, before = mixture.logDensity(from, this.#shares);
    const isIndependent = random.uniform() < INDEPENDENT;
    const component = mixture.pick(isIndependent ? mixture.weights : this.#shares, random);
    mixture.step(component, from, isIndependent ? 1 : SHORTEST ** random.uniform(), random, into);
    return before - mixture.logDensity(into, this.#shares);
  }

  /** Takes in the walkers' positions after a step. */
  observe(positions: Float64Array, step: number): void {
    const { n } = this, walkers = positions.length / n, lesson = 2 ** (32 - Math.clz32(step - 1));
    const stride = Math.max(LEAST_STRIDE, Math.ceil(lesson / 2 * walkers / POSITIONS));
    if (lesson < FIRST_LESSON || (lesson - step) % stride !== 0) return;
    this.#snapshots.push(positions.slice());
    if (step < lesson) return;
    const weight = Math.min(1, stride / USUAL_TAU);
    const members = this.#snapshots.flatMap((all) =>
      Array.from({ length: walkers }, (_, k) => ({ z: all.subarray(k * n, k * n + n), weight }))
    );
    this.#adopt(fitMixture(members, 3, new Random(step)));
    this.#snapshots = [];
  }

  #adopt(components: readonly MixtureComponent[]): void {
    this.#components = components;
    this.#mixture = components.length > 0 ? withTails(components) : undefined;
    this.#shares = new Float64Array(this.#mixture?.weights.length ?? 0);
  }
}
