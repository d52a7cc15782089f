// Spectra from tables and arrays that are already in memory.
import { AstroError } from "../../base/errors.ts";
import { parseArrayCell } from "../../io/text/numbers.ts";
import { Table } from "../../table/table.ts";
import { assemble, type Remarks } from "./assemble.ts";
import { type Candidate, spectraInColumns } from "./columns.ts";
import { findFlux } from "./names.ts";
import type { AxisKeywords, SpectrumOptions } from "./options.ts";
import { OBJECT_COLUMN, severalObjects, withGaiaAxis } from "./surveys.ts";

/** Whether a column has a list of numbers in each cell, as in `(1.5, 2.5, 3.5)`. */
function holdsArrays(table: Table, name: string): boolean {
  const [first] = table.column(name);
  return typeof first === "string" && (parseArrayCell(first)?.length ?? 0) > 2;
}

function arrayColumn(table: Table, name: string, place: string): Candidate {
  const read = (row: number): Float64Array => {
    const values = parseArrayCell(table.texts(name)[row]);
    if (values) return values;
    throw new AstroError(
      `Cannot read ${place}: ${name} in row ${row + 1} is not a list of numbers`,
    );
  };
  return { name, unit: table.unit(name), isNumeric: true, read };
}

/** Takes the axis, the flux and its error from a table: by their names, or else by position. */
export function spectrumFromTable(table: Table, options: SpectrumOptions = {}): Table {
  const { meta } = table, place = typeof meta.source === "string" ? meta.source : "the table";
  const remarks: Remarks = { warnings: [...table.warnings], notes: [...table.notes] };
  const isInRows = table.names.some((name) => findFlux([name]) && holdsArrays(table, name));
  const columns = table.entries().map(([name, cells]): Candidate =>
    isInRows && holdsArrays(table, name) ? arrayColumn(table, name, place) : {
      name,
      unit: table.unit(name),
      isNumeric: cells instanceof Float64Array,
      read: () => table.numbers(name),
    }
  );
  const rows = isInRows ? { count: table.length, length: () => Infinity } : undefined;
  const found = spectraInColumns(
    withGaiaAxis({ place, columns, rows, isLoose: !isInRows }),
    options,
    remarks,
  );
  const identifier = isInRows ? table.names.find((name) => OBJECT_COLUMN.test(name)) : undefined;
  const objects = identifier ? severalObjects(table.texts(identifier)) : undefined;
  return assemble({ ...found, objects, meta: { ...meta, ...found.meta } }, options, place, remarks);
}

/** The parts of a spectrum. It needs either `axis` or the keywords `crval1` and `cdelt1`. */
export interface SpectrumArrays extends AxisKeywords {
  /** The wavelength, frequency or velocity of each pixel. */
  readonly axis?: ArrayLike<number>;
  /** The flux of each pixel. */
  readonly flux: ArrayLike<number>;
  /** Its standard error. */
  readonly error?: ArrayLike<number>;
  /** The unit of the axis, which also tells what the axis measures (default: a wavelength). */
  readonly unit?: string;
  /** The unit of the flux. */
  readonly fluxUnit?: string;
}

/** A spectrum from arrays, which are copied. */
export function makeSpectrum({ axis, flux, error, ...options }: SpectrumArrays): Table {
  if ((axis === undefined) === (options.crval1 === undefined)) {
    throw new AstroError("A spectrum needs either an axis or crval1 and cdelt1, and not both");
  }
  const given = Object.entries({ wavelength: axis, flux, error });
  const columns = given.flatMap(([name, x]) => x ? [[name, Float64Array.from(x)] as const] : []);
  return spectrumFromTable(new Table(columns), options);
}
