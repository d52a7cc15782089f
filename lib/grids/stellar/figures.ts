// The pictures of one star's fit.
import { AstroError } from "../../base/errors.ts";
import { Random } from "../../numeric/random.ts";
import { extent } from "../../numeric/statistics.ts";
import type { Figure, Layer } from "../../plot/figure.ts";
import { quantityLabel, symbolOf } from "../../plot/symbols.ts";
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
  return quantityLabel(name, reportedUnit(name));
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
    const unit = reportedUnit(name);
    if (name === "distance") {
      if (!photometry) throw new AstroError("There is no distance, as the fit had no filters");
      const { moduli, error } = distanceModuli(posterior, photometry.bands), random = new Random(0);
      const values = repeated(moduli).map((x) => distanceAt(x + error * random.normal()));
      return {
        name,
        unit,
        values,
        estimate: distanceEstimate(posterior, photometry.bands, settings),
      };
    }
    const factor = reportFactor(name, settings, grid.scales);
    const all = posterior.values(name).map((x) => x * factor);
    const { values, weights } = finitePart(all, posterior.weights);
    return {
      name,
      unit,
      values: repeated(all),
      estimate: weightedEstimate(values, weights, settings),
    };
  });
  const weights = repeated(posterior.weights).map((x) => x * count / length);
  return weightedCorner(marginals, weights, posterior.effective);
}

/** The Sun's log g and effective temperature (IAU 2015 Resolution B3). */
const SOLAR_LOGG = 4.438, SOLAR_TEFF = 5772;

type Span = readonly [low: number, high: number];

/** The star's Teff and log g to 1σ. Without a log g, numax gives one, as it goes with g/√Teff. */
function observedBox(
  { fit: { star }, settings }: Scene,
): { teff?: Span; logg?: Span; label: string } {
  const [teff, logg, numax] = ["Teff", "logg", "numax"].map((name) => star.observed.get(name))
    .map((found) => found && Number.isFinite(found.value + found.error) ? found : undefined);
  const spanOf = (
    { value, error }: { value: number; error: number },
  ): Span => [value - error, value + error];
  if (logg || !teff || !numax) {
    return { teff: teff && spanOf(teff), logg: logg && spanOf(logg), label: "Observed, 1σ" };
  }
  const value = SOLAR_LOGG +
    Math.log10(numax.value / settings.solarNumax * Math.sqrt(teff.value / SOLAR_TEFF));
  const error = Math.hypot(numax.error / numax.value, teff.error / teff.value / 2) / Math.LN10;
  const label = `Observed, 1σ; ${symbolOf("logg")} from ${symbolOf("numax")}`;
  return { teff: spanOf(teff), logg: spanOf({ value, error }), label };
}

/** The most probable tracks, the observed box, where each other `marked` constraint holds to 1σ, and the best model. */
export function kielFigure(scene: Scene, marked: readonly string[]): Figure {
  const { fit, posterior, file } = scene, box = observedBox(scene);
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
  // The view holds the box, and the models within 3σ of the best.
  const likely = (key: "teff" | "logg"): Float64Array =>
    Float64Array.from(
      tracks.flatMap((track) => {
        return Array.from(track.rows).filter((_, k) => track.logPdf[k] > tracks[0].top - 4.5).map((
          k,
        ) => track[key][track.group.first + k]);
      }).concat(box[key] ?? []),
    );
  const line = (keep: (track: typeof best) => (k: number) => boolean) => {
    const part = (key: "teff" | "logg"): number[] =>
      tracks.flatMap((track) => {
        const isKept = keep(track);
        return [...track[key].map((x, k) => isKept(k) ? x : NaN), NaN];
      });
    return { x: part("teff"), y: part("logg") };
  };
  const bands = fit.constraints.terms.filter(({ name }) =>
    marked.includes(name) && !/^(Teff|logg)$/.test(name)
  )
    .map(({ name, value, error }, k, all): Layer => ({
      type: "line",
      ...line((track) => {
        const values = track.read(name);
        return (i) => Math.abs(values[i] - value) <= error;
      }),
      width: 3 + 2.5 * k,
      opacity: 0.3 + 0.4 * (k + 1) / all.length,
      color: BAND_COLORS[k % BAND_COLORS.length],
      label: `${symbolOf(name)} ± 1σ`,
    }));
  const [xRange, yRange] = [span(teff, likely("teff"), 200), span(logg, likely("logg"), 0.1)];
  const [[left, right], [top, bottom]] = [box.teff ?? xRange, box.logg ?? yRange];
  const outline = { x: [left, right, right, left, left], y: [top, top, bottom, bottom, top] };
  const boxLayers: Layer[] = [
    { type: "polygon", ...outline, color: "data", opacity: 0.2, label: box.label },
    { type: "line", ...outline, color: "data", width: 1.5 },
  ];
  const layers: Layer[] = [
    ...bands,
    {
      type: "line",
      ...line(() => () => true),
      color: "ink",
      width: 0.6,
      opacity: 0.6,
      label: "Tracks",
    },
    ...box.teff || box.logg ? boxLayers : [],
    {
      type: "points",
      x: [teff],
      y: [logg],
      shape: "diamond",
      size: 9,
      color: "model",
      label: "Best model",
    },
  ];
  return {
    panels: [{
      x: { label: axisLabel("Teff"), invert: true, range: xRange },
      y: { label: axisLabel("logg"), invert: true, range: yRange },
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
