// Independent proposals from a Student distribution with the chain's own mean and covariance. Where
// the posterior is near Gaussian they decorrelate a walker in one move. It learns only at steps that
// double, so the adaptation dies away (Roberts & Rosenthal 2007).
import { cholesky } from "../../../numeric/matrix.ts";
import type { Random } from "../../../numeric/random.ts";

const FREEDOM = 8;
const FIRST_LESSON = 32;

/** The numbers that a guide's state has, for `n` parameters. */
export function guideSize(n: number): number {
  return 4 + 2 * (n + n * n);
}

/** The proposal, and the sums that it will next learn from. All of it lives in one array. */
export class Guide {
  /** The share of moves that it makes, then its moves tried and accepted, and the points summed. */
  readonly #counts: Float64Array;
  readonly #center: Float64Array;
  readonly #factor: Float64Array;
  readonly #sums: Float64Array;
  readonly #products: Float64Array;
  readonly #scratch: Float64Array;

  constructor(readonly state: Float64Array, private readonly n: number) {
    let used = 0;
    const next = (length: number): Float64Array => state.subarray(used, used += length);
    [this.#counts, this.#center, this.#factor, this.#sums, this.#products] = [4, n, n * n, n, n * n]
      .map(next);
    this.#scratch = new Float64Array(n);
  }

  /** The share of moves that it should make. */
  get share(): number {
    return this.#counts[0];
  }

  /** Writes a proposal, and returns ln of the Hastings ratio for a walker at `from`. */
  propose(from: Float64Array, into: Float64Array, random: Random): number {
    const { n } = this, z = this.#scratch, factor = this.#factor;
    let product = 1, before = 0, after = 0;
    for (let i = 0; i < n; i++) {
      z[i] = from[i] - this.#center[i];
      for (let j = 0; j < i; j++) z[i] -= factor[i * n + j] * z[j];
      before += (z[i] /= factor[i * n + i]) ** 2;
    }
    // −2 ln of a product of ν/2 uniform numbers is χ² with ν degrees of freedom.
    for (let k = 0; k < FREEDOM / 2; k++) product *= 1 - random.uniform();
    const width = Math.sqrt(FREEDOM / (-2 * Math.log(product)));
    for (let i = 0; i < n; i++) {
      after += (z[i] = width * random.normal()) ** 2;
      let offset = 0;
      for (let j = 0; j <= i; j++) offset += factor[i * n + j] * z[j];
      into[i] = this.#center[i] + offset;
    }
    this.#counts[1]++;
    return (FREEDOM + n) / 2 * Math.log((FREEDOM + after) / (FREEDOM + before));
  }

  /** Counts a proposal of its own that was accepted. */
  credit(): void {
    this.#counts[2]++;
  }

  /** Takes in the walkers' positions after a step. */
  observe(positions: Float64Array, step: number): void {
    const { n } = this, offset = this.#scratch, center = this.#center;
    if (step === 1) center.set(positions.subarray(0, n));
    for (let at = 0; at < positions.length; at += n, this.#counts[3]++) {
      for (let i = 0; i < n; i++) {
        this.#sums[i] += offset[i] = positions[at + i] - center[i];
        for (let j = 0; j <= i; j++) this.#products[i * n + j] += offset[i] * offset[j];
      }
    }
    if (step >= FIRST_LESSON && (step & (step - 1)) === 0) this.#learn();
  }

  #learn(): void {
    const { n } = this,
      [, tried, accepted, points] = this.#counts,
      shift = this.#sums.map((total) => total / points);
    const factor = cholesky(
      this.#products.map((total, k) => total / points - shift[k % n] * shift[Math.floor(k / n)]),
      n,
    );
    shift.forEach((offset, k) => this.#center[k] += offset);
    if (factor) this.#factor.set(factor);
    this.#counts.set([!factor ? 0 : accepted >= 0.04 * tried ? 0.5 : 0.1, 0, 0, 0]);
    this.#sums.fill(0);
    this.#products.fill(0);
  }
}
