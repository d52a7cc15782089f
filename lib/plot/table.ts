// The figure of any table.
import { AstroError, unknownName } from "../base/errors.ts";
import { withUnit } from "../base/format.ts";
import { indicesWhere, take } from "../numeric/arrays.ts";
import { tableClock } from "../table/clock.ts";
import type { Table } from "../table/table.ts";
import type { Axis, Figure, Layer, Panel } from "./figure.ts";
import { histogram } from "./histogram.ts";
import { displayable } from "./notebook.ts";
import { Scale } from "./scale.ts";
import { clockUnit, quantityLabel } from "./symbols.ts";
import { literal } from "./typeset.ts";

/** What to draw of a table. Columns are given by name, or by number from 1. */
export interface TableFigureOptions {
  /** The horizontal column (default: `phase`, `time` or the first of numbers). It may hold text. */
  readonly x?: string | number;
  /** The vertical columns (default: `flux`, `magnitude`, `rv` or the next of numbers). */
  readonly y?: string | number | readonly (string | number)[];
  /** The errors of each `y`, or `none` (default: those that the table has for it). */
  readonly error?: string | number | readonly (string | number)[];
  /** A column of numbers that colours the points, or of text that sorts them into groups. */
  readonly color?: string | number;
  /** A logarithmic horizontal axis. */
  readonly logX?: boolean;
  /** A logarithmic vertical axis. */
  readonly logY?: boolean;
  /** Values grow leftwards (default: for magnitudes, except in a histogram). */
  readonly invertX?: boolean;
  /** Values grow downwards (default: for magnitudes). */
  readonly invertY?: boolean;
  /** The part of the horizontal axis to show. */
  readonly xRange?: readonly [number, number];
  /** The part of the vertical axis to show. */
  readonly yRange?: readonly [number, number];
  /** How rows are drawn (default: a line if they are smooth and have no errors, else points). */
  readonly style?: "points" | "line" | "steps" | "histogram";
  /** Bins in a histogram, from 1 to 10,000 (default: to suit the data). */
  readonly bins?: number;
}

const STYLES = ["points", "line", "steps", "histogram"] as const;

const MEASURED = ["flux", "magnitude", "rv"];
const TITLES = new Map([
  ["time", "Time"],
  ["phase", "Phase"],
  ["flux", "Flux"],
  ["magnitude", "Magnitude"],
  ["rv", "Radial velocity"],
  ["wavelength", "Wavelength"],
  ["frequency", "Frequency"],
  ["period", "Period"],
  ["power", "Power"],
]);
/** Text with more values than this has its rarer ones drawn as one group. */
const MOST_GROUPS = 12;
const SHAPES = ["circle", "square", "triangle", "diamond"] as const;

function listOf(table: Table, keys: TableFigureOptions["y"] = []): string[] {
  return [keys].flat().map((key) => table.resolve(key));
}

function isNumeric(table: Table, name?: string): name is string {
  return name !== undefined && table.column(name) instanceof Float64Array;
}

function withRole(table: Table, roles: readonly string[]): string[] {
  return roles.map((role) => table.find(role)).filter((name) => isNumeric(table, name));
}

function labelOf(table: Table, name: string): string {
  const isTime = name === table.find("time") && isNumeric(table, name);
  const clock = isTime ? tableClock(table) : {};
  if (clock.zero !== undefined) return `Time (${clockUnit(clock)})`;
  return quantityLabel(TITLES.get(name) ?? name, table.unit(name));
}

/** The label of an axis that several columns share: their unit, if they agree on it. */
function sharedLabel(table: Table, names: readonly string[]): string {
  if (names.length === 1) return labelOf(table, names[0]);
  const units = new Set(names.map((name) => table.unit(name)));
  return withUnit("Value", units.size === 1 ? [...units][0] : "");
}

function isMagnitude(table: Table, name: string): boolean {
  return name === table.find("magnitude");
}

/** The column of a column's errors: named after it, or the table's `error` if that is its own. */
function errorOf(table: Table, name: string): string | undefined {
  const named = [`${name}_err`, `${name}_error`, `${name}Err`, `${name}Error`, `e_${name}`];
  const [error] = withRole(table, ["error"]);
  const owner = withRole(table, MEASURED)[0] ?? table.names[table.names.indexOf(error) - 1];
  return withRole(table, named)[0] ?? (name === owner ? error : undefined);
}

/** The columns to draw. With one column of numbers there is no `x`: it is drawn by row. */
function chooseColumns(table: Table, options: TableFigureOptions): { x?: string; ys: string[] } {
  let [x]: (string | undefined)[] = listOf(table, options.x);
  const ys = listOf(table, options.y), [color] = listOf(table, options.color);
  const numeric = table.names.filter((name) => isNumeric(table, name));
  const errors = new Set(numeric.map((name) => errorOf(table, name)));
  const usable = numeric.filter((name) => !errors.has(name) && name !== color);
  if (ys.length === 0) {
    ys.push(...withRole(table, MEASURED).filter((name) => name !== x).slice(0, 1));
  }
  x ??= [...withRole(table, ["phase", "time"]), ...usable].find((name) => !ys.includes(name));
  if (ys.length > 0) return { x, ys };
  const others = usable.filter((name) => name !== x);
  const next = others.find((name) => table.names.indexOf(name) > table.names.indexOf(x!));
  const y = next ?? others[0];
  if (y !== undefined) return { x, ys: [y] };
  if (isNumeric(table, x)) return { ys: [x] };
  throw new AstroError("Cannot plot the table: it has no column of numbers");
}

/** Whether samples are ordered, without gaps, and bend less than noise does. */
function isSmooth(x: Float64Array, y: Float64Array): boolean {
  let slopes = 0, bends = 0;
  for (let k = 2; k < x.length; k++) {
    const ratio = (x[k] - x[k - 1]) / (x[k - 1] - x[k - 2]);
    if (!(ratio > 0.2 && ratio < 5)) return false;
    const bend = Math.abs(y[k] - 2 * y[k - 1] + y[k - 2]);
    if (!Number.isFinite(bend)) continue;
    slopes += Math.abs(y[k] - y[k - 1]);
    bends += bend;
  }
  // For white noise, bends are √3 times slopes.
  return x.length >= 12 && bends <= slopes;
}

/** The rows of each value of a text column, in order of appearance. */
function groupsOf(cells: readonly string[]): [label: string, rows: Uint32Array][] {
  const counts = new Map<string, number>();
  for (const cell of cells) counts.set(cell, (counts.get(cell) ?? 0) + 1);
  const room = counts.size > MOST_GROUPS ? MOST_GROUPS - 1 : MOST_GROUPS;
  const common = new Set(
    [...counts].sort((a, b) => b[1] - a[1]).slice(0, room).map(([cell]) => cell),
  );
  const groups = [...counts.keys()].filter((cell) => common.has(cell))
    .map((
      cell,
    ): [string, Uint32Array] => [
      cell || "(empty)",
      indicesWhere(cells.length, (k) => cells[k] === cell),
    ]);
  const rest = indicesWhere(cells.length, (k) => !common.has(cells[k]));
  return rest.length > 0 ? [[`${counts.size - room} others`, rest], ...groups] : groups;
}

/** One run of rows to draw: a column, or one group of it. */
interface Series {
  readonly name: string;
  readonly label?: string;
  pick(cells: Float64Array): Float64Array;
}

function seriesOf(table: Table, names: readonly string[], color?: string): Series[] {
  if (color === undefined || isNumeric(table, color)) {
    return names.map((name) => ({
      name,
      label: names.length > 1 ? labelOf(table, name) : undefined,
      pick: (cells) => cells,
    }));
  }
  const groups = groupsOf(table.texts(color));
  return names.flatMap((name) =>
    groups.map(([group, rows]): Series => ({
      name,
      label: literal(names.length > 1 ? `${name}, ${group}` : group),
      pick: (cells) => take(cells, rows),
    }))
  );
}

function histogramPanel(table: Table, options: TableFigureOptions): Panel {
  const { bins, logX, logY, xRange } = options, [color] = listOf(table, options.color);
  if (options.x !== undefined && options.y !== undefined) {
    throw new AstroError(
      "A histogram counts the values of x or of y, not both",
      "For several columns, use y=[a,b]",
    );
  }
  if (isNumeric(table, color)) {
    throw new AstroError(`A histogram is split by text, and ${color} holds numbers`);
  }
  if (bins !== undefined && !(Number.isInteger(bins) && bins >= 1 && bins <= 10_000)) {
    throw new AstroError(`A histogram has from 1 to 10,000 bins: got ${bins}`);
  }
  const given = listOf(table, options.x ?? options.y);
  const names = given.length > 0 ? given : chooseColumns(table, options).ys;
  const series = seriesOf(table, names, color);
  const isShown = (value: number): boolean =>
    !xRange || (value - xRange[0]) * (value - xRange[1]) <= 0;
  const samples = series.map(({ name, pick }) => pick(table.numbers(name)).filter(isShown));
  const { edges, counts } = histogram(samples, logX, bins);
  // The outline comes down to zero, or on a logarithmic axis to half a count.
  const floor = logY ? 0.5 : 0;
  const x = Float64Array.from(
    { length: edges.length > 1 ? 2 * edges.length : 0 },
    (_, j) => edges[j >> 1],
  );
  const { low, high } = new Scale(edges[0], edges.at(-1)!, logX).widened(1.08);
  return {
    x: {
      label: sharedLabel(table, names),
      log: logX,
      invert: options.invertX,
      range: xRange ?? [low, high],
    },
    y: {
      label: "Count",
      log: logY,
      invert: options.invertY,
      range: options.yRange ?? [floor, NaN],
    },
    layers: series.map(({ label }, k) => ({
      type: "line",
      label,
      x,
      y: x.map((_, j) => counts[k][(j - 1) >> 1] || floor),
    })),
  };
}

/** Positions for a column, and its axis. Text gets a labelled place for each of its values. */
function horizontal(table: Table, name?: string): [Float64Array, Axis] {
  if (name === undefined) {
    return [Float64Array.from({ length: table.length }, (_, k) => k + 1), { label: "Row" }];
  }
  const cells = table.column(name), label = labelOf(table, name);
  if (cells instanceof Float64Array) return [cells, { label, invert: isMagnitude(table, name) }];
  const places = new Map([...new Set(cells)].map((cell, k) => [cell, k + 1]));
  const stride = Math.ceil(places.size / 100);
  const ticks = [...places].filter((_, k) => k % stride === 0).map(([label, value]) => ({
    label,
    value,
  }));
  return [Float64Array.from(cells, (cell) => places.get(cell)!), {
    label,
    ticks,
    range: [0.5, places.size + 0.5],
  }];
}

function errorColumns(
  table: Table,
  ys: readonly string[],
  { error }: TableFigureOptions,
): (string | undefined)[] {
  if (error === undefined) return ys.map((name) => errorOf(table, name));
  if (String(error) === "none" && !table.has("none")) return [];
  const errors = listOf(table, error);
  if (errors.length === ys.length) return errors;
  throw new AstroError(
    `Expected one column of errors for each of ${ys.join(", ")}: got ${errors.length}`,
  );
}

function scatterPanel(table: Table, options: TableFigureOptions): Panel {
  const { x: across, ys } = chooseColumns(table, options), [color] = listOf(table, options.color);
  const [positions, axis] = horizontal(table, across), errors = errorColumns(table, ys, options);
  const values = isNumeric(table, color) ? table.numbers(color) : undefined;
  if (values && options.style && options.style !== "points") {
    throw new AstroError(
      `Only points can be coloured by the numbers in ${color}`,
      "Use style=points",
    );
  }
  const layers = seriesOf(table, ys, color).flatMap(({ name, label, pick }, k): Layer[] => {
    const x = pick(positions), y = pick(table.numbers(name)), errorName = errors[ys.indexOf(name)];
    const error = errorName === undefined ? undefined : pick(table.numbers(errorName));
    const style = options.style ??
      (!error && !values && !axis.ticks && isSmooth(x, y) ? "line" : "points");
    if (style === "points") {
      const shading = values && { values, scale: { label: labelOf(table, color) } };
      return [{ type: "points", x, y, error, label, shape: SHAPES[k % SHAPES.length], ...shading }];
    }
    const line: Layer = { type: "line", x, y, label, steps: style === "steps" };
    const isOrdered = x.every((value, j) => !(value < x[j - 1]));
    if (!error || !isOrdered) return [line];
    const [low, high] = [-1, 1].map((sign) => y.map((value, j) => value + sign * error[j]));
    return [{ type: "band", x, low, high, label }, line];
  });
  const invert = options.invertY ?? ys.some((name) => isMagnitude(table, name));
  return {
    x: {
      ...axis,
      log: options.logX,
      invert: options.invertX ?? axis.invert,
      range: options.xRange ?? axis.range,
    },
    y: { label: sharedLabel(table, ys), log: options.logY, invert, range: options.yRange },
    layers,
  };
}

/** A figure of a table's columns. Those not named are chosen by their roles. */
export function tableFigure(table: Table, options: TableFigureOptions = {}): Figure {
  const { style } = options;
  if (style !== undefined && !STYLES.includes(style)) throw unknownName("style", style, STYLES);
  const isHistogram = style === "histogram" || (style === undefined && options.bins !== undefined);
  if (!isHistogram && options.bins !== undefined) {
    throw new AstroError(`Only a histogram has bins, and the style is ${style}`);
  }
  return displayable({ panels: [(isHistogram ? histogramPanel : scatterPanel)(table, options)] });
}
