import { spreadOf } from "../data/scales.ts";
import { logUniform } from "../model/transforms.ts";
import type { Kernel } from "./noise.ts";
import type { Oscillator } from "./oscillator.ts";
import { PairFactor } from "./pair.ts";
import { processParameters } from "./process.ts";
import { periodParameter, type Trial } from "./spin.ts";

/** The oscillator that rings with this period, when damped to a quality of ½ + `excess`. */
function ringing(variance: number, period: number, excess: number): Oscillator {
  const quality = 0.5 + excess,
    omega = 2 * Math.PI * quality / (period * Math.sqrt(excess * (1 + excess)));
  return { sigma: Math.sqrt(variance), omega, quality };
}

function oscillators(
  [sigma, period, excess, lead, share]: readonly number[],
): [Oscillator, Oscillator] {
  const variance = sigma ** 2 / (1 + share);
  return [ringing(variance, period, excess + lead), ringing(share * variance, period / 2, excess)];
}

/** The starts of `gp_Q0` and `gp_dQ`, and of `gp_f`. */
const USUAL_QUALITY = 3, USUAL_SHARE = 0.5;

const TRIAL: Trial = {
  points: Infinity,
  starts: new WeakMap(),
  factor: (x, breaks) => new PairFactor(x, breaks, oscillators),
  own: (sigma, period) => [sigma, period, USUAL_QUALITY, USUAL_QUALITY, USUAL_SHARE],
};

/** Oscillators at a star's period and at half of it, with the parameters of celerite2's `RotationTerm`. */
export const ROTATION: Kernel = {
  names: ["gp_sigma", "gp_period", "gp_Q0", "gp_dQ", "gp_f"],
  parameters: (measured) => [
    { ...processParameters(measured, "")[0], default: spreadOf(measured.data) },
    periodParameter(measured, TRIAL),
    {
      name: "gp_Q0",
      summary: "Quality factor at half the period, less ½",
      ...logUniform(USUAL_QUALITY, 0.01, 1e4),
    },
    {
      name: "gp_dQ",
      summary: "Quality factor at the period, less the other",
      ...logUniform(USUAL_QUALITY, 0.01, 1e4),
    },
    {
      name: "gp_f",
      summary: "Variance at half the period, over that at the period",
      default: USUAL_SHARE,
      min: 0,
      bounds: [0, 1],
      scale: 0.5,
    },
  ],
  oscillator: (own) => oscillators(own)[0],
  factor: TRIAL.factor,
};
