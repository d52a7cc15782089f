import type { Values } from "../../lib/fit/model/definition.ts";
import type { Model } from "../../lib/fit/model/model.ts";
import type { Prior } from "../../lib/fit/model/state.ts";
import {
  foreignNames,
  keplerianTransitModel,
  transitModel,
} from "../../lib/models/transit/definition.ts";
import { LIMB_LAWS, type LimbLaw } from "../../lib/models/transit/laws.ts";
import {
  CIRCULAR_PARAMETERS,
  coefficientParameter,
  KEPLERIAN_PARAMETERS,
} from "../../lib/models/transit/parameters.ts";
import type { Table } from "../../lib/table/table.ts";
import { arg, type Argument } from "../runtime/argument.ts";
import { type Bound, type Command, command } from "../runtime/command.ts";
import { toMeasurement, toNumber } from "../runtime/datum.ts";
import { EXPOSURE_ARGUMENTS, modelCommand } from "./declare.ts";
import { STAR_ARGUMENTS } from "./limb.ts";

const COEFFICIENTS = [1, 2, 3, 4].map((number) => coefficientParameter(number, 0));

/** A value, or with an error a prior. */
function measured(
  summary: string,
  unit?: string,
): Argument<{ value: number; error?: number } | undefined> {
  return arg.custom(
    { expects: "number or value+-error", summary, unit },
    async (datum) =>
      datum.type === "uncertain"
        ? await toMeasurement(datum, unit)
        : { value: await toNumber(datum, unit) },
  );
}

const SETTINGS = {
  impact: measured("Impact parameter, in place of i"),
  duration: measured("Time from first to last contact, in place of a or i", "d"),
  density: measured("The star's mean density, in place of a", "g/cm^3"),
  dilution: arg.number("Other stars' light over the host's: b, by a plain name", { min: 0 }),
  ...STAR_ARGUMENTS,
  law: arg.choice(
    "Limb darkening; all but the quadratic take c1 to c4",
    Object.keys(LIMB_LAWS) as LimbLaw[],
  ).default("quadratic"),
  ...EXPOSURE_ARGUMENTS,
  collisionCheck: arg.boolean("Whether to refuse a time at which the planet touches the star")
    .default(false),
};

/** A model from the quantities of papers too. Those with errors are priors, and the rest set values. */
function stated(
  make: typeof transitModel,
  values: Partial<Values>,
  args: Bound<typeof SETTINGS>,
): Model {
  const exact: Record<string, number | undefined> = { ...values, dilution: args.dilution };
  const priors: Record<string, Prior> = {};
  for (const name of ["impact", "duration", "density"] as const) {
    const { value, error } = args[name] ?? {};
    if (error === undefined) exact[name] = value;
    else priors[name] = { type: "normal", mean: value!, sigma: error };
  }
  return make(exact, args).prior(priors);
}

function withHints(declared: Command, hints: Readonly<Record<string, string>>): Command {
  return Object.assign(declared, { hints });
}

/** Transit models, and the search for transits. */
export const commands: Command[] = [
  withHints(
    modelCommand({
      type: "transit pal",
      parameters: [...CIRCULAR_PARAMETERS, ...COEFFICIENTS],
      summary: "Transit on a circular orbit, with limb darkening",
      details:
        "In a fit the values are starts, and T0 and per come from the data if they are missing. " +
        "With teff, the limb darkening has priors from published tables, in the band of each data set.",
      examples: [
        "model transit pal p=0.1 a=8 | fit examples/transits.txt | plot",
        "model transit pal p=0.1 a=8 i=87deg per=3.5 exposure=30min | eval t=-0.1..0.1:0.02",
        "model transit pal p=0.1 per=3.5 impact=0.49 duration=3h teff=5800 band=TESS | eval t=[0,0.05]",
        "model transit pal p=0.1 a=8 law=power-2 c1=0.7 c2=0.6 | eval t=[0,0.02]",
      ],
      args: SETTINGS,
      build: (values, { args }) => stated(transitModel, values, args),
    }),
    foreignNames(false),
  ),
  withHints(
    modelCommand({
      type: "transit pal-kep",
      parameters: [...KEPLERIAN_PARAMETERS, ...COEFFICIENTS],
      summary: "Transit on a Keplerian orbit, with limb darkening",
      details:
        "The planet is in front at a true anomaly of -90 - w degrees, so with w=-90 tau is mid-transit.",
      examples: ["model transit pal-kep p=0.1 a=12 per=5 e=0.3 omega=220 | plot"],
      args: {
        omega: arg.number("Argument of periastron as papers quote it, in place of w", {
          unit: "deg",
        }),
        T0: arg.number("Time of conjunction, in place of tau", { unit: "d" }),
        ...SETTINGS,
      },
      build: (values, { args }) =>
        stated(keplerianTransitModel, { ...values, omega: args.omega, T0: args.T0 }, args),
    }),
    foreignNames(true),
  ),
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
