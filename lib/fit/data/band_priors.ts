// The priors that a model knows for each band, which join its state when data bring the band.
import type { ModelDefinition } from "../model/definition.ts";
import { type ModelState, without } from "../model/state.ts";

/** The state with a band's priors, and their means for values that were not given. */
export function withBandPriors(
  { parameters }: ModelDefinition,
  state: ModelState,
  band?: string,
): ModelState {
  const values = { ...state.values }, priors = { ...state.priors }, given = [...state.given];
  for (const { name, priorIn } of parameters) {
    const prior = priorIn?.(band), isHeld = state.fixed.includes(name);
    if (!prior || name in priors || name in state.bounds || name in state.ties) continue;
    if (!isHeld) priors[name] = { type: "normal", ...prior };
    if (given.includes(name)) continue;
    values[name] = prior.mean;
    given.push(name);
  }
  return { ...state, values, priors, given };
}

/** Undoes `withBandPriors`, so that other data do not inherit this band's. */
export function withoutBandPriors(
  { parameters }: ModelDefinition,
  state: ModelState,
  band?: string,
): ModelState {
  const believed: string[] = [], unmoved: string[] = [];
  for (const { name, priorIn } of parameters) {
    const own = priorIn?.(band), held = state.priors[name];
    if (!own) continue;
    if (held?.type === "normal" && held.mean === own.mean && held.sigma === own.sigma) {
      believed.push(name);
    }
    if (state.values[name] === own.mean) unmoved.push(name);
  }
  const given = state.given.filter((name) => !unmoved.includes(name));
  return { ...state, priors: without(state.priors, believed), given };
}
