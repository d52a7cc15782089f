// Spectra as the surveys and their instruments store them.
import { deepStrictEqual, match, ok, strictEqual } from "node:assert/strict";
import { makeSpectrum, readSpectrum, resampleSpectrum, smoothSpectrum } from "../../mod.ts";
import { concatenated, doubles, EMPTY, hdu, image } from "../io/fits/samples.ts";
import {
  assertClose,
  assertRatio,
  assertRefused,
  inFolder,
  shared,
  sharedJson,
  sharedTest,
} from "../support.ts";
import { survivesDamage } from "../table/support.ts";

const FOLDER = "data/field/stars/survey-spectra";

function read(content: string | Uint8Array[], order?: number) {
  return inFolder((folder) => {
    const bytes = typeof content === "string"
      ? new TextEncoder().encode(content)
      : concatenated(content);
    Deno.writeFileSync(`${folder}/data`, bytes);
    return readSpectrum(`${folder}/data`, { order });
  });
}

sharedTest("each survey's spectrum is what astropy reads", async () => {
  for (const { name, files: [file], expected } of sharedJson(`${FOLDER}/cases.json`).cases) {
    if (!expected.spectra) continue;
    const path = shared(`${FOLDER}/${file}`), [truth] = expected.spectra;
    const all = await readSpectrum(path), first = await readSpectrum(path, { order: 1 });
    deepStrictEqual(
      [all.length, first.length],
      [expected.count * truth.length, truth.length],
      name,
    );
    strictEqual(first.unit("wavelength"), expected.axisUnit ?? "Angstrom", name);
    for (const [column, key] of [["wavelength", "axis"], ["flux", "flux"], ["error", "error"]]) {
      strictEqual(first.has(column), key in truth, `${name}: ${column}`);
      truth[key]?.forEach((value: number | null, k: number) => {
        const got = first.numbers(column)[[0, truth.length >> 1, truth.length - 1][k]];
        if (value) assertRatio(got, value, key === "axis" ? 1e-12 : 1e-6, `${name}: ${column}`);
        else strictEqual(got, value ?? NaN, `${name}: ${column}`);
      });
    }
    assertClose(
      first.numbers("flux").reduce((a, b) => a + b),
      truth.fluxSum,
      1e-6 * truth.fluxSum,
      name,
    );
  }
});

sharedTest("the negative errors of UVES_popler and IUE are missing", async () => {
  for (const [file, count] of [["uves-popler.fits", 6], ["iue-swp02283.mxlo", 145]] as const) {
    const spectrum = await readSpectrum(shared(`${FOLDER}/${file}`), { order: 1 });
    strictEqual(spectrum.numbers("error").filter(Number.isNaN).length, count);
    ok(!smoothSpectrum(spectrum, { box: 3 }).numbers("error").some((error) => error > 9851));
  }
});

Deno.test("a bad pixel lends a smoothed spectrum neither its flux nor its error", () => {
  const spectrum = makeSpectrum({
    axis: [1, 2, 3, 4],
    flux: [1, 3, 50, 5],
    error: [1, 1, -1e32, 1],
  });
  const smooth = smoothSpectrum(spectrum, { box: 3 });
  deepStrictEqual([...smooth.numbers("flux")], [2, 2, NaN, 5]);
  assertClose(smooth.numbers("error")[1], Math.SQRT1_2, 1e-12);
});

Deno.test("a table of fibres is no spectrum, and different objects are not merged", async () => {
  const arrays = [
    image([4000, 4001, 4002], { EXTNAME: "B_WAVELENGTH", BUNIT: "Angstrom" }),
    image([1, 2, 3, 4, 5, 6], { EXTNAME: "B_FLUX" }, [3, 2]),
  ];
  const fibres = doubles({ TARGETID: [7, 8], LAMBDA_REF: [5400, 5400], FLUX_G: [1, 2] });
  const second = await read([EMPTY, fibres, ...arrays], 2);
  deepStrictEqual([[...second.numbers("flux")], second.meta.object], [[4, 5, 6], "8"]);
  const both = await read([EMPTY, fibres, ...arrays]), merging = { step: 1, merge: true };
  await assertRefused(() => resampleSpectrum(both, merging), /different objects/);
  match(
    resampleSpectrum(await read([EMPTY, ...arrays]), merging).warnings.join(),
    /cover one range/,
  );
});

Deno.test("flux, error and wavelength are found in extensions, by name, unit or value", async () => {
  const wave = Array.from({ length: 24 }, (_, k) => 5000 + k + k * k / 100);
  const flux = wave.map((_, k) => 50 + k % 3), error = wave.map((_, k) => 2 + k % 2);
  const parts = (...cards: Record<string, string>[]) =>
    [flux, error, wave].map((values, k) => image(values, { EXTNAME: "", ...cards[k] }));
  for (
    const extensions of [
      parts({ EXTNAME: "SCIFLUX" }, { EXTNAME: "SCIERR" }, { EXTNAME: "SCIWAVE" }),
      parts({ BUNIT: "Flux (Jy)" }, { BUNIT: "Flux Error (Jy)" }, { BUNIT: "Wavelength (Ang)" }),
      parts(),
    ]
  ) {
    const spectrum = await read([EMPTY, ...extensions]);
    deepStrictEqual(spectrum.entries().map(([, cells]) => [...cells]), [wave, flux, error]);
  }
});

Deno.test("an e2ds file's orders follow their polynomials", async () => {
  const raw = Object.entries({
    "DEG LL": 1,
    "COEFF LL0": 4000,
    "COEFF LL1": 0.5,
    "COEFF LL2": 5000,
    "COEFF LL3": 0.25,
  })
    .map(([key, value]) => `HIERARCH TNG DRS CAL TH ${key} = ${value}`);
  const file = hdu(
    { SIMPLE: true, BITPIX: 8, NAXIS: 2, NAXIS1: 3, NAXIS2: 2, raw },
    new Uint8Array(6),
  );
  await survivesDamage([file], (bytes) => read([bytes]));
  deepStrictEqual([...(await read([file])).numbers("wavelength")], [
    4000,
    4000.5,
    4001,
    5000,
    5000.25,
    5000.5,
  ]);
});

Deno.test("Gaia's XP spectra are read from FITS, CSV, ECSV and VOTable", async () => {
  const fluxes = [1, 2].map((level) => Array.from({ length: 343 }, (_, k) => level + k / 1000));
  const rows = (cell: (flux: number[]) => string) =>
    fluxes.map((flux, k) => `${k + 4},"${cell(flux)}"\n`).join("");
  const fields =
    '<FIELD name="source_id" datatype="long"/><FIELD name="flux" datatype="float" arraysize="343"/>';
  const cells = fluxes.map((flux, k) => `<TR><TD>${k + 4}</TD><TD>${flux.join(" ")}</TD></TR>`)
    .join("");
  for (
    const file of [
      [EMPTY, doubles({ source_id: [4, 5], flux: fluxes })],
      `source_id,flux\n${rows((flux) => `(${flux.join(", ")})`)}`,
      "# %ECSV 1.0\n# ---\n# delimiter: ','\n# datatype:\n# - {name: source_id, datatype: int64}\n" +
      `# - {name: flux, datatype: string, subtype: 'float32[null]'}\nsource_id,flux\n${
        rows(JSON.stringify)
      }`,
      `<VOTABLE><RESOURCE><TABLE>${fields}<DATA><TABLEDATA>${cells}</TABLEDATA></DATA></TABLE></RESOURCE></VOTABLE>`,
    ]
  ) {
    const spectrum = await read(file, 2), axis = spectrum.numbers("wavelength");
    deepStrictEqual([...spectrum.numbers("flux")], fluxes[1]);
    deepStrictEqual([axis[0], axis.at(-1), spectrum.unit("wavelength"), spectrum.meta.object], [
      336,
      1020,
      "nm",
      "5",
    ]);
  }
  await assertRefused(() => read('source_id,bp_coefficients\n4,"(1,2,3)"\n'), /XP_SAMPLED/);
});

Deno.test("damaged arrays in a table's cells are read or refused", () =>
  survivesDamage(
    ['source_id,wave,flux\n4,"(1,2,3)","(4,5,6)"\n5,"[1,2,3]","[7,8,9]"\n'],
    (bytes) => read([bytes]),
  ));
