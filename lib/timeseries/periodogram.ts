import { formatNumber, someOf } from "../base/format.ts";
import { type Control, mergeMessages } from "../base/value.ts";
import type { Figure, Layer } from "../plot/figure.ts";
import { displayable } from "../plot/notebook.ts";
import { Table } from "../table/table.ts";
import {
  type FrequencyRange,
  mirrored,
  nyquistWarnings,
  type SearchGrid,
  searchGrid,
} from "./frequencies.ts";
import { alarmLevel, LombScargle, type Sinusoid } from "./lomb_scargle.ts";
import { dayIn, type SeriesColumns, seriesOf } from "./series.ts";
import { type SetChoice, setsOf } from "./sets.ts";

export { usualHighest } from "./frequencies.ts";

/** The columns of a periodogram's series, and which frequencies to search. */
export interface PeriodogramOptions extends SeriesColumns, SetChoice, FrequencyRange, Control {}

const ALARM_CHANCES = [0.1, 0.01, 0.001];
/** Odds below which one peak is not preferred to another. */
const CLEAR_ODDS = 100;

/** The likelihood ratio of two peaks is that of their residual variances to the power n/2. */
function oddsOf(best: Sinusoid, other: Sinusoid, points: number): number {
  return ((1 - other.power) / (1 - best.power)) ** (points / 2);
}

/** The peaks, led by the images below the Nyquist frequency of those beyond it, if they are as good. */
function belowNyquist(
  series: LombScargle,
  peaks: readonly Sinusoid[],
  { first, step, nyquist = Infinity }: SearchGrid,
  points: number,
): Sinusoid[] {
  const images = peaks.map((peak) => {
    const near = peak.frequency > nyquist ? mirrored(peak.frequency, nyquist) : 0;
    if (near < first) return peak;
    const image = series.crest(near, near - step, near + step);
    return oddsOf(peak, image, points) > CLEAR_ODDS ? peak : image;
  });
  const all = [...images, ...peaks];
  return all.filter(({ frequency }, k) =>
    all.findIndex((other) => Math.abs(other.frequency - frequency) < step / 2) === k
  );
}

/**
 * The generalised Lomb-Scargle periodogram: `frequency` (1/d), `period` (d) and `power` (0 to 1).
 * Its `meta` has the highest peak's `per`, `peakPower`, `fap`, `amplitude` and time of maximum `T0`,
 * the next `peaks`, and the `levels` of power at three false-alarm probabilities.
 */
export function periodogram(source: Table, options: PeriodogramOptions = {}): Table {
  const taken = seriesOf(source, options), { table, names, time, value, error } = taken;
  const day = dayIn(table, names.time), days = day === 1 ? time : time.map((t) => t / day);
  const sets = setsOf(taken, options), series = new LombScargle(days, value, error, sets.index);
  const grid = searchGrid({ days, sets: sets.index, isVelocity: names.role === "rv" }, options);
  const notes = [...grid.notes], warnings = nyquistWarnings(grid);
  if (sets.labels.length > 1) {
    notes.push(`Each ${sets.columns.join(" and ")} has its own mean: ${someOf(sets.labels)}`);
  }
  const power = series.powers(grid, options);
  const frequency = new Float64Array(grid.count), period = new Float64Array(grid.count);
  for (let k = 0; k < grid.count; k++) {
    frequency[k] = grid.first + k * grid.step;
    period[k] = 1 / frequency[k];
  }
  const highest = frequency.at(-1)!, falseAlarm = series.falseAlarm(highest);
  const found = belowNyquist(series, series.peaks(grid, power, 3), grid, days.length);
  const peaks = found.slice(0, 3).map((peak) => ({
    per: 1 / peak.frequency,
    peakPower: peak.power,
    fap: falseAlarm(peak.power),
    amplitude: peak.amplitude,
    T0: peak.maximum,
  }));
  const [best] = peaks, per = formatNumber(best.per, 7);
  notes.push(
    `Highest peak: period ${per} d, amplitude ${formatNumber(best.amplitude, 3)}, false-alarm ` +
      `probability ${best.fap < 1e-300 ? "below 1e-300" : formatNumber(best.fap, 2)}`,
  );
  if (Math.min(1 / best.per - grid.first, highest - 1 / best.per) < grid.step / 2) {
    warnings.push(`The highest power is at the end of the range, ${per} d, and may lie beyond it`);
  }
  const rival = found.slice(1).find((peak) => oddsOf(found[0], peak, days.length) < CLEAR_ODDS);
  if (best.fap > 0.01) warnings.push("No peak is significant at a false-alarm probability of 1%");
  else if (rival) {
    warnings.push(
      `A period of ${formatNumber(1 / rival.frequency, 7)} d fits nearly as well as ${per} d`,
    );
  }
  const levels = ALARM_CHANCES.map((fap) => ({ fap, power: alarmLevel(falseAlarm, fap) }));
  return new Table({ frequency, period, power }, {
    subject: "periodogram",
    units: { frequency: "1/d", period: "d" },
    meta: { source: table.meta.source, ...best, peaks, levels },
    ...mergeMessages(table, { notes, warnings }),
  });
}

/** Power against period or frequency, with the false-alarm levels and the highest peak marked. */
export function periodogramFigure(table: Table, x: "period" | "frequency" = "period"): Figure {
  const levels = (table.meta.levels ?? []) as readonly { fap: number; power: number }[];
  const across = table.numbers(x), ends = [across[0], across.at(-1)!];
  const per = Number(table.meta.per), peak = x === "period" ? per : 1 / per;
  const colors = ["#e69f00", "#d55e00", "#882255"];
  const layers: Layer[] = [
    { type: "line", x: across, y: table.numbers("power"), color: "data", width: 1 },
    ...levels.map(({ fap, power }, k): Layer => ({
      type: "line",
      x: ends,
      y: [power, power],
      width: 1,
      dashed: true,
      color: colors[k],
      label: `False alarm ${formatNumber(100 * fap)}%`,
    })),
  ];
  if ((peak - ends[0]) * (peak - ends[1]) <= 0) {
    const y = [Number(table.meta.peakPower)], label = `${formatNumber(per, 7)} d`;
    layers.push({ type: "points", x: [peak], y, size: 7, color: "model", label });
  }
  const axis = x === "period" ? { label: "Period (d)", log: true } : { label: "Frequency (1/d)" };
  return displayable({ panels: [{ x: axis, y: { label: "Power", range: [0, NaN] }, layers }] });
}
