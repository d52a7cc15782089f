// Apache Parquet, as pandas, Astropy and the archives write it.
import { AstroError, describeError } from "../base/errors.ts";
import { checkLimit, LIMITS } from "../base/limits.ts";
import { openParquet } from "../deps/parquet.ts";
import { declaredUnits } from "./ecsv.ts";
import { type Column, Table } from "./table.ts";

function isNumeric(cell: unknown): boolean {
  if (typeof cell === "bigint") return Number.isSafeInteger(Number(cell));
  return cell === null || cell === undefined || typeof cell === "number" ||
    typeof cell === "boolean";
}

function asText(cell: unknown): string {
  if (cell instanceof Date) return cell.toISOString();
  if (Array.isArray(cell)) return `[${cell.map((item) => asText(item) || "nan").join(",")}]`;
  if (cell === null || typeof cell !== "object") return String(cell ?? "");
  return JSON.stringify(cell, (_, item) => typeof item === "bigint" ? String(item) : item);
}

function columnOf(runs: readonly ArrayLike<unknown>[]): Column {
  const cells = runs.flatMap((run) => Array.from(run));
  return cells.every(isNumeric)
    ? new Float64Array(cells.length).map((_, k) => Number(cells[k] ?? NaN))
    : cells.map(asText);
}

/** The table in a Parquet file. Lists become text, and whole numbers too long for a double too. */
export async function parseParquet(bytes: Uint8Array, source: string): Promise<Table> {
  try {
    const file = await openParquet(bytes), { names, rows } = file;
    checkLimit(names.length, LIMITS.columns, `columns in ${source}`);
    checkLimit(
      Math.max(rows * names.length, file.values),
      LIMITS.packedCells,
      `cells in ${source}`,
    );
    checkLimit(file.bytes, LIMITS.fileBytes, `bytes in ${source} once expanded`);
    const columns = new Map<string, Column>();
    for (const [k, name] of names.entries()) {
      const cells = columnOf(file.read(k));
      if (cells.length !== rows) throw new Error(`${name} has ${cells.length} of ${rows} rows`);
      columns.set(name, cells);
    }
    const units = await declaredUnits(file.facts.get("table_meta_yaml") ?? "");
    return new Table(columns, { units, meta: { source } });
  } catch (error) {
    if (error instanceof AstroError) throw error;
    const cause = `it is damaged or cut short (${describeError(error)})`;
    throw new AstroError(`Cannot read ${source} as Parquet: ${cause}`);
  }
}
