// Turns the terms of the syntax tree into data.
import { type Atom, readLiteral, replaceMeasurements } from "../syntax/literal.ts";
import { type Source, textOf } from "../syntax/source.ts";
import type { Term } from "../syntax/tree.ts";
import { calculate } from "./calculate.ts";
import { type Datum, toText } from "./datum.ts";
import { lookUp, PENDING, type Pending, type Variables } from "./variables.ts";

function allKnown(data: readonly (Datum | Pending | undefined)[]): boolean {
  return data.every((datum) => datum?.type !== "pending");
}

/** Fills in each `${name}` and `$name`. */
function interpolate(template: string, raw: string, variables: Variables): Datum | Pending {
  let isPending = false;
  const pattern = /\\([$"\\])|\$\{([\w.]+)\}|\$([A-Za-z_]\w*)/g;
  const value = template.replace(pattern, (_, escaped?: string, braced?: string, bare?: string) => {
    if (escaped) return escaped;
    const datum = lookUp(variables, braced ?? bare!);
    isPending ||= datum.type === "pending";
    return datum.type === "pending" ? "" : toText(datum);
  });
  return isPending ? PENDING : { type: "text", value, raw };
}

/** What a bare word stands for. Without `variables`, a `$` is an ordinary character. */
function evaluateWord(raw: string, variables?: Variables): Datum | Pending {
  const literal = readLiteral(raw), plain: Datum = { type: "text", value: raw, raw };
  if (!variables && (raw.includes("$") || literal.type === "variable")) return plain;
  const atom = (part: Atom): Datum =>
    (part.type === "number" ? part : lookUp(variables!, part.path)) as Datum;
  switch (literal.type) {
    case "number":
      return atom(literal);
    case "variable": {
      // A result keeps its variable's name, by which a report can call it.
      const datum = atom(literal) as Datum | Pending;
      return datum !== PENDING && datum.type === "result" ? { ...datum, raw: literal.raw } : datum;
    }
    case "boolean":
      return { ...literal, raw };
    case "range": {
      const [from, to, step] = [literal.from, literal.to, literal.step].map((part) =>
        part && atom(part)
      );
      return allKnown([from, to, step])
        ? { type: "range", from: from!, to: to!, step, raw }
        : PENDING;
    }
    case "uncertain": {
      const [value, error] = [literal.value, literal.error].map(atom);
      return allKnown([value, error]) ? { type: "uncertain", value, error, raw } : PENDING;
    }
    case "text":
      return raw.includes("$") ? interpolate(raw, raw, variables!) : plain;
  }
}

/** What a value from outside the script stands for: a literal or a list of them, and never code. */
export function evaluateGiven(raw: string): Datum {
  const items = /^\[([^[\]]*)\]$/.exec(raw)?.[1].split(/[\s,]+/).filter(Boolean);
  return items
    ? { type: "list", items: items.map(evaluateGiven), raw }
    : evaluateWord(raw) as Datum;
}

/** The value of an expression over the variables. Each measurement in it becomes a variable. */
export async function evaluateExpression(
  text: string,
  variables: Variables,
): Promise<Datum | Pending> {
  const known: Variables = new Map(variables);
  const inner = /^[\s(]*withError\s*\(/.test(text) && isOneCall(text);
  const named = replaceMeasurements(inner ? text.replace("withError", "") : text, (word) => {
    const name = `__${known.size}`;
    known.set(name, evaluateWord(word, variables));
    return `$${name} `;
  });
  return await calculate(named, known, inner);
}

/** Whether the text is nothing but one call, within any brackets. */
function isOneCall(text: string): boolean {
  let depth = 0;
  for (let k = text.indexOf("(", text.search(/\w/)); k < text.length; k++) {
    depth += Number(text[k] === "(") - Number(text[k] === ")");
    if (depth === 0) return /^[\s)]*$/.test(text.slice(k));
  }
  return false;
}

/** What a term stands for. Only double quotes fill in variables. */
export async function evaluateTerm(
  term: Term,
  source: Source,
  variables: Variables,
): Promise<Datum | Pending> {
  const raw = textOf(source, term);
  switch (term.type) {
    case "word":
      return evaluateWord(raw, variables);
    case "string":
      return raw[0] === '"'
        ? interpolate(raw.slice(1, -1), raw, variables)
        : { type: "text", value: raw.slice(1, -1), raw };
    case "expression":
      return await evaluateExpression(raw, variables);
    case "list": {
      const items: (Datum | Pending)[] = [];
      for (const inner of term.terms) items.push(await evaluateTerm(inner, source, variables));
      return allKnown(items) ? { type: "list", items: items as Datum[], raw } : PENDING;
    }
  }
}
