import { deepStrictEqual, ok, strictEqual } from "node:assert/strict";
import { type Fit, type Model, type Posterior, run, type Table } from "../../mod.ts";
import { Density } from "../../lib/fit/sample/density.ts";
import { ANOMALY, solveAnomaly } from "../../lib/models/orbit/anomaly.ts";
import { cholesky, gramMatrix } from "../../lib/numeric/matrix.ts";
import { assertClose, assertRefused, inFolder, ROOT, shared, sharedTest } from "../support.ts";

const fitOf = (source: string) => run(source) as Promise<Fit>;
const verdicts = ({ planets }: Fit) => planets!.map(({ name, verdict }) => `${name} ${verdict}`);

function assertCovers({ params, derived }: Fit, truth: Record<string, number>) {
  for (const [name, value] of Object.entries(truth)) {
    const found = params[name] ?? derived[name];
    ok(
      Math.abs(found.value - value) < 3.5 * found.error!,
      `${name}: ${found.value} ± ${found.error}`,
    );
  }
}

Deno.test("solveAnomaly recovers the anomaly that a mean anomaly was made from", () => {
  for (const e of [0, 0.1, 0.5, 0.8, 0.95]) {
    for (let anomaly = -3.14; anomaly < 3.15; anomaly += 0.0157) {
      solveAnomaly(anomaly - e * Math.sin(anomaly), e);
      assertClose(ANOMALY, [Math.sin(anomaly), Math.cos(anomaly)], 1e-13);
    }
  }
});

Deno.test("a Jupiter about a Sun has the textbook mass, orbit and temperature", async () => {
  const star = "model planets mass=1 radius=1 teff=5772";
  const model = await run(`${star} | planet b per=365.25 p=0.10276 K=28.4329`) as Model;
  const { mass_b, radius_b, axis_b, teq_b, insolation_b } = model.derived();
  assertClose([mass_b.value / 317.83, radius_b.value / 11.209, axis_b.value], [1, 1, 1], 1e-3);
  assertClose([teq_b.value / 278.3, insolation_b.value], [1, 1], 1e-3);
});

Deno.test("a system's transit is that of transit pal, with or without exposures", async () => {
  const system = (more: string) =>
    `model planets density=1.4 ${more} | planet b per=3 T0=1 p=0.1 impact=0.4`;
  const { a_b, i_b } = (await run(system("")) as Model).derived();
  const single =
    `model transit pal p=0.1 per=3 T0=1 a=${a_b.value} i=${i_b.value} linLimb=0.4 quadLimb=0.25`;
  for (
    const [exposure, tolerance] of [["", 1e-12], ["exposure=2min", 1e-5], [
      "exposure=30min",
      1e-5,
    ]] as const
  ) {
    const [ours, theirs] = await Promise.all(
      [system(exposure), `${single} ${exposure}`].map((model) =>
        run(`${model} | eval t=0.9..1.1:0.001`) as Promise<Table>
      ),
    );
    assertClose(ours.numbers("flux"), theirs.numbers("flux"), tolerance);
  }
});

Deno.test("the simulated system is found whole, restores, and is sampled with the right volume", async () => {
  const files = `["${ROOT}examples/system/tess/*.fits", "${ROOT}examples/system/harps.rdb"]`;
  await inFolder(async (folder) => {
    const star = "model planets radius=0.93+-0.03 mass=0.95+-0.05 teff=5500+-80";
    const fit = await fitOf(
      `${star} | fit ${files} | save "${folder}/fit.json" | plot "${folder}/fit.svg"`,
    );
    deepStrictEqual(verdicts(fit), ["b detected", "c detected", "d detected"]);
    assertCovers(fit, {
      per_b: 3.7124,
      p_b: 0.032,
      K_b: 5.5,
      p_c: 0.058,
      K_c: 9,
      per_d: 47.3,
      e_d: 0.3,
      omega_d: 60,
    });
    ok(
      fit.derived.radius_c.error! / fit.derived.radius_c.value > 0.025,
      "the star's error is carried",
    );
    const posterior = await run(`restore "${folder}/fit.json" | mcmc seed=1 steps=10`) as Posterior;
    const density = new Density(posterior.model), center = density.encode(fit.model.values);
    const at = (x: Float64Array) => {
      const values = { ...fit.model.values }, stretch = density.decode(x, values);
      return { stretch, x: Float64Array.from(posterior.free, (name) => values[name]) };
    };
    // The Jacobian that decode states may differ from the true one by a constant alone.
    const offsets = [1, 1.002].map((factor) => {
      const place = center.map((x, k) =>
          /^(impact|radius|e)/.test(posterior.free[k]) ? factor * x : x
        ),
        here = at(place);
      const columns = [...place].map((x, k) =>
        at(place.with(k, x + 1e-7)).x.map((moved, j) => (moved - here.x[j]) / 1e-7)
      );
      const factors = cholesky(gramMatrix(columns), place.length)!;
      return here.stretch -
        place.reduce((total, _, k) => total + Math.log(factors[k * (place.length + 1)]), 0);
    });
    assertClose(offsets[0], offsets[1], 3e-4);
  });
});

Deno.test("velocities of noise alone give no planet", async () => {
  const fit = await fitOf(
    "let v = model planets observable=rv | simulate t=0..90:1.7 noise=2 seed=1; model planets | fit $v",
  );
  deepStrictEqual([fit.verdict, fit.planets], ["none", []]);
});

Deno.test("ttv gives back the delays that were put in", async () => {
  const planet = "model planets density=1.4 | planet b per=3 T0=1 p=0.1 impact=0.3";
  const fit = await fitOf(`let l = ${planet} | simulate t=0..14.5:0.005 noise=500ppm seed=1
    | derive time = time + 0.01 * (time > 5.5) * (time < 8.5)
    model planets | planet b per=3 ttv=true | fit $l`);
  assertCovers(fit, { transit0_b: 1, transit2_b: 7.01, transit4_b: 13, p_b: 0.1 });
});

Deno.test("velocities in transit give the spin's angle", async () => {
  const planet = "planet b per=3 T0=1 p=0.1 impact=0.5 K=60 lambda=50";
  const fit = await fitOf(
    `let l = model planets density=1.4 | ${planet} | simulate t=0..8:0.005 noise=500ppm seed=1
    let star = model planets density=1.4 vsini=5km/s observable=rv | ${planet}
    let night = $star | simulate t=0.9..1.1:0.007 noise=2 seed=2
    let season = $star | simulate t=2.2..40:1.3 noise=2 seed=3
    model planets | fit [$l, $night, $season]`,
  );
  deepStrictEqual(verdicts(fit), ["b detected"]);
  assertCovers(fit, { lambda_b: 50, vsini: 5000, K_b: 60 });
});

Deno.test("a system's faults are named", async () => {
  await assertRefused(() => run("model planets | planet b | planet b"), /named b already/);
  const crossed = await run("model planets | planet b per=10 e=0.5 | planet c per=12") as Model;
  ok(/orbits of b .* and c .* cross/.test(crossed.warnings[0]));
  const curve =
    "let l = model planets density=1.4 | planet b per=3 T0=1 p=0.1 | simulate t=0..8:0.005 noise=500ppm seed=1";
  const dense = await fitOf(`${curve}; model planets density=5+-0.2 | fit $l`);
  strictEqual(dense.tests!.find(({ code }) => code === "density")!.allows, "doubtful");
  const late = "let v = model rv per=3 K=9 | simulate t=2460000..2460020:1 noise=1 seed=1";
  await assertRefused(
    () => run(`${curve}; ${late}; model planets | fit [$l, $v]`),
    /offset between them is not stated/,
  );
});

Deno.test("joint shares each planet of combined models, in whatever order", async () => {
  const fit = await fitOf(`let b = model transit pal-kep p=0.1 a=8 i=88 per=3 tau=1 e=0.3 w=-90
    let c = model transit pal-kep p=0.06 a=15 i=89 per=7.7 tau=2.3 e=0.2 w=-90
    let rb = model rv K=50 per=3 T0=1 e=0.3 w=90
    let rc = model rv K=20 per=7.7 T0=2.3 e=0.2 w=90
    let l = $b | times $c | simulate t=0..11:0.01 noise=300ppm seed=1
    let r = $rc | plus $rb | simulate t=0..40:0.7 noise=2 seed=2
    let L = $b | times $c | against $l
    let R = $rc | plus $rb | against $r
    joint $L $R | free K_1 K_2 w_1 | fit`);
  assertCovers(fit, { K_1: 50, K_2: 20, w_1: 90 });
});

sharedTest("model rv gives each spectrograph its own zero", async () => {
  const fit = await fitOf(`model rv | fit "${shared("data/field/inputs/two-spectrographs.txt")}"`);
  strictEqual(fit.verdict, "detected");
  assertCovers(fit, { per: 17.3 });
});

sharedTest(
  "the three planets of HD 69830 and the orbit of HD 80606 b are found blindly",
  async () => {
    const three = await fitOf(
      `model planets | fit "${shared("data/field/ground/hd-69830/HD69830_2006.dat")}"`,
    );
    deepStrictEqual(verdicts(three), ["b detected", "c detected", "d detected"]);
    assertCovers(three, { per_b: 8.6682, per_c: 31.601, per_d: 200.57 });
    const sharp = await fitOf(
      `model rv | fit "${shared("data/field/ground/hd-80606-keck/HD80606_4_KECK.vels")}"`,
    );
    assertCovers(sharp, { per: 111.436765, e: 0.93183 });
  },
);
