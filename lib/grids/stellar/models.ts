// Stellar models in memory, whatever file they came from.
import type { Messages } from "../../base/value.ts";
import type { ModelModes } from "../../seismic/matching.ts";
import type { SolarScales, Window } from "./constraints.ts";

/** The stretch of a track or isochrone that is within some star's limits. */
export interface Group {
  readonly path: string;
  /** Models in the whole group. */
  readonly size: number;
  /** The position in the group of the first model held. */
  readonly first: number;
  readonly columns: ReadonlyMap<string, Float64Array>;
  /** Values from the grid's header, by which limits take or leave a whole track. */
  readonly header: ReadonlyMap<string, number>;
  /** ln of each model's weights and initial mass function. */
  readonly logPrior: Float64Array;
}

/** The models that a run can use. */
export interface Grid extends Messages {
  readonly groups: readonly Group[];
  readonly scales: SolarScales;
}

/** Gives what a grid does not hold in memory. */
export interface ModelReader {
  /** A quantity of a whole group, named as `GROUP/QUANTITY`. The next read may overwrite it. */
  numbers(name: string, length?: number): Float64Array;
  /** The modes of the models `from` up to `to` of a group. */
  modes(group: string, from: number, to: number): ModelModes[];
}

/** The models against which one star is weighed. */
export interface StarModels {
  readonly grid: Grid;
  readonly reader: ModelReader;
}

const SLAB_VALUES = 2 ** 20;

/** Hands out arrays from large buffers that workers can share. */
export function sharedArrays(): (length: number) => Float64Array {
  let slab: Float64Array = new Float64Array(0), total = 0;
  return (length) => {
    total += length;
    if (length > slab.length) {
      slab = new Float64Array(
        new SharedArrayBuffer(8 * Math.max(length, Math.min(8 * total, SLAB_VALUES))),
      );
    }
    const array = slab.subarray(0, length);
    slab = slab.subarray(length);
    return array;
  };
}

/** Whether a track's values in the header are within the windows. */
export function passesHeader(
  header: Group["header"],
  windows: ReadonlyMap<string, Window>,
): boolean {
  for (const [name, value] of header) {
    const [low, high] = windows.get(name)!;
    if (!(value >= low && value <= high)) return false;
  }
  return true;
}

/** Whether a quantity is positive and goes as a power of the others: its logarithm is interpolated. */
export function isScale(name: string): boolean {
  return /^(age|Teff|LPhot|rad(Phot|Tot)|rho(cen)?|dnu.*|numax.*)$/.test(name);
}

/** Point `index` of a sequence that fills the unit cube evenly at any length (Roberts' R_d). */
export function evenSequence(dimensions: number): (index: number) => number[] {
  let root = 2;
  for (let k = 0; k < 40; k++) root = (1 + root) ** (1 / (dimensions + 1));
  const steps = Array.from({ length: dimensions }, (_, axis) => root ** -(axis + 1));
  return (index) => steps.map((step) => (0.5 + index * step) % 1);
}
