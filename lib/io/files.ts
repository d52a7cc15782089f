import { AstroError, describeError, nearestName } from "../base/errors.ts";
import { checkLimit, LIMITS } from "../base/limits.ts";

/** The last part of a path. */
export function baseName(path: string): string {
  return path.slice(Math.max(path.lastIndexOf("/"), path.lastIndexOf("\\")) + 1);
}

/** The extension of a path in lower case, without its dot; "" if there is none. */
export function extensionOf(path: string): string {
  return /\.([^.]+)$/.exec(baseName(path))?.[1].toLowerCase() ?? "";
}

function similarFile(path: string): string | undefined {
  const name = baseName(path), folder = path.slice(0, path.length - name.length);
  try {
    const nearest = nearestName(name, Array.from(Deno.readDirSync(folder || "."), (e) => e.name));
    return nearest && `Did you mean ${folder}${nearest}?`;
  } catch {
    return undefined;
  }
}

/** Turns a failure of the file system into an error that names the file and the cause. */
export function fileError(action: "read" | "write", path: string, error: unknown): AstroError {
  if (error instanceof AstroError) return error;
  const because = (cause: string, hint?: string): AstroError =>
    new AstroError(`Cannot ${action} ${path}: ${cause}`, hint);
  if (error instanceof Deno.errors.NotFound) {
    return action === "read"
      ? because("there is no such file", similarFile(path))
      : because("its folder does not exist");
  }
  if (error instanceof Deno.errors.IsADirectory) return because("it is a folder");
  return because(describeError(error).replace(/ \(os error.*/s, ""));
}

/** Whether the bytes start as a gzip stream does. */
export function isGzip(bytes: Uint8Array): boolean {
  return bytes[0] === 0x1f && bytes[1] === 0x8b;
}

/** Where HDF5's signature may stand: first, or after a user block of 512, 1024, … bytes. */
export const HDF5_PLACES: readonly number[] = [
  0,
  ...Array.from({ length: 12 }, (_, k) => 512 * 2 ** k),
];

/** Whether the bytes are those of an HDF5 file. */
export function isHdf5(bytes: Uint8Array): boolean {
  return HDF5_PLACES.some((at) =>
    String.fromCharCode(...bytes.subarray(at, at + 6)) === "\x89HDF\r\n"
  );
}

/** Expands gzip data, stopping as soon as it grows past the limit on file size. */
export async function gunzip(bytes: Uint8Array, source: string): Promise<Uint8Array> {
  const { gunzipSync } = await import("node:zlib");
  try {
    const expanded = gunzipSync(bytes, { maxOutputLength: LIMITS.fileBytes });
    return new Uint8Array(expanded.buffer, expanded.byteOffset, expanded.length);
  } catch (error) {
    const cause = error instanceof RangeError
      ? `it expands past the limit of ${LIMITS.fileBytes / 2 ** 20} MiB`
      : `its gzip data is damaged or cut short (${describeError(error)})`;
    throw new AstroError(`Cannot read ${source}: ${cause}`);
  }
}

/** Reads a pipe or a device, which states no size. */
async function readStream(path: string): Promise<Uint8Array> {
  const chunks: Uint8Array<ArrayBuffer>[] = [];
  let size = 0;
  for await (const chunk of (await Deno.open(path)).readable) {
    checkLimit(size += chunk.length, LIMITS.fileBytes, `bytes in ${path}`);
    chunks.push(chunk);
  }
  return await new Blob(chunks).bytes();
}

/** Bytes past which it matters that `Deno.readFileSync` holds a file twice for a moment. */
const LARGE_FILE = 2 ** 20;

function readInPlace(path: string, size: number): Uint8Array {
  const file = Deno.openSync(path), bytes = new Uint8Array(size);
  try {
    for (let done = 0; done < size;) {
      const count = file.readSync(bytes.subarray(done));
      if (!count) return bytes.subarray(0, done);
      done += count;
    }
    return bytes;
  } finally {
    file.close();
  }
}

/** The contents of a file, expanded if it is gzipped. */
export async function readBytes(path: string): Promise<Uint8Array> {
  let bytes: Uint8Array;
  try {
    const info = Deno.statSync(path);
    checkLimit(info.size, LIMITS.fileBytes, `bytes in ${path}`);
    bytes = info.isFile && info.size > LARGE_FILE
      ? readInPlace(path, info.size)
      : info.isFile || info.isDirectory
      ? Deno.readFileSync(path)
      : await readStream(path);
  } catch (error) {
    throw fileError("read", path, error);
  }
  return isGzip(bytes) ? await gunzip(bytes, path) : bytes;
}

/** What can be written to a file: all at once, or in pieces so that it is never whole in memory. */
export type Content = string | Uint8Array | Iterable<string | Uint8Array>;

/** Options of everything that writes a file. */
export interface WriteOptions {
  /** Whether an existing file may be replaced (default: no). */
  readonly clobber?: boolean;
}

/** Whether anything is at `path`. */
export function exists(path: string): boolean {
  try {
    return Boolean(Deno.lstatSync(path));
  } catch {
    return false;
  }
}

/** Whether `path` is a folder, or a link to one. */
export function isFolder(path: string): boolean {
  try {
    return Deno.statSync(path).isDirectory;
  } catch {
    return false;
  }
}

/** Refuses a path that is taken, unless `clobber` is set. */
export function checkWritable(path: string, { clobber }: WriteOptions = {}): void {
  if (clobber || !exists(path)) return;
  throw new AstroError(`Cannot write ${path}: it already exists`, "Add clobber=true to replace it");
}

/** Writes all of `data` to an open file. */
export function writeAll(
  file: { writeSync(bytes: Uint8Array): number },
  data: string | Uint8Array,
): void {
  const bytes = typeof data === "string" ? new TextEncoder().encode(data) : data;
  for (let done = 0; done < bytes.length;) done += file.writeSync(bytes.subarray(done));
}

/** Writes a file whole or not at all: into a temporary file beside it, which then takes its name. */
export function writeAtomically(path: string, content: Content, options: WriteOptions = {}): void {
  checkWritable(path, options);
  const temporary = `${path.slice(0, -baseName(path).length)}.${crypto.randomUUID()}.tmp`;
  try {
    const file = Deno.openSync(temporary, { write: true, createNew: true });
    try {
      const whole = typeof content === "string" || content instanceof Uint8Array;
      for (const piece of whole ? [content] : content) writeAll(file, piece);
      file.syncSync();
    } finally {
      file.close();
    }
    if (options.clobber) Deno.renameSync(temporary, path);
    else claimName(temporary, path);
  } catch (error) {
    throw fileError("write", path, error);
  } finally {
    if (exists(temporary)) Deno.removeSync(temporary);
  }
}

/** A hard link fails if another writer got there first; a rename serves where links do not exist. */
function claimName(temporary: string, path: string): void {
  try {
    Deno.linkSync(temporary, path);
  } catch {
    checkWritable(path);
    Deno.renameSync(temporary, path);
  }
}
