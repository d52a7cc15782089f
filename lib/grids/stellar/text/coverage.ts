// Says where a text grid is too narrow or too coarse for a star.
import { formatNumber } from "../../../base/format.ts";
import { weightedEstimate } from "../estimates.ts";
import type { Group } from "../models.ts";
import type { Posterior } from "../posterior.ts";
import type { Lattice } from "./lattice.ts";

/**
 * Steps between curves, in dex, past which interpolation is unsafe. Thinning PARSEC isochrones to 0.2
 * in age or 1 in [M/H] moved a tenth of the ages by over half their error. Ages go as mass^−3.
 */
const WIDEST_STEP = { age: 0.16, mass: 0.06, metals: 0.55 };
/** A posterior is cut short if its mean is this many deviations from an edge; a flat one has 1.73. */
const NEAREST_EDGE = 1.5;
/** A share of the posterior that is enough to move a reported quantile out of the grid. */
const TELLING_SHARE = 0.16;
/** Ages in Myr beyond which a grid need not reach, and the age of the universe. */
const [YOUNG_ENOUGH, OLD_ENOUGH, UNIVERSE] = [100, 12_000, 13_800];

const rounded = (x: number): string => formatNumber(x, 3);

function edgeWarnings({ isTracks, keys }: Lattice, posterior: Posterior): string[] {
  const values = posterior.values(isTracks ? "massini" : "age");
  const statistics = { centroid: "mean", uncertainty: "std" } as const;
  const [mean, spread] = weightedEstimate(values, posterior.weights, statistics);
  const [low, high] = keys.map(Math.exp), reach = NEAREST_EDGE * spread;
  const edges = [
    ...mean - low < reach && (isTracks || low > YOUNG_ENOUGH) ? [low] : [],
    ...high - mean < reach && (isTracks || high < OLD_ENOUGH) ? [high] : [],
  ];
  return edges.map((edge) =>
    `The posterior is cut short at the edge of the grid, ${rounded(edge)} ${
      isTracks ? "Msun" : "Myr"
    }`
  );
}

function stepWarnings(lattice: Lattice, key: number, metals: number): string[] {
  const isWithin = (x: number, [low, high]: readonly number[]) => x > low - 1e-9 && x < high + 1e-9;
  const patch = lattice.patches.find((p) => isWithin(key, p.keys) && isWithin(metals, p.metals));
  if (!patch) return [];
  const [a, b, c, d] = patch.strands, name = lattice.isTracks ? "mass" : "age";
  const steps = [
    [name, Math.max(b.key - a.key, d.key - c.key) / Math.LN10, WIDEST_STEP[name]],
    ["metallicity", c.metals - a.metals, WIDEST_STEP.metals],
  ] as const;
  return steps.filter(([, step, widest]) => step > widest).map(([what, step]) =>
    `The grid is too coarse in ${what} to interpolate safely: its step here is ${
      formatNumber(step, 2)
    } dex`
  );
}

/** The doubts that a lattice casts on a star's posterior. `metals` is each group's initial [M/H]. */
export function coverageWarnings(
  lattice: Lattice,
  metals: ReadonlyMap<Group, number>,
  posterior: Posterior,
): string[] {
  const [least, most] = lattice.metals, { group, row } = posterior.best;
  const key = Math.log(group.columns.get(lattice.isTracks ? "massini" : "age")![row]);
  const warnings = stepWarnings(lattice, key, metals.get(group)!);
  if (lattice.keys[1] > lattice.keys[0]) warnings.push(...edgeWarnings(lattice, posterior));
  const range = `the grid's [M/H], ${rounded(least)} to ${rounded(most)}`;
  let beyond = 0;
  for (const [member, share] of posterior.shares) {
    if (metals.get(member)! < least || metals.get(member)! > most) beyond += share;
  }
  if (least === most) {
    warnings.push("The grid has one metallicity, so the errors leave out that of the star's");
  } else if (beyond > 1 - TELLING_SHARE) {
    warnings.push(`The star lies outside ${range}, so the result is unreliable`);
  } else if (beyond > TELLING_SHARE) {
    warnings.push(`Part of the posterior is extrapolated beyond ${range}`);
  }
  const tooOld = posterior.values("age")
    .reduce((share, age, k) => age > UNIVERSE ? share + posterior.weights[k] : share, 0);
  if (tooOld > TELLING_SHARE) {
    warnings.push("Part of the posterior is older than the universe; age=0..13.8Gyr leaves it out");
  }
  return warnings;
}
