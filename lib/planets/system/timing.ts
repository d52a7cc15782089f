// Gives each transit of a planet its own time, if the user or the data call for it.
import { AstroError } from "../../base/errors.ts";
import { without } from "../../fit/model/state.ts";
import { namesOf, offsetNames } from "../../models/system/layout.ts";
import { layoutOf } from "../../models/system/system.ts";
import { linspace } from "../../numeric/arrays.ts";
import { median, sum } from "../../numeric/statistics.ts";
import type { Draft } from "../auto/draft.ts";
import { pooled, type Train } from "../detect/evidence.ts";
import { type Inquiry, planetsOf, valuesOf, withPrior, withTraits } from "./inquiry.ts";
import type { Signals } from "./signals.ts";
import type { Trains } from "./transits.ts";

/** Each transit is sought at so many times, up to one duration from where it is due. */
const TRIALS = 121;
/** A transit can be timed by itself at this signal-to-noise ratio. */
const TIMED_SNR = 5;
/** The most transits that get their own times: unasked, and at all. */
const MOST_UNASKED = 40, MOST_TIMED = 150;
/** The times vary if they gain this many standard deviations of χ² over a strict period, and this much more. */
const VARYING_SIGMAS = 4, VARYING_GAIN = 12;
/** A transit's time is known to about its duration over this many times its signal-to-noise ratio. */
const SHARPNESS = 3;
/** The prior on the delays is at least this many such errors wide, so that it shrinks them by under 4%. */
const PRIOR_ERRORS = 5;

interface Delay {
  readonly time: number;
  readonly delay: number;
  readonly snr: number;
  /** What the delay gains in χ². */
  readonly gain: number;
}

/** When each of a train's dips is at its strongest. One that is too faint to tell stays where it is due. */
function delaysOf(signals: Signals, train: Train): Delay[] {
  const evidence = signals.evidenceFor(train), excesses = evidence.excesses(train);
  const trials = linspace(-train.duration, train.duration, TRIALS);
  return train.dips.map(({ cycle }) => {
    const time = train.epoch + cycle * train.period;
    const snrs = trials.map((delay) =>
      pooled(evidence.dips({ ...train, epoch: time + delay, period: 0 }, excesses)).snr
    );
    const snr = Math.max(...snrs), due = Math.max(0, snrs[TRIALS >> 1]);
    if (snr < TIMED_SNR) return { time, delay: 0, snr: due, gain: 0 };
    return { time, delay: trials[snrs.indexOf(snr)], snr, gain: snr ** 2 - due ** 2 };
  });
}

/** The gain in χ² by which so many transits show that they keep no strict period. */
function leastGain(count: number): number {
  return count - 2 + VARYING_SIGMAS * Math.sqrt(2 * (count - 2)) + VARYING_GAIN;
}

/** The fitted draft without the delays that nobody asked for and that a strict period fits as well as. */
export function withoutIdleDelays(inquiry: Inquiry, start: Draft): Draft {
  const asked = layoutOf(inquiry.stated).planets.filter(({ ttv }) => ttv).map(({ name }) => name);
  let draft = start;
  for (const { name, cycles } of planetsOf(start)) {
    if (!cycles || asked.includes(name)) continue;
    const offsets = offsetNames({ name, cycles }),
      strict = withTraits(draft, name, { ttv: undefined, cycles: undefined });
    const punctual = inquiry.refitted({ ...strict, values: without(strict.values, offsets) });
    if (punctual.cost - draft.cost < leastGain(cycles.length)) draft = punctual;
    else {inquiry.notes.push(
        `The transits of ${name} keep no strict period, so each has its own time`,
      );}
  }
  return draft;
}

/** The draft with a delay for each transit of the planets that are to have them. */
export function withDelays(
  inquiry: Inquiry,
  start: Draft,
  signals: Signals,
  trains: Trains,
): Draft {
  let draft = start;
  for (const { name, ttv, cycles: known } of planetsOf(start)) {
    const train = trains.get(name), count = train?.dips.length ?? 0;
    if (ttv && (count < 3 || count > MOST_TIMED)) {
      throw new AstroError(
        `ttv needs 3 to ${MOST_TIMED} transits, but the data hold ${count} of planet ${name}`,
      );
    }
    const isOpen = ttv === undefined && inquiry.isChoosing && count >= 3 && count <= MOST_UNASKED;
    if (!train || !(ttv || isOpen || known)) continue;
    const delays = delaysOf(signals, train), dof = count - 2;
    if (!ttv && !known && sum(delays.map(({ gain }) => gain)) < leastGain(count)) continue;
    const { per, T0 } = namesOf(name), values = valuesOf(draft);
    const cycles = delays.map(({ time }) => Math.round((time - values[T0]) / values[per]));
    const late = delays.map(({ time, delay }, k) =>
      time + delay - values[T0] - cycles[k] * values[per]
    );
    // The prior makes per and T0 the line through the times, with errors that allow for the scatter about it.
    const error = train.duration / (SHARPNESS * Math.max(1, median(delays.map(({ snr }) => snr))));
    const width = Math.max(
      Math.sqrt(sum(late.map((delay) => delay * delay)) / dof),
      PRIOR_ERRORS * error,
    );
    draft = withTraits(draft, name, { ttv: true, cycles });
    offsetNames({ name, cycles }).forEach((offset, k) => {
      const free = [...draft.free, offset], moved = { ...draft.values, [offset]: late[k] };
      draft = withPrior({ ...draft, free, values: moved }, offset, 0, Number(width.toPrecision(2)));
    });
  }
  return draft;
}
