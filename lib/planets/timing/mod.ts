export { transitsFigure } from "./calendar.ts";
export { type ComingTransitOptions, comingTransits, type TransitSource } from "./coming.ts";
export type { TransitEphemeris } from "./ephemeris.ts";
export { timingFigure } from "./figure.ts";
export type { MidTimeOptions } from "./midtimes.ts";
export { refineEphemeris, type TimingOptions } from "./refine.ts";
export { type AavsoOptions, aavsoReport, exoClockReport, type Submission } from "./submission.ts";
