// deno-lint-ignore-file no-import-prefix

/** A Parquet file whose footer has been read. Failures throw plain errors. */
export interface ParquetFile {
  readonly names: readonly string[];
  readonly rows: number;
  /** The size of its data once they are expanded. */
  readonly bytes: number;
  /** What its writer put in the footer. */
  readonly facts: ReadonlyMap<string, string | undefined>;
  /** The cells of a column, in runs. A missing one is null. */
  read(name: string): Promise<ArrayLike<unknown>[]>;
}

/** Opens the Parquet file whose bytes these are. */
export async function openParquet(bytes: Uint8Array): Promise<ParquetFile> {
  const { parquetMetadata, parquetRead, parquetSchema } = await import("npm:hyparquet@1.35.0");
  const { compressors } = await import("npm:hyparquet-compressors@1.1.2");
  const file = bytes.slice().buffer, metadata = parquetMetadata(file);
  const chunks = metadata.row_groups.flatMap(({ columns }) => columns);
  return {
    names: parquetSchema(metadata).children.map(({ element }) => element.name),
    rows: Number(metadata.num_rows),
    bytes: chunks.reduce(
      (sum, { meta_data }) => sum + Number(meta_data?.total_uncompressed_size),
      0,
    ),
    facts: new Map(metadata.key_value_metadata?.map(({ key, value }) => [key, value])),
    async read(name) {
      const runs: { rowStart: number; columnData: ArrayLike<unknown> }[] = [];
      await parquetRead({
        file,
        metadata,
        compressors,
        columns: [name],
        onChunk: (run) => runs.push(run),
      });
      return runs.sort((a, b) => a.rowStart - b.rowStart).map(({ columnData }) => columnData);
    },
  };
}
