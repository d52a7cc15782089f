export type { AbundanceOptions } from "./abundances.ts";
export type { AtomicOptions } from "./atomic/sets.ts";
export type { IonQuantity } from "./solver/clouds.ts";
export {
  columnDensityFigure,
  ionizationFigure,
  type IonizationFigureOptions,
  radiationFigure,
} from "./figures.ts";
export { type CloudConditions, ionize, type IonizeOptions, ionizeTable } from "./ionize.ts";
export { ionizationModel } from "./model.ts";
export type { GasOptions } from "./solver/network.ts";
export { ionCode } from "./absorber/observations.ts";
export { IONIZATION_PACK } from "./pack.ts";
export { type RadiationOptions, radiationSpectrum } from "./radiation/field.ts";
export type { StellarPopulation } from "./radiation/stars.ts";
export { type RatesInput, readRatesInput } from "./rates/input.ts";
export { type RatesFileOptions, type RatesReport, writeRatesFiles } from "./rates/output.ts";
export type { IonizationOptions } from "./results.ts";
