// Expressions: mathjs parses them and computes with units. We walk the tree ourselves, which keeps
// columns fast and leaves no way to define, import or reach anything outside the lists below.
import { AstroError, describeError, unknownName } from "../base/errors.ts";
import { checkLimit, LIMITS } from "../base/limits.ts";
import type { Mathjs, MathNode, MathUnit } from "../deps/mathjs.ts";
import {
  applyFunction,
  CALLABLE_NAMES,
  checkArity,
  FUNCTION_NAMES,
  isText,
  type Operand,
  type Summarizer,
} from "./expression_functions.ts";
import { mathjsWithUnits } from "./units.ts";

export type { Operand };

/** Where an expression finds its names. */
export interface Scope {
  /** The value of `name`, or of a member such as `$fit.p`; undefined if there is none. */
  get(name: string): Operand | undefined;
  /** The names on offer, for suggestions. */
  names(): Iterable<string>;
}

const CONSTANTS = new Map<string, Operand>([
  ["pi", Math.PI],
  ["e", Math.E],
  ["inf", Infinity],
  ["nan", NaN],
]);

const FOREIGN_SPELLINGS = new Map([["&&", "and"], ["||", "or"], ["**", "^"], ["$$", "one $"]]);

/** A whole number that may be an identifier, with more digits than a number holds. Its name is # and these. */
const LONG_WHOLE = /^\d{16,}$/;
const digitsOf = (name: string): string | undefined =>
  name[0] === "#" && LONG_WHOLE.test(name.slice(1)) ? name.slice(1) : undefined;

/** A parsed expression over numbers, text, quantities and whole columns. */
export class Expression {
  private constructor(
    /** The text that was parsed. */
    readonly source: string,
    private readonly root: MathNode,
    private readonly math: Mathjs,
    private readonly quotedNames: readonly string[],
  ) {}

  /** Parses mathjs syntax. A name with odd characters goes in backticks: `` `J.D.-2400000` ``. */
  static async parse(source: string): Promise<Expression> {
    checkLimit(source.length, LIMITS.expressionLength, "characters in the expression");
    const math = await mathjsWithUnits();
    const quoted: string[] = [];
    let depth = 0;
    const pieces =
      /"(?:[^"\\]|\\.)*"|'[^']*'|`([^`]*)`|\$\$|&&|\|\||\*\*|[()[\]\n]|(?<![\w.$])\d{16,}(?![\w.])/g;
    const plain = source.replace(pieces, (match, name?: string) => {
      if (match === "(" || match === "[") checkLimit(++depth, LIMITS.nesting, "nested brackets");
      if (match === ")" || match === "]") depth--;
      if (LONG_WHOLE.test(match)) return ` $$${quoted.push(`#${match}`) - 1} `;
      const ours = FOREIGN_SPELLINGS.get(match);
      if (ours) throw new AstroError(`Cannot use ${match} in an expression`, `Write ${ours}`);
      // A quoted name is replaced by `$$` and its number, with spaces so that no digit joins it.
      return name !== undefined ? ` $$${quoted.push(name) - 1} ` : match === "\n" ? " " : match;
    });
    const asTyped = (text: string): string =>
      text.replace(/\$\$(\d+)/g, (_, k) => `\`${quoted[k]}\``);
    let root: MathNode;
    try {
      root = math.parse(plain);
    } catch (error) {
      const cause = error instanceof RangeError ? "it is nested too deeply" : describeError(error);
      throw new AstroError(
        `Cannot read the expression: ${asTyped(cause.replace(/ \(char \d+\)/, ""))}`,
      );
    }
    const expression = new Expression(source, root, math, quoted);
    try {
      expression.symbols();
    } catch (error) {
      if (error instanceof AstroError) throw new AstroError(asTyped(error.message), error.hint);
      throw error instanceof RangeError
        ? new AstroError("The expression is nested too deeply")
        : error;
    }
    return expression;
  }

  /** Every name that the expression mentions, other than functions. */
  symbols(): string[] {
    const visit = (node: MathNode): string[] =>
      node.type === "SymbolNode" || node.type === "AccessorNode"
        ? [this.#nameOf(node)]
        : operandsOf(node).flatMap(visit);
    return [...new Set(visit(this.root))].filter((name) => !digitsOf(name));
  }

  /** Whether `name` has a meaning of its own, as `pi` and `km` do. A scope's names come first. */
  isBuiltIn(name: string): boolean {
    return CONSTANTS.has(name) || this.math.isUnitName(name);
  }

  /** The value. Columns combine element by element, and their comparisons give 1 or 0. */
  evaluate(scope: Scope, summarize?: Summarizer): Operand {
    const visit = (node: MathNode): Operand => {
      switch (node.type) {
        case "ConstantNode":
          return (node.value ?? NaN) as Operand;
        case "SymbolNode":
        case "AccessorNode":
          return this.#lookUp(this.#nameOf(node), scope);
        case "ParenthesisNode":
          return visit(node.content);
        case "RelationalNode": {
          const terms = node.params.map(visit);
          return node.conditionals
            .map((name, k) => applyFunction(name, [terms[k], terms[k + 1]], this.math))
            .reduce((a, b) => applyFunction("and", [a, b], this.math));
        }
        default: {
          const nodes = operandsOf(node), operands = nodes.map(visit);
          const isEquality = ["equal", "unequal"].includes(functionOf(node));
          const exact = (operand: Operand, k: number): Operand =>
            nodes[k].type === "SymbolNode" && digitsOf(this.#nameOf(nodes[k])) || operand;
          const taken = isEquality && operands.some(isText) ? operands.map(exact) : operands;
          return applyFunction(functionOf(node), taken, this.math, summarize);
        }
      }
    };
    return visit(this.root);
  }

  #nameOf(node: MathNode): string {
    if (node.type === "SymbolNode") {
      return this.quotedNames[node.name.startsWith("$$") ? Number(node.name.slice(2)) : -1] ??
        node.name;
    }
    if (node.type !== "AccessorNode" || !node.index.dotNotation) throw unsupported(node);
    return `${this.#nameOf(node.object)}.${node.index.dimensions[0].value}`;
  }

  #lookUp(name: string, scope: Scope): Operand {
    if (digitsOf(name)) return Number(digitsOf(name));
    const value = scope.get(name) ?? CONSTANTS.get(name);
    if (value !== undefined) return value;
    if (this.math.isUnitName(name)) return this.math.unit(1, name);
    throw unknownName(name.startsWith("$") ? "variable" : "column or value", name, scope.names());
  }
}

function unsupported(node: MathNode): AstroError {
  const hint = node.type.includes("Assignment") ? "To compare, write ==" : undefined;
  return new AstroError(`Cannot use "${node}" in an expression`, hint);
}

function functionOf(node: MathNode): string {
  if (node.type === "ConditionalNode") return "if";
  return typeof node.fn === "string" ? node.fn : node.fn.name;
}

function operandsOf(node: MathNode): MathNode[] {
  switch (node.type) {
    case "ConstantNode":
      return [];
    case "ParenthesisNode":
      return [node.content];
    case "RelationalNode":
      return node.params;
    case "ConditionalNode":
      return [node.condition, node.trueExpr, node.falseExpr];
    case "OperatorNode":
    case "FunctionNode":
      if (typeof node.fn !== "string" && node.fn.type !== "SymbolNode") throw unsupported(node);
      if (!FUNCTION_NAMES.has(functionOf(node))) {
        if (node.type === "OperatorNode") throw unsupported(node);
        throw unknownName("function", functionOf(node), CALLABLE_NAMES);
      }
      checkArity(functionOf(node), node.args.length);
      return node.args;
    default:
      throw unsupported(node);
  }
}

/** Whether an operand is a number with a unit. */
export function isQuantity(operand: Operand): operand is MathUnit {
  return typeof operand === "object" && "formatUnits" in operand;
}
