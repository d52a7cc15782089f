// Parts files into data sets, and gives each a short name and a band.
import { AstroError, unknownName } from "../../base/errors.ts";
import { indicesWhere, sortIndices, take } from "../../numeric/arrays.ts";
import { findRoles } from "../../table/roles.ts";
import type { Table } from "../../table/table.ts";
import { cadenceLabels } from "./cadence.ts";

const SET_COLUMN =
  /^(inst(r|rument)?|tel(escope)?|spectrograph|observatory|mission|dataset|band|passband|(phot_)?filt(er)?[ _]?(code|name|id)?)$/i;
/** The column of paths that `read` adds to the rows of several files. */
const FILE_COLUMN = "file";
const BAND_COLUMN = /band|filt/i;
/** A filter or a mission, as a word in a name. Single letters keep their case: r is not R. */
const BAND_WORD = /^([ugrizy][ps]?|[UBVRIJHKY][cs]?)$/, MISSION_WORD = /^(tess|kepler|k2|cheops)/i;
/** More sets than this that no heading names are labels of frames, or the nights of a survey. */
const MOST_UNNAMED_SETS = 12;
/** The fewest rows, on average, of a set that a column was not asked for. */
const LEAST_ROWS = 8;

/** A gap in days that parts two nights, and the fewest rows that make a night a set of its own. */
const DAYTIME = 0.3, LEAST_NIGHT_ROWS = 25;

function labelsByTime(table: Table, way: string | number): string[] | undefined {
  const name = findRoles(table).time;
  if (name === undefined) return undefined;
  const time = table.numbers(name);
  const rows = sortIndices(indicesWhere(time.length, (k) => Number.isFinite(time[k])), time);
  const sorted = BY_TIME[way](take(time, rows));
  if (!sorted) return undefined;
  const labels = Array<string>(time.length).fill(sorted[0]);
  rows.forEach((row, k) => labels[row] = sorted[k]);
  return labels;
}

/** Each row's night, if the rows are a few well-sampled nights or visits; otherwise undefined. */
function nightLabels(time: Float64Array): string[] | undefined {
  const starts = [...indicesWhere(time.length, (k) => k === 0 || time[k] - time[k - 1] > DAYTIME)];
  const ends = [...starts.slice(1), time.length];
  const isNight = (start: number, k: number): boolean =>
    ends[k] - start >= LEAST_NIGHT_ROWS && time[ends[k] - 1] - time[start] < 1;
  if (starts.length < 2 || starts.length > MOST_UNNAMED_SETS || !starts.every(isNight)) {
    return undefined;
  }
  return starts.flatMap((start, k) => Array<string>(ends[k] - start).fill(`night${k + 1}`));
}

/** The words of `sets` that part a table by its times, and the labels that each gives ascending ones. */
const BY_TIME: Readonly<Record<string, (time: Float64Array) => string[] | undefined>> = {
  night: nightLabels,
  cadence: cadenceLabels,
};

/** Whether a column is the one that `read` added, and not the user's own of that name. */
const isFileColumn = (table: Table, column: string | number): boolean =>
  column === FILE_COLUMN && table.meta.fileColumn === column && table.has(column);

const isByTime = (table: Table, column: string | number): boolean =>
  Object.hasOwn(BY_TIME, column) && !table.has(String(column));

/** How a table seems to be several data sets: a column's name, `night`, `cadence`, or undefined. */
export function findSetColumn(table: Table): string | undefined {
  const countOf = (name: string): number => new Set(table.texts(name)).size;
  const isSplit = (name: string, most = Infinity): boolean =>
    countOf(name) > 1 && countOf(name) <= Math.min(most, table.length / LEAST_ROWS);
  const named = table.names.filter((name) => SET_COLUMN.test(name) && isSplit(name));
  // Files that each hold one instrument or band part the rows at least as finely as its column does.
  const isPure = (name: string): boolean => {
    const files = table.texts(FILE_COLUMN);
    return new Set(table.texts(name).map((cell, row) => `${cell}\n${files[row]}`)).size ===
      countOf(FILE_COLUMN);
  };
  if (isFileColumn(table, FILE_COLUMN) && isSplit(FILE_COLUMN) && named.every(isPure)) {
    return FILE_COLUMN;
  }
  const unnamed = table.names.filter((name) =>
    table.meta.isHeaderless && Array.isArray(table.column(name)) &&
    !(name in (table.meta.slips as object ?? {})) && isSplit(name, MOST_UNNAMED_SETS)
  );
  return [...named, ...unnamed].sort((a, b) => countOf(b) - countOf(a))[0] ??
    Object.keys(BY_TIME).find((way) => isByTime(table, way) && labelsByTime(table, way));
}

/** The files in a stacked table, each with the short name, band and exposure that it would have alone. */
function filesOf(table: Table, rows: ReadonlyMap<string, number[]>): Map<string, Table> {
  const parts = [...rows].map(([source, own]) => table.take(own, { meta: { source } }));
  const labels = fileLabels([...rows.keys()]), bands = fileBands(parts);
  return new Map(parts.map((part, k) => {
    const own = table.units.exposure === "d" ? part.numbers("exposure")[0] : NaN;
    return [
      labels[k],
      part.with([], { meta: { band: bands[k], ...own > 0 && { exposure: own } } }),
    ];
  }));
}

/** The rows of each data set in a table, by its label. `column` is as `sets` takes it. */
export function splitTable(table: Table, column: string | number): Map<string, Table> {
  const labels = isByTime(table, column) ? labelsByTime(table, column) : table.texts(column);
  if (!labels) throw new AstroError(`The times do not fall into sets by ${column}`);
  const rows = Map.groupBy(labels.keys(), (row) => labels[row] || "unnamed");
  if (isFileColumn(table, column)) return filesOf(table, rows);
  // The header's exposure cannot be that of every part.
  const meta = column === "cadence" ? { exposure: undefined } : {};
  return new Map([...rows].map(([label, own]) => [label, table.take(own, { meta })]));
}

/** The one data set of a table that has this label. */
export function oneSet(table: Table, column: string | number | undefined, label: string): Table {
  if (column === undefined) throw new AstroError("only needs sets, to name the column");
  const parts = splitTable(table, column), part = parts.get(label);
  if (!part) throw unknownName("data set", label, parts.keys());
  return part;
}

const wordsOf = (name: string): string[] => name.split(/[^A-Za-z\d]+/).filter(Boolean);

/** For each file, the words of its name that not all the others have. */
function ownWords(paths: readonly string[]): string[][] {
  const words = paths.map((path) => wordsOf(path.replace(/(\.\w{1,4})?(\.gz)?$/, "")));
  return words.map((own) => own.filter((word) => !words.every((other) => other.includes(word))));
}

/** A short distinct name for each file: the one word that tells them apart, if there is one. */
export function fileLabels(paths: readonly string[]): string[] {
  const words = ownWords(paths);
  const isDistinct = (labels: string[]): boolean =>
    labels.every(Boolean) && new Set(labels).size === labels.length;
  const clumsiness = (labels: string[]): number =>
    labels.join("").length * (/^\d/.test(labels[0]) ? 2 : 1);
  const single = Array.from({ length: words[0].length }, (_, k) => words.map((own) => own[k]))
    .filter(isDistinct).sort((a, b) => clumsiness(a) - clumsiness(b));
  const whole = words.map((own) => own.join("_"));
  return single[0] ?? (isDistinct(whole) ? whole : paths.map((_, k) => `${k + 1}`));
}

/** The band that some words name, if any. */
function bandAmong(words: readonly string[]): string | undefined {
  const mission = words.map((word) => MISSION_WORD.exec(word)?.[1]).find(Boolean)?.toUpperCase();
  if (mission) return mission.startsWith("K") ? "Kepler" : mission;
  return words.find((word) => BAND_WORD.test(word));
}

/** The band of a table's rows, from its header or its column of filters. */
function statedBand(table: Table): string | undefined {
  const column = table.names.find((name) => SET_COLUMN.test(name) && BAND_COLUMN.test(name));
  const cells = new Set(column ? table.texts(column) : []);
  return cells.size === 1 ? [...cells][0] || undefined : table.meta.band as string | undefined;
}

/** The band of each file: as it states, or else as its name does beside the others'. */
export function fileBands(tables: readonly Table[]): (string | undefined)[] {
  const words = ownWords(tables.map(({ meta }) => String(meta.source ?? "")));
  return tables.map((table, k) => statedBand(table) ?? bandAmong(words[k]));
}

/** The band of a set that a column labels. An instrument that names no band is taken to have its own. */
export function labelBand(part: Table, label: string, column: string | number): string | undefined {
  if (isByTime(part, column)) return undefined;
  if (isFileColumn(part, column)) return statedBand(part);
  return statedBand(part) ?? bandAmong(wordsOf(label)) ?? label;
}
