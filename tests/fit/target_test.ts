// Normalised likelihoods and priors, against their closed forms.
import { linspace } from "../../lib/numeric/arrays.ts";
import { EXPONENTIAL } from "../../lib/fit/noise/exponential.ts";
import { ProcessFactor } from "../../lib/fit/noise/oscillator.ts";
import { targetOf } from "../../lib/fit/target.ts";
import { cholesky, choleskySolve, dot } from "../../lib/numeric/matrix.ts";
import { against, fitModel, functionModel, Table } from "../../mod.ts";
import { assertClose, assertRefused } from "../support.ts";

const LEVEL = against(
  functionModel((x, { c }) => x.map(() => c), { c: 2 }),
  new Table({ x: [0, 1, 2], y: [1, 2, 3], error: [2, 2, 2] }),
).free("c");
const LN_L = -(0.5 + 3 * Math.log(8 * Math.PI)) / 2;

Deno.test("a fit's ln L and BIC are those of the Gaussian", () => {
  const { lnL, bic } = fitModel(LEVEL);
  assertClose([lnL!, bic!], [LN_L, Math.log(3) - 2 * LN_L], 1e-9);
});

Deno.test("a target's priors are normalised, and map the unit cube", async () => {
  const priors = [
    [{ type: "uniform", low: 1, high: 5 }, 1 / 4, 3],
    [{ type: "logUniform", low: 1, high: 9 }, 1 / (2 * Math.log(9)), 3],
    [{ type: "normal", mean: 2, sigma: 3 }, 1 / (3 * Math.sqrt(2 * Math.PI)), 2],
  ] as const;
  for (const [c, density, median] of priors) {
    const target = targetOf(LEVEL.prior({ c })), at = Float64Array.of(2);
    assertClose(
      [target.logLikelihood(at), target.logPrior(at), target.fromUnitCube(Float64Array.of(0.5))[0]],
      [LN_L, Math.log(density), median],
      1e-4,
    );
  }
  await assertRefused(() => targetOf(LEVEL), /\bc\b/);
});

Deno.test("the exponential kernel solves as a dense matrix does", () => {
  const x = linspace(0, 3, 40).map((t, k) => k < 20 ? t + 1e-9 * Math.sin(k) : t * t),
    r = x.map((t) => Math.sin(9 * t));
  const dense = Array.from(x).flatMap((a, i) =>
    Array.from(x, (b, j) => 4 * Math.exp(-Math.abs(a - b) / 0.7) + (i === j ? 0.1 : 0))
  );
  const factor = new ProcessFactor(x).update(EXPONENTIAL.oscillator([2, 0.7]), x.map(() => 0.1));
  assertClose(dot(r, factor.solve(r)), dot(r, choleskySolve(cholesky(dense, 40)!, r)), 1e-10);
});
