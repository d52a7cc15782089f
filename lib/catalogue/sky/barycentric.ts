// Barycentric times and velocities as columns of a table.
import { type JsonObject, mergeMessages, type Messages } from "../../base/value.ts";
import { distinctNames } from "../../io/text/table.ts";
import { DAY } from "../../numeric/constants.ts";
import { tableSight } from "../../table/clock.ts";
import { Table } from "../../table/table.ts";
import { AstroError } from "../../base/errors.ts";
import { clockOfLabel, type GeodeticPlace } from "../../time/clock.ts";
import { barycentricVelocities, convertTimes, type TimeOptions } from "../../time/convert.ts";
import { timeSystemOf } from "../../time/systems.ts";
import { degreesOf } from "./angles.ts";
import { type ObserverOptions, siteOf } from "./observer.ts";
import { hasPositions, type PositionColumns, positionsOf } from "./positions.ts";
import { type StampOptions, type Stamps, stampsOf } from "./stamps.ts";

/** A star and an observer. Without `site`, or `lat` and `lon`, the observer is the Earth's centre. */
export interface SightOptions extends Pick<ObserverOptions, "site" | "lat" | "lon" | "elevation"> {
  /** ICRS right ascension: degrees, or text such as `20:50:12.7` in hours. */
  readonly ra?: number | string;
  /** ICRS declination: degrees, or text such as `+03:39:08`. */
  readonly dec?: number | string;
}

/** Options of `withBjd` and `withBerv`. The position defaults to the table's own. */
export interface BarycentricOptions extends SightOptions, StampOptions, PositionColumns {
  /** Proper motion to the east, along the sky, in mas/yr from the epoch 2000. */
  readonly pmRa?: number;
  /** Proper motion to the north, in mas/yr. */
  readonly pmDec?: number;
}

/** The position that the options give, in degrees, if they give one. */
export function statedPosition({ ra, dec }: SightOptions): { ra: number; dec: number } | undefined {
  if (ra === undefined && dec === undefined) return undefined;
  const position = {
    ra: degreesOf(ra ?? NaN, "right ascension"),
    dec: degreesOf(dec ?? NaN, "declination"),
  };
  if (Number.isFinite(position.ra + position.dec)) return position;
  throw new AstroError("A position needs both ra= and dec=");
}

/** The site that the options give, if they give one. */
export function statedSite(options: SightOptions): GeodeticPlace | undefined {
  if ((options.site ?? options.lat ?? options.lon ?? options.elevation) === undefined) return;
  const { lat, lon, elevation } = siteOf(options);
  return { lat, lon, elevation };
}

type Geometry = Pick<TimeOptions, "ra" | "dec" | "pmRa" | "pmDec" | "site"> & Partial<Messages>;

function geometryOf(table: Table, options: BarycentricOptions): Geometry {
  const known = tableSight(table), site = statedSite(options) ?? known?.site;
  const hasColumns = (options.raColumn ?? options.decColumn) !== undefined;
  const stated = statedPosition(options), { pmRa, pmDec } = options;
  if (stated) return { ...stated, pmRa, pmDec, site };
  if (known && !hasColumns) return { ...known, site };
  if (!hasPositions(table, options)) return { site };
  const notes = ["Took the star's position from the table's columns"];
  return { ...positionsOf(table, options), site, notes };
}

/** What later commands may take from `meta` in place of a position and a site. */
function recordOf({ ra, dec, pmRa, pmDec, site }: Geometry): JsonObject {
  const isOneStar = typeof ra === "number" && typeof dec === "number";
  return isOneStar
    ? {
      sight: {
        ra,
        dec,
        ...(pmRa ?? pmDec) !== undefined && { pmRa, pmDec },
        ...site && { site: { ...site } },
      },
    }
    : {};
}

/** The table with the column of `stamps` under a name that tells its system, and neither of `taken`. */
function withTimesSetAside(table: Table, stamps: Stamps, taken: readonly string[]): Table {
  const { column, system, zero } = stamps;
  const renamed = new Map<string, string>();
  const setAside = (name: string, wanted: string): void => {
    const used = [...new Set([...table.names, ...taken, ...renamed.values()])];
    renamed.set(name, distinctNames([...used, wanted]).at(-1)!);
  };
  if (taken.includes(column)) {
    const former = Object.keys(table.aliases).find((alias) =>
      table.aliases[alias] === column && clockOfLabel(alias, 0).system === system.name
    );
    const own = zero === (system.zero ?? 0) ? system.column : `${system.name}-${zero}`;
    setAside(column, former ?? (taken.includes(own) ? `${own}_original` : own));
  }
  for (const name of taken) {
    if (name !== column && table.names.includes(name)) setAside(name, `${name}_original`);
  }
  const nameOf = (name: string): string => renamed.get(name) ?? name;
  const aliases = Object.entries(table.aliases).filter(([alias]) => !taken.includes(alias));
  return new Table(table.entries().map(([name, cells]) => [nameOf(name), cells] as const), {
    ...table,
    units: Object.fromEntries(Object.entries(table.units).map(([n, unit]) => [nameOf(n), unit])),
    aliases: Object.fromEntries(aliases.map(([alias, name]) => [alias, nameOf(name)])),
  });
}

/**
 * The table with its times in another system, `BJD_TDB` unless `to` says otherwise. The new column
 * has the system's name and becomes the time; the old one stays.
 */
export function withBjd(
  table: Table,
  options: BarycentricOptions & { readonly to?: string } = {},
): Table {
  const to = timeSystemOf(options.to ?? "BJD_TDB"), stamps = stampsOf(table, options);
  const { system: from, zero, times, isAsWritten } = stamps;
  const geometry = geometryOf(table, options);
  const converted = convertTimes(times, { ...geometry, from: from.name, zero, to: to.column });
  const row = converted.findIndex(Number.isFinite);
  const change = (converted[row] + (to.zero ?? 0) - zero - times[row]) * DAY;
  const place = from.place === to.place || geometry.site ? "" : ", for the Earth's centre";
  const note = from.name === to.name
    ? `The times are ${to.name} already`
    : `Converted the times from ${from.name} to ${to.name}${place}` +
      (row < 0 ? "" : `: ${change < 0 ? "" : "+"}${change.toFixed(2)} s at the first row`);
  const isUnchanged = stamps.column === to.column && from.name === to.name && isAsWritten &&
    zero === (to.zero ?? 0);
  const rest = isUnchanged
    ? withTimesSetAside(table, stamps, ["time"])
    : withTimesSetAside(table, stamps, ["time", to.column]);
  const wasCentered = !isAsWritten || table.meta.centeredTime === stamps.column;
  return rest.with({ [to.column]: converted }, {
    aliases: { time: to.column },
    units: { [to.column]: "d" },
    meta: {
      timeSystem: to.name,
      centeredTime: wasCentered ? to.column : undefined,
      ...typeof options.exposure === "number" && options.exposure < 1 &&
        { exposure: options.exposure },
      ...recordOf(geometry),
    },
    ...mergeMessages(stamps, geometry, { notes: [note] }),
  });
}

/**
 * The table with `berv`, the barycentric correction in m/s at the middle of each exposure. A measured
 * velocity v becomes v + berv + v × berv / c; no column is changed.
 */
export function withBerv(table: Table, options: BarycentricOptions = {}): Table {
  const stamps = stampsOf(table, options), geometry = geometryOf(table, options);
  const { system, zero, times } = stamps;
  const berv = barycentricVelocities(times, { ...geometry, from: system.name, zero });
  const warnings = [
    ...geometry.site ? [] : [
      "berv is for the Earth's centre, and so leaves out up to 465 m/s. Give site=, or lat= and lon=",
    ],
    ...table.names.includes("berv") ? ["Replaced the column berv"] : [],
  ];
  return table.with({ berv }, {
    units: { berv: "m/s" },
    meta: recordOf(geometry),
    ...mergeMessages(stamps, geometry, { warnings }),
  });
}
