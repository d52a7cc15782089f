// Typesetting, sizes, overlays, corner plots and Vega-Lite.
import { deepStrictEqual, equal, match, ok } from "node:assert/strict";
import { loadVega } from "../../lib/deps/vega.ts";
import { Random } from "../../lib/numeric/random.ts";
import { cornerOf } from "../../lib/plot/corner.ts";
import { gridOf } from "../../lib/plot/grid.ts";
import {
  type Figure,
  type PolygonLayer,
  renderPng,
  renderSvg,
  renderTerminal,
  renderVegaLite,
  restyleFigure,
} from "../../lib/plot/mod.ts";
import { distinctSymbols, ORBIT_SYMBOLS, symbolOf, typesetUnit } from "../../lib/plot/symbols.ts";
import { flattened, labelAsHtml, labelAsLatex, literal, typeset } from "../../lib/plot/typeset.ts";
import { run } from "../../mod.ts";
import { assertClose, assertRefused, inFolder, ROOT } from "../support.ts";

const plain = (label: string) => flattened(typeset(label));
const POINTS = { type: "points", x: [1, 2, 3], y: [1, 4, 2], label: "Data" } as const;
const SIMPLE: Figure = {
  panels: [{ x: { label: "λ (um)" }, y: { label: "$T_\\mathrm{eff}$ (K)" }, layers: [POINTS] }],
};

Deno.test("one symbol serves pictures, pages and LaTeX", () => {
  const symbol = symbolOf("p", ORBIT_SYMBOLS);
  equal(plain(symbol), "R_p/R★");
  equal(labelAsLatex(symbol), "$R_p/R_\\star$");
  equal(labelAsHtml(symbol), "<i>R</i><sub><i>p</i></sub>/<i>R</i><sub>★</sub>");
  const names = ["per_b", "T0_b", "a_c", "radius_b", "radius", "msini_b", "linLimb_g", "other_b"];
  deepStrictEqual(
    names.map((name) => plain(symbolOf(name, ORBIT_SYMBOLS))),
    ["P_b", "T_0,b", "a_c/R★", "R_b", "R★", "M_b sin i", "u_1,g", "other_b"],
  );
});

Deno.test("units are typeset, and what only looks like one is not", () => {
  const units = [
    "um",
    "cm^-3",
    "g/cm3",
    "erg s-1 cm**-2 Angstrom-1",
    "Msun",
    "BJD_TDB - 2457000",
    "S06",
    "sum",
    "m^0.5",
  ];
  deepStrictEqual(
    units.map((unit) => plain(typesetUnit(unit))),
    ["µm", "cm⁻³", "g/cm³", "erg s⁻¹ cm⁻² Å⁻¹", "M⊙", "BJD_TDB − 2457000", "S06", "sum", "m^0.5"],
  );
});

Deno.test("names, prices and unknown TeX stay text", () => {
  for (const text of ["from $5 to $10", "$\\frac{a}{b}$", "a_b^c"]) equal(plain(text), text);
  for (const text of ["$a_b$", "\\$x$", "<b>&"]) equal(plain(literal(text)), text);
  equal(labelAsLatex(literal("$a_b$ 5%")), "\\$a\\_b\\$ 5\\%");
  equal(labelAsHtml("<b> $<i>$"), "&lt;b&gt; &lt;<i>i</i>&gt;");
});

Deno.test("no two quantities look alike", () => {
  const names = [
    "per",
    "P",
    "w",
    "omega",
    "p",
    "gamma",
    "impact",
    "b",
    "K",
    "D",
    "dilution",
    "impact_b",
    "b_b",
  ];
  const looks = [...distinctSymbols(names, ORBIT_SYMBOLS).values()].map(plain);
  equal(new Set(looks).size, names.length, looks.join(" "));
});

Deno.test("a picture has subscripts and signs, and a terminal their plain forms", async () => {
  const svg = await renderSvg(SIMPLE);
  match(svg, />T<tspan dy="[\d.]+" font-size="[\d.]+">eff</);
  ok(svg.includes("λ (µm)") && !/[\ue000\ue001]/.test(svg));
  match(renderTerminal(SIMPLE), /T_eff \(K\)/);
});

Deno.test("a figure one column wide is 88 mm, with type of 8 points, at 400 dpi", async () => {
  const figure = restyleFigure(SIMPLE, { columns: 1 }), svg = await renderSvg(figure);
  const [width, inner] = /width="([\d.]+)".*?viewBox="0 0 ([\d.]+)/.exec(svg)!.slice(1).map(Number);
  assertClose(width / 96 * 25.4, 88, 0.2);
  const size = Number(/font-size="([\d.]+)" text-anchor="middle">λ/.exec(svg)![1]);
  assertClose(size * width / inner * 72 / 96, 8, 0.01);
  assertClose(new DataView((await renderPng(figure)).buffer).getUint32(16), 88 / 25.4 * 400, 3);
});

Deno.test("limits are arrows without bars, and turn with the axis", () => {
  for (const invert of [false, true]) {
    const layers = [{ ...POINTS, error: [1, 1, 1], limit: [0, -1, 1] }];
    const { drawn } = gridOf({ panels: [{ x: {}, y: { invert }, layers }] }).cells[0];
    deepStrictEqual(
      drawn.map(({ layer }) => layer.type === "points" && [layer.shape, layer.y, layer.error]),
      [[undefined, [1], [1]], [invert ? "up" : "down", [4], undefined], [invert ? "down" : "up", [
        2,
      ], undefined]],
    );
  }
});

Deno.test("a Vega-Lite file draws by itself, with its titles, legend and ticks", async () => {
  const ticks = [{ value: 2, label: "it's \"two\" \\ ']" }];
  const panels = [{ ...SIMPLE.panels[0], right: { label: "Airmass", ticks } }, SIMPLE.panels[0]];
  const vega = await loadVega(),
    specification = JSON.parse(await renderVegaLite({ panels, title: "Both" }));
  const svg = await vega.toSvg(vega.compile(specification));
  for (const text of ["Both", "T_eff (K)", "λ (µm)", "Airmass", "Data", ticks[0].label]) {
    ok(svg.includes(`>${text}<`), text);
  }
});

Deno.test("plot draws models and tables over a table, in the colours and ranges asked for", () =>
  inFolder(async (folder) => {
    const start = `let m = model transit pal p=0.1 a=8 per=3; let t = $m | eval t=-0.1..0.1:0.01`;
    await run(
      `${start}; $t | plot "${folder}/a.svg" with=[$m,$t] labels=[One,Two,Three] colors=[navy,"#123456"] xLabel=Days yRange=0.5..1.5`,
    );
    const svg = Deno.readTextFileSync(`${folder}/a.svg`);
    for (const text of [">One<", ">Two<", ">Three<", ">Days<", ">1.4<", "#1b2a6b", "#123456"]) {
      ok(svg.includes(text), text);
    }
    await assertRefused(
      () => run(`${start}; $t | plot with=[$m] labels=[One]`),
      /Expected 2 labels/,
    );
    await assertRefused(() => run(`${start}; $t | plot colors=[blu]`), /colour named "blu"/);
    Deno.writeTextFileSync(`${folder}/a.csv`, "BTJD,flux\n1,1\n2,1\n");
    Deno.writeTextFileSync(`${folder}/b.csv`, "BJD,flux\n2457001,1\n2457002,1\n");
    await assertRefused(
      () => run(`let b = read "${folder}/b.csv"; read "${folder}/a.csv" | plot with=[$b]`),
      /Cannot draw b.csv over the first/,
    );
  }));

Deno.test("a spectrum keeps a range in other units, and takes another over it", () =>
  inFolder(async (folder) => {
    await run(
      `let s = spectrum "${ROOT}examples/star.fits"; $s | plot "${folder}/s.json" xRange=654..659nm with=[$s]`,
    );
    const [panel] = JSON.parse(Deno.readTextFileSync(`${folder}/s.json`)).concat;
    assertClose(panel.encoding.x.scale.domain, [6540, 6590], 1e-6);
    deepStrictEqual(panel.layer.at(-1).encoding.color.scale.domain, ["star.fits", "star.fits (2)"]);
  }));

/** The area inside an outline, in which holes run the other way. */
function areaOf({ x, y }: PolygonLayer) {
  return Math.abs(
    Array.from(x).reduce(
      (sum, _, k) => sum + x[k] * y[(k + 1) % x.length] - y[k] * x[(k + 1) % x.length],
      0,
    ) / 2,
  );
}

function contourAreas(draw: (random: Random) => [number, number], range: [number, number]) {
  const random = new Random(3), pairs = Array.from({ length: 20_000 }, () => draw(random));
  const variables = [0, 1].map((k) => (
    {
      symbol: "x",
      label: "x",
      caption: "0",
      marks: [],
      range,
      samples: Float64Array.from(pairs, (pair) => pair[k]),
    }
  ));
  const { panels } = cornerOf(variables, new Float64Array(pairs.length).fill(1), 5000);
  return panels[1].layers.filter((layer) => layer.type === "polygon").map(areaOf);
}

Deno.test("a corner plot's contours have the areas of the true regions", () => {
  for (const r of [0, 0.95]) {
    const areas = contourAreas((random) => {
      const x = random.normal();
      return [x, r * x + Math.sqrt(1 - r * r) * random.normal()];
    }, [-3.5, 3.5]);
    const exact = [0.95, 0.68].map((share) =>
      -2 * Math.log(1 - share) * Math.PI * Math.sqrt(1 - r * r)
    );
    assertClose(areas.map((area, k) => area / exact[k]), [1, 1], 0.06);
  }
  // A ring of radius 2 and width 0.3 keeps its hole: 68% of it is within one width.
  const [, ring] = contourAreas((random) => {
    const angle = Math.atan2(random.normal(), random.normal()), radius = 2 + 0.3 * random.normal();
    return [radius * Math.cos(angle), radius * Math.sin(angle)];
  }, [-3.5, 3.5]);
  assertClose(ring / (2 * Math.PI * 2 * 0.6), 1, 0.08);
});
