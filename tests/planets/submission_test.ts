import { deepStrictEqual, equal, match } from "node:assert/strict";
import { tableClock } from "../../lib/table/clock.ts";
import { aavsoReport, type Fit, readTable, run, starTable, visibility } from "../../mod.ts";
import { assertClose, assertRefused, inFolder, ROOT } from "../support.ts";

const MODEL = "model transit pal p=0.1 a=8 per=3.2 T0=2460310.62";
const OBSERVER = { obscode: "ABC", planet: "SIM-1 b", filter: "V", exposure: 60 / 86400 };

Deno.test("one script goes from a night in JD_UTC to an AAVSO report with its O−C", () =>
  inFolder(async (folder) => {
    const fit = await run(`
      let night = read ${ROOT}examples/night_utc.txt
        | bjd ra=10:00:00 dec=+50:00:00 site=Warsaw stamp=start exposure=60s
      ${MODEL} | fit $night
        | save ${folder}/aavso.txt format=aavso obscode=abc planet="SIM-1 b" filter=r
        | save ${folder}/exoclock.txt format=exoclock
    `) as Fit;
    const text = Deno.readTextFileSync(`${folder}/aavso.txt`);
    const stated = Object.fromEntries(
      Array.from(text.matchAll(/^#(\w+)=(.*)/gm), (m) => [m[1], m[2]]),
    );
    const { SOFTWARE, PRIORS: _, RESULTS, NOTES, ...required } = stated;
    deepStrictEqual(required, {
      TYPE: "EXOPLANET",
      OBSCODE: "ABC",
      DELIM: ",",
      DATE_TYPE: "BJD_TDB",
      OBSTYPE: "CCD",
      STAR_NAME: "SIM-1",
      EXOPLANET_NAME: "SIM-1 b",
      BINNING: "1x1",
      EXPOSURE_TIME: "60",
      FILTER: "SR",
      DETREND_PARAMETERS: "AIRMASS",
      MEASUREMENT_TYPE: "Rnflux",
    });
    match(SOFTWARE, /^astropipe /);
    // The transit was simulated two minutes late, at cycle 9.
    const [late, error] = /^O-C=(\S+) \+\/- (\S+) min at cycle 9$/.exec(NOTES)!.slice(1).map(
      Number,
    );
    assertClose(late, 2, Math.min(0.7, 2 * error));
    assertClose(Number(/^Tc=(\S+)/.exec(RESULTS)![1]), 2460339.42 + late / 1440, 2e-5);

    const back = await readTable(`${folder}/aavso.txt`),
      { x, y } = fit.model.definition.sets![0].data;
    equal(tableClock(back).system, "BJD_TDB");
    assertClose(back.numbers("time"), x, 1e-8);
    assertClose(back.numbers("flux"), y.map((flux) => flux / 0.21), 3e-4);
    assertClose(back.numbers("error")[0], 0.0002 / 0.21, 1e-6);
    const sky = await visibility(starTable([{ ra: 150, dec: 50 }]), {
      site: "Warsaw",
      at: 2460339.305 + 30 / 86400,
    });
    assertClose(back.numbers("AIRMASS")[0], sky.field("airmass") as number, 1e-4);
    const columns = await readTable(`${folder}/exoclock.txt`);
    deepStrictEqual(
      columns.entries().map(([, cells]) => cells),
      ["time", "flux", "error"].map((name) => back.numbers(name)),
    );

    await assertRefused(
      () => aavsoReport(fit, { ...OBSERVER, obscode: undefined }),
      /needs obscode=/,
    );
    await assertRefused(() => aavsoReport(fit, { ...OBSERVER, notes: "a\n#FILTER=B" }), /one line/);
    await assertRefused(() => aavsoReport(fit, { ...OBSERVER, filter: "Rc" }), /no AAVSO filter/);
    await assertRefused(() => aavsoReport(fit, { ...OBSERVER, exposure: 60 }), /exposure=60s/);
  }));

Deno.test("a report keeps the data's own air mass and system, and refuses times that state none", async () => {
  const fitOf = async (data: string, more = "") =>
    await run(`let n = read ${ROOT}examples/${data}; ${MODEL} | free p T0 | fit $n ${more}`) as Fit;
  const { text } = await aavsoReport(await fitOf("night.csv", "detrend=[airmass,time]"), OBSERVER);
  match(text, /#DETREND_PARAMETERS=AIRMASS\n[^]*\n2460310.50500000,1\.00\d+,0\.0009\d+,1\.1209\n/);
  const local = await aavsoReport(await fitOf("night_utc.txt"), OBSERVER);
  match(local.text, /#DATE_TYPE=JD_UTC/);
  match(local.warnings[0], /no air mass/);
  // Against an ephemeris in BJD_TDB, these times would be 8 minutes early.
  match(local.text, /O-C=.* from times in JD_UTC/);
  const unstated = await fitOf("night.csv | derive t = time + 0 | select t flux error");
  await assertRefused(() => aavsoReport(unstated, OBSERVER), /must state its time system/);
});
