// The one orbit that the models of a joint fit share.
import { DEGREE } from "../../../numeric/constants.ts";
import type { OrbitMapping, Parameter, SharedOrbit, Values } from "../definition.ts";

/** An element of the shared orbit. */
export type Element = keyof SharedOrbit;

/** The elements as parameters. */
export const ELEMENTS: Readonly<Record<Element, Parameter>> = {
  p: { name: "p", summary: "Planet's radius, in stellar radii", default: 0.1, min: 0, scale: 0.05 },
  a: {
    name: "a",
    summary: "Semi-major axis, in stellar radii",
    default: 8,
    min: 0,
    scale: ({ a }) => a,
  },
  i: {
    name: "i",
    summary: "Inclination",
    unit: "deg",
    default: 90,
    min: 0,
    max: 180,
    scale: ({ a = 8 }) => 50 / a,
    logPrior: (i) => Math.log(Math.sin(i * DEGREE)),
  },
  T0: {
    name: "T0",
    summary: "Time of conjunction",
    unit: "d",
    default: 0,
    isTiming: true,
    scale: ({ per, a = 8 }) => per / (10 * a),
  },
  per: {
    name: "per",
    summary: "Period",
    unit: "d",
    default: 1,
    min: 0,
    isTiming: true,
    scale: ({ per, a = 8 }) => per / (100 * a),
  },
  e: {
    name: "e",
    summary: "Eccentricity",
    default: 0,
    min: 0,
    max: 1,
    bounds: [0, 0.999],
    scale: 0.1,
  },
  w: {
    name: "w",
    summary: "Argument of periastron, as velocity papers quote it",
    unit: "deg",
    turn: 360,
    default: 90,
    scale: 10,
  },
};

/** For each parameter that the shared orbits replace, the element that does. */
export function elementsOf(mappings: readonly OrbitMapping[]): Record<string, Element> {
  return Object.fromEntries(
    mappings.flatMap(({ names }) =>
      Object.entries(names).map(([element, name]) => [name, element as Element])
    ),
  );
}

/** The orbit among a joint model's values. What no model has takes its default. */
export function sharedOrbit(
  { p = 0.1, a = 8, i = 90, T0 = 0, per = 1, e = 0, w = 90 }: Values,
): SharedOrbit {
  return { p, a, i, T0, per, e, w };
}
