export { fitData, type FitDataOptions } from "./fit_data.ts";
export { searchTransits, type TransitSearchOptions } from "./search.ts";
