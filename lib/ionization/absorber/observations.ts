// Measured column densities, as the data of a fit.
import { AstroError } from "../../base/errors.ts";
import { counted, someOf } from "../../base/format.ts";
import { readLimits, withLimitsApart } from "../../fit/data/limits.ts";
import type { ColumnChoice, Observations } from "../../fit/model/definition.ts";
import { take } from "../../numeric/arrays.ts";
import type { Table } from "../../table/table.ts";
import { findIon, type Ion, ionName, parseIon } from "../ions.ts";

/** An ion as a number, in Kurucz's way: the atomic number plus a hundredth of the charge. */
export function codeOf({ element, charge }: Ion): number {
  return (100 * element + charge) / 100;
}

/** The number that stands for an ion in `ionizationModel`: 6.03 for `C_IV`. */
export function ionCode(name: string): number {
  return codeOf(parseIon(name));
}

/** The ion that a number stands for. */
export function ionOf(code: number): Ion {
  const element = Math.floor(code), charge = Math.round(100 * (code - element));
  const isIon = element >= 1 && element <= 30 && charge <= element;
  if (isIon && Math.abs(codeOf({ element, charge }) - code) < 1e-6) return { element, charge };
  throw new AstroError(
    `${code} stands for no ion`,
    "Write the atomic number plus a hundredth of the charge: C IV is 6.03",
  );
}

const ERROR = /err|sig|unc|^(e|d|delta)_?(log_?)?n/i;
const LIMIT = /lim|^l_|fla?g/i;
/** Cells of a column of limits that mark a measurement. */
const MEASURED = /^(|0|=|-+|no|false|nan|none|det.*|measured)$/i;
const SIDE_OF_MARK: Readonly<Record<string, number>> = { "<": -1, ">": 1 };

function choose(
  table: Table,
  given: string | number | undefined,
  fitting: string[],
  what: string,
  key: string,
): string | undefined {
  if (given !== undefined) return table.resolve(given);
  if (fitting.length < 2) return fitting[0];
  throw new AstroError(
    `Cannot tell which column holds ${what}: ${fitting.join(" or ")}`,
    `Name it with ${key}=`,
  );
}

function columnsOf(
  table: Table,
  choice: ColumnChoice,
): [ion: string, value: string, error?: string] {
  const isText = (name: string): boolean => !(table.column(name) instanceof Float64Array);
  const named = (pattern: RegExp): string[] => table.names.filter((name) => pattern.test(name));
  const either = (first: string[], second: string[]): string[] => first.length > 0 ? first : second;
  const ofIons = table.names.filter((name) => isText(name) && table.texts(name).some(findIon));
  const ion = choose(
    table,
    choice.time,
    either(named(/^(ion|species)$/i), ofIons),
    "the ions",
    "time",
  );
  const rest = table.names.filter((name) => name !== ion && !LIMIT.test(name) && !ERROR.test(name));
  const unnamed = table.meta.isHeaderless ? rest.filter((name) => !isText(name)) : [];
  const values = either(
    rest.filter((name) => /^(log(10)?\W?_?)?(n|col(umn)?)\W?$/i.test(name)),
    unnamed.slice(0, 1),
  );
  const value = choose(table, choice.flux, values, "the column densities", "flux");
  if (ion === undefined || value === undefined) {
    throw new AstroError(
      `Expected the columns ion, logN and error: got ${table.names.join(", ")}`,
      "Or name them with time=, flux= and error=",
    );
  }
  return [
    ion,
    value,
    choose(table, choice.error, either(named(ERROR), unnamed.slice(1)), "the errors", "error"),
  ];
}

/** The width in dex of a limit that states no error: about what the continuum and the window leave open. */
const LIMIT_WIDTH = 0.1;

/** pyigm's and linetools' `flag_N`, in which 1 is a detection, 2 saturated, and 3 an upper limit. */
const FLAG_N = /^(flag_?N|N_?flag|flg_?(N|clm))$/i;
const SIDE_OF_FLAG_N: Readonly<Record<string, number>> = { 1: 0, 2: 1, 3: -1 };

/** The column densities, each row's side as `Observations.limits` has it, and NaN for a row that is flagged otherwise. */
function withSides(table: Table, column: string): { values: Float64Array; sides: Float64Array } {
  const { values, limits } = readLimits(table, column);
  const sides = limits ?? new Float64Array(table.length);
  for (const name of table.names.filter((name) => LIMIT.test(name))) {
    const marks = table.texts(name).map((mark) => mark.trim());
    const isFlagN = FLAG_N.test(name) && marks.includes("1");
    marks.forEach((mark, row) => {
      if (isFlagN) sides[row] = SIDE_OF_FLAG_N[mark] ?? NaN;
      else if (sides[row] === 0 && !MEASURED.test(mark)) sides[row] = SIDE_OF_MARK[mark] ?? NaN;
    });
  }
  return { values, sides };
}

/** The rows of a table of `ion`, `logN` (or `N`, cm⁻²) and `error`, with any upper and lower limits. */
export function observeColumns(given: Table, choice: ColumnChoice): Observations {
  if (choice.detrend?.length) throw new AstroError("Column densities have no trend to remove");
  const table = withLimitsApart(given), source = table.meta.source as string | undefined;
  const [ionColumn, valueColumn, errorColumn] = columnsOf(table, choice);
  const cells = table.column(ionColumn);
  const ions = cells instanceof Float64Array ? Array.from(cells, ionOf) : cells.map(parseIon);
  const { values, sides } = withSides(table, valueColumn);
  const errors = errorColumn ? table.numbers(errorColumn) : undefined;
  const isLinear = values.some((x) => x > 100 && x < Infinity);
  const isUsable = (k: number): boolean =>
    values[k] > 0 && values[k] < Infinity && !Number.isNaN(sides[k]) &&
    (!errors || (errors[k] > 0 && errors[k] < Infinity) || sides[k] !== 0);
  const all = ions.map((_, k) => k);
  const dropped = all.filter((k) => !isUsable(k)).map((k) => ionName(ions[k]));
  const rows = all.filter(isUsable).sort((a, b) => codeOf(ions[a]) - codeOf(ions[b]));
  if (rows.length === 0) {
    throw new AstroError("No row has a measured column density with a positive error");
  }
  const odd = rows.find((k) => isLinear ? values[k] < 1e5 : values[k] < 5 || values[k] > 26);
  if (odd !== undefined) {
    throw new AstroError(
      `The column densities must all be in cm^-2, above 1e5, or all log10 of that, from 5 to 26: ${
        ionName(ions[odd])
      } has ${values[odd]}`,
    );
  }
  const inDex = (k: number): number =>
    isLinear && errors![k] > 10 ? errors![k] / (values[k] * Math.LN10) : errors![k];
  // Catalogues fill a limit's error with 0, or with 9.99 and the like.
  const lacksError = (k: number): boolean => sides[k] !== 0 && !(inDex(k) > 0 && inDex(k) < 1);
  const widened = errors ? rows.filter(lacksError).length : 0;
  return {
    x: Float64Array.from(rows, (k) => codeOf(ions[k])),
    y: Float64Array.from(rows, (k) => isLinear ? Math.log10(values[k]) : values[k]),
    error: errors && Float64Array.from(rows, (k) => lacksError(k) ? LIMIT_WIDTH : inDex(k)),
    limits: rows.some((k) => sides[k]) ? take(sides, rows) : undefined,
    regressors: new Map(),
    xQuantity: { name: "ion" },
    yQuantity: { name: "logN" },
    source,
    warnings: [
      ...table.warnings,
      ...dropped.length > 0
        ? [
          `Left out ${
            someOf(dropped)
          }: rows with no value, no error or an unknown flag are not fitted`,
        ]
        : [],
    ],
    notes: [
      `Took ions from ${ionColumn}, ${isLinear ? "N" : "log N"} from ${valueColumn}${
        errorColumn ? `, errors from ${errorColumn}` : ""
      }`,
      ...widened > 0
        ? [`${counted(widened, "limit")} with no error took a width of ${LIMIT_WIDTH} dex`]
        : [],
    ],
  };
}
