// The names of time systems.
import { AstroError } from "../base/errors.ts";
import { MJD_ZERO, type TimeScale } from "./scales.ts";

/** A time system, taken apart. */
export interface TimeSystem {
  /** Where the light's arrival is timed: at the observer, the Sun or the barycentre. */
  readonly place: "JD" | "HJD" | "BJD";
  readonly scale: TimeScale;
  /** Whether the name gave the scale. If not it is the usual one: TDB for BJD, and else UTC. */
  readonly isScaleStated: boolean;
  /** The Julian date of time 0, if the name tells one, as MJD does. */
  readonly zero?: number;
  /** The place and the scale, as a clock has them: `JD_UTC`. */
  readonly name: string;
  /** What to call a column of such times: `MJD_UTC`, `BTJD`. */
  readonly column: string;
}

const COUNTS: Readonly<Record<string, readonly [TimeSystem["place"], number?]>> = {
  JD: ["JD"],
  HJD: ["HJD"],
  BJD: ["BJD"],
  MJD: ["JD", MJD_ZERO],
  HMJD: ["HJD", MJD_ZERO],
  MHJD: ["HJD", MJD_ZERO],
  BMJD: ["BJD", MJD_ZERO],
  MBJD: ["BJD", MJD_ZERO],
  BTJD: ["BJD", 2_457_000],
  BKJD: ["BJD", 2_454_833],
};

/** The system of a name such as `JD_UTC`, `mjd`, `BJD-TDB` or `BTJD`; undefined if there is none. */
export function findTimeSystem(written: string): TimeSystem | undefined {
  const parts = /^([A-Z]*JD)[-_ (]*(UTC|TT|TDB)?\)?$/.exec(written.trim().toUpperCase());
  if (!parts || !Object.hasOwn(COUNTS, parts[1])) return undefined;
  const [, count, stated] = parts, [place, zero] = COUNTS[count];
  const scale = (stated ?? (place === "BJD" ? "TDB" : "UTC")) as TimeScale;
  const isMission = /^B[TK]JD$/.test(count);
  if (isMission && scale !== "TDB") return undefined;
  return {
    place,
    scale,
    isScaleStated: stated !== undefined || isMission,
    zero,
    name: `${place}_${scale}`,
    column: isMission ? count : `${count}_${scale}`,
  };
}

/** As `findTimeSystem`, but an unknown name is refused. */
export function timeSystemOf(written: string): TimeSystem {
  const system = findTimeSystem(written);
  if (system) return system;
  throw new AstroError(
    `There is no time system named "${written}"`,
    "Give JD, MJD, HJD or BJD with _UTC, _TT or _TDB, as in JD_UTC; or BTJD or BKJD",
  );
}
