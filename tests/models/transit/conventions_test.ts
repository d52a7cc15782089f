import { deepStrictEqual, match, ok } from "node:assert/strict";
import { keplerianTransitModel, type Model, run, transitModel } from "../../../mod.ts";
import { assertClose, assertRefused } from "../../support.ts";

const DEGREE = Math.PI / 180;

Deno.test("impact, duration and density state the orbit of Seager & Mallén-Ornelas's formulas", () => {
  const p = 0.12, a = 8.8, per = 3.52, impact = 0.5, i = Math.acos(impact / a) / DEGREE;
  const chord = Math.sqrt((1 + p) ** 2 - impact ** 2) / (a * Math.sin(i * DEGREE));
  const duration = per / Math.PI * Math.asin(chord);
  const density = 3 * Math.PI * a ** 3 / (6.6743e-8 * (per * 86400) ** 2);
  const sizes = [{ a }, { density }], tilts = [{ i }, { impact }];
  const pairs = [
    ...sizes.flatMap((size) => tilts.map((tilt) => ({ ...size, ...tilt }))),
    ...[...sizes, ...tilts].map((other) => ({ ...other, duration })),
  ];
  for (const pair of pairs) {
    const { values } = transitModel({ p, per, ...pair });
    assertClose([values.a, values.i], [a, i], 1e-8, Object.keys(pair).join());
  }
});

Deno.test("a published omega of 90° puts the transit at periastron, at T0", () => {
  const orbit = { p: 0.1, a: 20, per: 10, e: 0.6, T0: 3, impact: 0.3 };
  const near = keplerianTransitModel({ ...orbit, omega: 90 });
  assertClose([near.values.tau, 8 * Math.cos(near.values.i * DEGREE)], [3, 0.3], 1e-12);
  const far = keplerianTransitModel({ ...orbit, omega: 270 });
  assertClose(far.evaluate([3]), [0.99], 1e-12);
  // Speeds at periastron and apastron are as 1 + e to 1 − e.
  assertClose(far.derived().duration.value / near.derived().duration.value, 4, 0.02);
  deepStrictEqual([near.warnings, far.warnings], [[], []]);
});

Deno.test("b and w keep their meaning, and a warning names the other", () => {
  const trapped = transitModel({ p: 0.1, a: 8, b: 0.49 });
  const meant = transitModel({ p: 0.1, a: 8, dilution: 0.49 });
  assertClose(trapped.evaluate([0]), [1 - 0.01 / 1.49], 1e-12);
  deepStrictEqual([meant.values, meant.warnings], [trapped.values, []]);
  match(trapped.warnings.join(), /33% off the depth.*impact=0.49.*dilution=0.49/);
  match(keplerianTransitModel({ e: 0.3, w: 40 }).warnings.join(), /omega=40.*omega=220/);
  deepStrictEqual(keplerianTransitModel({ w: 40 }).warnings, []);
});

Deno.test("an orbit that is stated twice, in part or impossibly is refused", async () => {
  const cases: [Record<string, number>, RegExp][] = [
    [{ i: 88, impact: 0.3 }, /either impact or i/],
    [{ a: 8, impact: 0.3, duration: 0.1 }, /two of a, impact, duration/],
    [{ density: 1.4 }, /only together with per/],
    [{ p: 0.1, per: 3, a: 8, duration: 3 }, /duration=3h/],
    [{ a: 8, impact: 9 }, /between 0 and .* 8/],
    [{ rp: 0.1 }, /batman's rp is p/],
    [{ omega: 90 }, /pal-kep/],
  ];
  for (const [values, pattern] of cases) await assertRefused(() => transitModel(values), pattern);
});

Deno.test("a quantity with an error is a prior", async () => {
  const { state } = await run("model transit pal density=1.4+-0.1 duration=3+-0.6h") as Model;
  deepStrictEqual(state.priors.density, { type: "normal", mean: 1.4, sigma: 0.1 });
  ok(state.priors.duration.type === "normal");
  assertClose([state.priors.duration.mean, state.priors.duration.sigma], [0.125, 0.025], 1e-12);
});

Deno.test("a star and a band give a transit its limb darkening", async () => {
  const star = { teff: 5000, logg: 4.5, feh: 0, band: "Kepler" }, shape = { p: 0.1, a: 8 };
  deepStrictEqual(
    transitModel(shape, star).evaluate([0, 0.015]),
    transitModel({ ...shape, linLimb: 0.5684, quadLimb: 0.153 }).evaluate([0, 0.015]),
  );
  await assertRefused(() => transitModel(shape, { teff: 5000 }).evaluate([0]), /linLimb/);
  await assertRefused(() => transitModel(shape, { band: "V" }), /together with teff/);
  await assertRefused(() => transitModel(shape, { ...star, band: "Keplar" }), /mean Kepler/);
});
