import { AstroError, checkPositive } from "../base/errors.ts";
import { counted } from "../base/format.ts";
import { mergeMessages, type Messages } from "../base/value.ts";
import { tableClock } from "../table/clock.ts";
import { alignEpoch } from "../time/clock.ts";
import { dayIn, type Series } from "./series.ts";

/** Transits or eclipses whose times are known. */
export interface KnownTransit {
  /** The middle of one, in days. */
  readonly T0: number;
  /** Time from first to last contact, in days. */
  readonly duration: number;
  /** The period in days; none for a single event. */
  readonly per?: number;
}

/** A mask is this much longer than its transit, for an ephemeris that is slightly off. */
const MASK_MARGIN = 1.2;

/** Which points of a series, in its ascending order, fall in the transits. */
export function transitMask(
  { table, names, time }: Series,
  transits: readonly KnownTransit[],
): Messages & { masked: Uint8Array } {
  const masked = new Uint8Array(time.length), day = dayIn(table, names.time);
  const clock = tableClock(table, names.time);
  const messages = transits.map(({ T0, duration, per }): Partial<Messages> => {
    checkPositive("duration", duration);
    checkPositive("per", per);
    if (!Number.isFinite(T0)) throw new AstroError(`T0 must be a finite number: got ${T0}`);
    if (per !== undefined && MASK_MARGIN * duration >= per) {
      throw new AstroError(
        `A duration of ${duration} d masks all of a period of ${per} d`,
        "For hours, write the unit, as in 3h",
      );
    }
    const aligned = alignEpoch("T0", T0, time[time.length >> 1] / day, clock);
    let count = 0;
    for (let k = 0; k < time.length; k++) {
      const elapsed = time[k] / day - aligned.epoch;
      const offset = per ? elapsed - per * Math.round(elapsed / per) : elapsed;
      if (Math.abs(offset) <= MASK_MARGIN * duration / 2) count += masked[k] = 1;
    }
    return mergeMessages(
      aligned,
      count > 0
        ? { notes: [`Masked ${counted(count, "point")} in the transits of T0 = ${T0}`] }
        : { warnings: [`No point falls in the transits of T0 = ${T0}`] },
    );
  });
  return { masked, ...mergeMessages(...messages) };
}
