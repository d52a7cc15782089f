// The reddening at a distance along a line of sight.
import { interpolateLinear } from "../../../numeric/arrays.ts";
import type { Observation, Sightline } from "../settings.ts";

/** What to do about a star without a reddening. */
export const HOW_TO_GET_DUST =
  "Give each star its EBV (0 for none), or set dustmap= to bayestar2019.h5 (argonaut.skymaps.info) " +
  "or to the folder of SFD_dust_4096_ngp.fits and _sgp.fits. The Python package dustmaps fetches both";

/** Less reddening than this, in mag, is not worth a warning. */
const SLIGHT = 0.02;

/** E(B−V) at a distance modulus, whose own error adds to that of the map. */
export function reddeningAt(
  { moduli, values, errors }: Sightline,
  modulus: Observation,
): Observation {
  if (moduli.length === 0) return { value: values[0], error: errors[0] };
  // Before the first bin the dust is spread evenly in distance.
  const at = (table: readonly number[], x: number): number =>
    interpolateLinear(moduli, table, x) * Math.min(1, 10 ** ((x - moduli[0]) / 5));
  const { value, error } = modulus, change = at(values, value + error) - at(values, value - error);
  return { value: at(values, value), error: Math.hypot(at(errors, value), change / 2) };
}

/** Reasons to doubt the map for a star at a distance modulus. */
export function reddeningWarnings(sightline: Sightline, modulus: number): string[] {
  const { moduli, values, reliable: [near, far] = [-Infinity, Infinity] } = sightline;
  if (moduli.length === 0 && values[0] > SLIGHT) {
    return ["The SFD map gives the reddening through the whole Galaxy, too much for a nearby star"];
  }
  const atNear = reddeningAt(sightline, { value: Math.min(near, 30), error: 0 }).value;
  return modulus > far || (modulus < near && atNear > SLIGHT)
    ? ["The star is outside the distances at which the dust map is reliable"]
    : [];
}
