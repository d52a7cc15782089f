// Problems whose evidence is known.
import { ANOMALY, solveAnomaly } from "../../lib/models/orbit/anomaly.ts";
import { dot, symmetricEigen } from "../../lib/numeric/matrix.ts";
import { logNormalCdf } from "../../lib/numeric/normal.ts";
import type { NestedProblem } from "../../mod.ts";

export interface Known extends NestedProblem {
  readonly name: string;
  readonly lnZ: number;
}

const LOG_TURN = Math.log(2 * Math.PI);
const squares = (x: Float64Array, center = 0): number =>
  x.reduce((total, each) => total + (each - center) ** 2, 0);
const normal = (x: Float64Array, center: number, sigma: number): number =>
  -squares(x, center) / (2 * sigma ** 2) - x.length * (LOG_TURN / 2 + Math.log(sigma));
const logAdd = (a: number, b: number): number =>
  Math.max(a, b) + Math.log1p(Math.exp(-Math.abs(a - b)));

function inBox(
  name: string,
  dimensions: number,
  low: number,
  high: number,
  lnZ: number,
  logLikelihood: Known["logLikelihood"],
): Known {
  return {
    name: `${name} in ${dimensions}`,
    dimensions,
    lnZ,
    logLikelihood,
    fromUnitCube: (u) => u.map((share) => low + (high - low) * share),
  };
}

export const gaussian = (n: number): Known =>
  inBox("a Gaussian", n, -10, 10, -n * Math.log(20), (x) => normal(x, 0, 1));

/** A fifth of the posterior lies in a mode of 1/625 the other's volume. */
export const TWO_MODES = inBox(
  "two modes",
  4,
  -10,
  10,
  -4 * Math.log(20),
  (x) => logAdd(Math.log(0.8) + normal(x, -4, 0.5), Math.log(0.2) + normal(x, 4, 0.1)),
);
export const EDGE = inBox("a corner", 3, 0, 10, -3 * Math.log(20), (x) => normal(x, 0, 1));
/** The value is that of Feroz, Hobson & Bridges (2009). */
export const EGGBOX = inBox(
  "the eggbox",
  2,
  0,
  10 * Math.PI,
  235.856,
  ([x, y]) => (2 + Math.cos(x / 2) * Math.cos(y / 2)) ** 5,
);
export const DISC = inBox(
  "a plateau",
  2,
  -1,
  1,
  Math.log(Math.PI / 16),
  (x) => squares(x) < 0.25 ? 0 : -Infinity,
);
export const TERRACES = inBox(
  "terraces",
  2,
  -1,
  1,
  Math.log(0.99 + 0.01 * Math.exp(5)),
  ([x, y]) => Math.max(Math.abs(x), Math.abs(y)) < 0.1 ? 5 : 0,
);
export const rosenbrock = (lnZ: number): Known =>
  inBox("Rosenbrock's ridge", 2, -5, 5, lnZ, ([x, y]) => -((1 - x) ** 2) - 100 * (y - x * x) ** 2);

export function shells(n: number, lnZ: number): Known {
  const shell = (x: Float64Array, center: number): number =>
    normal(Float64Array.of(Math.sqrt(squares(x.subarray(1)) + (x[0] - center) ** 2)), 2, 0.1);
  return inBox("two shells", n, -6, 6, lnZ, (x) => logAdd(shell(x, 3.5), shell(x, -3.5)));
}

/** The normal quantile, by Newton's method on ln Φ. */
function probit(share: number): number {
  if (share > 0.5) return -probit(1 - share);
  let z = -Math.sqrt(-2 * Math.log(2 * share));
  for (let turn = 0; turn < 4; turn++) {
    const below = logNormalCdf(z);
    z -= (below - Math.log(share)) * Math.exp(below + (z * z + LOG_TURN) / 2);
  }
  return z;
}

/** Six values of 1 ± 0.1, correlated by 0.95, under normal priors of 0 ± 2. */
export function correlated(lnZ: number): Known {
  const along = 0.01 * (1 + 5 * 0.95), across = 0.01 * 0.05;
  return {
    name: "a correlated Gaussian",
    dimensions: 6,
    lnZ,
    fromUnitCube: (u) => u.map((share) => 2 * probit(share)),
    logLikelihood(x) {
      const common = x.reduce((total, each) => total + each - 1, 0) ** 2 / 6;
      return -(common / along + (squares(x, 1) - common) / across + Math.log(along * across ** 5)) /
          2 - 3 * LOG_TURN;
    },
  };
}

/** The model of the EPRV3 evidence challenge (Nelson et al. 2020), with a planet in each range of periods. */
export function eprv3(text: string, periods: readonly number[][], lnZ: number): Known {
  const rows = text.trim().split("\n").map((line) => line.trim().split(/\s+/).map(Number)),
    n = rows.length;
  const { values, vectors } = symmetricEigen(
    rows.flatMap(([a, , error], i) =>
      rows.map(([b], j) =>
        3 * Math.exp(-2 * Math.sin(Math.PI * (a - b) / 20) ** 2 - (a - b) ** 2 / 5000) +
        (i === j ? error ** 2 : 0)
      )
    ),
    n,
  );
  const turned = vectors.map((_, k) => vectors[k % n * n + Math.floor(k / n)]),
    residuals = new Float64Array(n);
  return {
    name: `EPRV3 with ${periods.length} planets`,
    dimensions: 2 + 5 * periods.length,
    lnZ,
    fromUnitCube: (
      u,
    ) => [
      2000 * u[0] - 1000,
      100 ** u[1] - 1,
      ...periods.flatMap(([low, high], k) => {
        const [per, K, e, w, phase] = u.subarray(2 + 5 * k);
        return [
          low * (high / low) ** per,
          1000 ** K - 1,
          Math.sqrt(-0.08 * Math.log1p(e * Math.expm1(-12.5))),
          2 * Math.PI * w,
          2 * Math.PI * phase,
        ];
      }),
    ],
    logLikelihood(x) {
      rows.forEach((row, k) => residuals[k] = row[1] - x[0]);
      for (let at = 2; at < x.length; at += 5) {
        const [per, K, e, w, phase] = x.subarray(at),
          cos = K * Math.cos(w),
          sin = K * Math.sin(w) * Math.sqrt(1 - e * e);
        for (let k = 0; k < n; k++) {
          solveAnomaly(2 * Math.PI * rows[k][0] / per + phase, e);
          const s = ANOMALY[0], c = ANOMALY[1];
          residuals[k] -= (cos * (c - e) - sin * s) / (1 - e * c) + e * cos;
        }
      }
      let total = n * LOG_TURN;
      for (let k = 0; k < n; k++) {
        const variance = values[k] + x[1] ** 2;
        total += dot(turned.subarray(k * n, k * n + n), residuals) ** 2 / variance +
          Math.log(variance);
      }
      return -total / 2;
    },
  };
}
