// Interpolates a lattice where one star needs it: a curve in each cell, with models along it at
// steps smaller than the star's errors. Each is weighted by the mass, age and metallicity it spans.
import { AstroError } from "../../../base/errors.ts";
import { constraintsOf } from "../constraints.ts";
import { MASS_FUNCTIONS } from "../imf.ts";
import { observation } from "../input/stars.ts";
import { evenSequence, type Group, type StarModels } from "../models.ts";
import { photometryOf } from "../photometry.ts";
import type { Observation, Settings, Star } from "../settings.ts";
import { isLogarithmic, type Lattice, sharesAt } from "./lattice.ts";
import { blendAt, type Cell, cellsNear, type Fence, type Guide, type Quest } from "./search.ts";
import { runningColumn, sizeOf, Step } from "./search.ts";

/** The χ² within which models are first looked for. */
const FIRST_CUTOFF = 45;
/** The cutoff must lie this far above the best χ², or the search is made again. */
const DEPTH = 30;
/** Along a curve, models lie this many errors apart, out to `REACH` errors from the nearest. */
const [SPACING, REACH] = [0.7, 6];
/** A parallax with a greater relative error says too little to steer by. */
const POOREST_PARALLAX = 0.3;
const NO_HEADER = new Map<string, number>();
const placeInCell = evenSequence(3);

/** The error of ln x, widened because the logarithm stretches the side towards zero. */
function logError({ value, error }: Observation): number {
  return error / value * (1 + 4 * error / value);
}

function magnitudeGuides(star: Star, settings: Settings, names: readonly string[]): Guide[] {
  const parallax = observation(star, "parallax");
  if (!(parallax.error < POOREST_PARALLAX * parallax.value)) return [];
  const modulus = 5 * Math.log10(100 / parallax.value);
  return photometryOf(star, settings).bands.map(({ filter, magnitude, error, extinction }) => ({
    column: names.indexOf(filter),
    value: magnitude - modulus,
    error: Math.hypot(error, extinction.error, 5 / Math.LN10 * logError(parallax)),
  }));
}

function questOf(star: Star, lattice: Lattice, settings: Settings): Quest {
  const { terms, windows, phases } = constraintsOf(star, settings, new Map()), { names } = lattice;
  const guides = terms.flatMap(({ name, value, error }): Guide[] => {
    const column = names.indexOf(name);
    if (!isLogarithmic(name)) return [{ column, value, error }];
    return value > 0 ? [{ column, value: Math.log(value), error: logError({ value, error }) }] : [];
  });
  if (settings.fitsParallax) guides.push(...magnitudeGuides(star, settings, names));
  const fences = Array.from(windows, ([name, ends]): Fence => {
    const [low, high] = isLogarithmic(name) ? ends.map((x) => Math.log(Math.max(0, x))) : ends;
    return { column: names.indexOf(name), low, high };
  });
  if (phases) {
    const [low, high] = [Math.min(...phases) - 0.5, Math.max(...phases) + 0.5];
    fences.push({ column: names.indexOf("phase"), low, high });
  }
  return { lattice, guides, fences, cutoff: FIRST_CUTOFF };
}

/** An interpolated curve, and the least χ² on it. */
interface Sample {
  readonly group: Group;
  readonly metals: number;
  readonly least: number;
}

/** The models of the curve that stands for a cell. `index` chooses its place in the cell. */
function sampleCell(cell: Cell, index: number, step: Step, settings: Settings): Sample {
  const { lattice, cutoff } = step.quest, { names } = lattice, width = names.length;
  const { view, view: { patch }, keys } = cell, [across, up, along] = placeInCell(index);
  const key = keys[0] + across * (keys[1] - keys[0]);
  const metals = cell.metals[0] + up * (cell.metals[1] - cell.metals[0]);
  const shares = sharesAt(patch, key, metals);
  // Each model is a point, how far it lies towards the next, and how many such gaps it stands for.
  const points: number[] = [], parts: number[] = [], spans: number[] = [];
  let least = Infinity;
  for (const at of cell.steps) {
    step.measure(view, shares, at);
    if (!(step.chi2 <= cutoff)) continue;
    least = Math.min(least, step.chi2);
    const low = Math.max(0, step.nearest - REACH / step.length);
    const high = Math.min(1, step.nearest + REACH / step.length);
    const count = Math.ceil((high - low) * step.length / SPACING) || 1, span = (high - low) / count;
    const first = view.ends[2 * at], joined = view.ends[2 * at + 1] - first;
    for (let k = 0; k < count; k++) {
      const place = joined * (low + (k + along) * span),
        whole = Math.min(joined - 1, Math.floor(place));
      points.push(first + whole);
      parts.push(place - whole);
      spans.push(joined * span);
    }
  }
  const size = points.length, all = new Float64Array(size * (width + 1));
  const logPrior = all.subarray(size * width), running = runningColumn(lattice);
  const nearest = shares.map((share) => +(share === Math.max(...shares)));
  const columns = new Map(names.map((name, column) => {
    const values = all.subarray(column * size, (column + 1) * size), isLog = isLogarithmic(name);
    const isPhase = name === "phase", mix = isPhase ? nearest : shares;
    for (let k = 0, start = 0, rise = 0; k < size; k++) {
      if (k === 0 || points[k] !== points[k - 1]) {
        start = blendAt(patch, mix, width, points[k], column);
        rise = isPhase ? 0 : blendAt(patch, mix, width, points[k] + 1, column) - start;
      }
      const value = start + parts[k] * rise;
      values[k] = isLog ? Math.exp(value) : value;
      if (column === running) logPrior[k] = Math.abs(rise) * values[k];
    }
    return [name, values];
  }));
  const imf = settings.imf && MASS_FUNCTIONS[settings.imf], masses = columns.get("massini")!;
  const area = sizeOf(cell) * (keys[1] > keys[0] ? Math.exp(key) : 1);
  for (let k = 0; k < size; k++) {
    const weight = settings.weights ? area * logPrior[k] : sizeOf(cell) / sizeOf(patch);
    logPrior[k] = Math.log(weight * spans[k]) + (imf ? imf(masses[k]) : 0);
  }
  const path = `${lattice.isTracks ? "track" : "isochrone"}${index + 1}`;
  return { group: { path, size, first: 0, columns, header: NO_HEADER, logPrior }, metals, least };
}

/** A star's models, with the initial [M/H] of each of their groups. */
export interface LatticeModels extends Pick<StarModels, "reader"> {
  readonly metals: ReadonlyMap<Group, number>;
}

/** The models of a lattice that are near a star, or the nearest if it lies outside. */
export function latticeModels(star: Star, lattice: Lattice, settings: Settings): LatticeModels {
  let quest = questOf(star, lattice, settings), samples: Sample[] = [];
  while (quest.cutoff < 1e15) {
    const step = new Step(quest);
    samples = cellsNear(quest).map((cell, k) => sampleCell(cell, k, step, settings))
      .filter(({ group }) => group.size > 0);
    const least = samples.reduce((best, sample) => Math.min(best, sample.least), Infinity);
    if (least + DEPTH <= quest.cutoff) break;
    quest = { ...quest, cutoff: least < Infinity ? least + 2 * DEPTH : 4 * quest.cutoff };
  }
  const reader: StarModels["reader"] = {
    numbers(name) {
      const cut = name.indexOf("/"),
        { group } = samples.find((x) => x.group.path === name.slice(0, cut))!;
      return group.columns.get(name.slice(cut + 1))!;
    },
    modes() {
      throw new AstroError(`${settings.grid} has no mode frequencies`);
    },
  };
  return { reader, metals: new Map(samples.map(({ group, metals }) => [group, metals])) };
}
