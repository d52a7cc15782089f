// The parameters of a system, apart from its mathematics, so that commands load quickly.
import type { Parameter, Values } from "../../fit/model/definition.ts";
import { logUniform, SQUARE } from "../../fit/model/transforms.ts";

/** The star's own quantities. Its density is a parameter unless its mass and radius both are. */
export const STAR = {
  radius: { name: "radius", summary: "Star's radius", unit: "Rsun", ...positive(1) },
  mass: { name: "mass", summary: "Star's mass", unit: "Msun", ...positive(1) },
  teff: { name: "teff", summary: "Star's effective temperature", unit: "K", ...positive(5772) },
  density: {
    name: "density",
    summary: "Star's mean density",
    unit: "g/cm^3",
    ...logUniform(1.41, 1e-4, 1e3),
  },
} as const satisfies Record<string, Parameter>;

function positive(usual: number): Pick<Parameter, "default" | "min" | "bounds"> {
  return { default: usual, min: 0, bounds: [usual / 1e3, usual * 1e3] };
}

/** What each band has of its own. The defaults suit a Sun-like star in visible light. */
export const BAND: readonly Parameter[] = [
  { name: "linLimb", summary: "Linear limb darkening", default: 0.4, bounds: [0, 2] as const },
  {
    name: "quadLimb",
    summary: "Quadratic limb darkening",
    default: 0.25,
    bounds: [-1, 1] as const,
  },
  { name: "dilution", summary: "Other stars' light over the host's", default: 0, min: 0 },
].map((parameter) => ({ ...parameter, scale: 1, isLocal: true }));

/** What the Rossiter-McLaughlin effect needs of the star. */
export const SPIN: readonly Parameter[] = [{
  name: "vsini",
  summary: "Star's projected rotation speed",
  unit: "m/s",
  default: 0,
  min: 0,
  scale: 3000,
}, {
  name: "epsilon",
  summary: "Linear limb darkening in the spectrograph's band",
  default: 0.6,
  min: 0,
  max: 1,
  scale: 1,
}];

/** The drift of the velocities about the time `epoch`. */
export function driftParameters(epoch: number): Parameter[] {
  const about = `of the velocities at time ${epoch}`;
  return [
    { name: "trend", summary: `Slope ${about}`, unit: "m/s/d", default: 0, scale: 0.1 },
    { name: "curvature", summary: `Curvature ${about}`, unit: "m/s/d^2", default: 0, scale: 1e-4 },
  ];
}

/** The elements of a planet, by their own names, for the planet whose names end in `suffix`. */
export function planetParameters(suffix = ""): Parameter[] {
  const period = (values: Values): number => values[`per${suffix}`];
  const angle = { unit: "deg", turn: 360, scale: 30 };
  const own: Parameter[] = [
    {
      name: "per",
      summary: "Period",
      unit: "d",
      default: 1,
      required: true,
      min: 0,
      scale: (values) => period(values) / 1e3,
    },
    {
      name: "T0",
      summary: "Time of conjunction",
      unit: "d",
      default: 0,
      scale: (values) => period(values) / 100,
    },
    {
      name: "p",
      summary: "Radius, in stellar radii",
      default: 0,
      min: 0,
      bounds: [0, 1],
      scale: 0.05,
    },
    {
      name: "impact",
      summary: "Impact parameter",
      default: 0,
      min: 0,
      bounds: [0, 2],
      scale: 0.5,
      transform: SQUARE,
      isSkewed: true,
    },
    {
      name: "K",
      summary: "Semi-amplitude of the star's velocity",
      unit: "m/s",
      default: 0,
      min: 0,
      scale: (values) => Math.max(values[`K${suffix}`], 1),
    },
    {
      name: "e",
      summary: "Eccentricity",
      default: 0,
      min: 0,
      max: 1,
      bounds: [0, 0.99],
      scale: 0.1,
    },
    { name: "omega", summary: "Argument of periastron, as papers quote it", default: 90, ...angle },
    { name: "lambda", summary: "Angle on the sky between spin and orbit", default: 0, ...angle },
  ];
  return own.map((parameter) => ({ ...parameter, name: parameter.name + suffix }));
}

/** The parameter by which one transit is late. */
export function offsetParameter(name: string): Parameter {
  return { name, summary: "Delay of one transit", unit: "d", default: 0, scale: 0.05 };
}
