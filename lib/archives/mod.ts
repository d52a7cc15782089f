export { archivePlanets } from "./exoplanets.ts";
export { downloadLightCurves, type LightCurveSearch, searchLightCurves } from "./light_curves.ts";
export type { Mission } from "./mast.ts";
export { type ResolvedStar, resolveName, resolveStars } from "./names.ts";
export type { ArchiveAddresses, ArchiveOptions } from "./services.ts";
export { type Adoption, type AdoptOptions, adoptValues } from "./adopt.ts";
