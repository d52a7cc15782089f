// Finds the planets in velocities: adds one at a time and refits all, until nothing significant is left.
import { formatNumber } from "../../base/format.ts";
import { addReflex } from "../../models/rm/reflex.ts";
import { namesOf } from "../../models/system/layout.ts";
import { reflexOrbitOf } from "../../models/system/orbits.ts";
import { layoutOf } from "../../models/system/system.ts";
import { conjunctionLag } from "../../models/orbit/kepler.ts";
import { driftEpoch } from "../../models/system/definition.ts";
import { type Draft, modelOf } from "../auto/draft.ts";
import type { Periods } from "../detect/strongest.ts";
import { verdictOf } from "../vet/verdict.ts";
import {
  type Inquiry,
  partOf,
  planetsOf,
  valuesOf,
  velocitiesOf,
  withHeld,
  withNewPlanet,
  withoutPlanet,
  withTraits,
} from "./inquiry.ts";
import {
  allowsEllipse,
  basisOf,
  bestEllipse,
  findOrbits,
  type Keplerian,
  logFalseAlarm,
  orbitAt,
  searchedPeriods,
} from "./keplerians.ts";
import {
  bestNightOf,
  redGainOf,
  restored,
  Series,
  type Velocities,
  velocitiesAbout,
  withSlopes,
} from "./series.ts";
import { withJitterPriors, withoutStrayVelocities } from "./spectrographs.ts";
import {
  carryingNight,
  chanceOf,
  orbitTests,
  type Signal,
  SUGGESTIVE_CHANCE,
  supportTest,
} from "./vet_orbit.ts";

/** The gains in −2 ln L that noise gives an eccentricity once in 100 (Lucy & Sweeney 1971), and a drift once in 500. */
const ECCENTRIC_GAIN = 9.2, DRIFT_GAIN = 9.5;
/** Another period must gain this much to replace a planet's own, and the larger to replace a given one. */
const BETTER = 1, BETTER_THAN_GIVEN = 12;
/** The most times that the search goes on after a period was changed or points were set aside. */
const MOST_PASSES = 4;
/** A further orbit needs this many points beyond the terms that are fitted already. */
const LEAST_DOF = 5;
/** The tests that a signal fails if it is no orbit at all. */
const OF_NOISE = ["few-points", "red-noise"];
const DRIFTS = ["trend", "curvature"];
const ANY_PERIOD: Periods = [0, Infinity];

/** The search of one draft's velocities. The ephemerides of transiting planets stay as they are. */
class OrbitSearch {
  /** The planets that are in the velocities' model so far. */
  readonly #placed: string[] = [];

  /** The word on the strongest signal that was not added. */
  leftover?: string;

  constructor(private readonly inquiry: Inquiry, public draft: Draft) {}

  #transits(planet: string): boolean {
    return this.inquiry.transitTests.has(planet);
  }

  #free({ free }: Draft): string[] {
    const timed = [...this.inquiry.transitTests.keys()].map(namesOf).flatMap((n) => [n.per, n.T0]);
    return free.filter((name) =>
      /^((per|T0|K|e|omega)_|trend$|curvature$)/.test(name) && !timed.includes(name)
    );
  }

  #refitted(start: Draft): Draft {
    const draft = withJitterPriors(start);
    return this.inquiry.refitted(draft, velocitiesOf(draft), this.#free(draft));
  }

  #points(): Velocities {
    const { draft } = this;
    return velocitiesAbout(modelOf(partOf(draft, velocitiesOf(draft), this.#free(draft)), "calm"));
  }

  /** What the fit leaves, with a planet put back. */
  #seriesOf(planet: string): Series {
    const points = this.#points(), names = namesOf(planet), values = valuesOf(this.draft);
    const curve = new Float64Array(points.time.length);
    addReflex(curve, points.time, reflexOrbitOf(values, names), values[names.K], 0);
    return new Series(restored(points, curve, Object.values(names)));
  }

  /** A planet's own orbit in such a series. */
  #signalOf(planet: string, series = this.#seriesOf(planet)): Signal {
    const names = namesOf(planet), values = valuesOf(this.draft);
    const per = values[names.per], e = values[names.e];
    const periastron = values[names.T0] - conjunctionLag(per, e, values[names.omega]);
    const orbit = orbitAt(series, {
      frequency: 1 / per,
      e,
      phase: (periastron - series.middle) / per,
    });
    const isKnown = this.#transits(planet) || this.inquiry.isGiven(names.per);
    const periods: Periods = this.#transits(planet)
      ? [per, per]
      : searchedPeriods(series, this.inquiry.periodsOf(planet));
    return { series, orbit, periods, isKnown };
  }

  #isEccentricWanted(planet: string): boolean {
    const { inquiry } = this, { e } = namesOf(planet);
    const isCircle = !inquiry.listed && !inquiry.isRestricted(e) && inquiry.stated.values[e] === 0;
    return inquiry.isWanted(e) && !isCircle;
  }

  /** The draft with a planet on an orbit, refitted. */
  #withOrbit(draft: Draft, planet: string, { elements }: Keplerian, series: Series): Draft {
    const { inquiry } = this, names = namesOf(planet), { per, K, e, omega } = elements;
    const T0 = inquiry.anchored(planet, elements.T0, per, [series.first, series.last]);
    const timing = this.#transits(planet) ? {} : { [names.per]: per, [names.T0]: T0 };
    let moved = inquiry.freed(draft, { ...timing, [names.K]: K });
    if (e > 0) moved = inquiry.freed(moved, { [names.e]: e, [names.omega]: omega });
    else if (inquiry.mayVary(names.e) && !this.#isEccentricWanted(planet)) {
      moved = withHeld(moved, { [names.e]: 0, [names.omega]: draft.bare.values[names.omega] });
    }
    return this.#refitted(moved);
  }

  /** The draft with a planet as the user gave it, refitted; undefined if that is no whole orbit. */
  #asGiven(planet: string): Draft | undefined {
    const { inquiry } = this, names = namesOf(planet), { values } = inquiry.stated;
    if (![names.per, names.T0].every((name) => inquiry.isGiven(name))) return undefined;
    const timing = this.#transits(planet) ? [] : [names.per, names.T0];
    const shape = this.#isEccentricWanted(planet) ? [names.e, names.omega] : [];
    const start = Object.fromEntries([...timing, ...shape, names.K].map((n) => [n, values[n]]));
    return this.#refitted(inquiry.freed(this.draft, start));
  }

  /** The best orbit for a planet in a series, and all that were found. A given period is kept if it will do. */
  #search(planet: string, series: Series, isEccentric: boolean): [Keplerian, Keplerian[]] {
    const { inquiry } = this, { per, e } = namesOf(planet), { values } = inquiry.stated;
    const periods = searchedPeriods(series, inquiry.periodsOf(planet));
    const found = findOrbits(series, periods, isEccentric && inquiry.mayVary(e), inquiry.options);
    if (!inquiry.isGiven(per)) return [found[0], found];
    const width = 0.5 / (series.last - series.first);
    const kept = found.find(({ frequency }) => Math.abs(frequency - 1 / values[per]) < width) ??
      orbitAt(series, { frequency: 1 / values[per], e: 0, phase: 0 });
    const isOutdone = found[0].gain > kept.gain + BETTER_THAN_GIVEN;
    return [isOutdone ? found[0] : kept, isOutdone ? found : []];
  }

  /** Frees a planet's eccentricity if the data or the user call for it, and holds it at 0 if neither does. */
  #settleShape(planet: string): void {
    const { inquiry } = this, names = namesOf(planet), isWanted = this.#isEccentricWanted(planet);
    if (!inquiry.mayVary(names.e)) return;
    const { series, orbit, periods } = this.#signalOf(planet),
      isFree = this.draft.free.includes(names.e);
    if (!isWanted && !allowsEllipse(series)) return;
    const circle = orbitAt(series, { ...orbit, e: 0 });
    const ellipse = bestEllipse(series, orbit.frequency, periods);
    const best = isFree && orbit.e > 0 && orbit.gain + BETTER > ellipse.gain ? orbit : ellipse;
    const [round, oval] = [circle, best].map((each) =>
      withSlopes(series.points, basisOf(series, each))
    );
    const isShown = best.gain > circle.gain && redGainOf(round, oval) > ECCENTRIC_GAIN &&
      bestNightOf(round, oval).rest > ECCENTRIC_GAIN / 2;
    if (!isShown && !isWanted) {
      if (isFree) this.draft = this.#withOrbit(this.draft, planet, circle, series);
    } else if (best !== orbit) {
      const moved = this.#withOrbit(this.draft, planet, best, series);
      if (moved.cost < this.draft.cost + (isFree ? 0 : BETTER)) this.draft = moved;
    }
  }

  /** Frees a slope, and then a curvature, if the data or the user call for them. */
  #settleDrift(): void {
    const { inquiry } = this, { trend, curvature } = valuesOf(this.draft), all = this.#points();
    const epoch = driftEpoch(velocitiesOf(this.draft).map(({ calm }) => ({ data: calm })));
    const line = all.time.map((time) => time - epoch), bend = line.map((time) => time * time);
    const open = DRIFTS.filter((name) => inquiry.mayVary(name) && !inquiry.isWanted(name));
    if (
      !open.includes("curvature") || !inquiry.mayVary("trend") || new Series(all).dof < LEAST_DOF
    ) return;
    const drift = line.map((time) => time * (trend + time * curvature));
    const flat = restored(all, drift, DRIFTS), sloped = withSlopes(flat, [line]);
    const isBent = redGainOf(sloped, withSlopes(sloped, [bend])) > DRIFT_GAIN;
    const isSloped = isBent || !open.includes("trend") || redGainOf(flat, sloped) > DRIFT_GAIN;
    const shown = DRIFTS.slice(0, Number(isSloped) + Number(isBent)), { free, bare } = this.draft;
    if (DRIFTS.every((name) => shown.includes(name) === free.includes(name))) return;
    const held = Object.fromEntries(open.map((name) => [name, 0])),
      level = withHeld(this.draft, held);
    const asked = isBent ? bare.with({ curvature: 0 }) : bare;
    this.draft = this.#refitted({
      ...level,
      bare: asked,
      free: [...new Set([...level.free, ...shown])],
    });
  }

  #settle(): void {
    for (const planet of this.#placed) this.#settleShape(planet);
    this.#settleDrift();
  }

  /** Puts in a planet that the user named, or that transits. */
  #place(planet: string): void {
    const { inquiry } = this, names = namesOf(planet), given = this.#asGiven(planet);
    if (this.#transits(planet)) {
      this.draft = this.#refitted(inquiry.freed(this.draft, { [names.K]: 0 }));
    } else {
      const series = this.#seriesOf(planet), [orbit] = this.#search(planet, series, true);
      this.draft = this.#withOrbit(this.draft, planet, orbit, series);
    }
    if (given && given.cost < this.draft.cost + BETTER) this.draft = given;
    this.#placed.push(planet);
  }

  /** Sets outliers aside, and tells whether there were any. */
  #clip(): boolean {
    const calm = this.inquiry.isChoosing && withoutStrayVelocities(this.draft, this.#points());
    if (calm) this.draft = this.#refitted(calm);
    return Boolean(calm);
  }

  /** Adds the strongest orbit that is left, if it is significant or `count` needs it. Tells whether to go on. */
  #extend(): boolean {
    const { inquiry } = this, series = new Series(this.#points());
    if (!inquiry.hasRoom(this.draft) || series.dof < LEAST_DOF) return false;
    const periods = searchedPeriods(series, ANY_PERIOD);
    const [best, ...rest] = findOrbits(series, periods, true, inquiry.options)
      .map((orbit): Signal => ({ series, orbit, periods, isKnown: false }));
    const isOpen = layoutOf(this.draft.bare).count === undefined,
      per = formatNumber(best.orbit.elements.per, 5);
    const isWorthy = (signal: Signal): boolean => chanceOf(signal) < SUGGESTIVE_CHANCE;
    if (isOpen && !isWorthy(best)) {
      this.leftover = `the best, at ${per} d, has a false-alarm probability of ${
        formatNumber(chanceOf(best), 2)
      }`;
      return false;
    }
    if (carryingNight(best) && this.#clip()) return true;
    const sound = [best, ...rest].filter(isWorthy).find((signal) =>
      supportTest(signal).allows === "detected"
    );
    if (isOpen && !sound && this.#placed.length > 0) {
      this.leftover = `the best, at ${per} d, rests on too few points`;
      return false;
    }
    // A weaker signal is preferred only beside a planet. With few points, none is sound.
    const { orbit } = this.#placed.length > 0 ? sound ?? best : best;
    const [larger, planet] = withNewPlanet(this.draft);
    const draft = this.#withOrbit(larger, planet, orbit, series);
    if (!(draft.cost < this.draft.cost)) return false;
    this.draft = draft;
    this.#placed.push(planet);
    this.#settle();
    return true;
  }

  /** Searches for a planet again, now that the others are known, and tests it. Tells whether it moved or went. */
  #review(planet: string): boolean {
    const { inquiry } = this, signal = this.#signalOf(planet), { series, orbit, periods } = signal;
    const [best, others] = this.#transits(planet)
      ? [orbit, []]
      : this.#search(planet, series, orbit.e > 0);
    const tests = orbitTests(signal, others);
    inquiry.orbitTests.set(planet, tests);
    const lead = logFalseAlarm(series, orbit, periods) - logFalseAlarm(series, best, periods);
    if (
      2 * lead > BETTER &&
      Math.abs(best.frequency - orbit.frequency) * (series.last - series.first) > 0.5
    ) {
      const moved = this.#withOrbit(this.draft, planet, best, series);
      const allowance = 2 * lead - (best.gain - orbit.gain);
      if (moved.cost < this.draft.cost + allowance) return Boolean(this.draft = moved);
    }
    if (this.#isNeeded(planet) || tests[0].allows !== "none") return false;
    this.#remove(planet);
    return true;
  }

  #remove(planet: string): void {
    this.inquiry.orbitTests.delete(planet);
    this.#placed.splice(this.#placed.indexOf(planet), 1);
    this.draft = this.#refitted(withoutPlanet(this.draft, planet));
  }

  /** Beside a sure planet, a signal that noise explains would only distort the fit. So it is named, and taken out. */
  #prune(): void {
    const { inquiry } = this, testsOf = (planet: string) => inquiry.orbitTests.get(planet)!;
    const isSure = (planet: string): boolean =>
      this.#transits(planet) || verdictOf(testsOf(planet)).verdict === "detected";
    if (!this.#placed.some(isSure)) return;
    const count = this.#placed.length;
    for (const planet of this.#placed.filter((name) => !this.#isNeeded(name))) {
      const failed = testsOf(planet).find(({ code, allows }) =>
        allows !== "detected" && OF_NOISE.includes(code)
      );
      if (!failed) continue;
      const per = formatNumber(valuesOf(this.draft)[namesOf(planet).per], 5);
      inquiry.warnings.push(`A further signal at ${per} d was not fitted. ${failed.message}`);
      this.#remove(planet);
    }
    if (this.#placed.length === count) return;
    this.leftover = undefined;
    this.#settle();
    for (const planet of [...this.#placed]) this.#review(planet);
  }

  /** Whether a planet stays in the fit, whatever its velocities show. */
  #isNeeded(planet: string): boolean {
    return this.inquiry.isNamed(planet) || this.#transits(planet) ||
      layoutOf(this.draft.bare).count !== undefined;
  }

  run(): void {
    const { inquiry } = this, { onProgress } = inquiry.options;
    const wanted = DRIFTS.filter((name) => inquiry.isWanted(name));
    this.draft = this.#refitted({ ...this.draft, free: [...this.draft.free, ...wanted] });
    const isKnown = (name: string): number =>
      Number(this.#transits(name) || inquiry.isGiven(namesOf(name).per));
    const named = planetsOf(this.draft).map(({ name }) => name).sort((a, b) =>
      isKnown(b) - isKnown(a)
    );
    for (const planet of named) this.#place(planet);
    this.#settle();
    for (let pass = 1;; pass++) {
      do onProgress?.(
        this.#placed.length / (this.#placed.length + 2),
        "searching the velocities",
      ); while (pass < MOST_PASSES && this.#extend());
      if (pass < MOST_PASSES && this.#clip()) {
        this.#settle();
        continue;
      }
      const changes = [...this.#placed].map((planet) => this.#review(planet));
      if (!changes.includes(true) || pass > MOST_PASSES) break;
      this.#settle();
    }
    this.#prune();
    for (const planet of this.#placed) {
      if (!this.#transits(planet)) this.draft = withTraits(this.draft, planet, { transits: false });
    }
  }
}

/** The draft with the planets that its velocities show, and the word on the strongest signal that is left. */
export function withOrbits(inquiry: Inquiry, start: Draft): [Draft, string | undefined] {
  // Whatever the user stated, the planets that are still to be found are noise to the search.
  const stated = velocitiesOf(start),
    plans = start.plans.map((plan) => {
      const { objective = "chi2", rescale } = plan.options;
      const isOpen = stated.includes(plan) && objective === "chi2" && !rescale && plan.rows.error;
      return isOpen ? { ...plan, options: { ...plan.options, jitter: true } } : plan;
    });
  const search = new OrbitSearch(inquiry, { ...start, plans });
  search.run();
  const { draft, leftover } = search;
  if (!inquiry.isChoosing) {
    return [{ ...draft, plans: start.plans, priors: start.priors }, leftover];
  }
  const chosen = draft.plans.map((plan, k) =>
    start.plans[k].options.jitter === false ? { ...plan, options: start.plans[k].options } : plan
  );
  return [{ ...draft, plans: chosen }, leftover];
}
