// Spectra that are stored as images.
import { checkLimit, LIMITS } from "../../base/limits.ts";
import { type FitsFile, type Hdu, valueCount } from "../../io/fits/file.ts";
import { Header } from "../../io/fits/header.ts";
import { readLine, readPixels } from "../../io/fits/image.ts";
import { type AxisLabel, chooseOrders, type Found, type Order } from "./assemble.ts";
import { pixelNumbers, type Remarks } from "./assemble.ts";
import { labelOfColumn, unlogged } from "./columns.ts";
import { axisType } from "./ctype.ts";
import { hasAxis, keywordAxis, overridden } from "./keywords.ts";
import { multispecAxes } from "./multispec.ts";
import { asSigma } from "./names.ts";
import type { ReadSpectrumOptions } from "./options.ts";
import { type Geometry, geometryOf, isMultispec, type Plane, planesOf } from "./planes.ts";
import { e2dsAxes, objectsInFits } from "./surveys.ts";

/** A spectrum's pixel, from 1, on every axis of its image. */
type Place = readonly number[];
type LineReader = (plane: Plane, place: Place) => Promise<Float64Array>;

interface AxisReader {
  readonly label: AxisLabel;
  readonly keywords?: Readonly<Record<string, string | number>>;
  read(place: Place): Float64Array | Promise<Float64Array>;
}

function placeOf(order: number, shape: readonly number[], { along, across }: Geometry): Place {
  let rest = order - 1;
  return shape.map((length, axis) => {
    if (axis === along || axis === across) return 1;
    const index = rest % length;
    rest = (rest - index) / length;
    return index + 1;
  });
}

/** For many lines each image is decoded once, and for one line only what it needs. */
function lineReader({ shape }: Hdu, { along, across }: Geometry, isMany: boolean): LineReader {
  const strides = shape.map((_, axis) => valueCount([1, ...shape.slice(0, axis)]));
  const length = shape[along], stride = strides[along], loaded = new Map<Hdu, Float64Array>();
  return async ({ hdu, band = 0 }, place) => {
    if (valueCount(hdu.shape) === length) return await readPixels(hdu);
    const first = place.reduce((total, at, axis) => total + (at - 1) * strides[axis], 0) +
      (across === undefined ? 0 : band * strides[across]);
    if (!isMany) return await readLine(hdu, first, stride, length);
    if (!loaded.has(hdu)) loaded.set(hdu, await readPixels(hdu));
    const pixels = loaded.get(hdu)!;
    if (stride === 1) return pixels.subarray(first, first + length);
    return new Float64Array(length).map((_, k) => pixels[first + k * stride]);
  };
}

/** An extension without an axis has that of an earlier image of its shape, or the primary header's. */
function headerWithAxis({ hdus }: FitsFile, hdu: Hdu, axis: number, { notes }: Remarks): Header {
  if (hasAxis(hdu.header, axis) || isMultispec(hdu.header)) return hdu.header;
  const lender = hdus.slice(0, hdu.index).findLast(({ type, shape, header, index }) =>
    type === "image" &&
    (shape.join() === hdu.shape.join() || (index === 0 && !valueCount(shape))) &&
    (hasAxis(header, axis) || isMultispec(header))
  );
  if (!lender) return hdu.header;
  notes.push(`Took the axis from the header of HDU ${lender.index}`);
  return new Header([...lender.header.cards, ...hdu.header.cards], hdu.header.place);
}

/** Whether an image has any way to an axis. */
export function imageHasAxis(file: FitsFile, hdu: Hdu, options: ReadSpectrumOptions): boolean {
  const geometry = geometryOf(hdu), { described } = geometry, unheard = { warnings: [], notes: [] };
  const header = headerWithAxis(file, hdu, described, unheard), type = axisType(header, described);
  return isMultispec(header) || e2dsAxes(header) !== undefined || type.isSpectral ||
    (hasAxis(header, described) && !type.isForeign) ||
    options.crval1 !== undefined || options.keymap !== undefined ||
    planesOf(file, hdu, geometry, {}, unheard).axis !== undefined;
}

function axisFromHeader(
  file: FitsFile,
  hdu: Hdu,
  { along, described }: Geometry,
  options: ReadSpectrumOptions,
  remarks: Remarks,
): AxisReader {
  const length = hdu.shape[along];
  if (options.axis === "pixel") {
    return {
      label: { kind: "pixel" },
      read: () => pixelNumbers(length),
    };
  }
  const header = overridden(headerWithAxis(file, hdu, described, remarks), described, options);
  if (isMultispec(header) && options.crval1 === undefined) {
    if (options.crpix1 !== undefined || options.cdelt1 !== undefined) {
      throw header.fault("its multispec axis has no CRPIX1 or CDELT1 to override");
    }
    const axisOf = multispecAxes(header, length);
    return { label: axisType(header, 1), read: (place) => axisOf(place[1] ?? 1) };
  }
  const axisOfOrder = options.crval1 === undefined && !options.keymap && e2dsAxes(header);
  if (axisOfOrder) {
    remarks.notes.push("The wavelengths are the observer's, with no barycentric correction");
    return {
      label: { kind: "wavelength", unit: "Angstrom", medium: "air" },
      read: (place) => axisOfOrder(place[1], length),
    };
  }
  const { label, keywords, values } = keywordAxis(header, described, options, remarks, file);
  return { label, keywords, read: (place) => values(length, described === along + 1 ? place : []) };
}

function axisFromPlane(plane: Plane, read: LineReader, options: ReadSpectrumOptions): AxisReader {
  const { name, band, hdu: { header } } = plane;
  const keys = band === undefined ? ["BUNIT", "CUNIT1", "TUNIT1"] : ["XUNITS", "CUNIT1"];
  const unit = keys.map((key) => header.text(key)).find(Boolean) ?? "";
  return {
    label: labelOfColumn(name, unit.replace(/^wave\w* *\((.*)\)$/i, "$1")),
    read: async (place) => unlogged(await read(plane, place), name, options),
  };
}

/** The spectra in an image, with errors and wavelengths from its bands or from other HDUs. */
export async function spectraInImage(
  file: FitsFile,
  hdu: Hdu,
  options: ReadSpectrumOptions,
  remarks: Remarks,
): Promise<Found> {
  const { header, shape } = hdu, geometry = geometryOf(hdu), { along, across } = geometry;
  const planes = planesOf(file, hdu, geometry, options, remarks);
  const count = valueCount(
    shape.map((length, axis) => axis === along || axis === across ? 1 : length),
  );
  checkLimit(shape[along], LIMITS.fitsValues, `pixels to read from ${header.place}`);
  const read = lineReader(hdu, geometry, count > 1 && options.order === undefined);
  const isOverridden = [options.crval1, options.cdelt1, options.keymap].some((x) =>
    x !== undefined
  );
  const axis = planes.axis && !isOverridden
    ? axisFromPlane(planes.axis, read, options)
    : axisFromHeader(file, hdu, geometry, options, remarks);
  if (planes.axis && !isOverridden && options.crpix1 !== undefined) {
    throw header.fault("it lists its axis pixel by pixel, so there is no CRPIX1 to override");
  }
  const isCube = shape.some((length, k) =>
    length > 1 && /^(RA--|DEC-|.LON|.LAT)/.test(header.text(`CTYPE${k + 1}`))
  );
  if (isCube && options.order === undefined && shape.filter((length) => length > 1).length > 2) {
    throw header.fault(
      `it is a cube of ${count} spectra`,
      "order=N reads one, counting along the first axis of the sky and then the second",
    );
  }
  const orders: Order[] = [];
  for (const number of chooseOrders(count, options, header.place)) {
    const place = placeOf(number, shape, geometry), values = await axis.read(place);
    const valid = async (plane: Plane): Promise<Float64Array> =>
      (await read(plane, place)).subarray(0, values.length);
    const flux = await valid(planes.flux), { error } = planes, kept: Float64Array[] = [];
    for (const plane of planes.kept) kept.push(await valid(plane));
    orders.push({
      number,
      axis: values,
      flux,
      error: error && asSigma(await valid(error), error.spread),
      kept,
    });
  }
  const unitOf = ({ hdu, band }: Plane): string =>
    band === undefined ? hdu.header.text("BUNIT") : "";
  const own = planes.flux.hdu.header, [primary] = file.hdus;
  return {
    orders,
    label: axis.label,
    fluxUnit: own.text("BUNIT") || own.text("YUNITS") ||
      (valueCount(primary.shape) ? "" : primary.header.text("BUNIT")),
    errorSource: planes.error && { unit: unitOf(planes.error), spread: planes.error.spread },
    objects: objectsInFits(file, count),
    keptUnits: planes.kept.map(unitOf),
    meta: { axisKeywords: axis.keywords, bitpix: planes.flux.hdu.bitpix },
  };
}
