// Reads the atomic files of the data pack, each in its publisher's layout.
import { pathInPack } from "../../io/cache.ts";
import { readText } from "../../io/text/decode.ts";
import { KELVIN_PER_EV } from "../constants.ts";
import { parseElement } from "../ions.ts";
import { checkLayout, leadingNumbers, numberRows } from "../number_rows.ts";
import {
  type AtomicTables,
  fromElectronsAfter,
  fromElectronsBefore,
  fromShull,
  fromUpperCharge,
  type Rows,
} from "./tables.ts";

/** Reads a file into lists of rows, and refuses it if a list is short or a row is malformed. */
type Reader = (
  name: string,
  least: readonly (readonly [rows: number, width: number])[],
  parse: (text: string) => Rows[],
) => Promise<Rows[]>;

function readerIn(folder?: string): Reader {
  return async (name, least, parse) => {
    const path = pathInPack("ionization", `atomic/${name}`, folder);
    const lists = parse(await readText(path));
    least.forEach(([count, width], k) => {
      const rows = lists[k] ?? [];
      const fault = `it is cut short or in another layout (${rows.length} of ${count} rows found)`;
      checkLayout(rows.length >= count, path, fault);
      const bad = rows.findIndex((row) => row.length < width || !row.every(Number.isFinite));
      checkLayout(bad < 0, path, `its data row ${bad + 1} is incomplete`);
    });
    return lists;
  };
}

/** The blocks of one of Cloudy's files, after its date: each ends at a row of −1. */
function blocksOf(text: string): number[][][] {
  const blocks: number[][][] = [[]];
  for (const row of numberRows(text).slice(1)) {
    if (row[0] === -1) blocks.push([]);
    else blocks.at(-1)!.push(row);
  }
  return blocks;
}

/** Cloudy keys a row by electrons and atomic number, both from 0. */
function fromCloudy([electrons, element, ...rest]: readonly number[]): number[] {
  return [element + 1, element - electrons, ...rest];
}

function crossSections(text: string): Rows[] {
  const [shells, outer = []] = blocksOf(text);
  return [
    shells.slice(3).map(([shell, electrons, element, ...fit]) =>
      fromCloudy([electrons, element, shell, ...fit])
    ),
    outer.map(fromCloudy),
  ];
}

function olderRadiative(text: string): Rows[] {
  const [power, verner = [], iron = []] = blocksOf(text);
  const ironRows = iron.map(([electrons, ...fit]) => fromCloudy([electrons, 25, ...fit]));
  return [[...ironRows, ...power.map(fromCloudy)], verner.map(fromCloudy)];
}

/** Badnell's rows `Z N M W …` for the ground level, M = 1, of elements up to zinc. */
function groundLevels(text: string): number[][] {
  return numberRows(text).filter(([element, , level]) => level === 1 && element <= 30)
    .map(([element, electrons, , , ...fit]) => fromElectronsBefore([element, electrons, ...fit]));
}

function badnellDielectronic(text: string): Rows[] {
  const [strengths, energies = []] = text.split(/^.*\bE1\b.*$/m).map(groundLevels);
  return [strengths.map((row, k) => {
    const other = energies[k] ?? [];
    const isPair = other.length === row.length && other[0] === row[0] && other[1] === row[1];
    return isPair ? [...row, ...other.slice(2)] : [];
  })];
}

function mazzotta(text: string): Rows[] {
  return [
    Array.from(text.matchAll(/^([A-Z][a-z]?) *(\d+)\s(.*)$/gm), ([, symbol, stage, rest]) => [
      parseElement(symbol),
      Number(stage) - 2,
      ...leadingNumbers(rest).map((x, k) => x * KELVIN_PER_EV ** (k < 4 ? 1.5 : 1)),
    ]),
  ];
}

/** Four rows for each element, by charge; a row of zeros is no reaction. */
function hydrogenExchange(text: string, width: number): Rows[] {
  const rows = numberRows(text).slice(1, 121);
  return [
    rows.map((row, k) => [Math.floor(k / 4) + 1, k % 4, ...row.slice(0, width)])
      .filter((row) => row[2] !== 0),
  ];
}

function heliumExchange(text: string): Rows[] {
  return [
    Array.from(
      text.matchAll(/^\s*([A-Z][a-z]?)\^(\d)\+(.*)$/gm),
      ([, symbol, charge, rest]) =>
        fromUpperCharge([
          parseElement(symbol),
          Number(charge),
          ...leadingNumbers(rest).slice(0, 6),
        ]),
    ),
  ];
}

/** The tables of the modern set, with Voronov's collisional rates. */
export async function readModernTables(folder?: string): Promise<AtomicTables> {
  const read = readerIn(folder);
  const [shells, outerShells] = await read("phfit.dat", [[1699, 9], [185, 9]], crossSections);
  const [yields] = await read("mewe_nelectron.dat", [[1696, 13]], (text) => [
    numberRows(text).map((
      [element, stage, shell, , ...W],
    ) => [element, stage - 1, shell - 1, ...W]),
  ]);
  const [voronov] = await read("coll_ion.dat", [[465, 7]], (text) => [
    blocksOf(text)[0].map(fromCloudy),
  ]);
  const [powerRadiative, vernerRadiative] = await read(
    "rad_rec.dat",
    [[359, 4], [141, 6]],
    olderRadiative,
  );
  const [badnellRadiative] = await read(
    "badnell_rr.dat",
    [[300, 6]],
    (text) => [groundLevels(text)],
  );
  const [dielectronic] = await read("badnell_dr.dat", [[270, 4]], badnellDielectronic);
  const [olderDielectronic] = await read("mazzotta_etal_dr.dat", [[350, 10]], mazzotta);
  const [captureFromHydrogen] = await read(
    "ctrecombdata.dat",
    [[84, 8]],
    (text) => hydrogenExchange(text, 6),
  );
  const [lossToHydrogen] = await read(
    "ctiondata.dat",
    [[14, 9]],
    (text) => hydrogenExchange(text, 7),
  );
  const [captureFromHelium] = await read("he_char_tran.dat", [[96, 8]], heliumExchange);
  return {
    shells,
    outerShells,
    yields,
    voronov,
    powerRadiative,
    vernerRadiative,
    badnellRadiative,
    badnellDielectronic: dielectronic,
    olderDielectronic,
    captureFromHydrogen,
    lossToHydrogen,
    captureFromHelium,
  };
}

/** Dere's table of collisional ionization. */
export async function readDere(folder?: string): Promise<Rows> {
  const [rows] = await readerIn(folder)("di_dere.dat", [[465, 34]], (text) => [
    numberRows(text.replace(/^DI_DERE/gm, "")).map(([element, stage, count, ...fit]) =>
      fit.length === 2 + 2 * count ? [element, stage - 1, ...fit] : []
    ),
  ]);
  return rows;
}

/** Arnaud & Rothenflug's direct ionization, from HARTRATE's table. */
export async function readArnaud(folder?: string): Promise<Rows> {
  const [rows] = await readerIn(folder)("hartrate/tab-coll-DI.dat", [[380, 7]], (text) => [
    numberRows(text).map(([element, electrons, , , ...fit]) =>
      fromElectronsAfter([element, electrons, ...fit])
    ),
  ]);
  return rows;
}

/** HARTRATE's recombination tables. */
export async function readHartrate(folder?: string): Promise<AtomicTables["hartrate"]> {
  const read = async (
    name: string,
    count: number,
    width: number,
    rekey = fromElectronsAfter,
  ): Promise<Rows> =>
    (await readerIn(folder)(`hartrate/tab-recomb-${name}.dat`, [[count, width]], (text) => [
      numberRows(text).map(rekey),
    ]))[0];
  return {
    radiative: await read("PL", 167, 4),
    highTemperature: await read("HDR", 167, 6, fromShull),
    lowTemperature: await read("LDR", 25, 7),
  };
}
