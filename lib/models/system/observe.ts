// Tells velocities from photometry, and takes either from a table.
import { formatNumber } from "../../base/format.ts";
import { abscissaColumn, observe } from "../../fit/data/observations.ts";
import type { ColumnChoice, Observations } from "../../fit/model/definition.ts";
import { differences, finiteValues, median, robustSigma } from "../../numeric/statistics.ts";
import { columnsByPosition, findRoles } from "../../table/roles.ts";
import type { Table } from "../../table/table.ts";
import { LEAST_ERROR, observeVelocities, speedUnit, TIME, VELOCITY } from "../rm/velocities.ts";

const VELOCITY_WORD = /(^|[^a-z])(rvs?|v_?rad|mnvel|vels?|velocit(y|ies)|rdb)($|[^a-z])/i;
/** A light curve has runs of points that are closer than an hour, with at least so many in a run. */
const RUN_GAP = 1 / 24, LEAST_RUN = 12;
/** Values about 0 with more scatter than this are no changes of a flux, unless there are so many. */
const MOST_FLUX_SCATTER = 0.5, MOST_VELOCITIES = 1500;

/** Whether numbers without a name are sampled or spread as velocities are, and as no light curve is. */
function lookLikeVelocities(table: Table, column: string, choice: ColumnChoice): boolean {
  const times = finiteValues(table.numbers(abscissaColumn(table, TIME, choice.time))).sort();
  const runs = 1 + differences(times).filter((step) => step > RUN_GAP).length;
  if (times.length > MOST_VELOCITIES) return false;
  const values = table.numbers(column), scatter = robustSigma(values);
  const isAboutZero = scatter > MOST_FLUX_SCATTER && median(values) < 5 * scatter;
  const isAboutOne = Math.abs(median(values) - 1) < 0.02 && scatter < 0.02;
  return !isAboutOne && (times.length < LEAST_RUN * runs || isAboutZero);
}

/** Whether a table holds velocities: by its column's name or unit, its file's name, or else its numbers. */
export function holdsVelocities(table: Table, choice: ColumnChoice = {}): boolean {
  if (choice.magnitude !== undefined) return false;
  const roles = findRoles(table), isNamed = !table.meta.isHeaderless && !table.meta.isFluxGuessed;
  const column = choice.flux !== undefined
    ? table.resolve(choice.flux)
    : roles.rv ?? roles.flux ?? roles.magnitude ?? columnsByPosition(table)[1];
  if (column === undefined) return false;
  if (column === roles.rv || speedUnit(table.unit(column)) || VELOCITY_WORD.test(column)) {
    return true;
  }
  if (isNamed && (column === roles.flux || column === roles.magnitude)) return false;
  const file = String(table.meta.source ?? "").split("/").at(-1)!;
  return VELOCITY_WORD.test(file) || lookLikeVelocities(table, column, choice);
}

/** The unit of a table's velocities if it states none: `dataUnit`, or km/s if their errors leave no doubt. */
export function unitOfVelocities(
  table: Table,
  choice: ColumnChoice,
  dataUnit?: string,
): { unit?: string; warnings: string[] } {
  const { yQuantity, error = [], source = "the table" } = observeVelocities(
    table,
    choice,
    dataUnit,
  );
  const typical = median(error);
  if (yQuantity.unit !== undefined || !(typical < LEAST_ERROR)) {
    return { unit: dataUnit, warnings: [] };
  }
  const taken = `Took the velocities of ${source} to be in km/s, as their errors are near ` +
    `${formatNumber(typical, 2)}. If they are not, give the model dataUnit=m/s`;
  return { unit: "km/s", warnings: [taken] };
}

/** The velocities of a table, in m/s. */
export function velocitiesOf(table: Table, choice: ColumnChoice, dataUnit?: string): Observations {
  const { unit, warnings } = unitOfVelocities(table, choice, dataUnit);
  const data = observeVelocities(table, choice, unit);
  return { ...data, yQuantity: VELOCITY, warnings: [...data.warnings, ...warnings] };
}

/** The rows of a table, as velocities or as a light curve. */
export function observeEither(table: Table, choice: ColumnChoice, dataUnit?: string): Observations {
  if (holdsVelocities(table, choice)) return velocitiesOf(table, choice, dataUnit);
  return observe(table, { x: TIME, y: { name: "flux" }, relative: true }, choice);
}
