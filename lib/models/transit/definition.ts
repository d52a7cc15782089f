// Transits as models: PyAstronomy's PalLC and PalLCKep.
import { AstroError } from "../../base/errors.ts";
import { formatNumber } from "../../base/format.ts";
import type { ModelDefinition, Values } from "../../fit/model/definition.ts";
import { type ExposureOptions, withExposure } from "../../fit/model/exposure.ts";
import { Model } from "../../fit/model/model.ts";
import { linspace } from "../../numeric/arrays.ts";
import { checkEccentricity } from "../orbit/kepler.ts";
import { placeFunction, sinceConjunction } from "../orbit/sky.ts";
import {
  ECCENTRIC_NAMES,
  FOREIGN_NAMES,
  inOwnConventions,
  type Spelling,
  spellingOf,
  trapWarnings,
} from "./conventions.ts";
import { darkeningOf } from "./darkening.ts";
import {
  CIRCULAR_MAPPING,
  conjunctionOf,
  durationOf,
  impactOf,
  KEPLERIAN_MAPPING,
  orbitOf,
  transitQuantities,
} from "./geometry.ts";
import type { LimbLaw } from "./laws.ts";
import { CIRCULAR_PARAMETERS, KEPLERIAN_PARAMETERS, QUADRATIC_PARAMETERS } from "./parameters.ts";
import { straightenTransit } from "./sampling.ts";
import { solveTransit } from "./solve.ts";
import { type StarOptions, withStar } from "./star.ts";

/** Settings of a transit model. */
export interface TransitOptions extends ExposureOptions, StarOptions {
  /** Refuses a time at which the planet touches the star. */
  readonly collisionCheck?: boolean;
  /** The limb darkening. `quadratic`, the default, has `linLimb` and `quadLimb`; others `c1` to `c4`. */
  readonly law?: LimbLaw;
}

function describePeriastron({ a, e }: Values): string {
  return e === undefined
    ? `a = ${a}`
    : `periastron, a (1 - e) = ${formatNumber(a * (1 - e))} with a = ${a} and e = ${e},`;
}

function check(values: Values): void {
  const { a, per, e = 0 } = values;
  if (!(per > 0)) throw new AstroError(`per must be above 0: got ${per}`);
  checkEccentricity(e);
  if (!(a * (1 - e) > 1)) {
    throw new AstroError(
      `The orbit enters the star: ${describePeriastron(values)} must be above 1`,
      "a is in stellar radii",
    );
  }
}

function review(values: Values): string[] {
  const { p, a, i, e = 0, w } = values,
    impact = impactOf(orbitOf(values));
  const doubts: [boolean, string][] = [
    [
      a * (1 - e) < 1 + p,
      `The planet collides with the star: ${describePeriastron(values)} is below 1 + p`,
    ],
    [i > 0 && i <= Math.PI, `i is ${i} degrees. For radians, write ${i}rad`],
    [
      i > Math.PI && impact >= 1 + p,
      `The planet misses the star at conjunction: a and i give an impact parameter of ${
        formatNumber(impact, 3)
      }`,
    ],
    [
      e > 0 && Math.abs(w) <= 2 * Math.PI && !Number.isInteger(2 * w),
      `w is ${w} degrees. For radians, write ${w}rad`,
    ],
  ];
  return doubts.filter(([isDoubtful]) => isDoubtful).map(([, message]) => message);
}

function checkCollisions(t: Float64Array, values: Values): void {
  const orbit = orbitOf(values), placeAt = placeFunction(orbit);
  if (orbit.a * (1 - orbit.e) >= 1 + values.p) return;
  for (const time of t) {
    const { along, toward } = placeAt(sinceConjunction(orbit, time));
    if (!(Math.hypot(along, toward) < 1 + values.p)) continue;
    throw new AstroError(
      `The planet collides with the star at time ${time}: ${
        describePeriastron(values)
      } is below 1 + p`,
    );
  }
}

/** The definition of a transit. Saved files name this function. */
export function transitDefinition(
  options: TransitOptions & Spelling & { readonly isKeplerian: boolean },
): ModelDefinition {
  const { isKeplerian, collisionCheck } = options;
  const darkening = withStar(darkeningOf(options.law), options);
  const parameters = (isKeplerian ? KEPLERIAN_PARAMETERS : CIRCULAR_PARAMETERS).flatMap((p) =>
    p === QUADRATIC_PARAMETERS[0] ? darkening.parameters : p === QUADRATIC_PARAMETERS[1] ? [] : p
  );
  return {
    type: isKeplerian ? "transit pal-kep" : "transit pal",
    parameters,
    x: { name: "time", unit: "d" },
    y: { name: "flux" },
    relative: true,
    flatLevel: 1,
    recipe: { module: import.meta.url, factory: "transitDefinition", options },
    usuallyFree: ["p", "a", "i", isKeplerian ? "tau" : "T0"],
    orbit: isKeplerian ? KEPLERIAN_MAPPING : CIRCULAR_MAPPING,
    evaluate(t, values) {
      if (collisionCheck) checkCollisions(t, values);
      return darkening.curve(orbitOf(values), values, t);
    },
    check(values) {
      check(values);
      darkening.check(values);
    },
    review: (
      values,
    ) => [...review(values), ...darkening.review(values), ...trapWarnings(values, options)],
    derive(values) {
      const quantities = transitQuantities(values);
      return {
        depth: { value: (1 - darkening.fluxAt(quantities.impact.value, values)) / (1 + values.b) },
        ...quantities,
      };
    },
    solve: (search) => solveTransit(search, darkening),
    presume: darkening.presume,
    admit: darkening.admit,
    straighten: straightenTransit,
    domain(values) {
      const reach = durationOf(orbitOf(values), values.p) || values.per / 2;
      return linspace(conjunctionOf(values) - reach, conjunctionOf(values) + reach, 1001);
    },
    folding: (values) => ({
      period: values.per,
      epoch: conjunctionOf(values),
      duration: durationOf(orbitOf(values), values.p) || undefined,
    }),
  };
}

/** What to write for names that a model lacks. */
export function foreignNames(isKeplerian: boolean): Readonly<Record<string, string>> {
  return isKeplerian ? FOREIGN_NAMES : { ...FOREIGN_NAMES, ...ECCENTRIC_NAMES };
}

function build(
  isKeplerian: boolean,
  given: Readonly<Partial<Values>>,
  options: TransitOptions,
): Model {
  const values = Object.fromEntries(
    Object.entries(given).filter(([, value]) => value !== undefined),
  ) as Values;
  const hints = foreignNames(isKeplerian);
  const foreign = Object.keys(values).find((name) => Object.hasOwn(hints, name));
  if (foreign) throw new AstroError(`There is no parameter named "${foreign}"`, hints[foreign]);
  const { collisionCheck, law = "quadratic", teff, logg, feh, band } = options;
  const star = { teff, logg, feh, band };
  const definition = transitDefinition({
    isKeplerian,
    collisionCheck,
    law,
    ...star,
    ...spellingOf(values),
  });
  const own = definition.parameters.flatMap(({ name, aliases = [] }) => [name, ...aliases]);
  const isCoefficient = (name: string): boolean => /^(c\d|linLim?b|quadLimb)$/.test(name);
  const stray = Object.keys(values).find((name) => isCoefficient(name) && !own.includes(name));
  if (stray) {
    const names = definition.parameters.map(({ name }) => name).filter(isCoefficient).join(", ");
    throw new AstroError(
      `The ${law} law of limb darkening has no ${stray}`,
      `It takes ${names || "no coefficients"}; law= chooses another`,
    );
  }
  const complete = (some: Values): Values => Model.of(definition, some).values;
  return Model.of(
    withExposure(definition, options),
    inOwnConventions(values, isKeplerian, complete),
  );
}

/**
 * A transit on a circular orbit, as PyAstronomy's PalLC: `p` and `a` in stellar radii, `i` in degrees,
 * `linLimb`, `quadLimb`, `T0` and `per` in days, and the companion's flux `b` or `dilution`. Two of
 * `impact`, `duration` (days) and `density` (g/cm³) may stand in for `a` and `i`.
 */
export function transitModel(
  values: Readonly<Partial<Values>> = {},
  options: TransitOptions = {},
): Model {
  return build(false, values, options);
}

/**
 * A transit on a Keplerian orbit, as PyAstronomy's PalLCKep: `tau`, `e`, and `w` and `Omega` in degrees.
 * A paper's `omega` may stand in for `w`, and its `T0` for `tau`.
 */
export function keplerianTransitModel(
  values: Readonly<Partial<Values>> = {},
  options: TransitOptions = {},
): Model {
  return build(true, values, options);
}
