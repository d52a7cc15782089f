import { AstroError, unknownName } from "../../base/errors.ts";
import { alignColumns, formatNumber } from "../../base/format.ts";
import { finiteOrNull, type JsonObject, type Result, type Value } from "../../base/value.ts";
import { Table } from "../../table/table.ts";
import type { DerivedQuantity, ModelDefinition, Parameter, Values } from "./definition.ts";
import { describeFormula, type Formula, functionFormula } from "./formula.ts";
import {
  applyTies,
  checkPrior,
  checkValue,
  describeRole,
  type ModelState,
  orderTies,
  type Prior,
  without,
} from "./state.ts";

/** A curve with values for its parameters. It is immutable: each change gives a new model. */
export class Model implements Result {
  /** Always `model`. */
  readonly kind = "model";

  /** Joins a definition and a state that is known to be sound. `Model.of` checks one. */
  constructor(
    /** The parameter list and the function. */
    readonly definition: ModelDefinition,
    /** The values, and what a fit may do with them. */
    readonly state: ModelState,
  ) {}

  /** A model with the given values, and defaults for the rest. */
  static of(definition: ModelDefinition, values: Readonly<Partial<Values>> = {}): Model {
    const defaults = Object.fromEntries(definition.parameters.map((p) => [p.name, p.default]));
    const empty = { given: [], fixed: [], bounds: {}, priors: {}, ties: {}, constraints: {} };
    return new Model(definition, { values: defaults, ...empty }).with(values);
  }

  /** The first word of the model's type, such as `transit`. */
  get subject(): string {
    return this.definition.type.split(" ")[0];
  }

  /** The value of every parameter. */
  get values(): Values {
    return this.state.values;
  }

  /** Values that are allowed but doubtful, and reasons to doubt the model's data. */
  get warnings(): readonly string[] {
    const { definition } = this;
    return [
      ...definition.review?.(this.values) ?? [],
      ...definition.sets?.flatMap((set) => set.data.warnings) ?? [],
    ];
  }

  /** The choices made in taking the model's data, if it has any. */
  get notes(): readonly string[] {
    return this.definition.sets?.flatMap((set) => set.data.notes) ?? [];
  }

  /** The parameter of that name or alias. Throws if there is none. */
  parameter(name: string): Parameter {
    const { parameters } = this.definition;
    const found = parameters.find((p) => p.name === name) ??
      parameters.find((p) => p.aliases?.includes(name));
    if (found) return found;
    throw unknownName("parameter", name, parameters.map((p) => p.name));
  }

  /** This model with other values, each in its parameter's unit. */
  with(changes: Readonly<Partial<Values>>): Model {
    const values = { ...this.values };
    let { given } = this.state;
    for (const key in changes) {
      const parameter = this.parameter(key), value = changes[key];
      if (value === undefined) continue;
      checkValue(parameter, value);
      this.#checkUntied(parameter.name);
      values[parameter.name] = value;
      if (!given.includes(parameter.name)) given = [...given, parameter.name];
    }
    applyTies(this.definition, this.state, values);
    this.definition.check?.(values);
    return this.#changed({ values, given });
  }

  /** This model with exactly these parameters free. */
  free(...names: readonly string[]): Model {
    const free = this.#named(names);
    free.forEach((name) => this.#checkUntied(name));
    return this.#changed({ free, fixed: this.state.fixed.filter((name) => !free.includes(name)) });
  }

  /** This model with these parameters held at their values. */
  fix(...names: readonly string[]): Model {
    const fixed = this.#named([...this.state.fixed, ...names]);
    return this.#changed({ fixed, free: this.state.free?.filter((name) => !fixed.includes(name)) });
  }

  /** This model with bounds, `[low, high]` by parameter, that a fit keeps within. */
  bound(bounds: Readonly<Record<string, readonly [number, number]>>): Model {
    const all = { ...this.state.bounds };
    for (const [key, [low, high]] of Object.entries(bounds)) {
      const { name, min = -Infinity, max = Infinity } = this.parameter(key);
      if (!(low < high)) {
        throw new AstroError(
          `The lower bound of ${name} must be below the upper: got ${low}..${high}`,
        );
      }
      if (high <= min || low >= max) {
        throw new AstroError(
          `${name} lies in ${min}..${max}, so it cannot be kept in ${low}..${high}`,
        );
      }
      all[name] = [low, high];
    }
    return this.#changed({ bounds: all });
  }

  /** This model with priors, on parameters or (normal ones) on derived quantities. */
  prior(priors: Readonly<Record<string, Prior>>): Model {
    const all = { ...this.state.priors };
    for (const [key, prior] of Object.entries(priors)) {
      const name = this.#quantity(key);
      checkPrior(name, prior, this.definition.parameters.find((p) => p.name === name));
      all[name] = prior;
    }
    return this.#changed({ priors: all });
  }

  /** This model without the bounds and priors of these parameters, or without these constraints. */
  release(...names: readonly string[]): Model {
    const { bounds, priors, constraints } = this.state;
    const keys = names.map((name) =>
      Object.hasOwn(constraints, name) ? name : this.#quantity(name)
    );
    return this.#changed({
      bounds: without(bounds, keys),
      priors: without(priors, keys),
      constraints: without(constraints, keys),
    });
  }

  /** This model with a parameter that follows others: a formula, a function, or another's name. */
  tie(name: string, to: string | Formula | ((values: Values) => number)): Model {
    const tied = this.parameter(name).name, { state } = this;
    const leader = typeof to === "string" ? this.parameter(to).name : "";
    const formula: Formula = typeof to === "string"
      ? {
        text: { source: `\`${leader}\`` },
        needs: [leader],
        accepts: [],
        compute: (values) => values[leader],
      }
      : this.#formula(to);
    return this.#changed({
      ties: orderTies({ ...state.ties, [tied]: formula }),
      free: state.free?.filter((other) => other !== tied),
      given: [...new Set([...state.given, tied])],
    }).with({});
  }

  /** This model with these parameters untied, and fixed at their present values. */
  untie(...names: readonly string[]): Model {
    const untied = this.#named(names), loose = untied.find((name) => !(name in this.state.ties));
    if (loose) throw new AstroError(`${loose} is not tied`);
    return this.#changed({ ties: without(this.state.ties, untied) }).fix(...untied);
  }

  /**
   * This model with a condition that a fit must meet, or a number to add to its objective. It sees
   * the parameters and the derived quantities. `release(name)` removes it.
   */
  constrain(condition: Formula | ((values: Values) => number | boolean), name?: string): Model {
    const { constraints } = this.state, derived = Object.entries(this.derived());
    const known = {
      ...Object.fromEntries(derived.map(([key, { value }]) => [key, value])),
      ...this.values,
    };
    let number = 1;
    while (`constraint${number}` in constraints) number++;
    const formula = this.#formula(condition, known);
    return this.#changed({
      constraints: { ...constraints, [name ?? `constraint${number}`]: formula },
    });
  }

  /** The curve at `x`, which for a light curve is time in days. */
  evaluate(x: Float64Array | readonly number[]): Float64Array {
    const { definition, state } = this;
    for (const { name, required, summary } of definition.parameters) {
      if (!required || state.given.includes(name)) continue;
      throw new AstroError(
        `Cannot evaluate ${definition.type} without a value for ${name}`,
        summary,
      );
    }
    return definition.evaluate(x instanceof Float64Array ? x : Float64Array.from(x), state.values);
  }

  /** The curve as a table of two columns, such as `time` and `flux`. */
  tabulate(x: Float64Array): Table {
    const { x: from, y: to } = this.definition;
    return new Table([[from.name, x], [to.name, this.evaluate(x)]], {
      units: { [from.name]: from.unit ?? "", [to.name]: to.unit ?? "" },
      warnings: this.warnings,
    });
  }

  /** Quantities that follow from the values, such as a transit's duration. */
  derived(): Record<string, DerivedQuantity> {
    return this.definition.derive?.(this.values) ?? {};
  }

  /** A parameter's value, or a derived quantity. */
  field(name: string): Value {
    const derived = Object.hasOwn(this.values, name) ? {} : this.derived();
    return Object.hasOwn(derived, name)
      ? derived[name].value
      : this.values[this.parameter(name).name];
  }

  /** The parameters with their values, units and meanings. */
  toString(): string {
    const { definition, state } = this;
    const rows = definition.parameters.map(({ name, unit = "", summary }) => [
      `  ${name}`,
      formatNumber(this.values[name], 13),
      unit,
      describeRole(state, name),
      summary,
    ]);
    const rules = [
      ...Object.keys(state.priors).filter((name) => !(name in this.values))
        .map((name) => `  ${name}: ${describeRole(state, name)}`),
      ...Object.entries(state.constraints).map(([name, rule]) =>
        `  ${name}: ${describeFormula(rule)}`
      ),
    ];
    return [`model ${definition.type}`, ...alignColumns(rows, "lr"), ...rules].join("\n");
  }

  /** The parameters as JSON. */
  toJSON(): JsonObject {
    const { free, bounds, priors, ties } = this.state;
    const params = this.definition.parameters.map(({ name, unit }) => [name, {
      value: this.values[name],
      unit,
      free: free?.includes(name),
      bounds: bounds[name]?.map(finiteOrNull),
      prior: priors[name],
      tie: ties[name] && describeFormula(ties[name]),
    }]);
    const { kind, warnings, definition: { type } } = this;
    return { kind, model: type, params: Object.fromEntries(params), warnings };
  }

  /** The true name of a parameter or a derived quantity. */
  #quantity(name: string): string {
    return Object.hasOwn(this.derived(), name) ? name : this.parameter(name).name;
  }

  #formula(
    rule: Formula | ((values: Values) => number | boolean),
    known: Values = this.values,
  ): Formula {
    const formula = typeof rule === "function" ? functionFormula(rule, known) : rule;
    const missing = formula.needs.find((name) => !Object.hasOwn(known, name));
    if (missing) throw unknownName("parameter", missing, Object.keys(known));
    formula.compute(known);
    return formula;
  }

  #checkUntied(name: string): void {
    if (!Object.hasOwn(this.state.ties, name)) return;
    throw new AstroError(
      `${name} is tied to ${describeFormula(this.state.ties[name])}`,
      "Untie it first",
    );
  }

  #named(names: readonly string[]): string[] {
    return [...new Set(names.map((name) => this.parameter(name).name))];
  }

  #changed(changes: Partial<ModelState>): Model {
    return new Model(this.definition, { ...this.state, ...changes });
  }
}
