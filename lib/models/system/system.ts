// Builds a system: a star, and then its planets one by one.
import { AstroError, checkWhole, unknownName } from "../../base/errors.ts";
import { attachmentOf, hasOneCurve } from "../../fit/data/sets.ts";
import { Model } from "../../fit/model/model.ts";
import { stateWithout } from "../../fit/model/state.ts";
import { systemDefinition } from "./definition.ts";
import { ELEMENT_NAMES, type Measurement, type SystemLayout } from "./layout.ts";

/** No star is known to have this many planets. */
export const MOST_PLANETS = 12;

/** A star. A value with an error is a prior, and one without is held. */
export interface SystemOptions {
  /** The number of planets that a fit ends with (default: as many as the data show). */
  readonly count?: number;
  /** Mean density, in g/cm³. */
  readonly density?: Measurement;
  /** In solar masses. */
  readonly mass?: Measurement;
  /** In solar radii. */
  readonly radius?: Measurement;
  /** Effective temperature, in K. */
  readonly teff?: Measurement;
  /** log₁₀ of the surface gravity in cm/s², for the limb darkening. */
  readonly logg?: Measurement;
  /** [Fe/H], for the limb darkening. */
  readonly feh?: Measurement;
  /** Projected rotation speed, in m/s. */
  readonly vsini?: Measurement;
  /** Other stars' light over the host's, for each instrument. */
  readonly dilution?: Measurement;
  /** Linear limb darkening. */
  readonly linLimb?: Measurement;
  /** Quadratic limb darkening. */
  readonly quadLimb?: Measurement;
  /** Whether the velocities drift (default: if the data call for it). */
  readonly trend?: boolean;
  /** What the model gives when it is evaluated (default `flux`). */
  readonly observable?: "flux" | "rv";
  /** Length of a light curve's exposures in days (default: as each file tells). */
  readonly exposure?: number;
  /** The unit of velocities whose file states none (default: as their errors tell). */
  readonly dataUnit?: "m/s" | "km/s";
}

/** A planet. A value is a start, and one with an error is a prior. */
export interface PlanetOptions {
  /** Period, in days. */
  readonly per?: Measurement;
  /** Time of conjunction, in days. */
  readonly T0?: Measurement;
  /** Radius, in stellar radii. */
  readonly p?: Measurement;
  /** Impact parameter. */
  readonly impact?: Measurement;
  /** Semi-amplitude of the star's velocity, in m/s. */
  readonly K?: Measurement;
  /** Eccentricity. */
  readonly e?: Measurement;
  /** Argument of periastron in degrees, as papers quote it. */
  readonly omega?: Measurement;
  /** Angle on the sky between the star's spin and the orbit, in degrees. */
  readonly lambda?: Measurement;
  /** Whether each transit has its own time (default: if the data call for it). */
  readonly ttv?: boolean;
}

const valueOf = (given?: Measurement): number | undefined =>
  typeof given === "object" ? given.value : given;

/** Whether a model is a system, with or without data. */
export function isSystem({ definition }: Model): boolean {
  return ["systemDefinition", "observedSystem"].includes(definition.recipe?.factory ?? "");
}

/** What a system consists of. */
export function layoutOf(model: Model): SystemLayout {
  if (!isSystem(model)) {
    throw new AstroError(`model ${model.definition.type} is no system`, "Start with model planets");
  }
  const bare = hasOneCurve(model) ? attachmentOf(model).curve : model.definition;
  return bare.recipe!.options as SystemLayout;
}

/** A system without data, with other parts. What was said of the parameters that it keeps still holds. */
export function withLayout(model: Model, changes: Partial<SystemLayout>): Model {
  const definition = systemDefinition({ ...layoutOf(model), ...changes });
  const defaults = Object.fromEntries(definition.parameters.map((p) => [p.name, p.default]));
  const gone = model.definition.parameters.map(({ name }) => name).filter((n) => !(n in defaults));
  const state = stateWithout(model.state, gone);
  return new Model(definition, { ...state, values: { ...defaults, ...state.values } });
}

/** The model with these values, and a normal prior for each that has an error. */
function withMeasurements(model: Model, given: Record<string, Measurement | undefined>): Model {
  const entries = Object.entries(given);
  const values = entries.filter(([name]) => name in model.values).map(([n, x]) => [n, valueOf(x)]);
  const priors = entries.flatMap(([name, each]) =>
    typeof each === "object"
      ? [[name, { type: "normal", mean: each.value, sigma: each.error }]]
      : []
  );
  return model.with(Object.fromEntries(values)).prior(Object.fromEntries(priors));
}

/** A star without planets. `withPlanet` adds them, and so does a fit. */
export function systemModel(options: SystemOptions = {}): Model {
  const { count, density, mass, radius, teff, vsini, dilution, linLimb, quadLimb, trend } = options;
  const { observable = "flux", exposure, dataUnit } = options;
  checkWhole("count", count, 0, MOST_PLANETS);
  for (const [name, given] of Object.entries({ density, mass, radius, teff })) {
    if (valueOf(given)! <= 0) {
      throw new AstroError(`${name} must be above 0: got ${valueOf(given)}`);
    }
  }
  if (typeof density === "number" && mass !== undefined && radius !== undefined) {
    throw new AstroError("mass and radius set the density", "Give it an error, or leave one out");
  }
  const known = (["radius", "mass", "teff"] as const).filter((name) => options[name] !== undefined);
  const [logg, feh] = [options.logg, options.feh].map(valueOf);
  const layout = { planets: [], count, known, logg, feh, observable, exposure, dataUnit };
  const star = { radius, mass, teff, density, vsini, dilution, linLimb, quadLimb };
  const exact = Object.entries(star).filter(([, given]) => typeof given === "number");
  const model = withMeasurements(Model.of(systemDefinition(layout)), star)
    .fix(...exact.map(([name]) => name));
  if (trend === undefined) return model;
  // A fit varies a trend that was given a start.
  return trend ? model.with({ trend: 0 }) : model.fix("trend");
}

/** The system with one more planet, whose parameters end in its name: `per_b`. */
export function withPlanet(system: Model, name: string, options: PlanetOptions = {}): Model {
  const { planets, count = MOST_PLANETS } = layoutOf(system), { ttv, ...elements } = options;
  if (system.definition.sets) throw new AstroError("Add the planets before the data");
  if (!/^[A-Za-z\d]+$/.test(name)) {
    throw new AstroError(`A planet's name is letters and digits, such as b: got "${name}"`);
  }
  if (planets.some((planet) => planet.name === name)) {
    throw new AstroError(`The system has a planet named ${name} already`, "Give this one another");
  }
  if (planets.length >= count) {
    throw new AstroError(`Cannot add planet ${name} to a system with count=${count}`);
  }
  const stray = Object.keys(elements).find((key) => !ELEMENT_NAMES.some((own) => own === key));
  if (stray) throw unknownName("element", stray, ELEMENT_NAMES);
  const named = Object.entries(elements).map(([own, given]) => [`${own}_${name}`, given]);
  const larger = withLayout(system, { planets: [...planets, { name, ttv }] });
  return withMeasurements(larger, Object.fromEntries(named));
}
