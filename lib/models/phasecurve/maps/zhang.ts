// Zhang & Showman (2017, ApJ 836, 73), appendix: T = T_n + delta_T cos(latitude) G(longitude).
import type { Values } from "../../../fit/model/definition.ts";
import { CubicTable } from "../integration/approximation.ts";
import { type Band, STEEPEST } from "../starlight/band.ts";
import type { Field, Points } from "./surface.ts";

const HEAT_STEPS = 64;

/** exp(−x), to 4e-8, for x up to `FOLDS`. It is far quicker than Math.exp. */
const FOLDS = 32, STEPS_PER_FOLD = 16;
const DECAY = ((): CubicTable => {
  const length = FOLDS * STEPS_PER_FOLD + 1;
  const values = Array.from({ length }, (_, k) => Math.exp(-k / STEPS_PER_FOLD));
  return new CubicTable(values, values.map((value) => -value / STEPS_PER_FOLD));
})();

/** The arctangent for |x| ≤ 1, to 2e-8: Abramowitz & Stegun 4.4.49. It is far quicker than Math.atan. */
function arcTangent(x: number): number {
  const s = x * x, s2 = s * s;
  const low = 1 - 0.3333314528 * s + s2 * (0.1999355085 - 0.1420889944 * s);
  const high = 0.1065626393 - 0.0752896400 * s +
    s2 * (0.0429096138 - 0.0161657367 * s + s2 * 0.0028662257);
  return x * (low + s2 * s2 * high);
}

/** Writes cos(latitude) G. Short loops let the processor overlap the work of several places. */
function writeHeat(
  { x, y, value, count }: Points,
  wind: number,
  rate: number,
  direct: number,
  shifted: number,
  carried: number,
): void {
  for (let k = 0; k < count; k++) {
    const noon = x[k],
      downwind = wind * y[k],
      across = Math.sqrt(noon * noon + downwind * downwind);
    const tangent = (noon < 0 ? -downwind : downwind) / (across + Math.abs(noon) + 1e-300);
    value[k] = rate * (Math.PI / 2 + 2 * arcTangent(tangent));
  }
  for (let k = 0; k < count; k++) {
    const noon = x[k],
      downwind = wind * y[k],
      across = Math.sqrt(noon * noon + downwind * downwind);
    const decay = value[k], lit = noon < 0 ? 0 : direct * noon + shifted * downwind;
    const left = decay < FOLDS ? DECAY.at(decay > 0 ? STEPS_PER_FOLD * decay : 0) : 0;
    value[k] = lit + carried * across * left;
  }
}

/** The map, with `scale` the brightness of unit radiance. */
export function zhangField({ xi, T_n, delta_T }: Values, band: Band, scale: number): Field {
  // G is a shifted cosine by day, plus a term that decays from the last terminator passed.
  const size = Math.abs(xi), wind = xi < 0 ? -1 : 1, rate = 1 / Math.max(size, 1e-12);
  const direct = 1 / (1 + size * size), carried = -size * direct / Math.expm1(-Math.PI * rate);

  // Brightness against cos(latitude) G, whose peak falls from 1 to 1/π as the wind rises.
  const peak = 1 / Math.PI + (1 - 1 / Math.PI) * Math.sqrt(direct), rise = peak * delta_T;
  const values: number[] = [], slopes: number[] = [], step = rise / HEAT_STEPS;
  for (let k = 0; k <= HEAT_STEPS; k++) {
    const T = T_n + k * step, value = scale * band.planck(T);
    values.push(value);
    slopes.push(value && value * band.steepness(T) / T * step);
  }
  const brightness = new CubicTable(values, slopes), stepsPerHeat = HEAT_STEPS / peak;
  const hottest = Math.max(T_n, T_n + rise, 1);
  const brightest = Math.max(values[0], values[HEAT_STEPS], 1e-300);
  return {
    seam: Math.abs(slopes[0]) * stepsPerHeat * direct / brightest,
    detail: Math.sqrt(Math.min(band.steepness(hottest), STEEPEST) * Math.abs(rise) / hottest / 4),
    shade(points) {
      writeHeat(points, wind, rate, direct, size * direct, carried);
      const { value, count } = points;
      for (let k = 0; k < count; k++) value[k] = brightness.at(stepsPerHeat * value[k]);
    },
  };
}
