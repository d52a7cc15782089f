// Quick passes over many periods and shapes, which only nominate orbits for a closer look.
import { checkLimit, LIMITS } from "../../base/limits.ts";
import type { Control } from "../../base/value.ts";
import { ANOMALY, solveAnomaly } from "../../models/orbit/anomaly.ts";
import { dot } from "../../numeric/matrix.ts";
import { nightsOf, type Series, type Velocities } from "./series.ts";

const TURN = 2 * Math.PI;
/** Trial frequencies in the width of a peak. */
const OVERSAMPLING = 6;
/** The peaks that are kept of each periodogram. */
const PEAKS = 12;
/** An eccentric orbit spreads its power over about so many harmonics. */
const HARMONICS = [2, 4, 12];
/** Eccentricities, each with the phases of periastron and the frequencies within a peak that resolve it. */
const SHAPES = [[0.3, 8, 1], [0.55, 16, 1], [0.75, 32, 3], [0.9, 96, 7]];
/** Phases at which a shape is tabulated. It is a power of 2, so that a mask wraps it. */
const TABULATED = 2048;

/** The shape of a velocity curve: its frequency in 1/d, and the time from the series' middle to periastron in turns. */
export interface Shape {
  readonly frequency: number;
  readonly e: number;
  readonly phase: number;
}

/** Writes cos f + e and −sin f at a mean anomaly. K cos ω and K sin ω times them make the velocity. */
export function writeBasis(
  mean: number,
  e: number,
  a: Float64Array,
  b: Float64Array,
  k: number,
): void {
  solveAnomaly(mean, e);
  const flatness = 1 - e * e, distance = 1 - e * ANOMALY[1];
  a[k] = flatness * ANOMALY[1] / distance;
  b[k] = -Math.sqrt(flatness) * ANOMALY[0] / distance;
}

/** Values with their weights, each set about its own mean. */
class Weighted {
  readonly weighted: Float64Array;
  readonly chi2: number;
  readonly #totals: number[];

  constructor(
    values: Float64Array,
    readonly weights: Float64Array,
    readonly edges: readonly number[],
  ) {
    const centered = values.slice();
    this.#totals = edges.slice(1).map((end, set) => {
      const own = weights.subarray(edges[set], end), total = own.reduce((a, b) => a + b, 0);
      const level = dot(own, values.subarray(edges[set], end)) / total;
      for (let k = edges[set]; k < end; k++) centered[k] -= level;
      return total;
    });
    this.weighted = centered.map((value, k) => value * weights[k]);
    this.chi2 = dot(this.weighted, centered);
  }

  /** The share of χ² that two columns explain, beside each set's own zero. */
  power(a: Float64Array, b: Float64Array): number {
    const { weights, weighted, edges } = this;
    let aa = 0, bb = 0, ab = 0, ay = 0, by = 0, ridge = 0;
    for (let set = 0; set + 1 < edges.length; set++) {
      let sumA = 0, sumB = 0;
      for (let k = edges[set], end = edges[set + 1]; k < end; k++) {
        const u = a[k], v = b[k], wu = weights[k] * u, wv = weights[k] * v;
        sumA += wu;
        sumB += wv;
        aa += wu * u;
        bb += wv * v;
        ab += wu * v;
        ay += weighted[k] * u;
        by += weighted[k] * v;
      }
      const total = this.#totals[set];
      aa -= sumA * sumA / total;
      bb -= sumB * sumB / total;
      ab -= sumA * sumB / total;
      ridge += 1e-6 * total;
    }
    aa += ridge;
    bb += ridge;
    return (ay * ay * bb - 2 * ay * by * ab + by * by * aa) / (aa * bb - ab * ab) / this.chi2;
  }
}

/** The residuals as they are, and as ranks with each night counting once, which no periastron dominates. */
function viewsOf(points: Velocities): [Weighted, Weighted] {
  const { residuals, variances, edges } = points;
  const ranks = residuals.slice(), shares = residuals.slice();
  let rank = 0;
  for (const night of nightsOf(points)) for (const row of night) shares[row] = 1 / night.length;
  for (const row of [...residuals.keys()].sort((a, b) => residuals[a] - residuals[b])) {
    ranks[row] = (rank += shares[row]) - shares[row] / 2;
  }
  const weights = variances.map((variance) => 1 / variance);
  return [new Weighted(residuals, weights, edges), new Weighted(ranks, shares, edges)];
}

/** The places of the highest local maxima. */
function peaksOf(powers: Float64Array, count: number): number[] {
  const peaks: number[] = [];
  let least = -Infinity;
  for (let k = 0; k < powers.length; k++) {
    if (!(powers[k] > least) || powers[k] < powers[k - 1] || powers[k] < powers[k + 1]) continue;
    peaks.push(k);
    peaks.sort((a, b) => powers[b] - powers[a]);
    if (peaks.length > count) least = powers[peaks.pop()!];
  }
  return peaks;
}

const TABLES = new Map<number, [Float64Array, Float64Array]>();

function tableOf(e: number): [Float64Array, Float64Array] {
  if (!TABLES.has(e)) {
    const a = new Float64Array(TABULATED), b = a.slice();
    for (let k = 0; k < TABULATED; k++) writeBasis(TURN * (k + 0.5) / TABULATED, e, a, b, k);
    TABLES.set(e, [a, b]);
  }
  return TABLES.get(e)!;
}

/** The scans of one series. */
export class Scanner {
  /** The distance between trial frequencies, in 1/d. */
  readonly step: number;
  readonly #time: Float64Array;
  readonly #views: [Weighted, Weighted];

  constructor({ points, first, last, middle }: Series) {
    this.step = 1 / (OVERSAMPLING * (last - first));
    this.#time = points.time.map((time) => time - middle);
    this.#views = viewsOf(points);
  }

  #periodograms(
    lowest: number,
    count: number,
    views: Weighted[],
    control: Control,
  ): Float64Array[] {
    const wave = (frequency: number, part: (angle: number) => number): Float64Array =>
      this.#time.map((time) => part(TURN * frequency * time));
    const [cosine, sine] = [Math.cos, Math.sin].map((part) => wave(lowest, part));
    const [along, across] = [Math.cos, Math.sin].map((part) => wave(this.step, part));
    const powers = views.map(() => new Float64Array(count));
    for (let j = 0; j < count; j++) {
      if (j % 4096 === 0) control.signal?.throwIfAborted();
      for (let n = 0; n < views.length; n++) powers[n][j] = views[n].power(cosine, sine);
      for (let k = 0; k < cosine.length; k++) {
        const turned = cosine[k] * along[k] - sine[k] * across[k];
        sine[k] = sine[k] * along[k] + cosine[k] * across[k];
        cosine[k] = turned;
      }
    }
    return powers;
  }

  /** The frequencies at which a circular orbit may lie, and those at which an eccentric one may. */
  nominees(
    lowest: number,
    highest: number,
    isEccentric: boolean,
    control: Control,
  ): { circular: number[]; eccentric: number[] } {
    const count = Math.floor((highest - lowest) / this.step) + 1;
    checkLimit(count, LIMITS.frequencies, "frequencies in the search for a period");
    const views = this.#views.slice(0, isEccentric ? 2 : 1);
    const spectra = this.#periodograms(lowest, count, views, control);
    const frequencyAt = (k: number): number => lowest + k * this.step, start = lowest / this.step;
    const summed = (powers: Float64Array, harmonics: number): Float64Array =>
      powers.map((power, k) => {
        for (let n = 2; n <= harmonics; n++) {
          power += powers[Math.round(n * (start + k) - start)] ?? 0;
        }
        return power;
      });
    const sums = spectra.flatMap((powers) =>
      isEccentric ? HARMONICS.map((n) => summed(powers, n)) : []
    );
    const eccentric = new Set([...spectra, ...sums].flatMap((powers) => peaksOf(powers, PEAKS)));
    return {
      circular: peaksOf(spectra[0], 3 * PEAKS).map(frequencyAt),
      eccentric: isEccentric ? [...eccentric].map(frequencyAt) : [],
    };
  }

  /** For each tabulated eccentricity, the best shape at a frequency or, unless it `isExact`, within its peak. */
  shapesAt(center: number, isExact = false): (Shape & { power: number })[] {
    const time = this.#time,
      a = time.slice(),
      b = time.slice(),
      places = new Int32Array(time.length);
    return SHAPES.map(([e, phases, frequencies]) => {
      const [even, odd] = tableOf(e), count = isExact ? 1 : frequencies;
      let best = { frequency: center, e, phase: 0, power: -Infinity };
      for (let j = 0; j < count; j++) {
        const frequency = center + 1.5 * this.step * (j - (count - 1) / 2) / count;
        for (let k = 0; k < time.length; k++) {
          places[k] = Math.floor(frequency * time[k] * TABULATED);
        }
        for (let n = 0; n < phases; n++) {
          const shift = Math.round(n * TABULATED / phases);
          for (let k = 0; k < time.length; k++) {
            const place = (places[k] - shift) & (TABULATED - 1);
            a[k] = even[place];
            b[k] = odd[place];
          }
          const power = this.#views[0].power(a, b);
          if (power > best.power) best = { frequency, e, phase: n / phases, power };
        }
      }
      return best;
    });
  }
}
