// A data set made ready for detection: relative fluxes in short bins, without spikes and flares.
import { lessRunningMedian, markFlares, spikesOf } from "../../fit/choose/outliers.ts";
import { levelOf, openingOf } from "../../fit/data/scales.ts";
import type { Observations } from "../../fit/model/definition.ts";
import { indicesWhere, take } from "../../numeric/arrays.ts";
import { differences, median, medianStep, robustSigma } from "../../numeric/statistics.ts";

/** Points in ascending time. */
export interface Points {
  /** In days. */
  readonly time: Float64Array;
  /** The flux over its usual level, less 1. */
  readonly flux: Float64Array;
  /** The variance of its white noise, judged from the scatter. */
  readonly variance: Float64Array;
  readonly regressors: ReadonlyMap<string, Float64Array>;
}

/** The points of one data set. */
export interface LightCurve extends Points {
  /** The length of an exposure in days; 0 if it is short or unknown. */
  readonly exposure: number;
  /** Whether it is one night or visit, which is too short to learn the star's own changes from. */
  readonly isBrief: boolean;
}

/** Days within which data are one visit. */
export const BRIEF = 2;
/** Bins of about six minutes resolve the shortest transits, and a visit needs no more than so many. */
const BIN = 0.004, BRIEF_BINS = 500;
/** A spike stands this many σ from its neighbours. */
const SPIKE = 5;
/** The running median that a flare must rise above spans this many days, and at least so many points. */
const FLARE_WINDOW = 0.15, FLARE_POINTS = 11;
/** Points in a block that may be noisier than the rest, and the factor at which it counts as such. */
const BLOCK = 240, NOISIER = 1.3;
/** Noiseless data still need weights: a part per million stands in. */
const LEAST_NOISE = 1e-6;

/** The white noise of a series. Second differences pass over a star's steady slopes. */
function whiteSigma(values: Float64Array): number {
  const steps = differences(values);
  return Math.min(robustSigma(steps) / Math.SQRT2, robustSigma(differences(steps)) / Math.sqrt(6));
}

/** Each point's error: in proportion to the stated one, and as large as the scatter around it. */
function whiteErrors(flux: Float64Array, stated?: Float64Array): Float64Array {
  const typical = stated ? median(openingOf(stated)) : 1;
  const shape = stated?.map((error) => error / typical) ?? new Float64Array(flux.length).fill(1);
  const steps = differences(flux), scaled = new Float64Array(flux.length);
  for (let k = 0; k < steps.length; k++) {
    scaled[k + 1] = scaled[k] + steps[k] * Math.sqrt(2 / (shape[k] ** 2 + shape[k + 1] ** 2));
  }
  const blocks = Math.max(1, Math.floor(flux.length / BLOCK)),
    size = Math.ceil(flux.length / blocks);
  const own = Array.from(
    { length: blocks },
    (_, b) => whiteSigma(scaled.subarray(b * size, (b + 1) * size)),
  );
  const usual = Math.max(median(own) || 0, LEAST_NOISE);
  return shape.map((factor, k) => {
    const local = own[Math.floor(k / size)];
    return factor * (local > NOISIER * usual ? local : usual);
  });
}

/** The rows that are neither spikes nor flares. */
function calmRows(
  time: Float64Array,
  flux: Float64Array,
  errors: Float64Array,
  isBrief: boolean,
): Uint32Array {
  const spikes = spikesOf(flux, (k) => SPIKE * errors[k]), cadence = medianStep(openingOf(time));
  // Where points are far apart, two low ones in a row may be a transit.
  const isLone = (k: number): boolean => cadence < BIN || !(spikes[k - 1] < 0 || spikes[k + 1] < 0);
  const marks = new Uint8Array(flux.length);
  for (let k = 0; k < marks.length; k++) {
    marks[k] = Number(spikes[k] > 0 || (spikes[k] < 0 && isLone(k)));
  }
  if (!isBrief) {
    const width = Math.max(FLARE_POINTS, Math.round(FLARE_WINDOW / cadence));
    const rises = lessRunningMedian(flux, width).map((rise, k) => rise / errors[k]);
    const sigma = Math.max(1, robustSigma(openingOf(rises)));
    markFlares(rises.map((rise) => rise / sigma), marks);
  }
  return indicesWhere(flux.length, (k) => !marks[k]);
}

/** Weighted means of the points in bins no longer than `width` days. */
export function binned({ time, flux, variance, regressors }: Points, width: number): Points {
  const edges = [0];
  for (let k = 1; k < time.length; k++) if (time[k] - time[edges.at(-1)!] >= width) edges.push(k);
  edges.push(time.length);
  const merged = new Float64Array(edges.length - 1);
  for (let b = 0; b < merged.length; b++) {
    for (let k = edges[b]; k < edges[b + 1]; k++) merged[b] += 1 / variance[k];
    merged[b] = 1 / merged[b];
  }
  const means = (cells: Float64Array): Float64Array => {
    const into = new Float64Array(merged.length);
    for (let b = 0; b < into.length; b++) {
      const first = cells[edges[b]];
      for (let k = edges[b]; k < edges[b + 1]; k++) into[b] += (cells[k] - first) / variance[k];
      into[b] = first + into[b] * merged[b];
    }
    return into;
  };
  return {
    time: means(time),
    flux: means(flux),
    variance: merged,
    regressors: new Map([...regressors].map(([name, cells]) => [name, means(cells)])),
  };
}

/** The light curve of a data set. */
export function lightCurveOf(data: Observations, exposure = 0): LightCurve {
  const level = levelOf(data), flux = data.y.map((value) => value / level - 1);
  const span = data.x.at(-1)! - data.x[0], isBrief = span < BRIEF;
  const errors = whiteErrors(flux, data.error), rows = calmRows(data.x, flux, errors, isBrief);
  const points = {
    time: take(data.x, rows),
    flux: take(flux, rows),
    variance: take(errors, rows).map((error) => error * error),
    regressors: new Map([...data.regressors].map(([name, cells]) => [name, take(cells, rows)])),
  };
  return { ...binned(points, Math.min(BIN, span / BRIEF_BINS)), exposure, isBrief };
}
