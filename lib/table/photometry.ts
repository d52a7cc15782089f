// What surveys and observers' databases put among the measurements of a light curve.
import { counted, formatNumber } from "../base/format.ts";
import { parseNumber } from "../io/text/numbers.ts";
import { median } from "../numeric/statistics.ts";
import { errorColumnByName, findRoles, MEASUREMENTS, type Role } from "./roles.ts";
import { slipWarning, Table } from "./table.ts";

/** Surveys write 99.99 or −99 for a magnitude that was not measured, and ASAS-3 writes 29.999. */
const PLACEHOLDER = 90, ASAS_PLACEHOLDER = 29.999;
/** No magnitude is further from 0 than this. */
const FAINTEST = 40;
/** An error of 9.999 or 99.99 says that the magnitude beside it is only a limit. */
const LIMIT_ERROR = /^9+\.99+$/;
/** Observers put a colon after an estimate that is uncertain. */
const UNCERTAIN = /(?<=\d):$/;
const BAND = /^(band|passband|fid|(phot_)?filt(er)?[ _]?(code|name|id)?)$/i;

/** Which magnitudes of a column stand for no measurement. */
function unmeasured(table: Table, name: string, values: Float64Array): (row: number) => boolean {
  const errorName = errorColumnByName(table, name), errors = errorName && table.column(errorName);
  const isPlaceholder = (m: number): boolean =>
    Math.abs(m) >= PLACEHOLDER || m === ASAS_PLACEHOLDER;
  const areMagnitudes = !/mmag/i.test(name + table.unit(name)) &&
    values.every((m) => !(Math.abs(m) > FAINTEST) || isPlaceholder(m)) &&
    values.some((m) => Math.abs(m) < FAINTEST);
  const isLimit = (error: number): boolean => error > 9 && LIMIT_ERROR.test(String(error));
  // The AAVSO's newer downloads and VizieR mark a limit in a column of its own.
  const markName = table.names.find((other) =>
    /^fainter[ _]?than$/i.test(other) || other === `l_${name}`
  );
  const marks = markName ? table.texts(markName) : [];
  return (row) =>
    areMagnitudes &&
    (isPlaceholder(values[row]) ||
      (markName !== undefined && /^(true|yes|1|[<>])$/i.test(marks[row])) ||
      (errors instanceof Float64Array && isLimit(errors[row])));
}

/** The numbers of a column, without its limits (`<13.5`) or placeholders; undefined if it has none. */
function detections(table: Table, name: string, role: Role): Float64Array | undefined {
  const cells = table.column(name);
  const parsed = cells instanceof Float64Array
    ? cells
    : cells.map((cell) =>
      /^[<>] ?[-+]?[\d.]+$/.test(cell) ? NaN : parseNumber(cell.replace(UNCERTAIN, ""))
    );
  if (parsed !== cells && (parsed as unknown[]).includes(undefined)) return undefined;
  const values = parsed === cells ? cells as Float64Array : Float64Array.from(parsed as number[]);
  const isUnmeasured = role === "magnitude" && unmeasured(table, name, values);
  if (isUnmeasured && values.some((m, row) => m === m && isUnmeasured(row))) {
    return values.map((m, row) => isUnmeasured(row) ? NaN : m);
  }
  return values === cells ? undefined : values;
}

/** A light curve with its non-detections as missing values. Their text moves to `NAME_limit`. */
export function withoutLimits(table: Table): Table {
  const roles = findRoles(table);
  for (const role of roles.time ? MEASUREMENTS : []) {
    const name = roles[role], slips = { ...table.meta.slips as Record<string, string> };
    if (!name || table.has(`${name}_limit`)) continue;
    const values = (name in slips || table.column(name) instanceof Float64Array) &&
      detections(table, name, role);
    if (!values) continue;
    const limits = table.texts(name).map((cell, k) =>
      Number.isNaN(values[k]) && /\d/.test(cell) ? cell : ""
    );
    const found = limits.filter(Boolean);
    const outdated = slipWarning(table.meta.source, name, slips[name]);
    delete slips[name];
    const { units, aliases, meta, subject, notes, warnings } = table;
    table = new Table([
      ...table.entries(),
      [name, values],
      ...found.length > 0 ? [[`${name}_limit`, limits] as const] : [],
    ], {
      ...{ units, aliases, subject, notes },
      meta: { ...meta, slips },
      warnings: [
        ...warnings.filter((warning) => warning !== outdated),
        found.length > 0
          ? `${meta.source}: ${counted(found.length, "non-detection")} in ${name}, such as ${
            found[0]
          }, became missing values, and went to ${name}_limit, where a fit takes them as limits`
          : `${meta.source}: the values of ${name} that a colon marks as uncertain were taken as they are`,
      ],
    });
  }
  return table;
}

/** The column that names each row's filter, if there is one. */
export function bandColumn(table: Table): string | undefined {
  return table.names.find((name) => BAND.test(name));
}

/** A note if the rows are of several filters, which a model would take for one. */
export function bandNotes(table: Table): string[] {
  const name = bandColumn(table);
  const bands = name === undefined ? [] : [...new Set(table.texts(name))].filter(Boolean);
  return bands.length < 2 ? [] : [
    `Column ${name} names ${bands.length} bands (${
      bands.slice(0, 8).join(", ")
    }). Choose one with where, or give fit sets=${name}`,
  ];
}

/** A warning if a column with no name, taken for a flux, lies where stars' magnitudes do. */
export function magnitudeWarnings(table: Table, time: string, flux: string): string[] {
  const [times, cells] = [time, flux].map((name) => table.column(name).slice(0, 1000));
  if (!(times instanceof Float64Array && cells instanceof Float64Array)) return [];
  const level = median(cells), place = table.names.indexOf(flux) + 1;
  const isSteady = cells.every((value) => !(Math.abs(value - level) > 2 && value < PLACEHOLDER));
  if (!(level > 5 && level < 25 && isSteady && times[0] > 1000)) return [];
  return [
    `${table.meta.source}: column ${place} was taken for a flux, but lies about ${
      formatNumber(level, 3)
    }, as magnitudes do. Say which it is with flux=${place}, magnitude=${place} or rv=${place}`,
  ];
}
