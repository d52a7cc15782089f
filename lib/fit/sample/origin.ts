// What every sampler takes from a fit.
import { AstroError } from "../../base/errors.ts";
import type { Model } from "../model/model.ts";
import { type PackedModel, packModel } from "../model/packing.ts";
import { userBounds } from "../model/state.ts";
import { setsToRescale } from "../optimize/minimize.ts";
import { likelihoodsOf, type Problem } from "../optimize/problem.ts";
import type { Uncertainty } from "../optimize/uncertainty.ts";
import type { Fit } from "../report/fit.ts";
import { parameterDoubts } from "../report/summary.ts";
import type { PosteriorOrigin } from "./posterior.ts";

/** The model with each free angle that the user left open kept within half a turn of its best value. */
function withinOneTurn(model: Model): Model {
  const turns = model.state.free!.flatMap((name) => {
    const { turn } = model.parameter(name), best = model.values[name];
    return turn && !userBounds(model.state, name)
      ? [[name, [best - turn / 2, best + turn / 2]]]
      : [];
  });
  return model.bound(Object.fromEntries(turns));
}

/** All that a model's fit varies: its free parameters, and any noise that was taken from the scatter. */
export function variedNames(model: Model): string[] {
  const estimated = setsToRescale(model, likelihoodsOf(model)).filter((set) => !set.isCustom);
  return [...new Set([...model.state.free ?? [], ...estimated.map(({ set }) => set.names.noise)])];
}

/** A fit's model, with all that it varied free. */
export function sampledModel({ model, free }: Fit): Model {
  const names = variedNames(model.free(...free));
  if (names.length === 0) throw new AstroError("There is no free parameter to sample");
  return withinOneTurn(model.free(...names));
}

/** What a posterior keeps of a fit, whose sampled parameters have this uncertainty. */
export function originOf(fit: Fit, problem: Problem, uncertainty: Uncertainty): PosteriorOrigin {
  // What only stood in the way of formal errors is no fault of a posterior.
  const formal = parameterDoubts(
    { problem, values: problem.model.values, isConverged: fit.converged },
    uncertainty,
  );
  return {
    derived: Object.keys(fit.derived).filter((name) =>
      fit.verdict !== "none" || fit.derived[name].value
    ),
    verdict: fit.verdict,
    reason: fit.reason,
    tests: fit.tests,
    choices: fit.choices,
    pipeline: fit.pipeline,
    ...fit.planets && { planets: fit.planets },
    warnings: fit.warnings.filter((warning) => !formal.includes(warning)),
  };
}

/** The model as workers take it; undefined if it must stay on this thread. */
export function portable(model: Model): PackedModel | undefined {
  try {
    return packModel(model, false);
  } catch (error) {
    if (error instanceof AstroError) return undefined;
    throw error;
  }
}
