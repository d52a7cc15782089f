// A star's modes and what derives from them, compared with those of a model.
import { join } from "node:path";
import { AstroError } from "../../base/errors.ts";
import { mergeMessages, type Messages } from "../../base/value.ts";
import { exists } from "../../io/files.ts";
import { interpolateLinear, take } from "../../numeric/arrays.ts";
import { deriveSeed } from "../../numeric/random.ts";
import { notAKnotSpline } from "../../numeric/spline.ts";
import { readExcludedModes } from "../../seismic/ascii.ts";
import { modeCovariance, pseudoInverse, quadraticForm } from "../../seismic/covariance.ts";
import { EPSILON_DEGREES, epsilonDifferences, type EpsilonType } from "../../seismic/epsilon.ts";
import { epsilonValues, withinRadialRange } from "../../seismic/epsilon.ts";
import { matchModes, type ModeBin, type ModelModes, observedBins } from "../../seismic/matching.ts";
import {
  modeArrays,
  type ModeSet,
  ofDegree,
  radialModes,
  selectModes,
} from "../../seismic/modes.ts";
import { medianRadialStep } from "../../seismic/orders.ts";
import { frequencyRatios, RATIO_KINDS, ratioStencils } from "../../seismic/ratios.ts";
import { type RatioType, ratioValue } from "../../seismic/ratios.ts";
import { readModes } from "../../seismic/read.ts";
import { largeSeparation, weightedSlope } from "../../seismic/separation.ts";
import type { SeismicSequence } from "../../seismic/sequence.ts";
import { fitSurface, type SurfaceTarget } from "../../seismic/surface.ts";
import type { SolarScales, Window } from "./constraints.ts";
import { type GlitchTarget, glitchTarget } from "./glitch_target.ts";
import type { FrequencySettings, Observation, Settings, Star } from "./settings.ts";
import { observation, safeFileName } from "./input/stars.ts";

/** All that is needed to give a model its seismic χ². */
export interface SeismicTarget extends Messages {
  readonly set: ModeSet;
  readonly modes: SurfaceTarget;
  readonly bins: readonly ModeBin[];
  /** Where a model must have the lowest observed radial mode. */
  readonly anchor: Window;
  readonly fitsFrequencies: boolean;
  /** The inverse covariance of the modes, if they are correlated. */
  readonly inverse?: Float64Array;
  readonly sequences: readonly SeismicSequence[];
  readonly glitches: readonly GlitchTarget[];
  /** The large separation, if it is fitted along with ratios. */
  readonly separation?: Observation;
  readonly settings: FrequencySettings;
}

async function modesOf(
  star: Star,
  { frequencies: { folder }, source }: Settings,
): Promise<ModeSet> {
  if (star.modes) return star.modes;
  if (folder === undefined) throw new AstroError(`${source}: freqpath is missing`);
  const stem = join(folder, safeFileName(star.id)),
    path = [`${stem}.xml`, `${stem}.fre`].find(exists);
  if (path) return await readModes(path);
  throw new AstroError(`There is no frequency file ${stem}.xml or ${stem}.fre`);
}

/** The ratios or epsilon differences of a star, as the settings ask for them. */
export function observedSequence(
  type: string,
  { set, modes: { numax } }: Pick<SeismicTarget, "set" | "modes">,
  { frequencies, seed }: Settings,
): SeismicSequence {
  const options = { ...frequencies, numax, seed: deriveSeed(seed, `${set.star}/${type}`) };
  return type[0] === "e"
    ? epsilonDifferences(set, type as EpsilonType, options)
    : frequencyRatios(set, type as RatioType, { ...options, stored: frequencies.storedRatios });
}

function divisor(
  count: number,
  { weighting, count: given = count, dof }: FrequencySettings,
): number {
  const value = weighting === "1/1" ? 1 : weighting === "1/N" ? given : given - dof;
  if (value > 0) return value;
  throw new AstroError(`seismicweight 1/N-dof needs dof below N: got ${dof} and ${given}`);
}

/** Reads a star's modes and derives what is fitted. */
export async function prepareTarget(
  star: Star,
  run: Settings,
  scales: SolarScales,
): Promise<SeismicTarget> {
  const { frequencies: settings, seismic } = run;
  const exclude = star.exclude ? await readExcludedModes(star.exclude) : [];
  const set = selectModes(await modesOf(star, run), {
    exclude,
    degrees: star.degrees ?? [0, 1, 2],
  });
  const [numax, observedDnu] = ["numax", "dnu"].map((name) => observation(star, name, false).value);
  if (!(numax > 0 && observedDnu > 0)) {
    throw new AstroError(`${star.place}: dnu and numax must be positive`);
  }
  const dnu = observedDnu * (scales.get("dnufit") ?? 1), { correction, exponent } = settings;
  const error = set.modes.map((mode) => mode.error);
  const modes = { ...modeArrays(set.modes), error, numax, correction, exponent };
  radialModes(modes, correction === "HK08" ? 2 : 1, "The fit", set.source);
  const sequences = seismic.filter((type) => /^[re]/.test(type))
    .map((type) => observedSequence(type, { set, modes }, run));
  const glitches = await Promise.all(
    seismic.filter((type) => type[0] === "g").map((type) =>
      glitchTarget(type, star, set, numax, run)
    ),
  );
  const derived = [...sequences, ...glitches.map(({ sequence }) => sequence)];
  const fitsFrequencies = seismic.includes("freqs");
  for (const { length } of [...derived.map((s) => s.rows), ...fitsFrequencies ? [error] : []]) {
    divisor(length, settings);
  }
  const separation = settings.dnuInRatios && seismic.some((type) => /^g?r/.test(type))
    ? largeSeparation(set, { numax, bias: settings.dnuBias })
    : undefined;
  const [lowest] = set.modes, reach = settings.dnuFraction * dnu;
  const epsilon = lowest.frequency / observedDnu - lowest.n;
  const warnings = epsilon < 0.3 || epsilon > 2.1
    ? [
      `The radial orders of ${set.source} look wrong for dnu = ${observedDnu}: epsilon is ${
        epsilon.toFixed(1)
      }`,
    ]
    : [];
  const step = seismic.every((type) => type[0] === "e")
    ? medianRadialStep(set.modes, set.source)
    : dnu;
  return {
    set,
    modes,
    bins: observedBins(modes, step),
    anchor: [lowest.frequency - Math.min(reach / 2, 3 * lowest.error), lowest.frequency + reach],
    fitsFrequencies,
    inverse: fitsFrequencies && settings.correlations
      ? pseudoInverse(modeCovariance(set, true)).inverse
      : undefined,
    sequences,
    glitches,
    separation,
    settings,
    ...mergeMessages(set, ...derived, separation, { warnings }),
  };
}

/** Whether the model's radial mode of the lowest observed order is near the observed one. */
export function isAnchored({ modes, anchor }: SeismicTarget, model: ModelModes): boolean {
  for (let k = 0; k < model.l.length && model.l[k] === 0; k++) {
    if (model.n[k] !== modes.n[0]) continue;
    return model.frequency[k] >= anchor[0] && model.frequency[k] <= anchor[1];
  }
  return false;
}

/** A model's curve of one kind of ratio or epsilon difference, by rising frequency. */
export function modelCurve(
  kind: string,
  model: ModelModes,
  dnu: number,
  threePoint: boolean,
): { x: number[]; y: number[] } {
  const { frequency } = model;
  if (kind[0] === "r") {
    const stencils = ratioStencils(model, [kind], threePoint);
    return {
      x: stencils.map((stencil) => frequency[stencil.positions[0]]),
      y: stencils.map((stencil) => ratioValue(stencil, frequency)),
    };
  }
  const radial = ofDegree(model, 0);
  if (radial.length < 2) return { x: [], y: [] };
  const positions = withinRadialRange(model, radial, EPSILON_DEGREES[kind as EpsilonType][0]);
  const values = epsilonValues(model, radial, positions, dnu);
  // A negative difference marks a mixed mode.
  return {
    x: positions.filter((_, k) => values[k] >= 0).map((k) => frequency[k]),
    y: values.filter((value) => value >= 0),
  };
}

/** The model's values at the observed frequencies, with NaN beyond its own. */
function interpolated(
  sequence: Pick<SeismicSequence, "rows">,
  model: ModelModes,
  dnu: number,
  threePoint: boolean,
): number[] {
  const curves = new Map<string, (at: number) => number>();
  return sequence.rows.map(({ kind, frequency }) => {
    if (!curves.has(kind)) {
      const { x, y } = modelCurve(kind, model, dnu, threePoint);
      const isSpline = kind[0] === "e" && x.length > 1;
      const curve = isSpline ? notAKnotSpline(x, y) : (at: number) => interpolateLinear(x, y, at);
      curves.set(kind, (at) => at >= x[0] && at <= x[x.length - 1] ? curve(at) : NaN);
    }
    return curves.get(kind)!(frequency);
  });
}

/** The model's ratios of the observed orders. */
function orderByOrder(
  sequence: Pick<SeismicSequence, "type" | "rows">,
  model: ModelModes,
  threePoint: boolean,
): number[] {
  const stencils = ratioStencils(model, RATIO_KINDS[sequence.type as RatioType], threePoint);
  return sequence.rows.map(({ kind, n }) => {
    const stencil = stencils.find((s) => s.kind === kind && s.n === n);
    return stencil ? ratioValue(stencil, model.frequency) : NaN;
  });
}

/** The weighted seismic χ² of a model whose large separation is `dnu`. NaN if it cannot be matched. */
export function seismicChi2(target: SeismicTarget, model: ModelModes, dnu: number): number {
  const { modes, settings, separation, fitsFrequencies } = target;
  const matched = matchModes(modes, target.bins, model);
  if (!matched) return NaN;
  const { sequences, glitches } = target;
  const hasRatios = sequences.some(({ type }) => type[0] === "r") || glitches.length > 0;
  if (hasRatios && matched.some((k, i) => model.n[k] !== modes.n[i])) return NaN;
  const valuesOf = (sequence: Pick<SeismicSequence, "type" | "rows">): number[] =>
    sequence.type[0] === "r" && !settings.interpolateRatios
      ? orderByOrder(sequence, model, settings.threePoint)
      : interpolated(sequence, model, dnu, settings.threePoint);
  const term = ({ rows, inverse }: SeismicSequence, values: number[]): number =>
    quadraticForm(inverse, values.map((value, k) => value - rows[k].value)) /
    divisor(rows.length, settings);
  let chi2 = 0;
  for (const sequence of sequences) chi2 += term(sequence, valuesOf(sequence));
  for (const { sequence, helium } of glitches) {
    const rows = sequence.rows.filter(({ kind }) => kind[0] === "r");
    const ratios = rows.length > 0 ? valuesOf({ type: sequence.type.slice(1), rows }) : [];
    chi2 += term(sequence, [...ratios, ...helium(take(model.frequency, matched))]);
  }
  if (!fitsFrequencies && !separation) return chi2;
  const corrected = Float64Array.from(matched, fitSurface(modes, model, matched));
  if (fitsFrequencies) {
    const misfit = corrected.map((x, k) => x - modes.frequency[k]);
    const total = target.inverse
      ? quadraticForm(target.inverse, misfit)
      : misfit.reduce((sum, x, k) => sum + (x / modes.error[k]) ** 2, 0);
    chi2 += total / divisor(misfit.length, settings);
  }
  if (separation) {
    const radial = ofDegree(modes, 0);
    const slope = weightedSlope(take(modes.n, radial), take(corrected, radial), modes.numax);
    chi2 += ((slope.value - separation.value) / separation.error) ** 2;
  }
  return chi2;
}
