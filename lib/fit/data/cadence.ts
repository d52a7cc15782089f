// What the steps between times tell of the exposures.
import { DAY } from "../../numeric/constants.ts";
import { differences, median, medianStep } from "../../numeric/statistics.ts";

const MINUTE = 60 / DAY;
/** Shorter exposures change no transit's radius by a part in a thousand unless it is brief. */
export const LONG_EXPOSURE = 4.5 * MINUTE;
/** Longer steps are a survey's visits. The longest exposures of a mission are 30 minutes, or 32 of CoRoT's. */
const LONGEST_EXPOSURE = 33 * MINUTE;
/** A camera that never pauses keeps its step to this fraction, in at least this share of steps. */
const STEADINESS = 0.02, STEADY_SHARE = 0.6;
/** Steps in a block that is given one cadence. */
const BLOCK = 16;

/** The step in days, if the times are those of exposures that follow each other without a pause. */
export function steadyCadence(time: Float64Array): number | undefined {
  const step = medianStep(time), steps = differences(time);
  const steady = steps.filter((each) => Math.abs(each / step - 1) < STEADINESS);
  const isSteady = steady.length >= STEADY_SHARE * steps.length && step < LONGEST_EXPOSURE;
  return isSteady ? median(steady) : undefined;
}

/**
 * For ascending times that mix long exposures with shorter ones, each row's cadence as a label such
 * as `30min`; otherwise undefined.
 */
export function cadenceLabels(time: Float64Array): string[] | undefined {
  const cadences: number[] = [], stride = Math.max(BLOCK, Math.floor(time.length / 2000));
  for (let start = 0; start + BLOCK < time.length; start += stride) {
    const cadence = steadyCadence(time.subarray(start, start + BLOCK + 1));
    if (cadence) cadences.push(cadence);
  }
  const isLike = (a: number, b: number): boolean => Math.abs(Math.log(a / b)) < Math.log(1.4);
  const kinds = cadences.filter((a, k) => cadences.findIndex((b) => isLike(a, b)) === k)
    .filter((a) => cadences.filter((b) => isLike(a, b)).length > 2).sort((a, b) => a - b);
  if (kinds.length < 2 || kinds.at(-1)! < LONG_EXPOSURE) return undefined;
  const names = kinds.map((cadence) =>
    cadence < 1.5 * MINUTE ? `${Math.round(cadence * DAY)}s` : `${Math.round(cadence / MINUTE)}min`
  );
  // A missing row lengthens one step, so the shortest of those around a row tells its cadence.
  const steps = differences(time);
  return Array.from(time, (_, k) => {
    const step = Math.min(...steps.subarray(Math.max(0, k - 2), k + 2).filter((each) => each > 0));
    return names[Math.max(0, kinds.findLastIndex((cadence) => cadence < 1.2 * step))];
  });
}
