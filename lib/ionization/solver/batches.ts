// Shares many clouds among the cores, a batch at a time.
import type { Control } from "../../base/value.ts";
import { availableCores, runOnWorkers } from "../../numeric/pool.ts";
import { CHANNELS } from "../atomic/reactions.ts";
import { type Clouds, CloudSolver, type Request, type Solved } from "./clouds.ts";
import { REMEMBERED } from "./coefficients.ts";
import type { Network } from "./network.ts";
import type { Message } from "./worker.ts";

/** Clouds in a batch. Not a power of two, so that a batch's columns do not collide in the cache. */
const BATCH = 500;
/** Stages to solve in all, above which workers repay their start. */
const PARALLEL_WORK = 1e7;
/** Thermal equilibrium costs about this many times a given temperature. */
const THERMAL_TRIALS = 20;

/** Each condition as one value for all clouds, or as a value for each. */
export type Conditions = { readonly [Name in keyof Clouds]: number | Float64Array };

/** The answers for all clouds. */
export interface Answers {
  /** As in `Solved`, but an array for each. */
  readonly columns: readonly Float64Array[];
  /** The temperatures, if they were solved for. */
  readonly T?: Float64Array;
  readonly strained: Uint8Array;
}

function* batchesOf(conditions: Conditions, count: number): Generator<Clouds> {
  for (let from = 0; from < count; from += BATCH) {
    const length = Math.min(BATCH, count - from);
    const cut = (cells: number | Float64Array): Float64Array =>
      typeof cells === "number"
        ? new Float64Array(length).fill(cells)
        : cells.slice(from, from + length);
    const { nH, T, Z, z, size } = conditions;
    yield { nH: cut(nH), T: cut(T), Z: cut(Z), z: cut(z), size: cut(size) };
  }
}

/** Whether a solver remembers the rates at all of these temperatures. */
function areFew(temperatures: number | Float64Array): boolean {
  const seen = new Set<number>();
  return typeof temperatures === "number" ||
    temperatures.every((T) => seen.add(T).size <= REMEMBERED);
}

/** Solves `count` clouds. The answers do not depend on the number of cores. */
export async function solveClouds(
  network: Network,
  request: Request,
  conditions: Conditions,
  count: number,
  { signal, onProgress, cores }: Control & { readonly cores?: number },
): Promise<Answers> {
  const width = request.reduce((sum, { stages }) => sum + stages.length, 2);
  const columns = Array.from({ length: width }, () => new Float64Array(count));
  const strained = new Uint8Array(CHANNELS * network.stages.length);
  const T = network.heating && new Float64Array(count);
  let done = 0;
  const onResult = (solved: Solved, index: number): void => {
    const length = solved.values.length / width;
    columns.forEach((column, k) =>
      column.set(solved.values.subarray(k * length, (k + 1) * length), index * BATCH)
    );
    T?.set(solved.T, index * BATCH);
    for (let k = 0; k < strained.length; k++) strained[k] |= solved.strained[k];
    onProgress?.((done += length) / count, "solving clouds");
  };
  const batches = batchesOf(conditions, count);
  const options = { hasFewTemperatures: !T && areFew(conditions.T) };
  const work = count * network.stages.length * (T ? THERMAL_TRIALS : 1);
  cores ??= work > PARALLEL_WORK ? availableCores() : 1;
  if (cores > 1) {
    const setup = { network, request, options }, url = new URL("./worker.ts", import.meta.url);
    await runOnWorkers<Message, Solved>(url, batches, { cores, setup, onResult, signal });
  } else {
    const solver = new CloudSolver(network, request, options);
    let solved: Solved | undefined;
    batches.forEach((batch, index) => {
      signal?.throwIfAborted();
      solved = solver.solve(batch, solved?.values);
      onResult(solved, index);
    });
  }
  return { columns, T, strained };
}
