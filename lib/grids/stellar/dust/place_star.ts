// A star's place in a dust map, when its distance and its reddening depend on each other.
import { findRoot } from "../../../numeric/roots.ts";
import { distanceModuli, finitePart, weightedEstimate } from "../estimates.ts";
import type { StarFit } from "../evaluate.ts";
import { parallaxModulus, photometryOf } from "../photometry.ts";
import type { Posterior } from "../posterior.ts";
import type { Observation, Settings } from "../settings.ts";
import { reddeningWarnings } from "./reddening.ts";

/** Distance moduli between which a star is looked for. */
const [NEAREST, FARTHEST] = [-30, 40];

/** The distance modulus whose reddening gives that same modulus. More dust only brings it nearer. */
function consistentModulus({ star }: StarFit, posterior: Posterior, settings: Settings) {
  const implied = (value: number): Observation => {
    const { bands } = photometryOf(star, settings, { value, error: 0 });
    const { moduli, error } = distanceModuli(posterior, bands);
    const { values, weights } = finitePart(moduli, posterior.weights);
    const [mean, spread] = weightedEstimate(values, weights, {
      centroid: "mean",
      uncertainty: "std",
    });
    return { value: mean, error: Math.hypot(error, spread) };
  };
  return implied(findRoot((x) => x - implied(x).value, NEAREST, FARTHEST, 1e-6));
}

/** The fit with the map's reddening at the star's distance, and any reasons to doubt that. */
export function placeInDust(
  fit: StarFit,
  posterior: Posterior,
  settings: Settings,
): { fit: StarFit; warnings: string[] } {
  const { star } = fit;
  if (!star.sightline) return { fit, warnings: [] };
  const modulus = parallaxModulus(star, settings) ?? consistentModulus(fit, posterior, settings);
  return {
    fit: { ...fit, photometry: photometryOf(star, settings, modulus) },
    warnings: reddeningWarnings(star.sightline, modulus.value),
  };
}
