import type { Kernel } from "./noise.ts";
import { processParameters } from "./process.ts";

/** The kernel σ² exp(−τ/ρ), of an Ornstein-Uhlenbeck process. It is rough on every time scale. */
export const EXPONENTIAL: Kernel = {
  names: ["gp_sigma", "gp_rho"],
  parameters: (measured) => processParameters(measured, "Correlation length"),
  oscillator: ([sigma, rho]) => ({ sigma, omega: 1 / rho, quality: 0 }),
};
