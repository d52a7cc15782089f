// The fit of a model to files or tables, as the `fit` command makes it.
import { AstroError } from "../base/errors.ts";
import { gatherSources } from "../fit/data/gather.ts";
import { hasOneCurve, withoutData } from "../fit/data/sets.ts";
import { fileBands } from "../fit/data/split.ts";
import type { Model } from "../fit/model/model.ts";
import { fitModel, type FitOptions } from "../fit/optimize/fitter.ts";
import { likelihoodsOf } from "../fit/optimize/problem.ts";
import { fitSeveral } from "../fit/optimize/several.ts";
import type { Fit } from "../fit/report/fit.ts";
import { binnedExcess } from "../fit/report/residuals.ts";
import { sum } from "../numeric/statistics.ts";
import type { QualityMask } from "../table/mission.ts";
import type { Table } from "../table/table.ts";
import { asMagnitudes, type Input, readInput } from "./auto/input.ts";
import { withHeaderStar } from "./auto/star.ts";
import { chosenFit, detect, type Detection, statedFit } from "./auto/transit.ts";
import { fitAttached, fitSystem } from "./system/fit.ts";
import { fitOrbit, vettedOrbit } from "./system/single.ts";
import { SIGNIFICANT } from "./vet/verdict.ts";
import { vetted } from "./vet/vet.ts";

/** Options of `fitData`. */
export interface FitDataOptions extends FitOptions {
  /** Whether to choose what was left unstated (default: only if nothing was stated). */
  readonly auto?: boolean;
  /** The flags that drop a row of a Kepler, K2 or TESS file (default: the usual). */
  readonly quality?: QualityMask;
  /** What the printed pipeline calls each of the data that is a table (default: `$data`). */
  readonly variables?: readonly (string | undefined)[];
}

/** Any of these states the fit. */
const STATING = [
  "detrend",
  "jitter",
  "gp",
  "objective",
  "rescale",
  "window",
  "local",
  "search",
] as const;
/** Fewer points than this leave nothing to choose by. */
const LEAST_POINTS = 20;
/** Data with more points than this are a survey, and not one transit. */
const MOST_POINTS_OF_ONE = 3000;
/** Numbers that lie where magnitudes do are fluxes only if their dip is this much plainer than their rise. */
const PLAINER = 1.3;

/** Whether a model is one planet's transit, with or without data. */
function isTransit(model: Model): boolean {
  if (model.definition.sets && !hasOneCurve(model)) return false;
  const { flatLevel, orbit } = model.definition.sets?.[0].curve ?? model.definition;
  return model.subject === "transit" && flatLevel === 1 && orbit !== undefined;
}

/** Whether a model is one companion's velocity, with or without data. */
function isOrbit(model: Model): boolean {
  return model.definition.type === "rv" && model.definition.orbit !== undefined &&
    (!model.definition.sets || hasOneCurve(model));
}

function isStated({ state }: Model, options: FitOptions): boolean {
  return state.free !== undefined || STATING.some((name) => options[name] !== undefined);
}

function isChoosing(model: Model, { tables, options }: Input, auto?: boolean): boolean {
  const isPossible = (options.objective ?? "chi2") === "chi2" &&
    !/^(rotation|quasiperiodic)$/.test(options.gp ?? "") &&
    sum(tables.map(({ length }) => length)) >= LEAST_POINTS;
  return (auto ?? !isStated(model, options)) && isPossible;
}

/** The transit in some data, whose columns without names may be fluxes or magnitudes. */
function detectInEither(model: Model, input: Input): [Detection, Input] {
  const asFluxes = detect(model, input.tables, input.options, true), other = asMagnitudes(input);
  if (!other) return [asFluxes, input];
  const found = detect(model, other.tables, other.options, true), { snr } = asFluxes.survey.target;
  return snr > Math.max(SIGNIFICANT, PLAINER * found.survey.target.snr)
    ? [asFluxes, input]
    : [found, other];
}

function judged(fit: Fit, start: Model): Fit {
  const { given, fixed } = start.state;
  if (isOrbit(start)) return vettedOrbit(fit, start);
  return isTransit(start) ? vetted(fit, { hasPeriod: [...given, ...fixed].includes("per") }) : fit;
}

/**
 * A dip that lasts for days, or whose times are in another unit, passes for the star's own change. So this
 * gives the plain fit, if that is one such transit and leaves nothing but white noise.
 */
function longTransit(
  model: Model,
  { sets, survey }: Detection,
  options: FitOptions,
): Fit | undefined {
  const [{ table, data }] = sets;
  if (sets.length > 1 || data.x.length > MOST_POINTS_OF_ONE || !survey.backgrounds[0].process) {
    return undefined;
  }
  // With the starting `a`, such a transit needs a far longer period than the search would assume.
  const plain = fitModel(model, table, { tidy: true, ...options }),
    hasPeriod = model.state.given.includes("per");
  const fit = hasPeriod
    ? plain
    : fitModel(model.with({ per: 10 * plain.params.per.value }), table, { tidy: true, ...options });
  const [set] = likelihoodsOf(fit.model);
  const isWhite = binnedExcess(set.residuals(fit.model.values)) === undefined;
  const span = data.x.at(-1)! - data.x[0];
  if (!isWhite || !(fit.derived.duration.value > span / 10)) return undefined;
  const result = judged(fit, model);
  return result.verdict === "none" ? undefined : result;
}

/**
 * Fits a model to files, patterns of files or tables, or else to the data that it was set `against`.
 * Unless the fit is stated, a transit's baseline and noise are chosen from the data. A transit gets a verdict.
 */
export async function fitData(
  start: Model,
  data?: string | Table | readonly (string | Table)[],
  settings: FitDataOptions = {},
): Promise<Fit> {
  if (data === undefined) {
    if (settings.auto) {
      throw new AstroError("auto needs a file beside it", "Give fit the data, in place of against");
    }
    if (start.subject === "planets") return fitAttached(start, settings);
    return judged(fitModel(start, undefined, settings), start);
  }
  const model = withoutData(start), input = await readInput(model, [data].flat(), settings);
  const { tables, options } = input;
  if (model.subject === "planets") {
    return fitSystem(model, tables, options, settings.auto ?? !isStated(model, options));
  }
  if (isOrbit(model) && (settings.auto ?? !isStated(model, options))) {
    const fit = fitOrbit(model, tables, options);
    if (fit) return fit;
  }
  if (isTransit(model) && isChoosing(model, input, settings.auto)) {
    const [found, { origins, options }] = detectInEither(withHeaderStar(model, tables), input);
    const fit = chosenFit(found, origins, options);
    return fit.verdict === "none" ? longTransit(model, found, options) ?? fit : fit;
  }
  if (tables.length === 1 && (options.sets === undefined || options.only !== undefined)) {
    const needsBand = model.definition.parameters.some(({ priorIn }) => priorIn);
    const band = options.band ?? (needsBand ? fileBands(tables)[0] : undefined);
    return judged(fitModel(model, tables[0], { ...options, band }), model);
  }
  if (isTransit(model)) return statedFit(detect(model, tables, options, false), options);
  const sources = gatherSources(model.definition, tables, { tidy: true, ...options });
  return judged(fitSeveral(model, sources, options), model);
}
