// An epoch and its data, or the sets of a joint fit, may count time from different zeros, as BTJD beside BJD.
import { AstroError } from "../../base/errors.ts";
import { CENTURY, statedZero } from "../../time/dates.ts";
import type { Observations } from "../model/definition.ts";
import { Model } from "../model/model.ts";

const isFullDate = (time: number): boolean => time > 2_400_000;

/** The Julian date of the data's time 0, if it is known. */
function zeroOf({ x, xQuantity: { name, unit } }: Observations): number | undefined {
  return isFullDate(x[0]) ? 0 : statedZero(`${name} ${unit ?? ""}`);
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
  const zeros = sets.map(zeroOf);
  const home = source !== undefined && zeros[source] !== 0
    ? source
    : zeros.findIndex((zero) => zero !== 0);
  const zero = isFullDate(epoch) ? 0 : zeros[home];
  return sets.map(({ x, source }, k) => {
    const shift = zero === undefined || zeros[k] === undefined ? 0 : zero - zeros[k];
    if (Math.abs(epoch + shift - x[0]) < CENTURY) return shift;
    throw new AstroError(
      `T0 is ${epoch}, but the times of ${source ?? `set ${k + 1}`} are near ${
        Math.round(x[0])
      }, and the offset between them is not stated`,
      "Bring the times to one zero, as in: derive time = time - 2457000",
    );
  });
}

/** The model with an epoch that is a full Julian date, and its bounds and prior, in its data's own system. */
export function inDataClock(model: Model): { readonly model: Model; readonly warnings: string[] } {
  const { definition, state } = model, { orbit, sets = [] } = definition, name = orbit?.names.T0;
  const zero = sets.length === 1 && zeroOf(sets[0].data);
  if (!name || !zero || !isFullDate(state.values[name]) || name in state.ties) {
    return { model, warnings: [] };
  }
  const prior = state.priors[name], bounds = state.bounds[name];
  const moved = prior?.type === "normal"
    ? { ...prior, mean: prior.mean - zero }
    : prior && { ...prior, low: prior.low - zero, high: prior.high - zero };
  return {
    model: new Model(definition, {
      ...state,
      values: { ...state.values, [name]: state.values[name] - zero },
      bounds: {
        ...state.bounds,
        ...bounds && { [name]: [bounds[0] - zero, bounds[1] - zero] as const },
      },
      priors: { ...state.priors, ...moved && { [name]: moved } },
    }),
    warnings: [`Subtracted ${zero} from ${name}, as from the times`],
  };
}
