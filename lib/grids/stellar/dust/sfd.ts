// The map of Schlegel, Finkbeiner & Davis (1998): a FITS image of E(B−V) for each Galactic
// hemisphere, in the Lambert projection of their appendix C.
import { AstroError } from "../../../base/errors.ts";
import { cosd, sind } from "../../../catalogue/sky/degrees.ts";
import { openFits } from "../../../io/fits/file.ts";
import { readPixels } from "../../../io/fits/image.ts";
import { clamp } from "../../../numeric/arrays.ts";
import type { Sightline } from "../settings.ts";
import type { Galactic } from "./sky.ts";

/** The accuracy that its makers state. */
const RELATIVE_ERROR = 0.16;

/** The reddening through the whole Galaxy at each position; undefined in the other hemisphere. */
export async function sfdSightlines(
  path: string,
  positions: readonly Galactic[],
): Promise<(Sightline | undefined)[]> {
  const [image] = (await openFits(path)).hdus, { header, shape: [width, height] } = image;
  const pole = header.number("LAM_NSGP"), scale = header.number("LAM_SCAL");
  if (!pole || !scale || !(width > 1 && height > 1)) {
    throw new AstroError(
      `${path} is no SFD dust map: it needs an image with LAM_NSGP and LAM_SCAL`,
    );
  }
  const [x0, y0] = ["CRPIX1", "CRPIX2"].map((key) => (header.number(key) ?? scale + 0.5) - 1);
  const sightlines: (Sightline | undefined)[] = [];
  for (const [k, { l, b }] of positions.entries()) {
    if (pole * b < 0) continue;
    const radius = scale * Math.sqrt(1 - pole * sind(b));
    const x = clamp(x0 + radius * cosd(l), 0, width - 1);
    const y = clamp(y0 - pole * radius * sind(l), 0, height - 1);
    const column = Math.min(Math.floor(x), width - 2), row = Math.min(Math.floor(y), height - 2);
    const inRow = async (at: number): Promise<number> => {
      const [left, right] = await readPixels(image, at * width + column, 2);
      return left + (x - column) * (right - left);
    };
    const below = await inRow(row), value = below + (y - row) * (await inRow(row + 1) - below);
    if (!Number.isFinite(value)) continue;
    sightlines[k] = { moduli: [], values: [value], errors: [RELATIVE_ERROR * Math.abs(value)] };
  }
  return sightlines;
}
