// Starts a Rossiter-McLaughlin fit. The transit's geometry comes from the user.
import { AstroError } from "../../base/errors.ts";
import { formatNumber } from "../../base/format.ts";
import type { StartSearch, StartSolution, Values } from "../../fit/model/definition.ts";

import { median } from "../../numeric/statistics.ts";
import type { Orbit } from "../orbit/sky.ts";
import { mapTrack } from "../orbit/track.ts";
import { bestAttempt, freeAmong, wrapped } from "./starts.ts";

/** A start in the wrong quadrant of lambda ends at a speed of zero, so each is tried. */
export const QUADRANTS: readonly Values[] = [1, -1, 3, -3].map((k) => ({
  lambda: k * Math.PI / 4,
}));

/** The times at which the planet covers part of the star. */
function timesInTransit(x: Float64Array, orbit: Orbit, gamma: number): Float64Array {
  const squared = mapTrack(orbit, 1 + gamma, x, () => {});
  return x.filter((_, k) => squared[k] < (1 + gamma) ** 2);
}

function checkGeometry({ given }: StartSearch, free: readonly string[], epoch: string): void {
  const missing = ["gamma", "P", epoch, "a"].filter((name) =>
    !given.has(name) && (name === "P" || name === epoch || !free.includes(name))
  );
  if (missing.length === 0) return;
  throw new AstroError(
    `Velocities cannot find the transit's geometry: give ${missing.join(", ")}`,
    "Take the values from a fit of the light curve",
  );
}

/** Carries the epoch to the data, and finds lambda from -π to π. */
export function solveRossiter(
  search: StartSearch,
  orbitOf: (values: Values) => Orbit,
): StartSolution {
  const { data: { x, y }, values, given } = search, name = "T0" in values ? "T0" : "tau";
  const isAngular = "Omega" in values;
  const free = freeAmong(search, ["lambda", ...isAngular ? ["Omega"] : ["vsini", "K", "v0"]]);
  checkGeometry(search, free, name);
  const warnings: string[] = [], notes: string[] = [];
  const base: Record<string, number> = { ...values };
  const orbit = orbitOf(base), covered = timesInTransit(x, orbit, values.gamma);
  if (covered.length === 0 && free.some((name) => /^(lambda|vsini|Omega)$/.test(name))) {
    throw new AstroError(
      `No velocity was measured during a transit, with P = ${values.P}, ${name} = ` +
        `${values[name]}, a = ${values.a} and i = ${formatNumber(values.i)} rad`,
      search.isEpochAstray
        ? `The times are near ${Math.round(x[0])}, so they may lack an offset that ${name} has`
        : "For degrees, write the unit, as in i=87deg",
    );
  }
  const conjunction = orbit.epoch + orbit.lag;
  if (free.includes(name) && (conjunction < x[0] || conjunction > x.at(-1)!)) {
    const middle = (covered[covered.length >> 1] ?? x[x.length >> 1]) - orbit.lag;
    base[name] = wrapped(search, name, values[name], values.P, middle);
    const cycle = Math.round((base[name] - values[name]) / values.P);
    if (cycle !== 0) notes.push(`${name} is for cycle ${cycle} of the ephemeris given`);
  }
  const first: Record<string, number> = given.has("v0") ? {} : { v0: median(y) };
  if (!given.has("K")) first.K = 10;
  // A central transit is a stationary point, which the optimiser would not leave.
  if (!given.has("i")) first.i = Math.acos(0.3 / values.a);
  const turned = QUADRANTS.map(({ lambda }) => ({
    ...first,
    lambda: wrapped(search, "lambda", lambda, 2 * Math.PI, 0),
  }));
  const best = { ...bestAttempt(search, base, free, [first, ...turned]).values };
  if (free.includes("lambda")) {
    if (best.Omega < 0 && free.includes("Omega") && !search.bounds.lambda) {
      [best.Omega, best.lambda] = [-best.Omega, best.lambda + Math.PI];
    }
    best.lambda = wrapped(search, "lambda", best.lambda, 2 * Math.PI, 0);
    if (Math.abs(best.a * Math.cos(best.i)) < 0.1 && free.some((n) => /^(vsini|Omega)$/.test(n))) {
      warnings.push(
        "In a central transit lambda and the rotation speed can hardly be told apart. " +
          "Check i, or put a prior on vsini",
      );
    }
  }
  if (!given.has("epsilon") && !free.includes("epsilon")) {
    warnings.push("epsilon was not given, so the star has no limb darkening; 0.6 is usual");
  }
  return { values: best, free, warnings, notes };
}
