// deno-lint-ignore-file no-import-prefix

/** One sheet of a workbook. An empty cell is null. */
export interface Sheet {
  readonly sheet: string;
  readonly data: readonly (readonly unknown[])[];
}

/** The XML files in a zip archive. `check` is told their size so far before each is expanded. */
export async function zippedXml(
  bytes: Uint8Array,
  check: (size: number) => void,
): Promise<Record<string, Uint8Array>> {
  const { unzipSync } = await import("npm:fflate@0.8.3");
  let total = 0;
  return unzipSync(bytes, {
    filter({ name, originalSize }) {
      const isXml = /\.(xml|rels)$/.test(name);
      if (isXml) check(total += originalSize);
      return isXml;
    },
  });
}

/** The sheets of the workbook that these files make up. Failures throw plain errors. */
export async function readSheets(files: Record<string, Uint8Array>): Promise<Sheet[]> {
  const { zipSync } = await import("npm:fflate@0.8.3");
  const { default: readWorkbook } = await import("npm:read-excel-file@9.3.17/universal");
  // Stored without compression, the files need not be expanded a second time.
  return await readWorkbook(zipSync(files, { level: 0 }).buffer as ArrayBuffer);
}
