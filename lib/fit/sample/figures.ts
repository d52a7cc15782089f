// Pictures of a posterior.
import { AstroError } from "../../base/errors.ts";
import { withUnit } from "../../base/format.ts";
import type { Figure, Layer, Panel } from "../../plot/figure.ts";
import { displayable } from "../../plot/notebook.ts";
import { dataFigure, type FitFigureOptions } from "../report/figure.ts";
import { symbolsOf, unitOf } from "../report/labels.ts";
import { lengthsOf } from "./convergence.ts";
import { sampledCorner, shownNames } from "./corner.ts";
import type { Posterior } from "./posterior.ts";

/** The corner plot of some parameters or derived quantities, with contours that hold 68% and 95%. */
export function cornerFigure(posterior: Posterior, parameters?: readonly string[]): Figure {
  return sampledCorner(posterior, parameters);
}

/** The paths of the first walkers for some free parameters, with a line where the burn-in ends. */
export function traceFigure(posterior: Posterior, parameters?: readonly string[]): Figure {
  const { chain, free, model } = posterior,
    { values, walkers, dimensions, thin } = chain,
    { stored, burn } = lengthsOf(chain);
  const stride = Math.ceil(stored / 500),
    x = Float64Array.from(
      { length: Math.ceil(stored / stride) },
      (_, k) => (k * stride + 1) * thin,
    );
  const symbols = symbolsOf(posterior);
  const panels = shownNames(posterior, parameters).map((key): Panel => {
    const { name } = model.parameter(key), place = free.indexOf(name);
    if (place < 0) throw new AstroError(`${name} was not sampled, so it has no trace`);
    const paths = Array.from({ length: Math.min(walkers, 8) }, (_, walker): Layer => ({
      type: "line",
      x,
      y: x.map((_, k) => values[(k * stride * walkers + walker) * dimensions + place]),
      color: "data",
      width: 0.7,
      opacity: 0.4,
    }));
    return {
      x: { label: "Step" },
      y: { label: withUnit(symbols.get(name)!, unitOf(model, name, posterior.params[name])) },
      layers: [...paths, { type: "rule", x: burn * thin, color: "model" }],
    };
  });
  return displayable({ panels, shareX: true, height: 140 + 110 * panels.length });
}

/** The data with the best fit, and the band in which 95% of the posterior's curves lie. */
export function posteriorBandFigure(posterior: Posterior, options: FitFigureOptions = {}): Figure {
  return dataFigure(posterior.model, options, [...posterior.draws(400)]);
}
