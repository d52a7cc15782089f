// For each limit, input that is just past it. Run as a program, this tries one case in the current
// folder and prints how it ended.
// deno-lint-ignore-file no-import-prefix
import { gzipSync } from "node:zlib";
import { unzipSync, zipSync } from "npm:fflate@0.8.3";
import { rowTargets } from "../../dsl/batch/targets.ts";
import { describeError } from "../../lib/base/errors.ts";
import { LIMITS } from "../../lib/base/limits.ts";
import { writeAll } from "../../lib/io/files.ts";
import { AstroError, type Figure, renderSvg, run, SpectralGrid, Table } from "../../mod.ts";
import { doubles, EMPTY, hdu, image } from "../../tests/io/fits/samples.ts";
import { ROOT } from "../../tests/support.ts";

/** Tries input of size `n`, which is the limit plus one. */
type Attempt = (n: number) => unknown;

const EXAMPLES = `${ROOT}examples`;
const FIT = `model transit pal p=0.1 a=8 per=3.2 | free p T0 | fit "${EXAMPLES}/night.csv"`;
const STAR = `spectrum "${EXAMPLES}/star.fits"`;
const PLANET = "T_s=4500 l1=1.1um l2=1.7um per=1 rp=0.1 a=5";
const CATALOGUE_ROW = Deno.readTextFileSync(`${EXAMPLES}/simulated-gcvs.dat`).split("\n")
  .findLast((line) => line.includes("|"))!;

const list = <T>(length: number, item: (k: number) => T) =>
  Array.from({ length }, (_, k) => item(k));

function write(path: string, pieces: readonly (string | Uint8Array)[]) {
  using file = Deno.createSync(path);
  for (const piece of pieces) writeAll(file, piece);
}

/** Writes a file named `input`, and runs a script. */
function withFile(script: string, ...pieces: (string | Uint8Array)[]) {
  write("input", pieces);
  return run(script);
}

/** As `withFile`, with zeros up to `size` bytes, which take no room on the disk. */
function withSparseFile(script: string, size: number, ...pieces: Uint8Array[]) {
  write("input", pieces);
  Deno.truncateSync("input", size);
  return run(script);
}

function withModes(script: string, count: number) {
  const rows = list(count, (k) => {
    const n = 1 + Math.floor(k / 3), l = k % 3;
    return `${n} ${l} ${100 * n + [140, 188, 234][l]} 0.1\n`;
  });
  write("star.fre", ["# order degree frequency error\n", ...rows]);
  return run(`seismic star.fre ${script}`);
}

/** Fits a star to a grid whose tracks are all links to one. */
async function withGrid(models: number, tracks: number) {
  const h5 = await import("npm:h5wasm@0.10.3/node");
  await h5.ready;
  const file = new h5.File("grid.hdf5", "w");
  const header = file.create_group("header");
  header.create_dataset({ name: "library_type", data: "Garstec tracks" });
  const track = file.create_group("grid").create_group("tracks").create_group("track0");
  for (const name of ["Teff", "age", "massfin", "radPhot", "FeH", "logg"]) {
    const size = Math.min(models, 200_000), data = new Float64Array(size).fill(5800);
    track.create_dataset({ name, data, shape: [size], maxshape: [null], chunks: [size] })
      .resize([models]);
  }
  for (let k = 1; k < tracks; k++) file.create_hard_link(track.path, `/grid/tracks/track${k}`);
  file.close();
  return withFile(
    "read input | stellar grid=grid.hdf5 fit=[Teff] report=[age,massfin,radPhot,FeH,logg] " +
      "weights=false solarmodel=false",
    "starid Teff Teff_err\nsun 5800 70\n",
  );
}

const BOOK = new URL("../../tests/table/samples/book.xlsx", import.meta.url);
const draw = (figure: Figure) => renderSvg(figure);
const PANEL = { x: { label: "x" }, y: { label: "y" }, layers: [] };

/** The attempts on each limit, by what they try. */
export const CASES: Record<keyof typeof LIMITS, Record<string, Attempt>> = {
  fileBytes: {
    "a table": (n) => withSparseFile("read input", n),
    "a catalogue": (n) => withSparseFile("gcvs input", n),
    "a gzipped table": (n) => {
      const member = gzipSync(new Uint8Array(2 ** 20));
      return withFile("read input", ...list(Math.ceil(n / 2 ** 20), () => member));
    },
  },
  columns: {
    "a text table": (n) => withFile("read input", `${"1.5,".repeat(n - 1)}1\n`.repeat(130)),
    "an ECSV table": (n) =>
      withFile(
        "read input",
        "# %ECSV 1.0\n# ---\n# datatype:\n",
        list(n, (k) => `# - {name: c${k}, datatype: float64}\n`).join(""),
      ),
  },
  tableCells: {
    "digits": (n) => {
      const piece = "1 2 3 4 5\n".repeat(2000);
      return withFile("read input", ...list(Math.ceil(n / 10_000), () => piece));
    },
  },
  packedCells: {
    "a workbook with one far cell": (n) => {
      const files = unzipSync(Deno.readFileSync(BOOK)), name = "xl/worksheets/sheet2.xml";
      const xml = new TextDecoder().decode(files[name]).replace(
        'r="C6"',
        `r="ALL${Math.ceil(n / 1000)}"`,
      );
      return withFile("read input", zipSync({ ...files, [name]: new TextEncoder().encode(xml) }));
    },
  },
  workbookBytes: {
    "a sheet of zeros": (n) =>
      withFile("read input", zipSync({ "xl/workbook.xml": new Uint8Array(n) }, { level: 1 })),
  },
  filesRead: {
    "a pattern": (n) => {
      for (let k = 0; k < n; k++) Deno.writeTextFileSync(`${k}.csv`, "");
      return run('read "*.csv"');
    },
  },
  tableTexts: { "names": (n) => withFile("read input", "ab\n".repeat(n + 1)) },
  tableLineLength: { "one line": (n) => withFile("read input", "1 ".repeat(n).slice(0, n)) },
  fitsHdus: {
    "empty extensions": (n) => {
      const extension = image([], { EXTNAME: "A" }, []);
      write("input", [EMPTY, ...list(n - 1, () => extension)]);
      return run("hdus input");
    },
  },
  fitsCards: {
    "a header that does not end": (n) =>
      withFile("header input", "SIMPLE  = T".padEnd(80), "COMMENT".padEnd(80).repeat(n + 36)),
  },
  fitsValues: {
    "an image": (n) => {
      const header = hdu({ SIMPLE: true, BITPIX: 8, NAXIS: 1, NAXIS1: n, CRVAL1: 1, CDELT1: 1 });
      return withSparseFile("spectrum input", 2880 * (1 + Math.ceil(n / 2880)), header);
    },
    "a table": (n) => {
      const header = doubles({ A: [1] }, { NAXIS1: 1, NAXIS2: n, TFORM1: "B" }).subarray(0, 2880);
      return withSparseFile("read input", 2880 * (2 + Math.ceil(n / 2880)), EMPTY, header);
    },
  },
  hdf5Values: { "a track": (n) => withGrid(n, 1) },
  rangeLength: {
    "a range": (n) => run(`model polynomial c0=1 | eval x=1..${n}:1`),
    "resampling": (n) => run(`${STAR} | resample step=${115.2 / n}`),
    "clouds": (n) => run(`ionize nH=1..4000:1 T=10001..${10000 + Math.ceil(n / 4000)}:1`),
  },
  catalogueLines: {
    "short lines": (n) => withFile("gcvs input", `${CATALOGUE_ROW}\n`, "#\n".repeat(n)),
  },
  catalogueLineLength: {
    "one line": (n) =>
      withFile("gcvs input", `${CATALOGUE_ROW}\n${CATALOGUE_ROW.padEnd(n, "x")}\n`),
  },
  catalogueFaults: {
    "broken rows": (n) =>
      withFile("gcvs input", `${CATALOGUE_ROW}\n`, `${CATALOGUE_ROW.slice(0, 30)}\n`.repeat(n)),
  },
  extrema: {
    "a count": (n) =>
      run(`gcvs "${EXAMPLES}/simulated-gcvs.dat" | type RR | head 1 | extrema count=${n}`),
  },
  harmonicDegrees: {
    "a map": (n) =>
      run(`model phasecurve spherical degree=${n} sph=1..${n * n}:1 per=1 rp=0.1 a=5`),
  },
  mapNodes: {
    "a table": (n) =>
      withFile(`model phasecurve direct_T grid=input ${PLANET}`, "0,0,900\n".repeat(n)),
  },
  planetSpectrumBins: {
    "eclipse depths": (n) =>
      run(`model phasecurve zhang xi=0.3 T_n=1100 delta_T=900 ${PLANET} | eclipse_depth bins=${n}`),
  },
  modes: { "a frequency file": (n) => withModes("", n) },
  seismicQuantities: { "ratios": (n) => withModes("| ratios r02", 3 * (n + 1)) },
  realizations: { "ratios": (n) => withModes(`| ratios r02 realizations=${n}`, 30) },
  stellarGridValues: { "many tracks": (n) => withGrid(200_000, Math.ceil(n / 7 / 200_000)) },
  nesting: {
    "lists": (n) => run(`model polynomial c0=1 | eval x=${"[".repeat(n)}1${"]".repeat(n)}`),
    "an expression": (n) => run(`${"(".repeat(n + 1)}1${")".repeat(n + 1)}`),
    "XML": (n) => withFile("read input", `<VOTABLE>${"<a>".repeat(n)}`),
  },
  frequencies: {
    "a periodogram": (n) =>
      withFile(
        `read input | periodogram ${10 / n}..1e9`,
        "time flux\n0 1\n0.3 2\n0.5 1\n0.9 3\n1 1",
      ),
  },
  scriptLength: { "comments": (n) => run("# a\n".repeat(n).slice(0, n)) },
  batchTargets: { "a table": (n) => rowTargets(new Table({ id: new Float64Array(n) })) },
  expressionLength: { "a sum": (n) => run(`(${"1+".repeat(Math.floor(n / 2))}1)`) },
  exposureSamples: {
    "a transit": (n) => run(`model transit pal p=0.1 a=8 exposure=30min samples=${n}`),
  },
  profilePoints: {
    "two parameters": (n) =>
      run(`${FIT} | steppar p=0.1..0.2 a=7..9 points=${Math.ceil(n ** 0.5)}`),
  },
  walkers: { "a chain": (n) => run(`${FIT} | mcmc walkers=${n + 1}`) },
  chainValues: { "a chain": (n) => run(`${FIT} | mcmc walkers=100 steps=${Math.ceil(n / 300)}`) },
  ionCells: {
    "every ion": (n) => run(`ionize nH=1..4000:1 T=10001..${10000 + Math.ceil(n / 4000 / 495)}:1`),
  },
  correlationSteps: {
    "a fine step": (n) =>
      run(
        `${STAR} | normalize | ccf "${EXAMPLES}/template.txt" range=-100..100 step=${200 / n}`,
      ),
  },
  polynomialDegree: { "a model": (n) => run(`model polynomial degree=${n}`) },
  gridAxes: {
    "a grid": (n) =>
      new SpectralGrid({
        parameters: Object.fromEntries(list(n, (k) => [`p${k}`, [1]])),
        wavelength: [1],
        flux: Float64Array.of(1),
      }),
  },
  figurePanels: { "a figure": (n) => draw({ panels: list(n, () => PANEL) }) },
  figureGridLines: { "a figure": (n) => draw({ panels: list(n, () => PANEL) }) },
  figurePixels: { "a figure": (n) => draw({ panels: [PANEL], width: n }) },
};

if (import.meta.main) {
  const [limit, what] = Deno.args as [keyof typeof LIMITS, string];
  let refusal: string | undefined;
  try {
    await CASES[limit][what](LIMITS[limit] + 1);
  } catch (error) {
    if (!(error instanceof AstroError)) throw error;
    refusal = describeError(error);
  }
  const peak = /VmHWM:\s*(\d+)/.exec(Deno.readTextFileSync("/proc/self/status"))![1];
  console.log(JSON.stringify({ refusal, peakMegabytes: Number(peak) / 1024 }));
}
