// Simulated light curves for the tests of the automatic fit.
import { ok } from "node:assert/strict";
import { addNoise, type Fit, type Table, transitModel } from "../../mod.ts";
import { assertClose } from "../support.ts";

export const TRUTH = { p: 0.1, a: 9, i: 87, per: 3.2, T0: 1, linLimb: 0.4, quadLimb: 0.25 };
export const BARE = transitModel({ p: 0.1, a: 8 });

export const curve = (time: Float64Array, values = {}, noise = 1e-3, seed = 1) =>
  addNoise(transitModel({ ...TRUTH, ...values }).tabulate(time), noise, seed);

/** The table with its flux times a function of time. */
export const times = (table: Table, factor: (time: number, row: number) => number) =>
  table.with({
    flux: table.numbers("flux").map((flux, k) => flux * factor(table.numbers("time")[k], k)),
  });

export const says = ({ warnings }: Fit | Table, pattern: RegExp) =>
  ok(warnings.some((text) => pattern.test(text)), `${pattern} is not in: ${warnings.join("; ")}`);

export const near = ({ params }: Fit, name: string, value: number) =>
  assertClose(params[name].value, value, 3.5 * params[name].error!, name);
