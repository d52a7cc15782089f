import { AstroError } from "./errors.ts";

/** Ceilings on input, far above real use. docs/limits.md lists them, in these words. */
export const LIMITS = {
  /** Bytes in a file read whole, before or after decompression, or in a grid being built. */
  fileBytes: 500 * 2 ** 20,
  /** Columns in a table. */
  columns: 20_000,
  /** Cells in a text table. */
  tableCells: 100_000_000,
  /** Cells of a text table that hold text. */
  tableTexts: 20_000_000,
  /** Characters in one of the opening lines of a text table. */
  tableLineLength: 2_000_000,
  /** Cells in a Parquet file, a workbook or a table in HDF5. */
  packedCells: 50_000_000,
  /** Bytes in a workbook once it is expanded. */
  workbookBytes: 200 * 2 ** 20,
  /** Files that one `read` takes. */
  filesRead: 20_000,
  /** HDUs in a FITS file, and spectra read from it at once. */
  fitsHdus: 100_000,
  /** Cards in a FITS header. */
  fitsCards: 200_000,
  /** Values taken from one FITS image or column. */
  fitsValues: 50_000_000,
  /** Values in a range such as `0..1:0.001`, resampled pixels, clouds, or rows made from a grid. */
  rangeLength: 20_000_000,
  /** Lines in a variable-star catalogue. */
  catalogueLines: 1_000_000,
  /** Characters in a line of a variable-star catalogue. */
  catalogueLineLength: 2000,
  /** Maxima and minima in one prediction. */
  extrema: 200_000,
  /** Values of l in a planet's map of spherical harmonics. */
  harmonicDegrees: 50,
  /** Nodes in a planet's longitude-latitude grid. */
  mapNodes: 2_000_000,
  /** Wavelength bins in a spectrum of a planet's eclipse depth or brightness. */
  planetSpectrumBins: 100_000,
  /** Oscillation modes of one star. */
  modes: 2000,
  /** Ratios, epsilon differences or glitch parameters in one sequence. */
  seismicQuantities: 400,
  /** Monte Carlo draws for one covariance. */
  realizations: 200_000,
  /** Numbers of a stellar grid that are held in memory. */
  stellarGridValues: 1_000_000_000,
  /** Depth of brackets in a script or an expression, and of elements in XML. */
  nesting: 64,
  /** Frequencies in a periodogram, or in the search for an orbit's period. */
  frequencies: 20_000_000,
  /** Characters in a script. */
  scriptLength: 4_000_000,
  /** Targets in one batch. */
  batchTargets: 1_000_000,
  /** Characters in one expression. */
  expressionLength: 10_000,
  /** Model samples in one exposure. */
  exposureSamples: 1001,
  /** Points in the grid of `steppar`. */
  profilePoints: 1_000_000,
  /** Walkers of a sampler. */
  walkers: 10_000,
  /** Numbers stored in a chain: steps × walkers × free parameters. */
  chainValues: 200_000_000,
  /** Values that one `ionize` reports: clouds times ions times quantities. */
  ionCells: 600_000_000,
  /** Velocities tried in one cross-correlation. */
  correlationSteps: 100_000,
  /** Degree of a polynomial model. */
  polynomialDegree: 30,
  /** Parameters of a grid of spectra. */
  gridAxes: 20,
  /** Numbers in one dataset of an HDF5 file. */
  hdf5Values: 20_000_000,
  /** Unreadable lines in a variable-star catalogue. */
  catalogueFaults: 1000,
  /** Panels in a figure. */
  figurePanels: 1000,
  /** Rows, and columns, of panels in a figure. */
  figureGridLines: 100,
  /** Pixels along a side of a figure. */
  figurePixels: 8000,
} as const;

/** Refuses `size` if it is past `limit`; `what` completes "Too many …". */
export function checkLimit(size: number, limit: number, what: string): void {
  if (size <= limit) return;
  const [got, most] = [size, limit].map((n) => n.toLocaleString("en-US"));
  throw new AstroError(`Too many ${what}: got ${got}, and the limit is ${most}`);
}
