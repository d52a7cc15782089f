// The points of a search for periods: every band brought to one level and one scale.
import { AstroError } from "../../base/errors.ts";
import { counted, someOf } from "../../base/format.ts";
import { clamp, indicesWhere, take } from "../../numeric/arrays.ts";
import { median, quantile, standardDeviation } from "../../numeric/statistics.ts";
import { dayIn, type Series, type SeriesNames } from "../series.ts";
import { isBandColumn, type Sets } from "../sets.ts";

/** A band or an instrument. A measurement is `level + scale × value`. */
export interface Band {
  readonly label: string;
  readonly count: number;
  readonly level: number;
  /** Negative for magnitudes, so that a higher value is always brighter. */
  readonly scale: number;
}

/** Points in ascending time, with values of about unit scatter. */
export interface Points {
  readonly role: SeriesNames["role"];
  /** The middle of the data, and days from it. */
  readonly origin: number;
  readonly time: Float64Array;
  readonly span: number;
  /** The values, with the far ones drawn in to the fences, and as they were. */
  readonly value: Float64Array;
  readonly unfenced: Float64Array;
  /** Zero if the series has no errors. */
  readonly error: Float64Array;
  readonly band: Uint32Array;
  readonly bands: readonly Band[];
  /** Whether the bands are passbands, between which a curve can lag. */
  readonly hasColors: boolean;
  readonly notes: readonly string[];
}

/** A band with fewer points than this cannot pay for its own level and amplitude. */
const LEAST_IN_BAND = 4;
/** A sinusoid, its period and its noise take five. */
const LEAST_POINTS = 8;
/**
 * The share of values beyond each end of the usual range. The fences lie that range further out,
 * which is 4.9 σ for noise. A glitch then weighs little, and an eclipse still shows.
 */
const TAIL = 0.05;

function fenced(values: Float64Array): Float64Array {
  const tail = Math.max(TAIL, 1 / (values.length - 1));
  const low = quantile(values, tail), high = quantile(values, 1 - tail), range = high - low;
  return range > 0 ? values.map((value) => clamp(value, low - range, high + range)) : values;
}

/** The points of the bands that have enough, and that vary. */
export function pointsOf(series: Series, sets: Sets): Points {
  const { role } = series.names, members = sets.labels.map((): number[] => []);
  sets.index.forEach((set, k) => members[set].push(k));
  const drawnIn = new Float64Array(series.time.length), left: string[] = [];
  const places = new Int32Array(members.length).fill(-1);
  let bands: Band[] = [];
  members.forEach((rows, set) => {
    const label = sets.labels[set], values = fenced(take(series.value, rows));
    const scatter = standardDeviation(values);
    if (rows.length < LEAST_IN_BAND || !(scatter > 0)) return left.push(label);
    rows.forEach((row, k) => drawnIn[row] = values[k]);
    places[set] = bands.length;
    const scale = role === "magnitude" ? -scatter : scatter;
    bands.push({ label, count: rows.length, level: median(values), scale });
  });
  // Every spectrograph sees the same amplitude.
  if (role === "rv") {
    const scale = median(bands.map((band) => band.scale));
    bands = bands.map((band) => ({ ...band, scale }));
  }
  const kept = indicesWhere(drawnIn.length, (k) => places[sets.index[k]] >= 0);
  const day = dayIn(series.table, series.names.time);
  const days = take(series.time, kept).map((time) => time / day), span = days.at(-1)! - days[0];
  if (kept.length < LEAST_POINTS || !(span > 0)) {
    throw new AstroError(
      `A period needs at least ${LEAST_POINTS} points that differ in time and in value: ` +
        `got ${span > 0 ? kept.length : 0}`,
    );
  }
  const band = kept.map((k) => places[sets.index[k]]), origin = days[0] + span / 2;
  const scaled = (values: Float64Array): Float64Array =>
    take(values, kept).map((value, k) => (value - bands[band[k]].level) / bands[band[k]].scale);
  const errors = series.error ? take(series.error, kept) : new Float64Array(kept.length);
  const lost = counted(drawnIn.length - kept.length, "row");
  return {
    role,
    origin,
    time: days.map((time) => time - origin),
    span,
    value: scaled(drawnIn),
    unfenced: scaled(series.value),
    error: errors.map((error, k) => error / Math.abs(bands[band[k]].scale)),
    band,
    bands,
    hasColors: sets.columns.some(isBandColumn),
    notes: left.length > 0 ? [`Left out ${lost} of too sparse a band: ${someOf(left)}`] : [],
  };
}

/** Weights that allow for a curve which misses each point by `misfit`, in units of the scatter. */
export function weightsOf({ error }: Points, misfit: number): Float64Array {
  return error.map((sigma) => 1 / (sigma ** 2 + misfit ** 2));
}
