// Spectra that are stored as columns, in a FITS table or in any other.
import { AstroError, unknownName } from "../../base/errors.ts";
import { someOf } from "../../base/format.ts";
import { Header } from "../../io/fits/header.ts";
import { take } from "../../numeric/arrays.ts";
import { axisUnit } from "../units.ts";
import { type AxisLabel, chooseOrders, type Found, type Order } from "./assemble.ts";
import { pixelNumbers, type Remarks } from "./assemble.ts";
import { mediumIn, unitIn } from "./ctype.ts";
import { keywordAxis, overridden } from "./keywords.ts";
import { asSigma, axisKindOf, equalTo, findAxis, findError, findFlux } from "./names.ts";
import { isAuxiliary, logarithmOf, spreadOf } from "./names.ts";
import type { SpectrumOptions } from "./options.ts";

/** A column that may be part of a spectrum. */
export interface Candidate {
  readonly name: string;
  readonly unit: string;
  readonly isNumeric: boolean;
  /** Its UCD and utype, in the words of the Virtual Observatory. */
  readonly description?: string;
  /** The whole column, or its array in one row. */
  read(row: number): Float64Array;
}

/** A table to take spectra from. */
export interface Columns {
  readonly place: string;
  readonly columns: readonly Candidate[];
  /** If each row holds a spectrum in arrays: how many there are, and the valid length of each. */
  readonly rows?: { readonly count: number; length(row: number): number };
  /** Whether columns may be taken by position when their names say nothing. */
  readonly isLoose: boolean;
}

/** A column with a greater share of values below 0 holds no errors, even with marks for bad pixels. */
const MOST_BAD = 0.1;

interface Choice {
  readonly axis?: Candidate;
  readonly flux: Candidate;
  readonly error?: Candidate;
}

/** What the name and the unit of a column say of the axis in it. */
export function labelOfColumn(name: string, unit: string, description = ""): AxisLabel {
  const written = unit.replace(/^(?:log|ln)(?:10)?[ ([]+([^\])]*).*/i, "$1");
  return {
    kind: /^(pix(els?)?|channel)$/i.test(name) ? "pixel" : axisKindOf(name),
    // SDSS, which gave the name, means ångströms by it.
    unit: written || unitIn(name) || (/^loglam$/i.test(name) ? "Angstrom" : undefined),
    medium: mediumIn(`${name} ${description}`),
  };
}

/** The axis itself, where its name or the caller says that its logarithm is stored. */
export function unlogged(
  values: Float64Array,
  name: string,
  { scale }: SpectrumOptions,
): Float64Array {
  const base = scale ? { linear: undefined, log10: 10, ln: Math.E }[scale] : logarithmOf(name);
  return base ? values.map((x) => base ** x) : values;
}

function pick({ columns }: Columns, key: string | number): Candidate {
  const column = columns.find(({ name }) => name === key) ??
    columns.find(({ name }) => equalTo(`${key}`)(name)) ?? columns[Number(key) - 1];
  if (column) return column;
  throw unknownName("column", `${key}`, columns.map(({ name }) => name));
}

/** The axis and the flux, if names, units or descriptions tell them. */
export function recognize({ columns }: Columns, flux?: Candidate): Partial<Choice> {
  // A column of text is still found by its name, so that the cell to blame is reported.
  const names = columns.map(({ name }) => name);
  const named = (name?: string): Candidate | undefined => columns.find((c) => c.name === name);
  const described = (pattern: RegExp): Candidate | undefined =>
    columns.find(({ description = "" }) => pattern.test(description));
  flux ??= named(findFlux(names)) ?? described(/FluxAxis\.Value|^phot\.(flux|count)/i);
  const axis = named(findAxis(names, flux?.name ?? "")) ??
    described(/SpectralAxis\.Value|^em\.(wl|freq|energy)/i) ??
    columns.find((c) => c !== flux && !spreadOf(c.name) && axisUnit(c.unit)?.kind === "wavelength");
  return { axis, flux };
}

function isUnnamed({ name }: Candidate): boolean {
  return /^col\d+$/i.test(name);
}

function choose(table: Columns, options: SpectrumOptions, { notes }: Remarks): Choice {
  const asked = (key?: string | number): Candidate | undefined =>
    key === undefined ? undefined : pick(table, key);
  const isComputed = options.crval1 !== undefined ||
    (options.axis === "pixel" && !table.columns.some(({ name }) => equalTo("pixel")(name)));
  const known = recognize(table, asked(options.flux));
  let axis = isComputed ? undefined : asked(options.axis) ?? known.axis;
  let flux = known.flux === axis ? undefined : known.flux;
  let error = options.error === "none" ? undefined : asked(options.error);
  const spare = (): Candidate[] =>
    table.columns.filter((c) =>
      ![axis, flux, error].includes(c) && !isAuxiliary(c.name) && !equalTo("order")(c.name) &&
      (c.isNumeric || isUnnamed(c))
    );
  const isGuessed = table.isLoose && (!flux || (!axis && !isComputed));
  if (isGuessed && !isComputed) axis ??= spare()[0];
  if (isGuessed) flux ??= spare()[0];
  if (!flux || (!axis && !isComputed)) {
    const lacking = flux || (!axis && !isComputed) ? "axis" : "flux";
    throw new AstroError(
      `Cannot tell which column of ${table.place} is the ${lacking} of a spectrum`,
      `Name it with ${lacking}=; there are ${someOf(table.columns.map(({ name }) => name), 24)}`,
    );
  }
  if (options.error === undefined) {
    const name = findError(table.columns.map(({ name }) => name), flux.name);
    const next = table.columns[table.columns.indexOf(flux) + 1];
    const isLikely = next && next !== axis && isUnnamed(next) && next.isNumeric &&
      next.read(0).filter((x) => x < 0).length <= MOST_BAD * next.read(0).length;
    error = table.columns.find((column) => column.name === name) ?? (isLikely ? next : undefined);
  }
  if (isGuessed || (error && isUnnamed(error) && options.error === undefined)) {
    const taken = Object.entries({ axis, flux, error }).filter(([, column]) => column);
    notes.push(`Took ${taken.map(([role, column]) => `${role}=${column!.name}`).join(" ")}`);
  }
  return { axis, flux, error };
}

/** The rows of each order, by the numbers in a column named `order`. */
function rowsByOrder(table: Columns, { order }: SpectrumOptions): [number, number[]][] | undefined {
  const labels = table.columns.find((c) => c.isNumeric && equalTo("order")(c.name))?.read(0);
  if (!labels?.length || !labels.every(Number.isInteger)) return undefined;
  const groups = [...Map.groupBy(labels.keys(), (row) => labels[row])];
  if (order === undefined) return groups;
  // Physical order numbers, such as 88 to 120, leave the low ones free for counting.
  const isCounted = groups.every(([label]) => label > groups.length);
  const found = groups.find(([label]) => label === order) ?? (isCounted && groups[order - 1]);
  if (found) return [found];
  throw unknownName(`order in ${table.place}`, `${order}`, groups.map(([label]) => `${label}`));
}

/** The spectra in a table: down its columns, or one in each row. */
export function spectraInColumns(
  table: Columns,
  options: SpectrumOptions,
  remarks: Remarks,
): Found {
  const { place, rows } = table, { axis, flux, error } = choose(table, options, remarks);
  const kept = (options.keep ?? []).map((key) => pick(table, key));
  if (options.crval1 === undefined && (options.crpix1 ?? options.cdelt1) !== undefined) {
    throw new AstroError(
      `${place} lists its axis pixel by pixel, so there is no CRPIX1 or CDELT1 to override`,
      "To replace the axis, give crval1= and cdelt1= together",
    );
  }
  const computed = options.crval1 === undefined
    ? undefined
    : keywordAxis(overridden(new Header([], place), 1, options), 1, options, remarks);
  const orderOf = (number: number, cells: (column: Candidate) => Float64Array): Order => {
    const values = cells(flux);
    const read = (column: Candidate): Float64Array => {
      const read = cells(column);
      if (read.length === values.length) return read;
      throw new AstroError(
        `Cannot read ${place}: ${column.name} has ${read.length} values, but ${flux.name} has ${values.length}`,
      );
    };
    return {
      number,
      axis: axis
        ? unlogged(read(axis), axis.name, options)
        : computed?.values(values.length) ?? pixelNumbers(values.length),
      flux: values,
      error: error && asSigma(read(error), spreadOf(error.name)),
      kept: kept.map(read),
    };
  };
  const groups = rows ? undefined : rowsByOrder(table, options);
  const orders = groups?.map(([number, own]) => orderOf(number, (c) => take(c.read(0), own))) ??
    chooseOrders(rows?.count ?? 1, options, place).map((number) =>
      orderOf(number, (c) => c.read(number - 1).subarray(0, rows?.length(number - 1)))
    );
  return {
    orders,
    label: axis
      ? labelOfColumn(axis.name, axis.unit, axis.description)
      : computed
      ? {}
      : { kind: "pixel" },
    fluxUnit: flux.unit,
    errorSource: error && { unit: error.unit, spread: spreadOf(error.name) },
    keptUnits: kept.map(({ unit }) => unit),
    meta: computed && { axisKeywords: computed.keywords },
  };
}
