import { AstroError, unknownName } from "../../lib/base/errors.ts";
import type { Result } from "../../lib/base/value.ts";
import { homeFolder } from "../../lib/io/home.ts";
import type { Expression } from "../../lib/numeric/expression.ts";
import { hasMeasurement } from "../syntax/literal.ts";
import { type Datum, mismatch, toInterval, toNumber, toNumbers, toText, toTexts } from "./datum.ts";

/** What tab completion offers for an argument. */
export type Completion = "file" | "column" | "parameter" | readonly string[];

/** What help, completion and binding know of an argument. */
export interface ArgumentTraits {
  /** The sort of value, for help: `number`, `file`. */
  readonly expects: string;
  readonly summary: string;
  readonly unit?: string;
  readonly min?: number;
  readonly max?: number;
  readonly completes?: Completion;
  readonly aliases?: readonly string[];
  readonly isRequired?: boolean;
  /** May be given without its name. Positional arguments are filled in the order declared. */
  readonly isPositional?: boolean;
  /** Takes all remaining positional values, as a list. */
  readonly isRest?: boolean;
  /** Is given the source text, not its value: the command evaluates it itself. */
  readonly isSource?: boolean;
  readonly fallback?: unknown;
}

/** The declaration of an argument whose value reaches the command as a `T`. */
export class Argument<T> {
  constructor(
    readonly traits: ArgumentTraits,
    readonly convert: (datum: Datum) => T | Promise<T>,
  ) {}

  /** The argument must be given. */
  required(): Argument<NonNullable<T>> {
    return this.#with({ isRequired: true });
  }

  /** The value when none is given. */
  default(fallback: NonNullable<T>): Argument<NonNullable<T>> {
    return this.#with({ fallback });
  }

  /** The name may be left out. */
  positional(): Argument<T> {
    return this.#with({ isPositional: true });
  }

  /** Takes all remaining positional values. Use it on an argument that converts lists. */
  rest(): Argument<T> {
    return this.#with({ isPositional: true, isRest: true });
  }

  /** Other names that are accepted. */
  aliases(...aliases: string[]): Argument<T> {
    return this.#with({ aliases });
  }

  /** What tab completion offers. */
  completes(completes: Completion): Argument<T> {
    return this.#with({ completes });
  }

  #with<U>(traits: Partial<ArgumentTraits>): Argument<U> {
    return new Argument(
      { ...this.traits, ...traits },
      this.convert as unknown as (datum: Datum) => U,
    );
  }
}

/** The unit of a bare number, and the values allowed. */
export interface NumberTraits {
  readonly unit?: string;
  readonly min?: number;
  readonly max?: number;
}

function inRange(value: number, { min = -Infinity, max = Infinity, unit }: NumberTraits): number {
  const suffix = unit ? ` ${unit}` : "";
  if (!Number.isFinite(value)) throw new AstroError(`Expected a finite number, got ${value}`);
  if (value < min) throw new AstroError(`Expected at least ${min}${suffix}, got ${value}`);
  if (value > max) throw new AstroError(`Expected at most ${max}${suffix}, got ${value}`);
  return value;
}

/** Declares an argument of a sort of one's own. `convert` runs during the check, so it only converts. */
function custom<T>(
  traits: ArgumentTraits,
  convert: (datum: Datum) => T | Promise<T>,
): Argument<T | undefined> {
  return new Argument<T | undefined>(traits, convert);
}

/** The sorts of argument. Each is optional until `.required()` or `.default()` says otherwise. */
export const arg = {
  custom,
  number: (summary: string, traits: NumberTraits = {}) =>
    custom(
      { expects: "number", summary, ...traits },
      async (datum) => inRange(await toNumber(datum, traits.unit), traits),
    ),
  integer: (summary: string, traits: NumberTraits = {}) =>
    custom({ expects: "integer", summary, ...traits }, async (datum) => {
      const value = await toNumber(datum);
      if (!Number.isSafeInteger(value)) throw mismatch("a whole number", datum);
      return inRange(value, traits);
    }),
  /** A list, a stepped range, a column or one number. */
  numbers: (summary: string, traits: NumberTraits = {}) =>
    custom({ expects: "numbers", summary, ...traits }, async (datum) => {
      const values = await toNumbers(datum, traits.unit);
      for (const value of values) inRange(value, traits);
      return values;
    }),
  /** `low..high`. */
  interval: (summary: string, { unit }: NumberTraits = {}) =>
    custom({ expects: "range", summary, unit }, (datum) => toInterval(datum, unit)),
  boolean: (summary: string) =>
    custom({ expects: "true or false", summary, completes: ["true", "false"] }, (datum) => {
      if (datum.type !== "boolean") throw mismatch("true or false", datum);
      return datum.value;
    }),
  text: (summary: string) => custom({ expects: "text", summary }, (datum) => toText(datum)),
  /** A list of words, or one. */
  texts: (summary: string) => custom({ expects: "names", summary }, toTexts),
  /** One of a few words, in any letter case. */
  choice: <const Choice extends string>(summary: string, choices: readonly Choice[]) =>
    custom({ expects: choices.join(", "), summary, completes: choices }, (datum): Choice => {
      const word = toText(datum);
      const found = choices.find((choice) => choice.toLowerCase() === word.toLowerCase());
      if (found === undefined) throw unknownName("choice", word, choices);
      return found;
    }),
  /** A file or folder. A leading `~/` is the home folder. */
  path: (summary: string) => custom({ expects: "file", summary, completes: "file" }, toPath),
  /** A column, by name or by number from 1. */
  column: (summary: string) =>
    custom(
      { expects: "column", summary, completes: "column" },
      (datum) => toText(datum, "a column"),
    ),
  columns: (summary: string) =>
    custom({ expects: "columns", summary, completes: "column" }, toTexts),
  /** A `$variable` that holds a value of the given kind. */
  result: <R extends Result>(summary: string, kind: R["kind"]) =>
    custom({ expects: kind, summary }, (datum) => toResult<R>(datum, kind)),
  /** A file name, or a `$variable` that holds a value of the given kind. */
  source: <R extends Result>(summary: string, kind: R["kind"]) =>
    custom(
      { expects: `file or ${kind}`, summary, completes: "file" },
      (datum): string | R => datum.type === "result" ? toResult<R>(datum, kind) : toPath(datum),
    ),
  /** An expression left for the command to evaluate, with `call.scope` for its `$variables`. */
  expression: (summary: string) =>
    custom(
      { expects: "expression", summary, isSource: true, completes: "column" },
      async (datum): Promise<Expression> => {
        if (hasMeasurement(toText(datum))) {
          throw new AstroError(
            "An error cannot be carried here",
            "To add a negative number, write + -",
          );
        }
        return (await import("../../lib/numeric/expression.ts")).Expression.parse(toText(datum));
      },
    ),
  /** Anything, as it came: for values whose unit is known only once the input is. */
  datum: (summary: string, expects = "value") => custom({ expects, summary }, (datum) => datum),
};

function toPath(datum: Datum): string {
  return expandHome(toText(datum, "a file name"));
}

/** A path with the home folder in place of a leading `~/`. */
export function expandHome(path: string): string {
  if (!path.startsWith("~/")) return path;
  const home = homeFolder();
  if (home) return home + path.slice(1);
  throw new AstroError(`Cannot tell where ${path} is, as there is no home folder`, "Set HOME");
}

function toResult<R extends Result>(datum: Datum, kind: string): R {
  if (datum.type !== "result" || datum.value.kind !== kind) throw mismatch(`a ${kind}`, datum);
  return datum.value as R;
}
