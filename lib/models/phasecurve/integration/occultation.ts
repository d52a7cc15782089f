// The light that a partly eclipsed planet still shows. Its disc is cut into chords that point at the
// star: on the sphere, n = cos β (cos γ toStar + sin γ toObserver) + sin β sideways. Each chord
// meets the star's limb and any circle on the map in closed form, so no quadrature straddles an edge.
import { clamp } from "../../../numeric/arrays.ts";
import { gaussLegendre, type QuadratureRule } from "../../../numeric/quadrature.ts";
import { findRoot } from "../../../numeric/roots.ts";
import { clusteredRule, smoothStep } from "./approximation.ts";
import { Cover } from "./eclipse_nodes.ts";
import {
  type Cap,
  type Darkening,
  dot,
  type Field,
  TERMINATOR,
  type Vector,
} from "../maps/surface.ts";

/** The star in front of the planet. Lengths are in planet radii. */
export interface Overlap {
  /** On the sky, from the planet's centre towards the star's. */
  readonly toStar: Vector;
  /** On the sky, at right angles to `toStar`. */
  readonly sideways: Vector;
  readonly toObserver: Vector;
  readonly separation: number;
  readonly starRadius: number;
}

/** The nodes with which a field is integrated. */
export interface Mesh {
  readonly chords: number;
  /** Pairs of nodes on each arc of a chord. */
  readonly pairs: number;
  /** The chords crowd towards the ends, as they must where the star's limb runs along them. */
  readonly isCrowded: boolean;
}

/** A circle on the sphere, with its axis along `toStar`, `sideways` and `toObserver`. */
interface Edge {
  readonly axis: Vector;
  readonly radius: number;
}

/** Where to integrate, and with which nodes. */
interface Region {
  readonly law: Darkening;
  readonly edge?: Edge;
  /** Nothing shines outside the edge. */
  readonly isCap: boolean;
  /** Values of β at which the integral along a chord is not smooth, besides the crossing limbs. */
  readonly breaks: readonly number[];
  readonly across: QuadratureRule;
  /** It must have an even number of nodes. */
  readonly along: QuadratureRule;
}

/** Filled anew by each call, and grown as needed. */
let scratch = new Cover(1024);

// Taylor series, good to 1e-9 for |x| ≤ π/2. They take a fraction of the time of Math.sin.
function sine(x: number): number {
  const s = x * x;
  const tail = 1 / 362880 + s * (-1 / 39916800 + s * (1 / 6227020800));
  return x * (1 + s * (-1 / 6 + s * (1 / 120 + s * (-1 / 5040 + s * tail))));
}

function cosine(x: number): number {
  const s = x * x;
  const tail = 1 / 40320 + s * (-1 / 3628800 + s * (1 / 479001600 - s * (1 / 87178291200)));
  return 1 + s * (-1 / 2 + s * (1 / 24 + s * (-1 / 720 + s * tail)));
}

/** Queues the nodes from γ = `from` to `to` on the chord at sin β = `v`, cos β = `c`. */
function queueArc(
  { toStar, sideways, toObserver }: Overlap,
  { along: { nodes, weights }, law }: Region,
  v: number,
  c: number,
  weight: number,
  from: number,
  to: number,
): void {
  const { points, weights: areas } = scratch, { x, y, z } = points;
  const half = (to - from) / 2, middle = from + half - Math.PI / 2;
  const u0 = -c * sine(middle), mu0 = c * cosine(middle), scale = weight * half * c;
  const ux = toStar[0], uy = toStar[1], uz = toStar[2];
  const ox = toObserver[0], oy = toObserver[1], oz = toObserver[2];
  const vx = v * sideways[0], vy = v * sideways[1], vz = v * sideways[2];
  const law0 = law[0], law1 = law[1], law2 = law[2];
  let at = points.count;
  for (let k = nodes.length >> 1; k < nodes.length; k++) {
    const cos = cosine(half * nodes[k]), area = scale * weights[k];
    for (let side = 0, sin = sine(half * nodes[k]); side < 2; side++, sin = -sin) {
      const u = u0 * cos - mu0 * sin, mu = mu0 * cos + u0 * sin;
      x[at] = u * ux + mu * ox + vx;
      y[at] = u * uy + mu * oy + vy;
      z[at] = u * uz + mu * oz + vz;
      areas[at++] = area * mu * (law0 + mu * (law1 + mu * law2));
    }
  }
  points.count = at;
}

function arcCosine(x: number): number {
  return x >= 1 ? 0 : x > -1 ? Math.acos(x) : Math.PI;
}

/** Where the limbs cross, along `toStar`; ±1 if they do not. */
function crossing({ separation, starRadius }: Overlap): number {
  const excess = (separation - starRadius) * (separation + starRadius) + 1;
  return clamp(excess / (2 * separation) || 0, -1, 1);
}

/** Queues the part of the disc that the star hides, or the crescent that it leaves, times `factor`. */
function queuePart(overlap: Overlap, region: Region, isHidden: boolean, factor: number): void {
  const { separation, starRadius } = overlap, { edge, isCap, across, along } = region;
  const meeting = crossing(overlap), corner = Math.acos(Math.abs(meeting));
  // The hidden part is widest where the limbs cross, unless it holds a diameter of the smaller disc.
  const holdsDiameter = isHidden && (starRadius < 1 ? meeting > separation : meeting < 0);
  const reach = holdsDiameter ? Math.asin(Math.min(1, starRadius)) : corner;
  const breaks = [-reach, reach, -corner, corner, ...region.breaks]
    .filter((beta) => Math.abs(beta) <= reach).sort((a, b) => a - b);
  const [pu, pv, po] = edge?.axis ?? [0, 0, 0], edgeCosine = Math.cos(edge?.radius ?? 0);
  const swing = Math.sqrt(pu * pu + po * po), facing = Math.atan2(po, pu);
  const most = scratch.points.count + 4 * breaks.length * across.nodes.length * along.nodes.length;
  if (most > scratch.points.capacity) scratch = scratch.copy(2 * most);
  for (let panel = 1; panel < breaks.length; panel++) {
    const half = (breaks[panel] - breaks[panel - 1]) / 2;
    for (let j = 0; half > 0 && j < across.nodes.length; j++) {
      const beta = breaks[panel] - half * (1 - across.nodes[j]),
        weight = factor * half * across.weights[j];
      const v = sine(beta), c = cosine(beta);
      const starHalf = Math.sqrt(Math.max(0, starRadius * starRadius - v * v));
      const limb = arcCosine((separation - starHalf) / c);
      const from = isHidden ? arcCosine((separation + starHalf) / c) : limb;
      const to = isHidden ? limb : Math.PI;
      if (!edge) {
        queueArc(overlap, region, v, c, weight, from, to);
        continue;
      }
      // The chord's circle is by turns outside and inside the edge. Where it misses the edge, it is
      // still cut at its closest approach, so that the nodes move continuously.
      const inside = arcCosine((edgeCosine - v * pv) / (c * swing));
      for (let piece = 0, start = from; piece < 5 && start < to; piece++) {
        const cut = facing + (piece & 1 ? inside : -inside) + 2 * Math.PI * (piece >> 1);
        const end = Math.min(cut, to);
        if (end <= start) continue;
        if (!isCap || piece & 1) queueArc(overlap, region, v, c, weight, start, end);
        start = end;
      }
    }
  }
}

/** The smaller of the two parts is integrated; in between they are blended, which leaves no step. */
function coverOf(overlap: Overlap, region: Region): Cover {
  const crescent = overlap.starRadius > 1 ? smoothStep(-5 * crossing(overlap)) : 0;
  scratch.points.count = 0;
  if (crescent > 0) queuePart(overlap, region, false, crescent);
  if (crescent < 1) queuePart(overlap, region, true, crescent - 1);
  scratch.share = 1 - crescent;
  return scratch;
}

function inView({ toStar, sideways, toObserver }: Overlap, axis: Vector): Vector {
  return [dot(axis, toStar), dot(axis, sideways), dot(axis, toObserver)];
}

/** The β at which an edge touches a chord, meets the planet's limb, or passes behind the star. */
function edgeBreaks({ axis: [pu, pv, po], radius }: Edge, overlap: Overlap): number[] {
  const tilt = Math.asin(clamp(pv, -1, 1)), cos = Math.cos(radius), sin = Math.sin(radius);
  const offCenter = Math.hypot(pu, pv), bearing = Math.atan2(pv, pu);
  const heights = [Math.sin(tilt - radius), Math.sin(tilt + radius)];
  if (Math.abs(cos) < offCenter) {
    const spread = Math.acos(cos / offCenter);
    heights.push(Math.sin(bearing - spread), Math.sin(bearing + spread));
  }
  // On the sky the edge is an ellipse. A pair of crossings that the scan misses is close together,
  // and then the kink that they cause is slight.
  const eu = Math.cos(bearing), ev = Math.sin(bearing), steps = 32;
  const height = (angle: number): number =>
    cos * pv + sin * (po * ev * Math.cos(angle) + eu * Math.sin(angle));
  const clearance = (angle: number): number => {
    const u = cos * pu + sin * (po * eu * Math.cos(angle) - ev * Math.sin(angle));
    return (u - overlap.separation) ** 2 + height(angle) ** 2 - overlap.starRadius ** 2;
  };
  for (let k = 0, before = clearance(0); k < steps; k++) {
    const from = 2 * Math.PI * k / steps, to = 2 * Math.PI * (k + 1) / steps, after = clearance(to);
    if (before < 0 !== after < 0) {
      const angle = findRoot(clearance, from, to, 1e-9);
      if (cos * po > sin * offCenter * Math.cos(angle)) heights.push(height(angle));
    }
    before = after;
  }
  return heights.map((v) => Math.asin(clamp(v, -1, 1)));
}

/** What can be seen of a cap whose flux without the star is `whole`. */
export function visibleCap(cap: Cap, law: Darkening, overlap: Overlap, whole: number): number {
  const { axis, radius, profile } = cap;
  const edge = radius < Math.PI ? { axis: inView(overlap, axis), radius } : undefined;
  return coverOf(overlap, {
    law,
    edge,
    isCap: true,
    breaks: edge ? edgeBreaks(edge, overlap) : [],
    across: clusteredRule(16),
    along: cap.isSteep ? clusteredRule(14) : gaussLegendre(8),
  }).flux(({ x, y, z, value, count }) => {
    for (let k = 0; k < count; k++) {
      value[k] = profile(axis[0] * x[k] + axis[1] * y[k] + axis[2] * z[k]);
    }
  }, whole);
}

/** The nodes for a field. The next call of this module overwrites them. */
export function fieldCover(
  field: Field,
  law: Darkening,
  overlap: Overlap,
  { chords, pairs, isCrowded }: Mesh,
): Cover {
  const { axis, radius } = TERMINATOR;
  return coverOf(overlap, {
    law,
    edge: field.seam !== undefined ? { axis: inView(overlap, axis), radius } : undefined,
    isCap: false,
    breaks: [],
    across: isCrowded ? clusteredRule(chords) : gaussLegendre(chords),
    along: gaussLegendre(2 * pairs),
  });
}
