// Fits by group, transmission spectra, and what a report says of its epochs.
import { deepStrictEqual, equal, match, ok } from "node:assert/strict";
import { concatenate, linspace } from "../../lib/numeric/arrays.ts";
import {
  fitData,
  fitGroups,
  polynomialModel,
  Table,
  tableFigure,
  transitModel,
} from "../../mod.ts";
import { assertClose, assertRefused } from "../support.ts";
import { BARE, curve, says, times, TRUTH } from "./samples.ts";

const NIGHT = linspace(0.86, 1.14, 250);
const stacked = (parts: Table[], more: object) =>
  new Table({
    ...Object.fromEntries(
      ["time", "flux", "error"].map((name) => [
        name,
        concatenate(parts.map((part) => part.numbers(name))),
      ]),
    ),
    ...more,
  });

Deno.test("each group gets a row, and one that cannot be fitted says why", async () => {
  const lines = new Table({
    x: [0, 1, 2, 0, 1, 2, 0],
    y: [1, 3, 5, 0, -1, -2, 9],
    error: Array(7).fill(1),
    star: ["b", "b", "b", "a", "a", "a", "c"],
  });
  const fitted = await fitGroups(polynomialModel(1), lines, { by: "star" });
  deepStrictEqual(fitted.texts("star"), ["a", "b", "c"]);
  assertClose([...fitted.numbers("c1").subarray(0, 2), fitted.numbers("c1_error")[0]], [
    -1,
    2,
    Math.SQRT1_2,
  ], 1e-6);
  match(fitted.texts("warnings")[2], /^Not fitted: There are more free parameters/);
});

Deno.test("a transmission spectrum has each bin's radius, whatever the channels' levels and gaps", async () => {
  const waves = [...linspace(1.05, 2.15, 12)],
    radius = (wave: number) => wave > 1.4 && wave < 1.8 ? 0.104 : 0.1;
  const parts = waves.map((wave, k) =>
    times(
      curve(NIGHT, { p: radius(wave) }, 5e-4, k + 1),
      (t, row) => row === 9 * k ? NaN : 1 + 0.01 * wave * (t - 1),
    )
  )
    .map((part, k) =>
      part.with(
        Object.fromEntries(["flux", "error"].map((name) => [
          name,
          part.numbers(name).map((cell) => cell * (k + 1)),
        ])),
      )
    );
  const cube = stacked(parts, {
    wavelength: waves.flatMap((wave) => Array(NIGHT.length).fill(wave)),
  });
  const spectrum = await fitGroups(BARE.with({ per: 3.2 }), cube, {
    by: "wavelength",
    bins: [1, 1.4, 1.8, 2.2],
  });
  assertClose(spectrum.numbers("wavelength"), [1.2, 1.6, 2], 1e-12);
  const [depth, error] = ["depth", "depth_error"].map((name) => spectrum.numbers(name));
  for (const k of [0, 2]) assertClose(depth[1] - depth[k], 816, 3 * Math.hypot(error[1], error[k]));
  ok(error.every((each) => each > 20 && each < 110), `${error}`);
  assertClose(depth[0], 10_000, 400);
  const [layer] = tableFigure(spectrum).panels[0].layers;
  ok(layer.type === "points" && layer.error);
  const copies = stacked([parts[0], parts[0]], {
    wavelength: [1, 2].flatMap((wave) => Array(NIGHT.length).fill(wave)),
  });
  await assertRefused(() => fitGroups(BARE, copies, { by: "wavelength" }), /the same light curve/);
  await assertRefused(
    () => fitGroups(BARE, cube, { by: "wavelength", bins: [5, 6] }),
    /No row is in the bins/,
  );
});

const night = (name: string, zero: number, seed = 1) => {
  const table = curve(NIGHT, {}, 1e-3, seed);
  return new Table({
    [name]: NIGHT.map((t) => t + zero),
    flux: table.numbers("flux"),
    error: table.numbers("error"),
  });
};

Deno.test("an epoch states its system, and its O−C from the ephemeris given", async () => {
  const early = transitModel({ ...TRUTH, T0: 2458401 - 100 * 3.2 - 5 / 1440 });
  for (const auto of [true, false]) {
    const fit = await fitData(early, night("BTJD", 1400), { auto });
    deepStrictEqual([fit.params.T0.clock, fit.params.T0.unit, fit.oc!.cycle], [
      "BJD_TDB - 2457000",
      "d",
      100,
    ]);
    assertClose(fit.oc!.value, 5 / 1440, 3 * fit.oc!.error!);
    match(String(fit), /BJD_TDB - 2457000[^]*O−C = [45]\.\d+ ± 0\.\d+ min, at cycle 100/);
  }
  equal((await fitData(BARE, night("BTJD", 1400))).oc, undefined);
});

Deno.test("times that are not barycentric get a warning, and are not mixed with those that are", async () => {
  says(
    await fitData(BARE, night("JD_UTC", 2458400)),
    /JD_UTC, so T0 may be up to 9\.6 min from BJD_TDB/,
  );
  await assertRefused(
    () =>
      fitData(BARE.with({ per: 3.2 }), [night("JD_UTC", 2458400), night("BJD_TDB", 2458403.2, 2)]),
    /JD_UTC.*BJD_TDB/,
  );
});
