import { AstroError } from "../base/errors.ts";
import { counted } from "../base/format.ts";
import { checkLimit, LIMITS } from "../base/limits.ts";
import type { Control } from "../base/value.ts";
import { loadEphemeris, type Vector } from "../deps/astronomy.ts";
import { ASTRONOMICAL_UNIT, DAY, SPEED_OF_LIGHT } from "../numeric/constants.ts";
import type { Table } from "../table/table.ts";
import { ephemeridesOf, type Extremum, type LinearEphemeris } from "./ephemeris.ts";
import { directionsOf } from "./sky/directions.ts";
import { SIDEREAL_DAY } from "./sky/events.ts";
import { everyStep, skyByHour, turned } from "./sky/hours.ts";
import { type Observer, observerOf, type ObserverOptions } from "./sky/observer.ts";
import { hasPositions, type PositionColumns, positionsOf } from "./sky/positions.ts";
import { type Instant, isoText, julianDateOf, LATEST_DATE } from "./sky/time.ts";
import { replacements, withColumnsInView } from "./sky/visible.ts";

/** Options of {@link nextExtrema}. Events come after `at`; a site adds `alt` and `sun_alt`. */
export interface ExtremaOptions extends ObserverOptions, PositionColumns, Control {
  /** Events for each star (default: one, or all that come before `until`). */
  readonly count?: number;
  /** No events after this. */
  readonly until?: Instant;
  /** Only maxima or only minima (default: whichever the star's epoch marks). */
  readonly event?: Extremum;
}

interface Prediction {
  readonly star: LinearEphemeris;
  readonly cycle: number;
  readonly hjd: number;
  /** When it is seen from the Earth. */
  readonly jd: number;
}

const DAYS_PER_AU = ASTRONOMICAL_UNIT / SPEED_OF_LIGHT / DAY;

/** The altitudes of each event's star and of the Sun, from the sky at the nearest hour. */
function altitudesAt(
  predictions: readonly Prediction[],
  directions: Float64Array,
  observer: Observer,
  control: Control,
): Record<string, Float64Array> {
  const alt = new Float64Array(predictions.length), sunAlt = new Float64Array(predictions.length);
  const skyAt = skyByHour(observer, control), { density } = observer;
  predictions.forEach(({ star: { row }, jd }, k) => {
    const { frame, sun } = skyAt(jd), days = jd - frame.jd;
    const star = frame.stars(directions.subarray(3 * row, 3 * row + 3));
    alt[k] = frame.horizontal(turned(star, days / SIDEREAL_DAY), density).alt[0];
    sunAlt[k] = frame.horizontal(turned(sun, days), 0).alt[0];
  });
  return { alt, sun_alt: sunAlt };
}

/**
 * The coming maxima or minima of a table with `epoch` (a heliocentric Julian date) and `period`
 * (days), a row for each in order of time. Adds `event`, `utc` (as seen from the Earth), `hjd`,
 * `cycle` and `doubt`. The epoch is a minimum for eclipsing, ellipsoidal, RV Tau and RS CVn stars.
 */
export async function nextExtrema(table: Table, options: ExtremaOptions = {}): Promise<Table> {
  const { at = "now", until, count = until === undefined ? 1 : Infinity, signal } = options;
  const start = julianDateOf(at), end = until === undefined ? LATEST_DATE : julianDateOf(until);
  if (end <= start) throw new AstroError(`until must come after ${isoText(start)}`);
  if (!(count >= 1)) throw new AstroError(`count must be at least 1: got ${count}`);
  const hasSite = (options.site ?? options.lat ?? options.lon) !== undefined;
  const observer = hasSite ? await observerOf(options) : undefined;
  const { ephemerides, reasons } = ephemeridesOf(table, options.event);
  const planned = ephemerides.reduce((n, e) => n + Math.min(count, (end - start) / e.period), 0);
  checkLimit(Math.floor(planned), LIMITS.extrema, "events");

  const nowhere = new Float64Array(table.length).fill(NaN);
  const { ra, dec, warnings } = hasSite || hasPositions(table, options)
    ? positionsOf(table, options)
    : { ra: nowhere, dec: nowhere, warnings: [] };
  const directions = directionsOf(ra, dec), predictions: Prediction[] = [];
  const earthAt = everyStep<Vector>(24, (await loadEphemeris()).earthPosition);
  for (const star of ephemerides) {
    signal?.throwIfAborted();
    const { row, epoch, period } = star, [x, y, z] = directions.subarray(3 * row, 3 * row + 3);
    /** Days by which light reaches the Earth before the Sun. */
    const lead = (jd: number): number => {
      const earth = earthAt(jd);
      return (earth[0] * x + earth[1] * y + earth[2] * z) * DAYS_PER_AU || 0;
    };
    const first = Math.ceil((start + lead(start) - epoch) / period);
    for (let k = 0; k < count && epoch + (first + k) * period < end + 1; k++) {
      const hjd = epoch + (first + k) * period, jd = hjd - lead(hjd);
      if (jd > end) break;
      checkLimit(
        predictions.push({ star, cycle: first + k, hjd, jd }),
        2 * LIMITS.extrema,
        "events",
      );
    }
  }
  predictions.sort((a, b) => a.jd - b.jd);

  const stars = table.take(predictions.map(({ star }) => star.row));
  const doubtOf = ({ row, doubt }: LinearEphemeris): string =>
    Number.isNaN(ra[row] + dec[row]) ? `${doubt && `${doubt}, `}no position, so ±8 min` : doubt;
  const added = {
    event: predictions.map(({ star }) => star.event),
    utc: predictions.map(({ jd }) => isoText(jd)),
    ...observer && altitudesAt(predictions, directions, observer, options),
    hjd: Float64Array.from(predictions, ({ hjd }) => hjd),
    cycle: Float64Array.from(predictions, ({ cycle }) => cycle),
    doubt: predictions.map(({ star }) => doubtOf(star)),
  };
  const omitted = [...reasons].map(([reason, n]) =>
    `Left out ${counted(n, "star")} with ${reason}`
  );
  const isEmpty = ephemerides.length === 0;
  return stars.rebuilt(withColumnsInView(stars, added), {
    units: { hjd: "d", ...observer && { alt: "deg", sun_alt: "deg" } },
    warnings: [...warnings, ...isEmpty ? omitted : [], ...replacements(table, Object.keys(added))],
    notes: isEmpty ? [] : omitted,
  });
}
