// Gives a system's planets their transits, and its light curves their rows, baselines and noise.
import { outlierThreshold } from "../../fit/choose/outliers.ts";
import { isWithin, onRows } from "../../fit/data/rows.ts";
import { ELEMENT_NAMES, namesOf } from "../../models/system/layout.ts";
import { densityOf, scaledAxis } from "../../models/system/orbits.ts";
import { layoutOf } from "../../models/system/system.ts";
import { clamp, indicesWhere } from "../../numeric/arrays.ts";
import { DEGREE } from "../../numeric/constants.ts";
import { extent, sum } from "../../numeric/statistics.ts";
import { exposureFor, firstPlans, isBrief, settled, windowOf } from "../auto/choose.ts";
import { clipped, type Draft, type Plan, planOf, withScatter } from "../auto/draft.ts";
import { maskOf, type Train } from "../detect/evidence.ts";
import { verdictOf } from "../vet/verdict.ts";
import {
  type Inquiry,
  lightCurvesOf,
  partOf,
  planetsOf,
  valuesOf,
  velocitiesOf,
  withNewPlanet,
  withTraits,
} from "./inquiry.ts";
import type { Signals, Transits } from "./signals.ts";

/** The impact parameter of the planet that sets a free density's start, and the range of any start. */
const USUAL_IMPACT = 0.35, START_IMPACTS = [0.1, 0.95] as const;
/** Limb darkening makes a transit about this much deeper than p². */
const DEEPENING = 1.1;
/** A lone dip is a planet's if it lies within this share of the period from a conjunction that the velocities give. */
const NEAR_CONJUNCTION = 0.06;

/** The train of each planet that transits. */
export type Trains = Map<string, Train>;

function spanOf(draft: Draft): [number, number] {
  return extent(lightCurvesOf(draft).flatMap(({ set: { data: { x } } }) => [x[0], x.at(-1)!]));
}

/** The draft with a planet's ephemeris and size from its train. `period` stands in for a lone dip's. */
function placed(
  inquiry: Inquiry,
  draft: Draft,
  planet: string,
  found: Transits,
  period: number,
): Draft {
  const { train, tests } = found, names = namesOf(planet), isRepeated = train.dips.length > 1;
  const per = isRepeated && inquiry.mayVary(names.per) ? train.period : period;
  const seen = train.dips.map(({ cycle }) => train.epoch + cycle * train.period);
  const span = inquiry.isGiven(names.T0) || seen.length === 0 ? spanOf(draft) : extent(seen);
  const T0 = inquiry.anchored(planet, seen[seen.length >> 1] ?? train.epoch, per, span);
  const p = Math.sqrt(clamp(train.depth, 1e-6, 0.5) / DEEPENING);
  inquiry.transitTests.set(planet, tests);
  const timed = isRepeated || inquiry.isRestricted(names.per) || draft.free.includes(names.per);
  const start = {
    ...withTraits(draft, planet, { transits: true }),
    values: { ...draft.values, [names.per]: per },
  };
  return inquiry.freed(start, { ...timed && { [names.per]: per }, [names.T0]: T0, [names.p]: p });
}

/** The draft with the planets that repeat in its light curves, and their trains. */
export function withTransits(inquiry: Inquiry, start: Draft, signals: Signals): [Draft, Trains] {
  const trains: Trains = new Map(), { values } = inquiry.stated;
  const hasVelocities = velocitiesOf(start).length > 0,
    hasCount = layoutOf(start.bare).count !== undefined;
  let draft = start;
  const place = (planet: string, found: Transits): void => {
    const { per } = namesOf(planet),
      period = inquiry.isGiven(per) ? values[per] : found.train.period;
    draft = placed(inquiry, draft, planet, found, period);
    trains.set(planet, { ...found.train, period });
  };
  const named = planetsOf(start).map(({ name }) => name);
  for (const planet of named.filter((name) => inquiry.isGiven(namesOf(name).per))) {
    const found = signals.given(planet),
      isMeant = inquiry.isGiven(namesOf(planet).p) && values[namesOf(planet).p] > 0;
    const verdict = verdictOf(found.tests).verdict, isWeak = found.tests[0].allows !== "detected";
    // A planet that the velocities may show need not transit.
    if (!hasVelocities || isMeant || (verdict !== "none" && !isWeak)) place(planet, found);
  }
  for (const planet of named.filter((name) => !inquiry.isGiven(namesOf(name).per))) {
    const found = signals.next(inquiry.periodsOf(planet), !hasVelocities);
    if (found) place(planet, found);
  }
  while (inquiry.hasRoom(draft)) {
    const found = signals.next([0, Infinity], hasCount && !hasVelocities);
    if (!found) break;
    const [larger, planet] = withNewPlanet(draft);
    draft = larger;
    place(planet, found);
  }
  return [draft, trains];
}

/** The draft with each lone dip that is at a planet's conjunction, or else with the strongest as a planet of its own. */
export function withLoneTransits(
  inquiry: Inquiry,
  start: Draft,
  signals: Signals,
  trains: Trains,
): Draft {
  let draft = start;
  for (
    const { name } of planetsOf(start).filter(({ name }) =>
      inquiry.orbitTests.has(name) && !trains.has(name)
    )
  ) {
    const names = namesOf(name), { [names.per]: per, [names.T0]: T0 } = valuesOf(draft);
    const found = signals.lone(({ epoch }) =>
      isWithin([T0, per, 2 * NEAR_CONJUNCTION * per], epoch)
    );
    if (!found) continue;
    draft = placed(inquiry, draft, name, found, per);
    trains.set(name, { ...found.train, period: per });
  }
  const unplaced = planetsOf(draft).find(({ name }) => !inquiry.isPlaced(name))?.name;
  const isOpen = trains.size === 0 && (unplaced !== undefined || inquiry.hasRoom(draft));
  const found = isOpen ? signals.lone((dip) => dip === signals.survey.target) : undefined;
  if (!found) return draft;
  const [larger, planet] = unplaced === undefined ? withNewPlanet(draft) : [draft, unplaced];
  // On a circle, the duration goes as the cube root of the period over the density.
  const { duration } = found.train, chord = Math.sqrt(1 - USUAL_IMPACT ** 2);
  const guess = (Math.PI * scaledAxis(densityOf(valuesOf(draft)), 1) * duration / chord) ** 3;
  const [first, last] = spanOf(draft), period = Math.max(guess, last - first);
  const message = "There is one transit only, so the period is not measured: " +
    `${namesOf(planet).per} is only what its duration suggests`;
  const tests = [...found.tests, { code: "period", allows: "doubtful" as const, message }];
  trains.set(planet, found.train);
  return placed(inquiry, larger, planet, { ...found, tests }, period);
}

/** Whether the user said nothing that sets the star's density. */
export function isDensityOpen(inquiry: Inquiry): boolean {
  return "density" in inquiry.stated.values && !inquiry.isGiven("density");
}

/** The draft with the impact parameters, and any open density, that give the trains their durations. */
export function shaped(inquiry: Inquiry, start: Draft, trains: Trains): Draft {
  const values = valuesOf(start);
  /** Half the chord that a planet crosses in its transit, in stellar radii, at a density of 1. */
  const reachOf = (planet: string, { duration }: Train): number => {
    const { per, e, omega } = namesOf(planet);
    const pace = (1 + values[e] * Math.sin(values[omega] * DEGREE)) / Math.sqrt(1 - values[e] ** 2);
    return scaledAxis(1, values[per]) * pace * Math.sin(Math.PI * duration / values[per]);
  };
  const widthOf = (planet: string): number => 1 + values[namesOf(planet).p];
  const densities = [...trains].map(([planet, train]) =>
    (Math.sqrt(widthOf(planet) ** 2 - USUAL_IMPACT ** 2) / reachOf(planet, train)) ** 3
  );
  const draft = isDensityOpen(inquiry)
    ? inquiry.freed(start, { density: Math.min(...densities) })
    : start;
  const scale = Math.cbrt(densityOf(valuesOf(draft)));
  const impacts = [...trains].map(([planet, train]) => {
    const squared = widthOf(planet) ** 2 - (scale * reachOf(planet, train)) ** 2;
    return [namesOf(planet).impact, clamp(Math.sqrt(Math.max(0, squared)), ...START_IMPACTS)];
  });
  return inquiry.freed(draft, Object.fromEntries(impacts));
}

/** The plans of light curves that hold several planets' transits: the rows near any, under one noise. */
function sharedPlans(signals: Signals, trains: readonly Train[], hasExposure: boolean): Plan[] {
  const shortest = Math.min(...trains.map(({ duration }) => duration));
  return signals.sets.flatMap((whole) => {
    const { data, options } = whole, windows = trains.map((train) => windowOf(whole, train));
    const isNear = (k: number): boolean => windows.some((window) => isWithin(window, data.x[k]));
    const meets = data.x.some((time) => trains.some((train) => isWithin(maskOf(train), time)));
    if (!meets) return [];
    const set = isBrief(whole)
      ? whole
      : { ...whole, data: onRows(data, indicesWhere(data.x.length, isNear)) };
    const mask = [...options.mask ?? [], ...signals.strangers.map(maskOf)];
    return planOf(set, {
      ...options,
      mask,
      exposure: hasExposure ? undefined : exposureFor(set, shortest),
      detrend: set.offers.length > 0 ? [] : options.detrend,
      rescale: options.rescale ?? (data.error && !options.jitter ? true : undefined),
    });
  });
}

/** The draft with the rows of its light curves that a fit of these trains takes. */
export function withWindows(
  inquiry: Inquiry,
  draft: Draft,
  signals: Signals,
  trains: Trains,
): Draft {
  const all = [...trains.values()], hasExposure = layoutOf(draft.bare).exposure !== undefined;
  if (!inquiry.isChoosing) return draft;
  const survey = { ...signals.survey, target: all[0], others: signals.strangers };
  const plans = all.length === 1
    ? firstPlans(signals.sets, survey, hasExposure)
    : sharedPlans(signals, all, hasExposure);
  return {
    ...draft,
    plans: [...plans.length > 0 ? plans : lightCurvesOf(draft), ...velocitiesOf(draft)],
  };
}

/** The free parameters that light curves alone can measure. An orbit's shape stays as the velocities have it. */
export function photometricFree(draft: Draft): string[] {
  const hasVelocities = velocitiesOf(draft).length > 0;
  const held = planetsOf(draft).flatMap(({ name, transits }) => {
    const names = namesOf(name);
    if (transits === false) return ELEMENT_NAMES.map((own) => names[own]);
    return hasVelocities ? [names.e, names.omega] : [];
  });
  return draft.free.filter((name) => !held.includes(name));
}

/** The draft after a quick fit of its light curves. If it may, that sets outliers aside and chooses each baseline and noise. */
export function withFittedCurves(inquiry: Inquiry, draft: Draft): Draft {
  const plans = lightCurvesOf(draft), free = photometricFree(draft), { options } = inquiry;
  const part = partOf(draft, plans, free),
    joined = (fitted: Draft): Draft => ({
      ...draft,
      values: fitted.values,
      plans: [...fitted.plans, ...velocitiesOf(draft)],
    });
  if (!inquiry.isChoosing) {
    const fitted = inquiry.refitted(draft, plans, free);
    return options.clip ? joined(clipped(partOf(fitted, plans, free), options.clip)) : fitted;
  }
  const clip = options.clip ?? outlierThreshold(sum(plans.map(({ set }) => set.data.x.length)));
  return joined(settled(withScatter(part), clip, options)[0]);
}
