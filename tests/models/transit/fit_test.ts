import { deepStrictEqual, ok } from "node:assert/strict";
import { linspace } from "../../../lib/numeric/arrays.ts";
import { Random } from "../../../lib/numeric/random.ts";
import {
  addNoise,
  against,
  dataFigure,
  type Fit,
  fitModel,
  jointModel,
  keplerianTransitModel,
  readTable,
  run,
  saveTable,
  searchTransits,
  Table,
  transitModel,
} from "../../../mod.ts";
import {
  assertClose,
  assertRefused,
  inFolder,
  shared,
  sharedJson,
  sharedTest,
} from "../../support.ts";

const TRUTH = { p: 0.12, a: 10, i: 87, per: 3.3, T0: 1.7, linLimb: 0.4, quadLimb: 0.25 };
const BARE = transitModel({ p: 0.1, a: 8 });
const simulate = (t: Float64Array, values = {}, noise = 5e-4) =>
  addNoise(transitModel({ ...TRUTH, ...values }).tabulate(t), noise, 1);
const SECTOR = simulate(linspace(0, 12, 3000)), NIGHT = simulate(linspace(1.58, 1.83, 300));
const says = (fit: Fit | Table, pattern: RegExp) =>
  ok(fit.warnings.some((text) => pattern.test(text)), `${fit.warnings}`);
const near = ({ params }: Fit, name: string, value: number) =>
  assertClose(params[name].value, value, 4 * params[name].error!, name);

const REAL = [
  ["hat-p-7b-kepler", "quality=hardest", 0],
  ["wasp-80b-ground", "detrend=[time,airmass]", 0],
  ["wasp-135b-astroimagej", "detrend=[AIRMASS]", 2458962],
] as const;

for (const [folder, detrend, offset] of REAL) {
  sharedTest(`${folder} gives the reference fit, and its p from the bare line`, async () => {
    const expected = sharedJson(`data/transit/${folder}/expected.json`);
    const fitting = `fit "${shared(`data/transit/${folder}/${expected.file}`)}" ${detrend}`;
    for (const reference of [expected.fit, expected.fit_with_free_inclination].filter(Boolean)) {
      const free = reference.free.filter((name: string) => !/^c\d/.test(name));
      const start = Object.entries<number>({
        ...reference.start,
        ...reference.fixed,
        T0: reference.start.T0 + offset,
      })
        .filter(([name]) => !/^c\d/.test(name)).map((pair) => pair.join("="));
      const fit = await run(
        `model transit pal ${start.join(" ")} | free ${free.join(" ")} | ${fitting}`,
      ) as Fit;
      assertClose([fit.chi2, fit.dof], [reference.chi2, reference.dof], 0.01);
      for (const name of free) {
        const { value, error } = fit.params[name], sigma = reference.errors[name];
        if (sigma === null) deepStrictEqual([value, error], [90, undefined]);
        else {assertClose(
            [value - (name === "T0" ? offset : 0), error!],
            [reference.best[name], sigma],
            0.1 * sigma,
            name,
          );}
      }
    }
    const { best, errors } = expected.fit,
      bare = await run(`model transit pal p=0.1 a=8 | ${fitting} auto=false`) as Fit;
    assertClose(bare.params.p.value, best.p, Math.min(3 * errors.p, 0.02 * best.p));
  });
}

Deno.test("a fit reaches the truth's χ² from no ephemeris or a poor one, on varied simulated data", () => {
  for (let seed = 0; seed < 16; seed++) {
    const random = new Random(seed),
      between = (low: number, high: number) => low + (high - low) * random.uniform();
    const per = between(0.8, 5), a = 4.2 * per ** (2 / 3) * between(0.7, 1.5), T0 = between(0, per);
    const truth = transitModel({
      ...TRUTH,
      per,
      a,
      T0,
      p: between(0.05, 0.2),
      i: 90 - between(0, 45) / a,
    });
    const length = truth.derived().duration.value, isNight = seed % 2 === 0;
    const t = isNight ? linspace(T0 - length, T0 + 1.3 * length, 200) : linspace(0, 14, 2500);
    const data = addNoise(truth.tabulate(t), 4e-4, seed), flux = data.numbers("flux");
    const given = [{}, { per }, { per, T0: T0 + length }, { T0 }][(seed >> 1) % 4],
      fit = fitModel(BARE.with(given), data);
    ok(
      fit.chi2 < truth.evaluate(t).reduce((total, f, k) => total + ((f - flux[k]) / 4e-4) ** 2, 1),
      `seed ${seed}`,
    );
    if (!isNight) near(fit, "per", per);
  }
});

Deno.test("row order and an offset of the times change no fit", () => {
  const plain = fitModel(BARE, SECTOR), time = SECTOR.numbers("time").map((t) => t + 2457000);
  const shifted = fitModel(
    BARE,
    SECTOR.with({ time }).take(Array.from(time, (_, k) => k * 7 % 3000)),
  );
  for (const name of plain.free) {
    const { value, error } = plain.params[name];
    assertClose(
      shifted.params[name].value - (name === "T0" ? 2457000 : 0),
      value,
      0.02 * error!,
      name,
    );
  }
  ok(/T0 +245700\d\.\d{5} /.test(String(shifted)));
});

Deno.test("one transit and no period gives what can be measured, and says what cannot", () => {
  const fit = fitModel(BARE, NIGHT), { duration } = fit.derived;
  near(fit, "p", 0.12);
  near(fit, "T0", 1.7);
  assertClose(duration.value, transitModel(TRUTH).derived().duration.value, 4 * duration.error!);
  says(fit, /period cannot be measured/);
  ok(!fit.params.per.free && !fit.derived.density);
});

Deno.test("an old ephemeris is brought to the data, with its cycle", () => {
  const fit = fitModel(BARE.with({ per: 3.3, T0: 1.7 - 1200 * 3.3 + 0.02 }), NIGHT);
  near(fit, "T0", 1.7);
  says(fit, /cycle 1200 /);
});

Deno.test("an epoch in another time system is converted if that is known, and else named", () => {
  const data = simulate(linspace(1500, 1512, 3000), { T0: 1501.7 }),
    model = BARE.with({ per: 3.3, T0: 2458501.7 });
  const known = fitModel(model, data.with([], { units: { time: "BJD - 2457000" } })),
    unknown = fitModel(model, data);
  near(known, "T0", 1501.7);
  says(known, /Subtracted 2457000/);
  says(unknown, /offset such as 2457000/);
  near(unknown, "p", 0.12);
});

Deno.test("a fixed epoch with no transit in the data is flagged, and no error is 0", () => {
  const fit = fitModel(BARE.with({ per: 3.3, T0: 0.5 }).free("p", "a"), NIGHT);
  says(fit, /No transit falls in the data for T0 = 0.5/);
  says(fit, /does not depend on p, a/);
  deepStrictEqual([fit.params.p.error, fit.params.a.error], [undefined, undefined]);
});

Deno.test("noise alone, and magnitudes without a name, get a warning", () => {
  says(fitModel(BARE, simulate(linspace(0, 3, 500), { p: 0 })), /No transit is significant/);
  const flux = NIGHT.numbers("flux").map((f) => 12 - 2.5 * Math.log10(f));
  says(fitModel(BARE, NIGHT.with({ flux })), /magnitude=/);
});

Deno.test("magnitudes, raw counts and a flux about 0 give the same planet", () => {
  const { time, flux, error } = Object.fromEntries(NIGHT.entries()) as Record<string, Float64Array>;
  const { value, error: sigma } = fitModel(BARE, NIGHT).params.p;
  for (
    const columns of [
      {
        time,
        Vmag: flux.map((f) => 12 - 2.5 * Math.log10(f)),
        e_Vmag: error.map((e, k) => 1.0857362 * e / flux[k]),
      },
      { time, flux: flux.map((f) => 3e6 * f), error: error.map((e) => 3e6 * e) },
      { time, flux: flux.map((f) => f - 1), error },
    ]
  ) {
    assertClose(Object.values(fitModel(BARE, new Table(columns as never)).params.p).slice(0, 2), [
      value,
      sigma!,
    ], 0.02 * sigma!);
  }
});

Deno.test("a Keplerian transit is found from the data too", () => {
  const { T0: _, ...shape } = TRUTH,
    truth = keplerianTransitModel({ ...shape, tau: 0.4, e: 0.3, w: 40 });
  const fit = fitModel(
    keplerianTransitModel({ p: 0.1, a: 8, e: 0.3, w: 40 }),
    addNoise(truth.tabulate(linspace(0, 12, 3000)), 5e-4, 1),
  );
  for (const name of ["p", "a", "per"] as const) near(fit, name, TRUTH[name]);
  assertClose(Math.sin(Math.PI * (fit.params.tau.value - 0.4) / 3.3), 0, 1e-3);
});

Deno.test("the picture folds several transits, and keeps the exposure", () => {
  const long = transitModel(TRUTH, { exposure: 0.04 }),
    fit = fitModel(long, addNoise(long.tabulate(linspace(0, 30, 1500)), 2e-4, 1));
  const [top, residuals] = dataFigure(fit.model).panels,
    line = top.layers.find((layer) => layer.type === "line")!;
  deepStrictEqual([top.x.label, residuals.y.label], [
    "Time from mid-transit (h)",
    "Residual (ppm)",
  ]);
  assertClose(line.y, long.evaluate(Array.from(line.x, (hours) => 1.7 + hours / 24)), 2e-4);
  deepStrictEqual(dataFigure(fitModel(BARE, NIGHT).model).panels[0].x.label, "Time (d)");
});

Deno.test("searchTransits finds a shallow planet on a spotted star, and admits aliases", () => {
  const faint = simulate(linspace(0, 27, 8000), { p: 0.03 }, 1e-3), time = faint.numbers("time");
  const found = searchTransits(
    faint.with({ flux: faint.numbers("flux").map((f, k) => f + 0.004 * Math.sin(time[k] / 1.9)) }),
  );
  assertClose(found.numbers("per"), [3.3], 0.01);
  assertClose(Math.sin(Math.PI * (found.numbers("T0")[0] - 1.7) / 3.3), 0, 0.02);
  const twoNights = simulate(
    Float64Array.from([0, 9.9].flatMap((shift) => [...linspace(1.58 + shift, 1.83 + shift, 200)])),
  );
  says(searchTransits(twoNights), /ambiguous: 9\.(9|89).* also allow 4\.9\d*, 3\.(3|29)/);
  ok(Number.isNaN(searchTransits(NIGHT).numbers("per")[0]));
});

Deno.test("a prior on an epoch in another time system moves with it", async () => {
  const data = simulate(linspace(1500, 1512, 3000), { T0: 1501.7 });
  const model = BARE.with({ per: 3.3 }).prior({
    T0: { type: "normal", mean: 2458501.7, sigma: 1e-3 },
  });
  near(fitModel(model, data.with([], { units: { time: "BTJD" } })), "T0", 1501.7);
  await assertRefused(() => fitModel(model, data), /offset such as 2457000/);
});

Deno.test("an assumed period is never taken for a known one", () => {
  const first = fitModel(BARE, NIGHT), density = transitModel(TRUTH).derived().density.value;
  ok(!fitModel(first.model).derived.density);
  assertClose(fitModel(first.model, SECTOR).params.per.value, 3.3, 1e-3);
  const weighed = fitModel(
    BARE.prior({ density: { type: "normal", mean: density, sigma: 0.02 } }),
    NIGHT,
  );
  near(weighed, "per", 3.3);
  assertClose(weighed.params.p.value, first.params.p.value, 0.2 * first.params.p.error!);
});

Deno.test("a period below the search's shortest is found, and an exposure in the wrong unit refused", async () => {
  near(fitModel(BARE, simulate(linspace(0, 5, 3000), { per: 0.18, a: 2.5 })), "per", 0.18);
  await assertRefused(() => fitModel(transitModel(TRUTH, { exposure: 120 }), SECTOR), /write 120s/);
});

Deno.test("units in the names of columns count", () =>
  inFolder(async (folder) => {
    const [time, flux] = [NIGHT.numbers("time"), NIGHT.numbers("flux")];
    const columns = {
      time_hours: time.map((t) => 24 * t),
      "dmag(mmag)": flux.map((f) => -2500 * Math.log10(f)),
    };
    await saveTable(new Table(columns), `${folder}/night.csv`);
    const fit = fitModel(BARE, await readTable(`${folder}/night.csv`));
    near(fit, "T0", 1.7);
    near(fit, "p", 0.12);
  }));

Deno.test("two nights fitted jointly measure the period", () => {
  const nights = [NIGHT, simulate(linspace(34.58, 34.83, 300))].map((data) =>
    against(transitModel(TRUTH), data)
  );
  near(fitModel(jointModel(nights, {}, { per: 3.3003 })), "per", 3.3);
});

Deno.test("several bands in one table, and a time unit that is not known, get a warning", () => {
  const filter = Array.from({ length: 300 }, (_, k) => "gr"[k % 2]);
  const fit = fitModel(BARE, NIGHT.with({ filter }, { units: { time: "ticks" } }));
  says(fit, /names 2 bands/);
  says(fit, /"ticks", is not known/);
});
