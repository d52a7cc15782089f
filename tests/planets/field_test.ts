// Observers' files, and the inputs that once gave a wrong answer without a word.
import { deepStrictEqual, equal, notEqual, ok } from "node:assert/strict";
import { type Fit, fitData, readTable, run, type Table } from "../../mod.ts";
import { assertClose, shared, sharedJson, sharedTest } from "../support.ts";
import { BARE, near, says } from "./samples.ts";

const input = (name: string) => `"${shared(`data/field/inputs/${name}.csv`)}"`;
const PLANET = "model transit pal p=0.1 a=9 i=87 per=3.2 T0=0 linLimb=0.4 quadLimb=0.25";

sharedTest("the errors cover the truth in red noise, and a stated fit warns of it", async () => {
  const fit = await run(`${PLANET} | fit ${input("transit-red-noise")}`) as Fit;
  near(fit, "p", 0.1);
  near(fit, "T0", 0);
  says(
    await run(`${PLANET} | fit ${input("transit-red-noise")} auto=false`) as Fit,
    /errors are too small/,
  );
  deepStrictEqual((await run(`${PLANET} | fit ${input("night-a")}`) as Fit).warnings, []);
});

sharedTest("red noise, a sinusoid, a binary and half a transit are not detections", async () => {
  says(await run(`read ${input("red-noise-only")} | search`) as Table, /No transit is significant/);
  says(await run(`read ${input("sinusoid")} | search`) as Table, /not shaped like a transit/);
  says(
    await run(`model transit pal p=0.1 a=8 | fit ${input("unequal-eclipses")}`) as Fit,
    /differ in depth.*binary of period (2|1\.999)/,
  );
  says(
    await run(`${PLANET} | set a=6 i=88 per=2 | fit ${input("ingress-only")}`) as Fit,
    /egress is not covered/,
  );
});

sharedTest("joined sets all get the usual limb darkening", async () => {
  const sets = [["x", "night-a"], ["y", "night-b"]].map(([name, file]) =>
    `let ${name} = model transit pal p=0.1 a=8 per=3.2 | against ${input(file)} name=${name}`
  );
  const { params } = await run(`${sets.join(";")}; joint $x $y | fit`) as Fit;
  deepStrictEqual([params.quadLimb_x.value, params.quadLimb_y.value], [0.25, 0.25]);
  assertClose(params.p.value, 0.101, 0.0015);
});

sharedTest("a constraint that holds the fit, and repeated rows, are named", async () => {
  says(
    await run(`${PLANET} | constrain density < 0.95 | fit ${input("night-a")}`) as Fit,
    /against the constraint/,
  );
  const fit = await run(`${PLANET} | fit ${input("night-a-twice")}`) as Fit;
  says(fit, /repeated rows/);
  assertClose([fit.params.p.value, fit.params.p.error!], [0.10104, 0.00083], 5e-5);
});

sharedTest("a mission's usual mask keeps more rows than the hardest", async () => {
  const path = shared("data/field/space/kic-10002792/kplr010002792-2009259160929_llc.fits");
  const counts = [];
  for (const quality of ["none", "default", "hardest"] as const) {
    counts.push((await readTable(path, { quality })).length);
  }
  ok(counts[0] >= counts[1] && counts[1] > 1.05 * counts[2], `${counts}`);
});

const QUICK = {
  space: ["kelt-1", "k2-3", "kelt-20", "toi-450", "tic-358108509"],
  ground: ["tres-3b-aavso", "hatnet-injected", "wasp-127b-euler-2018"],
};

for (const [folder, names] of Object.entries(QUICK)) {
  for (const name of names) {
    sharedTest(`${name} is right from the bare line`, async () => {
      const { files, given, planets: [planet], p_tolerance, tolerance } = sharedJson(
        `data/field/${folder}/cases.json`,
      )
        .cases.find((each: { name: string }) => each.name === name);
      const fit = await fitData(
        BARE.with({ per: given?.per }),
        files.map((file: string) => shared(`data/field/${folder}/${file}`)),
      );
      if (!planet) return notEqual(fit.verdict, "detected");
      equal(fit.verdict, name === "tres-3b-aavso" ? "doubtful" : "detected");
      assertClose(fit.params.p.value, planet.p, p_tolerance ?? tolerance.p);
    });
  }
}
