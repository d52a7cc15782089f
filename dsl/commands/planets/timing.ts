// Commands that predict transits, and that refine an ephemeris from measured ones.
import { AstroError } from "../../../lib/base/errors.ts";
import type { TransitSource } from "../../../lib/planets/timing/coming.ts";
import type { Table } from "../../../lib/table/table.ts";
import { arg, type Argument } from "../../runtime/argument.ts";
import { type Command, command } from "../../runtime/command.ts";
import { toMeasurement, toNumber } from "../../runtime/datum.ts";
import { AIR, checkStar, located, moment, PLACE, POSITION, STAR } from "../catalogue/arguments.ts";
import { chartOrColumns } from "../catalogue/chart.ts";
import { plotCommand } from "../declare.ts";
import { timeSystem } from "../time.ts";

const coming = () => import("../../../lib/planets/timing/coming.ts");

function measured(summary: string): Argument<{ value: number; error?: number } | undefined> {
  return arg.custom(
    { expects: "number or value+-error", summary, unit: "d" },
    async (datum) =>
      datum.type === "uncertain"
        ? toMeasurement(datum, "d")
        : { value: await toNumber(datum, "d") },
  );
}

const ZERO = arg.number("Julian date from which the times count, such as 2450000", { unit: "d" });

const PLANNING = {
  duration: arg.number("From ingress to egress, as in 2.5h", { unit: "d", min: 0 }),
  system: timeSystem("Time system of the epoch (default: as stated, or else BJD_TDB)"),
  zero: ZERO,
  ...STAR,
  ...PLACE,
  at: moment("Transits come after this (default now); a date means its night, as does tonight", {
    tonight: true,
  }).aliases("after"),
  until: moment("No transits after this (default: 30 days on)"),
  count: arg.integer("The most transits to list", { min: 1 }),
  seen: arg.choice("How much of a transit the site must see", ["whole", "part", "any"]).default(
    "part",
  ),
  horizon: arg.number("Least altitude of the star", { unit: "deg", min: -10, max: 90 }).default(20),
  twilight: arg.choice("The twilight after which it is dark", ["civil", "nautical", "astronomical"])
    .default("nautical"),
  ...AIR,
};

const COLUMNS =
  "Gives ingress, middle and egress in UTC, the timing error in minutes, and BJD_TDB. " +
  "A site adds the fraction seen, the altitudes of the star and the Sun at each contact, and the Moon.";
const WHERE = "ra=150 dec=50 site=Warsaw at=2027-01-01";
const EPHEMERIS = `transits T0=2460310.62+-0.0004 per=3.2+-0.00001 duration=2.8h ${WHERE}`;
const TIMING = "read examples/midtimes.csv | timing per=3.2";

/** Planning and timing. */
export const commands: Command[] = [
  command({
    name: "transits",
    output: "table/transits",
    summary: "List the coming transits of an ephemeris that a site can see",
    details: COLUMNS,
    examples: [EPHEMERIS, `${EPHEMERIS} seen=whole count=3`],
    args: {
      T0: measured("Middle of one transit").required(),
      per: measured("Period").required(),
      ...PLANNING,
    },
    check: checkStar,
    async run(_: undefined, call) {
      const { T0, per, ...options } = await located(call);
      if (T0.error! < 0 || per.error! < 0) throw new AstroError("An error cannot be below 0");
      const ephemeris = { T0: T0.value, T0Error: T0.error, per: per.value, perError: per.error };
      return (await coming()).comingTransits(ephemeris, { ...options, ...call.control });
    },
  }),
  command({
    name: "transits",
    input: ["table", "fit", "posterior", "model"],
    output: "table/transits",
    summary: "List the coming transits of a fit, of a refined ephemeris, or of a table of planets",
    details: "A table of planets has T0, per, duration, ra and dec, and may have name, T0_error, " +
      `per_error and system. The NASA Exoplanet Archive's names serve too. ${COLUMNS}`,
    examples: [
      `model transit pal p=0.1 a=8 | fit examples/transits.txt | transits ${WHERE}`,
      `${TIMING} | transits duration=2.8h ${WHERE}`,
      "archive planet WASP-43 | transits site=Paranal at=2027-03-01 seen=any",
    ],
    args: { ...PLANNING, ...POSITION },
    check: checkStar,
    run: async (source: Extract<TransitSource, { kind: string }>, call) =>
      (await coming()).comingTransits(source, { ...await located(call), ...call.control }),
  }),
  chartOrColumns(
    plotCommand({
      input: "table/transits",
      summary: "Draw each coming transit across its night",
      details: "Each has a strip, with the star's altitude, and with day and the three twilights " +
        "shaded. With x= or y= it draws columns, as for any table.",
      examples: [`${EPHEMERIS} | plot transits.svg`],
      figure: async (table: Table) =>
        (await import("../../../lib/planets/timing/calendar.ts")).transitsFigure(table),
    }),
    (table) => ["JD_UTC", "ra", "dec"].every((name) => table.has(name)),
  ),
  command({
    name: "timing",
    input: "table",
    output: "table/timing",
    summary: "From mid-times: O−C, a refined ephemeris, and a test for a changing period",
    details: "The result's members are T0, per and dPdt, each with its _error, and chi2, dof, " +
      "deltaBIC and change. A column named system gives each row its own time system.",
    examples: [TIMING, `${TIMING} T0=2460310.62 | plot oc.svg`],
    args: {
      per: arg.number("Period, to count the cycles by", { unit: "d", min: 0 }),
      T0: arg.number("With per, the epoch that O−C is against (default: the refined one)", {
        unit: "d",
      }),
      time: arg.column("Column of mid-times"),
      error: arg.column("Column of their errors, in days unless it has a unit; or none"),
      cycle: arg.column("Column that numbers the transits"),
      from: timeSystem("System of the mid-times (default: what the table says)"),
      zero: ZERO,
      ...STAR,
    },
    check: checkStar,
    run: async (table: Table, call) =>
      (await import("../../../lib/planets/timing/refine.ts")).refineEphemeris(
        table,
        await located(call),
      ),
  }),
  chartOrColumns(
    plotCommand({
      input: "table/timing",
      summary: "Draw the O−C diagram, with the refined ephemeris and any changing period",
      examples: [`${TIMING} | plot`],
      figure: async (table: Table) =>
        (await import("../../../lib/planets/timing/figure.ts")).timingFigure(table),
    }),
    (table) => ["cycle", "o_c", "error", "residual"].every((name) => table.has(name)),
  ),
];
