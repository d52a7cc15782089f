// What the steps of a system's fit share: what the user allows, and what has been found so far.
import type { Values } from "../../fit/model/definition.ts";
import { Model } from "../../fit/model/model.ts";
import { type Prior, userBounds, without } from "../../fit/model/state.ts";
import { type FitOptions, Fitter } from "../../fit/optimize/fitter.ts";
import type { SignalTest } from "../../fit/report/fit.ts";
import { areVelocities, namesOf, type PlanetLayout } from "../../models/system/layout.ts";
import { layoutOf, MOST_PLANETS, withLayout, withPlanet } from "../../models/system/system.ts";
import { type Draft, isPhysical, modelOf, type Plan } from "../auto/draft.ts";
import type { Periods } from "../detect/strongest.ts";

/** The names of the planets that a fit finds. */
export const LETTERS = [..."bcdefghijklmnopqrstuvwxyz"];
/** A given period may be off by this fraction, by its rounding up to the next, or by so many σ of its prior. */
const PERIOD_SLACK = 0.02, ROUND_SLACK = 0.2, PRIOR_SIGMAS = 5;

/** The user's request, and the findings about each planet. */
export class Inquiry {
  /** The tests of each planet's transits, and of its orbit in the velocities. */
  readonly transitTests = new Map<string, SignalTest[]>();
  readonly orbitTests = new Map<string, SignalTest[]>();
  readonly warnings: string[] = [];
  readonly notes: string[] = [];

  constructor(
    /** The user's model, without data and on their clock. */
    readonly stated: Model,
    readonly options: FitOptions,
    /** Whether baselines, noise and priors may be chosen. */
    readonly isChoosing: boolean,
    /** Whether the user listed the free parameters, which leaves no planet or element to add. */
    readonly listed: readonly string[] | undefined = stated.state.free,
  ) {}

  /** Whether a fit may change a parameter. */
  mayVary = (name: string): boolean => {
    const { fixed, ties } = this.stated.state;
    return !fixed.includes(name) && !(name in ties) && (this.listed?.includes(name) ?? true);
  };

  /** Whether the user gave a parameter a prior or bounds. */
  isRestricted(name: string): boolean {
    return name in this.stated.state.priors || name in this.stated.state.bounds;
  }

  /** Whether the user gave a parameter's value, or a normal prior. */
  isGiven(name: string): boolean {
    const { given, fixed } = this.stated.state;
    return given.includes(name) || fixed.includes(name);
  }

  /** Whether the user asked for a parameter to vary, by any word about it. */
  isWanted(name: string): boolean {
    return this.mayVary(name) && (this.isGiven(name) || this.isRestricted(name) || !!this.listed);
  }

  /** Whether the user named a planet. */
  isNamed(planet: string): boolean {
    return layoutOf(this.stated).planets.some(({ name }) => name === planet);
  }

  /** Whether a planet has an ephemeris yet. */
  isPlaced(planet: string): boolean {
    return this.transitTests.has(planet) || this.orbitTests.has(planet);
  }

  /** The periods that a planet may have. */
  periodsOf(planet: string): Periods {
    const { per } = namesOf(planet), { values, state } = this.stated, prior = state.priors[per];
    const [low, high] = userBounds(state, per) ?? [0, Infinity], given = values[per];
    if (!this.isGiven(per)) return [low, high];
    if (!this.mayVary(per)) return [given, given];
    const rounding = 0.5 * 10 ** -(String(given).split(".")[1]?.length ?? 0);
    const slack = prior?.type === "normal"
      ? PRIOR_SIGMAS * prior.sigma
      : Math.max(PERIOD_SLACK * given, Math.min(ROUND_SLACK * given, rounding));
    return [Math.max(low, given - slack, given / 2), Math.min(high, given + slack)];
  }

  /** Whether a draft has room for a planet that the user did not name. */
  hasRoom({ bare }: Draft): boolean {
    const { planets, count = MOST_PLANETS } = layoutOf(bare);
    return !this.listed && planets.length < count;
  }

  /** The draft with those of these values that may vary, and with them free. */
  freed(draft: Draft, changes: Values): Draft {
    const names = Object.keys(changes).filter(this.mayVary);
    const values = { ...draft.values, ...Object.fromEntries(names.map((n) => [n, changes[n]])) };
    return { ...draft, values, free: [...new Set([...draft.free, ...names])] };
  }

  /** The conjunction to report: the user's cycle if it is held or among the data, or else the one nearest `middle`. */
  anchored(planet: string, epoch: number, period: number, span: readonly number[]): number {
    const { T0 } = namesOf(planet), { values, state } = this.stated, [first, last] = span;
    const [low, high] = userBounds(state, T0) ?? [NaN, NaN];
    const isKept = this.isGiven(T0) &&
      (T0 in state.priors || !this.mayVary(T0) || (values[T0] > first && values[T0] < last));
    const usual = Number.isFinite(low + high) ? (low + high) / 2 : (first + last) / 2;
    return epoch + period * Math.round(((isKept ? values[T0] : usual) - epoch) / period);
  }

  /** The draft after a quick fit of its `plans` alone, with `free` varied. Velocities by themselves also settle their noise. */
  refitted(draft: Draft, plans = draft.plans, free = draft.free): Draft {
    if (!isPhysical(draft.bare, valuesOf(draft))) return { ...draft, cost: Infinity };
    const model = modelOf(partOf(draft, plans, free), "calm"), { signal } = this.options;
    const isNoiseOpen = !this.isChoosing || plans.every(({ rows }) => areVelocities(rows));
    const fitter = new Fitter(model, {
      signal,
      isRough: true,
      errors: isNoiseOpen ? "formal" : "marginal",
    });
    const start = { values: model.values, free };
    const run = isNoiseOpen && fitter.rescaled.length > 0
      ? fitter.finish(start)
      : fitter.run(start);
    const cost = run.cost + run.problem.omittedDeviance(run.values);
    return { ...draft, values: { ...draft.values, ...run.values }, cost };
  }
}

/** The values of a draft, with those that it has not touched. */
export function valuesOf({ bare, values }: Draft): Values {
  return { ...bare.values, ...values };
}

/** The planets of a draft. */
export function planetsOf({ bare }: Draft): readonly PlanetLayout[] {
  return layoutOf(bare).planets;
}

/** A draft's light curves. */
export function lightCurvesOf({ plans }: Draft): Plan[] {
  return plans.filter(({ rows }) => !areVelocities(rows));
}

/** A draft's velocities. */
export function velocitiesOf({ plans }: Draft): Plan[] {
  return plans.filter(({ rows }) => areVelocities(rows));
}

/** A draft of some of the data, without the rules that may speak of what those cannot tell. */
export function partOf(draft: Draft, plans: readonly Plan[], free = draft.free): Draft {
  if (plans.length === draft.plans.length) return { ...draft, plans, free };
  const { definition, state } = draft.bare;
  const derived = Object.keys(state.priors).filter((n) => !(n in state.values) && n !== "density");
  const rules = { priors: without(state.priors, derived), constraints: {} };
  return { ...draft, plans, free, bare: new Model(definition, { ...state, ...rules }) };
}

/** The draft with one more planet, and that planet's name. */
export function withNewPlanet(draft: Draft): [Draft, string] {
  const name = LETTERS.find((letter) => planetsOf(draft).every(({ name }) => name !== letter))!;
  return [{ ...draft, bare: withPlanet(draft.bare, name) }, name];
}

/** The draft with something else known of a planet. */
export function withTraits(draft: Draft, name: string, traits: Partial<PlanetLayout>): Draft {
  const planets = planetsOf(draft).map((each) =>
    each.name === name ? { ...each, ...traits } : each
  );
  return { ...draft, bare: withLayout(draft.bare, { planets }) };
}

/** The draft without a planet. */
export function withoutPlanet(draft: Draft, name: string): Draft {
  const planets = planetsOf(draft).filter((each) => each.name !== name);
  const bare = withLayout(draft.bare, { planets });
  const gone = Object.keys(draft.bare.values).filter((key) => !(key in bare.values));
  const free = draft.free.filter((key) => !gone.includes(key));
  return { ...draft, bare, free, values: without(draft.values, gone) };
}

/** The draft with these parameters held at these values. */
export function withHeld(draft: Draft, held: Values): Draft {
  const free = draft.free.filter((name) => !(name in held));
  return { ...draft, free, values: { ...draft.values, ...held } };
}

/** The draft with a normal prior of the fit's own. */
export function withPrior(draft: Draft, name: string, mean: number, sigma: number): Draft {
  const prior: Prior = { type: "normal", mean, sigma };
  return { ...draft, priors: { ...draft.priors, [name]: prior } };
}
