// Tables and time series in HDF5: a compound dataset, or the datasets of one group.
import { AstroError } from "../base/errors.ts";
import { someOf } from "../base/format.ts";
import { checkLimit, LIMITS } from "../base/limits.ts";
import { Hdf5Reader } from "../io/hdf5.ts";
import { declaredUnits } from "./ecsv.ts";
import { type NamedArray, seriesInArrays } from "./series/arrays.ts";
import { type Series, seriesInColumns, WAVELENGTH_NAME } from "./series/channels.ts";
import { findRoles } from "./roles.ts";
import { type Column, Table } from "./table.ts";

interface Dataset {
  readonly path: string;
  readonly name: string;
  readonly shape: readonly number[];
  readonly type: "number" | "text" | "compound" | "other";
}

/** Astropy keeps the units of a table in a dataset whose name ends so. */
const ASTROPY_META = ".__table_column_meta__";
/** Groups deeper than this are not searched for a table. Links can make a loop. */
const DEEPEST = 4;

/** The datasets of the first group, from `group` down, that has any arrays; or the one dataset so named. */
function datasetsIn(file: Hdf5Reader, group: string, depth = 0, seen = { groups: 0 }): Dataset[] {
  const describe = (path: string): Dataset => ({
    path,
    name: path.slice(path.lastIndexOf("/") + 1),
    ...file.read(path, (open) => open.layout(path)),
  });
  if (file.kind(group) === "dataset") return [describe(group)];
  const names = file.read(group, (open) => open.names(group));
  checkLimit(seen.groups += names.length, LIMITS.columns, `datasets and groups in ${file.path}`);
  const paths = names.map((name) => `${group.replace(/\/$/, "")}/${name}`);
  const own = paths.filter((path) => file.kind(path) === "dataset" && !path.endsWith(ASTROPY_META))
    .map(describe).filter(({ shape, type }) => shape.length > 0 && type !== "other");
  if (own.length > 0 || depth === DEEPEST) return own;
  for (const path of paths.filter((path) => file.kind(path) === "group")) {
    const below = datasetsIn(file, path, depth + 1, seen);
    if (below.length > 0) return below;
  }
  return [];
}

/** The unit of a dataset. Eureka! gives each dataset the units of its axes too. */
function unitOf(file: Hdf5Reader, { path, name }: Dataset): string {
  const isTime = /time|jd|^t$/i.test(name),
    isWavelength = WAVELENGTH_NAME.test(name) || /^wave/i.test(name);
  const own = isTime ? "time_units" : isWavelength ? "wave_units" : "flux_units";
  const stated = [own, "units", "unit"].map((key) =>
    file.read(path, (open) => open.attribute(path, key))
  );
  return (stated.find(Boolean) ?? "").replace(/^(none|.*normali[sz]ed)$/i, "").replace(
    /^microns?$/i,
    "um",
  );
}

function cellsOf(file: Hdf5Reader, { path }: Dataset): Column {
  return file.read(path, (open) => {
    const cells = open.columns(path)[0]?.[1];
    if (!cells) throw new Error("its type of number is not supported");
    const fill = Number(open.attribute(path, "_FillValue") ?? NaN);
    return cells instanceof Float64Array && fill === fill
      ? cells.map((x) => x === fill ? NaN : x)
      : cells;
  });
}

async function compoundTable(
  file: Hdf5Reader,
  { path }: Dataset,
  others: string[],
): Promise<Table> {
  const metaPath = path + ASTROPY_META;
  const yaml = file.kind(metaPath) ? file.read(metaPath, (open) => open.texts(metaPath)) : [];
  return new Table(file.read(path, (open) => open.columns(path)), {
    units: await declaredUnits(yaml.join("\n")),
    meta: { source: file.path },
    notes: others.length > 0 ? [`Read ${path}; group= takes ${someOf(others)}`] : [],
  });
}

async function tableOf(file: Hdf5Reader, datasets: readonly Dataset[]): Promise<Table> {
  const lines = datasets.filter(({ shape }) => shape.length === 1);
  const [compound, ...rivals] = lines.filter(({ type }) => type === "compound");
  if (compound) return await compoundTable(file, compound, rivals.map(({ path }) => path));
  const [columns] = [...Map.groupBy(lines, ({ shape }) => shape[0]).values()]
    .sort((a, b) => b.length - a.length || b[0].shape[0] - a[0].shape[0]);
  if (!columns) {
    throw new AstroError(
      `Cannot read ${file.path} as a table: it has no columns`,
      "Name a group of one-dimensional datasets, or a compound dataset, with group=",
    );
  }
  checkLimit(columns.length * columns[0].shape[0], LIMITS.packedCells, `cells in ${file.path}`);
  const left = datasets.filter((dataset) => !columns.includes(dataset)).map(({ name }) => name);
  const group = columns[0].path.slice(0, -columns[0].name.length);
  return new Table(columns.map((dataset) => [dataset.name, cellsOf(file, dataset)] as const), {
    units: Object.fromEntries(columns.map((dataset) => [dataset.name, unitOf(file, dataset)])),
    meta: { source: file.path },
    notes: [
      ...group.length > 1 ? [`Read the group ${group}; group= takes another`] : [],
      ...left.length > 0 ? [`Left out the datasets of other shapes: ${someOf(left)}`] : [],
    ],
  });
}

/** The table in a group or dataset of an HDF5 file. */
export async function loadHdf5Table(path: string, group = "/"): Promise<Table> {
  using file = await Hdf5Reader.open(path);
  return await tableOf(file, datasetsIn(file, group));
}

/** The spectroscopic time series in an HDF5 file, or else its table. */
export async function loadHdf5(path: string, group = "/"): Promise<Series | Table> {
  using file = await Hdf5Reader.open(path);
  const datasets = datasetsIn(file, group);
  const arrays = datasets.filter(({ type }) => type === "number").map((dataset): NamedArray => ({
    ...dataset,
    unit: unitOf(file, dataset),
    read: () => Float64Array.from<number | string>(cellsOf(file, dataset), Number),
  }));
  const series = await seriesInArrays(arrays, { source: path });
  if (series) return series;
  const table = await tableOf(file, datasets);
  return seriesInColumns(table) ?? withoutMasked(table);
}

/** A light curve less the rows that its `mask` marks. */
function withoutMasked(table: Table): Table {
  const { time, flux } = findRoles(table), mask = table.has("mask") && table.column("mask");
  if (!time || !flux || !(mask instanceof Float64Array)) return table;
  const rows = [...mask.keys()].filter((k) => !mask[k]);
  const dropped = table.length - rows.length;
  // Where most rows are marked, the mark may as well mean that they are good.
  if (dropped === 0 || dropped > rows.length) return table;
  return table.take(rows, {
    notes: [`Dropped ${dropped} of ${table.length} rows that mask marks`],
  });
}
