// Observed spectral energy distributions.
import { AstroError } from "../../base/errors.ts";
import { counted, formatNumber } from "../../base/format.ts";
import { mergeMessages } from "../../base/value.ts";
import { expandPaths, TABLE_EXTENSIONS } from "../../io/folders.ts";
import { indicesWhere, sortIndices } from "../../numeric/arrays.ts";
import { loadTable } from "../../table/read.ts";
import { Table } from "../../table/table.ts";
import { convertColumns, type SedColumns, sourceOf } from "./columns.ts";
import { FLUX_UNIT } from "./units.ts";

/** How to read an SED. */
export interface SedOptions extends SedColumns {
  /** The error, as a fraction of the flux, of a point whose own is zero or missing (default 0.1). */
  readonly assume?: number;
  /** A fraction of the flux to add to every error in quadrature (default 0). */
  readonly floor?: number;
}

const UNITS = { wavelength: "um", flux: FLUX_UNIT, error: FLUX_UNIT };
const BAND = /^(sed_)?(filter|band|passband)(_?(id|name))?$/i;

/** Whether each row is an upper limit, and whether it is flagged as bad, by VOSA or by IUE. */
function flagsOf(
  table: Table,
): { isLimit: (row: number) => boolean; isBad: (row: number) => boolean } {
  const cells = (pattern: RegExp): readonly string[] => {
    const name = table.names.find((known) => pattern.test(known));
    return name === undefined ? [] : table.texts(name);
  };
  const remarks = cells(/^point.?props$/i),
    limits = cells(/^(limit|uplim|upper_?limit|l_flux)$/i),
    quality = cells(/^quality$/i);
  return {
    isLimit: (row) =>
      /uplim/.test(remarks[row] ?? "") || /^(1|t|true|y|yes|<)$/i.test(limits[row] ?? ""),
    isBad: (row) => /nofit|bad/.test(remarks[row] ?? "") || Number(quality[row]) < 0,
  };
}

/**
 * An observed SED from any table, in ascending wavelength: `wavelength` (µm), `flux` and `error`
 * (erg/s/cm²/µm), `band` (the filter's name) and `limit` (1 for an upper limit).
 */
export function sedFromTable(table: Table, options: SedOptions = {}): Table {
  const { assume = 0.1, floor = 0 } = options, source = sourceOf(table);
  if (!(assume > 0 && floor >= 0)) {
    throw new AstroError(
      `assume must be positive and floor not negative: got ${assume} and ${floor}`,
    );
  }
  const { wavelength, flux, error, warnings, notes } = convertColumns(table, options);
  const { isLimit, isBad } = flagsOf(table),
    hasError = (row: number): boolean => error[row] > 0 && error[row] < Infinity;
  const sound = indicesWhere(
    table.length,
    (row) =>
      wavelength[row] > 0 && Number.isFinite(wavelength[row] + flux[row]) &&
      (flux[row] > 0 || hasError(row)),
  );
  const rows = sortIndices(sound.filter((row) => !isBad(row)), wavelength);
  if (rows.length === 0) throw new AstroError(`${source} has no usable points`);
  const tell = (list: string[], count: number, what: string): unknown =>
    count > 0 && list.push(`${source}: ${counted(count, "point")} ${what}`);
  tell(warnings, table.length - sound.length, "dropped for want of a wavelength or a flux");
  tell(notes, sound.length - rows.length, "dropped as flagged bad");
  tell(
    options.assume === undefined ? warnings : notes,
    rows.filter((row) => !hasError(row) && !isLimit(row)).length,
    `with a zero or missing error got ${
      formatNumber(100 * assume)
    }% of the flux; sed assume= sets that`,
  );
  const named = table.names.find((name) => BAND.test(name));
  return new Table({
    wavelength,
    flux,
    error: flux.map((value, row) =>
      Math.hypot(hasError(row) ? error[row] : assume * value, floor * value)
    ),
    band: named === undefined ? Array<string>(table.length).fill("") : table.texts(named),
    limit: flux.map((_, row) => Number(isLimit(row))),
  }, {
    units: UNITS,
    subject: "sed",
    meta: { source },
    ...mergeMessages(table, { warnings, notes }),
  }).take(rows);
}

/**
 * One SED, as `sedFromTable` gives it, from text tables, FITS tables such as IUE's, VOTables, and SEDs
 * already read. A path may be a folder or a pattern. Stated units and columns apply to each file.
 */
export async function readSed(
  sources: string | readonly (string | Table)[],
  options: SedOptions = {},
): Promise<Table> {
  const parts: Table[] = [],
    { assume, floor } = options,
    all = typeof sources === "string" ? [sources] : sources;
  for (const source of all) {
    if (typeof source !== "string") {
      parts.push(
        sedFromTable(
          source,
          source.subject === "sed" && all.length > 1 ? { assume, floor } : options,
        ),
      );
      continue;
    }
    for (const path of await expandPaths([source], TABLE_EXTENSIONS)) {
      parts.push(sedFromTable(await loadTable(path), options));
    }
  }
  if (parts.length === 0) throw new AstroError("An SED needs at least one file");
  const joined = parts[0].rebuilt(
    parts[0].names.map((name) =>
      [name, parts.flatMap((part) => [...part.column(name)]) as number[]] as const
    ),
    { meta: { source: parts.map(sourceOf).join(", ") }, ...mergeMessages(...parts) },
  );
  return joined.take(
    sortIndices(indicesWhere(joined.length, () => true), joined.numbers("wavelength")),
  );
}
