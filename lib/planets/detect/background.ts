// Learns what a light curve does without its transits, so that they can be measured against that.
import { fitNoise, type NoiseFit } from "../../fit/choose/noise.ts";
import { lessRunningMedian } from "../../fit/choose/outliers.ts";
import { isWithin } from "../../fit/data/rows.ts";
import type { DataSet, Stretch } from "../../fit/model/definition.ts";
import { KERNELS } from "../../fit/noise/models.ts";
import { LinearModel } from "../../fit/optimize/restricted.ts";
import { indicesWhere, take } from "../../numeric/arrays.ts";
import { median, medianStep } from "../../numeric/statistics.ts";
import { cellsAbove, durationsBetween, Evidence, maskOf, strongestCell } from "./evidence.ts";
import { binned, type LightCurve } from "./light_curve.ts";
import { type Background, MatchedFilter, USUAL_SLANT } from "./matched_filter.ts";

/** Bins of half an hour show all that matters on a transit's time scale, and so many of them are enough. */
const LEARNING_BIN = 0.019, MOST_BINS = 2500;
/** After a gap of so many days the level may have jumped. */
const GAP = 0.3;
/** The gains in −2 ln L that admit a process, and an oscillator in its place. */
const PROCESS_GAIN = 8, OSCILLATOR_GAIN = 8;
/** A survey's nights are too short to tell the star from a transit, so only slower changes are learnt. */
const NIGHTLY_SCALE = 0.5;
/** A dip this significant is kept from the learning, as it may be a transit. */
const PLAIN_DIP = 4.5;
/** The most times that a background is learnt again without further dips. */
const RELEARNINGS = 3;
/** Days in the running median that first shows such dips. It keeps transits of a third of that. */
const MEDIAN_WINDOW = 1.5;
/** An echo is plain if it has this share of the dip's significance. */
const ECHO_SHARE = 0.3;
/** The durations in days at which they are sought. */
const DIP_DURATIONS = [0.035, 0.07, 0.14, 0.28, 0.56];
/** The price in χ² of a term in a night's baseline, while the transit is only a trapezoid. */
const TREND_PRICE = 10;

const WHITE: Background = { whiteScale: 1, breaks: [], trends: [], dips: [] };

/** A background, with the fit that it came from. */
export interface Learnt extends Background {
  readonly fit?: NoiseFit;
}

function breaksIn(time: Float64Array): number[] {
  const gap = Math.max(GAP, 5 * medianStep(time));
  return [...indicesWhere(time.length, (k) => time[k] - time[k - 1] > gap)];
}

/** The background of a long light curve, from its points outside some masks. */
export function learnBackground(
  curve: LightCurve,
  dips: readonly Stretch[],
  start?: NoiseFit,
): Learnt {
  const bins = binned(curve, LEARNING_BIN), breaks = breaksIn(curve.time);
  const rows = indicesWhere(
    bins.time.length,
    (k) => !dips.some((dip) => isWithin(dip, bins.time[k])),
  )
    .subarray(0, MOST_BINS);
  if (rows.length < 20) return { ...WHITE, dips };
  const x = take(bins.time, rows), y = take(bins.flux, rows);
  const set = { data: { x, y, error: take(bins.variance, rows).map(Math.sqrt) } } as DataSet;
  const linear = new LinearModel(y, [new Float64Array(x.length).fill(1)]);
  const edges = [0, ...breaks, curve.time.length];
  const isNightly =
    median(edges.slice(1).map((end, k) => curve.time[end - 1] - curve.time[edges[k]])) < 1;
  const search = {
    breaks: breaks.map((row) => x.findIndex((time) => time > curve.time[row - 1]))
      .filter((row, k, all) => row > 0 && row !== all[k - 1]),
    shortest: isNightly ? NIGHTLY_SCALE : undefined,
  };
  const white = fitNoise(set, linear, {});
  let best = fitNoise(set, linear, { gp: start?.gp ?? "matern32" }, { ...search, start });
  if (
    best.gp === "matern32" && !isNightly && white.restricted - best.restricted > 4 * PROCESS_GAIN
  ) {
    const ringing = fitNoise(set, linear, { gp: "sho" }, { ...search, start: best });
    if (best.restricted - ringing.restricted > OSCILLATOR_GAIN) best = ringing;
  }
  const fit = white.restricted - best.restricted > PROCESS_GAIN ? best : white;
  const kernel = fit.gp && KERNELS[fit.gp];
  return {
    process: kernel?.oscillator(kernel.names.map((name) => fit.values[name])),
    // Bins of noiseless data have no scatter at all.
    whiteScale: Math.max(0.5, fit.values.error_scale),
    breaks,
    trends: [],
    fit,
    dips,
  };
}

/** Masks for the dips that stand out of a filter one by one. */
function plainDips(filter: MatchedFilter): Stretch[] {
  const evidence = new Evidence([filter]), kept: Stretch[] = [];
  const dips = DIP_DURATIONS.flatMap((duration) =>
    cellsAbove(evidence.events(duration), PLAIN_DIP).map((dip) => ({ ...dip, duration }))
  );
  for (const { epoch, duration, snr } of dips.sort((a, b) => b.snr - a.snr)) {
    // A strong dip echoes at other durations. The longest plain echo about its middle has its whole length.
    const isAt = (reach: number) => (other: { epoch: number }): boolean =>
      Math.abs(other.epoch - epoch) < reach;
    if (kept.some(([center, , length]) => isAt((length + duration) / 2)({ epoch: center }))) {
      continue;
    }
    const echoes = dips.filter(isAt(duration)).filter((echo) =>
      echo.snr > ECHO_SHARE * snr && echo.duration <= 4 * duration
    );
    const { epoch: middle, duration: whole } = echoes.reduce((a, b) =>
      b.duration > a.duration ? b : a
    );
    kept.push(maskOf({ epoch: middle, period: 0, duration: whole, slant: USUAL_SLANT }));
  }
  return kept;
}

/** The background of a long light curve whose transits are not known yet. */
function blindBackground(curve: LightCurve): Learnt {
  const width = Math.max(9, Math.round(MEDIAN_WINDOW / medianStep(curve.time)));
  const level = { ...curve, flux: lessRunningMedian(curve.flux, width) };
  let learnt = learnBackground(curve, plainDips(new MatchedFilter(level, { ...WHITE }, [])));
  // On a star that changes quickly, dips and their wings show only once those changes are known.
  for (let round = 0; learnt.process && round < RELEARNINGS; round++) {
    const more = plainDips(new MatchedFilter(curve, learnt, learnt.dips));
    if (more.length === 0) break;
    learnt = learnBackground(curve, [...learnt.dips, ...more], learnt.fit);
  }
  return learnt;
}

/** The durations in days that a transit in a night's data could have. */
export function briefDurations({ time }: LightCurve): number[] {
  const span = time.at(-1)! - time[0];
  return durationsBetween(Math.min(span / 8, Math.max(0.012, 3 * medianStep(time))), 1.4 * span);
}

/** The baseline, of those on offer, under which a night with its strongest dip is best explained. */
function briefBackground(curve: LightCurve, baselines: readonly (readonly string[])[]): Learnt {
  const costs = baselines.map((trends) => {
    const filter = new MatchedFilter(curve, { ...WHITE, trends }, []),
      evidence = new Evidence([filter]);
    const powers = briefDurations(curve).map((duration) =>
      strongestCell(evidence.events(duration, 16)).power
    );
    return filter.chi2 - Math.max(...powers);
  });
  const unit = Math.max(1, Math.min(...costs) / curve.time.length);
  const scores = costs.map((cost, k) => cost / unit + TREND_PRICE * baselines[k].length);
  return { ...WHITE, trends: baselines[scores.indexOf(Math.min(...scores))] };
}

/** The background of any light curve. `baselines` are the lists of regressors that a night may have. */
export function backgroundOf(curve: LightCurve, baselines: readonly (readonly string[])[]): Learnt {
  return curve.isBrief ? briefBackground(curve, baselines) : blindBackground(curve);
}
