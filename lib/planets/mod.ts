export type { Lateness } from "../fit/report/epochs.ts";
export type { PlanetVerdict } from "../fit/report/fit.ts";
export { fitData, type FitDataOptions } from "./fit_data.ts";
export { searchTransits, type TransitSearchOptions } from "./search.ts";
export { fitGroups, type GroupFitOptions } from "./groups/fit.ts";
