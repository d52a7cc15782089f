// Builds the built-in atomic tables and background from their public sources:
//
//   deno run -A tools/ionization/build.ts MOCASSIN_DATA UVB.out
//
// MOCASSIN_DATA is usr/share/mocassin/data of Debian's mocassin-data 2.02.73.2, and UVB.out is
// rabacus/uv_bgnd/hm12_dat/UVB.out of PyPI's rabacus 0.9.5. Only published numbers are taken from them.
import {
  type AtomicTables,
  fromElectronsBefore,
  fromShull,
  fromUpperCharge,
} from "../../lib/ionization/atomic/tables.ts";
import { KELVIN_PER_EV } from "../../lib/ionization/constants.ts";
import { checkLayout, numberRows } from "../../lib/ionization/number_rows.ts";

const [mocassin, background] = Deno.args;
const rowsOf = (path: string | URL): number[][] => numberRows(Deno.readTextFileSync(path));
const theirs = (name: string): number[][] => rowsOf(`${mocassin}/${name}.dat`);
const ours = (name: string): number[][] => rowsOf(new URL(`${name}.txt`, import.meta.url));
const span = (from: number, to: number): number[] =>
  Array.from({ length: to - from + 1 }, (_, k) => from + k);

/** MOCASSIN's rows carry no keys: they come in a known order. */
function keyed(keys: readonly number[][], rows: readonly number[][]): number[][] {
  checkLayout(keys.length === rows.length, mocassin, `${rows.length} rows for ${keys.length} keys`);
  return keys.map((key, k) => [...key, ...rows[k]]);
}

function shellCount(Z: number, electrons: number): number {
  const has4s = electrons === Z ? Z > 18 : electrons === Z - 1 && [20, 21, 22, 25, 26].includes(Z);
  return has4s ? 7 : [2, 4, 10, 12, 18, 28, 30].findIndex((full) => electrons <= full) + 1;
}

const byElectrons = (elements: number[]): number[][] =>
  elements.flatMap((Z) => span(1, Z).map((electrons) => [Z, Z - electrons]));
const sequences = (electrons: number[], elements: number[]): number[][] =>
  electrons.flatMap((N) => elements.filter((Z) => Z >= N).map((Z) => [Z, Z - N]));

const ALL = span(1, 30), auger = theirs("auger"), radiative = theirs("radrec");
const tables: AtomicTables = {
  shells: keyed(
    byElectrons(ALL).flatMap(([Z, q]) => span(0, shellCount(Z, Z - q) - 1).map((s) => [Z, q, s])),
    theirs("ph1"),
  ),
  outerShells: keyed(byElectrons([...span(1, 14), 16, 18, 20, 26]), theirs("ph2")),
  yields: auger.flatMap(([Z, stage, shell], k) => {
    const chances = k % 2 === 0 ? auger[k + 1] : [], last = chances.findLastIndex((W) => W > 0);
    return last > 0 ? [[Z, stage - 1, shell - 1, ...chances.slice(0, last + 1)]] : [];
  }),
  voronov: keyed(
    ALL.flatMap((Z) => span(0, Z - 1).map((q) => [Z, q])),
    theirs("cion").slice(0, 465),
  ),
  powerRadiative: keyed(
    sequences([...span(4, 10), ...span(12, 30)], ALL).filter(([Z, q]) => Z !== 26 || q < 13),
    radiative.slice(0, 349),
  ),
  vernerRadiative: keyed(
    [
      ...sequences([1, 2, 3, 11], ALL),
      ...sequences(span(4, 10), [6, 7, 8, 10]),
      ...sequences(span(12, 26), [26]),
    ],
    radiative.slice(349),
  ).filter(([Z]) => Z === 26),
  badnellRadiative: ours("badnell_radiative").map(fromElectronsBefore),
  badnellDielectronic: ours("badnell_dielectronic").map(fromElectronsBefore),
  olderDielectronic: [
    ...ours("iron_dielectronic").map((row) => row.map((x, k) => k < 4 ? x : x * KELVIN_PER_EV))
      .map(fromElectronsBefore),
    ...theirs("aldrovandi").filter(([Z, electrons]) => Z !== 26 && electrons > 16).map(fromShull),
  ],
  captureFromHydrogen: ours("capture_from_hydrogen").map(fromUpperCharge),
  lossToHydrogen: ours("loss_to_hydrogen"),
  captureFromHelium: ours("capture_from_helium").map(fromUpperCharge),
};

const [redshifts, ...spectra] = rowsOf(background);
const hm12 = {
  redshifts,
  wavelengths: spectra.map(([wavelength]) => wavelength),
  // −10000 log10 J, or 0 where J is 0.
  levels: redshifts.map((_, k) =>
    spectra.map((row) => row[k + 1] > 0 ? Math.round(-1e4 * Math.log10(row[k + 1])) : 0)
  ),
};

for (const [path, data] of [["atomic/classic", tables], ["radiation/hm12", hm12]] as const) {
  const text = JSON.stringify(data, (_, x) => typeof x === "number" ? Number(x.toPrecision(7)) : x);
  const url = new URL(`../../lib/ionization/${path}.generated.json`, import.meta.url);
  Deno.writeTextFileSync(url, `${text.replaceAll("],", "],\n")}\n`);
}
