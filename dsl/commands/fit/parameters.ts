// Commands that say what a fit may do with a model's parameters.
import type { Fit } from "../../../lib/fit/report/fit.ts";
import { captureFormula } from "../../../lib/fit/model/formula.ts";
import type { Model } from "../../../lib/fit/model/model.ts";
import type { Prior } from "../../../lib/fit/model/state.ts";
import { arg } from "../../runtime/argument.ts";
import { type Command, command } from "../../runtime/command.ts";
import { type Datum, toInterval, toMeasurement, toNumber } from "../../runtime/datum.ts";
import { MODEL_OR_FIT, modelOf, PLANET } from "./inputs.ts";

const CHANGE = { input: MODEL_OR_FIT, output: "model", isPure: true };
const NAMES = arg.texts("Parameters").completes("parameter").rest();
const FIT = "fit examples/transits.txt";

/** Converts each `NAME=VALUE` in the unit of the parameter or derived quantity that it names. */
export async function inOwnUnits<T>(
  model: Model,
  pairs: ReadonlyMap<string, Datum>,
  convert: (datum: Datum, unit?: string) => Promise<T>,
): Promise<Record<string, T>> {
  const converted: Record<string, T> = {};
  for (const [name, datum] of pairs) {
    const derived = name in model.values ? undefined : model.derived()[name];
    converted[name] = await convert(datum, (derived ?? model.parameter(name)).unit);
  }
  return converted;
}

/** An end of a range may be `inf`. */
function toBounds(datum: Datum, unit?: string): Promise<[number, number]> {
  const open = (end: Datum): Datum =>
    /^-?inf$/.test(end.raw)
      ? { type: "number", value: end.raw[0] === "-" ? -Infinity : Infinity, unit: "", raw: end.raw }
      : end;
  return toInterval(
    datum.type === "list" ? { ...datum, items: datum.items.map(open) } : datum,
    unit,
  );
}

/** The commands about parameters. */
export const commands: Command[] = [
  command({
    ...CHANGE,
    name: "set",
    summary: "Change values of a model, each written NAME=VALUE",
    examples: [`${PLANET} | set p=0.12 i=88deg`],
    others: arg.datum("The parameter's value", "number").completes("parameter"),
    run: async (input: Model | Fit, { others }) =>
      modelOf(input).with(await inOwnUnits(modelOf(input), others, toNumber)),
  }),
  command({
    ...CHANGE,
    name: "free",
    summary: "Name exactly the parameters that a fit varies",
    details: "Those of the baseline and the noise are free too, unless they are fixed.",
    examples: [`${PLANET} per=3.2 linLimb=0.4 quadLimb=0.2 | free p a i T0 per | ${FIT}`],
    args: { names: NAMES.required() },
    run: (input: Model | Fit, { args }) => modelOf(input).free(...args.names),
  }),
  command({
    ...CHANGE,
    name: "fix",
    summary: "Hold parameters at their values, or at those written NAME=VALUE",
    examples: [`${PLANET} | fix linLimb=0.4 quadLimb=0.2 | ${FIT}`],
    args: { names: NAMES.default([]) },
    others: arg.datum("The parameter's value", "number").completes("parameter"),
    async run(input: Model | Fit, { args, others }) {
      const model = modelOf(input);
      return model.with(await inOwnUnits(model, others, toNumber)).fix(
        ...args.names,
        ...others.keys(),
      );
    },
  }),
  command({
    ...CHANGE,
    name: "bound",
    summary: "Keep parameters in ranges, each written NAME=LOW..HIGH or NAME=[LOW,inf]",
    examples: [`${PLANET} | bound p=0..0.3 i=80..90 | ${FIT}`],
    others: arg.datum("The parameter's range", "range").completes("parameter"),
    run: async (input: Model | Fit, { others }) =>
      modelOf(input).bound(await inOwnUnits(modelOf(input), others, toBounds)),
  }),
  command({
    ...CHANGE,
    name: "prior",
    summary: "Give priors: NAME=MEAN+-SIGMA is normal, and NAME=LOW..HIGH uniform",
    details: "A normal prior may also be on a derived quantity, such as density. fit finds the " +
      "most probable values under normal priors, and takes the others as bounds.",
    examples: [
      `${PLANET} | prior linLimb=0.4+-0.1 density=1.3+-0.1 | prior a=2..30 log=true | ${FIT}`,
    ],
    args: { log: arg.boolean("Whether ranges are uniform in the logarithm").default(false) },
    others: arg.datum("The prior", "range or value+-error").completes("parameter"),
    async run(input: Model | Fit, { args, others }) {
      const toPrior = async (datum: Datum, unit?: string): Promise<Prior> => {
        if (datum.type === "range" || datum.type === "list") {
          const [low, high] = await toInterval(datum, unit);
          return { type: args.log ? "logUniform" : "uniform", low, high };
        }
        const { value, error } = await toMeasurement(datum, unit);
        return { type: "normal", mean: value, sigma: error };
      };
      return modelOf(input).prior(await inOwnUnits(modelOf(input), others, toPrior));
    },
  }),
  command({
    ...CHANGE,
    name: "tie",
    summary: "Make parameters follow others, each written NAME = EXPRESSION",
    examples: [`${PLANET} linLimb=0.3 | tie quadLimb = linLimb / 2 | ${FIT}`],
    others: arg.expression("An expression in other parameters").completes("parameter"),
    async run(input: Model | Fit, { others, scope }) {
      let model = modelOf(input);
      for (const [name, tie] of others) {
        model = model.tie(name, await captureFormula(tie.source, tie.symbols(), scope));
      }
      return model;
    },
  }),
  command({
    ...CHANGE,
    name: "untie",
    summary: "End ties, and leave those parameters fixed",
    examples: [`${PLANET} | tie quadLimb = linLimb | untie quadLimb`],
    args: { names: NAMES.required() },
    run: (input: Model | Fit, { args }) => modelOf(input).untie(...args.names),
  }),
  command({
    ...CHANGE,
    name: "constrain",
    summary: "Add a condition that a fit must meet, or a number to add to its objective",
    examples: [`${PLANET} | constrain impact < 1 - p | ${FIT}`],
    args: {
      rule: arg.expression("An expression in parameters and derived quantities").completes(
        "parameter",
      ).positional().required(),
      name: arg.text("A name for release (default: constraint1, constraint2 and so on)"),
    },
    run: async (input: Model | Fit, { args: { rule, name }, scope }) =>
      modelOf(input).constrain(await captureFormula(rule.source, rule.symbols(), scope), name),
  }),
  command({
    ...CHANGE,
    name: "release",
    summary: "Remove the bounds and priors of parameters, or constraints by name",
    examples: [`${PLANET} | bound p=0..0.2 | constrain a > 5 | release p constraint1`],
    args: { names: NAMES.required() },
    run: (input: Model | Fit, { args }) => modelOf(input).release(...args.names),
  }),
];
