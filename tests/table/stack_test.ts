import { deepStrictEqual, match, strictEqual } from "node:assert/strict";
import { gatherSources } from "../../lib/fit/data/gather.ts";
import { type Model, readTables, run, stackTables, Table, tableClock } from "../../mod.ts";
import { assertClose, assertRefused, inFolder, writeFiles } from "../support.ts";
import { cells, read, said } from "./support.ts";

const FILES = {
  "s1.csv": "BTJD,flux,flux_err,airmass\n1400.5,1,0.1,1.2\n",
  "s2.csv": "err,rel_flux,BJD_TDB\n0.2,2,2458401.5\n",
  "s3.csv": "BKJD,Flux,sigma,AIRMASS\n3569.5,3,0.3,1.4\n",
};

Deno.test("files are matched by role, on the first one's clock, with a column of their names", () =>
  inFolder(async (folder) => {
    writeFiles(folder, FILES);
    const paths = Object.keys(FILES).map((name) => `${folder}/${name}`);
    for (const files of [`"${folder}/s?.csv"`, JSON.stringify(paths), `"${folder}"`]) {
      const table = await run(`read ${files}`) as Table;
      deepStrictEqual(table.names, ["BTJD", "flux", "flux_err", "airmass", "file"]);
      deepStrictEqual(table.entries().map(([, column]) => [...column]), [
        [1400.5, 1401.5, 1402.5],
        [1, 2, 3],
        [0.1, 0.2, 0.3],
        [1.2, NaN, 1.4],
        paths,
      ]);
      deepStrictEqual([table.warnings, tableClock(table).zero], [[], 2457000]);
    }
    deepStrictEqual(cells(await readTables([paths[1], paths[0]]), "time"), [2458401.5, 2458400.5]);
    strictEqual((await readTables(paths[0])).has("file"), false);
    const stacked = await run(
      `let a = read "${paths[0]}"; $a | stack $a "${paths[1]}" label=part`,
    ) as Table;
    deepStrictEqual(cells(stacked, "part"), ["table 1", "table 2", "table 3"]);
    await assertRefused(() => readTables(`${folder}/t*.csv`), /no table file at/);
  }));

Deno.test("units are converted, and a table without names takes the others' meaning", async () => {
  const table = stackTables([
    await read("2455000.5 10 1\n2455000.75 11 1\n"),
    await read("BJD,rv (m/s),err (m/s)\n2455001.5,20,2\n"),
    await read("BJD,vrad (km/s),svrad\n2455002.5,0.03,0.003\n"),
  ]);
  deepStrictEqual(table.names, ["BJD", "rv", "err"]);
  assertClose(table.numbers("rv"), [10, 11, 20, 30], 1e-12);
  assertClose(table.numbers("err"), [1, 1, 2, 3], 1e-12);
  const hours = stackTables([await read("time,flux\n1,1\n"), await read("time (h),flux\n36,1\n")]);
  deepStrictEqual(cells(hours, "time"), [1, 1.5]);
});

Deno.test("each file of a stacked table is a data set of its own", () =>
  inFolder(async (folder) => {
    const night = (start: number, level: number) =>
      `time,flux,error\n${
        Array.from({ length: 30 }, (_, k) => `${start + k / 100},${level + k % 2},1\n`).join("")
      }`;
    writeFiles(folder, { "lc_a.csv": night(1, 1000), "lc_b.csv": night(1.005, 3000) });
    const { definition } = await run("model transit pal p=0.1 a=8") as Model;
    const sets = gatherSources(definition, [await readTables(folder)], {});
    deepStrictEqual(sets.map(({ data }) => [data.x.length, data.y[0]]), [[30, 1000], [30, 3000]]);
  }));

Deno.test("what cannot be matched is refused or told", async () => {
  const bjd = await read("BJD_TDB,flux,err\n2458400.5,1,0.1\n");
  const beside = async (text: string) => stackTables([bjd, await read(text)]);
  await assertRefused(() => beside("time,flux\n1400.5,1\n"), /offset between them is not stated/);
  match(said(await beside("JD_UTC,flux,err\n2458401.5,1,0.1\n")), /can differ by minutes/);
  const mixed = await beside("BJD_TDB,mag,err\n2458401.5,12,0.01\n");
  deepStrictEqual([cells(mixed, "flux"), cells(mixed, "error")], [[1, NaN], [0.1, NaN]]);
  match(said(mixed), /flux is missing from/);
  const names = stackTables([new Table({ id: [7], R: [1] }), new Table({ id: ["x"], r: [2] })]);
  deepStrictEqual([cells(names, "id"), names.names], [["7", "x"], ["id", "R", "r"]]);
});

Deno.test("every time zero that a file can state gives the same instant", async () => {
  // Noon on 1 January 2020 is JD 2458850. Each count is from the calendar date that defines its zero.
  const since = (date: string) => (Date.parse("2020-01-01T12:00Z") - Date.parse(date)) / 864e5;
  const counts = {
    "BJD": 2458850,
    "MJD": since("1858-11-17T00:00Z"),
    "BMJD_TDB": since("1858-11-17T00:00Z"),
    "BKJD": since("2009-01-01T12:00Z"),
    "BTJD": since("2014-12-08T12:00Z"),
    "TJD": since("2014-12-08T12:00Z"),
    "HJD-2450000": since("1995-10-09T12:00Z"),
    "BJD-2400000": since("1858-11-16T12:00Z"),
    "time (BJD - 2454833)": since("2009-01-01T12:00Z"),
    "time [BJD - 2455197.5]": since("2010-01-01T00:00Z"),
  };
  const first = await read("BJD,flux\n2458849,1\n");
  for (const [name, count] of Object.entries(counts)) {
    const table = stackTables([first, await read(`${name},flux\n${count},1\n`)]);
    deepStrictEqual(cells(table, "time"), [2458849, 2458850], name);
  }
});
