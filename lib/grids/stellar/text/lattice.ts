// Isochrones or tracks on shared evolutionary points, and the patches between neighbours. It is
// plain data in shared memory, so that workers need no copy.
import { AstroError } from "../../../base/errors.ts";
import { formatNumber } from "../../../base/format.ts";
import { isScale, sharedArrays } from "../models.ts";
import type { Named, Settings } from "../settings.ts";
import { type Curve, quantityOf, SAME_NODE } from "./curves.ts";
import { placeCurves, type Placement } from "./evolutionary_points.ts";

/** An isochrone or track at the points `from` up to `to`. */
export interface Strand extends Pick<Curve, "key" | "metals"> {
  readonly from: number;
  readonly to: number;
  /** The lattice's quantities, point after point. */
  readonly values: Float64Array;
  /** For each block of points from that of `from`: each quantity's least and greatest value. */
  readonly boxes: Float64Array;
}

/** A range of keys and of metallicities. */
export interface Area {
  readonly keys: readonly [number, number];
  readonly metals: readonly [number, number];
}

/** An area with the two neighbours at the lower metallicity, and then the two at the higher. */
export interface Patch extends Area {
  readonly strands: readonly Strand[];
}

/** A text grid, ready to be interpolated. */
export interface Lattice extends Area {
  readonly isTracks: boolean;
  /** The quantities held. Those that `isLogarithmic` are held as their ln. */
  readonly names: readonly string[];
  readonly patches: readonly Patch[];
  /** Whether the curves could not be joined into patches, and each stands alone. */
  readonly isScattered: boolean;
}

/** Steps between points in a block. */
export const BLOCK = 16;
/** The farthest that metallicity is extrapolated, in dex. It is also at most half a step. */
const FARTHEST_REACH = 0.25;

/** Whether the lattice holds a quantity as its ln. */
export function isLogarithmic(name: string): boolean {
  return isScale(name) || name === "massini" || name === "massfin";
}

/** The share of each of a patch's strands in the curve at a key and a metallicity. */
export function sharesAt({ strands: [a, b, c, d] }: Patch, key: number, metals: number): number[] {
  const lower = a === b ? 0 : (key - a.key) / (b.key - a.key);
  const upper = c === d ? 0 : (key - c.key) / (d.key - c.key);
  const rise = a === c ? 0 : (metals - a.metals) / (c.metals - a.metals);
  return [(1 - rise) * (1 - lower), (1 - rise) * lower, rise * (1 - upper), rise * upper];
}

function strandOf(
  curve: Curve,
  { from, rows }: Placement,
  columns: readonly (readonly [name: string, values: Float64Array])[],
  allocate: (length: number) => Float64Array,
): Strand {
  const width = columns.length, to = from + rows.length, firstBlock = Math.floor(from / BLOCK);
  const values = allocate(rows.length * width);
  const boxes = allocate(2 * width * (Math.floor((to - 1) / BLOCK) - firstBlock + 1));
  columns.forEach(([name, given], column) => {
    const held = isLogarithmic(name) ? given.map(Math.log) : given;
    for (let k = 0; k < rows.length; k++) {
      const row = Math.floor(rows[k]), part = name === "phase" ? 0 : rows[k] - row;
      values[k * width + column] = held[row] + (part && part * (held[row + 1] - held[row]));
    }
    for (let block = firstBlock, at = 2 * column; block * BLOCK < to; block++, at += 2 * width) {
      let low = Infinity, high = -Infinity;
      const end = Math.min(to, (block + 1) * BLOCK + 1);
      for (let point = Math.max(from, block * BLOCK); point < end; point++) {
        const value = values[(point - from) * width + column];
        if (value < low) low = value;
        if (value > high) high = value;
      }
      boxes[at] = low;
      boxes[at + 1] = high;
    }
  });
  return { key: curve.key, metals: curve.metals || 0, from, to, values, boxes };
}

/** The curves without repeats. Two that differ at one node belong to different sets of models. */
function distinctCurves(curves: readonly Curve[]): Curve[] {
  const node = (x: number): number => Math.round(x / SAME_NODE) || 0;
  const sorted = curves.toSorted((a, b) => node(a.metals) - node(b.metals) || a.key - b.key);
  return sorted.filter((curve, k) => {
    const before = sorted[k - 1];
    if (k === 0 || node(before.metals) !== node(curve.metals)) return true;
    if (curve.key - before.key > SAME_NODE) return true;
    if (`${curve.names}${curve.column("Teff")}` === `${before.names}${before.column("Teff")}`) {
      return false;
    }
    const value = formatNumber(Math.exp(curve.key), 4);
    throw new AstroError(
      `${[...new Set([before.source, curve.source])].join(" and ")}: two different ` +
        `${curve.isTrack ? `tracks of ${value} Msun` : `isochrones of ${value} Myr`} ` +
        "have the same metallicity",
      "Give one set of models: one rotation, α enhancement and photometric system",
    );
  });
}

/** The patches between two metallicities, each of which may have its own ages or masses. */
function patchesBetween(lower: readonly Strand[], upper: readonly Strand[]): Patch[] {
  const metals = [lower[0].metals, upper[0].metals] as const;
  if (lower.length === 1 && upper.length === 1) {
    const [a, c] = [lower[0], upper[0]], isAligned = Math.abs(a.key - c.key) < SAME_NODE;
    return isAligned ? [{ keys: [a.key, a.key], metals, strands: [a, a, c, c] }] : [];
  }
  const patches: Patch[] = [];
  for (let i = 1, j = 1; i < lower.length && j < upper.length;) {
    const strands = [lower[i - 1], lower[i], upper[j - 1], upper[j]];
    const low = Math.max(strands[0].key, strands[2].key);
    const high = Math.min(strands[1].key, strands[3].key);
    if (high - low > SAME_NODE) patches.push({ keys: [low, high], metals, strands });
    if (lower[i].key < upper[j].key) i++;
    else j++;
  }
  return patches;
}

/** Patches a little beyond the least and greatest metallicity, lest a star there be cut in half. */
function marginsOf(patches: readonly Patch[], [least, most]: Area["metals"]): Patch[] {
  return patches.flatMap((patch): Patch[] => {
    const [low, high] = patch.metals, reach = Math.min(FARTHEST_REACH, (high - low) / 2);
    return [
      ...reach > 0 && low === least ? [{ ...patch, metals: [low - reach, low] as const }] : [],
      ...reach > 0 && high === most ? [{ ...patch, metals: [high, high + reach] as const }] : [],
    ];
  });
}

/** The lattice of some curves of one kind, with the quantities that are `held`. */
export function latticeOf(
  given: readonly Curve[],
  held: readonly Named[],
  settings: Settings,
): Lattice {
  const curves = distinctCurves(given), allocate = sharedArrays();
  const strands = placeCurves(curves).map((placement, k) => {
    const columns = held.map((x) => [x.name, quantityOf(curves[k], x, settings)] as const);
    return strandOf(curves[k], placement, columns, allocate);
  });
  const layers = [...Map.groupBy(strands, ({ metals }) => Math.round(metals / SAME_NODE)).values()];
  const joined = layers.length === 1
    ? patchesBetween(strands, strands)
    : layers.slice(1).flatMap((upper, k) => patchesBetween(layers[k], upper));
  const metals = [layers[0][0].metals, layers.at(-1)![0].metals] as const;
  const keys = strands.map(({ key }) => key).sort((a, b) => a - b);
  const fitsMetals = settings.fitted.some(({ name }) => /^(Fe|Me?)H(ini)?$/.test(name));
  const isScattered = new Set(joined.flatMap((patch) => patch.strands)).size < strands.length / 2;
  const alone = (s: Strand): Patch => (
    { keys: [s.key, s.key], metals: [s.metals, s.metals], strands: [s, s, s, s] }
  );
  return {
    isTracks: curves[0].isTrack,
    names: held.map(({ name }) => name),
    keys: [keys[0], keys.at(-1)!],
    metals,
    patches: isScattered
      ? strands.map(alone)
      : [...joined, ...fitsMetals ? marginsOf(joined, metals) : []],
    isScattered,
  };
}
