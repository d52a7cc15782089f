// What a fit may do with a model's parameters: bounds, priors, ties and constraints.
import { AstroError } from "../../base/errors.ts";
import type { ModelDefinition, Parameter, Values } from "./definition.ts";
import { describeFormula, type Formula } from "./formula.ts";

/** What is believed of a quantity before the data are seen. */
export type Prior =
  | { readonly type: "uniform" | "logUniform"; readonly low: number; readonly high: number }
  | { readonly type: "normal"; readonly mean: number; readonly sigma: number };

/** Everything about a model but its definition. */
export interface ModelState {
  /** A value for every parameter. */
  readonly values: Values;
  /** The parameters whose values were given rather than left at their defaults. */
  readonly given: readonly string[];
  /** Exactly the parameters to vary; undefined to let the model pick. */
  readonly free?: readonly string[];
  /** Parameters never to vary. */
  readonly fixed: readonly string[];
  /** Bounds for a fit, by parameter. */
  readonly bounds: Readonly<Record<string, readonly [number, number]>>;
  /** Priors, by parameter or derived quantity. */
  readonly priors: Readonly<Record<string, Prior>>;
  /** The parameters that follow others, each after those that it needs. */
  readonly ties: Readonly<Record<string, Formula>>;
  /** Conditions and penalties, by name. */
  readonly constraints: Readonly<Record<string, Formula>>;
}

/** A record without the given keys. */
export function without<T>(
  record: Readonly<Record<string, T>>,
  keys: readonly string[],
): Record<string, T> {
  return Object.fromEntries(Object.entries(record).filter(([key]) => !keys.includes(key)));
}

/** A state that knows nothing of these parameters. */
export function stateWithout(state: ModelState, gone: readonly string[]): ModelState {
  const kept = (names: readonly string[]): string[] => names.filter((name) => !gone.includes(name));
  return {
    ...state,
    values: without(state.values, gone),
    given: kept(state.given),
    free: state.free && kept(state.free),
    fixed: kept(state.fixed),
    bounds: without(state.bounds, gone),
    priors: without(state.priors, gone),
    ties: without(state.ties, gone),
  };
}

/** The names of which the user said anything: a value, a role, bounds or a prior. */
export function statedNames({ given, free = [], fixed, bounds, priors }: ModelState): string[] {
  return [...given, ...free, ...fixed, ...Object.keys(bounds), ...Object.keys(priors)];
}

/** Refuses a value outside a parameter's range. */
export function checkValue(
  { name, min = -Infinity, max = Infinity }: Parameter,
  value: number,
): void {
  if (typeof value !== "number" || !Number.isFinite(value)) {
    throw new AstroError(`${name} must be a finite number: got ${value}`);
  }
  if (value < min) throw new AstroError(`${name} must be at least ${min}: got ${value}`);
  if (value > max) throw new AstroError(`${name} must be at most ${max}: got ${value}`);
}

/** Refuses a prior that has no meaning. `parameter` is undefined for a derived quantity. */
export function checkPrior(name: string, prior: Prior, parameter?: Parameter): void {
  const refuse = (rule: string): never => {
    throw new AstroError(`The prior of ${name} ${rule}: got ${describePrior(prior)}`);
  };
  if (prior.type === "normal") {
    if (!(prior.sigma > 0 && Number.isFinite(prior.sigma + prior.mean))) {
      refuse("needs a width above 0");
    }
    return;
  }
  if (!parameter) refuse("must be normal, as it is a derived quantity");
  if (!(prior.low < prior.high)) refuse("must run from low to high");
  if (prior.type === "logUniform" && !(prior.low > 0)) refuse("must start above 0");
  const { min = -Infinity, max = Infinity } = parameter!;
  if (prior.high <= min || prior.low >= max) refuse(`must overlap ${min}..${max}`);
}

/** The bounds of a parameter that the user set, through `bound` or a prior. */
export function userBounds(
  { bounds, priors }: ModelState,
  name: string,
): [number, number] | undefined {
  const prior = priors[name]?.type === "normal"
    ? undefined
    : priors[name] as Prior & { low: number; high: number };
  if (!bounds[name] && !prior) return undefined;
  const [low, high] = bounds[name] ?? [-Infinity, Infinity];
  return [Math.max(low, prior?.low ?? low), Math.min(high, prior?.high ?? high)];
}

/** The ties, each after those that it needs. Refuses a circle. */
export function orderTies(ties: Readonly<Record<string, Formula>>): Record<string, Formula> {
  const ordered: Record<string, Formula> = {};
  const visit = (name: string, path: readonly string[]): void => {
    if (!Object.hasOwn(ties, name) || Object.hasOwn(ordered, name)) return;
    if (path.includes(name)) {
      throw new AstroError(`The ties are circular: ${[...path, name].join(" → ")}`);
    }
    for (const other of [...ties[name].needs, ...ties[name].accepts]) visit(other, [...path, name]);
    ordered[name] = ties[name];
  };
  for (const name in ties) visit(name, []);
  return ordered;
}

/** Brings the tied values up to date, in place. Throws if one leaves its range. */
export function applyTies(
  definition: ModelDefinition,
  { ties }: ModelState,
  values: Record<string, number>,
): void {
  for (const name in ties) {
    values[name] = Number(ties[name].compute(values));
    checkValue(definition.parameters.find((p) => p.name === name)!, values[name]);
  }
}

function describePrior(prior: Prior): string {
  return prior.type === "normal"
    ? `normal ${prior.mean}+-${prior.sigma}`
    : `${prior.type} ${prior.low}..${prior.high}`;
}

/** What the user said of a parameter, in a few words. */
export function describeRole(
  { free, fixed, bounds, priors, ties }: ModelState,
  name: string,
): string {
  const role = ties[name]
    ? `= ${describeFormula(ties[name])}`
    : free?.includes(name)
    ? "free"
    : fixed.includes(name) && "fixed";
  return [role, bounds[name]?.join(".."), priors[name] && describePrior(priors[name])].filter(
    Boolean,
  ).join(", ");
}
