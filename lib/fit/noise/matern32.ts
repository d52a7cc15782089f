import type { Kernel } from "./noise.ts";
import { processParameters } from "./process.ts";

/** The kernel σ² (1 + √3 τ/ρ) exp(−√3 τ/ρ), which is a critically damped oscillator's. */
export const MATERN32: Kernel = {
  names: ["gp_sigma", "gp_rho"],
  parameters: (measured) => processParameters(measured, "Correlation length"),
  oscillator: ([sigma, rho]) => ({ sigma, omega: Math.sqrt(3) / rho, quality: 0.5 }),
};
