// The papers behind the methods that a result used.
import type { DataSet, ModelDefinition } from "../fit/model/definition.ts";
import type { Model } from "../fit/model/model.ts";
import type { Judgement } from "../fit/report/fit.ts";
import { limbBand, type LimbStar, predictLimbDarkening } from "../models/transit/limb_priors.ts";
import type { TableBlock } from "./document.ts";

/** What went into a result. */
export interface Methods extends Judgement {
  readonly model: Model;
  readonly sampler?: "ensemble" | "nested";
  /** The commands of its script. */
  readonly commands: readonly string[];
}

type Test = (methods: Methods) => unknown;

const isType = (pattern: RegExp): Test => ({ model }) => pattern.test(model.definition.type);
const hasSet = (test: (set: DataSet) => unknown): Test => ({ model }) =>
  model.definition.sets?.some(test);
const hasTransit = hasSet(({ curve }) =>
  curve.relative && /\b(transit|planets)\b/.test(curve.type)
);

// deno-fmt-ignore
const CITATIONS: readonly [method: string, papers: string, isUsed: Test][] = [
  ["Transit light curve", "Mandel & Agol 2002, ApJ 580, L171", hasTransit],
  ["Its parameters", "Pál 2008, MNRAS 390, 281", isType(/\btransit pal/)],
  ["Averaging over exposures", "Kipping 2010, MNRAS 408, 1758", hasSet(({ exposure, curve }) => exposure || curve.exposure)],
  ["Rossiter-McLaughlin effect", "Ohta, Taruya & Suto 2005, ApJ 622, 1118", (methods) => isType(/\brm ohta/)(methods) || (isType(/\bplanets\b/)(methods) && methods.model.values.vsini > 0)],
  ["Phase curve", "Louden & Kreidberg 2018, MNRAS 477, 2613", isType(/\bphasecurve\b/)],
  ["BeAtlas, if the grid is of its models", "Rubio et al. 2023, MNRAS 526, 3007; Carciofi & Bjorkman 2006, ApJ 639, 1081", isType(/^grid$/)],
  ["Barycentric times", "Eastman, Siverd & Gaudi 2010, PASP 122, 935", ({ commands }) => commands.includes("bjd")],
  ["Box search", "Kovács, Zucker & Mazeh 2002, A&A 391, 369", ({ commands }) => commands.includes("search")],
  ["Detection of transits", "Jenkins 2002, ApJ 575, 493", (methods) => methods.choices && hasTransit(methods)],
  ["Vetting of transits", "Kunimoto et al. 2025 (LEO-Vetter)", ({ tests }) => tests?.some(({ code }) => code === "odd-even")],
  ["Choice of baseline and noise", "Schwarz 1978, Annals of Statistics 6, 461", ({ choices }) => choices],
  ["Gaussian process", "Foreman-Mackey, Agol, Ambikasaran & Angus 2017, AJ 154, 220", hasSet(({ gp }) => gp && gp !== "quasiperiodic")],
  ["Quasi-periodic process", "Haywood et al. 2014, MNRAS 443, 2517", hasSet(({ gp }) => gp === "quasiperiodic")],
  ["Likelihood of counts", "Cash 1979, ApJ 228, 939", hasSet(({ objective }) => objective === "cash")],
  ["Robust loss", "Huber 1964, Annals of Mathematical Statistics 35, 73", hasSet(({ objective }) => objective === "robust")],
  ["Least squares", "Moré 1978, Lecture Notes in Mathematics 630, 105", hasSet(({ objective = "" }) => typeof objective === "string")],
  ["Ensemble sampling", "Goodman & Weare 2010, CAMCoS 5, 65; ter Braak 2006, Statistics and Computing 16, 239; Foreman-Mackey et al. 2013, PASP 125, 306", ({ sampler }) => sampler === "ensemble"],
  ["Nested sampling", "Skilling 2006, Bayesian Analysis 1, 833", ({ sampler }) => sampler === "nested"],
  ["Noise against bin size", "Pont, Zucker & Queloz 2006, MNRAS 373, 231", hasSet(({ curve }) => curve.x.name === "time")],
];

type StarSettings = Partial<LimbStar> & { readonly band?: string; readonly law?: string };

/** The star that a transit was given, however the transit is wrapped. */
function starIn({ recipe }: ModelDefinition): StarSettings | undefined {
  const own: StarSettings | undefined = recipe?.options;
  return own?.teff ? own : recipe?.parts?.map(starIn).find(Boolean);
}

/** The tables that the limb darkening of a model's light curves was taken from. */
function limbSources({ definition: { sets = [], type }, values }: Model): string[] {
  const sources = sets.filter(({ curve }) => curve.relative).flatMap((set) => {
    const star: StarSettings = starIn(set.curve) ??
      (type === "planets" ? { teff: values.teff } : {});
    const band = (set.band && limbBand(set.band)) || star.band, { teff, law } = star;
    return teff && band ? [predictLimbDarkening({ ...star, teff }, band, law).source] : [];
  });
  return [...new Set(sources)];
}

/** The methods that were used, each with its papers. */
export function citationsTable(methods: Methods): TableBlock {
  const rows = CITATIONS.filter(([, , isUsed]) => isUsed(methods)).map((
    [method, papers],
  ) => [method, papers]);
  const tables = limbSources(methods.model).map((source) => ["Limb darkening", source]);
  return { type: "table", head: ["Method", "Papers"], rows: [...rows, ...tables] };
}
