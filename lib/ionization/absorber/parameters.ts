import type { Parameter } from "../../fit/model/definition.ts";

/** The parameters of the model of column densities. */
export const CLOUD_PARAMETERS: readonly Parameter[] = [
  {
    name: "lognH",
    summary: "log10 of the hydrogen density in cm^-3",
    default: -3,
    min: -8,
    max: 8,
    scale: 1,
  },
  {
    name: "logT",
    summary: "log10 of the temperature in K",
    default: 4.2,
    min: 1,
    max: 9,
    scale: 0.1,
  },
  {
    name: "logZ",
    summary: "log10 of the metallicity in solar units",
    default: 0,
    min: -6,
    max: 2,
    scale: 1,
  },
  {
    name: "logNH",
    summary: "log10 of the column of H I and H II together, in cm^-2",
    default: 18,
    min: 8,
    max: 26,
    scale: 1,
  },
];
