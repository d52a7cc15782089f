import { AstroError } from "../../lib/base/errors.ts";

/** A number with any unit, or a variable with any members. */
export type Atom =
  | { readonly type: "number"; readonly value: number; readonly unit: string; readonly raw: string }
  | { readonly type: "variable"; readonly path: string; readonly raw: string };

/** What a bare word spells. */
export type Literal =
  | Atom
  | { readonly type: "boolean"; readonly value: boolean }
  | { readonly type: "range"; readonly from: Atom; readonly to: Atom; readonly step?: Atom }
  | { readonly type: "uncertain"; readonly value: Atom; readonly error: Atom }
  | { readonly type: "text" };

const NUMBER =
  /^([-+]?(?:\d+(?:\.\d+|\.(?=e[-+]?\d|$))?|\.\d+)(?:e[-+]?\d+)?)(%|°|\p{L}(?:[\p{L}\d/*]|\^-?)*)?$/iu;
const VARIABLE = /^(?:\$([A-Za-z_]\w*(?:\.\w+)*)|(_(?:\.\w+)*))$/;

function atomOf(raw: string): Atom | undefined {
  const text = raw.replace(/^−/, "-");
  if (/^[-+]?inf$/.test(text)) {
    return { type: "number", value: text[0] === "-" ? -Infinity : Infinity, unit: "", raw };
  }
  const number = NUMBER.exec(text);
  if (number) return { type: "number", value: Number(number[1]), unit: number[2] ?? "", raw };
  const variable = VARIABLE.exec(text);
  return variable ? { type: "variable", path: variable[1] ?? variable[2], raw } : undefined;
}

function atomsOf(parts: readonly (string | undefined)[]): Atom[] | undefined {
  const atoms = parts.filter((part) => part !== undefined).map(atomOf);
  return atoms.length > 1 && atoms.every((atom) => atom !== undefined) ? atoms : undefined;
}

/** Tells a number, a range, a measurement, a truth value or a variable from a plain word. */
export function readLiteral(word: string): Literal {
  if (/^(true|false)$/i.test(word)) {
    return { type: "boolean", value: word.toLowerCase() === "true" };
  }
  const atom = atomOf(word);
  if (atom) return atom;
  const range = atomsOf(/^(.{1,80}?)\.\.([^:]+)(?::([^:]+))?$/.exec(word)?.slice(1) ?? []);
  if (range) return { type: "range", from: range[0], to: range[1], step: range[2] };
  const measured = atomsOf(word.split(/\+\/?-|±/));
  if (measured?.length === 2) return { type: "uncertain", value: measured[0], error: measured[1] };
  return { type: "text" };
}

const DIGITS = String.raw`(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?`;
const PART = String.raw`(?:${DIGITS}|\$[A-Za-z_]\w*(?:\.\w+)*)`;
const SIGN = String.raw`\s*(?:\+\/?-|±)\s*`;
const QUOTED = /"(?:[^"\\]|\\.)*"|'[^']*'|`[^`]*`/.source;
/** A unit after the error alone stays in the expression, where it multiplies both. */
const MEASUREMENT = String.raw`(?<![\w.$])(?:${PART}${SIGN}${PART}|` +
  String.raw`${DIGITS} ?\p{L}+${SIGN}${DIGITS} ?\p{L}+(?![\p{L}^]))`;

/** An expression with each measurement in it, such as `1.84+-0.1`, replaced. A stray `+-` is refused. */
export function replaceMeasurements(text: string, replace: (word: string) => string): string {
  if (!/\+\/?-|±/.test(text)) return text;
  const pattern = new RegExp(`${QUOTED}|(${MEASUREMENT})|(${SIGN})`, "gu");
  return text.replace(pattern, (match, measurement?: string, stray?: string) => {
    if (stray) {
      throw new AstroError(
        `${stray.trim()} must stand between two numbers or variables, as in 1.84+-0.1`,
        "To add a negative number, write + -",
      );
    }
    return measurement ? replace(measurement.replace(/\s/g, "").replace(/\.(?=[-+±])/, "")) : match;
  });
}

/** Whether an expression holds a measurement. */
export function hasMeasurement(text: string): boolean {
  return new RegExp(MEASUREMENT, "u").test(text.replace(new RegExp(QUOTED, "g"), ""));
}
