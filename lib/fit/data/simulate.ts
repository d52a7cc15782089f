import { AstroError } from "../../base/errors.ts";
import { Random } from "../../numeric/random.ts";
import { columnsByPosition, findRoles, MEASUREMENTS } from "../../table/roles.ts";
import type { Table } from "../../table/table.ts";

/** A curve's table with seeded Gaussian noise of standard deviation `noise`, which is its `error` column. */
export function addNoise(table: Table, noise: number, seed: number): Table {
  if (!(noise > 0 && noise < Infinity)) throw new AstroError(`noise must be above 0: got ${noise}`);
  const roles = findRoles(table), random = new Random(seed);
  const name = MEASUREMENTS.map((role) => roles[role]).find(Boolean) ?? columnsByPosition(table)[1];
  if (name === undefined) throw new AstroError("The table has no curve to add noise to");
  const earlier = roles.error === undefined
    ? new Float64Array(table.length)
    : table.numbers(roles.error);
  const errorName = roles.error ?? "error";
  return table.with([
    [name, table.numbers(name).map((value) => value + noise * random.normal())],
    [errorName, earlier.map((error) => Math.hypot(error, noise))],
  ], {
    units: { [errorName]: table.unit(name) },
    meta: { simulated: true, seed },
    notes: [`Simulated with seed=${seed}`],
  });
}
