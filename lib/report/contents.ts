// What the report of a fit or a posterior says, section by section.
import { counted, formatNumber, someOf } from "../base/format.ts";
import { VERSION } from "../base/version.ts";
import { clockOf } from "../fit/data/clocks.ts";
import type { Likelihood } from "../fit/likelihood.ts";
import { likelihoodsOf } from "../fit/optimize/problem.ts";
import { latenessLine } from "../fit/report/epochs.ts";
import { dataFigure, titleOfSet } from "../fit/report/figure.ts";
import type { Fit, Judgement, Verdict } from "../fit/report/fit.ts";
import { rowsOf } from "../fit/report/labels.ts";
import { cornerFigure, posteriorBandFigure } from "../fit/sample/figures.ts";
import type { Posterior } from "../fit/sample/posterior.ts";
import { dot } from "../numeric/matrix.ts";
import { systemFigure } from "../planets/system/figure.ts";
import type { Figure } from "../plot/figure.ts";
import { clockUnit, typesetUnit } from "../plot/symbols.ts";
import { literal } from "../plot/typeset.ts";
import { citationsTable } from "./citations.ts";
import { type Block, type Document, section } from "./document.ts";
import { inputsTable } from "./inputs.ts";
import { noiseFigure, residualUnit, seriesOf } from "./noise.ts";

/** What a report should say besides the result itself. */
export interface ReportOptions {
  /** The heading (default: the model and its files). */
  readonly title?: string;
  /** The script that repeats the result (default: the pipeline of an automatic fit). */
  readonly script?: string;
  /** Files or patterns that were read besides the data, each with the time of that, as `Date.now` gives it. */
  readonly inputs?: ReadonlyMap<string, number>;
  /** The picture of the model over its data (default: a system's own, or `dataFigure`, with a band for a posterior). */
  readonly figure?: Figure;
}

type Result = Fit | Posterior;

const MOST_IN_CORNER = 8;
const OUTCOMES: Record<Verdict, string> = { detected: "passed", doubtful: "doubt", none: "failed" };

const paragraph = (text: string): Block => ({ type: "paragraph", text });
const list = (items: readonly string[]): Block => ({ type: "list", items });

function verdictBlocks({ verdict, reason, planets = [] }: Judgement): Block[] {
  const lead: Block[] = verdict
    ? [{ type: "verdict", verdict, text: reason ? `${reason}.` : "" }]
    : [];
  const lines = planets.map(({ name, verdict, reason }) =>
    `Planet ${name}: ${verdict}.${reason ? ` ${reason}.` : ""}`
  );
  return lines.length > 0 ? [...lead, list(lines)] : lead;
}

/** The parameters of each corner plot: a planet's together, and never more than can be read on a page. */
function cornerGroups({ free, model, origin: { planets = [] } }: Posterior): string[][] {
  const physical = free.filter((name) => !model.parameter(name).isNuisance);
  if (physical.length <= MOST_IN_CORNER) {
    return [physical.length > 0 ? physical : free.slice(0, MOST_IN_CORNER)];
  }
  const ownerOf = (key: string): string | undefined =>
    planets.find(({ name }) => key.endsWith(`_${name}`))?.name;
  return [...Map.groupBy(physical, ownerOf).values()].map((names) =>
    names.slice(0, MOST_IN_CORNER)
  );
}

function modelPicture(result: Result): Figure {
  if (result.model.definition.type === "planets") return systemFigure(result);
  return result.kind === "fit" ? dataFigure(result.model) : posteriorBandFigure(result);
}

function figureBlocks(result: Result, given?: Figure): Block[] {
  const figure = given ?? modelPicture(result);
  const corners = result.kind === "fit" ? [] : cornerGroups(result).map((names): Block => ({
    type: "figure",
    figure: cornerFigure(result, names),
    caption: `The posterior of ${names.join(", ")}. The contours hold 68% and 95% of the samples.`,
  }));
  return [{ type: "figure", figure, caption: "The data with the model." }, ...corners];
}

function qualityLines(result: Result): string[] {
  if (result.kind === "posterior") return [String(result).split("\n").at(-1)!];
  const { chi2, dof, lnL, bic, oc } = result;
  const strong = result.correlations().map(([a, b, r]) => `${a} and ${b} ${r.toFixed(3)}`);
  return [
    ...oc ? [latenessLine(oc)] : [],
    `χ² = ${formatNumber(chi2)} for ${counted(dof, "degree")} of freedom`,
    ...lnL === undefined ? [] : [`ln L = ${lnL.toFixed(2)}; BIC = ${bic!.toFixed(2)}`],
    ...strong.length > 0 ? [`Strong correlations: ${someOf(strong)}`] : [],
  ];
}

function parameterBlocks(result: Result, { verdict }: Judgement): Block[] {
  if (verdict === "none" && result.kind === "fit" && result.settled) {
    return [paragraph("No signal was found, so there are no parameters to give.")];
  }
  const rows = rowsOf(result).map(({ name, symbol, value, unit, isFixed, isDerived }) => {
    const isTied = Object.hasOwn(result.model.state.ties, name);
    const role = isDerived ? "derived" : isTied ? "tied" : isFixed ? "fixed" : "fitted";
    return [symbol, value, unit, role, literal(name)];
  });
  const meaning = result.kind === "fit"
    ? "Best values with their standard errors, or with 68% intervals where those are uneven."
    : "Medians with their 16th and 84th percentiles.";
  const fixed = Object.entries(result.model.values).filter(([name]) => !(name in result.params));
  const held = fixed.map(([name, value]) => `${name} = ${formatNumber(value, 13)}`);
  return [
    paragraph(
      verdict === "none"
        ? "These values are the best that noise allows, and measure no planet."
        : meaning,
    ),
    { type: "table", head: ["Parameter", "Value", "Unit", "Role", "Name"], rows },
    list([...held.length > 0 ? [`Fixed: ${held.join(", ")}`] : [], ...qualityLines(result)]),
  ];
}

function testsTable({ tests = [] }: Judgement): Block {
  const rows = tests.map(({ code, allows, message }) =>
    [code, OUTCOMES[allows], message].map(literal)
  );
  return { type: "table", head: ["Test", "Outcome", "Finding"], rows };
}

function dataTable(sets: readonly Likelihood[], { model: { values } }: Result): Block {
  const rows = sets.map((likelihood, k) => {
    const { set } = likelihood, { data } = set, [unit, factor] = residualUnit(set);
    const { residual } = seriesOf(likelihood, values);
    const rms = factor * Math.sqrt(dot(residual, residual) / residual.length);
    const clock = set.curve.x.name === "time" ? clockUnit(clockOf(data)) ?? "not stated" : "";
    return [
      literal(titleOfSet(set, k)),
      String(data.x.length),
      String(data.aside?.x.length ?? 0),
      `${formatNumber(rms, 3)} ${typesetUnit(literal(unit))}`,
      typesetUnit(clock),
    ];
  });
  return { type: "table", head: ["Set", "Points", "Set aside", "Residual rms", "Times"], rows };
}

/** The report of a fit or a posterior. */
export async function reportOf(result: Result, options: ReportOptions = {}): Promise<Document> {
  const { model, warnings, notes } = result, sets = likelihoodsOf(model);
  const judgement: Judgement = result.kind === "fit" ? result : result.origin;
  const { choices, pipeline } = judgement, { script, inputs = new Map() } = options;
  const isSeries = sets.every(({ set }) => set.curve.x.name === "time");
  const noise = isSeries ? noiseFigure(sets, model.values) : undefined;
  const names = someOf(sets.map(({ set }, k) => titleOfSet(set, k)), 3);
  const seed = result.kind === "posterior"
    ? `The seed was ${result.seed}.`
    : "The fit itself needs no seed.";
  const commands = Array.from(script?.matchAll(/\| (\w+)/g) ?? [], ([, word]) => word);
  const sampler = result.kind === "fit"
    ? undefined
    : "lnZ" in result.toJSON()
    ? "nested"
    : "ensemble";
  const blocks = [
    ...verdictBlocks(judgement),
    ...section("Warnings", warnings.length > 0 ? list(warnings) : paragraph("None.")),
    ...section("Figures", ...figureBlocks(result, options.figure)),
    ...section("Parameters", ...parameterBlocks(result, judgement)),
    ...section("Tests", testsTable(judgement)),
    ...section(
      "Data and noise",
      dataTable(sets, result),
      noise && {
        type: "figure",
        figure: noise,
        caption:
          "The noise against bin size. Scatter above the line means that neighbouring residuals are correlated.",
      },
    ),
    ...section(
      "What was chosen",
      choices
        ? { type: "code", text: choices }
        : paragraph("No choice of baseline or noise is on record."),
      list(notes),
    ),
    ...section(
      "Input files",
      await inputsTable(inputs, sets.flatMap(({ set }) => set.data.source ?? [])),
    ),
    ...section(
      "To repeat it",
      paragraph(`Made with astropipe ${VERSION}. ${seed}`),
      (script ?? pipeline) && { type: "code", text: script ?? pipeline! },
    ),
    ...section("Papers to cite", citationsTable({ ...judgement, model, sampler, commands })),
  ];
  return { title: options.title ?? `${model.definition.type} on ${names}`, blocks };
}
