// Observers' own files, and those that were made to trip the readers.
import { deepStrictEqual, match, ok, strictEqual } from "node:assert/strict";
import { readTable, run, type Table, tableClock } from "../../mod.ts";
import { assertClose, assertRefused, shared, sharedTest } from "../support.ts";
import { cells, said } from "./support.ts";

const field = (path: string) => shared(`data/field/${path}`);
const input = (name: string) => readTable(field(`inputs/${name}`));
const missing = (table: Table, name: string) => table.numbers(name).filter(Number.isNaN).length;

sharedTest("declared nulls, −999 and grouped thousands do not pass for data", async () => {
  const ipac = await input("declared-null.tbl");
  deepStrictEqual([cells(ipac, "flux"), cells(ipac, "error")], [[12.1, NaN, 12.12], [
    0.01,
    NaN,
    0.01,
  ]]);
  deepStrictEqual(cells(await input("declared-null.mrt"), "rv"), [12, NaN, 14]);
  const binned = await run(`read "${field("inputs/night-a-placeholder.csv")}" | bin 1h`) as Table;
  assertClose(binned.numbers("flux")[0], 1, 0.002);
  match(said(await input("grouped-thousands.csv")), /If it groups thousands/);
});

sharedTest("Parquet, the Gaia archive's ECSV and a pattern are read", async () => {
  strictEqual((await input("three-rows.parquet")).length, 3);
  const gaia = await input("gaia-archive.ecsv");
  deepStrictEqual([gaia.length, gaia.unit("parallax"), gaia.warnings], [5, "mas", []]);
  deepStrictEqual([cells(gaia, "source_id")[0], cells(gaia, "parallax")[2]], [
    "6636090334814214528",
    2.096927412106962,
  ]);
  const nights = await run(`read "${field("inputs/night-?.csv")}"`) as Table;
  deepStrictEqual([nights.length, new Set(nights.texts("file")).size], [300, 2]);
});

sharedTest(
  "a filter curve is read by its names, and a slip in its first row is named",
  async () => {
    const through = (band: string) =>
      run(`sed "${field("inputs/sed.txt")}" | photometry "${field(`inputs/${band}`)}"`) as Promise<
        Table
      >;
    assertClose((await through("band-three-columns.txt")).numbers("AB"), [9.0096], 5e-5);
    await assertRefused(() => through("band-slip.txt"), /line 2 has "l.95"/);
  },
);

sharedTest("a grid with a zeroed heap is refused, and the whole one is read after it", async () => {
  const fit = (grid: string) =>
    run(
      `read "${field("inputs/star.txt")}" | stellar grid="${
        field(`inputs/${grid}`)
      }" fit=[Teff] weights=false`,
    );
  await assertRefused(() => fit("grid-zeroed.hdf5"), /grid-zeroed.hdf5: .*damaged/);
  assertClose((await fit("grid.hdf5") as Table).numbers("age"), [5000], 1);
});

sharedTest("the AAVSO's, ASAS-3's and OGLE's magnitudes are read whole", async () => {
  const mira = await readTable(field("ground/khi-cyg-aavso/KhiCyg.tsv"));
  deepStrictEqual([mira.length, missing(mira, "magnitude"), cells(mira, "magnitude")[2748]], [
    4428,
    64,
    11.9,
  ]);
  const cepheid = await readTable(field("ground/eta-aql-asas3/eta_aql_asas.txt"));
  deepStrictEqual([cepheid.length, cepheid.resolve("error"), tableClock(cepheid).zero], [
    875,
    "MER_4",
    2450000,
  ]);
  ok(!cepheid.numbers("magnitude").some((m) => m > 20));
  const ogle = await readTable(field("ground/ogle-cep-0227/OGLE-LMC-CEP-0227.dat"));
  strictEqual(cells(ogle, "magnitude")[0], 14.353);
});

sharedTest("velocities keep their units and errors under any header", async () => {
  const firstRow = async (path: string) => {
    const table = await readTable(field(`ground/${path}`)), name = table.find("rv") ?? "flux";
    return [cells(table, name)[0], cells(table, "error")[0], table.unit(name)];
  };
  deepStrictEqual(await firstRow("hd-69830/HD69830_2006.dat"), [30.28781, 0.00115, "km/s"]);
  deepStrictEqual(await firstRow("hd-80606/HD80606_RV.csv"), [3657, 12, "m/s"]);
  deepStrictEqual(await firstRow("hd-10180/HD10180.kms.rv"), [35.54006, 0.00124, ""]);
});

sharedTest("WASP-43's MIRI series has its white light and 14 channels", async () => {
  const path = field("space/wasp-43/sparta.h5");
  const white = await readTable(path), long = await readTable(path, { channels: true });
  deepStrictEqual([white.length, tableClock(white)], [8426, {
    zero: 2400000.5,
    system: "BJD_TDB",
  }]);
  deepStrictEqual([new Set(long.numbers("wavelength")).size, long.unit("wavelength")], [14, "um"]);
});
