// A report as plain data, which a page and a PDF are both made from.
import type { Figure } from "../plot/figure.ts";

/** A table. Its cells are labels, with TeX between dollar signs; other text must be made `literal`. */
export interface TableBlock {
  readonly type: "table";
  readonly head: readonly string[];
  readonly rows: readonly (readonly string[])[];
}

/** One part of a report. Text outside tables and figures is never read as markup. */
export type Block =
  | { readonly type: "heading" | "paragraph" | "code"; readonly text: string }
  | { readonly type: "verdict"; readonly verdict: string; readonly text: string }
  | { readonly type: "list"; readonly items: readonly string[] }
  | { readonly type: "figure"; readonly figure: Figure; readonly caption: string }
  | TableBlock;

/** A report. */
export interface Document {
  readonly title: string;
  readonly blocks: readonly Block[];
}

/** The colour of each verdict, as Okabe and Ito's palette has them, darkened to be read on white. */
export const VERDICT_COLORS: Readonly<Record<string, string>> = {
  detected: "#00714f",
  doubtful: "#9a5b00",
  none: "#555c64",
  failed: "#b3261e",
};

/** Blocks under a heading; nothing if there are none. Empty lists and tables count as none. */
export function section(
  heading: string,
  ...blocks: readonly (Block | false | undefined | "")[]
): Block[] {
  const kept = blocks.filter((block): block is Block => Boolean(block)).filter((block) =>
    block.type === "list" ? block.items.length > 0 : block.type !== "table" || block.rows.length > 0
  );
  return kept.length > 0 ? [{ type: "heading", text: heading }, ...kept] : [];
}
