// deno-lint-ignore-file no-import-prefix no-explicit-any
import { guardedMethods, underDeadline } from "./deadline.ts";

/** An HDF5 file of records and of arrays too large to read whole. Failures throw plain errors. */
export interface Hdf5Records {
  /** The lengths of a dataset's axes; undefined if there is no such dataset. */
  shape(path: string): number[] | undefined;
  /** A numeric attribute of a dataset. */
  attribute(path: string, name: string): number[];
  /** One index of a dataset's first axis, flattened. */
  row(path: string, index: number): ArrayLike<number>;
  /** Numeric fields of the records `from` up to `to`, a column for each. */
  fields(path: string, names: readonly string[], from: number, to: number): Float64Array[];
  [Symbol.dispose](): void;
}

const FLOAT = 1;

function fieldReader(member: any, view: DataView): (at: number) => number {
  const { type, size, littleEndian } = member;
  if (type === FLOAT) {
    return (at) => view[size === 4 ? "getFloat32" : "getFloat64"](at, littleEndian);
  }
  if (size === 8) return (at) => Number(view.getBigInt64(at, littleEndian));
  return (at) => view[size === 4 ? "getUint32" : "getUint16"](at, littleEndian);
}

/** Opens a file for reading. */
export async function openHdf5Records(file: string): Promise<Hdf5Records> {
  const h5: any = await import("npm:h5wasm@0.10.3/node");
  const library = await h5.ready;
  library.activate_throwing_error_handler();
  const guard = underDeadline(Deno.statSync(file).size);
  const handle = guard(() => new h5.File(file, "r")),
    dataset = (path: string): any => handle.get(path);
  const records: Hdf5Records = {
    shape: (path) => handle.keys().includes(path) ? dataset(path).shape : undefined,
    attribute: (path, name) => Array.from(dataset(path).attrs[name]?.value ?? [], Number),
    row: (path, index) => dataset(path).slice([[index, index + 1]]),
    // h5wasm's own `slice` makes an array of every record, and a map has millions.
    fields(path, names, from, to) {
      const { size, compound_type: record } = dataset(path).metadata, count = to - from;
      const start = library._malloc(size * count);
      try {
        const [extent, offset] = [[BigInt(count)], [BigInt(from)]];
        library.get_dataset_data(handle.file_id, path, extent, offset, [1n], BigInt(start));
        const view = new DataView(library.HEAPU8.buffer, start, size * count);
        return names.map((name) => {
          const member = record?.members.find((member: any) => member.name === name);
          if (!member) throw new Error(`${path} has no field ${name}`);
          const read = fieldReader(member, view);
          return new Float64Array(count).map((_, k) => read(k * size + member.offset));
        });
      } finally {
        library._free(start);
      }
    },
    [Symbol.dispose]: () => void handle.close(),
  };
  return guardedMethods(records, guard);
}
