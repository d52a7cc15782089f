// Runs the script of a batch on one target after another.
import { AstroError, describeError } from "../../lib/base/errors.ts";
import { isResult, type Value } from "../../lib/base/value.ts";
import { type Content, exists, writeAtomically } from "../../lib/io/files.ts";
import { limitCores, serve } from "../../lib/numeric/pool.ts";
import { deriveSeed } from "../../lib/numeric/random.ts";
import { TABLE_FORMATS } from "../../lib/table/formats.ts";
import { Table } from "../../lib/table/table.ts";
import type { Command } from "../runtime/command.ts";
import { pathsIn } from "../runtime/history.ts";
import { measurementOf, valueOf } from "../runtime/datum.ts";
import { quietSession } from "../runtime/session.ts";
import { StopFlag, withPolledSignal } from "../runtime/stop_flag.ts";
import { ScriptError } from "../syntax/source.ts";
import { BatchFolder, type Job, type Outcome, stampOf, writing } from "./folder.ts";
import { variablesFor } from "./plan.ts";
import { entriesOf, joinEntries } from "./row.ts";
import type { Target } from "./targets.ts";

/** Where this module is, to start it as a worker. */
export const ENTRY: string = import.meta.url;

/** The job, the cores that a worker may use and its `StopFlag`, sent once, and then each target. */
export type Request = {
  readonly job: Job;
  readonly cores: number;
  readonly stop: SharedArrayBuffer;
} | Target;

/** A list of more numbers than this goes into a table of its own and not into the row. */
const LONGEST_LIST = 20;

function filesAmong({ args: declared = {} }: Command, args: Record<string, unknown>): string[] {
  return Object.keys(declared).filter((name) => declared[name].traits.completes === "file")
    .flatMap((name) => pathsIn(args[name]));
}

function reasonFor(error: unknown): string {
  const told = error instanceof AstroError ? describeError(error) : `Internal error: ${error}`;
  // The script has passed its check, so a variable can be missing for one reason only.
  const cause = told.replace(/.*There is no variable named "(.*?)".*/, "The cell for $1 is empty");
  if (!(error instanceof ScriptError)) return cause;
  return `${cause} (line ${error.source.text.slice(0, error.span.start).split("\n").length})`;
}

async function runTarget(job: Job, target: Target, signal: AbortSignal): Promise<Outcome> {
  const folder = new BatchFolder(job.out), seed = deriveSeed(job.seed, target.name);
  const inputs = new Map<string, string>(), outputs: string[] = [], warnings: string[] = [];
  const printed: Value[] = [], given = variablesFor(job, target);
  let seeds = 0, tables = 0;
  const session = quietSession(given, {
    print(value, isQuiet) {
      if (!isQuiet && !(isResult(value) && printed.includes(value))) printed.push(value);
    },
    supervise(_, work) {
      signal.throwIfAborted();
      return work({ signal });
    },
    warn: (message) => warnings.push(message),
    seed: () => deriveSeed(seed, seeds++),
    isOwn: (path) => !exists(path) || folder.hasClaimed(target, path),
    adjust(command, args) {
      const files = filesAmong(command, args);
      if (command.isQuiet && typeof args.file === "string") {
        outputs.push(args.file);
        if (!args.clobber && folder.claimOutput(target, args.file)) {
          args = { ...args, clobber: true };
        }
      }
      for (const path of files) {
        if (!inputs.has(path) && !outputs.includes(path)) inputs.set(path, stampOf(path));
      }
      return args;
    },
  });
  const keep = (table: Table): string => {
    const name = `${target.name}${++tables > 1 ? `.${tables}` : ""}.csv`;
    writing(folder.tables, (path) => Deno.mkdirSync(path, { recursive: true }));
    outputs.push(`${folder.tables}/${name}`);
    writeAtomically(outputs.at(-1)!, TABLE_FORMATS.csv(table) as Content, { clobber: true });
    return `tables/${name}`;
  };
  try {
    const last = await session.execute(job.script);
    signal.throwIfAborted();
    const values = printed.length > 0 ? printed : [last!];
    const groups = values.map((value) => {
      const isLong = value instanceof Float64Array && value.length > LONGEST_LIST;
      return entriesOf(isLong ? new Table({ value }) : value, "value", keep);
    });
    for (const [name, datum] of session.variables) {
      if (name === "_" || datum === given.get(name) || datum.type === "pending") continue;
      const measured = measurementOf(datum);
      if (measured) {
        const value = datum.type === "number" ? await valueOf(datum) : measured.value;
        const error = entriesOf(measured.error, `${name}_error`, keep);
        groups.push([...entriesOf(value, name, keep), ...error]);
      } else if (datum.type === "number" || datum.type === "boolean") {
        groups.push(entriesOf(await valueOf(datum), name, keep));
      }
    }
    return { results: joinEntries(groups), warnings, inputs: [...inputs], outputs };
  } catch (error) {
    return { reason: reasonFor(error), results: [], warnings, inputs: [], outputs };
  }
}

if (import.meta.main) {
  let job: Job, flag: StopFlag;
  serve(async (request: Request) => {
    if (!("job" in request)) {
      return await withPolledSignal(
        () => flag.isRaised,
        (signal) => runTarget(job, request, signal),
      );
    }
    job = request.job;
    flag = new StopFlag(request.stop);
    limitCores(request.cores);
  });
}
