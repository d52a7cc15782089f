// A fitted star in the terms of a planetary system.
import { AstroError } from "../../../base/errors.ts";
import type { Table } from "../../../table/table.ts";
import { runIfAny } from "./results_table.ts";

/** A value with its error, or without if the grid gave none. */
export type FittedValue = number | { readonly value: number; readonly error: number };

/** A star as `systemModel` takes it, in solar units, g/cm³ and K. */
export type FittedStar = Partial<
  Record<"mass" | "radius" | "density" | "teff" | "logg" | "feh", FittedValue>
>;

const NAMES = {
  mass: ["massfin"],
  radius: ["radPhot"],
  density: ["rho"],
  teff: ["Teff"],
  logg: ["logg"],
  feh: ["FeH", "MH", "MeH"],
};

/**
 * The term of ln ρ = ln M − 3 ln R with the greatest error. A system takes its priors as
 * independent, and the other two come nearest to that.
 */
function loosest(star: FittedStar): "mass" | "radius" | "density" {
  const spread = (name: keyof FittedStar): number => {
    const given = star[name];
    return typeof given === "object" ? (name === "radius" ? 3 : 1) * given.error / given.value : 0;
  };
  return (["density", "mass", "radius"] as const).reduce((a, b) => spread(b) > spread(a) ? b : a);
}

/**
 * The star in a one-row table of `stellar`'s results, with the mean of each error's two sides.
 * What was observed stands in for a temperature, gravity or metallicity that was not reported.
 */
export function hostStar(results: Table): FittedStar {
  if (results.length !== 1) {
    throw new AstroError(`The table has ${results.length} stars`, "Choose one with where or head");
  }
  const id = results.has("starid") ? results.texts("starid")[0] : "the star";
  const observed = runIfAny(results)?.stars.find((star) => star.id === id)?.observed;
  const cell = (name: string): number => results.has(name) ? results.numbers(name)[0] : NaN;
  const reported = (name: string) => ({
    value: cell(name),
    error: cell(`${name}_err`) || (cell(`${name}_errp`) + cell(`${name}_errm`)) / 2,
  });
  const star: FittedStar = {};
  for (const [key, names] of Object.entries(NAMES)) {
    const found = [...names.map(reported), ...names.map((name) => observed?.get(name))]
      .find((given) => Number.isFinite(given?.value));
    if (found) star[key as keyof FittedStar] = found.error > 0 ? found : found.value;
  }
  if (star.mass && star.radius && star.density) delete star[loosest(star)];
  if (star.mass ?? star.radius ?? star.density) return star;
  const problem = results.has("problem") && results.texts("problem")[0];
  throw new AstroError(
    `The table gives no massfin, radPhot or rho for ${id}`,
    problem || undefined,
  );
}
