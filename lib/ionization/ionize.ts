// Ionization equilibrium on a grid of conditions, or for each row of a table.
import { AstroError } from "../base/errors.ts";
import { counted, someOf } from "../base/format.ts";
import { checkLimit, LIMITS } from "../base/limits.ts";
import { mergeMessages } from "../base/value.ts";
import { convertUnit } from "../numeric/units.ts";
import { type Column, Table } from "../table/table.ts";
import type { Conditions } from "./solver/batches.ts";
import { KELVIN_PER_EV } from "./constants.ts";
import { findIon } from "./ions.ts";
import { type IonizationOptions, solveConditions } from "./results.ts";

/** The conditions of clouds, each given as a `Given`. */
export interface CloudConditions<Given> {
  /** The density of hydrogen nuclei, cm⁻³. */
  readonly nH?: Given;
  /** Its decimal logarithm, in its place. */
  readonly lognH?: Given;
  /** The temperature, K. */
  readonly T?: Given;
  /** Its decimal logarithm, in its place. */
  readonly logT?: Given;
  /** The metallicity in solar units, which scales every element after helium (default 1). */
  readonly Z?: Given;
  /** Its decimal logarithm, in its place. */
  readonly logZ?: Given;
  /** The redshift of the background (default 0). */
  readonly z?: Given;
  /** The cloud's thickness, kpc, for column densities. */
  readonly size?: Given;
}

/** Options of `ionize`: each condition is a number or a list of them. */
export interface IonizeOptions
  extends IonizationOptions, CloudConditions<number | ArrayLike<number>> {}

type Name = keyof Conditions;

/** Unit, range and default of each condition, from the slowest to vary in a grid to the fastest. */
const CONDITIONS: Readonly<
  Record<Name, readonly [unit: string, low: number, high: number, usual?: number]>
> = {
  z: ["", 0, 100, 0],
  Z: ["", 0, 1e4, 1],
  size: ["kpc", 0, 1e7, NaN],
  nH: ["cm^-3", 1e-15, 1e18],
  T: ["K", 1, 1e10],
};
const NAMES = Object.keys(CONDITIONS) as Name[];

/** The logarithms of round numbers give those numbers exactly. */
function powerOfTen(log: number): number {
  return Number.isInteger(log) ? Number(`1e${log}`) : 10 ** log;
}

/** What was given for a condition, and whether as a logarithm. */
function givenFor<Given>(
  options: CloudConditions<Given>,
  name: Name,
): [Given | undefined, boolean] {
  const linear = options[name], log = options[`log${name}` as keyof typeof options];
  if (linear !== undefined && log !== undefined) {
    throw new AstroError(`Give ${name} or log${name}, not both`);
  }
  return [linear ?? log, log !== undefined];
}

function isAllowed(name: Name, value: number): boolean {
  return value >= CONDITIONS[name][1] && value <= CONDITIONS[name][2];
}

function checked(name: Name, given: number, isLog: boolean): number {
  const value = isLog ? powerOfTen(given) : given, [unit, low, high] = CONDITIONS[name];
  if (isAllowed(name, value)) return value;
  const hint = name === "z" || name === "size"
    ? undefined
    : `${name} is linear, and log${name} is its logarithm`;
  const range = `${low}..${high > 1e4 ? high.toExponential() : high} ${unit}`.trim();
  throw new AstroError(`${name} must lie in ${range}: got ${isLog ? `10^${given}` : given}`, hint);
}

function usualValue(name: Name, hint?: string): number {
  const usual = CONDITIONS[name][3];
  if (usual !== undefined) return usual;
  throw new AstroError(`The clouds need ${name} (in ${CONDITIONS[name][0]}) or log${name}`, hint);
}

/** Whether a condition is the temperature, and that is to be solved for. */
function isSolvedFor(name: Name, options: IonizationOptions & CloudConditions<unknown>): boolean {
  if (name !== "T" || !options.thermal) return false;
  if (givenFor(options, name)[0] === undefined) return true;
  throw new AstroError("Give a temperature or thermal=true, not both");
}

function unitsOf(names: readonly Name[]): Record<string, string> {
  return Object.fromEntries(names.map((name) => [name, CONDITIONS[name][0]]));
}

function expanded(cells: number | Float64Array, count: number): Float64Array {
  return typeof cells === "number" ? new Float64Array(count).fill(cells) : cells;
}

/**
 * The ionization equilibrium of optically thin gas, for every combination of the conditions. The
 * table has a row for each cloud: `nH`, `T`, `ne`, the ions, and then any of `z`, `Z` and `size`
 * that has several values. `T` varies fastest, then `nH`.
 */
export async function ionize(options: IonizeOptions): Promise<Table> {
  const axes = NAMES.map((name) => {
    if (isSolvedFor(name, options)) return [NaN];
    const [given, isLog] = givenFor(options, name);
    if (given === undefined) return [usualValue(name)];
    const values = Array.from(
      typeof given === "number" ? [given] : given,
      (x) => checked(name, x, isLog),
    );
    if (values.length === 0) throw new AstroError(`${name} has no values`);
    return values;
  });
  const count = axes.reduce((product, axis) => product * axis.length, 1);
  checkLimit(count, LIMITS.rangeLength, "clouds");
  let run = count;
  const conditions = Object.fromEntries(axes.map((axis, k) => {
    run /= axis.length;
    const cellAt = (_: number, row: number): number => axis[Math.floor(row / run) % axis.length];
    return [NAMES[k], axis.length === 1 ? axis[0] : new Float64Array(count).map(cellAt)];
  })) as Conditions;
  const solved = await solveConditions(conditions, count, options);
  const columnsOf = (names: Name[]): [string, Column][] =>
    names.map((name) => [name, expanded(conditions[name], count)]);
  const varied = (["z", "Z", "size"] as const).filter((name) =>
    typeof conditions[name] !== "number"
  );
  return solved.rebuilt(
    new Map([...columnsOf(["nH", "T"]), ...solved.entries(), ...columnsOf(varied)]),
    {
      units: unitsOf(NAMES),
    },
  );
}

/** Names by which a table's columns are recognised. Only `Z` and `z` depend on letter case. */
const COLUMN_NAMES: Readonly<Record<Name, RegExp>> = {
  z: /^(z|[Rr]edshift)$/,
  Z: /^([Ll]og(10)?_?)?(Z|[Mm]etallicity)$/,
  size: /^(log(10)?_?)?size$/i,
  nH: /^([Ll]og(10)?_?)?(n_?[Hh]|hden)$/,
  T: /^([Ll]og(10)?_?)?(T(_K)?|[Tt]emp(erature)?|TEMP(ERATURE)?)$/,
};

/** The column that holds a condition, if one is named for it. */
function recognized(table: Table, name: Name): string | undefined {
  // Beside x and y, z is a position.
  const isPosition = (column: string): boolean =>
    column === "z" && table.has("x") && table.has("y");
  const fitting = table.names.filter((column) =>
    COLUMN_NAMES[name].test(column) && !isPosition(column)
  );
  if (fitting.length < 2 || fitting.includes(name)) {
    return fitting.find((c) => c === name) ?? fitting[0];
  }
  throw new AstroError(
    `Both ${fitting.join(" and ")} could be ${name}`,
    `Choose one with ${name}= or log${name}=`,
  );
}

async function columnFor(
  table: Table,
  column: string,
  name: Name,
  isLog: boolean,
): Promise<Float64Array> {
  const cells = isLog ? table.numbers(column).map(powerOfTen) : table.numbers(column);
  const [wanted] = CONDITIONS[name];
  const unit = table.unit(column).replace(/^(log(10)?|dex)\W*|[()[\]]/g, "").replace(
    /m(\*\*)?-3$/,
    "m^-3",
  );
  if (!wanted || !unit || unit === wanted) return cells;
  const energy = name === "T" ? { eV: 1, keV: 1e3 }[unit] : undefined;
  const factor = energy ? energy * KELVIN_PER_EV : await convertUnit(1, unit, wanted);
  return cells.map((x) => x * factor);
}

/** The columns of an earlier result are replaced; any other that clashes keeps its cells as NAME_in. */
function keptColumns(table: Table, added: ReadonlyMap<string, Column>): [string, string][] {
  const isResult = (name: string): boolean =>
    table.subject === "ionization" &&
    (name === "ne" || name === "tau" || added.has(name) ||
      findIon(name.split("_").slice(-2).join("_")) !== undefined);
  return table.names.filter((name) => added.get(name) === table.column(name) || !isResult(name))
    .map((
      name,
    ) => [name, added.has(name) && added.get(name) !== table.column(name) ? `${name}_in` : name]);
}

/**
 * The ionization equilibrium of each row of a table, added to it as `ionize` names them. A condition
 * is a number for all rows or the name of a column; by default it is the column of its own name.
 */
export async function ionizeTable(
  table: Table,
  options: IonizationOptions & CloudConditions<number | string> = {},
): Promise<Table> {
  const conditions = {} as Record<Name, number | Float64Array>, taken = [];
  for (const name of NAMES) {
    if (isSolvedFor(name, options)) {
      conditions[name] = NaN;
      continue;
    }
    const [given = recognized(table, name), saidLog] = givenFor(options, name);
    if (given === undefined) {
      conditions[name] = usualValue(
        name,
        `Name one of the columns: ${someOf(table.names, 20)}`,
      );
    } else if (typeof given === "number") conditions[name] = checked(name, given, saidLog);
    else {
      const column = table.resolve(given), isLog = saidLog || /^log/i.test(column);
      conditions[name] = await columnFor(table, column, name, isLog);
      taken.push(column === name && !isLog ? name : `${name} = ${isLog ? "10^" : ""}${column}`);
    }
  }
  const count = table.length,
    nH = expanded(conditions.nH, count),
    usable = nH.slice(),
    warnings = [];
  for (const name of NAMES) {
    const cells = conditions[name];
    if (typeof cells === "number") continue;
    let bad = 0;
    for (let row = 0; row < count; row++) {
      if (!isAllowed(name, cells[row])) [usable[row], bad] = [NaN, bad + 1];
    }
    if (bad === count && bad > 0) checked(name, cells[0], false);
    if (bad > 0) {
      warnings.push(
        `Left ${counted(bad, "row")} blank: ${name} is missing or outside ${
          CONDITIONS[name].slice(1, 3).join("..")
        }`,
      );
    }
  }
  const solved = await solveConditions({ ...conditions, nH: usable }, count, options);
  const added = new Map([["nH", nH], ["T", expanded(conditions.T, count)], ...solved.entries()]);
  // A column that an argument overrules must not pass for the value used.
  const overruled = (["z", "Z", "size"] as const).filter((name) =>
    table.names.includes(name) && givenFor(options, name)[0] !== undefined &&
    conditions[name] !== table.column(name)
  );
  for (const name of overruled) added.set(name, expanded(conditions[name], count));
  const kept = keptColumns(table, added);
  const notes = [
    ...taken.length > 0 ? [`Took ${taken.join(", ")} from the table`] : [],
    ...kept.flatMap(([old, name]) => old === name ? [] : [`The table's own ${old} is now ${name}`]),
  ];
  return new Table([...kept.map(([old, name]) => [name, table.column(old)] as const), ...added], {
    subject: "ionization",
    units: {
      ...Object.fromEntries(kept.map(([old, name]) => [name, table.unit(old)])),
      ...solved.units,
      ...unitsOf(["nH", "T", ...overruled]),
    },
    meta: { ...table.meta, ...solved.meta },
    ...mergeMessages(table, { notes, warnings }, solved),
  });
}
