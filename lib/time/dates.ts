import { DAY, UNIX_EPOCH_JD } from "../numeric/constants.ts";

const ISO = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d):(\d\d)(?::(\d\d(?:[.,]\d+)?))?)?Z?$/;

/** The Julian date of ISO text such as `2027-09-03T19:12:30.25`, in its own time scale; else NaN. */
export function julianDateOf(text: string): number {
  const [, date, hours = 0, minutes = 0, seconds = "0"] = ISO.exec(text) ?? [];
  const time = 3600 * Number(hours) + 60 * Number(minutes) + Number(seconds.replace(",", "."));
  return UNIX_EPOCH_JD + (Date.parse(date) / 1000 + time) / DAY;
}
