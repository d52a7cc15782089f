// Models that lie between those of a file. A new track is only a recipe, so its frequencies cost
// nothing until a fit asks for them.
import type { ModelModes } from "../../../seismic/matching.ts";
import type { GridFile } from "../grid_file.ts";
import { isScale, type ModelReader } from "../models.ts";

/** A track of the file that goes into a new one. */
export interface Ingredient {
  readonly path: string;
  readonly weight: number;
  /** Models in that track. */
  readonly size: number;
  /** For each new model, its fractional row in that track. */
  readonly rows: Float64Array;
}

/** The recipe of a new track. Its weights sum to 1. */
export type Blend = readonly Ingredient[];

/** Models whose modes are read together, and how many such blocks are kept. */
const [BLOCK, MOST_BLOCKS] = [32, 1000];
/** Values of the file's columns that are kept. */
const MOST_VALUES = 2e7;

/** A model's modes with the ln of their frequencies and inertias. */
type LogModes = ModelModes;

/** Where each mode of `lead` is in `other`; −1 if it is not. Undefined if they have the same modes. */
function placesIn(other: ModelModes, lead: ModelModes): number[] | undefined {
  let isSame = other.l.length === lead.l.length;
  for (let k = 0; isSame && k < lead.l.length; k++) {
    isSame = other.l[k] === lead.l[k] && other.n[k] === lead.n[k];
  }
  if (isSame) return undefined;
  const key = ({ l, n }: ModelModes, k: number): number => 16 * n[k] + l[k];
  const places = new Map(Array.from(other.l, (_, k) => [key(other, k), k]));
  return Array.from(lead.l, (_, k) => places.get(key(lead, k)) ?? -1);
}

/** The weighted geometric mean of the modes that all the models have. */
function meanModes(models: readonly LogModes[], weights: readonly number[]): ModelModes {
  const [lead] = models, count = lead.l.length;
  const frequency = new Float64Array(count), inertia = new Float64Array(count);
  models.forEach((model, m) => {
    const places = placesIn(model, lead), weight = weights[m];
    for (let k = 0; k < count; k++) {
      const at = places ? places[k] : k;
      frequency[k] += at < 0 ? NaN : weight * model.frequency[at];
      inertia[k] += at < 0 ? NaN : weight * model.inertia[at];
    }
  });
  for (let k = 0; k < count; k++) {
    frequency[k] = Math.exp(frequency[k]);
    inertia[k] = Math.exp(inertia[k]);
  }
  if (!frequency.includes(NaN)) return { l: lead.l, n: lead.n, frequency, inertia };
  const shared = (values: ArrayLike<number>) =>
    Float64Array.from(values).filter((_, k) => frequency[k] > 0);
  return {
    l: shared(lead.l),
    n: shared(lead.n),
    frequency: shared(frequency),
    inertia: shared(inertia),
  };
}

/** Follows recipes, keeping what it has lately read of the file. */
export class Blender {
  readonly #columns = new Map<string, Float64Array>();
  readonly #blocks = new Map<string, LogModes[]>();
  #held = 0;

  constructor(readonly file: GridFile) {}

  /** A quantity along one of the file's tracks. */
  original(path: string, name: string, size?: number): Float64Array {
    const key = `${path}/${name}`, known = this.#columns.get(key);
    if (known) return known;
    const values = this.file.numbers(key, size).slice();
    this.#held += values.length;
    if (this.#held > MOST_VALUES) {
      this.#columns.clear();
      this.#held = 0;
    }
    this.#columns.set(key, values);
    return values;
  }

  /** Reads the quantities that a new track will need, at one go. */
  prepare(blend: Blend, names: readonly string[]): void {
    for (const { path, size } of blend) {
      const lacking = names.filter((name) => !this.#columns.has(`${path}/${name}`));
      if (lacking.length === 0) continue;
      this.file.together(path, () => lacking.forEach((name) => this.original(path, name, size)));
    }
  }

  /** A quantity along a new track. A phase is that of the nearest model. */
  column(blend: Blend, name: string): Float64Array {
    const values = new Float64Array(blend[0].rows.length);
    const sources = blend.map(({ path, size }) => this.original(path, name, size));
    if (name === "phase") return blend[0].rows.map((row) => sources[0][Math.round(row)]);
    const isLog = blend.length > 1 && isScale(name);
    blend.forEach(({ weight, rows }, m) => {
      const source = sources[m];
      for (let k = 0; k < rows.length; k++) {
        const row = Math.floor(rows[k]), part = rows[k] - row;
        const value = source[row] + (part && part * (source[row + 1] - source[row]));
        values[k] += weight * (isLog ? Math.log(value) : value);
      }
    });
    return isLog ? values.map(Math.exp) : values;
  }

  #logModes({ path, size }: Ingredient, row: number): LogModes {
    const from = row - row % BLOCK, key = `${path}/${from}`;
    let block = this.#blocks.get(key);
    if (!block) {
      if (this.#blocks.size >= MOST_BLOCKS) this.#blocks.clear();
      const log = (values: ArrayLike<number>) => new Float64Array(values).map(Math.log);
      block = this.file.together(
        path,
        () => this.file.modes(path, from, Math.min(size, from + BLOCK)),
      )
        .map((model) => ({
          ...model,
          frequency: log(model.frequency),
          inertia: log(model.inertia),
        }));
      this.#blocks.set(key, block);
    }
    return block[row - from];
  }

  /** The modes of one new model. */
  modes(blend: Blend, index: number): ModelModes {
    const models: LogModes[] = [], weights: number[] = [];
    for (const ingredient of blend) {
      const row = Math.floor(ingredient.rows[index]), part = ingredient.rows[index] - row;
      models.push(this.#logModes(ingredient, row));
      weights.push(ingredient.weight * (1 - part));
      if (part === 0) continue;
      models.push(this.#logModes(ingredient, row + 1));
      weights.push(ingredient.weight * part);
    }
    return meanModes(models, weights);
  }

  /** Reads new tracks, by their paths, as if they were in a file. */
  reader(blends: ReadonlyMap<string, Blend>): ModelReader {
    return {
      numbers: (name) => {
        const cut = name.lastIndexOf("/");
        return this.column(blends.get(name.slice(0, cut))!, name.slice(cut + 1));
      },
      modes: (group, from, to) =>
        Array.from({ length: to - from }, (_, k) => this.modes(blends.get(group)!, from + k)),
    };
  }
}
