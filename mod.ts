/**
 * astropipe: transits, spectra, catalogues, model grids and inference for stellar and exoplanet
 * astronomers. Every command of the pipeline language is a function here.
 *
 * @module
 */
export * from "./lib/base/mod.ts";
export * from "./lib/io/mod.ts";
export * from "./lib/time/mod.ts";
export * from "./lib/table/mod.ts";
export * from "./lib/table/relations/mod.ts";
export * from "./lib/plot/mod.ts";
export * from "./lib/fit/mod.ts";
export * from "./lib/models/phasecurve/mod.ts";
export * from "./lib/models/rm/mod.ts";
export * from "./lib/models/transit/mod.ts";
export * from "./lib/timeseries/mod.ts";
export * from "./lib/planets/mod.ts";
export * from "./lib/models/system/mod.ts";
export * from "./lib/planets/system/mod.ts";
export * from "./lib/planets/timing/mod.ts";
export * from "./lib/archives/mod.ts";
export * from "./lib/report/mod.ts";
export * from "./lib/spectra/mod.ts";
export * from "./lib/catalogue/mod.ts";
export * from "./lib/grids/beatlas/mod.ts";
export * from "./lib/grids/sed/mod.ts";
export * from "./lib/grids/stellar/mod.ts";
export * from "./lib/seismic/mod.ts";
export * from "./lib/ionization/mod.ts";
export { restore } from "./dsl/runtime/restore.ts";
export { run, type RunOptions } from "./dsl/runtime/run.ts";
export * from "./dsl/batch/mod.ts";
