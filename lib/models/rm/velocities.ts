// Takes velocities from a table, in m/s whatever the file's unit.
import { AstroError } from "../../base/errors.ts";
import { formatNumber } from "../../base/format.ts";
import { mergeMessages } from "../../base/value.ts";
import type { ColumnChoice, Observations } from "../../fit/model/definition.ts";
import type { ExposureOptions } from "../../fit/model/exposure.ts";
import { observe } from "../../fit/data/observations.ts";
import { median, standardDeviation } from "../../numeric/statistics.ts";
import type { Table } from "../../table/table.ts";

/** Settings that the velocity models share. */
export interface VelocityModelOptions extends ExposureOptions {
  /** The unit of fitted velocities whose file states none (default `m/s`). */
  readonly dataUnit?: "m/s" | "km/s";
}

/** What a velocity model in m/s takes and gives. */
export const TIME = { name: "time", unit: "d" }, VELOCITY = { name: "rv", unit: "m/s" };

/** Errors below 0.1 m/s, or a scatter below 1 m/s, are beyond any spectrograph. */
export const LEAST_ERROR = 0.1;
const LEAST_SCATTER = 1;

/** The unit of speed that ends a text, in any usual spelling: `km s-1`, `KM/SEC`, `rv_kms`. */
export function speedUnit(text: string): string | undefined {
  const pattern =
    /(?:^|[^a-z])([kc]?m)[\s._*]*(?:\/\s*|per_?|p)?s(?:ec)?[\s^*({_]*(?:[-−⁻]?[1¹])?[)}\]]*$/i;
  const length = pattern.exec(text.replace(/([a-z])([A-Z][a-z])/g, "$1 $2"))?.[1];
  return length && `${length.toLowerCase()}/s`;
}

/** The table with each unit of speed spelled our way, also where it is part of a column's name. */
function withSpeedUnits(table: Table): Table {
  const units = table.names.map((name) => {
    const former = Object.keys(table.aliases).filter((alias) => table.aliases[alias] === name);
    const told = table.unit(name) ? [table.unit(name)] : [name, ...former];
    return [name, told.map(speedUnit).find(Boolean) ?? table.unit(name)];
  });
  return table.with([], { units: Object.fromEntries(units) });
}

function instrumentWarnings(table: Table): string[] {
  const name = table.names.find((name) =>
    /^(inst(rument)?|tel(escope)?|spectrograph)$/i.test(name)
  );
  const count = name === undefined ? 0 : new Set(table.texts(name)).size;
  return count < 2 ? [] : [
    `Column ${name} names ${count} instruments, which here share one v0. ` +
    "To give each its own, split them with where and combine them with joint",
  ];
}

/** The rows to fit, in m/s. Velocities without a unit are in `dataUnit`. */
export function observeVelocities(
  source: Table,
  columns: ColumnChoice,
  dataUnit?: string,
): Observations {
  const table = withSpeedUnits(source), wanted = { x: TIME, y: VELOCITY };
  const data = observe(table, wanted, columns), { name, unit } = data.yQuantity;
  const warnings = instrumentWarnings(table), notes: string[] = [];
  if (unit === undefined && dataUnit !== undefined) {
    return observeVelocities(table.with([], { units: { [name]: dataUnit } }), columns);
  }
  if (unit !== undefined && unit !== VELOCITY.unit) {
    throw new AstroError(`Column ${name} is in ${unit}, which is no known unit of velocity`);
  }
  if (unit === undefined) {
    const [what, size, least] = data.error
      ? ["errors are", median(data.error), LEAST_ERROR]
      : ["scatter is", standardDeviation(data.y), LEAST_SCATTER];
    const taken = `Took ${name} to be in m/s`, remedy = "For km/s, give the model dataUnit=km/s";
    if (size < least) {
      warnings.push(`${taken}, but its ${what} only ${formatNumber(size, 2)}. ${remedy}`);
    } else notes.push(`${taken}. ${remedy}`);
  }
  return { ...data, ...mergeMessages(data, { warnings, notes }) };
}
