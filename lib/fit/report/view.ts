// The horizontal axis of a fit's picture: time, or the time or phase from a repeating event.
import { AstroError } from "../../base/errors.ts";
import { withUnit } from "../../base/format.ts";
import { indicesWhere } from "../../numeric/arrays.ts";
import { extent } from "../../numeric/statistics.ts";
import { clockUnit, symbolOf } from "../../plot/symbols.ts";
import { literal } from "../../plot/typeset.ts";
import { clockOf } from "../data/clocks.ts";
import type { DataSet, Folding, Quantity, Values } from "../model/definition.ts";

/** A folded view reaches this many durations to each side of its event. */
const REACH = 1.25;
/** Data without an event are folded once they span this many periods. */
const LEAST_CYCLES = 1.2;

/** Where each point goes, and the model's x at each place. */
export interface View {
  readonly label: string;
  /** What it is folded on, if it is. */
  readonly folding?: Folding;
  readonly range: readonly [number, number];
  placeOf(x: number): number;
  abscissa(place: number): number;
}

/** A quantity as an axis label. */
export function labelOf({ name, unit }: Quantity): string {
  const symbol = symbolOf(name), isWord = symbol === name && name.length > 1;
  const words = name === "rv" ? "Radial velocity" : name[0].toUpperCase() + name.slice(1);
  return withUnit(isWord ? words : symbol, unit && literal(unit));
}

/** Whether a set holds a star's velocities. */
export function isVelocity({ curve }: DataSet): boolean {
  return curve.y.name === "rv";
}

/** The view of some sets as they were measured. They share the clock of the first. */
export function plainView(sets: readonly DataSet[]): View {
  const [{ data, curve }] = sets, { name, unit = curve.x.unit } = data.xQuantity;
  const label = curve.x.name === "time"
    ? labelOf({ name: "time", unit: clockUnit(clockOf(data)) ?? unit })
    : labelOf({ name, unit });
  const range = extent(sets.flatMap(({ data }) => extent(data.x)));
  return { label, range, placeOf: (at) => at, abscissa: (place) => place };
}

/** The ways to fold: hours from the event, phases with it in the middle, and phases from 0 to 1. */
export function foldedViews(folding: Folding): [hours: View, centered: View, phases: View] {
  const { period, epoch, duration = period } = folding;
  const view = (label: string, unit: number, range: [number, number], start: number): View => ({
    label,
    folding,
    range,
    placeOf: (time) => (time - epoch - period * Math.floor((time - epoch) / period - start)) / unit,
    abscissa: (place) => epoch + place * unit,
  });
  const reach = 24 * Math.min(period / 2, REACH * duration);
  return [
    view("Time from mid-transit (h)", 1 / 24, [-reach, reach], -0.5),
    view("Phase from conjunction", period, [-0.5, 0.5], -0.5),
    view("Phase", period, [0, 1], 0),
  ];
}

/** Whether sets hold more than one event, or more than one period if there are no events. */
function isRepeated(sets: readonly DataSet[], { folding, range, placeOf }: View): boolean {
  const { period, epoch, duration } = folding!;
  const ends = sets.flatMap(({ data: { x } }) => {
    const near = indicesWhere(
      x.length,
      (k) => placeOf(x[k]) >= range[0] && placeOf(x[k]) <= range[1],
    );
    return near.length > 0 ? [x[near[0]], x[near.at(-1)!]] : [];
  });
  const [first, last] = extent(ends);
  if (!duration) return last - first > LEAST_CYCLES * period;
  return Math.round((last - epoch) / period) > Math.round((first - epoch) / period);
}

/** The view of some sets that have one curve. By default it is folded if they repeat. */
export function viewOf(sets: readonly DataSet[], values: Values, fold?: boolean): View {
  const [{ curve, localize }] = sets, own = localize(values), folding = curve.folding?.(own);
  if (fold && !folding) throw new AstroError("This model has no period to fold on");
  if (!folding || fold === false) return plainView(sets);
  // Phases from 0 to 1 keep a planet's eclipse in one piece.
  const [hours, centered, phases] = foldedViews(folding);
  const view = folding.duration ? hours : isVelocity(sets[0]) ? centered : phases;
  // A fit that found nothing has a level curve, whose period means nothing.
  const isFlat = curve.evaluate(Float64Array.of(folding.epoch), own)[0] === curve.flatLevel;
  return fold || (!isFlat && isRepeated(sets, view)) ? view : plainView(sets);
}
