// The least-squares fit of a few harmonics at every frequency of a grid, from Fourier sums of the
// values and of the weights (Palmer 2009, ApJ 695, 496). All bands share the curve.
import type { Control } from "../../base/value.ts";
import { sum } from "../../numeric/statistics.ts";
import type { FrequencyGrid } from "../lomb_scargle.ts";
import { blockSize, spectralSums } from "../spectral_sums.ts";
import { type Points, weightsOf } from "./points.ts";

/** Harmonics in the scan. They hold about 95% of the variance of an RR Lyrae star's sawtooth. */
export const SCAN_HARMONICS = 3;
const TERMS = 2 * SCAN_HARMONICS;
/** So few harmonics miss a curve by about this share of its scatter. */
const MISFIT = 0.3;

/**
 * Fills the lower triangle of Σ w x xᵀ, where x is cos φ, sin φ, cos 2φ, …, from the sums of
 * w cos hφ and w sin hφ, which lie in turn in `sums` from h = 0.
 */
export function harmonicProducts(
  sums: Float64Array,
  harmonics: number,
  matrix: Float64Array,
): void {
  const size = 2 * harmonics;
  for (let i = 0; i < harmonics; i++) {
    for (let j = 0; j <= i; j++) {
      const apart = 2 * (i - j), together = 2 * (i + j + 2), corner = 2 * i * size + 2 * j;
      matrix[corner] = (sums[apart] + sums[together]) / 2;
      matrix[corner + 1] = (sums[together + 1] - sums[apart + 1]) / 2;
      matrix[corner + size] = (sums[together + 1] + sums[apart + 1]) / 2;
      matrix[corner + size + 1] = (sums[apart] - sums[together]) / 2;
    }
  }
}

/**
 * Turns a lower triangle into its Cholesky factor L, and `right` into L⁻¹ `right`. The squares of
 * the latter are what each term in turn takes from χ².
 */
export function eliminate(matrix: Float64Array, right: Float64Array): void {
  const size = right.length;
  for (let i = 0; i < size; i++) {
    const row = i * size;
    let diagonal = matrix[row + i], rest = right[i];
    for (let j = 0; j < i; j++) {
      let cell = matrix[row + j];
      for (let k = 0; k < j; k++) cell -= matrix[row + k] * matrix[j * size + k];
      matrix[row + j] = cell /= matrix[j * size + j];
      diagonal -= cell * cell;
      rest -= cell * right[j];
    }
    right[i] = rest / (matrix[row + i] = Math.sqrt(diagonal));
  }
}

/** Weights that sum to 1, and weight × value for values of mean 0 in each band and variance 1. */
function normalized(points: Points): { weight: Float64Array; signal: Float64Array } {
  const { value, band, bands } = points, raw = weightsOf(points, MISFIT), total = sum(raw);
  const weight = raw.map((w) => w / total);
  const shares = new Float64Array(bands.length), sums = shares.slice();
  weight.forEach((w, k) => {
    shares[band[k]] += w;
    sums[band[k]] += w * value[k];
  });
  const centered = value.map((y, k) => y - sums[band[k]] / shares[band[k]]);
  const deviation = Math.sqrt(sum(centered.map((y, k) => weight[k] * y * y)));
  return { weight, signal: centered.map((y, k) => weight[k] * y / deviation) };
}

/** At each frequency, the share of χ² that the best number of harmonics removes, less their cost. */
export function scanHarmonics(points: Points, grid: FrequencyGrid, control: Control): Float64Array {
  const { time } = points, { first, step, count } = grid, { weight, signal } = normalized(points);
  const size = blockSize(time.length, count), power = new Float64Array(count);
  const blocks = (length: number): Float64Array[] =>
    Array.from({ length }, () => new Float64Array(2 * size));
  const ofWeights = blocks(TERMS), ofValues = blocks(SCAN_HARMONICS);
  const sums = new Float64Array(2 * TERMS + 2), right = new Float64Array(TERMS);
  const matrix = new Float64Array(TERMS * TERMS);
  // The factor on χ² that the Bayesian information criterion asks of two more terms.
  const cost = time.length ** (2 / time.length);
  // A tenth of one point's weight keeps terms finite that the sampling hides.
  const ridge = 0.1 / time.length;
  sums[0] = 1;
  for (let start = 0; start < count; start += size) {
    control.signal?.throwIfAborted();
    control.onProgress?.(start / count, "Searching periods");
    const lowest = first + start * step;
    const fill = (factors: Float64Array) => (block: Float64Array, h: number): void =>
      block.set(spectralSums(time, factors, (h + 1) * lowest, (h + 1) * step, size));
    ofWeights.forEach(fill(weight));
    ofValues.forEach(fill(signal));
    for (let k = 0; k < size && start + k < count; k++) {
      for (let h = 0; h < TERMS; h++) {
        sums[2 * h + 2] = ofWeights[h][2 * k];
        sums[2 * h + 3] = ofWeights[h][2 * k + 1];
      }
      harmonicProducts(sums, SCAN_HARMONICS, matrix);
      for (let i = 0; i < TERMS; i++) {
        right[i] = ofValues[i >> 1][2 * k + (i & 1)];
        for (let j = 0; j <= i; j++) matrix[i * TERMS + j] -= sums[i + 2] * sums[j + 2];
        matrix[i * TERMS + i] += ridge;
      }
      eliminate(matrix, right);
      let least = Infinity;
      for (let i = 0, left = 1, factor = 1; i < TERMS; i += 2, factor *= cost) {
        left -= right[i] * right[i] + right[i + 1] * right[i + 1];
        least = Math.min(least, left * factor);
      }
      power[start + k] = 1 - least;
    }
  }
  return power;
}
