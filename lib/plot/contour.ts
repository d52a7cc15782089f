// Contours of a grid, by marching squares.
import type { LineLayer } from "./figure.ts";

type Corner = readonly [x: number, y: number];

/**
 * The unbroken lines on which a grid has the value `level`, with higher values to their left. One
 * that closes ends where it began. `values` run along x, row after row.
 */
export function contourLines(
  xs: ArrayLike<number>,
  ys: ArrayLike<number>,
  values: ArrayLike<number>,
  level: number,
): Corner[][] {
  // A crossing is named after the edge that it is on, which is how the squares' pieces find each other.
  const places = new Map<string, Corner>(), next = new Map<string, string>(), width = xs.length;
  const crossing = (a: number, b: number): string => {
    const share = (level - values[a]) / (values[b] - values[a]),
      name = `${Math.min(a, b)} ${Math.max(a, b)}`;
    const between = (from: number, to: number): number => from + share * (to - from);
    const [rowA, rowB] = [a, b].map((at) => Math.floor(at / width));
    places.set(name, [between(xs[a % width], xs[b % width]), between(ys[rowA], ys[rowB])]);
    return name;
  };
  for (let first = 0; first + width + 1 < values.length; first++) {
    const corners = [first, first + 1, first + width + 1, first + width];
    if ((first + 1) % width === 0 || corners.some((at) => Number.isNaN(values[at]))) continue;
    const crossings = corners.flatMap((from, k) => {
      const to = corners[(k + 1) % 4], isFalling = values[to] < level;
      return values[from] < level === isFalling ? [] : [{ name: crossing(from, to), isFalling }];
    });
    crossings.forEach(({ name, isFalling }, k) => {
      if (isFalling) next.set(name, crossings[(k + 1) % crossings.length].name);
    });
  }
  const ends = new Set(next.values()),
    openings = [...next.keys()].filter((name) => !ends.has(name));
  const lines: Corner[][] = [];
  for (let name of [...openings, ...next.keys()]) {
    if (!next.has(name)) continue;
    const line = [places.get(name)!];
    for (let to = next.get(name); to !== undefined; to = next.get(name = to)) {
      next.delete(name);
      line.push(places.get(to)!);
    }
    lines.push(line);
  }
  return lines;
}

/** The line on which a grid has the value `level`. `values` run along x, row after row. */
export function contourLayer(...grid: Parameters<typeof contourLines>): LineLayer {
  const corners = contourLines(...grid).flatMap((line) => [...line, [NaN, NaN]]);
  return { type: "line", x: corners.map(([x]) => x), y: corners.map(([, y]) => y) };
}
