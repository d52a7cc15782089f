import { deepEqual, equal, match, ok } from "node:assert/strict";
import { against } from "../../../lib/fit/data/against.ts";
import { dataFigure } from "../../../lib/fit/report/figure.ts";
import { fitModel } from "../../../lib/fit/optimize/fitter.ts";
import { readGrid } from "../../../lib/grids/beatlas/mod.ts";
import {
  extinctionCurve,
  GridModel,
  gridSpectrum,
  makeBandpass,
  readSed,
} from "../../../lib/grids/sed/mod.ts";
import type { PointLayer } from "../../../lib/plot/figure.ts";
import { Table } from "../../../lib/table/table.ts";
import { logWavelengths, type Star } from "../../../tools/synthetic_beatlas.ts";
import { assertClose, assertRefused, assertRelative, shared, sharedTest } from "../../support.ts";
import {
  curvedFlux,
  exactFlux,
  gridOfStars,
  observedFlux,
  RAGGED,
  REGULAR,
  STAR,
  WAVELENGTH,
} from "./samples.ts";

const X = logWavelengths(0.15, 30, 16);
const units = { wavelength: "um", flux: "erg/s/cm2/um" };
const sedOf = (star: Star) => {
  const flux = X.map((x) => observedFlux(star, x));
  return new Table({ wavelength: X, flux, error: flux.map((y) => 0.01 * y) }, { units });
};
const curved = () => new GridModel(gridOfStars(RAGGED, curvedFlux, [...X]));

Deno.test("a grid's model dims with distance and dust, between its wavelengths too", async () => {
  const model = new GridModel(gridOfStars(REGULAR), { ...STAR, rv: 4 }, { law: "ccm89" });
  const truth = (x: number) =>
    exactFlux(STAR, x) / 400 * 10 ** (-0.4 * 0.15 * extinctionCurve([x], 4, "ccm89")[0]);
  assertRelative(model.evaluate([0.3, 10, 1]), [0.3, 10, 1].map(truth), 3e-8);
  assertRelative(gridSpectrum(model).numbers("flux"), WAVELENGTH.map(truth), 3e-8);
  await assertRefused(() => model.evaluate([11]), /11 um is outside the grid/);
  await assertRefused(() => model.with({ M: 3 }), /outside the grid/);
  await assertRefused(() => new GridModel(model.grid).evaluate([1]), /without a value for M/);
});

Deno.test("a flux that is not positive is bridged from its neighbours, with a warning", () => {
  const model = new GridModel(
    gridOfStars(REGULAR, (star, x) => x === 2.2 ? -1 : exactFlux(star, x)),
    { ...STAR, dist: 10, ebv: 0 },
  );
  assertRelative(model.evaluate([2.2]), [exactFlux(STAR, 2.2)], 1e-12);
  match(model.warnings.join(), /bridge/);
});

Deno.test("a point is fitted through its band, a limit is kept, and points beyond the grid are left out", () => {
  const star = { ...STAR, sig: 0, dist: 10, ebv: 0 },
    bands = [makeBandpass("2MASS-H", [1, 2], [1, 1])];
  const table = new Table({
    wavelength: [0.5, 1.6, 3, 50],
    flux: [1, 1, 1, 1],
    filter: ["V", "2MASS.H", "L", "far"],
    limit: [0, 0, 1, 0],
  }, { units });
  const model = against(new GridModel(gridOfStars(RAGGED), star, { bands }), table);
  // The mean of λ⁻³ over 1..2, weighted by λ, is 1/3.
  assertRelative(model.evaluate(model.definition.sets![0].data.x), [
    exactFlux(star, 0.5),
    exactFlux(star, 1) / 3,
    exactFlux(star, 3),
  ], 2e-5);
  deepEqual([...model.definition.sets![0].data.limits!], [0, 0, -1]);
  match(
    [...model.notes, ...model.warnings].join(),
    /through the band 2MASS-H.*1 upper limit.*1 point beyond/,
  );
});

Deno.test("a fit finds a star in a ragged grid from no start, and is drawn on logarithmic axes", () => {
  const fit = fitModel(curved(), sedOf(STAR));
  assertRelative(
    Object.keys(STAR).map((name) => fit.params[name].value),
    Object.values(STAR),
    1e-4,
  );
  const [top, bottom] = dataFigure(against(fit.model, sedOf({ ...STAR, dist: 100 }))).panels;
  ok(top.x.log && top.y.log && bottom.x.log);
  assertClose((bottom.layers[0] as PointLayer).y, X.map(() => 300), 0.01, "per cent");
});

Deno.test("a fit finds a density that only one mass has, and says that the mass was held", () => {
  const fit = fitModel(curved(), sedOf({ ...STAR, M: 10, sig: 1.6 }));
  assertClose([fit.params.M.value, fit.params.sig.value], [10, 1.6], 1e-4);
  equal(fit.params.M.free, false);
  match(fit.warnings.join(), /M=10 was held/);
});

Deno.test("a fit takes priors and ties, and needs a value for an axis that is not free", async () => {
  const model = curved().with({ cosi: 0.8 }).prior({ M: { type: "normal", mean: 5, sigma: 1e3 } })
    .tie(
      "n",
      ({ cosi }) => 3.1 + cosi,
    );
  const fit = fitModel(model, sedOf(STAR));
  assertClose([fit.params.M.value, fit.params.n.value], [7, 3.4], 1e-3);
  await assertRefused(() => fitModel(curved().free("M", "dist"), sedOf(STAR)), /sig is not free/);
});

sharedTest(
  "alpha Ara is fitted at least as well as by any single model of the real grid",
  async () => {
    const grid = await readGrid(shared("reference/beatlas/xdr/real_broadband.xdr"));
    const sed = await readSed(shared("data/beatlas/alpha_Ara/alpha+Arae.sed.dat"), { floor: 0.05 });
    const fit = fitModel(new GridModel(grid), sed, { limits: false }),
      { x, y, error } = fit.model.definition.sets![0].data;
    deepEqual([fit.points, fit.converged], [15, true]);
    equal(fitModel(new GridModel(grid), sed).points, 17);
    for (let row = 0; row < grid.length; row++) {
      const node = Object.fromEntries(
        grid.axes.map(({ name }) => [name, grid.parameters[name][row]]),
      );
      const flux = fit.model.with({ ...node, ebv: 0 }).evaluate(x);
      const dot = (a: Float64Array, b: Float64Array) =>
        a.reduce((sum, value, k) => sum + value * b[k] / error![k] ** 2, 0);
      ok(fit.chi2 <= dot(y, y) - dot(y, flux) ** 2 / dot(flux, flux), `model ${row} fits better`);
    }
  },
);
