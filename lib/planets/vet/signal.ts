// Tests of a train of dips in long light curves, after those of LEO-vetter (Kunimoto et al. 2025).
// tools/simulate_transits.ts measures what they let through.
import { counted, formatNumber } from "../../base/format.ts";
import type { SignalTest } from "../../fit/report/fit.ts";
import { linspace } from "../../numeric/arrays.ts";
import { robustSigma, sum } from "../../numeric/statistics.ts";
import {
  type Ephemeris,
  type Evidence,
  pooled,
  strongestCell,
  type Train,
} from "../detect/evidence.ts";
import { timingTest } from "./timing.ts";
import { significanceTest, SIGNIFICANT, testOf } from "./verdict.ts";

/** Odd and even depths differ if by so many σ and by this fraction, or the larger one if they are few. */
const ODD_EVEN_SIGMAS = 3.3, ODD_EVEN_FRACTION = 0.015, ODD_EVEN_OF_FEW = 0.06;
/** A secondary eclipse counts at this significance opposite the transit, and at the higher one elsewhere. */
const OPPOSITE_SIGMAS = 3.5, ANYWHERE_SIGMAS = 5;
/** A planet's own is less than this share of the transit. */
const OCCULTATION_SHARE = 0.1;
/** And below this many times the light that it could reflect, which leaves room for its heat. */
const MOST_ALBEDO = 2.5;
/** A rise with this share of the dip's significance makes the star a variable. */
const RISE_SHARE = 0.65;
/** A dip longer than this share of its period is a wave. */
export const WAVE_SHARE = 0.25;
/** One dip carries a train if it has this share of its signal-to-noise ratio, and twice its due. */
const CARRYING_SHARE = 0.8;
/** A lone dip must be this significant, and this many times any rise, since glitches are not Gaussian. */
const LONE_SNR = 12, LONE_CONTRAST = 2;
/** Gaussian noise does not rise by this many σ, and chance can line up so many events that do. */
const GLITCH = 5.5, FEW_DIPS = 6;
/** A jump is tried at so many places. It fades over so many durations, and at least so many days. */
const JUMP_PLACES = 25, JUMP_DURATIONS = 8, JUMP_DAYS = 1;
/** It must gain this much in χ² over the dip, as it was the best of many. */
const JUMP_GAIN = 9;
/** So many other signals of up to so many dips, each with this share of the significance, are a crowd. */
const CROWD = 3, CHANCE_DIPS = 3, ALIKE_SHARE = 0.45;
/** So few dips must reach this signal-to-noise ratio, since they do not average a star's noise to a Gaussian. */
const FEW_SNR = 9;
/** A process of this quality rings like a sinusoid. */
const RINGING = 5;

const asDepth = (depth: number): string => formatNumber(depth, 3);

function oddEvenTest({ dips, depth, period }: Train): SignalTest[] {
  const groups = [0, 1].map((parity) => dips.filter(({ cycle }) => Math.abs(cycle % 2) === parity));
  if (groups.some((group) => group.length === 0)) return [];
  const [even, odd] = groups.map(pooled), dof = dips.length - 2;
  // Spots and sampling make dips differ anyway, so their own scatter sets the errors.
  const chi2 = sum(
    groups.flatMap((group, k) =>
      group.map(({ loss, weight }) => (loss / weight - [even, odd][k].depth) ** 2 * weight)
    ),
  );
  const error = Math.sqrt((1 / even.weight + 1 / odd.weight) * Math.max(1, chi2 / dof || 0));
  const difference = Math.abs(even.depth - odd.depth), sigmas = (difference / error).toFixed(1);
  const least = depth * (dof < 3 ? ODD_EVEN_OF_FEW : ODD_EVEN_FRACTION);
  return [testOf(
    "odd-even",
    difference > Math.max(ODD_EVEN_SIGMAS * error, least),
    "doubtful",
    `Odd and even transits differ in depth, ${asDepth(odd.depth)} against ${
      asDepth(even.depth)
    } (${sigmas}σ), ` +
      `as in an eclipsing binary of period ${formatNumber(2 * period, 5)} d`,
    `Odd and even transits agree in depth (${sigmas}σ)`,
  )];
}

function oneEventTest({ dips }: Train): SignalTest[] {
  if (dips.length < 3) return [];
  const all = pooled(dips),
    top = pooled([dips.reduce((a, b) => pooled([b]).snr > pooled([a]).snr ? b : a)]);
  const isCarried = top.snr > CARRYING_SHARE * all.snr && top.depth > 1.5 * all.depth;
  return [testOf(
    "one-event",
    isCarried,
    "doubtful",
    `One of the ${dips.length} transits carries the signal`,
    `The signal is spread over ${counted(dips.length, "transit")}`,
  )];
}

interface Phase {
  readonly phase: number;
  readonly depth: number;
  readonly snr: number;
}

/** What the train's template finds at the phases away from its own. */
function otherPhases(train: Train, rest: Evidence): Phase[] {
  const { epoch, period, duration } = train, { start, step, cells } = rest.events(duration, 6);
  const count = 2 * Math.ceil(period / step / 2), sums = new Float64Array(2 * count);
  for (let k = 0; k < cells.length; k += 2) {
    const turns = (start + k / 2 * step - epoch) / period,
      place = (turns - Math.floor(turns)) * count;
    // Phases are a little closer than events, so each takes the event nearest to it in every cycle.
    for (
      let bin = Math.ceil(place - count * step / period / 2);
      bin < place + count * step / period / 2;
      bin++
    ) {
      const at = 2 * ((bin + count) % count);
      sums[at] += cells[k];
      sums[at + 1] += cells[k + 1];
    }
  }
  const clear = Math.min(0.4, 1.3 * duration / period);
  return Array.from({ length: count }, (_, k) => ({
    phase: k / count,
    depth: sums[2 * k] / sums[2 * k + 1],
    snr: sums[2 * k] / Math.sqrt(sums[2 * k + 1]),
  })).filter(({ phase, snr }) => Number.isFinite(snr) && Math.abs(phase - 0.5) < 0.5 - clear);
}

/** The tests of what else happens in each period: a rise, a wave, or a second eclipse. */
function phaseTests(train: Train, rest: Evidence): SignalTest[] {
  const phases = otherPhases(train, rest), share = train.duration / train.period;
  if (phases.length === 0) return [];
  const independent = phases.length / 6,
    spread = robustSigma(Float64Array.from(phases, ({ snr }) => snr));
  const excess = Math.max(1, spread / (1 + 2.5 / Math.sqrt(independent)));
  const rise = -Math.min(...phases.map(({ snr }) => snr));
  const varies = (rise > RISE_SHARE * train.snr && rise > ANYWHERE_SIGMAS) ||
    (excess > 1.3 && train.snr / excess < SIGNIFICANT);
  const period = formatNumber(train.period, 5);
  const variation = testOf(
    "variation",
    varies || share > WAVE_SHARE,
    varies ? "none" : "doubtful",
    `The signal at ${period} d is not shaped like a transit: it lasts ${
      Math.round(100 * share)
    }% of the period, ` +
      `and the strongest rise has ${
        Math.round(100 * Math.max(0, rise) / train.snr)
      }% of its significance`,
    "The star is steady at the other phases of this period",
  );
  const excessOf = ({ phase, snr }: Phase): number =>
    snr / excess /
    (Math.abs(phase - 0.5) < share / 4 + 1e-9
      ? OPPOSITE_SIGMAS
      : Math.max(ANYWHERE_SIGMAS, rise + 1));
  const second = phases.reduce((a, b) => excessOf(b) > excessOf(a) ? b : a);
  // With a the orbit's size from the duration, a planet reflects at most depth / a².
  const albedo = second.depth / (train.depth * (Math.PI * share) ** 2);
  const isPlanets = second.depth < OCCULTATION_SHARE * train.depth && albedo < MOST_ALBEDO;
  const seen = `a secondary eclipse of depth ${asDepth(second.depth)} at phase ${
    second.phase.toFixed(2)
  }`;
  return [
    variation,
    testOf(
      "secondary",
      excessOf(second) > 1 && !isPlanets,
      "doubtful",
      `There is ${seen}, too deep for a planet, as in an eclipsing binary`,
      excessOf(second) > 1
        ? `There is ${seen}, which may be the planet's own`
        : "There is no secondary eclipse",
    ),
  ];
}

/** The signal-to-noise ratio of the strongest rise that is as long as a train's dips. */
function strongestRise({ duration }: Train, rest: Evidence): number {
  return Math.sqrt(strongestCell(rest.events(duration), -1).power);
}

/** Any few glitches fit some period, so a train of few dips must stand above the data's own rises. */
function glitchTest(train: Train, rest: Evidence): SignalTest[] {
  if (train.dips.length > FEW_DIPS) return [];
  const rise = strongestRise(train, rest), usual = train.snr / Math.sqrt(train.dips.length);
  return [testOf(
    "glitches",
    rise > Math.max(GLITCH, RISE_SHARE * usual) ||
      (train.dips.length <= CHANCE_DIPS && train.snr < FEW_SNR),
    "doubtful",
    `The ${
      counted(train.dips.length, "dip")
    } may be glitches: each has a signal-to-noise ratio near ${
      usual.toFixed(1)
    }, and the strongest rise ${rise.toFixed(1)}`,
    "No rise in the data is as strong as a transit",
  )];
}

/** The greatest signal-to-noise ratio of a jump up or down, or the start of a flare, within a dip. */
function strongestJump(evidence: Evidence, dip: Ephemeris, excesses: readonly number[]): number {
  const duration = Math.max(JUMP_DURATIONS * dip.duration, JUMP_DAYS);
  const edges = linspace(
    dip.epoch - 0.75 * dip.duration,
    dip.epoch + 0.75 * dip.duration,
    JUMP_PLACES,
  );
  const jumps = [...edges].flatMap((edge) =>
    ([1, -1] as const).map((lean) => ({
      epoch: edge + lean * duration / 2,
      period: 0,
      duration,
      slant: 0,
      lean,
    }))
  );
  return Math.max(...jumps.map((jump) => Math.abs(pooled(evidence.dips(jump, excesses)).snr)));
}

/** The test that each of a few dips is better explained by a transit than by one sudden change. */
function jumpTest(train: Train, evidence: Evidence): SignalTest[] {
  if (train.dips.length > FEW_DIPS) return [];
  const { epoch, period } = train, excesses = evidence.excesses(train);
  const jumps = train.dips.filter((dip) => {
    const jump = strongestJump(evidence, { ...train, epoch: epoch + dip.cycle * period }, excesses);
    return jump ** 2 > pooled([dip]).snr ** 2 + JUMP_GAIN;
  });
  return [testOf(
    "jump",
    jumps.length > 0 && 2 * jumps.length >= train.dips.length,
    jumps.length === train.dips.length ? "none" : "doubtful",
    `The flux jumps at ${
      jumps.map(({ cycle }) => (epoch + cycle * period).toFixed(2)).join(", ")
    }, where a transit would fall and rise again`,
    "The flux falls and rises again",
  )];
}

function loneTest(train: Train, rest: Evidence): SignalTest {
  const rise = strongestRise(train, rest);
  return testOf(
    "one-event",
    train.snr < Math.max(LONE_SNR, LONE_CONTRAST * rise),
    train.snr < rise ? "none" : "doubtful",
    `There is one dip only, and it may be a glitch: the strongest rise has a signal-to-noise ratio of ${
      rise.toFixed(1)
    }`,
    "There is one transit only, far stronger than any other event",
  );
}

/** For data with no transit, the word that the star is a periodic variable. */
function ringingTest({ filters }: Evidence): SignalTest[] {
  const process = filters.map(({ background }) => background.process).find((each) =>
    each && each.quality > RINGING
  );
  if (!process) return [];
  const period = formatNumber(2 * Math.PI / process.omega, 3);
  const message =
    `The star varies with a period near ${period} d, but as a sinusoid, whose rise is as strong as its dip: it is not shaped like a transit`;
  return [{ code: "variation", allows: "none", message }];
}

/**
 * The tests of a train. `rest` has it masked. `isNarrow` if its period was given, so that few places
 * were tried.
 */
export function signalTests(
  train: Train,
  evidence: Evidence,
  rest: Evidence,
  isNarrow = false,
): SignalTest[] {
  const significance = significanceTest(train.snr, isNarrow);
  if (significance.allows === "none") return [significance, ...ringingTest(evidence)];
  if (train.period === 0) {
    return [significance, ...jumpTest(train, evidence), loneTest(train, rest)];
  }
  return [
    significance,
    ...phaseTests(train, rest),
    ...oddEvenTest(train),
    ...oneEventTest(train),
    ...jumpTest(train, evidence),
    ...glitchTest(train, rest),
    ...timingTest(train, evidence),
  ];
}

/** The test that a train of few dips is not one of many alike, which is how glitches pair up by chance. */
export function crowdTest(train: Train, others: readonly Train[]): SignalTest[] {
  if (train.dips.length > CHANCE_DIPS) return [];
  const usual = ({ snr, dips }: Train): number => snr / Math.sqrt(dips.length);
  const alike = others.filter((other) =>
    other !== train && other.dips.length <= CHANCE_DIPS && usual(other) > ALIKE_SHARE * usual(train)
  );
  return [testOf(
    "crowd",
    alike.length >= CROWD,
    "doubtful",
    `The data have ${alike.length} other signals of a few dips that are nearly as strong, so these may all be glitches`,
    "The dips stand out from any others",
  )];
}

/** The test that no other period fits as well. */
export function rivalTest(period: number, rivals: readonly number[]): SignalTest {
  const listed = rivals.slice(0, 4).map((rival) => formatNumber(rival)).join(", ") +
    (rivals.length > 4 ? ", …" : "");
  return testOf(
    "rival-periods",
    rivals.length > 0,
    "doubtful",
    `The period is ambiguous: ${
      formatNumber(period)
    } d fits, but gaps in the data also allow ${listed}`,
    "No other period fits as well",
  );
}
