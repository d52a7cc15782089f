import { DAY, UNIX_EPOCH_JD } from "../numeric/constants.ts";

const ISO = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d):(\d\d)(?::(\d\d(?:[.,]\d+)?))?)?Z?$/;

/** The Julian date of ISO text such as `2027-09-03T19:12:30.25`, in its own time scale; else NaN. */
export function julianDateOf(text: string): number {
  const [, date, hours = 0, minutes = 0, seconds = "0"] = ISO.exec(text) ?? [];
  const time = 3600 * Number(hours) + 60 * Number(minutes) + Number(seconds.replace(",", "."));
  return UNIX_EPOCH_JD + (Date.parse(date) / 1000 + time) / DAY;
}

/** Days between two times beyond which they cannot be counted from one zero. */
export const CENTURY = 36525;

/** The Julian date of time 0, if a column's name or unit states it, as `BTJD` and `BJD - 2457000` do. */
export function statedZero(label: string): number | undefined {
  const written = /j\.?d.*?[-−]\s*(2\d{6}(\.\d+)?)/i.exec(label)?.[1];
  if (written) return Number(written);
  const system = /(?<![a-z])(?:b?(m|t)|b(k))jd(?![a-z])/i.exec(label);
  return system
    ? { m: 2400000.5, t: 2457000, k: 2454833 }[(system[1] ?? system[2]).toLowerCase()]
    : undefined;
}
