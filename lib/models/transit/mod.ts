export { keplerianTransitModel, transitModel, type TransitOptions } from "./definition.ts";
export { quadraticFlux } from "./flux.ts";
export { limbDarkenedFlux, type LimbLaw } from "./laws.ts";
export {
  type HeaderStar,
  limbDarkeningPriors,
  limbDarkeningTable,
  type LimbPrediction,
  type LimbPrior,
  type LimbStar,
  predictLimbDarkening,
  starOfHeader,
} from "./limb_priors.ts";
export type { StarOptions } from "./star.ts";
