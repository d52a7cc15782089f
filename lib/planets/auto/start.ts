// From what the user knows to a hint for the survey, and from its signal to a first fit.
import type { Control } from "../../base/value.ts";
import { isWithin } from "../../fit/data/rows.ts";
import type { Values } from "../../fit/model/definition.ts";
import type { Model } from "../../fit/model/model.ts";
import { userBounds } from "../../fit/model/state.ts";
import {
  conjunctionOf,
  durationOf,
  epochName,
  orbitOf,
  withConjunction,
} from "../../models/transit/geometry.ts";
import { assumedPeriod, shapedLike } from "../../models/transit/starts.ts";
import { extent } from "../../numeric/statistics.ts";
import { boxDuration, dipNearest, type Train } from "../detect/evidence.ts";
import type { Hint } from "../detect/survey.ts";
import { type Draft, isPhysical, type Plan, refitted, withScatter } from "./draft.ts";

/** The impact parameters that a fit starts from. */
const IMPACTS = [0.3, 0.75];
/** With more points than this, one start is enough: the data leave no second minimum. */
const MANY_POINTS = 3000;
/** The shortest period that a user's bounds can ask for, in days. */
const LEAST_PERIOD = 0.05;
/** A later start must gain this much in χ², so that rounding does not choose. */
const GAIN = 0.01;

const isHeld = ({ state }: Model, name: string): boolean =>
  state.fixed.includes(name) || name in state.ties;
const isStated = (model: Model, name: string): boolean =>
  model.state.given.includes(name) || isHeld(model, name);

/** What a model says of its ephemeris. `isAstray` if its epoch is on another clock than the data. */
export function hintOf(model: Model, span: number, isAstray: boolean): Hint {
  const { values, state } = model, epoch = epochName(values), bounds = userBounds(state, "per");
  const isFixed = (name: string): boolean =>
    isHeld(model, name) || state.free?.includes(name) === false;
  const hasPeriod = isStated(model, "per") || state.priors.per?.type === "normal";
  const hasEpoch = (isStated(model, epoch) && !isAstray) || epoch in state.priors ||
    epoch in state.bounds;
  const shortest = Math.max(bounds?.[0] ?? 0, LEAST_PERIOD);
  return {
    ...hasPeriod && { period: values.per, isPeriodFixed: isFixed("per") },
    ...bounds &&
      {
        periods: [shortest, hasPeriod ? bounds[1] : Math.min(bounds[1], Math.max(shortest, span))],
      },
    ...hasEpoch && {
      epoch: conjunctionOf(values),
      isEpochFixed: isFixed(epoch) || epoch in state.priors || epoch in state.bounds,
    },
  };
}

/** The epoch to report: the user's cycle if that is among the data, and else the transit nearest their middle. */
function anchoredEpoch(target: Train, hint: Hint, plans: readonly Plan[]): number {
  const { epoch, period } = target;
  if (period === 0) return epoch;
  const [first, last] = extent(plans.flatMap(({ set: { data: { x } } }) => [x[0], x.at(-1)!]));
  const stated = hint.epoch;
  if (
    stated !== undefined &&
    (hint.isEpochFixed || (stated > first - period / 8 && stated < last + period / 8))
  ) {
    return epoch + period * Math.round((stated - epoch) / period);
  }
  return dipNearest(target, (first + last) / 2);
}

/** The parameters to vary: the user's, or else those that the data can measure, and any with a prior. */
function freeOf(model: Model, target: Train, hint: Hint, anchor: number): string[] {
  const { values, state } = model, epoch = epochName(values);
  if (state.free) return [...state.free];
  // A fixed epoch in another cycle measures the period as a second transit would.
  const isElsewhere = target.dips.some(({ cycle }) =>
    !isWithin([anchor, 0, target.period], target.epoch + cycle * target.period)
  );
  const isTimed = target.period > 0 &&
    (target.dips.length > 1 || (hint.isEpochFixed && isElsewhere));
  const isMeasured = isTimed || (!hint.period && "density" in state.priors);
  const usual = ["p", "a", "i", epoch, ...isMeasured ? ["per"] : []];
  const believed = Object.keys(state.priors).filter((name) => name in values);
  return [...new Set([...usual, ...believed])].filter((name) => !isHeld(model, name));
}

function startsOf(
  bare: Model,
  target: Train,
  hint: Hint,
  plans: readonly Plan[],
  free: readonly string[],
): Values[] {
  const [first, last] = extent(plans.flatMap(({ set: { data: { x } } }) => [x[0], x.at(-1)!]));
  const box = {
    depth: Math.max(target.depth, 0),
    duration: boxDuration(target),
  };
  const own = bare.values, epoch = anchoredEpoch(target, hint, plans);
  const found = target.period || assumedPeriod(box, own, last - first);
  const timed: Values = {
    ...own,
    per: hint.period && !(free.includes("per") && target.dips.length > 1) ? hint.period : found,
  };
  const points = plans.reduce((count, { rows }) => count + rows.x.length, 0);
  const shapes = points > MANY_POINTS ? [shapedLike(box, timed, free, 0.5)] : [
    ...IMPACTS.map((impact) => shapedLike(box, timed, free, impact)),
    timed,
  ];
  const name = epochName(own);
  if (isStated(bare, name) && !free.includes(name)) return shapes;
  return shapes.flatMap((shape) => {
    // Of a transit that is longer than its dip, the data may hold the beginning or the end.
    const excess = (durationOf(orbitOf(shape), shape.p) - target.duration) / 2;
    const isPartial = target.dips.length < 2 && Math.abs(excess) > target.duration / 10;
    return (isPartial ? [0, excess, -excess] : [0]).map((shift) =>
      withConjunction(shape, epoch + shift)
    );
  });
}

/** The best of a few fits that start from the survey's signal. */
export function firstDraft(
  bare: Model,
  plans: readonly Plan[],
  target: Train,
  hint: Hint,
  control: Control,
): Draft {
  const free = freeOf(bare, target, hint, anchoredEpoch(target, hint, plans));
  const starts = startsOf(bare, target, hint, plans, free).filter((values) =>
    isPhysical(bare, values)
  );
  const shared = (values: Values): Values =>
    Object.fromEntries(Object.entries(values).filter(([name]) => !bare.parameter(name).isLocal));
  const blank = withScatter({ bare, plans, values: {}, free, cost: Infinity });
  const drafts = (starts.length > 0 ? starts : [bare.values]).map((values) =>
    refitted({ ...blank, values: { ...blank.values, ...shared(values) } }, control)
  );
  return drafts.reduce((a, b) => b.cost < a.cost - GAIN ? b : a);
}
