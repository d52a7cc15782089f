export { generateStellarXml, type StellarXmlOptions } from "./input/write_input.ts";
export {
  type StellarChoice,
  stellarFigure,
  stellarModels,
  type StellarPlot,
} from "./output/inspect.ts";
export type {
  StellarList,
  StellarOptions,
  StellarSetting,
  StellarSettings,
} from "./input/options.ts";
export { recordFailedStar, recordStarError, type ResultsLayout } from "./output/write_results.ts";
export { fitStars, runStellarXml } from "./run/run.ts";
export type { StellarFitOptions, StellarInputOptions, StellarRunOptions } from "./run/run.ts";
export { type FittedStar, type FittedValue, hostStar } from "./output/host_star.ts";
