export type { WavelengthSamples } from "./starlight/band.ts";
export { phaseCurveFigure, type PhaseFigureOptions } from "./figures.ts";
export { makeMapGrid, type MapGrid } from "./maps/grid_map.ts";
export {
  filterCurveFromTable,
  type FilterCurveOptions,
  mapGridFromTable,
  stellarSpectrumFromTable,
} from "./from_tables.ts";
export type { PhaseMap } from "./maps/kinds.ts";
export { phaseCurveModel, type PhaseCurveOptions } from "./model.ts";
export { openPhoenix, type PhoenixLibrary } from "./starlight/phoenix.ts";
export type { HostStar, StellarRadiance, StellarSpectrum } from "./starlight/star.ts";
export {
  stellarRadianceFromTable,
  type StellarRadianceOptions,
  stellarRadianceTable,
} from "./starlight/stellar_grid.ts";
export {
  brightnessSpectrum,
  eclipseDepth,
  eclipseDepthSpectrum,
  phaseBrightness,
  totalLuminosity,
  type WavelengthBinOptions,
} from "./summary.ts";
