// Epochs that are counted from another zero than the data, as BJD beside BJD − 2457000.
import { formatNumber } from "../base/format.ts";
import type { Messages } from "../base/value.ts";
import { CENTURY, statedZero } from "../time/dates.ts";

/** Zeros in common use, by name. */
const ZEROS: readonly (readonly [string, number])[] = [
  ["BTJD", 2457000],
  ["BKJD", 2454833],
  ["JD - 2450000", 2450000],
  ["MJD", 2400000.5],
];

/**
 * An epoch in the system of times near `time`, whose column has the name and unit in `label`. A full
 * Julian date is converted if the label states its zero. Any other clash gets a warning.
 */
export function alignEpoch(
  name: string,
  epoch: number,
  time: number,
  label: string,
): Partial<Messages> & { epoch: number } {
  const distance = Math.abs(epoch - time), zero = statedZero(label);
  if (distance < CENTURY) return { epoch };
  if (zero !== undefined && Math.abs(epoch - zero - time) < CENTURY) {
    return { epoch: epoch - zero, notes: [`Subtracted ${zero} from ${name}, as from the times`] };
  }
  const [system, likely] = ZEROS.reduce((a, b) =>
    Math.abs(a[1] - distance) < Math.abs(b[1] - distance) ? a : b
  );
  const guess = Math.abs(likely - distance) < CENTURY
    ? `One of them may lack an offset such as ${likely} (${system})`
    : "They may be counted from different zeros";
  const [stated, near] = [formatNumber(epoch, 13), Math.round(time)];
  return { epoch, warnings: [`${name} is ${stated}, but the times are near ${near}. ${guess}`] };
}
