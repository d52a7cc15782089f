// Interpolation and glitch fits beside BASTA, dust maps beside dustmaps, and stars on a text grid.
// All inputs are simulated. BASTA's glitch fit needs gfortran.
import { bayestarSightlines } from "../../lib/grids/stellar/dust/bayestar.ts";
import { reddeningAt } from "../../lib/grids/stellar/dust/reddening.ts";
import { sfdSightlines } from "../../lib/grids/stellar/dust/sfd.ts";
import { galacticOf } from "../../lib/grids/stellar/dust/sky.ts";
import { generateStellarXml, runStellarXml } from "../../lib/grids/stellar/mod.ts";
import type { StellarOptions } from "../../lib/grids/stellar/mod.ts";
import { linspace } from "../../lib/numeric/arrays.ts";
import { availableCores } from "../../lib/numeric/pool.ts";
import { Random } from "../../lib/numeric/random.ts";
import { convertFrequenciesToXml } from "../../lib/seismic/mod.ts";
import { loadTable } from "../../lib/table/read.ts";
import { lifetime, toyStar } from "../../tests/grids/stellar/toy_models.ts";
import { astropipeArguments, type Bench, execute, peakMegabytes } from "../harness.ts";
import { projectPath, type Row, runPeer, secondsPerCall, type Suite } from "../harness.ts";

async function besideBasta(bench: Bench): Promise<Row[]> {
  const { folder, python } = bench, gridfile = `${folder}/grid.hdf5`;
  await execute(python, [
    "-B",
    projectPath("bench/peers/simulated_grid.py"),
    gridfile,
    "40",
    "100",
  ]);
  await convertFrequenciesToXml(projectPath("examples/simulated_star.fre"), {
    to: `${folder}/simulated_star.xml`,
  });
  const star = (await loadTable(projectPath("examples/simulated_stars.txt"))).take([0]);
  const cases: Record<string, Partial<StellarOptions>> = {
    "Interpolation of frequencies along and across 40 tracks, with the fit": {
      fitparams: ["Teff", "FeH", "freqs"],
      intpolparams: {
        method: { case: "combined", construction: "bystar" },
        gridresolution: { scale: 1.5, baseparam: "rhocen" },
        trackresolution: { param: "freqs", value: 2, baseparam: "rhocen" },
        limits: { Teff: { abstol: 300 }, FeH: { abstol: 0.3 }, dnufit: { abstol: 4 } },
      },
    },
    // BASTA's usual 10,000 realizations take it an hour.
    "Glitch fit with 20 realizations, on models within 0.05 µHz in dnufit": {
      fitparams: ["Teff", "dnufit", "glitches"],
      priors: { dnufit: { abstol: 0.1 } },
      glitchparams: {
        method: "Freq",
        npoly_params: 5,
        nderiv: 3,
        tol_grad: 1e-3,
        regu_param: 7,
        nguesses: 200,
      },
    },
  };
  const rows: Row[] = [];
  for (const [work, options] of Object.entries(cases)) {
    const input = `${folder}/input${rows.length}.xml`;
    const text = await generateStellarXml(star, {
      gridfile,
      fitparams: [],
      outparams: ["massfin", "age"],
      outputpath: `${folder}/out${rows.length}`,
      freqparams: { freqpath: folder, fcor: "BG14", correlations: false, nrealizations: 20 },
      ...options,
    });
    // BASTA's runner looks for the settings under another name than it writes.
    Deno.writeTextFileSync(input, text.replaceAll("glitchparams", "grparams"));
    const theirs = await runPeer<number>(bench, "stellar.py", input);
    const ours = await secondsPerCall(() => runStellarXml(input, { seed: 1 }));
    const peer = { name: "BASTA", value: 1000 * theirs };
    rows.push({ work, unit: "ms", ours: 1000 * ours, peer, target: 10 });
  }
  return rows;
}

async function besideDustmaps(bench: Bench): Promise<Row[]> {
  const theirs = await runPeer<Record<string, number[]>>(bench, "dust.py", bench.folder, "300");
  const positions = theirs.RA.map((ra, k) => galacticOf(ra, theirs.DEC[k]));
  const bayestar = await bayestarSightlines(`${bench.folder}/bayestar2019.h5`, positions);
  const [north, south] = await Promise.all(
    ["ngp", "sgp"].map((pole) =>
      sfdSightlines(`${bench.folder}/SFD_dust_4096_${pole}.fits`, positions)
    ),
  );
  const gaps = positions.flatMap((_, k) => {
    const modulus = { value: 5 * Math.log10(theirs.distance[k] / 10), error: 0 },
      line = bayestar[k];
    // The peer marks a position outside the map by −1, and leaves the map's own unit.
    const ours = line ? reddeningAt(line, modulus).value / 0.884 : -1;
    return [ours - theirs.bayestar[k], (north[k] ?? south[k])!.values[0] - theirs.sfd[k]];
  });
  const work = "Largest difference from dustmaps, 300 stars on both maps";
  return [{ work, unit: "µmag", ours: 1e6 * Math.max(...gaps.map(Math.abs)) }];
}

/** Writes a file like one of MIST's for each of 15 metallicities, and returns how many numbers. */
function writeIsochrones(folder: string): number {
  const [ages, points, others] = [linspace(8.5, 10.2, 107), linspace(0.02, 1, 700), 17];
  const names =
    "EEP log10_isochrone_age_yr initial_mass star_mass log_L log_Teff log_g [Fe/H]_init";
  const header = `# ${names} ${Array.from({ length: others }, (_, k) => `other${k}`).join(" ")}\n`;
  const rest = " 0.123456".repeat(others);
  Deno.mkdirSync(folder);
  linspace(-2, 0.5, 15).forEach((metals, file) => {
    const blocks = Array.from(ages, (logAge) =>
      header + Array.from(points, (x, eep) => {
        const s = toyStar((lifetime(1, metals) * x / 10 ** (logAge - 6)) ** (1 / 3.2), metals, x);
        const cells = [logAge, s.mass, s.mass, s.logL, s.logTe, s.logg, metals];
        return `${eep} ${cells.map((cell) => cell.toFixed(6)).join(" ")}${rest}\n`;
      }).join(""));
    Deno.writeTextFileSync(`${folder}/${file}.iso`, blocks.join(""));
  });
  return 15 * ages.length * points.length * (8 + others);
}

async function onTextGrid(bench: Bench): Promise<Row[]> {
  const { folder } = bench,
    numbers = writeIsochrones(`${folder}/isochrones`),
    random = new Random(1);
  const lines = Array.from({ length: 1000 }, () => {
    const s = toyStar(
      0.9 + 0.5 * random.uniform(),
      0.2 * random.normal(),
      0.1 + 0.8 * random.uniform(),
    );
    return `${s.Teff} 70 ${s.logg} 0.05 ${s.metals} 0.08\n`;
  });
  Deno.writeTextFileSync(
    `${folder}/stars.txt`,
    `Teff Teff_err logg logg_err FeH FeH_err\n${lines.join("")}`,
  );
  const script =
    `read '${folder}/stars.txt' | stellar grid='${folder}/isochrones' fit=[Teff,logg,FeH]`;
  const start = performance.now();
  const peak = await peakMegabytes(bench, Deno.execPath(), astropipeArguments("-e", script));
  const work = `1,000 stars on a text grid of ${Math.round(numbers / 1e6)} million numbers`;
  const peer = { name: "three times the numbers", value: 3 * 8 * numbers / 1e6 };
  return [
    {
      work: `${work}, ${availableCores()} cores`,
      unit: "s",
      ours: (performance.now() - start) / 1000,
    },
    { work: `Peak memory, ${work}`, unit: "MB", ours: peak, peer, target: 1 },
  ];
}

const suite: Suite = {
  // BASTA's interpolation fails with numpy 2.4.
  packages: ["basta==1.5.3", "dustmaps==1.0.14", "numpy==2.2.6"],
  environment: "basta",
  run: async (bench) => [
    ...await besideBasta(bench),
    ...await besideDustmaps(bench),
    ...await onTextGrid(bench),
  ],
};

export default suite;
