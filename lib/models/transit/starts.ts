// Turns a box that the data show into starting values of a transit.
import type { Values } from "../../fit/model/definition.ts";
import { clamp } from "../../numeric/arrays.ts";
import { DEGREE } from "../../numeric/constants.ts";
import type { Box } from "../../timeseries/box/event.ts";
import { nearness, orbitOf } from "./geometry.ts";

/** Values whose transit has a box's depth and length, at an impact parameter of the caller's choice. */
export function shapedLike(
  box: Pick<Box, "depth" | "duration">,
  values: Values,
  free: readonly string[],
  impact: number,
): Values {
  const orbit = orbitOf(values), near = nearness(orbit), start = { ...values };
  if (free.includes("p")) start.p = clamp(Math.sqrt(box.depth * (1 + values.b)), 1e-3, 0.95);
  // Half the chord is the distance at conjunction times this.
  const sine = Math.sin(
    Math.min(1.2, Math.PI * box.duration / values.per * Math.sqrt(1 - orbit.e ** 2) / near ** 2),
  );
  if (free.includes("a")) {
    const distance = free.includes("i")
      ? Math.sqrt(1 - impact ** 2) / sine
      : 1 / Math.hypot(sine, orbit.cosI);
    start.a = Math.max(distance / near, 1.1 * (1 + start.p) / (1 - orbit.e));
  } else impact = Math.sqrt(Math.max(0.01, 1 - (start.a * near * sine) ** 2));
  if (free.includes("i")) start.i = Math.acos(Math.min(0.99, impact / (start.a * near))) / DEGREE;
  return start;
}

/** A period for a lone transit: the one that the starting `a` implies, if no second transit then meets the data. */
export function assumedPeriod(box: Pick<Box, "duration">, { a }: Values, span: number): number {
  return Number(Math.max(Math.PI * a * box.duration / 0.87, 1.5 * span).toPrecision(2));
}
