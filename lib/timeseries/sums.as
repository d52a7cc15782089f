// The spreading and the Fourier transform of spectral_sums.ts, in AssemblyScript for WebAssembly
// SIMD. `deno task generate` compiles it. A vector holds one complex number, or a number of two points.

/** Cells on each side of a point over which it is spread, on a grid twice as fine as the result. */
export const SPREAD: i32 = 12;
/** The Gaussian is exp(−SHARPNESS × cells²). */
export const SHARPNESS: f64 = 0.75 * Math.PI / 12;
export const CHUNK: i32 = 512;
export const TIME: usize = memory.data(8 * CHUNK, 64);
export const WEIGHT: usize = memory.data(8 * CHUNK, 64);
export const COSINE: usize = memory.data(8 * CHUNK, 64);
export const SINE: usize = memory.data(8 * CHUNK, 64);
const GROWTH = memory.data(8 * CHUNK, 64), DECAY = memory.data(8 * CHUNK, 64), CELL = memory.data(8 * CHUNK, 64);
/** The Gaussian at 0 to SPREAD cells, and 1/k! from k = 0, each twice over. */
export const BELL: usize = memory.data(16 * 16, 64);
export const INVERSE_FACTORIAL: usize = memory.data(16 * 24, 64);
/** The first address that the caller may use. */
export const FREE: usize = (__heap_base + 63) & ~63;

@inline function term(k: i32): v128 { return v128.load(INVERSE_FACTORIAL + 16 * k); }
@inline function pair(k: i32, step: i32, x: v128): v128 { return add(term(k), mul(x, term(k + step))); }

/** Σ xʲ / (k + j × step)! for j below 10. */
@inline function series(k: i32, step: i32, x: v128): v128 {
  const x2 = mul(x, x), x4 = mul(x2, x2);
  const head = add(pair(k, step, x), mul(x2, pair(k + 2 * step, step, x)));
  const middle = add(pair(k + 4 * step, step, x), mul(x2, pair(k + 6 * step, step, x)));
  return add(head, mul(x4, add(middle, mul(x4, pair(k + 8 * step, step, x)))));
}

/** exp(x) for |x| below 0.4, within 1e-13. */
@inline function smallExp(x: v128): v128 {
  const root = series(0, 1, mul(x, term(2)));
  return mul(root, root);
}

/** Puts the cosine and sine of half the angle 2π × frequency × (time − origin), within ±π/2, in COSINE and SINE. */
export function halfAngles(count: i32, frequency: f64, origin: f64): void {
  const rate = all(frequency), zero = all(origin), pi = all(Math.PI);
  for (let at: usize = 0; at < <usize> (8 * count); at += 16) {
    const turns = mul(rate, sub(v128.load(TIME + at), zero));
    const half = mul(pi, sub(turns, f64x2.nearest(turns))), square = f64x2.neg(mul(half, half));
    v128.store(COSINE + at, series(0, 2, square));
    v128.store(SINE + at, mul(half, series(1, 2, square)));
  }
}

/** Adds the points, turned by the frequency `center`, to a grid that has SPREAD spare cells at each end. */
export function spread(count: i32, center: f64, step: f64, grid: usize, cells: i32): void {
  halfAngles(count, center, 0);
  const rate = all(step), length = all(<f64> cells), sharpness = all(SHARPNESS);
  for (let at: usize = 0; at < <usize> (8 * count); at += 16) {
    const cycles = mul(rate, v128.load(TIME + at)), place = mul(length, sub(cycles, f64x2.floor(cycles)));
    // A fraction just below 1 can round to 1.
    const cell = f64x2.pmin(f64x2.floor(place), sub(length, term(0)));
    const offset = sub(place, cell), slope = mul(sharpness, offset);
    const height = mul(v128.load(WEIGHT + at), smallExp(f64x2.neg(mul(slope, offset))));
    const growth = smallExp(add(slope, slope));
    const c = v128.load(COSINE + at), s = v128.load(SINE + at);
    v128.store(COSINE + at, mul(height, sub(mul(c, c), mul(s, s))));
    v128.store(SINE + at, mul(height, mul(add(c, c), s)));
    v128.store(GROWTH + at, growth);
    v128.store(DECAY + at, div(term(0), growth));
    v128.store(CELL + at, cell);
  }
  for (let at: usize = 0; at < <usize> (8 * count); at += 8) {
    const growth = v128.load64_splat(GROWTH + at), decay = v128.load64_splat(DECAY + at);
    let down = v128.load64_lane(SINE + at, v128.load64_splat(COSINE + at), 1), up = down;
    let below = grid + 16 * <usize> <i32> load<f64>(CELL + at), above = below + 16;
    for (let bell = BELL; bell < BELL + 16 * SPREAD; bell += 32, above += 32, below -= 32) {
      const near = v128.load(bell, 16);
      up = mul(up, growth);
      v128.store(below, add(v128.load(below), mul(down, v128.load(bell))));
      v128.store(above, add(v128.load(above), mul(up, near)));
      up = mul(up, growth);
      down = mul(down, decay);
      v128.store(below - 16, add(v128.load(below - 16), mul(down, near)));
      v128.store(above, add(v128.load(above, 16), mul(up, v128.load(bell, 32))), 16);
      down = mul(down, decay);
    }
  }
}

const FLIP = memory.data<f64>([-0.0, 0], 16);

/** i × z. */
@inline function turned(z: v128, flip: v128): v128 { return v128.xor(v128.shuffle<f64>(z, z, 1, 0), flip); }

@inline function rotated(z: v128, root: usize, flip: v128): v128 {
  return add(mul(z, v128.load64_splat(root)), mul(turned(z, flip), v128.load64_splat(root, 8)));
}

/** One radix-4 stage on each run of `count` cells. Its roots, three for each butterfly, start at 12 × count. */
function stage(start: usize, end: usize, count: usize, roots: usize): void {
  const stride = 4 * count, flip = v128.load(FLIP);
  for (let run = start; run < end; run += 16 * count) {
    for (let a = run, root = roots + 12 * count; a < run + stride; a += 16, root += 48) {
      const b = a + stride, c = b + stride, d = c + stride;
      const first = v128.load(a), second = v128.load(b), third = v128.load(c), fourth = v128.load(d);
      const even = add(first, third), odd = add(second, fourth);
      const along = sub(first, third), across = turned(sub(second, fourth), flip);
      v128.store(a, add(even, odd));
      v128.store(b, rotated(sub(even, odd), root + 16, flip));
      v128.store(c, rotated(add(along, across), root, flip));
      v128.store(d, rotated(sub(along, across), root + 32, flip));
    }
  }
}

/** Decimation in frequency, depth first until a run fits the cache. Leaves bit-reversed order. */
function transform(start: usize, count: usize, roots: usize): void {
  const end = start + 16 * count, flip = v128.load(FLIP);
  if (count > 1024) {
    stage(start, end, count, roots);
    for (let run = start; run < end; run += 4 * count) transform(run, count >> 2, roots);
    return;
  }
  for (; count > 4; count >>= 2) stage(start, end, count, roots);
  for (let a = start; a < end; a += 16 * count) {
    const first = v128.load(a), second = v128.load(a, 16);
    if (count == 2) {
      v128.store(a, add(first, second));
      v128.store(a, sub(first, second), 16);
      continue;
    }
    const third = v128.load(a, 32), fourth = v128.load(a, 48);
    const even = add(first, third), odd = add(second, fourth);
    const along = sub(first, third), across = turned(sub(second, fourth), flip);
    v128.store(a, add(even, odd));
    v128.store(a, sub(even, odd), 16);
    v128.store(a, add(along, across), 32);
    v128.store(a, sub(along, across), 48);
  }
}

/** Wraps the spare cells round, transforms the grid, and writes each frequency's cell times its gain. */
export function finish(grid: usize, cells: usize, roots: usize, places: usize, gains: usize, sums: usize): void {
  const end = grid + 16 * cells;
  for (let at: usize = 0; at < <usize> (16 * SPREAD); at += 16) {
    v128.store(grid + at, add(v128.load(grid + at), v128.load(end + at)));
    v128.store(end - 16 - at, add(v128.load(end - 16 - at), v128.load(grid - 16 - at)));
  }
  transform(grid, cells, roots);
  for (let k: usize = 0; k < cells >> 1; k++) {
    const cell = v128.load(grid + 16 * load<u32>(places + 4 * k));
    v128.store(sums + 16 * k, mul(cell, v128.load64_splat(gains + 8 * k)));
  }
}
