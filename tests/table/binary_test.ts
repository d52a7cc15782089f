// deno-lint-ignore-file no-import-prefix
// Parquet, workbooks and HDF5, as pyarrow, openpyxl and Astropy wrote them (samples/make.py).
import { deepStrictEqual, match } from "node:assert/strict";
import { strToU8, unzipSync, zipSync } from "npm:fflate@0.8.3";
import { assertRefused, ROOT } from "../support.ts";
import { cells, hdf5, read, said, survivesDamage } from "./support.ts";

const sample = (name: string) => Deno.readFileSync(`${ROOT}tests/table/samples/${name}`);
const TIME = [2460000.5, 2460001.5, 2460002.5], FLUX = [1.25, NaN, 0.75];
const SOURCES = ["4295806720123456789", "7", "8"], NAMES = ["α Cen", "", 'say "b"'];

Deno.test("Parquet is read in each compression, with its nulls, lists and long identifiers", async () => {
  const table = await read(sample("arrow.parquet"));
  deepStrictEqual(table.entries().map(([, column]) => [...column]), [
    ...[TIME, FLUX, SOURCES, NAMES],
    ...[[1, 0, NaN], ["[1.5,2]", "", "[3,nan]"]],
  ]);
});

Deno.test("Astropy's Parquet and HDF5 tables keep their units", async () => {
  for (const name of ["astropy.parquet", "astropy.h5"]) {
    const table = await read(sample(name));
    deepStrictEqual(table.entries().map(([, column]) => [...column]), [TIME, FLUX, SOURCES, [
      "a",
      "b",
      "c",
    ]]);
    deepStrictEqual(table.units, { flux: "mJy" });
  }
  await assertRefused(() => read(sample("astropy.h5"), { group: "day" }), /day .*there is none/);
});

Deno.test("a workbook's first filled sheet is read below its title, and others on request", async () => {
  const book = sample("book.xlsx"), table = await read(book);
  deepStrictEqual(["time", "flux", "name"].map((name) => cells(table, name)), [TIME, FLUX, NAMES]);
  deepStrictEqual(table.units, { flux: "mJy" });
  match(said(table), /sheet Night; sheet= takes Dates/);
  deepStrictEqual(cells(await read(book, { sheet: "Dates" }), "time"), [2460000.5, 2460001]);
  await assertRefused(() => read(book, { sheet: "Nihgt" }), /Did you mean Night/);
  await assertRefused(() => read(zipSync({ "a.csv": strToU8("1,2") })), /no Excel workbook/);
});

Deno.test("a workbook with one far cell is refused before it fills the memory", async () => {
  const files = unzipSync(sample("book.xlsx")), name = "xl/worksheets/sheet2.xml";
  files[name] = strToU8(new TextDecoder().decode(files[name]).replace('r="C6"', 'r="XFD1048576"'));
  await assertRefused(() => read(zipSync(files)), /Too many cells/);
});

Deno.test("a damaged Parquet file, workbook or HDF5 file is read or refused", async () => {
  const series = await hdf5({
    time: [[1, 2, 3]],
    wave: [[3, 4]],
    flux: [[1, 1, 1, 1, 1, 1], [3, 2]],
  });
  // Without compression, the damage reaches the workbook's XML.
  const book = zipSync(unzipSync(sample("book.xlsx")), { level: 0 });
  await survivesDamage([
    ...["arrow.parquet", "astropy.parquet", "astropy.h5"].map(sample),
    book,
    series,
  ], read);
});
