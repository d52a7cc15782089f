// The period of a variable star, from its light curve alone.
import { formatMeasurement, someOf } from "../../base/format.ts";
import { type Control, mergeMessages, type Value } from "../../base/value.ts";
import { dot } from "../../numeric/matrix.ts";
import { type Columns, Table, type TableOptions } from "../../table/table.ts";
import { type FrequencyRange, nyquistWarnings, searchGrid } from "../frequencies.ts";
import { magnitudesPerUnit, type SeriesColumns, seriesOf } from "../series.ts";
import { type SetChoice, setsOf } from "../sets.ts";
import { rankPeriods, scoreOf } from "./candidates.ts";
import { Curve, redundancyOf } from "./curve.ts";
import { pointsOf } from "./points.ts";
import { shapeOf } from "./shape.ts";
import { judge, relationOf } from "./verdict.ts";

/** The columns of a variable star's series, and which periods to search. */
export interface PeriodOptions extends SeriesColumns, SetChoice, FrequencyRange, Control {}

const ROWS = 5;

/** A table of candidates that keeps their curves, by period, for the folded plot. */
export class Candidates extends Table {
  constructor(
    columns: Columns,
    options: TableOptions,
    readonly curves: ReadonlyMap<number, Curve>,
  ) {
    super(columns, options);
  }

  override rebuilt(columns: Columns, options?: TableOptions): Table {
    const table = super.rebuilt(columns, options);
    return table.has("per")
      ? new Candidates(table.entries(), table, this.curves)
      : table.rebuilt(table.entries(), { subject: undefined });
  }

  /** A member is the first row's, so that `$found.per` is the best period. */
  override field(name: string): Value {
    return this.has(name) && this.length > 0 ? this.column(name)[0] : super.field(name);
  }
}

/** The period and its error, which allows for the residuals' size and correlation. */
function measured(curve: Curve): { per: number; error: number } {
  const { hasColors, span } = curve.points, { step, error, pulls } = curve.frequencyStep(hasColors);
  // The sandwich estimate, for a curve that misses the points most where it is steep.
  // The fit has drawn the curve to those very points, by about its share of the freedom.
  const freedom = 1 - curve.terms.length / pulls.length;
  const spread = Math.max(error, error ** 2 * Math.sqrt(dot(pulls, pulls)) / freedom);
  const frequency = curve.frequency + (Math.abs(step) * span < 0.2 ? step : 0);
  return { per: 1 / frequency, error: spread * Math.sqrt(redundancyOf(pulls)) / frequency ** 2 };
}

/**
 * Finds the period of a variable star in one band or several. The result has a row for each
 * candidate, best first: `per` and its `error` (days), `verdict`, `lnOdds` against the first,
 * `relation` to it, the kind of `curve`, its `harmonics`, its full `amplitude` in `band`, and `T0`,
 * a time of maximum or of the deeper eclipse.
 */
export function findPeriod(source: Table, options: PeriodOptions = {}): Table {
  const series = seriesOf(source, options), { table, names } = series;
  const points = pointsOf(series, setsOf(series, options)), { bands, time, origin } = points;
  const sampling = { days: time, sets: points.band, isVelocity: names.role === "rv" };
  const grid = searchGrid(sampling, options), ranking = rankPeriods(points, grid, options);
  const main = bands.reduce((most, { count }, b) => count > bands[most].count ? b : most, 0);
  const judged = judge(ranking, grid, main, magnitudesPerUnit(table, names.value));
  const [best] = judged.curves, curves = new Map<number, Curve>();
  const rows = judged.curves.slice(0, ROWS).map((ranked) => {
    // The fences cut eclipses short, so those are fitted again as they are.
    const { frequency, harmonics } = ranked;
    const curve = shapeOf(ranked).kind !== "eclipses" ? ranked : new Curve(
      { ...points, value: points.unfenced },
      { frequency, harmonics: 2 * harmonics, redundancy: 1 },
    );
    const { kind, range, lowest, highest } = shapeOf(curve), estimate = measured(curve);
    const other = judged.rivals.includes(ranked) ? "doubtful" : "none";
    curves.set(estimate.per, curve);
    return {
      ...estimate,
      verdict: ranked === best ? judged.verdict : other,
      lnOdds: scoreOf(ranked) - scoreOf(best),
      relation: relationOf(ranked, best),
      curve: kind,
      harmonics: curve.harmonics,
      amplitude: Math.abs(range * curve.gains[main] * bands[main].scale),
      band: bands[main].label || String(table.meta.band ?? ""),
      T0: origin + (kind === "eclipses" ? lowest : highest) / curve.frequency,
    };
  });
  const [first] = rows, labels = bands.map(({ label }) => label).filter(Boolean);
  const notes = [
    ...points.notes,
    ...grid.notes,
    `Fitted ${time.length} points of ${names.value}` +
    (labels.length > 1
      ? ` in ${someOf(labels)} with one curve`
      : first.band && ` in ${first.band}`),
    ...judged.notes,
  ];
  if (judged.verdict !== "none") {
    const period = formatMeasurement(first.per, first.error).join(" ± ");
    notes.push(`Period ${period} d, ${judged.verdict}. Kind of curve: ${first.curve}`);
  }
  const columns = (Object.keys(first) as (keyof typeof first)[])
    .map((name) => [name, rows.map((row) => row[name]) as number[] | string[]] as const);
  return new Candidates(columns, {
    subject: "period",
    units: { per: "d", error: "d", T0: "d", amplitude: table.unit(names.value) },
    meta: { source: table.meta.source, measurement: names.value, bands: labels },
    ...mergeMessages(table, { notes, warnings: [...nyquistWarnings(grid), ...judged.warnings] }),
  }, curves);
}
