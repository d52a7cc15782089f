// Spectroscopic time series in FITS: the JWST pipeline's x1dints, and extensions of named arrays.
import { checkLimit, LIMITS } from "../../base/limits.ts";
import { type FitsColumn, hasColumn, tableColumns } from "../../io/fits/columns.ts";
import { type FitsFile, type Hdu, isTable, parseFits } from "../../io/fits/file.ts";
import { readPixels } from "../../io/fits/image.ts";
import { memorySource } from "../../io/fits/source.ts";
import { concatenate, distinct, lowerBound } from "../../numeric/arrays.ts";
import { finiteValues } from "../../numeric/statistics.ts";
import { fitsTable } from "../fits.ts";
import { isSavedFits } from "../saved.ts";
import { Table } from "../table.ts";
import { type NamedArray, seriesInArrays } from "./arrays.ts";
import { type Channel, type Series, seriesInColumns } from "./channels.ts";

/** The pipeline's times are barycentric and modified, whatever its columns call them. */
const PIPELINE_TIME = "BMJD_TDB";

const WAVELENGTH = /^WAVE(LENGTH)?$/i;

/** The spectra in one extension: one down its columns, or one in each row. */
interface Spectra {
  readonly order: number;
  readonly times: Float64Array;
  readonly timeUnit: string;
  readonly columns: readonly FitsColumn[];
}

function named(columns: readonly FitsColumn[], pattern: RegExp): FitsColumn | undefined {
  return columns.find(({ name, code }) => code !== "A" && pattern.test(name));
}

function numbersOf(column?: FitsColumn): Float64Array | undefined {
  return column && Float64Array.from<number | string>(column.scalars(), Number);
}

/** The middle of each integration, by its number. */
function integrationTimes({ hdus }: FitsFile): Map<number, number> {
  const hdu = hdus.find((hdu) => hdu.name === "INT_TIMES" && isTable(hdu));
  const [numbers, times] = [/^integration_number$/i, /^int_mid_BJD_TDB$/i]
    .map((name) => numbersOf(named(hdu ? tableColumns(hdu) : [], name)));
  return new Map(Array.from(numbers ?? [], (number, k) => [number, times?.[k] ?? NaN]));
}

function spectraIn(hdu: Hdu, listed: ReadonlyMap<number, number>): Spectra | undefined {
  const columns = tableColumns(hdu), flux = named(columns, /^FLUX$/i), { header } = hdu;
  if (!flux || !named(columns, WAVELENGTH)) return undefined;
  const found = { order: header.number("SPORDER") ?? 1, timeUnit: PIPELINE_TIME, columns };
  if (flux.repeat === 1) {
    const time = listed.get(header.number("INT_NUM") ?? NaN) ?? header.number("TDB-MID");
    return time === undefined ? undefined : { ...found, times: Float64Array.of(time) };
  }
  const times = numbersOf(named(columns, /^TDB-MID$/i)) ??
    (listed.size > 0
      ? numbersOf(named(columns, /^INT_NUM$/i))?.map((n) => listed.get(n) ?? NaN)
      : undefined);
  if (times) return { ...found, times };
  const own = named(columns, /^(TIME|BM?JD(_TDB)?)$/i);
  return own?.repeat === 1
    ? { ...found, times: numbersOf(own)!, timeUnit: own.unit || own.name.replace(/TIME/i, "") }
    : undefined;
}

/** The channels of one order, whose integrations may lie in several extensions. */
function channelsOf(parts: readonly Spectra[], times: Float64Array, { path }: FitsFile): Channel[] {
  const spectrum = ({ columns }: Spectra, name: RegExp, row: number): Float64Array | undefined => {
    const column = named(columns, name);
    return column?.repeat === 1 ? numbersOf(column) : column?.cell(row);
  };
  const wavelengths = spectrum(parts[0], WAVELENGTH, 0)!;
  checkLimit(wavelengths.length * times.length, LIMITS.fitsValues, `fluxes in ${path}`);
  const blank = (): Float64Array => times.map(() => NaN);
  const channels = Array.from(
    wavelengths,
    (wavelength) => ({ wavelength, flux: blank(), error: blank() }),
  );
  for (const part of parts) {
    part.times.forEach((time, row) => {
      if (!Number.isFinite(time)) return;
      const [flux, error, quality] = [/^FLUX$/i, /^(FLUX_)?ERR(OR)?$/i, /^DQ$/i]
        .map((name) => spectrum(part, name, row));
      const at = lowerBound(times, time);
      channels.forEach((channel, k) => {
        // Bit 0 means DO_NOT_USE.
        channel.flux[at] = quality && quality[k] & 1 ? NaN : flux![k];
        channel.error[at] = error?.[k] ?? NaN;
      });
    });
  }
  return channels.filter(({ wavelength }) => wavelength > 0);
}

function seriesInSpectra(file: FitsFile): Series | undefined {
  const listed = integrationTimes(file);
  const parts = file.hdus.filter((hdu) => hasColumn(hdu, WAVELENGTH)).flatMap((hdu) =>
    spectraIn(hdu, listed) ?? []
  );
  const times = distinct(finiteValues(concatenate(parts.map((part) => part.times))));
  if (times.length < 2) return undefined;
  const [{ timeUnit, columns }] = parts, orders = Map.groupBy(parts, ({ order }) => order);
  return {
    integrations: new Table({ time: times }, {
      units: { time: timeUnit },
      meta: { source: file.path, primaryHeader: file.hdus[0].header.toObject() },
      warnings: file.warnings,
    }),
    channels: [...orders.values()].flatMap((own) => channelsOf(own, times, file)),
    wavelengthUnit: named(columns, WAVELENGTH)!.unit,
    fluxUnit: named(columns, /^FLUX$/i)!.unit,
  };
}

function asArray(hdu: Hdu): NamedArray {
  const unit = ["BUNIT", "UNITS", "UNIT"].map((key) => hdu.header.text(key)).find(Boolean) ?? "";
  return { name: hdu.name, shape: hdu.shape.toReversed(), unit, read: () => readPixels(hdu) };
}

/** The spectroscopic time series in a FITS file, if it holds one. */
export async function seriesInFits(bytes: Uint8Array, path: string): Promise<Series | undefined> {
  const file = parseFits(memorySource(bytes), path), [{ header }] = file.hdus;
  const images = file.hdus.filter(({ type, name }) => type === "image" && name !== "");
  const meta = { source: path, primaryHeader: header.toObject() };
  const isJwst = /JWST/i.test(header.text("TELESCOP")) && file.hdus.some(isTable);
  const table = isJwst ? fitsTable(file) : undefined;
  return await seriesInArrays(images.map(asArray), meta) ?? seriesInSpectra(file) ??
    (table && !isSavedFits(table) ? seriesInColumns(table) : undefined);
}
