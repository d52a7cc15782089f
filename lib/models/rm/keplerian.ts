// The radial velocity of a star with one companion.
import { checkPositive } from "../../base/errors.ts";
import { formatNumber } from "../../base/format.ts";
import type {
  DerivedQuantity,
  ModelDefinition,
  SharedOrbit,
  Values,
} from "../../fit/model/definition.ts";
import { withExposure } from "../../fit/model/exposure.ts";
import { Model } from "../../fit/model/model.ts";
import { linspace } from "../../numeric/arrays.ts";
import { DAY, GRAVITATION, SOLAR_MASS } from "../../numeric/constants.ts";
import { checkEccentricity, conjunctionAnomaly, conjunctionLag } from "../orbit/kepler.ts";
import { solveKeplerian } from "./keplerian_start.ts";
import { RV_PARAMETERS } from "./parameters.ts";
import { addReflex } from "./reflex.ts";
import { observeVelocities, TIME, VELOCITY, type VelocityModelOptions } from "./velocities.ts";

function evaluate(t: Float64Array, { per, T0, K, e, w, v0 }: Values): Float64Array {
  const orbit = { epoch: T0, lag: 0, per, a: 1, e, anomaly: conjunctionAnomaly(w), cosI: 0 };
  return addReflex(new Float64Array(t.length), t, orbit, K, v0);
}

function derive({ per, T0, K, e, w }: Values): Record<string, DerivedQuantity> {
  // (m sin i)³ / (M + m)², in solar masses.
  const mass = per * DAY * K ** 3 * (1 - e * e) ** 1.5 / (2 * Math.PI * GRAVITATION * SOLAR_MASS);
  return {
    ...e > 0 && { tau: { value: T0 - conjunctionLag(per, e, w), unit: "d" } },
    massFunction: { value: mass, unit: "Msun" },
  };
}

function review({ e, w }: Values): string[] {
  if (!(e > 0 && w !== 0 && Math.abs(w) < 2 * Math.PI)) return [];
  return [`w is ${formatNumber(w)} degrees. For radians, write w=${formatNumber(w)}rad`];
}

/** The model states its orbit as a joint fit does. */
function elements({ per, T0, e, w }: Values | SharedOrbit): Values {
  return { per, T0, e, w };
}

/** The definition of `model rv`. */
export function keplerianDefinition({ dataUnit }: VelocityModelOptions): ModelDefinition {
  return {
    type: "rv",
    parameters: RV_PARAMETERS,
    x: TIME,
    y: VELOCITY,
    orbit: {
      names: { per: "per", T0: "T0", e: "e", w: "w" },
      read: elements,
      write: elements,
    },
    observe: (table, columns) => observeVelocities(table, columns, dataUnit),
    recipe: { module: import.meta.url, factory: "keplerianDefinition", options: { dataUnit } },
    usuallyFree: ["per", "T0", "K", "v0"],
    evaluate,
    check({ per, e }) {
      checkEccentricity(e);
      checkPositive("per", per);
    },
    review,
    derive,
    solve: solveKeplerian,
    restarts: [],
    folding: ({ per, T0 }) => ({ period: per, epoch: T0 }),
    domain: ({ per, T0 }) => linspace(T0 - per / 2, T0 + per / 2, 2001),
  };
}

/**
 * A star's orbital velocity in m/s, v0 + K (cos(f + w) + e cos w). `per` and the time of conjunction
 * `T0` are in days, and `w` is in degrees, as velocity papers quote it.
 */
export function keplerianVelocityModel(
  values: Values = {},
  options: VelocityModelOptions = {},
): Model {
  return Model.of(withExposure(keplerianDefinition(options), options), values);
}
