// Modes and sequences as tables. What has no column goes in `meta`, keyed so that it survives
// the sorting and removal of rows.
import { AstroError } from "../base/errors.ts";
import { type JsonObject, mergeMessages } from "../base/value.ts";
import { Table } from "../table/table.ts";
import {
  COLUMN_NAMES,
  isFromPbjam,
  type ModeColumnOptions,
  modesOfColumns,
  type Role,
} from "./ascii.ts";
import { errorsOf, modeCovariance, pseudoInverse } from "./covariance.ts";
import { MICROHERTZ_SPELLING, type Mode, type ModeSet, ratioName } from "./modes.ts";
import type { LargeSeparation } from "./separation.ts";
import { type SeismicQuantity, type SeismicSequence, sequenceOf } from "./sequence.ts";

type Companions = Pick<ModeSet, "covariances" | "ratios" | "ratioCovariances">;

/** The modes as a table of `l`, `n`, `frequency` and `error`. */
export function modeTable(set: ModeSet): Table {
  const { modes, star, source, covariances, ratios, ratioCovariances } = set;
  const column = (of: (mode: Mode) => number): Float64Array => Float64Array.from(modes, of);
  const sides = modes.some((mode) => mode.errorPlus !== undefined) && {
    error_plus: column((mode) => mode.errorPlus ?? mode.error),
    error_minus: column((mode) => mode.errorMinus ?? mode.error),
  };
  const companions = { covariances, ratios, ratioCovariances } as unknown as JsonObject;
  return new Table({
    l: column((mode) => mode.l),
    n: column((mode) => mode.n),
    frequency: column((mode) => mode.frequency),
    error: column((mode) => mode.error),
    ...sides,
  }, {
    subject: "modes",
    units: { frequency: "uHz", error: "uHz", error_plus: "uHz", error_minus: "uHz" },
    meta: {
      star,
      source,
      companions: covariances.length + ratios.length > 0 ? companions : undefined,
    },
    ...mergeMessages(set),
  });
}

/** The modes in any table whose columns are named as those of a `.fre` file may be. */
export function modesFromTable(table: Table, options: ModeColumnOptions = {}): ModeSet {
  const { star = "", source = "the table", companions } = table.meta;
  const column = (role: Role): Float64Array | undefined => {
    const name = COLUMN_NAMES[role].find((candidate) => table.has(candidate));
    if (name === undefined) return undefined;
    const unit = table.unit(name);
    if (!unit || MICROHERTZ_SPELLING.test(unit)) return table.numbers(name);
    throw new AstroError(`The column ${name} must be in µHz, not ${unit}`);
  };
  const symmetricErrors = options.symmetricErrors ??
    (table.subject === "modes" ? !table.has("error_plus") : undefined);
  const read = modesOfColumns(column, `${source}`, (k) => `${source}, row ${k + 1}`, {
    deriveOrders: options.deriveOrders ?? isFromPbjam(table.names),
    symmetricErrors,
  });
  return {
    star: `${star}`,
    source: `${source}`,
    modes: read.modes,
    ...(companions as unknown as Companions | undefined) ??
      { covariances: [], ratios: [], ratioCovariances: [] },
    ...mergeMessages(table, read),
  };
}

/** The large separation as a table of one row: `dnu`, `dnu_err` and `numax`. */
export function separationTable(separation: LargeSeparation): Table {
  const { value, error, numax } = separation;
  return new Table({ dnu: [value], dnu_err: [error], numax: [numax] }, {
    units: { dnu: "uHz", dnu_err: "uHz", numax: "uHz" },
    ...mergeMessages(separation),
  });
}

function quantityName(row: Pick<SeismicQuantity, "kind" | "n">): string {
  return Number.isNaN(row.n) ? row.kind : ratioName(row);
}

/** A sequence as a table of `kind`, `n`, `frequency`, `value` and `error`. */
export function sequenceTable(sequence: SeismicSequence): Table {
  const { type, rows, errors, covariance } = sequence;
  return new Table({
    kind: rows.map((row) => row.kind),
    n: rows.map((row) => row.n),
    frequency: rows.map((row) => row.frequency),
    value: rows.map((row) => row.value),
    error: errors,
  }, {
    subject: "sequence",
    units: { frequency: "uHz" },
    meta: { type, covariance: { names: rows.map(quantityName), values: Array.from(covariance) } },
    ...mergeMessages(sequence),
  });
}

/** The sequence of the rows that are left in a table made by `sequenceTable`. */
export function sequenceFromTable(table: Table): SeismicSequence {
  const stored = table.meta.covariance as { names: string[]; values: number[] } | undefined;
  if (!stored) throw new AstroError("The table holds no ratios, epsilon differences or glitches");
  const [n, frequency, value, error] = ["n", "frequency", "value", "error"].map((x) =>
    table.numbers(x)
  );
  const rows = table.texts("kind").map((kind, k) => ({
    kind,
    n: n[k],
    frequency: frequency[k],
    value: value[k],
  }));
  const places = rows.map((row) => stored.names.indexOf(quantityName(row))),
    size = stored.names.length;
  if (places.includes(-1)) {
    throw new AstroError(`There is no covariance for ${quantityName(rows[places.indexOf(-1)])}`);
  }
  // The correlations are kept, so that errors rescaled in the table carry over.
  const original = errorsOf(Float64Array.from(stored.values));
  const growth = places.map((place, k) => error[k] / original[place]);
  const covariance = Float64Array.from(
    places.flatMap((i, a) =>
      places.map((j, b) => stored.values[i * size + j] * growth[a] * growth[b])
    ),
  );
  return sequenceOf(`${table.meta.type}`, rows, covariance, {}, table);
}

/** A square matrix as a table: `name`, then a column for each of its rows. */
function matrixTable(names: readonly string[], matrix: Float64Array): Table {
  const size = names.length;
  return new Table([
    ["name", names],
    ...names.map((name, k) => [name, matrix.slice(k * size, (k + 1) * size)] as const),
  ]);
}

/** The covariance of a sequence, or its inverse, with rows and columns named as in `r01_13`. */
export function sequenceCovarianceTable(sequence: SeismicSequence, inverse = false): Table {
  const names = sequence.rows.map(({ kind, n }) => Number.isNaN(n) ? kind : `${kind}_${n}`);
  return matrixTable(names, inverse ? sequence.inverse : sequence.covariance).with(
    [],
    mergeMessages(sequence),
  );
}

/** The covariance of modes in µHz², the file's if it has one, or its inverse; named as in `l0_n13`. */
export function modeCovarianceTable(set: ModeSet, inverse = false): Table {
  const covariance = modeCovariance(set, set.covariances.length > 0);
  const names = set.modes.map(({ l, n }) => `l${l}_n${n}`);
  return matrixTable(names, inverse ? pseudoInverse(covariance).inverse : covariance).with(
    [],
    mergeMessages(set),
  );
}
