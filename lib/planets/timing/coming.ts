// The coming transits, and how a site sees each.
import { AstroError, checkPositive, checkWhole, unknownName } from "../../base/errors.ts";
import { counted, someOf } from "../../base/format.ts";
import { checkLimit, LIMITS } from "../../base/limits.ts";
import { type Control, mergeMessages } from "../../base/value.ts";
import { type SightOptions, statedPosition, statedSite } from "../../catalogue/sky/barycentric.ts";
import { observerOf, type ObserverOptions, within } from "../../catalogue/sky/observer.ts";
import type { PositionColumns } from "../../catalogue/sky/positions.ts";
import {
  type Instant,
  isBareDate,
  isoText,
  isTonight,
  julianDateOf,
  midnightNear,
} from "../../catalogue/sky/time.ts";
import { type Twilight, TWILIGHTS } from "../../catalogue/sky/visible.ts";
import type { Model } from "../../fit/model/model.ts";
import type { Fit } from "../../fit/report/fit.ts";
import type { Posterior } from "../../fit/sample/posterior.ts";
import { indicesWhere } from "../../numeric/arrays.ts";
import type { Table } from "../../table/table.ts";
import { isFullDate } from "../../time/clock.ts";
import { convertTimes } from "../../time/convert.ts";
import { findTimeSystem, timeSystemOf } from "../../time/systems.ts";
import {
  type Ephemerides,
  fittedEphemerides,
  tableEphemerides,
  timingError,
  type TransitEphemeris,
} from "./ephemeris.ts";
import { scheduleTable } from "./schedule.ts";
import { type TransitEvent, viewsOf } from "./view.ts";

/** Options of `comingTransits`. Those that an ephemeris has too take the place of its own. */
export interface ComingTransitOptions
  extends
    ObserverOptions,
    SightOptions,
    PositionColumns,
    Control,
    Pick<TransitEphemeris, "duration" | "system" | "zero"> {
  /** No transit after this (default: 30 days after `at`). A date alone takes in its night. */
  readonly until?: Instant;
  /** The most transits to list. Without `until`, they are sought for up to ten years. */
  readonly count?: number;
  /** The least altitude in degrees at which the star can be observed (default 20). */
  readonly horizon?: number;
  /** The twilight after which it is dark (default `nautical`). */
  readonly twilight?: Twilight;
  /** How much of a transit must be seen for it to be listed (default `part`). */
  readonly seen?: "whole" | "part" | "any";
}

const USUAL_DAYS = 30, LONGEST_SEARCH = 3653;
/** Light crosses the Earth's orbit, and the time scales differ, by less than this many days. */
const SLACK = 0.01;
/** The timing error in days that counts as large if the duration is not known. */
const LARGE_ERROR = 1 / 24;

/** An ephemeris whose epoch is a full Julian date in a known system. */
type Planet = TransitEphemeris & { readonly system: string };

function settled(planet: TransitEphemeris, options: ComingTransitOptions): Planet {
  const { duration = planet.duration, system = planet.system } = options, { T0, per } = planet;
  const known = findTimeSystem(system ?? "") ?? timeSystemOf("BJD_TDB");
  const zero = isFullDate(T0) ? 0 : options.zero ?? known.zero ?? planet.zero;
  const whose = planet.name ? ` of ${planet.name}` : "";
  checkPositive(`The period${whose}`, per);
  if (zero === undefined || !isFullDate(T0 + zero)) {
    throw new AstroError(
      `T0${whose} is ${T0}, and nothing tells what it counts from`,
      "Give a full Julian date, or say system=BTJD or zero=2450000",
    );
  }
  if (duration !== undefined && !(duration >= 0 && duration < per / 2)) {
    throw new AstroError(
      `A transit${whose} cannot last ${duration} days, with a period of ${per}`,
      "Give the duration its unit, as in duration=2.5h, or name its column duration_hours",
    );
  }
  return { ...planet, ...statedPosition(options), T0: T0 + zero, duration, system: known.name };
}

function eventsOf(planet: Planet, start: number, end: number): TransitEvent[] {
  const { T0, per, ra, dec, system } = planet, reach = (planet.duration ?? 0) / 2;
  const first = Math.ceil((start - reach - SLACK - T0) / per) + 0;
  const length = Math.max(0, Math.floor((end + SLACK - T0) / per) - first + 1);
  const times = Float64Array.from({ length }, (_, k) => T0 + (first + k) * per);
  const [utc, bjd] = ["JD_UTC", "BJD_TDB"].map((to) =>
    convertTimes(times, { from: system, to, ra, dec })
  );
  return Array.from(utc, (jd, k) => ({ planet, cycle: first + k, jd, bjd: bjd[k] }))
    .filter(({ jd }) => jd + reach >= start && jd <= end);
}

/** The Julian dates in UTC between which transits are listed. A date stands for its local noon. */
function spanOf(
  { at = "now", until, count }: ComingTransitOptions,
  lon?: number,
): [number, number] {
  const noon = lon === undefined ? 0 : 0.5 - lon / 360;
  const start = isTonight(at)
    ? midnightNear(julianDateOf("now"), lon ?? 0) - 0.5
    : julianDateOf(at) + (isBareDate(at) ? noon : 0);
  if (until === undefined) {
    return [start, start + (isTonight(at) ? 1 : count ? LONGEST_SEARCH : USUAL_DAYS)];
  }
  const end = julianDateOf(until) + (isBareDate(until) ? noon + 1 : 0);
  if (end > start) return [start, end];
  throw new AstroError(`until must come after ${isoText(start)}`);
}

/** A warning that names the planets for which something holds. */
function warningFor(planets: readonly TransitEphemeris[], text: string): string[] {
  const names = [...new Set(planets.flatMap(({ name }) => name ?? []))];
  return planets.length === 0
    ? []
    : [names.length > 0 ? `${someOf(names)}: ${text}` : text[0].toUpperCase() + text.slice(1)];
}

function doubtsOf(
  stated: readonly TransitEphemeris[],
  planets: readonly Planet[],
  events: readonly TransitEvent[],
  system?: string,
): string[] {
  const isLost = ({ planet, cycle }: TransitEvent): boolean =>
    timingError(planet, cycle) > ((planet.duration ?? 0) / 2 || LARGE_ERROR);
  const unstated = stated.filter((planet) => !findTimeSystem(system ?? planet.system ?? "BJD"));
  const local = planets.filter(({ system }) => system.startsWith("JD"));
  return [
    ...warningFor(unstated, "the epoch's time system is not known, and was taken as BJD_TDB"),
    ...warningFor(
      local,
      "the epoch is a plain JD, and was not moved to the barycentre, so the times may be 17 min off",
    ),
    ...warningFor(
      planets.filter(({ duration }) => !duration),
      "no duration is known, so only the middle was judged. Give duration=",
    ),
    ...warningFor(
      planets.filter((p) => p.T0Error && !p.perError),
      "the period has no error, so the timing error is only that of the epoch",
    ),
    ...warningFor(
      events.filter(isLost).map(({ planet }) => planet),
      "the timing error is so large that a transit may be missed",
    ),
  ];
}

function ephemeridesOf(source: TransitSource, options: ComingTransitOptions): Ephemerides {
  if (!("kind" in source)) return { planets: [source].flat() };
  return source.kind === "table" ? tableEphemerides(source, options) : fittedEphemerides(source);
}

/** What transits can be predicted from. */
export type TransitSource =
  | TransitEphemeris
  | readonly TransitEphemeris[]
  | Table
  | Model
  | Fit
  | Posterior;

/**
 * The coming transits in order of time: `ingress`, `middle` and `egress` in UTC, the timing `error` in
 * minutes, and `BJD_TDB`. With a site, only those that it can see, with the fraction `seen`, the
 * altitudes of the star and the Sun at each contact, and the Moon.
 */
export async function comingTransits(
  source: TransitSource,
  options: ComingTransitOptions = {},
): Promise<Table> {
  const { count = Infinity, horizon = 20, twilight = "nautical", seen = "part" } = options;
  checkWhole("count", options.count, 1);
  within(horizon, -10, 90, "horizon in degrees");
  if (!Object.hasOwn(TWILIGHTS, twilight)) {
    throw unknownName("twilight", twilight, Object.keys(TWILIGHTS));
  }
  if (options.system !== undefined) timeSystemOf(options.system);
  const stated = ephemeridesOf(source, options),
    all = stated.planets.map((each) => settled(each, options));
  const planets = all.filter(({ ra = NaN, dec = NaN }) => Number.isFinite(ra + dec));
  if (planets.length === 0) {
    throw new AstroError("The star has no position", "Give ra= and dec=, or target=NAME");
  }
  const site = statedSite(options), [start, end] = spanOf(options, site?.lon);
  const observer = site && await observerOf({ ...options, at: start });
  const rate = planets.reduce((sum, { per }) => sum + 1 / per, 0);
  checkLimit(Math.floor(rate * (options.count ? 1 : end - start)), LIMITS.extrema, "events");

  // A count is usually met early, so the span is searched a stretch at a time.
  const stretch = options.count ? Math.max(1, 10 * count / rate) : end - start;
  const limits = { horizon, sun: TWILIGHTS[twilight] };
  const events: TransitEvent[] = [];
  let passed = 0, reached = start;
  for (; reached < end && events.length < count; reached = Math.min(end, reached + stretch)) {
    const to = Math.min(end, reached + stretch);
    const found = planets.flatMap((planet) => eventsOf(planet, reached, to))
      .filter(({ jd }) => reached === start || jd > reached).sort((a, b) => a.jd - b.jd);
    checkLimit(passed += found.length, 2 * LIMITS.extrema, "events");
    const fractions = observer && seen !== "any"
      ? viewsOf(found, observer, limits, options).seen
      : undefined;
    const kept = indicesWhere(
      found.length,
      (k) => !fractions || (seen === "whole" ? fractions[k] === 1 : fractions[k] > 0),
    );
    for (const k of kept.subarray(0, Math.min(kept.length, count - events.length))) {
      events.push(found[k]);
    }
  }

  const dates = `from ${isoText(start)} to ${
    isoText(events.length === count ? events.at(-1)!.jd : end)
  }`;
  const rule = `with the star above ${horizon}° and the Sun below ${limits.sun}°`;
  const summary = observer && seen !== "any"
    ? `${observer.frame.site.name} sees ${counted(events.length, "transit")} ${
      seen === "whole" ? "whole" : "at least in part"
    } ${dates}, ${rule}`
    : `${counted(events.length, "transit")} ${dates}`;
  const warnings = [
    ...warningFor(all.filter((planet) => !planets.includes(planet)), "left out, with no position"),
    ...doubtsOf(stated.planets, planets, events, options.system),
    ...events.length === 0
      ? [passed > 0 ? `${summary}. seen=any lists all ${passed}` : summary]
      : [],
  ];
  return scheduleTable(events, observer && viewsOf(events, observer, limits, options), {
    meta: observer ? { observer: observer.record, horizon, twilight } : {},
    ...mergeMessages(stated, { warnings, notes: events.length > 0 ? [summary] : [] }),
  });
}
