// Sets fits of the same data side by side.
import { AstroError } from "../../base/errors.ts";
import { counted } from "../../base/format.ts";
import { concatenate } from "../../numeric/arrays.ts";
import { sum } from "../../numeric/statistics.ts";
import { Table } from "../../table/table.ts";
import { likelihoodsOf, setsOf } from "../optimize/problem.ts";
import type { Fit } from "../report/fit.ts";
import { variedNames } from "./origin.ts";
import type { Posterior } from "./posterior.ts";

type Named = readonly [name: string, result: Fit | Posterior];

/** Measurements that differ by less than this share were only converted in another way. */
const ROUNDING = 1e-9;

/** Refuses results whose measurements differ, in whatever order and sets they come. */
function checkSameData(results: readonly Named[]): void {
  const [first, ...others] = results.map(([, { model }]) =>
    concatenate(setsOf(model).map(({ data }) => data.y)).toSorted()
  );
  others.forEach((own, k) => {
    const isSame = (y: number, row: number): boolean =>
      Math.abs(y - first[row]) <= ROUNDING * Math.abs(y);
    if (own.length === first.length && own.every(isSame)) return;
    const cause = own.length === first.length
      ? "their measurements differ"
      : `they have ${first.length} and ${counted(own.length, "point")}`;
    throw new AstroError(
      `${results[0][0]} and ${results[k + 1][0]} are not fits of the same data: ${cause}`,
      "Give both the same files, window, mask and clip. An automatic fit chooses those itself, unless auto=false",
    );
  });
}

/** The likelihood at the best fit, and the criteria that charge it for what was fitted. */
function scoresOf({ model }: Fit | Posterior): Record<string, number> {
  const sets = likelihoodsOf(model),
    { values } = model,
    points = sum(sets.map(({ length }) => length));
  const hidden = sum(sets.map(({ noise }) => noise.hiddenTerms?.(values).count ?? 0));
  const free = variedNames(model).length + hidden, spare = points - free - 1;
  const lnL = sum(sets.map((set) => set.logLikelihood(values)));
  return {
    free,
    lnL,
    bic: free * Math.log(points) - 2 * lnL,
    aicc: spare > 0 ? 2 * free * points / spare - 2 * lnL : NaN,
  };
}

/** Each value less the best of them, where `sign` is 1 if the least is best. */
function fromBest(values: readonly number[], sign: 1 | -1): number[] {
  const best = sign * Math.min(...values.filter(Number.isFinite).map((value) => sign * value));
  return values.map((value) => value - best);
}

/**
 * A row for each fit or posterior of the same data: `free`, `lnL`, `bic`, `aicc` and, after nested
 * sampling, `lnZ`. The columns `dBIC`, `dAICc` and `dlnZ` count from the best row.
 */
export function compareFits(
  results: readonly (Fit | Posterior)[],
  names: readonly string[] = results.map((_, k) => `fit${k + 1}`),
): Table {
  if (results.length < 2) {
    throw new AstroError(`A comparison needs two fits or more: got ${results.length}`);
  }
  checkSameData(results.map((result, k) => [names[k], result]));
  const scores = results.map(scoresOf),
    column = (name: string): number[] => scores.map((each) => each[name]);
  const evidences = results.map((result) => result.kind === "posterior" ? result.lnZ : undefined);
  const lnZ = evidences.map((each) => each?.value ?? NaN),
    sets = results.map(({ model }) => setsOf(model));
  const trends = sets.map((own) =>
    own.flatMap(({ local, window }) => local === undefined ? [] : `${local} ${window}`).join()
  );
  const hasOtherTrends = new Set(trends.filter((_, k) => evidences[k])).size > 1;
  const isCustom = sets.flat().some(({ objective = "" }) => typeof objective !== "string");
  return new Table({
    name: [...names],
    model: results.map(({ model }) => model.definition.type),
    ...Object.fromEntries(["free", "lnL", "bic", "aicc"].map((name) => [name, column(name)])),
    lnZ,
    lnZError: evidences.map((each) => each?.error ?? NaN),
    dBIC: fromBest(column("bic"), 1),
    dAICc: fromBest(column("aicc"), 1),
    dlnZ: fromBest(lnZ, -1),
  }, {
    warnings: [
      ...hasOtherTrends
        ? [
          "The fits have different local trends, which have no proper prior, so their ln Z do not compare",
        ]
        : [],
      ...isCustom ? ["An objective of your own was taken for −2 ln L, with all its constants"] : [],
    ],
  });
}
