/** The mark between the whole and the fractional part of a number. */
export type DecimalMark = "." | ",";

const POWERS_OF_TEN = Array.from({ length: 23 }, (_, k) => Number(`1e${k}`));
const MISSING = /^(|[-+]?nan|na|n\/a|#n\/a|null|none|indef|masked|-{1,3}|[–—?…]|\.\.\.|\*{3,})$/i;
const PLAIN = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;
/** Digits, signs and letters as East Asian keyboards type them. */
const FULL_WIDTH = /[\uff01-\uff5e]/g;
const GROUPED = {
  ".": /^[-+]?[1-9]\d{0,2}([,'’ \u00a0\u202f]\d{3})+(\.\d*)?$/,
  ",": /^[-+]?[1-9]\d{0,2}([.'’ \u00a0\u202f]\d{3})+(,\d*)?$/,
};

/** Whether a cell says that its value is missing. */
export function isMissing(cell: string): boolean {
  return MISSING.test(cell);
}

/**
 * The number in a cell, NaN if it is marked missing, or undefined if it is text. Takes Fortran
 * exponents (`1.5D+03`, `1.5-103`), typographic minus signs, full-width digits and grouped thousands.
 */
export function parseNumber(cell: string, decimal: DecimalMark = "."): number | undefined {
  if (decimal === "." && PLAIN.test(cell)) return Number(cell);
  let text = cell.trim().replace(FULL_WIDTH, (character) => character.normalize("NFKC"));
  if (isMissing(text)) return NaN;
  text = text.replace(/[−–]/g, "-");
  if (/^[-+]?inf(inity)?$/i.test(text)) return text[0] === "-" ? -Infinity : Infinity;
  if (GROUPED[decimal].test(text)) {
    text = text.replace(decimal === "." ? /[^-\d.]/g : /[^-\d,]/g, "");
  } else if (decimal === "," && text.includes(".")) return undefined;
  text = text.replace(decimal, ".").replace(/d(?=[-+]?\d+$)/i, "e")
    .replace(/(?<=\.\d+)(?=[-+]\d{3}$)/, "e");
  return PLAIN.test(text) ? Number(text) : undefined;
}

/**
 * `parseNumber` on part of a text, without copying it in the usual case. Up to 15 digits and a
 * power of ten up to 22 are both exact, so their quotient is correctly rounded (Clinger 1990).
 */
export function parseNumberAt(
  text: string,
  start: number,
  end: number,
  decimal: DecimalMark,
): number | undefined {
  const mark = decimal === "." ? 46 : 44;
  const negative = text.charCodeAt(start) === 45;
  let k = negative ? start + 1 : start, mantissa = 0, digits = 0, point = -1;
  for (; k < end; k++) {
    const code = text.charCodeAt(k);
    if (code >= 48 && code <= 57) {
      mantissa = mantissa * 10 + (code - 48);
      digits++;
    } else if (code === mark && point < 0) point = digits;
    else break;
  }
  if (k === end && digits > 0) {
    if (mantissa < 2 ** 53 && digits <= 22) {
      const size = point < 0 ? mantissa : mantissa / POWERS_OF_TEN[digits - point];
      return negative ? -size : size;
    }
    if (decimal === ".") return Number(text.slice(start, end));
  }
  return parseNumber(text.slice(start, end), decimal);
}

/** The numbers in a cell such as `(1.5, 2)`, `[true,false]` or `1.5 2`; undefined if it holds other text. */
export function parseArrayCell(cell: string): Float64Array | undefined {
  const inner = cell.trim().replace(/^[([{]\s*|\s*[)\]}]$/g, "");
  const values = (inner ? inner.split(/\s*,\s*|\s+/) : []).map((item) =>
    /^(t|true|f|false)$/i.test(item) ? Number(/^t/i.test(item)) : parseNumber(item)
  );
  return values.includes(undefined) ? undefined : Float64Array.from(values as number[]);
}
