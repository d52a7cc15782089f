// Where a fit of a phase curve starts, and what it should be told about its data.
import { counted } from "../../base/format.ts";
import type { StartSearch, StartSolution, Values } from "../../fit/model/definition.ts";
import type { System } from "./system.ts";
import { Track } from "./integration/track.ts";

function reviewData({ setup }: System, { data: { x }, values, given }: StartSearch): string[] {
  const warnings: string[] = [];
  if (!given.has("t0")) warnings.push("t0 was not given, so mid-transit is taken to be at time 0");
  const count = setup.transit ? 0 : new Track(values).rowsInTransit(x, values).length;
  if (count > 0) {
    warnings.push(
      `The data have ${counted(count, "point")} in transit, which this model leaves out. ` +
        "If they show the transit, add transit=true or drop them",
    );
  }
  return warnings;
}

/** The parameters to vary when the user names none. */
export function usualFree({ kind, setup }: System): string[] {
  const own = kind.usuallyFree ?? kind.parameters.map((p) => p.name);
  return setup.transit ? ["rp", ...own] : [...own];
}

/** The orbits by which to move a free `t0`, so that its error does not hang on the period's. */
function cyclesToData(
  { data: { x }, values, restricted }: StartSearch,
  free: readonly string[],
): number {
  if (!free.includes("t0") || restricted.has("t0")) return 0;
  return Math.round((x[x.length >> 1] - values.t0) / values.per);
}

export function solve(system: System, search: StartSearch): StartSolution {
  const { values, given, fixed } = search;
  const free = search.free ?? usualFree(system).filter((name) => !fixed.has(name));
  system.requireValues(given, free);
  const cycles = cyclesToData(search, free);
  const notes = cycles
    ? [`t0 is that of the transit nearest the data, cycle ${cycles} of yours`]
    : [];
  const t0 = cycles ? values.t0 + cycles * values.per : values.t0;
  let start: Values = t0 === values.t0 ? {} : { t0 };
  // Levels that are far off would drag the shape of the map along, so they are found first.
  const levels = system.kind.parameters
    .filter(({ name, unit }) => free.includes(name) && unit !== "deg" && name !== "xi")
    .map(({ name }) => name);
  if (levels.length < free.length && levels.some((name) => !given.has(name))) {
    const first = search.attempt({ values: start, free: levels });
    if (first.cost < Infinity) start = first.values;
  }
  const warnings = reviewData(system, search);
  return { values: start, free, notes, warnings };
}
