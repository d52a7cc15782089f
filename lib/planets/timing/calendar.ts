// The chart of coming transits: a line for each, across its night.
import { AstroError } from "../../base/errors.ts";
import { observerOf, type ObserverOptions } from "../../catalogue/sky/observer.ts";
import { SUNSET_ALTITUDE } from "../../catalogue/sky/night.ts";
import { isoText } from "../../catalogue/sky/time.ts";
import { TWILIGHTS } from "../../catalogue/sky/visible.ts";
import { linspace } from "../../numeric/arrays.ts";
import type { Figure, Layer } from "../../plot/figure.ts";
import { displayable } from "../../plot/notebook.ts";
import type { Table } from "../../table/table.ts";
import { trackerOf } from "./view.ts";

const MOST_ROWS = 24;
/** Every five minutes. */
const SAMPLES = 289;
const DAYLIGHT = "#e0a030", STAR = "#0072b2", TRANSIT = "#009e73";
/** Hours shown beyond the last twilight or transit. */
const MARGIN = 0.75;

/** A row's altitude curve, with its time in hours from the UTC midnight before its local one. */
interface Row {
  readonly date: string;
  /** The planet, and the Moon if it is up. */
  readonly remark: string;
  readonly star: Float64Array;
  readonly sun: Float64Array;
  readonly middle: number;
  readonly reach: number;
  readonly error: number;
}

/** A row's layers. It spans 0.9 in y, from the horizon up to the zenith. */
function layersOf(
  row: Row,
  base: number,
  hours: Float64Array,
  horizon: number,
  isFirst: boolean,
): Layer[] {
  const { star, sun, middle, reach, error } = row,
    heightOf = (alt: number): number => base + alt / 100;
  const floor = hours.map(() => base), curve = star.map((alt) => alt > 0 ? heightOf(alt) : NaN);
  const light = [SUNSET_ALTITUDE, ...Object.values(TWILIGHTS)].map((level): Layer => (
    {
      type: "band",
      x: hours,
      low: floor,
      high: sun.map((alt) => alt > level ? heightOf(90) : NaN),
      color: DAYLIGHT,
      opacity: 0.12,
    }
  ));
  const box = (half: number, opacity: number, label: string): Layer => ({
    type: "band",
    x: [middle - half, middle + half],
    low: [base, base],
    high: [heightOf(90), heightOf(90)],
    color: TRANSIT,
    opacity,
    label: isFirst ? label : undefined,
  });
  const limit = heightOf(horizon);
  return [
    ...light,
    ...error > 0 ? [box(reach + error, 0.15, "Timing error")] : [],
    box(Math.max(reach, 0.02), 0.4, "Transit"),
    {
      type: "line",
      x: [hours[0], hours.at(-1)!],
      y: [limit, limit],
      color: "faint",
      dashed: true,
      width: 0.5,
      label: isFirst ? `${horizon}°` : undefined,
    },
    {
      type: "line",
      x: hours,
      y: curve,
      color: STAR,
      width: 1.5,
      label: isFirst ? "Altitude, 0° to 90°" : undefined,
    },
  ];
}

/** A row's remark, at the end of the strip that is further from the transit. */
function remarkOf({ remark, middle }: Row, base: number, from: number, to: number): Layer[] {
  const isLate = middle > (from + to) / 2, inset = 0.01 * (to - from);
  const place = isLate
    ? { x: from + inset, align: "left" } as const
    : { x: to - inset, align: "right" } as const;
  return remark ? [{ type: "text", ...place, y: base + 0.68, text: remark, color: "ink" }] : [];
}

/**
 * The chart of a table from `comingTransits` with a site. Each of the first 24 transits has a strip,
 * with the star's altitude, day and twilight shaded, and the transit marked.
 */
export async function transitsFigure(transits: Table): Promise<Figure> {
  if (!transits.meta.observer) {
    throw new AstroError(
      "A chart of transits needs a site",
      "Give transits site=, or lat= and lon=",
    );
  }
  if (transits.length === 0) throw new AstroError("There is no transit to draw");
  const observer = await observerOf(transits.meta.observer as ObserverOptions);
  const { site } = observer.frame, track = trackerOf(observer), east = site.lon / 360;
  const localMidnight = 24 - 24 * east,
    hours = linspace(localMidnight - 12, localMidnight + 12, SAMPLES);
  const cell = (name: string, k: number): number =>
    transits.has(name) ? transits.numbers(name)[k] : NaN;
  const names = new Set(transits.has("name") ? transits.texts("name") : []);
  const rows = Array.from(transits.numbers("JD_UTC").subarray(0, MOST_ROWS), (jd, k): Row => {
    // Julian days begin at noon, so this is the start in UTC of the date on which the night begins.
    const date = Math.floor(jd + east) - 0.5;
    const name = names.size > 1 ? transits.texts("name")[k] : "";
    const isMoonUp = cell("moon_alt", k) > 0;
    const moon = isMoonUp
      ? `Moon ${Math.round(100 * cell("moon_phase", k))}% at ${
        Math.round(cell("moon_distance", k))
      }°`
      : "";
    const star = { ra: transits.numbers("ra")[k], dec: transits.numbers("dec")[k] };
    return {
      date: isoText(date).slice(0, 10),
      remark: [name, moon].filter(Boolean).join(", "),
      ...track(star, hours.map((hour) => date + hour / 24)),
      middle: 24 * (jd - date),
      reach: 12 * cell("duration", k) || 0,
      error: cell("error", k) / 60,
    };
  });
  const shown = rows.flatMap(({ sun, middle, reach }) => [
    middle - reach,
    middle + reach,
    ...hours.filter((_, k) => sun[k] < SUNSET_ALTITUDE),
  ]);
  const from = Math.max(hours[0], Math.min(...shown) - MARGIN),
    to = Math.min(hours.at(-1)!, Math.max(...shown) + MARGIN);
  const step = to - from > 16 ? 3 : 2, ticks = [];
  for (let hour = Math.ceil(from / step) * step; hour <= to; hour += step) {
    ticks.push({ value: hour, label: `${String(hour % 24).padStart(2, "0")}:00` });
  }
  const horizon = Number(transits.meta.horizon),
    baseOf = (k: number): number => rows.length - 1 - k;
  const first = rows.length < transits.length
    ? `The first ${rows.length} of ${transits.length} transits`
    : "Transits";
  return displayable({
    title: `${first}${names.size === 1 ? ` of ${[...names]}` : ""} from ${site.name}`,
    height: 220 + 36 * rows.length,
    panels: [{
      x: { label: "Time (UTC) in the night that begins on the date", range: [from, to], ticks },
      y: {
        // The legend has the space above the first strip.
        range: [-0.05, rows.length * (1 + 90 / (60 + 36 * rows.length))],
        ticks: rows.map(({ date }, k) => ({ value: baseOf(k) + 0.45, label: date })),
      },
      layers: rows.flatMap((
        row,
        k,
      ) => [
        ...layersOf(row, baseOf(k), hours, horizon, k === 0),
        ...remarkOf(row, baseOf(k), from, to),
      ]),
    }],
  });
}
