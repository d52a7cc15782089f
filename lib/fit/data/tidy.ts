// Faults of files that would pass for data: repeated rows, and placeholders for values or errors.
import { counted, formatNumber } from "../../base/format.ts";
import { indicesWhere } from "../../numeric/arrays.ts";
import { extent, robustSigma } from "../../numeric/statistics.ts";
import type { Observations } from "../model/definition.ts";
import { onRows } from "./rows.ts";
import { levelOf, sampleOf, scatterOf } from "./scales.ts";

/** What people write for a value that is missing, in either sign: 0, 9, 99.99, 999, 9999 and the like. */
const PLACEHOLDER = /^-?(0|9+(\.9+)?|1e\+\d+)$|^-1$/;
/** Such a number is no measurement if it lies this many standard deviations from the rest. */
const FAR = 30;
/** One error for all rows is a stand-in if the scatter is this many times smaller or larger. */
const MISFIT = 10;
/** Fewer points give no scatter to judge by. */
const LEAST_POINTS = 10;

/** Whether a row has the place, value and error of an earlier one. */
function isRepeat({ x, y, error }: Observations, row: number): boolean {
  // A few rows back are enough: more at one place are a design, as in a calibration.
  for (let k = row - 1; k >= 0 && k > row - 16 && x[k] === x[row]; k--) {
    if (y[k] === y[row] && error?.[k] === error?.[row]) return true;
  }
  return false;
}

function placeholderRows(data: Observations): Uint32Array {
  const { y } = data, level = levelOf(data);
  const reach = Math.max(FAR * robustSigma(sampleOf(y)), Math.abs(level) / 2);
  return indicesWhere(
    y.length,
    (k) => !data.limits?.[k] && Math.abs(y[k] - level) > reach && PLACEHOLDER.test(`${y[k]}`),
  );
}

function hasPlaceholderErrors(data: Observations): boolean {
  const [least, most] = extent(data.error ?? []), ratio = least / scatterOf(data);
  // A curve without noise has no scatter to go by, so its errors are taken at their word.
  const isNoisy = robustSigma(sampleOf(data.y)) > 0;
  return least === most && isNoisy && (ratio > MISFIT || ratio < 1 / MISFIT ** 2);
}

/** The data with a warning for each such fault. With `mend` the faults are also taken out. */
export function tidied(data: Observations, mend: boolean): Observations {
  if (data.x.length < LEAST_POINTS) return data;
  const place = data.source ?? "The table", warnings = [...data.warnings];
  const report = (fault: string, remedy: string): number =>
    warnings.push(
      `${place} ${fault}. ${mend ? remedy : "The fit takes them as they are; tidy=true would not"}`,
    );
  const repeats = indicesWhere(data.x.length, (k) => isRepeat(data, k));
  if (repeats.length > 0) {
    report(`has ${counted(repeats.length, "repeated row")}`, "Each is taken once");
  }
  const placeholders = placeholderRows(data);
  if (placeholders.length > 0) {
    const example = data.y[placeholders[0]];
    report(
      `has ${counted(placeholders.length, "placeholder")}, such as ${example}`,
      "They are dropped",
    );
  }
  const bad = new Set([...repeats, ...placeholders]);
  const sound = bad.size > 0 ? onRows(data, indicesWhere(data.x.length, (k) => !bad.has(k))) : data;
  const lacksErrors = hasPlaceholderErrors(sound);
  if (lacksErrors) {
    const scatter = formatNumber(scatterOf(sound), 2);
    report(
      `has placeholder errors: all are ${data.error![0]}, while the scatter is ${scatter}`,
      "They are passed over",
    );
  }
  return mend
    ? { ...sound, error: lacksErrors ? undefined : sound.error, warnings }
    : { ...data, warnings };
}
