// deno-lint-ignore-file no-explicit-any
// Decodes HDF5 datasets from their stored bytes. h5wasm's own decoder makes an array of each row.
import { LIMITS } from "../base/limits.ts";

/** A field of a compound dataset, or the whole of a plain one, whose name is then "". */
export type Hdf5Column = [name: string, cells: Float64Array | string[]];

/** HDF5's classes of data type. */
export const [INTEGER, FLOAT, STRING, COMPOUND, ENUM, VARIABLE_LENGTH] = [0, 1, 3, 6, 8, 9];

type Getter = "getFloat64" | "getInt8";

function numbersAt(bytes: Uint8Array, field: any, stride: number): Hdf5Column[1] | undefined {
  const { type, size, signed, littleEndian, offset = 0 } = field;
  const kind = type === FLOAT ? "Float" : `${size === 8 ? "Big" : ""}${signed ? "Int" : "Uint"}`;
  const view = new DataView(bytes.buffer), getter = `get${kind}${8 * size}` as Getter;
  if (!(getter in view)) return undefined;
  const at = (k: number): number | bigint => view[getter](k * stride + offset, littleEndian);
  const values = new Float64Array(bytes.length / stride).map((_, k) => Number(at(k)));
  const isIdentifier = type === INTEGER &&
    values.some((x) => Math.abs(x) > Number.MAX_SAFE_INTEGER);
  return isIdentifier ? Array.from(values, (_, k) => String(at(k))) : values;
}

function textsAt(bytes: Uint8Array, { size, offset = 0 }: any, stride: number): string[] {
  const decoder = new TextDecoder();
  return Array.from({ length: bytes.length / stride }, (_, k) => {
    const start = k * stride + offset;
    return decoder.decode(bytes.subarray(start, start + size)).split("\0")[0].trimEnd();
  });
}

/** The numbers and texts of a dataset, flattened. Fields of other types are left out. */
export function readColumns(h5: any, library: any, id: bigint, path: string): Hdf5Column[] {
  const whole = library.get_dataset_metadata(id, path), { size, total_size: count } = whole;
  const fields = whole.type === COMPOUND ? whole.compound_type.members : [{ ...whole, name: "" }];
  if (!(count >= 0 && count * fields.length <= LIMITS.hdf5Values)) {
    throw new Error(
      `it has ${count * fields.length} elements, and the limit is ${LIMITS.hdf5Values}`,
    );
  }
  if (!(size * count <= LIMITS.fileBytes)) throw new Error(`it claims ${size * count} bytes`);
  const address = library._malloc(size * count);
  let bytes: Uint8Array;
  try {
    library.get_dataset_data(id, path, null, null, null, BigInt(address));
    bytes = library.HEAPU8.slice(address, address + size * count);
  } finally {
    library._free(address);
  }
  return fields.flatMap((field: any, k: number): Hdf5Column[] => {
    if (field.type === STRING && field.vlen) {
      const rows = [new h5.Dataset(id, path).value].flat();
      return [[field.name, rows.map((row) => String(whole.type === COMPOUND ? row[k] : row))]];
    }
    const cells = field.type === STRING
      ? textsAt(bytes, field, size)
      : [INTEGER, FLOAT, ENUM].includes(field.type) && numbersAt(bytes, field, size);
    return cells ? [[field.name, cells]] : [];
  });
}
