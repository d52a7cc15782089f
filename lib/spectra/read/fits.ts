// Finds the spectrum in a FITS file.
import { AstroError } from "../../base/errors.ts";
import type { JsonObject } from "../../base/value.ts";
import { type FitsColumn, tableColumns } from "../../io/fits/columns.ts";
import { findHdu, type FitsFile, type Hdu, isTable, valueCount } from "../../io/fits/file.ts";
import type { Table } from "../../table/table.ts";
import { assemble, type AxisLabel, type Found, type Remarks } from "./assemble.ts";
import { type Candidate, type Columns, recognize, spectraInColumns } from "./columns.ts";
import { mediumIn } from "./ctype.ts";
import { imageHasAxis, spectraInImage } from "./image.ts";
import { equalTo, isAuxiliary } from "./names.ts";
import type { ReadSpectrumOptions } from "./options.ts";
import { objectsInFits, withGaiaAxis } from "./surveys.ts";
import { unnamedParts } from "./unnamed.ts";

/** HDUs past this many are not looked at for the note on other spectra. */
const SURVEYED = 40;

function candidateOf({ header }: Hdu, column: FitsColumn): Candidate {
  const { name, unit, number, code, repeat } = column;
  let whole: Float64Array | string[] | undefined;
  return {
    name,
    unit,
    isNumeric: code !== "A",
    description: `${header.text(`TUCD${number}`)} ${header.text(`TUTYP${number}`)}`,
    read(row) {
      const cells = repeat === 1 ? whole ??= column.scalars() : column.cell(row);
      if (cells instanceof Float64Array) return cells;
      throw header.fault(`its column ${name} holds text where numbers are needed`);
    },
  };
}

function columnsOf(hdu: Hdu, { flux }: ReadSpectrumOptions): Columns {
  const stored = tableColumns(hdu), count = hdu.shape[1];
  const columns = stored.map((column) => candidateOf(hdu, column));
  const table = { place: hdu.header.place, columns, isLoose: false };
  const chosen = flux === undefined
    ? columns.indexOf(recognize(table).flux!)
    : columns.findIndex(({ name }, k) => equalTo(`${flux}`)(name) || Number(flux) === k + 1);
  if (chosen < 0 || stored[chosen].repeat === 1) return table;
  const scalar = (pattern: RegExp): Candidate | undefined =>
    columns.find(({ name }, k) => pattern.test(name) && stored[k].repeat === 1);
  const lengths = scalar(/^(NELEM|NPOINTS)$/i),
    start = scalar(/^WAVELENGTH$/i),
    step = scalar(/^DELTAW$/i);
  // IUE gives each row the first of its wavelengths and their step.
  if (start && step) {
    const read = (row: number): Float64Array =>
      columns[chosen].read(row).map((_, k) => start.read(0)[row] + k * step.read(0)[row]);
    columns[columns.indexOf(start)] = { ...start, read };
  }
  const length = (row: number): number => {
    const valid = lengths?.read(0)[row];
    return valid !== undefined && valid >= 0 ? valid : Infinity;
  };
  return withGaiaAxis({ ...table, rows: { count, length } });
}

function holdsSpectrum(file: FitsFile, hdu: Hdu, options: ReadSpectrumOptions): boolean {
  if (hdu.type === "image") return !isAuxiliary(hdu.name) && imageHasAxis(file, hdu, options);
  const table = columnsOf(hdu, {}), { axis, flux } = recognize(table);
  if (!(flux ?? options.flux)) return false;
  return options.axis !== undefined ||
    (axis !== undefined && (!axis.isNumeric || hdu.shape[1] === 0 || runs(axis.read(0))));
}

/** Whether an axis mostly moves on from pixel to pixel, unlike a wavelength listed for each fibre. */
function runs(axis: Float64Array): boolean {
  const measured = axis.filter((x) => x !== 0 && x === x);
  return 2 * measured.filter((x, k) => k > 0 && x !== measured[k - 1]).length >=
    Math.max(1, measured.length - 1);
}

function hasData(hdu: Hdu): boolean {
  return hdu.type !== "other" && valueCount(hdu.shape) > 0;
}

function chooseHdu(file: FitsFile, options: ReadSpectrumOptions, { notes }: Remarks): Hdu {
  const filled = file.hdus.filter(hasData);
  if (options.hdu !== undefined) {
    const hdu = findHdu(file, options.hdu);
    if (hasData(hdu)) return hdu;
    throw hdu.header.fault("it holds no data", filled[0] && `HDU ${filled[0].index} does`);
  }
  if (filled.length === 0) throw new AstroError(`Cannot read ${file.path}: it holds no data`);
  const first = filled.find((hdu) => holdsSpectrum(file, hdu, options));
  if (!first) return filled.find((hdu) => !isAuxiliary(hdu.name)) ?? filled[0];
  const isRival = (hdu: Hdu): boolean => {
    try {
      return hdu.index > first.index && hdu.name !== "" && holdsSpectrum(file, hdu, {});
    } catch (error) {
      // A fault in an HDU that is not needed does not stop the read.
      if (error instanceof AstroError) return false;
      throw error;
    }
  };
  const rivals = filled.slice(0, SURVEYED).filter(isRival).map(({ index }) => index);
  if (rivals.length > 0) {
    const listed = rivals.slice(0, 8).join(", ") + (rivals.length > 8 ? ", …" : "");
    notes.push(`Read HDU ${first.index}; hdu= takes another spectrum from ${listed}`);
  }
  return first;
}

function mediumOf(hdus: readonly Hdu[]): AxisLabel["medium"] {
  for (const { header } of hdus) {
    const isVacuum = header.get("VACUUM"), told = mediumIn(header.text("AIRORVAC"));
    if (typeof isVacuum === "boolean") return isVacuum ? "vacuum" : "air";
    if (told) return told;
    if (/^(JWST|SDSS|apo(25|1)m|lco25m)/.test(header.text("TELESCOP"))) return "vacuum";
    if (/^(STIS|COS)$/.test(header.text("INSTRUME"))) return "vacuum";
  }
}

/** What ESO's CONTNORM and our own CORRELAT say has been done to the flux. */
function processingOf({ header }: Hdu): JsonObject {
  const isSet = (key: string): true | undefined => header.get(key) === true || undefined;
  return { isNormalized: isSet("CONTNORM"), isCorrelated: isSet("CORRELAT") };
}

function spectraInTable(
  file: FitsFile,
  hdu: Hdu,
  options: ReadSpectrumOptions,
  remarks: Remarks,
): Found {
  if (options.keymap) throw hdu.header.fault("it is a table, so it has no axis keywords to map");
  const table = columnsOf(hdu, options), isInRows = table.rows !== undefined;
  const found = spectraInColumns(table, options, remarks), [primary] = file.hdus;
  const isUsual = options.flux === undefined && !hasData(primary);
  const objects = isInRows ? objectsInFits({ ...file, hdus: [hdu] }, hdu.shape[1]) : undefined;
  return {
    ...found,
    objects,
    fluxUnit: found.fluxUnit || (isUsual ? primary.header.text("BUNIT") : ""),
  };
}

/** The options with the HDUs that their numbers point to, if no header tells where the spectrum is. */
async function withUnnamedParts(
  file: FitsFile,
  options: ReadSpectrumOptions,
  { warnings }: Remarks,
): Promise<ReadSpectrumOptions> {
  const isTold = (options.hdu ?? options.axis ?? options.flux) !== undefined ||
    file.hdus.some((hdu) => hasData(hdu) && holdsSpectrum(file, hdu, options));
  const parts = isTold ? undefined : await unnamedParts(file);
  if (!parts) return options;
  const taken = { ...parts, error: options.error ?? parts.error };
  const listed = Object.entries(taken).filter(([, hdu]) => hdu !== undefined).map((pair) =>
    pair.join("=")
  );
  warnings.push(
    `${file.path} does not name its parts, so their values suggested ${listed.join(" ")}`,
  );
  return { ...options, ...taken };
}

/** The spectrum in an open FITS file. */
export async function spectrumInFits(file: FitsFile, given: ReadSpectrumOptions): Promise<Table> {
  const remarks: Remarks = { warnings: [...file.warnings], notes: [] };
  const options = await withUnnamedParts(file, given, remarks);
  const hdu = chooseHdu(file, options, remarks), [primary] = file.hdus;
  const found = isTable(hdu)
    ? spectraInTable(file, hdu, options, remarks)
    : await spectraInImage(file, hdu, options, remarks);
  const commented = [...primary.header.cards, ...hdu.header.cards].filter((card) => card.comment);
  const meta = {
    source: file.path,
    hdu: hdu.index,
    ...found.meta,
    ...processingOf(hdu),
    header: hdu.header.toObject(),
    primaryHeader: hdu === primary ? undefined : primary.header.toObject(),
    cardComments: Object.fromEntries(commented.map(({ key, comment }) => [key, comment])),
  };
  const isDesi = file.hdus.some(({ name }) => name === "FIBERMAP");
  const medium = found.label.medium ?? mediumOf([hdu, primary]) ?? (isDesi ? "vacuum" : undefined);
  const label = { ...found.label, medium };
  return assemble({ ...found, label, meta }, options, hdu.header.place, remarks);
}
