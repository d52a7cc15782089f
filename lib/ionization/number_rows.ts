// Rows of numbers from the free-form text in which atomic data and spectra are published.
import { AstroError } from "../base/errors.ts";
import { parseNumber } from "../io/text/numbers.ts";

/** The numbers with which a line starts. */
export function leadingNumbers(line: string): number[] {
  const numbers: number[] = [];
  for (const word of line.trim().split(/[\s,]+/)) {
    const value = word === "" ? NaN : Number(word) || (parseNumber(word) ?? NaN);
    if (!Number.isFinite(value)) break;
    numbers.push(value);
  }
  return numbers;
}

/** The leading numbers of every line that has any. Comments and headings have none. */
export function numberRows(text: string): number[][] {
  return text.split("\n").map(leadingNumbers).filter((row) => row.length > 0);
}

/** Refuses a file unless it `isSound`; `fault` completes "Cannot read FILE: …". */
export function checkLayout(isSound: unknown, path: string, fault: string): asserts isSound {
  if (!isSound) throw new AstroError(`Cannot read ${path}: ${fault}`);
}
