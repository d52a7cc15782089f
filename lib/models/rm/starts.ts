// What the searches for a start of both velocity models share.
import { AstroError } from "../../base/errors.ts";
import type { FitAttempt, StartSearch, Values } from "../../fit/model/definition.ts";
import { clamp } from "../../numeric/arrays.ts";

/** The names among `usual` to vary, unless the user chose. */
export function freeAmong(
  { free, fixed }: StartSearch,
  usual: readonly string[],
): readonly string[] {
  return free ?? usual.filter((name) => !fixed.has(name));
}

/** A periodic value moved by whole periods to lie nearest `center`, or the middle of its bounds. */
export function wrapped(
  { bounds }: StartSearch,
  name: string,
  value: number,
  period: number,
  center: number,
): number {
  const [low, high] = bounds[name] ?? [-Infinity, Infinity];
  const middle = high - low < period
    ? (low + high) / 2
    : clamp(center, low + period / 2, high - period / 2);
  return value - period * Math.round((value - middle) / period);
}

/** The best of the optimiser's runs from `base` with each guess, of which only free values count. */
export function bestAttempt(
  search: StartSearch,
  base: Values,
  free: readonly string[],
  guesses: readonly Values[],
): FitAttempt {
  const starts = new Map(guesses.map((guess) => {
    const values = { ...search.values, ...base };
    for (const name of free) {
      if (!(name in values)) continue;
      const [low, high] = search.bounds[name] ?? [-Infinity, Infinity];
      values[name] = clamp(guess[name] ?? values[name], low, high);
    }
    return [JSON.stringify(values), values];
  }));
  // A later start must do clearly better, so that of equal solutions the user's own is kept.
  const best = [...starts.values()].map((values) => search.attempt({ values, free }))
    .reduce((best, next) => next.cost + 1e-6 * Math.abs(next.cost) < best.cost ? next : best);
  if (Number.isFinite(best.cost)) {
    return { ...best, values: { ...search.values, ...base, ...best.values } };
  }
  throw new AstroError("No start within the bounds gives a physical model");
}
