import { deepStrictEqual, ok, rejects, throws } from "node:assert/strict";
import { observe } from "../../lib/fit/data/observations.ts";
import { logNormalCdf } from "../../lib/numeric/normal.ts";
import { Random } from "../../lib/numeric/random.ts";
import { type Fit, fitModel, polynomialModel, run, samplePosterior, Table } from "../../mod.ts";
import { assertClose } from "../support.ts";

const LEVEL = polynomialModel(0), PLAIN = { x: { name: "x" }, y: { name: "y" } };

Deno.test("logNormalCdf() agrees with SciPy's log_ndtr", () => {
  const known = [
    [-40, -804.6084420137539],
    [-3, -6.60772622151035],
    [-1, -1.8410216450092634],
    [2, -0.023012909328963476],
    [5, -2.8665161296376294e-7],
  ];
  for (const [z, expected] of known) assertClose(logNormalCdf(z) / expected, 1, 1e-12);
});

Deno.test("observe() reads each way of writing limits", () => {
  const x = [1, 2, 3, 4], y = [5, 6, 7, 8], error = [0.1, NaN, 0.3, NaN];
  const ways: Record<string, string[] | number[]>[] = [
    { y: ["5", "<6", "7", "> 8"] },
    { y: [5, NaN, 7, NaN], y_limit: ["", "<6", "", ">8"] },
    { limit: ["", "upper", "", "lower"] },
    { limit: [0, 1, 0, -1] },
    { l_y: ["", "<", "", ">"] },
    { flag: ["ok", "<", "a", ">"] },
    { uplim: ["False", "True", "False", "False"], lolim: [0, 0, 0, 1] },
  ];
  for (const way of ways) {
    const data = observe(new Table({ x, y, error, ...way }), PLAIN, { error: "error" });
    deepStrictEqual([[...data.y], [...data.limits!]], [y, [0, -1, 0, 1]]);
    assertClose(data.error![1], 0.2, 1e-12);
  }
  ok(!observe(new Table({ x, y, limit: [19.5, 1, 20, 20] }), PLAIN).limits);
  throws(() => observe(new Table({ x, y, limit: ["", "maybe", "", ""] }), PLAIN), /"maybe"/);
  throws(() => observe(new Table({ x, y, limit: [1, 1, 1, -1] }), PLAIN), /Every usable row/);
});

Deno.test("a limit on a magnitude is an upper limit on the flux, whichever its sign", () => {
  for (const cell of ["<13.2", ">13.2"]) {
    const table = new Table({ time: [1, 2, 3], mag: ["12", "12.1", cell] });
    const wanted = { x: { name: "time" }, y: { name: "flux" }, relative: true };
    deepStrictEqual([...observe(table, wanted, { magnitude: "mag" }).limits!], [0, 0, -1]);
  }
});

Deno.test("a measurement and a limit at one value give the skew-normal posterior", async () => {
  const fit = fitModel(LEVEL, new Table({ x: [1, 2], y: ["0", "<0"], error: [1, 1] }));
  // The mode of 2 φ(c) Φ(−c), its density there, and its mean.
  assertClose(fit.params.c0.value, -0.506054, 1e-5);
  assertClose(fit.lnL!, Math.log(0.350995 * 0.693591), 1e-4);
  const { params } = await samplePosterior(fit, { seed: 1, steps: 1500 });
  assertClose(params.c0.mean, -1 / Math.sqrt(Math.PI), 0.04);
});

Deno.test("a level and its noise are unbiased when half of the points are limits", () => {
  const random = new Random(3), x = Array.from({ length: 1500 }, (_, k) => k);
  const y = x.map(() => 10 + 2 * random.normal()).map((value) => value < 10 ? "<10" : `${value}`);
  const plain = fitModel(LEVEL, new Table({ x, y }));
  const table = new Table({ x, y, error: x.map(() => 1) });
  for (const { params } of [plain, fitModel(LEVEL, table, { jitter: true })]) {
    assertClose(params.c0.value, 10, 3 * params.c0.error!);
    assertClose(params.noise?.value ?? Math.hypot(1, params.jitter.value), 2, 0.15);
  }
  const without = fitModel(LEVEL, table, { limits: false });
  ok(without.params.c0.value > 11 && /Left out \d+ upper limits/.test(without.warnings.join()));
});

Deno.test("a limit is compared with the curve and the process together", () => {
  const x = Array.from({ length: 120 }, (_, k) => k), wave = x.map((t) => Math.sin(t / 6));
  const error = x.map(() => 0.02), options = { gp: "matern32" } as const;
  const limit = wave.map((value, k) => Number(k % 9 === 4 && value < -0.3));
  const y = wave.map((value, k) => value + 0.2 * limit[k]),
    table = new Table({ x, y, error, limit });
  const lnL = (limits: boolean): number => fitModel(LEVEL, table, { ...options, limits }).lnL!;
  assertClose(lnL(true), lnL(false), 0.01);
});

Deno.test("limits are saved with a fit", async () => {
  const folder = Deno.makeTempDirSync();
  Deno.writeTextFileSync(`${folder}/a.txt`, "x y error\n1 0 1\n2 <0 1\n");
  await run(`model polynomial 0 | fit "${folder}/a.txt" | save "${folder}/a.json"`);
  assertClose(
    (await run(`restore "${folder}/a.json" | fit`) as Fit).params.c0.value,
    -0.506054,
    1e-5,
  );
  Deno.removeSync(folder, { recursive: true });
});

Deno.test("an unknown word in cost is named, also if it is a unit", async () => {
  for (const word of ["modl", "m", "sigma"]) {
    const fit = run(`model polynomial 1 | fit examples/night.csv cost=((y - ${word})^2)`);
    await rejects(fit, new RegExp(`"${word}"`));
  }
});
