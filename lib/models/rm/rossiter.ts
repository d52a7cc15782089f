// The Rossiter-McLaughlin model, in the conventions of PyAstronomy's RmcL and RmcLell.
import { AstroError, checkPositive } from "../../base/errors.ts";
import { formatNumber } from "../../base/format.ts";
import type {
  DerivedQuantity,
  ModelDefinition,
  OrbitMapping,
  Values,
} from "../../fit/model/definition.ts";
import { withExposure } from "../../fit/model/exposure.ts";
import { Model } from "../../fit/model/model.ts";
import { linspace } from "../../numeric/arrays.ts";
import { DEGREE } from "../../numeric/constants.ts";
import { checkEccentricity, conjunctionAnomaly, conjunctionLag } from "../orbit/kepler.ts";
import { type Orbit, transitWindow } from "../orbit/sky.ts";
import { mapTrack } from "../orbit/track.ts";
import { anomalyReader } from "./anomaly.ts";
import { ELLIPSE_ONLY, RM_PARAMETERS } from "./parameters.ts";
import { addReflex } from "./reflex.ts";
import { QUADRANTS, solveRossiter } from "./rossiter_start.ts";
import { observeVelocities, TIME, VELOCITY, type VelocityModelOptions } from "./velocities.ts";

/** Settings of the Rossiter-McLaughlin model. */
export interface RossiterOptions extends VelocityModelOptions {
  /** The true disc integral, in place of the approximation of Ohta et al. 2005. */
  readonly exact?: boolean;
}

/** Which of the model's forms a definition is. */
interface Form {
  readonly isElliptical: boolean;
  readonly epoch: "T0" | "tau";
  /** It has `Omega` and `Is`, and gives stellar radii per second. */
  readonly isAngular: boolean;
  readonly exact: boolean;
  readonly dataUnit?: string;
}

const ANGULAR = ["Omega", "Is"], LINEAR = ["vsini", "K", "v0"];

/** The argument of periastron in degrees, as velocity papers quote it. */
function publishedW({ w = -Math.PI / 2 }: Values): number {
  return w / DEGREE + 180;
}

function orbitOf(values: Values): Orbit {
  const { P: per, T0, tau, a, i, e = 0 } = values, w = publishedW(values);
  const lag = T0 === undefined ? conjunctionLag(per, e, w) : 0;
  return { epoch: T0 ?? tau, lag, per, a, e, anomaly: conjunctionAnomaly(w), cosI: Math.cos(i) };
}

function check({ P, a, gamma, epsilon, e = 0 }: Values, exact: boolean): void {
  checkEccentricity(e);
  checkPositive("P", P);
  if (!(epsilon < 3)) throw new AstroError(`epsilon leaves the star no light: got ${epsilon}`);
  if (gamma >= 1 && !exact) {
    throw new AstroError(
      `Ohta's approximation needs gamma below 1: got ${gamma}`,
      "exact=true has no such limit",
    );
  }
  if (a * (1 - e) > 1) return;
  throw new AstroError(
    `Periastron is inside the star: got a = ${a}${e ? ` and e = ${e}` : ""}`,
    "a is in stellar radii",
  );
}

function review(values: Values): string[] {
  const { epsilon, gamma, a, e = 0, Omega, vsini } = values, warnings: string[] = [];
  for (const [name, turns] of Object.entries({ i: 0.5, Is: 0.5, lambda: 1, w: 1 })) {
    if (!(Math.abs(values[name]) > 2 * Math.PI * turns + 1e-3)) continue;
    const angle = formatNumber(values[name]);
    warnings.push(`${name} is ${angle} radians. For degrees, write ${name}=${angle}deg`);
  }
  if (Math.abs(Omega) > 0.01) {
    warnings.push(`Omega is ${formatNumber(Omega)} rad/s. For a speed in m/s, give vsini instead`);
  }
  if (vsini > 0 && vsini < 300) {
    const speed = formatNumber(vsini);
    warnings.push(`vsini is ${speed} m/s. For km/s, write vsini=${speed}km/s`);
  }
  if (epsilon < 0 || epsilon > 1) warnings.push(`epsilon is ${epsilon}, outside the physical 0..1`);
  if (a * (1 - e) < 1 + gamma) warnings.push("The planet touches the star at periastron");
  return warnings;
}

function derive(values: Values): Record<string, DerivedQuantity> {
  const { epoch, lag, a, e, anomaly, cosI } = orbitOf(values);
  return {
    lambdaDeg: { value: values.lambda / DEGREE, unit: "deg" },
    impact: { value: Math.abs(a * cosI) * (1 - e * e) / (1 + e * Math.cos(anomaly)) },
    ...values.T0 === undefined && { T0: { value: epoch + lag, unit: "d" } },
  };
}

/** The time of conjunction, and a length of time about it that holds the transit. */
function transitOf(values: Values): { period: number; epoch: number; duration: number } {
  const orbit = orbitOf(values), { per } = orbit;
  const [start, end] = transitWindow(orbit, 1 + values.gamma) ?? [-per / 4, per / 4];
  return { period: per, epoch: orbit.epoch + orbit.lag, duration: end - start };
}

function orbitMapping({ isElliptical, epoch }: Form): OrbitMapping {
  return {
    names: {
      per: "P",
      T0: epoch,
      a: "a",
      i: "i",
      p: "gamma",
      ...isElliptical && { e: "e", w: "w" },
    },
    read(values) {
      const { epoch, lag, per, a, e } = orbitOf(values);
      const shape = isElliptical && { e, w: publishedW(values) };
      return { per, T0: epoch + lag, a, i: values.i / DEGREE, p: values.gamma, ...shape };
    },
    write: ({ per, T0, e, w, a, i, p }) => ({
      P: per,
      [epoch]: epoch === "T0" ? T0 : T0 - conjunctionLag(per, e, w),
      a,
      i: i * DEGREE,
      gamma: p,
      ...isElliptical && { e, w: (w - 180) * DEGREE },
    }),
  };
}

/** The definition of one form of the model. */
export function rossiterDefinition(form: Form): ModelDefinition {
  const { isElliptical, isAngular, exact } = form;
  const absent = [
    ...isAngular ? LINEAR : ANGULAR,
    ...isElliptical ? [] : ELLIPSE_ONLY,
    form.epoch === "T0" ? "tau" : "T0",
  ];
  const anomaly = (t: Float64Array, values: Values, speed: number): Float64Array => {
    const { gamma, epsilon, lambda } = values;
    const read = anomalyReader({ gamma, epsilon, lambda }, speed, exact);
    return mapTrack(orbitOf(values), 1 + gamma, t, read);
  };
  return {
    type: isElliptical ? "rm ohta-ell" : "rm ohta",
    parameters: RM_PARAMETERS.filter(({ name }) => !absent.includes(name)),
    x: TIME,
    y: isAngular ? { ...VELOCITY, unit: "Rstar/s" } : VELOCITY,
    orbit: orbitMapping(form),
    observe: isAngular
      ? undefined
      : (table, columns) => observeVelocities(table, columns, form.dataUnit),
    recipe: { module: import.meta.url, factory: "rossiterDefinition", options: form },
    usuallyFree: ["lambda", ...isAngular ? ["Omega"] : LINEAR],
    evaluate(t, values) {
      if (isAngular) return anomaly(t, values, values.Omega * Math.sin(values.Is));
      return addReflex(anomaly(t, values, values.vsini), t, orbitOf(values), values.K, values.v0);
    },
    check: (values) => check(values, exact),
    review,
    derive,
    solve: (search) => solveRossiter(search, orbitOf),
    restarts: QUADRANTS,
    folding: transitOf,
    domain(values) {
      const { epoch, duration } = transitOf(values);
      return linspace(epoch - duration, epoch + duration, 801);
    },
  };
}

/**
 * The radial velocity of a star during a transit: `ohta` on a circle, `ohta-ell` on an ellipse.
 * Angles are in radians. With `vsini` it is in m/s, and `K` and `v0` add the orbit; with `Omega` and
 * `Is` it is in stellar radii per second. The ellipse takes either `tau` or `T0`.
 */
export function rossiterModel(
  type: "ohta" | "ohta-ell",
  values: Values,
  options: RossiterOptions = {},
): Model {
  if (type !== "ohta" && type !== "ohta-ell") {
    throw new AstroError(`The Rossiter-McLaughlin models are ohta and ohta-ell: got ${type}`);
  }
  const among = (names: readonly string[]): string | undefined =>
    names.find((name) => values[name] !== undefined);
  const [angular, linear] = [among(ANGULAR), among(LINEAR)], isElliptical = type === "ohta-ell";
  if (angular && linear) {
    throw new AstroError(
      `${linear} is in m/s, but ${angular} makes the model give stellar radii per second`,
      "Give vsini in place of Omega and Is",
    );
  }
  const hasT0 = among(["T0", "t0"]) !== undefined;
  if (hasT0 && among(["tau"])) throw new AstroError("Give tau or T0, not both");
  const definition = rossiterDefinition({
    isElliptical,
    epoch: hasT0 || !isElliptical ? "T0" : "tau",
    isAngular: angular !== undefined,
    exact: options.exact ?? false,
    dataUnit: options.dataUnit,
  });
  return Model.of(withExposure(definition, options), values);
}
