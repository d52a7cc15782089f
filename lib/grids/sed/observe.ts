// Chooses the points of an SED that a grid can be fitted to.
import { AstroError } from "../../base/errors.ts";
import { counted, formatNumber } from "../../base/format.ts";
import type { ColumnChoice, Observations } from "../../fit/model/definition.ts";
import { indicesWhere, interpolateLinear, sortIndices, take } from "../../numeric/arrays.ts";
import type { Table } from "../../table/table.ts";
import { type Bandpass, bandQuadrature } from "./bandpass.ts";
import { sourceOf } from "./columns.ts";
import type { SpectralGrid } from "./grid.ts";
import { sedFromTable } from "./observed.ts";
import { isCovered } from "./sampler.ts";
import { FLUX_UNIT, fluxConverter } from "./units.ts";

/** Quoted wavelengths of one filter differ by up to 4.5% (WISE W3) with their definition. */
const NEAR = 0.05;
/** More points than this so near a pivot are a spectrum, not photometry. */
const MOST_NEAR = 4;

function words(name: string): string[] {
  return name.toLowerCase().split(/[^a-z0-9]+/).filter(Boolean);
}

/**
 * The rows that were measured through a band: the one in it whose filter's name ends alike, or else
 * the nearest to its pivot, together with any repeats of that measurement.
 */
function rowsOfBand(band: Bandpass, sed: Table, taken: ReadonlySet<number>): number[] {
  const wavelength = sed.numbers("wavelength"), labels = sed.texts("band"), own = words(band.name);
  const peak = band.weight.reduce((a, b) => Math.max(a, b));
  const offset = (row: number): number => Math.abs(Math.log(wavelength[row] / band.pivot));
  const shared = (row: number): number =>
    words(labels[row]).filter((word) => own.includes(word)).length;
  const inside = [...wavelength.keys()].filter((row) =>
    !taken.has(row) && Math.abs(Math.log(wavelength[row] / band.pivot)) < 0.5 &&
    interpolateLinear(band.wavelength, band.weight, wavelength[row]) > 0.1 * peak
  );
  const named = inside.filter((row) => labels[row] && words(labels[row]).at(-1) === own.at(-1));
  const near = inside.filter((row) => offset(row) < NEAR),
    labeled = near.filter((row) => labels[row]);
  const isSpectrum = new Set(near.map((row) => wavelength[row])).size > MOST_NEAR;
  const [best] = (named.length > 0 ? named : isSpectrum ? labeled : near)
    .sort((a, b) => shared(b) - shared(a) || offset(a) - offset(b));
  return inside.filter((row) =>
    wavelength[row] === wavelength[best] && labels[row] === labels[best]
  );
}

/** Why a spectrum on these wavelengths cannot be taken through a band, if it cannot. */
function coverageFault(band: Bandpass, nodes: Float64Array): string | undefined {
  try {
    bandQuadrature(band, nodes);
  } catch (error) {
    if (error instanceof AstroError) return error.message;
    throw error;
  }
}

/** The points of a table to fit. Those measured through one of `bands` move to its pivot. */
export function observeSed(
  grid: SpectralGrid,
  bands: readonly Bandpass[],
  table: Table,
  columns: ColumnChoice,
): Observations {
  if (columns.detrend?.length) throw new AstroError("An SED fit takes no detrend terms");
  if (grid.unit !== undefined && !fluxConverter(grid.unit)) {
    throw new AstroError(
      `Cannot fit ${grid.source ?? "the grid"} to an SED: its values are ${
        grid.unit ? `in ${grid.unit}` : "pure numbers"
      }, not flux densities`,
      `If they are fluxes, read it with unit="${FLUX_UNIT}" or their true unit`,
    );
  }
  const sed = sedFromTable(table, {
    wavelength: columns.time,
    flux: columns.flux,
    error: columns.error,
  });
  const warnings = [...sed.warnings], notes = [...sed.notes], source = sourceOf(sed);
  if (grid.unit === undefined) {
    warnings.push(
      `The grid states no unit, so dist is right only if it is in ${FLUX_UNIT} at ${grid.distance} pc`,
    );
  }
  const x = sed.numbers("wavelength").slice(), matched = new Set<number>();
  const nodes = grid.wavelength.toSorted(), limit = sed.numbers("limit");
  for (const band of bands) {
    const rows = rowsOfBand(band, sed, matched), label = sed.texts("band")[rows[0]];
    if (rows.length === 0) warnings.push(`No point of ${source} matches the band ${band.name}`);
    if (rows.length === 0) continue;
    const point = `The point at ${formatNumber(x[rows[0]], 4)} um${label && ` (${label})`}`;
    const fault = coverageFault(band, nodes);
    if (fault) warnings.push(`${point} is taken at that wavelength alone: ${fault}`);
    else notes.push(`${point} is fitted through the band ${band.name}`);
    for (const row of rows) {
      matched.add(row);
      if (!fault) x[row] = band.pivot;
    }
  }
  const rows = sortIndices(indicesWhere(sed.length, (row) => isCovered(nodes, x[row])), x);
  const range = `${formatNumber(nodes[0])}..${formatNumber(nodes.at(-1)!)} um`;
  if (rows.length === 0) {
    throw new AstroError(
      `No measurement of ${source} lies in the grid's ${range}`,
      "Check its wavelength unit",
    );
  }
  if (rows.length < sed.length) {
    warnings.push(
      `Left out ${counted(sed.length - rows.length, "point")} beyond the grid's ${range}`,
    );
  }
  return {
    x: take(x, rows),
    y: take(sed.numbers("flux"), rows),
    error: take(sed.numbers("error"), rows),
    limits: take(limit, rows).map((flag) => flag ? -1 : 0),
    regressors: new Map(),
    xQuantity: { name: "wavelength", unit: "um" },
    yQuantity: { name: "flux", unit: FLUX_UNIT },
    source,
    warnings,
    notes,
  };
}
