import { throws } from "node:assert/strict";
import { likelihoodsOf } from "../../lib/fit/optimize/problem.ts";
import { cholesky, choleskySolve, dot } from "../../lib/numeric/matrix.ts";
import { Random } from "../../lib/numeric/random.ts";
import { against, fitModel, type Model, polynomialModel, run, Table } from "../../mod.ts";
import { assertClose, shared, sharedTest } from "../support.ts";

/** An underdamped oscillator's kernel over its variance (Foreman-Mackey et al. 2017, equation 23). */
function ringing(lag: number, period: number, quality: number): number {
  const root = Math.sqrt(4 * quality ** 2 - 1), angle = 2 * Math.PI * lag / period;
  return Math.exp(-angle / root) * (Math.cos(angle) + Math.sin(angle) / root);
}

const CASES = [{
  gp: "rotation",
  values: { gp_sigma: 2, gp_period: 7, gp_Q0: 4, gp_dQ: 8, gp_f: 0.4 },
  kernel: (lag: number) => 4 / 1.4 * (ringing(lag, 7, 12.5) + 0.4 * ringing(lag, 3.5, 4.5)),
}, {
  gp: "quasiperiodic",
  values: { gp_sigma: 2, gp_period: 7, gp_rho: 12, gp_gamma: 1.5 },
  kernel: (lag: number) =>
    4 * Math.exp(-((lag / 12) ** 2) / 2 - 1.5 * Math.sin(Math.PI * lag / 7) ** 2),
}] as const;

for (const { gp, values, kernel } of CASES) {
  const random = new Random(1), n = 150;
  const x = Float64Array.from({ length: n }, () => 130 * random.uniform()).sort(),
    error = x.map(() => 0.3);
  const lower = cholesky(
    [...x].flatMap((a, i) => [...x].map((b, j) => kernel(Math.abs(a - b)) + (i === j ? 0.09 : 0))),
    n,
  )!;
  const noise = x.map(() => random.normal()),
    y = x.map((_, i) => dot(lower.subarray(i * n, i * n + n), noise));
  const table = new Table({ x, y, error });

  Deno.test(`gp=${gp} has the likelihood and the mean of its dense matrix`, () => {
    const model = against(polynomialModel(0), table, { gp }).with({ ...values, c0: 0 }),
      [set] = likelihoodsOf(model);
    const logRoot = x.reduce((total, _, k) => total + Math.log(lower[k * n + k]), 0);
    assertClose(
      set.logLikelihood(model.values),
      -dot(noise, noise) / 2 - logRoot - n / 2 * Math.log(2 * Math.PI),
      1e-8,
    );
    assertClose(
      set.process(model.values)!,
      choleskySolve(lower, y).map((z, k) => y[k] - 0.09 * z),
      1e-8,
    );
  });

  Deno.test(`gp=${gp} finds the period with no start`, () => {
    const { value, error } = fitModel(polynomialModel(0), table, { gp }).params.gp_period;
    assertClose(value, 7, Math.min(0.5, 3 * error!));
  });
}

Deno.test("gp=quasiperiodic refuses more points than it can factor", () => {
  const x = Float64Array.from({ length: 2001 }, (_, k) => k);
  throws(
    () => against(polynomialModel(0), new Table({ x, y: x }), { gp: "quasiperiodic" }),
    /at most 2000/,
  );
});

sharedTest("gp=quasiperiodic gives the likelihood of the EPRV3 challenge", async () => {
  const [{ file, check_point: at }] =
    JSON.parse(Deno.readTextFileSync(shared("reference/evidence/eprv3.json"))).sets;
  const anomaly = 2 *
    Math.atan(Math.sqrt((1 - at.e) / (1 + at.e)) * Math.tan(Math.PI / 4 - at.w_rad / 2));
  const T0 = (anomaly - at.e * Math.sin(anomaly) - at.mean_anomaly_at_0_rad) * at.per /
    (2 * Math.PI);
  const model = await run(
    `model planets | planet b per=${at.per} T0=${T0} K=${at.K} e=${at.e} omega=${at.w_rad}rad
      | against "${shared(`reference/evidence/${file}`)}" rv=2 jitter=true gp=quasiperiodic
      | set v0=${at.offset} jitter=${at.jitter} gp_sigma=(sqrt(3)) gp_period=20 gp_rho=50 gp_gamma=2`,
  ) as Model;
  assertClose(likelihoodsOf(model)[0].logLikelihood(model.values), at.ln_likelihood, 1e-5);
});
