// HDF5 files, with every failure of the library turned into an error that names the file.
import { AstroError, describeError } from "../base/errors.ts";
import { StallError } from "../deps/deadline.ts";
import { type Hdf5File, openHdf5 } from "../deps/h5wasm.ts";
import { fileError, HDF5_PLACES } from "./files.ts";

function checkSignature(path: string): void {
  try {
    using file = Deno.openSync(path);
    const start = new Uint8Array(4);
    for (const at of HDF5_PLACES) {
      file.seekSync(at, Deno.SeekMode.Start);
      if (file.readSync(start) === 4 && String.fromCharCode(...start) === "\x89HDF") return;
    }
    throw new Error("it is not an HDF5 file (a gzipped one must be expanded first)");
  } catch (error) {
    throw fileError("read", path, error);
  }
}

/** The innermost cause in one of the HDF5 library's stacks of messages. */
function causeOf(error: unknown): string {
  if (error instanceof WebAssembly.RuntimeError) return "the file is damaged";
  const text = describeError(error);
  return [...text.matchAll(/#\d+: .*?\(\): (.*)/g)].at(-1)?.[1] ?? text.split("\n")[0];
}

/** An HDF5 file open for reading. Every failure names the file and the dataset. */
export class Hdf5Reader {
  readonly #file: Hdf5File;

  private constructor(readonly path: string, file: Hdf5File) {
    this.#file = file;
  }

  /** Opens a file. */
  static async open(path: string): Promise<Hdf5Reader> {
    checkSignature(path);
    try {
      return new Hdf5Reader(path, await openHdf5(path));
    } catch (error) {
      throw new AstroError(`Cannot read ${path}: ${causeOf(error)}`);
    }
  }

  [Symbol.dispose](): void {
    try {
      this.#file.close();
    } catch {
      // Only a damaged file fails to close, and this would hide the error that names the damage.
    }
  }

  /** What `action` reads from the group or dataset `name`. */
  read<T>(name: string, action: (file: Hdf5File) => T): T {
    try {
      return action(this.#file);
    } catch (error) {
      const cause = error instanceof StallError || this.kind(name)
        ? causeOf(error)
        : "there is none";
      throw new AstroError(`Cannot read ${name} in ${this.path}: ${cause}`);
    }
  }

  /** Runs a few reads under one deadline. Their own errors pass unchanged. */
  together<T>(name: string, reads: () => T): T {
    try {
      return this.#file.together(reads);
    } catch (error) {
      if (!(error instanceof StallError)) throw error;
      throw new AstroError(`Cannot read ${name} in ${this.path}: ${causeOf(error)}`);
    }
  }

  /** What is at `name`, if anything. */
  kind(name: string): "group" | "dataset" | undefined {
    try {
      return this.#file.kind(name);
    } catch (error) {
      throw new AstroError(`Cannot read ${name} in ${this.path}: ${causeOf(error)}`);
    }
  }
}
