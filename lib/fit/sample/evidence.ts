// The evidence and the posterior of a model, by nested sampling.
import { AstroError, checkWhole } from "../../base/errors.ts";
import { formatNumber } from "../../base/format.ts";
import { concatenate } from "../../numeric/arrays.ts";
import { availableCores } from "../../numeric/pool.ts";
import { deriveSeed, Random, randomSeed } from "../../numeric/random.ts";
import type { Model } from "../model/model.ts";
import { userBounds } from "../model/state.ts";
import { fitModel } from "../optimize/fitter.ts";
import { limitsOf, Problem, setsOf } from "../optimize/problem.ts";
import { uncertaintyOf } from "../optimize/uncertainty.ts";
import type { Fit } from "../report/fit.ts";
import { isLogarithmic, priorShape, type Target, targetOf } from "../target.ts";
import { Crew } from "./nested/crew.ts";
import { type NestedOptions, type NestedResult, sampleWith } from "./nested/nested.ts";
import { originOf, portable, sampledModel } from "./origin.ts";
import { Posterior } from "./posterior.ts";

/** Options of `sampleEvidence`. */
export interface EvidenceOptions extends NestedOptions {
  /** The most threads to use (default: all cores). */
  readonly cores?: number;
}

/** The prior's normalisation is sampled to this error in its logarithm, in batches, up to so many. */
const NORMAL_ERROR = 0.015, BATCH = 2000, MOST_BATCHES = 200;
/** A sample this far above the fit in ln L shows that the fit was not at the best mode. */
const BETTER = 3;

/** ln of the share of the priors that physics, constraints and priors on derived quantities leave, and its error. */
function priorShare(target: Target, random: Random): [number, number] {
  const origin = new Float64Array(target.dimensions);
  let total = 0, squares = 0, draws = 0, error = NaN;
  while (draws < BATCH * MOST_BATCHES && !(error <= NORMAL_ERROR)) {
    for (let k = 0; k < BATCH; k++, draws++) {
      const x = target.fromUnitCube(origin.map(() => random.uniform()));
      const weight = Math.exp(target.logRestriction(x));
      total += weight;
      squares += weight * weight;
    }
    error = Math.sqrt(Math.max(0, squares / total ** 2 - 1 / draws));
  }
  if (total > 0) return [Math.log(total / draws), error];
  throw new AstroError(
    `None of ${draws} draws from the priors is physical and meets the constraints`,
    "Narrow the priors to the values that are possible",
  );
}

/** Reasons why an evidence may not compare with another. */
function evidenceDoubts(model: Model): string[] {
  const { state } = model, sets = setsOf(model);
  const unstated = state.free!.filter((name) => !(name in state.priors || userBounds(state, name)))
    .map((name) => {
      const parameter = model.parameter(name);
      const isLog = isLogarithmic(model, parameter) && priorShape(model, parameter);
      const range = limitsOf(model, parameter).map((end) => formatNumber(end, 3)).join("..");
      return `${name}=${range}${isLog ? " (log-uniform)" : ""}`;
    });
  return [
    unstated.length > 0 &&
    `ln Z depends on the width of every prior, and these were not stated: ${unstated.join(", ")}`,
    sets.some(({ local }) => local !== undefined) &&
    "Local trends have no proper prior, so ln Z compares only with fits that have the same windows and trends",
    sets.some(({ objective = "" }) => typeof objective !== "string") &&
    "ln Z takes your objective for −2 ln L, with all its constants",
  ].filter((doubt) => doubt !== false);
}

/** A fit from the best sample, if that is in a better mode than the fit that the run began at. */
function betterFit(
  model: Model,
  target: Target,
  { best }: NestedResult,
  options: EvidenceOptions,
): Fit | undefined {
  const free = model.state.free!, start = Float64Array.from(free, (name) => model.values[name]);
  const height = (x: Float64Array): number => target.logLikelihood(x) + target.logPrior(x);
  // A fit may end where a sampler may not go, as with limb darkening that is not physical.
  const admitted = model.definition.admit?.(model.values, free) ?? {};
  if (!(height(best) > height(start.map((own, k) => admitted[free[k]] ?? own)) + BETTER)) {
    return undefined;
  }
  const values = Object.fromEntries(free.map((name, k) => [name, best[k]]));
  const fit = fitModel(model.with(values), undefined, { signal: options.signal, search: false });
  const problem = new Problem(model, free);
  return problem.cost(fit.model.values) < problem.cost(model.values) - 2 * BETTER ? fit : undefined;
}

/**
 * The posterior of a fit, or of a model that has data, with its evidence `lnZ`, by nested sampling.
 * Every free parameter needs a prior or bounds of finite range. The priors are normalised over
 * the values that are physical and meet the constraints.
 */
export async function sampleEvidence(
  from: Fit | Model,
  options: EvidenceOptions = {},
): Promise<Posterior> {
  const { seed = randomSeed(), cores = availableCores(), signal, onProgress } = options;
  checkWhole("cores", cores, 1);
  const fit = from.kind === "fit" ? from : fitModel(from, undefined, { signal, onProgress });
  const model = sampledModel(fit), free = model.state.free!, target = targetOf(model);
  const [lnShare, shareError] = priorShare(target, new Random(deriveSeed(seed, "prior")));
  const start = { ...model.values, ...model.definition.admit?.(model.values, free) };
  const peak = target.toUnitCube(Float64Array.from(free, (name) => start[name]));
  const crew = new Crew(target, { signal, onProgress }, portable(model), cores - 1);
  const result = await sampleWith(crew, { ...options, seed }, [peak]).finally(() => crew.close());

  const better = betterFit(model, target, result, options);
  const best = better
    ? model.with(Object.fromEntries(free.map((name) => [name, better.model.values[name]])))
    : model;
  const problem = new Problem(best, free);
  const origin = originOf(
    better ?? fit,
    problem,
    uncertaintyOf({ problem, x: problem.encode(best.values) }),
  );
  const moved = better && from.kind === "fit"
    ? [
      `The fit was not at the best mode: another is higher by ${
        formatNumber(better.lnL! - fit.lnL!, 3)
      } in ln L`,
    ]
    : [];
  const { samples, ess, live, calls, information } = result, none = new Float64Array();
  return new Posterior(best, {
    ...{ seed, walkers: 1, dimensions: free.length, thin: 1, ess },
    ...{ steps: samples.length, accepted: samples.length, values: concatenate(samples) },
    ...{ positions: none, random: new Int32Array(), guide: none },
  }, {
    ...origin,
    warnings: [...origin.warnings, ...moved, ...evidenceDoubts(model)],
    evidence: {
      value: result.lnZ - lnShare,
      error: Math.hypot(result.lnZError, shareError),
      ...{ live, calls, information: information + lnShare },
    },
  });
}
