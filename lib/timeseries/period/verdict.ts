// Chooses between a period and its double, and says how far the choice can be trusted.
import { counted, formatNumber } from "../../base/format.ts";
import { clamp } from "../../numeric/arrays.ts";
import { differences, extent, sum } from "../../numeric/statistics.ts";
import { mirrored, type SearchGrid } from "../frequencies.ts";
import {
  CLEAR,
  DAILY,
  LEAST_CYCLES,
  mainHarmonic,
  multipleOf,
  type Ranking,
  scoreOf,
  SIDEREAL,
  YEARLY,
} from "./candidates.ts";
import { Curve, isRevisited, seriesAt, VISIT, visitsIn } from "./curve.ts";
import { depthOf, oddEvenSigmas, shapeOf } from "./shape.ts";

/** The candidates in their final order, and what is to be said of the first. */
export interface Judgement {
  readonly curves: readonly Curve[];
  /** The other candidates that the data allow. */
  readonly rivals: readonly Curve[];
  readonly verdict: "detected" | "doubtful" | "none";
  readonly warnings: readonly string[];
  readonly notes: readonly string[];
}

/** Standard errors by which odd and even minima must differ for the period to be doubled. */
const UNEQUAL = 4;
/** Magnitudes. Equal stars can hide half of their light, and their tides dim them a little more. */
const DEEPEST_TWIN = 1.1;
/** Magnitudes. A shallower lone eclipse is more often a planet's or a faint star's than a twin's. */
const SHALLOWEST_TWIN = 0.05;
/** Days. Nearly all contact binaries are faster, and slower stars of their shape mostly pulsate. */
const LONGEST_CONTACT = 2;
/** An eclipse of a detached pair stays below half its depth for less than this share of a cycle. */
const DETACHED = 0.25;
/** Fewer visits in eclipse cannot tell one eclipse from two. Set with tools/simulate_periods.ts. */
const LEAST_IN_ECLIPSE = 15;
/** The longest part of the cycle that may be without a point. */
const WIDEST_GAP = 0.35;
/** Observing for three quarters of each day, or less, gives a spectral window above this. */
const LEAST_RHYTHM = 0.3;

const days = ({ frequency }: Curve): string => `${formatNumber(1 / frequency, 7)} d`;

/** How a candidate's period derives from the best one's, or "". */
export function relationOf(curve: Curve, best: Curve): string {
  const [times, parts] = [multipleOf(curve, best), multipleOf(best, curve)];
  if (times === 1) return "";
  if (times > 1) return times === 2 ? "twice" : `${times} times`;
  if (parts > 1) return parts === 2 ? "half" : `1/${parts}`;
  const { span } = best.points;
  const beats = [curve.frequency - best.frequency, curve.frequency + best.frequency].map(Math.abs);
  const isAlias = (rate: number): boolean =>
    rate * span > 1 &&
    beats.some((beat) => [1, 2].some((n) => Math.abs(beat - n * rate) * span < 0.5));
  if (isAlias(DAILY) || isAlias(SIDEREAL)) return "daily alias";
  return isAlias(YEARLY) ? "yearly alias" : "";
}

/** The candidate of twice the best period, if that is to lead or cannot be excluded, and why. */
function doubling(
  { curves: [best, ...others], redundancy }: Ranking,
  band: number,
  magnitudes: number,
): { twice: Curve; leads: boolean; doubt?: string; note?: string } | undefined {
  const shape = shapeOf(best), { points, frequency, harmonics } = best;
  if (points.role === "rv" || shape.kind === "sawtooth") return undefined;
  if (shape.kind === "eclipses" && !shape.hasLoneEclipse) return undefined;
  const twice = others.find((curve) => multipleOf(curve, best) === 2) ??
    new Curve(points, { frequency: frequency / 2, harmonics: 2 * harmonics, redundancy });
  const sigmas = oddEvenSigmas(best, shape);
  if (sigmas > UNEQUAL) {
    const note =
      `The odd and even minima of ${days(best)} differ by ${formatNumber(sigmas, 2)} σ, ` +
      "as in an eclipsing binary, so the period is twice that";
    return { twice, leads: true, note };
  }
  const depth = depthOf(best, shape, band, magnitudes);
  if (!shape.hasLoneEclipse || depth > DEEPEST_TWIN) return undefined;
  const leads = shape.faintShare < DETACHED
    ? depth > SHALLOWEST_TWIN
    : 1 / twice.frequency < LONGEST_CONTACT;
  const doubt = `The minima, ${days(best)} apart, are shaped like eclipses and are equally deep. ` +
    `The period is ${days(twice)} if two like stars eclipse each other, and otherwise half that`;
  return { twice, leads, doubt };
}

/** Whether an overtone of one curve is the frequency of another, or its image in even sampling. */
function holds(curve: Curve, other: Curve, { nyquist }: SearchGrid): boolean {
  if (multipleOf(curve, other) > 1) return true;
  for (let h = 2; nyquist && h <= curve.harmonics; h++) {
    const image = mirrored(h * curve.frequency, nyquist);
    if (Math.abs(image - other.frequency) * other.points.span < 0.25) return true;
  }
  return false;
}

/** The doubt about eclipses that few points show, as chance lines those up at many periods. */
function sparseEclipses(curve: Curve): string[] {
  const { kind, faintShare, lowest, range } = shapeOf(curve);
  if (kind !== "eclipses" || faintShare > DETACHED) return [];
  const middle = seriesAt(curve.terms, lowest)[0] + range / 2;
  const faint = curve.points.time.filter((_, k) => curve.shape[k] < middle);
  const visits = visitsIn(faint, VISIT / 10 / curve.frequency);
  return visits < LEAST_IN_ECLIPSE ? [`The eclipses rest on only ${counted(visits, "visit")}`] : [];
}

/** The spectral window: 0 for times that are spread over a cycle, and 1 for times at one phase. */
function rhythmOf(time: Float64Array, frequency: number): number {
  const angles = time.map((t) => 2 * Math.PI * frequency * t);
  return Math.hypot(sum(angles.map(Math.cos)), sum(angles.map(Math.sin))) / time.length;
}

/** Reasons to doubt a period that lie in the times alone. */
function samplingDoubts(curve: Curve, grid: SearchGrid): string[] {
  const { frequency, points: { time, span } } = curve, doubts: string[] = [];
  const cycles = frequency * span;
  if (cycles < LEAST_CYCLES) {
    doubts.push(
      `The data span only ${formatNumber(cycles, 2)} cycles of ${days(curve)}, so it may not ` +
        "repeat. To look for a shorter period beneath a trend, flatten first",
    );
  } else if (Math.min(Math.abs(frequency - grid.first), grid.last - frequency) < grid.step) {
    doubts.push(`${days(curve)} is at the end of the range, and the period may lie beyond it`);
  }
  if (cycles >= LEAST_CYCLES && !isRevisited(time, frequency)) {
    doubts.push(`Most phases of ${days(curve)} were seen at one time only, so it may not repeat`);
  }
  const phases = time.map((t) => frequency * t - Math.floor(frequency * t)).sort();
  const gap = Math.max(extent(differences(phases))[1], 1 + phases[0] - phases.at(-1)!);
  if (gap > WIDEST_GAP && cycles >= LEAST_CYCLES) {
    doubts.push(`No point falls in ${Math.round(100 * gap)}% of the cycle of ${days(curve)}`);
  }
  // A slow drift, of too few cycles to count, shows this near to each rhythm of the observing.
  const reach = clamp(YEARLY, 0.5 / span, LEAST_CYCLES / span);
  const strongest = mainHarmonic(curve).main * frequency;
  const echoes = (rate: number): boolean =>
    span * rate > 1 && rhythmOf(time, rate) > LEAST_RHYTHM &&
    [1, 2, 3].some((n) => Math.abs(strongest - n * rate) < reach);
  if (echoes(DAILY) || echoes(SIDEREAL)) {
    doubts.push(`${days(curve)} keeps step with the day, as airmass or a slow drift does`);
  } else if (Math.abs(frequency - YEARLY) * span < 0.5 && rhythmOf(time, YEARLY) > LEAST_RHYTHM) {
    doubts.push(`${days(curve)} is a year, as the seasons give`);
  }
  return doubts;
}

/**
 * Judges the best of the ranked periods. `band` is the best sampled one, and `magnitudes` is the
 * size of one unit of a column of magnitudes.
 */
export function judge(
  ranking: Ranking,
  grid: SearchGrid,
  band: number,
  magnitudes: number,
): Judgement {
  const { curves, constant } = ranking, [found] = curves;
  // The peak's share of a prior that is even in ln(period).
  const width = Math.sqrt(2 * Math.PI * ranking.redundancy) * found.frequencyStep().error;
  const share = Math.min(1, width / found.frequency / Math.log(grid.last / grid.first));
  const significance = found.evidence - constant.evidence + Math.log(share);
  if (!(significance > CLEAR / 3)) {
    const warnings = [
      `No period is significant. The best, ${days(found)}, is no more than noise gives`,
    ];
    return { curves, rivals: [], verdict: "none", warnings, notes: [] };
  }
  const double = doubling(ranking, band, magnitudes), best = double?.leads ? double.twice : found;
  const warnings = [...samplingDoubts(best, grid), ...sparseEclipses(found)];
  if (significance < CLEAR) {
    warnings.push(
      `The odds for ${days(best)} against noise are only ${
        Math.round(Math.exp(significance))
      } to 1`,
    );
  }
  // A multiple of the period holds the same curve, so it is a rival only if it is better.
  const rivals = curves.slice(1).filter((curve) =>
    curve !== double?.twice &&
    scoreOf(found) - scoreOf(curve) < (holds(curve, found, grid) ? -CLEAR / 2 : CLEAR)
  );
  if (rivals.length > 0) {
    const relation = relationOf(rivals[0], found);
    warnings.push(
      `${days(rivals[0])}${relation && ` (${relation})`} fits about as well as ${days(found)}`,
    );
  }
  if (double?.doubt) {
    warnings.push(double.doubt);
    rivals.unshift(double.leads ? found : double.twice);
  }
  return {
    curves: [...new Set([best, ...rivals, ...curves])],
    rivals,
    verdict: warnings.length > 0 ? "doubtful" : "detected",
    warnings,
    notes: double?.note ? [double.note] : [],
  };
}
