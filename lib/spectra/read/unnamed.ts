// Wavelengths and errors in extensions that have no names, told by their numbers.
import { type FitsFile, type Hdu, valueCount } from "../../io/fits/file.ts";
import { readPixels } from "../../io/fits/image.ts";
import { median } from "../../numeric/statistics.ts";
import type { ReadSpectrumOptions } from "./options.ts";

/** Shorter runs of numbers may rise throughout by chance. */
const LEAST_PIXELS = 20;
/** More images than this are more than a flux, its error and its axis with a few others. */
const MOST_IMAGES = 8;
/** No step of an axis is more than this many times its neighbour. */
const SMOOTH = 1.5;

function isAxis(line: Float64Array): boolean {
  return line.every((x, k) => {
    const growth = k < 2 ? 1 : (x - line[k - 1]) / (line[k - 1] - line[k - 2]);
    return x > 0 && growth < SMOOTH && growth > 1 / SMOOTH;
  });
}

/** The HDUs of the flux, the axis and perhaps the error, if exactly one image looks like an axis. */
export async function unnamedParts(
  { hdus }: FitsFile,
): Promise<Pick<ReadSpectrumOptions, "hdu" | "axis" | "error"> | undefined> {
  const images = hdus.filter(({ type, shape }) =>
    type === "image" && valueCount(shape) > 0 && shape[0] >= LEAST_PIXELS
  );
  if (images.length < 2 || images.length > MOST_IMAGES) return undefined;
  const lines = new Map<Hdu, Float64Array>();
  for (const hdu of images) lines.set(hdu, await readPixels(hdu, 0, hdu.shape[0]));
  const axes = images.filter((hdu) => isAxis(lines.get(hdu)!));
  const [flux, ...rest] = images.filter((hdu) =>
    hdu !== axes[0] && hdu.shape[0] === axes[0]?.shape[0]
  );
  if (axes.length !== 1 || !flux) return undefined;
  const level = (hdu: Hdu): number => median(lines.get(hdu)!.filter(Number.isFinite));
  const isError = rest.length === 1 && !rest[0].name && rest[0].bitpix < 0 &&
    rest[0].shape.join() === flux.shape.join() && level(rest[0]) > 0 &&
    level(rest[0]) < level(flux);
  return { hdu: flux.index, axis: axes[0].index, ...isError && { error: rest[0].index } };
}
