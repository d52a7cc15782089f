// Batches for programs: what `astropipe batch` does.
import { AstroError } from "../../lib/base/errors.ts";
import type { Control } from "../../lib/base/value.ts";
import { type BatchSummary, collect, survey } from "./collect.ts";
import { BatchFolder } from "./folder.ts";
import { type BatchControl, runPlan } from "./local.ts";
import { type BatchOptions, makePlan } from "./plan.ts";
import {
  cancelJob,
  jobOf,
  SlurmFailure,
  type SlurmJob,
  type SlurmOptions,
  submitPlan,
} from "./slurm.ts";

export type { BatchControl, BatchOptions, BatchSummary, SlurmJob, SlurmOptions };

/** How far a batch has come, and its Slurm job if it has one. */
export interface BatchStatus extends BatchSummary {
  /** The job that was last submitted. */
  readonly job?: SlurmJob;
}

/**
 * Runs a script file once for each target, on every core, and writes `results.csv`. Targets that
 * an earlier call finished are not run again. If `signal` aborts, the rest are left pending.
 */
export async function runBatch(
  script: string,
  options: BatchOptions & BatchControl,
): Promise<BatchSummary> {
  return runPlan(await makePlan(script, options), options);
}

/** Submits the unfinished and failed targets of a batch as a Slurm job array. */
export async function submitBatch(
  script: string,
  options: BatchOptions & SlurmOptions,
): Promise<BatchStatus> {
  await submitPlan(await makePlan(script, options), options);
  return batchStatus(options.out);
}

/** The state of the batch in a folder. It changes nothing. */
export async function batchStatus(out: string): Promise<BatchStatus> {
  const folder = new BatchFolder(out), plan = folder.plan();
  // Asked first, so that a job seen to have ended has left all its records.
  const job = await jobOf(folder);
  return { ...survey(plan, folder)[0], job };
}

/** Writes `results.csv` from what the batch in a folder has finished so far. */
export async function collectBatch(out: string): Promise<BatchStatus> {
  const folder = new BatchFolder(out), plan = folder.plan(), job = await jobOf(folder);
  return { ...collect(plan, folder), job };
}

/** Milliseconds for which `squeue` may fail at every call before a wait is given up. */
const LONGEST_OUTAGE = 30 * 60_000;

/** Waits until Slurm has no more to do for a batch, or `signal` aborts, and collects it. */
export async function waitForBatch(
  out: string,
  { signal, onProgress }: Control = {},
): Promise<BatchStatus> {
  const folder = new BatchFolder(out), plan = folder.plan();
  let job: SlurmJob | undefined, answered = Date.now();
  // Slurm's controller serves the whole cluster, so it is asked less and less often.
  for (let pause = 500; !signal?.aborted; pause = Math.min(1.2 * pause, 30_000)) {
    let trouble = "";
    try {
      job = await jobOf(folder);
      answered = Date.now();
      if (!job?.isActive) break;
    } catch (error) {
      if (!(error instanceof SlurmFailure)) throw error;
      if (Date.now() - answered > LONGEST_OUTAGE) {
        throw new AstroError(error.message, `The job may go on. Try astropipe batch wait ${out}`);
      }
      trouble = " (squeue does not answer)";
    }
    const [{ total, pending }] = survey(plan, folder);
    if (trouble && pending === 0) {
      job = undefined;
      break;
    }
    onProgress?.(1 - pending / total, `${total - pending} of ${total}${trouble}`);
    for (let waited = 0; waited < pause && !signal?.aborted; waited += 100) {
      await new Promise((resolve) => setTimeout(resolve, 100));
    }
  }
  return { ...collect(plan, folder), job };
}

/** Cancels the given tasks of a batch's Slurm job, or else all of it, and collects what is done. */
export async function cancelBatch(
  out: string,
  tasks: readonly number[] = [],
): Promise<BatchStatus> {
  await cancelJob(new BatchFolder(out), tasks);
  return tasks.length > 0 ? collectBatch(out) : waitForBatch(out);
}
