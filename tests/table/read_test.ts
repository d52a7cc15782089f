import { deepStrictEqual, ok } from "node:assert/strict";
import { gzipSync } from "node:zlib";
import { type ReadOptions, readTable, saveTable, Table } from "../../mod.ts";
import { assertClose, assertRefused, inFolder, shared, sharedTest } from "../support.ts";

const read = (content: string | Uint8Array, options?: ReadOptions) =>
  inFolder((folder) => {
    Deno.writeFileSync(
      `${folder}/data.txt`,
      typeof content === "string" ? new TextEncoder().encode(content) : content,
    );
    return readTable(`${folder}/data.txt`, options);
  });
const series = (table: Table) => ["time", "flux", "error"].map((role) => [...table.numbers(role)]);

const CLEAN = "time,flux,error\n1.5,0.99,0.01\n2.5,1.01,0.02\n3.5,1,0.01\n";
const utf16 = (text: string) =>
  new Uint8Array(Uint16Array.from(text, (c) => c.charCodeAt(0)).buffer);
const FORMS = {
  "commas": CLEAN,
  "tabs": CLEAN.replaceAll(",", "\t"),
  "aligned spaces": CLEAN.replaceAll(",", "   ").replace(/^(?=.)/gm, "  "),
  "semicolons and decimal commas": CLEAN.replaceAll(",", ";").replaceAll(".", ","),
  "spaces and decimal commas": CLEAN.replaceAll(",", " ").replaceAll(".", ","),
  "a # header": `# made by a pipeline\n# ${CLEAN.replaceAll(",", " ")}`,
  "no header": CLEAN.slice(16),
  "titles, comments and blank rows": `Photometry of WASP-12, 3 nights\n\n${
    CLEAN.replace("2.5", "\n# clouds\n,,\n2.5")
  }\n\n`,
  "a text column":
    "filter,BJD_TDB,rel_flux,rel_flux_err\nV,1.5,0.99,0.01\nV,2.5,1.01,0.02\nV,3.5,1,0.01",
  "Fortran exponents": "0.15D+01 9.9D-01 1D-2\n0.25D+01 1.01d0 2D-2\n0.35D+01 1.0D+00 1D-2\n",
  "quotes": CLEAN.replace(/[^,\n]+/g, '"$&"'),
  "a byte-order mark and CRLF": `\ufeff${CLEAN.replaceAll("\n", "\r\n")}`,
  "UTF-16": utf16(`\ufeff${CLEAN}`),
  "Latin-1": Uint8Array.from(`# Observé à 5°C\n${CLEAN}`, (c) => c.charCodeAt(0)),
  "gzip": gzipSync(CLEAN),
  "columns in another order": "e_Flux,FLUX,HJD\n0.01,0.99,1.5\n0.02,1.01,2.5\n0.01,1,3.5\n",
  "ECSV":
    "# %ECSV 1.0\n# ---\n# datatype:\n# - {name: time, unit: d, datatype: float64}\n# - {name: flux, datatype: float64}\n" +
    `# - {name: error, datatype: float32}\n${CLEAN.replaceAll(",", " ")}`,
};

for (const [form, content] of Object.entries(FORMS)) {
  Deno.test(`readTable takes ${form}`, async () => {
    const table = await read(content);
    deepStrictEqual([series(table), table.warnings], [[[1.5, 2.5, 3.5], [0.99, 1.01, 1], [
      0.01,
      0.02,
      0.01,
    ]], []]);
    ok(/took time from .*, flux from .*, error from /.test(table.notes[0]));
  });
}

Deno.test("a chosen column takes its role's name, and brings its own errors", async () => {
  const text = "jd flux flux_err raw raw_err\n1 2 3 4 5\n2 2 3 4 5\n",
    table = await read(text, { flux: "raw", time: 1 });
  deepStrictEqual([series(table), table.numbers("flux_original")[0], table.has("raw")], [
    [[1, 2], [4, 4], [5, 5]],
    2,
    true,
  ]);
  await assertRefused(() => read(text, { flux: "rwa" }), /Did you mean raw/);
  await assertRefused(() => read(text, { flux: 1, time: 1 }), /cannot be both time and flux/);
});

Deno.test("a third column that is no error is not taken for one, and dates become Julian", async () => {
  ok(!(await read("1 0.99 1.5\n2 1.01 1.4\n3 1.00 1.3\n4 0.995 1.2\n")).has("error"));
  assertClose(
    (await read("date,mag\n2000-01-01T12:00:00,5\n2000-01-02T00:00:00,6\n")).numbers("time"),
    [2451545, 2451545.5],
    0,
  );
});

Deno.test("a doubtful file gets a message with its cause and line", async () => {
  await assertRefused(() => read(`${CLEAN}4.5,1\n`), /line 5 has 2 cells/);
  await assertRefused(() => read("1,234\t5\n2,345\t6\n"), /decimal mark or group thousands/);
  await assertRefused(() => read(""), /has no rows/);
  const slipped = await read(CLEAN.replace("1.01", "1.O1"));
  ok(/line 3 has "1.O1"/.test(slipped.warnings[0]));
  await assertRefused(() => slipped.numbers("flux"), /line 3 has "1.O1"/);
  ok(
    /flux_g as the flux, but flux_r/.test(
      (await read("time flux_g flux_r\n1 2 3\n2 3 4\n")).warnings[0],
    ),
  );
  ok(/line 1 has "about 1.1"/.test((await read("about 1.1,0.1\n1.2,0.2\n1.3,0.3\n")).warnings[0]));
  ok(
    /line 1 was taken for the header/.test(
      (await read("first,0.1\n1.2,0.2\n1.3,0.3\n")).warnings[0],
    ),
  );
});

Deno.test("a mission's light curve gives its PDCSAP flux without the flagged rows", () =>
  inFolder(async (folder) => {
    const columns = {
      TIME: [1, 2, 3, 4],
      SAP_FLUX: [5, 5, 5, 5],
      PDCSAP_FLUX: [7, NaN, 8, 9],
      PDCSAP_FLUX_ERR: [1, 1, 1, 2],
      QUALITY: [0, 0, 128, 0],
    };
    await saveTable(new Table(columns), `${folder}/lc.fits`);
    deepStrictEqual(series(await readTable(`${folder}/lc.fits`)), [[1, 4], [7, 9], [1, 2]]);
    deepStrictEqual((await readTable(`${folder}/lc.fits`, { keepFlagged: true })).length, 3);
  }));

sharedTest("the Kepler file keeps its time system", async () => {
  const table = await readTable(
    shared("data/transit/hat-p-7b-kepler/kplr010666592-2009131110544_slc.fits"),
  );
  deepStrictEqual([table.length, table.names.slice(0, 3), table.unit("time")], [14234, [
    "time",
    "flux",
    "error",
  ], "BJD - 2454833"]);
});

Deno.test("every format reads back each digit and each text, and no formula is live", () =>
  inFolder(async (folder) => {
    const table = new Table({
      "x, y": [0.1 + 0.2, NaN, -1e-300, Infinity, 2457000.123456789],
      note: ["=1+1", 'say "a, b"', "# no comment", "12", "@x"],
    }, { units: { "x, y": "km/s" } });
    for (const extension of ["csv", "tsv", "txt", "ecsv", "json"]) {
      await saveTable(table, `${folder}/t.${extension}`);
      const back = await readTable(`${folder}/t.${extension}`);
      deepStrictEqual(back.entries(), table.entries(), extension);
      if (/ecsv|json/.test(extension)) deepStrictEqual(back.units, table.units);
    }
    ok(!/(^|,)"?[=@]/m.test(Deno.readTextFileSync(`${folder}/t.csv`)));
    await assertRefused(
      () => saveTable(table.take([]), `${folder}/t.csv`),
      /already exists.*clobber=true/,
    );
    await saveTable(table.take([0]), `${folder}/t.csv`, { clobber: true });
    deepStrictEqual([
      (await readTable(`${folder}/t.csv`)).length,
      [...Deno.readDirSync(folder)].length,
    ], [1, 5]);
  }));

Deno.test("first rows that have no plain number are rows all the same", async () => {
  for (
    const text of [
      "name,ra,dec,period\nVega,18:36:56.3,+38:47:01,?\nDeneb,20:41:25.9,+45:16:49,irr\nAlgol,03:08:10.1,+40:57:20,2.867\n",
      "name,ra,dec\nVega,18:36:56.3,+38:47:01\nDeneb,20:41:25.9,+45:16:49\nAltair,297.696,8.868\n",
      "name,Teff,FeH\nVega,?,?\nDeneb,8525,-0.25\nAltair,7700,-0.2\n",
      "name,V\nVega,#DIV/0!\nDeneb,1.25\nAltair,0.76\n",
    ]
  ) deepStrictEqual((await read(text)).texts("name").slice(0, 2), ["Vega", "Deneb"]);
  ok(
    /line 1 /.test((await read("name,period\nDeneb,irr\nAlgol,2.867\nMira,332\n")).warnings.join()),
  );
  deepStrictEqual(
    (await read("RA 18:36:56 Dec +38:47:01\nt flux err x\n1 2 3 4\n2 2 3 4\n")).length,
    2,
  );
});
