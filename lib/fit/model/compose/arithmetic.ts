// Sums, products and the other arithmetic of two models.
import { AstroError, unknownName } from "../../../base/errors.ts";
import { withoutData } from "../../data/sets.ts";
import type { ModelDefinition } from "../definition.ts";
import { mergedCapabilities } from "../capabilities.ts";
import { Model } from "../model.ts";
import { type Composite, orbitsOf } from "./planets.ts";
import {
  likelyFree,
  mergedState,
  quantityNames,
  renamedDefinition,
  renamedState,
} from "./rename.ts";

/** How the curves of two models are combined. */
export type Operator = "+" | "-" | "*" | "/" | "^";

const OPERATIONS: Record<Operator, (a: number, b: number) => number> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "^": (a, b) => a ** b,
};

/** Two definitions with distinct names, as one. Saved files name this function. */
export function combinedDefinition(
  { operator }: { readonly operator: Operator },
  parts: readonly ModelDefinition[],
): Composite {
  const [left, right] = parts, operation = OPERATIONS[operator];
  // A polynomial takes any x, so the other part says what x and y are.
  const leading = left.x.name === "x" && right.x.name !== "x" ? right : left;
  return {
    ...mergedCapabilities(parts, leading),
    type: `combined (${left.type} ${operator} ${right.type})`,
    parameters: [...left.parameters, ...right.parameters],
    orbits: parts.flatMap(orbitsOf),
    x: leading.x,
    y: leading.y,
    usuallyFree: parts.flatMap((part) =>
      part.usuallyFree ?? part.parameters.map(({ name }) => name)
    ),
    recipe: left.recipe && right.recipe &&
      { module: import.meta.url, factory: "combinedDefinition", options: { operator }, parts },
    evaluate(x, values) {
      const curve = left.evaluate(x, values), other = right.evaluate(x, values);
      for (let k = 0; k < curve.length; k++) curve[k] = operation(curve[k], other[k]);
      return curve;
    },
  };
}

/**
 * The model whose curve is `left operator right`. A name that both have ends in `_1` and `_2`, or the
 * next free numbers. The result has a flux scale only if both parts would.
 */
export function combineModels(left: Model, operator: Operator, right: Model): Model {
  if (!Object.hasOwn(OPERATIONS, operator)) {
    throw unknownName("operator", operator, Object.keys(OPERATIONS));
  }
  const models = [left, right].map(withoutData), [first, second] = models.map(quantityNames);
  const [one, other] = models.map(({ definition }) => definition.x);
  if (one.name !== other.name && one.name !== "x" && other.name !== "x") {
    throw new AstroError(`Cannot combine a model of ${one.name} with one of ${other.name}`);
  }
  const taken = new Set([...first, ...second]);
  const numbered = (name: string): string => {
    let number = 1;
    while (taken.has(`${name}_${number}`)) number++;
    taken.add(`${name}_${number}`);
    return `${name}_${number}`;
  };
  // A third Gaussian's `mu` joins `mu_1` and `mu_2` as `mu_3`.
  const clashes = [
    first.filter((n) => second.includes(n)),
    second.filter((n) => first.includes(n) || first.includes(`${n}_1`)),
  ];
  const parts = models.map(({ definition, state }, k) => {
    const names = Object.fromEntries(clashes[k].map((name) => [name, numbered(name)]));
    return new Model(
      renamedDefinition({ names, isNumbered: true }, [definition]),
      renamedState(state, names),
    );
  });
  const free = parts.some(({ state }) => state.free) ? parts.flatMap(likelyFree) : undefined;
  const definition = combinedDefinition({ operator }, parts.map((part) => part.definition));
  return new Model(definition, mergedState(parts.map(({ state }) => state), free));
}
