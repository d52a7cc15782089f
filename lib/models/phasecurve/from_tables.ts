// Filters, stellar spectra, stellar grids and maps, from tables.
import { AstroError } from "../../base/errors.ts";
import { formatNumber } from "../../base/format.ts";
import type { Values } from "../../fit/model/definition.ts";
import { indicesWhere, sortIndices, take } from "../../numeric/arrays.ts";
import { DEGREE } from "../../numeric/constants.ts";
import { extent } from "../../numeric/statistics.ts";
import { convertCommonUnit } from "../../numeric/units.ts";
import type { Table } from "../../table/table.ts";
import type { WavelengthSamples } from "./starlight/band.ts";
import { makeMapGrid, type MapGrid } from "./maps/grid_map.ts";
import { WAVELENGTHS } from "./parameters.ts";
import type { StellarSpectrum } from "./starlight/star.ts";

/** How to tell the unit of a filter's wavelengths when the table does not. */
export interface FilterCurveOptions {
  /** The unit, such as `um`. It outranks what the table says. */
  readonly unit?: string;
  /** A wavelength in metres that is in or near the filter. */
  readonly near?: number;
}

const UNIT_WORDS: readonly (readonly [unit: string, words: RegExp])[] = [
  ["Angstrom", /angstr|ångstr|(?<![a-z])(å|aa)(?![a-z])/i],
  ["nm", /nanomet|(?<![a-z])nm(?![a-z])/i],
  ["um", /micron|micromet|(?<![a-z])[uµμ]m(?![a-z])/i],
];

function described(name: string, table: Table): string {
  return table.meta.source ? `${name} ${table.meta.source}` : name;
}

/** Refuses a table whose first row of data was damaged, and so was taken for its heading. */
function checkHeading({ names }: Table, what: string): void {
  if (!names.some((name) => /^[+-]?\d*\.\d|^[+-]?[\d.]+e[+-]?\d+$/i.test(name))) return;
  throw new AstroError(`${what} has a row that is not all numbers: ${names.join(", ")}`);
}

/** The wavelengths are the first column, unless the second is named for them. */
function wavelengthName({ names }: Table): string {
  return names.slice(0, 2).find((name) => /^(wave|lambda|λ)/i.test(name)) ?? names[0];
}

/** The first two columns, in ascending order of wavelength. */
function twoColumns(table: Table, what: string): WavelengthSamples {
  checkHeading(table, what);
  if (table.names.length < 2 || table.length < 2) {
    throw new AstroError(`${what} needs two columns, wavelength first, and at least two rows`);
  }
  const axis = wavelengthName(table), wavelength = table.numbers(axis);
  const value = table.numbers(table.names.find((name) => name !== axis)!);
  const bad = wavelength.findIndex((x, k) => !(x > 0 && Number.isFinite(x + value[k])));
  if (bad >= 0) {
    throw new AstroError(
      `${what} needs a positive wavelength and a value in each row: ` +
        `row ${bad + 1} has ${wavelength[bad]} and ${value[bad]}`,
    );
  }
  const order = sortIndices(indicesWhere(table.length, () => true), wavelength);
  return { wavelength: take(wavelength, order), value: take(value, order) };
}

function filterUnit(table: Table, middle: number, near?: number): string | undefined {
  const axis = wavelengthName(table), stated = table.unit(axis);
  if (convertCommonUnit(1, stated, "m")) return stated;
  if (middle <= WAVELENGTHS[1]) return "m";
  for (
    const text of [`${stated} ${axis}`, [table.meta.comments ?? []].flat().join("\n")]
  ) {
    // A unit after a number, as in "the 3.6 micron channel", says nothing of the column.
    const rest = text.replace(/(?<![\p{L}\d])[\d.]*\d[ -]*\p{L}+/gu, "");
    const named = UNIT_WORDS.filter(([, words]) => words.test(rest));
    if (named.length === 1) return named[0][0];
  }
  return UNIT_WORDS.map(([unit]) => unit).find((unit) =>
    Math.abs(Math.log(convertCommonUnit(middle, unit, "m")! / (near ?? NaN))) < Math.log(2)
  );
}

/**
 * A filter from a table of wavelength and response per photon. Wavelengths below 0.01 are metres;
 * for others the unit comes from the heading, the comments or `options`.
 */
export function filterCurveFromTable(
  table: Table,
  options: FilterCurveOptions = {},
): WavelengthSamples {
  const what = described("filter", table), { wavelength, value } = twoColumns(table, what);
  const middle = wavelength[wavelength.length >> 1];
  const unit = options.unit ?? filterUnit(table, middle, options.near);
  if (unit === undefined || !convertCommonUnit(1, unit, "m")) {
    throw new AstroError(
      `Cannot tell the unit of the wavelengths of ${what}: ${formatNumber(middle)} is not in ` +
        `metres${options.near ? ", and misses the band l1..l2 in other units too" : ""}`,
      "Add filter_unit=um, nm or Angstrom",
    );
  }
  // Measured responses dip a little below zero in their wings.
  const [least, most] = extent(value);
  if (!(most > 0) || least < -0.05 * most) {
    throw new AstroError(`The response of ${what} must be positive: it runs ${least} to ${most}`);
  }
  return {
    wavelength: wavelength.map((x) => convertCommonUnit(x, unit, "m")!),
    value: value.map((x) => Math.max(0, x)),
  };
}

/** Where `filterCurveFromTable` should look for a filter, given a model's values. */
export function bandMiddle({ l1, l2 }: Partial<Values>): number | undefined {
  return l1 && l2 ? Math.sqrt(l1 * l2) : l1 ?? l2;
}

/** A star from a table of wavelength in metres and radiance in W/m³/sr. */
export function stellarSpectrumFromTable(table: Table): StellarSpectrum {
  const what = described("stellar_model", table), { wavelength, value } = twoColumns(table, what);
  const unit = table.unit(wavelengthName(table));
  if (wavelength[0] > WAVELENGTHS[1] || (convertCommonUnit(1, unit, "m") ?? 1) !== 1) {
    throw new AstroError(
      `The wavelengths of ${what} must be in metres: the first is ${wavelength[0]} ${unit}`.trim(),
      "Its flux must be in W/m³/sr",
    );
  }
  return { type: "spectrum", wavelength, value };
}

const VALUE_NAME = /^(t|temp|temperature|b|brightness|flux|value)(?![a-z])/i;

/** A map from a table of longitude, latitude and value: by those names, or else in that order. */
export function mapGridFromTable(table: Table): MapGrid {
  const { names } = table, what = described("grid", table);
  checkHeading(table, what);
  const find = (pattern: RegExp): string | undefined => names.find((name) => pattern.test(name));
  const named = [
    find(/^(lo|lons?|long|longitudes?)(?![a-z])/i),
    find(/^(la|lats?|latitudes?)(?![a-z])/i),
  ];
  const rest = names.filter((name) => !named.includes(name));
  const axes = named.map((name) => name ?? rest.shift());
  const values = rest.length > 1 ? rest.filter((name) => VALUE_NAME.test(name)) : rest;
  if (values.length !== 1) {
    throw new AstroError(
      `${what} needs three columns, of longitude, latitude and value: got ${names.join(", ")}`,
      names.length > 3 ? "Choose them with select, and pass the table as grid=$name" : undefined,
    );
  }
  const [longitude, latitude] = axes.map((name) =>
    table.numbers(name!).map((x) => table.unit(name!) === "rad" ? x / DEGREE : x)
  );
  return makeMapGrid(longitude, latitude, table.numbers(values[0]));
}
