import type { PackedModel } from "../model/packing.ts";
import { type Assignment, type Board, closeBoard, share } from "./shared_positions.ts";
import type { Density } from "./density.ts";
import { ENTRY } from "./worker.ts";

/** The main thread and its helpers. */
export class Team {
  readonly #workers: Worker[] = [];
  #board?: Board;

  constructor(private readonly density: Density) {}

  /** Starts workers for batches of `count` positions. Where they cannot start, the work goes on alone. */
  recruit(model: PackedModel, workers: number, count: number): void {
    const numbers = (length: number): Float64Array =>
      new Float64Array(new SharedArrayBuffer(8 * length));
    const counters = new Int32Array(new SharedArrayBuffer(128)).fill(count);
    const board = this.#board = {
      counters,
      positions: numbers(count * this.density.problem.free.length),
      densities: numbers(count),
    };
    for (let k = 0; k < workers; k++) {
      const worker = new Worker(ENTRY, { type: "module" });
      worker.onerror = (event) => event.preventDefault();
      worker.postMessage({ model, board } satisfies Assignment);
      this.#workers.push(worker);
    }
  }

  /** Writes the logarithm of the density at each position. */
  evaluate(positions: Float64Array, into: Float64Array): void {
    const board = this.#board, n = positions.length / into.length;
    if (board) {
      into.set(share(board, this.density, positions));
    }
    for (let k = 0; k < into.length; k++) {
      if (!board || Number.isNaN(into[k])) {
        into[k] = this.density.at(positions.subarray(k * n, k * n + n));
      }
    }
  }

  /** Ends the workers. */
  close(): void {
    if (this.#board) closeBoard(this.#board);
    for (const worker of this.#workers) worker.terminate();
  }
}
