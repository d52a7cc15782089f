import { dirname, join, resolve } from "node:path";
import { AstroError } from "../../../base/errors.ts";
import type { Control } from "../../../base/value.ts";
import { checkWritable } from "../../../io/files.ts";
import { makeFolder } from "../../../io/folders.ts";
import { readXml } from "../../../io/xml.ts";
import { availableCores, runOnWorkers } from "../../../numeric/pool.ts";
import { randomSeed } from "../../../numeric/random.ts";
import type { ModeSet } from "../../../seismic/modes.ts";
import type { Table } from "../../../table/table.ts";
import { drawsPlots, fitBatch, type StarResult } from "./batch.ts";
import type { Job } from "../job.ts";
import { inputElement } from "../input/write_input.ts";
import { isByStar, openGridFile, prepareJob } from "./grid_source.ts";
import type { GridFile } from "../grid_file.ts";
import { readInput } from "../input/read_input.ts";
import type { StellarOptions } from "../input/options.ts";
import { resultPaths, writeResults } from "../output/write_results.ts";
import { resultsTable } from "../output/results_table.ts";
import type { Star, StellarRun } from "../settings.ts";
import { type Request, WORKER_URL } from "./worker.ts";

/** How a grid fit is run. */
export interface StellarRunOptions extends Control {
  /** Whether the output files of an earlier run are replaced (default: yes, as in BASTA). */
  readonly clobber?: boolean;
  /** Number of threads (default: every core, if there is enough work). */
  readonly cores?: number;
  /** Seed of the Monte Carlo covariances that `nrealizations` asks for. */
  readonly seed?: number;
  /** R = A / E(B−V) by filter, in place of the built-in values. */
  readonly extinction?: Readonly<Record<string, number>>;
  /** Dust maps for stars without an `EBV`, tried in turn: Bayestar's file, SFD's, or a folder. */
  readonly dustmap?: string | readonly string[];
}

/** Options of `runStellarXml`. */
export interface StellarInputOptions extends StellarRunOptions {
  /** A grid in place of the file's. */
  readonly grid?: string;
  /** An output folder in place of the file's, or false to write nothing. */
  readonly output?: string | false;
}

/** Options of `fitStars`. It writes files only if `outputpath` is given. */
export interface StellarFitOptions extends StellarOptions, StellarRunOptions {
  /** A table of isochrones or tracks. With it, `gridfile` only names the grid in messages. */
  readonly gridTable?: Table;
  /** The modes of the table's only star, or by `starid`, in place of files in `freqpath`. */
  readonly modes?: ModeSet | ReadonlyMap<string, ModeSet>;
}

/** Making a star's own models takes about as long as evaluating this many. */
const MODELS_MADE = 4e5;

/** Workers pay off past about a third of a second of work, counted here in models evaluated. */
function isWorthSharing(stars: readonly Star[], job: Job): boolean {
  const { grid, settings } = job;
  const models = isByStar(job)
    ? MODELS_MADE
    : grid.groups.reduce((total, group) => total + group.logPrior.length, 0);
  const perModel = 1 + (settings.seismic.length > 0 ? 100 : 0) + (settings.output.perModel ? 5 : 0);
  const perStar = drawsPlots(settings) ? 1e7 : settings.fitsParallax ? 1e5 : 1e4;
  return stars.length * (perStar + models * perModel) > 2e7;
}

async function fitAll(
  stars: readonly Star[],
  job: Job,
  file: GridFile | undefined,
  options: StellarRunOptions,
): Promise<StarResult[]> {
  const wanted = options.cores ?? (isWorthSharing(stars, job) ? availableCores() : 1);
  const cores = Math.min(wanted, stars.length), { signal, onProgress } = options;
  if (cores <= 1) return await fitBatch(stars, job, file, options);
  const size = Math.min(64, Math.ceil(stars.length / cores / 4)), batches: StarResult[][] = [];
  const tasks = Array.from({ length: Math.ceil(stars.length / size) }, (_, k) => (
    { stars: stars.slice(k * size, (k + 1) * size) }
  ));
  let done = 0;
  await runOnWorkers<Request, StarResult[]>(WORKER_URL, tasks, {
    cores,
    signal,
    setup: { job },
    onResult(results, k) {
      batches[k] = results;
      onProgress?.(++done / tasks.length, "Fitting stars");
    },
  });
  return batches.flat();
}

async function execute(given: StellarRun, options: StellarRunOptions): Promise<Table> {
  const run = given.settings.dustMaps.length > 0
    ? await (await import("../dust/look_up.ts")).withSightlines(given)
    : given;
  const { settings, stars } = run, { folder } = settings.output, { clobber = true } = options;
  const layout = {
    outparams: settings.reported.map(({ name }) => name),
    uncert: settings.uncertainty,
    filters: settings.filters.map(({ name }) => name),
  };
  const path = folder === undefined ? undefined : join(folder, settings.output.file);
  for (const target of path ? resultPaths(path, layout) : []) {
    const input = [settings.source, settings.grid].find((file) =>
      resolve(file) === resolve(target)
    );
    if (input) {
      throw new AstroError(`The results would replace ${input}`, "Choose another outputfile");
    }
    checkWritable(target, { clobber });
  }
  using file = await openGridFile(run);
  const job = await prepareJob(run, file, options);
  if (path) [folder!, dirname(path)].forEach(makeFolder);
  const results = await fitAll(stars, { ...job, clobber }, file, options);
  if (path) writeResults(path, results, layout, { clobber });
  return resultsTable(run, results, layout, job.grid, { notes: path ? [`Wrote ${path}`] : [] });
}

/**
 * Runs a BASTA input file, writes BASTA's output files and returns the results, a row for each
 * star. As in BASTA, the file's relative paths start from its own folder.
 */
export async function runStellarXml(
  path: string,
  options: StellarInputOptions = {},
): Promise<Table> {
  const { grid, output, extinction, dustmap, seed = randomSeed() } = options;
  const context = { source: path, base: dirname(path), grid, output, extinction, dustmap, seed };
  return await execute(readInput(await readXml(path), context), options);
}

/**
 * Fits a table of stars on a grid. Each fitted quantity `X` needs the columns `X` and `X_err`;
 * every kind of large separation is `dnu`.
 */
export async function fitStars(table: Table, options: StellarFitOptions): Promise<Table> {
  const { modes, extinction, dustmap, gridTable, outputpath = false, seed = randomSeed() } =
    options;
  const source = typeof table.meta.source === "string" ? table.meta.source : "The table";
  const root = inputElement(table, options);
  const run = readInput(root, { source, base: ".", output: outputpath, extinction, dustmap, seed });
  if (modes && "modes" in modes && table.length > 1) {
    throw new AstroError(`The modes are those of one star, but the table has ${table.length}`);
  }
  if (modes && run.settings.seismic.length === 0) {
    throw new AstroError(
      "Modes are given but not fitted",
      "Add freqs or a sequence such as r012 to the fit",
    );
  }
  const stars = run.stars.map((star, k) => ({
    ...star,
    place: `${source}, row ${k + 1}`,
    modes: modes && ("modes" in modes ? modes : modes.get(star.id)),
  }));
  const warnings = [...table.warnings, ...run.warnings];
  return await execute({ ...run, stars, warnings, gridTable }, options);
}
