// Coordinates that many parameters share.
import type { Parameter, ParameterTransform } from "./definition.ts";

/** The coordinate of a positive quantity whose order of magnitude is unknown. */
export const LOGARITHM: ParameterTransform = {
  forward: Math.log,
  inverse: Math.exp,
  domain: [1e-300, 1e300],
};

/** For a value that enters only through its square, so that 0 is an ordinary bound. */
export const SQUARE: ParameterTransform = {
  forward: (x) => x * x,
  inverse: Math.sqrt,
  domain: [0, Infinity],
};

/** The traits of a parameter that is log-uniform between two bounds. */
export function logUniform(
  start: number,
  low: number,
  high: number,
): Omit<Parameter, "name" | "summary"> {
  return {
    default: start,
    min: 0,
    bounds: [low, high],
    transform: LOGARITHM,
    logPrior: (value) => -Math.log(value),
  };
}
