// A time series among named arrays: the datasets of Eureka! and SPARTA, or the extensions of exoTEDRF.
import type { JsonObject } from "../../base/value.ts";
import { Table } from "../table.ts";
import { type Channel, channelsOfGrid, type Series, WAVELENGTH_NAME } from "./channels.ts";

/** An array of numbers in a file. */
export interface NamedArray {
  readonly name: string;
  /** Its lengths, the slowest axis first. */
  readonly shape: readonly number[];
  readonly unit: string;
  read(): Float64Array | Promise<Float64Array>;
}

/** Patterns of names in lower case with `_` between their words, the best first. */
const NAMES = {
  time: [/^(time_)?b(m?jd)(_tdb)?$/, /^(times?|t)$/, /^(time_|[mh]?jd)/],
  flux: [
    /^(flux(es)?|data|optspec)$/,
    /^(spec|spectra|lcs?|light_?curves?|sci|stdspec|f)$/,
    /^(flux_(norm|rel)\w*|(norm|rel|corr)\w*_flux)$/,
    /^raw_flux$/,
  ],
  error: [/^(opt|flux_?|data_|spec_|lc_|f)?(err(or)?s?|unc(ertaint(y|ies))?|sigma)$/],
  mask: [/^(opt|bad_?|flux_)?mask$/, /^quality_flags?$/],
  quality: [/^dq$/],
  wavelength: [WAVELENGTH_NAME],
  low: [/^wave?(length)?_(low?|min)$/],
  high: [/^wave?(length)?_(up|hi|high|max)$/],
} as const;

/** What marks the arrays of the white light, and those of one spectral order. */
const WHITE = /^white(_?light)?_?|_white(_?light)?$/, ORDER = /_o(rder_?)?\d$/;

/** A mask that is set for this many times as many points as it is clear marks the good ones. */
const MOSTLY = 3;

const plain = (name: string): string => name.toLowerCase().replace(/[\s-]+/g, "_");

function find(arrays: readonly NamedArray[], role: keyof typeof NAMES): NamedArray | undefined {
  return NAMES[role].flatMap((form) => arrays.filter(({ name }) => form.test(plain(name))))[0];
}

/** The fluxes, with NaN where a mask is set. Bit 0 of JWST's DQ means DO_NOT_USE. */
async function maskedFlux(
  array: NamedArray,
  alike: readonly NamedArray[],
  warnings: string[],
): Promise<Float64Array> {
  const flux = await array.read(), marks = find(alike, "mask"), mask = await marks?.read();
  const quality = await find(alike, "quality")?.read();
  const count = (isSet: boolean): number =>
    flux.reduce(
      (total, value, k) => total + Number(value === value && Boolean(mask![k]) === isSet),
      0,
    );
  const marksGood = mask !== undefined && count(true) > MOSTLY * count(false);
  if (marksGood) {
    warnings.push(`${marks!.name} is set for most points, so it was taken to mark the good ones`);
  }
  const isBad = (k: number): boolean =>
    Boolean(mask?.[k]) !== marksGood || Boolean(quality && quality[k] & 1);
  return flux.map((value, k) => isBad(k) ? NaN : value);
}

/** The channels of one order, and the units of their wavelengths and fluxes. */
async function orderIn(
  arrays: readonly NamedArray[],
  length: number,
  warnings: string[],
): Promise<{ channels: Channel[]; units: [string, string]; isSquare: boolean } | undefined> {
  const flux = find(
    arrays.filter(({ shape }) => shape.length === 2 && shape.includes(length)),
    "flux",
  );
  if (!flux) return undefined;
  const alike = arrays.filter(({ shape }) => shape.join() === flux.shape.join());
  const isTimeFirst = flux.shape[0] === length, count = flux.shape[isTimeFirst ? 1 : 0];
  const strides = isTimeFirst ? [count, 1] as const : [1, length] as const;
  const axes = [...arrays.filter(({ shape }) => shape.join() === `${count}`), ...alike];
  const middle = find(axes, "wavelength");
  const [low, high] = middle ? [middle, middle] : [find(axes, "low"), find(axes, "high")];
  if (!low || !high) return undefined;
  const from = await low.read(),
    to = await high.read(),
    step = low.shape.length > 1 ? strides[1] : 1;
  const wavelengths = new Float64Array(count).map((_, k) => (from[k * step] + to[k * step]) / 2);
  const own = alike.find(({ name }) => /^_err(or)?$/.test(name.replace(flux.name, "")));
  const errors = await (own ?? find(alike, "error"))?.read();
  return {
    channels: channelsOfGrid(
      wavelengths,
      length,
      strides,
      await maskedFlux(flux, alike, warnings),
      errors,
    ),
    units: [low.unit, flux.unit],
    isSquare: count === length,
  };
}

/** The series that some arrays hold: channels, or a curve that they call white. Else undefined. */
export async function seriesInArrays(
  arrays: readonly NamedArray[],
  meta: JsonObject,
): Promise<Series | undefined> {
  const time = find(arrays.filter(({ shape }) => shape.length === 1), "time");
  if (!time) return undefined;
  const [length] = time.shape, orders = [], warnings: string[] = [];
  const unmarked = (mark: RegExp) => (array: NamedArray): NamedArray => ({
    ...array,
    name: plain(array.name).replace(mark, "") || "flux",
  });
  for (const own of Map.groupBy(arrays, ({ name }) => ORDER.exec(plain(name))?.[0]).values()) {
    const order = await orderIn(own.map(unmarked(ORDER)), length, warnings);
    if (order) orders.push(order);
  }
  const timed = arrays.filter((array) => array !== time && array.shape.join() === `${length}`);
  const whites = timed.filter(({ name }) => WHITE.test(plain(name))).map(unmarked(WHITE));
  const flux = find(whites, "flux"), error = find(whites, "error");
  if (!flux && orders.length === 0) return undefined;

  const isSquare = orders.some(({ isSquare }) => isSquare);
  if (isSquare) {
    warnings.push(
      `${meta.source} has as many channels as times, and its first axis was taken for time`,
    );
  }
  const others = timed.filter((array) =>
    !isSquare && !WHITE.test(plain(array.name)) && !/^(time|flux|error)$/.test(array.name)
  );
  const parts: NamedArray[] = [
    { ...time, name: "time" },
    ...flux ? [{ ...flux, name: "flux", read: () => maskedFlux(flux, whites, warnings) }] : [],
    ...flux && error ? [{ ...error, name: "error" }] : [],
    ...others,
  ];
  const columns = new Map<string, Float64Array>();
  for (const { name, read } of parts) columns.set(name, await read());
  const integrations = new Table(columns, {
    units: Object.fromEntries(parts.map(({ name, unit }) => [name, unit])),
    aliases: time.name === "time" ? {} : { [time.name]: "time" },
    meta,
    warnings,
  });
  const [wavelengthUnit, fluxUnit] = orders[0]?.units ?? ["", ""];
  return {
    integrations,
    channels: orders.flatMap(({ channels }) => channels),
    wavelengthUnit,
    fluxUnit,
  };
}
