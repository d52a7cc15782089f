import { AstroError } from "../base/errors.ts";

/** The 32-bit finaliser of MurmurHash3. */
export function mix(word: number): number {
  word = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  word = Math.imul(word ^ (word >>> 13), 0xc2b2ae35);
  return (word ^ (word >>> 16)) >>> 0;
}

/** A seed that depends only on a parent seed and a label, for an independent stream. */
export function deriveSeed(seed: number, label: string | number): number {
  let hash = 0x811c9dc5;
  for (const character of `${seed}/${label}`) hash = mix(hash ^ character.codePointAt(0)!);
  return hash;
}

/** A fresh seed. Whoever uses one reports it. */
export function randomSeed(): number {
  return crypto.getRandomValues(new Uint32Array(1))[0];
}

/** Seeded random numbers: xoshiro128** (Blackman & Vigna 2021). */
export class Random {
  /** The whole state of the generator. Copy it out and back in to resume a stream. */
  readonly state: Int32Array = new Int32Array(4);

  /** Starts the stream of a whole-number seed. */
  constructor(seed: number) {
    if (!Number.isSafeInteger(seed)) {
      throw new AstroError(`seed must be a whole number: got ${seed}`);
    }
    for (let k = 0; k < 4; k++) this.state[k] = deriveSeed(seed, k);
  }

  #next(): number {
    const s = this.state;
    const scaled = Math.imul(s[1], 5);
    const result = Math.imul((scaled << 7) | (scaled >>> 25), 9);
    const shifted = s[1] << 9;
    s[2] ^= s[0];
    s[3] ^= s[1];
    s[1] ^= s[2];
    s[0] ^= s[3];
    s[2] ^= shifted;
    s[3] = (s[3] << 11) | (s[3] >>> 21);
    return result >>> 0;
  }

  /** Uniform on [0, 1), with 53 random bits. */
  uniform(): number {
    return ((this.#next() >>> 5) * 2 ** 26 + (this.#next() >>> 6)) / 2 ** 53;
  }

  /** A whole number from 0 to `count` − 1. */
  integer(count: number): number {
    return Math.floor(this.uniform() * count);
  }

  /** Standard normal (Box-Muller). */
  normal(): number {
    return Math.sqrt(-2 * Math.log(1 - this.uniform())) * Math.cos(2 * Math.PI * this.uniform());
  }
}
