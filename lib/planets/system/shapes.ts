// The choices about each transit's shape, and its tests.
import { formatNumber } from "../../base/format.ts";
import { type Fit, intervalOf, type SignalTest } from "../../fit/report/fit.ts";
import { namesOf } from "../../models/system/layout.ts";
import type { Draft } from "../auto/draft.ts";
import { LARGEST_P } from "../vet/shape.ts";
import { testOf } from "../vet/verdict.ts";
import { type Inquiry, valuesOf, velocitiesOf, withPrior } from "./inquiry.ts";
import { shaped, type Trains } from "./transits.ts";

/** The mean and spread of the impact parameters of transits that do not graze, which are uniform. */
const WHOLE_IMPACT = 0.45, WHOLE_SPREAD = 0.26;
/** An impact parameter is loose if that prior moves it this far, at a cost to the data below 2σ. */
const MOVED = 0.05, GRAZING_GAIN = 4;
/** A grazing transit leaves the radius open above, so it gets this prior: a Jupiter of a Sun, within a factor of 2. */
const GRAZING_P = 0.1, GRAZING_SPREAD = 0.05;
/** Transits alone show an eccentricity if it gains this much in χ². Its prior has this width (Van Eylen et al. 2019). */
const ECCENTRIC_GAIN = 14, ECCENTRIC_SPREAD = 0.32;
/** A radius is not pinned down if its interval is wider than this share of it. */
const WIDEST_P = 0.5;

/** The fitted draft with the prior of transits that do not graze, for each planet whose impact the data leave loose. */
export function withLooseImpacts(inquiry: Inquiry, start: Draft, trains: Trains): Draft {
  const open = [...trains.keys()].map(namesOf).filter(({ impact }) =>
    inquiry.mayVary(impact) && !inquiry.isRestricted(impact)
  );
  let draft = start;
  const penalty = (impact: number): number => ((impact - WHOLE_IMPACT) / WHOLE_SPREAD) ** 2;
  for (const { p, impact } of open) {
    const believed = withPrior(draft, impact, WHOLE_IMPACT, WHOLE_SPREAD),
      before = valuesOf(draft)[impact];
    const starts = [inquiry.freed(believed, { [impact]: Math.max(before, MOVED) })];
    if (before > 1 - WHOLE_SPREAD) starts.push(shaped(inquiry, believed, trains));
    const whole = starts.map((each) => inquiry.refitted(each)).reduce((a, b) =>
      b.cost < a.cost ? b : a
    );
    const after = valuesOf(whole), isGrazing = after[impact] > 1 - after[p];
    const isLoose = Math.abs(after[impact] - before) > MOVED &&
      whole.cost - penalty(after[impact]) < draft.cost + GRAZING_GAIN;
    if (isLoose && !isGrazing) draft = whole;
    else if (isGrazing && inquiry.mayVary(p) && !inquiry.isRestricted(p)) {
      const center = Math.max(GRAZING_P, Math.sqrt(trains.get(p.slice(2))!.depth));
      draft = inquiry.refitted(withPrior(draft, p, Number(center.toFixed(3)), GRAZING_SPREAD));
    }
  }
  return draft;
}

/** The fitted draft with each eccentricity free that the transits' durations call for, where no velocities tell it. */
export function withEccentricTransits(inquiry: Inquiry, start: Draft, trains: Trains): Draft {
  if (velocitiesOf(start).length > 0 || trains.size < 2) return start;
  let draft = start;
  // One planet stays on its circle, or nothing would tell the eccentricities from the density.
  for (let round = 1; round < trains.size; round++) {
    const open = [...trains.keys()].map(namesOf).filter(({ e }) =>
      inquiry.mayVary(e) && !draft.free.includes(e)
    );
    const trials = open.flatMap(({ e, omega }) =>
      [90, 270].map((angle) => {
        const oval = inquiry.freed(withPrior(draft, e, 0, ECCENTRIC_SPREAD), {
          [e]: 0.25,
          [omega]: angle,
        });
        return inquiry.refitted(
          shaped(inquiry, oval, trains),
          oval.plans,
          oval.free.filter((name) => name !== omega),
        );
      })
    );
    const best = trials.reduce((a, b) => b.cost < a.cost ? b : a, draft);
    if (draft.cost - best.cost < ECCENTRIC_GAIN) break;
    draft = best;
  }
  return draft;
}

/** The tests of a planet's fitted transit. `isVouchedFor` if its velocities or another planet make a binary unlikely. */
export function shapeTestsOf(fit: Fit, planet: string, isVouchedFor: boolean): SignalTest[] {
  const names = namesOf(planet),
    p = fit.params[names.p].value,
    impact = fit.params[names.impact].value;
  const [lower, upper] = intervalOf(fit.params[names.p]), isGrazing = impact > 1 - p;
  const grazes = "The transit grazes, so its radius is poorly measured";
  if (isGrazing && isVouchedFor) return [{ code: "grazing", allows: "detected", message: grazes }];
  return [
    testOf(
      "v-shape",
      isGrazing,
      "doubtful",
      `${grazes}, and it is V-shaped as a binary's eclipse is`,
      "The transit has a floor",
    ),
    testOf(
      "size",
      lower > LARGEST_P,
      "doubtful",
      `With p = ${
        formatNumber(p, 3)
      } the companion is too large for a planet, unless the star is a small red dwarf`,
      "The size suits a planet",
    ),
    testOf(
      "precision",
      upper - lower > WIDEST_P * p,
      "doubtful",
      "The data do not pin the radius down",
      "The data pin the radius down",
    ),
  ];
}
