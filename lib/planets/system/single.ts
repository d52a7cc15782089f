// The fit of `model rv`: the search of a system, of which one planet is reported.
import { formatNumber } from "../../base/format.ts";
import { mergeMessages } from "../../base/value.ts";
import { settingsOf } from "../../fit/data/against.ts";
import { withSets } from "../../fit/data/sets.ts";
import { rekeyed } from "../../fit/model/capabilities.ts";
import { renamedState } from "../../fit/model/compose/rename.ts";
import type { Observations } from "../../fit/model/definition.ts";
import { Model } from "../../fit/model/model.ts";
import { stateWithout, userBounds } from "../../fit/model/state.ts";
import { fitModel, type FitOptions } from "../../fit/optimize/fitter.ts";
import { likelihoodsOf } from "../../fit/optimize/problem.ts";
import { Fit } from "../../fit/report/fit.ts";
import { conjunctionLag } from "../../models/orbit/kepler.ts";
import { addReflex } from "../../models/rm/reflex.ts";
import { namesOf } from "../../models/system/layout.ts";
import { reflexOrbitOf } from "../../models/system/orbits.ts";
import { systemModel, withPlanet } from "../../models/system/system.ts";
import { median, sum } from "../../numeric/statistics.ts";
import type { Table } from "../../table/table.ts";
import { describeChoices } from "../auto/describe.ts";
import { type Draft, modelOf, type Plan } from "../auto/draft.ts";
import { settingsOf as madeWith } from "../auto/pipeline.ts";
import { verdictOf } from "../vet/verdict.ts";
import { blankDraft, inquiryOf } from "./fit.ts";
import { gatherVelocities } from "./gather.ts";
import { type Inquiry, planetsOf, valuesOf } from "./inquiry.ts";
import { findOrbits, orbitAt, searchedPeriods } from "./keplerians.ts";
import { restored, Series, velocitiesAbout } from "./series.ts";
import { strayWarnings } from "./spectrographs.ts";
import { withOrbits } from "./velocities.ts";
import { orbitTests, withRivalPeriods } from "./vet_orbit.ts";

const B = namesOf("b");
/** The system's name for each element of `model rv`. */
const ELEMENTS = { per: B.per, T0: B.T0, K: B.K, e: B.e, w: B.omega };
/** Fewer points leave nothing to choose by. */
const LEAST_POINTS = 7;
/** An instrument keeps its jitter if that is above this share of its errors, which makes them 12% larger. */
const LEAST_JITTER = 0.5;

/** A system whose planet b is as the user stated the model's companion. */
function asSystem({ state }: Model): Model {
  const system = withPlanet(systemModel({ observable: "rv" }), "b");
  const others = [...Object.keys(state.values), ...Object.keys(state.priors)].filter((name) =>
    !(name in ELEMENTS)
  );
  const own = renamedState({ ...stateWithout(state, others), constraints: {} }, ELEMENTS);
  const stated = Object.entries(own.values).filter(([name]) =>
    [...own.given, ...own.fixed].includes(name)
  );
  return new Model(system.definition, {
    ...own,
    values: { ...system.values, ...Object.fromEntries(stated) },
  });
}

/** A set's rows less the drift and the other planets. */
function withoutOthers(draft: Draft, { calm }: Plan, model: Model): Observations {
  const values = valuesOf(draft), { curve } = model.definition.sets![0];
  const others = (x: Float64Array): Float64Array => {
    const zeros = curve.parameters.filter(({ isNuisance }) => isNuisance).map((
      { name },
    ) => [name, 0]);
    return addReflex(
      curve.evaluate(x, { ...values, ...Object.fromEntries(zeros) }),
      x,
      reflexOrbitOf(values, B),
      -values[B.K],
      0,
    );
  };
  const less = ({ x, y }: Pick<Observations, "x" | "y">) => ({
    x,
    y: others(x).map((other, k) => y[k] - other),
  });
  const isAlone = planetsOf(draft).length === 1 && !draft.free.includes("trend");
  return isAlone ? calm : { ...calm, ...less(calm), aside: calm.aside && less(calm.aside) };
}

/** A warning for each signal that was taken out of the data. */
function otherSignals(inquiry: Inquiry, draft: Draft): string[] {
  const values = valuesOf(draft),
    taken = "It was taken out of the velocities; model planets fits all together";
  const planets = planetsOf(draft).slice(1).map(({ name }) => {
    const { per, K } = namesOf(name),
      isSure = verdictOf(inquiry.orbitTests.get(name)!).verdict === "detected";
    return `There ${isSure ? "is" : "may be"} another companion, with per=${
      formatNumber(values[per], 5)
    } ` +
      `K=${formatNumber(values[K], 3)}. ${taken}`;
  });
  const drift = `There is a drift of ${formatNumber(values.trend, 3)} m/s a day. ${taken}`;
  return [...planets, ...draft.free.includes("trend") ? [drift] : []];
}

/** Fits one companion to velocities, each instrument with its own zero and jitter; undefined if they are too few. */
export function fitOrbit(
  model: Model,
  tables: readonly Table[],
  options: FitOptions,
): Fit | undefined {
  const sets = gatherVelocities(
    tables,
    options,
    madeWith(model.definition).dataUnit as string | undefined,
  );
  if (sum(sets.map(({ data }) => data.x.length - 1)) < LEAST_POINTS) return undefined;
  const inquiry = inquiryOf(asSystem(model), sets[0].data, options, true);
  const [draft] = withOrbits(inquiry, blankDraft(inquiry, sets)), system = modelOf(draft, "calm");
  // As with one instrument, the largest of a lone table keeps the plain names.
  const largest = draft.plans.reduce((a, b) => b.rows.x.length > a.rows.x.length ? b : a);
  const jitters = system.definition.sets!.map(({ names }) => system.values[names.jitter]);
  const settings = draft.plans.map((plan, k) => {
    const { options: own, calm } = plan,
      isJittery = jitters[k] > LEAST_JITTER * median(calm.error ?? []);
    const name = tables.length === 1 && plan === largest ? undefined : own.name;
    return settingsOf(withoutOthers(draft, plan, system), {
      ...own,
      name,
      jitter: options.jitter ?? (isJittery || undefined),
    });
  });
  const elements = rekeyed(
    system.values,
    Object.fromEntries(Object.entries(ELEMENTS).map(([own, outer]) => [outer, own])),
  );
  const free = Object.entries(ELEMENTS).filter(([, outer]) => draft.free.includes(outer)).map((
    [own],
  ) => own);
  const aligned = renamedState(inquiry.stated.state, { [B.T0]: "T0" });
  const onClock = new Model(model.definition, {
    ...model.state,
    values: { ...model.values, T0: aligned.values.T0 },
    priors: { ...model.state.priors, ...aligned.priors.T0 && { T0: aligned.priors.T0 } },
    bounds: { ...model.state.bounds, ...aligned.bounds.T0 && { T0: aligned.bounds.T0 } },
  });
  const whole = withSets(
    onClock.with(Object.fromEntries(free.map((name) => [name, elements[name]]))),
    settings,
  );
  const isOpen = (name: string): boolean =>
    !whole.state.fixed.includes(name) && !(name in whole.state.ties);
  const zeros = Object.keys(whole.values).filter((name) => /^v0(_|$)/.test(name) && isOpen(name));
  const starts = whole.definition.sets!.flatMap(({ names }, k) =>
    names.jitter ? [[names.jitter, jitters[k]]] : []
  );
  const levels = zeros.length === settings.length
    ? zeros.map((
      name,
      k,
    ) => [name, system.values[Object.keys(system.values).filter((n) => /^v0(_|$)/.test(n))[k]]])
    : [];
  const start = whole.with(Object.fromEntries([...starts, ...levels])).free(...free, ...zeros);
  const { method, errors = "marginal", signal, onProgress } = options;
  const fit = fitModel(start, undefined, { method, errors, signal, onProgress, search: false });
  const judged = verdictOf(inquiry.orbitTests.get("b")!);
  const miscounts = judged.tests.filter(({ code }) => code === "cycle-count").map(({ message }) =>
    message
  );
  const shape = free.includes("e")
    ? "The eccentricity is significant or was asked for, so e and w are free"
    : "The orbit is taken as circular, since the data show no eccentricity; free e and w to fit one";
  const cycle = inquiry.isGiven(B.T0)
    ? Math.round((fit.params.T0.value - aligned.values.T0) / fit.params.per.value)
    : 0;
  const notes = [
    ...isOpen("e") ? [shape] : [],
    ...cycle ? [`T0 is for cycle ${cycle} of the ephemeris given`] : [],
  ];
  const warnings = [...miscounts, ...otherSignals(inquiry, draft), ...strayWarnings(draft)];
  return new Fit(fit.model, {
    ...fit,
    ...judged,
    params: { ...fit.params, per: withRivalPeriods(fit.params.per, judged.tests) },
    settled: judged.verdict === "none" ? undefined : fit.settled,
    choices: describeChoices(fit.model.definition.sets!).join("\n"),
    ...mergeMessages(judged, { warnings, notes }, inquiry, fit),
  });
}

/** A stated fit of `model rv` with its verdict. `stated` is the model that it started from. */
export function vettedOrbit(fit: Fit, stated: Model): Fit {
  const { model } = fit, { per, T0, K, e, w } = model.values;
  if (likelihoodsOf(model).some(({ isCustom }) => isCustom)) return fit;
  const points = velocitiesAbout(model), own = { per, T0, e, omega: w };
  const curve = points.time.map(() => 0), orbit = reflexOrbitOf(rekeyed(own, B), B);
  const series = new Series(
    restored(points, addReflex(curve, points.time, orbit, K, 0), Object.keys(ELEMENTS)),
  );
  const isKnown = stated.state.given.includes("per") || !fit.free.includes("per");
  const periods = isKnown
    ? [per, per] as const
    : searchedPeriods(series, userBounds(stated.state, "per") ?? [0, Infinity]);
  const phase = (T0 - conjunctionLag(per, e, w) - series.middle) / per;
  const signal = {
    series,
    orbit: orbitAt(series, { frequency: 1 / per, e, phase }),
    periods,
    isKnown,
  };
  const judged = verdictOf(
    orbitTests(signal, isKnown ? [] : findOrbits(series, periods, false, {})),
  );
  return new Fit(model, { ...fit, ...judged, ...mergeMessages(judged, fit) });
}
