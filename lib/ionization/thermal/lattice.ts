// Thermal equilibrium for a fit, which asks thousands of times: solved at nodes on demand, and interpolated.
import type { Network } from "../solver/network.ts";
import { Thermostat } from "./equilibrium.ts";

/** The spacing of the nodes in log nH and log Z, and the relative error left at each. */
const SPACING = 0.25, TOLERANCE = 1e-4;

/** The four nodes about a value, with their Catmull-Rom weights, which keep the slope continuous. */
function nodesAbout(value: number): [node: number, weight: number][] {
  const below = Math.floor(value / SPACING), t = value / SPACING - below, rest = 1 - t;
  return [
    [below - 1, -t * rest * rest / 2],
    [below, 1 - t * t * (5 - 3 * t) / 2],
    [below + 1, 1 - rest * rest * (5 - 3 * rest) / 2],
    [below + 2, -t * t * rest / 2],
  ];
}

/** The function that gives log T of thermal equilibrium at redshift `z`. */
export function equilibriumAt(
  network: Network,
  z: number,
): (lognH: number, logZ: number) => number {
  const thermostat = new Thermostat(network, TOLERANCE), known = new Map<string, number>();
  const atNode = (row: number, column: number): number => {
    const key = `${row} ${column}`;
    if (!known.has(key)) {
      const T = thermostat.temperature(10 ** (row * SPACING), 10 ** (column * SPACING), z);
      known.set(key, Math.log10(T));
    }
    return known.get(key)!;
  };
  return (lognH, logZ) => {
    let logT = 0;
    for (const [row, across] of nodesAbout(lognH)) {
      for (const [column, down] of nodesAbout(logZ)) {
        if (across * down !== 0) logT += across * down * atNode(row, column);
      }
    }
    return logT;
  };
}
