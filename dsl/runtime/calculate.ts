// The value of an expression over a script's variables, with its unit and its error.
import { AstroError } from "../../lib/base/errors.ts";
import type { MathUnit } from "../../lib/deps/mathjs.ts";
import { errorOf, propagate, type Spread } from "../../lib/numeric/propagation.ts";
import { PHYSICAL_CONSTANTS } from "../../lib/numeric/constants.ts";
import { mathjsWithUnits } from "../../lib/numeric/units.ts";
import { plainArithmetic } from "./arithmetic.ts";
import { type Datum, datumOf, measuredDatum, toMeasurement, unitOf } from "./datum.ts";
import { expressionScope, lookUp, PENDING, type Pending, type Variables } from "./variables.ts";

/** A variable that has an error. `isStated` unless the error is only a fit's. */
interface Input {
  readonly symbol: string;
  readonly value: number;
  readonly unit: string;
  readonly spread: Spread;
  readonly isStated: boolean;
}

/** An expression made ready: its variables, and its value once some of them are replaced. */
interface Calculation {
  readonly symbols: readonly string[];
  compute(replaced: ReadonlyMap<string, { value: number; unit: string }>): Datum;
}

const isVariable = (symbol: string): boolean => /^(\$|_$|_\.)/.test(symbol);

/** Whether every `$variable` that an expression names has its value. Throws for one that is not set. */
export function variablesKnown(symbols: readonly string[], variables: Variables): boolean {
  const data = symbols.filter(isVariable).map((name) => lookUp(variables, name.replace("$", "")));
  return data.every((datum) => datum.type !== "pending");
}

/** A sum of plain numbers, if the text is one. */
function plainCalculation(text: string, variables: Variables): Calculation | undefined {
  const numbers = new Map<string, number>();
  const numberIn = (symbol: string): number | undefined => {
    const path = symbol.replace("$", "");
    const datum = variables.has(path.split(".")[0]) ? lookUp(variables, path) : undefined;
    if (datum?.type !== "number" || datum.unit) return undefined;
    numbers.set(symbol, datum.value);
    return datum.value;
  };
  if (plainArithmetic(text, numberIn) === undefined) return undefined;
  return {
    symbols: [...numbers.keys()],
    compute: (replaced) =>
      datumOf(plainArithmetic(text, (name) => replaced.get(name)?.value ?? numbers.get(name))!),
  };
}

async function fullCalculation(text: string, variables: Variables): Promise<Calculation> {
  const { Expression, isQuantity } = await import("../../lib/numeric/expression.ts");
  const expression = await Expression.parse(text), symbols = expression.symbols();
  const scope = await expressionScope(variables), math = await mathjsWithUnits();
  // A constant's units mixed with an astronomer's, as in kg and Msun, are no use to anyone.
  const isInSi = symbols.some((name) => PHYSICAL_CONSTANTS.has(name)) && !/\b(to|in)\b/.test(text);
  const names = (): string[] => [...scope.names(), ...PHYSICAL_CONSTANTS.keys()];
  return {
    symbols,
    compute(replaced) {
      const get = (name: string): ReturnType<typeof scope.get> => {
        const { value, unit } = replaced.get(name) ?? PHYSICAL_CONSTANTS.get(name) ?? {};
        if (value === undefined) return scope.get(name);
        return unit ? math.unit(value, unit) : value;
      };
      const result = expression.evaluate({ get, names });
      if (!isQuantity(result)) return datumOf(result);
      const quantity = isInSi ? (result as MathUnit & { toSI(): MathUnit }).toSI() : result;
      const unit = quantity.formatUnits(), value = quantity.toNumber(unit);
      return { type: "number", value, unit, raw: `${value} ${unit}` };
    },
  };
}

async function inputOf(symbol: string, variables: Variables): Promise<Input[]> {
  const datum = lookUp(variables, symbol.replace("$", ""));
  if (datum.type === "uncertain") {
    const unit = unitOf(datum), { value, error } = await toMeasurement(datum, unit);
    if (error < 0) throw new AstroError(`The error of ${datum.raw} is below 0`);
    const spread = datum.spread ?? new Map([[datum, Float64Array.of(error)]]);
    return [{ symbol, value, unit, spread, isStated: true }];
  }
  if (datum.type !== "number") return [];
  const spread = datum.member
    ? (await import("./fit_spreads.ts")).spreadOfMember(...datum.member)
    : datum.spread;
  return spread ? [{ symbol, value: datum.value, unit: datum.unit, spread, isStated: false }] : [];
}

/**
 * The value of an expression. It is a measurement if one went into it, or if `wantsError`. What
 * follows from a fit alone stays a number, which keeps its error beside it.
 */
export async function calculate(
  text: string,
  variables: Variables,
  wantsError: boolean,
): Promise<Datum | Pending> {
  const { symbols, compute } = plainCalculation(text, variables) ??
    await fullCalculation(text, variables);
  if (!variablesKnown(symbols, variables)) return PENDING;
  const inputs: Input[] = [];
  for (const symbol of symbols.filter(isVariable)) inputs.push(...await inputOf(symbol, variables));
  const at = (values: readonly number[]): Datum =>
    compute(new Map(inputs.map(({ symbol, unit }, k) => [symbol, { value: values[k], unit }])));
  const result = at(inputs.map(({ value }) => value));
  const isMeasured = wantsError || inputs.some(({ isStated }) => isStated);
  if (result.type === "array" && isMeasured) {
    throw new AstroError("A column cannot carry the error of a measurement", "Use its .value");
  }
  if (result.type !== "number" || (inputs.length === 0 && !wantsError)) return result;
  const { spread, isLinear } = propagate((values) => {
    try {
      return (at(values) as typeof result).value;
    } catch (error) {
      // A step may leave a function's domain, as that of a square root.
      if (error instanceof AstroError) return NaN;
      throw error;
    }
  }, inputs);
  if (!isMeasured) return { ...result, spread, isLinear };
  return { ...measuredDatum(result.value, errorOf(spread), result.unit), spread, isLinear };
}
