// Shares jobs among the main thread and workers, which join whenever they have started.
import type { Control } from "../../../base/value.ts";
import { concatenate } from "../../../numeric/arrays.ts";
import { RemoteWorker } from "../../../numeric/pool.ts";
import type { PackedModel } from "../../model/packing.ts";
import { likelihoodAt, type NestedProblem, type Point } from "./surface.ts";
import { type Job, perform, rowSizes } from "./walk.ts";
import { ENTRY } from "./worker.ts";

type Helper = RemoteWorker<PackedModel | Job, Float64Array>;

/** Milliseconds of work after which workers are worth starting, and between turns of the event loop. */
const WORTH_STARTING = 60, TURN = 50;
/** Rows that the main thread does between looks at the signal. */
const ROWS_AT_ONCE = 16;

/** All that evaluates a problem. */
export class Crew {
  /** Evaluations of the likelihood so far. */
  calls = 0;
  readonly #started: Helper[] = [];
  readonly #ready: Helper[] = [];
  readonly #began = performance.now();
  #rested = this.#began;

  /** With a `model`, up to `workers` more threads make the same problem from it. */
  constructor(
    readonly problem: NestedProblem,
    readonly control: Control,
    private readonly model?: PackedModel,
    private readonly workers = 0,
  ) {}

  /** The results of a job, row after row. */
  async run({ rows, rules }: Job): Promise<Float64Array> {
    await this.#rest();
    const [size] = rowSizes(this.problem.dimensions, rules), count = rows.length / size;
    const each = Math.floor(count / (this.#ready.length + 1)),
      own = count - each * this.#ready.length;
    const part = (from: number, to: number): Job => ({
      rows: rows.slice(from * size, to * size),
      rules,
    });
    const sent = this.#ready.map(async (helper, k) => {
      const job = part(own + k * each, own + (k + 1) * each);
      // What a worker fails at is done here, where a true fault is then met in full.
      return await helper.call(job).catch(() => job);
    });
    const results: Float64Array[] = [];
    for (let from = 0; from < own; from += ROWS_AT_ONCE) {
      this.control.signal?.throwIfAborted();
      results.push(perform(this.problem, part(from, Math.min(own, from + ROWS_AT_ONCE))));
    }
    for (const reply of await Promise.all(sent)) {
      results.push(reply instanceof Float64Array ? reply : perform(this.problem, reply));
    }
    return concatenate(results);
  }

  /** The points at some positions. */
  async evaluate(positions: readonly Float64Array[]): Promise<Point[]> {
    const found = await this.run({ rows: concatenate(positions) });
    this.calls += positions.length;
    return positions.map((z, k) => ({ z, lnL: found[k] }));
  }

  /** ln L at one position, on this thread. */
  at(z: Float64Array): number {
    this.control.signal?.throwIfAborted();
    this.calls++;
    return likelihoodAt(this.problem, z);
  }

  /** Ends the workers. */
  close(): void {
    for (const helper of this.#started) helper.close();
  }

  /** Gives Ctrl-C, the progress bar and starting workers their turn. */
  async #rest(): Promise<void> {
    if (performance.now() - this.#rested < TURN) return;
    const isWorthIt = performance.now() - this.#began > WORTH_STARTING;
    while (this.model && isWorthIt && this.#started.length < this.workers) {
      const helper: Helper = new RemoteWorker(ENTRY);
      this.#started.push(helper);
      // Where a worker cannot start, the work goes on without it.
      helper.call(this.model).then(() => this.#ready.push(helper), () => {});
    }
    await new Promise((resolve) => setTimeout(resolve));
    this.#rested = performance.now();
  }
}
