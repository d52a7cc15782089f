// deno-lint-ignore-file no-import-prefix no-explicit-any
import { LIMITS } from "../base/limits.ts";
import { guardedMethods, StallError, underDeadline } from "./deadline.ts";
import {
  COMPOUND,
  ENUM,
  FLOAT,
  type Hdf5Column,
  INTEGER,
  readColumns,
  STRING,
  VARIABLE_LENGTH,
} from "./h5columns.ts";

/** An HDF5 file open for reading. Only what is asked for is read. Failures throw plain errors. */
export interface Hdf5File {
  /** What is at a path, if anything. */
  kind(path: string): "group" | "dataset" | undefined;
  /** The names in a group, sorted. */
  names(path: string): string[];
  /** A numeric dataset, flattened. The next read may overwrite it. Undefined if it is not numeric. */
  numbers(path: string): Float64Array | undefined;
  /** A dataset of strings, or one string. */
  texts(path: string): string[];
  /** The lengths of a dataset, the slowest axis first, and what it holds. */
  layout(path: string): { shape: number[]; type: "number" | "text" | "compound" | "other" };
  /** The fields of a dataset, copied. */
  columns(path: string): Hdf5Column[];
  /** An attribute as text, if there is one of that name. */
  attribute(path: string, name: string): string | undefined;
  /** The two variable-length elements of each row from `from` up to `to`, in one list. */
  ragged(path: string, from: number, to: number): ArrayLike<number>[];
  /** Runs a few reads under one deadline. Setting a deadline costs more than reading a small dataset. */
  together<T>(reads: () => T): T;
  close(): void;
}

/** Mode numbers are small, so the low half of each 64-bit integer holds it. */
function plainNumbers(values: any): ArrayLike<number> {
  if (!(values instanceof BigInt64Array || values instanceof BigUint64Array)) return values;
  const halves = new Int32Array(values.buffer, values.byteOffset, 2 * values.length);
  for (let k = 1; k < values.length; k++) halves[k] = halves[2 * k];
  return halves.subarray(0, values.length);
}

/** Arrays of 8-byte numbers, as views of one copy. h5wasm's own `slice` allocates for each. */
function readWide(
  library: any,
  id: bigint,
  path: string,
  first: number,
  shape: readonly number[],
  isInteger: boolean,
): ArrayLike<number>[] {
  const count = shape[0] * shape[1], extent = shape.map(BigInt), table = library._malloc(8 * count);
  try {
    library.get_dataset_data(id, path, extent, [BigInt(first), 0n], [1n, 1n], BigInt(table));
    // Each element is a length and an address.
    const words = new Int32Array(library.HEAPU8.buffer), reals = new Float64Array(words.buffer);
    const places = new Uint32Array(words.buffer, table, 2 * count);
    let total = 0;
    for (let k = 0; k < count; k++) total += places[2 * k];
    const all = isInteger ? new Int32Array(total) : new Float64Array(total), arrays = [];
    for (let k = 0, at = 0; k < count; k++) {
      const length = places[2 * k], start = places[2 * k + 1] / 8;
      if (isInteger) { for (let i = 0; i < length; i++) all[at + i] = words[2 * (start + i)]; }
      else for (let i = 0; i < length; i++) all[at + i] = reals[start + i];
      arrays.push(all.subarray(at, at += length));
    }
    library.reclaim_vlen_memory_count(id, path, "", BigInt(table), extent);
    return arrays;
  } finally {
    library._free(table);
  }
}

let openings = 0;

/**
 * A failed read leaves its file open inside HDF5, which would answer from that file's cache even
 * after it was rewritten. HDF5 knows files by inode, so each opening is shown one of its own.
 */
function openAfresh(h5: any, files: any, path: string): any {
  const { fstat } = files, ino = ++openings;
  files.fstat = (descriptor: number) => Object.assign(fstat(descriptor), { dev: 0, ino });
  try {
    return new h5.File(path, "r");
  } finally {
    files.fstat = fstat;
  }
}

let copies = 0, current: Promise<any> | undefined;

/** A new instance of h5wasm's build for Node, which reads from the disk as it goes. */
function freshLibrary(): Promise<any> {
  return import(`${import.meta.resolve("npm:h5wasm@0.10.3/node")}?copy=${++copies}`);
}

/** A damaged file can corrupt the library's heap or fill it, and then sound files would fail too. */
let hasTrapped = false;

function watched<T>(action: () => T): T {
  try {
    return action();
  } catch (error) {
    hasTrapped ||= error instanceof WebAssembly.RuntimeError || error instanceof StallError;
    throw error;
  }
}

/** Opens a file, in a fresh instance of the library if the last one has come to harm. */
export async function openHdf5(path: string): Promise<Hdf5File> {
  const h5 = await (current ??= import("npm:h5wasm@0.10.3/node"));
  if (!hasTrapped && (await h5.ready).HEAPU8.length < 2 ** 30) {
    try {
      return await watchedFile(h5, path);
    } catch (error) {
      if (!hasTrapped || error instanceof StallError) throw error;
    }
  }
  hasTrapped = false;
  return watchedFile(await (current = freshLibrary()), path);
}

async function watchedFile(h5: any, path: string): Promise<Hdf5File> {
  const library = await h5.ready, timed = underDeadline(Deno.statSync(path).size);
  const guard = <T>(action: () => T): T => watched(() => timed(action));
  return guardedMethods(guard(() => fileIn(h5, library, path)), guard);
}

function fileIn(h5: any, library: any, file: string): Hdf5File {
  library.activate_throwing_error_handler();
  const handle = openAfresh(h5, library.FS, file), id = handle.file_id;
  let buffer = 0, capacity = 0;
  return {
    kind(path) {
      try {
        return (["group", "dataset"] as const)[watched(() => library.get_type(id, path))];
      } catch {
        return undefined;
      }
    },
    names: (path) => library.get_names(id, path, false).sort(),
    numbers(path) {
      const { type, size, littleEndian, total_size: count } = library.get_dataset_metadata(
        id,
        path,
      );
      if (type !== FLOAT && type !== INTEGER) return undefined;
      if (!(count >= 0 && count <= LIMITS.hdf5Values)) {
        throw new Error(`it has ${count} elements, and the limit is ${LIMITS.hdf5Values}`);
      }
      if (!littleEndian && size > 1) throw new Error("it is big-endian");
      if (type === INTEGER || size !== 8) {
        const { value } = new h5.Dataset(id, path);
        return Float64Array.from(typeof value === "object" ? value : [value], Number);
      }
      if (count > capacity) {
        library._free(buffer);
        buffer = library._malloc(8 * (capacity = count));
      }
      library.get_dataset_data(id, path, null, null, null, BigInt(buffer));
      return new Float64Array(library.HEAPU8.buffer, buffer, count);
    },
    texts: (path) => [new h5.Dataset(id, path).value].flat().map(String),
    layout(path) {
      const { shape, type } = library.get_dataset_metadata(id, path);
      const isNumber = [INTEGER, FLOAT, ENUM].includes(type);
      return {
        shape: (shape ?? []).map(Number),
        type: isNumber
          ? "number"
          : type === STRING
          ? "text"
          : type === COMPOUND
          ? "compound"
          : "other",
      };
    },
    columns: (path) => readColumns(h5, library, id, path),
    attribute(path, name) {
      if (!library.get_attribute_names(id, path).includes(name)) return undefined;
      return String(new h5.Dataset(id, path).get_attribute(name, true));
    },
    ragged(path, from, to) {
      const dataset = new h5.Dataset(id, path),
        { type, shape, vlen_type: inner } = dataset.metadata;
      if (!(to <= shape[0] && shape[1] === 2 && shape.length === (inner ? 2 : 3))) {
        throw new Error(`its shape, [${shape}], is not two arrays for each model`);
      }
      const element = inner ?? dataset.metadata;
      if (element.type !== FLOAT && element.type !== INTEGER) {
        throw new Error("it holds no numbers");
      }
      if (!element.littleEndian && element.size > 1) throw new Error("it is big-endian");
      if (inner?.size === 8) {
        return readWide(library, id, path, from, [to - from, 2], inner.type === INTEGER);
      }
      if (type === VARIABLE_LENGTH) return dataset.slice([[from, to]]).map(plainNumbers);
      // h5py stores rows that happen to be equally long as one more dimension.
      const flat = Float64Array.from(plainNumbers(dataset.slice([[from, to]]))), width = shape[2];
      const count = width && flat.length / width;
      return Array.from({ length: count }, (_, k) => flat.subarray(k * width, (k + 1) * width));
    },
    together: (reads) => reads(),
    close() {
      library._free(buffer);
      handle.close();
    },
  };
}
