// The sine and cosine of the eccentric anomaly, for loops over many times. They are good to 1e-14.
import { eccentricAnomaly } from "./kepler.ts";

const TURN = 2 * Math.PI;
/** Up to this eccentricity the start below is close enough for Halley's method. */
const QUICK_ECCENTRICITY = 0.8;
/** After a step this small, the error of Halley's method is at rounding level. */
const LAST_STEP = 1e-5;

/** Where `solveAnomaly` leaves sin E and cos E. */
export const ANOMALY: Float64Array = new Float64Array(2);

/** Writes the sine and cosine of an angle up to π in size, from Taylor series at a quarter of it. */
function setAngle(angle: number): void {
  const x = angle / 4, q = x * x;
  // deno-fmt-ignore
  const sine = x * (1 - q * (1 / 6 - q * (1 / 120 - q * (1 / 5040 - q * (1 / 362880 -
    q * (1 / 39916800 - q * (1 / 6227020800 - q * (1 / 1307674368000))))))));
  // deno-fmt-ignore
  const cosine = 1 - q * (1 / 2 - q * (1 / 24 - q * (1 / 720 - q * (1 / 40320 - q * (1 / 3628800 -
    q * (1 / 479001600 - q * (1 / 87178291200 - q * (1 / 20922789888000))))))));
  const halfSine = 2 * sine * cosine;
  ANOMALY[0] = 2 * halfSine * (1 - 2 * sine * sine);
  ANOMALY[1] = 1 - 2 * halfSine * halfSine;
}

/** Solves E − e sin E = M, in radians, and leaves sin E and cos E in `ANOMALY`. */
export function solveAnomaly(meanAnomaly: number, e: number): void {
  if (e > QUICK_ECCENTRICITY) return setAngle(eccentricAnomaly(meanAnomaly, e));
  const mean = meanAnomaly - TURN * Math.floor(meanAnomaly / TURN + 0.5);
  setAngle(mean);
  if (e === 0) return;
  let anomaly = mean + e * ANOMALY[0] / Math.sqrt(1 - 2 * e * ANOMALY[1] + e * e);
  for (;;) {
    setAngle(anomaly);
    const sine = ANOMALY[0], cosine = ANOMALY[1];
    const excess = anomaly - e * sine - mean, slope = 1 - e * cosine;
    const step = excess * slope / (0.5 * excess * e * sine - slope * slope);
    anomaly += step;
    if (Math.abs(step) > LAST_STEP) continue;
    ANOMALY[0] = sine + step * (cosine - 0.5 * step * sine);
    ANOMALY[1] = cosine - step * (sine + 0.5 * step * cosine);
    return;
  }
}
