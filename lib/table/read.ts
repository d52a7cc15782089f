import { AstroError } from "../base/errors.ts";
import { checkLimit, LIMITS } from "../base/limits.ts";
import type { Control } from "../base/value.ts";
import { isHdf5, readBytes } from "../io/files.ts";
import { expandPaths, TABLE_EXTENSIONS } from "../io/folders.ts";
import { decodeText, encodingWarnings } from "../io/text/decode.ts";
import type { TextOptions } from "../io/text/layout.ts";
import { parseTextTable } from "../io/text/table.ts";
import { assignRoles, type RoleChoice } from "./assign.ts";
import { withReportFacts } from "./aavso.ts";
import {
  isMissionLightCurve,
  missionLightCurve,
  type QualityMask,
  withoutFlaggedCadences,
} from "./mission.ts";
import { withoutLimits } from "./photometry.ts";
import { type Placeholders, withoutPlaceholders, withSoundErrors } from "./placeholders.ts";
import { isSavedFits, isSavedText } from "./saved.ts";
import { channelTable, type Series, seriesInColumns, whiteLight } from "./series/channels.ts";
import { surveyLightCurve } from "./surveys.ts";
import { slipWarning, Table } from "./table.ts";

/** How to find the table in a file. */
export interface LoadOptions extends TextOptions {
  /** The extension of a FITS file, by number from 0 or by name (default: the first table). */
  readonly hdu?: number | string;
  /** The sheet of a workbook, by name or by number from 1 (default: the first that is filled). */
  readonly sheet?: number | string;
  /** The group or dataset of an HDF5 file (default: the first group that has arrays). */
  readonly group?: string;
}

/** Options of `readTable`. */
export interface ReadOptions extends LoadOptions, RoleChoice {
  /** The quality flags that drop a row of a Kepler, K2 or TESS light curve (default: the usual). */
  readonly quality?: QualityMask;
  /** The same as a `quality` of `none`. */
  readonly keepFlagged?: boolean;
  /** The numbers that stand for a missing value (default: −999 and the like, far from the rest). */
  readonly missing?: Placeholders;
  /**
   * Of a spectroscopic time series, `true` gives a row for each time and wavelength, and `false` the white
   * light. That is the default, except where a plain table has the wavelengths in a column.
   */
  readonly channels?: boolean;
}

/** The files of a folder that `readTables` takes. */
const READABLE_EXTENSIONS = [
  ...TABLE_EXTENSIONS,
  "tbl",
  "mrt",
  "rdb",
  "h5",
  "hdf5",
  "parquet",
  "xlsx",
];

function textTable(text: string, path: string, options: TextOptions): Table {
  const { names, columns, units, comments, slips, hasHeader, warnings } = parseTextTable(
    text,
    path,
    options,
  );
  return new Table(names.map((name, k) => [name, columns[k]] as const), {
    units: Object.fromEntries(names.map((name, k) => [name, units[k]])),
    meta: {
      source: path,
      comments,
      slips: slips.size > 0 ? Object.fromEntries(slips) : undefined,
      isHeaderless: hasHeader ? undefined : true,
    },
    warnings: [
      ...warnings,
      ...[...slips].map(([name, slip]) => slipWarning(path, name, slip)),
    ],
  });
}

type Container = "FITS" | "HDF5" | "Parquet" | "Excel";

/** The binary format of some bytes, which must be the one that the options are for. */
function containerOf(bytes: Uint8Array, path: string, options: LoadOptions): Container | undefined {
  const start = String.fromCharCode(...bytes.subarray(0, 10));
  const signatures = {
    FITS: /^SIMPLE *=/.test(start),
    HDF5: isHdf5(bytes),
    Parquet: start.startsWith("PAR1\x15"),
    Excel: start.startsWith("PK\x03\x04"),
  };
  const found = (Object.keys(signatures) as Container[]).find((format) => signatures[format]);
  for (
    const [option, format] of [["hdu", "FITS"], ["group", "HDF5"], ["sheet", "Excel"]] as const
  ) {
    if (options[option] === undefined || format === found) continue;
    throw new AstroError(`${option} is for ${format} files, and ${path} is not one`);
  }
  return found;
}

/** The table in a file of any format that we read, gzipped or not, with its own column names. */
export async function loadTable(path: string, options: LoadOptions = {}): Promise<Table> {
  return await parseTable(await readBytes(path), path, options);
}

/** As `loadTable`, for the contents of a file that has been read and expanded. */
export async function parseTable(
  bytes: Uint8Array,
  path: string,
  options: LoadOptions,
): Promise<Table> {
  const format = containerOf(bytes, path, options);
  if (format === "FITS") return (await import("./fits.ts")).parseFitsTable(bytes, path, options);
  if (format === "HDF5") return (await import("./hdf5.ts")).loadHdf5Table(path, options.group);
  if (format === "Parquet") return (await import("./parquet.ts")).parseParquet(bytes, path);
  if (format === "Excel") {
    const { text, notes } = await (await import("./workbook.ts")).sheetAsText(
      bytes,
      path,
      options.sheet,
    );
    const decimal = options.decimal ?? (/\d,\d/.test(text) ? undefined : ".");
    return textTable(text, path, { ...options, delimiter: "\t", decimal }).with([], { notes });
  }
  const text = decodeText(bytes, path), start = text.slice(0, 200).trimStart();
  if (/^# *%ECSV/.test(start)) return (await import("./ecsv.ts")).parseEcsv(text, path);
  if (/^\{\s*"/.test(start)) return (await import("./formats.ts")).parseJsonTable(text, path);
  if (/^<(!DOCTYPE )?html/i.test(start)) {
    throw new AstroError(`Cannot read ${path}: it is a web page`, "Download the table itself");
  }
  if (/^<(\?xml|!--|!DOCTYPE VOTABLE|(\w+:)?VOTABLE)/i.test(start)) {
    return (await import("./votable.ts")).parseVoTable(text, path);
  }
  const table = textTable(text, path, options);
  const hasText = table.entries().some(([, cells]) => Array.isArray(cells));
  return hasText ? table.with([], { warnings: encodingWarnings(bytes, text, path) }) : table;
}

/** What a file holds: a spectroscopic time series, or else a table. */
async function contentsOf(
  bytes: Uint8Array,
  path: string,
  options: LoadOptions,
): Promise<Series | Table> {
  const format = containerOf(bytes, path, options);
  if (format === "HDF5") return (await import("./hdf5.ts")).loadHdf5(path, options.group);
  const series = format === "FITS" && options.hdu === undefined &&
    await (await import("./series/fits.ts")).seriesInFits(bytes, path);
  return series || await parseTable(bytes, path, options);
}

/** A table with its roles, less the rows and numbers that stand for no measurement. */
function cleaned(table: Table, options: ReadOptions, isSaved: boolean): Table {
  const quality = options.quality ?? (options.keepFlagged ? "none" : undefined);
  if (isMissionLightCurve(table)) return missionLightCurve(table, options, quality ?? "default");
  if (isSaved && (quality ?? options.missing) === undefined) {
    return assignRoles(withReportFacts(table), options);
  }
  const named = withoutLimits(surveyLightCurve(withReportFacts(table), options, quality));
  const assigned = assignRoles(withoutPlaceholders(named, options.missing), options);
  const curve = withoutFlaggedCadences(assigned, quality);
  return options.missing === "none" ? curve : withSoundErrors(curve);
}

/**
 * The table in a file, with its time, flux, magnitude, velocity and error columns recognised: they
 * answer to those names too, and the table's notes say which were taken. Of a mission's light
 * curve only the good rows are kept, and of a spectroscopic time series the white light.
 */
export async function readTable(path: string, options: ReadOptions = {}): Promise<Table> {
  const bytes = await readBytes(path), contents = await contentsOf(bytes, path, options);
  const { channels } = options, view = channels ? channelTable : whiteLight;
  if (!(contents instanceof Table)) return assignRoles(view(contents), options);
  const table = cleaned(contents, options, isSavedText(bytes) || isSavedFits(contents)),
    series = seriesInColumns(table);
  if (series && channels !== undefined) return view(series);
  if (channels) throw new AstroError(`${path} has no light curves at several wavelengths`);
  if (!series) return table;
  const count = series.channels.length;
  return table.with([], {
    notes: [
      `${path} has light curves at ${count} wavelengths; channels=false gives their white light`,
    ],
  });
}

/**
 * The tables in files, patterns and folders, stacked with a column `file`. Columns are matched by role,
 * and times are counted from the first file's zero. One plain file is read as `readTable` reads it.
 */
export async function readTables(
  files: string | readonly string[],
  options: ReadOptions & Control = {},
): Promise<Table> {
  const paths = new Set<string>(), tables: Table[] = [];
  for (const each of [files].flat()) {
    for (const path of await expandPaths([each], READABLE_EXTENSIONS)) paths.add(path);
  }
  if (typeof files === "string" && paths.has(files)) return await readTable(files, options);
  if (paths.size === 0) throw new AstroError("No file was given");
  checkLimit(paths.size, LIMITS.filesRead, "files to read");
  let cells = 0;
  for (const path of paths) {
    options.signal?.throwIfAborted();
    options.onProgress?.(tables.length / paths.size, path);
    const table = await readTable(path, options);
    checkLimit(cells += table.length * table.names.length, LIMITS.tableCells, "cells in the files");
    tables.push(table);
  }
  const label = tables.some((table) => table.has("file")) ? "source_file" : "file";
  return (await import("./stack.ts")).stackTables(tables, { label })
    .with([], { meta: { fileColumn: label } });
}
