// PyAstronomy's two ways of stating a transit, and what follows from either.
import type { DerivedQuantity, OrbitMapping, Values } from "../../fit/model/definition.ts";
import { DAY, DEGREE, GRAVITATION } from "../../numeric/constants.ts";
import { findRoot } from "../../numeric/roots.ts";
import { conjunctionAnomaly, conjunctionLag } from "../orbit/kepler.ts";
import { type Orbit, placeFunction, transitWindow } from "../orbit/sky.ts";

/** The name of the epoch: `T0` on a circle, `tau` on an ellipse. */
export function epochName(values: Values): "T0" | "tau" {
  return "tau" in values ? "tau" : "T0";
}

/** The orbit of either set of parameters. PyAstronomy's `w` is 180° from that of velocity papers. */
export function orbitOf({ T0, tau, per, a, i, e = 0, w }: Values): Orbit {
  const cosI = Math.sin((90 - i) * DEGREE);
  if (tau === undefined) return { epoch: T0, lag: 0, per, a, e, anomaly: 0, cosI };
  return {
    epoch: tau,
    lag: conjunctionLag(per, e, w + 180),
    per,
    a,
    e,
    anomaly: conjunctionAnomaly(w + 180),
    cosI,
  };
}

/** The time of conjunction. */
export function conjunctionOf(values: Values): number {
  const { epoch, lag } = orbitOf(values);
  return epoch + lag;
}

/** The values with conjunction moved to `time`. */
export function withConjunction(values: Values, time: number): Values {
  return { ...values, [epochName(values)]: time - orbitOf(values).lag };
}

/** The distance from the star at conjunction, over the semi-major axis. */
export function nearness({ e, anomaly }: Orbit): number {
  return (1 - e * e) / (1 + e * Math.cos(anomaly));
}

/** The separation at conjunction, in stellar radii. */
export function impactOf(orbit: Orbit): number {
  return Math.abs(orbit.a * orbit.cosI) * nearness(orbit);
}

/** Days from first to last contact; 0 if there is no transit, and NaN if the bodies touch. */
export function durationOf(orbit: Orbit, p: number): number {
  if (impactOf(orbit) >= 1 + p) return 0;
  const { a, cosI, e, per } = orbit;
  if (e === 0) {
    return per / Math.PI * Math.asin(Math.sqrt((((1 + p) / a) ** 2 - cosI ** 2) / (1 - cosI ** 2)));
  }
  const window = transitWindow(orbit, 1 + p), placeAt = placeFunction(orbit);
  if (!window) return NaN;
  const gap = (time: number): number => {
    const { along, toward } = placeAt(time);
    return Math.hypot(along, toward * cosI) - 1 - p;
  };
  const [first, last] = window.map((end) =>
    gap(end) > 0 ? findRoot(gap, 0, end, 1e-14 * per) : end
  );
  return last - first;
}

/** Duration, impact parameter, and the star's mean density if the planet's mass is negligible. */
export function transitQuantities(values: Values): Record<string, DerivedQuantity> {
  const orbit = orbitOf(values), { a, per, p } = values;
  return {
    ...epochName(values) === "tau" && { T0: { value: orbit.epoch + orbit.lag, unit: "d" } },
    duration: { value: durationOf(orbit, p), unit: "d" },
    impact: { value: impactOf(orbit) },
    density: {
      value: 3 * Math.PI * a ** 3 / (GRAVITATION * (per * DAY) ** 2) / 1000,
      unit: "g/cm^3",
    },
  };
}

/** The circular model's part in a joint fit. */
export const CIRCULAR_MAPPING: OrbitMapping = {
  names: { per: "per", T0: "T0", a: "a", i: "i", p: "p" },
  read: ({ per, T0, a, i, p }) => ({ per, T0, a, i, p }),
  write: ({ per, T0, a, i, p }) => ({ per, T0, a, i, p }),
};

/** The Keplerian model's part in a joint fit. */
export const KEPLERIAN_MAPPING: OrbitMapping = {
  names: { ...CIRCULAR_MAPPING.names, T0: "tau", e: "e", w: "w" },
  read: (values) => ({
    ...CIRCULAR_MAPPING.read(values),
    T0: conjunctionOf(values),
    e: values.e,
    w: values.w + 180,
  }),
  write: ({ per, T0, a, i, p, e, w }) => ({
    per,
    a,
    i,
    p,
    e,
    w: w - 180,
    tau: T0 - conjunctionLag(per, e, w),
  }),
};
