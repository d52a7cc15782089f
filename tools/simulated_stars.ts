// Simulated light curves whose truth is known, for tools/simulate_transits.ts and the tests.
import { transitModel } from "../lib/models/transit/definition.ts";
import { DEGREE } from "../lib/numeric/constants.ts";
import { Random } from "../lib/numeric/random.ts";
import { Table } from "../lib/table/table.ts";

/** A light curve, and the planet in it if there is one. */
export interface Simulation {
  readonly table: Table;
  readonly planet?: { readonly p: number; readonly T0: number; readonly per: number };
  /** Whether the observer knows the period, as on a night that was planned. */
  readonly isPeriodKnown: boolean;
}

/** Times, with white noise of `sigma`, to which signals are added. */
class Star {
  readonly flux: Float64Array;
  planet?: Simulation["planet"];

  constructor(readonly random: Random, readonly time: Float64Array, readonly sigma: number) {
    this.flux = time.map(() => 1 + sigma * random.normal());
  }

  between(low: number, high: number): number {
    return low + (high - low) * this.random.uniform();
  }

  add(term: (time: number, row: number) => number): this {
    this.time.forEach((time, row) => this.flux[row] += term(time, row));
    return this;
  }

  /** An Ornstein-Uhlenbeck process, which is none of the fit's own kernels. */
  red(share: number, days: number): this {
    let level = this.random.normal();
    return this.add((time, row) => {
      const memory = row > 0 ? Math.exp((this.time[row - 1] - time) / days) : 1;
      level = memory * level + Math.sqrt(1 - memory ** 2) * this.random.normal();
      return share * this.sigma * level;
    });
  }

  /** A slope and a bend of a few times the noise. */
  trend(): this {
    const [slope, bend] = [3, 1.5].map((size) => size * this.sigma * this.random.normal());
    const half = (this.time.at(-1)! - this.time[0]) / 2, middle = this.time[0] + half;
    return this.add((time) =>
      slope * (time - middle) / half + bend * ((time - middle) / half) ** 2
    );
  }

  /** One point in fifty is off by 5 to 15 σ, mostly upwards. */
  outliers(): this {
    return this.add(() => {
      if (this.random.uniform() > 0.02) return 0;
      return this.sigma * this.between(5, 15) * (this.random.uniform() < 0.7 ? 1 : -1);
    });
  }

  /** Spots of up to 1% that grow and fade, on a star that turns in 1.5 to 12 days. */
  spots(): this {
    const period = this.between(1.5, 12), size = this.between(0.002, 0.01);
    for (const harmonic of [1, 1, 2]) {
      const phase = this.between(0, 7),
        life = period * this.between(3, 8),
        birth = this.between(0, 7);
      const rate = 2 * Math.PI * harmonic / period * this.between(0.95, 1.05);
      this.add((time) =>
        size / harmonic ** 2 * (1 + 0.5 * Math.sin(2 * Math.PI * time / life + birth)) *
        Math.sin(rate * time + phase) / 2
      );
    }
    return this;
  }

  /** One to three modes with periods from an hour to a day. */
  pulsation(): this {
    for (let modes = 1 + this.random.integer(3); modes > 0; modes--) {
      const rate = 2 * Math.PI / Math.exp(this.between(Math.log(0.04), 0));
      const size = this.sigma * this.between(0.3, 5), phase = this.between(0, 7);
      this.add((time) => size * Math.sin(rate * time + phase));
    }
    return this;
  }

  /** The loss of light to a body on an orbit about a star like the Sun. */
  dip(p: number, T0: number, per: number, impact: number): Float64Array {
    const a = 4.2 * per ** (2 / 3), i = Math.acos(impact / a) / DEGREE;
    return transitModel({ p, a, i, T0, per, linLimb: 0.4, quadLimb: 0.25 }, {
      exposure: this.time[1] - this.time[0],
    }).evaluate(this.time).map(
      (flux) => flux - 1,
    );
  }

  transit(p: number, T0: number, per: number, impact = this.between(0, 0.8)): this {
    const dip = this.dip(p, T0, per, impact);
    this.planet = { p, T0, per };
    return this.add((_, row) => dip[row]);
  }

  /** A planet whose transits have this signal-to-noise ratio in the white noise. */
  faintPlanet(snr: number): this {
    const per = this.between(1, 8), T0 = this.between(0, per), impact = this.between(0, 0.8);
    const strength = (p: number): number =>
      Math.hypot(...this.dip(p, T0, per, impact)) / this.sigma;
    const rough = 0.03 * Math.sqrt(snr / strength(0.03));
    return this.transit(rough * Math.sqrt(snr / strength(rough)), T0, per, impact);
  }

  /** Two stars, the second with 15 to 85% of the first's surface brightness, blended with a third. */
  binary(): this {
    const per = this.between(1, 8), T0 = this.between(0, per), p = this.between(0.3, 0.9);
    const impact = this.between(0, 1 + p / 2), brightness = this.between(0.15, 0.85);
    const [first, second] = [T0, T0 + per / 2].map((epoch) => this.dip(p, epoch, per, impact));
    const share = Math.min(1, this.between(0.01, 0.1) / -Math.min(...first));
    return this.add((_, row) => share * (first[row] + brightness * second[row]));
  }
}

const MINUTE = 1 / 1440;

/** Six hours at one point a minute, with 1 ppt of noise. */
function night(random: Random): Star {
  return new Star(random, Float64Array.from({ length: 360 }, (_, k) => (k - 180) * MINUTE), 0.001);
}

/** 27 days at one point in ten minutes, with a gap of a day and 0.5 ppt of noise. */
function sector(random: Random): Star {
  const all = Float64Array.from({ length: 27 * 144 }, (_, k) => 10 * k * MINUTE);
  return new Star(random, all.filter((time) => time < 13 || time > 14), 0.0005);
}

const transitNight = (random: Random): Star =>
  night(random).transit(0.1, 0.02 * (random.uniform() - 0.5), 3.2);
const transitSector = (random: Random): Star =>
  sector(random).transit(0.06, 3 * random.uniform(), 3 + random.uniform());

/** The time over which red noise is correlated, in days. */
const RED_TIME = 25 * MINUTE;

/** Stars with a plain transit, for the coverage of the errors. */
export const MEASURED = {
  "night, white": transitNight,
  "night, red at half": (random: Random) => transitNight(random).red(0.5, RED_TIME),
  "night, red at full": (random: Random) => transitNight(random).red(1, RED_TIME),
  "night, trend": (random: Random) => transitNight(random).trend(),
  "night, outliers": (random: Random) => transitNight(random).outliers(),
  "sector, white": transitSector,
  "sector, red at half": (random: Random) => transitSector(random).red(0.5, 3 * RED_TIME),
  "sector, red at full": (random: Random) => transitSector(random).red(1, 3 * RED_TIME),
  "sector, spots": (random: Random) => transitSector(random).spots(),
  "sector, outliers": (random: Random) => transitSector(random).outliers(),
};

/** Stars with no planet. */
export const EMPTY = {
  "no planet: night, red": (random: Random) => night(random).red(1, RED_TIME),
  "no planet: night, trend": (random: Random) => night(random).red(0.5, RED_TIME).trend(),
  "no planet: red": (random: Random) => sector(random).red(1, 3 * RED_TIME),
  "no planet: spots": (random: Random) => sector(random).spots(),
  "no planet: pulsation": (random: Random) => sector(random).pulsation(),
  "no planet: binary": (random: Random) => sector(random).binary(),
};

/** Stars with a planet at a signal-to-noise ratio of 12. */
export const FAINT = {
  "faint: quiet": (random: Random) => sector(random).faintPlanet(12),
  "faint: spots": (random: Random) => sector(random).faintPlanet(12).spots(),
  "faint: night": (random: Random) => night(random).transit(0.038, 0, 3.2, 0.3),
};

const STARS = { ...MEASURED, ...EMPTY, ...FAINT };

/** The name of a kind of simulated star. */
export type Kind = keyof typeof STARS;

/** One star of a kind. */
export function simulate(kind: Kind, seed: number): Simulation {
  const { time, flux, sigma, planet } = STARS[kind](new Random(seed));
  const table = new Table({ time, flux, error: time.map(() => sigma) });
  return { table, planet, isPeriodKnown: time.at(-1)! - time[0] < 1 };
}
