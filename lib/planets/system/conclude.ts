// The last steps of a system's fit: the planets' names, the fit itself, and the verdicts.
import { formatNumber } from "../../base/format.ts";
import { mergeMessages } from "../../base/value.ts";
import { rekeyed } from "../../fit/model/capabilities.ts";
import { renamedState } from "../../fit/model/compose/rename.ts";
import { Model } from "../../fit/model/model.ts";
import { fitModel } from "../../fit/optimize/fitter.ts";
import { Fit, type PlanetVerdict, type SignalTest, type Verdict } from "../../fit/report/fit.ts";
import { systemDefinition } from "../../models/system/definition.ts";
import { namesOf } from "../../models/system/layout.ts";
import { layoutOf } from "../../models/system/system.ts";
import { describeChoices } from "../auto/describe.ts";
import { type Draft, modelOf } from "../auto/draft.ts";
import { verdictOf } from "../vet/verdict.ts";
import { type Inquiry, LETTERS, planetsOf, valuesOf } from "./inquiry.ts";
import { shapeTestsOf } from "./shapes.ts";
import { strayWarnings } from "./spectrographs.ts";
import { withRivalPeriods } from "./vet_orbit.ts";

/** The tests that a planet passes, but whose words the user should see. */
const CAUTIONS = ["cycle-count", "grazing"];
const BEST_FIRST: readonly Verdict[] = ["detected", "doubtful", "none"];

/** The draft with the planets that were found named in order of period, and the inquiry's findings to match. */
export function inOrder(inquiry: Inquiry, draft: Draft): Draft {
  const values = valuesOf(draft), periodOf = (name: string): number => values[namesOf(name).per];
  const found = planetsOf(draft).filter(({ name }) => !inquiry.isNamed(name));
  const letters = LETTERS.filter((letter) => !inquiry.isNamed(letter));
  const sorted = found.toSorted((a, b) => periodOf(a.name) - periodOf(b.name));
  const renames = Object.fromEntries(sorted.map(({ name }, k) => [name, letters[k]]));
  const names = Object.fromEntries(
    Object.keys(draft.bare.values).flatMap((key) => {
      const [own, planet] = key.split("_");
      return planet in renames ? [[key, `${own}_${renames[planet]}`]] : [];
    }),
  );
  for (const tests of [inquiry.transitTests, inquiry.orbitTests]) {
    const entries = [...tests];
    tests.clear();
    for (const [name, own] of entries) tests.set(renames[name] ?? name, own);
  }
  const planets = [
    ...planetsOf(draft).filter((planet) => !found.includes(planet)),
    ...sorted.map((planet) => ({ ...planet, name: renames[planet.name] })),
  ];
  const definition = systemDefinition({ ...layoutOf(draft.bare), planets });
  return {
    ...draft,
    bare: new Model(definition, renamedState(draft.bare.state, names)),
    values: rekeyed(draft.values, names),
    free: draft.free.map((name) => names[name] ?? name),
    priors: rekeyed(draft.priors ?? {}, names),
  };
}

/** The tests that decide a planet's verdict: those of its transits, unless only its velocities show it. */
function testsOf(
  inquiry: Inquiry,
  fit: Fit,
  planet: string,
  shared: readonly SignalTest[],
): SignalTest[] {
  const dips = inquiry.transitTests.get(planet), orbit = inquiry.orbitTests.get(planet);
  const verdictIn = (tests?: SignalTest[]): Verdict => tests ? verdictOf(tests).verdict : "none";
  if (!dips || (verdictIn(dips) === "none" && verdictIn(orbit) !== "none")) return orbit!;
  const hasSibling = [...inquiry.transitTests].some(([name, own]) =>
    name !== planet && verdictIn(own) === "detected"
  );
  return [
    ...dips,
    ...shared,
    ...shapeTestsOf(fit, planet, hasSibling || verdictIn(orbit) === "detected"),
  ];
}

/** A line for the priors that the fit gave itself. */
function describePriors({ priors = {} }: Draft, { values }: Model): string[] {
  const listed = Object.entries(priors).flatMap(([name, prior]) =>
    name in values && prior.type === "normal" && !/^ttv[1-9]/.test(name)
      ? `${name.replace("ttv0", "each ttv")}=${formatNumber(prior.mean, 3)}+-${
        formatNumber(prior.sigma, 2)
      }`
      : []
  );
  return listed.length > 0 ? [`Priors added: ${listed.join(" ")}.`] : [];
}

/** What else is known when a system's fit ends. */
export interface Ending {
  /** The tests that concern every transiting planet. */
  readonly shared: readonly SignalTest[];
  /** Why there is no planet, if there is none. */
  readonly absence: string;
  /** Gives the final model whatever the user said of its data's own parameters. */
  restated(model: Model): Model;
}

/** The fit of a draft, with a verdict for each planet. */
export function concluded(inquiry: Inquiry, draft: Draft, ending: Ending): Fit {
  const { options, isChoosing } = inquiry, { method, signal, onProgress } = options;
  const errors = options.errors ?? (isChoosing ? "marginal" : "formal");
  const model = ending.restated(modelOf(draft, "calm"));
  const fit = fitModel(model, undefined, { method, errors, signal, onProgress, search: false });
  const warnings: string[] = [], tests: SignalTest[] = [];
  const planets = planetsOf(draft).map(({ name }): PlanetVerdict => {
    const own = testsOf(inquiry, fit, name, ending.shared),
      { verdict, reason, warnings: failed } = verdictOf(own);
    const cautions = own.filter(({ code }) => CAUTIONS.includes(code)).map(({ message }) =>
      message
    );
    const told = (message: string): string => `Planet ${name}: ${message}`;
    warnings.push(...[...failed, ...cautions].map(told));
    tests.push(...own.map((test) => ({ ...test, message: told(test.message) })));
    return { name, verdict, reason };
  });
  const verdict = BEST_FIRST.find((each) => planets.some((planet) => planet.verdict === each)) ??
    "none";
  const alike = planets.filter((planet) => planet.verdict === verdict).map(({ name }) => name).join(
    ", ",
  );
  const reason = {
    detected: `The data show ${alike}`,
    doubtful: `The data may show ${alike}`,
    none: ending.absence,
  }[verdict];
  const choices = [...describeChoices(model.definition.sets!), ...describePriors(draft, model)]
    .join("\n");
  const periods = [...inquiry.orbitTests].map(([name, own]) => {
    const { per } = namesOf(name);
    return [per, withRivalPeriods(fit.params[per], own)];
  });
  return new Fit(fit.model, {
    ...fit,
    params: { ...fit.params, ...Object.fromEntries(periods) },
    ...{ verdict, reason, planets, tests },
    choices: isChoosing ? choices : undefined,
    ...mergeMessages(
      { warnings: [...planets.length === 0 ? [reason] : [], ...warnings, ...strayWarnings(draft)] },
      inquiry,
      fit,
    ),
  });
}
