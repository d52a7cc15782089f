// The fast folding algorithm (Staelin 1969) for any number of rows (Morello et al. 2020, MNRAS 497,
// 4654), in AssemblyScript for WebAssembly SIMD. `deno task generate` compiles it.
// A cell is two 32-bit floats: a loss of light over its variance, and its weight.

/** The power, row and column of the best cell of the last `foldAt`. */
export const BEST: usize = memory.data(24, 8);
/** Where the caller's cells may begin. */
export const FREE: usize = memory.data(16, 64);

let series: usize = 0, counts: usize = 0, length: i32 = 0;

/** Writes the sums of `count` cells. It may write one cell more, which the next call replaces. */
@inline function addCells(into: usize, first: usize, second: usize, count: i32): void {
  for (let at: usize = 0, end = <usize> count << 3; at < end; at += 16) {
    v128.store(into + at, f32x4.add(v128.load(first + at), v128.load(second + at)));
  }
}

/** Folds the `rows` rows from `first` at each drift. Returns where the result is: 0 if they are empty. */
function transform(into: usize, spare: usize, first: i32, rows: i32, width: i32): usize {
  const from = min(first * width, length), to = min((first + rows) * width, length);
  if (load<i32>(counts + 4 * from) == load<i32>(counts + 4 * to)) return 0;
  const stride = <usize> width << 3;
  if (rows == 1) return series + first * stride;
  const upper = rows >> 1, lower = rows - upper, skip = upper * stride + 16 * upper;
  const head = transform(spare, into, first, upper, width);
  const tail = transform(spare + skip, into + skip, first + upper, lower, width);
  for (let drift = 0; drift < rows; drift++) {
    const share = <f64> drift / (rows - 1), row = into + drift * stride;
    const headRow = <i32> (share * (upper - 1) + 0.5), tailRow = <i32> (share * (lower - 1) + 0.5);
    const shift = (drift - tailRow) % width, rest = width - shift;
    const a = head + headRow * stride, b = tail + tailRow * stride;
    if (!tail) memory.copy(row, a, stride);
    else if (!head) {
      memory.copy(row, b + 8 * shift, 8 * rest);
      memory.copy(row + 8 * rest, b, 8 * shift);
    } else {
      addCells(row, a, b + 8 * shift, rest);
      addCells(row + 8 * rest, a + 8 * rest, b, shift);
    }
  }
  return into;
}

/** Takes `count` cells at `cells`, and at `filled` the number of those before each that have weight. */
export function setSeries(cells: usize, filled: usize, count: i32): void {
  series = cells;
  counts = filled;
  length = count;
}

/** Folds at periods from `width` to `width` + 1 cells, and keeps the best of the rows `low` to `high`. */
export function foldAt(width: i32, rows: i32, low: i32, high: i32, into: usize, spare: usize): void {
  const folded = transform(into, spare, 0, rows, width);
  let power: f32 = 0, best = 0, bar = f32x4.splat(0);
  const end = folded ? (high + 1) * width : 0;
  for (let k = low * width; k < end; k += 4) {
    const one = v128.load(folded + 8 * k), two = v128.load(folded + 8 * k + 16);
    const loss = v128.shuffle<f32>(one, two, 0, 2, 4, 6), weight = v128.shuffle<f32>(one, two, 1, 3, 5, 7);
    if (!v128.any_true(f32x4.gt(f32x4.mul(loss, f32x4.abs(loss)), f32x4.mul(bar, weight)))) continue;
    for (let j = k; j < min(k + 4, end); j++) {
      const lost = load<f32>(folded + 8 * j), held = load<f32>(folded + 8 * j, 4);
      if (lost > 0 && held > 0 && lost * lost > power * held) {
        power = lost * lost / held;
        best = j;
      }
    }
    bar = f32x4.splat(power);
  }
  store<f64>(BEST, power);
  store<f64>(BEST, best / width, 8);
  store<f64>(BEST, best % width, 16);
}
