// What a user is told, and the numbers and pictures that come from a model.
import { deepStrictEqual, equal, match, ok } from "node:assert/strict";
import { run } from "../../../dsl/runtime/run.ts";
import type { Model } from "../../../lib/fit/model/model.ts";
import {
  brightnessSpectrum,
  eclipseDepthSpectrum,
  phaseBrightness,
  phaseCurveFigure,
  phaseCurveModel,
  type PhaseFigureOptions,
  totalLuminosity,
} from "../../../lib/models/phasecurve/mod.ts";
import { assertClose, assertRefused } from "../../support.ts";
import { BAND, integral, ORBIT, radiance, written, ZHANG, zhang } from "./oracle.ts";

const { PI } = Math, GEOMETRY = written(ORBIT);
const zhangWith = (changes: Record<string, number>) => `zhang ${written({ ...ZHANG, ...changes })}`;

async function model(source: string) {
  return await run(`model phasecurve ${source}`, { onWarning() {} }) as Model;
}

Deno.test("bad input is refused by the name of the parameter", async () => {
  const cases: [string, RegExp][] = [
    [zhangWith({ T_n: -5 }), /T_n.*at least 0/],
    [zhangWith({ delta_T: -2000 }), /T_n \+ delta_T/],
    [zhangWith({ T_s: 0 }), /T_s=0/],
    [zhangWith({ l1: 1.1, l2: 1.7 }), /l1 is a wavelength in metres.*l1=1.1um/],
    [zhangWith({ l1: 2e-6 }), /l1 must be below l2/],
    [zhangWith({ a: 1.1 }), /inside the star.*a=1.1/],
    [zhangWith({ ecc: 0.9 }), /inside the star.*ecc=0.9/],
    [zhangWith({ ecc: 1 }), /ecc must be below 1/],
    [zhangWith({ per: 0 }), /per must be above 0/],
    [zhangWith({ a_abs: 2e9 }), /a_abs/],
    [zhangWith({ p_u1: 4 }), /p_u1 and p_u2/],
    [zhangWith({ u1: 0.3 }), /transit=true/],
    [zhangWith({ logg: 4 }), /logg needs model atmospheres/],
    [`${zhangWith({})} thermal=false`, /always thermal/],
    [`zhang ${GEOMETRY} T_s=4500`, /l1 and l2/],
    [`zhang ${GEOMETRY} ${written(BAND)} xi=1 | eclipse_depth`, /T_n, delta_T/],
    [`spherical ${GEOMETRY} degree=2 sph=[1,2,3]`, /sph must have degree² = 4/],
    [`spherical ${GEOMETRY} sph=[1,2]`, /sph must have a square/],
    [`spherical ${GEOMETRY} degree=99`, /degree/],
    [`direct_b ${GEOMETRY}`, /needs grid/],
    [`direct_b ${GEOMETRY} grid=[[0,2,4],[-1,1],[1,1,1,1,1,1]]`, /whole planet.*radians/],
    [`direct_b ${GEOMETRY} grid=[[0,120,240],[-45,45],[1,1,1,1,1]]`, /grid has 3 longitudes/],
    [
      `direct_T ${written(BAND)} grid=[[0,120,240],[-45,45],[1,1,1,1,1,-1]]`,
      /grid must not be negative/,
    ],
    [`uniform-brightness rp=0.1 pb=1e-3 | phase_brightness`, /T_s, l1 and l2/],
    [`${zhangWith({})} | total_luminosity 1.2`, /planet_radius.*Rjup/],
    [`${zhangWith({})} | eclipse_depth bins=[1.1,1.7]`, /bins must be in metres/],
    [`zang ${GEOMETRY}`, /Did you mean zhang/],
  ];
  for (const [source, pattern] of cases) await assertRefused(() => model(source), pattern);
});

Deno.test("doubtful input gets a warning", async () => {
  const cases: [string, RegExp][] = [
    [zhangWith({ inc: 1.43 }), /inc=1.43rad/],
    [zhangWith({ T_s: 4.5, l1: 1e-3, l2: 2e-3 }), /T_s is in kelvin/],
    [
      `spherical ${GEOMETRY} sph=[1e-4,0,0,1e-4]`,
      /sph makes the map negative.*longitude -?1[78]\d°/,
    ],
    [`clouds ${written(ZHANG)} clouds=1e5`, /clouds makes the map negative/],
    [`lambertian ${GEOMETRY} albedo=30`, /albedo is 30/],
  ];
  for (const [source, pattern] of cases) match((await model(source)).warnings.join(), pattern);
});

Deno.test("a map takes any letter case, and SPIDERMAN's resolution settings change nothing", async () => {
  const times = [0.1, 0.386], plain = (await model(zhangWith({}))).evaluate(times);
  const coarse = await model(
    `ZHANG ${written(ZHANG)} n_layers=1 grid_size=0 n_bb_seg=2 thermal=true`,
  );
  deepStrictEqual(coarse.evaluate(times), plain);
});

Deno.test("an even planet has a blackbody's brightness, luminosity and spectra", () => {
  const planet = phaseCurveModel("uniform-temperature", { ...BAND, rp: 0.1, T_p: 1500 });
  const B = radiance(1500, BAND), R = 7e7;
  assertClose(phaseBrightness(planet, [0, 0.5]), [B, B], 1e-7 * B);
  assertClose(phaseBrightness(planet, [0.5], R)[0] / (PI * R * R * B), 1, 1e-7);
  const bolometric = totalLuminosity(planet.with({ l1: 1e-8, l2: 5e-3 }), R);
  assertClose(bolometric / (4 * PI * R * R * 5.670374419e-8 * 1500 ** 4), 1, 1e-6);
  const bins = [{ l1: 1.1e-6, l2: 1.4e-6 }, { l1: 1.4e-6, l2: 1.7e-6 }];
  const depths = bins.map((bin) => 0.01 * radiance(1500, bin) / radiance(4500, bin));
  assertClose(eclipseDepthSpectrum(planet, { bins: 2 }).numbers("depth"), depths, 1e-11);
  const spectrum = brightnessSpectrum(planet, [0.25], { bins: [1.1e-6, 1.4e-6, 1.7e-6] });
  assertClose(spectrum.numbers("phase_0.25"), bins.map((bin) => radiance(1500, bin)), 1e-7 * B);
});

Deno.test("the luminosity of a map is its integral over the sphere", () => {
  const T = zhang(ZHANG), R = ORBIT.rp * ORBIT.a_abs / ORBIT.a * 1.495978707e11;
  const meridian = (lo: number) =>
    integral((la) => Math.cos(la) * radiance(T(lo, la), BAND), -PI / 2, PI / 2, 32);
  const total = integral(meridian, -PI / 2, PI / 2, 32) + integral(meridian, PI / 2, PI, 16) +
    integral(meridian, -PI, -PI / 2, 16);
  assertClose(totalLuminosity(phaseCurveModel("zhang", ZHANG)) / (PI * R * R * total), 1, 1e-5);
});

Deno.test("derived temperatures and offsets are those of the map", () => {
  const values = { ...ORBIT, ...BAND, inc: 90, T_p_d: 1800, T_p_n: 900 };
  const { T_day, T_night } = phaseCurveModel("two-temperature", values).derived();
  assertClose([T_day.value, T_night.value], [1800, 900], 1e-3);
  const { hotspot_offset } = phaseCurveModel("zhang", { ...ZHANG, xi: 0.05 }).derived();
  assertClose(hotspot_offset.value, Math.atan(0.05) * 180 / PI, 1e-3);
  const dipole = phaseCurveModel("spherical", { ...ORBIT, lo0: -20 }, { sph: [3e-4, 0, 0, 1e-4] });
  const { peak_offset, hotspot_offset: hottest } = dipole.derived();
  assertClose([peak_offset.value, hottest.value], [-20, -20], 1e-2);
});

function rasters(planet: Model, options: PhaseFigureOptions) {
  return phaseCurveFigure(planet, options).panels.flatMap(({ layers }) => layers)
    .filter((layer) => layer.type === "raster");
}

Deno.test("the pictures add up to the curve, and show the map's temperature", () => {
  const planet = phaseCurveModel("zhang", { ...ZHANG, p_u1: 0.4 }, { eclipse: false });
  const flux = planet.evaluate([0, 0.25, 0.5, 0.75].map((phase) => phase * ORBIT.per));
  const means = rasters(planet, { kind: "phases" }).map(({ values }) => {
    const lit = Array.from(values).filter(Number.isFinite);
    return 1 + lit.reduce((sum, x) => sum + x) / lit.length / 1e6;
  });
  assertClose(means, flux, 1e-6);
  const [map] = rasters(planet, { kind: "map", quantity: "temperature", nlo: 4, nla: 2 });
  const row = [-3, -1, 1, 3].map((k) => zhang(ZHANG)(k * PI / 4, PI / 4));
  assertClose(map.values, [...row, ...row], 1e-2);
  equal(map.scale?.label, "Temperature (K)");
});

Deno.test("in the picture of the system, the star hides the planet only in eclipse", () => {
  const planet = phaseCurveModel("zhang", ZHANG);
  const shown = (options: PhaseFigureOptions) =>
    Array.from(rasters(planet, { kind: "system", ...options })[0].values).filter(Number.isFinite)
      .length;
  equal(shown({ time: 10.5 * ORBIT.per }), 0);
  equal(shown({ phase: 0 }), shown({ phase: 0.25 }));
  ok(shown({ phase: 0.475 }) > 0 && shown({ phase: 0.475 }) < shown({ phase: 0.25 }));
});
