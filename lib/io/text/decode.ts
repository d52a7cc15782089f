import { AstroError } from "../../base/errors.ts";
import { readBytes } from "../files.ts";

const FOREIGN_FORMATS: readonly [signature: string, name: string][] = [
  ["PK\x03\x04", "a zip archive or an Excel workbook; save it as CSV first"],
  ["\xd0\xcf\x11\xe0", "an old Excel workbook; save it as .xlsx or CSV first"],
  ["PAR1\x15", "a Parquet file; save it as CSV first"],
  ["\x89HDF", "an HDF5 file"],
  ["\x89PNG", "a picture"],
  ["%PDF-", "a PDF document"],
  ["BZh9", "compressed with bzip2; expand it first"],
  ["\xfd7zXZ", "compressed with xz; expand it first"],
];

/** UTF-16 shows itself by its byte-order mark, or by the zero half of each ASCII character. */
function utf16Order(bytes: Uint8Array): string | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  const head = bytes.subarray(0, 512), zeros = [0, 0];
  head.forEach((byte, k) => zeros[k % 2] += byte === 0 ? 1 : 0);
  if (zeros[1] > head.length / 4 && zeros[0] === 0) return "utf-16le";
  if (zeros[0] > head.length / 4 && zeros[1] === 0) return "utf-16be";
}

function isUtf8(bytes: Uint8Array): boolean {
  try {
    new TextDecoder("utf-8", { fatal: true }).decode(bytes);
    return true;
  } catch {
    return false;
  }
}

/** Whether most characters beyond ASCII were decoded, so that a stray byte need not garble them. */
function isMostlySound(text: string): boolean {
  let balance = 0;
  for (let k = 0; k < text.length; k++) {
    const code = text.charCodeAt(k);
    if (code > 127) balance += code === 0xfffd ? -1 : 1;
  }
  return balance > 0;
}

function decodeAny(bytes: Uint8Array): string {
  const order = utf16Order(bytes);
  if (order) return new TextDecoder(order).decode(bytes);
  // A fatal decoder takes twice the memory, so it is asked only when there is a doubt.
  const text = new TextDecoder().decode(bytes);
  if (!text.includes("\ufffd") || isMostlySound(text) || isUtf8(bytes)) return text;
  const hasMark = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
  return new TextDecoder("windows-1252").decode(bytes.subarray(hasMark ? 3 : 0));
}

/** A warning if the text was taken for Latin-1, but has runs of accents that no Western word has. */
export function encodingWarnings(bytes: Uint8Array, text: string, source: string): string[] {
  if (utf16Order(bytes)) return [];
  const found = /[\x80-\xff\u0152-\u2122]{4}/.exec(text);
  if (!found || new TextDecoder().decode(bytes).includes(found[0])) return [];
  const line = text.slice(0, found.index).split("\n").length;
  return [
    `${source}: line ${line} is neither UTF-8 nor Latin-1, so its letters are garbled, though ` +
    "numbers are not. Save the file as UTF-8",
  ];
}

/**
 * Text from bytes in UTF-8, UTF-16 or Latin-1 (Windows-1252), without byte-order marks and with
 * `\n` ending its lines. Every reader of text goes through here. `source` names the file in errors.
 */
export function decodeText(bytes: Uint8Array, source: string): string {
  const start = String.fromCharCode(...bytes.subarray(0, 8));
  const foreign = FOREIGN_FORMATS.find(([signature]) => start.startsWith(signature));
  if (foreign) throw new AstroError(`Cannot read ${source} as text: it is ${foreign[1]}`);
  let text = decodeAny(bytes);
  if (text.includes("\0")) {
    throw new AstroError(`Cannot read ${source} as text: it has binary data`);
  }
  if (text.includes("\r")) text = text.replace(/\r\r?\n|\r/g, "\n");
  if (text.includes("\ufeff")) text = text.replaceAll("\ufeff", "");
  return text.endsWith("\x1a") ? text.slice(0, -1) : text;
}

/** The text of a file, gzipped or not, as `decodeText` gives it. */
export async function readText(path: string): Promise<string> {
  return decodeText(await readBytes(path), path);
}
