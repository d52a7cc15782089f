// Samples a posterior: starts from a fit, runs until the chain has converged, and can stop and go on.
import { AstroError } from "../../base/errors.ts";
import { checkLimit, LIMITS } from "../../base/limits.ts";
import type { Control } from "../../base/value.ts";
import { availableCores } from "../../numeric/pool.ts";
import { Random, randomSeed } from "../../numeric/random.ts";
import type { Fit } from "../report/fit.ts";
import { fitModel } from "../optimize/fitter.ts";
import type { Model } from "../model/model.ts";
import { uncertaintyOf } from "../optimize/uncertainty.ts";
import { mixingOf, shortfall } from "./convergence.ts";
import { Density } from "./density.ts";
import { type Chain, Ensemble } from "./ensemble.ts";
import { guideSize } from "./moves/independent.ts";
import { originOf, portable, sampledModel } from "./origin.ts";
import { Posterior, type PosteriorOrigin } from "./posterior.ts";
import { checkProper, scatterWalkers } from "./start.ts";
import { Team } from "./threads.ts";

/** Options of `samplePosterior`. An aborted `signal` ends the run with the samples so far. */
export interface SamplerOptions extends Control {
  /** The same seed gives the same chain on any number of cores (default: a fresh one). */
  readonly seed?: number;
  /** Takes exactly this many steps (default: until the chain has converged, or `maxSteps`). */
  readonly steps?: number;
  /** The most steps to take while waiting for convergence (default 40,000). */
  readonly maxSteps?: number;
  /** At least twice the free parameters; an odd number is rounded up (default: four times, or 32). */
  readonly walkers?: number;
  /** Stores every `thin`th step (default 1). */
  readonly thin?: number;
  /** The most threads to use (default: all cores). */
  readonly cores?: number;
}

interface Run {
  readonly model: Model;
  readonly chain: Chain;
  readonly origin: PosteriorOrigin;
}

/** Milliseconds that a half step must take for a second thread to pay. */
const WORTH_SHARING = 0.12;

function begin(fit: Fit, { seed = randomSeed(), thin = 1, walkers: asked }: SamplerOptions): Run {
  const model = sampledModel(fit), dimensions = model.state.free!.length;
  const walkers = 2 * Math.ceil((asked ?? Math.max(32, 4 * dimensions)) / 2),
    least = Math.max(4, 2 * dimensions);
  if (walkers < least) {
    throw new AstroError(
      `${dimensions} free parameters need at least ${least} walkers: got ${asked}`,
    );
  }
  checkLimit(walkers, LIMITS.walkers, "walkers");
  const density = new Density(model), { problem } = density, random = new Random(seed);
  const uncertainty = uncertaintyOf({ problem, x: problem.encode(model.values) });
  checkProper(density, uncertainty);
  const positions = scatterWalkers(density, uncertainty, walkers, random);
  return {
    model,
    chain: {
      seed,
      walkers,
      dimensions,
      thin,
      steps: 0,
      accepted: 0,
      values: new Float64Array(),
      positions,
      random: random.state,
      guide: new Float64Array(guideSize(dimensions)),
      learnt: { components: [], snapshots: [] },
    },
    origin: originOf(fit, problem, uncertainty),
  };
}

function resume({ model, chain, origin }: Posterior, options: SamplerOptions): Run {
  for (const name of ["seed", "walkers", "thin"] as const) {
    if ((options[name] ?? chain[name]) === chain[name]) continue;
    throw new AstroError(
      `A chain that goes on keeps its ${name}, ${chain[name]}: got ${options[name]}`,
    );
  }
  return { model, chain, origin };
}

function runFrom(from: Fit | Model | Posterior, options: SamplerOptions): Run {
  const { signal, onProgress } = options;
  if (from.kind === "fit") return begin(from, options);
  if (from.kind === "model") {
    return begin(fitModel(from, undefined, { signal, onProgress }), options);
  }
  if (!from.lnZ) return resume(from, options);
  // Nested sampling leaves no walkers, so a chain starts at its best fit.
  const run = begin(fitModel(from.model, undefined, { signal, search: false }), options);
  return { ...run, origin: { ...from.origin, warnings: run.origin.warnings, evidence: undefined } };
}

/** The first length past `steps` at which convergence is checked. Stopping on the way changes none. */
function nextCheck(steps: number): number {
  let check = 600;
  while (check <= steps) check = Math.round(1.2 * check);
  return check;
}

/**
 * Samples the posterior about a fit, or of a model that has data, or takes a posterior's chain further.
 * Parameters without a prior are uniform within their bounds, but for an isotropic inclination and
 * log-uniform noise scales.
 */
export async function samplePosterior(
  from: Fit | Model | Posterior,
  options: SamplerOptions = {},
): Promise<Posterior> {
  const { steps, maxSteps = 40_000, cores = availableCores(), signal, onProgress } = options;
  for (const name of ["steps", "maxSteps", "walkers", "thin", "cores"] as const) {
    const count = options[name] ?? 1;
    if (!Number.isInteger(count) || count < 1) {
      throw new AstroError(`${name} must be a whole number, at least 1: got ${count}`);
    }
  }
  const { model, chain, origin } = runFrom(from, options);
  const size = chain.walkers * chain.dimensions / chain.thin;
  checkLimit(
    Math.floor((chain.steps + (steps ?? 0)) * size),
    LIMITS.chainValues,
    "values in the chain",
  );
  const last = chain.steps +
    (steps ?? Math.min(maxSteps, Math.floor(LIMITS.chainValues / size) - chain.steps));
  const density = new Density(model),
    team = new Team(density),
    { free, base } = density.problem,
    scratch = { ...base };
  const ensemble = new Ensemble(chain, {
    evaluate: (positions, into) => team.evaluate(positions, into),
    record(position, into) {
      density.decode(position, Object.assign(scratch, base));
      for (let k = 0; k < free.length; k++) into[k] = scratch[free[k]];
    },
  });

  let expected = steps ? last : Math.min(last, chain.steps + 1000), isAlone = cores > 1;
  /** Runs to a step in slices, between which Ctrl-C and the progress bar get their turn. */
  async function advanceTo(goal: number): Promise<void> {
    ensemble.reserve(goal);
    while (ensemble.steps < goal && !signal?.aborted) {
      const began = performance.now(), first = ensemble.steps;
      do ensemble.step(); while (
        ensemble.steps < goal && performance.now() - began < 50 && !signal?.aborted
      );
      const pace = (performance.now() - began) / (ensemble.steps - first);
      if (isAlone && pace / 2 > WORTH_SHARING && pace * (expected - ensemble.steps) > 400) {
        const packed = portable(model);
        if (packed) team.recruit(packed, Math.min(cores, chain.walkers / 2) - 1, chain.walkers / 2);
        isAlone = false;
      }
      onProgress?.(
        (ensemble.steps - chain.steps) / (Math.max(goal, expected) - chain.steps),
        `sampling, step ${ensemble.steps}`,
      );
      await new Promise((resolve) => setTimeout(resolve));
    }
  }

  try {
    while (ensemble.steps < last && !signal?.aborted) {
      await advanceTo(steps ? last : Math.min(last, nextCheck(ensemble.steps)));
      if (steps) break;
      const sofar = ensemble.chain(),
        factor = Math.max(...free.map((_, k) => shortfall(sofar, mixingOf(sofar, k))));
      if (factor <= 1) break;
      expected = Math.min(last, Math.max(expected, 1.1 * factor * ensemble.steps));
    }
  } finally {
    team.close();
  }
  const posterior = ensemble.chain();
  if (posterior.values.length === 0) {
    signal?.throwIfAborted();
    throw new AstroError(
      `No step was stored, as thin = ${chain.thin} is more than the ${posterior.steps} taken`,
    );
  }
  return new Posterior(model, posterior, origin);
}
