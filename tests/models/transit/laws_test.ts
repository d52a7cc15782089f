import { deepStrictEqual, match, ok, strictEqual } from "node:assert/strict";
import { fitModel } from "../../../lib/fit/optimize/fitter.ts";
import { limbDarkenedFlux, type LimbLaw } from "../../../lib/models/transit/laws.ts";
import { keplerianTransitModel, transitModel } from "../../../lib/models/transit/mod.ts";
import { linspace } from "../../../lib/numeric/arrays.ts";
import { Random } from "../../../lib/numeric/random.ts";
import { Table } from "../../../lib/table/table.ts";
import { assertClose, assertRefused } from "../../support.ts";
import { awkwardSeparations, discIntegrals } from "../rm/disc.ts";

const LAWS: [LimbLaw, number[], (mu: number) => number][] = [
  ["uniform", [], () => 1],
  ["linear", [0.6], (mu) => 1 - 0.6 * (1 - mu)],
  ["quadratic", [0.4, 0.3], (mu) => 1 - 0.4 * (1 - mu) - 0.3 * (1 - mu) ** 2],
  ["square-root", [0.1, 0.7], (mu) => 1 - 0.1 * (1 - mu) - 0.7 * (1 - Math.sqrt(mu))],
  ["logarithmic", [0.7, 0.3], (mu) => 1 - 0.7 * (1 - mu) - 0.3 * mu * Math.log(mu)],
  ["exponential", [0.6, 0.1], (mu) => 1 - 0.6 * (1 - mu) + 0.1 / Math.expm1(mu)],
  ["power-2", [0.8, 0.15], (mu) => 1 - 0.8 * (1 - mu ** 0.15)],
  ["power-2", [0.6, 2.7], (mu) => 1 - 0.6 * (1 - mu ** 2.7)],
  [
    "four-term",
    [0.9, -0.8, 1.1, -0.4],
    (mu) => [0.9, -0.8, 1.1, -0.4].reduce((I, c, k) => I - c * (1 - mu ** ((k + 1) / 2)), 1),
  ],
];

for (const [law, coefficients, intensity] of LAWS) {
  Deno.test(`the ${law} law [${coefficients}] equals direct integration`, () => {
    for (const p of [0.005, 0.1, 0.5, 0.9, 1, 2.5]) {
      const z = awkwardSeparations(p),
        truth = z.map((z) => {
          const { light, covered } = discIntegrals(intensity, z, p);
          return 1 - covered / light;
        });
      const tolerance = Math.min(2e-9, 1e-7 * p * p);
      assertClose(limbDarkenedFlux(z, p, law, coefficients), truth, tolerance, `p = ${p}`);
    }
  });
}

Deno.test("limbDarkenedFlux passes NaN on, and refuses unsuitable coefficients", async () => {
  const z = Float64Array.of(NaN, Infinity, -2, 0);
  deepStrictEqual([...limbDarkenedFlux(z, 0, "linear", [0.5])], [NaN, 1, 1, 1]);
  await assertRefused(() => limbDarkenedFlux(z, 0.1, "four-term", [0.5]), /is 4: got 0.5/);
  await assertRefused(() => limbDarkenedFlux(z, 0.1, "linear", [3.5]), /no light/);
  await assertRefused(() => limbDarkenedFlux(z, 0.1, "power-2", [0.5, -1]), /c2/);
  await assertRefused(() => limbDarkenedFlux(z, -1, "uniform", []), /p must/);
});

const ORBIT = { p: 0.11, a: 8, i: 87, per: 3 };
const named = (coefficients: number[]) =>
  Object.fromEntries(coefficients.map((c, k) => [`c${k + 1}`, c]));

Deno.test("a model of any law follows its orbit, and is diluted by a companion", () => {
  const t = Float64Array.of(...linspace(-0.07, 0.07, 15), 1.5, 3.01);
  for (const [law, coefficients, intensity] of LAWS.filter(([law]) => law !== "quadratic")) {
    const truth = t.map((time) => {
      const angle = 2 * Math.PI * time / 3, tilt = Math.cos(87 * Math.PI / 180);
      const z = 8 * Math.hypot(Math.sin(angle), tilt * Math.cos(angle));
      const { light, covered } = discIntegrals(intensity, z, 0.11);
      return Math.cos(angle) < 0 ? 1 : (1 - covered / light + 0.3) / 1.3;
    });
    const model = transitModel({ ...ORBIT, ...named(coefficients), b: 0.3 }, { law });
    assertClose(model.evaluate(t), truth, 1e-9, law);
    assertClose(model.derived().depth.value, 1 - truth[7], 1e-9, law);
  }
});

Deno.test("on an ellipse, a four-term law that is quadratic gives the quadratic curve", () => {
  for (const shape of [{ e: 0.4, w: 30 }, { e: 0.85, w: 10 }]) {
    const orbit = { ...ORBIT, ...shape }, t = linspace(-1.5, 1.5, 3001);
    const plain = keplerianTransitModel({ ...orbit, linLimb: 0.4, quadLimb: 0.2 }).evaluate(t);
    const model = keplerianTransitModel({ ...orbit, ...named([0, 0.8, 0, -0.2]) }, {
      law: "four-term",
    });
    ok(Math.min(...plain) < 0.99);
    assertClose(model.evaluate(t), plain, 1e-10);
  }
});

Deno.test("the coefficients of a law can be fitted", () => {
  const truth = { ...ORBIT, T0: 0.01, c1: 0.55, c2: 0.9 }, random = new Random(3);
  const time = linspace(-0.12, 0.12, 600), error = time.map(() => 3e-5);
  const flux = transitModel(truth, { law: "power-2" }).evaluate(time)
    .map((f) => f + 3e-5 * random.normal());
  const start = transitModel({ p: 0.1, a: 9, per: 3 }, { law: "power-2" });
  const { params } = fitModel(start, new Table({ time, flux, error }));
  for (const name of ["p", "c1", "c2"] as const) {
    assertClose(params[name].value, truth[name], 4 * params[name].error!, name);
  }
});

Deno.test("a model names missing, stray and unphysical coefficients", async () => {
  const model = transitModel({ ...ORBIT, c1: 0.6 }, { law: "square-root" });
  await assertRefused(() => model.evaluate([0]), /without a value for c2/);
  await assertRefused(
    () => transitModel({ linLimb: 0.6 }, { law: "linear" }),
    /no linLimb.*takes c1/,
  );
  await assertRefused(() => transitModel({ c1: 0.6 }), /quadratic law.*law=/);
  const negative = model.with({ c2: 0.6 }), { admit } = model.definition;
  match(negative.warnings.join(), /negative/);
  const { c1, c2 } = admit!(negative.values, ["c1", "c2"])!;
  ok(c1 + c2 <= 1 && c2 >= 0);
  for (const [law] of LAWS) {
    const { definition, values } = transitModel(ORBIT, { law });
    strictEqual(definition.admit!(values, ["c1", "c2"]), undefined, law);
  }
});
