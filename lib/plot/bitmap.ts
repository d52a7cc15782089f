// Rasters, and layers too dense to draw shape by shape, as pixels.
import { Buffer } from "node:buffer";
import { crc32, deflateSync } from "node:zlib";
import { inTheme, opacityOf, type Rgb, type Theme, toRgb } from "./colors.ts";
import type { PointLayer } from "./figure.ts";
import type { Drawn } from "./grid.ts";
import { barOpacity, lineWidth, markerSize } from "./pens.ts";
import { type Lattice, traceBars, traceLayer, tracePoints, traceRaster } from "./trace.ts";

/** Pixels of red, green, blue and opacity, which start transparent. */
export class Bitmap {
  readonly #pixels: Uint8ClampedArray;

  constructor(readonly width: number, readonly height: number) {
    this.#pixels = new Uint8ClampedArray(4 * width * height);
  }

  /** Lays a colour over one pixel. */
  blend(column: number, row: number, color: Rgb, opacity: number): void {
    if (column < 0 || column >= this.width || row < 0 || row >= this.height || opacity <= 0) return;
    const pixels = this.#pixels, at = 4 * (row * this.width + column);
    const under = pixels[at + 3] / 255 * (1 - opacity), total = opacity + under;
    for (let c = 0; c < 3; c++) {
      pixels[at + c] = (color[c] * opacity + pixels[at + c] * under) / total;
    }
    pixels[at + 3] = 255 * total;
  }

  /** The pixels as a PNG in a `data:` URL. */
  toUrl(): string {
    const stride = 4 * this.width, lines = Buffer.alloc((stride + 1) * this.height);
    const line = (row: number): Buffer => Buffer.from(this.#pixels.buffer, row * stride, stride);
    for (let row = 0; row < this.height; row++) {
      // A repeated row is all zeros under PNG's filter 2, the difference from the row above.
      if (row > 0 && line(row).equals(line(row - 1))) lines[row * (stride + 1)] = 2;
      else lines.set(line(row), row * (stride + 1) + 1);
    }
    const header = Buffer.from([0, 0, 0, 0, 0, 0, 0, 0, 8, 6, 0, 0, 0]);
    header.writeUInt32BE(this.width, 0);
    header.writeUInt32BE(this.height, 4);
    const signature = Buffer.from("\x89PNG\r\n\x1a\n", "latin1");
    const chunks = [
      chunk("IHDR", header),
      chunk("IDAT", deflateSync(lines)),
      chunk("IEND", Buffer.alloc(0)),
    ];
    return `data:image/png;base64,${Buffer.concat([signature, ...chunks]).toString("base64")}`;
  }
}

function chunk(type: string, data: Uint8Array): Buffer {
  const bytes = Buffer.alloc(data.length + 12);
  bytes.writeUInt32BE(data.length, 0);
  bytes.write(type, 4);
  bytes.set(data, 8);
  bytes.writeUInt32BE(crc32(bytes.subarray(4, -4)), data.length + 8);
  return bytes;
}

/** How far a pixel is from the middle of a marker, in a measure whose contours have its shape. */
const DISTANCES = {
  circle: Math.hypot,
  square: (i: number, j: number): number => Math.max(Math.abs(i), Math.abs(j)) * 1.13,
  diamond: (i: number, j: number): number => (Math.abs(i) + Math.abs(j)) * 0.8,
  triangle: (i: number, j: number): number => Math.max(j, 0.866 * Math.abs(i) - 0.5 * j) * 1.5,
  // In a crowd, an arrow is its head alone.
  down: (i: number, j: number): number => DISTANCES.triangle(i, -j),
  up: (i: number, j: number): number => DISTANCES.triangle(i, j),
};

/** The pixels of a marker: their offsets, and how much of each is covered. */
function stampOf(
  shape: PointLayer["shape"] = "circle",
  diameter: number,
): { i: number; j: number; cover: number }[] {
  const stamp = [], reach = Math.ceil(diameter);
  for (let j = -reach; j <= reach; j++) {
    for (let i = -reach; i <= reach; i++) {
      const cover = Math.min(1, diameter / 2 + 0.5 - DISTANCES[shape](i, j));
      if (cover > 0.15) stamp.push({ i, j, cover });
    }
  }
  return stamp;
}

function paintPoints(
  bitmap: Bitmap,
  { layer, color, shading }: Drawn<PointLayer>,
  lattice: Lattice,
  zoom: number,
  theme: Theme,
): void {
  const { width, height } = bitmap, opacity = opacityOf(layer), faint = toRgb(theme.faint);
  const plain = shading ? faint : toRgb(inTheme(color, theme));
  const isBar = new Uint8Array(width * height), barAlpha = barOpacity(layer);
  traceBars(
    layer,
    lattice,
    (i, j) => isBar[j * width + i] = isBar[j * width + i + 1 - +(i + 1 === width)] = 1,
  );
  isBar.forEach((bar, at) =>
    bar && bitmap.blend(at % width, Math.floor(at / width), plain, barAlpha)
  );
  // Points in one pixel are drawn once, as dark as all of them, in the turn and colour of the last.
  const counts = new Uint32Array(width * height), last = new Uint32Array(counts.length);
  tracePoints(layer, lattice, (i, j, k) => {
    counts[j * width + i]++;
    last[j * width + i] = k;
  });
  const stamp = stampOf(layer.shape, markerSize(layer) * zoom);
  tracePoints(layer, lattice, (column, row, k) => {
    if (last[row * width + column] !== k) return;
    const alpha = opacity === 1 ? 1 : 1 - (1 - opacity) ** counts[row * width + column];
    const position = shading?.scale.reach(layer.values![k]) ?? NaN;
    const rgb = position === position ? shading!.color(position) : plain;
    for (const { i, j, cover } of stamp) bitmap.blend(column + i, row + j, rgb, alpha * cover);
  });
}

/** Paints a layer on a bitmap that covers its panel with `zoom` pixels for each of the figure's. */
export function paint(
  bitmap: Bitmap,
  drawn: Drawn,
  lattice: Lattice,
  zoom: number,
  theme: Theme,
): void {
  const { layer, shading } = drawn, opacity = opacityOf(layer), { width, height } = bitmap;
  if (layer.type === "points") {
    return paintPoints(bitmap, { ...drawn, layer }, lattice, zoom, theme);
  }
  if (layer.type === "raster") {
    return traceRaster(
      layer,
      lattice,
      (i, j, value) => bitmap.blend(i, j, shading!.color(shading!.scale.reach(value)), opacity),
    );
  }
  const stamp = stampOf("circle", layer.type === "line" ? lineWidth(layer) * zoom : 1);
  const covers = new Float32Array(width * height), rgb = toRgb(inTheme(drawn.color, theme));
  traceLayer(layer, lattice, (column, row) => {
    for (const { i, j, cover } of stamp) {
      const at = (row + j) * width + column + i;
      if (column + i >= 0 && column + i < width && cover > covers[at]) covers[at] = cover;
    }
  });
  covers.forEach((cover, at) =>
    bitmap.blend(at % width, Math.floor(at / width), rgb, opacity * cover)
  );
}
