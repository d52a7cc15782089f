// What a session has run, so that a report can say how to repeat it.
import type { Argument } from "./argument.ts";
import type { Datum } from "./datum.ts";
import type { Variables } from "./variables.ts";

/** The way to a running command's input. */
export interface Trail {
  /** The statements so far, with every given variable and every seed written out. */
  readonly script: string;
  /** The files and patterns that they read, each with the time of reading in milliseconds. */
  readonly inputs: ReadonlyMap<string, number>;
}

interface Entry {
  readonly lead: string;
  readonly stages: string[];
  readonly inputs: [path: string, time: number][];
  readonly outputs: string[];
}

/** What the history needs of a command. */
interface Declaration {
  readonly args?: Readonly<Record<string, Argument<unknown>>>;
  readonly isQuiet?: boolean;
}

/** A datum as the language writes it; undefined for a table, a fit or the like. */
function written(datum: Datum): string | undefined {
  if (datum.type === "result") return undefined;
  if (datum.type === "text") return `"${datum.value.replace(/[$"\\]/g, "\\$&")}"`;
  if (datum.type === "array") return `[${datum.value.join(",")}]`;
  if (datum.type !== "list") return datum.raw;
  const items = datum.items.map(written);
  return items.includes(undefined) ? undefined : `[${items.join(",")}]`;
}

/** The paths in an argument: itself, a list, or the list `data` that `fit` makes of its sources. */
export function pathsIn(value: unknown): string[] {
  const items = [(value as { data?: unknown } | undefined)?.data ?? value].flat();
  return items.filter((item) => typeof item === "string");
}

function entryOf(lead: string, ...stages: string[]): Entry {
  return { lead, stages, inputs: [], outputs: [] };
}

/** The statements that ran to their end, and the one that is running. */
export class History {
  readonly #done: Entry[] = [];
  readonly #known = new Set(["_"]);
  #current = entryOf("");

  /** Opens a statement. Variables that came from outside the script become statements before it. */
  begin(variable: string | undefined, variables: Variables): void {
    for (const [name, datum] of variables) {
      if (this.#known.has(name) || datum.type === "pending") continue;
      this.#known.add(name);
      const text = written(datum);
      this.#done.push(entryOf(text ? `let ${name} = ${text}` : `# The caller gave $${name}`));
    }
    if (variable) this.#known.add(variable);
    this.#current = entryOf(variable ? `let ${variable} = ` : "");
  }

  /** Adds a stage, as it was typed. */
  addStage(text: string): void {
    this.#current.stages.push(text);
  }

  /** Notes the files among the arguments of the latest stage. */
  addFiles({ args: declared = {}, isQuiet }: Declaration, args: Record<string, unknown>): void {
    const { inputs, outputs } = this.#current;
    for (const [name, { traits }] of Object.entries(declared)) {
      for (const path of traits.completes === "file" ? pathsIn(args[name]) : []) {
        if (isQuiet && name === "file") outputs.push(path);
        else inputs.push([path, Date.now()]);
      }
    }
  }

  /** Writes into the latest stage the seed that it drew, and returns that. */
  addSeed({ args = {} }: Declaration, seed: number): number {
    const { stages } = this.#current;
    if ("seed" in args && !/\sseed=/.test(stages.at(-1)!)) {
      stages[stages.length - 1] += ` seed=${seed}`;
    }
    return seed;
  }

  /** Keeps the statement, which has succeeded. */
  commit(): void {
    this.#done.push(this.#current);
  }

  /** All that has run, up to the latest stage. */
  trail(): Trail {
    const entries = [...this.#done, this.#current];
    const made = new Set(entries.flatMap(({ outputs }) => outputs));
    return {
      script: entries.map(({ lead, stages }) => lead + stages.join("\n  | ")).join("\n"),
      inputs: new Map(entries.flatMap(({ inputs }) => inputs).filter(([path]) => !made.has(path))),
    };
  }
}
