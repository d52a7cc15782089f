// The parameters of PyAstronomy's PalLC and PalLCKep.
import { ELEMENTS } from "../../fit/model/compose/orbit.ts";
import type { Parameter, ParameterTransform } from "../../fit/model/definition.ts";
import { DEGREE } from "../../numeric/constants.ts";

/** The curve depends on cos² i, so in that it still has a slope at 90°. */
const COSINE_SQUARED: ParameterTransform = {
  forward: (i) => Math.sin((90 - i) * DEGREE) ** 2,
  inverse: (square) => 90 - Math.asin(Math.sqrt(square)) / DEGREE,
  domain: [0, 90],
};

const epoch = (name: string, summary: string): Parameter => ({ ...ELEMENTS.T0, name, summary });

const SHAPE: readonly Parameter[] = [
  { ...ELEMENTS.p, required: true },
  { ...ELEMENTS.a, required: true },
  { ...ELEMENTS.i, transform: COSINE_SQUARED, isSkewed: true },
];

/** The coefficients of quadratic limb darkening. */
export const QUADRATIC_PARAMETERS: readonly Parameter[] = [
  {
    name: "linLimb",
    summary: "Linear limb darkening",
    aliases: ["linLib"],
    isDoubtful: true,
    default: 0,
    scale: 1,
    isLocal: true,
  },
  { name: "quadLimb", summary: "Quadratic limb darkening", default: 0, scale: 1, isLocal: true },
];

/** A coefficient, from 1 to 4, of another law. Its default is only a start for a fit. */
export function coefficientParameter(number: number, start: number): Parameter {
  const summary = `Coefficient ${number} of a law of limb darkening other than the quadratic`;
  return { name: `c${number}`, summary, default: start, required: true, scale: 1, isLocal: true };
}

const TAIL: readonly Parameter[] = [
  ELEMENTS.per,
  {
    name: "b",
    summary: "Companion's flux over the host's; not the impact parameter",
    default: 0,
    min: 0,
    scale: 1,
    isLocal: true,
  },
];

/** The parameters of a transit on a circular orbit. */
export const CIRCULAR_PARAMETERS: readonly Parameter[] = [
  ...SHAPE,
  ...QUADRATIC_PARAMETERS,
  epoch("T0", "Time of mid-transit"),
  ...TAIL,
];

/** The parameters of a transit on a Keplerian orbit. */
export const KEPLERIAN_PARAMETERS: readonly Parameter[] = [
  ...SHAPE,
  ...QUADRATIC_PARAMETERS,
  epoch("tau", "Time of periastron"),
  ...TAIL,
  ELEMENTS.e,
  {
    name: "w",
    summary: "Argument of periastron: that of velocity papers, less 180",
    unit: "deg",
    turn: 360,
    default: -90,
    scale: 10,
  },
  {
    name: "Omega",
    summary: "Longitude of the node, which leaves the flux alone",
    unit: "deg",
    default: 0,
    scale: 10,
    isLocal: true,
  },
];
