// A planet's and its star's published values, from the NASA Exoplanet Archive's TAP service.
import { AstroError } from "../base/errors.ts";
import { formatNumber } from "../base/format.ts";
import { parseTextTable } from "../io/text/table.ts";
import { DAY, UNIX_EPOCH_JD } from "../numeric/constants.ts";
import { Table } from "../table/table.ts";
import { convertTimes } from "../time/convert.ts";
import { findTimeSystem } from "../time/systems.ts";
import { remembered } from "./cache.ts";
import {
  type ArchiveOptions,
  askJson,
  askText,
  strangeAnswer,
  tidyName,
  UnknownTargetError,
} from "./services.ts";

/** A row of the archive's, without its empty cells. */
type Row = Readonly<Record<string, string | number | undefined>>;

/** Our name for each quantity, the archive's, our unit, and the factor from theirs. */
const QUANTITIES: readonly (readonly [string, string, string?, number?])[] = [
  ["per", "pl_orbper", "d"],
  ["T0", "pl_tranmid", "d"],
  ["duration", "pl_trandur", "d", 1 / 24],
  ["depth", "pl_trandep", "", 0.01],
  ["p", "pl_ratror"],
  ["a", "pl_ratdor"],
  ["i", "pl_orbincl", "deg"],
  ["impact", "pl_imppar"],
  ["e", "pl_orbeccen"],
  ["omega", "pl_orblper", "deg"],
  ["K", "pl_rvamp", "m/s"],
  ["lambda", "pl_projobliq", "deg"],
  ["planet_radius", "pl_rade", "R_earth"],
  ["planet_mass", "pl_bmasse", "M_earth"],
  ["teff", "st_teff", "K"],
  ["logg", "st_logg"],
  ["feh", "st_met"],
  ["radius", "st_rad", "R_sun"],
  ["mass", "st_mass", "M_sun"],
  ["density", "st_dens", "g/cm^3"],
  ["vsini", "st_vsin", "km/s"],
  ["distance", "sy_dist", "pc"],
  ["vmag", "sy_vmag", "mag"],
  ["tmag", "sy_tmag", "mag"],
];

/** Text as an ADQL literal. */
function literal(text: string): string {
  return `'${text.replaceAll("'", "''")}'`;
}

async function select(table: string, name: string, options: ArchiveOptions): Promise<Row[]> {
  const query = `select * from ${table} where pl_name=${literal(name)} or hostname=${
    literal(name)
  }`;
  const text = await askText(
    "exoplanets",
    `/TAP/sync?query=${encodeURIComponent(query)}&format=csv`,
    options,
  );
  // An error may come as XML, with status 200.
  if (!/^[^\n<]*\bpl_name\b/.test(text)) throw strangeAnswer("exoplanets", text);
  if (!text.trim().includes("\n")) return [];
  const { names, columns } = parseTextTable(text, "the archive's answer", {
    delimiter: ",",
    header: true,
  });
  return Array.from(
    { length: columns[0].length },
    (_, row) =>
      Object.fromEntries(
        names.map((name, k) => [name, columns[k][row]]).filter(([, cell]) => cell || cell === 0),
      ),
  );
}

/** The archive's own name for a planet or a star, since its tables match names exactly. */
async function archiveName(name: string, options: ArchiveOptions): Promise<string> {
  type Answer = { manifest?: { lookup_status?: string; resolved_name?: string } };
  const path = `/cgi-bin/Lookup/nph-aliaslookup.py?objname=${encodeURIComponent(name)}`;
  const { manifest } = await askJson<Answer>("exoplanets", path, options);
  return manifest?.lookup_status === "OK" && manifest.resolved_name
    ? String(manifest.resolved_name)
    : name;
}

/** The composite rows of a planet or a star, and the rows of each paper. */
async function rowsOf(
  name: string,
  options: ArchiveOptions,
): Promise<{ composite: Row[]; papers: Row[] }> {
  const own = await archiveName(name, options),
    composite = await select("pscomppars", own, options);
  if (composite.length > 0) return { composite, papers: await select("ps", own, options) };
  throw new UnknownTargetError(
    `The NASA Exoplanet Archive has no confirmed planet, or host of one, named "${name}"`,
    'Check its spelling, as in "HD 209458 b"',
  );
}

function numberIn(row: Row, column: string): number {
  return Number(row[column] ?? NaN);
}

function isLimit(row: Row, column: string): boolean {
  return Boolean(numberIn(row, `${column}lim`));
}

/** The greater of a value's two errors; NaN if it has none. */
function errorIn(row: Row, column: string): number {
  return Math.max(...["err1", "err2"].map((side) => Math.abs(numberIn(row, column + side)) || 0)) ||
    NaN;
}

/** The error in days of a transit predicted for today from one row; NaN if the row cannot tell. */
function errorToday(row: Row): number {
  if (isLimit(row, "pl_orbper") || isLimit(row, "pl_tranmid")) return NaN;
  const today = UNIX_EPOCH_JD + Date.now() / 1000 / DAY;
  const cycles = (today - numberIn(row, "pl_tranmid")) / numberIn(row, "pl_orbper");
  return Math.hypot(errorIn(row, "pl_tranmid"), cycles * errorIn(row, "pl_orbper"));
}

function paperOf(link: Row[string]): string {
  return String(link ?? "").replace(/<[^>]*>/g, "").replaceAll("&amp;", "&").trim();
}

/** A composite row whose period and epoch are one paper's: the one that predicts best today. */
function withOneEphemeris(planet: Row, papers: readonly Row[], warnings: string[]): Row {
  const [best] = papers.filter((row) => row.pl_name === planet.pl_name && errorToday(row) > 0).sort(
    (a, b) => errorToday(a) - errorToday(b),
  );
  if (!best) {
    const sources = [
      ...new Set(
        [planet.pl_orbper_reflink, planet.pl_tranmid_reflink].map(paperOf).filter(Boolean),
      ),
    ];
    if (sources.length > 1) {
      warnings.push(
        `The period and the epoch of ${planet.pl_name} are from two papers, and may not belong together`,
      );
    }
    return { ...planet, ephemeris: sources.join("; ") };
  }
  const columns = ["pl_orbper", "pl_tranmid"].flatMap((stem) =>
    ["", "err1", "err2", "lim"].map((end) => stem + end)
  );
  return {
    ...planet,
    ...Object.fromEntries(columns.map((column) => [column, best[column]])),
    pl_tranmid_systemref: best.pl_tsystemref,
    ephemeris: paperOf(best.pl_refname),
  };
}

/** A row with its epoch in BJD_TDB, where it states a system that can be converted. */
function withSystem(planet: Row): Row {
  const stated = findTimeSystem(String(planet.pl_tranmid_systemref ?? "")),
    epoch = numberIn(planet, "pl_tranmid");
  if (Number.isNaN(epoch)) return planet;
  // The archive's "JD" is what it writes when a paper does not say.
  if (!stated || (stated.place === "JD" && !stated.isScaleStated)) {
    return { ...planet, system: "unknown" };
  }
  if (stated.place === "BJD" && !stated.isScaleStated) return { ...planet, system: "BJD" };
  const sight = { ra: numberIn(planet, "ra"), dec: numberIn(planet, "dec") };
  const [converted] = epoch > 2.4e6
    ? convertTimes([epoch], { ...sight, from: stated.name, to: "BJD_TDB" })
    : [NaN];
  return Number.isNaN(converted)
    ? { ...planet, system: stated.name }
    : { ...planet, pl_tranmid: converted, system: "BJD_TDB" };
}

function limitsOf(planet: Row): string {
  return QUANTITIES.filter(([, column]) => isLimit(planet, column) && column in planet).map((
    [name, column, , factor = 1],
  ) =>
    `${name} ${numberIn(planet, `${column}lim`) > 0 ? "<" : ">"} ${
      formatNumber(factor * numberIn(planet, column))
    }`
  ).join(", ");
}

function planetTable(planets: readonly Row[]): Table {
  const texts = (column: string): string[] => planets.map((planet) => String(planet[column] ?? ""));
  const numbers = (column: string): number[] => planets.map((planet) => numberIn(planet, column));
  const measured = QUANTITIES.flatMap(([name, column, unit = "", factor = 1]) =>
    ([[name, numberIn], [`${name}_error`, errorIn]] as const).map(([name, read]) => ({
      name,
      unit,
      cells: planets.map((planet) => isLimit(planet, column) ? NaN : factor * read(planet, column)),
    }))
  );
  const [ephemeris, rest] = [measured.slice(0, 4), measured.slice(4)].map((part) =>
    Object.fromEntries(part.map(({ name, cells }) => [name, cells]))
  );
  return new Table({
    name: texts("pl_name"),
    ...ephemeris,
    system: texts("system"),
    ...rest,
    limits: planets.map(limitsOf),
    mass_kind: texts("pl_bmassprov"),
    tran_flag: numbers("tran_flag"),
    ttv_flag: numbers("ttv_flag"),
    ephemeris: texts("ephemeris"),
    star: texts("hostname"),
    tic: texts("tic_id"),
    ra: numbers("ra"),
    dec: numbers("dec"),
  }, {
    subject: "planets",
    units: {
      ...Object.fromEntries(measured.map(({ name, unit }) => [name, unit])),
      ra: "deg",
      dec: "deg",
    },
  });
}

/**
 * Published values of planets, a row for each, under the names that the models use, each with its `_error`.
 * A star's name gives all its planets. A limit is no value: it is told in `limits`. It uses the network, or the cache.
 */
export async function archivePlanets(
  targets: string | readonly string[],
  options: ArchiveOptions = {},
): Promise<Table> {
  const names = [targets].flat().map(tidyName),
    planets = new Map<unknown, Row>(),
    warnings: string[] = [],
    notes: string[] = [];
  if (names.length === 0) throw new AstroError("Name a planet or a star");
  for (const [k, name] of names.entries()) {
    options.onProgress?.(k / names.length, `asking for ${name}`);
    const answer = await remembered("exoplanets", name, options, (own) => rowsOf(name, own)),
      { composite, papers } = answer.value;
    warnings.push(...answer.warnings);
    notes.push(
      `Values from the NASA Exoplanet Archive on ${answer.date}, which pieces them together from several papers`,
    );
    for (
      const row of composite.toSorted((a, b) => String(a.pl_name) < String(b.pl_name) ? -1 : 1)
    ) {
      planets.set(row.pl_name, withSystem(withOneEphemeris(row, papers, warnings)));
      if (row.ttv_flag === 1) {
        warnings.push(`${row.pl_name} has timing variations, so it keeps to no linear ephemeris`);
      }
    }
  }
  return planetTable([...planets.values()]).with([], { warnings, notes });
}
