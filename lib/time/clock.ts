// What a column of times counts from, and the one way to bring an epoch to it.
import { formatNumber } from "../base/format.ts";
import type { Messages } from "../base/value.ts";

/** A place on the Earth, on the WGS 84 ellipsoid. */
export interface GeodeticPlace {
  /** Latitude in degrees. */
  readonly lat: number;
  /** Longitude in degrees, positive to the east. */
  readonly lon: number;
  /** In metres. */
  readonly elevation: number;
}

/** The star that was timed, and from where: what a change between JD, HJD and BJD needs. */
export interface Sight {
  /** ICRS right ascension in degrees. */
  readonly ra: number;
  /** ICRS declination in degrees. */
  readonly dec: number;
  /** Proper motion to the east, along the sky, in mas/yr from the epoch 2000. */
  readonly pmRa?: number;
  /** Proper motion to the north, in mas/yr. */
  readonly pmDec?: number;
  /** The observer, if not the Earth's centre. */
  readonly site?: GeodeticPlace;
  /** The length of an exposure in days, if `bjd` was told it. */
  readonly exposure?: number;
}

/** The system and zero of some times, as far as they are known. */
export interface Clock {
  /** The Julian date of time 0. */
  readonly zero?: number;
  /** Where and on what scale: `BJD_TDB`, `HJD_UTC`, `JD_UTC` and so on, or `BJD`, `HJD` or `JD` alone. */
  readonly system?: string;
  /** The star and the observer, if `bjd` or a file's header told them. */
  readonly sight?: Sight;
}

/** Days between two times beyond which they cannot be counted from one zero. */
export const CENTURY = 36525;

/** Zeros in common use, by name. */
const ZEROS: Readonly<Record<string, number>> = {
  BTJD: 2457000,
  BKJD: 2454833,
  "JD - 2450000": 2450000,
  MJD: 2400000.5,
};

/** Whether a time is a whole Julian date. */
export function isFullDate(time: number): boolean {
  return time > 2_400_000;
}

function statedZero(label: string): number | undefined {
  const written = /(?:j\.?d|time).*?[-−]\s*(2\d{6}(\.\d+)?)/i.exec(label)?.[1];
  if (written) return Number(written);
  if (/(?<![a-z])rjd(?![a-z])/i.test(label)) return 2_400_000;
  if (/(?<![a-z])b?mjd(?![a-z])/i.test(label)) return ZEROS.MJD;
  if (/(?<![a-z])b?tjd(?![a-z])/i.test(label)) return ZEROS.BTJD;
  return /(?<![a-z])bkjd(?![a-z])/i.test(label) ? ZEROS.BKJD : undefined;
}

function statedSystem(label: string): string | undefined {
  if (/(?<![a-z])b[tk]jd(?![a-z])/i.test(label)) return "BJD_TDB";
  const place = /(?<![a-z])m?([bh]?)m?j\.?d(?![a-z])/i.exec(label)?.[1];
  const scale = /(?<![a-z])(tdb|tt|utc)(?![a-z])/i.exec(label)?.[1];
  return place === undefined ? undefined : `${place}JD${scale ? `_${scale}` : ""}`.toUpperCase();
}

/** The clock of times near `time`, whose column has the name and unit in `label`. */
export function clockOfLabel(label: string, time: number): Clock {
  return { zero: isFullDate(time) ? 0 : statedZero(label), system: statedSystem(label) };
}

/** Whether two clocks are of one system, as far as they say. TT and TDB differ by under 2 ms. */
export function areAlike(first: Clock, second: Clock): boolean {
  const [a, b] = [first, second].map(({ system = "" }) => system.replace("_TT", "_TDB"));
  return a.startsWith(b) || b.startsWith(a);
}

/** What to add to a time on one clock to count it from another's zero; 0 if either is unknown. */
export function shiftBetween(from: Clock, to: Clock): number {
  return from.zero === undefined || to.zero === undefined ? 0 : from.zero - to.zero;
}

/** An epoch on the clock of some data. */
export interface AlignedEpoch extends Partial<Messages> {
  readonly epoch: number;
  /** What was added to it, in days. */
  readonly shift: number;
  /** Whether it is still too far from the data to be counted from their zero. */
  readonly isAstray: boolean;
}

/**
 * An epoch, in days, on the clock of times near `time`. A full Julian date is converted if the
 * clock has a known zero. Any other clash gets a warning.
 */
export function alignEpoch(name: string, epoch: number, time: number, clock: Clock): AlignedEpoch {
  const distance = Math.abs(epoch - time);
  if (distance < CENTURY) return { epoch, shift: 0, isAstray: false };
  const shift = isFullDate(epoch) ? shiftBetween({ zero: 0 }, clock) : 0;
  if (Math.abs(epoch + shift - time) < CENTURY) {
    const notes = [`Subtracted ${-shift} from ${name}, as from the times`];
    return { epoch: epoch + shift, shift, isAstray: false, notes };
  }
  const [system, likely] = Object.entries(ZEROS).reduce((a, b) =>
    Math.abs(a[1] - distance) < Math.abs(b[1] - distance) ? a : b
  );
  const guess = Math.abs(likely - distance) < CENTURY
    ? `One of them may lack an offset such as ${likely} (${system})`
    : "They may be counted from different zeros";
  const clash = `${name} is ${formatNumber(epoch, 13)}, but the times are near ${Math.round(time)}`;
  return { epoch, shift: 0, isAstray: true, warnings: [`${clash}. ${guess}`] };
}
