// Most points of a long light curve are out of transit, where no parameter of the curve has a slope.
import { take } from "../../numeric/arrays.ts";
import type { Values } from "../model/definition.ts";
import { Problem } from "./problem.ts";

/** A problem cut down to the terms that the parameters of its curves can change. */
export interface Narrowed {
  readonly problem: Problem;
  /** Its terms at the values for which it was made. */
  readonly terms: Float64Array;
  /** Where each of them is among the terms of the whole. */
  readonly rows: Uint32Array;
  /** For each free parameter, whether it changes no other term. Baselines and noise do. */
  readonly covers: readonly boolean[];
}

/** Writes the positions at which a curve is off its level, and counts them. */
function findRows(curve: Float64Array, level: number, into: Uint32Array): number {
  let count = 0;
  for (let k = 0; k < curve.length; k++) if (curve[k] !== level) into[count++] = k;
  return count;
}

/** The problem near these values, if that leaves out half of its terms. `scratch` has room for all. */
export function narrow(whole: Problem, values: Values, scratch: Uint32Array): Narrowed | undefined {
  const { model, free, sets } = whole;
  const isSeparable = Object.keys(model.state.ties).length === 0 &&
    whole.length === whole.squares + 1 &&
    sets.every((set) => !set.isCustom && set.noise.isWhite);
  if (!isSeparable || sets.every(({ set }) => set.curve.flatLevel === undefined)) return undefined;
  let count = 0;
  const kept = sets.map((set) =>
    scratch.subarray(
      count,
      count += findRows(set.curve(values), set.set.curve.flatLevel ?? NaN, scratch.subarray(count)),
    )
  );
  if (count > whole.points / 2 || kept.some((rows) => rows.length === 0)) return undefined;
  const problem = new Problem(model, free, whole.base, sets.map((set, k) => set.onRows(kept[k])));
  const terms = new Float64Array(problem.length);
  if (!problem.fill(values, terms)) return undefined;
  let offset = 0;
  kept.forEach((rows, k) => {
    problem.sets[k].pin();
    if (offset > 0) rows.forEach((row, j) => rows[j] = row + offset);
    offset += sets[k].length;
  });
  while (offset < whole.length) scratch[count++] = offset++;
  const own = new Set(sets.flatMap(({ set }) => Object.values(set.names)));
  return {
    problem,
    terms,
    rows: scratch.subarray(0, count),
    covers: free.map((name) => !own.has(name)),
  };
}

/** A column of the whole problem or of the narrowed one, on the rows of the latter. */
export function onNarrowRows(column: Float64Array, narrowed: Narrowed): Float64Array {
  return column.length === narrowed.rows.length ? column : take(column, narrowed.rows);
}
