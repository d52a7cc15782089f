// The errors of a fit's or a posterior's quantities, in a form that keeps their correlations.
import type { Result } from "../../lib/base/value.ts";
import type { Values } from "../../lib/fit/model/definition.ts";
import { applyTies } from "../../lib/fit/model/state.ts";
import type { Fit } from "../../lib/fit/report/fit.ts";
import type { Posterior } from "../../lib/fit/sample/posterior.ts";
import { dot, symmetricEigen } from "../../lib/numeric/matrix.ts";
import type { Spread } from "../../lib/numeric/propagation.ts";
import { mean } from "../../lib/numeric/statistics.ts";

/** For a quantity's name, how it moves with each independent cause, at any scale. */
type Directions = (name: string) => Float64Array | undefined;

/** Samples from which a posterior's correlations are taken. */
const DRAWS = 10_000;
/** Derived quantities are differentiated over this share of a standard error. */
const STEP = 1e-3;

/** The causes are the principal axes of the parameters' correlations. */
function directionsOfFit({ free, covariance, model: { definition, state } }: Fit): Directions {
  const at = (i: number, j: number): number => covariance[i * free.length + j];
  const places = [...free.keys()].filter((k) => at(k, k) > 0), n = places.length;
  const correlations = places.flatMap((i) =>
    places.map((j) => at(i, j) / Math.sqrt(at(i, i) * at(j, j)) || 0)
  );
  const { values: variances, vectors } = symmetricEigen(correlations, n);
  const moved = (place: number, share: number): Values => {
    const values = { ...state.values };
    values[free[place]] += share * Math.sqrt(at(place, place));
    applyTies(definition, state, values);
    const derived = Object.entries(definition.derive?.(values) ?? {});
    return { ...Object.fromEntries(derived.map(([name, { value }]) => [name, value])), ...values };
  };
  const ends = places.map((place) => [moved(place, -STEP), moved(place, STEP)]);
  return (name) => {
    const changes = ends.map(([low, high]) => high[name] - low[name]);
    return variances.map((variance, axis) =>
      Math.sqrt(Math.max(0, variance)) *
      changes.reduce((total, change, k) => total + change * vectors[k * n + axis], 0)
    );
  };
}

/** The causes are the samples. */
function directionsOfPosterior(posterior: Posterior): Directions {
  const samples = posterior.samples(DRAWS);
  return (name) => {
    if (!samples.names.includes(name)) return undefined;
    const cells = samples.numbers(name), center = mean(cells);
    return cells.map((cell) => cell - center);
  };
}

const known = new WeakMap<Result, { directions: Directions; spreads: Map<string, Spread> }>();

/** The spread of a quantity, of the size that is reported. A fixed one has none. */
export function spreadOfMember(result: Result, name: string): Spread | undefined {
  const source = result as Fit | Posterior;
  const quantity = { ...source.derived, ...source.params }[name];
  if (!quantity || (quantity.error === undefined && !source.free.includes(name))) return undefined;
  if (!known.has(result)) {
    const directions = source.kind === "fit"
      ? directionsOfFit(source)
      : directionsOfPosterior(source);
    known.set(result, { directions, spreads: new Map() });
  }
  const { directions, spreads } = known.get(result)!, { error = NaN } = quantity;
  if (!spreads.has(name)) {
    const moves = directions(name), size = moves ? Math.sqrt(dot(moves, moves)) : 0;
    const spread: [object, Float64Array] = size > 0
      ? [result, moves!.map((move) => move * error / size)]
      : [quantity, Float64Array.of(error)];
    spreads.set(name, new Map([spread]));
  }
  return spreads.get(name);
}
