// Commands that turn a model into numbers or a picture.
import { AstroError } from "../../../lib/base/errors.ts";
import type { Fit } from "../../../lib/fit/report/fit.ts";
import type { Posterior } from "../../../lib/fit/sample/posterior.ts";
import type { Model } from "../../../lib/fit/model/model.ts";
import type { Table } from "../../../lib/table/table.ts";
import { arg } from "../../runtime/argument.ts";
import { type Bound, type Command, command } from "../../runtime/command.ts";
import { toNumber, toNumbers } from "../../runtime/datum.ts";
import { plotCommand } from "../declare.ts";
import { CHAIN, MODEL_OR_FIT, modelOf, NIGHT, PLANET, tableOf } from "./inputs.ts";

const TIMES = arg.datum(
  "Where to evaluate the model: a list, a stepped range or a column",
  "numbers",
).aliases("x");

const PLACES = {
  file: arg.source<Table>("A table whose times to use", "table").positional(),
  t: TIMES,
  time: arg.column("The table's column of times"),
};

/** The arguments of a picture of data with their model. */
export const DATA_FIGURE_ARGUMENTS = {
  fold: arg.boolean("Whether to fold on the period (default: if there are several events)"),
  bins: arg.integer("Number of binned points; 0 for none", { min: 0, max: 10_000 }),
  set: arg.text("The one data set of a joint fit to draw, by name or number"),
};

function checkPlaces({ file, t }: Bound<typeof PLACES>): void {
  if (file !== undefined && t !== undefined) {
    throw new AstroError("Give either a file or t=, not both");
  }
}

/** The model's curve at the places asked for, or else at its data or over its own range. */
async function curveOf(model: Model, { file, t, time }: Bound<typeof PLACES>): Promise<Table> {
  const { x, sets, domain } = model.definition;
  if (t) return model.tabulate(await toNumbers(t, x.unit));
  if (file === undefined) {
    const places = sets?.[0].data.x ?? domain?.(model.values);
    if (!places) {
      throw new AstroError(
        `Say at which ${x.name} to evaluate the model`,
        "Add a range, such as t=0..1:0.01",
      );
    }
    return model.tabulate(places);
  }
  const { abscissaColumn, columnIn } = await import("../../../lib/fit/data/observations.ts");
  const table = await tableOf(file), notes = [...table.notes];
  return model.tabulate(columnIn(table, abscissaColumn(table, x, time), x, notes)).with([], {
    notes,
  });
}

const NOISE = {
  noise: arg.datum("Standard deviation of a point, in the curve's unit", "number").required()
    .aliases("sigma", "error"),
  seed: arg.integer("Seed of the noise (default: a fresh one, which is reported)"),
};

async function noisy(
  table: Table,
  { noise, seed }: Bound<typeof NOISE>,
  fresh: () => number,
): Promise<Table> {
  const { addNoise } = await import("../../../lib/fit/data/simulate.ts");
  return addNoise(
    table,
    await toNumber(noise, table.names.length > 1 ? table.unit(2) : ""),
    seed ?? fresh(),
  );
}

/** The commands that evaluate and draw models. */
export const commands: Command[] = [
  plotCommand({
    input: "posterior",
    summary: "Draw a corner plot, the walkers' traces, or the data with the posterior's band",
    examples: [`${CHAIN} | plot corner.svg params=[p,a,i]`, `${CHAIN} | plot kind=band`],
    args: {
      kind: arg.choice("The picture", ["corner", "trace", "band"]).default("corner"),
      params: arg.texts("Parameters or derived quantities to show").completes("parameter").aliases(
        "quantities",
      ),
      ...DATA_FIGURE_ARGUMENTS,
    },
    async figure(posterior: Posterior, { args }) {
      const { posteriorBandFigure, cornerFigure, traceFigure } = await import(
        "../../../lib/fit/sample/figures.ts"
      );
      return args.kind === "band"
        ? posteriorBandFigure(posterior, args)
        : (args.kind === "trace" ? traceFigure : cornerFigure)(posterior, args.params);
    },
  }),
  command({
    name: "eval",
    input: MODEL_OR_FIT,
    output: "table",
    summary: "Evaluate a model, without any baseline",
    examples: [`${PLANET} | eval t=[0,0.01,0.02]`, `${NIGHT} | eval examples/night.csv`],
    args: PLACES,
    check: checkPlaces,
    run: (input: Model | Fit, { args }) => curveOf(modelOf(input), args),
  }),
  command({
    name: "simulate",
    input: MODEL_OR_FIT,
    output: "table",
    summary: "Evaluate a model and add Gaussian noise",
    examples: [`${PLANET} per=3 | simulate t=-0.2..0.2:0.001 noise=500ppm seed=1`],
    args: { ...PLACES, ...NOISE },
    check: checkPlaces,
    run: async (input: Model | Fit, { args, seed }) =>
      noisy(await curveOf(modelOf(input), args), args, seed),
  }),
  command({
    name: "simulate",
    input: "table",
    output: "same",
    summary: "Add Gaussian noise to a curve",
    examples: [`${PLANET} | eval t=-0.1..0.1:0.001 | simulate noise=0.001 seed=1`],
    args: NOISE,
    run: (table: Table, { args, seed }) => noisy(table, args, seed),
  }),
  plotCommand({
    input: "model",
    summary: "Draw a model's curve, over its data if it has any",
    examples: [`${PLANET} | plot`, `${PLANET} | plot orbit.svg t=-0.5..1.5:0.001`],
    args: { t: TIMES },
    async figure(model: Model, { args: { t } }) {
      const { dataFigure, modelFigure } = await import("../../../lib/fit/report/figure.ts");
      if (!t && model.definition.sets) return dataFigure(model);
      return modelFigure(model, t && await toNumbers(t, model.definition.x.unit));
    },
  }),
  plotCommand({
    input: "fit",
    summary: "Draw the data, the fitted model and the residuals",
    examples: [`${NIGHT} | plot fit.svg`],
    args: DATA_FIGURE_ARGUMENTS,
    figure: async (fit: Fit, { args }) =>
      (await import("../../../lib/fit/report/figure.ts")).dataFigure(fit.model, args),
  }),
];
