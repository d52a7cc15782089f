// Finds out what the start of a pipeline gives, for completion, without changing anything.
import { isResult, type Value } from "../../lib/base/value.ts";
import type { Model } from "../../lib/fit/model/model.ts";
import type { Table } from "../../lib/table/table.ts";
import type { Command } from "../runtime/command.ts";
import { quietSession } from "../runtime/session.ts";
import { kindOf, type Variables } from "../runtime/variables.ts";
import { withPolledSignal } from "../runtime/stop_flag.ts";

/** What is known of the value that some stages give. */
export interface Preview {
  /** Its kind: `none` if there are no stages, and `any` if they are faulty. */
  readonly kind: string;
  /** The value after the last stage that could be run. Later stages mostly keep its names. */
  readonly value?: Value;
  /** Whether every stage was run. */
  readonly isExact: boolean;
}

/** Commands besides the pure ones that are worth running for their columns. None writes a file. */
const HARMLESS = new Set(
  "read spectrum gcvs seismic eval select derive rename where fold bin ratios".split(" "),
);
const MILLISECONDS = 1500;

/** Runs as many of the stages as are harmless and quick, and checks the rest. */
export async function preview(stages: readonly string[], variables: Variables): Promise<Preview> {
  if (stages.length === 0) return { kind: "none", isExact: true };
  if (!stages[0].trim()) return { kind: "any", isExact: false };
  const deadline = performance.now() + MILLISECONDS;
  const mayRun = ({ isPure, name }: Command): boolean => isPure || HARMLESS.has(name);
  const session = quietSession(variables, {
    supervise: (command, work) =>
      mayRun(command)
        ? withPolledSignal(() => performance.now() > deadline, (signal) => work({ signal }))
        : Promise.reject(new Error("Not for a preview")),
  });
  const kind = await session.check({ text: stages.join("|") })
    .then((after) => kindOf(after.get("_")!)).catch(() => "any");
  let value: Value | undefined, isExact = true;
  for (const [k, stage] of stages.entries()) {
    try {
      value = await session.execute({ text: k === 0 ? stage : `_ |${stage}` });
    } catch {
      isExact = false;
      if (k === 0) break;
    }
  }
  return { kind: isExact ? kindOf(session.variables.get("_")!) : kind, value, isExact };
}

/** The names of a table's columns. */
export function columnsOf(value: Value | undefined): string[] {
  if (!isResult(value) || value.kind !== "table") return [];
  const { names, aliases } = value as Table;
  return [...names, ...Object.keys(aliases)];
}

/** The names of the parameters of a model, a fit or a posterior. */
export function parametersOf(value: Value | undefined): string[] {
  if (!isResult(value) || value.kind === "table") return [];
  return Object.keys(value.toJSON().params ?? {});
}

/** What may follow the dot in `$name.`. */
export function membersOf(value: Value | undefined): string[] {
  if (!isResult(value) || value.kind === "table") return columnsOf(value);
  const json = value.toJSON();
  const derived = value.kind === "model" ? (value as Model).derived() : json.derived;
  return [json.params, derived, json].flatMap((part) => Object.keys(part ?? {})).filter((name) => {
    try {
      return value.field(name) !== undefined;
    } catch {
      return false;
    }
  });
}
