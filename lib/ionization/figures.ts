// Pictures of ion fractions, of radiation fields, and of fitted column densities.
import { AstroError } from "../base/errors.ts";
import { formatNumber, withUnit } from "../base/format.ts";
import type { Model } from "../fit/model/model.ts";
import { distinct, indicesWhere, take } from "../numeric/arrays.ts";
import { extent } from "../numeric/statistics.ts";
import type { Axis, Figure, Layer, Panel } from "../plot/figure.ts";
import { displayable } from "../plot/notebook.ts";
import { Table } from "../table/table.ts";
import { findIon, ionName, parseIons } from "./ions.ts";
import { ionOf } from "./absorber/observations.ts";

/** What to draw of a table from `ionize`. */
export interface IonizationFigureOptions {
  /** Ions, elements for all their stages, or columns such as `N_C_IV` (default: a few often seen). */
  readonly ions?: readonly string[];
  /** The column along the horizontal axis of curves (default: the one that varies; a map for two). */
  readonly x?: string;
  /** The least value shown (default: 1e-5 for fractions). */
  readonly floor?: number;
}

const OFTEN_DRAWN = ["H_I", "Mg_II", "Si_III", "C_IV", "O_VI", "Ne_VIII"];
const LABELS: Readonly<Record<string, string>> = {
  T: "Temperature",
  nH: "Hydrogen density",
  z: "Redshift",
  Z: "Metallicity (solar)",
  size: "Size",
  "": "Ion fraction",
  n_: "Density",
  N_: "Column density",
  Rphot_: "Photoionization rate",
  Rauger_: "Auger rate",
  arec_: "Recombination coefficient",
  acoll_: "Collisional coefficient",
};

/** A column's prefix, such as `N_`, and its ion; undefined if it is no ion's column. */
function partsOf(column: string): [prefix: string, ion: string] | undefined {
  const [, prefix = "", ion] = /^([A-Za-z]+_)?([A-Z][a-z]?_[IVX]+)$/.exec(column) ?? [];
  return ion && findIon(ion) && Object.hasOwn(LABELS, prefix) ? [prefix, ion] : undefined;
}

/** The columns that a figure of this table draws. */
export function drawnColumns(table: Table, ions?: readonly string[]): string[] {
  const present = table.names.filter(partsOf);
  if (present.length === 0) throw new AstroError("The table has no ions to draw");
  const [prefix] = partsOf(present[0])!,
    alike = present.filter((name) => partsOf(name)![0] === prefix);
  if (ions === undefined) {
    const usual = OFTEN_DRAWN.map((ion) => prefix + ion).filter((name) => alike.includes(name));
    return alike.length <= 31 ? alike : usual.length > 0 ? usual : alike.slice(0, 8);
  }
  const columns = ions.flatMap((word) =>
    present.includes(word) && partsOf(word)![0]
      ? [word]
      : parseIons([word]).map((ion) => table.resolve(prefix + ionName(ion)))
  );
  if (new Set(columns.map((name) => partsOf(name)![0])).size === 1) return columns;
  throw new AstroError(`One plot shows one quantity: got ${columns.join(", ") || "no ions"}`);
}

const spaced = (column: string): string => partsOf(column)![1].replace("_", " ");

function axisOf(table: Table, name: string): Axis {
  const [low, high] = extent(table.numbers(name));
  return {
    label: withUnit(LABELS[name] ?? name, table.unit(name)),
    log: name !== "z" && low > 0 && high > 5 * low,
  };
}

function valueAxis(
  table: Table,
  columns: readonly string[],
  floor?: number,
): Axis & { range: [number, number] } {
  const [prefix] = partsOf(columns[0])!,
    top = Math.max(...columns.map((name) => extent(table.numbers(name))[1]));
  const high = prefix === "" && top > 1e-3 ? 1 : top > 0 ? top : 1;
  return {
    label: withUnit(LABELS[prefix], table.unit(columns[0])),
    log: true,
    range: [floor ?? high / 1e5, high],
  };
}

/** Curves against `x`: one for each ion and each combination of the other conditions. */
function curves(
  table: Table,
  columns: readonly string[],
  x: string,
  others: readonly string[],
  y: Axis,
): Panel {
  const along = table.numbers(x), cells = others.map((name) => table.numbers(name));
  const rows = [...indicesWhere(table.length, (k) => along[k] === along[k])].sort((a, b) =>
    along[a] - along[b]
  );
  const groups = Map.groupBy(rows, (k) => cells.map((column) => column[k]).join());
  const isScatter = groups.size > 12;
  const layers = columns.flatMap((name): Layer[] => {
    const values = table.numbers(name);
    if (isScatter) return [{ type: "points", x: along, y: values, size: 3, label: spaced(name) }];
    return Array.from(groups.values(), (group) => ({
      type: group.length > 1 ? "line" : "points",
      x: take(along, group),
      y: take(values, group),
      label: [
        spaced(name),
        ...others.map((other, k) => `${other} = ${formatNumber(cells[k][group[0]], 3)}`),
      ].join(", "),
    }));
  });
  return { x: axisOf(table, x), y, layers };
}

/** The outer edges of cells centred on `nodes`, if those are evenly spaced on the axis. */
function edgesOf(nodes: Float64Array, isLog?: boolean): [number, number] | undefined {
  const places = isLog ? nodes.map(Math.log) : nodes,
    step = (places.at(-1)! - places[0]) / (nodes.length - 1);
  if (places.some((place, k) => Math.abs(place - places[0] - k * step) > step / 50)) {
    return undefined;
  }
  const [low, high] = [places[0] - step / 2, places.at(-1)! + step / 2];
  return isLog ? [Math.exp(low), Math.exp(high)] : [low, high];
}

/** A panel for each ion, coloured over two conditions: an image for an even grid, else points. */
function maps(
  table: Table,
  columns: readonly string[],
  names: readonly string[],
  shown: ReturnType<typeof valueAxis>,
): Panel[] {
  const [xs, ys] = names.map((name) => table.numbers(name)),
    [x, y] = names.map((name) => axisOf(table, name));
  const [xNodes, yNodes] = [xs, ys].map(distinct),
    xRange = edgesOf(xNodes, x.log),
    yRange = edgesOf(yNodes, y.log);
  const [across, up] = [xNodes, yNodes].map((nodes) =>
    new Map(Array.from(nodes, (value, k) => [value, k]))
  );
  const isGrid = xRange && yRange && xNodes.length * yNodes.length <= 4 * table.length;
  const width = Math.ceil(Math.sqrt(columns.length));
  return columns.map((name, k) => {
    const values = table.numbers(name).map((value) => Math.max(value, shown.range[0]));
    const scale = {
      ...shown,
      label: k % width === width - 1 || k === columns.length - 1 ? shown.label : undefined,
    };
    let layer: Layer = {
      type: "points",
      x: xs,
      y: ys,
      values,
      scale,
      size: table.length > 2000 ? 3 : 8,
    };
    if (isGrid) {
      const image = new Float64Array(xNodes.length * yNodes.length).fill(NaN);
      values.forEach((value, row) =>
        image[up.get(ys[row])! * xNodes.length + across.get(xs[row])!] = value
      );
      layer = { type: "raster", values: image, columns: xNodes.length, xRange, yRange, scale };
    }
    return {
      x,
      y,
      layers: [layer],
      title: spaced(name),
      row: Math.floor(k / width),
      column: k % width,
    };
  });
}

/** For one cloud: a point for each ion. */
function ladder(table: Table, columns: readonly string[], y: Axis): Panel {
  const ticks = columns.map((name, value) => ({ value, label: spaced(name) }));
  const points = {
    x: ticks.map((tick) => tick.value),
    y: columns.map((name) => table.numbers(name)[0]),
  };
  return {
    x: { ticks, range: [-0.5, columns.length - 0.5] },
    y,
    layers: [{ type: "points", ...points, size: 9 }],
  };
}

/** Ions against the condition that varies, or as maps if two do. */
export function ionizationFigure(table: Table, options: IonizationFigureOptions = {}): Figure {
  const columns = drawnColumns(table, options.ions),
    shown = valueAxis(table, columns, options.floor);
  if (!(shown.range[0] > 0 && shown.range[0] < shown.range[1])) {
    throw new AstroError(
      `The floor must lie between 0 and ${formatNumber(shown.range[1], 3)}: got ${options.floor}`,
    );
  }
  const y = { ...shown, range: [shown.range[0], 1.5 * shown.range[1]] as const };
  const counts = new Map(
    ["T", "nH", "z", "Z", "size"].filter((name) => table.names.includes(name))
      .map((name) => [name, distinct(table.numbers(name)).length] as const).filter(([, count]) =>
        count > 1
      ),
  );
  const varied = [...counts.keys()].sort((a, b) => counts.get(b)! - counts.get(a)!);
  const x = options.x === undefined ? varied[0] : table.resolve(options.x),
    others = varied.filter((name) => name !== x);
  if (x === undefined) return displayable({ panels: [ladder(table, columns, y)] });
  const isMap = options.x === undefined && others.length > 0 && counts.get(others[0])! > 3;
  if (!isMap) return displayable({ panels: [curves(table, columns, x, others, y)] });
  const isFullGrid = [...counts.values()].reduce((a, b) => a * b) === table.length;
  if (others.length > 1 && isFullGrid) {
    throw new AstroError(
      `A map shows two conditions, but ${varied.join(", ")} vary`,
      "Choose one value of the others with where",
    );
  }
  const axes = counts.has("nH") && counts.has("T") ? ["nH", "T"] : [x, others[0]];
  return displayable({
    panels: maps(table, columns, axes, shown),
    width: columns.length > 4 ? 1100 : columns.length > 1 ? 860 : undefined,
  });
}

/** The spectrum of each source in a table from `radiationSpectrum`, from 1 eV to 100 keV. */
export function radiationFigure(table: Table): Figure {
  const energy = table.numbers("energy"),
    rows = indicesWhere(table.length, (k) => energy[k] >= 1 && energy[k] <= 1e5);
  const parts = table.names.filter((name) => name.startsWith("J_")), x = take(energy, rows);
  const total = take(table.numbers("J"), rows), [, top] = extent(total);
  const layers: Layer[] = [
    { type: "line", x, y: total, color: "ink", label: parts.length > 1 ? "total" : undefined },
    ...(parts.length > 1 ? parts : []).map((name): Layer => (
      { type: "line", x, y: take(table.numbers(name), rows), dashed: true, label: name.slice(2) }
    )),
  ];
  const y = { label: "Jν (erg/s/cm²/Hz/sr)", log: true, range: [top / 1e9, 3 * top] as const };
  return displayable({ panels: [{ x: { label: "Photon energy (eV)", log: true }, y, layers }] });
}

/** For a model without data: the columns of ions that are often seen. */
function predictedColumns({ definition, values }: Model): Panel {
  const codes = definition.domain!(values),
    names = Array.from(codes, (code) => `N_${ionName(ionOf(code))}`);
  const logs = definition.evaluate(codes, values);
  const table = new Table(names.map((name, k) => [name, [10 ** logs[k]]] as const));
  const top = 10 ** extent(logs)[1];
  return ladder(table, names, {
    label: "Column density (cm⁻²)",
    log: true,
    range: [top / 1e8, 3 * top],
  });
}

/** The column densities of an `ionizationModel`, ion by ion; of a fit's model, beside the data. */
export function columnDensityFigure(cloud: Model): Figure {
  const { definition: { sets }, values } = cloud;
  if (!sets) return { panels: [predictedColumns(cloud)] };
  const rows = sets.flatMap(({ data, curve, localize }) =>
    Array.from(curve.evaluate(data.x, localize(values)), (model, k) => (
      {
        label: spaced(ionName(ionOf(data.x[k]))),
        model,
        y: data.y[k],
        error: data.error?.[k] ?? NaN,
        limit: data.limits?.[k] ?? 0,
      }
    ))
  );
  const x = rows.map((_, k) => k), error = rows.map((row) => row.error);
  const limit = rows.map((row) => row.limit);
  const axis = {
    ticks: rows.map(({ label }, value) => ({ value, label })),
    range: [-0.5, rows.length - 0.5] as const,
  };
  return displayable({
    shareX: true,
    panels: [{
      x: axis,
      y: { label: "log N (cm⁻²)" },
      height: 3,
      layers: [
        {
          type: "points",
          x,
          y: rows.map((row) => row.model),
          shape: "diamond",
          size: 12,
          color: "model",
          label: "Model",
        },
        {
          type: "points",
          x,
          y: rows.map((row) => row.y),
          error,
          limit,
          size: 6,
          color: "ink",
          label: "Measured",
        },
      ],
    }, {
      x: axis,
      y: { label: "Residual (dex)" },
      layers: [
        { type: "rule", y: 0, color: "faint" },
        {
          type: "points",
          x,
          y: rows.map((row) => row.y - row.model),
          error,
          limit,
          size: 6,
          color: "ink",
        },
      ],
    }],
  });
}
