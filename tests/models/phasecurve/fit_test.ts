import { match, ok } from "node:assert/strict";
import { fitModel } from "../../../lib/fit/optimize/fitter.ts";
import type { Model } from "../../../lib/fit/model/model.ts";
import { eclipseDepth, phaseCurveModel } from "../../../lib/models/phasecurve/mod.ts";
import { linspace } from "../../../lib/numeric/arrays.ts";
import { Table } from "../../../lib/table/table.ts";
import { assertClose } from "../../support.ts";
import { BAND, ORBIT, ZHANG } from "./oracle.ts";

function observed(model: Model, from = 0.05, to = 0.95) {
  const time = linspace(from * ORBIT.per, to * ORBIT.per, 400);
  return new Table({ time, flux: model.evaluate(time), error: time.map(() => 1e-5) });
}

Deno.test("a fit finds a map with no starting values, and gives its derived quantities errors", () => {
  const truth = phaseCurveModel("zhang", { ...ZHANG, xi: -0.6, T_n: 1500 });
  const fit = fitModel(phaseCurveModel("zhang", { ...ORBIT, ...BAND }), observed(truth));
  const { xi, T_n, delta_T } = fit.params;
  assertClose([1000 * xi.value, T_n.value, delta_T.value], [-600, 1500, 942], 0.1);
  ok(fit.converged);
  for (const name of ["T_day", "T_night", "hotspot_offset"]) ok(fit.derived[name].error! > 0, name);
  assertClose(eclipseDepth(fit.model), eclipseDepth(truth), 1e-8);
});

Deno.test("a fit finds a spot that is far brighter than its start", () => {
  const truth = phaseCurveModel("hotspot_b", {
    ...ORBIT,
    lo0: 10,
    size: 83,
    spot_b: 2e-3,
    p_b: 6e-4,
  });
  const { lo0, size } = fitModel(phaseCurveModel("hotspot_b", ORBIT), observed(truth)).params;
  assertClose([lo0.value, size.value], [10, 83], 0.01);
});

Deno.test("a free t0 is that of the transit nearest the data", () => {
  const model = phaseCurveModel("zhang", ZHANG, { transit: true });
  const fit = fitModel(model.with({ t0: 1e-3 }).free("t0"), observed(model, 1199.7, 1200.6));
  assertClose(fit.params.t0.value, 1200 * ORBIT.per, 1e-7);
  match(fit.notes.join(), /cycle 1200/);
});

Deno.test("a fit warns of a transit that the model lacks, and of a doubtful t0", () => {
  const model = phaseCurveModel("uniform-brightness", { ...ORBIT, pb: 1e-3 });
  const warnings = (start: Model) => fitModel(start, observed(model, -0.1)).warnings.join();
  match(warnings(model), /points in transit.*transit=true/);
  match(warnings(model.with({ t0: 2_457_000 })), /offset such as 2457000/);
  match(
    warnings(phaseCurveModel("uniform-brightness", { ...ORBIT, t0: undefined })),
    /t0 was not given/,
  );
});

Deno.test("a t0 that is a full Julian date is converted if the times state their zero", () => {
  const truth = phaseCurveModel("uniform-brightness", { ...ORBIT, t0: 0.25, pb: 1e-3 });
  const data = observed(truth, 0.4, 1.2).with([], { units: { time: "BJD - 2457000" } });
  const fit = fitModel(truth.with({ t0: 2_457_000.25, pb: 5e-4 }), data);
  assertClose([fit.params.t0.value, fit.params.pb.value], [0.25, 1e-3], 1e-8);
});
