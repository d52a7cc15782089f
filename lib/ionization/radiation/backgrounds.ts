// Ultraviolet backgrounds: spectra at a series of redshifts.
import { AstroError, unknownName } from "../../base/errors.ts";
import { findInPack, pathInPack } from "../../io/cache.ts";
import { baseName, exists } from "../../io/files.ts";
import { filesIn } from "../../io/folders.ts";
import { readText } from "../../io/text/decode.ts";
import { EV_ANGSTROM, RYDBERG } from "../constants.ts";
import { checkLayout, numberRows } from "../number_rows.ts";
import { type Intensity, intensityOf } from "./spectrum.ts";

/** A background. Only the spectra that are asked for are prepared. */
export interface Background {
  /** Ascending. */
  readonly redshifts: readonly number[];
  spectrum(index: number): Intensity | Promise<Intensity>;
}

const IN_PACK: Readonly<Record<string, string>> = {
  hm05: "uvb/hartrate",
  "hm05-galaxy": "uvb/hm05_galaxy.ascii",
  "hm05-quasar": "uvb/hm05_quasar.ascii",
  fg20: "uvb/fg20_galaxy.ascii",
  hm01: "uvb/hm01_qg.csv",
};

/** The backgrounds that have a name. */
const BACKGROUNDS: readonly string[] = ["hm12", ...Object.keys(IN_PACK), "none"];

/** Tables of log J mark "no flux" with −50. */
function fromLog(log: number): number {
  return log <= -50 ? 0 : 10 ** log;
}

async function builtIn(): Promise<Background> {
  const { redshifts, wavelengths, levels } =
    (await import("./hm12.generated.json", { with: { type: "json" } })).default;
  const energies = wavelengths.map((wavelength) => EV_ANGSTROM / wavelength);
  return {
    redshifts,
    spectrum: (k) => intensityOf(energies, levels[k].map((level) => level && 10 ** (-level / 1e4))),
  };
}

function checked(path: string, energies: readonly number[], J: readonly number[]): Intensity {
  checkLayout(J.length > 1, path, "it has fewer than two energies");
  checkLayout(
    energies.every((E) => E > 0 && E < Infinity),
    path,
    "an energy is not a positive number",
  );
  checkLayout(
    J.every((x) => x >= 0 && x < 1),
    path,
    "its intensities are not Jν in erg/s/cm²/Hz/sr",
  );
  return intensityOf(energies, J);
}

/** A row for each energy, with a column for each redshift. */
function fromRows(
  path: string,
  redshifts: readonly number[],
  rows: readonly number[][],
  toEnergy: (first: number) => number,
  toJ = (cell: number): number => cell,
): Background {
  const bad = rows.findIndex((row) => row.length !== redshifts.length + 1);
  checkLayout(
    bad < 0,
    path,
    `its data row ${bad + 1} lacks a value for each of ${redshifts.length} redshifts`,
  );
  return {
    redshifts,
    spectrum: (k) =>
      checked(path, rows.map((row) => toEnergy(row[0])), rows.map((row) => toJ(row[k + 1]))),
  };
}

/** Cloudy's grid: ten words of heading, the redshifts, the wavelengths, then each spectrum. */
function fromCloudy(path: string, words: readonly string[]): Background {
  const [count, length, axisScale, scale] = [4, 5, 7, 9].map((k) => Number(words[k]));
  const isKnown = words[1] === "1" && words[2] === "1" && words[6] === "lambda" &&
    words[8] === "F_nu";
  checkLayout(
    isKnown,
    path,
    "only Cloudy grids of F_nu against lambda, in z alone, are understood",
  );
  const expected = 10 + count + length * (count + 1);
  checkLayout(
    words.length === expected,
    path,
    `it has ${words.length} values, and its heading implies ${expected}`,
  );
  const numbers = (from: number, size: number): number[] =>
    words.slice(from, from + size).map(Number);
  const energies = numbers(10 + count, length).map((x) => EV_ANGSTROM / (x * axisScale));
  return {
    redshifts: numbers(10, count),
    spectrum: (k) =>
      checked(path, energies, numbers(10 + count + length * (k + 1), length).map((J) => J * scale)),
  };
}

async function readGrid(path: string): Promise<Background> {
  const text = (await readText(path)).replace(/#.*/g, "").trim();
  if (/^\d+\s+\d+\s+\d+\s+[a-z]/i.test(text)) return fromCloudy(path, text.split(/\s+/));
  const rows = numberRows(text), heading = text.slice(0, text.indexOf("\n"));
  if (/^"?log_E_Ryd\b/.test(heading)) {
    const redshifts = Array.from(heading.matchAll(/z=([\d.e+-]+)/g), ([, z]) => Number(z));
    return fromRows(path, redshifts, rows, (log) => RYDBERG * 10 ** log, fromLog);
  }
  checkLayout(
    rows.length > 2 && rows[1].length === rows[0].length + 1,
    path,
    "it is not a background in CUBA's or Cloudy's layout; give a single spectrum as sed=",
  );
  return fromRows(path, rows[0], rows.slice(1), (wavelength) => EV_ANGSTROM / wavelength);
}

/** Reads HARTRATE's layout for one spectrum: log E (eV) and log Jν. */
export async function readContinuum(path: string): Promise<Intensity> {
  const rows = numberRows(await readText(path));
  checkLayout(rows.every((row) => row.length === 2), path, "expected two columns, log E and log J");
  return checked(path, rows.map(([log]) => 10 ** log), rows.map(([, log]) => fromLog(log)));
}

const NAMED_BY_REDSHIFT = /z(\d+(?:\.\d+)?)\.cont(?:\.gz)?$/;

async function readBackground(path: string): Promise<Background> {
  const files = filesIn(path, NAMED_BY_REDSHIFT) ?? (NAMED_BY_REDSHIFT.test(path) && [path]);
  if (!files) return await readGrid(path);
  checkLayout(files.length > 0, path, "it holds no spectra named like HM05_Jnu_z0.2.cont");
  const redshiftOf = (file: string): number => Number(NAMED_BY_REDSHIFT.exec(baseName(file))![1]);
  files.sort((a, b) => redshiftOf(a) - redshiftOf(b));
  return { redshifts: files.map(redshiftOf), spectrum: (k) => readContinuum(files[k]) };
}

/** The background of that name or path. */
export async function loadBackground(name: string, folder?: string): Promise<Background> {
  const known = name.toLowerCase();
  if (known === "hm12") return await builtIn();
  const isPacked = Object.hasOwn(IN_PACK, known);
  if (!isPacked && /^[\w-]*$/.test(name) && !exists(name)) {
    throw unknownName("background", name, BACKGROUNDS);
  }
  if (known === "hm01" && !findInPack("ionization", IN_PACK.hm01, folder)) {
    throw new AstroError(
      "The HM01 background is not part of the download",
      `Put your own table of it at ${IN_PACK.hm01} in the ionization data pack, or give its path`,
    );
  }
  const path = isPacked ? pathInPack("ionization", IN_PACK[known], folder) : name;
  const background = await readBackground(path);
  const isRising = background.redshifts.every((z, k, all) => z > (all[k - 1] ?? -1));
  checkLayout(isRising, path, "its redshifts repeat or are out of order");
  return background;
}
