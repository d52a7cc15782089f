import { equal, match } from "node:assert/strict";
import { type Fit, type Result, run, Table } from "../../mod.ts";
import { assertClose, assertRefused, assertRelative } from "../support.ts";

async function measured(source: string, variables = {}) {
  const result = await run(source, { variables, onWarning() {} }) as Result;
  return ["value", "error"].map((name) => result.field(name) as number);
}

Deno.test("an expression carries errors, and knows a variable when it meets it again", async () => {
  equal(String(await run("(1.84+-0.1) * 2")), "3.68 ± 0.20");
  for (
    const [source, expected] of Object.entries({
      "2 * 1.84 ± 0.1": [3.68, 0.2],
      "(3+-0.3 + 1+/-0.4)": [4, 0.5],
      "(log10(1e-8+-1e-10))": [-8, 0.01 / Math.LN10],
      "let x = 3+-0.5; ($x * $x)": [9, 3],
      "let x = 3+-0.5; let y = (2 * $x); ($y - 2 * $x)": [0, 0],
      "let a = 5; let b = 0.5; ($a+-$b / 5)": [1, 0.1],
      "(5km+-100m to km)": [5, 0.1],
      "(2460000.5+-0.00001 - 2460000)": [0.5, 1e-5],
    })
  ) assertClose(await measured(source), expected, 1e-8, source);
  equal(await run("(3 + -2)"), 1);
});

Deno.test("an error that cannot be carried is refused or doubted", async () => {
  const variables = { t: new Table({ x: [1, 2] }) };
  await assertRefused(() => run("((1 + 2)+-0.1)"), /between two numbers/);
  await assertRefused(() => run("$t | derive y = x * 2+-0.1", { variables }), /cannot be carried/);
  await assertRefused(() => run("($t.x * 2+-0.1)", { variables }), /cannot carry/);
  match((await run("(0+-1)^2") as Result).warnings.join(), /far from linear/);
});

Deno.test("a fit's parameters keep their covariance, and their sums stay numbers", async () => {
  // A straight line through 5 points of error 0.5 is known at their mean x to 0.5/√5.
  const data = new Table({
    x: [10, 11, 12, 13, 14],
    y: [1, 2.2, 2.9, 4.1, 5],
    error: Array(5).fill(0.5),
  });
  const line = await run("model polynomial c0=0 c1=1 | free c0 c1 | fit $data", {
    variables: { data },
    onWarning() {},
  }) as Fit;
  const sum = "$line.c0 + 12 * $line.c1",
    expected = [3.04, 0.5 / Math.sqrt(5)],
    variables = { line };
  assertClose(await measured(`withError(${sum})`, variables), expected, 1e-5);
  assertClose(await run(`(${sum})`, { variables }) as number, 3.04, 1e-5);
  assertClose(await run(`let y = (${sum}); $y.error`, { variables }) as number, expected[1], 1e-5);
  const sampled = await measured(
    `let line = $line | mcmc seed=1 steps=500 cores=1; withError(${sum})`,
    variables,
  );
  assertRelative(sampled.slice(1), expected.slice(1), 0.1);
});

Deno.test("the constants give the year and the Sun's luminosity", async () => {
  const value = async (source: string) => parseFloat(String(await run(source)));
  assertClose(await value("(2 * pi * sqrt(au^3 / (G * M_sun)) to d)"), 365.2569, 1e-4);
  assertClose(await value("(4 * pi * Rsun^2 * σ * Tsun^4 to Lsun)"), 1, 1e-4);
  assertClose(await value("(au / c)"), 499.004784, 1e-6);
});
