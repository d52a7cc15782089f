// What a column, an extension or a band holds, judged by its name.
import type { AxisKind } from "../units.ts";

/** How an uncertainty is stored. */
export type Spread = "sigma" | "variance" | "inverse variance";

const WAVELENGTH = "WAVE?|WAVELEN(GTH)?S?|WAVES|LAM|LAMBDA|WL|WVL|WLEN|AWAV|Λ";
const AXES: readonly (readonly [RegExp, AxisKind])[] = [
  [new RegExp(`^(LOG(10)?|LN)?(${WAVELENGTH})$`), "wavelength"],
  [/^(FREQ|FREQUENCY|NU)$/, "frequency"],
  [/^(WAVN|WAVENUMBER|WAVENO)$/, "wavenumber"],
  [/^(ENER|ENERGY)$/, "energy"],
  [/^(VEL|VELO|VELOCITY|VRAD|VOPT|VLSR|VHEL)$/, "velocity"],
];
const SPREADS: readonly (readonly [RegExp, Spread])[] = [
  [/^(E|ERR|ERRS|ERRORS?|SIG|SIGMA|NOISE|UNC|UNCERT|UNCERTAINTY|STD|STDD?EV|RMS)$/, "sigma"],
  [/^(VAR|VARIANCE|STAT)$/, "variance"],
  [/^(IVAR|INVVAR|IVARIANCE)$/, "inverse variance"],
];
/** Words for the flux itself, the likeliest first. */
const FLUX = [
  "FLUX",
  "FLAM",
  "FLAMBDA",
  "FNU",
  "FLX",
  "SPECTRUM",
  "SPEC",
  "SCI",
  "SCIENCE",
  "DATA",
];
/** Other things that may stand in for it. */
const SIGNAL = ["INTENSITY", "COUNTS", "NET", "F", "Y"];
const AUXILIARY =
  /^(MASK|DQ|QUAL|QUALITY|FLAGS?|SKY|BACKGROUND|BKG|BKGD|CONT|CONTINUUM|BLAZE|MODEL|SRES|TELLURIC)$/;

function wordsOf(name: string): string[] {
  return name.replace(/([a-z])([A-Z])/g, "$1 $2").toUpperCase()
    .replace(/INV(ERSE)?[ _-]?VAR(IANCE)?/, "IVAR").replace(/WAVE[ _]LENGTH/, "WAVE")
    .replace(/^(LOG|LOG10|LN)[ _(]+/, "$1").replace(/STAT[ _]?ERR/, "ERR")
    .replace(/^(SCI|ERR|QUAL|WAVE)DATA/, "$1")
    // NEID and KPF name each extension for its fibre.
    .replace(/SCI_?(?=FLUX|VAR|ERR|WAVE)/, "").replace(/^(SKY|CAL)(?=FLUX|VAR|WAVE)/, "$1 ")
    .replace(/(?<=_(?:FLUX|VAR|WAVE))(?=\d$)/, " ")
    .replace(/^[DE](FLUX|F|Y)$|^(FLUX|FLAM|F|Y)(?:ERR|ERROR)$/, "$1$2 ERR")
    .split(/[^\p{L}\d]+/u).filter(Boolean);
}

function lookUp<T>(table: readonly (readonly [RegExp, T])[], word: string): T | undefined {
  return table.find(([pattern]) => pattern.test(word))?.[1];
}

/** The sort of uncertainty that a name stands for, if any. */
export function spreadOf(name: string): Spread | undefined {
  return wordsOf(name).map((word) => lookUp(SPREADS, word)).find(Boolean);
}

/** The kind of axis that a name stands for, if any. */
export function axisKindOf(name: string): AxisKind | undefined {
  const words = wordsOf(name);
  if (spreadOf(name) || words.some((word) => FLUX.includes(word) || word === "F")) return undefined;
  return words.map((word) => lookUp(AXES, word)).find(Boolean);
}

/** The base of the logarithm that an axis by this name holds, if it holds one. */
export function logarithmOf(name: string): number | undefined {
  const prefix = wordsOf(name).map((word) => /^(LOG|LN)./.exec(word)?.[1]).find(Boolean);
  return prefix === "LOG" ? 10 : prefix ? Math.E : undefined;
}

/** Whether a name stands for something that goes with a spectrum but is not its flux. */
export function isAuxiliary(name: string): boolean {
  return Boolean(spreadOf(name) ?? axisKindOf(name)) ||
    wordsOf(name).some((w) => AUXILIARY.test(w));
}

function best(names: readonly string[], cost: (name: string) => number): string | undefined {
  const costs = names.map(cost), least = Math.min(...costs);
  return least < Infinity ? names[costs.indexOf(least)] : undefined;
}

/** The likeliest flux among some names: the plainest, so FLUX before FLUX_REDUCED before NET. */
export function findFlux(names: readonly string[]): string | undefined {
  return best(names, (name) => {
    const words = wordsOf(name), rank = [...FLUX, ...SIGNAL].findIndex((w) => words.includes(w));
    return rank < 0 || isAuxiliary(name) ? Infinity : 2 * rank + Math.min(1, words.length - 1);
  });
}

function stemOf(name: string): string[] {
  return wordsOf(name).filter((word) => !lookUp(SPREADS, word) && !FLUX.includes(word));
}

/** The axis that goes with a flux: B_WAVE for B_FLUX, else the plainest. */
export function findAxis(names: readonly string[], flux: string): string | undefined {
  const stem = stemOf(flux);
  return best(names, (name) => {
    const kind = axisKindOf(name), strangers = wordsOf(name).filter((w) => !stem.includes(w));
    if (!kind) return Infinity;
    const kinship = wordsOf(name).length - strangers.length;
    return strangers.length - kinship / 2 + (kind === "wavelength" ? 0 : 10);
  });
}

/** The uncertainty that goes with a flux: ERR_REDUCED for FLUX_REDUCED, never that of another. */
export function findError(names: readonly string[], flux: string): string | undefined {
  const stem = stemOf(flux).join(), own = wordsOf(flux).filter((word) => FLUX.includes(word));
  const isOnlyFlux = names.every((name) => name === flux || findFlux([name]) === undefined);
  return best(names, (name) => {
    const spread = spreadOf(name), about = wordsOf(name).filter((word) => FLUX.includes(word));
    const isOthers = about.some((word) => !own.includes(word) && names.some(equalTo(word)));
    if (!spread || name === flux || isOthers) return Infinity;
    if (stemOf(name).join() === stem) return (spread === "sigma" ? 0 : 1) + (about.length ? 0 : 2);
    return isOnlyFlux && !isAuxiliary(flux) && stemOf(name).length === 0 ? 4 : Infinity;
  });
}

/** A test for a name, in any letter case. */
export function equalTo(name: string): (other: string) => boolean {
  return (other) => other.toUpperCase() === name.toUpperCase();
}

/** Standard errors. Where the stored value allows none, as with no weight, they are NaN. */
export function asSigma(values: Float64Array, spread: Spread = "sigma"): Float64Array {
  if (spread === "sigma") return values;
  return values.map(spread === "variance" ? Math.sqrt : (x) => x > 0 ? 1 / Math.sqrt(x) : NaN);
}
