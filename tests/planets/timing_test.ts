import { deepStrictEqual, equal, match, ok } from "node:assert/strict";
import { Random } from "../../lib/numeric/random.ts";
import { mean, standardDeviation } from "../../lib/numeric/statistics.ts";
import {
  comingTransits,
  convertTimes,
  type Fit,
  refineEphemeris,
  run,
  starTable,
  Table,
  timingFigure,
  transitsFigure,
  visibility,
} from "../../mod.ts";
import { assertClose, assertRefused, inFolder, ROOT } from "../support.ts";

const STAR = { ra: 150, dec: 50 }, T0 = 2460310.62, PER = 3.2;
const PLANET = { ...STAR, T0, per: PER, duration: 2.8 / 24, T0Error: 3e-4, perError: 1e-6 };
const WINTER = { site: "Warsaw", at: "2027-01-01", until: "2027-02-01" };
const fact = (table: Table, name: string) => table.field(name) as number;

Deno.test("each transit is where the ephemeris and the sky put it", async () => {
  const all = await comingTransits(PLANET, { ...WINTER, seen: "any" }),
    cycles = all.numbers("cycle");
  deepStrictEqual([...cycles], Array.from({ length: 10 }, (_, k) => 343 + k));
  assertClose(all.numbers("BJD_TDB"), cycles.map((n) => T0 + n * PER), 1e-9);
  assertClose(all.numbers("error"), cycles.map((n) => 1440 * Math.hypot(3e-4, n * 1e-6)), 0.006);
  // Near opposition the Earth has the light 5 to 7 minutes early, and UTC lags by 69 s.
  assertClose(
    all.numbers("JD_UTC").map((jd, k) => 1440 * (all.numbers("BJD_TDB")[k] - jd)),
    Array(10).fill(7.4),
    0.8,
  );
  for (const [contact, column] of [["ingress", "in"], ["middle", "mid"], ["egress", "out"]]) {
    for (const k of [0, 3, 7]) {
      const sky = await visibility(starTable([STAR]), {
        site: "Warsaw",
        at: all.texts(contact)[k],
      });
      assertClose(all.numbers(`alt_${column}`)[k], fact(sky, "alt"), 0.06);
      assertClose(all.numbers(`sun_${column}`)[k], fact(sky, "sun_alt"), 0.1);
      if (column !== "mid") continue;
      for (const name of ["moon_alt", "moon_distance"]) {
        assertClose(all.numbers(name)[k], fact(sky, name), 0.4);
      }
      assertClose(all.numbers("moon_phase")[k], fact(sky, "moon_phase"), 0.012);
    }
  }
  const isWhole = (k: number) =>
    ["in", "out"].every((end) =>
      all.numbers(`alt_${end}`)[k] > 20 && all.numbers(`sun_${end}`)[k] < -12
    );
  const whole = await comingTransits(PLANET, { ...WINTER, seen: "whole" });
  deepStrictEqual(whole.numbers("cycle"), cycles.filter((_, k) => isWhole(k)));
  const first = await comingTransits(PLANET, {
    ...WINTER,
    until: undefined,
    seen: "whole",
    count: 3,
  });
  deepStrictEqual(first.numbers("cycle"), whole.numbers("cycle").slice(0, 3));
  match(String(first), /2027-01-05 21:58 +0\.7 +20:34 +23:22 +100%/);
  equal((await transitsFigure(whole)).panels[0].y.ticks![1].label, "2027-01-08");
});

Deno.test("an epoch in any system, or in a table of planets, gives the same transits", async () => {
  const truth = (await comingTransits(PLANET, WINTER)).numbers("JD_UTC");
  const sources = [
    { ...PLANET, T0: T0 - 2457000, system: "BTJD" },
    { ...PLANET, T0: T0 - 69.184 / 86400, system: "BJD_UTC" },
    new Table({
      planet: ["x"],
      RA: ["10:00:00"],
      Dec: ["+50:00:00"],
      "T0 (BTJD)": [3310.62],
      period: [PER],
      duration_hours: [2.8],
    }),
    new Table({
      pl_name: ["x", "y"],
      ra: [150, 1],
      dec: [50, 1],
      pl_tranmid: [T0, NaN],
      pl_orbper: [PER, 9],
      pl_trandur: [2.8, 1],
    }),
  ];
  for (const source of sources) {
    const found = await comingTransits(source, WINTER);
    assertClose(found.numbers("JD_UTC"), truth, 1e-7);
    assertClose(found.numbers("duration")[0], 2.8 / 24, 1e-12);
  }
  const listed = new Table({
    ra: [150],
    dec: [50],
    T0: [T0],
    T0_error: [0.003],
    per: [PER],
    e_per: [0.001],
    duration: [0.1],
  });
  const lost = await comingTransits(listed, WINTER);
  assertClose(lost.numbers("error")[0], 1440 * Math.hypot(0.003, 0.343), 0.01);
  match(lost.warnings[0], /may be missed/);
  match(
    (await comingTransits({ ...PLANET, dec: -80 }, WINTER)).warnings[0],
    /sees 0 transits.*seen=any lists all 10/,
  );
  await assertRefused(
    () => comingTransits({ ...PLANET, T0: 3310.62 }, WINTER),
    /what it counts from/,
  );
  await assertRefused(() => comingTransits({ ...PLANET, duration: 2.8 }, WINTER), /duration=2.5h/);
  await assertRefused(() => comingTransits({ T0, per: PER }, WINTER), /no position/);
});

Deno.test("a fit predicts with its own clock and covariance, but not from a period that nobody gave", async () => {
  const model = "model transit pal p=0.11 a=9 i=87 linLimb=0.4 quadLimb=0.2";
  const fit = await run(
    `${model} per=3.2 T0=3310.62 | free p T0 per | fit ${ROOT}examples/transits.txt`,
  ) as Fit;
  const found = await comingTransits(fit, { ...WINTER, ...STAR, seen: "any" }),
    n = found.numbers("cycle")[0];
  const at = (a: string, b: string) =>
    fit.covariance[fit.free.length * fit.free.indexOf(a) + fit.free.indexOf(b)];
  const error = Math.sqrt(at("T0", "T0") + 2 * n * at("T0", "per") + n * n * at("per", "per"));
  assertClose(found.numbers("error")[0], 1440 * error, 0.006);
  assertClose(found.numbers("BJD_TDB")[0], T0 + 343 * PER, 3 * error);
  const night = await run(`${model} | free p T0 | fit ${ROOT}examples/night.csv`) as Fit;
  await assertRefused(
    () => comingTransits(night, { ...WINTER, ...STAR }),
    /per was neither given nor fitted/,
  );
});

function midTimes(seed: number, dPdn = 0, count = 40) {
  const random = new Random(seed);
  const cycles = Array.from(
    { length: count },
    (_, k) => 40 * k + Math.floor(30 * random.uniform()),
  );
  const error = cycles.map((n) => 1e-4 + 6e-4 * (1 - n / 2000) * random.uniform());
  const BJD_TDB = cycles.map((n, k) =>
    T0 + n * PER + dPdn * n * n / 2 + error[k] * random.normal()
  );
  return { cycles, error, BJD_TDB };
}

Deno.test("a line through three mid-times is the one worked by hand", () => {
  const line = refineEphemeris(
    new Table({ epoch: [0, 10, 20], Tc: [100, 120.003, 140], Tc_err: [0.003, 0.003, 0.003] }),
    { T0: 100, per: 2 },
  );
  const names = ["T0", "T0_cycle", "T0_error", "per", "per_error", "chi2", "covariance"];
  assertClose(names.map((name) => fact(line, name)), [
    120.001,
    10,
    0.003 / 3 ** 0.5,
    2,
    0.003 / 200 ** 0.5,
    2 / 3,
    0,
  ], 1e-9);
  assertClose(line.numbers("o_c"), [0, 4.32, 0], 1e-6);
  match(line.warnings[0], /no time system/);
});

Deno.test("the errors of the ephemeris and of its change are honest, and a steady period passes", () => {
  const pulls: number[][] = [[], [], []];
  for (let seed = 1; seed <= 200; seed++) {
    const { error, BJD_TDB } = midTimes(seed);
    // This period is a whole cycle out by the end.
    const line = refineEphemeris(new Table({ BJD_TDB, error }), { per: 3.202 });
    const offset = fact(line, "T0") - T0,
      misses = [
        offset - PER * Math.round(offset / PER),
        fact(line, "per") - PER,
        fact(line, "dPdt"),
      ];
    ["T0", "per", "dPdt"].forEach((name, k) =>
      pulls[k].push(misses[k] / fact(line, `${name}_error`))
    );
    equal(line.meta.change, "none");
    ok(
      Math.abs(fact(line, "covariance")) < 0.01 * fact(line, "T0_error") * fact(line, "per_error"),
    );
  }
  assertClose(pulls.map(mean), [0, 0, 0], 0.2);
  assertClose(pulls.map(standardDeviation), [1, 1, 1], 0.15);
});

Deno.test("a decaying orbit is detected, and one wild time is not taken for it", () => {
  const decay = -30, { error, BJD_TDB } = midTimes(1, decay * PER / 31_557_600_000);
  const found = refineEphemeris(new Table({ BJD_TDB, error }), { per: PER });
  equal(found.meta.change, "detected");
  assertClose(fact(found, "dPdt"), decay, 3 * fact(found, "dPdt_error"));
  ok(timingFigure(found).panels[0].layers.some(({ label }) => label === "Changing period"));
  const steady = midTimes(2);
  const wild = refineEphemeris(
    new Table({
      BJD_TDB: [T0 - 2000 * PER + 0.02, ...steady.BJD_TDB],
      error: [5e-4, ...steady.error],
    }),
    { per: PER },
  );
  equal(wild.meta.change, "doubtful");
  match(wild.warnings.at(-1)!, /rests on one mid-time, in row 1/);
});

Deno.test("mid-times of several systems are converted or refused, in any usual layout", async () => {
  const { cycles, error, BJD_TDB } = midTimes(3, 0, 9);
  const truth = refineEphemeris(new Table({ BJD_TDB, error }), { per: PER });
  const system = cycles.map((_, k) => ["HJD_UTC", "BTJD", "JD_UTC"][k % 3]);
  const tmid = BJD_TDB.map((time, k) =>
    convertTimes([time], { ...STAR, from: "BJD_TDB", to: system[k] })[0]
  );
  const mixed = new Table({ tmid, "error (s)": error.map((days) => 86400 * days), system }, {
    units: { "error (s)": "s" },
  });
  assertClose(
    refineEphemeris(mixed, { ...STAR, per: PER }).numbers("o_c"),
    truth.numbers("o_c"),
    2e-4,
  );
  await assertRefused(() => refineEphemeris(mixed, { per: PER }), /can differ by minutes/);
  await assertRefused(() => refineEphemeris(new Table({ BJD_TDB, error })), /without a period/);
  await assertRefused(
    () => refineEphemeris(new Table({ BJD_TDB: [T0, T0 + 0.001] }), { per: PER }),
    /two different transits/,
  );
  const inMinutes = new Table({ BJD_TDB, error: error.map((days) => 1440 * days) });
  match(refineEphemeris(inMinutes, { per: PER }).warnings[0], /far less than their errors/);
  const eclipse = refineEphemeris(
    new Table({ BJD_TDB: [...BJD_TDB, T0 + 100.5 * PER], error: [...error, 0.01] }),
    { per: PER },
  );
  match(eclipse.warnings[0], /Row 10 is 0.50 of a period/);
  await inFolder(async (folder) => {
    const layouts = {
      "": [cycles, BJD_TDB, error],
      "# These have no names at all.\n": [BJD_TDB, error],
      "Epoch T_mid sigma\n": [cycles, BJD_TDB, error],
    };
    for (const [header, columns] of Object.entries(layouts)) {
      Deno.writeTextFileSync(
        `${folder}/t.txt`,
        header + cycles.map((_, k) => columns.map((cells) => cells[k]).join(" ")).join("\n"),
      );
      const read = await run(`read ${folder}/t.txt | timing per=3.2 from=BJD_TDB`) as Table;
      assertClose(
        ["T0", "T0_error"].map((name) => fact(read, name)),
        ["T0", "T0_error"].map((name) => fact(truth, name)),
        1e-9,
      );
    }
  });
});
