// Expressions and functions over named values: the stuff of ties, constraints and custom models.
import { AstroError, unknownName } from "../../base/errors.ts";
import type { Operand, Scope } from "../../numeric/expression.ts";

/** Parameter values by name. */
export type Values = Readonly<Record<string, number>>;

/** What a formula may be given: numbers, or whole columns. */
export type FormulaInput = Readonly<Record<string, number | Float64Array>>;

/** A formula as plain data, from which `parseFormula` makes it again. */
export interface FormulaText {
  /** The expression. */
  readonly source: string;
  /** The values of its `$variables`. */
  readonly constants?: Values;
  /** The parameter behind each name, where that has been renamed since. */
  readonly names?: Readonly<Record<string, string>>;
}

/** A quantity computed from named values. */
export interface Formula {
  /** How to make it again; undefined for a JavaScript function. */
  readonly text?: FormulaText;
  /** The names that it needs. */
  readonly needs: readonly string[];
  /** Names that it takes if they are on offer, and else reads as constants or units: `e`, `deg`. */
  readonly accepts: readonly string[];
  /** The value: a number, a truth value or a column. */
  compute(input: FormulaInput): number | boolean | Float64Array;
}

/** A formula from mathjs syntax, such as `0.5 * linLimb`. */
export async function parseFormula(text: string | FormulaText): Promise<Formula> {
  const { source, constants = {}, names }: FormulaText = typeof text === "string"
    ? { source: text }
    : text;
  const { Expression } = await import("../../numeric/expression.ts");
  const expression = await Expression.parse(source);
  const symbols = expression.symbols().filter((name) => !Object.hasOwn(constants, name));
  const formula: Formula = {
    text: { source, constants },
    needs: symbols.filter((name) => !expression.isBuiltIn(name)),
    accepts: symbols.filter((name) => expression.isBuiltIn(name)),
    compute(input) {
      const get = (name: string): Operand | undefined =>
        Object.hasOwn(input, name)
          ? input[name]
          : Object.hasOwn(constants, name)
          ? constants[name]
          : undefined;
      const result = expression.evaluate({ get, names: () => Object.keys(input) });
      if (
        typeof result === "number" || typeof result === "boolean" || result instanceof Float64Array
      ) return result;
      const stray = symbols.find((name) => get(name) === undefined && !/^(pi|e)$/.test(name));
      throw stray
        ? unknownName("parameter", stray, Object.keys(input))
        : new AstroError(`${source} is not a number`);
    },
  };
  return names ? renameFormula(formula, names) : formula;
}

/** A formula from an expression of a script, with its `$variables` held at their present values. */
export function captureFormula(
  source: string,
  symbols: readonly string[],
  scope: Scope,
): Promise<Formula> {
  const constants = symbols.filter((name) => name.startsWith("$")).map((name) => {
    const value = scope.get(name);
    if (typeof value !== "number") throw new AstroError(`${name} must be a plain number here`);
    return [name, value];
  });
  return parseFormula({ source, constants: Object.fromEntries(constants) });
}

/** The same formula over parameters that have other names now. */
export function renameFormula(
  formula: Formula,
  renames: Readonly<Record<string, string>>,
): Formula {
  const outer = (name: string): string => Object.hasOwn(renames, name) ? renames[name] : name;
  const own = [
    ...new Set([...formula.needs, ...formula.accepts, ...formula.text ? [] : Object.keys(renames)]),
  ];
  const earlier = formula.text?.names;
  const pairs = earlier ? Object.entries(earlier) : own.map((name) => [name, name]);
  return {
    text: formula.text &&
      {
        ...formula.text,
        names: Object.fromEntries(pairs.map(([symbol, name]) => [symbol, outer(name)])),
      },
    needs: formula.needs.map(outer),
    accepts: formula.accepts.map(outer),
    compute(input) {
      const inner = { ...input };
      for (const name of own) if (outer(name) in input) inner[name] = input[outer(name)];
      return formula.compute(inner);
    },
  };
}

/** A formula from a function. What it needs is seen from one call on `sample`. */
export function functionFormula(
  compute: (values: Values) => number | boolean,
  sample: Values,
): Formula {
  const needs = new Set<string>();
  compute(new Proxy(sample, { get: (values, name: string) => (needs.add(name), values[name]) }));
  return { needs: [...needs], accepts: [], compute: (input) => compute(input as Values) };
}

/** A formula in words, for reports. */
export function describeFormula({ text, needs }: Formula): string {
  if (!text) return `a function of ${needs.join(", ")}`;
  const known = new Map(Object.entries<string | number>({ ...text.names, ...text.constants }));
  return text.source.replace(/\$[\w.]+|\w+/g, (symbol) => String(known.get(symbol) ?? symbol));
}
