// Against independent numerical integration, through the pipeline language.
import { deepStrictEqual, equal, ok } from "node:assert/strict";
import { run } from "../../../dsl/runtime/run.ts";
import type { Fit } from "../../../lib/fit/report/fit.ts";
import type { Model } from "../../../lib/fit/model/model.ts";
import type { Table } from "../../../lib/table/table.ts";
import { assertClose, shared, sharedJson, sharedTest } from "../../support.ts";

interface Case {
  readonly model: string;
  readonly params: Record<string, unknown>;
}

function source({ model, params }: Case) {
  const settings = Object.entries(params).map(([name, value]) => {
    if (typeof value === "string") value = shared(`reference/phasecurve/${value}`);
    if (name === "grid") value = ["lo", "la", "values"].map((key) => Object(value)[key]);
    return `${name}=${JSON.stringify(value)}`;
  });
  return `model phasecurve ${model.replace(" ", "-")} ${settings.join(" ")}`;
}

for (const file of ["truth.json", "peer_bugs.json"]) {
  sharedTest(`every curve of ${file} is matched`, async () => {
    for (const each of sharedJson(`reference/phasecurve/${file}`).cases) {
      const model = await run(source(each)) as Model, peak = Math.max(...each.expected) - 1;
      // The truth for a grid is the function that it was sampled from.
      const tolerance = each.params.grid ? 2e-4 : 3e-5;
      assertClose(model.evaluate(each.t), each.expected, tolerance * peak, each.name);
      deepStrictEqual(model.warnings, []);
    }
  });
}

sharedTest("depth, brightness and luminosity have their physical values", async () => {
  for (const each of sharedJson("reference/phasecurve/scalars.json").cases) {
    const { truth, planet_radius: radius } = each;
    const check = async (stage: string, expected: number[]) => {
      const value = await run(`${source(each)} | ${stage}`);
      const got = typeof value === "number" ? [value] : (value as Table).numbers("brightness");
      assertClose(got, expected, 2e-5 * Math.max(...expected), `${each.name} ${stage}`);
    };
    await check("eclipse_depth", [truth.eclipse_depth]);
    await check("phase_brightness", truth.phase_brightness);
    await check(`phase_brightness planet_radius=${radius}`, truth.radiant_intensity_W_per_sr);
    await check(`total_luminosity ${radius}`, [truth.band_luminosity_W]);
  }
});

sharedTest("the Spitzer filters are read as they are and weighted for photons", async () => {
  for (const each of sharedJson("data/filters/expected.json").cases) {
    const { l1: _l1, l2: _l2, ...withoutBand } = each.params;
    for (const file of [each.file, each.file.replace("_metres.txt", ".par")]) {
      for (const params of [each.params, withoutBand]) {
        const filter = JSON.stringify(shared(`data/filters/${file}`));
        const depth = await run(`${source({ ...each, params })} filter=${filter} | eclipse_depth`);
        assertClose(depth as number / each.eclipse_depth_photon_weighted, 1, 1e-6, file);
      }
    }
  }
});

sharedTest("the JWST phase curve of WASP-43 b is fitted as well as by 20 layers", async () => {
  const folder = "data/phasecurve/wasp-43b-miri";
  const { fixed, best, derived, chi2, n_points } =
    sharedJson(`${folder}/expected.json`).fits.zhang_n20;
  const phase = `(time - ${fixed.t0}) / ${fixed.per}`;
  const fit = await run(`
    let data = read "${
    shared(folder)
  }/wasp43b_miri_white.csv" | where abs(${phase} - round(${phase})) > 0.04
    ${source({ model: "zhang", params: fixed })} | fit $data detrend=[time]`) as Fit;
  equal(fit.points, n_points);
  ok(fit.chi2 < chi2 + 5, `χ² is ${fit.chi2}`);
  const ratios = [
    fit.params.T_n.value / best.T_n,
    fit.params.delta_T.value / best.delta_T,
    fit.derived.T_day.value / derived.dayside_brightness_temperature,
    fit.derived.T_night.value / derived.nightside_brightness_temperature,
  ];
  assertClose(ratios, [1, 1, 1, 1], 0.01);
  const options = { variables: { fit }, onWarning() {} };
  const median = await run("let chain = $fit | mcmc seed=1 steps=40 cores=1; $chain.T_n", options);
  assertClose(median as number / best.T_n, 1, 0.01);
});
