// Reads the part of a grid that a run needs, once, into memory that workers can share.
import { AstroError, nearestName } from "../../../base/errors.ts";
import { someOf } from "../../../base/format.ts";
import { checkLimit, LIMITS } from "../../../base/limits.ts";
import { type Control, mergeMessages } from "../../../base/value.ts";
import { constraintsOf, gridUnit, widestWindows, type Window } from "../constraints.ts";
import type { GridFile, GridIndex } from "../grid_file.ts";
import { PlainDatasets } from "./plain_datasets.ts";
import { MASS_FUNCTIONS } from "../imf.ts";
import { type Grid, type Group, passesHeader, sharedArrays } from "../models.ts";
import { type Named, namedQuantities, type Settings, type StellarRun } from "../settings.ts";

/** The factors that scale large separations by the grid's solar model. */
export function solarScales(
  file: GridFile,
  index: GridIndex,
  settings: Settings,
): Omit<Grid, "groups"> {
  const kinds = settings.fitted.map(({ name }) => name).filter((name) => name.startsWith("dnu"));
  if (settings.seismic.length > 0) kinds.push("dnufit");
  const scales = new Map<string, number>(), warnings: string[] = [], notes: string[] = [];
  const sun = settings.solarModel ? file.solarModel(settings, index) : undefined;
  for (const kind of settings.solarModel ? kinds : []) {
    if (!sun || !file.has(`${sun.path}/${kind}`)) {
      warnings.push(`${file.path} has no solar model with ${kind}, so that is not scaled`);
      continue;
    }
    const [value] = file.numbers(`${sun.path}/${kind}`, 1);
    scales.set(kind, gridUnit(kind, settings) === 1 ? value / settings.solarDnu : value);
    if (sun.choices > 1) notes.push(`Of ${sun.choices} solar models, took ${sun.path}`);
  }
  return { scales, ...mergeMessages({ warnings, notes }) };
}

/** Refuses a quantity that the grid does not have. */
export function checkQuantities(
  wanted: readonly Named[],
  file: GridFile,
  { quantities }: GridIndex,
): void {
  const lacking = wanted.find(({ name }) => !quantities.includes(name));
  if (!lacking) return;
  const nearest = nearestName(lacking.name, quantities);
  throw new AstroError(
    `${lacking.place}: the grid ${file.path} has no ${lacking.name}`,
    nearest ? `Did you mean ${nearest}?` : `It has ${someOf(quantities, 80)}`,
  );
}

/** The quantities to hold for each model, after checking that the grid has all that the run names. */
export function neededColumns(
  settings: Settings,
  file: GridFile,
  index: GridIndex,
  inHeader: string[],
): string[] {
  const { seismic, frequencies, source } = settings;
  const because = (names: string[]): Named[] => names.map((name) => ({ name, place: source }));
  const usesDnu = seismic.some((type) => frequencies.dnuPrior || type[0] === "e");
  const limits = settings.limits.filter(({ name }) => !inHeader.includes(name));
  const held = [...namedQuantities({ ...settings, limits }), ...because(usesDnu ? ["dnufit"] : [])];
  checkQuantities([...held, ...because(seismic.length > 0 ? ["osc", "osckey"] : [])], file, index);
  return [...new Set(held.map(({ name }) => name))];
}

/** Reads one group's columns, each once, and stops as soon as no model is within the windows. */
function readGroup(
  numbers: GridFile["numbers"],
  path: string,
  names: readonly string[],
  windows: ReadonlyMap<string, Window>,
): { size: number; first: number; end: number; column(name: string): Float64Array } | undefined {
  const whole = new Map<string, Float64Array>();
  let size: number | undefined, first = 0, end = Infinity;
  const read = (name: string): Float64Array => {
    const values = whole.get(name) ?? numbers(`${path}/${name}`, size);
    whole.set(name, values);
    end = Math.min(end, size = values.length);
    return values;
  };
  for (const name of names) {
    const values = read(name), window = windows.get(name);
    if (window) {
      const isOutside = (k: number): boolean => !(values[k] >= window[0] && values[k] <= window[1]);
      while (first < end && isOutside(first)) first++;
      while (first < end && isOutside(end - 1)) end--;
    }
    if (first === end) return undefined;
  }
  return { size: size!, first, end, column: (name) => read(name).subarray(first, end) };
}

/** The models within the limits of any of the run's stars, with only the quantities it uses. */
export function loadGrid(file: GridFile, run: StellarRun, control: Control = {}): Grid {
  const { settings } = run, index = file.together("header", () => file.index(settings));
  const solar = file.together("solar_models", () => solarScales(file, index, settings));
  const headers = settings.limits.flatMap(({ name }) => {
    const values = file.headerValues(name, index);
    return values ? [[name, values] as const] : [];
  });
  const inHeader = headers.map(([name]) => name),
    names = neededColumns(settings, file, index, inHeader);
  if (names.length === 0) names.push("Teff");
  const usable = run.stars.flatMap((star) => {
    try {
      return [constraintsOf(star, settings, solar.scales)];
    } catch (error) {
      // The star's own fit meets the same fault, and reports it.
      if (error instanceof AstroError) return [];
      throw error;
    }
  });
  const windows = widestWindows(usable), byModel = new Map(windows);
  for (const name of inHeader) byModel.delete(name);
  names.sort((a, b) => Number(byModel.has(b)) - Number(byModel.has(a)));

  using plain = new PlainDatasets(file.path);
  const isPlain = plain.numbers(`${index.paths[0]}/${names[0]}`) !== undefined;
  const numbers = (name: string, length?: number): Float64Array =>
    isPlain && plain.numbers(name, length) || file.numbers(name, length).slice();
  const step = index.isTracks ? "dage" : "dmass",
    imf = settings.imf && MASS_FUNCTIONS[settings.imf];
  const groupAt = (k: number, wanted: readonly string[], weights: readonly string[] = []) => {
    control.signal?.throwIfAborted();
    const path = index.paths[k];
    const header = new Map(headers.map(([name, values]) => [name, values[k]]));
    if (usable.length === 0 || !passesHeader(header, windows)) return undefined;
    if (index.isInterpolated && !file.isSound(path)) return undefined;
    const readAll = () => {
      const read = readGroup(numbers, path, wanted, byModel);
      if (!read) return undefined;
      const weight = weights
        .reduce((total, name) => total + Math.log(numbers(`${path}/${name}`, 1)[0]), 0);
      return { ...read, header, weight, values: (read.end - read.first) * (names.length + 1) };
    };
    return isPlain ? readAll() : file.together(path, readAll);
  };
  const deciding = names.filter((name, k) => k === 0 || byModel.has(name));
  const checkSize = (count: number): void =>
    checkLimit(count, LIMITS.stellarGridValues, `values within the limits in ${file.path}`);
  const allocate = sharedArrays(), groups: Group[] = [];
  let held = 0, isCounted = false;
  const forPrior = [...settings.weights ? [step] : [], ...imf ? ["massini"] : []];
  index.paths.forEach((path, k) => {
    control.onProgress?.(k / index.paths.length, "Reading the grid");
    const read = groupAt(k, [...names, ...forPrior], index.weights);
    if (!read) return;
    checkSize(held += read.values);
    // A grid that is on course for the limit is counted to its end, before it fills the memory.
    if (!isCounted && held / (k + 1) * index.paths.length > LIMITS.stellarGridValues / 2) {
      isCounted = true;
      for (let later = k + 1, count = held; later < index.paths.length; later++) {
        checkSize(count += groupAt(later, deciding)?.values ?? 0);
      }
    }
    const { size, first, end, column, header, weight } = read, logPrior = allocate(end - first);
    const columns = new Map(names.map((name) => [name, allocate(end - first)]));
    for (const [name, values] of columns) values.set(column(name));
    const steps = settings.weights && column(step), masses = imf && column("massini");
    for (let i = 0; i < logPrior.length; i++) {
      logPrior[i] = (steps ? weight + Math.log(steps[i]) : 0) +
        (imf && masses ? imf(masses[i]) : 0);
    }
    groups.push({ path, size, first, columns, header, logPrior });
  });
  return { groups, ...solar };
}
