// The parameters of the line models. Their scales follow the line, as a flux may be 1e-17 or 1e6.
import type { Parameter, Values } from "../fit/model/definition.ts";
import { SQUARE } from "../fit/model/transforms.ts";

function width({ sigma, gamma = 0 }: Values): number {
  return sigma + gamma;
}

function height({ amplitude, continuum }: Values): number {
  return Math.max(Math.abs(amplitude), 1e-3 * Math.abs(continuum)) || 1;
}

const LINE: readonly Parameter[] = [
  {
    name: "center",
    summary: "Centre of the line, in the unit of the axis",
    default: 0,
    required: true,
    aliases: ["centre"],
    scale: width,
  },
  {
    name: "amplitude",
    summary: "Height over the continuum, negative for absorption",
    default: 1,
    required: true,
    scale: height,
  },
  {
    name: "sigma",
    summary: "Standard deviation of the Gaussian",
    default: 1,
    required: true,
    min: 0,
    scale: width,
  },
];

const CONTINUUM: readonly Parameter[] = [
  { name: "continuum", summary: "Continuum at the centre", default: 1, scale: height },
  {
    name: "slope",
    summary: "Change of the continuum in a unit of the axis",
    default: 0,
    scale: (values) => height(values) / width(values) / 10,
  },
];

/** The parameters of a Gaussian line. */
export const GAUSSIAN_PARAMETERS: readonly Parameter[] = [...LINE, ...CONTINUUM];

/** The parameters of a Voigt line. */
export const VOIGT_PARAMETERS: readonly Parameter[] = [
  ...LINE.map((parameter) =>
    parameter.name === "sigma" ? { ...parameter, transform: SQUARE } : parameter
  ),
  {
    name: "gamma",
    summary: "Half width at half maximum of the Lorentzian",
    default: 1,
    required: true,
    min: 0,
    scale: width,
  },
  ...CONTINUUM,
];
