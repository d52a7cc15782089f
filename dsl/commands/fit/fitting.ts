// Commands that set a model against data and fit it.
import { AstroError } from "../../../lib/base/errors.ts";
import type { Stretch } from "../../../lib/fit/model/definition.ts";
import type { Fit } from "../../../lib/fit/report/fit.ts";
import { captureFormula } from "../../../lib/fit/model/formula.ts";
import type { Model } from "../../../lib/fit/model/model.ts";
import { KERNELS } from "../../../lib/fit/noise/models.ts";
import type { Scope } from "../../../lib/numeric/expression.ts";
import type { Table } from "../../../lib/table/table.ts";
import type { FitDataOptions } from "../../../lib/planets/fit_data.ts";
import type { GroupFitOptions } from "../../../lib/planets/groups/fit.ts";
import { arg } from "../../runtime/argument.ts";
import { type Bound, type Command, command } from "../../runtime/command.ts";
import { type Datum, mismatch, toNumbers } from "../../runtime/datum.ts";
import { QUALITY } from "../declare.ts";
import { MODEL_OR_FIT, modelOf, NIGHT, PLANET } from "./inputs.ts";

const SOURCE = arg.source<Table>("The data: a file as read takes it, or a table", "table")
  .positional();

/** Files, patterns and tables, with the variable that holds each table. */
interface Sources {
  readonly data: (string | Table)[];
  readonly variables: string[];
}

const SOURCES = arg.custom<Sources>({
  expects: "files or tables",
  summary: "The data: a file, a pattern, a table, or a list of them",
  completes: "file",
}, async (datum) => {
  const items = datum.type === "list" ? datum.items : [datum];
  return {
    data: await Promise.all(items.map(async (item) => (await SOURCE.convert(item))!)),
    variables: items.map(({ raw }) => raw.startsWith("$") ? raw : "$data"),
  };
}).positional();

async function toStretches(datum: Datum): Promise<Stretch[]> {
  const numbers = await toNumbers(datum, "d");
  if (numbers.length % 3 !== 0) throw mismatch("[middle, period, length]", datum);
  return Array.from(
    { length: numbers.length / 3 },
    (_, k) => [numbers[3 * k], numbers[3 * k + 1], numbers[3 * k + 2]],
  );
}

const DATA = {
  time: arg.column("Column of the independent variable").aliases("x"),
  flux: arg.column("Column of the measurements").aliases("y", "rv"),
  magnitude: arg.column("Column of magnitudes, which become fluxes").aliases("mag"),
  error: arg.column("Column of their errors, or none"),
  detrend: arg.columns(
    "Columns that the baseline follows linearly, as slope_NAME; also NAME^2, sin:NAME, cos2:NAME and step:TIME",
  ),
  jitter: arg.boolean("Whether to fit a white noise beyond the errors"),
  rescale: arg.boolean("Whether to fit a factor on the errors"),
  gp: arg.choice(
    "Gaussian process for correlated noise",
    Object.keys(KERNELS) as (keyof typeof KERNELS)[],
  ),
  objective: arg.choice("What to minimise (default chi2)", ["chi2", "squares", "cash", "robust"]),
  cost: arg.expression(
    "An objective of your own: an expression in x, y, model and error, summed over the points",
  ),
  quality: QUALITY,
  sets: arg.column("Column that names each row's instrument or band; or night, cadence or none"),
  only: arg.text("Takes only the rows that have this name in sets"),
  band: arg.text("Sets of one band share their limb darkening"),
  exposure: arg.number("Length of this set's exposures", { unit: "d", min: 0 }),
  tidy: arg.boolean("Whether to drop repeated rows and placeholders"),
  limits: arg.boolean("Whether to fit upper and lower limits, or leave them out (default true)"),
  window: arg.custom({
    expects: "[middle, period, length]",
    summary: "Takes only the rows in this stretch and its repeats",
    unit: "d",
  }, async (datum) => {
    const [window, ...more] = await toStretches(datum);
    if (!window || more.length > 0) throw mismatch("[middle, period, length]", datum);
    return window;
  }),
  local: arg.integer("Degree of a polynomial baseline in each window", { min: 0, max: 5 }),
  mask: arg.custom({
    expects: "list of [middle, period, length]",
    summary: "Stretches to set aside",
    unit: "d",
  }, toStretches),
};

const FITTING = {
  auto: arg.boolean("Whether to choose what is left unstated (default: only if nothing is stated)"),
  method: arg.choice("Levenberg-Marquardt or Nelder-Mead", ["lm", "simplex"]),
  clip: arg.number("Sets aside flares, and lone points this many σ from the fit", { min: 1 }),
  errors: arg.choice(
    "marginal allows for the noise that the fit absorbs, and for a minimum that is no parabola",
    ["formal", "marginal"],
  ),
  search: arg.boolean("Whether the model may search the data for a better start (default true)"),
};

const GROUPING = {
  by: arg.column("Column whose values, or wavelengths, part the rows").required(),
  bins: arg.numbers("The number of equal bins of that column, or their edges in its unit"),
};

const ONE_SET = {
  file: SOURCE.required(),
  ...DATA,
  name: arg.text("Ends the names of this set's own parameters, where there are several sets"),
};

function checkData({ cost, objective, flux, magnitude }: Bound<typeof DATA>): void {
  if (cost && objective) throw new AstroError("Give either objective or cost, not both");
  if (flux && magnitude) throw new AstroError("Give either flux or magnitude, not both");
}

async function optionsOf<Args extends Bound<typeof DATA>>(
  args: Args,
  scope: Scope,
): Promise<FitDataOptions> {
  const { cost } = args;
  return cost
    ? { ...args, objective: await captureFormula(cost.source, cost.symbols(), scope) }
    : args;
}

async function fitted(
  model: Model,
  data: Sources["data"] | undefined,
  options: FitDataOptions,
): Promise<Fit> {
  return (await import("../../../lib/planets/fit_data.ts")).fitData(model, data, options);
}

async function grouped(
  model: Model,
  data: string | Table,
  options: GroupFitOptions,
): Promise<Table> {
  return (await import("../../../lib/planets/groups/fit.ts")).fitGroups(model, data, options);
}

/** The model with one more data set, by `against` or `alsoAgainst`. */
async function observed(
  way: "against" | "alsoAgainst",
  model: Model,
  args: Bound<typeof ONE_SET>,
  scope: Scope,
): Promise<Model> {
  const { readInput } = await import("../../../lib/planets/auto/input.ts");
  const { tables, options } = await readInput(model, [args.file], await optionsOf(args, scope));
  if (tables.length > 1) {
    throw new AstroError(
      `${args.file} names ${tables.length} files`,
      "Give them to fit, or add each with also",
    );
  }
  return (await import("../../../lib/fit/data/against.ts"))[way](model, tables[0], options);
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
      "measure. A flux model gets a free scale. A transit gets a verdict, and its baseline and noise " +
      "are chosen unless you give free, detrend, jitter, gp, objective or cost. The errors of a " +
      "stated fit are formal, and are not rescaled by χ².",
    examples: [`${PLANET} | fit examples/transits.txt`, `${NIGHT} jitter=true`],
    args: { file: SOURCES, ...DATA, ...FITTING },
    check(args) {
      checkData(args);
      const stray = Object.keys(DATA).find((name) => args[name as keyof typeof DATA] !== undefined);
      if (args.file === undefined && stray) {
        throw new AstroError(`${stray} needs a file beside it`, "Give it where the data are named");
      }
    },
    run: async (input: Model | Fit, { args, scope, control }) =>
      fitted(modelOf(input), args.file?.data, {
        ...await optionsOf(args, scope),
        variables: args.file?.variables,
        ...control,
      }),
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
      ...FITTING,
    },
    check: checkData,
    run: async (table: Table, { args, scope, control }) =>
      fitted(args.model, [table], { ...await optionsOf(args, scope), ...control }),
  }),
  command({
    name: "fit",
    input: MODEL_OR_FIT,
    output: "table",
    summary: "Fit each group of rows, or each bin of wavelength, and give a table",
    details:
      "With a column of wavelengths, a transit's orbit is held at the white light's values, and the table is a transmission spectrum.",
    examples: [
      `let all = read examples/transits.txt | derive half = floor(2 * (time - min(time)) / (0.01 + max(time) - min(time))); ${PLANET} per=3.2 | fit $all by=half`,
    ],
    args: { file: SOURCE.required(), ...GROUPING, ...DATA, ...FITTING },
    check: checkData,
    run: async (input: Model | Fit, { args, scope, control }) =>
      grouped(modelOf(input), args.file, {
        ...await optionsOf(args, scope),
        ...control,
        by: args.by,
        bins: args.bins,
      }),
  }),
  command({
    name: "fit",
    input: "table",
    output: "table",
    summary: "Fit a model to each group of rows in the pipe",
    examples: [
      `let line = model polynomial degree=1; read examples/night.csv | derive high = airmass > 1.3 | fit $line by=high`,
    ],
    args: {
      model: arg.result<Model>("The model", "model").positional().required(),
      ...GROUPING,
      ...DATA,
      ...FITTING,
    },
    check: checkData,
    run: async (table: Table, { args, scope, control }) =>
      grouped(args.model, table, {
        ...await optionsOf(args, scope),
        ...control,
        by: args.by,
        bins: args.bins,
      }),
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
    args: ONE_SET,
    check: checkData,
    run: (input: Model | Fit, { args, scope }) => observed("against", modelOf(input), args, scope),
  }),
  command({
    name: "also",
    input: "model",
    output: "model",
    summary: "Give a model that has data one more set, with its own baseline and noise",
    examples: [
      `${PLANET} per=3.2 | against examples/transits.txt | also examples/night.csv name=night detrend=[airmass]`,
    ],
    args: ONE_SET,
    check: checkData,
    run: (model: Model, { args, scope }) => observed("alsoAgainst", model, args, scope),
  }),
];
