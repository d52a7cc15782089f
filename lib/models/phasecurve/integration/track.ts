// The planet's path and spin, in SPIDERMAN's conventions. Phase counts orbits from mid-transit.
import type { Values } from "../../../fit/model/definition.ts";
import { indicesWhere } from "../../../numeric/arrays.ts";
import { ASTRONOMICAL_UNIT, DAY, DEGREE, SPEED_OF_LIGHT } from "../../../numeric/constants.ts";
import { findMinimum, findRoot } from "../../../numeric/roots.ts";
import { eccentricAnomaly, meanAnomaly } from "../../orbit/kepler.ts";
import { smoothStep } from "./approximation.ts";
import type { Overlap } from "./occultation.ts";
import { combine, direction, type Illumination, type Vector } from "../maps/surface.ts";

const TURN = 2 * Math.PI, QUARTER = Math.PI / 2;
const FULLY_ECCENTRIC = 0.05;

/** Where the star is from the planet, in stellar radii. It hides the planet only if `depth` < 0. */
export interface Place {
  readonly west: number;
  readonly north: number;
  /** Away from the observer. */
  readonly depth: number;
}

/** The sky's directions in the planet's frame. */
export interface Aspect {
  readonly west: Vector;
  readonly north: Vector;
  readonly toObserver: Vector;
}

/** The phases at which one disc passes the other. */
export interface Passage {
  /** First contact, second, third and fourth. If it grazes, the middle two are closest approach. */
  readonly contacts: readonly [number, number, number, number];
  /** The planet's disc gets wholly inside the star's. */
  readonly isTotal: boolean;
}

type Event = "transit" | "eclipse";

/** The fraction of an orbit, 0 to 1. */
export function wrapPhase(phase: number): number {
  return phase - Math.floor(phase);
}

/** The planet's greatest speed over that of light. */
export function periastronSpeed({ a_abs, per, ecc }: Values): number {
  const mean = TURN * a_abs * ASTRONOMICAL_UNIT / (per * DAY * SPEED_OF_LIGHT);
  return mean * Math.sqrt((1 + ecc) / (1 - ecc));
}

/** An orbit. Its angles u count from the ascending node: transit is at π/2 and eclipse at 3π/2. */
export class Track {
  /** Of the point that faces the observer, in radians. */
  readonly latitude: number;
  readonly #a: number;
  readonly #e: number;
  readonly #w: number;
  readonly #rp: number;
  readonly #sinInc: number;
  readonly #cosInc: number;
  readonly #transitAnomaly: number;
  readonly #transitDepth: number;
  /** The phase that light takes to cross one stellar radius. */
  readonly #lag: number;
  readonly #passages = new Map<Event, Passage | undefined>();

  constructor({ a, a_abs, ecc, w, inc, rp, per }: Values) {
    this.latitude = (inc - 90) * DEGREE;
    this.#a = a;
    this.#e = ecc;
    this.#w = w * DEGREE;
    this.#rp = rp;
    this.#sinInc = Math.sin(inc * DEGREE);
    this.#cosInc = Math.cos(inc * DEGREE);
    this.#transitAnomaly = meanAnomaly(QUARTER - this.#w, ecc);
    this.#transitDepth = this.#distance(QUARTER) * this.#sinInc;
    this.#lag = a_abs / a * ASTRONOMICAL_UNIT / (SPEED_OF_LIGHT * per * DAY);
  }

  /** The phase of superior conjunction, without the light's delay. */
  get conjunction(): number {
    return this.#phaseAt(3 * QUARTER);
  }

  /** The place at a phase. */
  place(phase: number): Place {
    const a = this.#a, e = this.#e, mean = this.#transitAnomaly + TURN * phase;
    const anomaly = eccentricAnomaly(mean, e);
    const x = a * (Math.cos(anomaly) - e), y = a * Math.sqrt(1 - e * e) * Math.sin(anomaly);
    const cos = Math.cos(this.#w), sin = Math.sin(this.#w), ahead = x * sin + y * cos;
    return { west: y * sin - x * cos, north: -ahead * this.#cosInc, depth: ahead * this.#sinInc };
  }

  /** The place that is seen at a phase: light from farther than at transit set out earlier. */
  seen(phase: number): Place {
    const place = this.place(phase);
    return this.#lag > 0 ? this.place(phase - this.#delay(place.depth)) : place;
  }

  /** The planet spins evenly, once an orbit, and shows longitude 180° at transit. */
  aspect(phase: number): Aspect {
    const longitude = Math.PI - TURN * phase;
    return {
      west: direction(longitude - QUARTER, 0),
      north: direction(longitude, this.latitude + QUARTER),
      toObserver: direction(longitude, this.latitude),
    };
  }

  /** The direction to the observer alone. */
  toObserver(phase: number): Vector {
    return direction(Math.PI - TURN * phase, this.latitude);
  }

  /**
   * The star's direction and distance when the light set out. On a circular orbit SPIDERMAN holds
   * noon at longitude 0, which leaves out that delay, a share v/c of the flux. So that the curve
   * has no step at e = 0, the delay fades in with the eccentricity.
   */
  illumination(phase: number): Illumination {
    if (this.#e === 0) return { toStar: [1, 0, 0], distance: this.#a };
    const delay = smoothStep(this.#e / FULLY_ECCENTRIC) * this.#delay(this.place(phase).depth);
    const { west, north, depth } = this.place(phase - delay);
    const ahead = depth * this.#sinInc - north * this.#cosInc;
    const distance = Math.sqrt(west * west + ahead * ahead);
    return { toStar: direction(Math.atan2(west, ahead) - TURN * phase, 0), distance };
  }

  /** How the star lies over the planet. */
  overlap(phase: number): Overlap {
    const place = this.seen(phase), { west, north, toObserver } = this.aspect(phase);
    const bearing = Math.atan2(place.north, place.west);
    const cos = Math.cos(bearing), sin = Math.sin(bearing);
    return {
      toStar: combine(cos, west, sin, north),
      sideways: combine(-sin, west, cos, north),
      toObserver,
      separation: Math.sqrt(place.west ** 2 + place.north ** 2) / this.#rp,
      starRadius: 1 / this.#rp,
    };
  }

  /** The eclipse, within phases 0 to 1, or the transit, about phase 0; undefined if there is none. */
  passage(event: Event): Passage | undefined {
    if (!this.#passages.has(event)) this.#passages.set(event, this.#findPassage(event));
    return this.#passages.get(event);
  }

  /** The indices of the times at which the planet is in front of the star. */
  rowsInTransit(times: Float64Array, { t0, per }: Values): Uint32Array {
    const contacts = this.passage("transit")?.contacts;
    if (!contacts) return new Uint32Array();
    const [first, , , last] = contacts;
    return indicesWhere(
      times.length,
      (k) => wrapPhase((times[k] - t0) / per - first) < last - first,
    );
  }

  #findPassage(event: Event): Passage | undefined {
    const node = event === "transit" ? 0 : Math.PI, step = Math.PI / 16;
    // Separation less `size`, over distance: unlike the separation, it stays gentle as e nears 1.
    const gap = (size: number) => (u: number): number =>
      this.#projection(u) - size / this.#distance(u);
    const outer = gap(1 + this.#rp), inner = gap(Math.abs(1 - this.#rp));
    let best = node + step;
    for (let k = 2; k < 16; k++) if (outer(node + k * step) < outer(best)) best = node + k * step;
    const deepest = findMinimum(outer, best - step, best + step, 1e-8);
    if (outer(deepest) >= 0) return undefined;
    const first = findRoot(outer, node, deepest), last = findRoot(outer, deepest, node + Math.PI);
    const closest = findMinimum((u) => this.#projection(u) * this.#distance(u), first, last, 1e-9);
    const isComplete = inner(closest) < 0;
    const second = isComplete ? findRoot(inner, first, closest) : closest;
    const third = isComplete ? findRoot(inner, closest, last) : closest;
    const [p1, p2, p3, p4] = [first, second, third, last].map((u) => this.#seenAt(u));
    return { contacts: [p1, p2, p3, p4], isTotal: isComplete && this.#rp <= 1 };
  }

  #distance(u: number): number {
    return this.#a * (1 - this.#e * this.#e) / (1 + this.#e * Math.cos(u - this.#w));
  }

  /** Separation on the sky over distance. */
  #projection(u: number): number {
    return Math.sqrt(this.#cosInc ** 2 + (this.#sinInc * Math.cos(u)) ** 2);
  }

  #phaseAt(u: number): number {
    return (meanAnomaly(u - this.#w, this.#e) - this.#transitAnomaly) / TURN;
  }

  #delay(depth: number): number {
    return (this.#transitDepth - depth) * this.#lag;
  }

  /** The inverse of `seen`. Each step gains a factor of v/c. */
  #seenAt(u: number): number {
    const actual = this.#phaseAt(u);
    let phase = actual;
    for (let step = 0, change = this.#lag; change > 1e-15 && step < 60; step++) {
      const next = actual + this.#delay(this.place(phase).depth);
      change = Math.abs(next - phase);
      phase = next;
    }
    return phase;
  }
}
