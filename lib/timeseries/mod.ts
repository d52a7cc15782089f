export { binSeries, type BinSeriesOptions } from "./bin.ts";
export { clipSeries, type ClipSeriesOptions } from "./clip.ts";
export { flattenSeries, type FlattenSeriesOptions } from "./flatten.ts";
export { foldSeries, type FoldSeriesOptions } from "./fold.ts";
export type { KnownTransit } from "./mask.ts";
export { normalizeSeries, type NormalizeSeriesOptions } from "./normalize.ts";
export { periodogram, periodogramFigure, type PeriodogramOptions } from "./periodogram.ts";
export type { SeriesColumns } from "./series.ts";
export type { BoxSearchOptions } from "./box/search.ts";
