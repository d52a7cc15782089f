import { deepStrictEqual, equal, match, notEqual, ok } from "node:assert/strict";
import {
  binSeries,
  findPeriod,
  flattenSeries,
  foldSeries,
  periodFigure,
  periodogram,
  readTable,
  run,
  Table,
} from "../../mod.ts";
import { Random } from "../../lib/numeric/random.ts";
import { simulateStar } from "../../tools/simulate_periods.ts";
import { assertClose, assertRefused, shared, sharedJson, sharedTest } from "../support.ts";

const RANGE = { periods: [0.1, 50] } as const;
const first = (table: Table, ...names: string[]) => names.map((name) => table.field(name));
const input = (name: string) => shared(`data/field/inputs/${name}`);

for (
  const [star, survey, verdict, curve] of [
    ["RR Lyrae", "60 visits", "detected", "sawtooth"],
    ["faint sinusoid", "from space", "detected", "sinusoid"],
    ["contact binary", "300 visits", "detected", "eclipses"],
    ["contact twins", "300 visits", "doubtful", "eclipses"],
    ["detached binary", "from space", "detected", "eclipses"],
    ["eccentric binary", "300 visits", "detected", "eclipses"],
  ] as const
) {
  Deno.test(`period of a simulated star: ${star}, ${survey}`, () => {
    const { table, per } = simulateStar(star, survey, 1), found = findPeriod(table, RANGE);
    const error = Number(found.field("error"));
    assertClose(Number(found.field("per")), per, 4 * error);
    ok(error < 0.002 * per);
    deepStrictEqual(first(found, "verdict", "curve"), [verdict, curve]);
    equal(found.warnings.length > 0, verdict === "doubtful");
  });
}

Deno.test("period claims nothing in noise, in a drift, or from a few points in eclipse", () => {
  equal(
    findPeriod(simulateStar("white noise", "300 visits", 1).table, RANGE).field("verdict"),
    "none",
  );
  for (
    const [star, survey, seed] of [["random walk", "from space", 7], [
      "random walk",
      "60 visits",
      2,
    ], ["eccentric binary", "60 visits", 4]] as const
  ) {
    const found = findPeriod(simulateStar(star, survey, seed).table);
    notEqual(found.field("verdict"), "detected");
    ok(found.warnings.length > 0);
  }
});

Deno.test("period names the daily alias that strictly nightly times allow", () => {
  const random = new Random(2);
  const time = Array.from({ length: 80 }, () => random.integer(300) + 0.004 * random.uniform());
  const flux = time.map((t) => 1 + 0.1 * Math.sin(2 * Math.PI * t / 3.3) + 0.02 * random.normal());
  const found = findPeriod(new Table({ time, flux }), { periods: [0.6, 50] });
  deepStrictEqual([found.field("verdict"), found.texts("relation")[1]], [
    "doubtful",
    "daily alias",
  ]);
  assertClose(Number(found.field("per")), 3.3, 0.01);
});

Deno.test("period gives the stronger of two modes, and not the time in which they come round", () => {
  const random = new Random(5), time = Array.from({ length: 200 }, () => 100 * random.uniform());
  const wave = (t: number, per: number) => Math.sin(2 * Math.PI * t / per);
  const mag = time.map((t) =>
    10 + 0.2 * wave(t, 0.36) + 0.15 * wave(t, 0.48) + 0.02 * random.normal()
  );
  assertClose(Number(findPeriod(new Table({ time, mag }), RANGE).field("per")), 0.36, 3e-4);
});

Deno.test("period's amplitude and epoch are the curve's, and its plot folds every band", async () => {
  const random = new Random(3), time = Array.from({ length: 200 }, () => 50 * random.uniform());
  const band = time.map((_, k) => k % 3 ? "V" : "I");
  const mag = time.map((t, k) =>
    (k % 3
      ? 12 - 0.3 * Math.cos(2 * Math.PI * (t - 25) / 1.7)
      : 11 - 0.1 * Math.cos(2 * Math.PI * (t - 25) / 1.7)) + 0.003 * random.normal()
  );
  const found = findPeriod(new Table({ time, mag, band }));
  equal(found.field("band"), "V");
  assertClose(Number(found.field("amplitude")), 0.6, 0.005);
  assertClose(Math.cos(2 * Math.PI * (Number(found.field("T0")) - 25) / 1.7), 1, 1e-3);
  const [{ layers, y }] = periodFigure(found.take([0])).panels;
  deepStrictEqual([layers.flatMap(({ label }) => label ?? []).sort(), y.invert], [
    ["I", "V"],
    true,
  ]);
  for (const layer of layers) {
    if (layer.type !== "points" || layer.label !== "V") continue;
    assertClose(layer.y, Array.from(layer.x, (x) => 12 - 0.3 * Math.cos(2 * Math.PI * x)), 0.015);
  }
  await assertRefused(
    () => periodFigure(new Table(found.entries())),
    /no longer has the light curve/,
  );
  await assertRefused(
    () => findPeriod(new Table({ time: [1, 2, 3, 4], flux: [1, 2, 1, 2] })),
    /at least 8/,
  );
  await assertRefused(() => findPeriod(new Table({ time, flux: time.map(() => 1) })), /differ/);
});

sharedTest("period finds the catalogued periods of real stars", async () => {
  const cases = [["ground", 0, 4], ["rr-lyrae", 12, 15]] as const;
  for (const [folder, from, to] of cases) {
    const all = sharedJson(`data/field/${folder}/cases.json`).cases;
    for (
      const { files, planets, tolerance, name } of all.filter((c) => c.job === "period").slice(
        from,
        to,
      )
    ) {
      const table = await readTable(shared(`data/field/${folder}/${files[0]}`));
      const found = findPeriod(table, { periods: [0.2, 1000] });
      if (name !== "rr-lyrae-1231908") {
        assertClose(Number(found.field("per")), planets[0].per, tolerance.per, name);
      } else notEqual(found.field("verdict"), "detected");
    }
  }
});

Deno.test("periodogram gives each instrument its own mean, whatever the offsets", () => {
  const random = new Random(4), time = Array.from({ length: 60 }, () => 300 * random.uniform());
  const tel = time.map((t) => t < 140 ? "a" : "b");
  const rv = time.map((t) => 5 * Math.sin(2 * Math.PI * t / 17.3));
  const [level, shifted] = [0, 400].map((offset) =>
    periodogram(new Table({ time, rv: rv.map((v, k) => v + (tel[k] === "b" ? offset : 0)), tel }))
  );
  assertClose(shifted.numbers("power"), level.numbers("power"), 1e-9);
  assertClose(["per", "peakPower", "amplitude"].map((name) => Number(shifted.meta[name])), [
    17.3,
    1,
    5,
  ], 1e-4);
  ok(Math.max(...shifted.numbers("power")) > 0.99);
});

Deno.test("periodogram reaches below half a day in sparse photometry", () => {
  const { table, per } = simulateStar("contact twins", "300 visits", 2);
  assertClose(Number(periodogram(table).meta.per), per / 2, 1e-4);
});

Deno.test("bin joins flags bit by bit, and averages no code", () => {
  const binned = binSeries(
    new Table({
      time: [0, 1, 2, 3],
      flux: [1, 2, 3, 4],
      SAP_QUALITY: [128, 2 ** 31, 0, 0],
      sector: [1, 1, 2, 2],
      camera: [1, 4, 1, 1],
      filter: ["g", "r", "g", "g"],
    }),
    { points: 2 },
  );
  deepStrictEqual([...binned.numbers("SAP_QUALITY"), ...binned.numbers("sector")], [
    2 ** 31 + 128,
    0,
    1,
    2,
  ]);
  ok(!binned.has("camera"));
  match(binned.warnings.join(), /mix the bands/);
});

Deno.test("a time unit is converted or refused, and never taken for days", async () => {
  const time = Array.from({ length: 200 }, (_, k) => k + Math.sin(k) / 3);
  const curve = (unit: string) =>
    new Table({ time, flux: time.map((t) => 9 + Math.sin(2 * Math.PI * t / 20)) }, {
      units: { time: unit },
    });
  for (
    const [unit, days] of Object.entries({
      weeks: 7,
      ksec: 1 / 86.4,
      "hours since dusk": 1 / 24,
      "BJD - 2457000, days": 1,
      MJD: 1,
    })
  ) {
    assertClose(Number(periodogram(curve(unit)).meta.per) / days, 20, 1e-3, unit);
  }
  for (const tool of [periodogram, findPeriod, flattenSeries, (t) => foldSeries(t, { per: 2 })]) {
    await assertRefused(() => tool(curve("frames")), /"frames", which is no unit of time/);
  }
  equal(binSeries(curve("frames"), { width: 50 }).meta.exposure, undefined);
});

sharedTest("the field's cases of flags, placeholders, aliases and instruments", async () => {
  const table = async (source: string) => await run(source, { onWarning() {} }) as Table;
  equal((await table(`read ${input("flagged.csv")} | bin 0.5`)).numbers("quality")[0], 128);
  assertClose(
    (await table(`read ${input("night-a-placeholder.csv")} | bin 1h`)).numbers("flux")[0],
    1,
    1e-3,
  );
  const even = await table(`read ${input("even-sampling.csv")} | periodogram frequencies=0.1..30`);
  assertClose(Number(even.meta.per), 0.7, 1e-3);
  match(even.warnings.join(), /Nyquist frequency, 10 a day/);
  assertClose(
    Number((await table(`read ${input("two-spectrographs.txt")} | periodogram`)).meta.per),
    17.3,
    0.03,
  );
  const ids = await table(`read ${input("ids.csv")} | where source_id == 4295806720123456789`);
  deepStrictEqual([...ids.numbers("parallax")], [2.5]);
});
