import { AstroError, unknownName } from "../../lib/base/errors.ts";
import { isResult } from "../../lib/base/value.ts";
import type { Operand, Scope } from "../../lib/numeric/expression.ts";
import { mathjsWithUnits } from "../../lib/numeric/units.ts";
import { type Datum, datumOf, measuredDatum, measurementOf, mismatch, unitOf } from "./datum.ts";

/** During the check, a value that only the run will give. */
export interface Pending {
  readonly type: "pending";
  /** Its kind, or `any`. */
  readonly kind: string;
}

/** A pending value of which nothing is known. */
export const PENDING: Pending = { type: "pending", kind: "any" };

/** Variables by name, without the `$`. The last value is `_`. */
export type Variables = Map<string, Datum | Pending>;

/** The kind of a value as commands declare it: `table`, `table/spectrum`, `number`. */
export function kindOf(datum: Datum | Pending): string {
  if (datum.type === "pending") return datum.kind;
  if (datum.type !== "result") return datum.type === "array" ? "list" : datum.type;
  const { kind, subject } = datum.value;
  return subject ? `${kind}/${subject}` : kind;
}

/** The value of `name` or of `name.member`. */
export function lookUp(variables: Variables, path: string): Datum | Pending {
  const [name, ...members] = path.split(".");
  const datum = variables.get(name);
  if (!datum) {
    if (name === "_") throw new AstroError("There is no last value yet");
    const { message, hint } = unknownName(
      "variable",
      `$${name}`,
      [...variables.keys()].map((n) => `$${n}`),
    );
    throw new AstroError(
      message,
      hint ?? `Set it with let, or pass ${name}=VALUE after the script`,
    );
  }
  if (members.length === 0) return datum;
  if (datum.type === "pending") return PENDING;
  if (datum.type === "result") {
    // A dot may be part of a member's own name, as in $fit.p.error, or lead into another value.
    const inner = members.length > 1 && innerResult(datum, members[0]);
    if (inner) return lookUp(new Map([[members[0], inner]]), members.join("."));
    const member = datumOf(datum.value.field(members.join(".")));
    const isEstimate = member.type === "number" && members.length === 1 &&
      ["fit", "posterior"].includes(datum.value.kind);
    return isEstimate ? { ...member, member: [datum.value, members[0]] } : member;
  }
  const part = members.length === 1 && partOfMeasurement(datum, members[0]);
  if (part) return part;
  const hint = `To join text, write "\${${name}}.${members.join(".")}"`;
  throw new AstroError(`$${name} has no member ${members[0]}`, hint);
}

/** The `value` or the `error` of a measurement, or of a number that has an error. */
function partOfMeasurement(datum: Datum, name: string): Datum | undefined {
  if (name !== "value" && name !== "error") return undefined;
  if (datum.type === "number" && datum.member) {
    return datumOf(datum.member[0].field(`${datum.member[1]}.${name}`));
  }
  const unit = unitOf(datum), found = measurementOf(datum);
  const parts = found ? measuredDatum(found.value, found.error, unit) : datum;
  const part = parts.type === "uncertain" ? parts[name] : undefined;
  return part?.type === "number" ? { ...part, unit: part.unit || unit } : part;
}

function innerResult(datum: Datum & { type: "result" }, member: string): Datum | undefined {
  try {
    const inner = datum.value.field(member);
    return isResult(inner) ? datumOf(inner) : undefined;
  } catch (error) {
    if (error instanceof AstroError) return undefined;
    throw error;
  }
}

/** The variables as an expression sees them: `$name`, `$fit.p` and `_`. */
export async function expressionScope(variables: Variables): Promise<Scope> {
  const hasUnits = [...variables.values()].some((datum) => datum.type === "number" && datum.unit);
  const math = hasUnits ? await mathjsWithUnits() : undefined;
  const operandOf = (datum: Datum): Operand => {
    if (datum.type === "number") {
      return datum.unit ? math!.unit(datum.value, datum.unit) : datum.value;
    }
    if (datum.type === "boolean" || datum.type === "text" || datum.type === "array") {
      return datum.value;
    }
    if (
      datum.type === "list" && datum.items.every((item) => item.type === "number" && !item.unit)
    ) {
      return Float64Array.from(datum.items, (item) => operandOf(item) as number);
    }
    if (datum.type === "uncertain") {
      throw new AstroError(`The error of ${datum.raw} cannot be carried here`, "Use its .value");
    }
    throw mismatch("a number, text or a column", datum);
  };
  return {
    get: (name) =>
      /^(\$|_$|_\.)/.test(name)
        ? operandOf(lookUp(variables, name.replace("$", "")) as Datum)
        : undefined,
    names: () => [...variables.keys()].map((name) => `$${name}`),
  };
}
