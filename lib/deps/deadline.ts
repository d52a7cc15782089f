// A deadline for the libraries that read binary files, which damage can send into an endless loop.
import { createContext, Script } from "node:vm";

/** A library made no headway. */
export class StallError extends Error {}

/** Seconds that one call may take: the least, more for each byte of the file, and the most. */
const PATIENCE = { least: 5, perByte: 1 / 20e6, most: 60 };

/**
 * Runs actions on a file of so many bytes under a deadline, which stops even a loop inside WebAssembly.
 * After one stall all fail.
 */
export function underDeadline(bytes: number): <T>(action: () => T) => T {
  const seconds = Math.round(Math.min(PATIENCE.most, PATIENCE.least + PATIENCE.perByte * bytes));
  const script = new Script("action()"), context = createContext({});
  let stall: StallError | undefined;
  return (action) => {
    if (stall) throw stall;
    if (context.action) return action();
    context.action = action;
    try {
      return script.runInContext(context, { timeout: 1000 * seconds });
    } catch (error) {
      if ((error as { code?: string })?.code !== "ERR_SCRIPT_EXECUTION_TIMEOUT") throw error;
      throw stall = new StallError(
        `reading made no headway in ${seconds} s, so the file is probably damaged`,
      );
    } finally {
      context.action = undefined;
    }
  };
}

/** An object whose every method runs through `guard`. */
export function guardedMethods<T extends object>(methods: T, guard: <R>(action: () => R) => R): T {
  const entries = Reflect.ownKeys(methods).map((name) => {
    const method = methods[name as keyof T] as (...args: unknown[]) => unknown;
    return [name, (...args: unknown[]) => guard(() => method(...args))];
  });
  return Object.fromEntries(entries);
}
