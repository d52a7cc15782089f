// The files behind a result, with their checksums.
import { createHash } from "node:crypto";
import { globSync } from "node:fs";
import { resolve } from "node:path";
import { exists, isFolder } from "../io/files.ts";
import { literal } from "../plot/typeset.ts";
import type { TableBlock } from "./document.ts";

async function rowOf(path: string, readAt = Infinity): Promise<string[]> {
  try {
    const { size, mtime, isFile } = await Deno.stat(path), hash = createHash("sha256");
    if (!isFile) return [literal(path), "", "not a regular file"];
    if (Number(mtime) > readAt && Number(mtime) <= Date.now()) {
      return [literal(path), "", "changed since it was read"];
    }
    for await (const chunk of (await Deno.open(path)).readable) hash.update(chunk);
    return [literal(path), String(size), hash.digest("hex")];
  } catch {
    return [literal(path), "", "can no longer be read"];
  }
}

/**
 * The size and SHA-256 of the files and patterns in `read`, each with the time at which it was read,
 * and of those `sources` of data that are files.
 */
export async function inputsTable(
  read: ReadonlyMap<string, number>,
  sources: readonly string[],
): Promise<TableBlock> {
  const files = new Map<string, [path: string, readAt?: number]>();
  for (const [pattern, readAt] of read) {
    const paths = !exists(pattern) && /[*?[{]/.test(pattern) ? globSync(pattern).sort() : [pattern];
    for (const path of paths) if (!isFolder(path)) files.set(resolve(path), [path, readAt]);
  }
  for (const path of sources) {
    if (exists(path) && !files.has(resolve(path))) files.set(resolve(path), [path]);
  }
  const rows: string[][] = [];
  for (const file of files.values()) rows.push(await rowOf(...file));
  return { type: "table", head: ["File", "Bytes", "SHA-256"], rows };
}
