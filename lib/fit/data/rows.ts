// Takes some of a data set's rows: those near a periodic event, or all but those set aside.
import { AstroError } from "../../base/errors.ts";
import { concatenate, indicesWhere, take } from "../../numeric/arrays.ts";
import type { Observations, Stretch } from "../model/definition.ts";

/** The data at the given rows, which ascend. */
export function onRows(data: Observations, rows: Uint32Array): Observations {
  if (rows.length === data.x.length) return data;
  const regressors = [...data.regressors].map(([name, cells]) =>
    [name, take(cells, rows)] as const
  );
  return {
    ...data,
    x: take(data.x, rows),
    y: take(data.y, rows),
    error: data.error && take(data.error, rows),
    limits: data.limits && take(data.limits, rows),
    regressors: new Map(regressors),
  };
}

/** The data without the rows that meet a test. Those are kept in `aside`, to be drawn. */
export function setAside(data: Observations, isAside: (row: number) => boolean): Observations {
  const gone = indicesWhere(data.x.length, isAside);
  if (gone.length === 0) return data;
  const joined = (name: "x" | "y"): Float64Array =>
    concatenate([data.aside?.[name] ?? new Float64Array(), take(data[name], gone)]);
  const kept = onRows(data, indicesWhere(data.x.length, (row) => !isAside(row)));
  return { ...kept, aside: { x: joined("x"), y: joined("y") } };
}

/** The number of the stretch nearest a time. A period of 0 has only the one. */
export function cycleOf([center, period]: Stretch, time: number): number {
  return period > 0 ? Math.round((time - center) / period) : 0;
}

/** Whether a time lies in a stretch, or in one of its repeats. */
export function isWithin(stretch: Stretch, time: number): boolean {
  return Math.abs(time - stretch[0] - stretch[1] * cycleOf(stretch, time)) <= stretch[2] / 2;
}

/** The first row of each repeat of a stretch, and last the number of rows. Without one, all are one. */
export function windowEdges(x: Float64Array, window?: Stretch): number[] {
  const starts = indicesWhere(
    x.length,
    (k) => k === 0 || (window !== undefined && cycleOf(window, x[k]) !== cycleOf(window, x[k - 1])),
  );
  return [...starts, x.length];
}

/** The rows in `window`, with those in any of `mask` set aside. */
export function selectRows(
  data: Observations,
  { window, mask = [] }: { readonly window?: Stretch; readonly mask?: readonly Stretch[] },
): Observations {
  for (const stretch of window ? [window, ...mask] : mask) {
    const [center, period, length] = stretch;
    if (stretch.length === 3 && Number.isFinite(center) && period >= 0 && length > 0) continue;
    throw new AstroError(
      `A window or a mask is [middle, period, length]: got [${stretch}]`,
      "The period is 0 for one that does not repeat",
    );
  }
  const near = window
    ? onRows(data, indicesWhere(data.x.length, (k) => isWithin(window, data.x[k])))
    : data;
  if (mask.length === 0) return near;
  return setAside(near, (k) => mask.some((stretch) => isWithin(stretch, near.x[k])));
}
