import type { Control, Value } from "../../lib/base/value.ts";
import type { Scope } from "../../lib/numeric/expression.ts";
import type { Figure } from "../../lib/plot/figure.ts";
import type { Argument } from "./argument.ts";
import type { History } from "./history.ts";

/** A command's arguments by name. */
export type Arguments = Readonly<Record<string, Argument<unknown>>>;

/** The values that those arguments have in a call. */
export type Bound<Args extends Arguments> = {
  readonly [Name in keyof Args]: Args[Name] extends Argument<infer T> ? T : never;
};

/** Where a running command can reach the user. */
export interface Host {
  /** Shows text that is not the command's value, such as a drawing. */
  show(text: string): void;
  /** Shows a figure as a picture, where that is possible, as it is in a notebook. */
  readonly draw?: (figure: Figure) => Promise<void>;
  /** Tells of a choice made or a file written. */
  note(message: string): void;
  /** Gives a reason to doubt the result. Warnings that the value carries need no call. */
  warn(message: string): void;
  /** The size of the terminal in characters, and whether it shows colour. */
  screen(): { readonly columns: number; readonly rows: number; readonly color: boolean };
}

/** What the body of a command is given besides its input. */
export interface Call<Args extends Arguments = Arguments, Other = unknown> {
  readonly args: Bound<Args>;
  /** The `key=value` pairs that `others` declares, in order. */
  readonly others: ReadonlyMap<string, NonNullable<Other>>;
  /** Ctrl-C and the progress bar. Pass it to long work. */
  readonly control: Control;
  /** The script's `$variables`, for expressions. */
  readonly scope: Scope;
  readonly host: Host;
  /** The seed to use when the user gives none: fresh, or in a batch the target's own. */
  seed(): number;
  /** What the session has run so far. */
  readonly history: Pick<History, "trail">;
  /** Every command that there is. */
  catalogue(): Promise<Catalogue>;
}

/** Commands under their headings. */
export type Catalogue = ReadonlyMap<string, readonly Command[]>;

/** All that is known of a command. Help, completion, checking and tests come from this. */
export interface Command<Input = never, Args extends Arguments = Arguments, Other = unknown> {
  /** One or more words. Commands may share a name if their inputs differ. */
  readonly name: string;
  /**
   * The kinds of value that it takes from the pipe: `table`, a narrower `table/spectrum`, `any`, or
   * `none` (the default) to open a pipeline. The narrowest match among namesakes runs.
   */
  readonly input?: string | readonly string[];
  /** The kind that it gives, such as `table/spectrum` or `number`; `same` as its input; or `any`. */
  readonly output: string;
  /** One line, without a full stop. */
  readonly summary: string;
  /** Further paragraphs for help. */
  readonly details?: string;
  /** Scripts that the tests run, in an empty folder that has a copy of `examples/`. */
  readonly examples: readonly string[];
  readonly args?: Args;
  /** Accepts `key=value` for keys that only the input knows, such as parameter names. */
  readonly others?: Argument<Other>;
  /** What to write for arguments that it lacks but users may try, such as another tool's names. */
  readonly hints?: Readonly<Record<string, string>>;
  /** It is quick and touches no file, so the check runs it and reports its errors early. */
  readonly isPure?: boolean;
  /** When its `control.signal` aborts it returns the work done so far, so the pipeline goes on. */
  readonly keepsWork?: boolean;
  /** Its result replaces an earlier one of such a command, whose warnings go unless it was plotted or saved. */
  readonly supersedes?: boolean;
  /** Its effect is the point, so a statement that ends in it prints no table. */
  readonly isQuiet?: boolean;
  /** Its value is only to be read, so `_` stays as it was. */
  readonly isAside?: boolean;
  /** Refuses arguments that clash, before anything runs. Not called while some are unknown. */
  check?(args: Bound<NoInfer<Args>>): void;
  run(input: Input, call: Call<Args, Other>): Value | Promise<Value>;
}

/** Declares a command. Annotate the input of `run`; the arguments' types are inferred. */
export function command<Input, const Args extends Arguments = Record<never, never>, Other = never>(
  declaration: Command<Input, Args, Other>,
): Command {
  return declaration as unknown as Command;
}

/** The kinds that a command takes. */
export function inputsOf({ input = "none" }: Command): readonly string[] {
  return typeof input === "string" ? [input] : input;
}

/** A kind in words: `a table`, `a spectrum table`. */
export function describeKind(kind: string): string {
  const words = kind.split("/").reverse().join(" ");
  return kind === "any" ? "a value" : `${/^[aeiou]/.test(words) ? "an" : "a"} ${words}`;
}
