// Says in a few lines what the automatic fit chose.
import { counted, formatNumber } from "../../base/format.ts";
import type { DataSet } from "../../fit/model/definition.ts";
import { DAY } from "../../numeric/constants.ts";

const TRENDS = ["level", "line", "parabola", "cubic"];
const PROCESSES = {
  exponential: "an exponential process",
  matern32: "a Matérn-3/2 process",
  sho: "an oscillating process",
  rotation: "a pair of oscillators",
  quasiperiodic: "a quasi-periodic process",
};
/** Sets that were treated alike are named in one line, up to this many. */
const MOST_NAMED = 6;

function baselineOf({ data, local, window, curve }: DataSet): string {
  const followed = [...data.regressors.keys()].join(", ");
  const hours = window && `${formatNumber(24 * window[2], 2)} h about each transit`;
  const parts = [
    local !== undefined && `a ${TRENDS[local] ?? "polynomial"} in the ${hours ?? "whole set"}`,
    followed && `a baseline that follows ${followed}`,
  ].filter(Boolean);
  if (parts.length === 0 && !curve.relative) return "a zero of its own";
  return parts.join(" and ") || `a flat baseline${hours ? ` in the ${hours}` : ""}`;
}

function noiseOf({ data, jitter, rescale, gp }: DataSet): string {
  let white = data.error ? "the stated errors" : "white noise";
  if (jitter && data.error) white = "the errors with jitter";
  if (rescale && data.error) white = "the errors rescaled";
  return gp ? `${white} and ${PROCESSES[gp]}` : white;
}

function treatmentOf(set: DataSet): string {
  const exposure = set.exposure && `exposures of ${formatNumber(set.exposure * DAY, 4)} s`;
  return [baselineOf(set), noiseOf(set), exposure].filter(Boolean).join("; ");
}

/** A line for each way in which sets were treated, and one for the points that were set aside. */
export function describeChoices(sets: readonly DataSet[]): string[] {
  const lines = [...Map.groupBy(sets, treatmentOf)].map(([treatment, alike]) => {
    if (alike.length === sets.length) return `Chosen: ${treatment}.`;
    const names = alike.map(({ name }) => name ?? "the main set");
    return `Chosen for ${
      names.length > MOST_NAMED ? counted(names.length, "set") : names.join(", ")
    }: ${treatment}.`;
  });
  const aside = sets.reduce((count, { data }) => count + (data.aside?.x.length ?? 0), 0);
  return aside > 0
    ? [...lines, `Set aside: ${counted(aside, "point")}, as outliers, flares or other dips.`]
    : lines;
}
