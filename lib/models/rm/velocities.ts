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

const INSTRUMENT =
  /^(ins(t|tr|trument)?([ _]?(name|id))?|tel(escope)?|spectrograph|observatory|data ?set)$/i;
/** More labels than this, in a column without a heading, name the spectra. */
const MOST_INSTRUMENTS = 12;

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

/** The column that names each row's spectrograph: by its heading, or else a file's one column of a few words. */
export function instrumentColumn(table: Table): string | undefined {
  const isLabels = (name: string): boolean =>
    Array.isArray(table.column(name)) && !(name in (table.meta.slips as object ?? {})) &&
    new Set(table.texts(name)).size <= Math.min(MOST_INSTRUMENTS, table.length / 3);
  return table.names.find((name) => INSTRUMENT.test(name)) ??
    (table.meta.isHeaderless ? table.names.find(isLabels) : undefined);
}

function instrumentWarnings(table: Table): string[] {
  const name = instrumentColumn(table);
  const count = name === undefined ? 0 : new Set(table.texts(name)).size;
  return count < 2 ? [] : [
    `Column ${name} names ${count} instruments, which here share one v0. ` +
    `To give each its own, fit with sets=${name}`,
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
