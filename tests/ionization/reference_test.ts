// Agreement with CHIANTI, Gnat & Sternberg, Cloudy, Haardt & Madau, Starburst99 and RATES.
import { deepStrictEqual, ok } from "node:assert/strict";
import { checkDataPack } from "../../lib/io/mod.ts";
import { ionName } from "../../lib/ionization/ions.ts";
import {
  type GasOptions,
  IONIZATION_PACK,
  ionize,
  ionizeTable,
  radiationSpectrum,
} from "../../lib/ionization/mod.ts";
import { loadBackground } from "../../lib/ionization/radiation/backgrounds.ts";
import { numberRows } from "../../lib/ionization/number_rows.ts";
import { median } from "../../lib/numeric/statistics.ts";
import { loadTable } from "../../lib/table/read.ts";
import { assertClose, assertRatio, shared, sharedTest } from "../support.ts";
import { H } from "./support.ts";

const dataFolder = shared("data");
const reference = (name: string) => loadTable(shared(`reference/ionization/${name}.csv`));
const BENCHMARK =
  "H_I He_II C_II C_III C_IV N_V O_I O_II O_III O_IV O_V O_VI O_VII O_VIII Ne_VIII Mg_II Si_II Si_III Si_IV Fe_II Fe_XVII"
    .split(" ");

const CASES: [string, GasOptions & { nH?: number }, GasOptions[]][] = [
  ["cie_chianti10.1", { nH: 1, uvb: "none", chargeExchange: false }, [{ rates: "modern" }]],
  ["cie_gnat_sternberg2007", { nH: 1, uvb: "none" }, [{}, { rates: "modern" }, {
    rates: "modern",
    collisional: "voronov",
  }]],
  ["uvb_cloudy07_hm01", { uvb: "hm01" }, [{}, { rates: "modern" }, {
    rates: "modern",
    collisional: "voronov",
  }]],
];

for (const [name, conditions, sets] of CASES) {
  sharedTest(`fractions above 1e-2 agree with ${name}`, async () => {
    const truth = await reference(name), ions = BENCHMARK.filter((ion) => truth.has(ion));
    for (const set of sets) {
      const ours = await ionizeTable(truth, { ...conditions, ...set, ions, dataFolder });
      const errors = ions.flatMap((ion) => {
        const dex = [...truth.numbers(ion)].flatMap((f, k) =>
          f > 1e-2 ? [Math.abs(Math.log10(ours.numbers(ion)[k] / f))] : []
        );
        assertClose(
          Math.max(...dex),
          0,
          ion === "H_I" ? 0.03 : ion.startsWith("Fe") ? 0.8 : 0.3,
          ion,
        );
        return dex;
      });
      assertClose(median(Float64Array.from(errors)), 0, 0.03, "median");
    }
  });
}

sharedTest("HM12's published rates are met within 3% up to z = 5", async () => {
  const truth = await reference("hm12_photorates"), { redshifts } = await loadBackground("hm12");
  // The published redshifts are rounded, so the spectrum's own are used.
  const z = redshifts.filter((node) => node < 5.2);
  assertClose(z, truth.numbers("z").subarray(0, z.length), 0.006);
  for (const uvb of ["hm12", `${dataFolder}/ionization/uvb/hm12_UVB.out`]) {
    const ours = await ionize({
      nH: 1,
      T: 1e4,
      z,
      uvb,
      elements: [],
      quantities: ["photoionization"],
    });
    for (const ion of ["H_I", "He_I", "He_II"]) {
      const published = truth.numbers(`Gamma_${ion.replace("_", "")}`);
      assertClose(
        ours.numbers(`Rphot_${ion}`).map((rate, k) => rate / published[k]),
        z.map(() => 1),
        0.03,
        ion,
      );
    }
  }
});

sharedTest("the rates of a real RATES run are reproduced", async () => {
  const truth = await reference("rates/standalone_rates");
  const ours = await ionize({
    nH: 0.01,
    logT: [4, 4.5, 5, 5.5, 6, 6.5, 7],
    z: 3,
    uvb: "hm05",
    rates: "hartrate",
    dataFolder,
    stars: [{ mass: 1e3, age: 7.5, distance: 0.1 }],
    quantities: ["photoionization", "auger", "recombination", "collisional"],
  });
  for (let k = 0; k < truth.length; k++) {
    const theirs = (name: string) => truth.numbers(name)[k], row = 2 * (theirs("logT") - 4);
    if (row < 0) continue;
    const [ion, above] = [-1, 0].map((step) =>
      ionName({ element: theirs("Z"), charge: theirs("stage") + step })
    );
    const get = (name: string) => ours.numbers(name)[row];
    const check = (value: number, expected: number, dex: number, what: string) =>
      expected > 1e-30 && assertClose(Math.log10(value / expected), 0, dex, `${what} of ${ion}`);
    check(get(`arec_${above}`), theirs("a_rec"), 0.001, "recombination");
    // RATES approximates the integrals of the collisional rates, and omits the 4s shell.
    check(get(`acoll_${ion}`), theirs("a_Cdi") + theirs("a_Cea"), 0.11, "collisions");
    if (/^(Ca|Fe)_II?$/.test(ion)) continue;
    check(get(`Rphot_${ion}`) - get(`Rauger_${ion}`), theirs("a_ph"), 0.004, "photoionization");
    check(get(`Rauger_${ion}`), theirs("a_Agrout"), 0.001, "Auger rate");
  }
});

sharedTest("a Starburst99 file gives its own count of ionizing photons", async () => {
  const run = `${dataFolder}/ionization/starburst99/Z014_M1E6_GenevaV00_logdt_10Gyr`;
  const [years, logQ] = numberRows(Deno.readTextFileSync(`${run}.quanta1`)).find(([time]) =>
    Math.abs(time - 4.0181e6) < 100
  )!;
  const stars = [{ mass: 1e6, age: years / 1e6, distance: 1 }];
  const light = await radiationSpectrum({
    uvb: "none",
    library: `${run}.spectrum1.gz`,
    libraryMass: 1e6,
    stars,
  });
  const energy = light.numbers("energy"), J = light.numbers("J");
  const area = energy.reduce(
    (sum, E, k) =>
      energy[k - 1] > 13.58 ? sum + (J[k] + J[k - 1]) / 2 * Math.log(E / energy[k - 1]) : sum,
    0,
  );
  assertRatio(area / H * (4 * Math.PI * 3.0856776e21) ** 2, 10 ** logQ, 0.02);
});

sharedTest(
  "the pinned checksums are those of the published files, and each background is read",
  async () => {
    const { missing, changed } = await checkDataPack(IONIZATION_PACK, dataFolder);
    deepStrictEqual([missing, changed], [[], []]);
    const rateOf = async (uvb: string) =>
      (await ionize({
        nH: 1,
        T: 1e4,
        z: 1,
        uvb,
        dataFolder,
        elements: [],
        quantities: ["photoionization"],
      })).numbers("Rphot_H_I")[0];
    assertRatio(await rateOf("hm05-galaxy"), await rateOf("hm05"), 0.03);
    ok(
      await rateOf("hm05-quasar") < await rateOf("fg20") &&
        await rateOf("fg20") < await rateOf("hm05"),
    );
  },
);
