import { type AngleKind, checkAngle, parseAngle } from "../../../lib/catalogue/sky/angles.ts";
import { isTonight, julianDateOf } from "../../../lib/catalogue/sky/time.ts";
import { arg, type Argument } from "../../runtime/argument.ts";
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
  ra: angle("ICRS right ascension of the star", "right ascension"),
  dec: angle("ICRS declination of the star", "declination"),
};
