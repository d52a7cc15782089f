// A star's observations and limits, in the units of the grid.
import { AstroError } from "../../base/errors.ts";
import { observation } from "./input/stars.ts";
import type { Limit, Observation, Settings, Star } from "./settings.ts";

/** The least and greatest value allowed. */
export type Window = readonly [low: number, high: number];

/** The solar model's large separations over the Sun's, by kind. Others are not scaled. */
export type SolarScales = ReadonlyMap<string, number>;

/** What picks out a star's models and gives their classical χ². */
export interface Constraints {
  readonly windows: ReadonlyMap<string, Window>;
  readonly terms: readonly (Observation & { readonly name: string })[];
  /** Codes of the evolutionary phases allowed, if the phase is fitted. */
  readonly phases?: readonly number[];
}

/** One unit of the grid in observed units: numax and most large separations are in solar units. */
export function gridUnit(name: string, { solarDnu, solarNumax }: Settings): number {
  if (name.startsWith("numax")) return solarNumax;
  return name.startsWith("dnu") && !name.startsWith("dnufit") ? solarDnu : 1;
}

/** What turns a value of the grid into a reported one. */
export function reportFactor(name: string, settings: Settings, scales: SolarScales): number {
  return gridUnit(name, settings) / (scales.get(name) ?? 1);
}

/** Limits as windows. `centerOf` gives the observation to which a limit's widths refer, if any. */
export function windowsOf(
  limits: readonly Limit[],
  settings: Settings,
  centerOf: (limit: Limit) => Observation | undefined,
): Map<string, Window> {
  return new Map(limits.map((limit) => {
    const { name, min, max, abstol, sigmacut } = limit, unit = gridUnit(name, settings);
    const center = centerOf(limit);
    if (!center) return [name, [min / unit, max / unit]];
    const { value, error } = center, reach = Math.min(abstol / 2, sigmacut * error || Infinity);
    return [name, [Math.max(min, value - reach) / unit, Math.min(max, value + reach) / unit]];
  }));
}

/** The constraints of a star. Refuses one that lacks what is fitted. */
export function constraintsOf(star: Star, settings: Settings, scales: SolarScales): Constraints {
  if (star.problem) throw new AstroError(star.problem);
  const phases = settings.fitsPhase ? star.phases : undefined;
  if (settings.fitsPhase && !phases) throw new AstroError(`${star.place}: phase is missing`);
  const scaled = (name: string, { value, error }: Observation) => {
    const unit = gridUnit(name, settings), scale = scales.get(name) ?? 1;
    return { name, value: value / unit * scale, error: error / unit * scale };
  };
  const terms = settings.fitted.map(({ name }) => scaled(name, observation(star, name)));
  const windows = windowsOf(
    settings.limits,
    settings,
    ({ name }) => terms.some((term) => term.name === name) ? observation(star, name) : undefined,
  );
  if (settings.seismic.length > 0 && settings.frequencies.dnuPrior) {
    const { value, error } = scaled("dnufit", observation(star, "dnu", false));
    const reach = Math.max(3 * error || 0, settings.frequencies.dnuFraction * value);
    const [low, high] = windows.get("dnufit") ?? [-Infinity, Infinity];
    windows.set("dnufit", [Math.max(low, value - reach), Math.min(high, value + reach)]);
  }
  return { windows, terms, phases };
}

/** The narrowest windows that hold those of all the stars. */
export function widestWindows(all: readonly Pick<Constraints, "windows">[]): Map<string, Window> {
  const widest = new Map<string, Window>();
  for (const { windows } of all) {
    for (const [name, [low, high]] of windows) {
      const [least, most] = widest.get(name) ?? [low, high];
      widest.set(name, [Math.min(least, low), Math.max(most, high)]);
    }
  }
  return widest;
}
