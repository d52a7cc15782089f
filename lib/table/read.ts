import { AstroError } from "../base/errors.ts";
import { readBytes } from "../io/files.ts";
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
import { surveyLightCurve } from "./surveys.ts";
import { slipWarning, Table } from "./table.ts";

/** How to find the table in a file. */
export interface LoadOptions extends TextOptions {
  /** The extension of a FITS file, by number from 0 or by name (default: the first table). */
  readonly hdu?: number | string;
}

/** Options of `readTable`. */
export interface ReadOptions extends LoadOptions, RoleChoice {
  /** The quality flags that drop a row of a Kepler, K2 or TESS light curve (default: the usual). */
  readonly quality?: QualityMask;
  /** The same as a `quality` of `none`. */
  readonly keepFlagged?: boolean;
  /** The numbers that stand for a missing value (default: −999 and the like, far from the rest). */
  readonly missing?: Placeholders;
}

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

/** The table in a text, ECSV, JSON, VOTable or FITS file, gzipped or not, with its own column names. */
export async function loadTable(path: string, options: LoadOptions = {}): Promise<Table> {
  return await parseTable(await readBytes(path), path, options);
}

/** As `loadTable`, for the contents of a file that has been read and expanded. */
export async function parseTable(
  bytes: Uint8Array,
  path: string,
  options: LoadOptions,
): Promise<Table> {
  if (/^SIMPLE *=/.test(String.fromCharCode(...bytes.subarray(0, 10)))) {
    return (await import("./fits.ts")).parseFitsTable(bytes, path, options);
  }
  if (options.hdu !== undefined) {
    throw new AstroError(`hdu is for FITS files, and ${path} is not one`);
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

/** Whether `save` wrote a JSON or ECSV file, whose rows and numbers are then what the user meant. */
function isOurOwn(bytes: Uint8Array): boolean {
  const opening = new TextDecoder().decode(bytes.subarray(0, 64));
  return /^(\{"format":"astropipe"|# %ECSV 1.0\n# ---\n# datatype:\n# - \{"name")/.test(opening);
}

/**
 * The table in a file, with its time, flux, magnitude, velocity and error columns recognised: they
 * answer to those names too, and the table's notes say which were taken. Of a mission's light
 * curve only the good rows are kept.
 */
export async function readTable(path: string, options: ReadOptions = {}): Promise<Table> {
  const bytes = await readBytes(path), table = await parseTable(bytes, path, options);
  const quality = options.quality ?? (options.keepFlagged ? "none" : undefined);
  if (isMissionLightCurve(table)) return missionLightCurve(table, options, quality ?? "default");
  const isAsSaved = isOurOwn(bytes) && quality === undefined && options.missing === undefined;
  if (isAsSaved) return assignRoles(withReportFacts(table), options);
  const named = withoutLimits(surveyLightCurve(withReportFacts(table), options, quality));
  const assigned = assignRoles(withoutPlaceholders(named, options.missing), options);
  const curve = withoutFlaggedCadences(assigned, quality);
  return options.missing === "none" ? curve : withSoundErrors(curve);
}
