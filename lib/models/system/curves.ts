// What a photometer and a spectrograph see of a system. Each is a model of the whole one's values.
import type { ModelDefinition, Parameter, Values } from "../../fit/model/definition.ts";
import { withExposure } from "../../fit/model/exposure.ts";
import { take } from "../../numeric/arrays.ts";
import { DEGREE } from "../../numeric/constants.ts";
import { sinceConjunction, transitWindow } from "../orbit/sky.ts";
import { mapTrack } from "../orbit/track.ts";
import { anomalyReader } from "../rm/anomaly.ts";
import { addReflex } from "../rm/reflex.ts";
import { TIME, VELOCITY } from "../rm/velocities.ts";
import { transitFlux } from "../transit/flux.ts";
import { namesOf, offsetNames, type PlanetLayout, type PlanetNames } from "./layout.ts";
import { orbitOf, reflexOrbitOf } from "./orbits.ts";

type Curve = (t: Float64Array, values: Values) => Float64Array;

/** What sets the size of a transiting planet's orbit. */
const DENSITY_NAMES = ["density", "mass", "radius"];

/** An exposure has a sample for each two minutes and two more, which holds a transit to 0.1% of its depth. */
const SAMPLE_STEP = 2 / 1440, LEAST_SAMPLES = 2, MOST_SAMPLES = 201;

/** A curve that is computed again only when the times or the values of `names` change. Read only. */
function remembered(names: readonly string[], curve: Curve): Curve {
  const last = new Float64Array(names.length);
  let times: Float64Array | undefined, result: Float64Array;
  return (t, values) => {
    let isSame = t === times;
    for (let k = 0; k < names.length; k++) {
      const value = values[names[k]];
      if (value !== last[k]) isSame = false;
      last[k] = value;
    }
    if (!isSame) result = curve(t, values);
    times = t;
    return result;
  };
}

/** The function that gives the times with each transit's delay taken out. */
export function punctualTimes(planet: PlanetLayout): Curve {
  const { cycles = [] } = planet, { per, T0 } = namesOf(planet.name), offsets = offsetNames(planet);
  if (cycles.length === 0) return (t) => t;
  return (t, values) => {
    const delays = new Float64Array(cycles.at(-1)! - cycles[0] + 1), moved = t.slice();
    cycles.forEach((cycle, k) => delays[cycle - cycles[0]] = values[offsets[k]]);
    const rate = 1 / values[per], start = values[T0] + (cycles[0] - 0.5) * values[per];
    for (let k = 0; k < t.length; k++) {
      const place = Math.floor((t[k] - start) * rate);
      if (place >= 0 && place < delays.length) moved[k] -= delays[place];
    }
    return moved;
  };
}

/** The parts of a curve, one for each planet, and the names that they read. */
class Parts {
  readonly curves: Curve[] = [];
  readonly #used = new Set<string>();

  /** `data` are the times of a data set, which never change, so its curves can be kept. */
  constructor(private readonly all: readonly Parameter[], private readonly data?: Float64Array) {}

  has(name: string): boolean {
    return this.all.some((parameter) => parameter.name === name);
  }

  add(names: readonly string[], curve: Curve): void {
    const own = names.filter((name) => this.has(name)), kept = remembered(own, curve);
    own.forEach((name) => this.#used.add(name));
    this.curves.push((t, values) => t === this.data ? kept(t, values) : curve(t, values));
  }

  parameters(...more: string[]): Parameter[] {
    return this.all.filter(({ name }) => this.#used.has(name) || more.includes(name));
  }
}

/** The whole model's names for what a data set or its band has of its own. */
export type OwnNames = Readonly<Record<string, string>>;

/** A transit averaged over exposures. Only the times that it can reach are sampled. */
function exposed(transit: Curve, names: PlanetNames, exposure: number): Curve {
  const samples = Math.min(MOST_SAMPLES, LEAST_SAMPLES + Math.round(exposure / SAMPLE_STEP));
  const mean =
    withExposure({ evaluate: transit } as ModelDefinition, { exposure, samples }).evaluate;
  return (t, values) => {
    const orbit = orbitOf(values, names),
      flux = new Float64Array(t.length).fill(1),
      rows: number[] = [];
    const [start, end] = transitWindow(orbit, 1 + values[names.p]) ?? [-Infinity, Infinity];
    for (let k = 0; k < t.length; k++) {
      const time = sinceConjunction(orbit, t[k]);
      if (time > start - exposure / 2 && time < end + exposure / 2) rows.push(k);
    }
    const means = mean(take(t, rows), values);
    for (let k = 0; k < rows.length; k++) flux[rows[k]] = means[k];
    return flux;
  };
}

/** What a light curve has of its own: its names, its exposure in days, and the times of its data. */
export interface Photometer {
  readonly own?: OwnNames;
  readonly exposure?: number;
  readonly data?: Float64Array;
}

/** The light of the star behind its planets. Their losses add, so overlaps are ignored. */
export function fluxCurve(
  planets: readonly PlanetLayout[],
  all: readonly Parameter[],
  { own = {}, exposure, data }: Photometer = {},
): ModelDefinition {
  const { linLimb = "linLimb", quadLimb = "quadLimb", dilution = "dilution" } = own;
  const parts = new Parts(all, data);
  for (const planet of planets) {
    const names = namesOf(planet.name), punctual = punctualTimes(planet);
    if (!parts.has(names.p)) continue;
    const { per, T0, p, impact, e, omega } = names, star = [linLimb, quadLimb, dilution];
    const read = [per, T0, p, impact, e, omega, ...offsetNames(planet), ...star, ...DENSITY_NAMES];
    const instant: Curve = (t, values) => {
      const companion = values[dilution] ?? 0;
      const light = { p: values[p], u1: values[linLimb], u2: values[quadLimb], companion };
      return transitFlux(orbitOf(values, names), light, t);
    };
    const transit = exposure ? exposed(instant, names, exposure) : instant;
    parts.add(
      read,
      (t, values) =>
        values[p] > 0 ? transit(punctual(t, values), values) : new Float64Array(t.length).fill(1),
    );
  }
  return {
    type: "planets",
    parameters: parts.parameters(),
    x: TIME,
    y: { name: "flux" },
    relative: true,
    flatLevel: 1,
    exposure,
    evaluate(t, values) {
      const { curves } = parts;
      const flux = curves[0]?.(t, values).slice() ?? new Float64Array(t.length).fill(1);
      for (let n = 1; n < curves.length; n++) {
        const own = curves[n](t, values);
        for (let k = 0; k < flux.length; k++) flux[k] += own[k] - 1;
      }
      return flux;
    },
  };
}

/** The star's velocity in m/s, with a drift about the time `epoch` and the instrument's zero `v0`. */
export function velocityCurve(
  planets: readonly PlanetLayout[],
  all: readonly Parameter[],
  epoch: number,
  { v0 = "v0" }: OwnNames = {},
  data?: Float64Array,
): ModelDefinition {
  const parts = new Parts(all, data);
  for (const planet of planets) {
    const names = namesOf(planet.name), { per, T0, p, impact, K, e, omega, lambda } = names;
    parts.add(
      [per, T0, K, e, omega],
      (t, values) =>
        addReflex(new Float64Array(t.length), t, reflexOrbitOf(values, names), values[K], 0),
    );
    if (!parts.has(lambda)) continue;
    const read = [per, T0, p, impact, e, omega, lambda, "vsini", "epsilon", ...DENSITY_NAMES];
    const punctual = punctualTimes(planet);
    parts.add([...read, ...offsetNames(planet)], (t, values) => {
      const { vsini, epsilon, [p]: gamma } = values;
      if (vsini === 0 || gamma === 0) return new Float64Array(t.length);
      const reader = anomalyReader(
        { gamma, epsilon, lambda: values[lambda] * DEGREE },
        vsini,
        true,
      );
      return mapTrack(orbitOf(values, names), 1 + gamma, punctual(t, values), reader);
    });
  }
  return {
    type: "planets",
    parameters: parts.parameters(v0, "trend", "curvature"),
    x: TIME,
    y: VELOCITY,
    evaluate(t, values) {
      const { trend, curvature = 0, [v0]: zero = 0 } = values,
        velocity = new Float64Array(t.length);
      for (let k = 0; k < t.length; k++) {
        const elapsed = t[k] - epoch;
        velocity[k] = zero + elapsed * (trend + elapsed * curvature);
      }
      for (const curve of parts.curves) {
        const own = curve(t, values);
        for (let k = 0; k < velocity.length; k++) velocity[k] += own[k];
      }
      return velocity;
    },
  };
}
