import { AstroError } from "../../base/errors.ts";
import { findRoot } from "../../numeric/roots.ts";
import { extent } from "../../numeric/statistics.ts";
import type { Figure, Layer } from "../../plot/figure.ts";
import { displayable } from "../../plot/notebook.ts";
import type { Table } from "../../table/table.ts";
import { airmassAt } from "./atmosphere.ts";
import { NIGHT_COLUMNS, SUNSET_ALTITUDE } from "./night.ts";
import { TWILIGHTS } from "./visible.ts";

const ZENITH = 90;
const AIRMASSES = [1.02, 1.05, 1.1, 1.2, 1.3, 1.5, 2, 3, 5];

/** The stretches of `x` in which `y` is above a level, with their ends interpolated. */
function stretchesAbove(x: Float64Array, y: Float64Array, level: number): number[][] {
  const stretches: number[][] = [];
  const crossing = (k: number): number =>
    k === 0 ? x[0] : x[k - 1] + (x[k] - x[k - 1]) * (level - y[k - 1]) / (y[k] - y[k - 1]);
  for (let k = 0, isInside = false; k < x.length; k++) {
    if (y[k] > level === isInside) continue;
    isInside = !isInside;
    if (isInside) stretches.push([crossing(k), x.at(-1)!]);
    else stretches.at(-1)![1] = crossing(k);
  }
  return stretches;
}

/** The altitude at which an airmass is reached. */
function airmassTick(airmass: number): { value: number; label: string } {
  const sine = findRoot((sine) => airmassAt(sine) - airmass, 0.1, 1);
  return { value: Math.asin(sine) * 180 / Math.PI, label: String(airmass) };
}

/** The chart of a table from `nightTracks`: altitudes against time, with day and twilights shaded. */
export function altitudeFigure(night: Table): Figure {
  if (night.length < 2) throw new AstroError("An altitude chart needs at least two times");
  const jd = night.numbers("jd"), midnight = Math.floor(jd[0] - 0.5) + 0.5;
  const x = jd.map((time) => (time - midnight) * 24), [from, to] = extent(x);
  const { site, date, moonPhase, at } = night.meta;
  const light = [SUNSET_ALTITUDE, ...Object.values(TWILIGHTS)].flatMap((level) =>
    stretchesAbove(x, night.numbers("sun_alt"), level)
  ).map((ends): Layer => (
    { type: "band", x: ends, low: [0, 0], high: [ZENITH, ZENITH], color: "#e0a030", opacity: 0.12 }
  ));
  const stars = night.names.filter((name) => !NIGHT_COLUMNS.includes(name))
    .map((label): Layer => ({ type: "line", x, y: night.numbers(label), label, width: 2 }));
  const lit = typeof moonPhase === "number" ? `, ${Math.round(100 * moonPhase)}% lit` : "";
  const moon: Layer = {
    type: "line",
    x,
    y: night.numbers("moon_alt"),
    label: `Moon${lit}`,
    color: "faint",
    dashed: true,
  };
  const now = typeof at === "number" ? (at - midnight) * 24 : NaN;
  const rule: Layer[] = now >= from && now <= to ? [{ type: "rule", x: now, color: "faint" }] : [];
  const step = to - from > 12 ? 2 : 1, ticks = [];
  for (let hour = Math.ceil(from / step) * step; hour <= to; hour += step) {
    ticks.push({ value: hour, label: `${String(hour % 24).padStart(2, "0")}:00` });
  }
  return displayable({
    title: site === undefined ? undefined : `${site}, night of ${date}`,
    panels: [{
      x: { label: "Time (UTC)", range: [from, to], ticks },
      y: { label: "Altitude (deg)", range: [0, ZENITH] },
      right: { label: "Airmass", ticks: AIRMASSES.map(airmassTick) },
      layers: [...light, ...rule, moon, ...stars],
    }],
  });
}
