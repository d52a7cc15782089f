export { coneSearch } from "./cone.ts";
export type { Extremum } from "./ephemeris.ts";
export { type ExtremaOptions, nextExtrema } from "./extrema.ts";
export type { GcvsStar } from "./gcvs/fields.ts";
export type { GcvsProblem } from "./gcvs/lines.ts";
export { parseGcvs, readGcvs, streamGcvs } from "./gcvs/read.ts";
export type { GcvsOptions, GcvsStreamOptions } from "./gcvs/read.ts";
export type { GcvsSource } from "./gcvs/source.ts";
export { findStars } from "./names.ts";
export { altitudeFigure } from "./sky/chart.ts";
export type { HorizontalPositions } from "./sky/frame.ts";
export type { StarPlacementOptions } from "./sky/motion.ts";
export { type NightOptions, nightTracks } from "./sky/night.ts";
export type { ObserverOptions } from "./sky/observer.ts";
export { type PositionColumns, type StarPosition, starTable } from "./sky/positions.ts";
export { findSite, type Site, siteTable } from "./sky/sites.ts";
export type { Instant } from "./sky/time.ts";
export { horizontalPositions, visibility } from "./sky/visible.ts";
export type { Twilight, VisibilityOptions } from "./sky/visible.ts";
export { filterByType, type VariableTypeOptions } from "./types.ts";
export {
  type BarycentricOptions,
  type SightOptions,
  withBerv,
  withBjd,
} from "./sky/barycentric.ts";
export type { StampOptions } from "./sky/stamps.ts";
export { joinOnSky, type SkyJoinOptions } from "./crossmatch.ts";
