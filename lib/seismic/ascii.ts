// BASTA's text files of frequencies, ratios and their covariances.
import { AstroError } from "../base/errors.ts";
import { counted } from "../base/format.ts";
import { readText } from "../io/text/decode.ts";
import { storedMatrix } from "./covariance.ts";
import { checkModes, checkRatios, modeName, ratioName } from "./modes.ts";
import type {
  Mode,
  ModeKey,
  ModeSet,
  ModeUncertainty,
  StoredCovariance,
  StoredRatio,
} from "./modes.ts";
import { asymptoticOrders, guessOrders } from "./orders.ts";
import { hasNoRows, parseTextRows, type TextRows } from "./rows.ts";

/** The names that a column of a `.fre` file, or of one of PBjam's tables, may have. */
export const COLUMN_NAMES = {
  frequency: ["frequency", "f", "freq", "freqs", "modefrequency", "nu", "nu_med"],
  order: ["order", "n", "ns", "radialorder", "enn"],
  degree: ["degree", "l", "ls", "ell", "ells", "angulardegree"],
  error: ["error", "e", "err", "uncert", "uncertainty", "sigma", "nu_mad"],
  error_plus: ["error_plus", "err_plus", "error_upper", "upper_error"],
  error_minus: ["error_minus", "err_minus", "error_lower", "lower_error"],
  flag: ["flag"],
  frequency_mode: ["frequency_mode"],
} as const;

/** What a column holds. */
export type Role = keyof typeof COLUMN_NAMES;

/** Whether columns are those of PBjam's p modes without orders, which the asymptotic relation gives. */
export function isFromPbjam(names: readonly string[]): boolean {
  return names.includes("nu_med") && !names.some((name) => roleOf(name) === "order");
}

function roleOf(name: string): Role | undefined {
  return (Object.keys(COLUMN_NAMES) as Role[])
    .find((role) => (COLUMN_NAMES[role] as readonly string[]).includes(name.toLowerCase()));
}

/** The roles that the last line of column names gives. Remarks in brackets are no part of a name. */
function namedRoles(rows: TextRows, source: string): Role[] | undefined {
  for (const { text, number } of rows.preamble.toReversed()) {
    const plain = text.replace(/\([^)]*\)|\[[^\]]*\]/g, " ")
      .replace(/(radial|angular|mode) (?=order|degree|frequency)/gi, "$1");
    const names = plain.split(/[\s,;|"#%!]+/).filter((name) => /[\p{L}\d]/u.test(name));
    const roles = names.map(roleOf), known = roles.filter((role) => role !== undefined);
    if (known.length < 2 || (names.length !== rows.width && known.length < names.length)) continue;
    const place = `${source}, line ${number}`, stranger = names[roles.indexOf(undefined)];
    if (names.length !== rows.width) {
      throw new AstroError(
        `${place} names ${names.length} columns, but the rows have ${rows.width}`,
      );
    }
    if (stranger) {
      throw new AstroError(
        `${place}: cannot tell what the column "${stranger}" holds`,
        `The columns may be ${Object.keys(COLUMN_NAMES).join(", ")}`,
      );
    }
    const twice = known.find((role, k) => known.indexOf(role) < k);
    if (twice) throw new AstroError(`${place}: two columns hold the ${twice}`);
    const unit = /\b(mHz|nHz|Hz|c\/d|1\/d)\b/.exec(text.replace(/[µμ]|micro.?/gi, "u"))?.[1];
    if (unit) throw new AstroError(`${place}: frequencies must be in µHz, not ${unit}`);
    return known;
  }
}

/** Without names, only order, degree, frequency and error are told apart by their values. */
function guessedRoles(rows: TextRows, source: string): Role[] {
  if (rows.width === 4 && rows.count > 1) {
    const isDegree = [0, 1].map((k) => rows.numbers(k).every((x) => [0, 1, 2, 3].includes(x)));
    const isWhole = [0, 1].every((k) => rows.numbers(k).every(Number.isInteger));
    const isFrequency = rows.numbers(2).every((x, k) => x > rows.numbers(3)[k]);
    if (isWhole && isFrequency && isDegree[0] !== isDegree[1]) {
      const keys: Role[] = isDegree[0] ? ["degree", "order"] : ["order", "degree"];
      return [...keys, "frequency", "error"];
    }
  }
  throw new AstroError(
    `${source} has no line that names its ${counted(rows.width, "column")}`,
    "Start it with one such as: # order degree frequency error",
  );
}

function errorAt(
  k: number,
  error: Float64Array | undefined,
  sides: readonly Float64Array[] | undefined,
): ModeUncertainty {
  if (!sides) return { error: error![k] };
  const errorPlus = sides[0][k], errorMinus = Math.abs(sides[1][k]);
  return { error: error?.[k] ?? (errorPlus + errorMinus) / 2, errorPlus, errorMinus };
}

/** How columns become modes. */
export interface ModeColumnOptions {
  /** True drops upward and downward errors; false requires them (default: keep them if alone). */
  readonly symmetricErrors?: boolean;
  /** Derives all orders from the asymptotic relation, which holds for p modes only. */
  readonly deriveOrders?: boolean;
}

/** The modes in columns of numbers. */
export function modesOfColumns(
  column: (role: Role) => Float64Array | undefined,
  source: string,
  placeOf: (row: number) => string,
  { symmetricErrors, deriveOrders }: ModeColumnOptions,
): Pick<ModeSet, "modes" | "notes" | "warnings"> {
  const needed = (role: Role): Float64Array => {
    const values = column(role);
    if (values) return values;
    throw new AstroError(
      `${source} has no ${role} column`,
      `Name it ${COLUMN_NAMES[role].join(", ")}`,
    );
  };
  const isSymmetric = symmetricErrors ?? (column("error") !== undefined || !column("error_plus"));
  const error = isSymmetric ? needed("error") : column("error");
  const sides = isSymmetric ? undefined : [needed("error_plus"), needed("error_minus")];
  const degrees = needed("degree"), orders = deriveOrders ? undefined : column("order");
  let modes: Mode[] = Array.from(needed("frequency"), (frequency, k) => (
    { l: degrees[k], n: orders ? orders[k] : k, frequency, ...errorAt(k, error, sides) }
  ));
  checkModes(modes, source, placeOf);
  const notes = error ? [] : [`${source}: each error is the mean of its two sides`];
  if (orders) return { modes, notes, warnings: [] };
  modes = (deriveOrders ? asymptoticOrders : guessOrders)(modes, source);
  checkModes(modes, source, (k) => `${placeOf(k)} (order derived)`);
  const doubt = `${source} gives no radial orders. They follow BASTA's rule, which can put ` +
    "l=1 and l=2 one too high; deriveOrders=true uses the asymptotic relation";
  return { modes, notes, warnings: deriveOrders ? [] : [doubt] };
}

async function rowsOf(path: string, widths: readonly number[], form: string): Promise<TextRows> {
  const rows = parseTextRows(await readText(path), path);
  if (widths.includes(rows.width)) return rows;
  throw new AstroError(`${path} has ${counted(rows.width, "column")}; its rows must be "${form}"`);
}

/** The modes of a `.fre` file, given as text. */
export function parseFrequencyText(
  text: string,
  source: string,
  options: ModeColumnOptions,
): Pick<ModeSet, "modes" | "notes" | "warnings"> {
  const rows = parseTextRows(text, source);
  const named = namedRoles(rows, source), roles = named ?? guessedRoles(rows, source);
  const column = (role: Role) =>
    roles.includes(role) ? rows.numbers(roles.indexOf(role)) : undefined;
  const names = rows.preamble.at(-1)?.text.split(/[\s,;#"]+/) ?? [];
  const chosen = { ...options, deriveOrders: options.deriveOrders ?? isFromPbjam(names) };
  const { modes, notes, warnings } = modesOfColumns(column, source, rows.placeOf, chosen);
  return {
    modes,
    notes: [...notes, ...named ? [] : [`Took the columns of ${source} as ${roles.join(", ")}`]],
    warnings: [...warnings, ...rows.warnings],
  };
}

/** The ratios of a `.ratios` file. */
export async function readRatioFile(path: string, symmetric?: boolean): Promise<StoredRatio[]> {
  const rows = await rowsOf(path, [4, 6], "type n value error [error_plus error_minus]");
  const sides = rows.width === 6 && !symmetric ? [rows.numbers(4), rows.numbers(5)] : undefined;
  const [orders, values, errors] = [1, 2, 3].map(rows.numbers);
  const ratios = rows.cells(0).map((kind, k) => (
    { kind: kind.toLowerCase(), n: orders[k], value: values[k], ...errorAt(k, errors, sides) }
  ));
  checkRatios(ratios, rows.placeOf);
  return ratios;
}

/** Elements whose keys are among `known` and whose matrix is positive definite. */
function elementsOf<Key>(
  rows: TextRows,
  source: string,
  keysAt: (column: number) => Key[],
  known: readonly Key[],
  nameOf: (key: Key) => string,
): StoredCovariance<Key>[] {
  const names = new Set(known.map(nameOf)), used = new Set<string>(), seconds = keysAt(2);
  const [covariances, correlations] = [4, 5].map(rows.numbers);
  const elements = keysAt(0).map((first, k) => {
    for (const name of [first, seconds[k]].map(nameOf)) {
      if (!names.has(name)) throw new AstroError(`${rows.placeOf(k)}: the star has no ${name}`);
      used.add(name);
    }
    if (!Number.isFinite(covariances[k] + correlations[k])) {
      throw new AstroError(`${rows.placeOf(k)}: the covariance or the correlation is missing`);
    }
    return { first, second: seconds[k], covariance: covariances[k], correlation: correlations[k] };
  });
  storedMatrix(known.filter((key) => used.has(nameOf(key))), elements, nameOf, source);
  return elements;
}

function modeKeysAt(rows: TextRows, column: number): ModeKey[] {
  const orders = rows.numbers(column + 1);
  return Array.from(rows.numbers(column), (l, k) => ({ l, n: orders[k] }));
}

/** The elements of a `.cov` file. */
export async function readCovarianceFile(
  path: string,
  modes: readonly ModeKey[],
): Promise<ModeSet["covariances"]> {
  const rows = await rowsOf(path, [6], "l1 n1 l2 n2 covariance correlation");
  return elementsOf(rows, path, (column) => modeKeysAt(rows, column), modes, modeName);
}

/** The elements of a `.cov010` or `.cov02` file. */
export async function readRatioCovarianceFile(
  path: string,
  ratios: readonly Pick<StoredRatio, "kind" | "n">[],
): Promise<ModeSet["ratioCovariances"]> {
  const rows = await rowsOf(path, [6], "type1 n1 type2 n2 covariance correlation");
  const keysAt = (column: number) =>
    rows.cells(column).map((kind, k) => ({
      kind: kind.toLowerCase(),
      n: rows.numbers(column + 1)[k],
    }));
  return elementsOf(rows, path, keysAt, ratios, ratioName);
}

/** The modes that an exclusion file lists, as rows of `l n`. */
export async function readExcludedModes(path: string): Promise<ModeKey[]> {
  if (hasNoRows(await readText(path))) return [];
  const rows = await rowsOf(path, [2], "l n"), keys = modeKeysAt(rows, 0);
  const slip = keys.findIndex(({ l, n }) => !(Number.isInteger(l) && Number.isInteger(n)));
  if (slip >= 0) throw new AstroError(`${rows.placeOf(slip)}: l and n must be whole numbers`);
  return keys;
}
