// A folder of PHOENIX spectra (Husser et al. 2013, A&A 553, A6). Only the names are read at first.
import { homeFolder } from "../../../io/home.ts";
import { AstroError } from "../../../base/errors.ts";
import { checkLimit, LIMITS } from "../../../base/limits.ts";
import { exists, fileError, readBytes } from "../../../io/files.ts";
import { type Hdu, parseFits } from "../../../io/fits/file.ts";
import { imageScaling } from "../../../io/fits/image.ts";
import { decodeNumbers } from "../../../io/fits/numbers.ts";
import { memorySource } from "../../../io/fits/source.ts";
import { decodeText } from "../../../io/text/decode.ts";
import type { WavelengthSamples } from "./band.ts";

/** The PHOENIX spectra of one metallicity in a folder. */
export interface PhoenixLibrary {
  /** Always `phoenix`. */
  readonly type: "phoenix";
  /** The folder's full path. */
  readonly folder: string;
  /** Each file, with its temperature in K and its log g in cgs. */
  readonly nodes: readonly { readonly T_s: number; readonly logg: number; readonly file: string }[];
}

const SPECTRUM_NAME = /^lte(\d{5})-(\d\.\d+)([+-]\d\.\d)\.PHOENIX.*\.fits$/;
const WAVELENGTH_FILE = "WAVE_PHOENIX-ACES-AGSS-COND-2011.fits";
/** From erg/s/cm²/cm leaving the surface to W/m³/sr. */
const TO_RADIANCE = 0.1 / Math.PI;

async function configuredFolder(): Promise<string> {
  const home = homeFolder(), path = `${home}/.spidermanrc`;
  const text = exists(path) ? decodeText(await readBytes(path), path) : "";
  const folder = /^[ \t]*PHOENIX_DIR[ \t]*[:=][ \t]*["']?(.*?)["']?[ \t]*$/m.exec(text)?.[1];
  if (folder) return folder.replace(/^~(?=\/)/, () => home ?? "~");
  throw new AstroError(
    "stellar_model=PHOENIX needs the folder of the spectra",
    'Give the folder as stellar_model, or put a line "PHOENIX_DIR : FOLDER" in ~/.spidermanrc',
  );
}

/**
 * Lists the spectra in a folder (default: `PHOENIX_DIR` in `~/.spidermanrc`). `metallicity` chooses
 * among several; the default is the only one there, or else 0.
 */
export async function openPhoenix(folder?: string, metallicity?: number): Promise<PhoenixLibrary> {
  folder ??= await configuredFolder();
  let names: string[];
  try {
    names = Array.from(Deno.readDirSync(folder), (entry) => entry.name).sort();
  } catch (error) {
    throw fileError("read", folder, error);
  }
  const found = names.map((name) => SPECTRUM_NAME.exec(name)).filter((match) => match !== null);
  if (found.length === 0) {
    throw new AstroError(
      `The folder ${folder} of stellar_model has no PHOENIX spectra`,
      "Their names are like lte04500-4.50-0.0.PHOENIX-ACES-AGSS-COND-2011-HiRes.fits",
    );
  }
  const present = [...new Set(found.map((match) => Number(match[3])))];
  const wanted = metallicity ?? (present.length === 1 ? present[0] : 0);
  if (!present.includes(wanted)) {
    throw new AstroError(`metallicity must be one of ${present.join(", ")}: got ${wanted}`);
  }
  const nodes = found.filter((match) => Number(match[3]) === wanted)
    .map(([file, T_s, logg]) => ({ T_s: Number(T_s), logg: Number(logg), file }));
  return { type: "phoenix", folder: Deno.realPathSync(folder), nodes };
}

/** The read is synchronous because a fit may wander to a new temperature at any step. */
function readArray(path: string): [values: Float64Array, header: Hdu["header"]] {
  let bytes: Uint8Array;
  try {
    checkLimit(Deno.statSync(path).size, LIMITS.fileBytes, `bytes in ${path}`);
    bytes = Deno.readFileSync(path);
  } catch (error) {
    throw fileError("read", path, error);
  }
  const [hdu] = parseFits(memorySource(bytes), path).hdus;
  if (hdu.shape.filter((length) => length > 1).length !== 1) {
    throw new AstroError(`Cannot read ${path}: its primary array is not one spectrum`);
  }
  const values = decodeNumbers(hdu.data.read(0, hdu.data.size), hdu.bitpix, imageScaling(hdu));
  return [values, hdu.header];
}

function angstroms(header: Hdu["header"], folder: string, flux: Float64Array): Float64Array {
  const first = header.number("CRVAL1"), step = header.number("CDELT1");
  if (first !== undefined && step !== undefined) {
    const origin = (header.number("CRPIX1") ?? 1) - 1;
    const axis = flux.map((_, k) => first + (k - origin) * step);
    return header.text("CTYPE1").endsWith("LOG") ? axis.map(Math.exp) : axis;
  }
  // The high-resolution spectra share one file of wavelengths.
  const path = [".", "..", "../.."].map((up) => `${folder}/${up}/${WAVELENGTH_FILE}`).find(
    exists,
  );
  if (path) return readArray(path)[0];
  throw header.fault(`it has no CRVAL1 and CDELT1, and there is no ${WAVELENGTH_FILE} beside it`);
}

/** One spectrum of the library, in metres and W/m³/sr. */
export function readPhoenix(folder: string, file: string): WavelengthSamples {
  const [flux, header] = readArray(`${folder}/${file}`), axis = angstroms(header, folder, flux);
  if (axis.length !== flux.length || axis.some((x, k) => k > 0 && !(x > axis[k - 1]))) {
    throw header.fault("its wavelengths do not ascend, one for each flux");
  }
  return { wavelength: axis.map((x) => x * 1e-10), value: flux.map((x) => x * TO_RADIANCE) };
}
