// Glitch fits against simulated grids.
import { match, ok } from "node:assert/strict";
import { fitStars, type StellarFitOptions, stellarModels } from "../../../lib/grids/stellar/mod.ts";
import { frequencyRatios, readModes, selectModes } from "../../../lib/seismic/mod.ts";
import { loadTable } from "../../../lib/table/read.ts";
import { Table } from "../../../lib/table/table.ts";
import { assertClose, inFolder, ROOT, shared, sharedTest } from "../../support.ts";
import { header, TRACKS, writeGrid } from "./support.ts";

const STAR = (await loadTable(`${ROOT}examples/simulated_stars.txt`)).take([0]);
const MODES = await readModes(`${ROOT}examples/simulated_star.fre`);

const fit = (type: string, freqparams = {}, options: Partial<StellarFitOptions> = {}) =>
  fitStars(STAR, {
    gridfile: TRACKS,
    fitparams: ["Teff", "FeH", type],
    outparams: ["massfin", "age", "dnufit"],
    modes: MODES,
    seed: 1,
    freqparams: { correlations: true, seismicweight: "1/1", nrealizations: 150, ...freqparams },
    ...options,
  });

for (const method of ["Freq", "SecDif"]) {
  Deno.test(`gr012 by ${method} finds the simulated star's mass and age`, async () => {
    const result = await fit("gr012", {}, {
      glitchparams: { method, nguesses: 200, tol_grad: 1e-3 },
    });
    assertClose(result.numbers("massfin"), [1.05], 0.02);
    assertClose(result.numbers("age"), [4520], 300);
    ok(result.numbers("chi2")[0] < 45);
  });
}

/** A file in GlitchPy's layout. The errors are the glitch's: by default only the depth counts. */
function writeGlitches(folder: string, values: number[], errors = [100, 1e4, 2]) {
  const variances = [...values.slice(3).map(() => 1), ...errors.map((error) => error ** 2)];
  return writeGrid(`${folder}/simulated_star.hdf5`, {
    "header/method": "FQ",
    "header/npoly_params": 5,
    "header/nderiv": 3,
    "header/regu_param": 7,
    "cov/params": values,
    "cov/cov": variances.flatMap((x, i) => variances.map((_, j) => i === j ? x : 0)),
  });
}

/** Asymptotic frequencies of the simulated star's modes, with both glitches. */
function glitched(depth: number) {
  const modes = selectModes(MODES).modes.map((mode) => {
    const smooth = 122.2 * (mode.n + mode.l / 2 + 1.4) - 1.4 * mode.l * (mode.l + 1);
    const rate = 4e-6 * Math.PI * smooth;
    const helium = 0.007 * smooth * Math.exp(-((86 * rate) ** 2) / 2) *
      Math.sin(depth * rate + 1.5);
    return { ...mode, frequency: smooth + helium + 1e6 / smooth ** 2 * Math.sin(2300 * rate) };
  });
  return { ...MODES, modes };
}

Deno.test("each model's χ² is that of its true acoustic depth, against GlitchPy's file", () =>
  inFolder(async (freqpath) => {
    const depths = [675, 715, 735, 745, 815], modes = glitched(735);
    // Models lie above the observed frequencies, as the surface effect has them.
    const models = depths.map((depth) => glitched(depth).modes);
    const gridfile = await writeGrid(`${freqpath}/grid.hdf5`, {
      ...header("tracks"),
      "grid/tracks/a/dnufit": depths.map(() => 122.2),
      "grid/tracks/a/osc": models.map((all) => [all.map((x) => x.frequency + 3), all.map(() => 1)]),
      "grid/tracks/a/osckey": models.map((all) => [all.map((x) => x.l), all.map((x) => x.n)]),
    });
    await writeGlitches(freqpath, [
      ...frequencyRatios(modes, "r02").rows.map(({ value }) => value),
      0.4,
      86,
      735,
    ]);
    for (const type of ["glitches", "gr02"]) {
      const options = { gridfile, modes, fitparams: type, outparams: "dnufit", bayweights: false };
      const result = await fit(type, {
        freqpath,
        readglitchfile: true,
        fcor: "None",
        interp_ratios: false,
      }, options);
      const misfits = (await stellarModels(result)).numbers("chi2").map(Math.sqrt);
      // To 3 s: the glitches were added at the smooth frequencies, and are fitted at the true ones.
      assertClose(misfits, depths.map((depth) => Math.abs(depth - 735) / 2), 1.5);
    }
  }));

Deno.test("a glitch file that is missing, or holds other ratios, is named", () =>
  inFolder(async (freqpath) => {
    const problem = async () =>
      (await fit("gr02", { freqpath, readglitchfile: true })).texts("problem")[0];
    match(await problem(), /there is no .*simulated_star.hdf5/);
    await writeGlitches(freqpath, [0.1, 0.2, 0.4, 86, 735]);
    match(await problem(), /does not hold the gr02/);
    const stored = await fit("glitches", { freqpath: `${ROOT}examples`, readglitchfile: true });
    match(stored.notes.join(), /realizations in .*simulated_star.glh/);
  }));

sharedTest(
  "GARSTEC models of 16 Cyg A have the glitches that BASTA 1.5.3 finds in them",
  () =>
    inFolder(async (freqpath) => {
      const modes = await readModes(shared("data/seismic/freqs/16CygA.xml"));
      const star = new Table({ starid: ["simulated_star"], dnu: [103.3], numax: [2188.5] });
      // A model's index, then BASTA's amplitude, width and depth.
      for (
        const [index, ...glitch] of [[201, 0.4795, 107.4725, 882.2896], [
          209,
          0.465,
          108.9827,
          898.5171,
        ]]
      ) {
        await writeGlitches(freqpath, glitch, [1e-4, 0.01, 0.01]);
        const models = await stellarModels(
          await fitStars(star, {
            gridfile: shared("data/seismic/garstec_16CygA_track001.hdf5"),
            fitparams: "glitches",
            outparams: "age",
            modes,
            freqparams: { freqpath, readglitchfile: true, seismicweight: "1/1" },
          }),
        );
        ok(models.numbers("chi2")[models.numbers("index").indexOf(index)] < 1);
      }
    }),
);
