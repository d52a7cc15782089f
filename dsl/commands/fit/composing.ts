// Commands that make general models, and models from models.
import { AstroError } from "../../../lib/base/errors.ts";
import { combineModels, type Operator } from "../../../lib/fit/model/compose/arithmetic.ts";
import { expressionModel } from "../../../lib/fit/model/compose/custom.ts";
import * as elementary from "../../../lib/fit/model/compose/elementary.ts";
import { jointModel, jointModelPart } from "../../../lib/fit/model/compose/joint.ts";
import { ELEMENTS } from "../../../lib/fit/model/compose/orbit.ts";
import { renameParameters } from "../../../lib/fit/model/compose/rename.ts";
import type { Fit } from "../../../lib/fit/report/fit.ts";
import { captureFormula } from "../../../lib/fit/model/formula.ts";
import type { Model } from "../../../lib/fit/model/model.ts";
import { Expression } from "../../../lib/numeric/expression.ts";
import { arg } from "../../runtime/argument.ts";
import { type Command, command } from "../../runtime/command.ts";
import { type Datum, mismatch } from "../../runtime/datum.ts";
import { modelCommand } from "../declare.ts";
import { MODEL_OR_FIT, modelOf, PLANET } from "./inputs.ts";

function toModel(datum: Datum): Model {
  if (datum.type !== "result" || !MODEL_OR_FIT.includes(datum.value.kind)) {
    throw mismatch("a model or a fit", datum);
  }
  return modelOf(datum.value as Model);
}

const ARITHMETIC: readonly [name: string, Operator, summary: string][] = [
  ["plus", "+", "Add another model to this one"],
  ["minus", "-", "Take another model from this one"],
  ["times", "*", "Multiply this model by another"],
  ["over", "/", "Divide this model by another"],
  ["power", "^", "Raise this model to the power of another"],
];

const TWO_SETS = `let space = ${PLANET} | fit examples/transits.txt
let night = read examples/night.csv | derive time = time - 2457000
let ground = ${PLANET} | against $night detrend=[airmass] name=ground
joint $space $ground | fix linLimb_ground=0.4 quadLimb_ground=0.2 | fit`;

/** The commands that build models. */
export const commands: Command[] = [
  command({
    name: "model polynomial",
    output: "model/polynomial",
    isPure: true,
    summary: "The polynomial c0 + c1 (x - x0) + c2 (x - x0)^2 + …",
    examples: ["model polynomial degree=2 x0=2460310.6 | fit examples/night.csv flux=airmass"],
    args: {
      degree: arg.integer("Degree (default: the highest coefficient given, or 1)", {
        min: 0,
        max: elementary.MOST_DEGREE,
      }).positional(),
    },
    others: arg.number("A coefficient, or the origin x0"),
    run(_: undefined, { args, others }) {
      const given = [...others.keys()].filter((name) => /^c\d+$/.test(name)).map((name) =>
        Number(name.slice(1))
      );
      return elementary.polynomialModel(
        args.degree ?? (given.length > 0 ? Math.max(...given) : 1),
        Object.fromEntries(others),
      );
    },
  }),
  modelCommand({
    type: "gaussian",
    parameters: elementary.GAUSSIAN_PARAMETERS,
    summary: "A Gaussian of area A on a straight line",
    examples: ["model gaussian A=2 mu=5 sig=0.5 | plot"],
    build: (values) => elementary.gaussianModel(values),
  }),
  modelCommand({
    type: "sine",
    parameters: elementary.SINE_PARAMETERS,
    summary: "The curve A sin(2π (nu (x - x0) + phi)) + off",
    examples: [
      "let data = model sine A=2 nu=0.7 | simulate x=0..10:0.1 noise=0.3 seed=1; model sine | fit $data",
    ],
    build: (values) => elementary.sineModel(values),
  }),
  command({
    name: "model expression",
    output: "model/expression",
    isPure: true,
    summary: "A model from an expression in x, whose other names are its parameters",
    examples: [`model expression "a * exp(-x / tau)" a=2 tau=3 | eval x=0..5:1`],
    args: { formula: arg.text("The expression, in quotes").positional().required() },
    others: arg.number("A parameter's value (default 1)"),
    async run(_: undefined, { args: { formula }, others, scope }) {
      const symbols = (await Expression.parse(formula)).symbols();
      return expressionModel(
        await captureFormula(formula, symbols, scope),
        Object.fromEntries(others),
      );
    },
  }),
  ...ARITHMETIC.map(([name, operator, summary]) =>
    command({
      name,
      input: MODEL_OR_FIT,
      output: "model",
      isPure: true,
      summary,
      details: "A parameter that both have ends in _1 and _2.",
      examples: [
        `let line = model polynomial c0=1 c1=0.01; ${PLANET} | ${name} $line | eval t=[0,0.1]`,
      ],
      args: {
        other: arg.custom({ expects: "model", summary: "The other model" }, toModel).positional()
          .required(),
      },
      run: (input: Model | Fit, { args }) => combineModels(modelOf(input), operator, args.other),
    })
  ),
  command({
    name: "rename",
    input: "model",
    output: "model",
    isPure: true,
    summary: "Rename parameters, each written OLD=NEW",
    examples: [`${PLANET} | rename p=radius`, `${PLANET} | rename suffix=b`],
    args: { suffix: arg.text("Ends every name, after an underscore") },
    others: arg.text("The new name").completes("parameter"),
    run(model: Model, { args: { suffix }, others }) {
      if (suffix !== undefined && others.size > 0) {
        throw new AstroError("Give either a suffix or new names, not both");
      }
      return renameParameters(model, suffix ?? Object.fromEntries(others));
    },
  }),
  command({
    name: "joint",
    output: "model/joint",
    summary:
      "Join models that have their data, from against or fit, so that they are fitted as one",
    details: "They share one orbit, in the convention of the arguments below, and any other name " +
      "that they have in common. Baselines, noise and limb darkening stay each set's own, with " +
      "its name or number as a suffix. A value comes from here, or from the first part that gives it.",
    examples: [TWO_SETS],
    args: {
      parts: arg.custom(
        { expects: "models", summary: "The models or fits" },
        (datum) => (datum.type === "list" ? datum.items : [datum]).map(toModel),
      ).rest().required(),
      share: arg.texts("Parameters to share that would be each set's own"),
      separate: arg.texts("Parameters to keep apart that would be shared"),
      ...Object.fromEntries(
        Object.values(ELEMENTS).map((
          { name, summary, unit, min, max },
        ) => [name, arg.number(summary, { unit, min, max })]),
      ),
    },
    run(_: undefined, { args: { parts, share, separate, ...orbit } }) {
      const given = Object.entries<number | undefined>(orbit).filter(([, value]) =>
        value !== undefined
      );
      return jointModel(
        parts,
        { share, separate },
        Object.fromEntries(given) as Record<string, number>,
      );
    },
  }),
  command({
    name: "part",
    input: MODEL_OR_FIT,
    output: "model",
    summary: "The model of one data set of a joint fit, in its own convention",
    examples: [`${TWO_SETS} | part ground`],
    args: { set: arg.text("The set's name, or its number from 1").positional().required() },
    run: (input: Model | Fit, { args }) => jointModelPart(modelOf(input), args.set),
  }),
];
