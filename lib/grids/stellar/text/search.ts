// Finds the parts of a lattice that are near a star, and divides them until each holds a small
// share of its posterior. The distances here only steer that; the fit computes its own χ².
import { type Area, BLOCK, type Lattice, type Patch, sharesAt } from "./lattice.ts";

/** An observation, in the lattice's own terms. */
export interface Guide {
  readonly column: number;
  readonly value: number;
  readonly error: number;
}

/** A limit, in the lattice's own terms. */
export interface Fence {
  readonly column: number;
  readonly low: number;
  readonly high: number;
}

/** What is looked for. Models whose χ² must exceed `cutoff` are left out. */
export interface Quest {
  readonly lattice: Lattice;
  readonly guides: readonly Guide[];
  readonly fences: readonly Fence[];
  readonly cutoff: number;
}

/** A patch as the star sees it: in steps that join as many points as its errors allow. */
export interface View {
  readonly patch: Patch;
  /** Each step's first point, and then its last. */
  readonly ends: readonly number[];
  /** For each of those points and each guide, each strand's misfit in errors. */
  readonly misfits: Float64Array;
}

/** A part of a patch. */
export interface Cell extends Area {
  readonly view: View;
  /** The view's steps that are near the star. */
  readonly steps: readonly number[];
  /** ln of a generous estimate of its share of the posterior. */
  readonly logMass: number;
  /** The side along which the misfit changes more. */
  readonly longer: keyof Area;
}

/** Divisions for each star. With these, quantiles settle to a few hundredths of the error. */
const DIVISIONS = 300;
/** Cells below the heaviest by this much in ln are dropped: each holds under 1e-7 of the whole. */
const NEGLIGIBLE = 13;
/** Points are joined into one step while it is shorter than this many errors. */
const LONGEST_JOIN = 0.6;
/** The width, in errors, of a box with the area and the height of a Gaussian. */
const GAUSSIAN_WIDTH = Math.sqrt(2 * Math.PI);

/** A quantity at a point of the curve that has these shares of a patch's strands. */
export function blendAt(
  { strands }: Patch,
  shares: readonly number[],
  width: number,
  point: number,
  column: number,
): number {
  const a = strands[0], b = strands[1], c = strands[2], d = strands[3];
  return shares[0] * a.values[(point - a.from) * width + column] +
    shares[1] * b.values[(point - b.from) * width + column] +
    shares[2] * c.values[(point - c.from) * width + column] +
    shares[3] * d.values[(point - d.from) * width + column];
}

/** The straight step from one point of a curve to a later one, as the star sees it. */
export class Step {
  /** The misfits, in errors, where the step passes nearest to the star. */
  readonly misfits: Float64Array;
  readonly #changes: Float64Array;
  /** How far along the step that is, from 0 to 1. */
  nearest = 0;
  /** The step's length in errors. */
  length = 0;
  chi2 = 0;

  constructor(readonly quest: Quest) {
    this.misfits = new Float64Array(quest.guides.length);
    this.#changes = new Float64Array(quest.guides.length);
  }

  /** Moves to one of a view's steps. */
  measure({ misfits: table }: View, shares: readonly number[], step: number): void {
    const misfits = this.misfits, changes = this.#changes, count = misfits.length;
    const a = shares[0], b = shares[1], c = shares[2], d = shares[3];
    let square = 0, toward = 0, chi2 = 0;
    for (
      let k = 0, i = 8 * count * step, j = i + 4 * count;
      k < count;
      k++, i += 4, j += 4
    ) {
      misfits[k] = a * table[i] + b * table[i + 1] + c * table[i + 2] + d * table[i + 3];
      changes[k] = a * table[j] + b * table[j + 1] + c * table[j + 2] + d * table[j + 3] -
        misfits[k];
      square += changes[k] * changes[k];
      toward -= misfits[k] * changes[k];
    }
    this.nearest = square > 0 ? Math.max(0, Math.min(1, toward / square)) : 0;
    for (let k = 0; k < count; k++) {
      misfits[k] += this.nearest * changes[k];
      chi2 += misfits[k] * misfits[k];
    }
    this.length = Math.sqrt(square);
    this.chi2 = chi2;
  }
}

/** The points of a patch, but its last, whose blocks come near the star. */
function pointsNear({ lattice, guides, fences, cutoff }: Quest, patch: Patch): number[] {
  const { strands } = patch, width = lattice.names.length, points: number[] = [];
  const from = Math.max(...strands.map((s) => s.from));
  const last = Math.min(...strands.map((s) => s.to)) - 1;
  const isMargin = patch.metals[0] < lattice.metals[0] || patch.metals[1] > lattice.metals[1];
  const gap = (block: number, column: number, least: number, most: number): number => {
    let low = Infinity, high = -Infinity;
    for (const { boxes, from } of strands) {
      const at = 2 * ((block - Math.floor(from / BLOCK)) * width + column);
      low = Math.min(low, boxes[at]);
      high = Math.max(high, boxes[at + 1]);
    }
    return Math.max(0, Math.max(low - most, least - high) - (isMargin ? (high - low) / 2 : 0));
  };
  for (let block = Math.floor(from / BLOCK); block * BLOCK < last; block++) {
    let chi2 = 0;
    for (let k = 0; k < guides.length && chi2 <= cutoff; k++) {
      const { column, value, error } = guides[k];
      chi2 += (gap(block, column, value, value) / error) ** 2;
    }
    if (!(chi2 <= cutoff) || fences.some((f) => gap(block, f.column, f.low, f.high) > 0)) continue;
    const end = Math.min(last, (block + 1) * BLOCK);
    for (let point = Math.max(from, block * BLOCK); point < end; point++) points.push(point);
  }
  return points;
}

/** How far apart a point and the next are, in errors or in eighths of a limit's range. */
function strideAt({ lattice, guides, fences }: Quest, { strands }: Patch, point: number): number {
  const width = lattice.names.length;
  let stride = 0;
  for (let corner = 0; corner < 4; corner += 3) {
    const { values, from } = strands[corner], at = (point - from) * width;
    for (const { column, error } of guides) {
      stride = Math.max(
        stride,
        Math.abs(values[at + width + column] - values[at + column]) / error,
      );
    }
    for (const { column, low, high } of fences) {
      const change = Math.abs(values[at + width + column] - values[at + column]);
      stride = Math.max(stride, change && 8 * change / (high - low));
    }
  }
  return stride;
}

/** The view of a patch from some of its points, each with the way to the next. */
function viewOf(quest: Quest, patch: Patch, points: readonly number[]): View {
  const { lattice, guides } = quest, width = lattice.names.length, ends: number[] = [];
  let length = 0;
  for (const point of points) {
    const stride = strideAt(quest, patch, point);
    const isJoined = ends.at(-1) === point && point % BLOCK > 0 && length + stride < LONGEST_JOIN;
    if (isJoined) ends[ends.length - 1]++;
    else ends.push(point, point + 1);
    length = isJoined ? length + stride : stride;
  }
  const misfits = new Float64Array(4 * guides.length * ends.length);
  let at = 0;
  for (const point of ends) {
    for (const { column, value, error } of guides) {
      for (const { values, from } of patch.strands) {
        misfits[at++] = (values[(point - from) * width + column] - value) / error;
      }
    }
  }
  return { patch, ends, misfits };
}

/** The size of an area. A side on which the grid has one value does not count. */
export function sizeOf({ keys, metals }: Area): number {
  return (keys[1] - keys[0] || 1) * (metals[1] - metals[0] || 1);
}

/** The column that runs along a curve: a track's age, or an isochrone's initial mass. */
export function runningColumn({ isTracks, names }: Lattice): number {
  return names.indexOf(isTracks ? "age" : "massini");
}

/** Makes cells for one quest. */
class Surveyor {
  readonly #corners: Step[];
  /** Each corner's misfits where its whole curve passes nearest to the star. */
  readonly #nearest: Float64Array[];
  readonly #running: number;

  constructor(readonly quest: Quest) {
    this.#corners = [0, 1, 2, 3].map(() => new Step(quest));
    this.#nearest = [0, 1, 2, 3].map(() => new Float64Array(quest.guides.length));
    this.#running = runningColumn(quest.lattice);
  }

  /** The least χ² within the box that holds the corners' misfits. */
  #bound(): number {
    const [a, b, c, d] = this.#corners;
    let chi2 = 0;
    for (let k = 0; k < a.misfits.length; k++) {
      const low = Math.min(a.misfits[k], b.misfits[k], c.misfits[k], d.misfits[k]);
      const high = Math.max(a.misfits[k], b.misfits[k], c.misfits[k], d.misfits[k]);
      const gap = Math.max(0, low, -high);
      chi2 += gap * gap;
    }
    return chi2;
  }

  #isFencedOff({ patch, ends }: View, shares: readonly number[][], step: number): boolean {
    const width = this.quest.lattice.names.length;
    for (const { column, low, high } of this.quest.fences) {
      let isBelow = true, isAbove = true;
      for (let k = 0; k < 8; k++) {
        const value = blendAt(patch, shares[k >> 1], width, ends[2 * step + (k & 1)], column);
        isBelow &&= value < low;
        isAbove &&= value > high;
      }
      if (isBelow || isAbove) return true;
    }
    return false;
  }

  /** How much changes along a side: its own length, and the misfits between its ends. */
  #change([low, high]: readonly number[], stride: number): number {
    let square = 0;
    for (const corner of [0, 3 - stride]) {
      const [from, to] = [this.#nearest[corner], this.#nearest[corner + stride]];
      for (let k = 0; k < from.length; k++) square += (to[k] - from[k]) ** 2;
    }
    return high > low ? Math.sqrt(square) + 4 * (high - low) : -1;
  }

  /** The cell of an area with those of the `candidates` that stay near the star, if any do. */
  survey(view: View, { keys, metals }: Area, candidates: readonly number[]): Cell | undefined {
    const { patch, ends } = view;
    const shares = [0, 1, 2, 3].map((k) => sharesAt(patch, keys[k & 1], metals[k >> 1]));
    const least = [Infinity, Infinity, Infinity, Infinity], steps: number[] = [];
    const width = this.quest.lattice.names.length;
    let floor = Infinity, mass = 0;
    for (const step of candidates) {
      if (this.quest.fences.length > 0 && this.#isFencedOff(view, shares, step)) continue;
      for (let k = 0; k < 4; k++) {
        const corner = this.#corners[k];
        corner.measure(view, shares[k], step);
        if (!(corner.chi2 < least[k])) continue;
        least[k] = corner.chi2;
        for (let i = 0; i < corner.misfits.length; i++) this.#nearest[k][i] = corner.misfits[i];
      }
      const bound = this.#bound();
      if (!(bound <= this.quest.cutoff)) continue;
      steps.push(step);
      let span = 0;
      for (let k = 0; k < 4; k += 3) {
        const start = blendAt(patch, shares[k], width, ends[2 * step], this.#running);
        const end = blendAt(patch, shares[k], width, ends[2 * step + 1], this.#running);
        const near = Math.min(1, GAUSSIAN_WIDTH / this.#corners[k].length);
        span += Math.abs(end - start) * Math.exp(end) * near;
      }
      // The sum is kept relative to its greatest term, lest a bad fit underflow.
      if (bound < floor) [mass, floor] = [mass * Math.exp((bound - floor) / 2), bound];
      mass += span * Math.exp((floor - bound) / 2);
    }
    if (!(mass > 0)) return undefined;
    const logMass = Math.log(mass * sizeOf({ keys, metals })) + keys[1] - floor / 2;
    const longer = this.#change(keys, 1) >= this.#change(metals, 2) ? "keys" : "metals";
    return { view, keys, metals, steps, logMass, longer };
  }
}

/** Cells that cover the star's posterior. The heaviest is halved again and again. */
export function cellsNear(quest: Quest): Cell[] {
  const surveyor = new Surveyor(quest), { isTracks, names } = quest.lattice;
  const onKey = quest.fences.find(({ column }) => names[column] === (isTracks ? "massini" : "age"));
  const { low: least = -Infinity, high: most = Infinity } = onKey ?? {};
  const cells = quest.lattice.patches.flatMap((patch) => {
    const keys = [Math.max(least, patch.keys[0]), Math.min(most, patch.keys[1])] as const;
    const isOpen = keys[0] < keys[1] || (keys[0] === keys[1] && patch.keys[0] === patch.keys[1]);
    const view = viewOf(quest, patch, isOpen ? pointsNear(quest, patch) : []);
    const steps = Array.from({ length: view.ends.length / 2 }, (_, k) => k);
    return steps.length > 0 && surveyor.survey(view, { ...patch, keys }, steps) || [];
  });
  const heaviest = (): number => {
    let best = 0;
    for (let k = 1; k < cells.length; k++) if (cells[k].logMass > cells[best].logMass) best = k;
    return best;
  };
  for (let turn = 0; turn < DIVISIONS && cells.length > 0; turn++) {
    const at = heaviest(), cell = cells[at], [low, high] = cell[cell.longer];
    if (low === high) break;
    const halves = [[low, (low + high) / 2], [(low + high) / 2, high]].flatMap((side) =>
      surveyor.survey(cell.view, { ...cell, [cell.longer]: side }, cell.steps) ?? []
    );
    cells.splice(at, 1, ...halves);
  }
  const floor = cells[heaviest()]?.logMass - NEGLIGIBLE;
  return cells.filter(({ logMass }) => logMass > floor);
}
