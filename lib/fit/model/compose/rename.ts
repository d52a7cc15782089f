// Gives a model's parameters other names, which is how models are kept apart when they are joined.
import { AstroError } from "../../../base/errors.ts";
import type { ModelDefinition, Parameter, Values } from "../definition.ts";
import { localizer, rekeyed, renamedCapabilities, type Renames } from "../capabilities.ts";
import { renameFormula } from "../formula.ts";
import { Model } from "../model.ts";
import type { ModelState } from "../state.ts";
import { type Composite, renamedOrbits } from "./planets.ts";

/** A parameter under another name. `localize` gives the values under their old names. */
export function renamedParameter(
  parameter: Parameter,
  name: string,
  localize: (values: Values) => Values,
): Parameter {
  const { scale, aliases } = parameter;
  return {
    ...parameter,
    name,
    aliases: name === parameter.name ? aliases : undefined,
    scale: typeof scale === "function" ? (values) => scale(localize(values)) : scale,
  };
}

/** A definition with parameters and derived quantities renamed. Saved files name this function. */
export function renamedDefinition(
  options: { readonly names: Renames; readonly isNumbered?: boolean },
  [inner]: readonly ModelDefinition[],
): Composite {
  const { names, isNumbered } = options;
  const local = localizer(inner.parameters, names),
    outer = (name: string): string => names[name] ?? name;
  return {
    ...renamedCapabilities(inner, names, local),
    orbits: renamedOrbits(inner, names, !isNumbered),
    type: inner.type,
    x: inner.x,
    y: inner.y,
    parameters: inner.parameters.map((parameter) =>
      renamedParameter(parameter, outer(parameter.name), local)
    ),
    recipe: inner.recipe &&
      { module: import.meta.url, factory: "renamedDefinition", options, parts: [inner] },
    evaluate: (places, values) => inner.evaluate(places, local(values)),
  };
}

/** A state under other names. */
export function renamedState(state: ModelState, names: Renames): ModelState {
  const outer = (name: string): string => names[name] ?? name;
  const formulas = (all: ModelState["ties"]): ModelState["ties"] =>
    Object.fromEntries(
      Object.entries(all).map(([name, formula]) => [name, renameFormula(formula, names)]),
    );
  return {
    values: rekeyed(state.values, names),
    given: state.given.map(outer),
    free: state.free?.map(outer),
    fixed: state.fixed.map(outer),
    bounds: rekeyed(state.bounds, names),
    priors: rekeyed(state.priors, names),
    ties: rekeyed(formulas(state.ties), names),
    constraints: formulas(state.constraints),
  };
}

/** The states of several models as one. Of values that they share, the first given counts. */
export function mergedState(states: readonly ModelState[], free?: readonly string[]): ModelState {
  const merged = <T>(part: (state: ModelState) => Readonly<Record<string, T>>): Record<string, T> =>
    Object.assign({}, ...states.map(part), ...states.toReversed().map(part));
  const stated = merged(({ given, values }) =>
    Object.fromEntries(given.map((name) => [name, values[name]]))
  );
  const fixed = [...new Set(states.flatMap((state) => state.fixed))],
    ties = merged((state) => state.ties);
  const rules = states.flatMap((state) => Object.entries(state.constraints));
  return {
    values: { ...merged((state) => state.values), ...stated },
    given: Object.keys(stated),
    free: free && [...new Set(free)].filter((name) => !fixed.includes(name) && !(name in ties)),
    fixed,
    bounds: merged((state) => state.bounds),
    priors: merged((state) => state.priors),
    ties,
    constraints: Object.fromEntries(
      rules.map((
        [name, rule],
        k,
      ) => [/^constraint\d+$/.test(name) ? `constraint${k + 1}` : name, rule]),
    ),
  };
}

/** The parameters that a fit of this model would vary, short of looking at the data. */
export function likelyFree({ definition, state }: Model): readonly string[] {
  return state.free ?? definition.usuallyFree ?? definition.parameters.map(({ name }) => name);
}

/** The names of a model's parameters and derived quantities. */
export function quantityNames(model: Model): string[] {
  return [...Object.keys(model.values), ...Object.keys(model.derived())];
}

/**
 * The model with parameters renamed, `{ old: "new" }`, or with a suffix on all of them. It no longer
 * finds its own start in a fit.
 */
export function renameParameters(model: Model, renames: Renames | string): Model {
  if (model.definition.sets) {
    throw new AstroError("Rename a model's parameters before it is given data");
  }
  const known = quantityNames(model);
  const names: Renames = Object.fromEntries(
    typeof renames === "string"
      ? known.map((name) => [name, `${name}_${renames}`])
      : Object.entries(renames).map(([old, name]) => [model.parameter(old).name, name]),
  );
  const all = known.map((name) => names[name] ?? name);
  const bad = Object.values(names).find((name) =>
    !/^[A-Za-z]\w*$/.test(name) || all.indexOf(name) !== all.lastIndexOf(name)
  );
  if (bad !== undefined) {
    throw new AstroError(`"${bad}" cannot name a parameter: it is taken, or is not a word`);
  }
  return new Model(
    renamedDefinition({ names }, [model.definition]),
    renamedState(model.state, names),
  );
}
