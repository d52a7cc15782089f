// deno-lint-ignore-file no-import-prefix
import { underDeadline } from "./deadline.ts";

/** A Parquet file whose footer has been read. Failures throw plain errors. */
export interface ParquetFile {
  /** Its columns. Each field of a record is one, named as `position.ra`. */
  readonly names: readonly string[];
  readonly rows: number;
  /** The values in it, those of lists included, and their size once they are expanded. */
  readonly values: number;
  readonly bytes: number;
  /** What its writer put in the footer. */
  readonly facts: ReadonlyMap<string, string | undefined>;
  /** The cells of a column, counted from 0, in runs. A missing one is null. */
  read(column: number): ArrayLike<unknown>[];
}

/** Opens the Parquet file whose bytes these are. */
export async function openParquet(bytes: Uint8Array): Promise<ParquetFile> {
  // The library's usual entry decodes in promises, which no deadline can stop.
  const { parquetMetadata } = await import("npm:hyparquet@1.35.0");
  const { readColumn } = await import("npm:hyparquet@1.35.0/src/column.js");
  const { DEFAULT_PARSERS: parsers } = await import("npm:hyparquet@1.35.0/src/convert.js");
  const { getSchemaPath } = await import("npm:hyparquet@1.35.0/src/schema.js");
  const { compressors } = await import("npm:hyparquet-compressors@1.1.2");
  const file = bytes.slice().buffer, guard = underDeadline(bytes.length);
  const { schema, row_groups: groups, num_rows, key_value_metadata } = guard(() =>
    parquetMetadata(file)
  );
  const chunks = groups.map(({ columns }) => columns.map(({ meta_data }) => meta_data!));
  const total = (key: "num_values" | "total_uncompressed_size"): number =>
    chunks.flat().reduce((sum, chunk) => sum + Number(chunk[key]), 0);
  const paths = chunks[0]?.map((chunk) => chunk.path_in_schema) ??
    getSchemaPath(schema, [])[0].children.map(({ path }) => path);
  const nameOf = (path: string[]): string =>
    path.filter((part, k) => k === 0 || !/^(list|element|item|array)$/.test(part)).join(".");
  return {
    names: paths.map(nameOf),
    rows: Number(num_rows),
    values: total("num_values"),
    bytes: total("total_uncompressed_size"),
    facts: new Map(key_value_metadata?.map(({ key, value }) => [key, value])),
    read(column) {
      const runs: ArrayLike<unknown>[] = [], pathInSchema = paths[column];
      const schemaPath = getSchemaPath(schema, pathInSchema), { element } = schemaPath.at(-1)!;
      groups.forEach((group, k) => {
        const chunk = chunks[k][column],
          start = Number(chunk.dictionary_page_offset || chunk.data_page_offset);
        const view = new DataView(file.slice(start, start + Number(chunk.total_compressed_size)));
        const rows = {
          groupStart: 0,
          selectStart: 0,
          selectEnd: Number(group.num_rows),
          groupRows: Number(group.num_rows),
        };
        const decoder = { ...chunk, pathInSchema, element, schemaPath, parsers, compressors };
        guard(() =>
          readColumn({ view, offset: 0 }, rows, decoder, (page) => runs.push(page.columnData))
        );
      });
      return runs;
    },
  };
}
