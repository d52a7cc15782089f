import { logUniform } from "../model/transforms.ts";
import type { Kernel } from "./noise.ts";
import { processParameters } from "./process.ts";

/** A damped oscillator of undamped period ρ and quality factor Q. */
export const SHO: Kernel = {
  names: ["gp_sigma", "gp_rho", "gp_Q"],
  parameters: (measured) => [
    ...processParameters(measured, "Undamped period of the oscillator"),
    {
      name: "gp_Q",
      summary: "Quality factor of the oscillator",
      ...logUniform(Math.SQRT1_2, 0.05, 1e4),
    },
  ],
  oscillator: ([sigma, rho, quality]) => ({ sigma, omega: 2 * Math.PI / rho, quality }),
};
