// On grids whose posteriors are known in closed form, and on stars of known mass and age.
import { deepEqual, equal, match, ok } from "node:assert/strict";
import { MASS_FUNCTIONS } from "../../../lib/grids/stellar/imf.ts";
import {
  fitStars,
  stellarFigure,
  type StellarFitOptions,
  stellarModels,
} from "../../../lib/grids/stellar/mod.ts";
import { weightedQuantiles } from "../../../lib/grids/stellar/quantiles.ts";
import { Random } from "../../../lib/numeric/random.ts";
import { loadTable } from "../../../lib/table/read.ts";
import { type Columns, Table } from "../../../lib/table/table.ts";
import { run } from "../../../mod.ts";
import { assertClose, assertRefused, inFolder, ROOT } from "../../support.ts";
import { header, linearGroup, TRACKS, writeGrid } from "./support.ts";

const HOT = { Teff: [6100], Teff_err: [50] };
const LINE = {
  ...header("tracks"),
  ...linearGroup("grid/tracks/a"),
  "solar_models/sun/dnuscal": 1.02,
};
const STARS = await loadTable(`${ROOT}examples/simulated_stars.txt`);

type Fit = (columns: Columns, options?: Partial<StellarFitOptions>) => Promise<Table>;

function onGrid(
  body: (fit: Fit) => Promise<void>,
  datasets: Parameters<typeof writeGrid>[1] = LINE,
) {
  return inFolder(async (folder) => {
    const usual = {
      gridfile: await writeGrid(`${folder}/grid.hdf5`, datasets),
      fitparams: "Teff",
      outparams: "age",
    };
    await body((columns, options) => fitStars(new Table(columns), { ...usual, ...options }));
  });
}

const estimate = (table: Table, name: string) =>
  table.names.filter((column) => column.split("_err")[0] === name).map((column) =>
    table.numbers(column)[0]
  );

Deno.test("a Gaussian likelihood on a flat prior gives that Gaussian", () =>
  onGrid(async (fit) => {
    const result = await fit(HOT);
    assertClose(estimate(result, "age"), [2200, 100, 100], 1e-9);
    match(result.warnings[0], /One track/);
    assertClose(
      estimate(await fit(HOT, { centroid: "mean", uncert: "std" }), "age"),
      [2200, 100],
      1e-9,
    );
  }));

Deno.test("logPDF is the weights, the IMF and half of χ²", () =>
  onGrid(async (fit) => {
    const priors = { IMF: "salpeter1955", Teff: { min: 6199.5, max: 6200.5 } };
    const models = await stellarModels(await fit(HOT, { priors }));
    const found = ["index", "chi2", "logPDF"].flatMap((name) => [...models.numbers(name)]);
    assertClose(found, [1200, 4, Math.log(0.5) - 2.35 * Math.log(1.12) - 2], 1e-12);
  }));

Deno.test("relative limits and the phase select models only when their quantity is fitted", () =>
  onGrid(async (fit) => {
    const star = { ...HOT, phase: ["solar"] };
    const count = async (options: Partial<StellarFitOptions>) =>
      (await fit(star, options)).numbers("models")[0];
    equal(await count({ priors: { Teff: { sigmacut: 2.01 } } }), 201);
    equal(await count({ priors: { Teff: { sigmacut: 2, abstol: 101 } } }), 101);
    equal(await count({ fitparams: ["Teff", "phase"] }), 1000);
    const idle = await fit(star, {
      priors: { age: { abstol: 5 } },
      overwriteparams: { phase: "rgb" },
    });
    equal(idle.numbers("models")[0], 2001);
    match(idle.warnings.join(), /abstol has no effect.*phase has no effect/);
  }));

Deno.test("solar scaling moves the fit and is undone in the report", () =>
  onGrid(async (fit) => {
    const options = {
      fitparams: "dnuscal",
      outparams: ["age", "dnuscal"],
      solarmodel: true,
      centroid: "mean",
    } as const;
    for (const name of ["dnu", "dnuscal"]) {
      const result = await fit({ [name]: [135.1], [`${name}_err`]: [1] }, options);
      assertClose([result.numbers("age")[0], result.numbers("dnuscal")[0]], [2080, 135.1], 1e-8);
    }
  }));

Deno.test("a parallax and a magnitude give the absolute magnitude, and a magnitude the distance", () =>
  onGrid(async (fit) => {
    const light = { Mk_2MASS: [8.2], Mk_2MASS_err: [0.03], EBV: [0.4] };
    const options = { filters: "Mk_2MASS", extinction: { Mk_2MASS: 0.5 } };
    const placed = await fit({ ...light, parallax: [10], parallax_err: [0.1] }, {
      ...options,
      fitparams: "parallax",
      outparams: "Mk_2MASS",
      centroid: "mean",
      uncert: "std",
    });
    const spread = Math.hypot(0.03, 0.01 * 5 / Math.LN10);
    // The volume of space raises the mean of ln d by 4.5 times its variance, less d/L.
    const shift = (4.5 - 100 / 1350) * 1e-4 * 5 / Math.LN10;
    assertClose(estimate(placed, "Mk_2MASS"), [3 - shift, spread], 3e-5);
    for (const [error, width] of [[40, 0.05], [0.01, 0.03]]) {
      const far = await fit({ ...light, Teff: [6000], Teff_err: [error] }, {
        ...options,
        outparams: "distance",
      });
      const factor = 10 ** (width / 5);
      assertClose(estimate(far, "distance"), [100, 100 * factor - 100, 100 - 100 / factor], 1e-4);
    }
  }));

Deno.test("isochrones are chosen by their physics", () =>
  onGrid(async (fit) => {
    await assertRefused(() => fit(HOT), /several sets.*\[0.2,0,0,0\]/);
    const models = await stellarModels(await fit(HOT, { odea: [0.2, 0, 0, 0] }));
    match(models.texts("group")[0], /^ove=0.2000/);
    assertClose(models.numbers("logPDF")[1100], Math.log(0.5 * 2), 1e-12);
  }, {
    ...header("BaSTI isochrones"),
    ...linearGroup("ove=0.0000/dif=0.0000/eta=0.0000/alphaFe=0.0000/FeH=0.0000/age=1.0000"),
    ...linearGroup("ove=0.2000/dif=0.0000/eta=0.0000/alphaFe=0.0000/FeH=0.0000/age=1.0000"),
  }));

Deno.test("each IMF has its published slopes, and no jumps", () => {
  const slopes = {
    salpeter1955: [-2.35, -2.35, -2.35, -2.35, -2.35],
    kroupa2001: [-0.3, -1.3, -2.3, -2.3, -2.3],
    millerscalo1979: [-1.4, -1.4, -1.4, -2.5, -3.3],
    scalo1998: [-1.2, -1.2, -1.2, -2.7, -2.3],
    kennicutt1994: [-1.4, -1.4, -1.4, -2.5, -2.5],
    baldryglazebrook2003: [-1.5, -1.5, -2.2, -2.2, -2.2],
  };
  for (const [name, expected] of Object.entries(slopes)) {
    const imf = MASS_FUNCTIONS[name],
      slope = (m: number) => (imf(1.1 * m) - imf(m)) / Math.log(1.1);
    assertClose([0.05, 0.3, 0.7, 3, 20].map(slope), expected, 1e-12, name);
  }
  for (const imf of Object.values(MASS_FUNCTIONS)) {
    for (const m of [0.08, 0.5, 1, 10]) assertClose(imf(m - 1e-9), imf(m + 1e-9), 1e-6);
  }
});

Deno.test("weighted quantiles equal those from sorting", () => {
  const random = new Random(5);
  for (const [length, levels] of [[1, 9], [7, 1], [50, 4], [5000, 1e9]]) {
    const values = Float64Array.from({ length }, () => random.integer(levels) ** 3);
    const raw = values.map(() => random.uniform() ** 8), total = raw.reduce((a, b) => a + b);
    const weights = raw.map((x) => x / total),
      order = [...values.keys()].sort((a, b) => values[a] - values[b]);
    for (const share of [0.001, 0.16, 0.5, 0.999]) {
      let reached = 0;
      equal(
        weightedQuantiles(values, weights)(share),
        values[order.find((k) => (reached += weights[k]) >= share)!],
      );
    }
  }
});

for (const type of ["freqs", "r012", "e012"]) {
  Deno.test(`fitting ${type} finds the simulated star's mass and age`, async () => {
    const result = await fitStars(STARS.take([0]), {
      gridfile: TRACKS,
      fitparams: ["Teff", "FeH", type],
      outparams: ["massfin", "age"],
      freqparams: {
        freqpath: `${ROOT}examples`,
        correlations: type !== "freqs",
        seismicweight: "1/1",
      },
    });
    assertClose(result.numbers("massfin"), [1.05], 0.02);
    assertClose(result.numbers("age"), [4520], 300);
    const { panels } = await stellarFigure(result, "echelle");
    ok(
      ["model", "ℓ = 2"].every((label) => panels[0].layers.some((layer) => layer.label === label)),
    );
  });
}

Deno.test("workers give the results of one thread, and the figures show them", async () => {
  const options = {
    gridfile: TRACKS,
    fitparams: ["Teff", "dnufit"],
    outparams: ["massfin", "age"],
  };
  const one = await fitStars(STARS, { ...options, cores: 1 });
  deepEqual((await fitStars(STARS, { ...options, cores: 2 })).entries(), one.entries());
  const corner = await stellarFigure(one, "corner", { star: "old" });
  equal(corner.panels[2].layers.find((layer) => layer.type === "rule")?.x, one.numbers("age")[2]);
  const best = (await stellarFigure(one, "kiel", { star: "old" })).panels[0].layers.at(-1)!;
  ok(best.type === "points" && Math.abs(best.x[0] - 5907) < 70);
});

Deno.test("a limit may have a unit, and a column in another unit is refused", async () => {
  const script = `$stars | stellar grid='${TRACKS}' fit=dnufit age=4..4.1Gyr`;
  const result = await run(script, { variables: { stars: STARS }, onWarning() {} }) as Table;
  assertClose(result.numbers("age"), [4050, 4050, 4050], 50);
  const stars = STARS.with({}, { units: { dnu: "mHz" } });
  await assertRefused(
    () => fitStars(stars, { gridfile: TRACKS, fitparams: "dnufit", outparams: "age" }),
    /dnu must be in µHz, not mHz/,
  );
});
