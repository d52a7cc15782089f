import { deepStrictEqual, equal, match, rejects } from "node:assert/strict";
import type { Table } from "../../lib/table/table.ts";
import { run } from "../../mod.ts";
import { assertClose, inFolder, ROOT, shared, sharedTest } from "../support.ts";

const ANDES = "visible lat=-30 lon=70W elevation=2km at=2027-03-14T03:00Z refraction=false";

async function table(source: string) {
  return await run(source) as Table;
}

Deno.test("star takes degrees, hours and sexagesimal text", async () => {
  for (const position of ["ra=150 dec=-10", "ra=10:00:00 dec=-10:00:00", "ra=10h dec=-600arcmin"]) {
    assertClose((await table(`star ${position} | ${ANDES}`)).numbers("alt"), 69.815756, 2e-4);
  }
  await rejects(run('star "TX Del" ra=312'), /both ra= and dec=/);
});

Deno.test("a star that never sets has null for its setting in JSON", async () => {
  const { columns } = JSON.parse(JSON.stringify(await table(`star ra=80 dec=-75 | ${ANDES}`)));
  deepStrictEqual([columns.rise, columns.set], [[null], [null]]);
  match(columns.transit[0], /^2027-03-14T22:29:5\dZ$/);
});

Deno.test("a list of targets keeps its first star", () =>
  inFolder(async (folder) => {
    const path = `${folder}/targets.txt`;
    Deno.writeTextFileSync(path, "# name ra dec\nA 10:00:00 -10:00:00\nB 05:20:00 -75:00:00\n");
    assertClose(
      (await table(`read "${path}" | ${ANDES}`)).numbers("alt"),
      [69.815756, 34.863287],
      2e-4,
    );
  }));

Deno.test("plot draws the night after visible, unless columns are named", () =>
  inFolder(async (folder) => {
    const sky = `gcvs "${ROOT}examples/simulated-gcvs.dat" | star v9001 lyr V9002 Cyg | ${ANDES}`;
    await run(`${sky} | plot "${folder}/night.svg" | plot "${folder}/sky.svg" x=az y=alt`);
    match(Deno.readTextFileSync(`${folder}/night.svg`), /V9002 Cyg/);
    equal(Deno.readTextFileSync(`${folder}/sky.svg`).includes("Moon"), false);
  }));

sharedTest("the bright short-period stars above Warsaw are those that PyEphem finds", async () => {
  const stars = await table(`gcvs "${shared("data/gcvs/iii-rebuilt.dat.gz")}"
    | where period < 1 and max_magnitude < 10 | visible site=Warsaw at=2027-09-03T21:00Z
    | where alt > 30 | sort max_magnitude`);
  deepStrictEqual([stars.length, stars.texts("name")[0]], [186, "ALF LYR"]);
});
