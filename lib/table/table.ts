import { AstroError, unknownName } from "../base/errors.ts";
import { finiteOrNull, mergeMessages } from "../base/value.ts";
import type { JsonObject, Messages, Result, Value } from "../base/value.ts";
import { take } from "../numeric/arrays.ts";
import { tableAsHtml, tableAsText } from "./display.ts";

/** Numbers, with NaN for a missing one, or text. */
export type Column = Float64Array | readonly string[];

/** Columns by name, in order. Plain arrays of numbers are converted. */
export type Columns =
  | Readonly<Record<string, Column | readonly number[]>>
  | Iterable<readonly [string, Column | readonly number[]]>;

/** What a table carries besides its columns. */
export interface TableOptions extends Partial<Messages> {
  /** Units by column name. */
  readonly units?: Readonly<Record<string, string>>;
  /** Facts about the whole table, such as its `source` file. */
  readonly meta?: JsonObject;
  /** A narrower sort of table, such as `spectrum`. */
  readonly subject?: string;
  /** Other names for columns. The roles `time`, `flux`, `magnitude`, `rv` and `error` are such. */
  readonly aliases?: Readonly<Record<string, string>>;
}

function asColumn(cells: Column | readonly number[]): Column {
  return cells instanceof Float64Array || typeof cells[0] === "string"
    ? cells as Column
    : Float64Array.from(cells as readonly number[]);
}

function entriesOf(columns: Columns): (readonly [string, Column | readonly number[]])[] {
  return Symbol.iterator in columns ? [...columns] : Object.entries(columns);
}

/** Named columns of equal length. Tables share their arrays, so treat those as read-only. */
export class Table implements Result {
  /** Always `table`. */
  readonly kind = "table";
  /** A narrower sort of table, such as `spectrum`. */
  readonly subject?: string;
  /** Column names, in order. */
  readonly names: readonly string[];
  /** Number of rows. */
  readonly length: number;
  /** Units of the columns that have one. */
  readonly units: Readonly<Record<string, string>>;
  /** Facts about the whole table. */
  readonly meta: JsonObject;
  /** Other names for columns. */
  readonly aliases: Readonly<Record<string, string>>;
  /** Reasons to doubt the table. */
  readonly warnings: readonly string[];
  /** Choices made while it was built. */
  readonly notes: readonly string[];
  readonly #columns: ReadonlyMap<string, Column>;

  /** Makes a table. The columns are not copied. */
  constructor(columns: Columns, options: TableOptions = {}) {
    const all = new Map(entriesOf(columns).map(([name, cells]) => [name, asColumn(cells)]));
    this.#columns = all;
    this.names = [...all.keys()];
    this.length = all.get(this.names[0])?.length ?? 0;
    for (const [name, { length }] of all) {
      if (length === this.length) continue;
      throw new AstroError(
        `Column ${name} has ${length} rows, but ${this.names[0]} has ${this.length}`,
      );
    }
    const { units = {}, aliases = {} } = options;
    this.units = Object.fromEntries(
      Object.entries(units).filter(([name, unit]) => unit && all.has(name)),
    );
    this.aliases = Object.fromEntries(Object.entries(aliases).filter(([, name]) => all.has(name)));
    this.meta = options.meta ?? {};
    this.subject = options.subject;
    ({ warnings: this.warnings, notes: this.notes } = mergeMessages(options));
  }

  /** The true name of a column: as given, through an alias, or in another letter case. */
  find(name: string): string | undefined {
    if (this.#columns.has(name)) return name;
    if (Object.hasOwn(this.aliases, name)) return this.aliases[name];
    const alike = this.names.filter((known) => known.toLowerCase() === name.toLowerCase());
    return alike.length === 1 ? alike[0] : undefined;
  }

  /** Whether there is a column by that name. */
  has(name: string): boolean {
    return this.find(name) !== undefined;
  }

  /** The true name of a column given by name, or by number from 1. Throws if there is none. */
  resolve(key: string | number): string {
    const name = this.find(String(key)) ??
      this.names[/^\d+$/.test(String(key)) ? Number(key) - 1 : -1];
    if (name !== undefined) return name;
    throw unknownName("column", String(key), [...this.names, ...Object.keys(this.aliases)]);
  }

  /** A column of either sort. */
  column(key: string | number): Column {
    return this.#columns.get(this.resolve(key))!;
  }

  /** A column of numbers. Throws if it holds text. */
  numbers(key: string | number): Float64Array {
    const name = this.resolve(key), cells = this.column(name);
    if (cells instanceof Float64Array) return cells;
    // Zero-padded whole numbers are kept as they were written, in case they are identifiers.
    const isPadded = cells.some((cell) => /^0\d/.test(cell)) &&
      cells.every((cell) => /^\d{0,15}$/.test(cell));
    if (isPadded) return Float64Array.from(cells, (cell) => cell ? Number(cell) : NaN);
    const slip = (this.meta.slips as JsonObject | undefined)?.[name];
    const cause = typeof slip === "string" ? slip : `its first row is "${cells[0]?.slice(0, 40)}"`;
    throw new AstroError(`Column ${name} holds text where numbers are needed: ${cause}`);
  }

  /** A column as text. A missing number is "". */
  texts(key: string | number): readonly string[] {
    const cells = this.column(key);
    return cells instanceof Float64Array
      ? Array.from(cells, (x) => x === x ? String(x) : "")
      : cells;
  }

  /** The unit of a column, or "". */
  unit(key: string | number): string {
    const name = this.resolve(key);
    return Object.hasOwn(this.units, name) ? this.units[name] : "";
  }

  /** Names and columns, in order. */
  entries(): [string, Column][] {
    return [...this.#columns];
  }

  /** A table of other columns that keeps what this one carries. `options` add to that. */
  rebuilt(columns: Columns, options: TableOptions = {}): Table {
    return new Table(columns, {
      units: { ...this.units, ...options.units },
      aliases: { ...this.aliases, ...options.aliases },
      meta: { ...this.meta, ...options.meta },
      subject: "subject" in options ? options.subject : this.subject,
      ...mergeMessages(this, options),
    });
  }

  /** This table with columns replaced or appended, by their true names. */
  with(columns: Columns, options: TableOptions = {}): Table {
    return this.rebuilt([...this.#columns, ...entriesOf(columns)], options);
  }

  /** The rows at the given indices, in that order. */
  take(indices: ArrayLike<number>, options: TableOptions = {}): Table {
    const rowsOf = (cells: Column): Column =>
      cells instanceof Float64Array ? take(cells, indices) : Array.from(indices, (k) => cells[k]);
    return this.rebuilt(
      this.entries().map(([name, cells]) => [name, rowsOf(cells)] as const),
      options,
    );
  }

  /** A column (its one cell, if there is one row), or an entry of `meta`. */
  field(name: string): Value {
    const fact = Object.hasOwn(this.meta, name) ? this.meta[name] : undefined;
    if (!this.has(name) && fact !== undefined && typeof fact !== "object") return fact;
    const cells = this.column(name);
    return this.length === 1 ? cells[0] : cells;
  }

  /** The first and last rows, aligned. */
  toString(): string {
    return tableAsText(this);
  }

  /** The columns at full precision, with `null` for what is missing or not finite. */
  toJSON(): JsonObject {
    const columns = Object.fromEntries(
      this.entries().map(([name, cells]) => [
        name,
        cells instanceof Float64Array
          ? Array.from(cells, finiteOrNull)
          : cells.map((c) => c || null),
      ]),
    );
    const { kind, subject, names, units, aliases, meta, warnings } = this;
    // A plain object would put a name such as "2020" first.
    const ordered = new Proxy(columns, { ownKeys: () => [...names] });
    return { kind, columns: ordered, units, subject, aliases, meta, warnings };
  }

  /** Shows the table in a Jupyter notebook. */
  [Symbol.for("Jupyter.display")](): Record<string, string> {
    return { "text/plain": this.toString(), "text/html": tableAsHtml(this) };
  }
}

/** The table with some columns under new names. Their units, aliases and slips follow them. */
export function withNames(table: Table, names: ReadonlyMap<string, string>): Table {
  const nameOf = (name: string): string => names.get(name) ?? name;
  const rekeyed = <T>(record: Readonly<Record<string, T>>): Record<string, T> =>
    Object.fromEntries(Object.entries(record).map(([name, value]) => [nameOf(name), value]));
  const slips = table.meta.slips as Record<string, string> | undefined;
  const reworded = (warning: string): string => {
    const name = Object.keys(slips ?? {})
      .find((name) => warning === slipWarning(table.meta.source, name, slips![name]));
    return name === undefined
      ? warning
      : slipWarning(table.meta.source, nameOf(name), slips![name]);
  };
  return new Table(table.entries().map(([name, cells]) => [nameOf(name), cells] as const), {
    ...table,
    units: rekeyed(table.units),
    aliases: Object.fromEntries(
      Object.entries(table.aliases).map(([alias, name]) => [alias, nameOf(name)]),
    ),
    meta: { ...table.meta, slips: slips && rekeyed(slips) },
    warnings: table.warnings.map(reworded),
  });
}

/** The warning for a column of numbers that a slip in one cell keeps as text. */
export function slipWarning(source: unknown, name: string, slip: string): string {
  return `${source}: column ${name} is kept as text, as ${slip}`;
}
