import { deepStrictEqual, notDeepStrictEqual, ok } from "node:assert/strict";
import { mixingOf } from "../../lib/fit/sample/convergence.ts";
import { linspace } from "../../lib/numeric/arrays.ts";
import { Random } from "../../lib/numeric/random.ts";
import {
  addNoise,
  against,
  type Chain,
  expressionModel,
  fitModel,
  functionModel,
  polynomialModel,
} from "../../mod.ts";
import {
  keplerianTransitModel,
  keplerianVelocityModel,
  samplePosterior,
  selectColumns,
  Table,
  transitModel,
} from "../../mod.ts";
import { assertClose, assertRefused } from "../support.ts";
import { CHI2, EXACT, LINE } from "./samples.ts";

const FIT = fitModel(polynomialModel(1), LINE);
const PLANET = { p: 0.1, a: 8, i: 87, per: 3, T0: 0, linLimb: 0.4, quadLimb: 0.25 };

/** The Kolmogorov-Smirnov distance of samples from a distribution function. */
function distance(samples: Float64Array, cdf: (x: number) => number) {
  return samples.toSorted().reduce(
    (most, x, k) => Math.max(most, Math.abs(cdf(x) - k / samples.length)),
    0,
  );
}

Deno.test("the posterior of a line is its exact Gaussian", async () => {
  const { params, converged } = await samplePosterior(FIT, { seed: 1 });
  ok(converged);
  for (const name of ["c0", "c1"] as const) {
    const { value, error } = EXACT[name], got = params[name];
    assertClose([got.value, got.error, got.lower, got.upper], [
      value,
      error,
      value - 0.9945 * error,
      value + 0.9945 * error,
    ], 0.06 * error);
  }
});

Deno.test("unknown errors widen the posterior to Student's distribution", async () => {
  const { params } = await samplePosterior(
    fitModel(polynomialModel(1), selectColumns(LINE, ["x", "y"])),
    { seed: 1, steps: 2000 },
  );
  assertClose(params.c1.error / EXACT.c1.error, Math.sqrt(CHI2 / 36), 0.02);
});

Deno.test("parameters that the data ignore follow their priors, from a start on a bound too", async () => {
  const model = functionModel((x) => x.map(() => 0), { flat: 0, wide: 5, bell: 0 }).prior({
    flat: { type: "uniform", low: 0, high: 2 },
    wide: { type: "logUniform", low: 1, high: 100 },
    bell: { type: "normal", mean: 3, sigma: 0.1 },
  });
  const posterior = await samplePosterior(against(model, LINE.take([0, 1, 2])), {
    seed: 2,
    steps: 1500,
  });
  ok(distance(posterior.column("flat"), (x) => x / 2) < 0.025);
  ok(distance(posterior.column("wide"), (x) => Math.log10(x) / 2) < 0.025);
  ok(distance(posterior.column("wide"), (x) => (x - 1) / 99) > 0.3, "the control must fail");
  assertClose([posterior.params.bell.value, posterior.params.bell.error], [3, 0.1], 0.005);
});

Deno.test("a curved posterior has its known moments", async () => {
  // u is standard normal, and v is normal about u² with a width of 1/2.
  const banana = functionModel((_, { u, v }) => [u, 2 * (v - u * u)], { u: 0.1, v: 0 });
  const { params } = await samplePosterior(
    against(banana, new Table({ x: [0, 1], y: [0, 0], error: [1, 1] })),
    { seed: 3, steps: 8000 },
  );
  assertClose([params.u.mean, params.u.error, params.v.mean, params.v.error], [0, 1, 1, 1.5], 0.08);
});

Deno.test("a transit's own coordinates leave its priors flat in a and cos i, and its limb darkening physical", async () => {
  const blind = new Table({
    time: linspace(-0.1, 0.1, 8),
    flux: Array(8).fill(1),
    error: Array(8).fill(1e3),
  });
  const model = against(transitModel(PLANET), blind).fix("scale").free(
    "a",
    "i",
    "linLimb",
    "quadLimb",
  ).bound({ a: [2, 4], i: [80, 90] });
  const start = fitModel(
    model.with({ a: 3 }).prior({ depth: { type: "normal", mean: 0.012, sigma: 100 } }),
  );
  const posterior = await samplePosterior(start, { seed: 1, steps: 1500 }),
    cosine = (i: number) => Math.cos(i * Math.PI / 180);
  ok(distance(posterior.column("a"), (a) => (a - 2) / 2) < 0.03);
  ok(distance(posterior.column("i"), (i) => 1 - cosine(i) / cosine(80)) < 0.03);
  ok(distance(posterior.column("linLimb"), (u) => 1 - (1 - u / 2) ** 2) < 0.03);
});

Deno.test("the 68% intervals of 200 simulated transits hold the truth as often as they should", async () => {
  const t = linspace(-0.1, 0.1, 60), random = new Random(7), held = { p: 0, a: 0, i: 0, T0: 0 };
  for (let seed = 0; seed < 200; seed++) {
    const truth = {
      p: 0.08 + 0.04 * random.uniform(),
      a: 7 + 2 * random.uniform(),
      i: 90 - 4.5 * random.uniform(),
      T0: 0.01 * random.normal(),
    };
    const data = addNoise(transitModel({ ...PLANET, ...truth }).tabulate(t), 3e-4, seed);
    const start = transitModel(PLANET).free("p", "a", "i", "T0").bound({
      p: [0.08, 0.12],
      a: [7, 9],
      i: [85.5, 90],
    });
    const { params } = await samplePosterior(fitModel(start, data), {
      seed,
      steps: 260,
      walkers: 16,
    });
    for (const name of Object.keys(held) as "p"[]) {
      held[name] += Number(params[name].lower < truth[name] && truth[name] < params[name].upper);
    }
  }
  // Three standard deviations of the binomial distribution.
  assertClose(Object.values(held), [136, 136, 136, 136], 20);
});

Deno.test("a seed gives one chain on any number of cores, and across a stop", async () => {
  const model = transitModel(PLANET),
    fit = fitModel(model, addNoise(model.tabulate(linspace(-0.1, 0.1, 6000)), 1e-3, 1));
  const alone = await samplePosterior(fit, { seed: 4, steps: 200, cores: 1 });
  deepStrictEqual(
    (await samplePosterior(fit, { seed: 4, steps: 200, cores: 3 })).chain,
    alone.chain,
  );
  const stop = new AbortController();
  const part = await samplePosterior(fit, {
    seed: 4,
    steps: 200,
    signal: stop.signal,
    onProgress: () => stop.abort(),
  });
  ok(part.chain.steps < 200 && /has not converged/.test(part.warnings.at(-1)!));
  deepStrictEqual(
    (await samplePosterior(part, { steps: 200 - part.chain.steps })).chain,
    alone.chain,
  );
  notDeepStrictEqual(
    (await samplePosterior(fit, { steps: 1 })).chain.values,
    alone.chain.values.subarray(0, 32 * fit.free.length),
  );
});

Deno.test("the autocorrelation time is that of a known process, and R-hat sees a stuck walker", () => {
  const random = new Random(1), values = new Float64Array(8000 * 16);
  values.forEach((_, k) => values[k] = 0.9 * (values[k - 16] ?? 0) + random.normal());
  const chain = { values, walkers: 16, dimensions: 1, thin: 1, steps: 8000 } as Chain;
  assertClose([mixingOf(chain, 0).tau / 19, mixingOf(chain, 0).rhat], [1, 1], 0.1);
  ok(mixingOf({ ...chain, values: values.map((v, k) => k % 16 ? v : v + 5) }, 0).rhat > 1.1);
});

Deno.test("requests that have no posterior are refused", async () => {
  await assertRefused(() => samplePosterior(FIT, { walkers: 2 }), /need at least 4 walkers/);
  await assertRefused(() => samplePosterior(FIT, { steps: 1e9 }), /Too many values in the chain/);
  await assertRefused(
    async () => samplePosterior(against(await expressionModel("c + 0 * d * x"), LINE)),
    /Neither the data nor a prior limit d/,
  );
  await assertRefused(
    async () => samplePosterior(await samplePosterior(FIT, { seed: 1, steps: 2 }), { seed: 2 }),
    /keeps its seed/,
  );
});

Deno.test("an eccentric transit's coordinates leave its priors flat too", async () => {
  const blind = new Table({
    time: linspace(-0.1, 0.1, 8),
    flux: Array(8).fill(1),
    error: Array(8).fill(1e3),
  });
  const model = against(
    keplerianTransitModel({ p: 0.1, a: 3.5, i: 87, per: 3, e: 0.2, w: -60 }),
    blind,
  ).fix("scale")
    .free("a", "i", "e", "w", "tau").bound({
      a: [3, 4],
      i: [82, 90],
      e: [0, 0.5],
      w: [-170, 0],
      tau: [-1, 1],
    });
  const posterior = await samplePosterior(model, { seed: 1, steps: 2500 });
  for (const [name, [low, high]] of Object.entries(model.state.bounds)) {
    ok(distance(posterior.column(name), (x) => (x - low) / (high - low)) < 0.035, name);
  }
});

Deno.test("a program that sampled on several cores ends by itself", async () => {
  const program = `import { addNoise, against, samplePosterior, transitModel } from "${new URL(
    "../../mod.ts",
    import.meta.url,
  )}";
    const model = transitModel(${
    JSON.stringify(PLANET)
  }), t = Float64Array.from({ length: 6000 }, (_, k) => k / 3e4 - 0.1);
    await samplePosterior(against(model, addNoise(model.tabulate(t), 1e-3, 1)), { steps: 200, cores: 2 });`;
  const { success } = await new Deno.Command(Deno.execPath(), {
    args: ["eval", program],
    signal: AbortSignal.timeout(90_000),
  }).output();
  ok(success);
});

Deno.test("an angle that the data leave open is sampled over one turn", async () => {
  const circle = keplerianVelocityModel({ per: 3, T0: 0, K: 50, w: 20 }),
    data = addNoise(circle.tabulate(linspace(0, 9, 30)), 5, 1);
  const posterior = await samplePosterior(against(circle.free("K", "w"), data), {
    seed: 1,
    steps: 1200,
  });
  const low = posterior.model.values.w - 180;
  ok(distance(posterior.column("w"), (w) => (w - low) / 360) < 0.03);
});
