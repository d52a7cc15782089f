// Text grids of simulated stars, against sums over the formulas that made them.
import { deepEqual, equal, match, ok } from "node:assert/strict";
import {
  fitStars,
  hostStar,
  stellarFigure,
  type StellarFitOptions,
} from "../../../lib/grids/stellar/mod.ts";
import { linspace } from "../../../lib/numeric/arrays.ts";
import { type Columns, Table } from "../../../lib/table/table.ts";
import { run } from "../../../mod.ts";
import { assertClose, assertRefused, inFolder, ROOT, writeFiles } from "../../support.ts";
import { quantiles } from "./support.ts";
import { LAYOUTS, lifetime, type ToyStar, toyStar } from "./toy_models.ts";

const TRUTH = toyStar(1.13, 0.07, 0.55);
const STAR = {
  Teff: [TRUTH.Teff],
  Teff_err: [60],
  logg: [TRUTH.logg],
  logg_err: [0.03],
  FeH: [0.07],
  FeH_err: [0.06],
};

/** Quantiles of mass and age from a fine, even lattice in mass, metallicity and age. */
function summed(chi2: (star: ToyStar) => number) {
  const stars: { star: ToyStar; weight: number }[] = [];
  for (const mass of linspace(0.95, 1.35, 161)) {
    for (const metals of linspace(-0.2, 0.35, 23)) {
      for (let age = 20; age < lifetime(mass, metals); age += 40) {
        const star = toyStar(mass, metals, age / lifetime(mass, metals));
        const weight = mass ** -2.35 * Math.exp(-chi2(star) / 2);
        if (weight > 1e-7) stars.push({ star, weight });
      }
    }
  }
  const total = stars.reduce((sum, { weight }) => sum + weight, 0);
  return (name: "mass" | "age") => {
    stars.sort((a, b) => a.star[name] - b.star[name]);
    return [0.1587, 0.5, 0.8413].map((share) => {
      let reached = 0;
      return stars.find(({ weight }) => (reached += weight) >= share * total)!.star[name];
    });
  };
}

const spectrum = (s: ToyStar) =>
  ((s.Teff - TRUTH.Teff) / 60) ** 2 + ((s.metals - 0.07) / 0.06) ** 2;
const EXPECTED = summed((s) => spectrum(s) + ((s.logg - TRUTH.logg) / 0.03) ** 2);

type Fit = (columns: Columns, options?: Partial<StellarFitOptions>) => Promise<Table>;

function onFiles(files: Record<string, string>, body: (fit: Fit, folder: string) => Promise<void>) {
  return inFolder((folder) => {
    writeFiles(folder, files);
    const usual = {
      gridfile: folder,
      fitparams: ["Teff", "logg", "FeH"],
      outparams: ["massfin", "age"],
      priors: { IMF: "salpeter1955" },
    };
    return body(
      (columns, options) => fitStars(new Table(columns), { ...usual, ...options }),
      folder,
    );
  });
}

/** To a seventh of the errors, which are 0.03 Msun and 600 Myr. */
function assertPosterior(result: Table, expected = EXPECTED) {
  assertClose(quantiles(result, "massfin"), expected("mass"), 0.004, "mass");
  assertClose(quantiles(result, "age"), expected("age"), 80, "age");
}

for (const [name, files] of Object.entries(LAYOUTS)) {
  Deno.test(`${name} give the posterior of the models behind them`, () =>
    onFiles({ ...files(), "README": "Simulated" }, async (fit) => {
      const result = await fit(STAR);
      assertPosterior(result);
      deepEqual(result.warnings, []);
    }));
}

Deno.test("a magnitude and a parallax work under BASTA's name and under the file's", () =>
  onFiles(LAYOUTS["MIST isochrones"](), async (fit, folder) => {
    const expected = summed((s) => spectrum(s) + ((s.K - TRUTH.K) / 0.03) ** 2);
    for (const filters of ["Mk_2MASS", "2MASS_Ks"]) {
      const light = { [filters]: [TRUTH.K + 5 + 0.0342], [`${filters}_err`]: [0.03], EBV: [0.1] };
      const result = await fit({ ...STAR, ...light, parallax: [10], parallax_err: [0.001] }, {
        gridfile: `${folder}/*.iso.cmd`,
        fitparams: ["Teff", "FeH", "parallax"],
        outparams: ["massfin", "age", "distance"],
        filters,
      });
      assertPosterior(result, expected);
      assertClose(result.numbers("distance"), [100], 0.3);
    }
  }));

Deno.test("a precise star between the nodes rests on many models, with one thread or two", () =>
  onFiles(LAYOUTS["BaSTI isochrones"](), async (fit) => {
    const stars = { ...STAR, Teff_err: [5], FeH_err: [0.005], dnu: [TRUTH.dnu], dnu_err: [0.02] };
    const twice = Object.entries(stars).map(([name, [x]]) => [name, [x, x]] as const);
    const options = { fitparams: ["Teff", "FeH", "dnuscal"] }, result = await fit(twice, options);
    assertClose(result.numbers("massfin")[0], 1.13, 0.001);
    assertClose(result.numbers("age")[0], TRUTH.age, 20);
    // The mass goes nearly as Teff^1.9 and 10^(0.13 [Fe/H]).
    assertClose(result.numbers("massfin_errp")[0], 0.0025, 0.0005);
    ok(result.numbers("effective")[0] > 300);
    deepEqual((await fit(twice, { ...options, cores: 2 })).entries(), result.entries());
    const best = (await stellarFigure(result, "kiel", { star: "star1" })).panels[0].layers.at(-1)!;
    ok(best.type === "points" && Math.abs(best.x[0] - TRUTH.Teff) < 15);
  }));

Deno.test("limits hold, even far from the star", () =>
  onFiles(LAYOUTS["PARSEC isochrones"](), async (fit) => {
    const within = async (min: number, max: number) =>
      quantiles(await fit(STAR, { priors: { age: { min, max } } }), "age");
    assertClose(await within(4000, 4010), [4001.6, 4005, 4008.4], 0.5);
    assertClose(await within(15_000, 15_100), [15_050, 15_050, 15_050], 50);
    equal(
      (await fit(STAR, { priors: { age: { min: 1e5 } } })).texts("problem")[0],
      "No models found",
    );
  }));

Deno.test("a star outside the grid, and a grid too narrow or too coarse, are named", async () => {
  const problem = async (keep: RegExp, star: Columns = STAR) => {
    const files = Object.entries(LAYOUTS["BaSTI isochrones"]()).filter(([name]) => keep.test(name));
    let text = "";
    await onFiles(Object.fromEntries(files), async (fit) => {
      [text] = (await fit(star)).texts("problem");
    });
    return text;
  };
  match(
    await problem(/./, { ...STAR, Teff: [20_000] }),
    /outside the grid. Its Teff is \d+ errors above/,
  );
  match(await problem(/\/(1000|3162|10000)z/), /too coarse in age.*0.5 dex/);
  match(await problem(/0\.50/), /too coarse in metallicity.*1 dex/);
  match(
    await problem(/./, { ...STAR, FeH: [0.8] }),
    /lies outside the grid's \[M\/H\], -0.5 to 0.5/,
  );
  match(await problem(/p0\.00/), /one metallicity/);
  match(await problem(/\/(1995|2512|3162)z/), /cut short at the edge of the grid, 3160 Myr/);
  match(await problem(/p0\.00\/3981z/), /One track or isochrone/);
});

Deno.test("what is no sound grid is refused, with the cause", async () => {
  const { "output.dat": parsec } = LAYOUTS["PARSEC isochrones"]();
  const faults: [Record<string, string>, RegExp][] = [
    [{ "lc.txt": "time flux\n1 2\n2 3\n" }, /lc.txt holds no isochrones.*no effective temperature/],
    [{ "a.txt": "Teff mass logg\n5000 1 4\n" }, /a.txt holds no isochrones.*no age/],
    [{ "a.txt": "Teff mass age logg\n5000 1 2 4\n5100 2 3 4\n" }, /share neither ages nor/],
    [
      { "a.dat": parsec.slice(0, 3000) },
      /a.dat, line \d+: it has \d+ values, but the header names 13/,
    ],
    [
      { "a.dat": parsec, "b.dat": parsec.replaceAll(" 3.7", " 3.6") },
      /a.dat and .*b.dat: two different/,
    ],
    [{ "a.dat": parsec, ...LAYOUTS["BaSTI tracks"]() }, /mixes tracks and isochrones/],
  ];
  for (const [files, message] of faults) {
    await onFiles(files, (fit) => assertRefused(() => fit(STAR), message));
  }
  await onFiles({ "a.dat": parsec, "again.dat": parsec }, async (fit) => {
    assertPosterior(await fit(STAR));
    await assertRefused(
      () => fit(STAR, { outparams: "Ks_mag" }),
      /has no Ks_mag. Did you mean Ksmag/,
    );
    await assertRefused(() => fit(STAR, { gridfile: "mist.txz" }), /is an archive. Unpack it/);
  });
});

Deno.test("a table in a variable is a grid, and an age without a unit is said to be guessed", async () => {
  const script = `let models = read '${ROOT}examples/simulated_isochrones.txt' ` +
    "| derive age=(10^(logAge-9)) | select MH age Mini logL logTe\n" +
    "$star | stellar grid=$models fit=[Teff,logg,FeH] imf=salpeter1955";
  const result = await run(script, {
    variables: { star: new Table(STAR) },
    onWarning() {},
  }) as Table;
  assertPosterior(result);
  match(result.warnings[0], /no unit, and are taken to be in Gyr/);
});

Deno.test("a fitted star gives a system its two best-known quantities of mass, radius and density", () =>
  onFiles(LAYOUTS["BaSTI isochrones"](), async (fit) => {
    const seismic = { ...STAR, dnu: [TRUTH.dnu], dnu_err: [0.1] };
    const result = await fit(seismic, {
      fitparams: ["Teff", "FeH", "dnuscal"],
      outparams: ["massfin", "radPhot", "rho"],
    });
    const { density, teff, feh, ...others } = hostStar(result);
    const truth = 1.41 * (TRUTH.dnu / 135.1) ** 2;
    assertClose(Object.values(density!), [truth, truth * 0.2 / TRUTH.dnu], 3e-4);
    deepEqual([teff, feh], [{ value: TRUTH.Teff, error: 60 }, { value: 0.07, error: 0.06 }]);
    equal(Object.keys(others).length, 1);
    await assertRefused(() => hostStar(result.take([0, 0])), /has 2 stars/);
    const failed = await fit({ ...STAR, Teff: [NaN] });
    await assertRefused(() => hostStar(failed), /no massfin.*Teff is missing/);
  }));
