// The light of a stellar population, from Starburst99's spectra (Leitherer et al. 1999).
import { AstroError } from "../../base/errors.ts";
import { formatNumber } from "../../base/format.ts";
import { pathInPack } from "../../io/cache.ts";
import { baseName } from "../../io/files.ts";
import { filesIn } from "../../io/folders.ts";
import { readText } from "../../io/text/decode.ts";
import { clamp, lowerBound } from "../../numeric/arrays.ts";
import { SPEED_OF_LIGHT } from "../../numeric/constants.ts";
import { naturalSpline } from "../../numeric/spline.ts";
import { EV_ANGSTROM, KILOPARSEC } from "../constants.ts";
import { checkLayout, numberRows } from "../number_rows.ts";
import { type Intensity, intensityOf } from "./spectrum.ts";

/** A burst of star formation. */
export interface StellarPopulation {
  /** Its mass, in solar masses. */
  readonly mass: number;
  /** Its age, Myr. */
  readonly age: number;
  /** Its distance from the cloud, kpc. */
  readonly distance: number;
  /** Its metallicity in solar units (default 1). Only a library named as RATES's has a choice. */
  readonly metallicity?: number;
}

/** Spectra of one metallicity, at ascending ages in Myr: log10 of erg/s/Å for one solar mass. */
interface Track {
  readonly metallicity?: number;
  readonly ages: readonly number[];
  readonly logs: readonly (readonly number[])[];
}

/** Starburst99's output, as tracks of ascending metallicity on common wavelengths (Å). */
export interface StellarLibrary {
  readonly wavelengths: readonly number[];
  readonly tracks: readonly Track[];
  readonly warnings: readonly string[];
}

/** RATES names a file by its log mass, its metallicity unless that is solar, and its age. */
const RATES_NAME = /^Ms(\d)_(?:(\d+d\d+)m_)?(\d+)Myr/;

/** Reads a Starburst99 spectrum file or a folder of them. By default it is RATES's, from the pack. */
export async function loadStellarLibrary(
  path?: string,
  mass?: number,
  dataFolder?: string,
): Promise<StellarLibrary> {
  path ??= pathInPack("ionization", "starburst99/hartrate", dataFolder);
  const files = filesIn(path, /\.(stb99|spectrum\d*)(\.gz)?$/) ?? [path], warnings = [];
  checkLayout(files.length > 0, path, "it holds no .stb99 or .spectrum1 files");
  const spectra = [];
  let wavelengths: number[] | undefined;
  for (const file of files) {
    const [, logMass, label, age] = RATES_NAME.exec(baseName(file)) ?? [];
    if (!logMass && !mass) {
      warnings.push(
        `${file} does not state its mass: took Starburst99's usual 1e6 Msun (set libraryMass=)`,
      );
    }
    const offset = mass ? Math.log10(mass) : Number(logMass ?? 6);
    const metallicity = logMass ? Number(label?.replace("d", ".") ?? 1) : undefined;
    const rows = numberRows(await readText(file));
    const isSound = rows.length > 1 && rows.every((row) => row.length === 5 && row[1] > 0);
    checkLayout(
      isSound,
      file,
      "expected Starburst99's five columns: time, wavelength and three of log L",
    );
    for (const [years, block] of Map.groupBy(rows, (row) => row[0])) {
      const known = wavelengths ??= block.map((row) => row[1]);
      const isAlike = block.length === known.length && block.every((row, k) => row[1] === known[k]);
      checkLayout(
        isAlike,
        file,
        `its wavelengths at ${years} yr differ from those of the first spectrum`,
      );
      spectra.push({
        metallicity,
        age: Number(age ?? years / 1e6),
        logs: block.map((row) => row[2] - offset),
      });
    }
  }
  spectra.sort((a, b) => (a.metallicity ?? 0) - (b.metallicity ?? 0) || a.age - b.age);
  const tracks = Array.from(Map.groupBy(spectra, (s) => s.metallicity), ([metallicity, group]) => ({
    metallicity,
    ages: group.map((s) => s.age),
    logs: group.map((s) => s.logs),
  }));
  const isDistinct = tracks.every(({ ages }) => new Set(ages).size === ages.length) &&
    (tracks.length === 1 || tracks[0].metallicity !== undefined);
  checkLayout(isDistinct, path, "it mixes several models; name one file, or a folder of one model");
  return { wavelengths: wavelengths!, tracks, warnings };
}

/** Refuses a value outside the library; one within 2% of an end is that end. */
function within(what: string, value: number, nodes: readonly number[], unit: string): number {
  const low = nodes[0], high = nodes.at(-1)!;
  if (value >= 0.98 * low && value <= 1.02 * high) return clamp(value, low, high);
  const [from, to] = [low, high].map((end) => formatNumber(end, 4));
  throw new AstroError(`The stellar library covers ${what} ${from}..${to} ${unit}: got ${value}`);
}

/** RATES's spline in age, kept between the neighbouring spectra: where the flux dies it would ring. */
function atAge({ ages, logs }: Track, wanted: number): readonly number[] {
  const age = within("ages", wanted, ages, "Myr"), upper = lowerBound(ages, age);
  if (ages[upper] === age) return logs[upper];
  return logs[upper].map((after, k) => {
    const before = logs[upper - 1][k], value = naturalSpline(ages, logs.map((row) => row[k]))(age);
    return clamp(value, Math.min(before, after), Math.max(before, after));
  });
}

function logLuminosity(
  { tracks }: StellarLibrary,
  { age, metallicity }: StellarPopulation,
): readonly number[] {
  if (tracks[0].metallicity === undefined) {
    if (metallicity === undefined) return atAge(tracks[0], age);
    throw new AstroError("This stellar library has one metallicity, so none can be chosen");
  }
  const nodes = tracks.map((track) => track.metallicity!);
  const wanted = within("metallicities", metallicity ?? 1, nodes, "solar");
  const upper = lowerBound(nodes, wanted), rich = atAge(tracks[upper], age);
  if (nodes[upper] === wanted) return rich;
  const share = (wanted - nodes[upper - 1]) / (nodes[upper] - nodes[upper - 1]);
  return atAge(tracks[upper - 1], age).map((poor, k) => poor + share * (rich[k] - poor));
}

/** The population's mean intensity at the cloud: Jν = Lλ λ² / (c (4πr)²). */
export function starlight(library: StellarLibrary, population: StellarPopulation): Intensity {
  const { mass, distance } = population;
  if (!(mass > 0 && distance > 0)) {
    throw new AstroError(
      `A population's mass and distance must be positive: got ${mass} and ${distance}`,
    );
  }
  const scale = mass / (1e10 * SPEED_OF_LIGHT * (4 * Math.PI * distance * KILOPARSEC) ** 2);
  const logs = logLuminosity(library, population);
  return intensityOf(
    library.wavelengths.map((wavelength) => EV_ANGSTROM / wavelength),
    library.wavelengths.map((wavelength, k) => scale * wavelength ** 2 * 10 ** logs[k]),
  );
}
