// The figures and LaTeX tables of fits, posteriors and modes.
import { deepStrictEqual, equal, match, ok } from "node:assert/strict";
import { gridOf } from "../../lib/plot/grid.ts";
import {
  cornerFigure,
  dataFigure,
  echelleFigure,
  type Fit,
  latexTable,
  type Model,
  modesFromTable,
  type PointLayer,
  type Posterior,
  run,
  Table,
} from "../../mod.ts";
import { assertClose, ROOT } from "../support.ts";

const variables = { night: `${ROOT}examples/night.csv`, spin: `${ROOT}examples/rossiter.csv` };
const NIGHT = "model transit pal p=0.1 a=8 per=3.2 | fit $night detrend=[airmass]";

Deno.test("binned points are over the model, and every epoch states its system", async () => {
  const fit = await run(NIGHT, { variables }) as Fit,
    [{ x, layers }] = dataFigure(fit.model).panels;
  deepStrictEqual(layers.map(({ label }) => label), ["Data", "Model", "Binned"]);
  equal(x.label, "Time (BJD_TDB)");
  match(latexTable(fit), /\$T_0\$ & \$2460310\.6\d+ \\pm [\d.]+\$ & BJD\$_\\mathrm\{TDB\}\$/);
  const symbols = latexTable(fit).split("\n").filter((line) => line.includes(" & "))
    .map((line) => line.split(" & ")[0].replaceAll("$", ""));
  equal(new Set(symbols).size, symbols.length);
});

Deno.test("a corner plot names its panels, and has nuisance parameters only on request", async () => {
  const posterior = await run(`${NIGHT} | mcmc seed=1 steps=60`, {
    variables,
    onWarning() {},
  }) as Posterior;
  const titles = (names?: string[]) =>
    cornerFigure(posterior, names).panels.flatMap(({ title }) => title?.split(" = ")[0] ?? []);
  deepStrictEqual(titles(), ["$R_p/R_\\star$", "$a/R_\\star$", "$i$", "$u_1$", "$T_0$ − 2460310"]);
  deepStrictEqual(titles(["scale", "slope_airmass"]), ["$F_0$", "slope_airmass"]);
});

Deno.test("velocities have conjunction in the middle, a time panel, and one zero", async () => {
  const model = await run(`
    let a = model rv per=10 K=30 T0=0 | eval t=0..40:0.7
    let b = model rv per=10 K=30 T0=0 v0=500 | eval t=50..90:0.7
    model rv per=10 K=30 T0=0 | against $a | also $b name=keck | set v0_keck=500`) as Model;
  const [folded, , timed] = gridOf(dataFigure(model)).cells;
  deepStrictEqual([folded.x.low, folded.x.high], [-0.5, 0.5]);
  for (const { x, y } of folded.panel.layers.slice(0, 2) as PointLayer[]) {
    assertClose(y, Array.from(x, (phase) => -30 * Math.sin(2 * Math.PI * phase)), 1e-6);
  }
  ok(timed.x.low <= 0 && timed.x.high > 89);
});

Deno.test("joint panels share an axis", async () => {
  const start = `let m = model transit pal p=0.1 a=8 per=3.5 T0=2460000.5
    let a = $m | simulate t=2460000.4..2460000.6:0.004 noise=0.0002 seed=1
    let b = $m | simulate t=2460003.9..2460004.1:0.004 noise=0.004 seed=1
    let light = $m | against $a`;
  const cellsOf = async (end: string) =>
    gridOf(dataFigure(await run(`${start}\n${end}`, { variables }) as Model)).cells;
  const [left, , right] = await cellsOf("$light | also $b name=second");
  deepStrictEqual([right.y.low, right.y.high, right.labelsY], [left.y.low, left.y.high, false]);
  const stack = await cellsOf(
    "let rm = model rm ohta epsilon=0.6 | against $spin name=spin\njoint $light $rm per=3.5 T0=2460000.5",
  );
  deepStrictEqual(stack.map(({ x, labelsX }) => [x === stack[0].x, labelsX]), [
    [true, false],
    [true, false],
    [true, false],
    [true, true],
  ]);
});

Deno.test("an échelle diagram cuts no ridge, wherever the ridges lie", () => {
  for (let epsilon = 1; epsilon < 2; epsilon += 0.07) {
    const rows = [0, 1, 2].flatMap((l) => Array.from({ length: 12 }, (_, k) => ({ l, n: k + 12 })));
    const frequency = rows.map(({ l, n }) =>
      100 * (n + epsilon + l / 2 + 0.003 * (n - 18) ** 2) - 1.2 * l * (l + 1)
    );
    const table = new Table({
      l: rows.map(({ l }) => l),
      n: rows.map(({ n }) => n),
      frequency,
      error: rows.map(() => 0.1),
    });
    for (
      const { x } of echelleFigure(modesFromTable(table), { dnu: 100 }).panels[0]
        .layers as PointLayer[]
    ) {
      ok(Math.max(...Array.from(x)) - Math.min(...Array.from(x)) < 12, `ε = ${epsilon}`);
    }
  }
});
