// The choices about a transit's own shape: how much limb darkening to fit, and whether it may graze.
import type { Control } from "../../base/value.ts";
import { attachmentOf } from "../../fit/data/sets.ts";
import type { Model } from "../../fit/model/model.ts";
import { likelihoodsOf } from "../../fit/optimize/problem.ts";
import type { Darkening } from "../../models/transit/darkening.ts";
import { durationOf, impactOf, orbitOf } from "../../models/transit/geometry.ts";
import { coefficientCounts, isDarkeningWanted } from "../../models/transit/solve.ts";
import { shapedLike } from "../../models/transit/starts.ts";
import { sum } from "../../numeric/statistics.ts";
import { fittedPower } from "../vet/shape.ts";
import { type Draft, modelOf, refitted } from "./draft.ts";

/** The mean and spread of the impact parameters of transits that do not graze, which are uniform. */
const WHOLE_TRANSITS = { type: "normal", mean: 0.45, sigma: 0.26 } as const;
/** The data demand a grazing transit if it gains this much in χ², which is 2σ. */
const GRAZING_GAIN = 4;

/** The draft with as much of each band's limb darkening free as the data measure. `stated` is the user's model. */
export function withMeasuredDarkening(
  start: Draft,
  stated: Model,
  darkening: Darkening,
  control: Control,
): Draft {
  const all = darkening.parameters.map(({ name }) => name),
    { fixed, ties, given, free } = stated.state;
  const open = all.filter((name) =>
    !fixed.includes(name) && !(name in ties) && !start.free.includes(name)
  );
  if (free || open.length === 0) return start;
  const model = modelOf(start, "calm"),
    { names } = attachmentOf(model),
    sets = likelihoodsOf(model);
  const isGiven = all.some((name) => given.includes(name));
  let draft = start;
  for (const members of Map.groupBy(sets.keys(), (k) => names[k][all[0]]).values()) {
    const power = sum(members.map((k) => fittedPower(sets[k], model.values))), [first] = members;
    for (const count of coefficientCounts(power, open.length)) {
      const own = open.slice(0, count), outer = own.map((name) => names[first][name] ?? name);
      const freed = refitted({ ...draft, free: [...draft.free, ...outer] }, control);
      const isPhysical = !darkening.admit(sets[first].set.localize(freed.values), own);
      if (!isPhysical || !isDarkeningWanted(power, count, draft.cost - freed.cost, isGiven)) {
        continue;
      }
      draft = freed;
      break;
    }
  }
  return draft;
}

/**
 * A faint transit fits a large planet that grazes as well as a small one that does not, and nearly all
 * planets are of the second kind. So unless the data demand otherwise, the impact parameter gets their prior.
 */
export function withoutNeedlessGrazing(draft: Draft, control: Control): Draft {
  const { bare, values, free } = draft, { priors, bounds } = bare.state;
  const grazes = (at: Draft): boolean => impactOf(orbitOf(at.values)) > 1 - at.values.p;
  const isRestricted = ["impact", "i", "density"].some((name) => name in priors || name in bounds);
  if (!grazes(draft) || !free.includes("i") || isRestricted) return draft;
  const duration = durationOf(orbitOf(values), values.p), depth = modelOf(draft, "calm").derived();
  const box = {
    depth: Object.entries(depth).find(([name]) => name.startsWith("depth"))![1].value,
    duration: 0.7 * duration,
  };
  if (!(box.duration > 0)) return draft;
  const start = shapedLike(box, { ...bare.values, ...values }, free, WHOLE_TRANSITS.mean);
  const whole = refitted(
    { ...draft, bare: bare.prior({ impact: WHOLE_TRANSITS }), values: start },
    control,
  );
  const penalty =
    ((impactOf(orbitOf(whole.values)) - WHOLE_TRANSITS.mean) / WHOLE_TRANSITS.sigma) ** 2;
  return !grazes(whole) && whole.cost - penalty < draft.cost + GRAZING_GAIN ? whole : draft;
}
