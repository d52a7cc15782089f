// The weight of each model in a star's posterior.
import { dot } from "../../numeric/matrix.ts";
import { extent, sum } from "../../numeric/statistics.ts";
import type { GroupFit, StarFit } from "./evaluate.ts";
import type { Group } from "./models.ts";

/** The models that carry the posterior. */
export interface Posterior {
  /** Their probabilities, which sum to 1. */
  readonly weights: Float64Array;
  /** Their values of a quantity, in the units of the grid. */
  values(name: string): Float64Array;
  /** The most probable model. */
  readonly best: { readonly group: Group; readonly row: number; readonly chi2: number };
  /** Kish's effective number of models. */
  readonly effective: number;
  /** The probability of each track or isochrone. */
  readonly shares: ReadonlyMap<Group, number>;
}

/** Models this far below the best in logPDF cannot add up to 1e-12 of the probability. */
const NEGLIGIBLE = 46;

function countAbove(values: Float64Array, floor: number): number {
  let count = 0;
  for (let k = 0; k < values.length; k++) count += +(values[k] > floor);
  return count;
}

/** Fills in the weights and rows of a group's models that matter, and returns their total weight. */
function weigh(
  { logPdf, rows: all }: GroupFit,
  top: number,
  weights: Float64Array,
  rows: Uint32Array,
): number {
  let total = 0;
  for (let k = 0, at = 0; at < rows.length; k++) {
    if (!(logPdf[k] > top - NEGLIGIBLE)) continue;
    rows[at] = all[k];
    total += weights[at++] = Math.exp(logPdf[k] - top);
  }
  return total;
}

/** The posterior of a star; undefined if no model has any probability. */
export function posteriorOf(fit: StarFit): Posterior | undefined {
  const groups = [...fit.groups.values()];
  let top = -Infinity, best: Posterior["best"] | undefined;
  for (const { group, rows, chi2, logPdf } of groups) {
    const most = extent(logPdf)[1];
    if (most <= top) continue;
    const k = logPdf.indexOf(top = most);
    best = { group, row: rows[k], chi2: chi2[k] };
  }
  if (!best) return undefined;
  const floor = top - NEGLIGIBLE;
  const counts = groups.map(({ logPdf }) => countAbove(logPdf, floor)), size = sum(counts);
  const weights = new Float64Array(size), rows = new Uint32Array(size);
  let at = 0;
  const masses = groups.map((group, g) => {
    const from = at;
    return weigh(group, top, weights.subarray(from, at += counts[g]), rows.subarray(from, at));
  });
  const total = sum(masses);
  for (let k = 0; k < size; k++) weights[k] /= total;
  const values = (name: string): Float64Array => {
    const gathered = new Float64Array(size);
    for (let g = 0, k = 0; k < size; g++) {
      const column = groups[g].group.columns.get(name)!;
      for (const end = k + counts[g]; k < end; k++) gathered[k] = column[rows[k]];
    }
    return gathered;
  };
  return {
    weights,
    values,
    best,
    effective: 1 / dot(weights, weights),
    shares: new Map(groups.map(({ group }, g) => [group, masses[g] / total])),
  };
}
