// The choices about a transit's own shape: how much limb darkening to fit, and whether it may graze.
import type { Control } from "../../base/value.ts";
import { attachmentOf } from "../../fit/data/sets.ts";
import type { Model } from "../../fit/model/model.ts";
import { likelihoodsOf } from "../../fit/optimize/problem.ts";
import { type Fit, intervalOf } from "../../fit/report/fit.ts";
import type { Darkening } from "../../models/transit/darkening.ts";
import { impactOf, orbitOf } from "../../models/transit/geometry.ts";
import { coefficientCounts, isDarkeningWanted } from "../../models/transit/solve.ts";
import { shapedLike } from "../../models/transit/starts.ts";
import { sum } from "../../numeric/statistics.ts";
import { fittedPower } from "../vet/shape.ts";
import { type Draft, isPhysical, modelOf, refitted } from "./draft.ts";

/** The mean and spread of the impact parameters of transits that do not graze, which are uniform. */
const WHOLE_TRANSITS = { type: "normal", mean: 0.45, sigma: 0.26 } as const;
/** The data demand a grazing transit if it gains this much in χ², which is 2σ. */
const GRAZING_GAIN = 4;
/** Intervals wider than this share of p, and than this in impact, leave the best fit to chance. */
const LOOSE_SIZE = 0.1, LOOSE_IMPACT = 0.3;
/** The box that fits a transit near the limb has about this share of its duration. */
const BOX_SHARE = 0.75;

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
    const outerOf = (name: string): string => names[first][name] ?? name;
    // The star's priors hold what the data cannot, so with them every coefficient is free.
    const isPredicted = open.every((name) => outerOf(name) in model.state.priors);
    const counts = coefficientCounts(power, open.length);
    for (const count of new Set(isPredicted ? [open.length, ...counts] : counts)) {
      const own = open.slice(0, count), outer = own.map(outerOf);
      const freed = refitted({ ...draft, free: [...draft.free, ...outer] }, control);
      const isPhysical = !darkening.admit(sets[first].set.localize(freed.values), own);
      const isWanted = isPredicted ||
        isDarkeningWanted(power, count, draft.cost - freed.cost, isGiven);
      if (!isPhysical || !isWanted) continue;
      draft = freed;
      break;
    }
  }
  return draft;
}

/**
 * A faint transit fits a large planet that grazes as well as a small one that does not, and nearly all
 * planets are of the second kind. So if a draft's `fit` is loose or may graze, and need not, this gives it their prior.
 */
export function withoutNeedlessGrazing(
  draft: Draft,
  fit: Fit,
  control: Control,
): Draft | undefined {
  const { bare, values, free } = draft, { priors, bounds } = bare.state;
  const [impacts, sizes] = [fit.derived.impact, fit.params.p].map(intervalOf),
    { value: p } = fit.params.p;
  const isLoose = sizes[1] - sizes[0] > LOOSE_SIZE * p && impacts[1] - impacts[0] > LOOSE_IMPACT;
  const isRestricted = ["impact", "i", "density"].some((name) => name in priors || name in bounds);
  if ((impacts[1] < 1 - p && !isLoose) || !free.includes("i") || isRestricted) return undefined;
  const [, { value: depth }] = Object.entries(fit.derived).find(([name]) =>
    name.startsWith("depth")
  )!;
  const box = { depth, duration: BOX_SHARE * fit.derived.duration.value };
  if (!(box.duration > 0)) return undefined;
  const start = shapedLike(box, { ...bare.values, ...values }, free, WHOLE_TRANSITS.mean);
  if (!isPhysical(bare, start)) return undefined;
  const whole = refitted(
    { ...draft, bare: bare.prior({ impact: WHOLE_TRANSITS }), values: start },
    control,
  );
  const impact = impactOf(orbitOf(whole.values)),
    penalty = ((impact - WHOLE_TRANSITS.mean) / WHOLE_TRANSITS.sigma) ** 2;
  const isAllowed = !fit.model.definition.admit?.(whole.values, free);
  return isAllowed && impact < 1 - whole.values.p &&
      whole.cost - penalty < draft.cost + GRAZING_GAIN
    ? whole
    : undefined;
}
