// Commands that set a model against data and fit it.
import { AstroError } from "../../../lib/base/errors.ts";
import type { Fit } from "../../../lib/fit/report/fit.ts";
import { captureFormula } from "../../../lib/fit/model/formula.ts";
import type { Model } from "../../../lib/fit/model/model.ts";
import type { Scope } from "../../../lib/numeric/expression.ts";
import type { Table } from "../../../lib/table/table.ts";
import { arg } from "../../runtime/argument.ts";
import { type Bound, type Command, command } from "../../runtime/command.ts";
import { MODEL_OR_FIT, modelOf, NIGHT, PLANET, tableOf } from "./inputs.ts";

const SOURCE = arg.source<Table>("The data: a file as read takes it, or a table", "table")
  .positional();

const DATA = {
  time: arg.column("Column of the independent variable").aliases("x"),
  flux: arg.column("Column of the measurements").aliases("y", "rv"),
  magnitude: arg.column("Column of magnitudes, which become fluxes").aliases("mag"),
  error: arg.column("Column of their errors"),
  detrend: arg.columns("Columns that the baseline follows linearly, as slope_NAME"),
  jitter: arg.boolean("Whether to fit a white noise beyond the errors"),
  gp: arg.choice("Gaussian process for correlated noise", ["matern32", "sho"]),
  objective: arg.choice("What to minimise (default chi2)", ["chi2", "squares", "cash", "robust"]),
  cost: arg.expression(
    "An objective of your own: an expression in x, y, model and error, summed over the points",
  ),
};

const METHOD = arg.choice("Levenberg-Marquardt or Nelder-Mead", ["lm", "simplex"]);

function checkData({ cost, objective, flux, magnitude }: Bound<typeof DATA>): void {
  if (cost && objective) throw new AstroError("Give either objective or cost, not both");
  if (flux && magnitude) throw new AstroError("Give either flux or magnitude, not both");
}

async function observed(
  model: Model,
  source: string | Table,
  args: Bound<typeof DATA>,
  scope: Scope,
): Promise<Model> {
  const { against } = await import("../../../lib/fit/data/against.ts"),
    { cost, time, flux, magnitude, error } = args;
  const objective = cost
    ? await captureFormula(cost.source, cost.symbols(), scope)
    : args.objective;
  const { x, y, observe } = model.definition;
  if (typeof source === "string" && model.subject === "line" && !(time ?? flux ?? error)) {
    const { readSpectrum } = await import("../../../lib/spectra/read/file.ts");
    return against(model, await readSpectrum(source), { ...args, objective });
  }
  // The reader names a light curve's columns by role, so that it drops the right rows of a mission's file.
  if (typeof source !== "string" || observe || x.name !== "time" || y.name !== "flux") {
    return against(model, await tableOf(source), { ...args, objective });
  }
  const table = await tableOf(source, { time, flux, magnitude, error });
  const roles = {
    time: time && "time",
    flux: flux && "flux",
    magnitude: magnitude && "magnitude",
    error: error && "error",
  };
  return against(model, table, { ...args, ...roles, objective });
}

async function fitted(
  model: Model,
  method: "lm" | "simplex" | undefined,
  control: object,
): Promise<Fit> {
  return (await import("../../../lib/fit/optimize/fitter.ts")).fitModel(model, undefined, {
    method,
    ...control,
  });
}

/** The commands that fit. */
export const commands: Command[] = [
  command({
    name: "fit",
    input: MODEL_OR_FIT,
    output: "fit",
    supersedes: true,
    summary: "Fit a model to data",
    details: "The model's values are starts. Without free, the model picks what the data can " +
      "measure. A flux model gets a free scale. Errors are formal, and are not rescaled by χ².",
    examples: [`${PLANET} | fit examples/transits.txt`, `${NIGHT} jitter=true`],
    args: { file: SOURCE, ...DATA, method: METHOD },
    check(args) {
      checkData(args);
      const stray = Object.keys(DATA).find((name) => args[name as keyof typeof DATA] !== undefined);
      if (args.file === undefined && stray) {
        throw new AstroError(`${stray} needs a file beside it`, "Give it where the data are named");
      }
    },
    async run(input: Model | Fit, { args, scope, control }) {
      const model = modelOf(input);
      return fitted(
        args.file === undefined ? model : await observed(model, args.file, args, scope),
        args.method,
        control,
      );
    },
  }),
  command({
    name: "fit",
    input: "table",
    output: "fit",
    summary: "Fit a model to the table in the pipe",
    examples: [`let planet = ${PLANET}; read examples/transits.txt | clip | fit $planet`],
    args: {
      model: arg.result<Model>("The model", "model").positional().required(),
      ...DATA,
      method: METHOD,
    },
    check: checkData,
    run: async (table: Table, { args, scope, control }) =>
      fitted(await observed(args.model, table, args, scope), args.method, control),
  }),
  command({
    name: "against",
    input: MODEL_OR_FIT,
    output: "model",
    summary:
      "Give a model its data without fitting, so that baseline and noise can take priors, or for joint",
    examples: [
      `${PLANET} | against examples/transits.txt jitter=true | bound jitter=0..0.001 | fit`,
    ],
    args: {
      file: SOURCE.required(),
      ...DATA,
      name: arg.text("Ends the names of this set's own parameters in a joint fit"),
    },
    check: checkData,
    run: (input: Model | Fit, { args, scope }) => observed(modelOf(input), args.file, args, scope),
  }),
];
