import { deepStrictEqual, equal, match } from "node:assert/strict";
import { joinOnSky } from "../../lib/catalogue/crossmatch.ts";
import { Random } from "../../lib/numeric/random.ts";
import { groupRows, joinTables, renameColumns, uniqueRows } from "../../lib/table/relations/mod.ts";
import { findRoles } from "../../lib/table/roles.ts";
import { filterRows, run, Table, tableClock } from "../../mod.ts";
import { assertClose, assertRefused } from "../support.ts";

const rowsOf = (table: Table) =>
  Array.from(
    { length: table.length },
    (_, k) => table.names.map((name) => table.texts(name)[k]).join(),
  );

Deno.test("join keeps the rows that each way asks for, and a missing key matches nothing", () => {
  const a = new Table({ id: [1, 2, NaN, 3], x: [10, 20, 30, 40] });
  const b = new Table({ id: ["003", "1", "", "1", "9"], x: [5, 6, 7, 8, 9] }, {
    units: { x: "K" },
  });
  const joined = (how) => rowsOf(joinTables(a, b, { on: ["id"], how }));
  deepStrictEqual(joined("inner"), ["1,10,6", "1,10,8", "3,40,5"]);
  deepStrictEqual(joined("left"), ["1,10,6", "1,10,8", "2,20,", ",30,", "3,40,5"]);
  deepStrictEqual(joined("outer").slice(5), [",,7", "9,,9"]);
  deepStrictEqual(joined("anti"), ["2,20", ",30"]);
  deepStrictEqual(joinTables(a, b, { on: ["id"] }).units, { x_2: "K" });
});

Deno.test("join on two keys agrees with a search of every pair", () => {
  const random = new Random(1);
  const [a, b] = ["i", "j"].map((row) => {
    const rows = Array.from({ length: 200 }, (_, k) => k);
    return new Table({
      n: rows.map(() => random.integer(30)),
      s: rows.map(() => "uvw"[random.integer(3)]),
      [row]: rows,
    });
  });
  const expected = rowsOf(a).flatMap((left) =>
    rowsOf(b).map((right) => right.split(",")).filter(([n, s]) => left.startsWith(`${n},${s},`))
      .map(([, , j]) => `${left},${j}`)
  );
  deepStrictEqual(rowsOf(joinTables(a, b, { on: ["n", "s"] })), expected);
});

Deno.test("join refuses keys that it cannot compare, and leaves the first table its roles", async () => {
  const a = new Table({ id: [1], BJD: [2], f_err: [3] }, {
    aliases: { error: "f_err" },
    units: { BJD: "d" },
  });
  await assertRefused(() => joinTables(a, a), /share the columns id, BJD/);
  await assertRefused(() => joinTables(a, new Table({ id: [2 ** 60] })), /rounded/);
  await assertRefused(
    () => joinTables(a, new Table({ BJD: [2] }, { units: { BJD: "s" } })),
    /in d in one/,
  );
  equal(findRoles(joinTables(a, new Table({ id: [1], error: [9] }))).error, "f_err");
  match(joinTables(a, new Table({ id: [7] })).warnings.join(), /No row has a match/);
});

Deno.test("join by position agrees with the haversine of every pair, at the pole and at 0 h", () => {
  const random = new Random(2), rad = Math.PI / 180;
  const sky = (name: string) => {
    const rows = Array.from({ length: 400 }, (_, k) => k);
    return new Table({
      [name]: rows,
      ra: rows.map((k) => k % 2 ? 360 * random.uniform() : (359.9 + 0.2 * random.uniform()) % 360),
      dec: rows.map((k) => k === 7 ? NaN : (k % 2 ? 90 : 0.1) - 0.2 * random.uniform()),
    });
  };
  const a = sky("i"),
    b = sky("j"),
    [ra, dec, ra2, dec2] = [a, b].flatMap((t) => [t.numbers("ra"), t.numbers("dec")]);
  const near = Array.from(ra, (_, i) =>
    Array.from(ra2, (_, j) => {
      const h = Math.sin((dec[i] - dec2[j]) * rad / 2) ** 2 +
        Math.cos(dec[i] * rad) * Math.cos(dec2[j] * rad) *
          Math.sin((ra[i] - ra2[j]) * rad / 2) ** 2;
      return [i, j, 7200 * Math.asin(Math.sqrt(h)) / rad];
    }).filter((pair) => pair[2] <= 60).sort((x, y) => x[2] - y[2]));
  for (
    const [match, pairs] of [["all", near.flat()], [
      "nearest",
      near.flatMap((all) => all.slice(0, 1)),
    ]] as const
  ) {
    const joined = joinOnSky(a, b, { radius: 60, match });
    ["i", "j", "separation"].forEach((name, k) =>
      assertClose(joined.numbers(name), pairs.map((pair) => pair[k]), 1e-7, name)
    );
    equal(joined.warnings.some((text) => /several matches/.test(text)), match === "nearest");
  }
});

const SAMPLE = new Table({
  band: ["r", "g", "r", "g", "r", ""],
  mag: [1, 5, 3, NaN, 8, 2],
  site: ["a", "b", "a", "b", "a", "c"],
}, { units: { mag: "mag" } });

Deno.test("group summarises the finite numbers of each group", async () => {
  const groups = await groupRows(SAMPLE, ["band"], {
    m: "median(mag)",
    n: "count(mag)",
    squares: "sum((mag - mean(mag))^2)",
    end: "last(mag)",
    site: "site",
  });
  deepStrictEqual(rowsOf(groups), ["r,3,3,3,26,8,a", "g,2,5,1,0,5,b", ",1,2,1,0,2,c"]);
  deepStrictEqual(groups.units, { m: "mag", end: "mag" });
  await assertRefused(() => groupRows(SAMPLE, ["band"], { m: "mag" }), /several values/);
  equal((await groupRows(SAMPLE.take([]), ["band"], { m: "mean(mag)" })).length, 0);
});

Deno.test("unique keeps first rows", () => {
  deepStrictEqual(rowsOf(uniqueRows(SAMPLE, ["band", "site"])), ["r,1,a", "g,5,b", ",2,c"]);
  deepStrictEqual(rowsOf(uniqueRows(SAMPLE.take([3, 0, 3, 2, 0]))), ["g,,b", "r,1,a", "r,3,a"]);
});

Deno.test("a renamed column keeps its unit, role and clock, and a new flux drops the old errors", async () => {
  const table = new Table({ BTJD: [1500], sap_flux: [2], sap_flux_err: [3], mine: [4] }, {
    units: { sap_flux: "e/s" },
  });
  const renamed = renameColumns(table, { BTJD: "x", sap_flux: "y", 3: "z" });
  deepStrictEqual([findRoles(renamed), renamed.unit("y"), tableClock(renamed).zero], [
    { time: "x", flux: "y", error: "z" },
    "e/s",
    2457000,
  ]);
  deepStrictEqual(findRoles(renameColumns(table, { mine: "flux" })), {
    time: "BTJD",
    flux: "flux",
  });
  deepStrictEqual(
    rowsOf(
      await run("$t | rename mine=BTJD 1 mine | select BTJD", { variables: { t: table } }) as Table,
    ),
    ["4"],
  );
  await assertRefused(() => renameColumns(table, { mine: "BTJD" }), /Two columns/);
});

Deno.test("a long identifier is compared digit for digit", async () => {
  const table = new Table({ id: ["4295806720123456789", "4295806720123456790"] });
  deepStrictEqual(rowsOf(await filterRows(table, "id == 4295806720123456790")), [
    "4295806720123456790",
  ]);
  await assertRefused(() => filterRows(table, "id == 5"), /in quotes/);
});
