import { equal, ok } from "node:assert/strict";
import { Likelihood } from "../../lib/fit/likelihood.ts";
import { Linearizer } from "../../lib/fit/optimize/linearize.ts";
import { narrow } from "../../lib/fit/optimize/active_rows.ts";
import { Problem } from "../../lib/fit/optimize/problem.ts";
import { type Model, run } from "../../mod.ts";
import { assertClose } from "../support.ts";

const TRANSIT = "model transit pal p=0.1 a=8 i=87 per=3 T0=1 linLimb=0.4";
const DATA = `let a = ${TRANSIT} | simulate t=0..9:0.004 noise=1e-3 seed=1
  let b = ${TRANSIT} | simulate t=9..12:0.01 noise=2e-3 seed=2`;

const CASES = {
  "a trend and a prior": `${TRANSIT} | against $a detrend=[time] | prior a=7.5+-0.2`,
  "exposures": `${TRANSIT} exposure=10min | against $a`,
  "two data sets":
    `let one = ${TRANSIT} | against $a; let two = ${TRANSIT} | against $b; joint $one $two`,
};

for (const [name, script] of Object.entries(CASES)) {
  Deno.test(`derivatives taken in transit alone equal those of all points, with ${name}`, async () => {
    const model = await run(`${DATA}\n${script}`) as Model, { parameters, sets } = model.definition;
    const free = parameters.filter((p) => p.isNuisance || /^(p|a|i|per|T0)$/.test(p.name)).map((
      p,
    ) => p.name);
    const values = { ...model.values, p: 0.105, T0: 1.002 };
    const [few, all] = [1, undefined].map((flatLevel) => {
      const compared = sets!.map((set) =>
        new Likelihood({ ...set, curve: { ...set.curve, flatLevel } })
      );
      const problem = new Problem(model, free, values, compared),
        terms = new Float64Array(problem.length);
      const x = problem.encode(values);
      ok(problem.fill(problem.decode(x), terms));
      equal(Boolean(narrow(problem, values, new Uint32Array(problem.length))), flatLevel === 1);
      return new Linearizer(problem).at(x, terms);
    });
    const n = free.length, size = free.map((_, k) => Math.sqrt(all.fisher[k * n + k]));
    const scaled = ({ gradient, fisher }: typeof all) => [
      ...gradient.map((g, k) => g / size[k]),
      ...fisher.map((f, k) => f / (size[k % n] * size[Math.floor(k / n)])),
    ];
    assertClose(scaled(few), scaled(all), 1e-5);
  });
}
