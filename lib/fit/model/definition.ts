// What a subject supplies to make a model. `fit` knows no astronomy beyond these hooks.
import type { Control } from "../../base/value.ts";
import type { Table } from "../../table/table.ts";
import type { Clock } from "../../time/clock.ts";
import type { Formula, Values } from "./formula.ts";

export type { Values };

/** A coordinate in which the optimiser moves more surely than in the parameter itself. */
export interface ParameterTransform {
  /** The coordinate of a value. It is monotonic over `domain`. */
  forward(value: number): number;
  /** The value at a coordinate. */
  inverse(coordinate: number): number;
  /** The values that a fit may take. */
  readonly domain: readonly [number, number];
}

/** One parameter of a model. */
export interface Parameter {
  /** Case-sensitive. */
  readonly name: string;
  /** One line for `help`. */
  readonly summary: string;
  /** The unit of a bare number; none for a pure number. */
  readonly unit?: string;
  /** The value when none is given. */
  readonly default: number;
  /** The default is only a start for a fit: evaluating the model needs a given value. */
  readonly required?: boolean;
  /** The default is rarely true, so a fit that rests on it says so, unless `solve` has seen to it. */
  readonly isDoubtful?: boolean;
  /** Near its limits the minimum is no parabola, so a fit steps it to give intervals. */
  readonly isSkewed?: boolean;
  /** It sets the times of events, so for faint sharp ones the minimum is a cusp. */
  readonly isTiming?: boolean;
  /** For an angle, the change that leaves the curve as it is. A sampler keeps it within one turn. */
  readonly turn?: number;
  /** The least value allowed. */
  readonly min?: number;
  /** The greatest value allowed. */
  readonly max?: number;
  /** Other names that are accepted. */
  readonly aliases?: readonly string[];
  /** Bounds of a fit when the user sets none (default: `min` and `max`). */
  readonly bounds?: readonly [number, number];
  /**
   * A change that alters the curve noticeably (default: the value's size, or 1 at 0). Derivatives
   * take a small fraction of it, so an epoch near 2457000 must state one.
   */
  readonly scale?: number | ((values: Values) => number);
  /** The optimiser's coordinate. */
  readonly transform?: ParameterTransform;
  /** Logarithm of the density that a sampler assumes when the user sets no prior (default: flat). */
  readonly logPrior?: (value: number) => number;
  /** The normal prior that it takes in a data set's band, unless the user has restricted it. */
  priorIn?(band?: string): { readonly mean: number; readonly sigma: number } | undefined;
  /** It belongs to an instrument or a band, so each data set of a joint fit has its own. */
  readonly isLocal?: boolean;
  /** It describes a data set's baseline or noise, and is free unless the user fixes it. */
  readonly isNuisance?: boolean;
}

/** What a model takes or gives. */
export interface Quantity {
  /** The column's name in tables, such as `time` or `flux`. */
  readonly name: string;
  /** Its unit, if it has one. */
  readonly unit?: string;
  /** It spans decades, so it is drawn on a logarithmic axis, with relative residuals and jitter. */
  readonly isLog?: boolean;
}

/** A quantity computed from the parameters. Fits and samplers give it an error. */
export interface DerivedQuantity {
  /** The value. */
  readonly value: number;
  /** Its unit, if it has one. */
  readonly unit?: string;
}

/**
 * How to make a definition again from plain data, in a worker or from a saved file: call the export
 * `factory` of `module` with `options` and the rebuilt `parts`.
 */
export interface ModelRecipe {
  /** `import.meta.url` of the module. It goes to workers and is never saved. */
  readonly module: string;
  /** The name of the exported function. Saved files hold it, so it stays. */
  readonly factory: string;
  /** JSON data and typed arrays. */
  readonly options?: object;
  /** The definition is too large to copy to workers, so it stays on one thread. */
  readonly isHeavy?: boolean;
  /** The definitions that this one wraps. */
  readonly parts?: readonly ModelDefinition[];
}

/** Which columns of a table to fit, by name or by number from 1. */
export interface ColumnChoice {
  /** The independent variable, whatever it measures. */
  readonly time?: string | number;
  /** The measured quantity, whatever it is. */
  readonly flux?: string | number;
  /** Magnitudes, to be turned into the flux. */
  readonly magnitude?: string | number;
  /** Its standard error, or `none`. */
  readonly error?: string | number;
  /** Columns that the baseline follows linearly; also `NAME^2`, `sin:NAME`, `cos2:NAME`, `step:TIME`. */
  readonly detrend?: readonly (string | number)[];
}

/** The usable rows of a table, in ascending `x`. */
export interface Observations {
  /** The independent variable. */
  readonly x: Float64Array;
  /** The measurements. */
  readonly y: Float64Array;
  /** Their standard errors, all positive; undefined if the table has none. */
  readonly error?: Float64Array;
  /** For each point, −1 if the truth lies below `y`, 1 if above, and 0 if `y` is a measurement. */
  readonly limits?: Float64Array;
  /** The `detrend` columns by name. */
  readonly regressors: ReadonlyMap<string, Float64Array>;
  /** Name and unit of `x`. */
  readonly xQuantity: Quantity;
  /** Name and unit of `y`. */
  readonly yQuantity: Quantity;
  /** Points that were set aside, as outliers or by a mask. */
  readonly aside?: { readonly x: Float64Array; readonly y: Float64Array };
  /** The system and zero of `x`, if it is a time. */
  readonly clock?: Clock;
  /** The file that the rows came from, if any. */
  readonly source?: string;
  /** Reasons to doubt the data. */
  readonly warnings: readonly string[];
  /** Columns taken, rows dropped, conversions made. */
  readonly notes: readonly string[];
}

/** A sum to minimise, of the measurements, the curve at their places, and their errors. */
export type ObjectiveFunction = (
  y: Float64Array,
  model: Float64Array,
  error: Float64Array,
) => number;

/** A stretch of x: its middle, the period at which it repeats (0 for never), and its length. */
export type Stretch = readonly [middle: number, period: number, length: number];

/** How a curve is compared with data. */
export interface DataComparison {
  /**
   * `chi2` (the default); `squares`, which passes over the errors; `cash` for counts; `robust`,
   * Huber's loss; or a function or a formula, in `y`, `model` and `error`, that stands for −2 ln L.
   */
  readonly objective?: "chi2" | "squares" | "cash" | "robust" | ObjectiveFunction | Formula;
  /** Adds a free white noise, `jitter`, to the errors in quadrature. */
  readonly jitter?: boolean;
  /** Multiplies the errors by a free factor, `error_scale`. */
  readonly rescale?: boolean;
  /** Takes only the rows in this stretch and its repeats, which are the windows of `local`. */
  readonly window?: Stretch;
  /** The degree of a polynomial in x that each window has for its baseline. It is integrated out. */
  readonly local?: number;
  /** Adds a Gaussian process: exponential, Matérn-3/2, a damped oscillator, or one of two for a star's rotation. */
  readonly gp?: "exponential" | "matern32" | "sho" | "rotation" | "quasiperiodic";
}

/** Data, the curve that should describe them, and how the two are compared. */
export interface DataSet extends DataComparison {
  /** Tells it from the other sets of a joint fit. */
  readonly name?: string;
  /** Its band, if that is known. */
  readonly band?: string;
  /** The length of x over which the curve is averaged for this set alone. */
  readonly exposure?: number;
  /** The data. */
  readonly data: Observations;
  /** The curve, without baseline or noise. */
  readonly curve: ModelDefinition;
  /** The whole model's name for each of this set's baseline and noise parameters. */
  readonly names: Readonly<Record<string, string>>;
  /** The curve's own values, from those of the whole model. */
  localize(values: Values): Values;
}

/** Values to start from, and the parameters to vary. */
export interface FitStart {
  /** Changes to the model's values. */
  readonly values: Values;
  /** The free parameters. */
  readonly free: readonly string[];
  /** Normal priors that a model's own search adds, on parameters or derived quantities. */
  readonly priors?: Readonly<
    Record<string, { readonly type: "normal"; readonly mean: number; readonly sigma: number }>
  >;
}

/** Where one run of the optimiser ended. */
export interface FitAttempt extends FitStart {
  /** The objective, usually χ². */
  readonly cost: number;
  /** Measurement minus fitted curve, at each point. */
  readonly residuals: Float64Array;
}

/** What a model's own search for a start is given. */
export interface StartSearch extends Control {
  /** The data. */
  readonly data: Observations;
  /** The model's values. */
  readonly values: Values;
  /** The parameters whose values the user gave. */
  readonly given: ReadonlySet<string>;
  /** The parameters that the user freed; undefined if the choice is the model's. */
  readonly free?: readonly string[];
  /** The parameters that the user fixed or tied. */
  readonly fixed: ReadonlySet<string>;
  /** The length of x over which the model is averaged, if it is. */
  readonly exposure?: number;
  /** Whether the epoch that the user gave is counted from another zero than the data. */
  readonly isEpochAstray?: boolean;
  /** The parameters and derived quantities that the user gave bounds or a prior. */
  readonly restricted: ReadonlySet<string>;
  /** The bounds that the user set. */
  readonly bounds: Readonly<Record<string, readonly [number, number]>>;
  /** Runs the optimiser. Its cost is infinite if the start is not physical. */
  attempt(start: FitStart): FitAttempt;
}

/** The start that a search settled on. The fit then runs once more from there. */
export interface StartSolution extends FitStart {
  /** Reasons to doubt it. */
  readonly warnings?: readonly string[];
  /** Choices made. */
  readonly notes?: readonly string[];
  /** Derived quantities that these data cannot measure, to leave out of the report. */
  readonly unmeasured?: readonly string[];
  /** Parameters whose values are only stand-ins, which a later fit must not take as given. */
  readonly assumed?: readonly string[];
}

/** How a periodic curve is best shown. */
export interface Folding {
  /** The period, in the unit of x. */
  readonly period: number;
  /** The x of phase 0. */
  readonly epoch: number;
  /** Length of the one event in each period, to zoom in on; none to show all phases. */
  readonly duration?: number;
}

/** An orbit as a joint fit states it, whatever the conventions of its models. */
export interface SharedOrbit {
  /** Period, in days. */
  readonly per: number;
  /** Time of conjunction, with the planet in front, in days. */
  readonly T0: number;
  /** Eccentricity. */
  readonly e: number;
  /** Argument of periastron in degrees, as radial-velocity papers quote it. */
  readonly w: number;
  /** Semi-major axis, in stellar radii. */
  readonly a: number;
  /** Inclination, in degrees. */
  readonly i: number;
  /** The planet's radius, in stellar radii. */
  readonly p: number;
}

/** How a model's own parameters stand to the orbit of a joint fit. */
export interface OrbitMapping {
  /** For each element that the model has, the parameter that it replaces, such as `T0: "tau"`. */
  readonly names: Readonly<Partial<Record<keyof SharedOrbit, string>>>;
  /** Those elements. */
  read(values: Values): Partial<SharedOrbit>;
  /** The values of the replaced parameters. */
  write(orbit: SharedOrbit): Values;
}

/** Coordinates, under the parameters' own names, in which a posterior is nearly Gaussian. */
export interface Straightening {
  /** Turns values into coordinates, in place. */
  encode(values: Record<string, number>): void;
  /** Turns them back, in place, and returns ln |∂values/∂coordinates|; NaN if there are no such values. */
  decode(values: Record<string, number>): number;
}

/** How a model's curve meets data. */
export interface CurveTraits {
  /** The curve is a relative flux: a fit multiplies it by a free scale and any trends. */
  readonly relative?: boolean;
  /** Wherever the curve has exactly this value, no parameter has a slope, so fits take none there. */
  readonly flatLevel?: number;
  /** The length of x over which the curve is averaged, if it is. */
  readonly exposure?: number;
  /** Takes the data from a table, where the usual choice of columns will not do. */
  observe?(table: Table, columns: ColumnChoice): Observations;
}

/** What a model can say of its values. */
export interface Physics {
  /** Throws an `AstroError` that names the parameters if together they are not physical. */
  check?(values: Values): void;
  /** Warnings about values that are allowed but doubtful, such as radians given for degrees. */
  review?(values: Values): string[];
  /** Quantities that follow from the values. */
  derive?(values: Values): Record<string, DerivedQuantity>;
  /** Lets a joint fit share its orbit with other models. */
  readonly orbit?: OrbitMapping;
}

/** How a model starts a fit. */
export interface Starting {
  /** The parameters to vary when the user names none (default: all). */
  readonly usuallyFree?: readonly string[];
  /** The values that a fit should take for parameters that nobody stated, in place of the defaults. */
  presume?(isStated: (name: string) => boolean): Values;
  /** Finds a start from the data, and the free parameters if the user named none. */
  solve?(search: StartSearch): StartSolution;
  /**
   * For a joint fit, where `solve` is not asked: further starts, none of which changes the orbit. With
   * any list, even an empty one, the model's own parameters are settled before the orbit may move.
   */
  readonly restarts?: readonly Values[];
}

/** What a sampler should know of a model. */
export interface Sampling {
  /** For a sampler: changes to the free values that make them physical; undefined if they are. */
  admit?(values: Values, free: readonly string[]): Values | undefined;
  /** For a sampler: better coordinates for these free parameters, each within its `limits`, if there are any. */
  straighten?(
    free: readonly string[],
    limits?: readonly (readonly [number, number])[],
  ): Straightening | undefined;
}

/** How a model is best drawn. */
export interface Drawing {
  /** The x at which to draw the model when there are no data. */
  domain?(values: Values): Float64Array;
  /** How to fold the curve, if it is periodic. */
  folding?(values: Values): Folding | undefined;
}

/** All that a model may know of its subject. `capabilities.ts` carries it through wrappers. */
export interface Capabilities extends CurveTraits, Physics, Starting, Sampling, Drawing {}

/** A parameter list and a pure vectorised function, with optional knowledge of its subject. */
export interface ModelDefinition extends Capabilities {
  /** The words after `model`, such as `transit pal`. */
  readonly type: string;
  /** The parameters, in the order of reports. */
  readonly parameters: readonly Parameter[];
  /** The independent variable. */
  readonly x: Quantity;
  /** The result. */
  readonly y: Quantity;
  /** How to make this definition again. Without one, the model stays on one thread. */
  readonly recipe?: ModelRecipe;
  /** The data that the model is set against, once it has some. */
  readonly sets?: readonly DataSet[];
  /** For a model with a curve for each kind of data: itself with these sets. The user spoke of `stated`. */
  withData?(
    sets: readonly Omit<DataSet, "curve" | "names" | "localize">[],
    stated: readonly string[],
  ): ModelDefinition;
  /** The curve, as a new array. `values` have passed `check`. */
  evaluate(x: Float64Array, values: Values): Float64Array;
}
