// The layout of BASTA's HDF5 grids.
import { AstroError, unknownName } from "../../base/errors.ts";
import type { Hdf5File } from "../../deps/h5wasm.ts";
import { Hdf5Reader } from "../../io/hdf5.ts";
import type { ModelModes } from "../../seismic/matching.ts";
import type { Settings } from "./settings.ts";

/** What is known of a grid before its models are read. */
export interface GridIndex {
  readonly isTracks: boolean;
  /** The path of each track or isochrone. */
  readonly paths: readonly string[];
  /** The quantities that the first of them holds. */
  readonly quantities: readonly string[];
  /** The datasets of a group whose product is its weight. */
  readonly weights: readonly string[];
  /** Whether groups carry an `IntStatus`, negative where their interpolation failed. */
  readonly isInterpolated: boolean;
}

/** A grid open for reading. Every failure names the file and the dataset. */
export class GridFile {
  readonly #file: Hdf5Reader;

  private constructor(readonly path: string, file: Hdf5Reader) {
    this.#file = file;
  }

  /** Opens a grid. */
  static async open(path: string): Promise<GridFile> {
    return new GridFile(path, await Hdf5Reader.open(path));
  }

  [Symbol.dispose](): void {
    this.#file[Symbol.dispose]();
  }

  #read<T>(name: string, action: (file: Hdf5File) => T): T {
    return this.#file.read(name, action);
  }

  /** Runs a few reads under one deadline, which is quicker. `name` is blamed if they stall. */
  together<T>(name: string, reads: () => T): T {
    return this.#file.together(name, reads);
  }

  /** Whether anything is at `name`. */
  has(name: string): boolean {
    return this.#file.kind(name) !== undefined;
  }

  /** The numbers of a dataset, `length` of them if that is given. The next read overwrites them. */
  numbers(name: string, length?: number): Float64Array {
    return this.#read(name, (file) => {
      const values = file.numbers(name);
      if (!values) throw new Error("it holds no numbers");
      if (length === undefined || values.length === length) return values;
      throw new Error(`it has ${values.length} values where ${length} were expected`);
    });
  }

  #names(group: string): string[] {
    return this.#read(group, (file) => file.names(group));
  }

  /** The groups that lie `depth` levels below another, leaving out datasets and the header. */
  #below(group: string, depth: number, pattern = /./): string[] {
    if (depth === 0) return [group];
    return this.#names(group || "/").filter((name) => pattern.test(name))
      .flatMap((name) => this.#below(group ? `${group}/${name}` : name, depth - 1, pattern));
  }

  #isochrones({ scienceCase, source }: Settings): string[] {
    const cases = this.#below("", 4, /^(ove|dif|eta|alphaFe)=/);
    const valuesOf = (path: string): number[] =>
      path.split("/").map((x) => Number(x.split("=")[1]));
    const chosen = scienceCase
      ? cases.find((path) => valuesOf(path).every((x, k) => Math.abs(x - scienceCase[k]) < 5e-5))
      : cases.length === 1 && cases[0];
    if (chosen) return this.#below(chosen, 2, /^(FeH|age)=/);
    const wanted = scienceCase
      ? `has no isochrones for [${scienceCase}]`
      : "has several sets of isochrones";
    throw new AstroError(
      `${source}: ${this.path} ${wanted}`,
      `Set odea (<basti> in XML) to one of ${
        cases.map((path) => `[${valuesOf(path)}]`).join(", ")
      }`,
    );
  }

  /** The strings of a dataset. */
  texts(name: string): string[] {
    return this.#read(name, (file) => file.texts(name));
  }

  /** Finds the tracks, or the isochrones of the chosen physics. */
  index(settings: Settings): GridIndex {
    const [type] = this.texts("header/library_type"), isTracks = /tracks/i.test(type);
    if (!isTracks && !/isochrones/i.test(type)) {
      throw new AstroError(`${this.path} holds "${type}", neither tracks nor isochrones`);
    }
    const paths = isTracks ? this.#below("grid/tracks", 1) : this.#isochrones(settings);
    const isInterpolated = this.has("header/interpolation_time");
    const first = paths.find((path) => !isInterpolated || this.isSound(path));
    if (!first) throw new AstroError(`${this.path} has no models`);
    const weights = settings.weights
      ? this.texts("header/active_weights").map((w) => `${w}_weight`)
      : [];
    return { isTracks, paths, quantities: this.#names(first), weights, isInterpolated };
  }

  /** Whether the interpolation that made a group succeeded. */
  isSound(group: string): boolean {
    return !(this.has(`${group}/IntStatus`) && this.numbers(`${group}/IntStatus`)[0] < 0);
  }

  /** The header's value of a quantity for each track, if it has one. */
  headerValues(name: string, { isTracks, paths }: GridIndex): Float64Array | undefined {
    if (!isTracks || !this.has(`header/${name}`)) return undefined;
    const values = this.numbers(`header/${name}`);
    return values.length === paths.length ? values.slice() : undefined;
  }

  /** The group of the solar model to scale by, and how many there were to choose from. */
  solarModel(
    { solarModel }: Settings,
    index: GridIndex,
  ): { path: string; choices: number } | undefined {
    let group = "solar_models";
    // Cutting a grid down can leave its solar models one level deeper.
    if (this.has(`${group}/${group}`)) group += `/${group}`;
    const names = this.has(group) ? this.#names(group) : [];
    const basti = /\/dif=0\.0+\//.test(index.paths[0]) ? "bastisun_new" : "bastisun_new_diff";
    const isNamed = typeof solarModel === "string";
    const name = isNamed ? solarModel : index.isTracks ? names[0] : basti;
    if (names.includes(name)) {
      return { path: `${group}/${name}`, choices: index.isTracks && !isNamed ? names.length : 1 };
    }
    if (isNamed) throw unknownName(`solar model in ${this.path}`, name, names);
  }

  /** The modes of the models `from` up to `to` of a group. */
  modes(group: string, from: number, to: number): ModelModes[] {
    const [values, keys] = ["osc", "osckey"].map((name) =>
      this.#read(`${group}/${name}`, (file) => file.ragged(`${group}/${name}`, from, to))
    );
    return Array.from({ length: to - from }, (_, k) => {
      const l = keys[2 * k], n = keys[2 * k + 1];
      const frequency = values[2 * k], inertia = values[2 * k + 1];
      let isSound = [n, frequency, inertia].every(({ length }) => length === l.length);
      for (let i = 1; isSound && i < l.length; i++) {
        isSound = l[i] > l[i - 1] || (l[i] === l[i - 1] && (n[i] >= n[i - 1] || l[i] > 0));
      }
      if (isSound) return { l, n, frequency, inertia };
      throw new AstroError(
        `${this.path}: the modes of model ${from + k} in ${group} are not sorted by degree and ` +
          "order, or their arrays differ in length",
      );
    });
  }
}
