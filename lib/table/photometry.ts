// What surveys and observers' databases put among the measurements of a light curve.
import { counted, formatNumber } from "../base/format.ts";
import { parseNumber } from "../io/text/numbers.ts";
import { median } from "../numeric/statistics.ts";
import { findRoles, MEASUREMENTS, type Role } from "./roles.ts";
import { Table } from "./table.ts";

/** Surveys write 99.99 or −99 for a magnitude that was not measured. */
const PLACEHOLDER = 90;
const BAND = /^(band|passband|filt(er)?[ _]?(code|name|id)?)$/i;

/** The numbers of a column, without its limits (`<13.5`) or placeholders; undefined if it has none. */
function detections(table: Table, name: string, role: Role): Float64Array | undefined {
  const cells = table.column(name);
  const parsed = cells instanceof Float64Array
    ? cells
    : cells.map((cell) => /^[<>] ?[-+]?[\d.]+$/.test(cell) ? NaN : parseNumber(cell));
  if (parsed !== cells && (parsed as unknown[]).includes(undefined)) return undefined;
  const values = parsed === cells ? cells as Float64Array : Float64Array.from(parsed as number[]);
  const isPlaceholder = (value: number): boolean => Math.abs(value) >= PLACEHOLDER;
  const hasPlaceholders = role === "magnitude" && !/mmag/i.test(name + table.unit(name)) &&
    values.some(isPlaceholder) && values.every((m) => !(Math.abs(m) > 40) || isPlaceholder(m)) &&
    values.some((m) => Math.abs(m) < 40);
  if (hasPlaceholders) return values.map((m) => isPlaceholder(m) ? NaN : m);
  return values === cells ? undefined : values;
}

/** The warning for a column of numbers that a slip in one cell keeps as text. */
export function slipWarning(source: unknown, name: string, slip: string): string {
  return `${source}: column ${name} is kept as text, as ${slip}`;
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
    table = new Table([...table.entries(), [name, values], [`${name}_limit`, limits]], {
      ...{ units, aliases, subject, notes },
      meta: { ...meta, slips },
      warnings: [
        ...warnings.filter((warning) => warning !== outdated),
        `${meta.source}: ${counted(found.length, "non-detection")} in ${name}, such as ${
          found[0]
        }, became missing values, and went to ${name}_limit`,
      ],
    });
  }
  return table;
}

/** A note if the rows are of several filters, which a model would take for one. */
export function bandNotes(table: Table): string[] {
  const name = table.names.find((name) => BAND.test(name));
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
