// The corner plot of a posterior.
import { AstroError } from "../../base/errors.ts";
import { withUnit } from "../../base/format.ts";
import { quantile } from "../../numeric/statistics.ts";
import { cornerOf, type CornerVariable } from "../../plot/corner.ts";
import type { Figure } from "../../plot/figure.ts";
import { displayable } from "../../plot/notebook.ts";
import { withOffset } from "../../plot/ticks.ts";
import type { Table } from "../../table/table.ts";
import {
  type Measured,
  type Measurements,
  measurementTex,
  symbolsOf,
  unitOf,
} from "../report/labels.ts";

/** The most quantities in one picture by default, and on request. */
const MOST_USUAL = 12, MOST_SHOWN = 16;
const MOST_SAMPLES = 40_000;
/** The share of the samples left off each end of an axis. */
const TAIL = 0.001;
/** A value this many times its axis's length is shown less its whole part, as a Julian date is. */
const LONG = 1e5;

/** What a picture needs of a posterior. */
export interface Sampled extends Measurements {
  readonly free: readonly string[];
  readonly params: Readonly<Record<string, Measured & { readonly ess?: number }>>;
  samples(count?: number): Table;
}

/** The names asked for, or else the free parameters without those of baselines and noise. */
export function shownNames({ free, model }: Sampled, names?: readonly string[]): readonly string[] {
  const physical = free.filter((name) => !model.parameter(name).isNuisance);
  const shown = names ?? (physical.length === 0 ? free : physical).slice(0, MOST_USUAL);
  if (shown.length > MOST_SHOWN) {
    throw new AstroError(
      `At most ${MOST_SHOWN} parameters fit in one picture: got ${shown.length}`,
    );
  }
  return shown;
}

function variableOf(
  all: Float64Array,
  measured: Measured,
  name: string,
  unit: string,
): CornerVariable {
  const [least, most] = [TAIL, 1 - TAIL].map((q) => quantile(all, q));
  const offset = least > 1000 && least > LONG * (most - least) ? Math.floor(measured.value) : 0;
  const [value, lower, upper] = [measured.value, measured.lower!, measured.upper!].map((x) =>
    x - offset
  );
  const symbol = offset ? `${name} − ${offset}` : name;
  const margin = most > least ? 0 : Math.abs(most) / 100 || 1;
  return {
    symbol,
    label: withOffset(withUnit(name, unit), offset),
    caption: measurementTex({ value, lower, upper }, true),
    marks: [value, lower, upper],
    range: [least - offset - margin, most - offset + margin],
    samples: all.map((x) => x - offset),
  };
}

/** The corner plot of some parameters or derived quantities. */
export function sampledCorner(posterior: Sampled, parameters?: readonly string[]): Figure {
  const { model, params, derived } = posterior;
  const table = posterior.samples(MOST_SAMPLES), symbols = symbolsOf(posterior);
  const variables = shownNames(posterior, parameters).map((key) => {
    const name = table.resolve(key), measured = params[name] ?? derived[name];
    const unit = unitOf(model, name, measured);
    return variableOf(table.numbers(name), measured, symbols.get(name)!, unit);
  });
  const sizes = Object.values(params).flatMap(({ ess }) => ess! > 0 ? [ess!] : []);
  const weights = new Float64Array(table.length).fill(1);
  return displayable(cornerOf(variables, weights, Math.min(table.length, ...sizes)));
}
