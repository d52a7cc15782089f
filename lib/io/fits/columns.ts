// ASCII and binary table extensions (FITS Standard 4.0, sections 7.2 and 7.3).
import { checkLimit, LIMITS } from "../../base/limits.ts";
import type { Hdu } from "./file.ts";
import { type Header, parseFortranNumber } from "./header.ts";
import { decodeNumbers, type Scaling, viewOf } from "./numbers.ts";

/** One column of a table extension. Its data is read on first use. */
export interface FitsColumn {
  /** Its number, from 1. */
  readonly number: number;
  readonly name: string;
  readonly unit: string;
  /** The letter of its data type in TFORM; `A` is text. */
  readonly code: string;
  /** Values in a cell; undefined if that varies from row to row. Text counts as one value. */
  readonly repeat?: number;
  /** The first value of every row: numbers, or text for text and for integers past 2^53. */
  scalars(): Float64Array | string[];
  /** All the numbers in one row. Logicals and bits are 0 and 1, complex numbers pairs. */
  cell(row: number): Float64Array;
}

/** A column of a binary table. */
export interface BinaryColumn extends FitsColumn {
  /** The stored bytes of one row, from the heap if they lie there. */
  bytes(row: number): Uint8Array;
}

/** Bits in one element, by TFORM letter. */
const BITS: Readonly<Record<string, number>> = {
  ...{ X: 1, L: 8, A: 8, B: 8, I: 16, J: 32, K: 64 },
  ...{ E: 32, D: 64, C: 64, M: 128, P: 64, Q: 128 },
};
const BITPIX: Readonly<Record<string, number>> = {
  ...{ B: 8, I: 16, J: 32, K: 64 },
  ...{ E: -32, D: -64, C: -32, M: -64 },
};
const latin1 = new TextDecoder("latin1"), utf8 = new TextDecoder("utf-8", { fatal: true });

function decodeCellText(bytes: Uint8Array): string {
  const end = bytes.indexOf(0), used = end < 0 ? bytes : bytes.subarray(0, end);
  try {
    return utf8.decode(used).trimEnd();
  } catch {
    return latin1.decode(used).trimEnd();
  }
}

/** Undoes the escapes by which we write text outside ASCII. */
function unescaped(header: Header, text: string): string {
  if (header.get("ESCAPED") !== true) return text;
  return text.replace(/\\u([0-9a-f]{4})/g, (_, code) => String.fromCharCode(parseInt(code, 16)));
}

function labelsOf(header: Header, number: number): Pick<FitsColumn, "number" | "name" | "unit"> {
  const name = unescaped(header, header.text(`TLABL${number}`)) || header.text(`TTYPE${number}`) ||
    `col${number}`;
  return { number, name, unit: header.text(`TUNIT${number}`) };
}

function scalingOf(header: Header, number: number): Scaling {
  const scale = header.number(`TSCAL${number}`) ?? 1, zero = header.number(`TZERO${number}`) ?? 0;
  return { scale, zero, blank: header.integer(`TNULL${number}`) };
}

/** The rows of a table, read once, when a column first asks for them. */
interface Body {
  readonly hdu: Hdu;
  readonly width: number;
  readonly rows: number;
  bytes(): Uint8Array;
}

function bodyOf(hdu: Hdu): Body {
  const width = hdu.header.count("NAXIS1"), rows = hdu.header.count("NAXIS2");
  checkLimit(rows, LIMITS.fitsValues, `rows in ${hdu.header.place}`);
  if (width * rows > hdu.data.size || (rows > 0 && width === 0)) {
    throw hdu.header.fault("its NAXIS keywords do not describe a table");
  }
  let bytes: Uint8Array | undefined;
  return { hdu, width, rows, bytes: () => bytes ??= hdu.data.read(0, width * rows) };
}

/** Follows the descriptor of a variable-length array to the heap. */
function heapCell(body: Body, at: number, isLong: boolean, bits: number): [Uint8Array, number] {
  const { header, data } = body.hdu, view = viewOf(body.bytes());
  const [count, offset] = isLong
    ? [Number(view.getBigUint64(at)), Number(view.getBigUint64(at + 8))]
    : [view.getUint32(at), view.getUint32(at + 4)];
  if (count === 0) return [new Uint8Array(), 0];
  const start = header.count("THEAP", body.width * body.rows) + offset;
  const size = Math.ceil(count * bits / 8);
  if (start + size > data.size) throw header.fault("an array in it points outside its heap");
  return [data.read(start, size), count];
}

function decodeCell(
  bytes: Uint8Array,
  count: number,
  code: string,
  scaling: Scaling,
): Float64Array {
  if (code in BITPIX) return decodeNumbers(bytes, BITPIX[code], scaling);
  return Float64Array.from({ length: count }, (_, k) => {
    if (code === "X") return bytes[k >> 3] >> (7 - k % 8) & 1;
    return bytes[k] === 0x54 ? 1 : bytes[k] === 0x46 ? 0 : NaN;
  });
}

function binaryColumn(body: Body, number: number, offset: number): [BinaryColumn, size: number] {
  const { hdu: { header }, width, rows } = body;
  const form = header.text(`TFORM${number}`).toUpperCase();
  const parts = /^(\d*)\s*([PQ]?)([XLABIJKEDCM])/.exec(form);
  if (!parts) throw header.fault(`TFORM${number} is "${form}", which is no column format`);
  const [, digits, pointer, code] = parts, repeat = Number(digits || 1);
  const size = Math.ceil(repeat * BITS[pointer || code] / 8), isHeap = pointer !== "" && repeat > 0;
  if (offset + size > width) throw header.fault(`its columns are wider than NAXIS1 = ${width}`);

  const stored = (row: number): [Uint8Array, number] => {
    const at = row * width + offset;
    return isHeap
      ? heapCell(body, at, pointer === "Q", BITS[code])
      : [body.bytes().subarray(at, at + size), repeat];
  };
  const bytes = (row: number): Uint8Array => stored(row)[0];
  const cell = (row: number): Float64Array =>
    decodeCell(...stored(row), code, scalingOf(header, number));
  const scalars = (): Float64Array | string[] => {
    if (code === "A") {
      return Array.from(
        { length: rows },
        (_, row) => unescaped(header, decodeCellText(bytes(row))),
      );
    }
    if (isHeap || !(code in BITPIX) || repeat === 0) {
      return Float64Array.from({ length: rows }, (_, row) => cell(row)[0] ?? NaN);
    }
    const scaling = scalingOf(header, number), runs = { offset, repeat: 1, rows, stride: width };
    const values = decodeNumbers(body.bytes(), BITPIX[code], scaling, runs);
    const isIdentifier = code === "K" && scaling.scale === 1 && Number.isInteger(scaling.zero) &&
      values.some((value) => Math.abs(value) > Number.MAX_SAFE_INTEGER);
    if (!isIdentifier) return values;
    const view = viewOf(body.bytes()), zero = BigInt(scaling.zero);
    return Array.from(
      values,
      (value, row) => value === value ? String(view.getBigInt64(row * width + offset) + zero) : "",
    );
  };
  const values = code === "A" ? 1 : isHeap ? undefined : repeat * ("CM".includes(code) ? 2 : 1);
  return [{ ...labelsOf(header, number), code, repeat: values, bytes, cell, scalars }, size];
}

function asciiColumn(body: Body, number: number): FitsColumn {
  const { hdu: { header }, width, rows } = body;
  const form = header.text(`TFORM${number}`).toUpperCase();
  const parts = /^([AIFED])(\d+)(?:\.(\d{1,3}))?/.exec(form);
  if (!parts) throw header.fault(`TFORM${number} is "${form}", which is no column format`);
  const code = parts[1], size = Number(parts[2]), decimals = code === "I" ? 0 : +(parts[3] ?? 0);
  const offset = header.count(`TBCOL${number}`) - 1, missing = header.text(`TNULL${number}`);
  if (offset < 0 || offset + size > width) {
    throw header.fault(`column ${number} lies outside its rows of ${width} characters`);
  }
  const textAt = (row: number): string => {
    const at = row * width + offset;
    const text = decodeCellText(body.bytes().subarray(at, at + size)).trim();
    return text === missing ? "" : text;
  };
  const { scale, zero } = scalingOf(header, number);
  const numberAt = (row: number): number => {
    const text = textAt(row);
    // As in Fortran, a field without a decimal point has one implied.
    return zero + scale * parseFortranNumber(text) / (text.includes(".") ? 1 : 10 ** decimals);
  };
  const scalars = (): Float64Array | string[] => {
    const values = Float64Array.from({ length: code === "A" ? 0 : rows }, (_, k) => numberAt(k));
    const isText = code === "A" ||
      (code === "I" && values.some((value) => Math.abs(value) > Number.MAX_SAFE_INTEGER));
    return isText ? Array.from({ length: rows }, (_, row) => textAt(row)) : values;
  };
  const cell = (row: number): Float64Array => Float64Array.of(numberAt(row));
  return { ...labelsOf(header, number), code, repeat: 1, cell, scalars };
}

function columnNumbers({ header }: Hdu): number[] {
  const count = header.count("TFIELDS");
  if (count > 999) throw header.fault(`TFIELDS must be at most 999: got ${count}`);
  return Array.from({ length: count }, (_, k) => k + 1);
}

/** Whether an HDU is a table with a column of that name. A fault in its formats does not matter. */
export function hasColumn({ header, type }: Hdu, name: RegExp): boolean {
  return type.endsWith("table") && header.get("ZTABLE") !== true &&
    header.cards.some(({ key, value }) => key.startsWith("TTYPE") && name.test(String(value)));
}

/** The columns of a binary table, which may be that of a tile-compressed image. */
export function binaryColumns(hdu: Hdu): BinaryColumn[] {
  const body = bodyOf(hdu);
  let offset = 0;
  const columns = columnNumbers(hdu).map((number) => {
    const [column, size] = binaryColumn(body, number, offset);
    offset += size;
    return column;
  });
  if (offset === body.width) return columns;
  throw hdu.header.fault(`its columns take ${offset} bytes, but NAXIS1 is ${body.width}`);
}

/** The columns of a table extension of either sort. */
export function tableColumns(hdu: Hdu): FitsColumn[] {
  if (hdu.header.get("ZTABLE") === true) {
    throw hdu.header.fault("it is a tile-compressed table", "Expand it with funpack first");
  }
  if (hdu.type === "binary table") return binaryColumns(hdu);
  const body = bodyOf(hdu);
  return columnNumbers(hdu).map((number) => asciiColumn(body, number));
}
