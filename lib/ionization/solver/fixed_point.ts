// The fixed point of a map that takes a box in three dimensions into itself.
import { findRoot } from "../../numeric/roots.ts";

/** Writes the image of `x`. */
export type Mapping = (x: Float64Array, image: Float64Array) => void;

/** A guess and the working arrays, kept so that solving allocates nothing. */
export class FixedPointState {
  readonly x = new Float64Array(3);
  /** The matrix that turns a residual, image − x, into a step. */
  readonly inverse = new Float64Array(9);
  readonly image = new Float64Array(3);
  readonly residual = new Float64Array(3);
  readonly step = new Float64Array(3);

  constructor(readonly low: Float64Array, readonly high: Float64Array) {}

  /** Starts again from the origin. */
  reset(): void {
    this.x[0] = this.x[1] = this.x[2] = 0;
    this.forget();
  }

  /** Returns to plain iteration. */
  forget(): void {
    for (let k = 0; k < 9; k++) this.inverse[k] = k % 4 === 0 ? 1 : 0;
  }
}

/** Broyden's update of the inverse, given the fall in the residual over the last step. */
function update(
  { inverse: B, step: s }: FixedPointState,
  y0: number,
  y1: number,
  y2: number,
): void {
  const v0 = s[0] * B[0] + s[1] * B[3] + s[2] * B[6], v1 = s[0] * B[1] + s[1] * B[4] + s[2] * B[7];
  const v2 = s[0] * B[2] + s[1] * B[5] + s[2] * B[8], scale = 1 / (v0 * y0 + v1 * y1 + v2 * y2);
  if (!Number.isFinite(scale)) return;
  for (let i = 0; i < 3; i++) {
    const miss = scale * (s[i] - B[3 * i] * y0 - B[3 * i + 1] * y1 - B[3 * i + 2] * y2);
    B[3 * i] += miss * v0;
    B[3 * i + 1] += miss * v1;
    B[3 * i + 2] += miss * v2;
  }
}

/** Slow but certain: on each axis the residual changes sign across the box, so a root is bracketed. */
function bracketed(map: Mapping, state: FixedPointState, tolerance: number, axis: number): void {
  const { x, image, low, high } = state;
  const residual = (value: number): number => {
    x[axis] = value;
    if (axis < 2) bracketed(map, state, tolerance / 10, axis + 1);
    else map(x, image);
    return image[axis] - value;
  };
  residual(findRoot(residual, low[axis], high[axis], tolerance));
}

/** Moves `state.x` to the fixed point by Broyden's method. The last call of `map` is made there. `isMapped` if `state.image` is up to date. */
export function findFixedPoint(
  map: Mapping,
  state: FixedPointState,
  tolerance: number,
  isMapped = false,
): void {
  const { x, image, residual, step, inverse: B, low, high } = state;
  for (let pass = 0; pass < 60; pass++) {
    if (pass > 0 || !isMapped) map(x, image);
    const r0 = image[0] - x[0], r1 = image[1] - x[1], r2 = image[2] - x[2];
    const size = Math.abs(r0) + Math.abs(r1) + Math.abs(r2);
    if (size < tolerance) return;
    const before = Math.abs(residual[0]) + Math.abs(residual[1]) + Math.abs(residual[2]);
    if (pass % 12 === 11 || (pass > 0 && size > 4 * before)) state.forget();
    else if (pass > 0) update(state, residual[0] - r0, residual[1] - r1, residual[2] - r2);
    for (let i = 0; i < 3; i++) {
      const next = x[i] + B[3 * i] * r0 + B[3 * i + 1] * r1 + B[3 * i + 2] * r2;
      residual[i] = image[i] - x[i];
      step[i] = Math.min(high[i], Math.max(low[i], next)) - x[i];
      x[i] += step[i];
    }
  }
  bracketed(map, state, tolerance, 0);
}
