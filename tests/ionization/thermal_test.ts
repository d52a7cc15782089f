import { deepStrictEqual, match, ok } from "node:assert/strict";
import { fitModel } from "../../lib/fit/optimize/fitter.ts";
import {
  columnDensityFigure,
  ionCode,
  ionizationModel,
  ionize,
  ionizeTable,
} from "../../lib/ionization/mod.ts";
import { buildNetwork } from "../../lib/ionization/solver/network.ts";
import { observeColumns } from "../../lib/ionization/absorber/observations.ts";
import { Thermostat } from "../../lib/ionization/thermal/equilibrium.ts";
import { parseTable, readTable } from "../../lib/table/read.ts";
import { Table } from "../../lib/table/table.ts";
import {
  assertClose,
  assertRatio,
  assertRefused,
  shared,
  sharedJson,
  sharedTest,
} from "../support.ts";

const GAS = { z: 0.5, elements: ["C", "N", "O", "Ne", "Si", "S"] };

/** Wiersma, Schaye & Smith 2009: solar gas under HM01 at z = 0. Net cooling over nH², in erg cm³/s. */
const WIERSMA = [
  { nH: 1e-3, balance: 6642, net: [2.830e-23, 8.342e-23, 1.788e-22, 5.135e-22, 5.266e-22] },
  { nH: 1e-4, balance: 11029, net: [1.373e-23, 4.939e-23, 1.384e-22, 4.217e-22, 5.004e-22] },
];
const LOG_T = [4.3, 4.5, 4.7, 5, 5.3];

sharedTest("thermal equilibrium and net cooling agree with Cloudy's to 0.05 dex", async () => {
  const uvb = shared("data/ionization/uvb/hm01_qg.csv");
  const thermostat = new Thermostat(await buildNetwork({ uvb }, [0], true));
  for (const { nH, balance, net } of WIERSMA) {
    assertClose(Math.log10(thermostat.temperature(nH, 1, 0)), Math.log10(balance), 0.05);
    const budgets = LOG_T.map((logT) => thermostat.budget(nH, 1, 0, 10 ** logT));
    const ours = budgets.map(({ cooling, heating }) => Math.log10((cooling - heating) / nH ** 2));
    assertClose(ours, net.map(Math.log10), 0.05);
  }
});

Deno.test("the heating of H I, He I and He II is that which Haardt & Madau 2012 print", async () => {
  const heating = new Thermostat(await buildNetwork({ elements: [] }, [0], true)).heatingAt(0);
  assertRatio(heating[0], 8.89e-14, 0.01);
  assertRatio(heating[2], 1.12e-13, 0.01);
  assertRatio(heating[3], 1.14e-14, 0.01);
});

sharedTest("and it stays so up to z = 5", async () => {
  const table = await readTable(shared("reference/ionization/hm12_photorates.csv"));
  const redshifts = table.numbers("z").filter((z, k) => z < 5 && k % 6 === 0);
  const thermostat = new Thermostat(await buildNetwork({ elements: [] }, redshifts, true));
  redshifts.forEach((z, k) => {
    for (const [stage, name] of [[0, "HI"], [2, "HeI"], [3, "HeII"]] as const) {
      const published = table.numbers(`heat_${name}`)[6 * k];
      assertRatio(thermostat.heatingAt(z)[stage], published, 0.03, `${name} at z = ${z}`);
    }
  });
});

Deno.test("ionize solves for a temperature that metals and density lower", async () => {
  const clouds = await ionize({ ...GAS, Z: [0.1, 1], nH: [1e-4, 1e-2], thermal: true });
  const [thin, dense, richThin, richDense] = clouds.numbers("T");
  ok(thin > dense && dense > richDense && thin > richThin && richThin > richDense);
  const again = await ionizeTable(clouds.take([0]), GAS);
  assertRatio(again.numbers("C_IV")[0], clouds.numbers("C_IV")[0], 1e-6);
  await assertRefused(() => ionize({ nH: 1, T: 1e4, thermal: true }), /not both/);
  await assertRefused(
    () => ionize({ ...GAS, nH: 1, uvb: "none", thermal: true }),
    /needs radiation/,
  );
  match((await ionize({ ...GAS, nH: 100, thermal: true })).warnings.join(), /is rough/);
});

Deno.test("the model's equilibrium is ionize's, to 0.01 dex between its nodes", async () => {
  for (const [lognH, logZ] of [[-4.4, -1.1], [-3.1, 0.12], [-1.87, -0.4]]) {
    const { values } = await ionizationModel({ lognH, logZ }, { ...GAS, thermal: true });
    const cloud = await ionize({ ...GAS, lognH, logZ, thermal: true });
    assertClose(values.logT, Math.log10(cloud.numbers("T")[0]), 0.01);
  }
});

Deno.test("limits on column densities are read as people write them", async () => {
  const texts = [
    "ion,logN,error\nHI,15,0.1\nCII,<13.2,\nSiIII,>13.5,",
    "ion logN error\nHI 15 0.1\nCII <13.2 0\nSiIII >13.5 9.99",
    "ion,logN,error,limit\nHI,15,0.1,\nCII,13.2,,upper\nSiIII,13.5,,lower",
    "ion,l_logN,logN,e_logN\nHI,,15,0.1\nCII,<,13.2,\nSiIII,>,13.5,",
    "ion,logN,error,flag\nHI,15,0.1,=\nCII,13.2,0,<\nSiIII,13.5,0,saturated",
    "ion,logN,sig_logN,flag_N\nHI,15,0.1,1\nCII,13.2,0,3\nSiIII,13.5,0,2",
  ];
  for (const text of texts) {
    const { y, error, limits, warnings } = observeColumns(
      await parseTable(new TextEncoder().encode(text), "made.txt", {}),
      {},
    );
    const found = [y, error!, limits!].map((cells) => [...cells]);
    deepStrictEqual([found, warnings], [[[15, 13.2, 13.5], [0.1, 0.1, 0.1], [0, -1, 1]], []], text);
  }
});

/** Simulated columns of a cloud, of which those after the first `measured` are upper limits 0.4 dex too high. */
async function absorber(values: Record<string, number>, ion: string[], measured: number) {
  const cloud = await ionizationModel(values, { ...GAS, thermal: true });
  const logN = cloud.evaluate(ion.map(ionCode)).map((log, k) => k < measured ? log : log + 0.4);
  const limit = ion.map((_, k) => k < measured ? "" : "upper");
  return new Table({ ion, logN, error: ion.map(() => 0.05), limit });
}

Deno.test("with limits, a fit assumes thermal equilibrium unless the data reject it", async () => {
  const model = await ionizationModel({}, GAS), shape = { lognH: -3, logZ: -0.5, logNH: 18.5 };
  const lit = fitModel(model, await absorber(shape, ["H_I", "Si_II", "Si_III", "C_II", "O_I"], 3));
  assertClose([lit.params.lognH.value, lit.params.logZ.value], [-3, -0.5], 0.03);
  match(lit.notes.join(), /held to thermal equilibrium/);
  const [, measured] = columnDensityFigure(lit.model).panels[0].layers;
  deepStrictEqual("limit" in measured && measured.limit, [0, -1, -1, 0, 0]);

  const ions = ["H_I", "C_IV", "N_V", "O_IV", "O_VI", "Ne_VIII", "Si_III"];
  const shocked = fitModel(model, await absorber({ ...shape, logT: 5.4, logNH: 20 }, ions, 6));
  assertClose(shocked.params.logT.value, 5.4, 0.01);
  match(shocked.notes.join(), /reject thermal equilibrium/);
  const bare = await absorber(shape, ["H_I", "C_II"], 0);
  await assertRefused(() => fitModel(model, bare), /Every usable row .* is a limit/);
});

sharedTest(
  "two real absorbers with limits come within 0.3 dex of the published metallicity",
  async () => {
    const folder = "data/field/stars/absorber-limits";
    for (const { files, command, expected } of sharedJson(`${folder}/cases.json`).cases) {
      const model = await ionizationModel({}, { z: Number(/z=([\d.]+)/.exec(command)![1]) });
      const { params } = fitModel(model, await readTable(shared(`${folder}/${files[0]}`)));
      assertClose(params.logZ.value, expected.logZ[1], 0.3);
      assertClose(params.lognH.value, expected.lognH[1], 0.7);
    }
  },
);
