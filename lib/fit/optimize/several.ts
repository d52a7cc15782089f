// Fits one curve to several data sets, from a start that they all had a part in.
import { concatenate, sortIndices, take } from "../../numeric/arrays.ts";
import { settingsOf } from "../data/against.ts";
import type { Source } from "../data/gather.ts";
import { selectRows } from "../data/rows.ts";
import { levelOf, scatterOf } from "../data/scales.ts";
import { withoutData, withSets } from "../data/sets.ts";
import type { Observations } from "../model/definition.ts";
import type { Model } from "../model/model.ts";
import { Fit } from "../report/fit.ts";
import { mergeMessages } from "../../base/value.ts";
import { fitModel, type FitOptions } from "./fitter.ts";

/** All the sets as one, each brought to the first one's level. */
function pooled(sets: readonly Observations[], isRelative: boolean): Observations {
  const common = levelOf(sets[0]);
  const levelled = sets.map((data) => {
    const level = levelOf(data),
      factor = isRelative ? common / level : 1,
      shift = isRelative ? 0 : common - level;
    const error = data.error ?? new Float64Array(data.x.length).fill(scatterOf(data));
    return {
      x: data.x,
      limits: data.limits ?? new Float64Array(data.x.length),
      y: data.y.map((y) => y * factor + shift),
      error: error.map((sigma) => sigma * factor),
    };
  });
  const [x, y, error, limits] = (["x", "y", "error", "limits"] as const).map((name) =>
    concatenate(levelled.map((each) => each[name]))
  );
  const order = sortIndices(Uint32Array.from(x.keys()), x);
  return {
    ...sets[0],
    x: take(x, order),
    y: take(y, order),
    error: take(error, order),
    limits: limits.some(Boolean) ? take(limits, order) : undefined,
    regressors: new Map(),
  };
}

/** Fits a model that has no data to several sets, each with its own baseline, noise and exposure. */
export function fitSeveral(model: Model, sources: readonly Source[], options: FitOptions): Fit {
  const { definition, state } = model, { signal, onProgress } = options;
  const sets = sources.map(({ data, options: own, exposure }) =>
    settingsOf(selectRows(data, own), {
      ...own,
      exposure: own.exposure ?? (definition.exposure ? undefined : exposure),
    })
  );
  if (!definition.solve || options.search === false) {
    return fitModel(withSets(model, sets), undefined, options);
  }
  const all = pooled(sets.map(({ data }) => data), definition.relative ?? false);
  const rough = fitModel(withSets(model, [{ data: all }]), undefined, { signal, onProgress });
  const start = withoutData(rough.model), free = state.free ?? start.state.free!;
  const fit = fitModel(withSets(start.free(...free), sets), undefined, {
    ...options,
    search: false,
  });
  return new Fit(fit.model, { ...fit, ...mergeMessages(fit, { notes: rough.notes }) });
}
