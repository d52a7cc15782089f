// Real spherical harmonics of unit mean square, without the Condon-Shortley sign, ordered by l and
// then m from −l to l. The recurrence is on normalised functions, so no factorial can overflow.
import { direction, type Points } from "./surface.ts";

/** Writes the sum at each place, for a map turned so that its origin is at the given radians. */
export function harmonicSum(
  coefficients: readonly number[],
  longitude: number,
  latitude: number,
): (points: Points) => void {
  const degree = Math.sqrt(coefficients.length);
  const [ax, ay, az] = direction(longitude, latitude);
  const [bx, by] = direction(longitude + Math.PI / 2, 0);
  const [cx, cy, cz] = direction(longitude, latitude + Math.PI / 2);
  // For each m and l ≥ m: the two coefficients, and the two factors that give the next l.
  const list: number[] = [];
  for (let m = 0, first = 1; m < degree; m++) {
    if (m > 0) first *= Math.sqrt((m === 1 ? 2 : 1) * (2 * m + 1) / (2 * m));
    const ratio = (l: number): number => Math.sqrt((l * l - m * m) / Math.abs(4 * l * l - 1));
    for (let l = m; l < degree; l++) {
      const center = l * l + l;
      list.push(first * coefficients[center + m], m > 0 ? first * coefficients[center - m] : 0);
      list.push(1 / ratio(l + 1), ratio(l) / ratio(l + 1));
    }
  }
  const terms = Float64Array.from(list);
  return ({ x, y, z, value, count }) => {
    for (let k = 0; k < count; k++) {
      const along = ax * x[k] + ay * y[k] + az * z[k], east = bx * x[k] + by * y[k];
      const up = cx * x[k] + cy * y[k] + cz * z[k];
      // `real` and `imaginary` are cosᵐ(latitude) times cos and sin of m × longitude.
      let total = 0;
      for (let m = 0, at = 0, real = 1, imaginary = 0; m < degree; m++) {
        for (let l = m, legendre = 1, previous = 0; l < degree; l++, at += 4) {
          total += legendre * (terms[at] * real + terms[at + 1] * imaginary);
          const next = terms[at + 2] * up * legendre - terms[at + 3] * previous;
          previous = legendre;
          legendre = next;
        }
        const turned = real * along - imaginary * east;
        imaginary = real * east + imaginary * along;
        real = turned;
      }
      value[k] = total;
    }
  };
}

/** The root mean square over the sphere of the sum less its mean, and of the sum's gradient. */
export function harmonicPower(coefficients: readonly number[]): [spread: number, gradient: number] {
  let spread = 0, gradient = 0;
  for (let k = 1; k < coefficients.length; k++) {
    const l = Math.floor(Math.sqrt(k));
    spread += coefficients[k] ** 2;
    gradient += l * (l + 1) * coefficients[k] ** 2;
  }
  return [Math.sqrt(spread), Math.sqrt(gradient)];
}
