// Finds the files that a script cannot write, before it does the work that would go into them.
import { AstroError } from "../../lib/base/errors.ts";
import { baseName, checkWritable, fileError, isFolder } from "../../lib/io/files.ts";
import type { Binding } from "./binding.ts";
import type { Command } from "./command.ts";

/** The file that a stage writes, if its name is known. Such a command is quiet, and has `file`. */
function outputOf(command: Command, { args }: Binding): string | undefined {
  return command.isQuiet && typeof args.file === "string" ? args.file : undefined;
}

/** Refuses a path at which no file can be made, by making one beside it. */
function tryFolder(path: string): void {
  const trial = `${path.slice(0, -baseName(path).length)}.${crypto.randomUUID()}.tmp`;
  try {
    Deno.openSync(trial, { write: true, createNew: true }).close();
    Deno.removeSync(trial);
  } catch (error) {
    throw fileError("write", path, error);
  }
}

/** Is shown the stages of a script in order, and refuses the first whose file cannot be written. */
export class OutputCheck {
  readonly #written = new Set<string>();
  #mayMakeFolders = false;

  /** `isOwn` tells of files that may be replaced without `clobber`. */
  constructor(private readonly isOwn?: (path: string) => boolean) {}

  add(command: Command, binding: Binding): void {
    const path = outputOf(command, binding);
    // A stage that has a folder for its output makes that folder.
    if (path === undefined) return void (this.#mayMakeFolders ||= "output" in (command.args ?? {}));
    if (isFolder(path)) throw new AstroError(`Cannot write ${path}: it is a folder`);
    if (!this.#mayMakeFolders) tryFolder(path);
    const mayReplace = binding.args.clobber !== false || !binding.isComplete || this.isOwn?.(path);
    if (!mayReplace && this.#written.has(path)) {
      throw new AstroError(
        `Cannot write ${path}: it already exists by then, as an earlier stage writes it`,
        "Add clobber=true to replace it",
      );
    }
    if (!mayReplace) checkWritable(path);
    this.#written.add(path);
  }
}
