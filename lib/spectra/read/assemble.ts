// Joins what a reader found into a table.
import { AstroError, unknownName } from "../../base/errors.ts";
import { counted } from "../../base/format.ts";
import { checkLimit, LIMITS } from "../../base/limits.ts";
import type { JsonObject } from "../../base/value.ts";
import { concatenate } from "../../numeric/arrays.ts";
import { matchErrors } from "../../numeric/error_units.ts";
import { placeholdersIn } from "../../table/placeholders.ts";
import { Table } from "../../table/table.ts";
import { AXIS_UNIT_NAMES, type AxisKind, axisUnit } from "../units.ts";
import type { Spread } from "./names.ts";
import type { SpectrumOptions } from "./options.ts";

/** What a reader has to tell the caller. */
export interface Remarks {
  readonly warnings: string[];
  readonly notes: string[];
}

/** What a file says of its axis. */
export interface AxisLabel {
  readonly kind?: AxisKind | "pixel" | "redshift";
  readonly unit?: string;
  readonly medium?: "air" | "vacuum";
}

/** One order. Its arrays are equally long. */
export interface Order {
  readonly number: number;
  readonly axis: Float64Array;
  readonly flux: Float64Array;
  readonly error?: Float64Array;
  /** The columns that `keep` names, in its order. */
  readonly kept: readonly Float64Array[];
}

/** All that a reader found. */
export interface Found {
  readonly orders: readonly Order[];
  readonly label: AxisLabel;
  readonly fluxUnit: string;
  /** The unit that the file gives its errors, and what they were. */
  readonly errorSource?: { readonly unit: string; readonly spread?: Spread };
  /** The identifier of each of the file's spectra, if they are of several objects and not orders. */
  readonly objects?: readonly string[];
  readonly keptUnits?: readonly string[];
  readonly meta?: JsonObject;
}

/** The numbers, from 1, of the orders to read. */
export function chooseOrders(count: number, { order }: SpectrumOptions, place: string): number[] {
  if (order === undefined) {
    checkLimit(count, LIMITS.fitsHdus, `spectra to read at once from ${place}`);
    return Array.from({ length: count }, (_, k) => k + 1);
  }
  if (Number.isInteger(order) && order >= 1 && order <= count) return [order];
  const held = `${counted(count, "order")}, counted from 1`;
  throw new AstroError(`There is no order ${order} in ${place}: it has ${held}`);
}

/** Pixel numbers, from 1. */
export function pixelNumbers(count: number): Float64Array {
  const pixels = new Float64Array(count);
  for (let k = 0; k < count; k++) pixels[k] = k + 1;
  return pixels;
}

function isMonotonic(axis: Float64Array): boolean {
  let rises = true, falls = true;
  for (let k = 1; k < axis.length; k++) {
    rises &&= axis[k] > axis[k - 1];
    falls &&= axis[k] < axis[k - 1];
  }
  return rises || falls;
}

function review({ orders }: Found, name: string, place: string, { warnings }: Remarks): void {
  if (orders.every(({ flux }) => flux.length === 0)) {
    throw new AstroError(`Cannot read a spectrum from ${place}: it has no pixels`);
  }
  if (!orders.some(({ axis }) => axis.some(Number.isFinite))) {
    throw new AstroError(`Cannot read a spectrum from ${place}: no ${name} in it is a number`);
  }
  if (!orders.every(({ axis }) => isMonotonic(axis))) {
    warnings.push(`The ${name} of ${place} repeats, turns back or has missing values`);
  }
  if (name === "wavelength" && orders.some(({ axis }) => axis.some((x) => x <= 0))) {
    warnings.push(`Some wavelengths of ${place} are not positive; check what its axis is`);
  }
  if (!orders.some(({ flux }) => flux.some(Number.isFinite))) {
    warnings.push(`Every flux of ${place} is missing`);
  }
}

/** Fluxes with −999 and the like as missing. */
function withoutPlaceholders(
  flux: Float64Array,
  place: string,
  { warnings }: Remarks,
): Float64Array {
  const found = placeholdersIn(flux).filter((value) => value < 0);
  if (found.length === 0) return flux;
  warnings.push(`Took ${found.join(" and ")} among the fluxes of ${place} for a missing value`);
  return flux.map((value) => found.includes(value) ? NaN : value);
}

/** Errors without those below 0, by which IUE and UVES_popler mark a bad pixel. */
function withoutBadMarks(errors: Float64Array, { notes }: Remarks): Float64Array {
  const count = errors.reduce((count, error) => count + Number(error < 0), 0);
  if (count === 0) return errors;
  notes.push(`Took ${counted(count, "error")} below 0 for missing, as they mark bad pixels`);
  return errors.map((error) => error < 0 ? NaN : error);
}

/** The spectrum as a table: the axis, `flux`, `error`, `order` if there are several, and the rest. */
export function assemble(
  found: Found,
  options: SpectrumOptions,
  place: string,
  remarks: Remarks,
): Table {
  const { orders, label, objects } = found, { keep = [] } = options;
  const stated = options.unit ?? label.unit ?? "", unit = axisUnit(stated);
  if (options.unit && !unit) throw unknownName("unit of an axis", options.unit, AXIS_UNIT_NAMES);
  const name = unit?.kind ?? label.kind ?? "wavelength";
  if (unit && !options.unit && label.kind && label.kind !== unit.kind) {
    remarks.warnings.push(`${place} calls its axis ${label.kind} but gives it the unit ${stated}`);
  }
  if (!stated && name !== "pixel" && name !== "redshift") {
    remarks.notes.push(`${place} states no unit for its ${name}; unit= supplies one`);
  }
  review(found, name, place, remarks);
  const columns = new Map<string, Float64Array>([
    [name, concatenate(orders.map(({ axis }) => axis))],
    ["flux", withoutPlaceholders(concatenate(orders.map(({ flux }) => flux)), place, remarks)],
  ]);
  if (orders[0].error) {
    const { unit = "", spread = "sigma" } = found.errorSource ?? {},
      read = withoutBadMarks(concatenate(orders.map(({ error }) => error!)), remarks);
    const { errors, notes, warnings } = matchErrors(
      read,
      unit,
      columns.get("flux")!,
      found.fluxUnit,
      spread === "sigma" ? 1 : spread === "variance" ? 2 : -2,
    );
    columns.set("error", errors);
    remarks.notes.push(...notes);
    remarks.warnings.push(...warnings);
  }
  if (orders.length > 1) {
    const numbers = orders.map(({ number, flux }) => new Float64Array(flux.length).fill(number));
    columns.set("order", concatenate(numbers));
    const what = objects ? "spectra of different objects" : "orders";
    remarks.notes.push(`Read ${orders.length} ${what}; order=N reads one`);
  }
  keep.forEach((key, k) => {
    if (columns.has(key)) throw new AstroError(`Cannot keep ${key}: the spectrum has that column`);
    columns.set(key, concatenate(orders.map(({ kept }) => kept[k])));
  });
  const fluxUnit = options.fluxUnit ?? found.fluxUnit;
  return new Table(columns, {
    subject: "spectrum",
    units: {
      ...Object.fromEntries(keep.map((key, k) => [key, found.keptUnits?.[k] ?? ""])),
      ...{ [name]: unit?.name ?? stated, flux: fluxUnit, error: fluxUnit },
    },
    aliases: { x: name },
    meta: {
      ...found.meta,
      ...label.medium && { medium: label.medium },
      ...objects && (orders.length > 1 ? { objects } : { object: objects[orders[0].number - 1] }),
    },
    ...remarks,
  });
}
