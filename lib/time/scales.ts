// UTC, TT and TDB.
import { DAY, DEGREE, UNIX_EPOCH_JD } from "../numeric/constants.ts";
import { interpolateLinear, lowerBound } from "../numeric/arrays.ts";

/** How seconds are counted. UTC has leap seconds; TT and TDB differ by under 2 ms. */
export type TimeScale = "UTC" | "TT" | "TDB";

/** The Julian date of 2000 January 1, 12 h. */
export const J2000 = 2_451_545;
/** The Julian date of modified Julian date 0. */
export const MJD_ZERO = 2_400_000.5;

const TT_MINUS_TAI = 32.184;

function firstOf(year: number, month: number): number {
  return UNIX_EPOCH_JD + Date.UTC(year, month - 1) / 1000 / DAY;
}

/** The days from which TAI − UTC is 10 s, 11 s and so on. */
const LEAPS = Float64Array.from([
  ...[1972, 1973, 1974, 1975, 1976, 1977, 1978, 1979, 1980, 1988, 1990, 1991, 1996, 1999, 2006]
    .concat(2009, 2017).map((year) => firstOf(year, 1)),
  ...[1972, 1981, 1982, 1983, 1985, 1992, 1993, 1994, 1997, 2012, 2015]
    .map((year) => firstOf(year, 7)),
]).sort();

/** The IERS had announced no further leap second up to this Julian date, 2027 June 28. */
export const LEAPS_KNOWN_UNTIL = 2_461_584.5;

/** Before 1972 UTC drifted: from a month on, TAI − UTC was seconds + (MJD − origin) × rate. */
const DRIFTS = [
  [1960, 1, 1.417818, 37300, 0.001296],
  [1961, 1, 1.422818, 37300, 0.001296],
  [1961, 8, 1.372818, 37300, 0.001296],
  [1962, 1, 1.845858, 37665, 0.0011232],
  [1963, 11, 1.945858, 37665, 0.0011232],
  [1964, 1, 3.24013, 38761, 0.001296],
  [1964, 4, 3.34013, 38761, 0.001296],
  [1964, 9, 3.44013, 38761, 0.001296],
  [1965, 1, 3.54013, 38761, 0.001296],
  [1965, 3, 3.64013, 38761, 0.001296],
  [1965, 7, 3.74013, 38761, 0.001296],
  [1965, 9, 3.84013, 38761, 0.001296],
  [1966, 1, 4.31317, 39126, 0.002592],
  [1968, 2, 4.21317, 39126, 0.002592],
].map(([year, month, seconds, origin, rate]) => (
  { from: firstOf(year, month), seconds, origin, rate }
));

/** The Julian date at which UTC began. Earlier times are taken as UT. */
export const UTC_BEGAN = DRIFTS[0].from;

/** TT − UT in seconds, every ten years from 1800 to 1960. */
// deno-fmt-ignore
const DELTA_T = [13.7, 12.5, 11.9, 7.6, 5.5, 7.1, 7.6, 0.9, -5, -6.1, -2.8, 10.4, 21.2, 24.1, 24.4, 29.1, 33.1];
const DECADES = DELTA_T.map((_, k) => firstOf(1800 + 10 * k, 1));

/** TT − UTC in seconds at a Julian date in UTC. A leap second counts from the midnight after it. */
function ttMinusUtc(jd: number): number {
  if (jd >= LEAPS[0]) {
    const next = lowerBound(LEAPS, jd), passed = LEAPS[next] === jd ? next + 1 : next;
    return TT_MINUS_TAI + 9 + passed;
  }
  const drift = DRIFTS.findLast(({ from }) => from <= jd);
  if (!drift) return interpolateLinear(DECADES, DELTA_T, jd);
  return TT_MINUS_TAI + drift.seconds + (jd - MJD_ZERO - drift.origin) * drift.rate;
}

/** TDB − TT in seconds, to 0.03 ms. */
function tdbMinusTt(jd: number): number {
  const days = jd - J2000;
  return 1.657e-3 * Math.sin((357.53 + 0.98560028 * days) * DEGREE) +
    2.2e-5 * Math.sin((246.11 + 0.90251792 * days) * DEGREE);
}

/** Seconds by which TDB is ahead of a scale, at a Julian date on that scale. */
export function tdbAhead(scale: TimeScale, jd: number): number {
  if (scale === "TDB") return 0;
  return tdbMinusTt(jd) + (scale === "UTC" ? ttMinusUtc(jd) : 0);
}

/** The same, at a Julian date in TDB. */
export function tdbAheadAtTdb(scale: TimeScale, tdb: number): number {
  if (scale !== "UTC") return tdbAhead(scale, tdb);
  // The first guess can fall on the wrong side of a leap second; the second cannot.
  const guess = tdb - ttMinusUtc(tdb) / DAY;
  return tdbAhead(scale, tdb - ttMinusUtc(guess) / DAY);
}
