import { deepStrictEqual, equal, match, ok } from "node:assert/strict";
import { against, alsoAgainst, fitData, run, Table, transitModel } from "../../mod.ts";
import { Random } from "../../lib/numeric/random.ts";
import { assertClose, assertRefused } from "../support.ts";

const STAR = { teff: 5000, logg: 4.5, feh: 0 }, START = { p: 0.1, a: 8, per: 3 };
/** Claret & Bloemen's for that star, in Kepler's band. */
const KEPLER = { linLimb: 0.5684, quadLimb: 0.153 };

/** A simulated night, whose transit is too faint to measure limb darkening by. */
function night(meta = {}, seed = 1) {
  const time = Float64Array.from({ length: 300 }, (_, k) => 5 + (k - 150) / 1000);
  const random = new Random(seed), truth = transitModel({ ...START, ...KEPLER, i: 88, T0: 5 });
  const flux = truth.evaluate(time).map((light) => light + 3e-3 * random.normal());
  return new Table([["time", time], ["flux", flux], ["error", time.map(() => 3e-3)]], { meta });
}

Deno.test("a mission's header gives the automatic fit its limb darkening, with the prior's error", async () => {
  const table = night({ band: "Kepler", primaryHeader: { TEFF: 5000, LOGG: 4.5, FEH: 0 } });
  const fit = await fitData(transitModel(START), table);
  assertClose([fit.params.linLimb.value, fit.params.quadLimb.value], Object.values(KEPLER), 0.06);
  assertClose(fit.params.quadLimb.error!, 0.095, 0.01);
  match(fit.notes.join(), /band Kepler is from Claret & Bloemen/);
  match(fit.pipeline!, /teff=5000 logg=4.5 feh=0/);
  const own = await fitData(transitModel({ ...START, linLimb: 0.3, quadLimb: 0.2 }), table);
  deepStrictEqual([own.params.linLimb.value, own.params.linLimb.free], [0.3, false]);
});

Deno.test("each band has its own priors, and the user's come first", () => {
  const model = transitModel(START, STAR).prior({ quadLimb: { type: "uniform", low: 0, high: 1 } });
  const first = against(model, night(), { band: "Kepler" });
  const { state } = alsoAgainst(first, night({}, 2), { band: "K", name: "second" });
  deepStrictEqual(state.priors.linLimb, { type: "normal", mean: KEPLER.linLimb, sigma: 0.1 });
  ok(state.priors.linLimb_K.type === "normal" && state.priors.linLimb_K.mean < 0.15);
  equal(state.values.linLimb_K, state.priors.linLimb_K.mean);
  equal(state.priors.quadLimb_K.type, "uniform");
});

Deno.test("a stated fit holds the table's values, and a star with no band is not passed over in silence", async () => {
  const model = transitModel({ ...START, T0: 5 }, STAR);
  const held = await fitData(model.free("p", "a"), night({ band: "Kepler" }));
  deepStrictEqual([held.params.linLimb.value, held.params.linLimb.free], [KEPLER.linLimb, false]);
  match((await fitData(model, night())).warnings.join(), /Add band=/);
});

Deno.test("batman's names get a hint that names ours", async () => {
  await assertRefused(() => run("model transit pal rp=0.1"), /batman's rp is p/);
  await assertRefused(() => run("model transit pal ecc=0.1"), /pal-kep.*omega/);
});
