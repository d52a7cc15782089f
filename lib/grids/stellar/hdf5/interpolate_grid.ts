// BASTA's interpolation: the part of a grid within some limits, with more tracks, more models along
// them, or both.
import { AstroError } from "../../../base/errors.ts";
import { checkLimit, LIMITS } from "../../../base/limits.ts";
import type { Control } from "../../../base/value.ts";
import { interpolateLinear, linspace } from "../../../numeric/arrays.ts";
import { extent } from "../../../numeric/statistics.ts";
import type { Window } from "../constraints.ts";
import { MASS_FUNCTIONS } from "../imf.ts";
import { type Group, sharedArrays } from "../models.ts";
import type { Interpolation, Settings } from "../settings.ts";
import { crossings, type Source, type Stretch } from "./across.ts";
import type { Blend } from "./blend.ts";
import { checkQuantities, neededColumns } from "./load_grid.ts";

/** New tracks, and the recipe of each by its path. */
export interface Interpolated {
  readonly groups: readonly Group[];
  readonly blends: ReadonlyMap<string, Blend>;
  readonly warnings: readonly string[];
}

/** The usual bases, best first. */
const BASES = ["rhocen", "xcen", "dnufit", "age"];
/** Places tried for each track that is wanted. A hull in six dimensions fills little of its box. */
const MOST_ATTEMPTS = 300;
/** A base that cannot follow more of the models than this gets a warning. */
const MOST_LOST = 0.1;
const NO_HEADER = new Map<string, number>();

/** The quantities of new tracks: the file's, and constants from its header. */
function quantitiesOf({ file, index, blender }: Source, settings: Settings) {
  const { limits, base, along } = settings.interpolation!;
  const headers = new Map([...settings.limits, ...limits].flatMap(({ name }) => {
    const values = index.quantities.includes(name) ? undefined : file.headerValues(name, index);
    return values
      ? [[name, new Map(index.paths.map((path, k) => [path, values[k]]))] as const]
      : [];
  }));
  const paced = along && (along.name === "freqs" ? { ...along, name: "dnufit" } : along);
  const named = [...limits, ...base ? [base] : [], ...paced ? [paced] : []];
  checkQuantities(named.filter(({ name }) => !headers.has(name)), file, index);
  const inHeader = [...headers.keys()];
  return {
    names: [...new Set([...neededColumns(settings, file, index, inHeader), ...inHeader])],
    column(blend: Blend, name: string): Float64Array {
      const byPath = headers.get(name);
      if (!byPath) return blender.column(blend, name);
      const value = blend.reduce(
        (total, { path, weight }) => total + weight * byPath.get(path)!,
        0,
      );
      return blend[0].rows.map(() => value);
    },
  };
}

type Column = ReturnType<typeof quantitiesOf>["column"];

/** The first and last model within the windows, if any is. */
function withinWindows(
  blend: Blend,
  windows: ReadonlyMap<string, Window>,
  column: Column,
): [first: number, last: number] | undefined {
  let first = 0, last = blend[0].rows.length - 1;
  for (const [name, [low, high]] of windows) {
    const values = column(blend, name);
    // A track can pass through a narrow window between two of its models.
    const isOutside = (k: number, next: number): boolean =>
      !(Math.max(values[k], values[next]) >= low && Math.min(values[k], values[next]) <= high);
    while (first < last && isOutside(first, first + 1)) first++;
    while (first < last && isOutside(last, last - 1)) last--;
    if (first >= last) return undefined;
  }
  return [first, last];
}

function cut(blend: Blend, [first, last]: readonly number[]): Blend {
  return blend.map((part) => ({ ...part, rows: part.rows.slice(first, last + 1) }));
}

/** The change in each step that the resolution limits. For `freqs`, that of the highest radial mode. */
function paceOf({ blender }: Source, blend: Blend, name: string, column: Column): Float64Array {
  if (name !== "freqs") return column(blend, name);
  const separations = column(blend, "dnufit"), middle = separations.length >> 1;
  const { l, frequency } = blender.modes(blend, middle);
  const [, highest] = extent(Array.from(frequency).filter((_, k) => l[k] === 0));
  return separations.map((dnu) => dnu * Math.max(1, highest / separations[middle]));
}

/** The track with even steps in `pace` of at most `resolution`, and no fewer models than it had. */
function refine(blend: Blend, pace: Float64Array, resolution: number): Blend {
  const positions = pace.map((_, k) => k), steps = new Float64Array(pace.length);
  for (let k = 1; k < pace.length; k++) {
    steps[k] = steps[k - 1] + Math.max(1, Math.abs(pace[k] - pace[k - 1]) / resolution || 0);
  }
  const count = Math.ceil(steps.at(-1)!) + 1;
  checkLimit(count, LIMITS.hdf5Values, "models along an interpolated track");
  const places = linspace(0, steps.at(-1)!, count).map((x) =>
    interpolateLinear(steps, positions, x)
  );
  return blend.map((part) => (
    { ...part, rows: places.map((x) => interpolateLinear(positions, part.rows, x)) }
  ));
}

/** The file's tracks that enter the windows, each as the recipe of its stretch within them. */
function originals(
  { file, index, blender }: Source,
  windows: ReadonlyMap<string, Window>,
  column: Column,
): (Stretch & { blend: Blend })[] {
  const measure = [...windows.keys()].find((name) => index.quantities.includes(name)) ?? "massini";
  return index.paths.flatMap((path, at) => {
    if (index.isInterpolated && !file.isSound(path)) return [];
    return file.together(path, () => {
      const rows = blender.original(path, measure).map((_, row) => row), size = rows.length;
      const whole = [{ path, weight: 1, size, rows }], ends = withinWindows(whole, windows, column);
      return ends ? [{ at, size, first: ends[0], last: ends[1], blend: cut(whole, ends) }] : [];
    });
  });
}

/** The base of the interpolation across. The rows of equally long isochrones are better than any. */
function baseOf({ index }: Source, { base }: Interpolation, stretches: readonly Stretch[]) {
  if (index.isTracks) return base?.name ?? BASES.find((name) => index.quantities.includes(name));
  const isRegular = stretches.every(({ size }) => size === stretches[0].size);
  return isRegular ? undefined : base?.name ?? "massini";
}

function newTracks(
  source: Source,
  interpolation: Interpolation,
  stretches: readonly Stretch[],
  within: (blend: Blend) => readonly number[] | undefined,
  { signal }: Control,
): { blends: Blend[]; warnings: string[] } {
  const base = baseOf(source, interpolation, stretches), blends: Blend[] = [];
  const { blendAt, lost } = crossings(source, stretches, base);
  const wanted = Math.ceil(interpolation.scale! * stretches.length);
  for (let k = 0; blends.length < wanted && k < MOST_ATTEMPTS * wanted; k++) {
    signal?.throwIfAborted();
    const blend = blendAt(k), ends = blend && within(blend);
    if (blend && ends) blends.push(cut(blend, ends));
  }
  if (blends.length === 0) {
    throw new AstroError(
      `No track could be interpolated within the limits in ${source.file.path}`,
      "Widen the limits, or choose another baseparam",
    );
  }
  const warnings = [
    ...blends.length < wanted ? ["Fewer tracks could be interpolated than scale asks for"] : [],
    ...lost > MOST_LOST
      ? [`The baseparam ${base} stands still or turns back within the limits, so models are lost`]
      : [],
  ];
  return { blends, warnings };
}

/** ln of the step in age, or in mass along an isochrone, that each model stands for. */
function logSteps(running: Float64Array): Float64Array {
  const last = running.length - 1;
  return running.map((_, k) =>
    Math.log(Math.abs(running[Math.min(last, k + 1)] - running[Math.max(0, k - 1)]) / 2)
  );
}

/** The interpolated part of a grid within some windows. */
export function interpolateGrid(
  source: Source,
  settings: Settings,
  windows: ReadonlyMap<string, Window>,
  control: Control,
): Interpolated {
  const { file, index } = source, interpolation = settings.interpolation!;
  const { names, column } = quantitiesOf(source, settings), { along, scale } = interpolation;
  const stretches = originals(source, windows, column);
  if (stretches.length === 0) {
    throw new AstroError(`No model of ${file.path} is within the limits of the interpolation`);
  }
  const within = (blend: Blend) => withinWindows(blend, windows, column);
  const made = scale ? newTracks(source, interpolation, stretches, within, control) : undefined;
  const kept = !made || interpolation.keepsOriginals ? stretches.map(({ blend }) => blend) : [];
  const imf = settings.imf && MASS_FUNCTIONS[settings.imf], allocate = sharedArrays();
  const groups: Group[] = [], blends = new Map<string, Blend>();
  let held = 0;
  for (const coarse of [...made?.blends ?? [], ...kept]) {
    control.signal?.throwIfAborted();
    source.blender.prepare(coarse, names.filter((name) => index.quantities.includes(name)));
    const blend = along
      ? refine(coarse, paceOf(source, coarse, along.name, column), along.resolution)
      : coarse;
    const size = blend[0].rows.length, logPrior = allocate(size);
    held += size * (names.length + blend.length + 1);
    checkLimit(held, LIMITS.stellarGridValues / 4, "values in the interpolated grid");
    const columns = new Map(names.map((name) => [name, allocate(size)]));
    for (const [name, values] of columns) values.set(column(blend, name));
    if (settings.weights) logPrior.set(logSteps(column(blend, index.isTracks ? "age" : "massini")));
    // New tracks are spread evenly, so only the file's own have weights of their own.
    const weight = (made ? [] : index.weights)
      .reduce((total, name) => total + Math.log(file.numbers(`${blend[0].path}/${name}`, 1)[0]), 0);
    const masses = imf && column(blend, "massini");
    for (let k = 0; k < size; k++) logPrior[k] += weight + (imf && masses ? imf(masses[k]) : 0);
    for (const [name, [low, high]] of windows) {
      column(blend, name).forEach((x, k) => logPrior[k] += x >= low && x <= high ? 0 : -Infinity);
    }
    const path = made ? `interpolated/track${groups.length + 1}` : blend[0].path;
    groups.push({ path, size, first: 0, columns, header: NO_HEADER, logPrior });
    blends.set(path, blend);
  }
  return { groups, blends, warnings: made?.warnings ?? [] };
}
