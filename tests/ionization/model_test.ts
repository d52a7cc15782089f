import { deepStrictEqual, match, ok } from "node:assert/strict";
import { fitModel } from "../../lib/fit/optimize/fitter.ts";
import type { Model } from "../../lib/fit/model/model.ts";
import { columnDensityFigure, ionCode, ionizationModel, ionize } from "../../lib/ionization/mod.ts";
import { Table } from "../../lib/table/table.ts";
import { run } from "../../mod.ts";
import { assertClose, assertRefused, inFolder } from "../support.ts";
import { first } from "./support.ts";

const GAS = { z: 1, elements: ["C", "N", "O", "Ne", "Si"] };

async function measured(ions: string[], lognH: number, logT: number, size: number) {
  const cloud = await ionize({ ...GAS, lognH, logT, Z: 0.1, size });
  return {
    ion: ions,
    logN: ions.map((ion) => Math.log10(first(cloud, `N_${ion}`))),
    error: ions.map(() => 0.05),
  };
}

Deno.test("a fit recovers photoionized and collisionally ionized clouds with no start given", async () => {
  const model = await ionizationModel({}, GAS);
  for (
    const [ions, lognH, logT] of [
      [["Si_III", "H_I", "C_II", "C_III", "C_IV", "Si_IV"], -3.13, 4.27],
      [["H_I", "C_IV", "N_V", "O_IV", "O_VI", "Ne_VIII"], -3.9, 5.43],
    ] as const
  ) {
    const fit = await fitModel(model, new Table(await measured([...ions], lognH, logT, 2)));
    const found = ["lognH", "logT", "logZ"].map((name) => fit.params[name].value);
    assertClose([...found, fit.derived.size.value], [lognH, logT, -1, 2], 2e-3);
    deepStrictEqual(columnDensityFigure(fit.model).panels[0].x.ticks?.[0].label, "H I");
  }
});

Deno.test("without hydrogen the metallicity is held, and a row of unknown flag is left out", async () => {
  const { ion, logN } = await measured(["C_II", "C_III", "C_IV", "Si_III", "O_VI"], -3, 4.2, 1);
  const N = logN.map((log) => 10 ** log);
  const data = new Table({
    species: ion,
    N,
    e_N: N.map((x) => x / 10),
    flag: ["", "", "", "", "blend"],
  });
  const fit = await fitModel(await ionizationModel({ logZ: -1 }, GAS), data);
  ok(!fit.params.logZ.free && fit.points === 4);
  assertClose(fit.params.lognH.value, -3, 1e-3);
  match(fit.warnings.join(), /Left out O_VI/);
});

Deno.test("the model warns of a thick cloud and refuses what is no ion", async () => {
  const model = await ionizationModel({ lognH: -1, logT: 4, logNH: 20.5 }, GAS);
  match(model.warnings[0], /not optically thin/);
  deepStrictEqual(columnDensityFigure(model).panels[0].x.ticks?.at(-1)?.label, "Si IV");
  deepStrictEqual(ionCode("C IV"), 6.03);
  await assertRefused(() => model.evaluate([6.3]), /stands for no ion/);
  await assertRefused(() => model.evaluate([ionCode("Fe_II")]), /needs Fe/);
});

Deno.test("a saved model comes back with its rates and its radiation", () =>
  inFolder(async (folder) => {
    const saved = await run(
      `model ionization lognH=-4 z=2 elements=C | save "${folder}/cloud.json"`,
    );
    const restored = await run(`restore "${folder}/cloud.json"`);
    deepStrictEqual((restored as Model).evaluate([1, 6.03]), (saved as Model).evaluate([1, 6.03]));
  }));
