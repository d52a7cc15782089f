// Models of the user's own: from an expression, or from a function.
import { AstroError } from "../../../base/errors.ts";
import type { ModelDefinition, Parameter, Values } from "../definition.ts";
import { type Formula, parseFormula } from "../formula.ts";
import { Model } from "../model.ts";
import { ANY_AXES } from "./elementary.ts";

function parametersNamed(names: readonly string[]): Parameter[] {
  return names.map((name) => ({ name, summary: "", default: 1 }));
}

/** The definition of a formula in `x`, or `t`, and the named parameters. Saved files name this function. */
export function expressionDefinition(
  options: { readonly formula: Formula; readonly names: readonly string[] },
): ModelDefinition {
  const { formula, names } = options;
  return {
    ...ANY_AXES,
    type: `expression ${formula.text?.source}`,
    parameters: parametersNamed(names),
    recipe: { module: import.meta.url, factory: "expressionDefinition", options },
    evaluate(x, values) {
      const curve = formula.compute({ t: x, ...values, x });
      return curve instanceof Float64Array
        ? curve.slice()
        : new Float64Array(x.length).fill(Number(curve));
    },
  };
}

/**
 * A model from an expression in `x` (or `t`), such as `a * exp(-x / tau)`. Every other name but `pi`
 * and `e` is a parameter, which starts at 1 unless it has a value.
 */
export async function expressionModel(
  expression: string | Formula,
  values: Values = {},
): Promise<Model> {
  const formula = typeof expression === "string" ? await parseFormula(expression) : expression;
  const symbols = [...formula.needs, ...formula.accepts],
    variable = symbols.includes("x") ? "x" : "t";
  const names = symbols.filter((name) =>
    name !== variable && (name in values || !["pi", "e"].includes(name))
  );
  const order = (name: string): number =>
    name in values ? Object.keys(values).indexOf(name) : symbols.length;
  return Model.of(
    expressionDefinition({ formula, names: names.sort((a, b) => order(a) - order(b)) }),
    values,
  );
}

/**
 * A model from a function of all `x` at once, whose parameters are the keys of `values`. It runs on
 * one thread and cannot be saved. For units, ranges and more, give `Model.of` a whole definition.
 */
export function functionModel(
  curve: (x: Float64Array, values: Values) => ArrayLike<number>,
  values: Values,
): Model {
  return Model.of({
    ...ANY_AXES,
    type: "function",
    parameters: parametersNamed(Object.keys(values)),
    evaluate(x, all) {
      const y = curve(x, all);
      if (y?.length === x.length) return Float64Array.from(y);
      throw new AstroError(
        `The model's function must give an array of ${x.length} values, one for each x`,
      );
    },
  }, values);
}
