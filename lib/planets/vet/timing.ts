// The test that a train's dips keep time, without which their mean is wider and shallower than any of them.
import { formatNumber } from "../../base/format.ts";
import type { SignalTest } from "../../fit/report/fit.ts";
import { linspace } from "../../numeric/arrays.ts";
import { median, sum } from "../../numeric/statistics.ts";
import { type Evidence, pooled, type Train } from "../detect/evidence.ts";
import { testOf } from "./verdict.ts";

/** A dip can be timed alone at this signal-to-noise ratio. So many are needed, and so many are enough. */
const TIMED_SNR = 8, LEAST_DIPS = 3, MOST_DIPS = 40;
/** The shifts that are tried, in durations. */
const SHIFTS = linspace(-0.4, 0.4, 41);
/** Noise gains about 1 in χ² from a dip's best shift, and spots a few. Real shifts gain this in the typical dip. */
const SHIFT_GAIN = 9;
/** Shifts of this share of the duration, as a root mean square, begin to bias p. */
const SMEARING = 0.05;

/** The test, if enough of the dips can be timed. */
export function timingTest(train: Train, evidence: Evidence): SignalTest[] {
  const timed = train.dips.filter((dip) => pooled([dip]).snr > TIMED_SNR).slice(0, MOST_DIPS);
  if (timed.length < LEAST_DIPS) return [];
  const { epoch, period, duration } = train, excesses = evidence.excesses(train);
  const best = timed.map((dip) => {
    const ratios = SHIFTS.map((shift) =>
      pooled(
        evidence.dips(
          { ...train, period: 0, epoch: epoch + dip.cycle * period + shift * duration },
          excesses,
        ),
      ).snr
    );
    const most = Math.max(...ratios);
    return { shift: SHIFTS[ratios.indexOf(most)], gain: most ** 2 - pooled([dip]).snr ** 2 };
  });
  const scatter = Math.sqrt(sum(best.map(({ shift }) => shift ** 2)) / best.length);
  return [testOf(
    "timing",
    scatter > SMEARING && median(Float64Array.from(best, ({ gain }) => gain)) > SHIFT_GAIN,
    "doubtful",
    `The transits come early and late by about ${
      formatNumber(1440 * scatter * duration, 2)
    } min, which biases a fit with a strict period. Use model planets with ttv=true`,
    "The transits keep time",
  )];
}
