// Fourier sums of unevenly spaced points on an even grid of frequencies, by Gaussian gridding
// (Greengard & Lee 2004, SIAM Review 46, 443). The error is near 1e-12 of the summed |weights|.
import { clamp } from "../numeric/arrays.ts";

const TURN = 2 * Math.PI;
/** Cells on each side of a point over which it is spread, on a grid twice as fine as the result. */
const SPREAD = 13;
/** The Gaussian is exp(−SHARPNESS × cells²). */
const SHARPNESS = 0.75 * Math.PI / SPREAD;

/** Frequencies in a block. Long blocks spread the points less often, and short ones stay in the cache. */
export function blockSize(points: number, frequencies: number): number {
  const wanted = Math.min(frequencies, clamp(8 * points, 1024, 2 ** 20));
  return 2 ** Math.ceil(Math.log2(Math.max(32, wanted)));
}

/** Sums for blocks of `size` frequencies, a power of two. It reuses its buffers. */
export class SpectralSums {
  readonly #grid: Float64Array;
  readonly #roots: Float64Array;
  readonly #reversed: Uint32Array;
  readonly #gains: Float64Array;
  readonly #bell = Float64Array.from(
    { length: SPREAD + 1 },
    (_, k) => Math.exp(-SHARPNESS * k * k),
  );

  constructor(readonly size: number) {
    const cells = 2 * size;
    this.#grid = new Float64Array(2 * cells);
    this.#roots = new Float64Array(2 * cells);
    this.#reversed = new Uint32Array(cells);
    // The roots of unity of each stage lie together: exp(iπk/half) is at half + k.
    for (let k = 0; k < size; k++) {
      this.#roots[2 * (size + k)] = Math.cos(Math.PI * k / size);
      this.#roots[2 * (size + k) + 1] = Math.sin(Math.PI * k / size);
    }
    for (let half = size >> 1; half >= 1; half >>= 1) {
      for (let k = half; k < 2 * half; k++) {
        this.#roots[2 * k] = this.#roots[4 * k];
        this.#roots[2 * k + 1] = this.#roots[4 * k + 1];
      }
    }
    for (let k = 1; k < cells; k++) {
      this.#reversed[k] = this.#reversed[k >> 1] >> 1 | (k & 1) * size;
    }
    this.#gains = new Float64Array(size).map((_, k) =>
      Math.sqrt(SHARPNESS / Math.PI) * Math.exp((Math.PI * (k - size / 2) / cells) ** 2 / SHARPNESS)
    );
  }

  /** Writes Σ weight × exp(2πi (first + k × step) × time) to `sums`, real and imaginary in turn. */
  compute(
    time: Float64Array,
    weight: Float64Array,
    first: number,
    step: number,
    sums: Float64Array,
  ): void {
    const { size } = this, grid = this.#grid, last = 2 * size - 1;
    this.#spread(time, weight, first + step * size / 2, step);
    this.#transform(0, 2 * size);
    for (let k = 0; k < size; k++) {
      const cell = 2 * this.#reversed[(k - size / 2) & last];
      sums[2 * k] = grid[cell] * this.#gains[k];
      sums[2 * k + 1] = grid[cell + 1] * this.#gains[k];
    }
  }

  #spread(time: Float64Array, weight: Float64Array, center: number, step: number): void {
    const grid = this.#grid.fill(0), bell = this.#bell, cells = 2 * this.size, last = cells - 1;
    for (let k = 0; k < time.length; k++) {
      const turns = center * time[k], angle = TURN * (turns - Math.round(turns));
      const cycles = step * time[k], place = (cycles - Math.floor(cycles)) * cells;
      const cell = Math.floor(place), offset = place - cell;
      const height = weight[k] * Math.exp(-SHARPNESS * offset * offset);
      const real = height * Math.cos(angle), imaginary = height * Math.sin(angle);
      const growth = Math.exp(2 * SHARPNESS * offset), decay = 1 / growth;
      for (let j = 0, up = growth, down = 1; j < SPREAD; j++, up *= growth, down *= decay) {
        const above = 2 * (cell + j + 1 & last), below = 2 * (cell - j & last);
        const ahead = up * bell[j + 1], behind = down * bell[j];
        grid[above] += real * ahead;
        grid[above + 1] += imaginary * ahead;
        grid[below] += real * behind;
        grid[below + 1] += imaginary * behind;
      }
    }
  }

  /** Radix-4 decimation in frequency, depth first to stay in the cache. Leaves bit-reversed order. */
  #transform(start: number, count: number): void {
    const grid = this.#grid, roots = this.#roots, quarter = count >> 2, stride = 2 * quarter;
    if (count === 2) {
      const real = grid[start + 2], imaginary = grid[start + 3];
      grid[start + 2] = grid[start] - real, grid[start + 3] = grid[start + 1] - imaginary;
      grid[start] += real, grid[start + 1] += imaginary;
      return;
    }
    for (let k = 0; k < stride; k += 2) {
      const a = start + k, b = a + stride, c = b + stride, d = c + stride;
      const c1 = roots[count + k], s1 = roots[count + k + 1];
      const c2 = roots[stride + k], s2 = roots[stride + k + 1];
      const c3 = c1 * c2 - s1 * s2, s3 = c1 * s2 + s1 * c2;
      const evenRe = grid[a] + grid[c], evenIm = grid[a + 1] + grid[c + 1];
      const oddRe = grid[b] + grid[d], oddIm = grid[b + 1] + grid[d + 1];
      const acRe = grid[a] - grid[c], acIm = grid[a + 1] - grid[c + 1];
      const bdRe = grid[b] - grid[d], bdIm = grid[b + 1] - grid[d + 1];
      grid[a] = evenRe + oddRe;
      grid[a + 1] = evenIm + oddIm;
      grid[b] = (evenRe - oddRe) * c2 - (evenIm - oddIm) * s2;
      grid[b + 1] = (evenRe - oddRe) * s2 + (evenIm - oddIm) * c2;
      grid[c] = (acRe - bdIm) * c1 - (acIm + bdRe) * s1;
      grid[c + 1] = (acRe - bdIm) * s1 + (acIm + bdRe) * c1;
      grid[d] = (acRe + bdIm) * c3 - (acIm - bdRe) * s3;
      grid[d + 1] = (acRe + bdIm) * s3 + (acIm - bdRe) * c3;
    }
    if (quarter > 1) { for (let k = 0; k < 4; k++) this.#transform(start + k * stride, quarter); }
  }
}
