// Joins two tables by position on the sky.
import { AstroError } from "../base/errors.ts";
import { counted, formatNumber } from "../base/format.ts";
import { checkLimit, LIMITS } from "../base/limits.ts";
import type { Control } from "../base/value.ts";
import { DEGREE } from "../numeric/constants.ts";
import { PointTree } from "../numeric/point_tree.ts";
import { joinPairs, type JoinStyle } from "../table/relations/join.ts";
import type { Table } from "../table/table.ts";
import { type PositionColumns, type Positions, positionsOf } from "./sky/positions.ts";

/** How to match two tables by position. */
export interface SkyJoinOptions extends JoinStyle, PositionColumns, Control {
  /** The greatest separation of a match, in arcseconds. */
  readonly radius: number;
  /** Whether a row takes its `nearest` match (the default), or is repeated for `all`, nearest first. */
  readonly match?: "nearest" | "all";
  /** The second table's column of right ascensions, if its name is unusual. */
  readonly otherRaColumn?: string | number;
  /** And of declinations. */
  readonly otherDecColumn?: string | number;
}

const ARCSECOND = DEGREE / 3600;

function unitVectors({ ra, dec }: Positions): Float64Array {
  const vectors = new Float64Array(3 * ra.length);
  for (let k = 0; k < ra.length; k++) {
    const across = Math.cos(dec[k] * DEGREE);
    vectors[3 * k] = across * Math.cos(ra[k] * DEGREE);
    vectors[3 * k + 1] = across * Math.sin(ra[k] * DEGREE);
    vectors[3 * k + 2] = Math.sin(dec[k] * DEGREE);
  }
  return vectors;
}

/** A point of the second table, and the square of the chord to it. */
interface Neighbor {
  readonly row: number;
  readonly squared: number;
}

/** The points within reach, nearest first: all, or the nearest two. */
function neighborsOf(
  tree: PointTree,
  place: Float64Array,
  reach: number,
  all: boolean,
): Neighbor[] {
  const found: Neighbor[] = [];
  const byDistance = (a: Neighbor, b: Neighbor): number => a.squared - b.squared || a.row - b.row;
  tree.search(place, reach, (row, squared) => {
    found.push({ row, squared });
    if (all || found.length < 2) return reach;
    found.sort(byDistance).length = 2;
    return found[1].squared;
  });
  return found.sort(byDistance);
}

/**
 * Adds to each row the columns of the nearest row of `other` within the radius, and their
 * `separation` in arcseconds. Positions are compared as they stand, without proper motions.
 */
export function joinOnSky(table: Table, other: Table, options: SkyJoinOptions): Table {
  const { radius, otherRaColumn, otherDecColumn } = options, all = options.match === "all";
  if (!(radius > 0 && radius <= 180 * 3600)) {
    throw new AstroError(
      `The radius must be above 0 and at most 180 degrees: got ${radius} arcsec`,
    );
  }
  const own = positionsOf(table, options);
  const theirs = positionsOf(other, { raColumn: otherRaColumn, decColumn: otherDecColumn });
  const places = unitVectors(own), tree = new PointTree(unitVectors(theirs));
  const reach = (2 * Math.sin(radius * ARCSECOND / 2)) ** 2, place = new Float64Array(3);
  const left: number[] = [], right: number[] = [], cells: number[] = [];
  const uses = new Uint32Array(other.length);
  let crowded = 0, unplaced = 0;
  for (let row = 0; row < table.length; row++) {
    if (row % 4096 === 0) options.signal?.throwIfAborted();
    for (let axis = 0; axis < 3; axis++) place[axis] = places[3 * row + axis];
    if (Number.isNaN(place[0])) {
      unplaced++;
      continue;
    }
    const found = neighborsOf(tree, place, reach, all);
    if (found.length > 1 && !all) [crowded, found.length] = [crowded + 1, 1];
    checkLimit(left.length + found.length, LIMITS.rangeLength, "rows in the join");
    for (const neighbor of found) {
      left.push(row), right.push(neighbor.row), uses[neighbor.row]++;
      cells.push(2 * Math.asin(Math.min(1, Math.sqrt(neighbor.squared) / 2)) / ARCSECOND);
    }
  }
  const within = `within ${formatNumber(radius)} arcsec`;
  const shared = all ? 0 : uses.filter((count) => count > 1).length;
  const warnings = [...own.warnings, ...theirs.warnings], notes = [`Looked for matches ${within}`];
  if (crowded > 0) {
    warnings.push(`${counted(crowded, "row")} had several matches ${within}, and took the nearest`);
  }
  if (shared > 0) {
    notes.push(`${counted(shared, "row")} of the second table matched more than once`);
  }
  if (unplaced > 0) notes.push(`${counted(unplaced, "row")} had no position`);
  const measure = { name: "separation", unit: "arcsec", cells };
  return joinPairs(table, other, { left, right, measure, warnings, notes }, options);
}
