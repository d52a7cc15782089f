// Fits a batch of stars and writes their own files. The main thread and the workers both run this.
import { join } from "node:path";
import { AstroError, describeError } from "../../../base/errors.ts";
import { type Control, mergeMessages, type Messages } from "../../../base/value.ts";
import { writeAtomically } from "../../../io/files.ts";
import { reportFactor } from "../constraints.ts";
import {
  distanceEstimate,
  type Estimate,
  finitePart,
  gaussianEstimate,
  weightedEstimate,
} from "../estimates.ts";
import { addSeismicTerms, countModels, type StarFit, startFit } from "../evaluate.ts";
import type { GridFile } from "../grid_file.ts";
import { placeInDust } from "../dust/place_star.ts";
import { isByStar, supplierOf, type Supply } from "./grid_source.ts";
import type { Job } from "../job.ts";
import { modelsJson, type ResultRow } from "../output/write_results.ts";
import { type Posterior, posteriorOf } from "../posterior.ts";
import type { Settings, Star } from "../settings.ts";

/** What is kept of a star's fit. */
export interface StarResult extends ResultRow, Messages {
  /** χ² of the most probable model. */
  readonly chi2: number;
  readonly models: number;
  readonly effective: number;
}

/** Evaluated models held while stars wait to share a reading of the modes. */
const MOST_PENDING = 4_000_000;
const FEW_MODELS = 5;

function failure({ id }: Star, error: string, warnings: readonly string[] = []): StarResult {
  const empty = { estimates: [], distances: [], notes: [] };
  return { id, error, chi2: NaN, models: 0, effective: 0, warnings, ...empty };
}

/** Whether the settings ask for pictures. */
export function drawsPlots({ output, seismic }: Settings): boolean {
  const frequencyPlots = seismic.length > 0 ? output.frequencyPlots : [];
  return output.folder !== undefined &&
    output.corner.length + output.kiel.length + frequencyPlots.length > 0;
}

/** Words on the observation that the best model misses most, if it misses one by much. */
function worstTerm({ constraints }: StarFit, { best: { group, row } }: Posterior): string {
  const [worst] = constraints.terms
    .map(({ name, value, error }) => ({
      name,
      misfit: (value - group.columns.get(name)![row]) / error,
    }))
    .sort((a, b) => Math.abs(b.misfit) - Math.abs(a.misfit));
  if (!(Math.abs(worst?.misfit) > 3)) return "";
  const side = worst.misfit > 0 ? "above" : "below";
  return `. Its ${worst.name} is ${Math.abs(worst.misfit).toFixed(0)} errors ${side} the model's`;
}

function summarize(fit: StarFit, posterior: Posterior, { settings, grid }: Job): StarResult {
  const { photometry, target } = fit, { best: { chi2 }, effective } = posterior;
  const warnings: string[] = [];
  const ofGrid = (name: string): Estimate => {
    const { values, weights, lost } = finitePart(posterior.values(name), posterior.weights);
    if (lost > 1e-6) warnings.push(`Some probable models have no ${name}, and are left out of it`);
    const factor = reportFactor(name, settings, grid.scales);
    return weightedEstimate(values, weights, settings).map((x) => x * factor);
  };
  const estimates = settings.reported.map(({ name }) =>
    name === "distance" ? distanceEstimate(posterior, photometry!.bands, settings) : ofGrid(name)
  );
  const distances = photometry && settings.reported[0]?.name === "distance"
    ? [
      ...photometry.bands.flatMap((band) => [
        distanceEstimate(posterior, [band], settings),
        gaussianEstimate(band.extinction, settings),
        ofGrid(band.filter),
      ]),
      estimates[0],
      gaussianEstimate(photometry.reddening, settings),
    ]
    : [];
  if (effective < FEW_MODELS) {
    warnings.push(
      `Fewer than ${FEW_MODELS} models carry the posterior: the grid is too coarse for reliable errors`,
    );
  } else if (posterior.shares.values().some((share) => share > 0.9)) {
    warnings.push(
      "One track or isochrone carries the posterior, so the errors show only the spread along it",
    );
  }
  const isSummed = settings.frequencies.weighting === "1/1";
  const terms = settings.fitted.length +
    settings.seismic.length * (isSummed ? target?.set.modes.length ?? 1 : 1);
  if (chi2 > 20 + 3 * terms) {
    warnings.push(
      `The best model fits badly: the star may lie outside the grid${worstTerm(fit, posterior)}`,
    );
  }
  const messages = mergeMessages(target, { warnings });
  return {
    id: fit.star.id,
    estimates,
    distances,
    chi2,
    effective,
    models: countModels(fit),
    ...messages,
  };
}

async function finish(started: StarFit, job: Job, supply: Supply): Promise<StarResult> {
  const posterior = posteriorOf(started), { folder, perModel } = job.settings.output;
  if (!posterior) return failure(started.star, "No models found", started.target?.warnings);
  const { fit, ...dust } = placeInDust(started, posterior, job.settings);
  const summary = summarize(fit, posterior, job), doubts = { warnings: supply.doubts(posterior) };
  const result = { ...summary, ...mergeMessages(summary, doubts, dust) };
  if (folder === undefined) return result;
  const stem = join(folder, fit.star.stem);
  if (perModel) writeAtomically(`${stem}.json`, modelsJson(fit), job);
  if (!drawsPlots(job.settings)) return result;
  const { writePlots } = await import("../plots.ts");
  const warnings = await writePlots({ ...job, fit, posterior, file: supply.reader }, stem, job);
  return { ...result, ...mergeMessages(result, { warnings }) };
}

/** Whether fitting reads more of the file than `prepareJob` did. */
export function needsFile({ settings, lattice, index }: Job): boolean {
  return !lattice && (settings.seismic.length > 0 || drawsPlots(settings) || index !== undefined);
}

/** The results of the stars, in order. A fault in one star's input fails that star alone. */
export async function fitBatch(
  stars: readonly Star[],
  job: Job,
  file: GridFile | undefined,
  { signal, onProgress }: Control = {},
): Promise<StarResult[]> {
  const { settings } = job, isSeismic = settings.seismic.length > 0;
  const supplyFor = supplierOf(job, file, { signal }), sharesModes = isSeismic && !isByStar(job);
  const results = new Array<StarResult>(stars.length), pending = new Map<number, StarFit>();
  let held = 0, supply: Supply | undefined;
  for (const [k, star] of stars.entries()) {
    signal?.throwIfAborted();
    if (!sharesModes) onProgress?.(k / stars.length, "Fitting stars");
    try {
      supply = supplyFor(star);
      pending.set(k, await startFit(star, supply.grid, settings));
      held += countModels(pending.get(k)!);
    } catch (error) {
      if (!(error instanceof AstroError)) throw error;
      results[k] = failure(star, describeError(error));
    }
    if (!supply || pending.size === 0) continue;
    if (sharesModes && held < MOST_PENDING && k < stars.length - 1) continue;
    if (isSeismic) addSeismicTerms([...pending.values()], supply, { signal, onProgress });
    for (const [at, fit] of pending) {
      signal?.throwIfAborted();
      results[at] = await finish(fit, job, supply);
    }
    pending.clear();
    held = 0;
  }
  return results;
}
