// The sky at many moments, from that of the nearest hour.
import type { Control } from "../../base/value.ts";
import { Frame } from "./frame.ts";
import type { Observer } from "./observer.ts";

/** `compute` for the nearest of `steps` moments in each day, remembered. */
export function everyStep<T>(steps: number, compute: (jd: number) => T): (jd: number) => T {
  const known = new Map<number, T>();
  return (jd) => {
    const step = Math.round(jd * steps);
    if (!known.has(step)) known.set(step, compute(step / steps));
    return known.get(step)!;
  };
}

/** A local direction after the sky has made so many turns. */
export function turned([x, y, z]: Float64Array, turns: number): Float64Array {
  const cosine = Math.cos(2 * Math.PI * turns), sine = Math.sin(2 * Math.PI * turns);
  return Float64Array.of(x * cosine - y * sine, x * sine + y * cosine, z);
}

/** An observer's frame at the whole hour nearest to a Julian date, and the Sun's direction in it. */
export function skyByHour(
  { frame: { ephemeris, site } }: Observer,
  { signal }: Control = {},
): (jd: number) => { frame: Frame; sun: Float64Array } {
  return everyStep(24, (jd) => {
    signal?.throwIfAborted();
    const frame = new Frame(ephemeris, site, jd);
    return { frame, sun: frame.body("Sun") };
  });
}
