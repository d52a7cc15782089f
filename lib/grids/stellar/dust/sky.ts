// Galactic coordinates, and the HEALPix pixel in which they lie.
import { atan2d, cosd, sind } from "../../../catalogue/sky/degrees.ts";

/** Galactic longitude and latitude in degrees. */
export interface Galactic {
  readonly l: number;
  readonly b: number;
}

/** The north Galactic pole in the ICRS, and the celestial pole's longitude (Hipparcos, vol. 1). */
const POLE = { ra: 192.85948, dec: 27.12825, l: 122.93192 };

/** The Galactic coordinates of an ICRS position in degrees. */
export function galacticOf(ra: number, dec: number): Galactic {
  const east = cosd(dec) * sind(ra - POLE.ra), toward = cosd(dec) * cosd(ra - POLE.ra);
  const north = sind(dec) * cosd(POLE.dec) - toward * sind(POLE.dec);
  const up = sind(dec) * sind(POLE.dec) + toward * cosd(POLE.dec);
  return { l: (POLE.l - atan2d(east, north) + 720) % 360, b: atan2d(up, Math.hypot(east, north)) };
}

/** The base pixel of a position, and its column and row in that (Górski et al. 2005). */
function faceAndPlace({ l, b }: Galactic, nside: number): [face: number, x: number, y: number] {
  const z = sind(b), quarters = (l % 360 + 360) % 360 / 90;
  if (Math.abs(z) <= 2 / 3) {
    const rising = Math.floor(nside * (0.5 + quarters - 0.75 * z));
    const falling = Math.floor(nside * (0.5 + quarters + 0.75 * z));
    const [p, m] = [Math.floor(rising / nside), Math.floor(falling / nside)];
    const face = p === m ? 4 + p % 4 : p < m ? p % 4 : 8 + m % 4;
    return [face, falling % nside, nside - 1 - rising % nside];
  }
  const quarter = Math.floor(quarters), ring = nside * Math.sqrt(3 * (1 - Math.abs(z)));
  const [east, west] = [quarters - quarter, 1 + quarter - quarters]
    .map((part) => Math.min(nside - 1, Math.floor(part * ring)));
  return z > 0 ? [quarter, nside - 1 - west, nside - 1 - east] : [quarter + 8, east, west];
}

/** The number of a position's pixel in the nested scheme. */
export function nestedPixel(position: Galactic, nside: number): number {
  const [face, x, y] = faceAndPlace(position, nside);
  let pixel = face * nside * nside;
  for (let bit = 0; 2 ** bit < nside; bit++) {
    pixel += 4 ** bit * ((x >> bit & 1) + 2 * (y >> bit & 1));
  }
  return pixel;
}
