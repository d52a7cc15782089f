// Filter curves, and the mean flux density of a spectrum through them.
import { AstroError } from "../../base/errors.ts";
import { formatNumber } from "../../base/format.ts";
import { baseName } from "../../io/files.ts";
import { expandPaths, TABLE_EXTENSIONS } from "../../io/folders.ts";
import {
  distinct,
  indicesWhere,
  interpolateLinear,
  lowerBound,
  sortIndices,
  take,
} from "../../numeric/arrays.ts";
import { loadTable } from "../../table/read.ts";
import { isErrorName } from "../../table/roles.ts";
import { Table } from "../../table/table.ts";
import { convertColumns, type SedColumns } from "./columns.ts";
import { FLUX_UNIT, fluxConverter, inMicrons } from "./units.ts";

/** The response of a filter. */
export interface Bandpass {
  /** Its name, such as `2MASS-J`. */
  readonly name: string;
  /** In µm, ascending. */
  readonly wavelength: Float64Array;
  /** The weight of F_λ at each wavelength: the response, times λ for a photon counter. */
  readonly weight: Float64Array;
  /** The pivot wavelength in µm, at which the mean F_λ and the mean F_ν correspond. */
  readonly pivot: number;
}

/** How to read a filter curve. */
export interface BandpassOptions {
  /** Whether the curve is the response to a `photon` (the default) or to `energy`. */
  readonly response?: "photon" | "energy";
  /** The unit of its wavelengths (default: the file's own, or else µm). */
  readonly unit?: string;
}

/** Wavelengths in µm at which to take a spectrum, with weights that add up to 1. */
export interface Quadrature {
  readonly wavelength: number[];
  readonly weight: number[];
}

/** The share of a band's weight that may lie beyond a spectrum. */
const MOST_UNCOVERED = 1e-3;
/** The widest step in ln λ. The midpoint rule then errs by 1e-5 on a λ⁻⁴ tail. */
const WIDEST_STEP = 0.003;

/** Calls `visit` with the weight and the centroid of each interval, over which the curve is straight. */
function integrate(
  band: Omit<Bandpass, "pivot">,
  edges: Float64Array,
  visit: (weight: number, centroid: number, end: number) => void,
): void {
  const weights = edges.map((edge) => interpolateLinear(band.wavelength, band.weight, edge));
  for (let k = 1; k < edges.length; k++) {
    const width = edges[k] - edges[k - 1], sum = weights[k - 1] + weights[k];
    visit(
      width * sum / 2,
      edges[k - 1] + width * (sum > 0 ? (sum + weights[k]) / (3 * sum) : 0.5),
      edges[k],
    );
  }
}

/** Wavelengths across a band, close enough for the midpoint rule. */
function steps({ wavelength }: Pick<Bandpass, "wavelength">): number[] {
  const count = Math.ceil(Math.log(wavelength.at(-1)! / wavelength[0]) / WIDEST_STEP);
  return Array.from({ length: count }, (_, k) => wavelength[0] * Math.exp(k * WIDEST_STEP));
}

/** A bandpass from its response at wavelengths in µm. A negative response counts as 0. */
export function makeBandpass(
  name: string,
  wavelength: ArrayLike<number>,
  response: ArrayLike<number>,
  options: Pick<BandpassOptions, "response"> = {},
): Bandpass {
  const rows = indicesWhere(
    wavelength.length,
    (k) => wavelength[k] > 0 && Number.isFinite(wavelength[k] + response[k]),
  );
  const xs = take(wavelength, sortIndices(rows, wavelength));
  const weight = take(response, rows).map((r, k) =>
    Math.max(0, r) * (options.response === "energy" ? 1 : xs[k])
  );
  if (rows.length < wavelength.length || !(xs.at(-1)! > xs[0]) || !weight.some((w) => w > 0)) {
    throw new AstroError(
      `The bandpass ${name} needs two or more positive wavelengths, each with a response, not all 0`,
    );
  }
  const band = { name, wavelength: xs, weight };
  let total = 0, moment = 0;
  integrate(band, distinct([...xs, ...steps(band)]), (share, centroid) => {
    total += share;
    moment += share / centroid ** 2;
  });
  return { ...band, pivot: Math.sqrt(total / moment) };
}

const WAVELENGTH_NAME = /^(wave|lam|wl|λ)/i;
const RESPONSE_NAME = /resp|trans|through|thru|efficien|^(qe|t|r|s)$/i;

/** The columns of wavelength and response: by name, or else the first two that are not errors. */
function curveColumns(table: Table, path: string): [wavelength: string, response: string] {
  const names = table.names.filter((name) => !isErrorName(name));
  const wavelength = names.find((name) => WAVELENGTH_NAME.test(name)) ??
    names.find((name) => !RESPONSE_NAME.test(name));
  const others = names.filter((name) => name !== wavelength && !WAVELENGTH_NAME.test(name));
  const named = others.filter((name) => RESPONSE_NAME.test(name));
  const response = named.find((name) => /total|system/i.test(name)) ?? named[0] ?? others[0];
  if (wavelength && response) return [wavelength, response];
  throw new AstroError(`${path} needs two columns: wavelength and response`);
}

/** Reads a filter curve. Its wavelength and response are found by name, or else come first. */
export async function readBandpass(path: string, options: BandpassOptions = {}): Promise<Bandpass> {
  const table = await loadTable(path),
    name = baseName(path).replace(RegExp(`\\.(${TABLE_EXTENSIONS.join("|")})(\\.gz)?$`, "i"), "");
  const [wavelength, response] = curveColumns(table, path);
  const unit = options.unit ?? table.unit(wavelength);
  if (!unit && table.numbers(wavelength).every((x) => x > 250)) {
    throw new AstroError(
      `${path} states no unit, and its wavelengths are long for um`,
      "Give bandUnit=Angstrom, nm or um",
    );
  }
  return makeBandpass(
    name,
    inMicrons(table.numbers(wavelength), unit || "um", path),
    table.numbers(response),
    options,
  );
}

/** Reads filter curves, given as paths, folders or patterns, in ascending wavelength. */
export async function readBandpasses(
  paths: readonly string[],
  options: BandpassOptions = {},
): Promise<Bandpass[]> {
  const bands: Bandpass[] = [];
  for (const path of await expandPaths(paths, TABLE_EXTENSIONS)) {
    bands.push(await readBandpass(path, options));
  }
  return bands.sort((a, b) => a.pivot - b.pivot);
}

/** The points at which to sample a spectrum that is smooth between `nodes` (µm, ascending). */
export function bandQuadrature(band: Bandpass, nodes: Float64Array): Quadrature {
  const [first, last] = [nodes[0], nodes.at(-1)!];
  const within = nodes.filter((x) => x > band.wavelength[0] && x < band.wavelength.at(-1)!);
  const breaks = new Set([...within, ...steps(band), band.wavelength.at(-1)!]);
  const points: [weight: number, wavelength: number][] = [];
  let total = 0, weight = 0, moment = 0;
  integrate(band, distinct([...breaks, ...band.wavelength]), (share, centroid, end) => {
    weight += share;
    moment += share * centroid;
    if (!breaks.has(end)) return;
    points.push([weight, moment / weight]);
    total += weight;
    weight = moment = 0;
  });
  const kept = points.filter(([share, x]) => share > 0 && x >= first && x <= last);
  const covered = kept.reduce((sum, [share]) => sum + share, 0);
  if (covered < total * (1 - MOST_UNCOVERED)) {
    throw new AstroError(
      `${
        formatNumber(100 * (1 - covered / total), 2)
      }% of the band ${band.name} lies outside the ` +
        `spectrum, which covers ${formatNumber(first)}..${formatNumber(last)} um`,
    );
  }
  return { wavelength: kept.map(([, x]) => x), weight: kept.map(([share]) => share / covered) };
}

/** The node at or below `x`, and how far `x` is towards the next in ln λ. */
export function bracket(nodes: Float64Array, x: number): [left: number, share: number] {
  const above = lowerBound(nodes, x);
  if (above === 0 || nodes[above] === x) return [above, 0];
  if (above === nodes.length) return [above - 1, 0];
  return [above - 1, Math.log(x / nodes[above - 1]) / Math.log(nodes[above] / nodes[above - 1])];
}

/**
 * The mean F_λ of a spectrum through each band: `band`, `wavelength` (the pivot, µm), `flux`
 * (erg/s/cm²/µm) and `AB` (magnitude). The spectrum is a power law between its points.
 */
export function syntheticPhotometry(
  spectrum: Table,
  bands: readonly Bandpass[],
  columns: SedColumns = {},
): Table {
  const { wavelength, flux, warnings } = convertColumns(spectrum, columns);
  const rows = sortIndices(
    indicesWhere(flux.length, (k) => wavelength[k] > 0 && Number.isFinite(flux[k])),
    wavelength,
  );
  const xs = take(wavelength, rows), ys = take(flux, rows);
  if (rows.length < 2) {
    throw new AstroError("Synthetic photometry needs a spectrum of two or more points");
  }
  if (rows.length < flux.length) {
    warnings.push(`The spectrum was bridged over ${flux.length - rows.length} missing values`);
  }
  const at = (x: number): number => {
    const [k, share] = bracket(xs, x);
    return ys[k] > 0 && ys[k + 1] > 0
      ? ys[k] * (ys[k + 1] / ys[k]) ** share
      : interpolateLinear(xs, ys, x);
  };
  const means = bands.map((band) => {
    const { wavelength, weight } = bandQuadrature(band, xs);
    return wavelength.reduce((sum, x, k) => sum + weight[k] * at(x), 0);
  });
  return new Table({
    band: bands.map((band) => band.name),
    wavelength: bands.map((band) => band.pivot),
    flux: means,
    AB: means.map((mean, k) =>
      -2.5 * Math.log10(mean / fluxConverter("fnu")!(bands[k].pivot)) - 48.6
    ),
  }, {
    units: { wavelength: "um", flux: FLUX_UNIT, AB: "mag" },
    subject: "sed",
    warnings: [...spectrum.warnings, ...warnings],
  });
}
