// Recognises which columns hold the time, the measurement and its error, from their usual names.
import { median, pointToPointSigma } from "../numeric/statistics.ts";
import type { Table } from "./table.ts";

/** What a column is for. A table keeps these as aliases of its columns. */
export type Role = "time" | "flux" | "magnitude" | "rv" | "error";

/** The roles that a measurement can have, the most preferred first. */
export const MEASUREMENTS = ["flux", "magnitude", "rv"] as const;

/** Patterns of simplified names, best first. */
const NAMES: Record<Exclude<Role, "error">, readonly RegExp[]> = {
  time: [
    /^bjd tdb( \d+)*$/,
    /^(b[kt]?jd|tjd|bmjd|tbjd)\b/,
    /^(time|times|t)( d| days?)?$/,
    /\b(b[kt]?jd|tjd|bmjd)\b/,
    /\bh?hjd\b/,
    /^jd utc$/,
    /\b([mr]?jd[b]?|j d|julian)\b/,
    /^(?!.*\b(exp|exposure|int|integration)\b).*\b(time|tmid|midtime|obstime|timestamp)\b/,
    /^(date|date obs|datetime|utc?|epoch|days?|hours?|minutes?|seconds?)$/,
  ],
  flux: [
    /^pdcsap flux$/,
    /^rel flux t1$/,
    /^flux$/,
    /^(rel|relative|norm|normali[sz]ed|detrended|corrected|corr|diff|differential|target|kspsap|det) ?flux$/,
    /^flux (rel|relative|norm|normali[sz]ed|detrended|corrected|corr)$/,
    /^(?!.*\b(bkg|background|sky|model|comp|ref|c\d+)\b).*flux/,
    /^(f|fcor|counts?|rate|intensity|brightness|lc|lcdata|[mu] ?jy)$/,
  ],
  magnitude: [
    /^(mag|magnitude)s?$/,
    /^(?!.*\b(comp|check|ref|lim|limit)\b).*(mag|magnitude)s?\b/,
    // Muniwin's variable minus comparison, as the Exoplanet Transit Database serves it.
    /^v c$/,
    // ZTF's alerts.
    /^magpsf( corr)?$/,
  ],
  rv: [
    /^(rv|rvs|radial velocity|vrad|v rad|radvel)$/,
    /^(vel|velocity|mnvel|rvel|vr|hrv)$/,
    /\b(rv|rvc|vrad)\b/,
  ],
};

const ERROR_WORD =
  /(errors?|errs?|\bsig(ma)?|sigma\b|\bunc(ert(ainty|ainties)?)?\b|(?<=flux|mag)unc\b|\b(sd|std|std?dev)\b|^s(?=\d$)|^[ed](?= |flux|mag|rv|vel|f$|y$)|^s(?=v?rad|rv)|σ)/g;

/** A better kind of time gives way to a lesser one if it has under this share of that one's rows. */
const LEAST_SHARE = 0.5;

function simplified(name: string): string {
  return name.replace(/([a-z])([A-Z])/g, "$1 $2").toLowerCase().replace(/[^\p{L}\d]+/gu, " ")
    .trim();
}

const UNIT_WORDS: readonly (readonly [RegExp, string])[] = [
  [/\b(hours?|hrs?)\b|^t(ime)? h$/, "h"],
  [/\bminutes?\b|^t(ime)? mins?$/, "min"],
  [/\b(seconds?|secs?)\b|^t(ime)? s$/, "s"],
  [/\b(milliseconds?|msec)\b|^t(ime)? ms$/, "ms"],
  [/^t(ime)? ks(ec)?$/, "ks"],
  [/^t(ime)? (years?|yrs?)$/, "yr"],
  [/\bmmag\b/, "mmag"],
  [/\bppm\b/, "ppm"],
  [/\bppt\b/, "ppt"],
];

/** The unit that a column's name states, as `time_hours` and `dmag(mmag)` do; else "". */
export function impliedUnit(name: string): string {
  const plain = simplified(name);
  return /\b(flux|counts?|per)\b.*\b(s|secs?|second)$/.test(plain)
    ? ""
    : UNIT_WORDS.find(([word]) => word.test(plain))?.[1] ?? "";
}

/** For the name of an error column, the name of what it is the error of; "" if it does not say. */
function subjectOfError(name: string): string | undefined {
  const plain = simplified(name), stem = plain.replace(ERROR_WORD, "");
  return stem === plain || /^(signal|d ?mag)/.test(plain) ? undefined : stem.replaceAll(" ", "");
}

/** Whether a column's name says that it holds errors. */
export function isErrorName(name: string): boolean {
  return subjectOfError(name) !== undefined;
}

/** Columns that may play a role. One kept as text for a slip counts, so that the slip is reported. */
function usableNames(table: Table): string[] {
  const slips = (table.meta.slips ?? {}) as object;
  return table.entries().filter(([name, cells]) =>
    cells instanceof Float64Array
      ? cells.length === 0 || cells.some(Number.isFinite)
      : name in slips
  ).map(([name]) => name);
}

/** How many cells of a column have a value. */
function filledCount(table: Table, name: string): number {
  const cells = table.column(name);
  if (!(cells instanceof Float64Array)) return cells.length;
  let count = 0;
  for (let k = 0; k < cells.length; k++) if (cells[k] === cells[k]) count++;
  return count;
}

/** Whether a name matches, as it is or without the speed's unit in `Vel(m/s)`. */
function isNamed(name: string, pattern: RegExp): boolean {
  return pattern.test(simplified(name).replace(/ [kc]?m ?s( 1)?$/, ""));
}

/** The columns that suit a role equally well, in order. */
export function candidatesFor(table: Table, role: Exclude<Role, "error">): string[] {
  const names = usableNames(table).filter((name) => subjectOfError(name) === undefined);
  const ranks = NAMES[role].map((pattern) => names.filter((name) => isNamed(name, pattern)))
    .filter((matching) => matching.length > 0);
  if (role !== "time" || ranks.length < 2) return ranks[0] ?? [];
  // The AAVSO gives every row a JD, and an HJD only to those whose observer sent one.
  const filled = ranks.map(([name]) => filledCount(table, name));
  return ranks[filled.findIndex((count) => count >= LEAST_SHARE * Math.max(...filled))];
}

/** What ASAS-3 and ZTF's alerts call the errors of a magnitude. */
function surveyErrorName(measured: string): string {
  return measured.replace(/^MAG(?=_\d$)/, "MER").replace(/^mag(?=psf)/, "sigma");
}

/** The column that holds the errors of another, unless most of the measurements have none in it. */
export function errorColumnOf(table: Table, measured: string): string | undefined {
  const name = errorColumnByName(table, measured);
  return name && 2 * filledCount(table, name) >= filledCount(table, measured) ? name : undefined;
}

/** The column that holds the errors of another, judged by name. */
export function errorColumnByName(table: Table, measured: string): string | undefined {
  const compact = (name: string): string => simplified(name).replaceAll(" ", "");
  const errors = usableNames(table).filter((name) =>
    name !== measured && subjectOfError(name) !== undefined && !/\bover\b/.test(simplified(name))
  );
  const own = [measured, ...Object.keys(table.aliases).filter((a) => table.aliases[a] === measured)]
    .map(compact);
  const taken = new Set(table.names.map(compact));
  const next = table.names[table.names.indexOf(measured) + 1];
  const isAkin = (name: string): boolean => {
    const stem = subjectOfError(name)!;
    return !taken.has(stem) && own.some((known) => known.includes(stem) || stem.includes(known));
  };
  const isBare = (name: string): boolean =>
    /^(\d*|bars?|y|phot|obs|tot(al)?|lo(w|wer)?|hi(gh)?|up(per)?|plus|minus)$/.test(
      subjectOfError(name)!,
    );
  return errors.find((name) => subjectOfError(name) === own[0]) ??
    table.names.find((name) => name !== measured && name === surveyErrorName(measured)) ??
    (next === `d${measured}` ? next : undefined) ??
    errors.find((name) => name === next && (isBare(name) || isAkin(name))) ??
    errors.find((name) => isBare(name) || isAkin(name));
}

/** Whether a column without a name could be the errors of `values`, unlike an airmass beside a flux. */
function looksLikeErrors(errors: Float64Array, values: Float64Array): boolean {
  const [sample, measured] = [errors, values].map((cells) => cells.subarray(0, 5000));
  const typical = median(sample), scatter = pointToPointSigma(measured);
  const negatives = sample.reduce((count, error) => count + (error < 0 ? 1 : 0), 0);
  const isSmall = typical < 0.2 * Math.abs(median(measured)) || typical < 30 * scatter;
  return typical >= 0 && negatives <= 0.2 * sample.length && isSmall;
}

/** The independent variable, the measurement and its error by position, passing over row numbers. */
export function columnsByPosition(table: Table): string[] {
  const names = usableNames(table),
    numbers = (k: number): Float64Array => {
      const cells = table.column(names[k]);
      return cells instanceof Float64Array ? cells : new Float64Array();
    };
  const isCounter = names.length > 2 && table.length > 5 && numbers(1).length > 0 &&
    numbers(0).every((cell, k, all) => cell === all[0] + k && all[0] <= 1) &&
    numbers(1).every((cell, k, all) => k === 0 || cell > all[k - 1]);
  if (isCounter) names.shift();
  const hasErrors = names.length > 2 &&
    (numbers(1).length * numbers(2).length === 0 || looksLikeErrors(numbers(2), numbers(1)));
  return names.slice(0, hasErrors ? 3 : 2);
}

/** The roles of a table's columns: those that it already states, and those that its names tell. */
export function findRoles(table: Table): Partial<Record<Role, string>> {
  const roles: Partial<Record<Role, string>> = {};
  const stated = (role: Role): string | undefined =>
    table.names.includes(role) ? role : table.aliases[role];
  for (const role of ["time", ...MEASUREMENTS] as const) {
    const name = stated(role) ?? candidatesFor(table, role)[0];
    if (name !== undefined) roles[role] = name;
  }
  const measured = MEASUREMENTS.map((role) => roles[role]).find(Boolean);
  const error = stated("error") ?? (measured && errorColumnOf(table, measured));
  return error && !table.meta.hasNoErrors ? { ...roles, error } : roles;
}
