import { deepStrictEqual, ok, rejects, strictEqual } from "node:assert/strict";
import { evaluateFit, Temperature } from "../../lib/ionization/atomic/fits.ts";
import { shellsFrom } from "../../lib/ionization/atomic/shells.ts";
import { loadTables } from "../../lib/ionization/atomic/sets.ts";
import { scaledE1, scaledLogIntegral } from "../../lib/ionization/atomic/special.ts";
import { Balance } from "../../lib/ionization/solver/balance.ts";
import { RateSource } from "../../lib/ionization/solver/coefficients.ts";
import { findFixedPoint, FixedPointState } from "../../lib/ionization/solver/fixed_point.ts";
import { ionName, stagesOf } from "../../lib/ionization/ions.ts";
import { ionize } from "../../lib/ionization/mod.ts";
import { buildNetwork } from "../../lib/ionization/solver/network.ts";
import { shellRates } from "../../lib/ionization/radiation/photoionization.ts";
import { powerLaw } from "../../lib/ionization/radiation/sources.ts";
import { steppedRange } from "../../lib/numeric/arrays.ts";
import { assertClose, assertRatio } from "../support.ts";
import { first } from "./support.ts";

Deno.test("pure hydrogen under HM12 obeys the textbook quadratic", async () => {
  // Γ at z = 0 from Haardt & Madau 2012, table 3; α_A at 1e4 K from Osterbrock & Ferland, table 2.1.
  const ratio = 2.28e-14 / (4.18e-13 * 0.1),
    ionized = (Math.sqrt(ratio ** 2 + 4 * ratio) - ratio) / 2;
  const cloud = await ionize({
    nH: 0.1,
    T: 1e4,
    elements: [],
    abundances: { He: 0 },
    collisional: "none",
  });
  assertRatio(first(cloud, "H_II"), ionized, 0.01);
  assertRatio(first(cloud, "ne"), 0.1 * ionized, 0.01);
});

Deno.test("collisional equilibrium has the well-known peaks", async () => {
  const gas = await ionize({
    nH: 1,
    logT: steppedRange(4.5, 7, 0.01),
    uvb: "none",
    elements: ["C", "O", "Ne", "Fe"],
  });
  // Temperatures and heights of the peaks in Gnat & Sternberg 2007, ApJS 168, 213.
  for (
    const [ion, logT, height] of [["C_IV", 5.05, 0.335], ["O_VI", 5.47, 0.215], [
      "Ne_VIII",
      5.81,
      0.232,
    ]] as const
  ) {
    const fractions = gas.numbers(ion), peak = Math.max(...fractions);
    assertClose(Math.log10(gas.numbers("T")[fractions.indexOf(peak)]), logT, 0.04, ion);
    assertRatio(peak, height, 0.1, ion);
  }
});

Deno.test("every stage gains as many ions as it loses, with Auger jumps and charge exchange", async () => {
  const light = { slope: -1, J912: 1e-23 }, rateOf = shellRates(powerLaw(light.slope, light.J912));
  const network = await buildNetwork({
    uvb: "none",
    powerLaw: light,
    elements: ["C", "O", "Si", "Fe"],
  }, []);
  const shellsOf = shellsFrom(await loadTables({}), true);
  const rates = new RateSource(network), balance = new Balance(network, 1e-12);
  for (const [nH, T] of [[1e-5, 2e4], [0.1, 1.5e4], [100, 300], [1, 4e4], [1e-3, 3e6]]) {
    const ne = balance.solve(nH, 2, rates.atTemperature(T).values, rates.atRedshift(0));
    const n = network.stages.map(({ element }, k) =>
      nH * balance.fractions[k] * network.abundances[network.elements.indexOf(element)] *
      (element > 2 ? 2 : 1)
    );
    const gains = n.map(() => 0), losses = n.map(() => 0);
    const move = (
      from: number,
      to: number,
      flow: number,
    ) => [losses[from] += flow, gains[to] += flow];
    network.stages.forEach(({ element, charge }, k) => {
      for (const shell of charge < element ? shellsOf(element, charge) : []) {
        const { beyond } = shell;
        beyond.forEach((chance, m) =>
          move(k, k + m + 1, n[k] * rateOf(shell) * (chance - (beyond[m + 1] ?? 0)))
        );
      }
    });
    for (const { step, channel, form, coefficients, applies } of network.reactions) {
      if (T < applies[0] || T >= applies[1]) continue;
      const [from, to] = channel % 2 ? [step + 1, step] : [step, step + 1];
      const partner = [undefined, undefined, [1, 0], [0, 1], [3, 2], [2, 3]][channel];
      const coefficient = Math.max(0, evaluateFit(form, coefficients, new Temperature(T)));
      const flow = n[from] * (partner ? n[partner[0]] : ne) * coefficient;
      move(from, to, flow);
      if (partner) move(partner[0], partner[1], flow);
    }
    gains.forEach((gain, k) =>
      gain > 1e-200 && assertRatio(gain, losses[k], 1e-7, ionName(network.stages[k]))
    );
    assertRatio(
      ne,
      n.reduce((sum, density, k) => sum + density * network.stages[k].charge, 0),
      1e-12,
    );
  }
});

Deno.test("fractions sum to 1 from 10 to 1e9 K and from 1e-8 to 1e8 per cm³", async () => {
  const grid = { lognH: steppedRange(-8, 8, 2), logT: steppedRange(1, 9, 0.25) };
  for (
    const light of [{}, { uvb: "none" }, {
      uvb: "none",
      blackbody: { temperature: 5000, dilution: 1e-10 },
    }]
  ) {
    const gas = await ionize({ ...grid, ...light });
    strictEqual(gas.names.length, 3 + 495);
    ok(gas.numbers("ne").every((ne, k) => ne >= 0 && ne < 1.2 * gas.numbers("nH")[k]));
    for (let element = 1; element <= 30; element++) {
      const stages = stagesOf(element).map((ion) => gas.numbers(ionName(ion)));
      ok(stages.every((cells) => cells.every((f) => f >= 0)));
      const sums = stages[0].map((_, k) => stages.reduce((sum, cells) => sum + cells[k], 0));
      assertClose(sums, sums.map(() => 1), 1e-12, `element ${element}`);
    }
  }
});

Deno.test("interpolated recombination equals the fits", async () => {
  const network = await buildNetwork({ uvb: "none" }, []), rates = new RateSource(network);
  for (const T of steppedRange(0, 10, 0.0937).map((log) => 10 ** log)) {
    const exact = network.stages.map(() => 0), { values } = rates.atTemperature(T);
    for (const { step, channel, form, coefficients } of network.reactions) {
      if (channel === 1) {
        exact[step] += Math.max(0, evaluateFit(form, coefficients, new Temperature(T)));
      }
    }
    assertClose(
      exact.map((x, k) => x ? values[6 * k + 1] / x : 1),
      exact.map(() => 1),
      1e-7,
      `at ${T} K`,
    );
  }
});

Deno.test("workers give the same numbers as one core, and work can be stopped", async () => {
  const grid = {
    lognH: steppedRange(-6, 0, 0.2),
    logT: steppedRange(4, 7, 0.1),
    z: [0, 1.5],
    elements: ["O"],
    ions: ["O_VI"],
  };
  const [one, two] = [await ionize({ ...grid, cores: 1 }), await ionize({ ...grid, cores: 2 })];
  deepStrictEqual(two.entries(), one.entries());
  deepStrictEqual(two.warnings, one.warnings);
  await rejects(ionize({ ...grid, signal: AbortSignal.abort() }), { name: "AbortError" });
});

Deno.test("the fixed point is found where Broyden's method is lost", () => {
  const state = new FixedPointState(new Float64Array(3).fill(-50), new Float64Array(3).fill(50));
  let calls = 0;
  state.reset();
  findFixedPoint(
    (x, image) => {
      calls++;
      image.set([-40 * Math.tanh(1e4 * (x[0] - 7)) + 7, x[0] / 2, Math.sin(x[1])]);
    },
    state,
    1e-9,
  );
  ok(calls > 60);
  assertClose(state.x, [7, 3.5, Math.sin(3.5)], 1e-8);
});

Deno.test("the exponential integrals match tables and a plain sum", () => {
  // Abramowitz & Stegun, table 5.1.
  for (
    const [x, E1] of [[0.1, 1.8229239584194], [1, 0.21938393439552], [5, 1.1482955912753e-3], [
      10,
      4.1569689296853e-6,
    ]]
  ) {
    assertRatio(scaledE1(x) * Math.exp(-x), E1, 1e-12);
  }
  for (const x of [0.05, 1, 30]) {
    let sum = 0;
    for (let step = 1e-3 / x / 4, s = 1 + step / 2; x * (s - 1) < 30; s += step) {
      sum += Math.exp(-x * (s - 1)) * Math.log(s) / s * step;
    }
    assertRatio(scaledLogIntegral(x), sum, 1e-5);
  }
});
