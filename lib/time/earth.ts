// Where an observer is, and how it moves, on the ICRS axes. The Earth is from 650 terms of VSOP87B
// (Bretagnon & Francou 1988), and agrees with DE440 to 0.8 light-milliseconds and 0.04 m/s.
import { ASTRONOMICAL_UNIT, DAY, DEGREE } from "../numeric/constants.ts";
import type { GeodeticPlace } from "./clock.ts";
import { J2000 } from "./scales.ts";
import PLANETS from "./vsop87.generated.json" with { type: "json" };

const MILLENNIUM = 365_250;
const ARCSECOND = DEGREE / 3600;

/** From VSOP87's ecliptic to the equator, row after row. */
const TO_EQUATOR = [
  [1, 4.4036e-7, -1.90919e-7],
  [-4.79966e-7, 0.917482137087, -0.397776982902],
  [0, 0.397776982902, 0.917482137087],
];

/** WGS 84. */
const EQUATORIAL_RADIUS = 6_378_137, FLATTENING = 1 / 298.257223563;
/** The Earth's rotation angle in turns at J2000, and its turns in a day of UT1 (IAU 2000). */
const TURN_AT_J2000 = 0.779057273264, TURNS_A_DAY = 1.0027378119113546;

/** A coordinate and its rate for each millennium: Σ Tᵏ A cos(B + CT). */
function sumOf(terms: readonly number[], millennia: number): [value: number, rate: number] {
  const powers = [1, millennia, millennia ** 2, millennia ** 3, millennia ** 4, millennia ** 5];
  let value = 0, rate = 0;
  for (let k = 0; k < terms.length; k += 4) {
    const power = terms[k], amplitude = terms[k + 1], frequency = terms[k + 3];
    const angle = terms[k + 2] + frequency * millennia, wave = amplitude * Math.cos(angle);
    value += powers[power] * wave;
    rate -= powers[power] * amplitude * frequency * Math.sin(angle);
    if (power > 0) rate += power * powers[power - 1] * wave;
  }
  return [value, rate];
}

/** A planet's place from the Sun in metres, then its velocity in metres a day. */
function heliocentric({ L, B, R }: typeof PLANETS[number], millennia: number): number[] {
  const [[l, dl], [b, db], [r, dr]] = [L, B, R].map((terms) => sumOf(terms, millennia));
  const across = r * Math.cos(b), dAcross = dr * Math.cos(b) - r * Math.sin(b) * db;
  const x = across * Math.cos(l), y = across * Math.sin(l);
  const place = [x, y, r * Math.sin(b)];
  const velocity = [
    dAcross * Math.cos(l) - y * dl,
    dAcross * Math.sin(l) + x * dl,
    dr * Math.sin(b) + across * db,
  ].map((rate) => rate / MILLENNIUM);
  return [place, velocity].flatMap((v) =>
    TO_EQUATOR.map((row) => ASTRONOMICAL_UNIT * (row[0] * v[0] + row[1] * v[1] + row[2] * v[2]))
  );
}

/** What is kept for a whole day of TDB. Places and velocities are as `heliocentric` gives them. */
interface Node {
  readonly fromSun: readonly number[];
  readonly fromBarycenter: readonly number[];
  /** The celestial pole's X and Y in radians: precession and the chief term of nutation, to 1″. */
  readonly pole: readonly [number, number];
}

function nodeAt(day: number): Node {
  const states = PLANETS.map((planet) => heliocentric(planet, day / MILLENNIUM));
  const fromSun = states[PLANETS.findIndex(({ name }) => name === "earth")];
  const totalMass = PLANETS.reduce((sum, { sunOverMass }) => sum + 1 / sunOverMass, 1);
  const barycenter = (axis: number): number =>
    states.reduce((sum, state, k) => sum + state[axis] / PLANETS[k].sunOverMass, 0) / totalMass;
  const centuries = day / 36_525, lunarNode = (125.0445 - 1934.1363 * centuries) * DEGREE;
  return {
    fromSun,
    fromBarycenter: fromSun.map((value, axis) => value - barycenter(axis)),
    pole: [
      (2004.192 * centuries - 0.43 * centuries ** 2 - 6.844 * Math.sin(lunarNode)) * ARCSECOND,
      (-22.407 * centuries ** 2 + 9.205 * Math.cos(lunarNode)) * ARCSECOND,
    ],
  };
}

/** The point from which places are counted. */
export type Origin = "fromSun" | "fromBarycenter";

/** The motion of one observer. The series is summed once a day, with Hermite's cubic in between. */
export class ObserverPath {
  /** Metres from the Earth's centre; 0 for an observer there. */
  readonly radius: number;
  readonly #nodes = new Map<number, Node>();
  readonly #state = new Float64Array(6);
  readonly #fromAxis: number = 0;
  readonly #fromEquator: number = 0;
  readonly #longitude: number = 0;

  /** For a site, or without one for the Earth's centre. */
  constructor(site?: GeodeticPlace) {
    if (site) {
      const sine = Math.sin(site.lat * DEGREE), squeeze = (1 - FLATTENING) ** 2;
      const normal = EQUATORIAL_RADIUS / Math.sqrt(1 - (1 - squeeze) * sine * sine);
      this.#fromAxis = (normal + site.elevation) * Math.cos(site.lat * DEGREE);
      this.#fromEquator = (normal * squeeze + site.elevation) * sine;
      this.#longitude = site.lon * DEGREE;
    }
    this.radius = Math.hypot(this.#fromAxis, this.#fromEquator);
  }

  #node(day: number): Node {
    let node = this.#nodes.get(day);
    if (!node) this.#nodes.set(day, node = nodeAt(day));
    return node;
  }

  /**
   * The place in metres and the velocity in m/s, at one moment given in TDB and in UTC, which stands
   * for UT1. The next call overwrites them.
   */
  stateAt(origin: Origin, tdb: number, utc: number): Float64Array {
    const day = Math.floor(tdb - J2000), u = tdb - J2000 - day, state = this.#state;
    const node = this.#node(day), before = node[origin], after = this.#node(day + 1)[origin];
    for (let axis = 0; axis < 3; axis++) {
      const step = after[axis] - before[axis], first = before[axis + 3], last = after[axis + 3];
      const square = 3 * step - 2 * first - last, cube = first + last - 2 * step;
      state[axis] = before[axis] + u * (first + u * (square + u * cube));
      state[axis + 3] = (first + u * (2 * square + 3 * u * cube)) / DAY;
    }
    if (this.radius === 0) return state;
    const turns = TURN_AT_J2000 + TURNS_A_DAY * (utc - J2000);
    const angle = 2 * Math.PI * (turns - Math.floor(turns)) + this.#longitude;
    const x = this.#fromAxis * Math.cos(angle), y = this.#fromAxis * Math.sin(angle);
    const spin = 2 * Math.PI * TURNS_A_DAY / DAY;
    this.#addTilted(0, x, y, this.#fromEquator, node);
    this.#addTilted(3, -spin * y, spin * x, 0, node);
    return state;
  }

  /** Adds a vector on the equator of date to the state, to second order in the pole's offset. */
  #addTilted(at: number, x: number, y: number, z: number, { pole }: Node): void {
    const along = pole[0] * x + pole[1] * y, lift = z - along / 2;
    this.#state[at] += x + pole[0] * lift;
    this.#state[at + 1] += y + pole[1] * lift;
    this.#state[at + 2] += z * (1 - (pole[0] ** 2 + pole[1] ** 2) / 2) - along;
  }
}
