// Tells the files that `save` wrote, whose rows and numbers are what the user meant.
import type { JsonObject } from "../base/value.ts";
import type { Table } from "./table.ts";

/** Whether the bytes open as our JSON or ECSV does. */
export function isSavedText(bytes: Uint8Array): boolean {
  const opening = new TextDecoder().decode(bytes.subarray(0, 64));
  return /^(\{"format":"astropipe"|# %ECSV 1.0\n# ---\n# datatype:\n# - \{"name")/.test(opening);
}

/** Whether a table came from a FITS file with our keywords for the roles of its columns. */
export function isSavedFits({ meta }: Table): boolean {
  return Object.keys(meta.header as JsonObject ?? {}).some((key) => key.startsWith("TROLE"));
}
