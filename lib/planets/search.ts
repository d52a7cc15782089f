// The strongest transit in a light curve, with its verdict and without a fit.
import { AstroError } from "../base/errors.ts";
import { mergeMessages } from "../base/value.ts";
import { tidied } from "../fit/data/tidy.ts";
import type { Observations } from "../fit/model/definition.ts";
import type { SignalTest } from "../fit/report/fit.ts";
import { median } from "../numeric/statistics.ts";
import { Table } from "../table/table.ts";
import type { BoxSearchOptions } from "../timeseries/box/search.ts";
import { dayIn, magnitudesPerUnit, type SeriesColumns, seriesOf } from "../timeseries/series.ts";
import { boxDuration, dipNearest, type Train } from "./detect/evidence.ts";
import { lightCurveOf } from "./detect/light_curve.ts";
import { surveyOf } from "./detect/survey.ts";
import { LARGEST_P } from "./vet/shape.ts";
import { rivalTest } from "./vet/signal.ts";
import { significanceTest, testOf, verdictOf } from "./vet/verdict.ts";
import { otherSignalWarnings, surveyTests } from "./vet/vet.ts";

/** Options of `searchTransits`. */
export interface TransitSearchOptions extends SeriesColumns, BoxSearchOptions {}

/** A dip is a V if this share of it is slope, and it is significant enough for its shape to show. */
const V_SLANT = 0.85, SHAPELY = 20;
const LEAST_POINTS = 10;

/** A light curve as relative fluxes against days. */
function fluxesOf(table: Table, options: SeriesColumns): Observations {
  const { names, value, time, error, table: { warnings, notes } } = seriesOf(table, options);
  if (time.length < LEAST_POINTS || time[0] === time.at(-1)) {
    throw new AstroError(`A search needs at least ${LEAST_POINTS} points at different times`);
  }
  const day = dayIn(table, names.time),
    level = median(value),
    scale = -0.4 * magnitudesPerUnit(table, names.value);
  const fluxOf = (cell: number): number => {
    if (names.role === "magnitude") return 10 ** (scale * (cell - level));
    // A flux about 0 is a change from 1.
    return level > 0.1 ? cell : 1 + cell;
  };
  return tidied({
    x: time.map((t) => t / day),
    y: value.map(fluxOf),
    error: names.role === "magnitude" ? error?.map((sigma) => -Math.LN10 * scale * sigma) : error,
    regressors: new Map([["time", time]]),
    xQuantity: { name: "time", unit: (day === 1 && table.unit(names.time)) || "d" },
    yQuantity: { name: "flux" },
    source: table.meta.source as string | undefined,
    warnings,
    notes,
  }, true);
}

/** What a trapezoid can tell of the companion. */
function outlineTests({ slant, snr, depth }: Train): SignalTest[] {
  return [
    testOf(
      "v-shape",
      slant > V_SLANT && snr > SHAPELY,
      "doubtful",
      "The dip is V-shaped, as a binary's eclipse is",
      "The dip has a floor",
    ),
    testOf(
      "size",
      depth > 1.25 * LARGEST_P ** 2,
      "doubtful",
      "The dip is too deep for a planet, unless the star is a small red dwarf",
      "The depth suits a planet",
    ),
  ];
}

/**
 * The strongest transit in a light curve, against the star's own changes: one row with `per`, `T0` and
 * `duration` in days, `depth`, `snr`, the number of `transits` and the `verdict`. A lone transit has no `per`.
 */
export function searchTransits(table: Table, options: TransitSearchOptions = {}): Table {
  const { periods } = options;
  if (periods && !(periods[0] > 0 && periods[1] >= periods[0] && periods[1] < Infinity)) {
    throw new AstroError(`The periods must run upwards from above 0: got ${periods.join("..")}`);
  }
  const data = fluxesOf(table, options),
    isOnePeriod = periods !== undefined && periods[0] === periods[1];
  const hint = isOnePeriod ? { period: periods[0], isPeriodFixed: true } : { periods };
  const survey = surveyOf([lightCurveOf(data)], [[[], ["time"]]], hint, options),
    { target } = survey;
  const { period, depth, snr, dips } = target, isRepeated = dips.length > 1;
  const judged = verdictOf([
    ...surveyTests(survey, isOnePeriod) ?? [significanceTest(snr, false)],
    ...isRepeated ? [rivalTest(period, survey.rivals)] : [],
    ...outlineTests(target),
  ]);
  const lone = isRepeated || judged.verdict === "none"
    ? []
    : ["There is one transit only, so the period is not measured"];
  return new Table({
    per: [isRepeated ? period : NaN],
    T0: [dipNearest(target, (data.x[0] + data.x.at(-1)!) / 2)],
    duration: [boxDuration(target)],
    depth: [depth],
    snr: [snr],
    transits: [dips.length],
    verdict: [judged.verdict],
  }, {
    units: { per: "d", T0: data.xQuantity.unit!, duration: "d" },
    ...mergeMessages(data, judged, {
      warnings: [...lone, ...otherSignalWarnings(survey)],
    }),
  });
}
