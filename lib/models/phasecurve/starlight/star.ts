// The star's radiance in a band.
import { AstroError } from "../../../base/errors.ts";
import { formatNumber } from "../../../base/format.ts";
import type { Parameter, Values } from "../../../fit/model/definition.ts";
import { clamp, lowerBound } from "../../../numeric/arrays.ts";
import { extent } from "../../../numeric/statistics.ts";
import { centralSlope, hermite } from "../integration/approximation.ts";
import type { Band, WavelengthSamples } from "./band.ts";
import { STAR_GRAVITY, STAR_TEMPERATURE } from "../parameters.ts";
import { type PhoenixLibrary, readPhoenix } from "./phoenix.ts";
import { recent } from "../recent_cache.ts";

/** A star with one spectrum, in W/m³/sr, whatever its temperature. */
export interface StellarSpectrum extends WavelengthSamples {
  /** Always `spectrum`. */
  readonly type: "spectrum";
}

/** A star's radiance in one band, worked out ahead. */
export interface StellarRadiance {
  /** Always `grid`. */
  readonly type: "grid";
  /** The band's two ends and its weighted mean wavelength, in metres. */
  readonly band: readonly [l1: number, l2: number, center: number];
  /** Radiance in W/m²/sr. `T_s` and `logg` are left out if it does not depend on them. */
  readonly nodes: readonly {
    readonly T_s?: number;
    readonly logg?: number;
    readonly radiance: number;
  }[];
}

/** A star other than a blackbody. */
export type HostStar = StellarSpectrum | PhoenixLibrary | StellarRadiance;

type Node = { readonly T_s?: number; readonly logg?: number };

/** A band as text, in microns. */
export function spanText(from: number, to: number): string {
  return `${formatNumber(from * 1e6)} to ${formatNumber(to * 1e6)} µm`;
}

/** The parameters on which the star's radiance depends. */
export function starParameters(star?: HostStar): Parameter[] {
  if (!star) return [STAR_TEMPERATURE];
  const nodes: readonly Node[] = star.type === "spectrum" ? [] : star.nodes;
  return [STAR_TEMPERATURE, STAR_GRAVITY].flatMap((parameter) => {
    const [min, max] = extent(nodes.map((node) => node[parameter.name as keyof Node] ?? NaN));
    return min > max ? [] : { ...parameter, min, max, default: clamp(parameter.default, min, max) };
  });
}

/** A cubic with central slopes through ascending `places`. It asks for no more values than it needs. */
function interpolate(places: readonly number[], valueAt: (k: number) => number, x: number): number {
  const k = lowerBound(places, x);
  if (places[k] === x) return valueAt(k);
  const gap = (j: number): number => places[j] - places[j - 1];
  const chord = (j: number): number => (valueAt(j) - valueAt(j - 1)) / gap(j);
  const central = (j: number): number => centralSlope(chord(j), gap(j), chord(j + 1), gap(j + 1));
  const last = places.length - 1;
  const slope = (j: number): number =>
    last === 1
      ? chord(1)
      : j === 0
      ? 2 * chord(1) - central(1)
      : j === last
      ? 2 * chord(last) - central(last - 1)
      : central(j);
  const [left, right] = [slope(k - 1) * gap(k), slope(k) * gap(k)];
  return hermite(valueAt(k - 1), left, valueAt(k), right, (x - places[k - 1]) / gap(k));
}

/** Interpolates the ratio to a blackbody, which changes far less than the radiance itself. */
function overNodes<N extends Node>(
  nodes: readonly N[],
  band: Band,
  radianceAt: (node: N) => number,
): (values: Values) => number {
  const rows = [...Map.groupBy(nodes, (node) => node.logg ?? 0)].sort(([a], [b]) => a - b)
    .map(([logg, row]) => {
      const sorted = row.toSorted((a, b) => a.T_s! - b.T_s!)
        .filter((node, k, all) => node.T_s !== all[k - 1]?.T_s);
      const ratios: number[] = [];
      const ratio = (k: number): number =>
        ratios[k] ??= radianceAt(sorted[k]) / band.planck(sorted[k].T_s!);
      return { logg, temperatures: sorted.map((node) => node.T_s!), ratio };
    });
  return ({ T_s, logg = 0 }) => {
    const usable = rows.filter(({ temperatures: T }) => T_s >= T[0] && T_s <= T.at(-1)!);
    const gravities = usable.map((row) => row.logg);
    if (!(logg >= gravities[0] && logg <= gravities.at(-1)!)) {
      throw new AstroError(`stellar_model has no spectra around T_s=${T_s} and logg=${logg}`);
    }
    const inRow = (k: number): number => interpolate(usable[k].temperatures, usable[k].ratio, T_s);
    return band.planck(T_s) * interpolate(gravities, inRow, logg);
  };
}

function integrated(spectrum: WavelengthSamples, band: Band, name: string): number {
  const from = spectrum.wavelength[0], to = spectrum.wavelength.at(-1)!;
  const [short, long] = band.reach, slack = 1 + 1e-9;
  if (from > short * slack || to * slack < long) {
    throw new AstroError(
      `${name} covers ${spanText(from, to)}, but the band l1..l2 is ${spanText(short, long)}`,
    );
  }
  const radiance = band.integrate(spectrum);
  if (radiance > 0 && Number.isFinite(radiance)) return radiance;
  throw new AstroError(`${name} must have a finite, positive flux in the band`);
}

/** For each band, the star's radiance in W/m²/sr as a function of `T_s` and `logg`. */
export function starRadiance(star?: HostStar): (band: Band) => (values: Values) => number {
  // The sixteen spectra around one temperature and gravity serve every bin of a spectrum.
  const spectra = recent<WavelengthSamples>(16);
  return (band) => {
    if (!star) return ({ T_s }) => band.planck(T_s);
    if (star.type === "spectrum") {
      const radiance = integrated(star, band, "stellar_model");
      return () => radiance;
    }
    if (star.type === "phoenix") {
      return overNodes(star.nodes, band, ({ file }) => {
        const spectrum = spectra(file, () => readPhoenix(star.folder, file));
        return integrated(spectrum, band, `${file} of stellar_model`);
      });
    }
    const [from, to] = star.band;
    if ([band.from, band.to, band.center].some((x, k) => Math.abs(x / star.band[k] - 1) > 1e-6)) {
      throw new AstroError(
        `stellar_grid was made for another band or filter: it is for ${spanText(from, to)}, ` +
          `and l1..l2 is ${spanText(band.from, band.to)}`,
        "Make it with the same l1, l2 and filter as the model",
      );
    }
    if (star.nodes[0].T_s === undefined) return () => star.nodes[0].radiance;
    return overNodes(star.nodes, band, (node) => node.radiance);
  };
}
