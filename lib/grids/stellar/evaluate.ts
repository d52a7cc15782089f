// χ² and logPDF of every model within a star's limits.
import type { Control } from "../../base/value.ts";
import { isAnchored, prepareTarget, seismicChi2, type SeismicTarget } from "./seismic_target.ts";
import { type Constraints, constraintsOf } from "./constraints.ts";
import { type Grid, type Group, passesHeader, type StarModels } from "./models.ts";
import { magnitudeDensities, type Photometry, photometryOf } from "./photometry.ts";
import type { Settings, Star } from "./settings.ts";
import { observation } from "./input/stars.ts";

/** The evaluated models of one track or isochrone. */
export interface GroupFit {
  readonly group: Group;
  /** Positions in the group's columns, ascending. */
  readonly rows: Uint32Array;
  readonly chi2: Float64Array;
  readonly logPdf: Float64Array;
}

/** A star with its evaluated models. */
export interface StarFit {
  readonly star: Star;
  readonly constraints: Constraints;
  readonly target?: SeismicTarget;
  readonly photometry?: Photometry;
  readonly groups: Map<Group, GroupFit>;
}

/** Models whose modes are in memory at one time. */
const MODELS_PER_READ = 256;

/** Keeps the first `count` rows whose values are within a window, and returns how many are left. */
function keepWithin(
  rows: Uint32Array,
  count: number,
  values: Float64Array,
  low: number,
  high: number,
): number {
  let kept = 0;
  for (let k = 0; k < count; k++) {
    const row = rows[k];
    if (values[row] >= low && values[row] <= high) rows[kept++] = row;
  }
  return kept;
}

function selectRows(
  group: Group,
  { windows, phases }: Constraints,
  scratch: Uint32Array,
): Uint32Array {
  let count = passesHeader(group.header, windows) ? group.logPrior.length : 0;
  for (let k = 0; k < count; k++) scratch[k] = k;
  for (const [name, [low, high]] of windows) {
    if (!group.header.has(name)) {
      count = keepWithin(scratch, count, group.columns.get(name)!, low, high);
    }
  }
  const rows = scratch.subarray(0, count), phase = group.columns.get("phase")!;
  return phases ? rows.filter((row) => phases.includes(phase[row])) : rows;
}

function addSquares(
  chi2: Float64Array,
  rows: Uint32Array,
  values: Float64Array,
  value: number,
  error: number,
): void {
  for (let k = 0; k < rows.length; k++) {
    const misfit = (values[rows[k]] - value) / error;
    chi2[k] += misfit * misfit;
  }
}

/** A model for which something could not be computed has no probability. */
function settle(chi2: Float64Array, logPdf: Float64Array): void {
  for (let k = 0; k < chi2.length; k++) {
    if (Number.isNaN(chi2[k])) chi2[k] = Infinity;
    if (!(logPdf[k] < Infinity)) logPdf[k] = -Infinity;
  }
}

/** Evaluates all but the seismic terms, which `addSeismicTerms` adds for many stars at once. */
export async function startFit(star: Star, grid: Grid, settings: Settings): Promise<StarFit> {
  const constraints = constraintsOf(star, settings, grid.scales);
  const target = settings.seismic.length > 0
    ? await prepareTarget(star, settings, grid.scales)
    : undefined;
  const photometry = settings.filters.length > 0 ? photometryOf(star, settings) : undefined;
  const densities = settings.fitsParallax
    ? magnitudeDensities(photometry!, observation(star, "parallax"))
    : [];
  const scratch = new Uint32Array(
    grid.groups.reduce((most, g) => Math.max(most, g.logPrior.length), 0),
  );
  const groups = new Map<Group, GroupFit>();
  for (const group of grid.groups) {
    const selected = selectRows(group, constraints, scratch), count = selected.length;
    if (count === 0) continue;
    const buffer = new ArrayBuffer(20 * count), rows = new Uint32Array(buffer, 16 * count);
    const chi2 = new Float64Array(buffer, 0, count),
      logPdf = new Float64Array(buffer, 8 * count, count);
    rows.set(selected);
    for (const { name, value, error } of constraints.terms) {
      addSquares(chi2, rows, group.columns.get(name)!, value, error);
    }
    for (let k = 0; k < count; k++) logPdf[k] = group.logPrior[rows[k]] - chi2[k] / 2;
    densities.forEach((density, band) => {
      const magnitudes = group.columns.get(settings.filters[band].name)!;
      for (let k = 0; k < count; k++) logPdf[k] += density(magnitudes[rows[k]]);
    });
    settle(chi2, logPdf);
    groups.set(group, { group, rows, chi2, logPdf });
  }
  return { star, constraints, target, photometry, groups };
}

/** Adds the seismic χ² and drops unanchored models. Each model's modes are read once for all stars. */
export function addSeismicTerms(
  fits: readonly StarFit[],
  { grid, reader }: StarModels,
  control: Control,
): void {
  grid.groups.forEach((group, done) => {
    control.signal?.throwIfAborted();
    control.onProgress?.(done / grid.groups.length, "Matching modes");
    const cursors = fits.filter((fit) => fit.groups.has(group))
      .map((fit) => ({ fit, ...fit.groups.get(group)!, next: 0, kept: 0 }));
    const separations = group.columns.get("dnufit");
    for (;;) {
      const open = cursors.filter(({ next, rows }) => next < rows.length);
      if (open.length === 0) break;
      const from = Math.min(...open.map(({ next, rows }) => rows[next]));
      const to = Math.min(
        from + MODELS_PER_READ,
        Math.max(...open.map(({ rows }) => rows.at(-1)! + 1)),
      );
      const models = reader.modes(group.path, group.first + from, group.first + to);
      for (const cursor of open) {
        const { rows, chi2, logPdf } = cursor, target = cursor.fit.target!;
        for (; rows[cursor.next] < to; cursor.next++) {
          const row = rows[cursor.next], model = models[row - from];
          if (!isAnchored(target, model)) continue;
          const term = seismicChi2(target, model, separations?.[row] ?? NaN), k = cursor.kept++;
          rows[k] = row;
          chi2[k] = chi2[cursor.next] + term;
          logPdf[k] = logPdf[cursor.next] - term / 2;
        }
      }
    }
    for (const { fit, kept, ...all } of cursors) {
      const chi2 = all.chi2.subarray(0, kept), logPdf = all.logPdf.subarray(0, kept);
      settle(chi2, logPdf);
      if (kept === 0) fit.groups.delete(group);
      else fit.groups.set(group, { group, rows: all.rows.subarray(0, kept), chi2, logPdf });
    }
  });
}

/** The number of models evaluated. */
export function countModels({ groups }: StarFit): number {
  return groups.values().reduce((total, { rows }) => total + rows.length, 0);
}
