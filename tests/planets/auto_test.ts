// The choices of the automatic fit, on simulated data.
import { deepStrictEqual, equal, match, ok, rejects } from "node:assert/strict";
import { linspace } from "../../lib/numeric/arrays.ts";
import {
  addNoise,
  dataFigure,
  type Fit,
  fitData,
  fitModel,
  restore,
  run,
  samplePosterior,
  saveResult,
  Table,
  transitModel,
} from "../../mod.ts";
import { assertClose, assertRefused, astropipe, inFolder } from "../support.ts";
import { BARE, curve, near, says, times, TRUTH } from "./samples.ts";

const NIGHT = linspace(0.86, 1.14, 300), DAYS = linspace(0, 14, 5000);
const KNOWN = BARE.with({ per: 3.2 });
const nuisances = (fit: Fit) =>
  Object.keys(fit.params).filter((name) => fit.model.parameter(name).isNuisance);
const asText = (table: Table) =>
  [
    table.names.join(),
    ...Array.from({ length: table.length }, (_, k) =>
      table.names.map((name) => table.column(name)[k]).join()),
  ].join("\n");

Deno.test("clean data get the plain fit, with or without the period", async () => {
  for (const table of [curve(NIGHT), curve(DAYS)]) {
    for (const model of [BARE, KNOWN]) {
      const fit = await fitData(model, table), plain = fitModel(model, table);
      deepStrictEqual([fit.verdict, nuisances(fit), fit.points], [
        "detected",
        ["scale"],
        table.length,
      ]);
      assertClose(fit.params.p.value, plain.params.p.value, 0.1 * plain.params.p.error!);
    }
  }
});

Deno.test("a baseline follows the file's airmass, and not a column that is idle", async () => {
  const airmass = NIGHT.map((t) => 1.1 + 14 * (t - 0.93) ** 2),
    fwhm = NIGHT.map((_, k) => 3 + Math.sin(k * k));
  const fit = await fitData(
    KNOWN,
    times(curve(NIGHT), (_, k) => 1 - 0.03 * airmass[k]).with({ airmass, fwhm }),
  );
  deepStrictEqual([...fit.model.definition.sets![0].data.regressors.keys()], ["airmass"]);
  near(fit, "p", 0.1);
  near(fit, "slope_airmass", -0.03);
});

Deno.test("a meridian flip gets a step", async () => {
  const time = NIGHT.filter((t) => t < 1.02 || t > 1.03);
  const fit = await fitData(KNOWN, times(curve(time), (t) => t > 1.025 ? 1.004 : 1));
  match(nuisances(fit).join(), /^scale,slope_step_1_02/);
  near(fit, "p", 0.1);
});

Deno.test("spots, a flare and a second planet do not bias the first, and the second is named", async () => {
  const other = transitModel({ ...TRUTH, p: 0.06, per: 4.45, T0: 0.9, a: 11 }).evaluate(DAYS);
  const flare = (t: number) => t > 7.55 ? 0.03 * Math.exp((7.55 - t) / 0.01) : 0;
  const fit = await fitData(
    BARE,
    times(curve(DAYS), (t, k) => other[k] * (1 + 0.02 * Math.sin(2.1 * t) + flare(t))),
  );
  equal(fit.verdict, "detected");
  near(fit, "p", 0.1);
  near(fit, "per", 3.2);
  says(fit, /another planet, with per=4\.4[45]/);
  const { x } = fit.model.definition.sets![0].data.aside!;
  ok(x.some((t) => Math.abs(t - 7.555) < 0.005));
  ok(
    dataFigure(fit.model, { fold: false }).panels[0].layers.some(({ label }) =>
      label === "Set aside"
    ),
  );

  const told = await fitData(BARE.with({ per: 4.45 }), times(curve(DAYS), (_, k) => other[k]));
  near(told, "p", 0.06);
  says(told, /another planet, with per=3\.(2|19)/);
});

Deno.test("whatever is stated is the fit, and auto overrules that either way", async () => {
  const table = times(curve(NIGHT), (t) => 1 + 0.05 * (t - 1));
  const numbers = ({ params, chi2 }: Fit) => [params.p, chi2];
  deepStrictEqual(
    numbers(await fitData(KNOWN, table, { jitter: true })),
    numbers(fitModel(KNOWN, table, { jitter: true })),
  );
  const plain = await fitData(KNOWN, table, { auto: false });
  deepStrictEqual(numbers(plain), numbers(fitModel(KNOWN, table)));
  says(plain, /correlated/);
  const chosen = await fitData(transitModel(TRUTH).free("p", "T0"), table, {
    auto: true,
    jitter: true,
  });
  deepStrictEqual(chosen.free, ["p", "T0", "scale", "slope_time", "jitter"]);
});

Deno.test("several files are one fit in any order, which its printed pipeline repeats", () =>
  inFolder(async (folder) => {
    const long = linspace(20, 40, 961),
      smeared = transitModel(TRUTH, { exposure: 30 / 1440 }).tabulate(long);
    const files = {
      "night g.csv": times(
        curve(NIGHT, { linLimb: 0.7, quadLimb: 0.1 }, 4e-4),
        (t) => 900 + 20 * t,
      ),
      "night z.csv": curve(NIGHT.map((t) => t + 6.4), { linLimb: 0.1 }, 4e-4, 2),
      "k2.csv": times(addNoise(smeared, 2e-4, 3), (t) => 1 + 0.01 * Math.sin(t)),
    };
    for (const [name, table] of Object.entries(files)) {
      Deno.writeTextFileSync(`${folder}/${name}`, asText(table));
    }
    const paths = Object.keys(files).map((name) => `${folder}/${name}`);
    const fit = await run(
      `model transit pal p=0.1 a=8 | bound a=2..30 | fit "${folder}/*.csv"`,
    ) as Fit;
    for (
      const [name, value] of Object.entries({
        p: 0.1,
        a: 9,
        per: 3.2,
        linLimb_g: 0.6,
        linLimb_z: 0.1,
      })
    ) near(fit, name, value);
    deepStrictEqual(fit.model.definition.sets!.map(({ exposure }) => exposure), [
      undefined,
      undefined,
      1800 / 86400,
    ]);
    deepStrictEqual(
      (await fitData(BARE.bound({ a: [2, 30] }), paths.toReversed())).params,
      fit.params,
    );
    const again = await run(fit.pipeline!) as Fit;
    deepStrictEqual([again.params, again.lnL], [fit.params, fit.lnL]);

    await run(`${fit.pipeline} | save "${folder}/fit.json"`);
    const back = await restore(`${folder}/fit.json`) as Fit;
    deepStrictEqual([back.verdict, back.params.p.value], ["detected", fit.params.p.value]);
    assertClose(
      fitModel(back.model, undefined, { errors: "marginal" }).params.p.value,
      fit.params.p.value,
      1e-4,
    );

    const stated = await fitData(BARE, paths.slice(0, 2), { detrend: ["time"] });
    near(stated, "p", 0.1);
    await assertRefused(
      () => fitData(BARE, [files["k2.csv"], files["k2.csv"].with({})]),
      /same rows/,
    );
  }));

Deno.test("a column of instruments gives each its own level", async () => {
  const both = times(curve(NIGHT), (_, k) => k % 2 ? 5 : 1);
  const error = both.numbers("error").map((sigma, k) => k % 2 ? 5 * sigma : sigma);
  const fit = await fitData(
    KNOWN,
    both.with({ error, instrument: Array.from(NIGHT, (_, k) => k % 2 ? "B" : "A") }),
  );
  near(fit, "scale", 1);
  near(fit, "scale_B", 5);
  near(fit, "p", 0.1);
});

Deno.test("other models take several sets too", async () => {
  const sine = await run("model sine") as typeof BARE,
    [size, other] = sine.definition.parameters.map(({ name }) => name);
  const truth = sine.with({ [size]: 2, [other]: 0.7 });
  const sets = [0, 1].map((k) =>
    addNoise(truth.tabulate(linspace(5 * k, 5 * k + 5, 80)), 0.1, k + 1)
  );
  const fit = await fitData(truth.with({ [size]: 1.5 }), sets);
  equal(fit.points, 160);
  near(fit, size, 2);
});

Deno.test("with no transit, nothing is measured, and the result can still be drawn, saved and sampled", async () => {
  for (const time of [NIGHT, DAYS]) {
    const fit = await fitData(BARE, curve(time, { p: 0 }, 1e-3, 2));
    equal(fit.verdict, "none");
    ok([fit.params.p, fit.params.T0, fit.derived.depth].every(({ value }) => Number.isNaN(value)));
    match(String(fit), /^Verdict: none\. No transit is significant/);
    match(dataFigure(fit.model).panels[0].x.label!, /^Time \(/);
    await inFolder(async (folder) => {
      await saveResult(fit, `${folder}/fit.json`);
      equal(String(await restore(`${folder}/fit.json`)), String(fit));
    });
    deepStrictEqual(
      Object.keys((await samplePosterior(fit, { seed: 1, steps: 50, cores: 1 })).params),
      ["scale"],
    );
  }
});

Deno.test("a central transit gets intervals, and no error that means nothing", async () => {
  const { params: { a, i } } = await fitData(KNOWN, curve(NIGHT, { i: 90 }, 1e-3, 4));
  ok(
    i.upper === 90 && i.lower! > 86 && a.lower! < 9.1 && a.upper! > 8.9 && a.error! < 1,
    JSON.stringify([a, i]),
  );
});

Deno.test("a transit that lasts for days is not taken for the star", async () => {
  const fit = await fitData(BARE, curve(linspace(0, 6, 300), { T0: 3, per: 77 }));
  near(fit, "p", 0.1);
});

Deno.test("columns without names that hold magnitudes are found out, and none is fitted for being first", () =>
  inFolder(async (folder) => {
    const table = curve(NIGHT), flux = table.numbers("flux");
    const rows = Array.from(
      NIGHT,
      (t, k) => `${t + 5000} ${12 - 2.5 * Math.log10(flux[k])} 0.0011`,
    );
    Deno.writeTextFileSync(`${folder}/star.dat`, rows.join("\n"));
    const fit = await fitData(KNOWN, `${folder}/star.dat`);
    near(fit, "p", 0.1);
    says(fit, /taken for them/);
    deepStrictEqual((await run(fit.pipeline!) as Fit).params, fit.params);
    await assertRefused(
      () => fitData(KNOWN, new Table({ time: NIGHT, u: flux, v: flux, w: flux })),
      /No column .* is named as a flux/,
    );
  }));

Deno.test("repeated rows, placeholders and placeholder errors are named and mended", async () => {
  const table = curve(NIGHT), plain = await fitData(KNOWN, table);
  const twice = await fitData(KNOWN, table.take([...NIGHT.keys(), ...NIGHT.keys()]));
  says(twice, /300 repeated rows/);
  deepStrictEqual(twice.params.p, plain.params.p);
  const holed = table.with({
    flux: table.numbers("flux").with(7, -999),
    error: NIGHT.map(() => 1),
  });
  const mended = await fitData(KNOWN, holed);
  says(mended, /1 placeholder, such as -999/);
  says(mended, /placeholder errors/);
  assertClose(mended.params.p.error!, plain.params.p.error!, 0.2 * plain.params.p.error!);
  ok("noise" in (await fitData(KNOWN, table, { error: "none" })).params);
});

Deno.test("a search reports its progress, and stops when asked", async () => {
  const stop = new AbortController();
  await rejects(
    fitData(BARE, curve(DAYS), { signal: stop.signal, onProgress: () => stop.abort() }),
    { name: "AbortError" },
  );
});

Deno.test("each fit repeats the warnings that it earns", async () => {
  const line =
    "model transit pal p=0.1 a=8 | fit examples/transits.txt auto=false | fix linLimb | fit examples/night.csv";
  const { stderr } = await astropipe(["-e", `${line}; ${line}`]);
  equal(stderr.match(/warning: Neighbouring residuals/g)?.length, 2);
});
