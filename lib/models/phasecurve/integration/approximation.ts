// Quadrature and interpolation for functions that have half-integer powers at the ends of their
// range, as areas have where two outlines touch. With x = −cos σ, such powers are smooth in σ.
import { gaussLegendre, type QuadratureRule } from "../../../numeric/quadrature.ts";

const clusteredRules = new Map<number, QuadratureRule>();

/** A rule on [−1, 1] that is Gauss-Legendre in σ. */
export function clusteredRule(count: number): QuadratureRule {
  let rule = clusteredRules.get(count);
  if (!rule) {
    const { nodes, weights } = gaussLegendre(count), quarter = Math.PI / 2;
    rule = {
      nodes: nodes.map((x) => Math.sin(quarter * x)),
      weights: weights.map((weight, k) => weight * quarter * Math.cos(quarter * nodes[k])),
    };
    clusteredRules.set(count, rule);
  }
  return rule;
}

/** One end of a stretch, and the function's value there. */
export type End = readonly [place: number, value: number];

/**
 * A function between two ends: the straight line through them, plus sin²σ times a Chebyshev series
 * in √(1 + x) − √(1 − x), which is smooth in σ. So neighbouring stretches meet exactly, and with a finite slope.
 */
class Stretch {
  readonly #series: Float64Array;
  readonly #middle: number;
  readonly #half: number;
  readonly #level: number;
  readonly #tilt: number;

  constructor(f: (place: number) => number, [from, first]: End, [to, last]: End, count: number) {
    this.#middle = (from + to) / 2;
    this.#half = (to - from) / 2;
    this.#level = (first + last) / 2;
    this.#tilt = (last - first) / 2;
    const series = this.#series = new Float64Array(count);
    for (let k = 0; k < count; k++) {
      const node = Math.cos(Math.PI * (k + 0.5) / count), x = node * Math.sqrt(2 - node * node);
      const excess = f(this.#middle + this.#half * x) - this.#level - this.#tilt * x;
      const share = 2 * excess / ((1 - x) * (1 + x) * count);
      for (let n = 0, term = 1, previous = node; n < count; n++) {
        series[n] += share * term;
        const next = 2 * node * term - previous;
        previous = term;
        term = next;
      }
    }
  }

  at(place: number): number {
    const series = this.#series, offset = place - this.#middle;
    const x = Math.abs(offset) < this.#half ? offset / this.#half : Math.sign(offset);
    const node = Math.SQRT1_2 * (Math.sqrt(1 + x) - Math.sqrt(1 - x));
    let sum = 0, previous = 0;
    for (let n = series.length - 1; n > 0; n--) {
      const next = series[n] - previous + 2 * node * sum;
      previous = sum;
      sum = next;
    }
    return this.#level + this.#tilt * x + (1 - x * x) * (series[0] / 2 - previous + node * sum);
  }
}

/** A function that is smooth between the ascending `breaks`. A stretch is built when first used. */
export function piecewise(
  f: (place: number) => number,
  breaks: readonly number[],
  count: number,
  atBreak: (index: number) => number = (index) => f(breaks[index]),
): (place: number) => number {
  const stretches: (Stretch | undefined)[] = breaks.map(() => undefined);
  const end = (index: number): End => [breaks[index], atBreak(index)];
  return (place) => {
    let k = 0;
    while (k < breaks.length - 2 && place > breaks[k + 1]) k++;
    return (stretches[k] ??= new Stretch(f, end(k), end(k + 1), count)).at(place);
  };
}

/** Cubic Hermite interpolation between evenly spaced nodes, which are numbered from 0. */
export class CubicTable {
  readonly #terms: Float64Array;
  readonly #last: number;

  /** `slopes` are per node spacing. */
  constructor(values: ArrayLike<number>, slopes: ArrayLike<number>) {
    const terms = this.#terms = new Float64Array(4 * (values.length - 1));
    this.#last = values.length - 2;
    for (let k = 0; k <= this.#last; k++) {
      const rise = values[k + 1] - values[k];
      terms[4 * k] = values[k];
      terms[4 * k + 1] = slopes[k];
      terms[4 * k + 2] = 3 * rise - 2 * slopes[k] - slopes[k + 1];
      terms[4 * k + 3] = slopes[k] + slopes[k + 1] - 2 * rise;
    }
  }

  /** The value at a place from 0 to the number of the last node. */
  at(place: number): number {
    const terms = this.#terms,
      last = this.#last,
      whole = place | 0,
      cell = whole < last ? whole : last;
    const t = place - cell, k = 4 * cell;
    return terms[k] + t * (terms[k + 1] + t * (terms[k + 2] + t * terms[k + 3]));
  }
}

/** The cubic with values `a`, `b` and slopes `da`, `db` at 0 and 1, at `t`. */
export function hermite(a: number, da: number, b: number, db: number, t: number): number {
  return a + t * (da + t * (3 * (b - a) - 2 * da - db + t * (da + db - 2 * (b - a))));
}

/** The slope at a node of the parabola through it and its neighbours, from the chords either side. */
export function centralSlope(before: number, back: number, after: number, ahead: number): number {
  return (before * ahead + after * back) / (back + ahead);
}

/** Rises from 0 at x ≤ 0 to 1 at x ≥ 1, with two continuous derivatives. */
export function smoothStep(x: number): number {
  return x <= 0 ? 0 : x >= 1 ? 1 : x * x * x * (10 + x * (6 * x - 15));
}
