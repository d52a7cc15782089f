// deno-lint-ignore-file no-import-prefix
// Whatever we write, we read back equal.
import { deepStrictEqual } from "node:assert/strict";
import * as fc from "npm:fast-check@5.0.1";
import { csvLine, TABLE_FORMATS } from "../../lib/table/formats.ts";
import { parseTable } from "../../lib/table/read.ts";
import { Table } from "../../mod.ts";

const number = fc.oneof(
  fc.double().map((x) => x + 0),
  fc.integer({ min: -1000, max: 1000 }),
  fc.integer({ min: -1e6, max: 1e6 }).map((n) => n / 1000),
  fc.constant(NaN),
);
const piece = fc.constantFrom(
  ...`ab Z é α 1 2.5 e , ; | " ' # % ! - + = @ ( ) [ & \\ / . nan`.split(" "),
  " ",
  "\t",
  "\n",
);
/** Text with a letter in it. A plain format cannot tell a column of "1" and "2" from numbers. */
const text = fc.tuple(fc.array(piece, { maxLength: 3 }), fc.array(piece, { maxLength: 3 }))
  .map(([before, after]) => `${before.join("")}x${after.join("")}`.trimEnd());
const name = fc.constantFrom(
  "a",
  "b2",
  "p_err",
  "Teff",
  "log g",
  "α",
  "x,y",
  "rate|max",
  "note",
  "id",
);

const table = fc.integer({ min: 1, max: 6 }).chain((length) => {
  const sized = { minLength: length, maxLength: length };
  const column = fc.oneof(
    fc.array(number, sized),
    fc.array(fc.oneof(text, text, fc.constant("")), sized).filter((cells) => cells.some(Boolean)),
  );
  return fc.uniqueArray(fc.tuple(name, column), {
    minLength: 1,
    maxLength: 5,
    selector: ([key]) => key,
  });
}).map((columns) => new Table(columns))
  // An opening row with nothing in it passes for a blank line.
  .filter((table) => table.names.some((key) => table.texts(key)[0] !== ""));

async function reread(pieces: Iterable<string | Uint8Array>) {
  const bytes = await new Blob([...pieces] as BlobPart[]).bytes();
  return (await parseTable(bytes, "t", {})).entries();
}

for (const [format, encode] of Object.entries(TABLE_FORMATS)) {
  Deno.test(`any table reads back equal from ${format}`, () =>
    fc.assert(
      fc.asyncProperty(table, async (table) => {
        deepStrictEqual(await reread(await encode(table) as Iterable<string>), table.entries());
      }),
      { seed: 5, numRuns: 200 },
    ));
}

Deno.test("rows that are written one at a time, as a batch's are, read back equal", () =>
  fc.assert(
    fc.asyncProperty(
      fc.array(fc.tuple(text, number, text), { minLength: 1, maxLength: 5 }),
      async (rows) => {
        const names = ["file", "p", "warnings"];
        const expected = new Table(
          names.map((key, k) => [key, rows.map((row) => row[k]) as string[]] as const),
        );
        deepStrictEqual(await reread([names, ...rows].map(csvLine)), expected.entries());
      },
    ),
    { seed: 6, numRuns: 200 },
  ));
