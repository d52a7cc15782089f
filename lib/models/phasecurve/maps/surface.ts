// What shines. In the planet's frame, x points to longitude 0, y to 90° east and z to the north pole.
// Brightness is SPIDERMAN's b: its integral over the unit disc is the flux, in units of the star's.
import { gaussLegendre } from "../../../numeric/quadrature.ts";

/** A direction in the planet's frame. */
export type Vector = readonly [x: number, y: number, z: number];

export function dot(a: Vector, b: Vector): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/** The sum p·a + q·b. */
export function combine(p: number, a: Vector, q: number, b: Vector): Vector {
  return [p * a[0] + q * b[0], p * a[1] + q * b[1], p * a[2] + q * b[2]];
}

/** The unit vector at a longitude and latitude in radians. */
export function direction(longitude: number, latitude: number): Vector {
  const across = Math.cos(latitude);
  return [across * Math.cos(longitude), across * Math.sin(longitude), Math.sin(latitude)];
}

/** A batch of places on the unit sphere. Maps take a batch at a time, which keeps their loops tight. */
export class Points {
  count = 0;
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly z: Float64Array;
  /** Where a map puts its value at each place. */
  readonly value: Float64Array;

  constructor(readonly capacity: number) {
    this.x = new Float64Array(capacity);
    this.y = new Float64Array(capacity);
    this.z = new Float64Array(capacity);
    this.value = new Float64Array(capacity);
  }

  add(x: number, y: number, z: number): void {
    this.x[this.count] = x;
    this.y[this.count] = y;
    this.z[this.count++] = z;
  }
}

/** Places all over the sphere and their solid angles: `count` parallels, by day and by night. */
export function sphereNodes(count: number): { points: Points; areas: Float64Array } {
  const { nodes, weights } = gaussLegendre(count), quarter = Math.PI / 2;
  const points = new Points(2 * count * count), areas = new Float64Array(points.capacity);
  for (let j = 0; j < count; j++) {
    for (let k = 0; k < count; k++) {
      const [x, y, z] = direction(quarter * nodes[k], quarter * nodes[j]);
      const area = quarter * quarter * weights[k] * weights[j] * Math.cos(quarter * nodes[j]);
      areas.fill(area, points.count, points.count + 2);
      points.add(x, y, z);
      points.add(-x, y, z);
    }
  }
  return { points, areas };
}

/** A circle on the sphere. */
export interface Circle {
  readonly axis: Vector;
  /** Angular radius, 0 to π. */
  readonly radius: number;
}

/** The line between day and night. */
export const TERMINATOR: Circle = { axis: [1, 0, 0], radius: Math.PI / 2 };

/** A continuous pattern that turns with the planet. */
export interface Field {
  /** Writes the brightness at each place. */
  shade(points: Points): void;
  /** How fine its features are, from 1 for a gentle dipole. It is continuous in the parameters. */
  readonly detail: number;
  /** If it has a crease along the terminator: the jump in slope, per radian, over its peak. */
  readonly seam?: number;
}

/** A pattern that is symmetric about an axis, and dark outside a circle about it. */
export interface Cap extends Circle {
  /** Brightness inside, from the cosine of the angle to the axis. */
  profile(cosine: number): number;
  /** The profile is no polynomial, and may be steep at the edge. */
  readonly isSteep?: boolean;
  /** It is reflected light: it faces the star, and `profile` is for a distance of one stellar radius. */
  readonly reflects?: boolean;
}

/** A map, as a sum of patterns. */
export interface Surface {
  readonly field?: Field;
  readonly caps: readonly Cap[];
}

/** A cap of one brightness. */
export function evenCap(brightness: number, circle: Circle): Cap {
  return { ...circle, profile: () => brightness };
}

/** One brightness all over. */
export function evenSphere(brightness: number): Cap {
  return evenCap(brightness, { axis: [0, 0, 1], radius: Math.PI });
}

/** Where the star is, seen from the planet. */
export interface Illumination {
  readonly toStar: Vector;
  /** In stellar radii. */
  readonly distance: number;
}

/** A cap as it is at one moment. */
export function litCap(cap: Cap, { toStar, distance }: Illumination): Cap {
  if (!cap.reflects) return cap;
  const dilution = 1 / distance ** 2;
  return { axis: toStar, radius: cap.radius, profile: (cosine) => dilution * cap.profile(cosine) };
}

/** Writes the brightness of the whole surface at each place. */
export function shadeSurface({ field, caps }: Surface, points: Points, light: Illumination): void {
  const { x, y, z, value, count } = points;
  if (field) field.shade(points);
  else value.fill(0, 0, count);
  for (const cap of caps) {
    const { axis, radius, profile } = litCap(cap, light);
    const edge = radius < Math.PI ? Math.cos(radius) : -Infinity;
    for (let k = 0; k < count; k++) {
      const cosine = axis[0] * x[k] + axis[1] * y[k] + axis[2] * z[k];
      if (cosine > edge) value[k] += profile(cosine);
    }
  }
}

/** The limb-darkening law 1 − u1 (1 − μ) − u2 (1 − μ)², as coefficients of 1, μ and μ². */
export type Darkening = readonly [number, number, number];

export function darkeningLaw(u1: number, u2: number): Darkening {
  return [1 - u1 - u2, u1 + 2 * u2, -u2];
}

/** The mean of the law over the disc. */
export function meanDarkening(law: Darkening): number {
  return law[0] + 2 * law[1] / 3 + law[2] / 2;
}
