import { AstroError } from "../../../lib/base/errors.ts";
import type { Table } from "../../../lib/table/table.ts";
import { arg } from "../../runtime/argument.ts";
import { type Command, command } from "../../runtime/command.ts";
import { type Datum, toText } from "../../runtime/datum.ts";
import { AIR, angle, EXAMPLE, located, moment, PLACE, POSITION, STAR } from "./arguments.ts";

/** Names in quotes, or in bare words: `RR Lyr`, `RR Lyr TX Del`, `"RR Lyr" "TX Del"`. */
async function toNames(datum: Datum): Promise<string[]> {
  const { groupNames } = await import("../../../lib/catalogue/names.ts");
  const words = (part: Datum): string[] =>
    part.type === "list" ? part.items.flatMap(words) : toText(part, "a name").split(",");
  return groupNames(words(datum));
}

const NAMES = { expects: "names", summary: "Names of stars, as people type them" };

/** Reading the catalogue and choosing from it. */
export const commands: Command[] = [
  command({
    name: "gcvs",
    output: "table/catalogue",
    summary: "Read the General Catalogue of Variable Stars",
    details: "Reads iii.dat, gcvs5.txt and VizieR's gcvs_cat.dat, plain or gzipped. The first " +
      "columns are constellation, name, ra, dec, variable_type, max_magnitude, min_magnitude, " +
      "epoch and period; the others hold every flag, band and limit. An unreadable row is left " +
      "out with a warning that gives its line.",
    examples: [
      `${EXAMPLE} | where period < 1 | select name variable_type period amplitude`,
      `${EXAMPLE} | plot x=min_magnitude y=max_magnitude invertX=true invertY=true`,
      `${EXAMPLE} | plot x=period y=amplitude logX=true`,
    ],
    args: {
      file: arg.path("The catalogue").positional().required(),
      strict: arg.boolean("Whether an unreadable row is an error").default(false),
    },
    run: async (_: undefined, { args }) =>
      (await import("../../../lib/catalogue/gcvs/read.ts")).readGcvs(args.file, args),
  }),
  command({
    name: "star",
    input: "table",
    output: "same",
    summary: "Pick stars from a table by name",
    details: "V838 Mon, tx del, delta Cephei, δ Cep and Algol all match. mu Cep and mu. Cep are " +
      "the Greek letter, and MU Cep is another star.",
    examples: [`${EXAMPLE} | star V9001 Lyr`, `${EXAMPLE} | star "v9002 cygni" "V9003 Cas"`],
    args: { name: arg.custom(NAMES, toNames).rest().required() },
    run: async (table: Table, { args }) =>
      (await import("../../../lib/catalogue/names.ts")).findStars(table, args.name),
  }),
  command({
    name: "type",
    input: "table",
    output: "same",
    summary: "Keep the stars of some types of variability",
    details: "EA finds EA, EA:, EA/SD and EA+DSCT. A class finds its members, so RR finds RRAB " +
      "and RRC. EA/SD and EA+DSCT need both parts, and EA: finds only the doubtful.",
    examples: [`${EXAMPLE} | type RR DCEP`, `${EXAMPLE} | type EA/SD doubtful=false`],
    args: {
      types: arg.texts("Types; a star is kept if it has any of them").rest().required(),
      doubtful: arg.boolean("Whether types marked : count").default(true),
      exact: arg.boolean("Whether RR means RR alone, without RRAB and RRC").default(false),
      column: arg.column("Column of types").default("variable_type"),
    },
    run: async (table: Table, { args }) =>
      (await import("../../../lib/catalogue/types.ts")).filterByType(table, args.types, args),
  }),
  command({
    name: "cone",
    input: "table",
    output: "same",
    summary: "Keep the stars near a position or a named star, nearest first",
    examples: [
      `${EXAMPLE} | cone ra=19:00:00 dec=+38:00:00 radius=15`,
      `${EXAMPLE} | cone V9001 Lyr radius=30arcmin`,
    ],
    args: {
      name: arg.custom({ ...NAMES, summary: "A star of the table as the centre" }, toNames).rest(),
      target: STAR.target,
      ra: angle("J2000 right ascension of the centre", "right ascension"),
      dec: angle("J2000 declination of the centre", "declination"),
      radius: arg.number("Greatest separation", { unit: "deg", min: 0, max: 180 }).required(),
      ...POSITION,
    },
    check({ name = [], target, ra, dec }) {
      const coordinates = [ra, dec].filter((angle) => angle !== undefined).length;
      const names = name.length + (target === undefined ? 0 : 1);
      if (names > 0 ? names === 1 && coordinates === 0 : coordinates === 2) return;
      const hint = "Give a star of the table, target=NAME, or both ra= and dec=";
      throw new AstroError("cone needs one centre", hint);
    },
    async run(table: Table, call) {
      const { name, ra, dec, radius, raColumn, decColumn } = await located(call);
      const { coneSearch } = await import("../../../lib/catalogue/cone.ts");
      const center = name?.[0] ?? { ra: ra!, dec: dec! };
      return coneSearch(table, center, radius, { raColumn, decColumn });
    },
  }),
  command({
    name: "extrema",
    input: "table",
    output: "table",
    summary: "Predict the next maxima or minima from epoch and period",
    details: "The epoch is a minimum for eclipsing, ellipsoidal, RV Tau and RS CVn stars, and " +
      "otherwise a maximum. utc is corrected from the Sun to the Earth. With a site, the " +
      "altitudes of the star and the Sun at each event are added. Periods change, so an old " +
      "ephemeris can be far off: cycle tells how far it was carried.",
    examples: [
      `${EXAMPLE} | star V9001 Lyr | extrema at=2027-09-03 count=3`,
      `${EXAMPLE} | type E | extrema at=2027-09-03 until=2027-09-05 site=Warsaw` +
      " | where alt > 30 and sun_alt < -12",
    ],
    args: {
      at: moment("Events come after this (default now)").aliases("after", "from"),
      until: moment("No events after this").aliases("to"),
      count: arg.integer("Events for each star (default: one, or all before until)", { min: 1 }),
      event: arg.choice("Only maxima or minima (default: what the epoch marks)", ["max", "min"]),
      ...PLACE,
      ...AIR,
      ...POSITION,
    },
    run: async (table: Table, { args, control }) =>
      (await import("../../../lib/catalogue/extrema.ts")).nextExtrema(table, {
        ...args,
        ...control,
      }),
  }),
];
