// An epoch and its data, or the sets of a joint fit, may count time from different zeros, as BTJD beside BJD.
import { AstroError } from "../../base/errors.ts";
import { mergeMessages } from "../../base/value.ts";
import {
  alignEpoch,
  areAlike,
  CENTURY,
  type Clock,
  clockOfLabel,
  isFullDate,
  shiftBetween,
} from "../../time/clock.ts";
import type { Observations } from "../model/definition.ts";
import { Model } from "../model/model.ts";

/** The clock of some data. Those in older saved files have it in the name and unit of their times. */
export function clockOf({ x, clock, xQuantity: { name, unit = "" } }: Observations): Clock {
  return clock ?? clockOfLabel(`${name} ${unit}`, x[0]);
}

/** Data counted from the zero of the `first` set. Refuses times that cannot be brought to it. */
export function onClockOf(first: Observations, data: Observations): Observations {
  if (!first.clock || data === first) return data;
  const [from, to] = [data, first].map(clockOf), shift = shiftBetween(from, to);
  const [own, other] = [data.source ?? "a table", first.source ?? "the first table"];
  if (Math.abs(data.x[0] + shift - first.x[0]) >= CENTURY) {
    throw new AstroError(
      `The times of ${own} are near ${Math.round(data.x[0])} and those of ${other} near ${
        Math.round(first.x[0])
      }, and the offset between them is not stated`,
      "Bring the times to one zero, as in: derive time = time - 2457000",
    );
  }
  const warnings = areAlike(from, to) ? [] : [
    `The times of ${own} are ${from.system} and those of ${other} ${to.system}, which can differ by minutes`,
  ];
  const notes = shift
    ? [`Added ${shift} to the times of ${own}, to count them as ${other} does`]
    : [];
  return {
    ...data,
    ...shift && { x: data.x.map((time) => time + shift), xQuantity: first.xQuantity },
    clock: { ...from, zero: to.zero ?? from.zero },
    ...mergeMessages(data, { warnings, notes }),
  };
}

/**
 * What to add to the joint epoch to have it in each set's own system. The epoch is a full Julian
 * date, or in the system of the set `source`, or else of the first set that has an offset.
 */
export function epochShifts(
  sets: readonly Observations[],
  epoch: number,
  source?: number,
): number[] {
  const zeros = sets.map((data) => clockOf(data).zero);
  const home = source !== undefined && zeros[source] !== 0
    ? source
    : zeros.findIndex((zero) => zero !== 0);
  const zero = isFullDate(epoch) ? 0 : zeros[home];
  return sets.map(({ x, source }, k) => {
    const shift = shiftBetween({ zero }, { zero: zeros[k] });
    if (Math.abs(epoch + shift - x[0]) < CENTURY) return shift;
    throw new AstroError(
      `T0 is ${epoch}, but the times of ${source ?? `set ${k + 1}`} are near ${
        Math.round(x[0])
      }, and the offset between them is not stated`,
      "Bring the times to one zero, as in: derive time = time - 2457000",
    );
  });
}

/** A model on the clock of its data. */
export interface AlignedModel {
  readonly model: Model;
  /** Whether its epoch is counted from a zero that could not be reconciled with theirs. */
  readonly isAstray: boolean;
  readonly warnings: readonly string[];
}

/** The model with a stated epoch, and its bounds and prior, on the clock of the data. */
export function inDataClock(model: Model, data: Observations): AlignedModel {
  const { definition, state } = model, name = definition.orbit?.names.T0;
  if (!name || name in state.ties || ![...state.given, ...state.fixed].includes(name)) {
    return { model, isAstray: false, warnings: [] };
  }
  const aligned = alignEpoch(name, state.values[name], data.x[data.x.length >> 1], clockOf(data));
  const { epoch, shift, isAstray } = aligned;
  const prior = state.priors[name], bounds = state.bounds[name];
  if (isAstray && (prior || bounds)) {
    throw new AstroError(
      aligned.warnings![0],
      `Give ${name} and its bounds or prior in the system of the times`,
    );
  }
  const moved = prior?.type === "normal"
    ? { ...prior, mean: prior.mean + shift }
    : prior && { ...prior, low: prior.low + shift, high: prior.high + shift };
  return {
    model: new Model(definition, {
      ...state,
      values: { ...state.values, [name]: epoch },
      bounds: {
        ...state.bounds,
        ...bounds && { [name]: [bounds[0] + shift, bounds[1] + shift] as const },
      },
      priors: { ...state.priors, ...moved && { [name]: moved } },
    }),
    isAstray,
    warnings: aligned.warnings ?? aligned.notes ?? [],
  };
}
