// Commands that go on from a fit: sampling, profiles, saving.
import { AstroError } from "../../../lib/base/errors.ts";
import type { Fit } from "../../../lib/fit/report/fit.ts";
import type { Model } from "../../../lib/fit/model/model.ts";
import type { Posterior } from "../../../lib/fit/sample/posterior.ts";
import { linspace } from "../../../lib/numeric/arrays.ts";
import type { Table } from "../../../lib/table/table.ts";
import { arg } from "../../runtime/argument.ts";
import { type Command, command } from "../../runtime/command.ts";
import { type Datum, toInterval, toNumbers } from "../../runtime/datum.ts";
import { plotCommand } from "../declare.ts";
import { CHAIN, MODEL_OR_FIT, NIGHT } from "./inputs.ts";
import { inOwnUnits } from "./parameters.ts";

const profile = () => import("../../../lib/fit/optimize/profile.ts");

/** The commands of inference. */
export const commands: Command[] = [
  command({
    name: "mcmc",
    input: MODEL_OR_FIT,
    output: "posterior",
    keepsWork: true,
    supersedes: true,
    summary: "Sample the posterior about a fit, or take a chain further",
    details:
      "It runs until every parameter has 50 autocorrelation times, 1,000 effective samples " +
      "and R-hat below 1.01, or says that it has not. Ctrl-C stops it and keeps the samples. " +
      "The same seed gives the same chain on any number of cores.",
    examples: [CHAIN, `${CHAIN} | mcmc steps=50`],
    args: {
      seed: arg.integer("Seed (default: a fresh one, which is reported)"),
      steps: arg.integer("Steps to take (default: until converged)", { min: 1 }),
      maxSteps: arg.integer("The most steps to take while waiting for that", { min: 1 }).default(
        40_000,
      ),
      walkers: arg.integer("Walkers (default: four for each free parameter, and at least 32)", {
        min: 4,
      }),
      thin: arg.integer("Stores one step in this many (default 1)", { min: 1 }),
      cores: arg.integer("The most threads to use (default: all cores)", { min: 1 }),
    },
    async run(from: Model | Fit | Posterior, { args, control, seed }) {
      const { samplePosterior } = await import("../../../lib/fit/sample/sample.ts");
      return samplePosterior(from, {
        ...args,
        ...control,
        seed: args.seed ?? (from.kind === "posterior" ? undefined : seed()),
      });
    },
  }),
  command({
    name: "samples",
    input: "posterior",
    output: "table",
    summary: "The samples after the burn-in, with derived quantities",
    examples: [`${CHAIN} | samples 500 | derive area = p^2 | stats area`],
    args: {
      count: arg.integer("How many, spread over the chain (default: all)", { min: 1 }).positional(),
    },
    run: (posterior: Posterior, { args }) => posterior.samples(args.count),
  }),
  command({
    name: "summary",
    input: ["fit", "posterior"],
    output: "table",
    summary: "A row for each parameter and derived quantity",
    examples: [`${NIGHT} | summary`],
    run: (result: Fit | Posterior) => result.toTable(),
  }),
  command({
    name: "steppar",
    input: "fit",
    output: "table/steppar",
    summary: "Step one or two parameters, each written NAME=LOW..HIGH, and refit the rest",
    examples: [
      `${NIGHT} | steppar p=0.1..0.12:0.005`,
      `${NIGHT} | steppar p=0.1..0.12 a=7..11 points=5 | plot`,
    ],
    args: {
      points: arg.integer("Values in a range that has no step", { min: 2, max: 10_000 }).default(
        21,
      ),
      log: arg.boolean("Whether those are spaced evenly in the logarithm").default(false),
    },
    others: arg.datum("A range, with or without a step, or a list", "numbers").completes(
      "parameter",
    ),
    async run(fit: Fit, { args: { points, log }, others, control }) {
      const toGrid = async (datum: Datum, unit?: string): Promise<Float64Array> => {
        if (datum.type !== "range" || datum.step) return toNumbers(datum, unit);
        const [low, high] = await toInterval(datum, unit);
        if (log && !(low > 0 && high > 0)) {
          throw new AstroError(`A logarithmic range must be above 0: got ${datum.raw}`);
        }
        return log
          ? linspace(0, 1, points).map((share) => low * (high / low) ** share)
          : linspace(low, high, points);
      };
      return (await profile()).stepParameters(
        fit,
        await inOwnUnits(fit.model, others, toGrid),
        control,
      );
    },
  }),
  plotCommand({
    input: "table/steppar",
    summary: "Draw the rise of the objective, as a curve or as contours",
    examples: [`${NIGHT} | steppar p=0.1..0.12 points=7 | plot steps.svg`],
    figure: async (table: Table) => (await profile()).stepFigure(table),
  }),
  command({
    name: "confidence",
    input: "fit",
    output: "table",
    summary: "Intervals from the rise of the objective, with the other parameters refitted",
    examples: [`${NIGHT} | confidence p T0 dstat=1`],
    args: {
      names: arg.texts("Parameters (default: all free ones)").completes("parameter").rest(),
      dstat: arg.number("The rise at the ends: 1 for 68.3%, 2.706 for 90%", { min: 0 }).default(
        2.706,
      ),
    },
    run: async (fit: Fit, { args, control }) =>
      (await profile()).confidenceIntervals(fit, args.names, { ...args, ...control }),
  }),
];
