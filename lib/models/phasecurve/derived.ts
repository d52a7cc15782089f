// What a fit reports besides its parameters.
import type { DerivedQuantity, Values } from "../../fit/model/definition.ts";
import { findRoot } from "../../numeric/roots.ts";
import { planetCurve } from "./integration/curve.ts";
import { direction, type Field, Points } from "./maps/surface.ts";
import type { System } from "./system.ts";
import { wrapPhase } from "./integration/track.ts";

const SCAN_STEPS = 180;

/**
 * Where a function of period 1 is greatest, from −½ to ½; NaN if it is flat. The slope's root is
 * sharp to rounding, which a search of the values is not, and errors come from differences of this.
 */
function peakOf(f: (turns: number) => number): number {
  const values = Array.from({ length: SCAN_STEPS }, (_, k) => f(k / SCAN_STEPS - 0.5));
  const most = Math.max(...values), best = values.indexOf(most) / SCAN_STEPS - 0.5;
  if (!(most - Math.min(...values) > 1e-7 * Math.abs(most))) return NaN;
  const slope = (x: number): number => f(x + 1e-4) - f(x - 1e-4);
  const [from, to] = [best - 1 / SCAN_STEPS, best + 1 / SCAN_STEPS];
  return slope(from) > 0 && slope(to) < 0 ? findRoot(slope, from, to, 1e-13) : best;
}

function alongEquator(field: Field): (turns: number) => number {
  const points = new Points(1);
  return (turns) => {
    points.count = 0;
    points.add(...direction(2 * Math.PI * turns, 0));
    field.shade(points);
    return points.value[0];
  };
}

/** The fluxes and brightness temperatures at the two conjunctions, and the offsets of the peak. */
export function derivedQuantities(system: System, values: Values): Record<string, DerivedQuantity> {
  const planet = system.planet(values), glow = system.glow(values);
  const curve = planetCurve(planet, false), { conjunction } = planet.track;
  const day = curve(conjunction), night = curve(0), derived: Record<string, DerivedQuantity> = {};
  if (glow) {
    const temperature = (flux: number): DerivedQuantity => ({
      value: glow.band.temperature(flux / (Math.PI * glow.scale)),
      unit: "K",
    });
    derived.T_day = temperature(day);
    derived.T_night = temperature(night);
  }
  derived.F_day = { value: day * 1e6, unit: "ppm" };
  derived.F_night = { value: night * 1e6, unit: "ppm" };
  if (!system.kind.hasOffset) return derived;
  const early = peakOf((turns) => curve(wrapPhase(conjunction - turns)));
  const { field } = planet.surface;
  derived.peak_offset = { value: 360 * early, unit: "deg" };
  derived.hotspot_offset = {
    value: field ? 360 * peakOf(alongEquator(field)) : values.lo0,
    unit: "deg",
  };
  return derived;
}
