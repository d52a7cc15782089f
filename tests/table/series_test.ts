// One simulated spectroscopic time series, in each layout that the reduction pipelines write.
import { deepStrictEqual, match, strictEqual } from "node:assert/strict";
import { readTable, saveTable, tableClock } from "../../mod.ts";
import { concatenated, doubles, EMPTY, image } from "../io/fits/samples.ts";
import { assertClose, assertRefused, inFolder } from "../support.ts";
import { cells, hdf5, read, said, survivesDamage } from "./support.ts";

const TIME = [60000.1, 60000.2, 60000.3, 60000.4], WAVE = [3, 4, 5];
const CURVE = [1, 0.9, 1, 1], LEVEL = [100, 200, 300], ERROR = [2, 3, 6];
/** By time, then wavelength. The last point is a masked glitch. */
const FLUX = CURVE.map((light) => LEVEL.map((level) => light * level)).with(3, [100, 200, 9000]);
const ERRORS = TIME.map(() => ERROR), MASK = FLUX.map((row) => row.map((f) => Number(f > 1000)));
const BLANKED = FLUX.map((row) => row.map((f) => f > 1000 ? NaN : f));
const turned = (grid: number[][]) => WAVE.flatMap((_, k) => grid.map((row) => row[k]));
const JWST = image([], { TELESCOP: "JWST" }, []);
const LONG = {
  time: TIME.flatMap((t) => [t, t, t]),
  wavelength: TIME.flatMap(() => WAVE),
  flux: BLANKED.flat(),
  error: ERRORS.flat(),
};

const LAYOUTS: Record<string, () => Uint8Array | Promise<Uint8Array>> = {
  "Eureka!'s spectra": () =>
    hdf5({
      time: [TIME, undefined, { time_units: "BMJD_TDB" }],
      wave_1d: [WAVE, undefined, { wave_units: "microns" }],
      optspec: [FLUX.flat(), [4, 3]],
      opterr: [ERRORS.flat(), [4, 3]],
      optmask: [MASK.flat(), [4, 3]],
    }),
  "Eureka!'s light curves": () =>
    hdf5({
      time: [TIME],
      wave_low: [WAVE.map((w) => w - 0.5)],
      wave_hi: [WAVE.map((w) => w + 0.5)],
      data: [turned(FLUX), [3, 4]],
      err: [turned(ERRORS), [3, 4]],
      mask: [turned(MASK), [3, 4]],
    }),
  "xarray's names, with a mask of the good points": () =>
    hdf5({
      time_flux: [TIME],
      central_wavelength: [WAVE],
      raw_flux: [FLUX.flat(), [4, 3]],
      raw_flux_error: [ERRORS.flat(), [4, 3]],
      mask: [MASK.flat().map((bad) => 1 - bad), [4, 3]],
    }),
  "columns in HDF5": () =>
    hdf5(Object.fromEntries(Object.entries(LONG).map(([name, x]) => [name, [x]]))),
  "columns in a JWST file": () => concatenated([JWST, doubles(LONG)]),
  "exoTEDRF's extensions": () =>
    concatenated([
      EMPTY,
      image(WAVE, { EXTNAME: "Wave O1", UNITS: "Micron" }),
      image(BLANKED.flat(), { EXTNAME: "Flux O1" }, [3, 4]),
      image(ERRORS.flat(), { EXTNAME: "Flux Err O1" }, [3, 4]),
      image(TIME, { EXTNAME: "Time" }),
    ]),
  "x1dints with a row for each integration": () =>
    concatenated([
      JWST,
      doubles({
        WAVELENGTH: TIME.map(() => WAVE),
        FLUX,
        FLUX_ERROR: ERRORS,
        DQ: MASK,
        "TDB-MID": TIME,
      }),
    ]),
  "x1dints with an extension for each": () =>
    concatenated([
      JWST,
      doubles({ integration_number: [1, 2, 3, 4], int_mid_BJD_TDB: TIME }, {
        EXTNAME: "INT_TIMES",
      }),
      ...FLUX.map((row, k) =>
        doubles({ WAVELENGTH: WAVE, FLUX: row, FLUX_ERROR: ERROR, DQ: MASK[k] }, { INT_NUM: k + 1 })
      ),
    ]),
};

for (const [layout, make] of Object.entries(LAYOUTS)) {
  Deno.test(`white light and channels are read from ${layout}`, async () => {
    const bytes = await make(), white = await read(bytes);
    deepStrictEqual(cells(white, "time"), TIME);
    // The masked half of the last integration is made up for, at the cost of its error.
    assertClose(white.numbers("flux"), [600, 540, 600, 600], 1e-9);
    assertClose(white.numbers("error"), [7, 7, 7, 2 * Math.sqrt(13)], 1e-9);
    const long = await read(bytes, { channels: true });
    deepStrictEqual(long.names, ["time", "wavelength", "flux", "error"]);
    deepStrictEqual(cells(long, "flux"), turned(FLUX).slice(0, -1));
    deepStrictEqual(cells(long, "wavelength"), turned(TIME.map(() => WAVE)).slice(0, -1));
  });
}

Deno.test("a series keeps its clock, and states the wavelength of its white light", async () => {
  const white = await read(await LAYOUTS["Eureka!'s spectra"]());
  deepStrictEqual(tableClock(white), { zero: 2400000.5, system: "BJD_TDB" });
  assertClose(white.meta.wavelength as number, (300 + 800 + 1500) / 600, 1e-12);
});

Deno.test("normalised channels are weighted by their errors", async () => {
  const white = await read(
    await hdf5({
      time: [[1, 2, 3]],
      wavelength: [[3, 4]],
      flux: [[1, 1, 0.9, 0.8, 1, 1], [3, 2]],
      err: [[0.01, 0.02, 0.01, 0.02, 0.01, 0.02], [3, 2]],
    }),
  );
  assertClose(white.numbers("flux"), [1, 0.88, 1], 1e-12);
  assertClose(white.numbers("error")[0], 12500 ** -0.5, 1e-12);
});

Deno.test("a plain table with a column of wavelengths keeps its rows unless it is asked", async () => {
  const rows = LONG.time.map((t, k) => [t, LONG.wavelength[k], LONG.flux[k]].join());
  const text = ["time,wavelength,flux", ...rows].join("\n"), table = await read(text);
  strictEqual(table.length, 12);
  match(said(table), /3 wavelengths; channels=false/);
  assertClose((await read(text, { channels: false })).numbers("flux"), [600, 540, 600, 600], 1e-9);
  await assertRefused(
    () => read("time,flux\n1,1\n2,1", { channels: true }),
    /no light curves at several/,
  );
});

Deno.test("channels that were saved as FITS come back as channels", () =>
  inFolder(async (folder) => {
    const long = await read(await LAYOUTS["x1dints with an extension for each"](), {
      channels: true,
    });
    await saveTable(long, `${folder}/long.fits`);
    deepStrictEqual((await readTable(`${folder}/long.fits`)).entries(), long.entries());
  }));

Deno.test("a damaged series in FITS is read or refused", async () => {
  const names = Object.keys(LAYOUTS).filter((name) => /x1dints|exoTEDRF|JWST/.test(name));
  await survivesDamage(await Promise.all(names.map((name) => LAYOUTS[name]())), read);
});
