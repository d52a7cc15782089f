import { AstroError } from "../../../lib/base/errors.ts";
import { type AngleKind, checkAngle, parseAngle } from "../../../lib/catalogue/sky/angles.ts";
import { isTonight, julianDateOf } from "../../../lib/catalogue/sky/time.ts";
import { arg, type Argument } from "../../runtime/argument.ts";
import type { Call } from "../../runtime/command.ts";
import { type Datum, toNumber, toText } from "../../runtime/datum.ts";

/** The example catalogue, as the first stage of a pipeline. */
export const EXAMPLE = "gcvs examples/simulated-gcvs.dat";

/** Degrees from a number, with or without a unit, or from sexagesimal text. */
export async function toAngle(datum: Datum, kind: AngleKind): Promise<number> {
  const hasAngleUnit = datum.type === "number" && /^(|rad|arcmin|arcsec|mas)$/.test(datum.unit);
  return hasAngleUnit
    ? checkAngle(await toNumber(datum, "deg"), kind)
    : parseAngle(toText(datum, `a ${kind}`), kind);
}

/** Declares an angle in degrees or sexagesimal text. */
export function angle(summary: string, kind: AngleKind): Argument<number | undefined> {
  return arg.custom({ expects: "angle", summary, unit: "deg" }, (datum) => toAngle(datum, kind));
}

/** Declares a moment. It reaches the command as it was written. */
export function moment(
  summary: string,
  { tonight = false } = {},
): Argument<string | number | undefined> {
  return arg.custom({ expects: "time", summary }, (datum) => {
    const instant = datum.type === "number" && !datum.unit ? datum.value : toText(datum, "a time");
    if (!(tonight && isTonight(instant))) julianDateOf(instant);
    return instant;
  });
}

/** The place of the observer. */
export const PLACE = {
  site: arg.text("City or observatory; sites lists them").positional(),
  lat: angle("Latitude, north positive", "latitude").aliases("latitude"),
  lon: angle("Longitude, east positive", "longitude").aliases("longitude"),
  elevation: arg.number("Height above sea level", { unit: "m", min: -500, max: 20_000 }),
};

/** The air above the observer. */
export const AIR = {
  refraction: arg.boolean("Whether the air lifts the stars (default true)"),
  pressure: arg.number("Air pressure (default 1010)", { unit: "hPa", min: 0, max: 1100 }),
  temperature: arg.number("Air temperature in Celsius (default 15)", { min: -90, max: 60 }),
};

/** Where a table keeps its positions. */
export const POSITION = {
  raColumn: arg.column("Column of right ascensions, if its name is unusual"),
  decColumn: arg.column("Column of declinations, if its name is unusual"),
};

/** The position of one star. */
export const STAR = {
  target: arg.text("A name to look the position up by, in place of ra= and dec=; uses the network"),
  ra: angle("ICRS right ascension of the star", "right ascension"),
  dec: angle("ICRS declination of the star", "declination"),
};

interface Star {
  readonly target?: string;
  readonly ra?: number;
  readonly dec?: number;
}

/** Refuses a name beside a position, and half of a position. */
export function checkStar({ target, ra, dec }: Star): void {
  if (target !== undefined && (ra ?? dec) !== undefined) {
    throw new AstroError("Give either target= or ra= and dec=, not both");
  }
  if ((ra === undefined) !== (dec === undefined)) {
    throw new AstroError("A position needs both ra= and dec=");
  }
}

/** A call's arguments, with the position and the proper motion of its `target`. */
export async function located<Args extends Star>(
  { args, host, control }: Pick<Call, "host" | "control"> & { readonly args: Args },
): Promise<Args> {
  if (args.target === undefined) return args;
  const { resolveName } = await import("../../../lib/archives/names.ts");
  const { ra, dec, pmRa, pmDec, notes, warnings } = await resolveName(args.target, control);
  for (const note of notes) host.note(note);
  for (const warning of warnings) host.warn(warning);
  return { ...args, ra, dec, pmRa, pmDec };
}

/** Names in quotes or in a list, or one in bare words: `HD 209458 b`. */
export function targetNames(datum: Datum): string[] {
  if (datum.type !== "list") return [toText(datum, "a name")];
  const isBare = (item: Datum): boolean =>
    item.type !== "list" && item.raw === toText(item, "a name");
  const isOne = !datum.raw.startsWith("[") && datum.items.every(isBare) &&
    !datum.items.some(({ raw }) => raw.includes(" "));
  return isOne ? [datum.items.map(({ raw }) => raw).join(" ")] : datum.items.flatMap(targetNames);
}
