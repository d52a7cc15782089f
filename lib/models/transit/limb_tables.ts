// Published tables of limb darkening, interpolated. tools/limb_tables.py builds the data.
import { clamp, linspace, lowerBound } from "../../numeric/arrays.ts";
import DATA from "./limb_tables.generated.json" with { type: "json" };

/** The laws that the tables hold. */
export type TabulatedLaw = "quadratic" | "power-2";

/** The axes of a table. */
export type Axis = "teff" | "logg" | "feh";
const AXES: readonly Axis[] = ["teff", "logg", "feh"];

/** A star with a value on each axis. */
export type Atmosphere = Readonly<Record<Axis, number>>;

interface Grid extends Readonly<Record<Axis, readonly number[]>> {
  readonly source: string;
  readonly law: string;
  /** Each band's two coefficients at every node, the last axis running fastest. */
  readonly bands: Readonly<Record<string, readonly string[] | undefined>>;
}

const GRIDS: readonly Grid[] = DATA;

/** The bands of the tables. */
export const LIMB_BANDS: readonly string[] = [
  ...new Set(GRIDS.flatMap(({ bands }) => Object.keys(bands))),
];

/** Two coefficients from a table. */
export interface Tabulated {
  readonly coefficients: readonly number[];
  /** The paper and the model atmospheres. */
  readonly source: string;
  /** For each axis on which the star is beyond the table, the edge that stood in for it. */
  readonly edges: Partial<Atmosphere>;
}

const DIGITS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

/** Values from their steps, which are in units of 1e-4, in the base-64 VLQ of source maps. */
function decoded(text: string): number[] {
  const values: number[] = [];
  let total = 0, step = 0, shift = 0;
  for (const letter of text) {
    const digit = DIGITS.indexOf(letter), isLast = digit < 32;
    step += (digit % 32) << shift;
    shift += 5;
    if (!isLast) continue;
    total += step & 1 ? -(step >> 1) : step >> 1;
    values.push(total / 1e4);
    step = shift = 0;
  }
  return values;
}

/** The nodes on either side of a value that is within an axis, with their weights. */
function neighbors(axis: readonly number[], value: number): [index: number, weight: number][] {
  const above = lowerBound(axis, value);
  if (axis[above] === value) return [[above, 1]];
  const share = (value - axis[above - 1]) / (axis[above] - axis[above - 1]);
  return [[above - 1, 1 - share], [above, share]];
}

function interpolated(grid: Grid, band: string, star: Atmosphere): Tabulated {
  const edges: Partial<Record<Axis, number>> = {};
  let corners: [index: number, weight: number][] = [[0, 1]];
  for (const name of AXES) {
    const axis = grid[name], value = clamp(star[name], axis[0], axis.at(-1)!);
    // A table of solar composition alone serves every composition.
    if (value !== star[name] && axis.length > 1) edges[name] = value;
    corners = corners.flatMap(([index, weight]) =>
      neighbors(axis, value).map(([k, share]): [number, number] => [
        index * axis.length + k,
        weight * share,
      ])
    );
  }
  const coefficients = grid.bands[band]!.map(decoded).map((nodes) =>
    corners.reduce((total, [index, weight]) => total + weight * nodes[index], 0)
  );
  return { coefficients, source: grid.source, edges };
}

/** The quadratic law that is nearest a power-2 law, by least squares in μ as the tables' own are. */
function asQuadratic([c, alpha]: readonly number[]): number[] {
  let xx = 0, xy = 0, yy = 0, xd = 0, yd = 0;
  for (const mu of linspace(0.05, 1, 96)) {
    const x = 1 - mu, y = x * x, darkening = c * (1 - mu ** alpha);
    xx += x * x;
    xy += x * y;
    yy += y * y;
    xd += x * darkening;
    yd += y * darkening;
  }
  const determinant = xx * yy - xy * xy;
  return [(xd * yy - yd * xy) / determinant, (yd * xx - xd * xy) / determinant];
}

/** CHEOPS has a power-2 table alone. For stars too cool for it, Kepler's similar band stands in. */
function cheopsQuadratic(star: Atmosphere): Tabulated {
  const own = tabulated(star, "CHEOPS", "power-2")!;
  if (star.teff < (own.edges.teff ?? 0)) {
    const kepler = tabulated(star, "Kepler", "quadratic")!;
    return { ...kepler, source: `${kepler.source}, in Kepler's band` };
  }
  const source = `${own.source}, from power-2`;
  return { ...own, source, coefficients: asQuadratic(own.coefficients) };
}

/** A law's coefficients in one of `LIMB_BANDS`; undefined if no table has that law there. */
export function tabulated(
  star: Atmosphere,
  band: string,
  law: TabulatedLaw,
): Tabulated | undefined {
  if (band === "CHEOPS" && law === "quadratic") return cheopsQuadratic(star);
  const grids = GRIDS.filter((grid) => grid.law === law && band in grid.bands);
  const grid = grids.find(({ teff }) => star.teff >= teff[0]) ?? grids.at(-1);
  return grid && interpolated(grid, band, star);
}
