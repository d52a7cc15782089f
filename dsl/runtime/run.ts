import { AstroError } from "../../lib/base/errors.ts";
import { type Control, isResult, type Value } from "../../lib/base/value.ts";
import { notebookScreen } from "../../lib/plot/notebook.ts";
import { datumOf } from "./datum.ts";
import { Session } from "./session.ts";

/** Options of `run`. */
export interface RunOptions extends Control {
  /** Values for the script's `$variables`. */
  readonly variables?: Readonly<Record<string, Value>>;
  /** Given each warning (default: those that the result does not carry go to `console.warn`). */
  readonly onWarning?: (message: string) => void;
  /** Given each note, such as which columns were taken (default: they are dropped). */
  readonly onNote?: (message: string) => void;
  /** Given what a bare `plot` draws (default: `console.log`, and in a notebook a picture). */
  readonly onShow?: (text: string) => void;
}

/** Checks and runs statements of the pipeline language, and returns the last one's value. */
export async function run(source: string, options: RunOptions = {}): Promise<Value> {
  const { variables = {}, onWarning, onNote, onShow = console.log, signal, onProgress } = options;
  const unheard: string[] = [];
  const session = new Session({
    show: onShow,
    draw: options.onShow ? undefined : notebookScreen(),
    note: (message) => onNote?.(message),
    warn: onWarning ?? ((message) => unheard.push(message)),
    screen: () => ({ columns: 100, rows: 32, color: false }),
    print() {},
    supervise(_, work) {
      signal?.throwIfAborted();
      return work({ signal, onProgress });
    },
  });
  for (const [name, value] of Object.entries(variables)) {
    session.variables.set(name, datumOf(value));
  }
  const value = await session.execute({ text: source });
  if (value === undefined) throw new AstroError("There is no statement to run");
  const carried = isResult(value) ? value.warnings : [];
  for (const message of unheard) {
    if (!carried.includes(message)) console.warn(`warning: ${message}`);
  }
  return value;
}
