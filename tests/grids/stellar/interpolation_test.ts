// Interpolation of HDF5 grids, against tracks that were left out and the formulas of toy stars.
import { deepEqual, equal, match, ok } from "node:assert/strict";
import { GridFile, type GridIndex } from "../../../lib/grids/stellar/grid_file.ts";
import { crossings } from "../../../lib/grids/stellar/hdf5/across.ts";
import { Blender } from "../../../lib/grids/stellar/hdf5/blend.ts";
import { enclosingSimplex, squareDistance } from "../../../lib/grids/stellar/hdf5/simplex.ts";
import { fitStars, stellarFigure, stellarModels } from "../../../lib/grids/stellar/mod.ts";
import type { StellarFitOptions } from "../../../lib/grids/stellar/mod.ts";
import type { Settings } from "../../../lib/grids/stellar/settings.ts";
import { Random } from "../../../lib/numeric/random.ts";
import { differences, extent } from "../../../lib/numeric/statistics.ts";
import { loadTable } from "../../../lib/table/read.ts";
import { Table } from "../../../lib/table/table.ts";
import { run } from "../../../mod.ts";
import { assertClose, assertRefused, assertRelative, inFolder, ROOT } from "../../support.ts";
import { header, linearGroup, quantiles, TRACKS, writeGrid } from "./support.ts";
import { lifetime, toyStar } from "./toy_models.ts";

const STARS = await loadTable(`${ROOT}examples/simulated_stars.txt`);
type Interpolation = NonNullable<StellarFitOptions["intpolparams"]>;

Deno.test("the simplex holds its point, and no other point lies within its circle", () => {
  const random = new Random(3), point = () => [random.uniform(), random.uniform()];
  const points = Array.from({ length: 40 }, point);
  for (let trial = 0; trial < 30; trial++) {
    const target = point().map((x) => 0.3 + 0.4 * x), simplex = enclosingSimplex(points, target)!;
    const mean = (k: number) =>
      simplex.reduce((x, { at, weight }) => x + weight * points[at][k], 0);
    assertClose([mean(0), mean(1)], target, 1e-12);
    const [a, b, c] = simplex.map(({ at }) => points[at]);
    const lifted = (p: number[]) => squareDistance(p, [0, 0]) - squareDistance(a, [0, 0]);
    const [[bx, by], [cx, cy]] = [b, c].map((p) => [p[0] - a[0], p[1] - a[1]]);
    const center = [cy * lifted(b) - by * lifted(c), bx * lifted(c) - cx * lifted(b)]
      .map((x) => x / 2 / (bx * cy - by * cx));
    ok(points.every((p) => squareDistance(p, center) > squareDistance(a, center) - 1e-9));
  }
  equal(enclosingSimplex([[0, 0], [1, 0], [0, 1]], [0.6, 0.6]), undefined);
});

Deno.test("a track that is left out is recovered, with its frequencies", async () => {
  using file = await GridFile.open(TRACKS);
  const index = file.index({} as Settings), blender = new Blender(file);
  const axes = ["massini", "FeHini"].map((name) => {
    const values = file.headerValues(name, index)!, [low, high] = extent(values);
    return values.map((x) => (x - low) / (high - low));
  });
  const points = index.paths.map((_, k) => axes.map((axis) => axis[k]));
  // The toy tracks share their fractions of a lifetime, so equal rows are equivalent.
  const rows = Float64Array.from({ length: 21 }, (_, k) => k);
  let recovered = 0;
  index.paths.forEach((path, left) => {
    const others = index.paths.toSpliced(left, 1);
    const blend = enclosingSimplex(points.toSpliced(left, 1), points[left])
      ?.map(({ at, weight }) => ({ path: others[at], weight, size: 21, rows }));
    if (!blend) return;
    recovered++;
    for (const [name, tolerance] of [["Teff", 8e-4], ["radPhot", 1.5e-3], ["age", 5e-3]] as const) {
      assertRelative(blender.column(blend, name), blender.original(path, name), tolerance);
    }
    const [truth] = file.modes(path, 10, 11);
    assertRelative(blender.modes(blend, 10).frequency, truth.frequency, 1.5e-3);
  });
  ok(recovered >= 14);
});

Deno.test("tracks of unlike lengths are joined at equal values of the base", () =>
  inFolder(async (folder) => {
    const masses = [1, 1.05, 1.1], datasets = { ...header("tracks"), "header/massini": masses };
    masses.forEach((mass, t) => {
      const progress = Array.from(
        { length: 30 + 7 * t },
        (_, k) => 0.1 + (k / (30 + 7 * t)) ** (1 + t / 2),
      );
      Object.assign(datasets, {
        [`grid/tracks/t${t}/xcen`]: progress.map((x) => 0.7 * (1 - x)),
        [`grid/tracks/t${t}/massini`]: progress.map(() => mass),
        [`grid/tracks/t${t}/age`]: progress.map((x) => toyStar(mass, 0, x).age),
      });
    });
    using file = await GridFile.open(await writeGrid(`${folder}/grid.hdf5`, datasets));
    const index: GridIndex = file.index({} as Settings), blender = new Blender(file);
    const { blendAt } = crossings({ file, index, blender }, [{
      at: 1,
      size: 37,
      first: 0,
      last: 36,
    }], "xcen");
    const [mass, xcen, age] = ["massini", "xcen", "age"].map((x) => blender.column(blendAt(1)!, x));
    ok(!masses.includes(mass[0]));
    assertRelative(age, xcen.map((x) => lifetime(mass[0], 0) * (1 - x / 0.7)), 1e-3);
  }));

const fit = (
  intpolparams: Interpolation,
  options: Partial<StellarFitOptions> = {},
  stars = STARS,
) =>
  fitStars(stars, {
    gridfile: TRACKS,
    fitparams: ["Teff", "FeH", "dnufit"],
    outparams: ["massfin", "age", "dnufit"],
    intpolparams,
    ...options,
  });

Deno.test("along: steps are within the resolution, and the weights keep the posterior", async () => {
  const result = await fit(
    {
      method: { case: "along" },
      trackresolution: { param: "dnufit", value: 0.05 },
      limits: { dnufit: { abstol: 10 } },
    },
    {},
    STARS.take([0]),
  );
  const models = await stellarModels(result), [first] = models.texts("group");
  const steps = differences(
    models.numbers("dnufit").filter((_, k) => models.texts("group")[k] === first),
  );
  ok(steps.every((step) => Math.abs(step) <= 0.0501 && Math.abs(step) > 0.045));
  assertClose(quantiles(result, "dnufit"), [-1, 0, 1].map((x) => x + STARS.numbers("dnu")[0]), 0.1);
});

for (const construction of ["bystar", "encompass"]) {
  Deno.test(`combined, ${construction}: precise stars between the tracks are found`, async () => {
    const fine = (x: number) => [x, x, x];
    const stars = STARS.with({ Teff_err: fine(8), FeH_err: fine(0.01), dnu_err: fine(0.1) });
    const intpolparams = {
      method: { case: "combined", construction },
      gridresolution: { scale: 25 },
      trackresolution: { param: "dnufit", value: 0.1 },
      limits: { Teff: { sigmacut: 6 }, FeH: { abstol: 0.12 }, dnufit: { abstol: 1.5 } },
    };
    const result = await fit(intpolparams, { cores: 1 }, stars);
    assertClose(result.numbers("massfin"), STARS.numbers("true_mass"), 0.004);
    assertClose(result.numbers("age"), STARS.numbers("true_age"), 120);
    deepEqual((await fit(intpolparams, { cores: 2 }, stars)).entries(), result.entries());
  });
}

Deno.test("interpolated frequencies fit better than the grid's, and are drawn", async () => {
  const script = `read '${ROOT}examples/simulated_stars.txt' | head 1 | stellar grid='${TRACKS}' ` +
    `fit=[Teff,FeH,freqs] modes='${ROOT}examples' massini=1.02..1.08 age=4000..5000`;
  const [plain, fine] = await Promise.all(
    ["", " interpolate=6 resolution=[freqs,2]"].map((x) => run(script + x, { onWarning() {} })),
  ) as Table[];
  ok(
    fine.numbers("chi2")[0] < 2 &&
      fine.numbers("effective")[0] > 10 * plain.numbers("effective")[0],
  );
  assertClose(fine.numbers("age"), [4520], 200);
  ok(
    (await stellarFigure(fine, "echelle")).panels[0].layers.some(({ label }) => label === "model"),
  );
});

Deno.test("isochrones are interpolated in age and metallicity", () =>
  inFolder(async (folder) => {
    const datasets = header("isochrones");
    for (const metals of [-0.2, 0, 0.2]) {
      for (const age of [3, 4, 5, 6]) {
        const stars = Array.from({ length: 60 }, (_, k) => 0.2 + k / 80)
          .map((x) => toyStar((lifetime(1, metals) * x / age / 1000) ** (1 / 3.2), metals, x));
        const path = `ove=0/dif=0/eta=0/alphaFe=0/FeH=${metals}/age=${age}`;
        const names = {
          massini: "mass",
          age: "age",
          FeH: "metals",
          Teff: "Teff",
          logg: "logg",
        } as const;
        for (const [name, key] of Object.entries(names)) {
          Object.assign(datasets, { [`${path}/${name}`]: stars.map((star) => star[key]) });
        }
      }
    }
    const { Teff, logg, age } = toyStar(1.1, 0.08, 0.6),
      errors = { Teff_err: [15], FeH_err: [0.02] };
    const result = await fit(
      { method: { case: "across" }, gridresolution: { resolution: { FeHini: 6, age: 6 } } },
      {
        gridfile: await writeGrid(`${folder}/grid.hdf5`, datasets),
        fitparams: ["Teff", "logg", "FeH"],
        outparams: ["massini", "age"],
      },
      new Table({ Teff: [Teff], logg: [logg], logg_err: [0.005], FeH: [0.08], ...errors }),
    );
    assertRelative([result.numbers("massini")[0], result.numbers("age")[0]], [1.1, age], 0.015);
  }));

Deno.test("what cannot be interpolated is named", () =>
  inFolder(async (folder) => {
    const across = { method: { case: "across" }, gridresolution: { scale: 2 } };
    const problem = async (...given: Parameters<typeof fit>) =>
      (await fit(...given)).texts("problem")[0];
    match(
      await problem({ ...across, limits: { Teff: { min: 9000 } } }),
      /No model .* within the limits/,
    );
    match(
      await problem({ ...across, gridresolution: { scale: 2, baseparam: "rhocen" } }),
      /has no rhocen/,
    );
    const gridfile = await writeGrid(`${folder}/grid.hdf5`, {
      ...header("tracks"),
      ...linearGroup("grid/tracks/a"),
    });
    match(
      await problem(across, { gridfile, fitparams: "Teff", outparams: "age" }),
      /it has 1 track/,
    );
    await assertRefused(() => fit({ method: { case: "along" } }), /trackresolution is missing/);
  }));
