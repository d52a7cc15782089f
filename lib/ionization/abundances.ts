// The numbers of atoms of each element for one of hydrogen.
import { AstroError } from "../base/errors.ts";
import { readText } from "../io/text/decode.ts";
import { parseTextTable } from "../io/text/table.ts";
import { findElement, parseElement, SYMBOLS } from "./ions.ts";
import { checkLayout } from "./number_rows.ts";

/** The solar photosphere of Grevesse, Asplund, Sauval & Scott 2010, as log10 n/nH + 12. */
// deno-fmt-ignore
const SOLAR = [
  12, 10.93, 1.05, 1.38, 2.70, 8.43, 7.83, 8.69, 4.56, 7.93, 6.24, 7.60, 6.45, 7.51, 5.41,
  7.12, 5.50, 6.40, 5.03, 6.34, 3.15, 4.95, 3.93, 5.64, 5.43, 7.50, 4.99, 6.22, 4.19, 4.56,
];

/** The composition of the gas at a metallicity of 1. */
export interface AbundanceOptions {
  /**
   * n/nH by element symbol, or a file of elements with their n/nH, its logarithm, or that plus 12.
   * Elements left out stay solar (Grevesse et al. 2010).
   */
  readonly abundances?: string | Readonly<Record<string, number>>;
  /** Changes to those abundances, in dex by element symbol, such as `{ O: 0.4 }`. */
  readonly offsets?: Readonly<Record<string, number>>;
}

/** Reads a table of two columns, or Cloudy's .abn, whose data end at a line of asterisks. */
async function readAbundances(path: string): Promise<Record<string, number>> {
  const { names, columns, hasHeader, slips } = parseTextTable(
    (await readText(path)).split(/^\s*\*{3}/m)[0].replace(/\t+/g, "\t"),
    path,
  );
  const [slip] = slips.values();
  checkLayout(slip === undefined, path, `an abundance is not a number: ${slip}`);
  const words = columns.find((column): column is string[] => !(column instanceof Float64Array));
  const numeric = columns.filter((column) => column instanceof Float64Array);
  checkLayout(
    words && numeric.length === 1,
    path,
    "expected a column of elements and one of numbers",
  );
  checkLayout(!hasHeader || !findElement(names[0]), path, `${names[0]} has no abundance`);
  const [values] = numeric, hydrogen = values[words.findIndex((word) => findElement(word) === 1)];
  const zero = hydrogen === 12 ? 12 : values.some((x) => x < 0) ? 0 : undefined;
  const ratios: Record<string, number> = {};
  words.forEach((word, k) => {
    const symbol = SYMBOLS[parseElement(word) - 1];
    checkLayout(!(symbol in ratios), path, `it lists ${symbol} twice`);
    ratios[symbol] = zero === undefined ? values[k] : 10 ** (values[k] - zero);
    checkLayout(
      hydrogen !== undefined || !(ratios[symbol] >= 1),
      path,
      `${symbol} would outnumber hydrogen; for the scale on which H is 12, list H too`,
    );
  });
  return ratios;
}

/** n/nH of each element from H to Zn, at a metallicity of 1. */
export async function loadAbundances(options: AbundanceOptions): Promise<number[]> {
  const { abundances = {}, offsets = {} } = options;
  const ratios = SOLAR.map((log) => 10 ** (log - 12));
  const given = typeof abundances === "string" ? await readAbundances(abundances) : abundances;
  for (const [name, ratio] of Object.entries(given)) ratios[parseElement(name) - 1] = ratio;
  for (const [name, dex] of Object.entries(offsets)) ratios[parseElement(name) - 1] *= 10 ** dex;
  if (ratios[0] !== 1) {
    throw new AstroError(`Abundances are relative to hydrogen, so H must be 1: got ${ratios[0]}`);
  }
  ratios.forEach((ratio, k) => {
    if (ratio >= 0 && ratio <= 1e6) return;
    throw new AstroError(`The abundance of ${SYMBOLS[k]} must lie in 0..1e6: got ${ratio}`);
  });
  return ratios;
}
