// The quantities of a fit or a posterior as a paper shows them.
import { formatMeasurement, formatNumber } from "../../base/format.ts";
import {
  distinctSymbols,
  NOISE_SYMBOLS,
  ORBIT_SYMBOLS,
  PHASE_CURVE_SYMBOLS,
  STAR_SYMBOLS,
  type Symbols,
  typesetUnit,
} from "../../plot/symbols.ts";
import { literal } from "../../plot/typeset.ts";
import { isFullDate } from "../../time/clock.ts";
import type { Model } from "../model/model.ts";
import { epochClock } from "./epochs.ts";

/** A value with its error or its interval. */
export interface Measured {
  readonly value: number;
  readonly error?: number;
  readonly lower?: number;
  readonly upper?: number;
  readonly unit?: string;
  readonly free?: boolean;
}

/** What a fit and a posterior have in common. */
export interface Measurements {
  readonly model: Model;
  readonly params: Readonly<Record<string, Measured>>;
  readonly derived: Readonly<Record<string, Measured>>;
}

/** A quantity in a table. Its symbol, value and unit are labels, with TeX between dollar signs. */
export interface Row {
  readonly name: string;
  readonly symbol: string;
  readonly value: string;
  readonly unit: string;
  readonly isFixed: boolean;
  readonly isDerived: boolean;
}

const EPOCH = /^(T0|t0|tau|transit\d+)(_|$)/;

const isOrbit = ({ definition: { type } }: Model): boolean =>
  /\b(transit|rm|rv|planets|phasecurve)\b/.test(type) && !type.startsWith("expression");

function symbolsFor(model: Model): Symbols {
  const { type, sets = [] } = model.definition, hasFlux = sets.some(({ curve }) => curve.relative);
  const common = { ...STAR_SYMBOLS, ...NOISE_SYMBOLS, ...hasFlux && { scale: "F_0" } };
  if (!isOrbit(model)) return common;
  if (type.startsWith("phasecurve")) return { ...common, ...PHASE_CURVE_SYMBOLS };
  // These models' w is the planet's, half a turn from the ω of papers.
  const own = ["transit pal-kep", "rm ohta-ell"].includes(type) && { w: "\\omega_p" };
  return { ...common, ...ORBIT_SYMBOLS, ...own };
}

/** The symbols that depend on what else a system has: its single transits, and masses without an inclination. */
function planetSymbols(names: readonly string[]): Symbols {
  return Object.fromEntries(names.flatMap((name) => {
    const [, stem, number = "", planet] = /^(ttv|transit|msini)(\d+)?_(\w+)$/.exec(name) ?? [];
    if (stem === "msini") {
      return [[`mass_${planet}`, `M_{\\mathrm{min,${planet.replaceAll("_", ",")}}}`]];
    }
    return number ? [[stem + number, `${stem === "ttv" ? "\\Delta t" : "t"}_{${number}}`]] : [];
  }));
}

/** The symbol of each quantity. No two are alike. */
export function symbolsOf({ model, params, derived }: Measurements): Map<string, string> {
  const names = Object.keys({ ...params, ...derived });
  return distinctSymbols(names, {
    ...symbolsFor(model),
    ...isOrbit(model) && planetSymbols(names),
  });
}

/** A quantity's unit. That of an epoch is the clock of the data. */
export function unitOf(model: Model, name: string, { value, unit = "" }: Measured): string {
  if (!isOrbit(model) || unit !== "d" || !EPOCH.test(name)) return literal(unit);
  return epochClock(model, "T0", value, unit) ??
    `${isFullDate(value) ? "JD" : "d"}, system not stated`;
}

/** A value with its errors as TeX, cut at the second figure of the smaller error. If `isStacked`, equal errors too are above each other. */
export function measurementTex(
  { value, error = NaN, lower, upper }: Measured,
  isStacked = false,
): string {
  const below = lower === undefined ? error : value - lower;
  const above = upper === undefined ? error : upper - value;
  // A value on its bound has an error on one side only.
  const least = Math.min(below || above, above || below);
  const [shown] = least > 0 ? formatMeasurement(value, least) : [formatNumber(value, 13)];
  const [digits, exponent] = shown.split("e");
  const power = exponent ? ` \\times 10^{${Number(exponent)}}` : "";
  if (!(least > 0)) return digits + power;
  const decimals = digits.split(".")[1]?.length ?? 0;
  const [low, high] = [below, above].map((size) =>
    size < Infinity ? (size / 10 ** Number(exponent ?? 0)).toFixed(decimals) : "\\infty"
  );
  const whole = low === high && !isStacked
    ? `${digits} \\pm ${low}`
    : `${digits}^{+${high}}_{-${low}}`;
  return power ? `(${whole})${power}` : whole;
}

/** The parameters, and then the derived quantities. */
export function rowsOf(result: Measurements): Row[] {
  const { model, params, derived } = result, symbols = symbolsOf(result);
  return Object.entries({ ...params, ...derived }).map(([name, quantity]) => {
    const isDerived = Object.hasOwn(derived, name), hasError = quantity.error !== undefined;
    const isFixed = quantity.free === false && !hasError && !isDerived;
    // As in the printed report, what was computed but has no error is cut to six figures.
    const isCut = !hasError && !isFixed && Math.abs(quantity.value) < 1000;
    const value = isCut ? Number(quantity.value.toPrecision(6)) : quantity.value;
    return {
      name,
      symbol: symbols.get(name)!,
      value: Number.isFinite(value) ? `$${measurementTex({ ...quantity, value })}$` : "--",
      unit: typesetUnit(unitOf(model, name, quantity)),
      isFixed,
      isDerived,
    };
  });
}
