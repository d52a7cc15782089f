// The star's own orbital velocity, K (cos(f + ω) + e cos ω).
import { ANOMALY, solveAnomaly } from "../orbit/anomaly.ts";
import { meanAnomaly } from "../orbit/kepler.ts";
import { type Orbit, sinceConjunction } from "../orbit/sky.ts";

/** Adds the velocity of semi-amplitude `K` and the offset `v0` to `velocity`, and returns that. */
export function addReflex(
  velocity: Float64Array,
  t: Float64Array,
  orbit: Orbit,
  K: number,
  v0: number,
): Float64Array {
  const { per, e, anomaly } = orbit, rate = 2 * Math.PI / per;
  if (K === 0) {
    for (let k = 0; v0 !== 0 && k < t.length; k++) velocity[k] += v0;
    return velocity;
  }
  // In the eccentric anomaly, with ω = 90° − anomaly: √(1 − e²) (√(1 − e²) cos ω cos E − sin ω sin E)
  // over 1 − e cos E.
  const start = meanAnomaly(anomaly, e), flatness = (1 - e) * (1 + e);
  const even = K * flatness * Math.sin(anomaly), odd = K * Math.sqrt(flatness) * Math.cos(anomaly);
  for (let k = 0; k < t.length; k++) {
    solveAnomaly(start + rate * sinceConjunction(orbit, t[k]), e);
    velocity[k] += v0 + (even * ANOMALY[1] - odd * ANOMALY[0]) / (1 - e * ANOMALY[1]);
  }
  return velocity;
}
