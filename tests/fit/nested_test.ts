import { deepStrictEqual, equal, match, ok, rejects, throws } from "node:assert/strict";
import { mean, standardDeviation } from "../../lib/numeric/statistics.ts";
import {
  compareFits,
  cornerFigure,
  type Fit,
  fitModel,
  nestedSample,
  polynomialModel,
  type Posterior,
  run,
  sampleEvidence,
  samplePosterior,
  saveResult,
  Table,
} from "../../mod.ts";
import { assertClose } from "../support.ts";
import { DISC, EDGE, EGGBOX, gaussian, TERRACES, TWO_MODES } from "./evidence_problems.ts";

Deno.test("nestedSample() finds known evidences within its errors", async (test) => {
  for (const problem of [gaussian(1), gaussian(6), EDGE, EGGBOX, DISC, TERRACES]) {
    await test.step(problem.name, async () => {
      const { lnZ, lnZError } = await nestedSample(problem, { seed: 1, live: 200 });
      assertClose(lnZ, problem.lnZ, Math.max(0.1, 3 * lnZError));
      ok(lnZError < 0.1);
    });
  }
});

Deno.test("nestedSample() gives a small mode its share, and each mode its width", async () => {
  const { lnZ, samples } = await nestedSample(TWO_MODES, { seed: 2 });
  const small = samples.filter(([x]) => x > 0).map(([, y]) => y);
  assertClose(lnZ, TWO_MODES.lnZ, 0.05);
  assertClose(small.length / samples.length, 0.2, 0.02);
  assertClose(mean(small), 4, 0.01);
  assertClose(standardDeviation(small), 0.1, 0.01);
});

Deno.test("nestedSample() reports progress, stops, and names a faulty likelihood", async () => {
  const stop = new AbortController(), fractions: number[] = [];
  const onProgress = (fraction: number): unknown => fractions.push(fraction) === 9 && stop.abort();
  await rejects(nestedSample(gaussian(3), { signal: stop.signal, onProgress }), {
    name: "AbortError",
  });
  ok(fractions[8] > fractions[1] && fractions[8] < 1);
  await rejects(nestedSample({ ...DISC, logLikelihood: () => NaN }), /is NaN at \[/);
  await rejects(
    nestedSample({ ...DISC, logLikelihood: () => -Infinity }, { live: 24 }),
    /only 0 of/,
  );
  await rejects(nestedSample(DISC, { live: 5 }), /live must be/);
});

const POINTS = new Table({
  x: [-1, 0, 1, 2],
  y: [0.2, 1.1, 1.7, 3.2],
  error: [0.5, 0.5, 0.5, 0.5],
});
const NORMAL = { type: "normal", mean: 0, sigma: 3 } as const;
/** Four points of variance 1/4 about a level whose prior has variance 9. */
const LEVEL_LN_Z = -(4 * (14.38 - 6.2 ** 2 * 36 / 145) + Math.log(145 / 256)) / 2 -
  2 * Math.log(2 * Math.PI);
const level = (): Fit => fitModel(polynomialModel(0).prior({ c0: NORMAL }), POINTS);

Deno.test("a model's evidence is normalised, and its posterior saves, plots and goes on", async () => {
  const posterior = await sampleEvidence(level(), { seed: 1, live: 200 }),
    path = Deno.makeTempFileSync({ suffix: ".json" });
  assertClose(posterior.lnZ!.value, LEVEL_LN_Z, 0.05);
  assertClose(posterior.params.c0.value, 6.2 * 36 / 145, 0.02);
  assertClose(posterior.params.c0.error, 3 / Math.sqrt(145), 0.01);
  deepStrictEqual(posterior.warnings.filter((warning) => /modes|samples|stated/.test(warning)), []);
  await saveResult(posterior, path, { clobber: true });
  const restored = await run(`restore "${path}"`) as Posterior;
  Deno.removeSync(path);
  deepStrictEqual(restored.toJSON(), posterior.toJSON());
  equal(restored.field("lnZ.error"), posterior.lnZ!.error);
  equal(cornerFigure(restored).panels.length, 1);
  equal((await samplePosterior(restored, { seed: 1, steps: 20 })).lnZ, undefined);
});

Deno.test("a constraint narrows the prior, and takes nothing from its total", async () => {
  const model = polynomialModel(0).prior({ c0: NORMAL }).constrain(({ c0 }) => c0 > 0).with({
    c0: 1,
  });
  const { lnZ } = await sampleEvidence(fitModel(model, POINTS), { seed: 1, live: 200 });
  assertClose(lnZ!.value, LEVEL_LN_Z + Math.LN2, 0.07);
});

Deno.test("priors with no finite range are refused by name", async () => {
  await rejects(
    sampleEvidence(fitModel(polynomialModel(1), POINTS)),
    /priors of c0, c1 have no finite range/,
  );
});

Deno.test("nested finds the mode that a fit missed, and says that there are two", async () => {
  const posterior = await run(
    `let data = model polynomial 0 c0=4 | simulate t=1..9:1 noise=0.3 seed=1
     model expression "c^2 + 0 * x" c=1 | prior c=-5..5 | fit $data | nested seed=1 live=100`,
  ) as Posterior;
  assertClose(mean(posterior.column("c").map(Math.sign)), 0, 0.1);
  match(posterior.warnings.join(), /several modes.* c lies \d\d% about -[12]/);
});

Deno.test("the fit's own peak counts, however little of the prior it fills", async () => {
  const evidence = async (reach: number): Promise<number> =>
    (await run(
      `let data = model expression "exp(-(x - c)^2)" c=0 | simulate t=-4..4:0.25 noise=0.05 seed=1
       model expression "exp(-(x - c)^2)" c=0.1 | prior c=-${reach}..${reach} | fit $data | nested seed=1 live=50`,
    ) as Posterior).lnZ!.value;
  assertClose(await evidence(1) - await evidence(1e7), Math.log(1e7), 0.15);
});

Deno.test("nested gives the same result on any number of cores", async () => {
  const fit = await run(
    `model transit pal p=0.1 a=8 per=3.2 | free p T0 | against examples/transits.txt
       | prior p=0..0.3 T0=-5..5 scale=0.9..1.1 | set T0=0 | fit`,
  ) as Fit;
  const [alone, shared] = [1, 3].map((cores) => () =>
    sampleEvidence(fit, { seed: 3, live: 80, cores })
  );
  const [first, second] = [await alone(), await shared()];
  deepStrictEqual([first.chain, first.lnZ], [second.chain, second.lnZ]);
});

Deno.test("compareFits() charges for parameters, and refuses other data", async () => {
  const line = fitModel(polynomialModel(1), POINTS);
  const table = compareFits([await sampleEvidence(level(), { seed: 1, live: 100 }), line]);
  // The line 1.07 + 0.96 x leaves squares that sum to 0.162.
  const deviance = 4 * 0.162 + 4 * Math.log(2 * Math.PI / 4);
  assertClose(table.numbers("bic")[1], deviance + 2 * Math.log(4), 1e-6);
  assertClose(table.numbers("aicc")[1], deviance + 4 + 12, 1e-6);
  deepStrictEqual([table.numbers("dBIC")[1], [...table.numbers("dlnZ")]], [0, [0, NaN]]);
  const fewer = fitModel(polynomialModel(1), POINTS.take([0, 1, 2]));
  throws(() => compareFits([line, fewer]), /not fits of the same data: they have 4 and 3 points/);
});
