// What glitches are fitted to, frequencies or their second differences, with the smooth part
// projected out (Verma et al. 2022, appendix A).
import { AstroError } from "../base/errors.ts";
import { take } from "../numeric/arrays.ts";
import { cholesky, choleskySolve, dot } from "../numeric/matrix.ts";
import { mean } from "../numeric/statistics.ts";
import { diagonalCovariance } from "./covariance.ts";
import type { Mode } from "./modes.ts";

/** The smooth part of the frequencies: a polynomial in order for each degree. */
export interface GlitchSmoothing {
  /** Fits the second differences instead, whose smooth part is one polynomial in frequency. */
  readonly secondDifferences?: boolean;
  /** Coefficients in each polynomial (default 5; 3 for second differences). */
  readonly coefficients?: number;
  /** The derivative that is kept small (default 3; 1 for second differences). */
  readonly derivative?: number;
  /** The weight of that derivative (default 7; 1000 for second differences). */
  readonly regularization?: number;
}

/** A square matrix P for which rᵀ P r is the least cost of residuals r over polynomials. */
interface Projector {
  readonly size: number;
  readonly matrix: Float64Array;
}

/** The values that are fitted. */
export interface GlitchSeries {
  readonly length: number;
  /** The length less the number of the polynomials' coefficients. */
  readonly freedom: number;
  /** A projector for each run of values that share a polynomial. */
  readonly blocks: readonly Projector[];
  /** The frequency of each value and the values, from the frequencies of the modes. */
  of(frequencies: ArrayLike<number>): [ArrayLike<number>, ArrayLike<number>];
  /** The amplitude in the series of a glitch of unit amplitude at an acoustic depth in s. */
  gain(depth: number): number;
}

type Polynomial = Required<Omit<GlitchSmoothing, "secondDifferences">>;

/** The projector for values at `places` with some covariance. `what` names them in a refusal. */
function projector(
  places: readonly number[],
  covariance: Float64Array,
  { coefficients: terms, derivative, regularization }: Polynomial,
  what: string,
): Projector {
  const center = mean(places), size = places.length, noise = cholesky(covariance, size)!;
  const powers = Array.from({ length: terms }, (_, power) => {
    let factor = regularization;
    for (let k = 0; k < derivative; k++) factor *= power - k;
    const values = Float64Array.from(places, (x) => (x - center) ** power);
    const penalty = Float64Array.from(
      places,
      (x) => factor && factor * (x - center) ** (power - derivative),
    );
    return { values, penalty, weighted: choleskySolve(noise, values) };
  });
  const normal = powers.flatMap((a) =>
    powers.map((b) => dot(a.values, b.weighted) + dot(a.penalty, b.penalty))
  );
  const lower = cholesky(normal, terms);
  if (!lower) throw new AstroError(`Cannot fit ${terms} coefficients to ${what}`);
  const rows = places.map((_, i) => Float64Array.from(powers, ({ weighted }) => weighted[i]));
  const matrix = new Float64Array(size * size);
  rows.forEach((row, i) => {
    const solved = choleskySolve(lower, row),
      weights = choleskySolve(noise, places.map((_, j) => +(i === j)));
    rows.forEach((other, j) => matrix[i * size + j] = weights[j] - dot(solved, other));
  });
  return { size, matrix };
}

function frequencySeries(
  modes: readonly Mode[],
  dnu: number,
  given: GlitchSmoothing,
): GlitchSeries {
  const { coefficients = 5, derivative = 3, regularization = 7 } = given;
  const ridges = [...Map.groupBy(modes, (mode) => mode.l).values()];
  // The projector ignores a line in n. Removing one first keeps the digits of the residuals.
  const step = Math.min(coefficients, derivative) >= 2 ? dnu : 0;
  const smooth = Float64Array.from(
    ridges.flatMap((ridge) =>
      ridge.map(({ n }) => step && ridge[0].frequency + step * (n - ridge[0].n))
    ),
  );
  return {
    length: modes.length,
    freedom: modes.length - coefficients * ridges.length,
    blocks: ridges.map((ridge) =>
      projector(
        ridge.map(({ n }) => n),
        diagonalCovariance(ridge.map(({ error }) => error)),
        { coefficients, derivative, regularization },
        `the l=${ridge[0].l} modes`,
      )
    ),
    of: (frequencies) => [frequencies, smooth.map((line, k) => frequencies[k] - line)],
    gain: () => 1,
  };
}

function differenceSeries(
  modes: readonly Mode[],
  dnu: number,
  given: GlitchSmoothing,
): GlitchSeries {
  const { coefficients = 3, derivative = 1, regularization = 1000 } = given;
  const follows = (k: number): boolean =>
    modes[k]?.l === modes[k - 1]?.l && modes[k].n === modes[k - 1].n + 1;
  const centers = [...modes.keys()].filter((k) => follows(k) && follows(k + 1));
  const share = (center: number, k: number): number => [-2, 1][Math.abs(k - center)] ?? 0;
  const covariance = Float64Array.from(
    centers.flatMap((i) =>
      centers.map((j) =>
        [i - 1, i, i + 1].reduce(
          (sum, k) => sum + share(i, k) * share(j, k) * modes[k].error ** 2,
          0,
        )
      )
    ),
  );
  const places = centers.map((k) => modes[k].frequency),
    what = `${centers.length} second differences`;
  return {
    length: centers.length,
    freedom: centers.length - coefficients,
    blocks: [projector(places, covariance, { coefficients, derivative, regularization }, what)],
    of: (
      nu,
    ) => [take(nu, centers), Float64Array.from(centers, (k) => nu[k - 1] - 2 * nu[k] + nu[k + 1])],
    gain: (depth) => (2 * Math.sin(2e-6 * Math.PI * depth * dnu)) ** 2,
  };
}

/** The series of modes that are sorted by degree and order. `dnu` is their large separation in µHz. */
export function glitchSeries(
  modes: readonly Mode[],
  dnu: number,
  smoothing: GlitchSmoothing,
): GlitchSeries {
  return (smoothing.secondDifferences ? differenceSeries : frequencySeries)(modes, dnu, smoothing);
}
