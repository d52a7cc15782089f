// Gives each star that has no EBV of its own the reddening along its line of sight.
import { AstroError, describeError } from "../../../base/errors.ts";
import { checkAngle } from "../../../catalogue/sky/angles.ts";
import { exists, isFolder } from "../../../io/files.ts";
import { namesIn } from "../../../io/folders.ts";
import { observation, observedValue } from "../input/stars.ts";
import type { Settings, Star, StellarRun } from "../settings.ts";
import { bayestarSightlines } from "./bayestar.ts";
import { sfdSightlines } from "./sfd.ts";
import { type Galactic, galacticOf } from "./sky.ts";

const SFD_NAME = /^SFD_dust.*[ns]gp\.fits(\.gz)?$/i;
const BAYESTAR_NAME = /^bayestar.*\.(h5|hdf5)$/i;
const isFitsName = (path: string): boolean => /\.fits?(\.gz)?$/i.test(path);

/** The maps at a path, best first. A folder may be laid out as the dustmaps package leaves it. */
function mapsAt(path: string): string[] {
  if (!exists(path)) throw new AstroError(`There is no dust map at ${path}`);
  if (!isFolder(path)) {
    const twin = path.replace(/[ns](?=gp\.fits)/, (pole) => pole === "n" ? "s" : "n");
    return [...new Set([path, twin].filter(exists))];
  }
  const matching = (pattern: RegExp, inner: string): string[] =>
    [path, `${path}/${inner}`].flatMap((folder) =>
      namesIn(folder).filter((name) => pattern.test(name)).map((name) => `${folder}/${name}`)
    );
  // The names of Bayestar's releases end in their years.
  const maps = [...matching(BAYESTAR_NAME, "bayestar").slice(-1), ...matching(SFD_NAME, "sfd")];
  if (maps.length > 0) return maps;
  throw new AstroError(
    `There is no dust map in ${path}`,
    "It needs bayestar*.h5 or SFD_dust*.fits",
  );
}

function positionOf(star: Star, { dustFrame }: Settings): Galactic {
  const value = (name: string): number => observation(star, name, false).value;
  if (dustFrame === "galactic") return { l: value("lon"), b: checkAngle(value("lat"), "latitude") };
  const ra = checkAngle(value("RA"), "right ascension");
  return galacticOf(ra, checkAngle(value("DEC"), "declination"));
}

/** The run with a sightline for each star that needs one. A star outside every map fails alone. */
export async function withSightlines(run: StellarRun): Promise<StellarRun> {
  const { settings } = run, stars = [...run.stars], maps = settings.dustMaps.flatMap(mapsAt);
  const waiting = new Map<number, Galactic>();
  stars.forEach((star, k) => {
    if (star.problem || observedValue(star, "EBV") !== undefined) return;
    try {
      waiting.set(k, positionOf(star, settings));
    } catch (error) {
      if (!(error instanceof AstroError)) throw error;
      stars[k] = { ...star, problem: `${describeError(error)}, and the dust map needs it` };
    }
  });
  for (const path of maps) {
    if (waiting.size === 0) break;
    const read = isFitsName(path) ? sfdSightlines : bayestarSightlines;
    const sightlines = await read(path, [...waiting.values()]);
    [...waiting.keys()].forEach((k, at) => {
      if (!sightlines[at]) return;
      stars[k] = { ...stars[k], sightline: sightlines[at] };
      waiting.delete(k);
    });
  }
  for (const [k, { l, b }] of waiting) {
    const problem =
      `${stars[k].place}: l = ${l.toFixed(2)}°, b = ${b.toFixed(2)}° is outside the ` +
      `dust map ${maps.join(" and ")}. Give the star its EBV, or add a map that covers it`;
    stars[k] = { ...stars[k], problem };
  }
  return { ...run, stars };
}
