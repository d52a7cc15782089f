import { keplerianTransitModel, transitModel } from "../../lib/models/transit/definition.ts";
import { LIMB_LAWS, type LimbLaw } from "../../lib/models/transit/laws.ts";
import {
  CIRCULAR_PARAMETERS,
  coefficientParameter,
  KEPLERIAN_PARAMETERS,
} from "../../lib/models/transit/parameters.ts";
import type { Table } from "../../lib/table/table.ts";
import { arg } from "../runtime/argument.ts";
import { type Command, command } from "../runtime/command.ts";
import { EXPOSURE_ARGUMENTS, modelCommand } from "./declare.ts";

const COEFFICIENTS = [1, 2, 3, 4].map((number) => coefficientParameter(number, 0));

const SETTINGS = {
  law: arg.choice(
    "Limb darkening; all but the quadratic take c1 to c4",
    Object.keys(LIMB_LAWS) as LimbLaw[],
  ).default("quadratic"),
  ...EXPOSURE_ARGUMENTS,
  collisionCheck: arg.boolean("Whether to refuse a time at which the planet touches the star")
    .default(false),
};

/** Transit models, and the search for transits. */
export const commands: Command[] = [
  modelCommand({
    type: "transit pal",
    parameters: [...CIRCULAR_PARAMETERS, ...COEFFICIENTS],
    summary: "Transit on a circular orbit, with limb darkening",
    details:
      "In a fit the values are starts, and T0 and per come from the data if they are missing.",
    examples: [
      "model transit pal p=0.1 a=8 | fit examples/transits.txt | plot",
      "model transit pal p=0.1 a=8 i=87deg per=3.5 exposure=30min | eval t=-0.1..0.1:0.02",
      "model transit pal p=0.1 a=8 law=power-2 c1=0.7 c2=0.6 | eval t=[0,0.02]",
    ],
    args: SETTINGS,
    build: (values, { args }) => transitModel(values, args),
  }),
  modelCommand({
    type: "transit pal-kep",
    parameters: [...KEPLERIAN_PARAMETERS, ...COEFFICIENTS],
    summary: "Transit on a Keplerian orbit, with limb darkening",
    details:
      "The planet is in front at a true anomaly of -90 - w degrees, so with w=-90 tau is mid-transit.",
    examples: ["model transit pal-kep p=0.1 a=12 per=5 e=0.3 w=40 | plot"],
    args: SETTINGS,
    build: (values, { args }) => keplerianTransitModel(values, args),
  }),
  command({
    name: "search",
    input: "table",
    output: "table",
    summary: "Find the strongest transit, and give it a verdict",
    details: "Every period is tried on all the data, against the star's own changes.",
    examples: [
      "read examples/transits.txt | search",
      "read examples/transits.txt | search periods=1..5",
    ],
    args: {
      periods: arg.interval("Periods to try (default: from 0.2 d to the span of the data)", {
        unit: "d",
      }).aliases("per", "period"),
      thorough: arg.boolean("Changes nothing: every search is thorough").default(false),
      time: arg.column("Column of times"),
      flux: arg.column("Column of fluxes or magnitudes"),
      error: arg.column("Column of their errors, or none"),
    },
    run: async (table: Table, { args, control }) =>
      (await import("../../lib/planets/search.ts")).searchTransits(table, { ...args, ...control }),
  }),
];
