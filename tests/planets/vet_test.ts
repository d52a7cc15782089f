// Verdicts, the fold behind them, and a quick part of tools/simulate_transits.ts.
import { deepStrictEqual, equal, ok } from "node:assert/strict";
import { linspace } from "../../lib/numeric/arrays.ts";
import { Random } from "../../lib/numeric/random.ts";
import { strongestFold } from "../../lib/planets/detect/fold.ts";
import { type Fit, fitData, searchTransits, transitModel } from "../../mod.ts";
import { outcomeOf } from "../../tools/simulate_transits.ts";
import { EMPTY, type Kind } from "../../tools/simulated_stars.ts";
import { assertClose } from "../support.ts";
import { BARE, curve, times, TRUTH } from "./samples.ts";

const DAYS = linspace(0, 20, 4000);
const failed = ({ tests }: Fit) =>
  tests!.filter(({ allows }) => allows !== "detected").map(({ code }) => code);
const withDips = (values: object) => {
  const more = transitModel({ ...TRUTH, ...values }).evaluate(DAYS);
  return times(curve(DAYS), (_, k) => more[k]);
};

const FAULTS = {
  "odd-even": () => withDips({ p: 0.05, per: 6.4, a: 18, i: 88.5 }),
  secondary: () => withDips({ p: 0.045, T0: 2.6 }),
  "v-shape": () => curve(DAYS, { p: 0.2, i: 83.5 }, 3e-4),
  size: () => curve(DAYS, { p: 0.4, i: 89 }),
  density: () => curve(DAYS, { a: 30, i: 90, per: 0.9 }, 2e-4),
  "rival-periods": () => curve(DAYS.filter((t) => t < 2.5 || (t > 6 && t < 9))),
  jump: () =>
    times(
      curve(DAYS, { p: 0 }, 1e-4),
      (t) => 1 + 0.02 * Math.sin(5 * t + Math.sin(t)) - (t > 8 ? 0.02 : 0),
    ),
  timing: () => curve(DAYS.map((t) => t + 0.015 * Math.sin(0.6 * t))).with({ time: DAYS }),
  coverage: () => curve(linspace(0.8, 0.99, 200)),
};

for (const [code, make] of Object.entries(FAULTS)) {
  Deno.test(`the ${code} test withholds a detection`, async () => {
    const fit = await fitData(BARE, make());
    ok(failed(fit).includes(code) && fit.verdict !== "detected", `${fit.verdict}: ${failed(fit)}`);
    ok(fit.warnings.includes(fit.reason!));
  });
}

Deno.test("search gives a verdict, and so does a stated fit", async () => {
  const wave = times(curve(DAYS, { p: 0 }), (t) => 1 + 0.002 * Math.sin(14 * t));
  const verdicts = [curve(DAYS), FAULTS["odd-even"](), wave].map((table) =>
    searchTransits(table).texts("verdict")[0]
  );
  deepStrictEqual(verdicts, ["detected", "doubtful", "none"]);
  equal((await fitData(BARE, FAULTS["odd-even"](), { auto: false })).verdict, "doubtful");
  ok(failed(await fitData(BARE, wave, { auto: false })).length > 0);
});

Deno.test("the fast fold finds what a direct sum does", () => {
  const random = new Random(1);
  for (const [count, period] of [[500, 7.3], [2001, 41.77], [3000, 611.2], [997, 10]]) {
    const cells = new Float64Array(2 * count).map((_, k) => k % 2 ? 1 : 0.01 * random.normal());
    let dips = 0;
    for (let time = 3; Math.round(time) < count; time += period, dips++) {
      for (const cell of [-1, 0, 1]) {
        if (Math.round(time) + cell < count) {
          cells[2 * (Math.round(time) + cell)] += cell ? 0.9 : 1;
        }
      }
    }
    const found = strongestFold({ start: 0, step: 1, cells }, [0.6 * period, count]);
    assertClose(found.period, period, 3 / (dips - 1));
    assertClose(found.power / dips, 0.95, 0.12);
  }
});

async function outcomes(kind: Kind, count: number) {
  const all = [];
  for (let seed = 1; seed <= count; seed++) all.push(await outcomeOf(kind, seed));
  return all;
}

Deno.test("the intervals hold the truth in red noise, trends and outliers", async () => {
  const kinds = [
    "night, white",
    "night, red at half",
    "night, red at full",
    "night, trend",
    "night, outliers",
  ] as const;
  const places = [];
  for (const kind of kinds) {
    places.push(...(await outcomes(kind, 16)).flatMap(({ p, T0 }) => [p!, T0!]));
  }
  // The kinds share their white noise, so the 160 count for about 60, whose share has a spread of 6%.
  assertClose(places.filter(({ isInside }) => isInside).length / places.length, 0.68, 0.14);
  ok(places.filter(({ sigmas }) => !(sigmas <= 3)).length <= 5);
});

Deno.test("stars with no planet get no detection, and faint planets do", async () => {
  for (const kind of Object.keys(EMPTY) as Kind[]) {
    ok((await outcomes(kind, 3)).every(({ isDetected }) => !isDetected), kind);
  }
  ok((await outcomes("faint: spots", 6)).filter(({ isDetected }) => isDetected).length >= 5);
});
