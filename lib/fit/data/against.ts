// Sets a model against data, which gives it a baseline and a noise model for each data set.
import { AstroError } from "../../base/errors.ts";
import type { Table } from "../../table/table.ts";
import type {
  ColumnChoice,
  DataComparison,
  ModelDefinition,
  Observations,
  Stretch,
} from "../model/definition.ts";
import type { Model } from "../model/model.ts";
import { onClockOf } from "./clocks.ts";
import { withLimitsTold } from "./limits.ts";
import { observe } from "./observations.ts";
import { selectRows } from "./rows.ts";
import { attachmentOf, type SetSettings, withoutData, withSets } from "./sets.ts";
import { oneSet } from "./split.ts";
import { tidied } from "./tidy.ts";

/** Which rows and columns to take, and how to compare the model with them. */
export interface DataOptions extends ColumnChoice, DataComparison {
  /** Ends the names of this set's own parameters, where there are several (default: its number). */
  readonly name?: string;
  /** Sets of one band share their limb darkening. */
  readonly band?: string;
  /** Length of an exposure in days, over which the curve is averaged for this set. */
  readonly exposure?: number;
  /** The column that names each row's instrument or band; or `night`, `cadence` or `none`. */
  readonly sets?: string | number;
  /** Takes only the rows that have this name in `sets`. */
  readonly only?: string;
  /** Drops repeated rows and placeholders for values or errors, which otherwise get a warning. */
  readonly tidy?: boolean;
  /** Whether to fit upper and lower limits, or leave them out (default: to fit them, with `chi2`). */
  readonly limits?: boolean;
  /** Stretches to set aside, such as another planet's transits. */
  readonly mask?: readonly Stretch[];
}

/** The data of one set, on the clock of `first` if there is one. */
export function observeSet(
  curve: ModelDefinition,
  whole: Table,
  options: DataOptions,
  first?: Observations,
): Observations {
  const table = options.only === undefined ? whole : oneSet(whole, options.sets, options.only);
  let data = curve.observe?.(table, options) ?? observe(table, curve, options);
  if (curve.relative || options.tidy) data = tidied(data, options.tidy ?? false);
  data = selectRows(first ? onClockOf(first, data) : data, options);
  const isFitted = (options.limits ?? true) && (options.objective ?? "chi2") === "chi2";
  if (data.x.length > 0) return withLimitsTold(data, isFitted);
  throw new AstroError(
    `No row of ${data.source ?? "the table"} is in the window and outside the mask`,
  );
}

/** What a model keeps of a data set. */
export function settingsOf(data: Observations, options: DataOptions): SetSettings {
  const { name, band, exposure, objective, jitter, rescale, gp, window, local } = options;
  return { data, name, band, exposure, objective, jitter, rescale, gp, window, local };
}

/**
 * The model set against the data in a table, ready for `fitModel`, `samplePosterior` or `joint`. It gains the
 * parameters of the baseline (`scale`, `slope_NAME`) and the noise (`jitter`, `noise`, `gp_…`).
 */
export function against(model: Model, table: Table, options: DataOptions = {}): Model {
  const bare = withoutData(model);
  return withSets(bare, [settingsOf(observeSet(bare.definition, table, options), options)]);
}

/**
 * A model that has data, with one more data set for the same curve. Each set has its own baseline and
 * noise, and each band its own limb darkening, with the set's or the band's name as a suffix.
 */
export function alsoAgainst(model: Model, table: Table, options: DataOptions = {}): Model {
  const { sets } = attachmentOf(model), bare = withoutData(model);
  const rules = ({ state }: Model): string =>
    JSON.stringify([
      state.values,
      state.fixed.toSorted(),
      state.bounds,
      state.priors,
      Object.keys(state.ties),
    ]);
  if (rules(withSets(bare, sets)) !== rules(model)) {
    throw new AstroError(
      "The names of each set's own parameters change as sets are added",
      "Set, fix or restrict those after the last also",
    );
  }
  const data = observeSet(bare.definition, table, options, sets[0].data);
  return withSets(bare, [...sets, settingsOf(data, options)]);
}
