// Runs a script from the command line.
import { AstroError } from "../../lib/base/errors.ts";
import { exitStatusOf, formatError, isStop } from "../runtime/diagnostics.ts";
import { evaluateGiven } from "../runtime/evaluate.ts";
import { Session, type Surroundings } from "../runtime/session.ts";
import type { Variables } from "../runtime/variables.ts";
import type { Source } from "../syntax/source.ts";
import { Console, type OutputFlags, surroundingsOf } from "./console.ts";

/** The exit status after Ctrl-C. */
export const INTERRUPTED = 130;

/** The variables that `name=value` arguments set. */
export function variablesFrom(pairs: readonly string[]): Variables {
  return new Map(pairs.map((pair) => {
    const [, name, raw] = /^([A-Za-z_]\w*)=(.*)$/s.exec(pair) ?? [];
    if (!name) throw new AstroError(`Expected name=value, got "${pair}"`);
    return [name, evaluateGiven(raw)];
  }));
}

/** Runs work that Ctrl-C asks to stop rather than kills. A second Ctrl-C ends the process. */
export async function interruptible<T>(
  work: (signal: AbortSignal) => Promise<T>,
  signals: readonly Deno.Signal[] = ["SIGINT"],
): Promise<T> {
  const controller = new AbortController();
  const stop = (): void => controller.signal.aborted ? Deno.exit(INTERRUPTED) : controller.abort();
  for (const name of signals) Deno.addSignalListener(name, stop);
  try {
    return await work(controller.signal);
  } finally {
    for (const name of signals) Deno.removeSignalListener(name, stop);
  }
}

/** Runs a script and returns the exit status. */
export async function runScript(
  source: Source,
  variables: Variables,
  flags: OutputFlags,
): Promise<number> {
  const output = new Console(flags.json);
  let isInterrupted = false;
  // Only work that can hand back what it has done outlives Ctrl-C. Other work ends by the signal.
  const supervise: Surroundings["supervise"] = (command, work) =>
    !command.keepsWork ? work({}) : interruptible(async (signal) => {
      const value = await work({ signal });
      isInterrupted ||= signal.aborted;
      return value;
    });
  const session = new Session(surroundingsOf(output, supervise), variables);
  try {
    await session.execute(source);
    return isInterrupted ? INTERRUPTED : 0;
  } catch (error) {
    if (isStop(error)) return INTERRUPTED;
    output.fail(formatError(error, flags.trace));
    return exitStatusOf(error);
  }
}
