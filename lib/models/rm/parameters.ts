// The parameters of the velocity models, apart from their mathematics, so that commands load quickly.
import type { Parameter, Values } from "../../fit/model/definition.ts";

/** A hundredth of the period, which is near a transit's duration. */
const epochScale = (values: Values): number => (values.P ?? values.per) / 100;

/** Bounds that hold every angle twice, so that a solution in the middle turn is far from both. */
const TWO_TURNS = [-2 * Math.PI, 2 * Math.PI] as const;

const E: Parameter = {
  name: "e",
  summary: "Eccentricity",
  default: 0,
  min: 0,
  max: 1,
  bounds: [0, 0.999],
  scale: 0.3,
  aliases: ["ecc"],
};
const T0: Parameter = {
  name: "T0",
  summary: "Time of mid-transit (conjunction)",
  unit: "d",
  default: 0,
  scale: epochScale,
  aliases: ["t0"],
};
const K: Parameter = {
  name: "K",
  summary: "Semi-amplitude of the star's orbital velocity",
  unit: "m/s",
  default: 0,
  min: 0,
  scale: (values) => Math.max(values.K, 1),
};
const V0: Parameter = {
  name: "v0",
  summary: "Systemic velocity",
  unit: "m/s",
  default: 0,
  scale: (values) => Math.max(values.K, 100),
  isLocal: true,
};
const PERIOD = { summary: "Orbital period", unit: "d", default: 1, required: true, min: 0 };

/** Every parameter that some form of the Rossiter-McLaughlin model has, in the order of reports. */
export const RM_PARAMETERS: readonly Parameter[] = [
  {
    name: "epsilon",
    summary: "Linear limb darkening",
    default: 0,
    bounds: [0, 1],
    scale: 1,
    isLocal: true,
  },
  {
    name: "gamma",
    summary: "Planet's radius in stellar radii",
    default: 0.1,
    required: true,
    min: 0,
    aliases: ["p"],
  },
  { ...PERIOD, name: "P", aliases: ["per"], scale: ({ P }) => P / 1e4 },
  T0,
  { name: "tau", summary: "Time of periastron", unit: "d", default: 0, scale: epochScale },
  {
    name: "i",
    summary: "Inclination of the orbit",
    unit: "rad",
    default: Math.PI / 2,
    bounds: [0, Math.PI],
    scale: ({ a }) => 1 / a,
    logPrior: (i) => Math.log(Math.sin(i)),
  },
  {
    name: "Is",
    summary: "Inclination of the star's spin axis",
    unit: "rad",
    default: Math.PI / 2,
    scale: 1,
  },
  {
    name: "Omega",
    summary: "The star's angular velocity; velocities are then in stellar radii per second",
    unit: "rad/s",
    default: 1e-5,
    required: true,
  },
  {
    name: "lambda",
    summary: "Angle on the sky between the star's spin and the orbit's",
    unit: "rad",
    turn: 2 * Math.PI,
    default: 0,
    bounds: TWO_TURNS,
    scale: 1,
  },
  { name: "a", summary: "Semi-major axis in stellar radii", default: 10, required: true, min: 0 },
  E,
  {
    name: "w",
    summary: "Argument of periastron: a published ω minus π",
    unit: "rad",
    turn: 2 * Math.PI,
    default: -Math.PI / 2,
    bounds: TWO_TURNS,
    scale: 1,
  },
  {
    name: "vsini",
    summary: "Projected rotation speed, in place of Omega and Is; velocities are then in m/s",
    unit: "m/s",
    default: 5000,
    required: true,
    min: 0,
    scale: ({ vsini }) => Math.max(vsini, 1000),
  },
  K,
  V0,
];

/** The parameters that only an elliptical orbit has. */
export const ELLIPSE_ONLY: readonly string[] = ["tau", "e", "w"];

/** The parameters of the Keplerian velocity. */
export const RV_PARAMETERS: readonly Parameter[] = [
  { ...PERIOD, name: "per", aliases: ["P"], scale: ({ per }) => per / 1e3 },
  T0,
  { ...K, default: 10, required: true },
  E,
  {
    name: "w",
    summary: "Argument of periastron of the star's orbit, as velocity papers quote it",
    unit: "deg",
    turn: 360,
    default: 90,
    bounds: [-180, 540],
    scale: 60,
  },
  V0,
];
