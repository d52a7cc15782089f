import { deepStrictEqual, equal, ok } from "node:assert/strict";
import type { Values } from "../../../lib/fit/model/definition.ts";
import type { Model } from "../../../lib/fit/model/model.ts";
import { makeMapGrid, phaseCurveModel } from "../../../lib/models/phasecurve/mod.ts";
import { scalarFlux } from "../../../lib/models/transit/scalar.ts";
import { linspace } from "../../../lib/numeric/arrays.ts";
import { assertClose } from "../../support.ts";
import {
  BAND,
  type Brightness,
  directFlux,
  integral,
  ORBIT,
  radiance,
  seen,
  tellingTimes,
  thermal,
  ZHANG,
  zhang,
} from "./oracle.ts";

const { PI, sin, cos, sqrt } = Math, DEGREE = PI / 180;
const ECCENTRIC = { inc: 88, ecc: 0.6, w: 10, a: 9 };

/** The tolerance is a share of the peak. */
function assertIntegrates(model: Model, brightness: Brightness, tolerance: number, count = 40) {
  const { values } = model, times = tellingTimes(values, 5);
  const truth = times.map((t) => directFlux(brightness, t, values, count));
  const got = model.evaluate(times).map((flux) => flux - 1);
  assertClose(got, truth, tolerance * Math.max(...truth), JSON.stringify(values));
}

const ZHANG_CASES: Record<string, Values> = {
  "WASP-43 b": {},
  "a westward wind and a darkened limb": { xi: -2, p_u1: 0.5, p_u2: 0.2 },
  "a grazing eclipse": { inc: 78 },
  "a retrograde orbit": { inc: 97 },
  "the terminator in view during the eclipse": { ...ECCENTRIC, xi: 0.1, l1: 8e-6, l2: 9e-6 },
  "a steep Planck law": { T_n: 300, delta_T: 1500, l1: 7e-7, l2: 8e-7 },
  "a planet larger than its star": { rp: 3, a: 30, inc: 88 },
};

for (const [name, changes] of Object.entries(ZHANG_CASES)) {
  Deno.test(`the zhang map equals a direct integral for ${name}`, () => {
    const values = { ...ZHANG, ...changes };
    assertIntegrates(phaseCurveModel("zhang", values), thermal(zhang(values), values), 1e-4, 64);
  });
}

Deno.test("harmonics have SPIDERMAN's order, sign and scale, and turn by lo0", () => {
  const sph = [9, 1, 2, 3, 0.5, -0.4, 0.3, 0.2, -0.1].map((x) => x * 1e-4);
  const sum: Brightness = (longitude, latitude) => {
    const turned = longitude - 25 * DEGREE, z = sin(latitude);
    const x = cos(latitude) * cos(turned), y = cos(latitude) * sin(turned);
    const dipoles = [y, z, x].map((term) => sqrt(3) * term);
    const quadrupoles = [x * y, y * z, (3 * z * z - 1) / sqrt(12), x * z, (x * x - y * y) / 2];
    return [1, ...dipoles, ...quadrupoles.map((term) => sqrt(15) * term)]
      .reduce((total, term, k) => total + sph[k] * term, 0);
  };
  assertIntegrates(phaseCurveModel("spherical", { ...ORBIT, lo0: 25 }, { sph }), sum, 1e-5, 24);
  const values = { ...ORBIT, ...BAND, lo0: 25 };
  const hot = phaseCurveModel("spherical", values, { sph: sph.map((x) => 2e6 * x), thermal: true });
  assertIntegrates(hot, thermal((...at) => 2e6 * sum(...at), values), 1e-5, 32);
});

Deno.test("a harmonic with l = 12 is right, and la0 turns a map northwards", () => {
  const sph = new Float64Array(169).fill(1e-3, 0, 1).fill(1e-4, 168);
  let norm = 50;
  for (let k = 1; k <= 12; k++) norm *= (2 * k - 1) / (2 * k);
  const sectoral: Brightness = (lo, la) => 1e-3 + 1e-4 * sqrt(norm) * cos(la) ** 12 * cos(12 * lo);
  assertIntegrates(phaseCurveModel("spherical", ORBIT, { sph }), sectoral, 1e-5);
  const tipped = phaseCurveModel("spherical", { ...ORBIT, la0: 90 }, { sph: [1e-3, 0, 0, 2e-4] });
  assertIntegrates(tipped, (_, la) => 1e-3 + 2e-4 * sqrt(3) * sin(la), 1e-5, 24);
});

Deno.test("louden, combine and clouds equal direct integrals", () => {
  const lit: Brightness = (lo, la) => Math.max(0, cos(lo) * cos(la));
  const values = { ...ORBIT, ...BAND, insol: 1e6, albedo: 0.2, redist: 0.2, T_int: 100 };
  const heat: Brightness = (...at) => 100 + (8e5 * (0.6 * lit(...at) + 0.1) / 5.670374e-8) ** 0.25;
  assertIntegrates(phaseCurveModel("louden", values), thermal(heat, values), 1e-4, 64);
  const glow = thermal(zhang(ZHANG), ZHANG), overhead = 0.3 * (ORBIT.rp / ORBIT.a) ** 2 / PI;
  const both: Brightness = (...at) => glow(...at) + overhead * lit(...at);
  assertIntegrates(phaseCurveModel("combine", { ...ZHANG, albedo: 0.2 }), both, 1e-4, 64);

  const night = (model: Model) => model.with({ inc: 90 }).evaluate([0])[0];
  const dimming = night(phaseCurveModel("zhang", ZHANG)) -
    night(phaseCurveModel("clouds", { ...ZHANG, clouds: 60 }));
  assertClose(dimming / (60 * ORBIT.rp ** 2 / radiance(BAND.T_s, BAND)), 1, 1e-6);
});

Deno.test("a spot has the flux of its projected area, in the open and through the eclipse", () => {
  const spot = { la0: 20, lo0: 30, size: 35, spot_b: 1e-3, p_b: 0 };
  const model = phaseCurveModel("hotspot_b", { ...ORBIT, ...spot, inc: 90, per: 1 });
  const facing = cos(20 * DEGREE) * cos((180 - 360 * 0.4 - 30) * DEGREE);
  assertClose(
    model.evaluate([0.4, 0.9]),
    [1 + 1e-3 * PI * sin(35 * DEGREE) ** 2 * facing, 1],
    1e-11,
  );
  const inside: Brightness = (lo, la) =>
    sin(la) * sin(20 * DEGREE) + cos(la) * cos(20 * DEGREE) * cos(lo - 30 * DEGREE) >
        cos(35 * DEGREE)
      ? 1e-3
      : 0;
  // The direct integral is the rougher of the two here.
  assertIntegrates(phaseCurveModel("hotspot_b", { ...ORBIT, ...spot }), inside, 2e-3, 250);
});

Deno.test("day and night, and a Lambert sphere, follow their phase laws", () => {
  const values = { ...ORBIT, inc: 60, per: 1 }, times = linspace(0, 1, 41);
  const angles = times.map((t) => Math.acos(-sin(60 * DEGREE) * cos(2 * PI * t)));
  const halves = phaseCurveModel("two-brightness", { ...values, pb_d: 3e-4, pb_n: 1e-4 });
  assertClose(halves.evaluate(times), angles.map((x) => 1 + PI * (2e-4 + 1e-4 * cos(x))), 1e-10);
  const full = 0.3 * (ORBIT.rp / ORBIT.a) ** 2;
  const lambert = angles.map((x) => 1 + full * (sin(x) + (PI - x) * cos(x)) / PI);
  assertClose(
    phaseCurveModel("lambertian", { ...values, albedo: 0.3 }).evaluate(times),
    lambert,
    1e-10,
  );
});

Deno.test("reflected light follows the star's true distance and direction", () => {
  const values = { ...ORBIT, ...ECCENTRIC, albedo: 0.3 }, times = linspace(0, ORBIT.per, 23);
  const truth = times.map((t) => {
    const [x, y, z] = seen(t, values), r = Math.hypot(x, y, z), angle = Math.acos(-z / r);
    return 1 + 0.3 * (ORBIT.rp / r) ** 2 * (sin(angle) + (PI - angle) * cos(angle)) / PI;
  });
  assertClose(
    phaseCurveModel("lambertian", values, { eclipse: false }).evaluate(times),
    truth,
    1e-10,
  );
});

Deno.test("an even planet is eclipsed as a star is transited, for any ratio of radii", () => {
  for (const rp of [0.01, 0.16, 0.5, 1, 2]) {
    const values = { ...ORBIT, rp, a: 6, inc: 89.5, p_u1: 0.4, p_u2: 0.2, pb: 1e-3 };
    const times = tellingTimes(values, 12).slice(12), whole = 1e-3 * (1 - 0.4 / 3 - 0.2 / 6);
    const truth = times.map((t) => {
      const [x, y] = seen(t, values);
      return 1 + whole * scalarFlux(Math.hypot(x, y) / rp, 1 / rp, 0.4, 0.2);
    });
    assertClose(
      phaseCurveModel("uniform-brightness", values).evaluate(times),
      truth,
      1e-7,
      `rp=${rp}`,
    );
  }
});

Deno.test("a grid is interpolated to the map it samples, whatever its order and origin", () => {
  const map: Brightness = (lo, la) => 1e-4 * (3 + cos(la) * cos(lo - 0.4) + 0.5 * sin(la));
  const [east, north] = [linspace(0, 360, 25), linspace(90, -90, 13)].map((x) => [...x]);
  const at = (lo: number, la: number) => map(lo * DEGREE, la * DEGREE);
  const grid = makeMapGrid(east, north, east.map((lo) => north.map((la) => at(lo, la))));
  assertIntegrates(phaseCurveModel("direct_b", ORBIT, { grid }), map, 1e-4, 24);
  deepStrictEqual(makeMapGrid(east, north, north.map((la) => east.map((lo) => at(lo, la)))), grid);
  const rows = north.flatMap((la) => east.map((lo) => [lo, la, at(lo, la)])).reverse();
  const [lo, la, value] = [0, 1, 2].map((k) => rows.map((row) => row[k]));
  deepStrictEqual(makeMapGrid(lo, la, value), grid);
  const values = { ...ORBIT, ...BAND }, hot = makeMapGrid(lo, la, value.map((b) => 5e6 * b));
  const glow = thermal((...at) => 5e6 * map(...at), values);
  assertIntegrates(phaseCurveModel("direct_T", values, { grid: hot }), glow, 3e-4, 24);
});

Deno.test("the eclipse is late by the light's time across the orbit", () => {
  const model = phaseCurveModel("uniform-brightness", { ...ORBIT, inc: 90, a: 50, rp: 0.1, pb: 1 });
  const ingress = ORBIT.per * (0.5 - Math.asin(1 / 50) / (2 * PI)), delay = 2 * 0.01526 * 499.005;
  const prompt = model.with({ a_abs: 0 }).evaluate([ingress]);
  assertClose(model.evaluate([ingress + delay / 86400]), prompt, 1e-4);
});

Deno.test("transit=true adds one transit, and eclipse=false takes the eclipse away", () => {
  const values = { ...ZHANG, ...ECCENTRIC }, times = linspace(-0.02, ORBIT.per, 2001);
  const plain = phaseCurveModel("zhang", values).evaluate(times);
  const truth = times.map((t, k) => {
    const [x, y, z] = seen(t, values);
    return plain[k] - 1 + (z > 0 ? scalarFlux(Math.hypot(x, y), ORBIT.rp, 0.3, 0.2) : 1);
  });
  ok(Math.min(...truth) < 0.98);
  const full = phaseCurveModel("zhang", { ...values, u1: 0.3, u2: 0.2 }, { transit: true });
  assertClose(full.evaluate(times), truth, 1e-12);
  const middle = ORBIT.per / 2,
    open = directFlux(thermal(zhang(ZHANG), ZHANG), middle, { ...ZHANG, a: 99 });
  equal(phaseCurveModel("zhang", ZHANG).evaluate([middle])[0], 1);
  assertClose(
    phaseCurveModel("zhang", ZHANG, { eclipse: false }).evaluate([middle]),
    1 + open,
    1e-8,
  );
});

Deno.test("an exposure averages the curve", () => {
  const sharp = phaseCurveModel("zhang", ZHANG), exposure = 0.02;
  const mean = integral((t) => sharp.evaluate([t])[0], 0.375, 0.395, 400) / exposure;
  assertClose(phaseCurveModel("zhang", ZHANG, { exposure }).evaluate([0.385]), mean, 2e-8);
});

Deno.test("the curve has no step as a parameter sweeps through changes of method", () => {
  const spot = phaseCurveModel("hotspot_t", { ...ORBIT, ...BAND, size: 40, spot_T: 2e3, p_T: 1e3 });
  const smooth = phaseCurveModel("zhang", ZHANG);
  const sweeps: [Model, string, from: number, to: number, ingress?: number][] = [
    [smooth, "xi", -0.05, 0.05],
    [smooth.with({ T_n: 400 }), "delta_T", 800, 2500],
    [smooth, "rp", 0.28, 0.42],
    [smooth, "inc", 79.5, 80.5, 0.392],
    [spot, "size", 80, 100],
    [spot, "lo0", 38, 46],
    [phaseCurveModel("lambertian", { ...ORBIT, albedo: 0.3 }), "ecc", 0, 0.06],
  ];
  for (const [model, name, from, to, ingress = 0.386] of sweeps) {
    const curves = Array.from(
      linspace(from, to, 121),
      (x) => model.with({ [name]: x }).evaluate([0.2, ingress]),
    );
    for (const point of [0, 1]) {
      // A step of size s makes a fourth difference of 3s.
      const f = curves.map((curve) => curve[point] - 1),
        limit = 1e-5 * Math.max(...curves.map(([x]) => x - 1));
      const fourth = f.slice(4).map((x, k) =>
        x - 4 * f[k + 3] + 6 * f[k + 2] - 4 * f[k + 1] + f[k]
      );
      assertClose(fourth, fourth.map(() => 0), limit, name);
    }
  }
});

Deno.test("a value depends neither on the other times nor on earlier calls", () => {
  const times = tellingTimes(ZHANG, 8), used = phaseCurveModel("zhang", ZHANG);
  const changes: Values[] = [
    { xi: 1 },
    { xi: 2 },
    { T_n: 500 },
    { xi: 3 },
    { p_u1: 0.3 },
    { t0: 1e-3 },
    { l1: 1e-6 },
    {},
  ];
  for (const change of changes) {
    const fresh = times.map((t) =>
      phaseCurveModel("zhang", { ...ZHANG, ...change }).evaluate([t])[0]
    );
    deepStrictEqual([...used.with(change).evaluate(times)], fresh);
  }
  ok(Number.isNaN(used.evaluate([NaN])[0]));
});

Deno.test("extreme values give a finite curve", () => {
  const times = linspace(0, ORBIT.per, 501);
  const extremes: Values[] = [
    { T_n: 0, delta_T: 0 },
    { T_n: 0, delta_T: 5 },
    { delta_T: -1128 },
    { xi: 1e6 },
    { xi: 1e-300 },
    { inc: 0 },
    { inc: 90, rp: 1 },
    { rp: 1e-6 },
    { ecc: 0.999, a: 2000, a_abs: 0, inc: 90, w: 270 },
  ];
  for (const change of extremes) {
    const flux = phaseCurveModel("zhang", { ...ZHANG, ...change }).evaluate(times);
    ok(flux.every((x) => x > 1 - 1e-8 && x < 2), JSON.stringify(change));
  }
});
