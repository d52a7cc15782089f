// A transmission spectrum: the white light gives the orbit, and each bin of wavelength its own radius.
import { AstroError } from "../../base/errors.ts";
import { formatNumber } from "../../base/format.ts";
import { mergeMessages } from "../../base/value.ts";
import { outlierThreshold } from "../../fit/choose/outliers.ts";
import { withoutData } from "../../fit/data/sets.ts";
import type { Model } from "../../fit/model/model.ts";
import { fitModel, type FitOptions } from "../../fit/optimize/fitter.ts";
import type { Fit } from "../../fit/report/fit.ts";
import { take } from "../../numeric/arrays.ts";
import { median, pointToPointSigma } from "../../numeric/statistics.ts";
import { convertCommonUnit } from "../../numeric/units.ts";
import { findRoles } from "../../table/roles.ts";
import { Table } from "../../table/table.ts";
import { fitData, type FitDataOptions } from "../fit_data.ts";
import { fitEach, type Group, groupsOf, resultsTable } from "./rows.ts";

/** One wavelength's light curve, over its own level. */
interface Channel {
  readonly wavelength: number;
  /** For each point, its place among all the times. */
  readonly slots: readonly number[];
  readonly flux: Float64Array;
  readonly error?: Float64Array;
  /** The inverse of its usual variance. One weight for all its points leaves a transit's shape alone. */
  readonly weight: number;
}

/** A long table as channels on one list of times. */
class Cube {
  readonly channels: Channel[];
  /** A row for each time, with the columns that do not depend on wavelength. */
  readonly #frames: Table;

  constructor(table: Table, column: string, options: FitOptions) {
    const roles = findRoles(table),
      named = (key?: string | number): string | undefined =>
        key === undefined ? undefined : table.resolve(key);
    const time = named(options.time) ?? roles.time, flux = named(options.flux) ?? roles.flux;
    const error = options.error === "none" ? undefined : named(options.error) ?? roles.error;
    if (!time || !flux) {
      throw new AstroError(
        "A spectrum needs columns of times and of fluxes",
        "Choose them with time= and flux=",
      );
    }
    const [times, fluxes] = [time, flux].map((name) => table.numbers(name)),
      errors = error ? table.numbers(error) : undefined;
    const firsts = new Map<number, number>();
    times.forEach((at, row) => Number.isFinite(at) && !firsts.has(at) && firsts.set(at, row));
    const frames = [...firsts].sort(([a], [b]) => a - b),
      slots = new Map(frames.map(([at], k) => [at, k]));
    const kept = table.take(frames.map(([, row]) => row));
    this.#frames = kept.rebuilt(
      kept.entries().filter(([name]) => ![column, flux, error].includes(name)),
      { aliases: { time } },
    );
    this.channels = groupsOf(table, column).flatMap(({ key, rows: all }) => {
      const rows = Uint32Array.from(
        all.filter((row) =>
          Number.isFinite(times[row] + fluxes[row]) && !(errors && !(errors[row] > 0))
        ),
      );
      const level = median(take(fluxes, rows)),
        own = take(fluxes, rows).map((value) => value / level);
      const ownErrors = errors && take(errors, rows).map((value) => value / level);
      const weight = (ownErrors ? median(ownErrors) : pointToPointSigma(own)) ** -2;
      if (!(level > 0 && weight < Infinity)) return [];
      return {
        wavelength: key as number,
        slots: Array.from(rows, (row) => slots.get(times[row])!),
        flux: own,
        error: ownErrors,
        weight,
      };
    });
    if (this.channels.length === 0) throw new AstroError(`No value of ${column} has a light curve`);
    const [first, ...rest] = this.channels;
    if (
      rest.length > 0 && rest.every(({ flux }) => flux.every((value, k) => value === first.flux[k]))
    ) {
      throw new AstroError(
        `Every ${column} has the same light curve, so there is no spectrum to measure`,
      );
    }
  }

  /** The weighted mean of some channels, at the times that any of them has. */
  lightCurve(channels: readonly Channel[]): Table {
    const [weights, sums, variances] = [0, 1, 2].map(() => new Float64Array(this.#frames.length));
    for (const { slots, flux, error, weight } of channels) {
      slots.forEach((slot, k) => {
        weights[slot] += weight;
        sums[slot] += weight * flux[k];
        variances[slot] += (weight * (error?.[k] ?? 0)) ** 2;
      });
    }
    const means = this.#frames.with({
      flux: sums.map((sum, k) => sum / weights[k]),
      ...channels[0].error &&
        { error: variances.map((variance, k) => Math.sqrt(variance) / weights[k]) },
    });
    return means.take([...weights.keys()].filter((slot) => weights[slot] > 0));
  }
}

/** The model for one bin: the white light's orbit held, and its radius and any fitted limb darkening free. */
function binModel(white: Fit): Model {
  const bare = withoutData(white.model),
    free = bare.state.free!.filter((name) => bare.parameter(name).isLocal);
  const believed = Object.keys(bare.state.priors).filter((name) => !free.includes(name));
  return bare.release(...believed).free("p", ...free.slice(0, 1));
}

/** How a bin is compared: in the white light's way, unless the user stated one. */
function binOptions({ model, pipeline }: Fit, stated: FitOptions, table: Table): FitOptions {
  const [{ data, window, local, gp, exposure }] = model.definition.sets!, { signal } = stated;
  const common = {
    time: undefined,
    flux: undefined,
    error: undefined,
    onProgress: undefined,
    search: false,
  };
  if (!pipeline) return { ...stated, ...common };
  const clip = stated.clip ?? outlierThreshold(data.x.length),
    detrend = [...data.regressors.keys()];
  return {
    ...common,
    signal,
    window,
    local,
    gp,
    exposure,
    detrend,
    clip,
    mask: stated.mask,
    rescale: table.has("error"),
    errors: "marginal",
  };
}

/** The spectrum of a long table whose `column` holds wavelengths. Without `bins`, each wavelength is one. */
export async function transmissionSpectrum(
  model: Model,
  table: Table,
  column: string,
  bins: number | ArrayLike<number> | undefined,
  options: FitDataOptions,
): Promise<Table> {
  const cube = new Cube(table, column, options),
    middle = median(Float64Array.from(cube.channels, ({ wavelength }) => wavelength));
  // The fit presumes less limb darkening in the infrared.
  const wavelength = table.unit(column)
    ? convertCommonUnit(middle, table.unit(column), "um")
    : undefined;
  const whiteLight = cube.lightCurve(cube.channels).with([], { meta: { wavelength } });
  const white = await fitData(model, whiteLight, {
    ...options,
    time: undefined,
    flux: undefined,
    error: undefined,
    sets: "none",
  });
  if (white.verdict === "none") {
    throw new AstroError(`The white light shows no transit. ${white.reason}`);
  }
  const groups = groupsOf(
    new Table({ [column]: cube.channels.map(({ wavelength }) => wavelength) }),
    column,
    bins,
  );
  const start = binModel(white), settings = binOptions(white, options, whiteLight);
  const fitBin = ({ rows }: Group): Fit =>
    fitModel(start, cube.lightCurve(rows.map((k) => cube.channels[k])), settings);
  const fitted = resultsTable(
    column,
    table.unit(column),
    groups,
    await fitEach(groups, fitBin, options),
  );
  const [p, error] = ["p", "p_error"].map((name) => fitted.numbers(name));
  const own = fitted.entries().filter(([name]) =>
    name !== column && !/^(depth|duration|impact|density|T0)(_error)?$/.test(name)
  );
  const held = ["a", "i", "per", "T0" in white.params ? "T0" : "tau"].map((name) =>
    `${name} = ${formatNumber(white.params[name].value, name.length > 1 ? 12 : 5)}`
  );
  return new Table([
    [column, fitted.column(column)],
    ["depth", p.map((ratio) => 1e6 * ratio ** 2)],
    ["depth_error", p.map((ratio, k) => 2e6 * ratio * error[k])],
    ...own,
  ], {
    units: { ...fitted.units, depth: "ppm", depth_error: "ppm" },
    ...mergeMessages(white, fitted, {
      notes: [
        `depth is p². The white light has p = ${
          formatNumber(white.params.p.value, 5)
        }, and each bin is fitted with its ${
          held.join(", ")
        }, whose errors would move all bins alike`,
      ],
    }),
  });
}
