import { deepStrictEqual, equal, match, ok } from "node:assert/strict";
import {
  limbBand,
  limbDarkeningPriors,
  predictLimbDarkening,
  starOfHeader,
} from "../../../lib/models/transit/limb_priors.ts";
import { LIMB_BANDS } from "../../../lib/models/transit/limb_tables.ts";
import { limbDarkenedFlux, quadraticFlux, readTable, Table } from "../../../mod.ts";
import { assertClose, assertRefused, shared, sharedJson, sharedTest } from "../../support.ts";

const SUN = { teff: 5772, logg: 4.438, feh: 0 };

function means(...args: Parameters<typeof predictLimbDarkening>) {
  return Object.values(predictLimbDarkening(...args).priors).map(({ mean }) => mean);
}

sharedTest("limb darkening agrees with the published tables to 1e-4", () => {
  const { cases } = sharedJson("reference/limb/claret.json");
  equal(cases.length, 28);
  for (const { band, law, coefficients, ...star } of cases) {
    assertClose(means(star, band, law), coefficients, 1e-4, `${band} at ${star.teff} K`);
  }
});

Deno.test("a node gives the coefficients that Claret & Bloemen print", () => {
  deepStrictEqual(limbDarkeningPriors({ teff: 5000, logg: 4.5, feh: 0 }, "Kepler"), {
    linLimb: { mean: 0.5684, sigma: 0.1 },
    quadLimb: { mean: 0.153, sigma: 0.1 },
  });
});

Deno.test("every band darkens every dwarf's limb, and the Sun's less in the red", () => {
  for (const band of LIMB_BANDS) {
    for (const teff of [2500, 3499, 3500, 4800, 7300, 11000, 30000]) {
      const [u1, u2] = means({ teff }, band), total = u1 / 3 + u2 / 6;
      ok(total > 0 && total < 0.4, `${band} at ${teff} K: ${u1}, ${u2}`);
    }
  }
  const linear = [..."UBVRIJH"].map((band) => means(SUN, band)[0]);
  deepStrictEqual(linear, linear.toSorted((a, b) => b - a));
});

Deno.test("CHEOPS's quadratic law gives the transit of its power-2 law", () => {
  const z = Float64Array.from({ length: 111 }, (_, k) => k / 100), [u1, u2] = means(SUN, "CHEOPS");
  const exact = limbDarkenedFlux(z, 0.1, "power-2", means(SUN, "CHEOPS", "power-2"));
  assertClose(quadraticFlux(z, 0.1, u1, u2), exact, 6e-5);
});

Deno.test("bands are known as observers write them, and no others", () => {
  const spellings = {
    "Kepler": ["K2", "kepler", "Kp"],
    "R": ["R", "Rc", "Cousins R"],
    "sloan-r": ["r", "r'", "rp", "SR", "sdss_r", "zr"],
    "sloan-z": ["z", "zs", "z'"],
    "K": ["Ks", "k"],
    "irac2": ["IRAC 2"],
  };
  for (const [band, names] of Object.entries(spellings)) {
    for (const name of names) equal(limbBand(name), band, name);
  }
  for (const name of ["G", "clear", "CV", "b", ""]) {
    equal(limbDarkeningPriors(SUN, name), undefined);
  }
});

Deno.test("a star beyond the tables is named, and its prior is wider", async () => {
  const { priors, warnings } = predictLimbDarkening({ teff: 45000, logg: 4 }, "V");
  equal(priors.linLimb.sigma, 0.2);
  match(warnings[0], /teff = 45000 is beyond.*30000/);
  await assertRefused(() => means({ teff: 3.76 }, "V"), /teff must lie.*in K/);
  await assertRefused(() => means(SUN, "V", "power-2"), /No table of the power-2 law/);
});

Deno.test("a header's blanks and stand-ins are no part of its star", () => {
  const meta = { primaryHeader: { TEFF: 2824, LOGG: -999, MH: null, RADIUS: 0.129 } };
  deepStrictEqual(starOfHeader(new Table([], { meta })), { teff: 2824, radius: 0.129 });
});

sharedTest("a Kepler header gives the star", async () => {
  const file = shared("data/field/space/tres-2/kplr011446443-2009131110544_slc.fits.gz");
  const star = { teff: 5820, logg: 4.457, feh: -0.06, radius: 0.964 };
  deepStrictEqual(starOfHeader(await readTable(file)), star);
});
