// A batch as a Slurm job array. No shell sees a name: targets reach a task through the plan, and
// paths reach the fixed job script as its arguments.
import { AstroError, describeError } from "../../lib/base/errors.ts";
import { writeAtomically } from "../../lib/io/files.ts";
import { BatchFolder, type Plan, writing } from "./folder.ts";
import { adoptPlan, type BatchOptions, checkCount } from "./plan.ts";
import { type Deal, ENTRY } from "./task.ts";

/** What to ask of Slurm. */
export interface SlurmOptions {
  /** The partition to run in. */
  readonly partition?: string;
  /** The time limit of each task, as `sbatch --time` takes it. */
  readonly time?: string;
  /** The memory of each task, as `sbatch --mem` takes it. */
  readonly memory?: string;
  /** The most tasks in the array (default 32). The cluster's own limit is kept too. */
  readonly tasks?: number;
  /** The most tasks that run at once. */
  readonly throttle?: number;
  /** Further options for `sbatch`, such as `--account=stars`. */
  readonly sbatch?: readonly string[];
}

/** The job that was last submitted for a batch. */
export interface SlurmJob {
  /** Slurm's number for the array. */
  readonly id: string;
  /** The tasks in each state, such as `RUNNING`. Slurm forgets ended tasks after a while. */
  readonly states: Readonly<Record<string, readonly number[]>>;
  /** Whether any task is waiting or running. */
  readonly isActive: boolean;
}

/** What is kept of a submission. */
export interface Submission extends Deal {
  readonly id?: string;
  /** What was asked for, so that it can be asked for again. */
  readonly request?: object;
}

const ENDED =
  /^(COMPLETED|FAILED|CANCELLED|TIMEOUT|OUT_OF_MEMORY|NODE_FAIL|BOOT_FAIL|DEADLINE|PREEMPTED)$/;
const JOB_SCRIPT = '#!/bin/sh\nexec "$@"\n';

class NoSlurm extends AstroError {}

/** One of Slurm's programs failed, as they do while its controller is busy or restarting. */
export class SlurmFailure extends AstroError {}

async function slurm(program: string, args: readonly string[]): Promise<string> {
  let done: Deno.CommandOutput;
  try {
    done = await new Deno.Command(program, { args: [...args] }).output();
  } catch (error) {
    if (error instanceof Deno.errors.NotFound) {
      throw new NoSlurm(`Cannot find Slurm's ${program}`, "Run this on the cluster's login node");
    }
    throw new AstroError(`Cannot run ${program}: ${describeError(error)}`);
  }
  const [stdout, stderr] = [done.stdout, done.stderr].map((bytes) =>
    new TextDecoder().decode(bytes).trim()
  );
  if (!done.success) throw new SlurmFailure(`${program} failed: ${stderr || stdout}`);
  return stdout;
}

/** The most tasks that the cluster takes in one array. */
async function arrayLimit(): Promise<number> {
  const settings = await slurm("scontrol", ["show", "config"]);
  const limits = settings.matchAll(/(?:^MaxArraySize\s*=\s*|\bmax_array_tasks=)(\d+)/gim);
  const limit = Math.min(...Array.from(limits, (match) => Number(match[1])));
  if (limit === 0) throw new AstroError("This cluster has job arrays turned off");
  return limit;
}

/** The last job of a batch, if it has had one and Slurm is here to ask. */
export async function jobOf(folder: BatchFolder): Promise<SlurmJob | undefined> {
  const { name, id } = folder.load<Submission>("slurm") ?? {};
  if (!name) return undefined;
  let listing: string;
  try {
    const options = ["--noheader", "--array", "--all", "--states=all", "--format=%F %K %T"];
    listing = await slurm("squeue", [...options, `--name=${name}`]);
  } catch (error) {
    if (error instanceof NoSlurm) return undefined;
    throw error;
  }
  const rows = listing.split("\n").filter(Boolean).map((line) => line.trim().split(" "));
  const states: Record<string, number[]> = {};
  // Tasks that were cancelled before they started share one row, which has no task number.
  for (const [, task, state] of rows) {
    (states[state] ??= []).push(.../^\d+$/.test(task) ? [Number(task)] : []);
  }
  for (const tasks of Object.values(states)) tasks.sort((a, b) => a - b);
  const isActive = Object.keys(states).some((state) => !ENDED.test(state));
  return id || rows.length > 0 ? { id: id ?? rows[0][0], states, isActive } : undefined;
}

/** Refuses to start a batch again while Slurm is still at work on it. */
export async function checkNoJob(folder: BatchFolder): Promise<void> {
  const job = await jobOf(folder);
  if (!job?.isActive) return;
  throw new AstroError(
    `Slurm job ${job.id} is still working on ${folder.path}`,
    `Wait for it, or run astropipe batch cancel ${folder.path}`,
  );
}

/** Cancels some tasks of a batch's job, or all of them. */
export async function cancelJob(folder: BatchFolder, tasks: readonly number[]): Promise<void> {
  const job = await jobOf(folder);
  if (!job) throw new AstroError(`There is no Slurm job for ${folder.path}`);
  const { name, tasks: count } = folder.load<Submission>("slurm")!;
  const stray = tasks.find((task) => !(Number.isInteger(task) && task >= 0 && task < count));
  if (stray !== undefined) throw new AstroError(`The tasks are 0 to ${count - 1}: got ${stray}`);
  // The name guards against a number that Slurm has since given to another job.
  if (job.isActive) {
    await slurm("scancel", [
      `--name=${name}`,
      ...tasks.map((task) => `${job.id}_${task}`),
    ]);
  }
}

function taskCommand(): string[] {
  const { protocol, host } = new URL(ENTRY);
  const imports = protocol === "file:" ? [] : [`--allow-import=${host}`];
  return [
    Deno.execPath(),
    "run",
    "--allow-read",
    "--allow-write",
    "--allow-env",
    ...imports,
    ENTRY,
  ];
}

/** Submits what is left of a plan. Returns how many targets that is. */
export async function submitPlan(
  plan: Plan,
  options: Pick<BatchOptions, "cores" | "force"> & SlurmOptions,
  request?: object,
): Promise<number> {
  const { partition, time, memory, cores, throttle, sbatch = [] } = options;
  checkCount("tasks", options.tasks);
  checkCount("throttle", throttle);
  const stray = sbatch.find((option) => !/^(--[\w-]+|-\w)/.test(option));
  if (stray !== undefined) {
    throw new AstroError(
      `"${stray}" is not an option of sbatch`,
      "Write it as --sbatch=--account=NAME",
    );
  }
  const { resolve } = await import("node:path"), folder = new BatchFolder(resolve(plan.job.out));
  if (folder.path.includes("\\")) {
    throw new AstroError(`Slurm cannot write logs under ${folder.path}, which has a backslash`);
  }
  const limit = await arrayLimit();
  using _ = folder.claim();
  await checkNoJob(folder);
  const pending = adoptPlan(plan, folder, options.force);
  if (pending.length === 0) return 0;
  const tasks = Math.min(pending.length, options.tasks ?? 32, limit);
  const submission = {
    name: `astropipe-${crypto.randomUUID().slice(0, 8)}`,
    tasks,
    pending,
    request,
  };
  folder.store("slurm", submission);
  writing(folder.logs, (path) => Deno.mkdirSync(path, { recursive: true }));
  writeAtomically(`${folder.state}/job.sh`, JOB_SCRIPT, { clobber: true });
  const resources = Object.entries({ partition, time, mem: memory, "cpus-per-task": cores });
  const answer = await slurm("sbatch", [
    `--output=${folder.logs.replaceAll("%", "%%")}/%A_%a.log`,
    ...resources.filter(([, value]) => value !== undefined).map(([key, value]) =>
      `--${key}=${value}`
    ),
    ...sbatch,
    "--parsable",
    `--job-name=${submission.name}`,
    `--array=0-${tasks - 1}${throttle ? `%${throttle}` : ""}`,
    `--chdir=${plan.job.directory}`,
    `${folder.state}/job.sh`,
    ...taskCommand(),
    folder.path,
    submission.name,
  ]);
  const id = /^\d+/m.exec(answer)?.[0];
  if (!id) throw new AstroError(`sbatch gave no job number${answer && `: ${answer}`}`);
  folder.store("slurm", { ...submission, id });
  return pending.length;
}
