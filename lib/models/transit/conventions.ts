// A transit as papers state it, turned into PyAstronomy's parameters, and the traps between the two.
import { AstroError, checkPositive } from "../../base/errors.ts";
import { formatNumber } from "../../base/format.ts";
import type { Values } from "../../fit/model/definition.ts";
import { DEGREE } from "../../numeric/constants.ts";
import { findRoot } from "../../numeric/roots.ts";
import { durationOf, nearness, orbitOf, transitQuantities, withConjunction } from "./geometry.ts";

/** What to write for the names of batman and its kin. */
export const FOREIGN_NAMES: Readonly<Record<string, string>> = {
  rp: "batman's rp is p here",
  inc: "batman's inc is i here",
  t0: "batman's t0 is T0 here",
  ecc: "batman's ecc is e in model transit pal-kep, and its w is omega",
  u: "batman's u is linLimb and quadLimb here, or c1 to c4 with another law",
  u1: "u1 is linLimb here",
  u2: "u2 is quadLimb here",
  q1: "From Kipping's q1 and q2, linLimb = 2 sqrt(q1) q2 and quadLimb = sqrt(q1) (1 - 2 q2)",
  limb_dark: "batman's limb_dark is law here",
  exp_time: "batman's exp_time is exposure here",
  supersample_factor: "batman's supersample_factor is samples here",
  fp: "The planet is dark here. For batman's fp, use model phasecurve",
  rho: "The star's density is density here, in g/cm^3",
  P: "The period is per here",
};

/** What to write on a circle for the elements of an ellipse. */
export const ECCENTRIC_NAMES: Readonly<Record<string, string>> = Object.fromEntries(
  ["e", "w", "omega", "tau"].map((name) => [
    name,
    "This orbit is a circle. model transit pal-kep takes e, and a published ω or batman's w as omega",
  ]),
);

/** Pairs that state one thing twice. */
const RIVALS = [["dilution", "b"], ["omega", "w"], ["T0", "tau"], ["impact", "i"], [
  "density",
  "a",
]];

function checkRivals(stated: Values): void {
  const rivals = RIVALS.find((pair) => pair.every((name) => name in stated));
  if (rivals) throw new AstroError(`Give either ${rivals.join(" or ")}, as one sets the other`);
  const shape = ["a", "density", "i", "impact", "duration"].filter((name) => name in stated);
  if (shape.length < 3) return;
  throw new AstroError(
    `Give two of ${shape.join(", ")}, as they set the third`,
    "A value with an error, such as duration=3+-0.1h, is a prior instead",
  );
}

function need(name: string, others: readonly string[], stated: Values): void {
  const missing = others.filter((other) => !(other in stated));
  if (missing.length === 0) return;
  throw new AstroError(
    `${name} sets the orbit only together with ${missing.join(" and ")}`,
    `For a prior in a fit, give ${name} with its error`,
  );
}

/** The values with the inclination that gives an impact parameter. */
function withImpact(values: Values, impact: number): Values {
  const distance = values.a * nearness(orbitOf(values));
  if (!(impact >= 0 && impact <= distance * (1 + 1e-12))) {
    throw new AstroError(
      `impact must lie between 0 and the planet's distance, ${
        formatNumber(distance, 4)
      } stellar radii: got ${impact}`,
    );
  }
  return { ...values, i: Math.acos(Math.min(1, impact / distance)) / DEGREE };
}

/** The orbit, among those from `longest` to `shortest`, whose transit lasts `duration`. */
function lasting(
  duration: number,
  orbitAt: (x: number) => Values,
  [longest, shortest]: readonly [number, number],
): Values {
  const lengthAt = (x: number): number => durationOf(orbitOf(orbitAt(x)), orbitAt(x).p);
  if (duration <= lengthAt(longest)) {
    return orbitAt(findRoot((x) => lengthAt(x) - duration, longest, shortest));
  }
  throw new AstroError(
    `No transit on this orbit lasts ${formatNumber(duration)} days`,
    "For hours, write the unit, as in duration=3h",
  );
}

/** The search for `a` runs from this many times the distance at which the bodies touch, to this far. */
const NEAREST = 1.2, FARTHEST = 1e6;

/** The values with the `a` and `i` that an impact parameter, a density and a duration state. */
function shaped(start: Values, stated: Values): Values {
  const { impact, duration, density } = stated;
  let values = start;
  if (density !== undefined) {
    checkPositive("density", density);
    need("density", ["per"], stated);
    const present = transitQuantities(values).density.value;
    values = { ...values, a: values.a * Math.cbrt(density / present) };
  }
  const tilted = (each: Values): Values => impact === undefined ? each : withImpact(each, impact);
  if (duration === undefined) return tilted(values);
  checkPositive("duration", duration);
  need("duration", ["p", "per"], stated);
  const contact = 1 + values.p;
  if ("a" in stated || "density" in stated) {
    return lasting(duration, (impact) => withImpact(values, impact), [0, contact]);
  }
  const nearest = NEAREST * contact / (1 - (values.e ?? 0));
  return lasting(
    duration,
    (logA) => tilted({ ...values, a: Math.exp(logA) }),
    [Math.log(nearest), Math.log(FARTHEST)],
  );
}

/**
 * PyAstronomy's parameters for values that may hold `impact`, `duration`, `density` and `dilution`, and on
 * an ellipse `omega` and `T0`. `complete` checks some of the model's own values, and adds its defaults.
 */
export function inOwnConventions(
  stated: Values,
  isKeplerian: boolean,
  complete: (values: Values) => Values,
): Values {
  checkRivals(stated);
  const { impact, duration, density, dilution, omega, ...rest } = stated;
  const own: Record<string, number> = rest;
  if (dilution !== undefined) {
    if (!(dilution >= 0)) throw new AstroError(`dilution must be at least 0: got ${dilution}`);
    own.b = dilution;
  }
  if (omega !== undefined) own.w = omega - 180;
  if (isKeplerian && "T0" in own) {
    delete own.T0;
    // The default `a` may be too small for this `e`, and the lag does not depend on it.
    own.tau = withConjunction(complete({ ...own, a: FARTHEST }), stated.T0).tau;
  }
  if ((impact ?? duration ?? density) === undefined) return own;
  const isSized = (duration ?? density) !== undefined && !("a" in own);
  const { a, i } = shaped(complete(isSized ? { ...own, a: FARTHEST } : own), stated);
  const isTilted = impact !== undefined ||
    (duration !== undefined && (!isSized || "density" in stated));
  return { ...own, ...isSized && { a }, ...isTilted && { i } };
}

/** How the angles and the companion's light were written, which tells a trap from a choice. */
export interface Spelling {
  /** The companion's light came as `dilution`. */
  readonly isDilutionMeant?: boolean;
  /** The `w` that was written as such. */
  readonly writtenW?: number;
}

/** What to remember of the way in which values were written. */
export function spellingOf({ dilution, w }: Values): Spelling {
  return { isDilutionMeant: dilution === undefined ? undefined : true, writtenW: w };
}

/** Warnings for a `b` that may be an impact parameter, and a `w` that may be a paper's. */
export function trapWarnings({ b, p, e, w }: Values, spelling: Spelling): string[] {
  const warnings: string[] = [];
  if (b > 0 && b < 1 + p && !spelling.isDilutionMeant) {
    const value = formatNumber(b), loss = formatNumber(100 * b / (1 + b), 2);
    warnings.push(
      `b = ${value} is a companion's light, which takes ${loss}% off the depth. For the impact ` +
        `parameter, give the model impact=${value}; if the light is meant, dilution=${value}`,
    );
  }
  if (e > 0 && w === spelling.writtenW) {
    const [value, published] = [w, (w % 360 + 540) % 360].map((angle) => formatNumber(angle));
    warnings.push(
      `w = ${value} is PyAstronomy's angle, which papers and batman quote as ${published}. For a ` +
        `published ω of ${value}, write omega=${value}; if this orbit is meant, omega=${published}`,
    );
  }
  return warnings;
}
