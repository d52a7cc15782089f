// A closer look at one star of a run. Its models are evaluated again, so that a run keeps none.
import { AstroError, unknownName } from "../../../base/errors.ts";
import type { Control } from "../../../base/value.ts";
import { take } from "../../../numeric/arrays.ts";
import { sum } from "../../../numeric/statistics.ts";
import type { Figure } from "../../../plot/figure.ts";
import { displayable } from "../../../plot/notebook.ts";
import { Table } from "../../../table/table.ts";
import { reportFactor } from "../constraints.ts";
import { addSeismicTerms, countModels, type GroupFit, startFit } from "../evaluate.ts";
import { bestEchelle, bestSequence, kielFigure, posteriorCorner, type Scene } from "../figures.ts";
import { placeInDust } from "../dust/place_star.ts";
import { openGridFile, prepareJob, supplierOf } from "../run/grid_source.ts";
import { reportedUnit } from "../parameters.ts";
import { posteriorOf } from "../posterior.ts";
import { runOf } from "./results_table.ts";
import { observedSequence } from "../seismic_target.ts";

/** Which star of a table of results to look at. */
export interface StellarChoice extends Control {
  /** Its `starid`. It is needed unless the table has one row. */
  readonly star?: string;
  /** The quantities to show (default: those reported). */
  readonly quantities?: readonly string[];
}

/** The pictures of a star's fit. */
export type StellarPlot = "corner" | "kiel" | "echelle" | "ratios" | "epsilons";

async function withScene<T>(
  results: Table,
  choice: StellarChoice,
  look: (scene: Scene, quantities: readonly string[]) => T,
): Promise<T> {
  const run = runOf(results), ids = results.texts("starid");
  if (choice.star === undefined && ids.length !== 1) {
    throw new AstroError(`The table has ${ids.length} stars`, "Choose one with star=");
  }
  const id = choice.star ?? ids[0], stars = run.stars.filter((star) => star.id === id);
  if (stars.length === 0) throw unknownName("star", id, ids);
  if (stars.length > 1) throw new AstroError(`${stars.length} stars of the run are named ${id}`);
  const { quantities = run.settings.reported.map(({ name }) => name) } = choice;
  const settings = {
    ...run.settings,
    reported: quantities.map((name) => ({ name, place: "quantities" })),
  };
  using file = await openGridFile(run);
  const job = await prepareJob({ ...run, settings }, file, choice, stars);
  const supply = supplierOf(job, file, choice)(stars[0]), { grid, reader } = supply;
  const started = await startFit(stars[0], grid, settings);
  if (started.target) addSeismicTerms([started], supply, choice);
  const posterior = posteriorOf(started);
  if (!posterior) throw new AstroError(`No models were found for ${id}`);
  const { fit } = placeInDust(started, posterior, settings);
  return look({ settings, grid, fit, posterior, file: reader }, quantities);
}

/** A picture of one star's fit, from the table that the fit returned or one made from it. */
export function stellarFigure(
  results: Table,
  kind: StellarPlot = "corner",
  choice: StellarChoice = {},
): Promise<Figure> {
  return withScene(results, choice, (scene, quantities) => {
    const { settings, fit: { target } } = scene;
    if (kind === "corner") return displayable(posteriorCorner(scene, quantities));
    if (kind === "kiel") return displayable(kielFigure(scene, settings.fitted.map((x) => x.name)));
    if (!target) throw new AstroError(`There is no ${kind} plot, as no frequencies were fitted`);
    if (kind === "echelle") return bestEchelle(scene, "pairechelle", true);
    const type = settings.seismic.map((name) =>
      name.replace(/^g(?=r)/, "")
    ).find((name) => name[0] === kind[0]) ?? `${kind[0]}012`;
    return bestSequence(scene, observedSequence(type, target, settings));
  });
}

/** Every model evaluated for one star: `group`, `index`, `chi2`, `logPDF`, `probability` and the quantities. */
export function stellarModels(results: Table, choice: StellarChoice = {}): Promise<Table> {
  return withScene(results, choice, ({ settings, grid, fit, posterior }, quantities) => {
    const groups = [...fit.groups.values()],
      names = quantities.filter((name) => name !== "distance");
    const gather = (of: (group: GroupFit) => ArrayLike<number>): Float64Array => {
      const values = new Float64Array(countModels(fit));
      groups.reduce((at, group) => (values.set(of(group), at), at + group.rows.length), 0);
      return values;
    };
    const { rows, logPdf } = fit.groups.get(posterior.best.group)!,
      top = logPdf[rows.indexOf(posterior.best.row)];
    const logPDF = gather((group) => group.logPdf), weights = logPDF.map((x) => Math.exp(x - top));
    const total = sum(weights);
    return new Table([
      ["group", groups.flatMap(({ group, rows }) => Array.from(rows, () => group.path))],
      ["index", gather(({ group, rows }) => rows.map((row) => row + group.first))],
      ["chi2", gather((group) => group.chi2)],
      ["logPDF", logPDF],
      ["probability", weights.map((x) => x / total)],
      ...names.map((name) => {
        const factor = reportFactor(name, settings, grid.scales);
        return [
          name,
          gather(({ group, rows }) => take(group.columns.get(name)!, rows)).map((x) => x * factor),
        ] as const;
      }),
    ], { units: Object.fromEntries(names.map((name) => [name, reportedUnit(name)])) });
  });
}
