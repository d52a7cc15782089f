// deno-lint-ignore-file no-import-prefix
import { deepEqual, equal, match, ok } from "node:assert/strict";
import * as fc from "npm:fast-check@5.0.1";
import { AstroError } from "../../../lib/base/errors.ts";
import { GridFile } from "../../../lib/grids/stellar/grid_file.ts";
import { PlainDatasets } from "../../../lib/grids/stellar/hdf5/plain_datasets.ts";
import type { Settings } from "../../../lib/grids/stellar/settings.ts";
import { generateStellarXml, runStellarXml } from "../../../lib/grids/stellar/mod.ts";
import { namesIn } from "../../../lib/io/folders.ts";
import { readXml } from "../../../lib/io/xml.ts";
import { Table } from "../../../lib/table/table.ts";
import { assertRefused, inFolder, ROOT } from "../../support.ts";
import { TRACKS } from "./support.ts";

const star = (id: string, teff = "5850") =>
  `<star starid="${id}"><Teff value="${teff}" error="70"/><dnu value="122.2" error="1"/>` +
  `<numax value="2728"/></star>\n`;

/** Runs an input file whose line 2 holds `settings`, and whose stars start at line 4. */
function runInput(folder: string, settings: string, stars = star("simulated_star"), grid = TRACKS) {
  const text = `<stars><default><library path="${grid}"/><output path="out/"/>\n${settings}\n` +
    `<outparams><age/></outparams><optionaloutputfiles><True/></optionaloutputfiles></default>\n${stars}</stars>`;
  Deno.writeTextFileSync(`${folder}/input.xml`, text);
  return runStellarXml(`${folder}/input.xml`);
}

const TEFF = "<fitparams><Teff/></fitparams>";

Deno.test("a bad star gets NaN and a line in the error file, and the rest go on", () =>
  inFolder(async (folder) => {
    const stars = star("typo", "58x0") + star("missing", "-999.999") + star("cold", "3000") +
      star("good");
    const result = await runInput(folder, `${TEFF}<priors><Teff sigmacut="3"/></priors>`, stars);
    deepEqual(Array.from(result.numbers("age"), Number.isNaN), [true, true, true, false]);
    const read = (name: string) => Deno.readTextFileSync(`${folder}/out/${name}`);
    match(
      read("results.ascii"),
      /^# starid age age_errp age_errm \ntypo nan nan nan\n(.*\n){2}good \d/,
    );
    match(
      read("results.err"),
      /^typo\t.*line 4.*58x0.*\nmissing\t.*line 5: Teff is missing\ncold\tNo models found\n$/,
    );
    await runInput(folder, TEFF);
    equal(read("results.err"), "");
  }));

Deno.test("star names are escaped, and their files stay apart and inside the folder", () =>
  inFolder(async (folder) => {
    await runInput(
      folder,
      TEFF,
      star("../up") + star("a &amp; &lt;b") + star("twin") + star("Twin"),
    );
    deepEqual(namesIn(folder), ["input.xml", "out"]);
    equal(namesIn(`${folder}/out`).filter((name) => name.endsWith(".json")).length, 4);
    equal((await readXml(`${folder}/out/results.xml`)).children[1].attributes.starid, "a & <b");
  }));

Deno.test("what is not run, or not in the grid, is refused by name with its line", () =>
  inFolder(async (folder) => {
    const light = "<distanceInput><filters><Mk_2MASS/></filters></distanceInput>";
    const faults: [string, RegExp][] = [
      [`${TEFF}<interpolation/>`, /line 2: method needs a case/],
      [`${TEFF}<glitchparams><method value="x"/></glitchparams>`, /line 2: method cannot be "x"/],
      [`<fitparams><parallax/></fitparams>${light}`, /line 2: .*no dust map.*EBV.*dustmap=/],
      [`${TEFF}<centriod value="mean"/>`, /line 2: centriod.*Did you mean centroid/],
      [`${TEFF}<priors><salpeter/></priors>`, /line 2: .*salpeter1955/],
      ["<fitparams><LPhot/></fitparams>", /line 2: the grid .*simulated_tracks.hdf5 has no LPhot/],
      [`${TEFF}<outputfile value="../input.ascii"/>`, /would replace .*input.xml/],
      ["<fitparams>", /input.xml, line 3.*malformed/],
    ];
    for (const [settings, message] of faults) {
      await assertRefused(() => runInput(folder, settings), message);
    }
    deepEqual(namesIn(folder), ["input.xml"]);
  }));

Deno.test("a generated input names its stars and leaves out what is missing", async () => {
  const table = new Table({
    phase: ["rgb", "rgb"],
    KIC_ID: [7, 8],
    TEFF: [5800.5, NaN],
    ERROR_TEFF: [50, 60],
  });
  const text = await generateStellarXml(table, {
    gridfile: "g.hdf5",
    fitparams: "Teff",
    outparams: "age",
  });
  match(
    text,
    /<star starid="7">\s*<Teff value="5800.5" error="50"\/>\s*<\/star>\s*<star starid="8"\/>/,
  );
});

Deno.test("a damaged grid is read or refused, and never breaks the reader", () =>
  inFolder(async (folder) => {
    const whole = Deno.readFileSync(TRACKS), grid = `${folder}/grid.hdf5`;
    const settings =
      `<fitparams><freqs/></fitparams><freqparams><freqpath value="${ROOT}examples"/></freqparams>` +
      '<priors><massini min="1.049" max="1.051"/></priors>';
    const fit = () => runInput(folder, settings, undefined, grid);
    const changes = fc.array(fc.tuple(fc.nat(30_000), fc.nat(255)), { minLength: 1, maxLength: 8 });
    const property = fc.asyncProperty(changes, async (edits) => {
      const bytes = whole.slice();
      for (const [at, value] of edits) bytes[at] = value;
      Deno.writeFileSync(grid, bytes);
      await fit().catch((error) => ok(error instanceof AstroError, String(error)));
    });
    await fc.assert(property, { seed: 7, numRuns: 40 });
    Deno.writeFileSync(grid, whole.subarray(0, 100_000));
    await assertRefused(fit, /grid.hdf5.*truncated/);
    Deno.writeFileSync(grid, whole);
    ok((await fit()).numbers("age")[0] > 0);
  }));

Deno.test("plain datasets read as the library reads them, and others are left to it", async () => {
  using file = await GridFile.open(TRACKS);
  using plain = new PlainDatasets(TRACKS);
  const { paths, quantities } = file.index({} as Settings);
  for (const path of [paths[0], paths[13], paths.at(-1)]) {
    for (const name of quantities.map((quantity) => `${path}/${quantity}`)) {
      deepEqual(plain.numbers(name), /osc/.test(name) ? undefined : file.numbers(name).slice());
    }
  }
  for (const name of ["header/library_type", "header", "grid/none/age"]) {
    equal(plain.numbers(name), undefined);
  }
  equal(plain.numbers(`${paths[0]}/age`, 3), undefined);
});
