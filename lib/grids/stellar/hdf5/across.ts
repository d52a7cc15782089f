// New tracks between those of a grid (Aguirre Børsen-Koch et al. 2022): each is the barycentric
// mean of the tracks around it, at equal values of a base quantity.
import { AstroError } from "../../../base/errors.ts";
import { counted } from "../../../base/format.ts";
import { interpolateLinear } from "../../../numeric/arrays.ts";
import { extent } from "../../../numeric/statistics.ts";
import type { GridFile, GridIndex } from "../grid_file.ts";
import { evenSequence } from "../models.ts";
import type { Blend, Blender } from "./blend.ts";
import { enclosingSimplex, squareDistance } from "./simplex.ts";

/** A track of the file with models within the limits: those from `first` to `last`. */
export interface Stretch {
  /** Its position in the grid's index. */
  readonly at: number;
  readonly size: number;
  readonly first: number;
  readonly last: number;
}

/** The grid from which new tracks are made. */
export interface Source {
  readonly file: GridFile;
  readonly index: GridIndex;
  readonly blender: Blender;
}

/** What a grid may vary, for one whose header does not say. */
const USUAL_PARAMETERS = ["massini", "FeHini", "yini", "alphaMLT", "ove", "alphaFe", "eta", "gcut"];
/** Neighbours may pass through the limits at other values of the base, by this much of its range. */
const BASE_MARGIN = 0.25;

/** Each track's initial parameters, or each isochrone's [Fe/H] and age, scaled to the unit cube. */
function parameterPoints({ file, index }: Source): number[][] {
  const listed = "header/pars_sampled";
  const axes = index.isTracks
    ? (file.has(listed) ? file.texts(listed) : USUAL_PARAMETERS)
      .flatMap((name) => file.headerValues(name, index) ?? [])
    : [-2, -1].map((part) => index.paths.map((path) => +path.split("/").at(part)!.split("=")[1]));
  const scaled = axes.flatMap((values) => {
    const [low, high] = extent(values);
    return high > low ? [Array.from(values, (x) => (x - low) / (high - low))] : [];
  });
  if (scaled.length === 0 || index.paths.length <= scaled.length) {
    throw new AstroError(
      `Cannot interpolate across ${file.path}: it has ${counted(index.paths.length, "track")}, ` +
        `which differ in ${counted(scaled.length, "parameter")}`,
      'Use case="along"',
    );
  }
  return index.paths.map((_, k) => scaled.map((axis) => axis[k]));
}

/** The rows of a track at which its base goes further than before, with those values rising. */
interface Course {
  readonly size: number;
  readonly rows: number[];
  readonly values: number[];
}

/** Makes each track's course once. Without a base, the row is the base. */
function courses({ index, blender }: Source, base: string | undefined, sample: Stretch) {
  const read = (at: number): Float64Array =>
    base
      ? blender.original(index.paths[at], base)
      : blender.original(index.paths[at], "massini").map((_, row) => row);
  const example = read(sample.at), sign = example.at(-1)! < example[0] ? -1 : 1;
  const known = new Map<number, Course>();
  return (at: number): Course => {
    if (known.has(at)) return known.get(at)!;
    const all = read(at), course: Course = { size: all.length, rows: [], values: [] };
    all.forEach((value, row) => {
      if (!(sign * value > (course.values.at(-1) ?? -Infinity))) return;
      course.rows.push(row);
      course.values.push(sign * value);
    });
    known.set(at, course);
    return course;
  };
}

/** The share of the models within the limits at which the base stands still or turns back. */
function lostShare(stretches: readonly Stretch[], courseOf: (at: number) => Course): number {
  let all = 0, kept = 0;
  for (const { at, first, last } of stretches) {
    all += last - first + 1;
    kept += courseOf(at).rows.filter((row) => row >= first && row <= last).length;
  }
  return 1 - kept / all;
}

/** The chosen tracks with their neighbours, so that new tracks fill the limits to their edges. */
function surroundings({ file, index }: Source, points: number[][], stretches: readonly Stretch[]) {
  const sound = [...points.keys()].filter((k) =>
    !index.isInterpolated || file.isSound(index.paths[k])
  );
  const members = new Set<number>(), count = 3 * points[0].length + 1;
  const reaches = stretches.map(({ at }) => {
    const distances = points.map((point) => squareDistance(point, points[at]));
    const reach = Float64Array.from(sound, (k) => distances[k]).sort().slice(0, count).at(-1)!;
    for (const k of sound) if (distances[k] <= reach) members.add(k);
    return reach;
  });
  return {
    members: [...members],
    isNear: (point: number[]): boolean =>
      stretches.some(({ at }, k) => squareDistance(point, points[at]) <= reaches[k]),
  };
}

/** New tracks for as long as they are asked for, and how much of the grid the base cannot follow. */
export interface Crossings {
  readonly lost: number;
  /** The track at place `attempt` of an even sequence; undefined if that is outside the grid. */
  blendAt(attempt: number): Blend | undefined;
}

/** New tracks, spread evenly in the grid's parameters around some of its own. */
export function crossings(
  source: Source,
  stretches: readonly Stretch[],
  base: string | undefined,
): Crossings {
  const points = parameterPoints(source), courseOf = courses(source, base, stretches[0]);
  const { members, isNear } = surroundings(source, points, stretches);
  const vertices = members.map((at) => points[at]), sequence = evenSequence(points[0].length);
  const box = points[0].map((_, axis) => extent(vertices.map((point) => point[axis])));
  const [least, most] = extent(stretches.flatMap(({ at, first, last }) => {
    const { rows, values } = courseOf(at);
    return [first - 1, last + 1].map((row) => interpolateLinear(rows, values, row));
  }));
  const margin = BASE_MARGIN * (most - least);
  const blendAt = (attempt: number): Blend | undefined => {
    const point = sequence(attempt).map((x, k) => box[k][0] + x * (box[k][1] - box[k][0]));
    const simplex = isNear(point) ? enclosingSimplex(vertices, point) : undefined;
    if (!simplex) return undefined;
    const around = simplex.sort((a, b) => b.weight - a.weight).map(({ at, weight }) => (
      { path: source.index.paths[members[at]], weight, ...courseOf(members[at]) }
    ));
    const low = Math.max(least - margin, ...around.map(({ values }) => values[0]));
    const high = Math.min(most + margin, ...around.map(({ values }) => values.at(-1)!));
    // The nearest track sets the spacing.
    const shared = Float64Array.from(around[0].values.filter((x) => x >= low && x <= high));
    if (shared.length < 2) return undefined;
    return around.map(({ path, weight, size, rows, values }) => (
      { path, weight, size, rows: shared.map((x) => interpolateLinear(values, rows, x)) }
    ));
  };
  return { blendAt, lost: lostShare(stretches, courseOf) };
}
