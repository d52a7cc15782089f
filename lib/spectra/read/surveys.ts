// What the files of some instruments and surveys leave unsaid, or say in keywords of their own.
import { AstroError } from "../../base/errors.ts";
import { hasColumn, tableColumns } from "../../io/fits/columns.ts";
import type { FitsFile } from "../../io/fits/file.ts";
import type { Header } from "../../io/fits/header.ts";
import { polynomial } from "../../numeric/arrays.ts";
import type { Candidate, Columns } from "./columns.ts";

/** The observatories whose pipeline writes e2ds files: HARPS, HARPS-N and SOPHIE. */
const E2DS_PREFIXES = ["ESO", "TNG", "OHP"].map((name) => `${name} DRS CAL TH`);
const HIGHEST_DEGREE = 20;

/** The air wavelengths in ångströms of each order of an e2ds file: a polynomial in the pixel from 0. */
export function e2dsAxes(
  header: Header,
): ((order: number, length: number) => Float64Array) | undefined {
  const prefix = E2DS_PREFIXES.find((prefix) => header.card(`${prefix} COEFF LL0`));
  if (!prefix || header.count("NAXIS") !== 2) return undefined;
  return (order, length) => {
    const degree = header.count(`${prefix} DEG LL`);
    if (degree > HIGHEST_DEGREE) throw header.fault(`its wavelengths have the degree ${degree}`);
    const coefficients = Array.from({ length: degree + 1 }, (_, k) => {
      const key = `${prefix} COEFF LL${(order - 1) * (degree + 1) + k}`, value = header.number(key);
      if (value === undefined) throw header.fault(`order ${order} lacks the keyword ${key}`);
      return value;
    });
    return new Float64Array(length).map((_, pixel) => polynomial(coefficients, pixel));
  };
}

/** The Gaia archive samples every XP spectrum at these wavelengths, in nm, and does not list them. */
const XP = { first: 336, step: 2, count: 343 };

/** The table with the wavelengths of Gaia's sampled XP spectra, if that is what it holds. */
export function withGaiaAxis(table: Columns): Columns {
  const named = (pattern: RegExp): Candidate | undefined =>
    table.columns.find(({ name }) => pattern.test(name));
  if (named(/^bp_coefficients$/i)) {
    throw new AstroError(
      `Cannot read a spectrum from ${table.place}: it holds Gaia's XP coefficients`,
      "Download XP_SAMPLED in place of XP_CONTINUOUS",
    );
  }
  const isXp = table.rows?.count && named(/^source_id$/i) && !named(/^wave/i) &&
    named(/^flux$/i)?.read(0).length === XP.count;
  if (!isXp) return table;
  const axis = Float64Array.from({ length: XP.count }, (_, k) => XP.first + XP.step * k);
  const wavelength = { name: "wavelength", unit: "nm", isNumeric: true, read: () => axis };
  // The CSV form states no units.
  const columns = table.columns.map((column) =>
    /^flux(_error)?$/i.test(column.name) && !column.unit
      ? { ...column, unit: "W.m**-2.nm**-1" }
      : column
  );
  return { ...table, columns: [...columns, wavelength] };
}

/** The names of columns that identify an object. */
export const OBJECT_COLUMN = /^(target|source|obj(ect)?|star|specobj|apogee)[ _]?(id|name)?$/i;

/** The identifiers of `count` spectra, if a table of as many rows shows them to be of several objects. */
export function objectsInFits({ hdus }: FitsFile, count: number): string[] | undefined {
  const column = hdus.filter((hdu) =>
    count > 1 && hdu.shape[1] === count && hasColumn(hdu, OBJECT_COLUMN)
  )
    .flatMap(tableColumns).find(({ name, repeat }) => repeat === 1 && OBJECT_COLUMN.test(name));
  return column && severalObjects(Array.from<number | string, string>(column.scalars(), String));
}

/** The identifiers, unless they are all one. */
export function severalObjects(identifiers: readonly string[]): string[] | undefined {
  return new Set(identifiers).size > 1 ? [...identifiers] : undefined;
}
