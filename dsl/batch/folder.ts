// What a batch keeps in its folder. Each target has a record of its own, which appears whole or
// not at all, so any number of processes can work on one batch and any of them can be killed.
import { AstroError } from "../../lib/base/errors.ts";
import { exists, fileError, writeAtomically } from "../../lib/io/files.ts";
import type { Target } from "./targets.ts";

const FORMAT = { format: "astropipe batch", version: 1 };

/** What is the same for every target. */
export interface Job {
  readonly script: { readonly text: string; readonly name: string };
  /** The names of the targets' cells, in order. */
  readonly columns: readonly string[];
  /** Values of variables, as typed. */
  readonly variables: Readonly<Record<string, string>>;
  readonly seed: number;
  /** A digest of all the above and of the release. Records made under another are stale. */
  readonly fingerprint: string;
  /** Seconds that a target may take. */
  readonly timeout: number;
  /** The folder, as it was given. */
  readonly out: string;
  /** Where relative paths start. */
  readonly directory: string;
}

/** A batch as it was last started. */
export interface Plan {
  readonly targets: readonly Target[];
  readonly job: Job;
}

/** A cell of the results; `null` is a missing number. */
export type Cell = string | number | null;

/** How a target's run went. */
export interface Outcome {
  /** Why it failed, if it did. */
  readonly reason?: string;
  readonly results: readonly (readonly [name: string, cell: Cell])[];
  readonly warnings: readonly string[];
  /** The files that it read, each with its `stampOf` from just before. */
  readonly inputs: readonly (readonly [path: string, stamp: string])[];
  /** The files that it wrote. */
  readonly outputs: readonly string[];
}

/** An outcome, with what it was the outcome of. */
export interface TargetRecord extends Outcome {
  readonly fingerprint: string;
  readonly cells: Target["cells"];
}

/** Milliseconds for which a file is so new that another change might leave its times as they are. */
const CLOCK_GRAIN = 2000;
const MOST_HASHED_BYTES = 64 * 2 ** 20;

/**
 * Text that changes whenever a file does, even if its time of modification is put back. As in Git,
 * the contents count only for a file that was very new when the `earlier` stamp was made.
 */
export function stampOf(path: string, earlier?: string): string {
  try {
    const { size, mtime, ctime, isFile } = Deno.statSync(path);
    const stamp = `${size} ${mtime?.getTime()} ${ctime?.getTime()}`;
    const isNew = earlier?.includes("#") ?? Date.now() - Number(ctime) < CLOCK_GRAIN;
    if (!isNew || !isFile || size > MOST_HASHED_BYTES) return stamp;
    const { createHash } = process.getBuiltinModule("node:crypto");
    return `${stamp} #${createHash("sha256").update(Deno.readFileSync(path)).digest("hex")}`;
  } catch {
    // A pattern changes with the files that it matches.
    const matches = /[*?[{]/.test(path) ? process.getBuiltinModule("node:fs").globSync(path) : [];
    const stamps = matches.filter((match) => match !== path).sort().map((match) =>
      `${match} ${stampOf(match, "")}`
    );
    return stamps.join(";") || "absent";
  }
}

/** Does something to a file, so that a failure names it. */
export function writing<T>(path: string, action: (path: string) => T): T {
  try {
    return action(path);
  } catch (error) {
    throw fileError("write", path, error);
  }
}

function readJson<T>(path: string): (T & typeof FORMAT) | undefined {
  try {
    return JSON.parse(Deno.readTextFileSync(path));
  } catch (error) {
    if (error instanceof Deno.errors.NotFound || error instanceof SyntaxError) return undefined;
    throw fileError("read", path, error);
  }
}

/** The folder of a batch. */
export class BatchFolder {
  readonly path: string;
  readonly results: string;
  /** The results as they were before any was last superseded. */
  readonly previousResults: string;
  /** Holds the results that have more than one row. */
  readonly tables: string;
  readonly logs: string;
  readonly state: string;

  constructor(path: string) {
    if (!path) throw new AstroError("A batch needs a folder for its results");
    this.path = path.replace(/(?<=.)\/+$/, "");
    this.results = `${this.path}/results.csv`;
    this.previousResults = `${this.path}/results.previous.csv`;
    this.tables = `${this.path}/tables`;
    this.logs = `${this.path}/logs`;
    this.state = `${this.path}/.batch`;
  }

  /** Makes the folder if need be, and keeps other batches out until the result is disposed of. */
  claim(): Disposable {
    const foreign = [this.results, this.previousResults, this.tables].find(exists);
    if (foreign && !exists(this.state)) {
      throw new AstroError(`${foreign} exists, and no batch wrote it`, "Choose another folder");
    }
    writing(this.path, () => Deno.mkdirSync(`${this.state}/records`, { recursive: true }));
    const lock = writing(
      `${this.state}/lock`,
      (path) => Deno.openSync(path, { write: true, create: true }),
    );
    let isOurs = true;
    try {
      isOurs = lock.tryLockSync(true);
    } catch {
      // Some cluster file systems have no locks.
    }
    if (isOurs) return lock;
    lock.close();
    throw new AstroError(`Another batch is running in ${this.path}`);
  }

  /** One of the files that describe the batch, if it is there. */
  load<T>(name: "plan" | "slurm"): T | undefined {
    const saved = readJson<T>(`${this.state}/${name}.json`);
    if (!saved || saved.version === FORMAT.version) return saved;
    throw new AstroError(
      `${this.path} holds a batch of format ${saved.version}`,
      "Upgrade astropipe",
    );
  }

  store(name: "plan" | "slurm", content: object): void {
    const text = JSON.stringify({ ...FORMAT, ...content });
    writeAtomically(`${this.state}/${name}.json`, text, { clobber: true });
  }

  plan(): Plan {
    const plan = this.load<Plan>("plan");
    if (!plan) throw new AstroError(`There is no batch in ${this.path}`);
    return plan;
  }

  /** A target's record. One that a power cut left empty counts as none. */
  record({ name }: Target): TargetRecord | undefined {
    const record = readJson<TargetRecord>(this.#file(name, "json"));
    return record?.version === FORMAT.version ? record : undefined;
  }

  /** Not flushed to the disk: that would take longer than many a target, and a lost one is rerun. */
  saveRecord({ name }: Target, record: TargetRecord): void {
    const temporary = this.#file(name, "part");
    writing(this.#file(name, "json"), (path) => {
      Deno.writeTextFileSync(temporary, JSON.stringify({ ...FORMAT, ...record }));
      Deno.renameSync(temporary, path);
    });
  }

  removeRecord({ name }: Target): void {
    writing(this.#file(name, "json"), (path) => exists(path) && Deno.removeSync(path));
  }

  /** Notes that a target is about to write a new file. Tells whether an earlier run of it did. */
  claimOutput(target: Target, path: string): boolean {
    if (this.hasClaimed(target, path)) return true;
    const list = this.#file(target.name, "wrote"), line = `${JSON.stringify(path)}\n`;
    if (!exists(path)) writing(list, () => Deno.writeTextFileSync(list, line, { append: true }));
    return false;
  }

  /** Whether a target has claimed this path, now or in an earlier run. */
  hasClaimed({ name }: Target, path: string): boolean {
    const list = this.#file(name, "wrote");
    return exists(list) && Deno.readTextFileSync(list).includes(`${JSON.stringify(path)}\n`);
  }

  #file(name: string, extension: string): string {
    return `${this.state}/records/${name}.${extension}`;
  }
}
