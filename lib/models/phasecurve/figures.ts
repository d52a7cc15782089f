// Pictures of a phase-curve model. North is up and east is to the right, as seen from outside.
import { AstroError } from "../../base/errors.ts";
import { formatNumber } from "../../base/format.ts";
import type { Model } from "../../fit/model/model.ts";
import { linspace } from "../../numeric/arrays.ts";
import { DEGREE } from "../../numeric/constants.ts";
import { extent } from "../../numeric/statistics.ts";
import type { Axis, ColorScale, Figure, Layer, Panel, RasterLayer } from "../../plot/figure.ts";
import { displayable } from "../../plot/notebook.ts";
import type { Planet } from "./integration/curve.ts";
import { systemOf } from "./definition.ts";
import { combine, direction, Points, shadeSurface } from "./maps/surface.ts";
import { wrapPhase } from "./integration/track.ts";

/** What to draw. */
export interface PhaseFigureOptions {
  /**
   * The light `curve` (the default), the `planet`'s disc, the `system` to scale, the disc at four
   * `phases`, or the longitude-latitude `map`.
   */
  readonly kind?: "curve" | "planet" | "system" | "phases" | "map";
  /** What the colours show (default `flux`). The temperature is the band's brightness temperature. */
  readonly quantity?: "flux" | "temperature";
  /** Orbits from mid-transit (default: superior conjunction, or for the system a quarter). */
  readonly phase?: number;
  /** In days, in place of `phase`. */
  readonly time?: number;
  /** Cells of the map in longitude (default 360). */
  readonly nlo?: number;
  /** Cells of the map in latitude (default 180). */
  readonly nla?: number;
  /** The background (default `white`). */
  readonly theme?: "white" | "black";
}

const DISC_PIXELS = 301;

/** Turns places on the planet into the quantity shown. */
interface Painter {
  readonly planet: Planet;
  readonly label: string;
  /** Flux is limb darkened, and temperature is not. */
  readonly isDarkened: boolean;
  paint(points: Points, phase: number): Float64Array;
}

function painterFor(model: Model, quantity: PhaseFigureOptions["quantity"]): Painter {
  const system = systemOf(model), planet = system.planet(model.values);
  const glow = system.glow(model.values), isTemperature = quantity === "temperature";
  if (isTemperature && !glow) {
    throw new AstroError(`The ${system.setup.map} map has no temperature without T_s, l1 and l2`);
  }
  const caps = planet.surface.caps.filter((cap) => !(isTemperature && cap.reflects));
  return {
    planet,
    label: isTemperature ? "Temperature (K)" : "Brightness (ppm)",
    isDarkened: !isTemperature,
    paint(points, phase) {
      shadeSurface({ ...planet.surface, caps }, points, planet.track.illumination(phase));
      return points.value.subarray(0, points.count).map((b) =>
        isTemperature ? glow!.band.temperature(Math.max(0, b) / glow!.scale) : 1e6 * Math.PI * b
      );
    },
  };
}

function centers(from: number, to: number, count: number): Float64Array {
  const half = (to - from) / count / 2;
  return linspace(from + half, to - half, count);
}

/** The disc at a phase, row by row from the south. `isShown` may hide part of it. */
function disc(
  { planet: { track, law }, paint, isDarkened }: Painter,
  phase: number,
  isShown: (x: number, y: number) => boolean = () => true,
): Float64Array {
  const { west, north, toObserver } = track.aspect(phase), axis = centers(-1, 1, DISC_PIXELS);
  const points = new Points(DISC_PIXELS ** 2), pixels: [index: number, mu: number][] = [];
  axis.forEach((y, row) =>
    axis.forEach((x, column) => {
      const mu = Math.sqrt(1 - x * x - y * y);
      if (!(mu > 0 && isShown(x, y))) return;
      points.add(...combine(1, combine(-x, west, y, north), mu, toObserver));
      pixels.push([row * DISC_PIXELS + column, mu]);
    })
  );
  const values = paint(points, phase), image = new Float64Array(DISC_PIXELS ** 2).fill(NaN);
  pixels.forEach(([index, mu], k) => {
    image[index] = values[k] * (isDarkened ? law[0] + mu * (law[1] + mu * law[2]) : 1);
  });
  return image;
}

function scaleOver(label: string, images: readonly Float64Array[]): ColorScale {
  const [least, most] = extent(images.flatMap((image) => extent(image)));
  const isFlat = !(most - least > 1e-9 * Math.abs(most));
  const range: [number, number] = isFlat ? [Math.min(0, most), Math.abs(most) || 1] : [least, most];
  return { map: "inferno", label, range };
}

function raster(values: Float64Array, scale: ColorScale, x = 0, y = 0, radius = 1): RasterLayer {
  const around = (center: number): [number, number] => [center - radius, center + radius];
  const [xRange, yRange] = [around(x), around(y)];
  return { type: "raster", values, columns: DISC_PIXELS, xRange, yRange, scale };
}

function circle(x: number, y: number, radius: number): { x: Float64Array; y: Float64Array } {
  const angles = linspace(0, 2 * Math.PI, 241);
  return {
    x: angles.map((angle) => x + radius * Math.cos(angle)),
    y: angles.map((angle) => y + radius * Math.sin(angle)),
  };
}

/** A dark night side needs an outline against a black page. */
function outline(x: number, y: number, radius: number): Layer {
  return { type: "line", ...circle(x, y, radius), color: "faint", width: 1 };
}

function caption(phase: number): string {
  return `Phase ${formatNumber(phase, 4)}`;
}

function discPanels(painter: Painter, phases: readonly number[]): Panel[] {
  const images = phases.map((phase) => disc(painter, phase));
  const scale = scaleOver(painter.label, images),
    axis: Axis = { hidden: true, range: [-1.03, 1.03] };
  return images.map((image, k) => ({
    x: axis,
    y: axis,
    equalAspect: true,
    title: caption(phases[k]),
    row: k >> 1,
    column: k & 1,
    // One colour bar serves a row.
    layers: [
      raster(image, k & 1 || images.length === 1 ? scale : { ...scale, label: undefined }),
      outline(0, 0, 1),
    ],
  }));
}

function systemPanel(painter: Painter, phase: number): Panel {
  const { track, radius } = painter.planet, { west: x, north, depth } = track.seen(phase);
  const places = Array.from(linspace(0, 1, 2001), (at) => track.place(at));
  const path = { x: places.map((place) => place.west), y: places.map((place) => -place.north) };
  const isShown = (u: number, v: number): boolean =>
    depth >= 0 || Math.hypot(x + radius * u, radius * v - north) > 1;
  const scale = scaleOver(painter.label, [disc(painter, phase)]);
  const star: Layer = { type: "polygon", ...circle(0, 0, 1), color: "#f5c542", opacity: 1 };
  const [[left, right], [low, high]] = [extent(path.x), extent(path.y)], margin = 1.2 * radius;
  const tall = Math.max(1.2, margin - low, high + margin, (right - left) / 8);
  const orbit = (isNear: boolean): Layer => ({
    type: "line",
    x: path.x,
    y: path.y.map((y, k) => isNear && places[k].depth < 0 ? NaN : y),
    color: "faint",
    width: 1,
  });
  const planet = [raster(disc(painter, phase, isShown), scale, x, -north, radius)];
  const rim = outline(x, -north, radius);
  return {
    x: { label: "Stellar radii", range: [left - margin - 0.2, right + margin + 0.2] },
    y: { label: "Stellar radii", range: [-tall, tall] },
    equalAspect: true,
    title: caption(phase),
    layers: depth < 0
      ? [orbit(false), ...planet, rim, star, orbit(true)]
      : [orbit(false), star, orbit(true), ...planet, rim],
  };
}

function mapPanel(
  painter: Painter,
  phase: number,
  { nlo = 360, nla = 180 }: PhaseFigureOptions,
): Panel {
  if (![nlo, nla].every((count) => Number.isInteger(count) && count >= 2 && count <= 1000)) {
    throw new AstroError(`nlo and nla must be whole numbers from 2 to 1000: got ${nlo} and ${nla}`);
  }
  const points = new Points(nlo * nla), longitudes = centers(-180, 180, nlo);
  for (const latitude of centers(-90, 90, nla)) {
    for (const longitude of longitudes) {
      points.add(...direction(longitude * DEGREE, latitude * DEGREE));
    }
  }
  const values = painter.paint(points, phase), scale = scaleOver(painter.label, [values]);
  const axis = (label: string, end: number): Axis => ({
    label,
    range: [-end, end],
    ticks: Array.from(linspace(-end, end, 7), (value) => ({ value, label: String(value) })),
  });
  return {
    x: axis("Longitude east of noon (deg)", 180),
    y: axis("Latitude (deg)", 90),
    equalAspect: true,
    layers: [{
      type: "raster",
      values,
      columns: nlo,
      xRange: [-180, 180],
      yRange: [-90, 90],
      scale,
    }],
  };
}

function curvePanel(model: Model): Panel {
  const x = model.definition.domain!(model.values);
  const line: Layer = { type: "line", x, y: model.evaluate(x), color: "model" };
  return { x: { label: "Time (d)" }, y: { label: "Relative flux" }, layers: [line] };
}

/** A picture of a phase-curve model, drawn from the same map function as its curve. */
export function phaseCurveFigure(model: Model, options: PhaseFigureOptions = {}): Figure {
  const { quantity, time, theme } = options, { t0, per } = model.values;
  if (time !== undefined && options.phase !== undefined) {
    throw new AstroError("Give either a time or a phase, not both");
  }
  const given = time === undefined ? options.phase : (time - t0) / per;
  const view = options.kind ?? ((given ?? quantity) === undefined ? "curve" : "planet");
  if (view === "curve") return displayable({ panels: [curvePanel(model)], theme });
  const excused = [...time === undefined ? ["per"] : [], ...view === "system" ? [] : ["a"]];
  const star = quantity === "temperature" && systemOf(model).kind.isThermal ? ["T_s", "rp"] : [];
  systemOf(model).requireValues(model.state.given, [...excused, ...star]);
  const painter = painterFor(model, quantity);
  const phase = wrapPhase(given ?? (view === "system" ? 0.25 : painter.planet.track.conjunction));
  if (view === "system") {
    return displayable({ panels: [systemPanel(painter, phase)], theme, width: 1000 });
  }
  if (view === "map") return displayable({ panels: [mapPanel(painter, phase, options)], theme });
  const phases = view === "planet" ? [phase] : [0, 0.25, 0.5, 0.75];
  return displayable({
    panels: discPanels(painter, phases),
    theme,
    width: view === "planet" ? 520 : 720,
  });
}
