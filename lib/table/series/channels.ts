// A spectroscopic time series, as JWST and HST take them: its white light, or a row for each channel.
import { AstroError } from "../../base/errors.ts";
import { counted } from "../../base/format.ts";
import { checkLimit, LIMITS } from "../../base/limits.ts";
import { distinct, indicesWhere, lowerBound } from "../../numeric/arrays.ts";
import { finiteValues, median, sum } from "../../numeric/statistics.ts";
import { convertCommonUnit } from "../../numeric/units.ts";
import { findRoles } from "../roles.ts";
import { Table } from "../table.ts";

/** The light curve at one wavelength. A bad point has a flux of NaN. */
export interface Channel {
  readonly wavelength: number;
  readonly flux: Float64Array;
  readonly error?: Float64Array;
}

/** Light curves that share their times. */
export interface Series {
  /** A row for each integration: `time`, the file's own white `flux` and `error` if any, and the rest. */
  readonly integrations: Table;
  readonly channels: readonly Channel[];
  readonly wavelengthUnit: string;
  readonly fluxUnit: string;
}

/** A channel with data in less than this share of the best one's integrations stays out of the white light. */
const LEAST_COVERAGE = 0.5;
/** An integration that lacks more than this share of the light is dropped. */
const MOST_LOST = 0.5;
/** Channels whose medians all lie this near 1 have been normalised. */
const NEAR_ONE = 0.05;

/** A channel, with its typical flux and its weight in the white light. */
interface Part extends Channel {
  readonly level: number;
  readonly weight: number;
}

/** Fluxes are added. Normalised ones have lost their share of the light, which their errors tell. */
function partsOf(channels: readonly Channel[]): Part[] {
  const counts = channels.map(({ flux }) => finiteValues(flux).length);
  const most = counts.reduce((a, b) => Math.max(a, b), 1);
  const parts = channels.filter((_, k) => counts[k] >= LEAST_COVERAGE * most)
    .map((channel) => ({ ...channel, level: median(finiteValues(channel.flux)), weight: 1 }));
  if (!parts.every(({ level }) => Math.abs(level - 1) < NEAR_ONE)) return parts;
  const stated = parts.map(({ error }) => error ? median(finiteValues(error)) ** -2 : NaN);
  const weights = stated.every(Number.isFinite) ? stated : stated.map(() => 1);
  const total = sum(weights);
  return parts.map((part, k) => ({ ...part, weight: weights[k] / total }));
}

/** The sum over the channels. A bad pixel is made up for by its usual share, so that it leaves no dip. */
function summedLight({ integrations, channels, fluxUnit }: Series): Table {
  const parts = partsOf(channels);
  const [total, variance, present] = [0, 0, 0].map(() => new Float64Array(integrations.length));
  let whole = 0;
  for (const { flux, error, level, weight } of parts) {
    whole += weight * level;
    const usualError = error ? median(finiteValues(error)) || 0 : 0;
    for (let k = 0; k < flux.length; k++) {
      if (!Number.isFinite(flux[k])) continue;
      total[k] += weight * flux[k];
      present[k] += weight * level;
      variance[k] += (weight * (error && Number.isFinite(error[k]) ? error[k] : usualError)) ** 2;
    }
  }
  const scale = present.map((light) => light / whole >= 1 - MOST_LOST ? whole / light : NaN);
  const flux = total.map((light, k) => scale[k] * light);
  const error = variance.map((square, k) => scale[k] * Math.sqrt(square));
  const { time, ...others } = Object.fromEntries(integrations.entries());
  return integrations.rebuilt({ time, flux, ...error.some(Boolean) && { error }, ...others }, {
    units: { flux: fluxUnit, error: fluxUnit },
  });
}

/** The wavelength of the white light in µm, which sets its limb darkening; undefined if it is not told. */
function meanMicrons({ channels, wavelengthUnit }: Series): number | undefined {
  const parts = partsOf(channels), shares = parts.map(({ level, weight }) => level * weight);
  const mean = sum(parts.map(({ wavelength }, k) => wavelength * shares[k])) / sum(shares);
  return mean > 0 ? convertCommonUnit(mean, wavelengthUnit, "um") : undefined;
}

/** The white light curve: the file's own, or else the sum over its channels. `meta.wavelength` is in µm. */
export function whiteLight(series: Series): Table {
  const { integrations, channels } = series, isOwn = integrations.names.includes("flux");
  const white = isOwn ? integrations : summedLight(series);
  const time = white.numbers("time"), flux = white.numbers("flux");
  const rows = indicesWhere(white.length, (k) => Number.isFinite(time[k] + flux[k]));
  const count = counted(channels.length, "channel"), dropped = white.length - rows.length;
  const taken = isOwn ? "took the file's white light" : `added up ${count} for the white light`;
  const offer = channels.length > 0 ? `; channels=true gives the ${count}` : "";
  return white.take(rows, {
    meta: { wavelength: meanMicrons(series) },
    notes: [
      `${white.meta.source}: ${taken}${offer}`,
      ...dropped > 0
        ? [
          `Dropped ${dropped} of ${
            counted(white.length, "integration")
          } that are masked or have no flux`,
        ]
        : [],
    ],
  });
}

/** A row for each good point of each channel, by ascending wavelength. */
export function channelTable(series: Series): Table {
  const { integrations, channels, wavelengthUnit, fluxUnit } = series;
  const { source } = integrations.meta, times = integrations.numbers("time");
  if (channels.length === 0) throw new AstroError(`${source} has its white light, but no channels`);
  const size = channels.length * times.length;
  checkLimit(size, LIMITS.rangeLength, `points in the channels of ${source}`);
  const [time, wavelength, flux, error] = [0, 0, 0, 0].map(() => new Float64Array(size));
  let count = 0;
  for (const channel of channels.toSorted((a, b) => a.wavelength - b.wavelength)) {
    for (let k = 0; k < times.length; k++) {
      if (!Number.isFinite(times[k] + channel.flux[k])) continue;
      time[count] = times[k];
      wavelength[count] = channel.wavelength;
      flux[count] = channel.flux[k];
      error[count++] = channel.error?.[k] ?? NaN;
    }
  }
  const columns = { time, wavelength, flux, ...error.some(Boolean) && { error } };
  return integrations.rebuilt(
    Object.entries(columns).map(([name, cells]) => [name, cells.subarray(0, count)] as const),
    {
      meta: { wavelength: meanMicrons(series) },
      units: { wavelength: wavelengthUnit, flux: fluxUnit, error: fluxUnit },
      notes: count < size
        ? [`Dropped ${size - count} of ${size} points that are masked or have no flux`]
        : [],
    },
  );
}

/** The channels of a grid of fluxes, in which time steps by `strides[0]` and wavelength by `strides[1]`. */
export function channelsOfGrid(
  wavelengths: Float64Array,
  length: number,
  strides: readonly [number, number],
  flux: Float64Array,
  error?: Float64Array,
): Channel[] {
  const along = (grid: Float64Array, channel: number): Float64Array =>
    new Float64Array(length).map((_, k) => grid[k * strides[0] + channel * strides[1]]);
  return Array.from(wavelengths, (wavelength, k) => ({
    wavelength,
    flux: along(flux, k),
    error: error && along(error, k),
  })).filter(({ wavelength }) => wavelength > 0);
}

/** The names of a column or an array of wavelengths. */
export const WAVELENGTH_NAME =
  /^(?:central[ _])?(wave?|waves|wavelengths?|wl|wvl|wlen|lam|lambda)(?:[ _](1d|um|nm|microns?|mid|cent(?:er|re)s?))?$/i;

/** The series in a light curve that has the same times at several wavelengths; else undefined. */
export function seriesInColumns(table: Table): Series | undefined {
  const name = table.names.find((name) => WAVELENGTH_NAME.test(name));
  const roles = name ? findRoles(table) : {};
  if (!name || !roles.time || !roles.flux) return undefined;
  const [time, wavelength, flux] = [roles.time, name, roles.flux].map((key) => table.column(key));
  if (!(time instanceof Float64Array && wavelength instanceof Float64Array)) return undefined;
  const times = distinct(finiteValues(time)), wavelengths = distinct(finiteValues(wavelength));
  const size = times.length * wavelengths.length;
  const isGrid = wavelengths.length > 1 && times.length > 1 && size >= table.length &&
    LEAST_COVERAGE * size < table.length;
  if (!isGrid || !(flux instanceof Float64Array)) return undefined;
  const error = roles.error ? table.numbers(roles.error) : undefined;
  const blank = (): Float64Array => times.map(() => NaN);
  const channels = Array.from(
    wavelengths,
    (w) => ({ wavelength: w, flux: blank(), error: error && blank() }),
  );
  const mask = table.find("mask"), flags = mask && table.column(mask);
  for (let row = 0; row < table.length; row++) {
    if (!Number.isFinite(time[row] + wavelength[row]) || Number(flags?.[row]) > 0) continue;
    const channel = channels[lowerBound(wavelengths, wavelength[row])];
    const k = lowerBound(times, time[row]);
    channel.flux[k] = flux[row];
    if (error) channel.error![k] = error[row];
  }
  return {
    integrations: new Table({ time: times }, {
      meta: table.meta,
      warnings: table.warnings,
      units: { time: table.unit(roles.time) },
      aliases: { [roles.time]: "time" },
    }),
    channels,
    wavelengthUnit: table.unit(name) || (/um|nm|micron/i.exec(name)?.[0].toLowerCase() ?? ""),
    fluxUnit: table.unit(roles.flux),
  };
}
