// Excel workbooks. A sheet becomes text, so that titles, headers and units are found as in any table.
import { AstroError, describeError, unknownName } from "../base/errors.ts";
import { someOf } from "../base/format.ts";
import { checkLimit, LIMITS } from "../base/limits.ts";
import { readSheets, type Sheet, zippedXml } from "../deps/xlsx.ts";

/** The cells in the rectangle that a sheet spans. The library makes them all, however few are filled. */
function spannedCells(xml: string): number {
  let columns = 0, rows = 0;
  for (const [, letters = "", row] of xml.matchAll(/(?:\br=["']|\bref=["']\w+:)([A-Z]+)?(\d+)/g)) {
    const column = [...letters].reduce((sum, letter) => 26 * sum + letter.charCodeAt(0) - 64, 0);
    columns = Math.max(columns, column);
    rows = Math.max(rows, Number(row));
  }
  return Math.max(1, columns) * rows;
}

async function sheetsIn(bytes: Uint8Array, source: string): Promise<Sheet[]> {
  try {
    const what = `bytes in ${source} once expanded`;
    const files = await zippedXml(bytes, (size) => checkLimit(size, LIMITS.workbookBytes, what));
    if (!files["xl/workbook.xml"]) {
      throw new AstroError(
        `Cannot read ${source}: it is a zip archive, but no Excel workbook`,
        "Expand it, or save the table as .xlsx or CSV",
      );
    }
    let cells = 0;
    for (const [name, xml] of Object.entries(files)) {
      if (!name.includes("worksheets/")) continue;
      // Rules and formats that follow the cells may span whole columns.
      cells += spannedCells(new TextDecoder().decode(xml).split(/<\/(?:\w+:)?sheetData>/)[0]);
    }
    checkLimit(cells, LIMITS.packedCells, `cells in ${source}`);
    const sheets = await readSheets(files), lost = sheets.find(({ data }) => !data);
    if (lost) throw new Error(`its sheet ${lost.sheet} has no cells`);
    return sheets;
  } catch (error) {
    if (error instanceof AstroError) throw error;
    const cause = `it is damaged or cut short (${describeError(error)})`;
    throw new AstroError(`Cannot read ${source} as a workbook: ${cause}`);
  }
}

function cellText(cell: unknown): string {
  const text = cell instanceof Date ? cell.toJSON() ?? "" : String(cell ?? "");
  return /["\t\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** A sheet, by name or by number from 1, with tabs between its cells. The default is the first filled. */
export async function sheetAsText(
  bytes: Uint8Array,
  source: string,
  key?: string | number,
): Promise<{ text: string; notes: string[] }> {
  const sheets = await sheetsIn(bytes, source),
    filled = sheets.filter(({ data }) => data.length > 0);
  const chosen = key === undefined
    ? filled[0] ?? { sheet: "", data: [] }
    : sheets.find(({ sheet }) => sheet === String(key)) ?? sheets[Number(key) - 1];
  if (!chosen) {
    throw unknownName(
      `sheet in ${source}`,
      String(key),
      sheets.map(({ sheet }) => sheet),
    );
  }
  const others = key === undefined ? filled.slice(1).map(({ sheet }) => sheet) : [];
  return {
    text: chosen.data.map((row) => row.map(cellText).join("\t")).join("\n"),
    notes: others.length > 0
      ? [`Read the sheet ${chosen.sheet}; sheet= takes ${someOf(others)}`]
      : [],
  };
}
