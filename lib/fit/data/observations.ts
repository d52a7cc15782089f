// Takes the data for a model from a table.
import { AstroError } from "../../base/errors.ts";
import { counted } from "../../base/format.ts";
import { indicesWhere, sortIndices, take } from "../../numeric/arrays.ts";
import { matchErrors } from "../../numeric/error_units.ts";
import { extent, median, robustSigma } from "../../numeric/statistics.ts";
import { convertCommonUnit } from "../../numeric/units.ts";
import { columnsByPosition, errorColumnOf, findRoles, MEASUREMENTS } from "../../table/roles.ts";
import { tableClock } from "../../table/clock.ts";
import { declinesErrors } from "../../table/assign.ts";
import {
  magnitudeSides,
  onlyLimits,
  readLimits,
  withLimitErrors,
  withLimitsApart,
} from "./limits.ts";
import { derivedRegressor } from "./regressors.ts";
import { bandNotes } from "../../table/photometry.ts";
import type { Table } from "../../table/table.ts";
import type { ColumnChoice, ModelDefinition, Observations, Quantity } from "../model/definition.ts";

type Wanted = Pick<ModelDefinition, "x" | "y" | "relative">;

/** Messages in the making. */
interface Log {
  readonly warnings: string[];
  readonly notes: string[];
}

/** The column of a table that holds a model's independent variable. */
export function abscissaColumn(table: Table, x: Quantity, chosen?: string | number): string {
  if (chosen !== undefined) return table.resolve(chosen);
  const name = table.find(x.name) ?? table.find("x") ?? findRoles(table).time ??
    columnsByPosition(table)[0];
  if (name === undefined) {
    throw new AstroError(`The table has no column of numbers to take as ${x.name}`);
  }
  return name;
}

/** A column in the unit that the model wants, if its own unit is another of the same kind. */
export function columnIn(
  table: Table,
  name: string,
  { name: quantity, unit }: Quantity,
  notes: string[] = [],
): Float64Array {
  const own = table.unit(name).replace(/^a$/i, "Angstrom");
  const factor = own && unit && own !== unit ? convertCommonUnit(1, own, unit) : 1;
  if (factor === undefined && quantity === "wavelength") {
    throw new AstroError(`Cannot convert ${name} from ${own} to ${unit}`);
  }
  if (factor === undefined || factor === 1) return table.numbers(name);
  notes.push(`Converted ${name} from ${own} to ${unit}`);
  return table.numbers(name).map((value) => value * factor);
}

/** Whether only its place would make a column the measurement, among more than a time, a value and an error. */
export function isFirstInLine(table: Table, columns: ColumnChoice, y: Quantity): boolean {
  const roles = findRoles(table);
  const isTold = (columns.flux ?? columns.magnitude) !== undefined || table.has(y.name) ||
    table.has("y") ||
    MEASUREMENTS.some((role) => roles[role]);
  const numeric = table.entries().filter(([, cells]) => cells instanceof Float64Array);
  return !isTold && !table.meta.isHeaderless && numeric.length > 3;
}

function measuredColumns(
  table: Table,
  { y }: Wanted,
  columns: ColumnChoice,
  xName: string,
  log: Log,
): [string, string | undefined] {
  const roles = findRoles(table), chosen = columns.flux ?? columns.magnitude;
  const usual = MEASUREMENTS.map((role) => roles[role]).find(Boolean);
  const placed = usual ? [] : columnsByPosition(table),
    rest = placed.filter((name) => name !== xName);
  const name = chosen !== undefined
    ? table.resolve(chosen)
    : table.find(y.name) ?? roles[y.name as "flux"] ?? usual ?? table.find("y") ?? rest[0];
  if (name === undefined || name === xName) {
    throw new AstroError(
      `The table has no column of numbers to take as ${y.name}`,
      "Choose one with flux=",
    );
  }
  const isOtherKind = (y.name === "rv") !== (name === roles.rv) &&
    MEASUREMENTS.some((role) => role === y.name);
  if (chosen === undefined && name === usual && isOtherKind && !table.meta.isHeaderless) {
    log.warnings.push(`The model gives ${y.name}, but the data are the column ${name}`);
  }
  if (isFirstInLine(table, columns, y) && y.name === "flux") {
    log.warnings.push(
      `No column is named as a flux or a magnitude, so ${name} was taken as first in line. Choose with flux=`,
    );
  }
  const hasNone = declinesErrors(table, columns) ||
    (table.meta.hasNoErrors && columns.error === undefined);
  const error = hasNone
    ? undefined
    : columns.error !== undefined
    ? table.resolve(columns.error)
    : (name === usual ? roles.error : errorColumnOf(table, name)) ??
      (name === placed[1] ? placed[2] : undefined);
  if (name !== usual || !table.meta.source || !roles.time) {
    log.notes.push(`Fitting ${name} against ${xName}${error ? `, with errors from ${error}` : ""}`);
  }
  return [name, error];
}

type Measured = [y: Float64Array, error: Float64Array | undefined];

/** Measurements as a flux that is level above 0, which is what a relative model multiplies. */
function asFlux([y, error]: Measured, unit: string, isMagnitude: boolean, log: Log): Measured {
  const level = median(y);
  if (isMagnitude) {
    const scale = unit === "mmag" ? 1e-3 : 1,
      flux = y.map((m) => 10 ** (-0.4 * scale * (m - level)));
    log.notes.push("Converted the magnitudes to fluxes relative to their median");
    return [flux, error?.map((sigma, k) => 0.4 * Math.LN10 * scale * sigma * flux[k])];
  }
  // Far above its whole range, a flux needs no closer look at its scatter.
  const [low, high] = extent(y);
  const spread = level > 5 * (high - low) ? 0 : robustSigma(y.subarray(0, 20_000));
  const scale = ["ppm", "ppt", "%"].includes(unit) ? convertCommonUnit(1, unit, "")! : 1;
  const isOffset = scale === 1
    ? Math.abs(level) <= 3 * spread && level < 0.1 && spread < 0.1
    : level * scale < 0.5;
  if (isOffset && (level !== 0 || spread > 0 || y.some((value) => value < 0))) {
    log.warnings.push(
      `The flux lies about 0, so it was taken as a change from 1${
        scale === 1 ? "" : ` in ${unit}`
      }`,
    );
    return [y.map((value) => 1 + scale * value), error?.map((sigma) => scale * sigma)];
  }
  if (level > spread) return [y, error];
  throw new AstroError(
    `The flux has a median of ${level}, too near 0 or below it to be a star's light`,
    "Use magnitude= for magnitudes, or derive a flux, as in: derive flux = 1 + flux / 1e6",
  );
}

/** The usable rows of a table, for a model that takes `x` and gives `y`. */
export function observe(given: Table, wanted: Wanted, columns: ColumnChoice = {}): Observations {
  let table = withLimitsApart(given);
  const log: Log = { warnings: [...table.warnings], notes: [...table.notes] };
  const xName = abscissaColumn(table, wanted.x, columns.time);
  const [yName, errorName] = measuredColumns(table, wanted, columns, xName, log);
  const isMagnitude = columns.magnitude !== undefined || /^m?mag$/.test(table.unit(yName)) ||
    findRoles(table).magnitude === yName;
  const { values, limits: stated } = readLimits(table, yName);
  const limits = stated && isMagnitude ? magnitudeSides(stated, log.notes) : stated;
  if (limits) {
    table = table.with([[yName, values]]);
    if (values.every((value, k) => limits[k] || Number.isNaN(value))) {
      throw onlyLimits(table.meta.source as string | undefined);
    }
  }
  const x = columnIn(table, xName, wanted.x, log.notes),
    y = columnIn(table, yName, wanted.y, log.notes);
  const clock = table.unit(xName);
  if (
    wanted.x.unit === "d" && !/^$|j\.?d|day|julian/i.test(clock) &&
    convertCommonUnit(1, clock, "d") === undefined
  ) {
    log.warnings.push(`The unit of ${xName}, "${clock}", is not known, so it was taken for days`);
  }
  if (wanted.relative) log.warnings.push(...bandNotes(table));
  let error: Float64Array | undefined;
  if (errorName) {
    const measured = table.numbers(yName),
      unit = table.unit(yName) ||
        (table.unit(errorName) && y === measured && !wanted.relative ? wanted.y.unit ?? "" : "");
    const { errors, notes, warnings } = matchErrors(
      table.numbers(errorName),
      table.unit(errorName),
      measured,
      unit,
    );
    error = columnIn(
      table.with([[errorName, errors]], { units: { [errorName]: unit } }),
      errorName,
      wanted.y,
    );
    log.notes.push(...notes);
    log.warnings.push(...warnings);
  }
  if (error && table.length > 0 && !error.some((sigma) => sigma > 0)) {
    log.warnings.push(`Column ${errorName} has no error above 0, so it was passed over`);
    error = undefined;
  }
  if (error && limits) {
    error = withLimitErrors({ values: y, limits }, error, wanted.y.isLog ?? false, log.notes);
  }
  const nameOf = (key: string | number): string =>
    key === "time" && !table.has(key) ? xName : table.resolve(key);
  const columnOf = (key: string | number): Float64Array => {
    const name = nameOf(key);
    if (name === yName) throw new AstroError(`Cannot detrend ${name} against itself`);
    return name === xName ? x : table.numbers(name);
  };
  const regressors = (columns.detrend ?? []).map((key): [string, Float64Array] => {
    const word = String(key),
      derived = table.has(word) ? undefined : derivedRegressor(word, columnOf);
    return [/^\d+$/.test(word) ? nameOf(key) : word, derived ?? columnOf(key)];
  });

  const needed = regressors.map(([, cells]) => cells);
  let unweighted = 0;
  const rows = indicesWhere(table.length, (k) => {
    if (!Number.isFinite(x[k] + y[k])) return false;
    for (const cells of needed) if (!Number.isFinite(cells[k])) return false;
    if (!error || (error[k] > 0 && error[k] < Infinity)) return true;
    return !++unweighted;
  });
  const missing = table.length - rows.length - unweighted;
  if (missing > 0) log.warnings.push(`Dropped ${counted(missing, "row")} with a missing value`);
  if (unweighted > 0) {
    log.warnings.push(
      `Dropped ${counted(unweighted, "row")} whose error is zero, negative or missing`,
    );
  }
  if (rows.length === 0) {
    throw new AstroError(
      `There is nothing to fit: none of ${counted(table.length, "row")} is usable`,
    );
  }
  sortIndices(rows, x);
  const isWhole = rows.length === table.length && rows.every((row, k) => row === k);
  const kept = (cells: Float64Array): Float64Array => isWhole ? cells : take(cells, rows);

  let measured: Measured = [kept(y), error && kept(error)];
  if (wanted.relative) measured = asFlux(measured, table.unit(yName), isMagnitude, log);
  const quantity = (name: string, cells: Float64Array, { unit }: Quantity): Quantity => ({
    // A column that took its role's name may have had one that tells its time system.
    name:
      Object.keys(table.aliases).find((old) =>
        table.aliases[old] === name && name === "time" && old !== "x"
      ) ?? name,
    unit: cells === table.numbers(name) ? table.unit(name) || undefined : unit,
  });
  return {
    x: kept(x),
    y: measured[0],
    error: measured[1],
    limits: limits && kept(limits).map((side) => wanted.relative && isMagnitude ? 0 - side : side),
    regressors: new Map(regressors.map(([name, cells]) => [name, kept(cells)])),
    xQuantity: quantity(xName, x, wanted.x),
    yQuantity: wanted.relative && isMagnitude ? wanted.y : quantity(yName, y, wanted.y),
    clock: wanted.x.unit === "d" ? tableClock(table, xName) : undefined,
    source: table.meta.source as string | undefined,
    ...log,
  };
}
