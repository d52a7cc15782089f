// The pictures of one star's fit.
import { AstroError } from "../../base/errors.ts";
import { withUnit } from "../../base/format.ts";
import { Random } from "../../numeric/random.ts";
import { extent } from "../../numeric/statistics.ts";
import type { Figure, Layer } from "../../plot/figure.ts";
import { echelleFigure, sequenceFigure } from "../../seismic/figures.ts";
import { matchModes, type ModelModes } from "../../seismic/matching.ts";
import type { SeismicSequence } from "../../seismic/sequence.ts";
import { fitSurface } from "../../seismic/surface.ts";
import { distanceEstimate, distanceModuli, finitePart, weightedEstimate } from "./estimates.ts";
import type { Job } from "./job.ts";
import { reportFactor } from "./constraints.ts";
import { type Marginal, weightedCorner } from "./corner.ts";
import type { StarFit } from "./evaluate.ts";
import type { GridFile } from "./grid_file.ts";
import { reportedUnit } from "./parameters.ts";
import { distanceAt } from "./photometry.ts";
import type { Posterior } from "./posterior.ts";
import { modelCurve, type SeismicTarget } from "./seismic_target.ts";

/** A fitted star with the open grid. */
export interface Scene extends Job {
  readonly fit: StarFit;
  readonly posterior: Posterior;
  readonly file: Pick<GridFile, "numbers" | "modes">;
}

const MOST_TRACKS = 60;
const NOISY_POINTS = 20_000;
const BAND_COLORS = ["#009e73", "#cc79a7", "#e69f00", "#8866cc", "#44bbcc", "#999933"];

function axisLabel(name: string): string {
  return withUnit(name, reportedUnit(name).replace("uHz", "µHz"));
}

/** The posterior of the named quantities, alone and in pairs. */
export function posteriorCorner(scene: Scene, names: readonly string[]): Figure {
  const { fit: { photometry }, posterior, settings, grid } = scene,
    count = posterior.weights.length;
  // A model's distance has noise of its own, which is drawn by repeating the models.
  const length = count * (names.includes("distance") ? Math.ceil(NOISY_POINTS / count) : 1);
  const repeated = (values: Float64Array): Float64Array =>
    Float64Array.from({ length }, (_, k) => values[k % count]);
  const marginals = names.map((name): Marginal => {
    const label = axisLabel(name);
    if (name === "distance") {
      if (!photometry) throw new AstroError("There is no distance, as the fit had no filters");
      const { moduli, error } = distanceModuli(posterior, photometry.bands), random = new Random(0);
      const values = repeated(moduli).map((x) => distanceAt(x + error * random.normal()));
      return { label, values, estimate: distanceEstimate(posterior, photometry.bands, settings) };
    }
    const factor = reportFactor(name, settings, grid.scales);
    const all = posterior.values(name).map((x) => x * factor);
    const { values, weights } = finitePart(all, posterior.weights);
    return { label, values: repeated(all), estimate: weightedEstimate(values, weights, settings) };
  });
  const weights = repeated(posterior.weights).map((x) => x * count / length);
  return weightedCorner(marginals, weights, posterior.effective);
}

/** The most probable tracks, where on them each of the `marked` constraints holds to 1σ, and the best model. */
export function kielFigure({ fit, posterior, file }: Scene, marked: readonly string[]): Figure {
  const tracks = [...fit.groups.values()]
    .map((member) => ({ ...member, top: extent(member.logPdf)[1] }))
    .sort((a, b) => a.top === b.top ? 0 : b.top - a.top).slice(0, MOST_TRACKS)
    .map(({ group, rows, logPdf, top }) => {
      const read = (name: string): Float64Array =>
        file.numbers(`${group.path}/${name}`, group.size).slice();
      return { group, rows, logPdf, top, read, teff: read("Teff"), logg: read("logg") };
    });
  const { group, row } = posterior.best, [best] = tracks;
  const [teff, logg] = [best.teff[group.first + row], best.logg[group.first + row]];
  const span = (center: number, values: Float64Array, least: number): [number, number] => {
    const reach = Math.max(
      least,
      1.5 * Math.max(...extent(values).map((x) => Math.abs(x - center))),
    );
    return [center - reach, center + reach];
  };
  // The view holds the models within 3σ of the best.
  const likely = (key: "teff" | "logg"): Float64Array =>
    Float64Array.from(tracks.flatMap((track) => {
      return Array.from(track.rows).filter((_, k) => track.logPdf[k] > tracks[0].top - 4.5).map((
        k,
      ) => track[key][track.group.first + k]);
    }));
  const line = (keep: (track: typeof best) => (k: number) => boolean) => {
    const part = (key: "teff" | "logg"): number[] =>
      tracks.flatMap((track) => {
        const isKept = keep(track);
        return [...track[key].map((x, k) => isKept(k) ? x : NaN), NaN];
      });
    return { x: part("teff"), y: part("logg") };
  };
  const bands = fit.constraints.terms.filter(({ name }) => marked.includes(name))
    .map(({ name, value, error }, k, all): Layer => ({
      type: "points",
      ...line((track) => {
        const values = track.read(name);
        return (i) => Math.abs(values[i] - value) <= error;
      }),
      size: 2 + 2.5 * (all.length - 1 - k),
      color: BAND_COLORS[k % BAND_COLORS.length],
      label: `${name} ± 1σ`,
    }));
  const layers: Layer[] = [
    { type: "line", ...line(() => () => true), color: "faint", width: 0.7 },
    ...bands,
    {
      type: "points",
      x: [teff],
      y: [logg],
      shape: "diamond",
      size: 12,
      color: "ink",
      label: "best model",
    },
  ];
  return {
    panels: [{
      x: { label: axisLabel("Teff"), invert: true, range: span(teff, likely("teff"), 200) },
      y: { label: axisLabel("logg"), invert: true, range: span(logg, likely("logg"), 0.1) },
      layers,
    }],
    height: 520,
  };
}

function bestModes(
  { fit, posterior, file }: Scene,
): { target: SeismicTarget; model: ModelModes; dnu: number } {
  const { group, row } = posterior.best, index = group.first + row;
  if (!fit.target) {
    throw new AstroError("There are no modes to draw, as no frequencies were fitted");
  }
  const [model] = file.modes(group.path, index, index + 1);
  return {
    target: fit.target,
    model,
    dnu: file.numbers(`${group.path}/dnufit`, group.size)[index],
  };
}

/** The observed modes over the best model's. `style` is `echelle`, `pairechelle` or `dupechelle`. */
export function bestEchelle(scene: Scene, style: string, isCorrected: boolean): Figure {
  const { target: { set, modes, bins }, model } = bestModes(scene);
  const matched = matchModes(modes, bins, model)!, dnu = scene.fit.star.observed.get("dnu")!.value;
  const frequencyOf = isCorrected
    ? fitSurface(modes, model, matched)
    : (k: number) => model.frequency[k];
  const [low, high] = extent(modes.frequency);
  const drawn = Array.from(model.l, (l, k) => ({
    l,
    frequency: frequencyOf(k),
    observed: style === "echelle" ? undefined : modes.frequency[matched.indexOf(k)],
  })).filter(({ l, frequency }) =>
    frequency > low - dnu && frequency < high + dnu && set.modes.some((mode) => mode.l === l)
  );
  return echelleFigure(set, { dnu, model: drawn, duplicate: style === "dupechelle" });
}

/** Observed ratios or epsilon differences over the best model's. */
export function bestSequence(scene: Scene, sequence: SeismicSequence): Figure {
  const { target, model, dnu } = bestModes(scene);
  const [low, high] = extent(sequence.rows.map((row) => row.frequency));
  const curves = [...new Set(sequence.rows.map((row) => row.kind))].map((kind) => {
    const { x, y } = modelCurve(kind, model, dnu, target.settings.threePoint);
    const isNear = (_: number, k: number): boolean => x[k] > low - dnu && x[k] < high + dnu;
    return [kind, { x: x.filter(isNear), y: y.filter(isNear) }] as const;
  });
  return sequenceFigure(sequence, new Map(curves));
}
