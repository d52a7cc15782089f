/** What separates cells. A space stands for any run of spaces and tabs. */
export type Delimiter = " " | "\t" | "," | ";" | "|";

const QUOTE = 34, HASH = 35, NEWLINE = 10;

/** Finds the cells of a row as positions in the text, so that numbers need not be copied out. */
export class CellScanner {
  readonly starts: number[] = [];
  readonly ends: number[] = [];
  /** Cells in the row that was last scanned. */
  count = 0;
  /** Line ends inside the quoted cells of that row. */
  innerLines = 0;
  readonly #separator: number;

  constructor(readonly text: string, delimiter: Delimiter) {
    this.#separator = delimiter.charCodeAt(0);
  }

  /**
   * Scans a row that should have `width` cells, and returns where the next begins. Quotes that would
   * join cells or whole rows are taken for plain characters, as in `8" reflector`, if the row then fits.
   */
  scanRow(position: number, width: number): number {
    const next = this.scan(position);
    if (this.count === width && this.innerLines === 0) return next;
    const hasInnerLines = this.innerLines > 0, second = this.scan(position, false);
    let fits = this.count === width;
    if (fits && hasInnerLines) {
      this.scan(second, false);
      // Two lines of one cell may have so few parts, or so many words, by chance.
      fits = this.count === width && width > 2 && this.#separator !== 32;
    }
    return this.scan(position, !fits);
  }

  /** Scans the row that begins at `position`, and returns where the next begins. */
  scan(position: number, heedsQuotes = true): number {
    const { text, starts, ends } = this, separator = this.#separator, spaced = separator === 32;
    let lineEnd = this.#lineEnd(position), k = position, count = 0;
    this.innerLines = 0;
    while (true) {
      while (k < lineEnd && this.#isPadding(text.charCodeAt(k))) k++;
      if (spaced && (k >= lineEnd || (count > 0 && text.charCodeAt(k) === HASH))) break;
      let start = k, end = heedsQuotes && text.charCodeAt(k) === QUOTE ? this.#closingQuote(k) : -1;
      if (end >= 0) {
        start++;
        for (; lineEnd < end; this.innerLines++) lineEnd = this.#lineEnd(lineEnd + 1);
        for (k = end + 1; k < lineEnd && this.#isPadding(text.charCodeAt(k));) k++;
      } else if (spaced) {
        while (k < lineEnd && !this.#isPadding(text.charCodeAt(k))) k++;
        end = k;
      } else {
        while (k < lineEnd && text.charCodeAt(k) !== separator) k++;
        for (end = k; end > start && this.#isPadding(text.charCodeAt(end - 1));) end--;
      }
      starts[count] = start;
      ends[count++] = end;
      if (!spaced && k++ >= lineEnd) break;
    }
    this.count = count;
    return lineEnd + 1;
  }

  /** The text of one cell of the last row. */
  cell(index: number): string {
    const cell = this.text.slice(this.starts[index], this.ends[index]);
    return this.isQuoted(index) ? cell.replaceAll('""', '"') : cell;
  }

  /** Whether a cell of the last row stood in quotes. */
  isQuoted(index: number): boolean {
    return this.text.charCodeAt(this.starts[index] - 1) === QUOTE;
  }

  /** All cells of the last row. */
  cells(): string[] {
    return Array.from({ length: this.count }, (_, k) => this.cell(k));
  }

  #lineEnd(position: number): number {
    const end = this.text.indexOf("\n", position);
    return end < 0 ? this.text.length : end;
  }

  #isPadding(code: number): boolean {
    return code === 32 || code === 0xa0 || code === 0x3000 || (code === 9 && this.#separator !== 9);
  }

  /** The quote that ends a cell, or −1 if the opening one was just a character. */
  #closingQuote(opening: number): number {
    const { text } = this;
    let k = text.indexOf('"', opening + 1);
    while (k >= 0 && text.charCodeAt(k + 1) === QUOTE) k = text.indexOf('"', k + 2);
    if (k < 0) return -1;
    let next = k + 1;
    while (this.#separator !== 32 && this.#isPadding(text.charCodeAt(next))) next++;
    const code = text.charCodeAt(next);
    const ends = next >= text.length || code === NEWLINE || code === this.#separator ||
      this.#isPadding(code);
    return ends ? k : -1;
  }
}

/** The cells of one line. */
export function splitLine(line: string, delimiter: Delimiter, heedsQuotes = true): string[] {
  const scanner = new CellScanner(line, delimiter);
  scanner.scan(0, heedsQuotes);
  return scanner.cells();
}
