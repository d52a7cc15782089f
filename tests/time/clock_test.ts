import { deepStrictEqual, equal, ok } from "node:assert/strict";
import { linspace } from "../../lib/numeric/arrays.ts";
import { alignEpoch, areAlike, clockOfLabel } from "../../lib/time/clock.ts";
import { fitData, Table } from "../../mod.ts";
import { BARE, curve, near } from "../planets/samples.ts";
import { assertRefused } from "../support.ts";

Deno.test("a label tells its zero, and an epoch is brought to it", () => {
  const zeros = ["BTJD", "BKJD", "MJD", "BJD - 2450000", "time"].map((label) =>
    clockOfLabel(label, 1400).zero
  );
  deepStrictEqual(zeros, [2457000, 2454833, 2400000.5, 2450000, undefined]);
  equal(alignEpoch("T0", 2458400.25, 1400, { zero: 2457000 }).epoch, 1400.25);
  ok(
    areAlike({ system: "BJD" }, { system: "BJD_TDB" }) &&
      !areAlike({ system: "JD_UTC" }, { system: "BJD_TDB" }),
  );
});

Deno.test("sets on different zeros are brought to one, or refused", async () => {
  const night = (name: string, cycle: number, zero: number) => {
    const table = curve(linspace(0.86, 1.14, 200), {}, 1e-3, cycle + 1);
    const time = table.numbers("time").map((t) => t + 2458400 + 3.2 * cycle - zero);
    return new Table({ [name]: time, flux: table.numbers("flux"), error: table.numbers("error") });
  };
  const fit = await fitData(BARE.with({ per: 3.2 }), [
    night("BJD_TDB", 5, 0),
    night("BTJD", 0, 2457000),
  ]);
  near(fit, "per", 3.2);
  near(fit, "T0", 1401 + 3.2 * Math.round((fit.params.T0.value - 1401) / 3.2));
  await assertRefused(
    () => fitData(BARE, [night("BJD_TDB", 5, 0), night("time", 0, 2457000)]),
    /offset between them is not stated/,
  );
});
