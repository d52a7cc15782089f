// deno-lint-ignore-file no-import-prefix
// What the tests of the readers share.
import { ok } from "node:assert/strict";
import * as fc from "npm:fast-check@5.0.1";
import { AstroError, type ReadOptions, readTable, type Table } from "../../mod.ts";
import { inFolder } from "../support.ts";

/** Reads some contents as a file of that name. */
export function read(content: string | Uint8Array, options?: ReadOptions, name = "data.txt") {
  return inFolder((folder) => {
    const bytes = typeof content === "string" ? new TextEncoder().encode(content) : content;
    Deno.writeFileSync(`${folder}/${name}`, bytes);
    return readTable(`${folder}/${name}`, options);
  });
}

/** The cells of a column. */
export const cells = (table: Table, name: string) => [...table.column(name)];

/** The warnings and notes of a table. */
export const said = (table: Table) => [...table.warnings, ...table.notes].join("\n");

/** The bytes of an HDF5 file of these datasets: numbers, a shape and attributes. */
export function hdf5(datasets: Record<string, [number[], number[]?, Record<string, string>?]>) {
  return inFolder(async (folder) => {
    const h5 = await import("npm:h5wasm@0.10.3/node");
    await h5.ready;
    const file = new h5.File(`${folder}/${crypto.randomUUID()}.h5`, "w");
    for (const [name, [values, shape, attributes = {}]] of Object.entries(datasets)) {
      const dataset = file.create_dataset({ name, data: Float64Array.from(values), shape });
      for (const [key, text] of Object.entries(attributes)) dataset.create_attribute(key, text);
    }
    file.close();
    return Deno.readFileSync(file.filename);
  });
}

/** Asserts that files with changed bytes, or cut short, are read or get one of our own errors. */
export async function survivesDamage(
  files: (string | Uint8Array)[],
  open: (bytes: Uint8Array) => Promise<Table>,
) {
  const encoded = (file: string | Uint8Array) =>
    typeof file === "string" ? new TextEncoder().encode(file) : file;
  const outcomes = new Set<string>();
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom(...files.map(encoded)),
      fc.array(
        fc.tuple(fc.nat(), fc.oneof(fc.constantFrom(...encoded('019-.,"()\n')), fc.nat(255))),
        { maxLength: 3 },
      ),
      fc.option(fc.nat(), { freq: 2 }),
      async (original, edits, length) => {
        const bytes = original.slice(),
          filled = [...bytes.keys()].filter((at) => bytes[at] !== 0 && bytes[at] !== 32);
        for (const [place, byte] of edits) bytes[filled[place % filled.length]] = byte;
        try {
          String(
            await open(bytes.subarray(0, length === null ? undefined : length % bytes.length)),
          );
          outcomes.add("read");
        } catch (error) {
          if (!(error instanceof AstroError)) throw error;
          outcomes.add("refused");
        }
      },
    ),
    { seed: 4, numRuns: 150 },
  );
  ok(outcomes.size === 2);
}
