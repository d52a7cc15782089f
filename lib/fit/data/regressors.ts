// The columns that a baseline may follow, and the functions of them that `detrend` can name.
import { DEGREE } from "../../numeric/constants.ts";
import { finiteValues, mean } from "../../numeric/statistics.ts";

/**
 * The regressor that a word of `detrend` stands for, if it is one of these forms: `NAME^2`, a power
 * of a column less its mean; `sin:NAME` or `cos2:NAME`, a harmonic of an angle in degrees;
 * `step:TIME`, which is 1 after that time. `columnOf` gives a column's cells.
 */
export function derivedRegressor(
  word: string,
  columnOf: (name: string) => Float64Array,
): Float64Array | undefined {
  const [, base, power] = /^(.+)\^([2-9])$/.exec(word) ?? [];
  if (base) {
    const cells = columnOf(base), center = mean(finiteValues(cells));
    return cells.map((cell) => (cell - center) ** Number(power));
  }
  const [, wave, order, angle] = /^(sin|cos)(\d?):(.+)$/.exec(word) ?? [];
  if (wave) {
    const harmonic = Math[wave as "sin" | "cos"], rate = Number(order || 1) * DEGREE;
    return columnOf(angle).map((degrees) => harmonic(rate * degrees));
  }
  const [, moment] = /^step:(-?[\d.]+)$/.exec(word) ?? [];
  return moment ? columnOf("time").map((time) => Number(time > Number(moment))) : undefined;
}
