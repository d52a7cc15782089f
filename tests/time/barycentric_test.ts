import { deepStrictEqual, equal, match, ok } from "node:assert/strict";
import { tableClock } from "../../lib/table/clock.ts";
import { barycentricVelocities, convertTimes, run, Table, withBerv, withBjd } from "../../mod.ts";
import { assertClose, assertRefused, inFolder, sharedJson, sharedTest } from "../support.ts";

const MS = 1 / 86_400_000, SECOND = 1000 * MS;
const STAR = { ra: 150, dec: 50 }, JD = 2460339.3;

sharedTest("times are within 1 ms of astropy with DE440, and velocities within 0.06 m/s", () => {
  for (
    const { ra, dec, lat, lon, elevation, ...c } of sharedJson(
      "reference/time/barycentric.json",
    ).cases
  ) {
    const sight = { ra, dec, site: { lat, lon, elevation } };
    const known = ["JD_UTC", "BJD_TDB", "HJD_UTC", "BJD_UTC"];
    for (const from of known) {
      const times = [c[from.toLowerCase()]];
      for (const to of known) {
        assertClose(convertTimes(times, { from, to, ...sight }), [c[to.toLowerCase()]], MS, to);
      }
      assertClose(barycentricVelocities(times, { from, ...sight }), [c.berv_m_s], 0.06);
    }
  }
});

Deno.test("the scales follow the leap seconds, and the drift of UTC before them", () => {
  const ahead = (mjd: number) =>
    (convertTimes([mjd], { from: "MJD_UTC", to: "MJD_TT" })[0] - mjd) / SECOND;
  // 1965-06-01, 1972-01-01, the last second of 2016, and the first of 2017.
  const dates = [38912, 41317, 57754 - SECOND, 57754];
  assertClose(dates.map(ahead), [36.019826, 42.184, 68.184, 69.184], 1e-5);
  const near = [-70, -30, -0.5, 0.5, 30, 70].map((seconds) => 57754 + seconds * SECOND);
  const there = convertTimes(near, { from: "MJD_UTC", to: "BMJD_TDB", ...STAR });
  assertClose(convertTimes(there, { from: "BMJD_TDB", to: "MJD_UTC", ...STAR }), near, 0.01 * MS);
});

Deno.test("a star at opposition is early by the Earth's distance, and the pole's by nothing", () => {
  // At the perihelion of 2024 January 3 the Earth is 0.983307 au from the Sun, at longitude 101.7°.
  const lead = (ra: number, dec: number) =>
    (convertTimes([2460312.527], { from: "JD_UTC", to: "HJD_UTC", ra, dec })[0] - 2460312.527) /
    SECOND;
  assertClose(lead(102.72, 22.92), 0.983307 * 499.00478, 0.01);
  assertClose(lead(270, 66.5607), 0, 0.05);
  const east = (lon: number) =>
    barycentricVelocities([JD], {
      from: "JD_UTC",
      ra: 0,
      dec: 0,
      site: { lat: 0, lon, elevation: 0 },
    })[0];
  assertClose(Math.hypot(east(0) - east(180), east(90) - east(270)) / 2, 465.1, 0.05);
});

Deno.test("bjd makes the new column the time, keeps the old, and survives a file", async () => {
  const table = withBjd(new Table({ time: [JD, NaN], flux: [1, 1] }), { ...STAR, from: "JD_UTC" });
  deepStrictEqual(table.names, ["JD_UTC", "flux", "BJD_TDB"]);
  deepStrictEqual(tableClock(table), { zero: 0, system: "BJD_TDB", sight: STAR });
  equal(table.numbers("time"), table.numbers("BJD_TDB"));
  ok(Number.isNaN(table.numbers("time")[1]));
  deepStrictEqual(withBjd(table).numbers("time"), table.numbers("time"));
  assertClose(withBjd(table, { to: "MJD" }).numbers("time")[0], JD - 2400000.5, 0.1 * MS);
  await inFolder(async (folder) => {
    Deno.writeTextFileSync(`${folder}/in.csv`, `MJD,flux\n${JD - 2400000.5},1\n`);
    const back = await run(
      `read ${folder}/in.csv | bjd ra=150 dec=50 | save ${folder}/out.csv; read ${folder}/out.csv`,
    ) as Table;
    assertClose(back.numbers("time")[0], table.numbers("time")[0], 0.1 * MS);
    equal(tableClock(back).system, "BJD_TDB");
  });
});

Deno.test("dates, zeros, stamps and a position for each row give the same moment", () => {
  const truth = convertTimes([2460339.5], { from: "JD_UTC", to: "BJD_TDB", ...STAR });
  const cases: [Table, object][] = [
    [new Table({ "DATE-OBS": ["2024-01-29T23:59:30"], EXPTIME: [60] }), { stamp: "start" }],
    [new Table({ JD: [2460339.5 + 45 * SECOND] }), { stamp: "end", exposure: 90 * SECOND }],
    [new Table({ t: [10339.5] }), { from: "JD_UTC", zero: 2450000 }],
    [new Table({ "JD-2400000": [60339.5] }), {}],
    [new Table({ BJD_TDB: [1], JD_UTC: [2460339.5] }), { from: "JD_UTC" }],
    [new Table({ MJD: [60339], ra: [150], dec: [50] }), { ra: undefined, dec: undefined }],
  ];
  for (const [table, options] of cases) {
    const done = withBjd(table, { ...STAR, ...options });
    assertClose(done.numbers("time"), truth, 0.1 * MS);
    deepStrictEqual(done.warnings, []);
    assertClose(withBjd(done, { stamp: "middle" }).numbers("time"), truth, 0.1 * MS);
  }
  const centered = withBjd(cases[0][0], { ...STAR, stamp: "start", site: "Paranal" });
  assertClose(
    withBerv(centered, { stamp: "start" }).numbers("berv"),
    withBerv(new Table({ JD: [2460339.5] }), { ...STAR, site: "Paranal" }).numbers("berv"),
    1e-3,
  );
});

Deno.test("what the times do not say is refused or warned of", async () => {
  const times = (name: string, time = JD) => new Table({ [name]: [time] });
  match(withBjd(times("time"), STAR).warnings[0], /states no time system/);
  match(withBjd(times("BJD")).warnings[0], /no stated scale/);
  match(withBjd(times("HJD"), { ...STAR, from: "JD_UTC" }).warnings[0], /has HJD as HJD/);
  match(withBerv(times("JD"), STAR).warnings[0], /465 m\/s/);
  await assertRefused(() => withBjd(times("JD")), /no position/);
  await assertRefused(() => withBjd(times("JD"), { ra: 1 }), /both ra= and dec=/);
  await assertRefused(() => withBjd(times("JD", 60339), STAR), /what they count from/);
  await assertRefused(() => withBjd(times("JD"), { ...STAR, from: "MJD" }), /outside the years/);
  await assertRefused(() => withBjd(times("JD"), { ...STAR, to: "GPS" }), /no time system/);
  await assertRefused(() => withBjd(times("JD"), { ...STAR, stamp: "start" }), /exposure=60s/);
  await assertRefused(
    () => withBjd(times("JD"), { ...STAR, stamp: "start", exposure: 60 }),
    /60 days cannot be right/,
  );
});

Deno.test("proper motion carries the star to where it is at each time", () => {
  // Twenty years of 10″ to the north and to the east, where a degree of right ascension is half a degree.
  const times = [2451545 + 20 * 365.25], drift = 200 / 3600;
  const moving = barycentricVelocities(times, {
    from: "JD_UTC",
    ra: 30,
    dec: 60,
    pmRa: 1e4,
    pmDec: 1e4,
  });
  const moved = barycentricVelocities(times, {
    from: "JD_UTC",
    ra: 30 + 2 * drift,
    dec: 60 + drift,
  });
  assertClose(moving, moved, 0.1);
});
