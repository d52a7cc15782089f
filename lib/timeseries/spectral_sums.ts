// Fourier sums of unevenly spaced points on an even grid of frequencies, by Gaussian gridding
// (Greengard & Lee 2004, SIAM Review 46, 443). The error is near 1e-11 of the summed |weights|.
import { clamp } from "../numeric/arrays.ts";
import * as kernel from "./sums.generated.wasm";

const [SPREAD, SHARPNESS, CHUNK] = [kernel.SPREAD, kernel.SHARPNESS, kernel.CHUNK].map(Number);
const PAGE = 65536;

/** Frequencies in a block. Long blocks spread the points less often, and short ones stay in the cache. */
export function blockSize(points: number, frequencies: number): number {
  const wanted = Math.min(
    frequencies,
    clamp(Math.max(points, Math.min(8 * points, 2 ** 14)), 1024, 2 ** 20),
  );
  return 2 ** Math.ceil(Math.log2(Math.max(32, wanted)));
}

/** Numbers in the kernel's memory. A view is lost when the memory grows. */
const numbersAt = (address: unknown, count: number): Float64Array =>
  new Float64Array(kernel.memory.buffer, Number(address), count);

for (let k = 0, inverse = 1; k < 24; inverse /= ++k) {
  numbersAt(kernel.INVERSE_FACTORIAL, 48).fill(inverse, 2 * k, 2 * k + 2);
  numbersAt(kernel.BELL, 32).fill(Math.exp(-SHARPNESS * k * k), 2 * k, 2 * k + 2);
}

/** Where the kernel has its arrays for blocks of one size. */
interface Plan {
  readonly size: number;
  readonly grid: number;
  readonly roots: number;
  readonly places: number;
  readonly gains: number;
  readonly sums: number;
}

/** Writes exp(2πi n k / count) for n = 1, 2, 3 and each butterfly k of each stage. */
function fillRoots(address: number, cells: number): void {
  for (let count = cells; count > 4; count >>= 2) {
    const roots = numbersAt(address + 12 * count, 1.5 * count);
    for (let k = 0; k < count / 4; k++) {
      const c = Math.cos(2 * Math.PI * k / count), s = Math.sin(2 * Math.PI * k / count);
      const c2 = c * c - s * s, s2 = 2 * c * s;
      roots[6 * k] = c, roots[6 * k + 1] = s;
      roots[6 * k + 2] = c2, roots[6 * k + 3] = s2;
      roots[6 * k + 4] = c * c2 - s * s2, roots[6 * k + 5] = c * s2 + s * c2;
    }
  }
}

function makePlan(size: number): Plan {
  const cells = 2 * size, grid = Number(kernel.FREE) + 16 * SPREAD;
  const roots = grid + 16 * (cells + SPREAD), places = roots + 24 * cells;
  const gains = places + 4 * size, sums = gains + 8 * size;
  const missing = sums + 16 * size - kernel.memory.buffer.byteLength;
  if (missing > 0) kernel.memory.grow(Math.ceil(missing / PAGE));
  fillRoots(roots, cells);
  const reversed = new Uint32Array(cells), gain = numbersAt(gains, size);
  const place = new Uint32Array(kernel.memory.buffer, places, size);
  for (let k = 1; k < cells; k++) reversed[k] = reversed[k >> 1] >> 1 | (k & 1) * size;
  for (let k = 0; k < size; k++) {
    const angle = Math.PI * (k - size / 2) / cells;
    place[k] = reversed[(k - size / 2) & (cells - 1)];
    gain[k] = Math.sqrt(SHARPNESS / Math.PI) * Math.exp(angle * angle / SHARPNESS);
  }
  return { size, grid, roots, places, gains, sums };
}

let plan: Plan | undefined;

/**
 * Σ weight × exp(2πi (first + k × step) × time), real and imaginary in turn, at `size` frequencies:
 * a power of two, from 32. The next call overwrites the result.
 */
export function spectralSums(
  time: Float64Array,
  weight: Float64Array,
  first: number,
  step: number,
  size: number,
): Float64Array {
  const cells = 2 * size;
  if (plan?.size !== size) plan = makePlan(size);
  const times = numbersAt(kernel.TIME, CHUNK), weights = numbersAt(kernel.WEIGHT, CHUNK);
  numbersAt(plan.grid - 16 * SPREAD, 2 * (cells + 2 * SPREAD)).fill(0);
  for (let start = 0; start < time.length; start += CHUNK) {
    times.set(time.subarray(start, start + CHUNK));
    weights.set(weight.subarray(start, start + CHUNK));
    kernel.spread(
      Math.min(CHUNK, time.length - start),
      first + step * size / 2,
      step,
      plan.grid,
      cells,
    );
  }
  kernel.finish(plan.grid, cells, plan.roots, plan.places, plan.gains, plan.sums);
  return numbersAt(plan.sums, 2 * size);
}

/** Writes the cosine and the sine of half of each angle 2π × frequency × (time − origin), taken within ±π. */
export function halfAngles(
  time: Float64Array,
  frequency: number,
  origin: number,
  cosines: Float64Array,
  sines: Float64Array,
): void {
  const times = numbersAt(kernel.TIME, CHUNK);
  for (let start = 0; start < time.length; start += CHUNK) {
    const count = Math.min(CHUNK, time.length - start);
    times.set(time.subarray(start, start + count));
    kernel.halfAngles(count, frequency, origin);
    cosines.set(numbersAt(kernel.COSINE, count), start);
    sines.set(numbersAt(kernel.SINE, count), start);
  }
}
