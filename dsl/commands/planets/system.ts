// Commands for a star with its planets.
import type { Parameter } from "../../../lib/fit/model/definition.ts";
import type { Model } from "../../../lib/fit/model/model.ts";
import type { Fit } from "../../../lib/fit/report/fit.ts";
import type { Posterior } from "../../../lib/fit/sample/posterior.ts";
import type { Measurement } from "../../../lib/models/system/layout.ts";
import { BAND, planetParameters, SPIN, STAR } from "../../../lib/models/system/parameters.ts";
import type { Table } from "../../../lib/table/table.ts";
import { arg, type Argument } from "../../runtime/argument.ts";
import { type Command, command } from "../../runtime/command.ts";
import { toMeasurement, toNumber } from "../../runtime/datum.ts";
import { EXPOSURE_ARGUMENTS, plotCommand } from "../declare.ts";

const library = () => import("../../../lib/models/system/mod.ts");
const figures = () => import("../../../lib/planets/system/figure.ts");

/** An argument for each parameter, which takes a value with or without an error. */
function measured(
  parameters: readonly Pick<Parameter, "name" | "summary" | "unit">[],
): Record<string, Argument<Measurement | undefined>> {
  return Object.fromEntries(parameters.map(({ name, summary, unit }) => [
    name,
    arg.custom<Measurement>(
      { expects: "number or value+-error", summary, unit },
      (datum) => datum.type === "uncertain" ? toMeasurement(datum, unit) : toNumber(datum, unit),
    ),
  ]));
}

const ORBIT = "model planets mass=1+-0.05 | fit examples/orbit.csv";
const PAIR = "planet b per=3.5 T0=1 p=0.1 K=60 | planet c per=9.1 T0=2 p=0.05 K=12 e=0.2 omega=40";

/** Planetary systems. */
export const commands: Command[] = [
  command({
    name: "model planets",
    output: "model/planets",
    isPure: true,
    summary: "A star with any number of planets, for light curves and velocities",
    details:
      "A fit needs no start: it finds the planets, and gives each a verdict. A value of the " +
      "star that has an error is a prior, and one without is held.",
    examples: [
      ORBIT,
      `model planets observable=rv | ${PAIR} | eval t=0..9:1`,
    ],
    args: {
      count: arg.integer("Number of planets (default: as many as the data show)", { min: 0 }),
      star: arg.result<Table>("One row of stellar's results, for what is not stated", "table"),
      ...measured([
        ...Object.values(STAR),
        { name: "logg", summary: "Star's log gravity in cm/s², for the limb darkening" },
        { name: "feh", summary: "Star's [Fe/H], for the limb darkening" },
        SPIN[0],
        ...BAND,
      ]),
      trend: arg.boolean("Whether the velocities drift (default: if the data call for it)"),
      observable: arg.choice("What eval and simulate give (default flux)", ["flux", "rv"]),
      exposure: EXPOSURE_ARGUMENTS.exposure,
      dataUnit: arg.choice("Unit of velocities whose file states none", ["m/s", "km/s"]),
    },
    run: async (_: undefined, { args }) => {
      const fitted = args.star &&
        (await import("../../../lib/grids/stellar/mod.ts")).hostStar(args.star);
      const stated = Object.entries(args).filter(([, value]) => value !== undefined);
      return (await library()).systemModel({ ...fitted, ...Object.fromEntries(stated) });
    },
  }),
  command({
    name: "planet",
    input: "model",
    output: "same",
    isPure: true,
    summary: "Add a planet to a system",
    details: "Its parameters end in its name, as per_b does. Values are starts, and values with " +
      "errors are priors. Giving e frees the eccentricity.",
    examples: [`model planets density=1.4 | ${PAIR} | eval t=0.9..1.1:0.02`],
    args: {
      name: arg.text("Its name, such as b").positional().required(),
      ...measured(planetParameters()),
      ttv: arg.boolean("Whether each transit has its own time (default: if the data call for it)"),
    },
    run: async (system: Model, { args: { name, ...options } }) =>
      (await library()).withPlanet(system, name, options),
  }),
  plotCommand({
    input: "fit/planets",
    summary: "Draw a system's data, and each planet folded with the others taken out",
    examples: [`${ORBIT} | plot system.svg`],
    args: { kind: arg.choice("The picture; ttv is the O−C alone", ["system", "ttv"]) },
    figure: async (fit: Fit, { args }) => (await figures()).systemFigure(fit, args),
  }),
  plotCommand({
    input: "posterior/planets",
    summary: "Draw a system at its medians, a corner plot, or the walkers' traces",
    examples: [`${ORBIT} | mcmc seed=1 steps=100 | plot kind=corner params=[K_b,e_b]`],
    args: {
      kind: arg.choice("The picture (default: corner with params, and else system)", [
        "system",
        "ttv",
        "corner",
        "trace",
        "band",
      ]),
      params: arg.texts("Parameters or derived quantities to show").completes("parameter").aliases(
        "quantities",
      ),
    },
    async figure(posterior: Posterior, { args: { params, kind = params ? "corner" : "system" } }) {
      if (kind === "system" || kind === "ttv") {
        return (await figures()).systemFigure(posterior, { kind });
      }
      const { cornerFigure, posteriorBandFigure, traceFigure } = await import(
        "../../../lib/fit/sample/figures.ts"
      );
      if (kind === "band") return posteriorBandFigure(posterior);
      return (kind === "trace" ? traceFigure : cornerFigure)(posterior, params);
    },
  }),
];
