import { AstroError } from "../../../lib/base/errors.ts";
import type { AngleKind } from "../../../lib/catalogue/sky/angles.ts";
import { siteOf } from "../../../lib/catalogue/sky/observer.ts";
import { hasPositions, starTable } from "../../../lib/catalogue/sky/positions.ts";
import { siteTable } from "../../../lib/catalogue/sky/sites.ts";
import type { Table } from "../../../lib/table/table.ts";
import { arg, type Argument } from "../../runtime/argument.ts";
import { type Command, command } from "../../runtime/command.ts";
import { datumOf, toTexts } from "../../runtime/datum.ts";
import { plotCommand } from "../declare.ts";
import { chartOrColumns } from "./chart.ts";
import { AIR, EXAMPLE, moment, PLACE, POSITION, targetNames, toAngle } from "./arguments.ts";

const TX_DEL = 'star ra=20:50:12.7 dec=+03:39:08 name="TX Del"';
const MOTION = arg.boolean("Whether to apply the table's proper motions (default false)");

function angles(summary: string, kind: AngleKind): Argument<number[] | undefined> {
  return arg.custom({ expects: "angles", summary, unit: "deg" }, (datum) => {
    const items = datum.type === "array" ? Array.from(datum.value, datumOf) : [datum];
    return Promise.all((datum.type === "list" ? datum.items : items).map((d) => toAngle(d, kind)));
  });
}

const chart = plotCommand({
  input: ["table/sky", "table/night"],
  summary: "Draw the altitudes of stars through the night",
  details: "Day and the three twilights are shaded, and the Moon is dashed. With x= or y= it " +
    "draws columns, as for any table.",
  examples: [`${TX_DEL} | visible site=Warsaw at=2027-09-03T21:00Z | plot night.svg`],
  async figure(table: Table, { host }) {
    const { altitudeFigure } = await import("../../../lib/catalogue/sky/chart.ts");
    if (table.subject === "night") return altitudeFigure(table);
    const night = await (await import("../../../lib/catalogue/sky/night.ts")).nightTracks(table);
    for (const warning of night.warnings) host.warn(warning);
    return altitudeFigure(night);
  },
});

function canChart(table: Table): boolean {
  return table.subject === "night"
    ? ["jd", "sun_alt", "moon_alt"].every((name) => table.has(name))
    : hasPositions(table, table.meta.observer as object);
}

/** Positions, sites and what is up. */
export const commands: Command[] = [
  command({
    name: "star",
    output: "table",
    summary: "Make a table of stars from their J2000 positions, or from their names",
    details: "A plain number is in degrees. 20:50:12.7 and 20h50m12.7s are right ascensions in " +
      "hours. A name without a position is looked up on the network. To find a star in a " +
      "catalogue, read that first: gcvs FILE | star NAME.",
    examples: [
      TX_DEL,
      "star ra=[279.23,37.95] dec=[38.78,89.26] name=[Vega,Polaris]",
      "star WASP-43",
    ],
    args: {
      ra: angles("Right ascension, or a list", "right ascension"),
      dec: angles("Declination, or a list", "declination"),
      name: arg.datum("What to call each star, or the names to look up", "names").aliases("target")
        .rest(),
    },
    check({ ra, dec, name }) {
      if (ra || dec ? !ra || !dec : !name) {
        throw new AstroError("star needs both ra= and dec=, or a name to look up");
      }
      if (ra && (dec!.length !== ra.length || (name && toTexts(name).length !== ra.length))) {
        throw new AstroError("ra, dec and name must have as many values each");
      }
    },
    async run(_: undefined, { args: { ra, dec, name }, control }) {
      if (!ra || !dec) {
        const { resolveStars } = await import("../../../lib/archives/names.ts");
        return resolveStars(targetNames(name!), control);
      }
      const names = name ? toTexts(name) : [];
      return starTable(ra.map((_, k) => ({ ra: ra[k], dec: dec[k], name: names[k] })));
    },
  }),
  command({
    name: "visible",
    input: "table",
    output: "table/sky",
    summary: "Add where each star stands in the sky, and when it rises, transits and sets",
    details: "Works on any table with J2000 positions, in degrees or sexagesimal text. Adds alt, " +
      "az, airmass, the next rise, transit and set in UTC, status, transit_alt, hour_angle, " +
      "moon_distance, dark, sun_alt, moon_alt and moon_phase. No row is dropped: follow it with " +
      "where alt > 30, or with plot for the night's altitude chart.",
    examples: [
      `${TX_DEL} | visible site=Warsaw at=2027-09-03T21:00Z`,
      "star ra=83 dec=-0.3 | visible lat=-24.63 lon=-70.4 elevation=2635 at=2027-01-01T03:00Z",
      `${EXAMPLE} | visible site=Warsaw at=2027-09-03T21:00Z | where alt > 30 | sort max_magnitude`,
    ],
    args: {
      ...PLACE,
      at: moment("ISO time (UTC unless it has an offset), Julian date, now (default) or tonight", {
        tonight: true,
      }),
      horizon: arg.number("Altitude of rising and setting", { unit: "deg", min: -10, max: 90 })
        .default(0),
      twilight: arg.choice("The twilight after which it is dark", [
        "civil",
        "nautical",
        "astronomical",
      ]).default("astronomical"),
      ...AIR,
      motion: MOTION,
      ...POSITION,
    },
    check: siteOf,
    run: async (table: Table, { args }) =>
      (await import("../../../lib/catalogue/sky/visible.ts")).visibility(table, args),
  }),
  command({
    name: "night",
    input: "table",
    output: "table/night",
    summary: "Tabulate the altitudes of up to twelve stars through a night, for plot",
    details: "The night is the one that the time is in or comes before; for a date alone, the " +
      "one that begins on it. After visible, the site and time are those given there.",
    examples: [`${TX_DEL} | night site=Paranal at=2027-07-01 | plot`],
    args: {
      ...PLACE,
      at: moment("A date, or a time in or before the night (default now)", { tonight: true }),
      ...AIR,
      motion: MOTION,
      ...POSITION,
    },
    run: async (table: Table, { args }) =>
      (await import("../../../lib/catalogue/sky/night.ts")).nightTracks(table, args),
  }),
  chartOrColumns(chart, canChart),
  command({
    name: "sites",
    output: "table",
    summary: "List the built-in observatories and cities",
    examples: ["sites | where elevation > 4000"],
    run: () => siteTable(),
  }),
];
