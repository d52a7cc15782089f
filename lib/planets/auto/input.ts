// Reads the data of a fit, and remembers how, for the pipeline that repeats it.
import type { Model } from "../../fit/model/model.ts";
import type { FitOptions } from "../../fit/optimize/fitter.ts";
import { expandPaths } from "../../io/folders.ts";
import { assignRoles } from "../../table/assign.ts";
import { magnitudeWarnings } from "../../table/photometry.ts";
import { type ReadOptions, readTable } from "../../table/read.ts";
import { Table } from "../../table/table.ts";
import { literal, type Origin } from "./pipeline.ts";

/** Tables, and the options that find their columns. */
export interface Input {
  readonly tables: readonly Table[];
  readonly origins: ReadonlyMap<Table, Origin>;
  readonly options: FitOptions;
}

type Reading = FitOptions & Pick<ReadOptions, "quality"> & {
  readonly variables?: readonly (string | undefined)[];
};

/** The files of a folder that may be data. */
const EXTENSIONS = [
  "fits",
  "fit",
  "csv",
  "tsv",
  "ecsv",
  "txt",
  "dat",
  "tbl",
  "rdb",
  "h5",
  "hdf5",
  "parquet",
  "xlsx",
];

/** The tables that some files, patterns and tables stand for. */
export async function readInput(
  model: Model,
  data: readonly (string | Table)[],
  options: Reading,
): Promise<Input> {
  const { time, flux, magnitude, error, quality, variables = [] } = options,
    choice = { time, flux, magnitude, error };
  const { x, y, observe } = model.definition, origins = new Map<Table, Origin>();
  // The reader names a light curve's columns by role, so that it drops the right rows of a mission's file.
  const isByRole = !observe && x.name === "time" && y.name === "flux" &&
    data.some((each) => typeof each === "string");
  const read = async (path: string): Promise<Table> =>
    model.subject === "line" && !(time ?? flux ?? error)
      ? (await import("../../spectra/read/file.ts")).readSpectrum(path)
      : readTable(path, { ...isByRole && { ...choice, channels: false }, quality });
  for (const [k, each] of data.entries()) {
    if (typeof each !== "string") {
      const word = variables[k] ?? `$data${data.length > 1 ? k + 1 : ""}`;
      origins.set(isByRole ? assignRoles(each, choice) : each, { word, reading: choice });
      continue;
    }
    for (const path of await expandPaths([each], EXTENSIONS)) {
      origins.set(await read(path), { word: literal(path), reading: { ...choice, quality } });
    }
  }
  const roles = {
    time: time && "time",
    flux: flux && "flux",
    magnitude: magnitude && "magnitude",
    error: error === "none" ? error : error && "error",
  };
  return { tables: [...origins.keys()], origins, options: { ...options, ...isByRole && roles } };
}

/** The same data as magnitudes, if no column is named and all lie where stars' magnitudes do. */
export function asMagnitudes({ origins, options }: Input): Input | undefined {
  if ((options.flux ?? options.magnitude) !== undefined) return undefined;
  const turned = new Map<Table, Origin>();
  for (const [table, origin] of origins) {
    const doubts = table.meta.isFluxGuessed && table.has("flux")
      ? magnitudeWarnings(table, "time", "flux")
      : [];
    if (doubts.length === 0) return undefined;
    const place = table.names.indexOf("flux") + 1;
    const taken =
      `${table.meta.source}: column ${place} lies where magnitudes do, and was taken for them. If it is a flux, say flux=${place}`;
    const warnings = [...table.warnings.filter((warning) => !doubts.includes(warning)), taken];
    turned.set(new Table(table.entries(), { ...table, warnings }), {
      ...origin,
      reading: { ...origin.reading, magnitude: place },
    });
  }
  return {
    tables: [...turned.keys()],
    origins: turned,
    options: { ...options, magnitude: "flux" },
  };
}
