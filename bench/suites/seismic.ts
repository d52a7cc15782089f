// Ratios and grid fits beside BASTA. The star and the reference fits come from ../shared.
import { resolve } from "node:path";
import { fitStars, generateStellarXml, runStellarXml } from "../../lib/grids/stellar/mod.ts";
import { availableCores } from "../../lib/numeric/pool.ts";
import { Random } from "../../lib/numeric/random.ts";
import { frequencyRatios, readModes } from "../../lib/seismic/mod.ts";
import { Table } from "../../lib/table/table.ts";
import { astropipeArguments, type Bench, execute, peakMegabytes } from "../harness.ts";
import { projectPath, type Row, runPeer, secondsPerCall, type Suite } from "../harness.ts";

const MODES = projectPath("../shared/data/seismic/freqs/16CygA.xml");
const FITS = ["global", "freqs_BG14", "ratios_r012", "epsilon_e012"];
const GLOBAL = {
  fitparams: ["Teff", "FeH", "dnufit", "numax"],
  outparams: ["massfin", "radPhot", "age"],
};

/** A copy of a reference fit's input that writes into the bench's folder. */
function copyInput({ folder }: Bench, name: string): string {
  const from = projectPath(`../shared/reference/seismic/fits/${name}`);
  const text = Deno.readTextFileSync(`${from}/input.xml`)
    .replace(/(?<=")\.\.\/[^"]*/g, (path) => resolve(from, path));
  Deno.writeTextFileSync(`${folder}/${name}.xml`, text);
  return `${folder}/${name}.xml`;
}

/** A simulated grid with 1000 models, and 1.66 MB, in each track. */
async function simulateGrid({ folder, python }: Bench, tracks: number): Promise<string> {
  const path = `${folder}/grid${tracks}.hdf5`;
  await execute(python, [
    "-B",
    projectPath("bench/peers/simulated_grid.py"),
    path,
    `${tracks}`,
    "1000",
  ]);
  return path;
}

function simulateStars(length: number): Table {
  const random = new Random(1);
  return new Table(
    ([["Teff", 5850, 70], ["FeH", 0.04, 0.08], ["dnu", 122, 1], ["numax", 2728, 60]] as const)
      .flatMap(([name, center, error]) => [
        [name, Float64Array.from({ length }, () => center + error * random.normal())] as const,
        [`${name}_err`, new Float64Array(length).fill(error)] as const,
      ]),
  );
}

async function besideBasta(bench: Bench): Promise<Row[]> {
  const gridfile = await simulateGrid(bench, 100), few = `${bench.folder}/few.xml`;
  const options = { ...GLOBAL, gridfile, outputpath: bench.folder, optionaloutputs: false };
  Deno.writeTextFileSync(few, await generateStellarXml(simulateStars(5), options));
  const inputs = FITS.map((name) => copyInput(bench, name));
  const times = await runPeer<number[]>(bench, "seismic.py", MODES, ...inputs, few);
  const row = (work: string, ours: number, theirs: number, target?: number): Row => (
    { work, unit: "ms", ours: 1000 * ours, peer: { name: "BASTA", value: 1000 * theirs }, target }
  );
  const ratios = await secondsPerCall(async () => frequencyRatios(await readModes(MODES), "r012"));
  const rows = [row("r012 of 16 Cyg A with its covariance, from the file", ratios, times[0], 100)];
  for (const [k, input] of inputs.entries()) {
    const ours = await secondsPerCall(() => runStellarXml(input));
    rows.push(row(`Reference fit ${FITS[k]}, with its files`, ours, times[k + 1], 10));
  }
  const stars = simulateStars(1000);
  for (const cores of new Set([1, availableCores()])) {
    const start = performance.now();
    await fitStars(stars, { ...options, cores });
    const work = `Each of 1,000 stars (BASTA: 5) on 100,000 models, cores=${cores}`;
    rows.push(row(work, (performance.now() - start) / 1e6, times.at(-1)! / 5));
  }
  return rows;
}

async function largeGrid(bench: Bench): Promise<Row[]> {
  const grid = await simulateGrid(bench, 1250), size = (Deno.statSync(grid).size / 1e9).toFixed(2);
  const examples = projectPath("examples"), rows: Row[] = [];
  for (const fit of ["dnufit,numax", "freqs"]) {
    const script = `read '${examples}/simulated_stars.txt' | head 1 | ` +
      `stellar grid='${grid}' fit=[Teff,FeH,${fit}] modes='${examples}'`;
    const ours = await peakMegabytes(bench, Deno.execPath(), astropipeArguments("-e", script));
    const peer = { name: "the ceiling", value: 1000 };
    rows.push({
      work: `Peak memory, ${fit} on a ${size} GB grid`,
      unit: "MB",
      ours,
      peer,
      target: 1,
    });
  }
  return rows;
}

const suite: Suite = {
  packages: ["basta==1.5.3", "numpy==2.2.6"],
  environment: "basta",
  run: async (bench) => [...await besideBasta(bench), ...await largeGrid(bench)],
};

export default suite;
