// Times and velocities between the observer, the Sun and the barycentre. The star is at infinity:
// parallax and the Shapiro delay are left out.
import { AstroError } from "../base/errors.ts";
import { DAY, DEGREE, GRAVITATION, SOLAR_MASS, SPEED_OF_LIGHT } from "../numeric/constants.ts";
import type { GeodeticPlace } from "./clock.ts";
import { ObserverPath } from "./earth.ts";
import { J2000, tdbAhead, tdbAheadAtTdb } from "./scales.ts";
import { type TimeSystem, timeSystemOf } from "./systems.ts";

/** What some times are, and of which star they were taken from where. */
export interface TimeOptions {
  /** Their system: `JD`, `MJD`, `HJD` or `BJD`, with `_UTC`, `_TT` or `_TDB`; or `BTJD` or `BKJD`. */
  readonly from: string;
  /** The Julian date of their 0, if the system's name does not tell it (default 0). */
  readonly zero?: number;
  /** ICRS right ascension in degrees, or one for each time. A change of scale alone needs none. */
  readonly ra?: number | ArrayLike<number>;
  /** ICRS declination in degrees, or one for each time. */
  readonly dec?: number | ArrayLike<number>;
  /** Proper motion to the east, along the sky, in mas/yr from the epoch 2000 (default 0). */
  readonly pmRa?: number;
  /** Proper motion to the north, in mas/yr (default 0). */
  readonly pmDec?: number;
  /** The observer (default: the Earth's centre). */
  readonly site?: GeodeticPlace;
}

/** 1800 and 2200, between which the Earth's series and the time scales serve. */
const EARLIEST = 2_378_496.5, LATEST = 2_524_593.5;
/** GM of the Earth, m³/s². */
const EARTH_GM = 3.986004e14;
/** Each pass of the inversion gains a factor of 10⁴, and the first is within 0.05 s. */
const PASSES = 2;
const MILLIARCSECOND = DEGREE / 3.6e6;

/** The light of one star, or of a star for each row, on its way to an observer. */
class Sightline {
  readonly path: ObserverPath;
  readonly #direction = new Float64Array(3);
  #isAimed = false;

  constructor(readonly options: TimeOptions, count: number) {
    const { ra, dec, site } = options;
    if (ra === undefined || dec === undefined) {
      throw new AstroError("The star has no position", "Give ra= and dec=, or target=NAME");
    }
    if ([ra, dec].some((angles) => typeof angles !== "number" && angles.length !== count)) {
      throw new AstroError(`Give one position, or one for each of the ${count} times`);
    }
    this.path = new ObserverPath(site);
  }

  /** Turns to the star of a row, where it is at a Julian date. */
  aim(row: number, jd: number): void {
    const { ra, dec, pmRa = 0, pmDec = 0 } = this.options;
    const isStill = typeof ra === "number" && typeof dec === "number" && !pmRa && !pmDec;
    if (isStill && this.#isAimed) return;
    const alpha = (typeof ra === "number" ? ra : ra![row]) * DEGREE;
    const delta = (typeof dec === "number" ? dec : dec![row]) * DEGREE;
    const years = (jd - J2000) / 365.25;
    const east = pmRa * years * MILLIARCSECOND, north = pmDec * years * MILLIARCSECOND;
    const scale = 1 / Math.sqrt(1 + east * east + north * north);
    const outward = Math.cos(delta) - north * Math.sin(delta);
    this.#direction[0] = scale * (outward * Math.cos(alpha) - east * Math.sin(alpha));
    this.#direction[1] = scale * (outward * Math.sin(alpha) + east * Math.cos(alpha));
    this.#direction[2] = scale * (Math.sin(delta) + north * Math.cos(delta));
    this.#isAimed = true;
  }

  /** The part towards the star of three components of a state, from `at` on. */
  toward(state: Float64Array, at: number): number {
    const n = this.#direction;
    return state[at] * n[0] + state[at + 1] * n[1] + state[at + 2] * n[2];
  }

  /** The moment in UTC, if the Earth's turning matters. */
  utcOf(tdb: number): number {
    return this.path.radius > 0 ? tdb - tdbAheadAtTdb("UTC", tdb) / DAY : tdb;
  }

  /** Seconds by which light that meets the observer at `tdb` is later at a system's place. */
  delay({ place }: TimeSystem, tdb: number): number {
    if (place === "JD") return 0;
    const origin = place === "BJD" ? "fromBarycenter" : "fromSun";
    return this.toward(this.path.stateAt(origin, tdb, this.utcOf(tdb)), 0) / SPEED_OF_LIGHT;
  }

  /** Seconds from a Julian date in a system to the light's arrival at the observer, in TDB. */
  secondsToArrival(system: TimeSystem, jd: number): number {
    let seconds = tdbAhead(system.scale, jd);
    for (let pass = 0; pass < PASSES && system.place !== "JD"; pass++) {
      const delay = this.delay(system, jd + seconds / DAY);
      if (Number.isNaN(delay)) return NaN;
      seconds = tdbAhead(system.scale, jd - delay / DAY) - delay;
    }
    return seconds;
  }
}

function checkDate(jd: number, time: number, system: TimeSystem): void {
  if (jd >= EARLIEST && jd <= LATEST) return;
  throw new AstroError(
    `As ${system.column}, the time ${time} is outside the years 1800 to 2199`,
    "Say what the times count from, as in from=MJD_UTC or zero=2450000",
  );
}

/**
 * Times in days in another system, to 1 ms. The results are full Julian dates unless the name of
 * `to` tells a zero, as `MJD_UTC` does. NaN stays NaN.
 */
export function convertTimes(
  times: ArrayLike<number>,
  options: TimeOptions & { readonly to: string },
): Float64Array {
  const from = timeSystemOf(options.from), to = timeSystemOf(options.to);
  const zero = from.zero ?? options.zero ?? 0, shift = zero - (to.zero ?? 0);
  const isMoved = from.place !== to.place;
  const line = isMoved ? new Sightline(options, times.length) : undefined;
  const converted = new Float64Array(times.length).fill(NaN);
  for (let k = 0; k < times.length; k++) {
    const jd = times[k] + zero;
    if (Number.isNaN(jd)) continue;
    checkDate(jd, times[k], from);
    line?.aim(k, jd);
    let seconds = line ? line.secondsToArrival(from, jd) : tdbAhead(from.scale, jd);
    if (Number.isNaN(seconds)) continue;
    const tdb = jd + seconds / DAY;
    seconds += (line?.delay(to, tdb) ?? 0) - tdbAheadAtTdb(to.scale, tdb);
    converted[k] = times[k] + shift + (from.name === to.name ? 0 : seconds / DAY);
  }
  return converted;
}

/**
 * The barycentric correction in m/s at each time, to 0.05 m/s: Wright & Eastman (2014), eq. 28.
 * A measured velocity v becomes v + berv + v × berv / c.
 */
export function barycentricVelocities(
  times: ArrayLike<number>,
  options: TimeOptions,
): Float64Array {
  const from = timeSystemOf(options.from), zero = from.zero ?? options.zero ?? 0;
  const line = new Sightline(options, times.length), { path } = line;
  // The Earth's own potential is taken at its surface if there is no site.
  const earthPotential = EARTH_GM / (path.radius || 6.371e6), c = SPEED_OF_LIGHT;
  const squared = (state: Float64Array, at: number): number =>
    state[at] ** 2 + state[at + 1] ** 2 + state[at + 2] ** 2;
  const velocities = new Float64Array(times.length).fill(NaN);
  for (let k = 0; k < times.length; k++) {
    const jd = times[k] + zero;
    if (Number.isNaN(jd)) continue;
    checkDate(jd, times[k], from);
    line.aim(k, jd);
    const tdb = jd + line.secondsToArrival(from, jd) / DAY;
    if (Number.isNaN(tdb)) continue;
    const utc = line.utcOf(tdb);
    const sunDistance = Math.sqrt(squared(path.stateAt("fromSun", tdb, utc), 0));
    const potential = GRAVITATION * SOLAR_MASS / sunDistance + earthPotential;
    const state = path.stateAt("fromBarycenter", tdb, utc);
    const gamma = 1 / Math.sqrt(1 - squared(state, 3) / c ** 2);
    velocities[k] = c * (gamma * (1 + line.toward(state, 3) / c) / (1 - potential / c ** 2) - 1);
  }
  return velocities;
}
