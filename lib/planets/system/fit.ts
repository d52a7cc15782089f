// The fit of a system: gather the data, find the transits, find the orbits, choose the noise, fit, vet.
import { inDataClock } from "../../fit/data/clocks.ts";
import { attachmentOf, withoutData } from "../../fit/data/sets.ts";
import type { Observations, OrbitMapping } from "../../fit/model/definition.ts";
import { Model } from "../../fit/model/model.ts";
import { stateWithout } from "../../fit/model/state.ts";
import {
  checkStart,
  fitModel,
  type FitOptions,
  withPriorStarts,
} from "../../fit/optimize/fitter.ts";
import type { Fit } from "../../fit/report/fit.ts";
import { areVelocities, namesOf } from "../../models/system/layout.ts";
import { layoutOf } from "../../models/system/system.ts";
import type { Table } from "../../table/table.ts";
import { exposureFor } from "../auto/choose.ts";
import { type Draft, modelOf, planOf } from "../auto/draft.ts";
import type { OpenSet } from "../auto/gather.ts";
import { concluded, inOrder } from "./conclude.ts";
import { attachedSets, gatherSystem } from "./gather.ts";
import { Inquiry, planetsOf, velocitiesOf, withoutPlanet } from "./inquiry.ts";
import { withEccentricTransits, withLooseImpacts } from "./shapes.ts";
import { Signals } from "./signals.ts";
import { outOfTransit, withTransitVelocities, withVelocityNoise } from "./spectrographs.ts";
import { densityTests, withDarkening, withSpin } from "./star.ts";
import { withDelays, withoutIdleDelays } from "./timing.ts";
import {
  shaped,
  type Trains,
  withFittedCurves,
  withLoneTransits,
  withTransits,
  withWindows,
} from "./transits.ts";
import { withOrbits } from "./velocities.ts";

/** The inquiry of a system without data, with each epoch that the user gave on the clock of `data`. */
export function inquiryOf(
  start: Model,
  data: Observations,
  options: FitOptions,
  isChoosing: boolean,
): Inquiry {
  checkStart(start);
  const { definition } = start, warnings: string[] = [];
  // A range for a period or an epoch is no value for it, though the search keeps within it.
  const timings = layoutOf(start).planets.map(({ name }) => namesOf(name)).flatMap((
    { per, T0 },
  ) => [per, T0]);
  const open = timings.filter((name) =>
    !start.state.given.includes(name) && start.state.priors[name]?.type !== "normal"
  );
  let { state } = withPriorStarts(start);
  state = { ...state, given: state.given.filter((name) => !open.includes(name)) };
  for (const { name } of layoutOf(start).planets) {
    const orbit = { names: { T0: namesOf(name).T0 } } as OrbitMapping;
    const aligned = inDataClock(new Model({ ...definition, orbit }, state), data);
    state = aligned.model.state;
    if (aligned.isAstray) {
      state = {
        ...state,
        given: state.given.filter((given) => given !== orbit.names.T0),
      };
    }
    warnings.push(...aligned.warnings);
  }
  const inquiry = new Inquiry(new Model(definition, state), options, isChoosing);
  inquiry.warnings.push(...warnings);
  return inquiry;
}

/** A draft in which no planet shows yet, with the star's measured values free. */
export function blankDraft(inquiry: Inquiry, sets: readonly OpenSet[]): Draft {
  const { stated } = inquiry;
  const hidden = layoutOf(stated).planets.map(({ name }) => namesOf(name)).flatMap((
    { p, K },
  ) => [p, K]);
  const values = Object.fromEntries(hidden.filter(inquiry.mayVary).map((name) => [name, 0]));
  const plans = sets.map((set) =>
    planOf(set, {
      ...set.options,
      exposure: areVelocities(set.data) ? set.options.exposure : exposureFor(set, Infinity),
    })
  );
  const free = ["radius", "mass", "density"].filter((name) =>
    inquiry.isRestricted(name) && inquiry.mayVary(name)
  );
  return { bare: stated, plans, values, free, cost: Infinity };
}

/** The draft with all else free that the user asked for: by a list, a prior, or a start for an eccentricity. */
function withRequests(inquiry: Inquiry, draft: Draft): Draft {
  const { stated, listed } = inquiry, { names } = attachmentOf(modelOf(draft, "calm"));
  const shapes = layoutOf(stated).planets.map(({ name }) => namesOf(name))
    .flatMap(({ e, omega }) =>
      inquiry.isWanted(e) && (stated.values[e] > 0 || inquiry.isRestricted(e)) ? [e, omega] : []
    );
  const asked = (listed ?? [...Object.keys(stated.state.priors), ...shapes]).filter(
    inquiry.mayVary,
  );
  const outer = asked.flatMap((name) => names.map((own) => own[name] ?? name));
  return { ...draft, free: [...new Set([...draft.free, ...outer])] };
}

/** The draft without the planets that the user named but nothing places. */
function withoutUnplaced(inquiry: Inquiry, start: Draft): Draft {
  const lost = planetsOf(start).map(({ name }) => name).filter((name) => !inquiry.isPlaced(name));
  inquiry.warnings.push(
    ...lost.map((name) => `The data show no signal for planet ${name}, which was left out`),
  );
  const draft = lost.reduce(withoutPlanet, start), { count = 0, planets } = layoutOf(draft.bare);
  if (planets.length < count) {
    inquiry.warnings.push(`The data show only ${planets.length} of the ${count} planets asked for`);
  }
  return draft;
}

/** The draft with its transits fitted beside any velocities, and all chosen that was left open. */
function withFittedTransits(
  inquiry: Inquiry,
  start: Draft,
  signals: Signals,
  trains: Trains,
): Draft {
  let draft = withWindows(inquiry, shaped(inquiry, start, trains), signals, trains);
  draft = withDelays(inquiry, withDarkening(inquiry, draft), signals, trains);
  draft = inquiry.refitted(withFittedCurves(inquiry, withRequests(inquiry, draft)));
  return withSpin(inquiry, withoutIdleDelays(inquiry, draft), trains);
}

function searched(
  inquiry: Inquiry,
  sets: readonly OpenSet[],
  restated: (model: Model) => Model,
): Fit {
  const curves = sets.filter(({ data }) => !areVelocities(data)), absences: string[] = [];
  const signals = curves.length > 0 ? new Signals(inquiry, curves) : undefined;
  let draft = blankDraft(inquiry, sets), trains: Trains = new Map();
  if (signals) [draft, trains] = withTransits(inquiry, draft, signals);
  if (velocitiesOf(draft).length > 0) {
    const dips = [...trains.values()],
      [found, leftover] = withOrbits(inquiry, outOfTransit(draft, dips));
    draft = withTransitVelocities(
      inquiry.isChoosing ? withVelocityNoise(inquiry, found) : found,
      dips,
    );
    const further = planetsOf(draft).length > 0 ? "further " : "";
    if (leftover) absences.push(`No ${further}orbit is significant: ${leftover}`);
  }
  if (signals) draft = withLoneTransits(inquiry, draft, signals, trains);
  draft = withoutUnplaced(inquiry, draft);
  if (planetsOf(draft).length > 0) inquiry.notes.push(...absences);
  if (signals) inquiry.warnings.push(...signals.warnings);
  if (signals && trains.size > 0) draft = withFittedTransits(inquiry, draft, signals, trains);
  else if (signals) {
    absences.unshift(signals.absence);
    if (inquiry.isChoosing && velocitiesOf(draft).length > 0) {
      inquiry.notes.push(
        "No planet transits in the light curves, so the fit is of the velocities alone",
      );
      draft = { ...draft, plans: velocitiesOf(draft) };
    }
  }
  const shared = trains.size > 0 ? densityTests(inquiry, draft) : [];
  if (inquiry.isChoosing && trains.size > 0) {
    draft = withLooseImpacts(inquiry, withEccentricTransits(inquiry, draft, trains), trains);
  }
  const absence = absences.join(". ") ||
    "No planet is significant";
  return concluded(inquiry, inOrder(inquiry, withRequests(inquiry, draft)), {
    shared,
    absence,
    restated,
  });
}

/** Fits a system without data to some tables. With `isChoosing`, the baselines and noise that were left open are chosen. */
export function fitSystem(
  model: Model,
  tables: readonly Table[],
  options: FitOptions,
  isChoosing: boolean,
): Fit {
  const sets = gatherSystem(tables, options, isChoosing, layoutOf(model).dataUnit);
  const inquiry = inquiryOf(model, sets[0].data, options, isChoosing);
  if (options.search !== false) return searched(inquiry, sets, (fitted) => fitted);
  const given = modelOf({ ...blankDraft(inquiry, sets), values: {} }, "rows");
  return fitModel(
    new Model(given.definition, { ...given.state, free: inquiry.listed }),
    undefined,
    options,
  );
}

/** Fits a system to the data that it was set `against`, as they were stated. */
export function fitAttached(model: Model, options: FitOptions): Fit {
  if (options.search === false || !model.definition.sets) {
    return fitModel(model, undefined, options);
  }
  const sets = attachedSets(attachmentOf(model).sets), { definition, state } = model;
  const local = definition.parameters.filter(({ isLocal }) => isLocal).map(({ name }) => name);
  const others = [...Object.keys(state.values), ...Object.keys(state.priors)].filter((name) =>
    !local.includes(name)
  );
  const rules = stateWithout(state, others);
  /** The final model, with each data set's own parameters as the user left them. */
  const restated = (found: Model): Model => {
    const rest = stateWithout(found.state, local),
      held = [...rules.fixed, ...Object.keys(rules.ties)];
    const kept = [...held, ...Object.keys(rules.bounds), ...Object.keys(rules.priors)];
    const free = rules.free ?? Object.keys(rules.priors).filter((name) => !held.includes(name));
    return new Model(found.definition, {
      ...rest,
      values: {
        ...found.values,
        ...Object.fromEntries(kept.map((name) => [name, state.values[name]])),
      },
      given: [...rest.given, ...rules.given],
      free: [...rest.free!, ...free],
      fixed: [...rest.fixed, ...rules.fixed],
      bounds: { ...rest.bounds, ...rules.bounds },
      priors: { ...rest.priors, ...rules.priors },
      ties: { ...rest.ties, ...rules.ties },
    });
  };
  return searched(inquiryOf(withoutData(model), sets[0].data, options, false), sets, restated);
}
