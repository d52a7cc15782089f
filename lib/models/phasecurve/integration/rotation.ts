// The flux of the whole disc as the planet turns. Along a parallel, the weight μ × darkening of the
// visible arc has a closed form, so only the integral over latitude is numerical.
import { clamp } from "../../../numeric/arrays.ts";
import { gaussLegendre } from "../../../numeric/quadrature.ts";
import { clusteredRule, CubicTable, piecewise } from "./approximation.ts";
import { type Cap, type Darkening, type Field, meanDarkening, Points } from "../maps/surface.ts";

const QUARTER = Math.PI / 2;

/** The Fourier coefficients, in longitude from the observer, of the weight along a parallel. */
class ParallelWeight {
  readonly terms: Float64Array;
  /** sin(n × half the visible arc)/n. */
  readonly #arcs: Float64Array;

  constructor(readonly law: Darkening, highest: number) {
    this.terms = new Float64Array(highest + 1);
    this.#arcs = new Float64Array(highest + 4);
  }

  /** Fills `terms` for the parallel on which μ = `swing` × cos(longitude) + `offset`. */
  set(swing: number, offset: number): void {
    const { terms, law } = this, arcs = this.#arcs;
    const cosine = swing > Math.abs(offset) ? -offset / swing : offset > 0 ? -1 : 1;
    arcs[0] = Math.acos(cosine);
    for (let n = 1, sine = Math.sqrt(1 - cosine * cosine), previous = 0; n < arcs.length; n++) {
      arcs[n] = sine / n;
      const next = 2 * cosine * sine - previous;
      previous = sine;
      sine = next;
    }
    const q3 = law[2] * swing * swing * swing / 4;
    const q2 = (law[1] + 3 * law[2] * offset) * swing * swing / 2;
    const q1 = (law[0] + offset * (2 * law[1] + 3 * law[2] * offset)) * swing + 3 * q3;
    const q0 = offset * (law[0] + offset * (law[1] + offset * law[2])) + q2;
    for (let m = 0; m < terms.length; m++) {
      terms[m] = 2 * q0 * arcs[m] + q1 * (arcs[Math.abs(m - 1)] + arcs[m + 1]) +
        q2 * (arcs[Math.abs(m - 2)] + arcs[m + 2]) + q3 * (arcs[Math.abs(m - 3)] + arcs[m + 3]);
    }
  }
}

/** A cap's flux as a function of the cosine of the angle between its axis and the observer. */
export function capFlux({ radius, profile }: Cap, law: Darkening): (cosine: number) => number {
  if (radius >= Math.PI) {
    const flux = Math.PI * meanDarkening(law) * profile(1);
    return () => flux;
  }
  const weight = new ParallelWeight(law, 0), { nodes, weights } = clusteredRule(20);
  const integrate = (angle: number): number => {
    // Rings nearer the axis than `grazing` are wholly seen or wholly hidden, as are their opposites.
    const grazing = Math.abs(QUARTER - angle), sine = Math.sin(angle), cosine = Math.cos(angle);
    const breaks = [0, grazing, Math.PI - grazing, Math.PI];
    let total = 0;
    for (let zone = 0; zone < 3 && breaks[zone] < radius; zone++) {
      if (zone === (cosine > 0 ? 2 : 0)) continue;
      const half = (Math.min(breaks[zone + 1], radius) - breaks[zone]) / 2;
      for (let k = 0; k < nodes.length; k++) {
        const ring = breaks[zone] + half * (1 + nodes[k]), across = Math.sin(ring);
        const along = Math.cos(ring);
        weight.set(across * sine, along * cosine);
        total += half * weights[k] * across * profile(along) * weight.terms[0];
      }
    }
    return total;
  };
  const touching = Math.abs(QUARTER - radius);
  const byAngle = piecewise(integrate, [0, touching, Math.PI - touching, Math.PI], 24);
  return (cosine) => byAngle(Math.acos(clamp(cosine, -1, 1)));
}

/** Nodes in the first quadrant of longitude, with cos mφ and sin mφ times their weights. */
interface Quadrant {
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly cosines: Float64Array;
  readonly sines: Float64Array;
  /** cos and sin of the angles at which the finished series is tabulated. */
  readonly turnCosines: Float64Array;
  readonly turnSines: Float64Array;
}

const quadrants = new Map<number, Quadrant>();

/** The rule is Gauss-Legendre over the day side and over the night side, so a seam does no harm. */
function quadrantFor(highest: number): Quadrant {
  const known = quadrants.get(highest);
  if (known) return known;
  const count = Math.ceil(highest / 2) + 4, { nodes, weights } = gaussLegendre(2 * count);
  const angles = nodes.slice(count).map((node) => QUARTER * node);
  const weighted = (wave: (angle: number) => number): Float64Array =>
    Float64Array.from({ length: (highest + 1) * count }, (_, index) => {
      const k = index % count;
      return QUARTER * weights[count + k] * wave((index - k) / count * angles[k]);
    });
  const steps = 4 * highest + 64;
  const turn = Float64Array.from({ length: steps }, (_, k) => 2 * Math.PI * k / steps);
  const quadrant = {
    x: angles.map(Math.cos),
    y: angles.map(Math.sin),
    cosines: weighted(Math.cos),
    sines: weighted(Math.sin),
    turnCosines: turn.map(Math.cos),
    turnSines: turn.map(Math.sin),
  };
  quadrants.set(highest, quadrant);
  return quadrant;
}

/** The flux as Σ even[m] cos mφ + odd[m] sin mφ in the observer's longitude φ. */
function fourierSeries(
  field: Field,
  law: Darkening,
  latitude: number,
  highest: number,
): [even: Float64Array, odd: Float64Array] {
  const { x, y, cosines, sines } = quadrantFor(highest), count = x.length;
  const even = new Float64Array(highest + 1), odd = new Float64Array(highest + 1);
  const points = new Points(4 * count), { value } = points;
  const weight = new ParallelWeight(law, highest);
  const cosLatitude = Math.cos(latitude), sinLatitude = Math.sin(latitude);
  const pole = latitude > 0 ? QUARTER : -QUARTER, grazing = pole - latitude;
  // The parallels that rise and set, then those that never set.
  for (const [from, to, share] of [[-grazing, grazing, 1], [grazing, pole, 0.5]]) {
    const { nodes, weights } = gaussLegendre(Math.ceil(highest * share));
    for (let j = 0; j < nodes.length; j++) {
      const parallel = (from + to + (to - from) * nodes[j]) / 2;
      const across = Math.cos(parallel), z = Math.sin(parallel);
      points.count = 0;
      for (let k = 0; k < count; k++) {
        points.add(across * x[k], across * y[k], z);
        points.add(across * x[k], -across * y[k], z);
        points.add(-across * x[k], -across * y[k], z);
        points.add(-across * x[k], across * y[k], z);
      }
      field.shade(points);
      // Fold the four quadrants into the parts that cos and sin of even and of odd m pick out.
      for (let k = 0; k < 4 * count; k += 4) {
        const day = value[k] + value[k + 1], dayTilt = value[k] - value[k + 1];
        const night = value[k + 2] + value[k + 3], nightTilt = value[k + 2] - value[k + 3];
        value[k] = day + night;
        value[k + 1] = dayTilt + nightTilt;
        value[k + 2] = day - night;
        value[k + 3] = dayTilt - nightTilt;
      }
      weight.set(across * cosLatitude, z * sinLatitude);
      const area = weights[j] * Math.abs(to - from) / 2 * across / Math.PI;
      for (let m = 0; m <= highest; m++) {
        let withCosine = 0, withSine = 0;
        for (let k = 0, at = 2 * (m & 1); k < count; k++, at += 4) {
          withCosine += cosines[m * count + k] * value[at];
          withSine += sines[m * count + k] * value[at + 1];
        }
        even[m] += area * weight.terms[m] * withCosine;
        odd[m] += area * weight.terms[m] * withSine;
      }
    }
  }
  even[0] /= 2;
  return [even, odd];
}

/**
 * A field's flux as a function of phase, 0 to 1, for an observer at `latitude` radians. The series
 * stops at harmonic `highest`; its terms fall as m⁻⁴ or faster.
 */
export function fieldFlux(
  field: Field,
  law: Darkening,
  latitude: number,
  highest: number,
): (phase: number) => number {
  const [even, odd] = fourierSeries(field, law, latitude, highest);
  const { turnCosines, turnSines } = quadrantFor(highest), steps = turnCosines.length;
  const values = new Float64Array(steps + 1), slopes = new Float64Array(steps + 1);
  for (let m = 0; m <= highest; m++) {
    // The observer's longitude is π − 2π × phase.
    const a = m & 1 ? -even[m] : even[m], b = m & 1 ? odd[m] : -odd[m];
    const rate = 2 * Math.PI * m / steps;
    for (let k = 0, at = 0; k <= steps; k++, at = at + m < steps ? at + m : at + m - steps) {
      values[k] += a * turnCosines[at] + b * turnSines[at];
      slopes[k] += rate * (b * turnCosines[at] - a * turnSines[at]);
    }
  }
  const table = new CubicTable(values, slopes);
  return (phase) => table.at(phase * steps);
}
