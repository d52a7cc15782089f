// Simulated light curves in the layouts of the surveys, and numbers that stand for no value.
import { deepStrictEqual, doesNotMatch, match, strictEqual } from "node:assert/strict";
import { tableClock } from "../../mod.ts";
import { assertClose } from "../support.ts";
import { cells, read, said, survivesDamage } from "./support.ts";

const lines = (...rows: string[]) => `${rows.join("\n")}\n`;

Deno.test("−999 and its kind are missing where they lie apart, and only there", async () => {
  for (const mark of ["-999", "-9999.0", "-99", "-999.9", "99.99", "1e30", "-9.999e33"]) {
    const table = await read(lines("time,flux", "1,1.01", `2,${mark}`, "3,0.99"));
    deepStrictEqual(cells(table, "flux"), [1.01, NaN, 0.99], mark);
    match(table.warnings[0], /missing value, in 1 cell of flux/);
  }
  const swinging = lines("time,rv", "1,-800", "2,-999", "3,950", "4,99.99", "5,-99", "6,10");
  deepStrictEqual(cells(await read(swinging), "rv"), [-800, -999, 950, 99.99, -99, 10]);
  const text = lines("name,teff,count", "a,5800,1", "b,-9999,999", "c,0,2");
  deepStrictEqual(cells(await read(text), "teff"), [5800, NaN, 0]);
  deepStrictEqual(cells(await read(text), "count"), [1, 999, 2]);
  deepStrictEqual(cells(await read(text, { missing: "none" }), "teff"), [5800, -9999, 0]);
  deepStrictEqual(cells(await read(text, { missing: [0] }), "teff"), [5800, -9999, NaN]);
});

Deno.test("an error below 0 is missing, unless all are, as lower bounds", async () => {
  deepStrictEqual(cells(await read(lines("time,flux,err", "1,1,0.1", "2,1,-1")), "error"), [
    0.1,
    NaN,
  ]);
  deepStrictEqual(cells(await read(lines("time,flux,err", "1,1,-0.1", "2,1,-1")), "error"), [
    -0.1,
    -1,
  ]);
});

Deno.test("the nulls that IPAC and journal tables declare are missing", async () => {
  const ipac = lines(
    "|   x|  id|",
    "|real|char|",
    "|    |    |",
    "|   0|  NA|",
    "  0.0   ab",
    "  1.5   NA",
  );
  const table = await read(ipac);
  deepStrictEqual([cells(table, "x"), cells(table, "id")], [[NaN, 1.5], ["ab", ""]]);
  const rule = "-".repeat(40);
  const journal = lines(
    ...[
      "Byte-by-byte Description of file: t.dat",
      rule,
      " Bytes Format Units Label Explanations",
      rule,
    ],
    ...[" 1- 3 F3.1 d   P  Period", " 5- 8 F4.1 --- e  [0/1]?=-1 Eccentricity", rule],
    ...["2.5 -1.0", "3.5  0.5"],
  );
  deepStrictEqual(cells(await read(journal), "e"), [NaN, 0.5]);
});

Deno.test("an AAVSO download keeps every row, whatever quotes its observers typed", async () => {
  const header =
    "JD,Magnitude,Uncertainty,HQuncertainty,Band,Observer Code,Comment Code(s),Comp Star 1," +
    "Comp Star 2,Charts,Comments,Transfomed,Airmass,Validation Flag,Cmag,Kmag,HJD,Star Name";
  const rows = [
    '2454000.3,5.4,,,Vis.,AAA,,"48,51",,,No,,G,,,,X CYG',
    '2454001.3,<8.4,,,Vis.,AAA,,48,51,,"hazy,No,,G,,,,X CYG',
    "2454002.3,5.6,0.01,,V,BBB,,48,51,,,No,,G,,,2454002.301,X CYG",
    '2454003.3,5.7,,,Vis.,CCC,,48,51,,used an 8",No,,D,,,,X CYG',
  ];
  for (const text of [lines(header, ...rows), lines(...rows).replaceAll(",", "\t")]) {
    const table = await read(text);
    deepStrictEqual(cells(table, "time"), [2454000.3, 2454001.3, 2454002.3, 2454003.3]);
    deepStrictEqual(cells(table, "magnitude"), [5.4, NaN, 5.6, 5.7]);
    strictEqual(table.has("error"), false);
    strictEqual((await read(text, { quality: "hard" })).length, 3);
  }
});

Deno.test("ASAS-3's apertures are followed from one data set to the next", async () => {
  const table = await read(lines(
    "#  HJD MAG_1 MAG_0 MER_1 MER_0 GRADE FRAME",
    "2140.5 9.1 9.0 0.03 0.05 A 1",
    "2141.5 29.999 29.999 0.03 0.05 C 2",
    "#dataset= 2",
    "#  HJD MAG_0 MAG_1 MER_0 MER_1 GRADE FRAME",
    "2142.5 9.2 9.3 0.06 0.04 A 3",
  ));
  deepStrictEqual(cells(table, "magnitude"), [9.1, NaN, 9.3]);
  deepStrictEqual(cells(table, "MAG_0"), [9, NaN, 9.2]);
  deepStrictEqual(cells(table, "error"), [0.03, 0.03, 0.04]);
  deepStrictEqual(tableClock(table), { zero: 2450000, system: "HJD" });
});

Deno.test("ASAS-SN's limits and bad images are no measurements", async () => {
  const table = await read(lines(
    "HJD,UT Date,Camera,FWHM,Limit,mag,mag_err,flux(mJy),flux_err,Filter",
    "2457000.8,2014-12-09.30,bb,1.5,16.9,11.4,0.02,104.2,1.9,V",
    "2457001.8,2014-12-10.30,bb,1.5,16.9,>16.9,99.99,0.1,0.2,V",
    "2457002.8,2014-12-11.30,bb,1.5,16.9,99.99,99.99,99.99,99.99,V",
    "2457003.8,2014-12-12.30,bb,1.5,16.9,16.9,99.99,97.5,1.8,V",
  ));
  deepStrictEqual(cells(table, "magnitude"), [11.4, NaN, NaN, NaN]);
  deepStrictEqual(cells(table, "flux"), [104.2, 0.1, NaN, 97.5]);
  const patrol = lines(
    "jd,flux,flux_err,camera,quality",
    "2457000.8,3,0.1,bb,G",
    "2457001.8,9,0.1,bb,B",
  );
  deepStrictEqual(cells(await read(patrol), "flux"), [3]);
});

Deno.test("ZTF's unusable epochs are dropped, and its alerts are magnitudes", async () => {
  const text = lines(
    "oid,hjd,mjd,mag,magerr,catflags,filtercode,limitmag,magzp",
    "686103400067717,2458204.7,58204.2,17.1,0.02,0,zg,20.1,26.2",
    "686103400067717,2458205.7,58205.2,18.9,0.03,32768,zg,19.1,25.1",
  );
  const table = await read(text);
  deepStrictEqual(["time", "magnitude", "error"].map((role) => cells(table, role)), [[2458204.7], [
    17.1,
  ], [0.02]]);
  strictEqual((await read(text, { quality: "none" })).length, 2);
  const alerts = await read(
    lines("mjd,fid,magpsf,sigmapsf", "58204.2,1,17.1,0.02", "58205.2,2,17.3,0.04"),
  );
  deepStrictEqual([cells(alerts, "magnitude"), cells(alerts, "error")], [[17.1, 17.3], [
    0.02,
    0.04,
  ]]);
});

Deno.test("OGLE's files hold magnitudes, unless the user says otherwise", async () => {
  const text = lines("2166.8 14.35 0.005", "2172.8 14.56 0.005"), name = "OGLE-LMC-CEP-0001.dat";
  deepStrictEqual(cells(await read(text, {}, name), "magnitude"), [14.35, 14.56]);
  deepStrictEqual(cells(await read(text, { magnitude: 2 }, name), "magnitude"), [14.35, 14.56]);
  deepStrictEqual(cells(await read(text, { flux: 2 }, name), "flux"), [14.35, 14.56]);
});

Deno.test("Gaia's epoch photometry gives one table from each of its layouts", async () => {
  const wide = "source_id,g_transit_time,g_transit_flux,g_transit_flux_error,g_transit_mag," +
    "variability_flag_g_reject,bp_obs_time,bp_flux,bp_flux_error,bp_mag";
  for (
    const text of [
      lines(
        "source_id,transit_id,band,time,mag,flux,flux_error,flux_over_error,rejected_by_variability",
        ...["7,1,G,1700.5,15,1000,10,100,false", "7,2,G,1701.5,12,9000,10,900,true"],
        "7,1,BP,1700.6,16,500,20,25,false",
      ),
      lines(wide, "7,1700.5,1000,10,15,false,1700.6,500,20,16", "7,1701.5,9000,10,12,true,,,,"),
      lines(
        wide,
        '7,"(1700.5, 1701.5)","(1000, 9000)","(10, 10)","(15, 12)","(false, true)",' +
          '"(1700.6, NaN)","(500, NaN)","(20, NaN)","(16, NaN)"',
      ),
    ]
  ) {
    const table = await read(text);
    deepStrictEqual(
      ["band", "time", "flux", "error", "magnitude"].map((name) => cells(table, name)),
      [
        ["G", "BP"],
        [1700.5, 1700.6],
        [1000, 500],
        [10, 20],
        [15, 16],
      ],
    );
    assertClose(table.numbers("mag_error"), [0.010857, 0.043429], 1e-6);
    strictEqual(tableClock(table).zero, 2455197.5);
  }
});

Deno.test("lightkurve's CSV loses the rows in its mission's mask", async () => {
  // Bit 64 is in the default mask of neither mission, 128 in TESS's, and 256 in Kepler's.
  const curve = (seconds: number) =>
    lines(
      "time,flux,cadenceno,quality",
      ...[0, 64, 128, 256].map((flag, k) => `${1400 + k * seconds / 86400},1,${k},${flag}`),
    );
  deepStrictEqual(cells(await read(curve(120)), "quality"), [0, 64, 256]);
  deepStrictEqual(cells(await read(curve(1765.46)), "quality"), [0, 64, 128]);
  strictEqual((await read(curve(120), { quality: "none" })).length, 4);
  const unknown = lines("time,flux,quality", "1,1,0", "2,1,128");
  match((await read(unknown)).warnings[0], /kept 1 row whose quality is not 0/);
  strictEqual((await read(unknown, { quality: "hardest" })).length, 1);
});

Deno.test("comments are names only if they name", async () => {
  const rows = lines("2452948.7 35.54 0.001", "2452949.7 35.52 0.001");
  for (
    const title of ["# HD 10180 HARPS", "# Lovis et al.", "# data from HARPS", "# HARPS run 2011"]
  ) {
    deepStrictEqual((await read(`${title}\n${rows}`)).names, ["time", "flux", "error"], title);
  }
  const listed = await read(
    `# 1: time, unit: d\n# 2: rv (km/s)\n# 3: rv uncertainty [km/s]\n${rows}`,
  );
  deepStrictEqual([listed.unit("rv"), listed.unit("error"), cells(listed, "error")], [
    "km/s",
    "km/s",
    [0.001, 0.001],
  ]);
  const spaced = await read(`Time (rjd) Vel(km/s) ErrVel(km/s)\n${rows.replaceAll(" ", "\t")}`);
  deepStrictEqual([spaced.unit("rv"), cells(spaced, "error")], ["km/s", [0.001, 0.001]]);
});

Deno.test("grouped thousands, whole lines in quotes, a slip and an unknown unit are told", async () => {
  const grouped = lines("time;flux", "1;998", "2;1.003");
  match(said(await read(grouped)), /"1.003".*decimal=comma/);
  deepStrictEqual(cells(await read(grouped, { decimal: "," }), "flux"), [998, 1003]);
  doesNotMatch(said(await read(lines("time;flux", "1.5;0.998", "2.5;1.003"))), /thousands/);
  const quoted = await read(lines('"time,flux,name"', '"1.5,0.99,""a,b"""', '"2.5,1.01,c"'));
  deepStrictEqual([cells(quoted, "flux"), cells(quoted, "name")], [[0.99, 1.01], ["a,b", "c"]]);
  match(quoted.warnings[0], /whole in quotes/);
  match(said(await read(lines("x y", "l.95 0", "2.02 1", "2.15 1"))), /line 2 has "l.95"/);
  match(said(await read(lines("time [orbits],flux", "1,1", "2,1"))), /"orbits", is not known/);
});

Deno.test("bars and semicolons inside cells separate nothing", async () => {
  for (const cell of ['"one | two; three"', "one | two", "one; two"]) {
    const table = await read(lines("file,p,warnings", `a.csv,0.1,${cell}`, `b.csv,0.2,${cell}`));
    deepStrictEqual([cells(table, "file"), cells(table, "p")], [["a.csv", "b.csv"], [0.1, 0.2]]);
  }
});

Deno.test("limits may come first, or be marked in a column, and a colon only marks a doubt", async () => {
  deepStrictEqual(
    cells(
      await read(lines("JD,mag", "2454000.3,<8.4", "2454001.3,5.4", "2454002.3,5.5:")),
      "magnitude",
    ),
    [NaN, 5.4, 5.5],
  );
  const marked = lines(
    "#,target,jd,mag,uncertainty,fainterthan,band",
    "1,X Cyg,2454000.3,8.4,,True,Vis.",
    "2,X Cyg,2454001.3,5.4,,False,Vis.",
  );
  deepStrictEqual(cells(await read(marked), "magnitude"), [NaN, 5.4]);
});

Deno.test("a damaged survey file is read or refused", () =>
  survivesDamage([
    lines(
      "# HJD MAG_1 MAG_0 MER_1 MER_0 GRADE",
      "2140.5 9.1 29.999 0.03 0.05 D",
      "# HJD MAG_0 MAG_1 MER_0 MER_1 GRADE",
      "2142.5 9.2 9.3 0.06 0.04 A",
    ),
    lines(
      "source_id,g_transit_time,g_transit_flux,g_transit_flux_error",
      '7,"(1700.5, 1701.5)","(1000, 9000)","(10, 10)"',
    ),
    lines("time,flux,flux_err,cadenceno,quality", "1400.5,1,-1,1,0", "1400.5014,-999,0.1,2,128"),
    lines('"hjd,mag,magerr,catflags"', '"2458204.7,17.1,99.99,0"', '"2458205.7,<18.9,0.03,32768"'),
  ], read));
