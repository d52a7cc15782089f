import { deepStrictEqual, match, ok, strictEqual } from "node:assert/strict";
import { against, fitModel, jointModel } from "../../../lib/fit/mod.ts";
import type { Model } from "../../../lib/fit/model/model.ts";
import { keplerianVelocityModel, rossiterModel } from "../../../lib/models/rm/mod.ts";
import { keplerianTransitModel } from "../../../lib/models/transit/mod.ts";
import { linspace } from "../../../lib/numeric/arrays.ts";
import { Random } from "../../../lib/numeric/random.ts";
import { readTable } from "../../../lib/table/read.ts";
import { Table } from "../../../lib/table/table.ts";
import { assertClose, assertRefused, shared, sharedJson, sharedTest } from "../../support.ts";

const DEGREE = Math.PI / 180;
const GEOMETRY = { epsilon: 0.6, gamma: 0.11, P: 3.2, T0: 2457000.4, a: 8, i: 86 * DEGREE };
const NIGHT = linspace(2457000.27, 2457000.53, 60);

function observed(model: Model, time: Float64Array, sigma: number, seed = 1) {
  const random = new Random(seed),
    rv = model.evaluate(time).map((v) => v + sigma * random.normal());
  return new Table({ time, rv, error: time.map(() => sigma) });
}

function seasons(count: number, seed: number) {
  const random = new Random(seed);
  return new Float64Array(count).map(() =>
    2457000 + 365 * random.integer(3) + random.integer(200) + 0.3 * random.uniform()
  );
}

function assertRecovered(fit: ReturnType<typeof fitModel>, truth: Record<string, number>) {
  for (const [name, value] of Object.entries(truth)) {
    assertClose(fit.params[name].value, value, 4 * fit.params[name].error!, name);
  }
}

for (const folder of ["hd-209458b-keck", "xo-3b-keck"]) {
  sharedTest(`the velocities of ${folder} give PyAstronomy's fit from no start`, async () => {
    const { file, fit: expected } = sharedJson(`data/rm/${folder}/expected.json`);
    const { Is: _, Omega: _speed, lambda: _angle, ...geometry } = expected.peer_parameters_at_best;
    const model = rossiterModel("e" in geometry ? "ohta-ell" : "ohta", geometry);
    const fit = fitModel(model, await readTable(shared(`data/rm/${folder}/${file}`)));
    for (const name of expected.free) {
      const { value, error } = name === "lambda_deg" ? fit.derived.lambdaDeg : fit.params[name];
      assertClose(value, expected.best[name], 0.01 * expected.errors[name], name);
      assertClose(error!, expected.errors[name], 0.01 * expected.errors[name], `error of ${name}`);
    }
    assertClose([fit.chi2, fit.dof], [expected.chi2, expected.dof], 0.002);
  });
}

Deno.test("a fit finds lambda in every quadrant, even from the opposite one", () => {
  for (const lambda of [0.1, 1.4, 3, -2, -0.9]) {
    const truth = { lambda, vsini: 7000, K: 120, v0: -24000 };
    const data = observed(rossiterModel("ohta", { ...GEOMETRY, ...truth }), NIGHT, 3);
    assertRecovered(
      fitModel(rossiterModel("ohta", { ...GEOMETRY, lambda: lambda - 3 }), data),
      truth,
    );
  }
});

Deno.test("velocities in km/s are converted, however that is told, or else doubted", async () => {
  const data = observed(rossiterModel("ohta", { ...GEOMETRY, vsini: 7000, K: 120 }), NIGHT, 3);
  const [time, rv, error] = [1, 2, 3].map((k) => data.numbers(k).map((x) => k > 1 ? x / 1000 : x));
  const model = rossiterModel("ohta", GEOMETRY), { vsini } = fitModel(model, data).params;
  const bare = new Table({ time, rv, error });
  const fits = [
    ...["km/s", "km s-1", "km.s**-1", "KM/SEC", "km s^{-1}"].map((unit) =>
      fitModel(model, bare.with([], { units: { rv: unit } }))
    ),
    fitModel(model, new Table({ time, rv_kms: rv, err_ms: data.numbers("error") }), { error: 3 }),
    fitModel(rossiterModel("ohta", GEOMETRY, { dataUnit: "km/s" }), bare),
  ];
  for (const { params } of fits) {
    assertClose([params.vsini.value, params.vsini.error!], [vsini.value, vsini.error!], 0.1);
  }
  match(fitModel(model, bare).warnings.join(), /only 0.003.*dataUnit=km\/s/);
  await assertRefused(() => fitModel(model, bare.with([], { units: { rv: "mag" } })), /in mag/);
});

Deno.test("an old ephemeris or another time system is carried to the data", async () => {
  const data = observed(rossiterModel("ohta", { ...GEOMETRY, vsini: 7000, K: 120 }), NIGHT, 3);
  const old = rossiterModel("ohta", { ...GEOMETRY, T0: GEOMETRY.T0 - 1200 * 3.2 + 0.004 });
  const fit = fitModel(old.free("lambda", "vsini", "K", "v0", "T0"), data);
  assertRecovered(fit, { T0: GEOMETRY.T0 });
  match(fit.notes.join(), /cycle 1200/);
  const short = data.with({ time: NIGHT.map((t) => t - 2457000) });
  const model = rossiterModel("ohta", { ...GEOMETRY, P: 3.3 });
  assertRecovered(fitModel(model, short.with([], { units: { time: "BTJD" } })), { vsini: 7000 });
  await assertRefused(() => fitModel(model, short), /No velocity was measured.*2457000/);
  await assertRefused(() => fitModel(rossiterModel("ohta", { gamma: 0.1 }), data), /give P, T0, a/);
});

Deno.test("model rv finds an orbit with no start, and an eccentricity only if there is one", () => {
  const orbits = [[3.7, 0, 90], [0.81, 0, 90], [17.3, 0.3, 200], [61, 0.6, 20], [240, 0.75, 310]];
  for (const [per, e, w] of orbits) {
    const truth = keplerianVelocityModel({ per, T0: 2457001, K: 60, e, w, v0: 1e4 });
    const fit = fitModel(keplerianVelocityModel(), observed(truth, seasons(70, 3), 3));
    assertRecovered(fit, { per, K: 60, v0: 1e4, ...e > 0 && { e, w } });
    strictEqual(fit.params.e.free, e > 0);
    ok(fit.chi2 < 1.5 * fit.dof && Math.abs(fit.params.T0.value - 2457465) < 60 + per / 2);
  }
});

Deno.test("model rv takes a rough period, keeps what is fixed, and doubts noise", () => {
  const truth = { per: 17.3, T0: 2457001, K: 60, e: 0.4, w: 250 }, time = seasons(50, 4);
  const data = observed(keplerianVelocityModel(truth), time, 3);
  assertRecovered(fitModel(keplerianVelocityModel({ per: 17 }), data), { per: 17.3, e: 0.4 });
  const held = fitModel(keplerianVelocityModel({ per: 17.3, T0: 2457001 }).fix("per", "T0"), data);
  deepStrictEqual([held.params.per.value, held.params.T0.value], [17.3, 2457001]);
  assertRecovered(held, { e: 0.4, w: 250 });
  const jittered = fitModel(keplerianVelocityModel({ per: 17 }), data, { jitter: true });
  assertRecovered(jittered, { e: 0.4 });
  const noise = observed(keplerianVelocityModel({ per: 1, K: 0 }), time, 3);
  match(fitModel(keplerianVelocityModel(), noise).warnings.join(), /may be noise/);
});

Deno.test("one shared orbit gives every model the same orbital velocity", () => {
  const orbit = { per: 3.2, T0: 0.4, e: 0.3, w: 346, a: 8, i: 86, p: 0.1 }, t = linspace(0, 3, 50);
  const start = { gamma: 0.2, P: 1, a: 9, vsini: 0, K: 50 };
  const placed = (model: Model) => model.with(model.definition.orbit!.write(orbit));
  const truth = placed(keplerianVelocityModel({ K: 50 })).evaluate(t);
  for (const values of [start, { ...start, T0: 0 }]) {
    const model = placed(rossiterModel("ohta-ell", values));
    assertClose(model.evaluate(t), truth, 1e-11);
    const read = model.definition.orbit!.read(model.values) as Record<string, number>;
    assertClose(Object.keys(orbit).map((name) => read[name]), Object.values(orbit), 1e-12);
  }
});

Deno.test("a joint fit of a transit, its anomaly and the orbit finds a retrograde planet", () => {
  const orbit = { per: 3.2, T0: 2457000.4, e: 0.25, w: 346, a: 8, i: 86, p: 0.11 };
  const truth = { lambda: 2.9, vsini: 7000, K: 120 }, limb = { linLimb: 0.6 };
  const placed = (model: Model) => model.with(model.definition.orbit!.write(orbit));
  const spin = rossiterModel("ohta-ell", { epsilon: 0.6 }), light = keplerianTransitModel(limb);
  const photometry = observed(placed(light), linspace(2457000.2, 2457000.6, 300), 3e-4, 5);
  const parts = [
    against(
      light,
      new Table(
        photometry.entries().map(([name, cells]) =>
          [name === "rv" ? "flux" : name, cells] as const
        ),
      ),
    ),
    against(spin, observed(placed(spin).with({ ...truth, v0: -24000 }), NIGHT, 3)),
    against(
      keplerianVelocityModel(),
      observed(placed(keplerianVelocityModel({ K: 120 })), seasons(40, 6), 3, 7),
    ),
  ];
  const joint = jointModel(parts, {}, { ...orbit, e: 0.2, w: 330, a: 8.5, p: 0.1 })
    .free("per", "T0", "e", "w", "a", "i", "p", "lambda", "vsini", "K", "v0_2", "v0_3");
  assertRecovered(fitModel(joint), { ...orbit, ...truth, v0_2: -24000 });
});

Deno.test("a joint fit names data sets whose times have different zeros", async () => {
  const model = keplerianVelocityModel({ per: 3.2, T0: 2457000.4, K: 120 });
  const data = observed(model, seasons(20, 8), 3);
  const short = data.with({ time: data.numbers("time").map((t) => t - 2457000) });
  await assertRefused(
    () => jointModel([against(model, data), against(model, short)]),
    /set 2 are near 4, and the offset/,
  );
});
