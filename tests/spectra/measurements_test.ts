import { deepStrictEqual, match, ok } from "node:assert/strict";
import { fitModel } from "../../lib/fit/optimize/fitter.ts";
import { steppedRange } from "../../lib/numeric/arrays.ts";
import { mean, standardDeviation, sum } from "../../lib/numeric/statistics.ts";
import {
  convertSpectrum,
  crossCorrelate,
  equivalentWidth,
  gaussianLineModel,
} from "../../lib/spectra/mod.ts";
import {
  measureRadialVelocity,
  smoothSpectrum,
  spectrumInMedium,
  voigtLineModel,
} from "../../lib/spectra/mod.ts";
import type { Table } from "../../lib/table/table.ts";
import { assertClose, assertRefused } from "../support.ts";
import { gaussian, LIGHT, sampled } from "./samples.ts";

const AXIS = steppedRange(4990, 5010, 0.05), WIDTH = 0.5 * 0.4 * Math.sqrt(2 * Math.PI);
const WINDOWS = [[4995, 4997], [5003, 5005]] as const;
const line = (x: number) => 1 - 0.5 * gaussian(x, 5000, 0.4);

/** Asserts that results scatter about the truth as their errors say. */
function assertCalibrated(trials: number, truth: number, measure: (seed: number) => Table) {
  const results = Array.from({ length: trials }, (_, seed) => measure(seed));
  const pulls = results.map((result) =>
    (result.numbers(1)[0] - truth) / result.numbers("error")[0]
  );
  assertClose(mean(pulls), 0, 3 / Math.sqrt(trials), "bias");
  assertClose(standardDeviation(pulls), 1, 3 / Math.sqrt(2 * trials), "scatter over error");
}

Deno.test("an equivalent width is the area of the line, with parts of pixels at its ends", () => {
  const normal = equivalentWidth(sampled(AXIS, line, 0.01), [4996.975, 5003.025]);
  assertClose(
    [normal.numbers("ew")[0], normal.numbers("error")[0]],
    [WIDTH, 0.01 * 0.05 * 11],
    1e-11,
  );
  const flat = equivalentWidth(sampled(AXIS, () => 6), [5000.01, 5000.33], { continuum: 2 });
  assertClose([flat.numbers("ew")[0], flat.numbers("line_flux")[0]], [-0.64, 1.28], 1e-11);
  const sloped = sampled(AXIS, (x) => (x - 4900) * line(x));
  assertClose(
    equivalentWidth(sloped, [4997, 5003], { windows: WINDOWS }).numbers("ew"),
    [WIDTH],
    1e-11,
  );
});

Deno.test("the error of an equivalent width includes that of its continuum", () => {
  assertCalibrated(
    200,
    WIDTH,
    (seed) =>
      equivalentWidth(sampled(AXIS, (x) => 40 * line(x), 0.5, seed), [4997, 5003], {
        windows: WINDOWS,
      }),
  );
});

Deno.test("an equivalent width is refused or doubted where it could mislead", async () => {
  await assertRefused(
    () => equivalentWidth(sampled(AXIS, (x) => 1.2 * line(x)), [4997, 5003]),
    /not normalised/,
  );
  await assertRefused(() => equivalentWidth(sampled(AXIS, line), [4980, 5003]), /do not cover/);
  const holed = equivalentWidth(sampled(AXIS, (x) => x === 5000.4 ? NaN : line(x)), [4997, 5003]);
  assertClose(holed.numbers("ew"), [WIDTH], 1e-5);
  match(holed.warnings[0], /Interpolated over 1 pixel/);
  match(
    equivalentWidth(smoothSpectrum(sampled(AXIS, line), { box: 5 }), [4997, 5003]).warnings[0],
    /correlated/,
  );
});

Deno.test("a Voigt line matches mpmath, and its derived area and width match its curve", () => {
  for (
    const [sigma, gamma, offset, expected] of [
      [1, 1, 0.5, 0.9427940117702333],
      [1, 0.001, 5, 4.064424989137828e-05],
      [1, 0.01, 100, 8.045030312422046e-07],
      [0.01, 1, 2, 0.2000287972754564],
      [0.3, 0.1, 0.7, 0.1587472961251944],
      [0, 2, 2, 0.5],
      [2, 0, 2, Math.exp(-0.5)],
    ]
  ) {
    const model = voigtLineModel({ center: 0, amplitude: 1, continuum: 0, sigma, gamma });
    assertClose(model.evaluate([offset]), [expected], 1e-14);
    assertClose(model.evaluate([model.derived().fwhm.value / 2]), [0.5], 1e-13);
  }
  const model = voigtLineModel({ center: 0, amplitude: -1, continuum: 2, sigma: 1, gamma: 0.5 });
  // With x = tan(angle) the wings end, and the integrand is periodic.
  const angles = steppedRange(-999.5, 999.5, 1).map((k) => k * Math.PI / 2000);
  const depths = model.evaluate(angles.map(Math.tan)).map((f, k) =>
    (1 - f / 2) / Math.cos(angles[k]) ** 2
  );
  assertClose(model.derived().ew.value, sum(depths) * Math.PI / 2000, 1e-9);
  assertClose(
    gaussianLineModel({ center: 5000, amplitude: -0.5, sigma: 0.4 }).evaluate(AXIS),
    AXIS.map(line),
    1e-15,
  );
});

Deno.test("a line is fitted from no start, at any scale of flux", () => {
  const truth = { center: 5003.21, amplitude: 4e-17, sigma: 0.2, continuum: 1e-17, slope: 2e-19 };
  const curve = (x: number) => 1e-17 + 2e-19 * (x - 5003.21) + 4e-17 * gaussian(x, 5003.21, 0.2);
  const { model } = fitModel(gaussianLineModel(), sampled(AXIS, curve, 1e-18));
  for (const [name, value] of Object.entries(truth)) {
    assertClose(model.values[name] / value, 1, 1e-6, name);
  }
  const lorentzian = sampled(AXIS, (x) => 3e4 - 2e4 / (1 + ((x - 4999) / 0.7) ** 2), 100);
  const { gamma, sigma } = fitModel(voigtLineModel(), lorentzian).model.values;
  assertClose([gamma, sigma ** 2], [0.7, 0], 1e-5);
});

Deno.test("a given centre picks the weaker of two lines, and one off the data is refused", async () => {
  const pair = sampled(AXIS, (x) => line(x) - 0.2 * gaussian(x, 5006, 0.2), 0.01);
  assertClose(
    fitModel(gaussianLineModel({ center: 5006.1 }), pair).model.values.center,
    5006,
    0.02,
  );
  await assertRefused(
    () => fitModel(gaussianLineModel({ center: 500.6 }), pair),
    /outside the data/,
  );
});

const LINES = [[4993.1, 0.3], [4997.4, 0.6], [5000.2, 0.2], [5005.9, 0.5]];
const star = (velocity: number) => (x: number) => {
  const rest = x * Math.sqrt((LIGHT - velocity) / (LIGHT + velocity));
  return 1 - sum(LINES.map(([center, depth]) => depth * gaussian(rest, center, 0.12)));
};
const TEMPLATE = sampled(steppedRange(4980, 5020, 0.02), star(0)),
  NEAR = { range: [-60, 60] } as const;
const velocityOf = (spectrum: Table, template = TEMPLATE) =>
  measureRadialVelocity(spectrum, template).numbers("rv");

Deno.test("a velocity is recovered to 0.1 m/s, in any unit and medium", () => {
  for (const velocity of [0, 0.37, -141.234]) {
    assertClose(velocityOf(sampled(AXIS, star(velocity))), [velocity], 1e-4);
  }
  const moving = sampled(AXIS, (x) => 1e-14 * star(31)(x)),
    air = TEMPLATE.with({}, { meta: { medium: "air" } });
  assertClose(velocityOf(convertSpectrum(moving, { axis: "THz" })), [31], 1e-4);
  assertClose(velocityOf(moving, convertSpectrum(TEMPLATE, { axis: "nm" })), [31], 1e-4);
  assertClose(velocityOf(spectrumInMedium(moving, "vacuum"), air), [31], 1e-3);
  const { ccf, velocity } = Object.fromEntries(
    crossCorrelate(moving, TEMPLATE, { ...NEAR, step: 1 }).entries(),
  );
  deepStrictEqual([velocity.length, velocity[91]], [121, 31]);
  assertClose(ccf[91] as number, 1, 1e-9);
});

Deno.test("the error of a velocity matches its scatter, with errors and without", () => {
  const noisy = (seed: number) => sampled(AXIS, star(12), 0.03, seed);
  assertCalibrated(100, 12, (seed) => measureRadialVelocity(noisy(seed), TEMPLATE, NEAR));
  const bare = (seed: number) => noisy(seed).rebuilt(noisy(seed).entries().slice(0, 2));
  assertCalibrated(100, 12, (seed) => measureRadialVelocity(bare(seed + 100), TEMPLATE, NEAR));
});

Deno.test("a velocity is refused or doubted where it could mislead", async () => {
  await assertRefused(
    () => measureRadialVelocity(sampled(AXIS, star(65)), TEMPLATE, NEAR),
    /at an end/,
  );
  await assertRefused(() => velocityOf(sampled(AXIS.map((x) => x + 100), star(0))), /covers fewer/);
  await assertRefused(
    () => velocityOf(sampled(AXIS, star(0)), sampled(TEMPLATE.numbers(1), () => 1)),
    /nowhere/,
  );
  const binary = sampled(AXIS, (x) => star(-30)(x) + 0.8 * star(40)(x), 0.01);
  match(measureRadialVelocity(binary, TEMPLATE, NEAR).warnings[0], /another peak near (39|40|41)/);
  ok(
    measureRadialVelocity(sampled(AXIS, () => 1, 0.01, 3), TEMPLATE).warnings[0].includes(
      "may be noise",
    ),
  );
});
