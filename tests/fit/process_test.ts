import { likelihoodsOf, Problem } from "../../lib/fit/optimize/problem.ts";
import { cholesky, choleskySolve, dot } from "../../lib/numeric/matrix.ts";
import { Random } from "../../lib/numeric/random.ts";
import { sum } from "../../lib/numeric/statistics.ts";
import { against, fitModel, polynomialModel, Table } from "../../mod.ts";
import { assertClose } from "../support.ts";

const matern = (sigma: number, rho: number) => (lag: number) =>
  sigma ** 2 * (1 + Math.sqrt(3) * lag / rho) * Math.exp(-Math.sqrt(3) * lag / rho);

/** Foreman-Mackey et al. 2017, equation 23. */
const oscillator = (sigma: number, rho: number, q: number) => (lag: number) => {
  const x = 2 * Math.PI / rho * lag, eta = Math.sqrt(Math.abs(1 - 1 / (4 * q * q)));
  const [even, odd] = q > 0.5 ? [Math.cos, Math.sin] : [Math.cosh, Math.sinh];
  return sigma ** 2 * Math.exp(-x / (2 * q)) *
    (q === 0.5 ? 1 + x : even(eta * x) + odd(eta * x) / (2 * eta * q));
};

function draw(n: number, kernel: (lag: number) => number) {
  const random = new Random(5),
    x = Float64Array.from({ length: n }, () => Math.round(2000 * random.uniform()) / 100).sort();
  const error = x.map(() => 0.1 + 0.1 * random.uniform()), noise = x.map(() => random.normal());
  const row = (i: number) => x.map((other) => kernel(Math.abs(x[i] - other)));
  const lower = cholesky(
    Array.from(x).flatMap((_, i) => [...row(i).map((k, j) => k + (i === j ? error[i] ** 2 : 0))]),
    n,
  )!;
  const y = x.map((_, i) => dot(lower.subarray(i * n, i * n + n), noise));
  return { table: new Table({ x, y, error }), y, lower, row };
}

Deno.test("the likelihood and mean of a Gaussian process equal those from a dense Cholesky factor", () => {
  for (const gp_Q of [undefined, 0.2, 0.5, 0.7, 30]) {
    const { table, y, lower, row } = draw(120, gp_Q ? oscillator(0.8, 3, gp_Q) : matern(0.8, 3));
    const model = against(polynomialModel(0), table, { gp: gp_Q ? "sho" : "matern32" }).with({
      gp_sigma: 0.8,
      gp_rho: 3,
      ...gp_Q && { gp_Q },
    });
    const solved = choleskySolve(lower, y),
      logDeterminant = 2 * sum(y.map((_, k) => Math.log(lower[k * 121])));
    assertClose(
      new Problem(model, ["gp_sigma"]).cost(model.values),
      dot(y, solved) + logDeterminant,
      1e-9,
    );
    assertClose(
      likelihoodsOf(model)[0].process(model.values)!,
      y.map((_, k) => dot(row(k), solved)),
      1e-10,
    );
  }
});

Deno.test("a fit recovers the process that made the data", () => {
  const { params } = fitModel(polynomialModel(0), draw(400, matern(0.8, 0.5)).table, {
    gp: "matern32",
  });
  for (const [name, truth] of Object.entries({ c0: 0, gp_sigma: 0.8, gp_rho: 0.5 })) {
    assertClose(params[name].value, truth, 3 * params[name].error!, name);
    assertClose(params[name].error!, 0.15, 0.12, `error of ${name}`);
  }
});
