// What a sampler should know of a transit.
import type { Straightening, Values } from "../../fit/model/definition.ts";
import { clamp } from "../../numeric/arrays.ts";
import { DEGREE } from "../../numeric/constants.ts";
import { meanAnomaly } from "../orbit/kepler.ts";

/**
 * Changes that make quadratic limb darkening positive and falling towards the limb: u₁ ≥ 0,
 * u₁ + u₂ ≤ 1 and u₁ + 2u₂ ≥ 0 (Kipping 2013, MNRAS 435, 2152). Undefined if it is so already.
 */
export function admitLimbDarkening(
  { linLimb: u1, quadLimb: u2 }: Values,
  free: readonly string[],
): Values | undefined {
  const [hasLinear, hasQuadratic] = [free.includes("linLimb"), free.includes("quadLimb")];
  if (!(hasLinear || hasQuadratic) || (u1 >= 0 && u1 + u2 <= 1 && u1 + 2 * u2 >= 0)) {
    return undefined;
  }
  const within = (value: number, low: number, high: number): number =>
    clamp(value, low + 0.01 * (high - low), high - 0.01 * (high - low));
  if (!hasQuadratic) return { linLimb: within(u1, Math.max(0, -2 * u2), 1 - u2) };
  const linLimb = hasLinear ? within(u1, 0, 2) : u1;
  return { linLimb, quadLimb: within(u2, -linLimb / 2, 1 - linLimb) };
}

/** The distance at conjunction over `a`, and the speed across the star over that on a circle. */
function eccentricFactors({ e = 0, w = 0 }: Values): [near: number, pace: number] {
  const swing = 1 - e * Math.sin(w * DEGREE);
  return [(1 - e * e) / swing, swing / Math.sqrt(1 - e * e)];
}

/** The data fix the duration far better than `a` or `i`, so those become 1/duration and the impact parameter. */
const CHORD: Straightening = {
  encode(values) {
    const [near, pace] = eccentricFactors(values),
      impact = values.a * near * Math.cos(values.i * DEGREE);
    values.a *= pace / Math.sqrt((1 + values.p) ** 2 - impact ** 2);
    values.i = impact;
  },
  decode(values) {
    const { a: speed, i: impact, p } = values, [near, pace] = eccentricFactors(values);
    values.a = speed / pace * Math.sqrt((1 + p) ** 2 - impact ** 2);
    values.i = Math.acos(impact / (values.a * near)) / DEGREE;
    return -Math.log(speed * near * Math.sin(values.i * DEGREE));
  },
};

/** Days from periastron to conjunction, continuous in w. Moving by it changes no volume. */
const lagOf = ({ per, e, w }: Values): number =>
  e >= 0 && e < 1 ? per * meanAnomaly((-90 - w) * DEGREE, e) / (2 * Math.PI) : NaN;

/** Coordinates for a transit: `CHORD` if `a` and `i` are both free, and conjunction for periastron. */
export function straightenTransit(free: readonly string[]): Straightening {
  const hasChord = free.includes("a") && free.includes("i"), hasLag = free.includes("tau");
  return {
    encode(values) {
      if (hasChord) CHORD.encode(values);
      if (hasLag) values.tau += lagOf(values);
    },
    decode(values) {
      if (hasLag) values.tau -= lagOf(values);
      return hasChord ? CHORD.decode(values) : 0;
    },
  };
}
