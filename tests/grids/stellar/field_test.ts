// Files that astronomers brought, with answers from independent calculations and from BASTA.
import { deepEqual, equal, match, ok } from "node:assert/strict";
import { fitStars, runStellarXml } from "../../../lib/grids/stellar/mod.ts";
import { loadTable } from "../../../lib/table/read.ts";
import { Table } from "../../../lib/table/table.ts";
import { run } from "../../../mod.ts";
import { assertClose, assertRelative, inFolder } from "../../support.ts";
import { shared, sharedJson, sharedTest } from "../../support.ts";
import { quantiles } from "./support.ts";

const ISOCHRONES = "data/field/stars/text-isochrones", INPUTS = "data/field/stars/basta-inputs";
const PARSEC = shared(`${ISOCHRONES}/parsec.dat`);
const expected = (folder: string, k: number) =>
  sharedJson(`${folder}/cases.json`).cases[k].expected;
const quietly = async (script: string) => await run(script, { onWarning() {} }) as Table;

sharedTest("a PARSEC table gives the mass and age of a sum over its rows", async () => {
  const result = await quietly(
    `read '${shared(`${ISOCHRONES}/star.txt`)}' | ` +
      `stellar grid='${PARSEC}' fit=[Teff,logg,MH] imf=salpeter1955`,
  );
  assertClose(quantiles(result, "massfin"), expected(ISOCHRONES, 0).Mass, 0.03);
  assertRelative(quantiles(result, "age"), expected(ISOCHRONES, 0).age_Myr, 0.12);
  match(result.texts("problem")[0], /extrapolated beyond the grid's \[M\/H\], -0.5 to 0/);
});

for (const labels of ["with", "without"]) {
  sharedTest(
    `stars of a PARSEC isochrone that was left out are recovered ${labels} labels`,
    async () => {
      const all = await loadTable(PARSEC),
        [age, metals] = [all.numbers("logAge"), all.numbers("MH")];
      const rows = [...age.keys()].filter((k) => metals[k] === 0),
        isLeftOut = (k: number) => age[k] === 9.70001;
      const logg = all.numbers("logg");
      // A dwarf, the turn-off and a subgiant.
      const chosen = [4.3, 4.1, 3.85].map((g) => rows.find((k) => isLeftOut(k) && logg[k] < g)!);
      const truth = all.take(chosen), kept = all.take(rows.filter((k) => !isLeftOut(k)));
      const stars = new Table({
        Teff: truth.numbers("logTe").map((x) => 10 ** x),
        Teff_err: [3, 3, 3],
        logL: truth.numbers("logL"),
        logL_err: [0.002, 0.002, 0.002],
      });
      const result = await fitStars(stars, {
        gridfile: "PARSEC",
        gridTable: new Table(
          kept.entries().filter(([name]) => labels === "with" || name !== "label"),
        ),
        fitparams: ["Teff", "logL"],
        outparams: ["massini", "age"],
      });
      assertRelative(result.numbers("massini"), truth.numbers("Mini"), 0.01);
      assertRelative(result.numbers("age"), [5012, 5012, 5012], 0.04);
      ok(result.numbers("effective").every((count) => count > 100));
    },
  );
}

sharedTest("a bare IMF tag is Salpeter's", async () => {
  const result = await runStellarXml(shared(`${INPUTS}/imf.xml`), { output: false });
  for (const name of ["massfin", "age"]) {
    assertClose(result.numbers(name), expected(INPUTS, 0)[name], 1e-9);
  }
});

sharedTest("the file of distances has BASTA's column names", () =>
  inFolder(async (output) => {
    await runStellarXml(shared(`${INPUTS}/distance.xml`), { output });
    const [header] = Deno.readTextFileSync(`${output}/results_distance.ascii`).split("\n");
    deepEqual(header.trim().split(" ").slice(1), expected(INPUTS, 1).header);
  }));

sharedTest(
  "PBjam's table gives modes, with each l = 2 one order below its radial neighbour",
  async () => {
    const path = shared(`${INPUTS}/pbjam-modes.csv`), { modes, first } = expected(INPUTS, 2);
    for (const script of [`read '${path}' | seismic`, `seismic '${path}'`]) {
      const table = await quietly(script);
      equal(table.length, modes);
      for (const name of Object.keys(first)) equal(table.numbers(name)[0], first[name]);
      deepEqual([...table.numbers("n").subarray(0, 4)], [7, 8, 8, 9]);
    }
  },
);
