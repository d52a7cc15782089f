import { AstroError } from "../../base/errors.ts";
import { formatMeasurement } from "../../base/format.ts";
import { linspace } from "../../numeric/arrays.ts";
import { extent } from "../../numeric/statistics.ts";
import type { Figure, Layer } from "../../plot/figure.ts";
import { displayable } from "../../plot/notebook.ts";
import type { Table } from "../../table/table.ts";
import { timingError } from "./ephemeris.ts";
import { fitCurvature, fitLine } from "./line.ts";
import { MINUTES } from "./refine.ts";

/** The O−C diagram of a table from `refineEphemeris`, with the refined line, its 1σ band and any parabola. */
export function timingFigure(timing: Table): Figure {
  const [cycles, lateness, errors, residuals] = ["cycle", "o_c", "error", "residual"].map((name) =>
    timing.numbers(name)
  );
  if (new Set(cycles).size < 2) throw new AstroError("An O−C diagram needs two different cycles");
  const meta = timing.meta as Record<string, number>,
    { T0, per, T0_error, per_error, covariance, T0_cycle } = meta;
  const [first, last] = extent(cycles),
    margin = 0.05 * (last - first),
    x = linspace(first - margin, last + margin, 200);
  // The refined ephemeris against the one of O−C is the line on which the residuals stand.
  const refined = fitLine({
    cycles,
    times: lateness.map((each, k) => each - residuals[k]),
    weights: cycles.map(() => 1),
  });
  const y = x.map((cycle) => refined.epoch + refined.period * (cycle - refined.center));
  const ephemeris = { T0, per, T0Error: T0_error, perError: per_error, covariance };
  const spread = x.map((cycle) => MINUTES * timingError(ephemeris, cycle - T0_cycle));
  const isChanging = ["detected", "doubtful"].includes(String(timing.meta.change));
  const curvature = isChanging &&
    fitCurvature({ cycles, times: residuals, weights: errors.map((error) => error ** -2) }, true);
  const layers: Layer[] = [
    { type: "rule", y: 0, color: "faint", dashed: true },
    {
      type: "band",
      x,
      low: y.map((v, k) => v - spread[k]),
      high: y.map((v, k) => v + spread[k]),
      color: "model",
      opacity: 0.2,
    },
    { type: "line", x, y, color: "model", label: "Refined ephemeris" },
    ...curvature
      ? [
        {
          type: "line",
          x,
          y: y.map((v, k) => v + curvature.at(x[k])),
          color: "#009e73",
          dashed: true,
          label: "Changing period",
        } as const,
      ]
      : [],
    { type: "points", x: cycles, y: lateness, error: errors, color: "data", size: 6 },
  ];
  const { against, clock } = timing.meta;
  const stated = /^\d/.test(String(against))
    ? against
    : `${formatMeasurement(T0, T0_error)[0]} + ${formatMeasurement(per, per_error)[0]} ${
      T0_cycle ? `(n − ${T0_cycle})` : "n"
    }`;
  return displayable({
    panels: [{
      x: { label: `Cycle n of ${stated} (${clock})` },
      y: { label: "O−C (min)" },
      layers,
    }],
  });
}
