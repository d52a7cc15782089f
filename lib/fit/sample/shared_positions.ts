// Shares the densities of each half step among threads, through shared memory. Whoever is idle takes
// the next position, so workers join whenever they have started, and the results never depend on them.
import type { PackedModel } from "../model/packing.ts";
import type { Density } from "./density.ts";

/** What a worker is sent. */
export interface Assignment {
  readonly model: PackedModel;
  readonly board: Board;
}

/** The shared memory. */
export interface Board {
  /** The next position to take, and a cache line further on, the number done. */
  readonly counters: Int32Array;
  readonly positions: Float64Array;
  readonly densities: Float64Array;
}

const NEXT = 0, DONE = 16;
/** In place of the next position: there is no more work. Late takers cannot count it up to 0. */
const CLOSED = -(2 ** 30);
/** Reads before a thread sleeps. Waking one takes longer than most densities do. */
const SPINS = 20_000;

/** Evaluates positions until none is left. NaN marks a failure, which the main thread then meets itself. */
function takeTurns({ counters, positions, densities }: Board, density: Density): void {
  const n = positions.length / densities.length;
  for (let k; (k = Atomics.add(counters, NEXT, 1)) < densities.length && k >= 0;) {
    try {
      densities[k] = density.at(positions.subarray(k * n, k * n + n));
    } catch {
      densities[k] = NaN;
    }
    if (Atomics.add(counters, DONE, 1) + 1 === densities.length) Atomics.notify(counters, DONE);
  }
}

function waitUntil(counters: Int32Array, index: number, isReady: (count: number) => boolean): void {
  for (let spin = 0, seen; !isReady(seen = Atomics.load(counters, index)); spin++) {
    if (spin > SPINS) Atomics.wait(counters, index, seen, 50);
  }
}

/** In a worker: helps until the board is closed. */
export function help(board: Board, density: Density): void {
  while (Atomics.load(board.counters, NEXT) >= 0) {
    waitUntil(board.counters, NEXT, (next) => next < board.densities.length);
    takeTurns(board, density);
  }
}

/** Releases the workers. `terminate` does not stop one that is in a loop, and the process would hang. */
export function closeBoard({ counters }: Board): void {
  Atomics.store(counters, NEXT, CLOSED);
  Atomics.notify(counters, NEXT);
}

/** In the main thread: the densities at the positions, with whatever help there is. */
export function share(board: Board, density: Density, positions: Float64Array): Float64Array {
  board.positions.set(positions);
  Atomics.store(board.counters, DONE, 0);
  Atomics.store(board.counters, NEXT, 0);
  Atomics.notify(board.counters, NEXT);
  takeTurns(board, density);
  waitUntil(board.counters, DONE, (done) => done === board.densities.length);
  return board.densities;
}
