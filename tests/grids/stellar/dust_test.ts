// deno-lint-ignore-file no-import-prefix
// Simulated dust maps. The pixel numbers are healpy's, and the Galactic coordinates astropy's.
import { deepEqual, match } from "node:assert/strict";
import { galacticOf, nestedPixel } from "../../../lib/grids/stellar/dust/sky.ts";
import { fitStars, type StellarFitOptions } from "../../../lib/grids/stellar/mod.ts";
import { writeAtomically } from "../../../lib/io/files.ts";
import { cardsOf, encodeHeader } from "../../../lib/io/fits/cards.ts";
import { encodeImage } from "../../../lib/io/fits/write.ts";
import { type Columns, Table } from "../../../lib/table/table.ts";
import { assertClose, assertRefused, inFolder } from "../../support.ts";
import { header, linearGroup, writeGrid } from "./support.ts";

const CYGNUS = { RA: 295.45, DEC: 50.52, lon: 83.33388, lat: 13.21477 };

Deno.test("positions become Galactic coordinates and nested pixels", () => {
  const { l, b } = galacticOf(CYGNUS.RA, CYGNUS.DEC);
  assertClose([l, b], [CYGNUS.lon, CYGNUS.lat], 1e-4);
  const places = [[83.3, 13.2], [359.9, -5.1], [12.3, 71.7], [201.4, -63.9], [300.1, 41.7], [
    136.2,
    -41.9,
  ]];
  deepEqual(places.map(([l, b]) => nestedPixel({ l, b }, 1024)), [
    6078095,
    4444132,
    976023,
    10668222,
    3774865,
    9874002,
  ]);
});

/** One pixel around Cygnus, in which the map rises by 0.1 for each magnitude of distance from 4. */
async function writeBayestar(path: string) {
  const h5 = await import("npm:h5wasm@0.10.3/node");
  await h5.ready;
  const file = new h5.File(path, "w");
  const data = new Map<string, Uint32Array | Float32Array>([
    ["nside", Uint32Array.of(2, 8)],
    ["healpix_index", Uint32Array.of(47, 370)],
    ["DM_reliable_min", Float32Array.of(4, 4)],
    ["DM_reliable_max", Float32Array.of(9, 5.5)],
  ]);
  const dtype = [...data].map(([name, x]) => [name, x instanceof Uint32Array ? "<I" : "<f"]);
  file.create_dataset({ name: "pixel_info", data, shape: [2], dtype } as never)
    .create_attribute("DM_bin_edges", Float64Array.of(4, 6, 8));
  const samples = Float32Array.of(9, 9, 9, 9, 9, 9, 0.09, 0.29, 0.49, 0.11, 0.31, 0.51);
  file.create_dataset({ name: "samples", data: samples, shape: [2, 2, 3] });
  file.close();
}

/** Both hemispheres, as planes that slope along x and y. */
function writeSfd(folder: string) {
  const pixels = Float64Array.from(
    { length: 400 },
    (_, k) => 0.01 * (k % 20) + 0.002 * Math.floor(k / 20),
  );
  for (const [name, LAM_NSGP] of [["ngp", 1], ["sgp", -1]] as const) {
    const shape = { SIMPLE: true, BITPIX: -64, NAXIS: 2, NAXIS1: 20, NAXIS2: 20 };
    const cards = cardsOf({ ...shape, LAM_NSGP, LAM_SCAL: 10, CRPIX1: 10.5, CRPIX2: 10.5 });
    const [, ...data] = encodeImage("primary", pixels, -64, []);
    writeAtomically(`${folder}/SFD_dust_4096_${name}.fits`, [encodeHeader(cards), ...data]);
  }
}

type Fit = (columns: Columns, options?: Partial<StellarFitOptions>) => Promise<Table>;

/** Fits a star of absolute magnitude 3, with A = E(B−V). */
function withMaps(body: (fit: Fit, folder: string) => Promise<void>) {
  return inFolder(async (folder) => {
    await writeBayestar(`${folder}/bayestar2019.h5`);
    writeSfd(folder);
    const usual = {
      gridfile: await writeGrid(`${folder}/grid.hdf5`, {
        ...header("tracks"),
        ...linearGroup("grid/tracks/a"),
      }),
      fitparams: "Teff",
      outparams: "distance",
      filters: "Mk_2MASS",
      extinction: { Mk_2MASS: 1 },
      dustmap: `${folder}/bayestar2019.h5`,
    };
    const star = { Teff: [6000], Teff_err: [1], Mk_2MASS: [8 + 0.2 * 0.884], Mk_2MASS_err: [0.01] };
    await body(
      (columns, options) => fitStars(new Table({ ...star, ...columns }), { ...usual, ...options }),
      folder,
    );
  });
}

const ICRS = { RA: [CYGNUS.RA], DEC: [CYGNUS.DEC] };

Deno.test("Bayestar gives the reddening at the star's own distance, in either frame", () =>
  withMaps(async (fit) => {
    const galactic = await fit({ lon: [CYGNUS.lon], lat: [CYGNUS.lat] }, { dustframe: "galactic" });
    for (
      const result of [
        galactic,
        await fit(ICRS),
        await fit({ RA: ["19:41:48"], DEC: ["+50:31:12"] }),
      ]
    ) {
      assertClose(result.numbers("distance"), [100], 1e-3);
    }
    const options = {
      fitparams: "parallax",
      outparams: "Mk_2MASS",
      centroid: "mean",
      uncert: "std",
    } as const;
    const placed = await fit({ ...ICRS, parallax: [10], parallax_err: [0.001] }, options);
    assertClose(placed.numbers("Mk_2MASS"), [3], 1e-4);
    assertClose(
      placed.numbers("Mk_2MASS_err"),
      [Math.hypot(0.01, 0.884 * 0.01 * Math.SQRT2)],
      1e-4,
    );
    assertClose((await fit({ ...ICRS, EBV: [0] })).numbers("distance"), [
      100 * 10 ** (0.04 * 0.884),
    ], 1e-3);
    match((await fit({ ...ICRS, Mk_2MASS: [10] })).texts("problem")[0], /outside the distances/);
  }));

Deno.test("SFD is read in both hemispheres, where Bayestar does not reach", () =>
  withMaps(async (fit, folder) => {
    for (const lat of [30, -30]) {
      // At l = 90°, a star lies straight below the north pole, and above the south pole.
      const reddening = 0.095 + 0.002 * (9.5 - Math.sign(lat) * 10 * Math.SQRT1_2);
      const star = { lon: [90], lat: [lat], Mk_2MASS: [8 + reddening] };
      for (const dustmap of [folder, `${folder}/SFD_dust_4096_ngp.fits`]) {
        const result = await fit(star, { dustframe: "galactic", dustmap });
        assertClose(result.numbers("distance"), [100], 1e-3);
        match(result.texts("problem")[0], /through the whole Galaxy/);
      }
    }
  }));

Deno.test("a position outside the map, a missing one and a file that is no map are named", () =>
  withMaps(async (fit, folder) => {
    const problem = async (star: Columns) => (await fit(star)).texts("problem")[0];
    match(
      await problem({ RA: [10], DEC: [10] }),
      /l = 118.\d+°, b = -52.\d+° is outside the dust map/,
    );
    match(await problem({ RA: [10] }), /DEC is missing, and the dust map needs it/);
    await assertRefused(
      () => fit(ICRS, { dustmap: `${folder}/grid.hdf5` }),
      /lacks the pixel_info/,
    );
    await assertRefused(() => fit(ICRS, { dustmap: `${folder}/none.h5` }), /no dust map at/);
    await assertRefused(() => fit(ICRS, { dustmap: undefined }), /its EBV.*dustmap=.*bayestar2019/);
  }));
